//! Repairs in plain words.

use super::phrases::{count, percent, plural, why_stopped, within_hard};
use super::steps::{left_out, rows, signals, table, Column};
use crate::budget::Stop;
use crate::diagnostic::printable;
use crate::error::shorten;
use crate::findings::outcome::{Lasso, Outcome, Verdict};
use crate::findings::repairs::{Caution, Obstacle, Repair, RepairPart, Repairs};
use crate::format::text::{decode, wide_encoding};
use crate::spec::change::{bare, Change, Literal, Pattern, Relief, Timing, Wording};
use crate::spec::Spec;
use std::fmt;

const LONGEST_FORMULA: usize = 600;
const LONGEST_PART: usize = 80;

/// "a is true and b is false", or "a and b are true".
fn states(literals: &[Literal], joint: &str) -> String {
    let is_like = |own: &Literal| own.value == literals[0].value && own.term.opposite.is_none();
    let is_alike = literals.len() > 1 && literals.iter().all(is_like);
    let state = |own: &Literal| if is_alike { own.term.text.clone() } else { is(own) };
    let text = Vec::from_iter(literals.iter().map(state)).join(&format!(" {joint} "));
    match (is_alike, joint) {
        (false, _) => text,
        (_, "and") => format!("{text} are {}", literals[0].value),
        _ => format!("{text} is {}", literals[0].value),
    }
}

fn is(literal: &Literal) -> String {
    match literal.to_string() {
        _ if literal.term.opposite.is_none() => {
            format!("{} is {}", literal.term.text, literal.value)
        }
        text if text.contains('(') || !text.contains(' ') => format!("`{}` holds", bare(&text)),
        comparison => comparison,
    }
}

fn assumed(pattern: &Pattern) -> String {
    let joint = if pattern.wants_all { "and" } else { "or" };
    let together = if pattern.wants_all { " together" } else { "" };
    let (when, then) = (states(&pattern.when, "and"), states(&pattern.then, joint));
    let each = if pattern.binders.is_empty() {
        String::new()
    } else {
        format!(", for all {}", pattern.binders.join(" and "))
    };
    let claim = match (pattern.timing, when.is_empty()) {
        (Timing::Now, _)
            if then.is_empty()
                && pattern.when.iter().any(|own| own.term.opposite.is_some() || !own.value) =>
        {
            return format!("Assume that there is no step in which {when}{each}.");
        }
        (Timing::Now, _) if then.is_empty() => {
            let names = Vec::from_iter(pattern.when.iter().map(|own| own.term.text.as_str()));
            let all = if names.len() == 2 { "" } else { "all " };
            format!("{} are never {all}true together", names.join(" and "))
        }
        (Timing::Start, _) => format!("{then} in the first step"),
        (Timing::Once, _) => format!("{then} at some step"),
        (Timing::Settled, _) => format!("{then} from some step on"),
        (Timing::Now, true) => format!("{then} in every step"),
        (Timing::Now, false) => format!("whenever {when}, {then}"),
        (Timing::After(1), true) => format!("{then} in every step but the first"),
        (Timing::After(1), _) => format!("whenever {when}, {then} in the next step"),
        (Timing::After(steps), _) => format!("whenever {when}, {then} {steps} steps later"),
        (Timing::Within(steps), true) => {
            format!("{then} at least once in any {} steps in a row", steps + 1)
        }
        (Timing::Within(steps), false) => {
            format!("whenever {when}, {then} at most {} later", plural(steps, "step"))
        }
        (Timing::Throughout(steps), _) => {
            format!("whenever {when}, {then} for the next {}", plural(steps, "step"))
        }
        (Timing::IfHeld, _) => format!("if {when} for long enough, then {then} at some step"),
        (Timing::Eventually, true) => format!("{then}{together} again and again"),
        (Timing::Eventually, false) => format!("whenever {when}, {then}{together} then or later"),
    };
    format!("Assume that {claim}{each}.")
}

