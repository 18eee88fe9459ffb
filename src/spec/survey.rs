//! What a typed file offers a repair: its author's own conditions, and the places where an exception can go.

use super::change::{joined, Change, Literal, Relief, Weakening};
use super::editable::{Editable, Term};
use super::Spec;
use crate::error::Span;
use crate::ltl::Formula;

/// All formulas are in the store of `spec`.
pub struct Survey {
    pub spec: Spec,
    pub phrases: Vec<Phrase>,
    pub likenesses: Vec<Likeness>,
    pub sites: Vec<Site>,
    /// What comes before a condition, in brackets, to speak of the step before.
    pub previous: &'static str,
    /// Whether an assumption can say that something recurs.
    pub has_justice: bool,
}

/// A condition on a step, or on two in a row.
pub struct Phrase {
    /// Whether it reads inputs alone is not known yet.
    pub term: Term,
    pub formula: Formula,
    pub source: Provenance,
    /// The guarantee that it stands in, and whether that is in a premise.
    pub guarantee: Option<usize>,
    pub is_premise: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Provenance {
    /// A variable has one of so many values.
    Value(usize),
    /// An input keeps its value, or moves by one.
    Motion,
    /// A define, and whether anything mentions it.
    Named {
        is_used: bool,
    },
    /// It stands in the file, by itself or as a chain of `&` or `|`.
    Written,
    Chain,
    /// It is one that stands in an assumption, with other names.
    Analogue,
}

/// An assumption of the file with other names, as in `left` for `right`. Its parts are places among the phrases.
pub struct Likeness {
    pub is_justice: bool,
    pub premise: Option<usize>,
    pub conclusion: usize,
}

/// A part of a guarantee that can be given an exception.
#[derive(Clone)]
pub struct Site {
    pub clause: usize,
    /// Counted from the start of its requirement.
    pub span: Span,
    /// Its text, fit to stand beside the operator that joins the exception.
    pub operand: String,
    pub joint: Joint,
    pub needs_brackets: bool,
    /// Whether the exception waives all of the guarantee.
    pub is_whole: bool,
    /// What the guarantee says of a step at which the exception holds, if that is known.
    pub freed: Option<Formula>,
    /// Otherwise its own place among the phrases, if it is one.
    pub phrase: Option<usize>,
}

/// How an exception `e` joins a part `p`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    /// `p & !e`, in a premise.
    And,
    /// `p | e`.
    Or,
    /// `!e -> p`.
    Implies,
}

impl Site {
    /// The change that makes the exception where `all` hold. With none, the part is given up.
    pub fn excepting(&self, editable: &Editable, all: Vec<Literal>) -> Change {
        let (operand, Editable { and, or, .. }) = (&self.operand, editable);
        let others = Vec::from_iter(all.iter().map(Literal::negated));
        let bracketed = |literals: &[Literal], operator: &str| match literals.len() {
            1 => literals[0].to_string(),
            _ => format!("({})", joined(literals, operator)),
        };
        let text = match self.joint {
            _ if all.is_empty() => (self.joint != Joint::And).to_string(),
            Joint::And => format!("{operand} {and} {}", bracketed(&others, or)),
            Joint::Or => format!("{operand} {or} {}", bracketed(&all, and)),
            Joint::Implies => {
                format!("{} {} {operand}", bracketed(&others, or), editable.implies())
            }
        };
        let start = editable.nodes[editable.clauses[self.clause].node].span.start;
        Change::Weaken(Weakening {
            clause: self.clause,
            span: start + self.span.start..start + self.span.end,
            text: if self.needs_brackets { format!("({text})") } else { text },
            relief: Relief::Except { all, is_whole: self.is_whole },
        })
    }
}
