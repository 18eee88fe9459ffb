//! What is known of the guarantees that conflict on all inputs.

use super::contradiction::Contradiction;
use crate::check::witness::Witness;

/// A claim on sets of guarantees, each taken with its assumptions and the hard formulas.
pub enum Clash {
    /// They are unrealizable together, and not without any one of them.
    Minimal(Vec<usize>),
    /// There is no other such set.
    NoMore,
    /// Exactly these guarantees are in every such set.
    Common(Vec<usize>),
    Story(Story),
}

/// How the environment defeats the first conflict.
#[derive(Clone, Default)]
pub struct Story {
    /// For each guarantee of the conflict, a trace of the environment's machine that satisfies the others.
    pub plays: Vec<Witness>,
    /// The assumptions that hold whatever the controller does, or that share no signal with the conflict.
    pub idle_assumptions: Vec<usize>,
    /// The signals that neither the conflict nor the other assumptions mention.
    pub idle_signals: Vec<usize>,
    /// The inputs that the environment's machine never changes, with their values.
    pub constants: Vec<(usize, bool)>,
}

#[derive(Clone, Default)]
pub struct Clashes {
    pub minimal: Vec<Vec<usize>>,
    pub is_complete: bool,
    pub common: Option<Vec<usize>>,
    pub story: Option<Story>,
}

impl Clashes {
    pub(super) fn add(&mut self, clash: Clash) -> Result<(), Contradiction> {
        let is_within = |a: &[usize], b: &[usize]| a.iter().all(|member| b.contains(member));
        match clash {
            Clash::Minimal(new) => {
                if self.is_complete
                    || self.minimal.iter().any(|old| is_within(old, &new) || is_within(&new, old))
                {
                    return Err(Contradiction("a minimal conflict is not new, or not minimal"));
                }
                self.minimal.push(new);
            }
            Clash::NoMore => self.is_complete = true,
            Clash::Common(common) => self.common = Some(common),
            Clash::Story(story) => self.story = Some(story),
        }
        let is_in_all =
            |member: &usize| self.minimal.iter().all(|conflict| conflict.contains(member));
        let agrees = |common: &Vec<usize>| {
            let mut shared =
                self.minimal.iter().take(1).flatten().filter(|member| is_in_all(member));
            common.iter().all(is_in_all)
                && (!self.is_complete || shared.all(|member| common.contains(member)))
        };
        match self.common.as_ref().is_none_or(agrees) {
            true => Ok(()),
            false => Err(Contradiction(
                "the guarantees common to all conflicts are not those of the conflicts",
            )),
        }
    }
}