fn weakened(relief: &Relief, wording: &Wording) -> String {
    let [old, new] = wording.part.each_ref().map(|text| shorten(text, LONGEST_PART));
    let line = wording.original.as_ref().map_or(1, |original| original.1);
    let it = wording.number.map_or(format!("the guarantee on line {line}"), |number| {
        format!("guarantee #{number} on line {line}")
    });
    let it = wording
        .name
        .as_ref()
        .map_or(it, |name| format!("{} (line {line})", shorten(name, LONGEST_PART)));
    match relief {
        Relief::Except { all, .. } if all.is_empty() => format!("In {it}, give up `{old}`."),
        Relief::Except { all, is_whole: true } => {
            format!("Waive {it} when {}.", states(all, "and"))
        }
        Relief::Except { all, .. } => {
            format!("In {it}, make an exception to `{old}` when {}.", states(all, "and"))
        }
        Relief::UnlessBefore(literal) => {
            format!("Waive {it} when {} in the step before.", is(literal))
        }
        Relief::UnlessAgain(steps) => {
            format!("Waive {it} when its premise holds again within {}.", plural(*steps, "step"))
        }
        Relief::Shorter(steps) => {
            format!("In {it}, make `{old}` {} shorter.", plural(*steps, "step"))
        }
        Relief::Constant { name: Some(name), old, new } => {
            format!("Set {name} to {new}, in place of {old}.")
        }
        Relief::Constant { old, new, .. } => format!("In {it}, write {new} for {old}."),
        Relief::Unless(literals) => format!("Waive {it} when {}.", states(literals, "or")),
        Relief::UnlessNext(literal) => format!("Waive {it} when {} in the next step.", is(literal)),
        Relief::UnlessAtStart(literal) => {
            format!("Waive {it} if {} in the first step.", is(literal))
        }
        Relief::Yields(premise) => {
            format!("Waive {it} when `{}` holds.", shorten(premise, LONGEST_PART))
        }
        Relief::IfRecurring(literal) => {
            format!("Demand {it} only if {} again and again.", is(literal))
        }
        Relief::Later(Some(steps)) => {
            format!("In {it}, give `{old}` {} more.", plural(*steps, "step"))
        }
        Relief::Later(None) => format!("In {it}, take the deadline off `{old}`."),
        Relief::OrElse(literal) => format!("In {it}, accept `{literal}` as well as `{old}`."),
        Relief::LaterOrElse(steps, literal) => {
            format!(
                "In {it}, give `{old}` {} more, and accept `{literal}` as well.",
                plural(*steps, "step")
            )
        }
        Relief::OneWay => format!("In {it}, keep only one direction of the equivalence."),
        Relief::Replaced => format!("In {it}, write `{new}` for `{old}`."),
        Relief::Dropped => format!("Drop {it}."),
    }
}

impl fmt::Display for RepairPart {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&match &self.change {
            Change::Assume(pattern) => assumed(pattern),
            Change::Weaken(own) => weakened(&own.relief, &self.wording),
        }))
    }
}

impl Repair {
    /// What has been proved of this repair that may make it a poor one, as a plain sentence.
    pub fn caution(&self) -> Option<String> {
        Some(printable(&match self.caution.as_ref()? {
            Caution::Traps(condition) => format!(
                "From a step where `{condition}` holds, a controller could escape by breaking the assumptions."
            ),
            Caution::Freezes(Literal { term, value }) => {
                format!("Under all assumptions together, {} would stay {value} from some step on.", bare(&term.text))
            }
            Caution::Fixes(name) => {
                format!("In a run that meets all requirements, {name} could no longer change after the second step.")
            }
            Caution::Voids(guarantee) => format!("It would leave {} without effect.", guarantee.label),
            Caution::Breakable => "A controller could break the assumptions, and would then owe nothing.".to_string(),
            Caution::Drops => "It gives up a guarantee altogether.".to_string(),
            Caution::Silences(guarantee) => {
                format!("The environment could no longer bring about the premise of {}.", guarantee.label)
            }
        }))
    }
}

