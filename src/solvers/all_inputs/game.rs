//! The game on all inputs: who owns which signals, who moves first, and what the controller wants.

use super::translate::formula::{Formulas, Id};
use crate::logic::circuit::Circuit;
use crate::spec::property::Property;
use crate::spec::Semantics;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    Controller,
    Environment,
}

impl Player {
    pub const BOTH: [Player; 2] = [Player::Controller, Player::Environment];

    pub fn opponent(self) -> Player {
        match self {
            Player::Controller => Player::Environment,
            Player::Environment => Player::Controller,
        }
    }
}

#[derive(Clone)]
pub struct Game {
    pub formulas: Formulas,
    pub root: Id,
    pub inputs: usize,
    pub outputs: usize,
    /// Its outputs are the signals after the inputs and the outputs.
    pub observer: Circuit,
    /// The player who sets its signals without seeing the other's of the same step.
    pub first: Player,
}

impl Game {
    pub fn new(property: &Property, semantics: Semantics) -> Game {
        let mut formulas = Formulas::new(property.width());
        Game {
            root: formulas.import(&property.lowered.ltl, property.lowered.roots[0]),
            formulas,
            inputs: property.inputs,
            outputs: property.outputs,
            observer: property.observer.circuit.clone(),
            first: if semantics == Semantics::Moore {
                Player::Controller
            } else {
                Player::Environment
            },
        }
    }

    pub fn signals(&self, player: Player) -> Range<usize> {
        match player {
            Player::Environment => 0..self.inputs,
            Player::Controller => self.inputs..self.inputs + self.outputs,
        }
    }

    /// The signals and marks that bear on `f`, in the order in which it mentions them.
    pub fn mentioned(&self, f: Id) -> Vec<usize> {
        let mut signals = self.formulas.gates.support(self.formulas.conditions(f));
        let watched = self.observer.used_inputs().minus(&signals.iter().copied().collect());
        signals.extend(watched.iter());
        signals
    }
}
