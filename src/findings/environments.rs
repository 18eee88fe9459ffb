//! What is known of machines against the environments that a call asks about.

use super::contradiction::Contradiction;
use super::scope::Size;
use crate::check::judge::{Rated, Unbeaten};

/// A claim on all environments of the size that was asked for.
pub enum Contest {
    Unbeaten(Unbeaten),
    /// Each machine with at most this many states is beaten by one of them, or breaks a hard formula.
    AllBeaten(usize),
}

#[derive(Clone, Default)]
pub struct Contests {
    /// The smallest that is known.
    unbeaten: Option<Rated>,
    beaten_up_to: usize,
}

fn size(machine: &Rated) -> Size {
    machine.controller().states().into()
}

impl Contests {
    pub(super) fn add(&mut self, claim: Contest) -> Result<(), Contradiction> {
        match claim {
            Contest::Unbeaten(machine) => {
                self.unbeaten.take_if(|known| size(machine.rated()) < size(known));
                self.unbeaten.get_or_insert_with(|| machine.rated().clone());
            }
            Contest::AllBeaten(states) => self.beaten_up_to = self.beaten_up_to.max(states),
        }
        match self.unbeaten.as_ref().is_some_and(|machine| self.are_all_beaten(size(machine))) {
            true => {
                Err(Contradiction("a machine beats all environments at a size that was refuted"))
            }
            false => Ok(()),
        }
    }

    pub fn unbeaten(&self) -> Option<&Rated> {
        self.unbeaten.as_ref()
    }

    pub fn are_all_beaten(&self, size: Size) -> bool {
        size <= Size::AtMost(self.beaten_up_to)
    }

    /// Whether there is a machine that no environment beats, and no smaller one.
    pub fn has_smallest(&self) -> bool {
        self.unbeaten().is_some_and(|machine| size(machine) == Size::AtMost(self.beaten_up_to + 1))
    }
}
