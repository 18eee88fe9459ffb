//! Assumptions and guarantees, each with what its author would know it by.

use super::tree::Section;
use crate::error::{Place, Span};
use crate::ltl::{Formula, Ltl, Op};
use std::ops::Range;
use std::sync::Arc;

/// Which requirement this is. It comes from the text alone, and is never found again from a formula.
#[derive(Clone, Debug)]
pub struct Citation {
    pub place: Place,
    /// Its stretch of the file. The instances of a quantifier share one, and so do the parts of a call.
    pub span: Span,
    /// That stretch in the tree.
    pub node: usize,
    /// Among the guarantees of the file, counted from 1. Leaving others out does not change it.
    pub number: Option<usize>,
    pub name: Option<String>,
    /// The author's text, on one line.
    pub source: Arc<str>,
    /// Which of the requirements with that text it is, as in `i = 0`.
    pub instance: Option<String>,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A conjunct that was found by splitting. Its name, if any, is that of a definition.
    Conjunct,
    /// Its author has marked it off, and has given it its name.
    Stated,
    /// It says that a signal has a value of its type.
    Range,
    /// It says how an internal variable behaves.
    Internal,
}

impl Citation {
    /// Anything else constrains the game too, but cannot be named, given up or left out.
    pub fn is_requirement(&self) -> bool {
        matches!(self.kind, Kind::Conjunct | Kind::Stated)
    }
}

/// One conjunct of a specification.
#[derive(Clone, Debug)]
pub struct Guarantee {
    pub citation: Citation,
    pub section: Section,
    /// `assumed -> promised`.
    pub formula: Formula,
    pub assumed: Formula,
    pub promised: Formula,
    /// Under strict semantics an invariant's body is promised until an assumed invariant is broken, which this
    /// says.
    pub until: Option<Formula>,
    /// The conjunct as the user would point to it. That is with any premise that is no assumption, and
    /// without what strict semantics adds.
    pub shown: Formula,
    pub premises: Premises,
    /// For an invariant, what must hold at the start, and what in each step.
    pub start: Formula,
    pub body: Formula,
}

/// What a guarantee is promised under, beside the assumptions that its section has.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Premises {
    /// The assumptions, by their places in the list, that are premises of implications around it.
    pub spanning: Range<usize>,
    /// The premises that are no assumptions.
    pub own: Formula,
}

/// One conjunct of what the environment is expected to do.
#[derive(Clone, Debug)]
pub struct Assumption {
    pub citation: Citation,
    /// `Guarantee` for the premise of an implication that spans the guarantees.
    pub section: Section,
    pub formula: Formula,
    /// For an invariant, what must hold at the start, and what in each step.
    pub start: Formula,
    pub body: Formula,
}

/// `assumed -> promised`, or `promised` alone where nothing is assumed.
pub fn under(ltl: &mut Ltl, assumed: Formula, promised: Formula) -> Formula {
    if assumed == Formula::TRUE {
        promised
    } else {
        ltl.add(Op::Implies(assumed, promised))
    }
}
