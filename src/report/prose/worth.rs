//! What a result is worth, in words: the warnings, the vacuous wins, and the guarantees that are kept.

use super::phrases::{
    count, listed, on_all_inputs, on_specification, percent, plural, within_hard,
};
use crate::findings::numbers::Count;
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::question::Command;
use crate::findings::requirement::Guarantee;

/// What makes the result meaningless, ahead of all else.
pub fn warning(outcome: &Outcome) -> Option<String> {
    let what = match (outcome.assumptions_satisfiable, outcome.well_separated) {
        (Some(false), _) => "the assumptions cannot be met: every trace breaks them, so no guarantee under them is ever owed.",
        (_, Some(false)) => "the specification is not well separated: a machine can break the assumptions on all inputs,\n  and then owes no guarantee that rests on them.\n  Assume only what the environment can keep whatever the outputs are.",
        _ => return None,
    };
    Some(format!("warning: {what}\n"))
}

/// The warning, and then that the bound hides the true verdict.
pub fn lead(outcome: &Outcome) -> String {
    let (question, mut text) = (&outcome.question, warning(outcome).unwrap_or_default());
    if outcome.realizable == Some(false)
        && !question.scope_is_all_inputs()
        && outcome.machine.is_some()
    {
        let (hard, advice) = (within_hard(question), on_all_inputs(question, "explain"));
        text += &format!(
            "The specification is unrealizable on all inputs{hard}; to see why: {advice}\n"
        );
    }
    text
}

pub fn vacuous(outcome: &Outcome) -> Option<String> {
    let vacuous = outcome.vacuous.as_ref()?;
    if *vacuous == Count::default()
        || outcome.question.non_vacuous
        || outcome.question.scope_is_all_inputs()
    {
        return None;
    }
    let Some(satisfied) = &outcome.satisfied else {
        return Some(format!(
            "its wins on {} words are vacuous: the trace breaks the assumptions",
            count(vacuous)
        ));
    };
    let (earned, vacuous) = (Count(&satisfied.0 - &vacuous.0), count(vacuous));
    let broken =
        format!("but {vacuous} of these wins are vacuous: the trace breaks the assumptions");
    Some(match outcome.plausible.as_ref() {
        Some(plausible) if *plausible == Count::default() => format!("{broken}, as it must on every word of this bound"),
        Some(plausible) => format!(
            "{broken}.\n  Without those it wins {} of the {} plausible words ({}); --non-vacuous counts that way",
            count(&earned),
            count(plausible),
            percent(&earned, plausible)
        ),
        None => broken,
    })
}

/// "lines 22, 23 and 27", or their numbers where lines do not tell them apart.
pub fn named(parts: &[Guarantee]) -> String {
    if parts.iter().any(|part| part.is_titled) {
        return listed(&Vec::from_iter(parts.iter().map(Guarantee::title)));
    }
    let has_lines =
        parts.iter().all(|part| part.label.starts_with("line") && !part.label.contains('#'));
    let name = |part: &Guarantee| match (has_lines, part.number) {
        (false, Some(number)) => format!("#{number}"),
        _ => part.line.unwrap_or(0).to_string(),
    };
    let mut names: Vec<String> = parts.iter().map(name).collect();
    names.dedup();
    let noun = if names.iter().any(|name| name.starts_with('#')) {
        ""
    } else if names.len() == 1 {
        "line "
    } else {
        "lines "
    };
    format!("{noun}{}", listed(&names))
}

pub fn kept(outcome: &Outcome) -> Option<String> {
    let (kept, not_kept) = (outcome.kept.as_ref()?, outcome.not_kept.as_ref()?);
    let all = outcome.question.spec.requirements();
    if not_kept.is_empty()
        || all == 1 && outcome.question.command == Command::Check && outcome.question.unbounded
    {
        return None;
    }
    let at_least = if kept.len() + not_kept.len() < all { "at least " } else { "" };
    Some(match (kept.len(), all) {
        (_, 1) => "on all inputs it does not keep the guarantee".to_string(),
        (0, _) if at_least.is_empty() => {
            format!("on all inputs it keeps none of the {all} guarantees")
        }
        (0, _) => format!("on all inputs it does not keep {}", named(not_kept)),
        (some, _) => format!(
            "on all inputs it keeps {at_least}{some} of the {all} guarantees, and not {}",
            named(not_kept)
        ),
    })
}

pub fn blocks(outcome: &Outcome) -> Option<String> {
    outcome.blocks_assumptions?.then(|| {
        let review = on_specification(&outcome.question, "review");
        format!("warning: it blocks the assumptions: after some inputs its outputs leave no way to meet them; see: {review}")
    })
}

/// The command that gives a machine with a contract on all inputs, where this one is without.
pub fn better(outcome: &Outcome) -> Option<String> {
    let question = &outcome.question;
    if outcome.unbounded == Some(true) || question.command == Command::Check {
        return None;
    }
    Some(match outcome.realizable? {
        true => format!(
            "the specification is realizable; for a machine that needs no bound: {}",
            on_all_inputs(question, "synth")
        ),
        false if question.spec.requirements() < 2 => return None,
        false => format!(
            "for a machine that keeps what can be kept: {}",
            on_all_inputs(question, "approx")
        ),
    })
}

pub fn realizable(outcome: &Outcome) -> Option<String> {
    let is_news =
        outcome.kept.as_ref().is_none_or(|kept| kept.len() < outcome.question.spec.requirements());
    (outcome.realizable? && is_news && outcome.unbounded != Some(true)).then(|| {
        format!(
            "the specification is realizable on all inputs; try: {}",
            on_all_inputs(&outcome.question, "synth")
        )
    })
}

/// The facts that ran out of effort.
pub fn unchecked(outcome: &Outcome) -> Option<String> {
    const BREAKABLE: &str = "whether a machine can break the assumptions";
    // Where the verdict alone was asked for, the one fact is named that could make a yes worthless.
    if !outcome.question.appraises {
        let is_yes = matches!(outcome.verdict, Verdict::Realizable | Verdict::Approximate);
        return (is_yes && outcome.well_separated.is_none())
            .then(|| format!("not checked: {BREAKABLE}"));
    }
    let (spec, mut open) = (&outcome.question.spec, Vec::new());
    let mut add = |is_open: bool, what: &str| open.extend(is_open.then(|| what.to_string()));
    let has_machine = outcome.machine.is_some();
    add(
        outcome.realizable.is_none() && outcome.verdict != Verdict::Unknown,
        "realizability on all inputs",
    );
    add(outcome.well_separated.is_none(), BREAKABLE);
    if !outcome.question.scope_is_all_inputs() {
        add(outcome.plausible.is_none(), "the plausible words");
        add(has_machine && outcome.vacuous.is_none(), "vacuous wins");
    }
    add(has_machine && outcome.blocks_assumptions.is_none(), "whether it blocks the assumptions");
    let known =
        [&outcome.kept, &outcome.not_kept].into_iter().flatten().map(Vec::len).sum::<usize>();
    let unknown = spec.requirements().saturating_sub(known);
    add(has_machine && unknown > 0, &format!("{} on all inputs", plural(unknown, "guarantee")));
    (!open.is_empty()).then(|| format!("not checked: {}", open.join("; ")))
}