pub fn verdict(outcome: &Outcome) -> String {
    match outcome.realizable {
        Some(true) => {
            "The specification is realizable on all inputs (proved), so nothing needs repair.\n"
                .into()
        }
        Some(false) => format!(
            "The specification is unrealizable{} (proved).\n",
            within_hard(&outcome.question)
        ),
        None => {
            format!(
                "It is not known whether the specification needs repair: {}.\n",
                why_stopped(outcome)
            )
        }
    }
}

/// How many words a repair lets through, beside the most that any could.
pub fn share(outcome: &Outcome, repair: &Repair) -> Option<String> {
    let (words, total) = (repair.words.as_ref()?, &outcome.total);
    let ceiling = match (&outcome.ceiling, &outcome.hopeful) {
        (Some(most), _) => format!("the ceiling is {}", percent(most, total)),
        (None, Some(hopeful)) => format!("the ceiling is at most {}", percent(hopeful, total)),
        _ => "the ceiling was not computed".to_string(),
    };
    let (share, bound) = (percent(words, total), outcome.bound);
    Some(format!(
        "Lets through {} of {} input words of bound {bound} ({share}); {ceiling}.",
        count(words),
        count(total)
    ))
}

/// The words that show a repair at work, each with its heading and whether it has outputs.
pub fn examples(repair: &Repair) -> impl Iterator<Item = (&'static str, &Lasso, bool)> {
    let heading = if repair.mentions_outputs {
        "A run that it rules out"
    } else {
        "An input that it rules out"
    };
    let ruled_out =
        repair.ruled_out.iter().map(move |word| (heading, word, repair.mentions_outputs));
    ruled_out.chain(repair.allowed.iter().map(|trace| ("A run that it newly allows", trace, true)))
}

fn example(
    spec: &Spec,
    repair: &Repair,
    (heading, lasso, has_outputs): (&str, &Lasso, bool),
) -> String {
    let names = rows(spec, if has_outputs { &spec.signals.names } else { spec.inputs() });
    let columns = [Column { lasso, title: String::new(), marked: None, marks_violation: false }];
    let (all, own) = (signals(spec, &names, &[], &columns), rows(spec, &repair.signals));
    let shown: Vec<&String> =
        names.iter().filter(|name| all.contains(name) || own.contains(name)).collect();
    format!(
        "   {heading}:\n{}{}",
        table(spec, &columns, &shown),
        left_out(names.len(), shown.len())
    )
}

fn entry(outcome: &Outcome, number: usize, repair: &Repair) -> String {
    let formula = |text: &str| printable(&shorten(text, LONGEST_FORMULA));
    let mut text = format!("\n{number}. ");
    if repair.parts.len() > 1 {
        text += &format!("Make these {} changes together.\n   ", repair.parts.len());
    }
    let part = |part: &RepairPart| {
        let [before, after] = &part.wording.sources;
        let old = before.as_ref().or(part.original.as_ref());
        let old = old.into_iter().map(|old| format!("    - {}\n", formula(old)));
        let section = part.wording.section.filter(|&name| name != "ASSUME");
        let section = section.map_or(String::new(), |name| format!("    (in {name})"));
        let new = (!part.change.is_drop()).then(|| {
            format!("    + {}{section}\n", formula(after.as_ref().unwrap_or(&part.formula)))
        });
        // FRET's requirements are sentences, which the formula is no part of.
        let is_apart = !part.change.is_drop()
            && after.as_ref().is_some_and(|own| !own.contains(&part.formula));
        let meaning = is_apart.then(|| format!("      as a formula: {}\n", formula(&part.formula)));
        format!("{part}\n") + &String::from_iter(old.chain(new).chain(meaning))
    };
    text += &Vec::from_iter(repair.parts.iter().map(part)).join("   ");
    text.extend(
        repair
            .caution()
            .map(|caution| format!("   Caution, this repair is degenerate: {caution}\n")),
    );
    text.extend(share(outcome, repair).map(|share| format!("   {share}\n")));
    text.extend(examples(repair).map(|own| example(&outcome.question.spec, repair, own)));
    text
}

