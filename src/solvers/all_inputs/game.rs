//! The game on all inputs: who owns which signals, who moves first, and what the controller wants.

use super::translate::formula::{Formulas, Id};
use crate::automata::observer::Observer;
use crate::check::certificate::Certificate;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::run::Task;
use crate::spec::property::Property;
use crate::spec::Semantics;
use std::ops::Range;
use std::sync::Arc;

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

/// Is told the winner as soon as that is known, and says whether its machine is wanted.
pub type Listener = Arc<dyn Fn(Player) -> bool + Send + Sync>;

/// Names the method that has found the winner, if that is what the task asks.
pub fn credit(task: &Task, method: &'static str) {
    if task.problem.bounded().is_none() {
        task.record.ledger.credit(method);
    }
}

/// The winner of a game, with a machine that has not been checked.
pub struct Solution {
    pub winner: Player,
    pub machine: Option<Circuit>,
    /// What the machine can be checked by, where the model checker may find it too large.
    pub certificate: Option<Certificate>,
}

impl Solution {
    pub fn new(winner: Player, machine: Option<Circuit>) -> Solution {
        Solution { winner, machine, certificate: None }
    }

    /// The latches and gates of its machine.
    pub fn size(&self) -> usize {
        self.machine.as_ref().map_or(0, Circuit::size)
    }

    /// Whether a smaller machine is not worth a second solver's time.
    pub fn is_small(&self) -> bool {
        self.size() <= 4
    }
}

#[derive(Clone)]
pub struct Game {
    pub formulas: Formulas,
    pub root: Id,
    pub inputs: usize,
    pub outputs: usize,
    /// Its outputs are the signals after the inputs and the outputs.
    pub observer: Arc<Observer>,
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
            observer: property.observer.clone(),
            first: if semantics == Semantics::Moore {
                Player::Controller
            } else {
                Player::Environment
            },
        }
    }

    /// The game for a part of its formula, with only the latches that the part needs.
    pub fn part(&self, root: Id) -> Game {
        let mut part = Game { root, ..self.clone() };
        if !self.observer.circuit.outputs.is_empty() {
            part.observer = Arc::new(self.observer.cone(&self.marks(&self.mentioned(root))));
        }
        part
    }

    fn marks(&self, atoms: &[usize]) -> Bits {
        atoms.iter().filter_map(|atom| atom.checked_sub(self.inputs + self.outputs)).collect()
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
        let observed = self.observer.circuit.inputs_of(&self.marks(&signals));
        let watched = observed.minus(&signals.iter().copied().collect());
        signals.extend(watched.iter());
        signals
    }
}
