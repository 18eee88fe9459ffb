//! What a review has found in the requirements.

use super::outcome::{Loss, Verdict};
use super::provenance::Provenance;
use super::question::Question;
use super::requirement::Guarantee;
use crate::budget::Stop;
use crate::check::witness::Witness;
use crate::diagnostic::{Diagnostic, Excerpt, Severity};
use crate::error::{name_list, shorten, suggestion, Error, Source};
use crate::spec::signals::{Type, Variable};
use crate::spec::variants::Part;
use crate::spec::Spec;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

const LONGEST_MARK: usize = 120;

/// What is wrong. It displays and parses as its name, such as `never_needed`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// A minimal unrealizable set of guarantees.
    Conflict,
    /// A minimal set of assumptions that no run meets.
    Unsatisfiable,
    /// A minimal set of assumptions that some machine makes false on all inputs.
    Breakable,
    /// Some correct controller keeps this Boolean output false for ever.
    NeverNeeded,
    /// No run that meets all requirements gives this output these values.
    NeverPossible,
    /// In no such run does this requirement's premise hold.
    NeverTriggered,
    /// No requirement mentions this signal.
    Unused,
    /// This assumption follows from the other assumptions, or this guarantee from all other requirements.
    Implied,
    /// The specification is realizable, and stays so without this assumption.
    Needless,
}

impl FindingKind {
    /// In the order of the variants.
    pub(crate) const ALL: [(FindingKind, &str, Severity); 9] = [
        (Self::Conflict, "conflict", Severity::Error),
        (Self::Unsatisfiable, "unsatisfiable", Severity::Error),
        (Self::Breakable, "breakable", Severity::Warning),
        (Self::NeverNeeded, "never_needed", Severity::Warning),
        (Self::NeverPossible, "never_possible", Severity::Warning),
        (Self::NeverTriggered, "never_triggered", Severity::Warning),
        (Self::Unused, "unused", Severity::Warning),
        (Self::Implied, "implied", Severity::Note),
        (Self::Needless, "needless", Severity::Note),
    ];

    /// How much such a finding matters.
    pub fn severity(self) -> Severity {
        Self::ALL[self as usize].2
    }
}

impl fmt::Display for FindingKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::ALL[*self as usize].1)
    }
}

impl std::str::FromStr for FindingKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, names) = (text.trim().replace('-', "_"), Self::ALL.map(|own| own.1));
        Self::ALL.iter().find(|own| own.1 == name).map(|own| own.0).ok_or_else(|| {
            let help = suggestion(&name, names)
                .unwrap_or_else(|| format!("the kinds are {}", name_list(&names)));
            Error::input(format!("`{}` is no kind of finding", shorten(text, 40))).help(help)
        })
    }
}

/// A finding, by the places of what it is about.
#[derive(Clone)]
pub struct Flaw {
    pub kind: FindingKind,
    pub parts: Vec<Part>,
    /// Among the specification's variables.
    pub signal: Option<usize>,
    pub codes: Vec<Range<usize>>,
    pub because: Option<Vec<Part>>,
    pub trace: Option<Witness>,
}

type Key = (FindingKind, Option<usize>, Vec<Part>);

impl Flaw {
    pub fn of(kind: FindingKind, parts: impl IntoIterator<Item = Part>) -> Flaw {
        Flaw {
            kind,
            parts: Vec::from_iter(parts),
            signal: None,
            codes: Vec::new(),
            because: None,
            trace: None,
        }
    }

    pub fn on(kind: FindingKind, signal: usize) -> Flaw {
        Flaw { signal: Some(signal), ..Flaw::of(kind, []) }
    }

    /// What tells it from all others. Findings are listed in this order.
    pub fn key(&self) -> Key {
        (self.kind, self.signal, self.parts.clone())
    }

    /// The places of its parts in their list.
    pub fn places(&self) -> Vec<usize> {
        self.parts.iter().map(|&(Part::Assumption(at) | Part::Guarantee(at))| at).collect()
    }
}

impl fmt::Debug for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.key().fmt(f)
    }
}

/// A claim of a review.
pub enum Reviewed {
    /// It takes the place of an earlier one with the same key.
    Found(Box<Flaw>),
    /// There are no further findings of this kind.
    Checked(FindingKind),
    Realizable(bool),
    /// Whether some run meets all requirements.
    HasRuns(bool),
}

