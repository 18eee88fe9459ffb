//! The findings of a review, as a compiler would put them.

use super::conflict::internal_variables;
use super::phrases::{joined, listed, on_all_inputs, on_specification, plural, within_hard};
use super::steps::{self, Column};
use super::worth::named;
use crate::budget::Stop;
use crate::diagnostic::{printable, Excerpt, Severity};
use crate::error::shorten;
use crate::findings::requirement::Guarantee;
use crate::findings::review::{Finding, FindingKind, Review};
use crate::spec::variants::Part;
use crate::spec::Body;
use std::fmt;
use FindingKind::*;

/// Of more findings of one kind than the first, only as many as the second are shown whole.
const MOST_UNFOLDED: usize = 5;
const SHOWN_IF_FOLDED: usize = 3;
const MOST_PLACES: usize = 6;

/// "`drain`" or "the guarantee on line 7".
fn titled(noun: &str, parts: &[Guarantee]) -> String {
    match (parts.iter().any(|part| part.is_titled), named(parts)) {
        (true, names) => names,
        (_, names) => {
            let on = if names.starts_with('#') { "" } else { "on " };
            format!("the {noun}{} {on}{names}", if parts.len() == 1 { "" } else { "s" })
        }
    }
}

impl Finding {
    fn noun(&self) -> &'static str {
        match self.flaw.parts.first() {
            Some(Part::Assumption(_)) => "assumption",
            _ => "guarantee",
        }
    }

    /// Its signal as its author writes it.
    fn written_signal(&self) -> String {
        printable(&shorten(
            &self.spec().written_name(self.signal.as_deref().unwrap_or_default()),
            60,
        ))
    }

    /// What it is about, in a few words.
    fn subject(&self) -> String {
        match &self.signal {
            Some(_) => format!("`{}`", self.written_signal()),
            None => named(&self.requirements),
        }
    }

    /// What is wrong, in one line. The wording is for people and may change.
    pub fn message(&self) -> String {
        let (signal, parts) = (self.written_signal(), titled(self.noun(), &self.requirements));
        let hard = within_hard(&self.question);
        match (self.kind, self.requirements.len()) {
            (Conflict, 0) if matches!(self.spec().body, Body::Automaton(_)) => {
                format!("no controller satisfies the automaton{hard}")
            }
            (Conflict, 0) => format!("no controller exists{hard}, even without any guarantee"),
            (Conflict, 1) => format!("no controller can keep {parts}{hard}"),
            (Conflict, _) => format!("{parts} conflict{hard}"),
            (Unsatisfiable, 1) => format!("no run meets {parts}"),
            (Unsatisfiable, _) => format!("{parts} contradict each other"),
            (Breakable, 1) => format!("the controller can break {parts}"),
            (Breakable, _) => {
                format!("the controller can force the environment to break one of {parts}")
            }
            (NeverNeeded, _) => format!("nothing makes `{signal}` true"),
            (NeverPossible, _) => {
                let values =
                    Vec::from_iter(self.values.iter().map(|value| printable(&shorten(value, 60))));
                format!("`{signal}` can never be {}", listed(&values).replace(" and ", " or "))
            }
            (NeverTriggered, _) => format!("the premise of {parts} never holds"),
            (Unused, _) => format!("no requirement depends on `{signal}`"),
            (Implied, _) if self.because.as_ref().is_some_and(Vec::is_empty) => {
                format!("{parts} holds by itself")
            }
            (Implied, _) if self.noun() == "assumption" => {
                format!("{parts} follows from the other assumptions")
            }
            (Implied, _) => format!("{parts} follows from the other requirements"),
            (Needless, _) => format!("the controller can do without {parts}"),
        }
    }

    /// Why it is so and why it matters, with any trace as a table.
    pub fn reason(&self) -> String {
        let mut text = match self.kind {
            Conflict
                if self.requirements.is_empty() && self.spec().internals().next().is_some() =>
            {
                format!(
                    "The environment can leave one of these without a value that fits:\n{}",
                    internal_variables(self.spec())
                )
            }
            Conflict if self.requirements.len() <= 1 => {
                "The environment can meet the assumptions and still win.\n".to_string()
            }
            Conflict => "A controller can keep all but any one of them.\n".to_string(),
            Unsatisfiable => {
                "The assumptions are false on every run, so any controller counts as correct.\n"
                    .to_string()
            }
            Breakable => {
                "A controller that does so owes nothing from then on, and counts as correct.\n"
                    .to_string()
            }
            NeverNeeded => "A controller that never sets it meets every guarantee.\n".to_string(),
            NeverPossible => {
                "Every run that gives it such a value breaks a requirement.\n".to_string()
            }
            NeverTriggered => {
                "So it demands nothing of any run that meets all requirements.\n".to_string()
            }
            Unused => "Any value that it has is as good as any other.\n".to_string(),
            Implied if self.because.as_ref().is_some_and(Vec::is_empty) => {
                "It rules out no run that the types and the definitions allow.\n".to_string()
            }
            Implied => "It rules out no run that they allow.\n".to_string(),
            Needless => {
                "The specification is realizable if this one is left out and the others stay.\n"
                    .to_string()
            }
        };
        if let Some(because) = self.because.as_ref().filter(|own| !own.is_empty()) {
            text += "That follows from:\n";
            text.extend(because.iter().take(MOST_PLACES).map(|part| format!("    {part}\n")));
            text.extend(
                because
                    .get(MOST_PLACES..)
                    .filter(|rest| !rest.is_empty())
                    .map(|rest| format!("    and {}\n", named(rest))),
            );
        }
        text + &self.table().unwrap_or_default()
    }

    fn table(&self) -> Option<String> {
        let (trace, spec, last) = (
            self.trace.as_ref()?,
            self.spec(),
            named(&self.requirements[self.requirements.len() - 1..]),
        );
        let heading = match (self.kind, self.requirements.len()) {
            (Conflict, 1) => "It wins like this, and against any other outputs too".to_string(),
            (Conflict, _) => format!(
                "The environment wins like this. Keeping the others, the controller breaks {last}"
            ),
            (_, 1) => "It does so like this, and on any other inputs too".to_string(),
            _ => format!("It does so like this. Keeping the others, the environment breaks {last}"),
        };
        let (all, columns) =
            (steps::rows(spec, &spec.signals.names), [Column::of(trace, String::new())]);
        let shown = steps::signals(spec, &all, &self.requirements, &columns);
        Some(format!("{heading}:\n{}", steps::table(spec, &columns, &shown)))
    }

    /// What to do about it.
    pub fn help(&self) -> String {
        let (signal, spec) = (self.written_signal(), self.spec());
        match self.kind {
            Conflict if self.requirements.is_empty() => format!("to see more, run `{}`", on_all_inputs(&self.question, "explain")),
            Conflict => format!("add an assumption or an exception; `{}` lists some that work", on_specification(&self.question, "repair")),
            Unsatisfiable => "correct one of them, or leave it out".to_string(),
            Breakable => "give the assumption an exception for these outputs, so that the environment can always keep it".to_string(),
            NeverNeeded if spec.is_stated() => format!("if it should be set, say when: a guarantee such as `cause -> {signal}`, now or eventually"),
            NeverNeeded => format!("if it should be set, say when, as in `G (cause -> F {signal})`"),
            NeverPossible => "if that value is wanted, weaken what rules it out; if not, narrow the type or drop the signal".to_string(),
            NeverTriggered => "look for a mistake in the premise, or in what rules it out".to_string(),
            Unused => "say what it is for, or remove it".to_string(),
            Implied => "if it is meant to say more, correct it; if not, it can go".to_string(),
            Needless => "leave it out, and the controller works in more environments".to_string(),
        }
    }

    /// Its place, its severity and its message on one line.
    pub fn headline(&self) -> String {
        let place = self
            .places
            .first()
            .map(|own| format!("{}:{}:{}: ", printable(&own.file), own.line, own.column));
        format!(
            "{}{}[{}]: {}",
            place.unwrap_or_default(),
            self.kind.severity(),
            self.kind,
            self.message()
        )
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}[{}]: {}", self.kind.severity(), self.kind, self.message())?;
        let mut places = self.places.clone();
        places.dedup();
        for Excerpt { file, line, column, shown: [before, marked, after], .. } in
            places.iter().take(MOST_PLACES)
        {
            writeln!(f, "  --> {}:{line}:{column}", printable(file))?;
            // The mark may end before the text does, and FRET's text is not where its requirement starts.
            let here = self
                .requirements
                .iter()
                .filter(|part| part.line == Some(*line) && part.column == Some(*column));
            let is_plain = |part: &Guarantee| {
                part.instance.is_none()
                    && marked.replace(' ', "").contains(&part.source.replace(' ', ""))
            };
            if here.clone().all(is_plain) {
                let (indent, mark) =
                    (" ".repeat(before.chars().count()), "^".repeat(marked.chars().count().max(1)));
                writeln!(f, "   | {before}{marked}{after}\n   | {indent}{mark}")?;
            } else {
                here.take(MOST_PLACES).try_for_each(|part| writeln!(f, "   | {part}"))?;
            }
        }
        if places.len() > MOST_PLACES {
            writeln!(f, "  --> and {} more", places.len() - MOST_PLACES)?;
        }
        self.reason().lines().try_for_each(|line| writeln!(f, "  {line}"))?;
        write!(f, "help: {}", self.help())
    }
}

