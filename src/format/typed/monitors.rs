//! Internal variables as functions of the steps so far, where their own constraints determine them.
//!
//! Spectra lets the controller choose them, subject to those constraints. If in each step at most one choice
//! meets them, a circuit can make it, and all that is left to demand is that there is one. The two readings
//! agree up to the first step in which there is none, and under both the controller has then broken an
//! invariant. Other variables stay the controller's to choose.

use super::names::Scalar;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::alphabet::Domain;
use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::sat::Sat;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use rustc_hash::FxHashMap;

/// The bits of some variables as the outputs of a circuit.
pub struct Function {
    pub circuit: Circuit,
    /// The formulas that it reads.
    pub operands: Vec<Formula>,
    /// That the variables have a value in the first step, and from each step to the next.
    pub exists: [Formula; 2],
}

/// A formula that is not looked into, with the steps by which it is ahead.
type Leaf = (Formula, usize);

/// Constraints as gates over leaves.
#[derive(Default)]
struct Gates {
    aig: Aig,
    leaves: Table<Leaf>,
    done: FxHashMap<Leaf, Lit>,
}

impl Gates {
    fn leaf(&mut self, leaf: Leaf) -> Lit {
        let number = self.leaves.add(leaf);
        self.aig.variables().get(number).copied().unwrap_or_else(|| self.aig.variable())
    }

    /// Goes through `X` and the Boolean operators, except where a formula `is_leaf`.
    fn gate(&mut self, ltl: &Ltl, (f, ahead): Leaf, is_leaf: &dyn Fn(Formula) -> bool) -> Lit {
        if let Some(&known) = self.done.get(&(f, ahead)) {
            return known;
        }
        let later = ahead + usize::from(matches!(ltl[f], Op::Next(_)));
        let is_opened = f <= Formula::TRUE
            || later > ahead
            || matches!(ltl[f], Op::Not(_))
            || ltl[f].is_boolean() && !matches!(ltl[f], Op::Atom(_)) && !is_leaf(f);
        if !is_opened {
            return self.leaf((f, ahead));
        }
        let parts: Vec<Lit> = ltl[f]
            .operands()
            .iter()
            .map(|&a| deeper(|| self.gate(ltl, (a, later), is_leaf)))
            .collect();
        let gate = match ltl[f] {
            Op::Constant(value) => self.aig.constant(value),
            Op::Not(_) => !parts[0],
            Op::Or(_) => self.aig.any(&parts),
            Op::Implies(..) => self.aig.implies(&parts[0], &parts[1]),
            Op::Iff(..) => self.aig.iff(&parts[0], &parts[1]),
            _ => self.aig.all(&parts),
        };
        self.done.insert((f, ahead), gate);
        gate
    }

    /// That some variables have values of their types in a step.
    fn legal<'a>(
        &mut self,
        ltl: &mut Ltl,
        scalars: impl Iterator<Item = &'a Scalar>,
        ahead: usize,
    ) -> Lit {
        let domains = scalars.map(|own| Domain { first: own.atoms.start, values: own.kind.size() });
        let legal = |domain: Domain| domain.is_legal(ltl, |ltl, atom| ltl.literal(atom, true));
        let each: Vec<Formula> =
            domains.filter(|domain| !domain.values.is_power_of_two()).map(legal).collect();
        let all = ltl.and(each);
        self.gate(ltl, (all, ahead), &|_| false)
    }
}

/// Whether `condition` can hold where all variables have values of their types. An operator of the past
/// counts as free, which can only make that so more often.
fn is_possible(
    ltl: &mut Ltl,
    condition: Formula,
    all: &[&Scalar],
    budget: &Budget,
) -> Result<bool, Halt> {
    let mut gates = Gates::default();
    let needed = [
        gates.gate(ltl, (condition, 0), &|_| false),
        gates.legal(ltl, all.iter().copied(), 0),
        gates.legal(ltl, all.iter().copied(), 1),
    ];
    Ok(needed[0] != Lit::FALSE && Sat::with_gates(gates.aig).solve(&needed, budget)?)
}

