//! The machines that have passed the judge, and which of them answers a question.

use super::scope::{Inputs, Losses, Scope};
use crate::check::judge::{Rated, Score};
use crate::lasso::count::ratio;
use num_bigint::BigUint;

/// The scope that a machine belongs to, and was scored in.
pub fn scope_of(machine: &Rated) -> Scope {
    let (subject, size) = (machine.subject(), machine.controller().states().into());
    Scope { subject, size, inputs: machine.bound().map_or(Inputs::All, Inputs::Bound) }
}

/// For each subject and bound, the machines that no other beats in both size and score.
#[derive(Clone, Default)]
pub struct Candidates(Vec<Rated>);

fn is_as_good(a: &Rated, b: &Rated) -> bool {
    let scores_as_well = match (a.score(), b.score()) {
        (Score::Exact(a), Score::Exact(b)) => a >= b,
        (Score::Sampled(a), Score::Sampled(b)) => a.rate >= b.rate,
        _ => false,
    };
    scope_of(a).is_among(scope_of(b)) && scores_as_well
}

impl Candidates {
    pub(super) fn add(&mut self, machine: Rated) {
        if !self.0.iter().any(|old| is_as_good(old, &machine)) {
            self.0.retain(|old| !is_as_good(&machine, old));
            self.0.push(machine);
        }
    }

    fn within(&self, scope: Scope) -> impl Iterator<Item = &Rated> {
        self.0.iter().filter(move |machine| scope_of(machine).is_among(scope))
    }

    /// The machine with the best score. A count is given up only for an estimate that is clearly higher, and never
    /// if it reaches `enough`.
    pub fn best(&self, scope: Scope, enough: &BigUint, total: &BigUint) -> Option<&Rated> {
        let counted = self.within(scope).filter_map(|m| Some((m.score().exact()?, m)));
        let counted = counted.max_by_key(|entry| entry.0);
        let sampled = self.within(scope).filter_map(|machine| match machine.score() {
            Score::Sampled(estimate) => Some((estimate, machine)),
            Score::Exact(_) => None,
        });
        match (counted, sampled.max_by(|a, b| a.0.rate.total_cmp(&b.0.rate))) {
            (Some((wins, _)), Some((estimate, machine)))
                if wins < enough && ratio(wins, total) < estimate.low =>
            {
                Some(machine)
            }
            (Some((_, machine)), _) | (None, Some((_, machine))) => Some(machine),
            (None, None) => None,
        }
    }

    /// The smallest machine that is counted to lose no more than `allowed`.
    pub fn smallest(&self, scope: Scope, allowed: &Losses) -> Option<&Rated> {
        let fits = |m: &&Rated| m.lost().is_some_and(|lost| Losses::Words(lost) <= *allowed);
        self.within(scope).filter(fits).min_by_key(|machine| scope_of(machine).size)
    }
}

/// How far a question has come: a copy of what the record holds on it.
#[derive(Clone)]
pub struct Standing {
    pub best: Option<Rated>,
    /// No machine wins more words than this. `None` if none even meets the hard formulas.
    pub upper: Option<BigUint>,
    /// A machine that wins this many words is good enough.
    pub target: Option<BigUint>,
}

impl Standing {
    /// The exact number of words that the best machine wins.
    pub fn satisfied(&self) -> Option<&BigUint> {
        self.best.as_ref()?.score().exact()
    }

    pub fn is_optimal(&self) -> bool {
        self.satisfied().is_some_and(|count| Some(count) == self.upper.as_ref())
    }

    pub fn meets_target(&self) -> bool {
        self.satisfied().zip(self.target.as_ref()).is_some_and(|(count, target)| count >= target)
    }

    pub fn misses_target(&self) -> bool {
        self.upper.is_none() || self.upper < self.target
    }

    /// Whether there is nothing left to find out.
    pub fn is_settled(&self) -> bool {
        self.is_optimal() || self.meets_target() || self.misses_target()
    }
}
