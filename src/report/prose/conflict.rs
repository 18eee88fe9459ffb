//! Why the specification is unrealizable on all inputs.

use super::phrases::{listed, on_all_inputs, on_specification, plural, within_hard};
use super::steps::{self, Column};
use super::worth::named;
use crate::diagnostic::printable;
use crate::error::shorten;
use crate::findings::explanation::{Cause, Explanation};
use crate::findings::requirement::Guarantee;
use crate::spec::signals::Variable;
use crate::spec::Spec;

const MOST_PLAYS: usize = 3;
const MOST_CONFLICTS: usize = 8;

/// The explanation of a specification that is known to be unrealizable on all inputs.
pub fn explained(explanation: &Explanation) -> String {
    let question = &explanation.outcome.question;
    let (unrealizable, hard) =
        ("The specification is unrealizable on all inputs", within_hard(question));
    if explanation.cause == Some(Cause::HardFormulas) {
        return format!("{unrealizable}: the hard formulas alone cannot be met.\n");
    }
    if explanation.conflicts.first().is_some_and(Vec::is_empty) {
        let lines = internal_variables(&question.spec);
        return format!("{unrealizable}{hard}, even without any guarantee: the environment can leave one of these without a value that fits.\n{lines}Widen a range, say what a counter does on `overflow` or `underflow`, or assume that this cannot happen.\n");
    }
    let mut text =
        match explanation.conflicts.first().map(|conflict| (conflict.len(), named(conflict))) {
            None => format!("{unrealizable}{hard}.\n"),
            Some((1, name)) => format!(
                "{unrealizable}: no {} machine can keep {name}{hard}.\n",
                question.spec.semantics
            ),
            Some((_, names)) => format!("{unrealizable}: {names} conflict{hard}.\n"),
        };
    text.extend(explanation.conflicts.iter().take(1).flatten().map(|part| format!("    {part}\n")));
    if question.spec.internals().next().is_some() {
        text += &format!(
            "The controller must also leave each of these a value that fits:\n{}",
            internal_variables(&question.spec)
        );
    }
    text.extend(story(explanation));
    text.extend(idle(explanation));
    text.extend(others(explanation));
    if !question.spec.guarantees().is_empty() {
        text += "\n";
        text += &format!(
            "For changes that make it realizable: {}\n",
            on_specification(question, "repair")
        );
        text += &format!(
            "For a machine that keeps what can be kept: {}\n",
            on_all_inputs(question, "approx")
        );
    } else if let Some(machine) = &explanation.outcome.counter_strategy {
        text += &format!(
            "The environment wins with a {}. To play against it, add --html FILE.\n",
            super::game::described(machine)
        );
    }
    text
}

/// A line for each monitor, counter and pattern whose constraints can fail.
pub fn internal_variables(spec: &Spec) -> String {
    let mut lines: Vec<String> =
        spec.internals().map(|at| format!("    {}\n", Guarantee::at(spec, at))).collect();
    lines.dedup();
    lines.concat()
}

fn story(explanation: &Explanation) -> Option<String> {
    let (spec, conflict, plays) =
        (&explanation.outcome.question.spec, explanation.conflicts.first()?, &explanation.story);
    let title = |parts: &[Guarantee]| format!("breaks {}", named(parts));
    // Files begin with initial values, and breaking one of those tells least.
    let last = &plays[plays.len().saturating_sub(MOST_PLAYS)..];
    let columns: Vec<Column<'_>> =
        last.iter().map(|play| Column::of(play, title(&play.violated))).collect();
    if columns.is_empty() {
        return None;
    }
    let idle = idle_rows(explanation);
    let mut in_play = steps::rows(spec, &spec.signals.names);
    in_play.retain(|name| !idle.contains(name));
    let mut shown = steps::signals(spec, &in_play, conflict, &columns);
    let (left_out, mut steady) = (steps::left_out(in_play.len(), shown.len()), Vec::new());
    for (row, value) in constant_rows(explanation) {
        if let Some(at) = shown.iter().position(|name| **name == row) {
            steady.push(format!(
                "{} at {}",
                printable(&shorten(shown.remove(at), 60)),
                printable(&value)
            ));
        }
    }
    let holding =
        if steady.is_empty() { String::new() } else { format!(", holding {}", listed(&steady)) };
    let hard = within_hard(&explanation.outcome.question);
    let heading = match conflict.len() {
        1 => format!("This is one way to play; every other{hard} is lost too"),
        _ => format!("Keeping all but one of them{hard}, a controller breaks that one"),
    };
    let mut text = format!(
        "\nThe environment wins like this{holding}. {heading}:\n{}{left_out}",
        steps::table(spec, &columns, &shown)
    );
    text.extend((plays.len() > MOST_PLAYS).then(|| {
        format!(
            "    and {}; --html FILE has all, and lets you play\n",
            plural(plays.len() - MOST_PLAYS, "more play")
        )
    }));
    Some(text)
}