#[derive(Clone, Default)]
pub struct Flaws {
    pub found: BTreeMap<Key, Flaw>,
    /// The same in the order in which they were found.
    pub order: Vec<Key>,
    pub checked: BTreeSet<FindingKind>,
    pub is_realizable: Option<bool>,
    pub has_runs: Option<bool>,
}

impl Flaws {
    pub(super) fn add(&mut self, claim: Reviewed) {
        match claim {
            Reviewed::Found(flaw) => {
                let key = flaw.key();
                self.order.extend(self.found.insert(key.clone(), *flaw).is_none().then_some(key));
            }
            Reviewed::Checked(kind) => _ = self.checked.insert(kind),
            Reviewed::Realizable(answer) => self.is_realizable = Some(answer),
            Reviewed::HasRuns(answer) => self.has_runs = Some(answer),
        }
    }
}

/// One thing that an author should look at. It is proved, and displays as a compiler's message does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub kind: FindingKind,
    /// The requirements that it is about. None of them can be left out.
    pub requirements: Vec<Guarantee>,
    /// The signal that it is about.
    pub signal: Option<String>,
    /// For [`FindingKind::NeverPossible`]: the values, with a stretch of numbers as in `3..7`, both ends included.
    pub values: Vec<String>,
    /// The text of each requirement, or the declaration of the signal.
    pub places: Vec<Excerpt>,
    /// Requirements that it follows from, and of which none can be left out, if those were found.
    pub because: Option<Vec<Guarantee>>,
    /// A run that shows it, if one was found.
    pub trace: Option<Loss>,
    pub(crate) flaw: Flaw,
    pub(crate) question: Arc<Question>,
}

impl Finding {
    pub(crate) fn new(question: &Arc<Question>, variables: &[Variable], flaw: &Flaw) -> Finding {
        let (spec, signal) = (&*question.spec, flaw.signal.map(|at| &variables[at]));
        let named = |parts: &Vec<Part>| {
            Vec::from_iter(parts.iter().map(|&part| Guarantee::of_part(spec, part)))
        };
        let source = Source { name: &spec.origin.name, text: &spec.tree.text };
        let spans = flaw.parts.iter().map(|&part| spec.citation(part).span.clone());
        let spans = spans.chain(signal.and_then(|own| spec.declaration(&own.name)));
        Finding {
            kind: flaw.kind,
            requirements: named(&flaw.parts),
            signal: signal.map(|own| own.name.clone()),
            values: signal
                .iter()
                .flat_map(|own| flaw.codes.iter().flat_map(|codes| values(&own.kind, codes)))
                .collect(),
            places: spans
                .filter(|span| !span.is_empty())
                .map(|span| source.excerpt_up_to(span, LONGEST_MARK))
                .collect(),
            because: flaw.because.as_ref().map(named),
            trace: flaw.trace.as_ref().map(|witness| Loss::new(spec, witness)),
            flaw: flaw.clone(),
            question: question.clone(),
        }
    }

    pub(crate) fn spec(&self) -> &Spec {
        &self.question.spec
    }
}

fn values(kind: &Type, codes: &Range<usize>) -> Vec<String> {
    match kind {
        Type::Boolean => vec![(codes.start == 1).to_string()],
        Type::Range(..) if codes.len() > 2 => {
            vec![format!("{}..{}", kind.text(codes.start), kind.text(codes.end - 1))]
        }
        _ => codes.clone().map(|code| kind.text(code)).collect(),
    }
}

/// The result of [`review`](crate::review).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// [`Verdict::Fail`] if there is an error, or if warnings count and there is one. Otherwise
    /// [`Verdict::Pass`], or [`Verdict::Unknown`] if a check for those did not finish.
    pub verdict: Verdict,
    /// Errors first.
    pub findings: Vec<Finding>,
    /// Those that the author has accepted. They do not bear on the verdict.
    pub accepted: Vec<Finding>,
    /// The kinds of which there may be further findings.
    pub not_checked: Vec<FindingKind>,
    /// Why those were not checked.
    pub stopped: Option<Stop>,
    /// Whether the specification is realizable on all inputs.
    pub realizable: Option<bool>,
    /// Whether some run meets all requirements. If none does, the kinds that speak of such runs are left out, and
    /// so are `never_needed` and `needless`.
    pub satisfiable: Option<bool>,
    /// The time and the settings.
    pub provenance: Provenance,
    /// What reading the specification and its comments found suspect.
    pub(crate) notes: Vec<Diagnostic>,
    pub(crate) question: Arc<Question>,
}
