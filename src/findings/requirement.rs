//! A requirement as a result names it.

use crate::error::{printable, shorten, Place};
use crate::ltl::{print, Formula};
use crate::spec::{true_names, Spec};
use std::fmt;

/// One conjunct of a specification, one of its assumptions, or one hard formula. It displays as
/// summaries name it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The line that it comes from. A hard formula has none.
    pub line: Option<usize>,
    /// The formula without its assumptions, cut short if it is very long.
    pub text: String,
    /// Where on the line it starts, counted from 1.
    pub column: Option<usize>,
    /// Its place among the guarantees, counted from 1. `#2` names the second.
    pub number: Option<usize>,
    /// As much of the above as it takes to find it.
    pub(crate) label: String,
    /// The signals that it mentions.
    pub(crate) signals: Vec<String>,
}

impl Guarantee {
    pub(crate) fn hard(spec: &Spec, formula: Formula) -> Guarantee {
        const LONGEST: usize = 20_000;
        let text = print::text(&spec.ltl, formula, &spec.signals.names, LONGEST);
        let text = text.unwrap_or_else(|start| shorten(&(start + " "), LONGEST));
        Guarantee {
            line: None,
            text,
            column: None,
            number: None,
            label: String::new(),
            signals: true_names(&spec.signals.names, &spec.ltl.signals(&[formula])),
        }
    }

    fn placed(spec: &Spec, formula: Formula, place: Place) -> Guarantee {
        /// Further to the right, a line is too long to search by eye.
        const NEAR: usize = 100;
        let Place { line, column, .. } = place;
        let label = if column > NEAR {
            format!("line {line}, column {column}")
        } else {
            format!("line {line}")
        };
        Guarantee {
            line: Some(line),
            column: Some(column),
            label,
            ..Guarantee::hard(spec, formula)
        }
    }

    /// Guarantee number `at` of a specification, counted from 0.
    pub(crate) fn at(spec: &Spec, at: usize) -> Guarantee {
        let (all, number) = (spec.guarantees(), at + 1);
        let mut guarantee = Guarantee::placed(spec, all[at].shown, all[at].place);
        if spec.shares_lines {
            guarantee.label += &format!(" (#{number})");
        }
        Guarantee { number: Some(number), ..guarantee }
    }

    /// Assumption number `at`, likewise.
    pub(crate) fn assumption(spec: &Spec, at: usize) -> Guarantee {
        Guarantee::placed(spec, spec.assumptions()[at].formula, spec.assumptions()[at].place)
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 400;
        let colon = if self.label.is_empty() { "" } else { ": " };
        write!(f, "{}{colon}{}", self.label, printable(&shorten(&self.text, LONGEST)))
    }
}
