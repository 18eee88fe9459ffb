//! What is known of machines against the environments that a call asks about.

use super::contradiction::Contradiction;
use super::scope::Size;
use crate::check::judge::{Rated, Unbeaten};

/// A claim on all environments of the size that was asked for.
pub enum Contest {
    Unbeaten(Unbeaten),
    /// Each machine of this size is beaten by one of them, or breaks a hard formula.
    AllBeaten(Size),
}

#[derive(Clone, Default)]
pub struct Contests {
    /// The smallest that is known.
    unbeaten: Option<Rated>,
    beaten_up_to: Option<Size>,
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
            Contest::AllBeaten(size) => self.beaten_up_to = self.beaten_up_to.max(Some(size)),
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
        Some(size) <= self.beaten_up_to
    }

    /// Whether there is a machine that no environment beats, and no smaller one.
    pub fn has_smallest(&self) -> bool {
        let states = self.unbeaten().and_then(|machine| machine.controller().states());
        states.is_some_and(|states| states == 1 || self.are_all_beaten(Size::AtMost(states - 1)))
    }
}
