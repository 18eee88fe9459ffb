//! Checks a circuit against a GR(1) game by the invariant and the ranks that its maker hands over.
//!
//! Nothing in a certificate is trusted. The game is derived from the property anew, and the check has no
//! fixpoint: each condition is about a single step.
//!
//! The winner pursues its **aims** one after the other: the controller its goals, the environment its fairness
//! conditions. The aim at hand is the **phase**. Its states fall into **stages**, and in each phase those of a
//! stage fall into **layers**. A move that breaks no duty must lead to an earlier stage, or else stay in its
//! stage and
//!
//! - meet the aim, which starts the phase of the next aim that it does not meet; or
//! - lead to an earlier layer; or
//! - stay in its layer, and miss the fairness condition that the layer starves. Only the controller has those.
//!
//! The environment may stay in a stage only by a move that misses the goal which the stage starves.
//!
//! After a move that meets all aims the winner is **idle**, as at the start, and may take up any phase.
//!
//! Why that proves a win: an endless play stays in one stage in the end. There the environment has starved a
//! goal, and since layers run out, it meets each fairness condition again and again. The controller either meets
//! each goal again and again, or stays in one phase and so in one layer, where the play is not fair.

mod assembly;
mod ranks;

use crate::logic::aig::{Aig, Lit};
use crate::spec::restriction::Restriction;

#[derive(Clone)]
pub struct Certificate {
    /// It is about the game that this leaves, and the circuit is the one that this makes of its own.
    pub restriction: Option<Restriction>,
    /// Which form of the game is won.
    pub form: usize,
    /// Over the variables of the game.
    pub gates: Aig,
    /// Those that matter, in an order that suits the diagrams.
    pub order: Vec<usize>,
    /// The winner's signals in the order in which they are chosen. Its others are false.
    pub signals: Vec<usize>,
    pub phases: Vec<Phase>,
    pub stages: Vec<Stage<Lit>>,
    /// Aims of a controller beyond the goals of the game.
    pub further: Vec<Lit>,
    /// The next values of latches beyond those of the game, which are the last variables.
    pub memory: Vec<Lit>,
    /// The phase that an idle winner takes up, lowest bit first.
    pub opening: Vec<Lit>,
}

#[derive(Clone)]
pub struct Phase {
    /// States with letters. The circuit makes one of these moves wherever there is one.
    pub moves: Lit,
    /// The value of each signal, which may read those before it.
    pub choices: Vec<Lit>,
}

/// Its states, and those of a layer, include all earlier ones.
#[derive(Clone)]
pub struct Stage<Set> {
    pub states: Set,
    pub starved: Option<usize>,
    pub phases: Vec<Vec<Layer<Set>>>,
}

#[derive(Clone)]
pub struct Layer<Set> {
    pub states: Set,
    pub starved: Option<usize>,
}

impl<Set> Stage<Set> {
    pub fn sets(&self) -> impl Iterator<Item = &Set> {
        [&self.states].into_iter().chain(self.phases.iter().flatten().map(|layer| &layer.states))
    }

    /// The same with other sets, in the order of [`Stage::sets`].
    pub fn with_sets<T>(&self, sets: &mut impl Iterator<Item = T>) -> Stage<T> {
        let mut next = || sets.next().expect("there is one for each");
        let states = next();
        let layers = |own: &Vec<Layer<Set>>| {
            own.iter().map(|own| Layer { states: next(), starved: own.starved }).collect()
        };
        Stage { states, starved: self.starved, phases: self.phases.iter().map(layers).collect() }
    }
}