/// The variables `own` as a function, if `constraints` determine them: the one the first step, and the other
/// each step from the one before. `all` has every variable.
pub fn function(
    ltl: &mut Ltl,
    own: &[&Scalar],
    all: &[Scalar],
    constraints: [Formula; 2],
    budget: &Budget,
) -> Result<Option<Function>, Halt> {
    let atoms: Vec<usize> = own.iter().flat_map(|scalar| scalar.atoms.clone()).collect();
    let mut tainted = Bits::default();
    for f in ltl.subformulas(&constraints) {
        let is_own = matches!(ltl[f], Op::Atom(atom) if atoms.contains(&atom));
        tainted.set(f.index(), is_own || ltl[f].operands().iter().any(|a| tainted.get(a.index())));
        if tainted.get(f.index()) && ltl[f].is_past() {
            return Ok(None);
        }
    }
    let read = ltl.signals(&constraints);
    let near: Vec<&Scalar> = all
        .iter()
        .filter(|scalar| scalar.atoms.clone().any(|atom| read.get(atom) || atoms.contains(&atom)))
        .collect();
    let bits: Vec<Formula> = atoms.iter().map(|&atom| ltl.literal(atom, true)).collect();
    let mut gates = Gates::default();
    let mut relation = |ahead: usize| {
        let holds = gates.gate(ltl, (constraints[ahead], 0), &|f| {
            !tainted.get(f.index()) && !ltl.looks_ahead(f)
        });
        let legal = gates.legal(ltl, own.iter().copied(), ahead);
        gates.aig.and(&holds, &legal)
    };
    let relations = [relation(0), relation(1)];
    let places = [0, 1].map(|ahead| {
        Vec::from_iter(
            bits.iter().map(|&bit| (gates.leaf((bit, ahead)), gates.leaves.add((bit, ahead))).1),
        )
    });
    let found = budget.attempt(effort::DETERMINE_MONITOR.get(), |budget| {
        let solver = Solver {
            bdds: Bdds::new(
                gates.leaves.len(),
                Room::Trial(effort::DETERMINE_MONITOR.get() as usize),
                budget,
            )?,
            gates: &gates,
            near: &near,
            places,
        };
        let (Some(first), Some(later)) =
            (solver.solve(ltl, relations[0], 0)?, solver.solve(ltl, relations[1], 1)?)
        else {
            return Ok(None);
        };
        let (circuit, operands) = solver.circuit(ltl, &first.0, &later.0)?;
        Ok(Some(Function { circuit, operands, exists: [first.1, later.1] }))
    })?;
    Ok(found.flatten())
}

struct Solver<'a> {
    /// Its variables are the leaves.
    bdds: Bdds,
    gates: &'a Gates,
    near: &'a [&'a Scalar],
    /// The variables of the bits, in a step and in the next.
    places: [Vec<usize>; 2],
}

