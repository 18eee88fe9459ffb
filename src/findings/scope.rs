//! What a claim holds for.

use super::contradiction::Contradiction;
use crate::spec::problem::Subject;
use num_bigint::BigUint;

/// The machines that a claim speaks of, from few to all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Size {
    AtMost(usize),
    Any,
}

impl From<Option<usize>> for Size {
    fn from(states: Option<usize>) -> Size {
        states.map_or(Size::Any, Size::AtMost)
    }
}

/// The input words that a claim speaks of, from few to all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Inputs {
    Bound(usize),
    All,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub subject: Subject,
    pub size: Size,
    pub inputs: Inputs,
}

impl Scope {
    /// Classical synthesis.
    pub const ALL_INPUTS: Scope =
        Scope { subject: Subject::Whole, size: Size::Any, inputs: Inputs::All };

    /// Meeting the hard formulas, with no word to win.
    pub fn hard_alone(size: Size) -> Scope {
        Scope { subject: Subject::HardAlone, size, inputs: Inputs::Bound(0) }
    }

    pub fn sized(self, size: Size) -> Scope {
        Scope { size, ..self }
    }

    pub fn on(self, inputs: Inputs) -> Scope {
        Scope { inputs, ..self }
    }

    /// Whether this is `other` but for the size, which is no larger.
    pub fn is_among(self, other: Scope) -> bool {
        self.sized(other.size) == other && self.size <= other.size
    }

    /// Whether every machine of this scope is one of `other`, and loses no more words there.
    ///
    /// That is so because a word of a bound is also one of each larger bound, and a machine for the
    /// whole specification meets the hard formulas. All that the record infers follows from it.
    pub fn is_stricter_than(self, other: Scope) -> bool {
        let demands = match (self.subject, other.subject) {
            (Subject::Other, _) | (_, Subject::Other) => false,
            (_, Subject::HardAlone) => true,
            (ours, theirs) => ours == theirs && self.inputs >= other.inputs,
        };
        demands && self.size <= other.size
    }
}

/// How much a machine loses, from little to much.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Losses {
    Words(BigUint),
    /// It breaks a hard formula.
    HardFormulas,
}

impl Losses {
    pub const NONE: Losses = Losses::Words(BigUint::ZERO);

    pub fn one() -> Losses {
        Losses::Words(1u8.into())
    }

    /// The words of `total` that are left to win.
    pub fn left_of(&self, total: &BigUint) -> Option<BigUint> {
        match self {
            Losses::Words(lost) if lost <= total => Some(total - lost),
            _ => None,
        }
    }
}

/// What is known of a statement. The lack of a refutation is never a proof.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fact {
    Proved,
    Refuted,
    #[default]
    Unknown,
}

impl Fact {
    pub fn from_evidence(is_proved: bool, is_refuted: bool) -> Fact {
        match (is_proved, is_refuted) {
            (true, false) => Fact::Proved,
            (false, true) => Fact::Refuted,
            _ => Fact::Unknown,
        }
    }

    pub(super) fn settle(&mut self, value: bool) -> Result<(), Contradiction> {
        match std::mem::replace(self, Fact::from_evidence(value, !value)).known() {
            Some(old) if old != value => Err(Contradiction("a fact was both proved and refuted")),
            _ => Ok(()),
        }
    }

    pub fn known(self) -> Option<bool> {
        (self != Fact::Unknown).then_some(self == Fact::Proved)
    }
}
