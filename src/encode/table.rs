//! A machine as the paper's variables: one for each transition, and one for each output.

use crate::logic::aig::{Aig, Lit};
use crate::logic::bits::{Bits, Cube};
use crate::logic::sat::Sat;
use crate::logic::Algebra;
use crate::machine::graph::{Edge, Graph};
use crate::spec::Semantics;

/// Bit `i` of a letter is input `i`.
pub struct MachineTable {
    inputs: usize,
    outputs: usize,
    /// `transitions[state][letter][target]`.
    pub transitions: Vec<Vec<Vec<Lit>>>,
    /// `labels[state][letter][output]`. The letters of a Moore state share their variables.
    pub labels: Vec<Vec<Vec<Lit>>>,
    pub variables: Vec<Lit>,
}

impl MachineTable {
    /// The table takes the first variables of `gates`, which must have no nodes yet.
    pub fn new(
        gates: &mut Aig,
        (inputs, outputs): (usize, usize),
        semantics: Semantics,
        states: usize,
    ) -> Self {
        let alphabet = 1 << inputs;
        let transitions =
            (0..states).map(|_| (0..alphabet).map(|_| gates.fresh(states)).collect()).collect();
        let label_row = |_| match semantics {
            Semantics::Moore => vec![gates.fresh(outputs); alphabet],
            Semantics::Mealy => (0..alphabet).map(|_| gates.fresh(outputs)).collect(),
        };
        let labels = (0..states).map(label_row).collect();
        MachineTable { inputs, outputs, transitions, labels, variables: gates.variables().to_vec() }
    }

    /// That each state has one transition on each letter.
    pub fn deterministic(&self, gates: &mut Aig) -> Lit {
        let rows: Vec<Lit> =
            self.transitions.iter().flatten().map(|row| exactly_one(gates, row)).collect();
        gates.all(&rows)
    }

    /// A solver that has the table's variables as its first, and whose models are machines.
    pub fn solver(&self) -> Sat {
        let mut sat = Sat::default();
        sat.fresh(self.variables.len());
        for row in self.transitions.iter().flatten() {
            sat.clause(row);
            sat.at_most_one(row);
        }
        let ordered = self.ordered(&mut sat.aig);
        sat.clause(&[ordered]);
        sat
    }

    /// That states are numbered by their first appearance in the table. Every machine has such a
    /// numbering, so a solver may assume it.
    fn ordered(&self, gates: &mut Aig) -> Lit {
        let (mut seen, mut rules) =
            (super::transducer::first_of(gates, self.transitions.len()), Vec::new());
        for (state, rows) in self.transitions.iter().enumerate() {
            let reached = seen[state];
            for row in rows {
                rules.push(gates.or(&reached, &row[0]));
                for target in (1..row.len()).rev() {
                    rules.push(gates.implies(&row[target], &seen[target - 1]));
                    seen[target] = gates.or(&seen[target], &row[target]);
                }
            }
        }
        gates.all(&rules)
    }

    /// The machine that values of the variables stand for.
    pub fn graph(&self, values: &[bool]) -> Graph {
        let value = |lit: &Lit| values[lit.node() - 1];
        let inputs: Vec<usize> = (0..self.inputs).collect();
        let edge = |state: usize, letter: usize| Edge {
            guard: Cube::exactly(&Bits::spread(letter as u64, &inputs), self.inputs),
            output: Bits::from_bools(self.labels[state][letter].iter().map(value)),
            target: self.transitions[state][letter].iter().position(value).unwrap_or(0),
        };
        let states = (0..self.labels.len())
            .map(|state| (0..1 << self.inputs).map(|letter| edge(state, letter)).collect());
        Graph { inputs: self.inputs, outputs: self.outputs, states: states.collect() }.tidy()
    }
}

pub fn exactly_one(gates: &mut Aig, lits: &[Lit]) -> Lit {
    let (mut some, mut several) = (Lit::FALSE, Lit::FALSE);
    for lit in lits {
        let another = gates.and(&some, lit);
        several = gates.or(&several, &another);
        some = gates.or(&some, lit);
    }
    gates.and(&some, &!several)
}

/// The value of the case that the one true member of `cases` selects.
pub fn weighted(gates: &mut Aig, cases: &[Lit], value: impl Fn(usize) -> Lit) -> Lit {
    if (1..cases.len()).all(|at| value(at) == value(0)) {
        return value(0);
    }
    let chosen: Vec<Lit> =
        cases.iter().enumerate().map(|(at, case)| gates.and(case, &value(at))).collect();
    gates.any(&chosen)
}
