//! The game's parity automaton one state at a time, for methods that walk it themselves.

use super::graph::Graph;
use super::Solver;
use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::solvers::all_inputs::game::Player;

/// The state of the words that are accepted whatever follows.
pub const MET: usize = 0;
/// The state of the words that are rejected whatever follows.
pub const BROKEN: usize = 1;
pub const START: usize = Graph::START as usize;

/// A word is accepted if the least priority that its run sees infinitely often is even.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Edge {
    pub letters: Bdd,
    pub target: usize,
    pub priority: u32,
}

#[derive(Clone, Copy)]
pub enum Edges {
    All,
    /// From a state that the controller wins: those after which it still does.
    Safe,
    /// Those of them that make up one winning strategy, the same for all states.
    Winning,
}

impl Solver {
    /// Edges of a state, with their letters in another manager, where `signals` stand for the signals.
    pub fn edges(
        &mut self,
        state: usize,
        which: Edges,
        (into, signals): (&Bdds, &[Bdd]),
    ) -> Result<Vec<Edge>, Halt> {
        if state < START {
            let letters = into.constant(true);
            return Ok(vec![Edge { letters, target: state, priority: u32::from(state == BROKEN) }]);
        }
        self.graph.product.bdds.set_budget(into.budget());
        let state = state as u32;
        let steps = match which {
            Edges::All => self.all_steps(state)?,
            Edges::Safe => self.safe_steps(state, &self.input_set()?, into.budget())?,
            Edges::Winning => self.chosen_steps(state, Player::Controller)?,
        };
        let product = &self.graph.product;
        let mut values = vec![into.constant(false); product.levels[1]];
        for (variable, signal) in product.variables.iter().zip(signals) {
            variable.iter().for_each(|&variable| values[variable] = signal.clone());
        }
        let (steps, letters): (Vec<u32>, Vec<Bdd>) = steps.into_iter().unzip();
        let letters =
            into.compute(|algebra| product.bdds.translate(algebra, &letters, &values))??;
        let edge = |(step, letters): (u32, Bdd)| {
            let target = self.target(step) as usize;
            let priority = if target < START { target as u32 } else { self.graph[step].priority };
            Edge { letters, target, priority }
        };
        Ok(steps
            .into_iter()
            .zip(letters)
            .map(edge)
            .filter(|e| !into.is_false(&e.letters))
            .collect())
    }
}
