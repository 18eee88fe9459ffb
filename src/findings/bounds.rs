//! Proved bounds on what machines lose, from above and from below.

use super::contradiction::Contradiction;
use super::scope::{Fact, Inputs, Losses, Scope, Size};
use num_bigint::BigUint;

/// Only claims that follow from no other are kept.
#[derive(Clone, Debug, Default)]
pub struct Bounds {
    /// Every machine of the scope loses at least this much.
    forced: Vec<(Scope, Losses)>,
    /// Some machine of the scope loses no more than this.
    achieved: Vec<(Scope, Losses)>,
    /// For a bound, the words on which no output satisfies the specification and the hard formulas.
    hopeless: Vec<(Scope, BigUint)>,
}

impl Bounds {
    /// The least that a machine of the scope loses, as far as that is proved.
    pub fn forced(&self, scope: Scope) -> Losses {
        let applying = self.forced.iter().filter(|claim| scope.is_stricter_than(claim.0));
        applying.map(|claim| &claim.1).max().cloned().unwrap_or(Losses::NONE)
    }

    /// The least that some machine of the scope is known to lose.
    pub fn achieved(&self, scope: Scope) -> Option<&Losses> {
        let applying = self.achieved.iter().filter(|claim| claim.0.is_stricter_than(scope));
        applying.map(|claim| &claim.1).min()
    }

    /// What the best machine of the scope loses, once both bounds meet.
    pub fn optimum(&self, scope: Scope) -> Option<&Losses> {
        self.achieved(scope).filter(|&achieved| *achieved == self.forced(scope))
    }

    /// Whether a machine of the scope loses nothing.
    pub fn winnable(&self, scope: Scope) -> Fact {
        Fact::from_evidence(
            self.achieved(scope) == Some(&Losses::NONE),
            self.forced(scope) > Losses::NONE,
        )
    }

    /// The fewest states that are known to be enough to lose nothing.
    pub fn enough_states(&self, scope: Scope) -> Option<usize> {
        let any_size = scope.sized(Size::Any);
        let winners = (self.achieved.iter())
            .filter(|claim| claim.1 == Losses::NONE && claim.0.is_stricter_than(any_size));
        match winners.map(|claim| claim.0.size).min()? {
            Size::AtMost(states) => Some(states),
            Size::Any => None,
        }
    }

    /// Whether every machine with fewer than `states` states loses more than `allowed`.
    pub fn needs_states(&self, scope: Scope, states: usize, allowed: &Losses) -> bool {
        states == 1 || self.forced(scope.sized(Size::AtMost(states - 1))) > *allowed
    }

    /// The largest bound up to `most` at which the scope is winnable; 0 if it is at none.
    pub fn largest_bound(&self, scope: Scope, most: usize) -> Option<usize> {
        let winnable = |bound: usize| self.winnable(scope.on(Inputs::Bound(bound)));
        match (1..=most).find(|&bound| winnable(bound) != Fact::Proved) {
            Some(first) => (winnable(first) == Fact::Refuted).then_some(first - 1),
            None => Some(most),
        }
    }

    pub fn hopeless(&self, scope: Scope) -> Option<BigUint> {
        let scope = scope.sized(Size::Any);
        let counted = self.hopeless.iter().find(|claim| claim.0 == scope);
        let none = || (self.winnable(scope) == Fact::Proved).then_some(BigUint::ZERO);
        counted.map(|claim| claim.1.clone()).or_else(none)
    }

    pub(super) fn force(&mut self, scope: Scope, losses: Losses) -> Result<(), Contradiction> {
        if self.achieved(scope).is_some_and(|achieved| *achieved < losses) {
            return Err(Contradiction("a proved bound rules out a machine that is known to exist"));
        }
        if self.forced(scope) < losses {
            self.forced.retain(|old| !(old.0.is_stricter_than(scope) && old.1 <= losses));
            self.forced.push((scope, losses));
        }
        Ok(())
    }

    pub(super) fn achieve(&mut self, scope: Scope, lost: BigUint) -> Result<(), Contradiction> {
        let losses = Losses::Words(lost);
        if losses < self.forced(scope) {
            return Err(Contradiction("a machine does better than a proved bound allows"));
        }
        if self.achieved(scope).is_none_or(|achieved| losses < *achieved) {
            self.achieved.retain(|old| !(scope.is_stricter_than(old.0) && losses <= old.1));
            self.achieved.push((scope, losses));
        }
        Ok(())
    }

    pub(super) fn count_hopeless(
        &mut self,
        scope: Scope,
        words: BigUint,
    ) -> Result<(), Contradiction> {
        let scope = scope.sized(Size::Any);
        match self.hopeless(scope) {
            Some(known) if known != words => Err(Contradiction("two hopeful counts differ")),
            Some(_) => Ok(()),
            None => {
                self.hopeless.push((scope, words.clone()));
                self.force(scope, Losses::Words(words))
            }
        }
    }

    pub(super) fn absorb(&mut self, other: Bounds) -> Result<(), Contradiction> {
        other.forced.into_iter().try_for_each(|(scope, losses)| self.force(scope, losses))?;
        for (scope, losses) in other.achieved {
            if let Losses::Words(lost) = losses {
                self.achieve(scope, lost)?;
            }
        }
        other.hopeless.into_iter().try_for_each(|(scope, words)| self.count_hopeless(scope, words))
    }
}
