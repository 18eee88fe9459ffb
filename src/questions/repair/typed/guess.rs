//! A guess at what is missing. It names a situation by some facts, and rules that out or makes an exception for it.
//!
//! Each further fact makes the situation rarer, and so the guess weaker.

use super::vocabulary::{Fact, Time, Vocabulary};
use crate::logic::bits::Bits;
use crate::spec::change::{Change, Literal, Pattern, Timing};
use crate::spec::editable::Editable;
use crate::spec::survey::Site;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The cause and the miss never meet: two readings exclude each other.
    Exclusion,
    /// The miss never follows the cause in the next step: an actuator has its effect, a sensor stays as it is,
    /// a request is held.
    Effect,
    /// The miss does not last for ever from the cause on.
    Response,
    /// The cause and the miss do not both last for ever.
    Fairness,
    /// A site is given up in the situation.
    Exception(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Guess {
    pub kind: Kind,
    /// Both are sorted. The miss is how the inputs fail to do what is expected.
    pub cause: Vec<Fact>,
    pub miss: Vec<Fact>,
}

/// A guess, with facts that follow from its cause and from its miss.
#[derive(Clone)]
pub struct Closed {
    pub guess: Guess,
    pub of_cause: Bits,
    pub of_miss: Bits,
}

impl Guess {
    pub fn facts(&self) -> impl Iterator<Item = Fact> + '_ {
        self.cause.iter().chain(&self.miss).copied()
    }

    pub fn len(&self) -> usize {
        self.cause.len() + self.miss.len()
    }

    /// The same with one more fact, wherever that belongs.
    pub fn with(&self, fact: Fact, vocabulary: &Vocabulary) -> Guess {
        let (mut weaker, own) = (self.clone(), vocabulary.condition(fact));
        let is_miss = own.time != Time::Now
            || own.term.is_input && matches!(self.kind, Kind::Exclusion | Kind::Fairness);
        let side = if is_miss { &mut weaker.miss } else { &mut weaker.cause };
        side.insert(side.partition_point(|&other| other < fact), fact);
        weaker
    }

    pub fn without(&self, fact: Fact) -> Guess {
        let [cause, miss] = [&self.cause, &self.miss]
            .map(|all| all.iter().copied().filter(|&own| own != fact).collect());
        Guess { kind: self.kind, cause, miss }
    }

    /// With what follows from each fact by itself.
    pub fn closed(&self, vocabulary: &Vocabulary) -> Closed {
        let [of_cause, of_miss] = [&self.cause, &self.miss].map(|all| {
            all.iter().fold(Bits::default(), |so_far, &own| so_far.union(&vocabulary.implied[own]))
        });
        Closed { guess: self.clone(), of_cause, of_miss }
    }

    /// `call` is the file's pattern for a response.
    pub fn change(
        &self,
        vocabulary: &Vocabulary,
        (sites, editable): (&[Site], &Editable),
        call: &Option<(String, bool)>,
    ) -> Change {
        let literals = |facts: &[Fact]| {
            let adds = |&own: &Fact| {
                facts.iter().all(|&other| other == own || !vocabulary.implied[other].get(own))
            };
            Vec::from_iter(facts.iter().copied().filter(adds).map(|own| vocabulary.literal(own)))
        };
        let expected =
            |facts: &[Fact]| Vec::from_iter(literals(facts).iter().map(Literal::negated));
        let present: Option<Vec<Fact>> =
            self.miss.iter().map(|&own| vocabulary.present(own)).collect();
        let (when, then) = (literals(&self.cause), expected(&self.miss));
        let (when, timing, then) = match (self.kind, present) {
            (Kind::Exception(site), _) => {
                return sites[site].excepting(editable, literals(&Vec::from_iter(self.facts())))
            }
            (Kind::Exclusion, _) if when.is_empty() && then.len() > 1 => {
                (literals(&self.miss), Timing::Now, Vec::new())
            }
            (Kind::Effect, Some(present)) => (when, Timing::After(1), expected(&present)),
            (Kind::Exclusion | Kind::Effect, _) => (when, Timing::Now, then),
            (Kind::Fairness, _) if !when.is_empty() => (when, Timing::IfHeld, then),
            (Kind::Fairness | Kind::Response, _) => (when, Timing::Eventually, then),
        };
        let call = call.clone().filter(|_| self.kind == Kind::Response);
        Change::Assume(Pattern { binders: Vec::new(), when, timing, then, wants_all: false, call })
    }
}

impl Closed {
    /// Whether a guess is plainly at least as strong as this one: this situation is always one of its.
    pub fn follows_from(&self, other: &Guess, vocabulary: &Vocabulary) -> bool {
        use Kind::*;
        let Closed { of_cause, of_miss, .. } = self;
        let is_met = |fact: Fact| of_cause.get(fact) || of_miss.get(fact);
        let misses = |test: &dyn Fn(Fact) -> bool| {
            other.miss.iter().all(|&own| vocabulary.present(own).is_some_and(test))
        };
        match (other.kind, self.guess.kind) {
            (Exception(theirs), Exception(own)) => theirs == own && other.facts().all(is_met),
            (Exception(_), _) | (_, Exception(_)) => false,
            (Effect, Effect) | (Exclusion, Exclusion | Response) => other.facts().all(is_met),
            (Exclusion, Effect) => other.facts().all(|own| of_cause.get(own)),
            (Effect | Response, Response) => {
                other.cause.iter().all(|&own| is_met(own)) && misses(&|own| of_miss.get(own))
            }
            (Fairness, Response) => other.facts().all(|own| of_miss.get(own)),
            (_, Fairness) => other.cause.iter().all(|&own| is_met(own)) && misses(&is_met),
            _ => false,
        }
    }
}
