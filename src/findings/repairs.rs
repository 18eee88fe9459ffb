//! The repairs that a call has proved, and the result that follows from them.

use super::numbers::Count;
use super::outcome::{Lasso, Outcome};
use super::requirement::Guarantee;
use crate::check::repair::Certified;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::spec::change::{Change, Literal, Wording};
use num_bigint::BigUint;

/// What a change does to a specification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RepairKind {
    /// It adds an assumption.
    Assumption,
    /// It weakens a guarantee, or drops it.
    Guarantee,
    /// It gives a named constant another value: a parameter of TLSF, or a define or a counter's end in Spectra.
    Parameter,
}

/// Something proved of an assumption that its author would want to know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Caution {
    /// While the assumptions hold, a controller can keep the premise of this guarantee false.
    Silences(Guarantee),
    /// The assumptions allow this condition on a step, and from there a controller can make them fail.
    /// It takes the new ones for that.
    Traps(String),
    /// All assumptions together make this literal hold from some step on, and the old ones did not.
    Freezes(Literal),
    /// No run that meets all requirements changes this input after its second step, and one did before.
    Fixes(String),
    /// In no such run does the premise of this guarantee hold, or it follows from the other requirements.
    Voids(Guarantee),
    /// A controller can meet its safety guarantees and make the assumptions fail, or can break them and could not before.
    Breakable,
    /// A guarantee is dropped.
    Drops,
}

/// Something proved of an unrealizable specification that stands in the way of a repair.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// These guarantees cannot be kept together, and any fewer can.
    Conflict(Vec<Guarantee>),
    /// The guarantees that may not change are unrealizable by themselves.
    KeptConflict,
    /// No trace meets both the assumptions and the guarantees.
    Contradiction,
    /// Monitors, counters and patterns cannot keep their own constraints, even without any guarantee.
    Internal,
}

/// A certified repair, with all that was found out about it.
#[derive(Clone)]
pub struct Proposal {
    pub certified: Certified,
    pub bytes: Option<Vec<u8>>,
    /// For each change, with the words that it lets through if it assumes something of inputs alone.
    pub parts: Vec<(Wording, Option<BigUint>)>,
    /// If all are such: the words that they let through together, and those that they rule out.
    pub words: Option<(BigUint, BigUint)>,
    /// The signals that the changed formulas mention.
    pub signals: Bits,
    /// A word that violates the added assumptions, and whether they mention outputs.
    pub ruled_out: Option<(Word, bool)>,
    /// A trace that meets the assumptions and the new guarantees, but not the old ones.
    pub allowed: Option<Word>,
    pub caution: Option<Caution>,
}

/// One change of a [`Repair`]. It displays as a plain sentence.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RepairPart {
    /// What it does.
    pub kind: RepairKind,
    /// The new assumption or guarantee, in the file's syntax. A dropped guarantee becomes `true`. For a
    /// parameter, its name and its value, as in `slack = 1`.
    pub formula: String,
    /// The line of the guarantee that is replaced, or of the parameter.
    pub line: Option<usize>,
    /// That guarantee or parameter as it was.
    pub original: Option<String>,
    /// In Spectra and FRET, the whole requirement as its author would write it.
    pub source: Option<String>,
    /// For an assumption on inputs alone: the words of the bound that it lets through.
    pub words: Option<Count>,
    pub(crate) change: Change,
    pub(crate) wording: Wording,
}

/// Changes that make a specification realizable on all inputs.
///
/// Proved of each: a controller for its text has passed the checker, its assumptions and guarantees can hold
/// together, no controller wins by breaking a new assumption, and no part can be left out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The changes. There is at least one.
    pub parts: Vec<RepairPart>,
    /// The whole repaired file, in the original's encoding. It is empty for FRET, whose files are not written.
    pub file: Vec<u8>,
    /// Whether it ties an input to a constant, leaves a guarantee without effect, or lets a controller escape.
    /// Such a repair is listed last, and [`Repair::caution`] says which it is.
    pub is_degenerate: bool,
    /// If all parts are assumptions on inputs alone: the words of the bound that they let through.
    pub words: Option<Count>,
    /// A word that violates the new assumptions. It has outputs only if they mention some.
    pub ruled_out: Option<Lasso>,
    /// A trace that meets all assumptions and the new guarantees, and that the old ones forbade.
    pub allowed: Option<Lasso>,
    pub(crate) signals: Vec<String>,
    pub(crate) mentions_outputs: bool,
    pub(crate) caution: Option<Caution>,
}

/// The result of [`repair`](crate::repair).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repairs {
    /// The verdict, with the ceiling where it is known: no assumption on inputs alone that repairs the
    /// specification lets more words through.
    pub outcome: Outcome,
    /// Best first.
    pub repairs: Vec<Repair>,
    pub(crate) obstacles: Vec<Obstacle>,
}

impl Repairs {
    /// The original file, if it is proved to need no repair.
    pub fn unchanged(&self) -> Option<&[u8]> {
        let Outcome { realizable, question, .. } = &self.outcome;
        (*realizable == Some(true)).then_some(&question.spec.origin.bytes)
    }
}
