//! A requirement as a result names it.

use crate::diagnostic::printable;
use crate::error::{shorten, Place};
use crate::ltl::{print, Formula};
use crate::spec::contract::Contract;
use crate::spec::requirement::{Citation, Kind};
use crate::spec::signals::true_names;
use crate::spec::variants::Part;
use crate::spec::{Body, Spec};
use std::fmt;

const LONGEST_SHOWN: usize = 400;

/// One conjunct of a specification, one of its assumptions, or one hard formula. It displays as
/// summaries name it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guarantee {
    /// The line that it comes from. A hard formula has none.
    pub line: Option<usize>,
    /// The formula without its assumptions, expanded, and cut short if it is very long.
    pub text: String,
    /// Where on the line it starts, counted from 1.
    pub column: Option<usize>,
    /// Its place among the guarantees, counted from 1. `#2` names the second.
    pub number: Option<usize>,
    /// Its name, if it has one. In TLSF that is the definition's, for an item that calls one.
    pub name: Option<String>,
    /// The text as its author wrote it, on one line.
    pub source: String,
    /// Which of the requirements with that text it is, as in `i = 0`.
    pub instance: Option<String>,
    /// For a guarantee, where it is in the specification's list.
    pub(crate) index: Option<usize>,
    /// As much of the above as it takes to find it.
    pub(crate) label: String,
    /// Whether its author knows it by its name.
    pub(crate) is_titled: bool,
    /// The signals that it mentions.
    pub(crate) signals: Vec<String>,
}

impl Guarantee {
    /// Hard formula number `at`, counted from 0.
    pub(crate) fn hard(spec: &Spec, at: usize) -> Guarantee {
        let plain = Guarantee::of_formula(spec, spec.hard[at]);
        Guarantee { source: spec.hard_sources[at].clone(), ..plain }
    }

    /// A formula that has no text of its own.
    pub(crate) fn of_formula(spec: &Spec, formula: Formula) -> Guarantee {
        const LONGEST: usize = 20_000;
        let text = print::text(&spec.ltl, formula, &spec.signals.names, LONGEST);
        let text = text.unwrap_or_else(|start| shorten(&(start + " "), LONGEST));
        Guarantee {
            line: None,
            source: text.clone(),
            text,
            name: None,
            instance: None,
            index: None,
            column: None,
            number: None,
            label: String::new(),
            is_titled: false,
            signals: true_names(&spec.signals.names, &spec.atoms().support(&spec.ltl, &[formula])),
        }
    }

    fn placed(spec: &Spec, formula: Formula, citation: &Citation) -> Guarantee {
        /// Further to the right, a line is too long to search by eye.
        const NEAR: usize = 100;
        let Place { line, column, .. } = citation.place;
        let label = if column > NEAR {
            format!("line {line}, column {column}")
        } else {
            format!("line {line}")
        };
        let title = citation.name.as_ref().filter(|_| citation.kind == Kind::Stated);
        let label = title
            .map_or(label, |title| format!("{} (line {line})", printable(&shorten(title, 60))));
        Guarantee {
            is_titled: title.is_some(),
            line: Some(line),
            column: Some(column),
            number: citation.number,
            name: citation.name.clone(),
            source: citation.source.to_string(),
            instance: citation.instance.clone(),
            label,
            ..Guarantee::of_formula(spec, formula)
        }
    }

    /// Guarantee number `at` of a specification, counted from 0.
    pub(crate) fn at(spec: &Spec, at: usize) -> Guarantee {
        let own = &spec.guarantees()[at];
        let mut guarantee = Guarantee::placed(spec, own.shown, &own.citation);
        if let (Some(number), Body::Formula(_, Contract { shares_lines: true, .. })) =
            (guarantee.number.filter(|_| !guarantee.is_titled), &spec.body)
        {
            guarantee.label += &format!(" (#{number})");
        }
        Guarantee { index: Some(at), ..guarantee }
    }

    /// The name that its author gave it, or else its place.
    pub(crate) fn title(&self) -> String {
        let name = self.name.as_ref().filter(|_| self.is_titled);
        name.map_or(self.label.clone(), |name| format!("`{}`", printable(&shorten(name, 60))))
    }

    /// With the expanded formula. Stored sweeps know a kept guarantee by this.
    pub(crate) fn expanded(&self) -> String {
        format!("{}: {}", self.label, printable(&shorten(&self.text, LONGEST_SHOWN)))
    }

    pub(crate) fn of_part(spec: &Spec, part: Part) -> Guarantee {
        match part {
            Part::Assumption(at) => Guarantee::assumption(spec, at),
            Part::Guarantee(at) => Guarantee::at(spec, at),
        }
    }

    /// Assumption number `at`, likewise.
    pub(crate) fn assumption(spec: &Spec, at: usize) -> Guarantee {
        Guarantee::placed(spec, spec.assumptions()[at].formula, &spec.assumptions()[at].citation)
    }
}

impl Spec {
    /// The guarantees, conjunct by conjunct, as results number them. An automaton has none.
    pub fn list_guarantees(&self) -> Vec<Guarantee> {
        (0..self.requirements()).map(|at| Guarantee::at(self, at)).collect()
    }

    /// The assumptions, conjunct by conjunct.
    pub fn list_assumptions(&self) -> Vec<Guarantee> {
        let written = (0..self.assumptions().len())
            .filter(|&at| self.assumptions()[at].citation.is_requirement());
        written.map(|at| Guarantee::assumption(self, at)).collect()
    }
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.label.is_empty() { "" } else { ": " };
        write!(f, "{}{colon}{}", self.label, printable(&shorten(&self.source, LONGEST_SHOWN)))?;
        self.instance
            .iter()
            .try_for_each(|own| write!(f, "  ({})", printable(&shorten(own, LONGEST_SHOWN))))
    }
}
