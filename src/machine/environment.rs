//! An environment with few states, as the paper has it.

use super::graph::{Edge, Graph};
use crate::logic::bits::{Bits, Cube};
use crate::logic::Algebra;
use crate::spec::Semantics;

/// It starts in state 0, shows an input letter in each state, and moves on the machine's output: under Moore
/// semantics on that of the step that it enters, and under Mealy semantics on that of the step that it leaves.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Environment {
    /// By state.
    pub shows: Vec<Bits>,
    /// By state, the output letters on which it leaves that state, each with its target.
    pub moves: Vec<Vec<(Bits, usize)>>,
}

impl Environment {
    pub fn states(&self) -> usize {
        self.shows.len()
    }

    pub fn next(&self, state: usize, output: &Bits) -> usize {
        self.moves[state].iter().find(|own| own.0 == *output).map_or(state, |own| own.1)
    }

    /// For each state, that it follows `state` on `output`.
    pub fn next_on<A: Algebra>(
        &self,
        algebra: &mut A,
        state: usize,
        output: &[A::Bit],
    ) -> Vec<A::Bit> {
        let mut next = vec![algebra.constant(false); self.states()];
        for (letter, target) in &self.moves[state] {
            let is_given = algebra.equal(output, &letter.constants(algebra, output.len()));
            next[*target] = algebra.or(&next[*target], &is_given);
        }
        let leaves = algebra.any(&next);
        next[state] = algebra.not(&leaves);
        next
    }

    /// The same as a machine that reads the `outputs` outputs of each step and writes its `inputs` inputs.
    ///
    /// Against a Moore machine it makes the move into a step in that step. So it has to start in a state
    /// from which the machine's `first` output leads to state 0, and gets one more if there is none.
    pub fn graph(
        &self,
        (inputs, outputs): (usize, usize),
        against: Semantics,
        first: &Bits,
    ) -> Graph {
        let edges = |state: usize| {
            let edge = |guard: Cube, target: usize| {
                let shown = if against == Semantics::Moore { target } else { state };
                Edge { guard, output: self.shows[shown].clone(), target }
            };
            let (mut edges, mut others) = (Vec::new(), vec![Cube::default()]);
            for (letter, target) in &self.moves[state] {
                let guard = Cube::exactly(letter, outputs);
                others = others.iter().flat_map(|other| other.minus(&guard)).collect();
                edges.push(edge(guard, *target));
            }
            edges.extend(others.into_iter().map(|guard| edge(guard, state)));
            edges
        };
        let mut states: Vec<Vec<Edge>> = (0..self.states()).map(edges).collect();
        if against == Semantics::Moore {
            let entry = Edge { guard: Cube::default(), output: self.shows[0].clone(), target: 0 };
            let start = (0..self.states()).find(|&state| self.next(state, first) == 0);
            states.push(vec![entry]);
            let start = start.unwrap_or(self.states());
            states.swap(0, start);
            for Edge { target, .. } in states.iter_mut().flatten() {
                *target = if *target == start {
                    0
                } else if *target == 0 {
                    start
                } else {
                    *target
                };
            }
        }
        Graph { inputs: outputs, outputs: inputs, states }.tidy()
    }
}