/// The signals that play no part. A TLSF enumeration is one if none of its bits does.
fn idle_rows(explanation: &Explanation) -> Vec<String> {
    let (spec, idle) = (&explanation.outcome.question.spec, &explanation.idle_signals);
    let is_partly = |own: &Variable| {
        !own.is_valued()
            && !spec.signals.names[own.bits.clone()].iter().all(|bit| idle.contains(bit))
    };
    let mut rows = steps::rows(spec, idle);
    rows.retain(|row| !spec.signals.typed.iter().any(|own| own.name == *row && is_partly(own)));
    rows
}

/// The inputs that the environment never changes, each with its value.
fn constant_rows(explanation: &Explanation) -> Vec<(String, String)> {
    let (signals, held) =
        (&explanation.outcome.question.spec.signals, &explanation.constant_inputs);
    let value_of = |bit: usize| Some(held.iter().find(|own| own.0 == signals.names[bit])?.1);
    let row = |(name, value): &(String, bool)| match signals
        .typed
        .iter()
        .find(|own| own.name == signals.row(name) || name.starts_with(&format!("{}=", own.name)))
    {
        None => Some((name.clone(), u8::from(*value).to_string())),
        Some(own) if own.is_valued() => {
            Some((own.name.clone(), name[own.name.len() + 1..].to_string()))
        }
        Some(own) => own.bits.clone().all(|bit| value_of(bit).is_some()).then(|| {
            (
                own.name.clone(),
                own.value(&own.bits.clone().filter(|&bit| value_of(bit) == Some(true)).collect()),
            )
        }),
    };
    held.iter().filter_map(row).collect()
}

fn idle(explanation: &Explanation) -> Option<String> {
    let signals: Vec<String> =
        idle_rows(explanation).iter().map(|name| printable(&shorten(name, 60))).collect();
    let mut parts = Vec::from_iter((!signals.is_empty()).then(|| {
        format!("the signal{} {}", if signals.len() == 1 { "" } else { "s" }, listed(&signals))
    }));
    let (idle, all) =
        (&explanation.idle_assumptions, explanation.outcome.question.spec.assumptions());
    let all: Vec<_> = all.iter().filter(|own| own.citation.is_requirement()).collect();
    let fills_its_line = |part: &Guarantee| {
        let on_line =
            all.iter().filter(|other| Some(other.citation.place.line) == part.line).count();
        on_line == idle.iter().filter(|other| other.line == part.line).count()
    };
    parts.extend(match idle.len() {
        0 => None,
        some if some == all.len() => Some("the assumptions".to_string()),
        some if idle.iter().all(fills_its_line) => {
            let on = if idle.iter().all(|part| part.is_titled) { "" } else { "on " };
            Some(format!("the assumption{} {on}{}", if some == 1 { "" } else { "s" }, named(idle)))
        }
        some => Some(format!("{some} of the {} assumptions (--json lists them)", all.len())),
    });
    (!parts.is_empty()).then(|| format!("No part in this: {}.\n", parts.join("; ")))
}

fn others(explanation: &Explanation) -> Option<String> {
    let others = explanation.conflicts.get(1..)?;
    let hard = within_hard(&explanation.outcome.question);
    let common = explanation.common.as_ref().map(|common| match common.len() {
        0 => format!("No guarantee is in all conflicts, so giving up one is not enough{hard}.\n"),
        1 => format!(
            "Every conflict has {}: without it the specification is realizable.\n",
            named(common)
        ),
        _ => format!(
            "Every conflict has {}: without any one of them the specification is realizable.\n",
            named(common)
        ),
    });
    let mut text = match (others.len(), explanation.has_all_conflicts) {
        (0, true) => return Some("\nThere is no other conflict.\n".to_string()),
        (0, false) => "\nOther conflicts: not checked.\n".to_string(),
        (1, true) => "\nThere is just one other conflict:\n".to_string(),
        (some, true) => format!("\nThere are just {some} other conflicts:\n"),
        (some, false) => format!(
            "\nThere are at least {} (the search was cut short):\n",
            plural(some, "other conflict")
        ),
    };
    text.extend(
        others.iter().take(MOST_CONFLICTS).map(|conflict| format!("    {}\n", named(conflict))),
    );
    text.extend(
        (others.len() > MOST_CONFLICTS)
            .then(|| format!("    and {} more; --json lists all\n", others.len() - MOST_CONFLICTS)),
    );
    text.extend(common);
    Some(text)
}