impl Solver<'_> {
    /// `f` as a formula, or false if it is false for all values that the variables can have.
    fn formula(&self, ltl: &mut Ltl, f: &Bdd) -> Result<Formula, Halt> {
        let leaves: Vec<Formula> = self
            .gates
            .leaves
            .iter()
            .map(|&(leaf, ahead)| ltl.window(true, ahead, ahead, leaf))
            .collect();
        let formula = self.bdds.translate(ltl, std::slice::from_ref(f), &leaves)?[0];
        Ok(if is_possible(ltl, formula, self.near, self.bdds.budget())? {
            formula
        } else {
            Formula::FALSE
        })
    }

    /// The value of each bit, and the condition that there is one; `None` if there can be two.
    fn solve(
        &self,
        ltl: &mut Ltl,
        relation: Lit,
        ahead: usize,
    ) -> Result<Option<(Vec<Bdd>, Formula)>, Halt> {
        let (bdds, places) = (&self.bdds, &self.places[ahead]);
        let variable = |leaf: usize| bdds.variables()[leaf].clone();
        let relation = bdds
            .compute(|algebra| self.gates.aig.translate(algebra, &[relation], variable))?
            .remove(0);
        let (chosen, mut values, mut open) =
            (bdds.set(places.iter().copied())?, Vec::new(), bdds.constant(false));
        for bit in places.iter().map(|&place| variable(place)) {
            let [set, clear] = [
                bdds.and_exists(&relation, &bit, &chosen)?,
                bdds.and_exists(&relation, &bdds.not(&bit), &chosen)?,
            ];
            open = bdds.or(&open, &bdds.and(&set, &clear)?)?;
            values.push(set);
        }
        if self.formula(ltl, &open)? != Formula::FALSE {
            return Ok(None);
        }
        // Where there is no value all bits are false, which is a code of every type.
        let fails = self.formula(ltl, &bdds.not(&bdds.exists(&relation, &chosen)?))?;
        Ok(Some((values, ltl.not(&fails))))
    }

    /// The circuit with these values in the first step and in the later ones, and the formulas that it reads.
    fn circuit(
        &self,
        ltl: &mut Ltl,
        first: &[Bdd],
        later: &[Bdd],
    ) -> Result<(Circuit, Vec<Formula>), Halt> {
        let (bdds, leaves, own) = (&self.bdds, &self.gates.leaves, &self.places[0]);
        let (at_first, afterwards) = (bdds.support(first).0, bdds.support(later).0);
        // If nothing of a step bears on its values, the latches can hold those. Otherwise they hold the values
        // of the step before, and the other facts about that step are read from the past.
        let is_ahead = at_first.is_empty() && afterwards.iter().all(|leaf| leaves[leaf].1 == 0);
        let mut operands = Table::default();
        let mut operand = |leaf: usize, is_before: bool| {
            operands.add(if is_before {
                ltl.previous(leaves[leaf].0, false)
            } else {
                leaves[leaf].0
            })
        };
        let starting: Vec<(usize, usize)> =
            at_first.iter().map(|leaf| (leaf, operand(leaf, false))).collect();
        let others = afterwards.iter().filter(|leaf| !own.contains(leaf));
        let going: Vec<(usize, usize)> =
            others.map(|leaf| (leaf, operand(leaf, !is_ahead && leaves[leaf].1 == 0))).collect();
        let has_before = operands.add(ltl.previous(Formula::TRUE, false));
        let mut aig = Aig::default();
        let (inputs, latches) = (aig.fresh(operands.len()), aig.fresh(own.len()));
        let wired = |pairs: &[(usize, usize)]| {
            let mut lits = vec![Lit::FALSE; leaves.len()];
            pairs.iter().for_each(|&(leaf, input)| lits[leaf] = inputs[input]);
            lits
        };
        let initial = bdds.translate(&mut aig, first, &wired(&starting))?;
        // A latch starts false, so one whose bit starts true holds the negation.
        let stored = |bits: &[Lit]| {
            Vec::from_iter(
                bits.iter()
                    .zip(&initial)
                    .map(|(bit, start)| bit.signed(!is_ahead || *start == Lit::FALSE)),
            )
        };
        let (held, mut lits) = (stored(&latches), wired(&going));
        own.iter().zip(&held).for_each(|(&leaf, &bit)| lits[leaf] = bit);
        let mut values = bdds.translate(&mut aig, later, &lits)?;
        if !is_ahead {
            // In the first step the latches and the past are false, which may give the right values anyway.
            let is_now = |leaf: usize| leaves[leaf].1 == 1;
            let unseen =
                wired(&Vec::from_iter(going.iter().copied().filter(|pair| is_now(pair.0))));
            let (anyway, mut sat) =
                (bdds.translate(&mut aig, later, &unseen)?, Sat::with_gates(aig.clone()));
            let same = sat.equal(&anyway, &initial);
            if sat.solve(&[!same], bdds.budget())? {
                values = values
                    .iter()
                    .zip(&initial)
                    .map(|(value, start)| aig.ite(&inputs[has_before], value, start))
                    .collect();
            }
        }
        let circuit = Circuit::new(
            &aig,
            inputs.len(),
            &stored(&values),
            if is_ahead { &held } else { &values },
        );
        let used = circuit.used_inputs();
        let operand = |(at, &f): (usize, &Formula)| if used.get(at) { f } else { Formula::FALSE };
        Ok((circuit, operands.iter().enumerate().map(operand).collect()))
    }
}