/// All that comes before the list.
pub fn heading(found: &Repairs) -> String {
    let (outcome, mut text) = (&found.outcome, verdict(&found.outcome));
    let stop = outcome.stopped.filter(|&stop| stop != Stop::TooHard);
    if found.obstacles.contains(&Obstacle::Contradiction) {
        text += "No run meets both its assumptions and its guarantees, so no added assumption can help.\n";
    }
    if found.obstacles.contains(&Obstacle::Internal) {
        text += "Its monitors, counters and patterns cannot keep their own constraints, so no change to a guarantee can help.\n";
    }
    for obstacle in
        found.obstacles.iter().filter(|_| found.repairs.iter().all(|own| own.is_degenerate))
    {
        if let Obstacle::Conflict(guarantees) = obstacle {
            let tried = match stop {
                None => ", and no assumption or exception that Riata tried is proved to mend that without being degenerate",
                Some(_) => "",
            };
            let labels = Vec::from_iter(guarantees.iter().map(|own| own.label.as_str()));
            text += &format!(
                "No controller keeps {}{tried}.\n",
                shorten(&labels.join(" with "), LONGEST_FORMULA)
            );
        }
    }
    match outcome.verdict {
        Verdict::Realizable if outcome.assumptions_satisfiable == Some(false) => {
            // `PRESET`, a strict `ASSERT` and the hard formulas may be owed all the same.
            text +=
                "But no run meets its assumptions, so nothing that rests on them is ever owed.\n";
        }
        Verdict::Realizable if outcome.well_separated == Some(false) => {
            text += "But a controller can break its assumptions on all inputs, and then owes nothing that rests on them.\n";
        }
        Verdict::Realizable if outcome.well_separated.is_none() => {
            text += "Not checked: whether that is only because a controller can break its assumptions.\n";
        }
        Verdict::Repaired => {
            text += match found.repairs.len() {
                1 => "This repair",
                _ => "Each of these repairs, listed best first,",
            };
            text += " makes it realizable on all inputs (proved).\n";
            text.extend(stop.map(|stop| {
                format!("The search ended early, as {stop}; there may be better ones.\n")
            }));
        }
        _ if outcome.realizable != Some(false) => {}
        _ if outcome.hard_unrealizable => {
            text += "The hard formulas alone cannot be met, and no repair changes them.\n"
        }
        _ => {
            text += &stop.map_or(
                "No repair was found among the changes that Riata tried.\n".to_string(),
                |stop| format!("No repair was found before {stop}.\n"),
            );
            if found.obstacles.contains(&Obstacle::KeptConflict) {
                text += &format!(
"The guarantees that must be kept are unrealizable by themselves{}, so weakening others cannot help.\n", within_hard(&outcome.question));
            }
        }
    }
    text
}

impl Repairs {
    /// One of the repairs as a patch in the unified format. It is on the file's own bytes, or on its text if that
    /// is in UTF-16. There is none for FRET.
    pub fn diff(&self, repair: &Repair) -> Option<Vec<u8>> {
        let origin = &self.outcome.question.spec.origin;
        let [old, new] = [&origin.bytes, &repair.file].map(|bytes| match wide_encoding(bytes).0 {
            Some(_) => decode("", bytes).map_or(bytes.clone(), String::into_bytes),
            None => bytes.clone(),
        });
        let mut options = diffy::DiffOptions::new();
        options
            .set_original_filename(printable(&origin.name))
            .set_modified_filename(printable(&origin.name));
        (!new.is_empty()).then(|| options.create_patch_bytes(&old, &new).to_bytes())
    }

    /// The repairs in plain words, as the command prints them. The wording may change.
    pub fn summary(&self) -> String {
        let entries = self.repairs.iter().enumerate();
        let list = String::from_iter(entries.map(|(at, own)| entry(&self.outcome, at + 1, own)));
        let has_ceiling = self.outcome.ceiling.is_some() || self.outcome.hopeful.is_some();
        let key = format!(
            "\nThe ceiling is the share of the words that the best machine{} wins as things stand.\n\
             An assumption that lets more through cannot be a repair.\n",
            within_hard(&self.outcome.question)
        );
        heading(self)
            + &list
            + if has_ceiling && self.repairs.iter().any(|own| own.words.is_some()) {
                &key
            } else {
                ""
            }
    }
}