impl Review {
    /// Whether another finding already says all that this one would.
    fn repeats(&self, finding: &Finding) -> bool {
        let has = |kind: FindingKind| {
            let is_same = |own: &Finding| {
                (own.flaw.signal, &own.flaw.parts) == (finding.flaw.signal, &finding.flaw.parts)
            };
            self.findings.iter().chain(&self.accepted).find(|own| own.kind == kind && is_same(own))
        };
        match finding.kind {
            NeverNeeded => {
                has(Unused).is_some()
                    || has(NeverPossible).is_some_and(|own| own.values == ["true"])
            }
            Implied => has(NeverTriggered).is_some(),
            Needless => has(Implied).is_some(),
            _ => false,
        }
    }

    /// The findings and their count, as the command prints them. Many of one kind are folded. The wording may change.
    pub fn summary(&self) -> String {
        let shown = Vec::from_iter(self.findings.iter().filter(|own| !self.repeats(own)));
        let mut text = String::from_iter(self.notes.iter().map(|note| format!("{note}\n\n")));
        for kind in shown.chunk_by(|a, b| a.kind == b.kind) {
            let (whole, rest) = kind.split_at(if kind.len() > MOST_UNFOLDED {
                SHOWN_IF_FOLDED
            } else {
                kind.len()
            });
            text.extend(whole.iter().map(|finding| format!("{finding}\n\n")));
            if let Some(first) = rest.first() {
                let subjects = Vec::from_iter(rest.iter().map(|own| own.subject()));
                let list = match rest.iter().all(|own| own.requirements.len() <= 1) {
                    true => format!("  {}\n", listed(&subjects)),
                    false => {
                        subjects.iter().take(MOST_PLACES).map(|own| format!("  {own}\n")).collect()
                    }
                };
                text += &format!(
                    "{}[{}]: {} more of this kind; --json has them whole\n{list}\n",
                    first.kind.severity(),
                    first.kind,
                    rest.len()
                );
            }
        }
        let counts = [Severity::Error, Severity::Warning, Severity::Note].into_iter().filter_map(
            |severity| {
                let count = shown.iter().filter(|own| own.kind.severity() == severity).count();
                (count > 0).then(|| plural(count, &severity.to_string()))
            },
        );
        text += &match Vec::from_iter(counts) {
            none if none.is_empty() && self.not_checked.is_empty() => "No findings".to_string(),
            none if none.is_empty() => "No findings so far".to_string(),
            counts => joined(&counts),
        };
        text.extend(
            (shown.len() < self.findings.len()).then(|| {
                format!("; {} more would repeat those", self.findings.len() - shown.len())
            }),
        );
        text.extend(
            (!self.accepted.is_empty()).then(|| format!("; {} accepted", self.accepted.len())),
        );
        text += match self.realizable {
            Some(true) => ". The specification is realizable.\n",
            Some(false) => ". The specification is unrealizable.\n",
            None => ".\n",
        };
        if self.satisfiable == Some(false) {
            text += "No run meets all requirements, so the kinds that speak of such runs are left out.\n";
        }
        if !self.not_checked.is_empty() {
            let kinds = Vec::from_iter(self.not_checked.iter().map(|kind| format!("`{kind}`")));
            let why = match self.stopped {
                Some(Stop::TooHard) | None => {
                    "there are too many to list, or the question is too large".to_string()
                }
                Some(stop) => stop.to_string(),
            };
            text += &format!("Not checked to the end: {}; {why}.\n", joined(&kinds));
        }
        super::narrowed(text, &self.question.spec)
    }
}
