//! What a result is worth: the facts on the assumptions, and the words that count without vacuous wins.

use super::contradiction::Contradiction;
use super::numbers::Count;
use super::outcome::Outcome;
use super::question::{Command, Question};
use super::scope::Fact;
use crate::lasso::count::ratio;
use num_bigint::BigUint;

/// A claim on the assumptions.
pub enum Premise {
    /// At a bound: the words on which some output meets the assumptions, and the words that meet those
    /// on the inputs alone.
    Plausible { bound: usize, plausible: BigUint, admitted: BigUint },
    /// Whether any trace meets them.
    Satisfiable(bool),
    /// Whether some machine makes them false on all inputs.
    Falsifiable(bool),
}

#[derive(Clone, Default)]
pub struct Premises {
    counts: Vec<(usize, BigUint, BigUint)>,
    satisfiable: Fact,
    falsifiable: Fact,
}

impl Premises {
    pub(super) fn add(&mut self, premise: Premise) -> Result<(), Contradiction> {
        match premise {
            Premise::Plausible { bound, plausible, admitted } => {
                if plausible > admitted
                    || self.plausible(bound).is_some_and(|known| *known != plausible)
                {
                    return Err(Contradiction("two counts of the plausible words differ"));
                }
                if plausible != BigUint::ZERO {
                    self.satisfiable.settle(true)?;
                }
                self.counts.push((bound, plausible, admitted));
            }
            Premise::Satisfiable(value) => self.satisfiable.settle(value)?,
            Premise::Falsifiable(value) => self.falsifiable.settle(value)?,
        }
        // An environment that no machine can get past meets the assumptions on some trace.
        match (self.satisfiable, self.falsifiable) {
            (Fact::Refuted, _) => self.falsifiable.settle(true),
            (_, Fact::Refuted) => self.satisfiable.settle(true),
            _ => Ok(()),
        }
    }

    pub fn plausible(&self, bound: usize) -> Option<&BigUint> {
        self.counts.iter().find(|counts| counts.0 == bound).map(|counts| &counts.1)
    }

    pub fn satisfiable(&self) -> Fact {
        self.satisfiable
    }

    pub fn falsifiable(&self) -> Fact {
        self.falsifiable
    }

    /// How the question counts words; `None` while its plausible words are not counted.
    pub fn tally(&self, question: &Question) -> Option<Tally> {
        let total = question.total();
        let (counted, admitted) = match self.counts.iter().find(|counts| counts.0 == question.bound)
        {
            _ if !question.non_vacuous => (total.clone(), total.clone()),
            counts => counts.map(|counts| (counts.1.clone(), counts.2.clone()))?,
        };
        let demanded = match question.command {
            Command::Approx => question.epsilon.as_ref().map(|epsilon| epsilon.target(&counted)),
            _ => Some(counted.clone()),
        };
        let free = &total - admitted;
        Some(Tally {
            target: demanded.map(|words| words + &free),
            most: &counted + &free,
            total,
            counted,
            free,
        })
    }
}

/// The methods and the record always count among all words. Without vacuous wins their property is won
/// on every word that breaks an assumption on the inputs alone, and lost on the other implausible ones.
/// So a count among the plausible words differs from theirs by a constant.
pub struct Tally {
    pub total: BigUint,
    /// The words that the question counts.
    pub counted: BigUint,
    /// The others that every machine wins.
    free: BigUint,
    /// What a machine wins of all words if it wins every counted one.
    pub most: BigUint,
    /// The fewest of all words that a machine must win, if any are demanded.
    pub target: Option<BigUint>,
}

impl Tally {
    /// The words that every machine loses and that are not counted.
    pub fn excused(&self) -> BigUint {
        &self.total - &self.most
    }

    /// Turns the figures of an outcome from all words to the counted ones.
    pub(super) fn rescale(&self, outcome: &mut Outcome) {
        let Outcome { satisfied, upper_bound, ceiling, hopeful, .. } = outcome;
        for Count(count) in [satisfied, upper_bound, ceiling, hopeful].into_iter().flatten() {
            *count = (&*count).min(&self.most).max(&self.free) - &self.free;
        }
        outcome.total = Count(self.counted.clone());
        if let Some(estimate) = outcome.estimate.as_mut().filter(|_| self.counted != self.total) {
            // The map is linear and rising, so the interval holds the rate as often as before.
            let (free, counted) =
                (ratio(&self.free, &self.total), ratio(&self.counted, &self.total));
            for rate in [&mut estimate.rate, &mut estimate.low, &mut estimate.high] {
                *rate = ((*rate - free) / counted.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            }
        }
    }
}
