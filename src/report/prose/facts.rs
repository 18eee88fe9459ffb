//! The lines under a summary's heading: one function for each fact, silent where it is not known.

use super::phrases::{command, confidence, count, counting, percent, plural, rivals, within_hard};
use super::phrases::{share, words};
use super::{environments, worth};
use crate::effort;
use crate::findings::numbers::Count;
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::question::Command;
use crate::lasso::count::ratio;

pub type Line = fn(&Outcome) -> Option<String>;

/// What is said of a machine that was built, in this order.
pub const BUILT: &[Line] = &[
    rate,
    worth::vacuous,
    worth::kept,
    size,
    perhaps_smaller,
    upper_bound,
    gap,
    hard_formulas,
    needs_no_bound,
    worth::blocks,
    ceiling,
    hopeful,
    worth::unchecked,
    worth::better,
];

/// What is said of a machine for all inputs.
pub const DECIDED: &[Line] = &[perhaps_smaller, worth::blocks, worth::unchecked];

/// What is said of a machine that was checked.
pub const CHECKED: &[Line] = &[
    environments::fared,
    rate,
    loses_none,
    worth::vacuous,
    all_inputs,
    worth::kept,
    keeps_all,
    hard_formulas,
    worth::blocks,
    worth::realizable,
    incomplete,
    worth::unchecked,
];

fn rate(outcome: &Outcome) -> Option<String> {
    let mut total = format!("{} {}", count(&outcome.total), words(&outcome.question));
    if outcome.question.environment_states.is_some() {
        total += &format!(" of bound {}", outcome.bound);
    }
    match &outcome.satisfied {
        Some(all) if *all == outcome.total => Some(format!("satisfies all {total}")),
        Some(some) => {
            let share = percent(some, &outcome.total);
            Some(format!("satisfies {} of {total} ({share})", count(some)))
        }
        None => outcome.estimate.map(|estimate| {
            format!(
                "satisfies an estimated {:.3}% of {total} \
                 ({:.3}% to {:.3}% at {}% confidence, from {} samples)",
                100.0 * estimate.rate,
                (1e5 * estimate.low).floor() / 1e3,
                (1e5 * estimate.high).ceil() / 1e3,
                confidence(estimate),
                estimate.samples
            )
        }),
    }
}

/// Only the heading of a best machine names the size asked for in place of the machine's own.
fn size(outcome: &Outcome) -> Option<String> {
    let (question, states) = (&outcome.question, outcome.machine.as_ref()?.states()?);
    let is_best = outcome.verdict == Verdict::Approximate && question.epsilon.is_none();
    (is_best && Some(states) != question.states)
        .then(|| format!("has {}{}", plural(states, "state"), fewest(outcome)))
}

pub fn fewest(outcome: &Outcome) -> String {
    if outcome.smallest {
        format!(" (proved smallest{})", within_hard(&outcome.question))
    } else {
        String::new()
    }
}

fn perhaps_smaller(outcome: &Outcome) -> Option<String> {
    (outcome.question.smallest && !outcome.smallest && outcome.machine.is_some())
        .then(|| "it is not proved that no smaller machine does as well".to_string())
}

fn upper_bound(outcome: &Outcome) -> Option<String> {
    let upper = count(outcome.upper_bound.as_ref().filter(|_| !outcome.optimal)?);
    let rivals = rivals(&outcome.question, outcome.question.states);
    Some(format!("upper bound: no {rivals} satisfies more than {upper}"))
}

/// How far from the best a machine may be that is not proved best.
fn gap(outcome: &Outcome) -> Option<String> {
    let upper =
        outcome.upper_bound.as_ref().filter(|_| !outcome.optimal && leaves_room(outcome))?;
    let total = &outcome.total.0;
    let least = Count(total - &upper.0);
    let others = match *upper == outcome.total {
        true => "no loss is proved unavoidable".to_string(),
        false => format!("every such machine loses at least {}", count(&least)),
    };
    Some(match &outcome.satisfied {
        Some(won) => {
            let (lost, gap) = (Count(total - &won.0), Count(&upper.0 - &won.0));
            format!(
                "it loses {} and {others}, so the best wins at most {} more ({} of all words)",
                count(&lost),
                count(&gap),
                percent(&gap, &outcome.total)
            )
        }
        None => format!(
            "{others}, so the best wins at most an estimated {} more of all words",
            share((ratio(&upper.0, total) - outcome.estimate?.rate).max(0.0))
        ),
    })
}

fn hard_formulas(outcome: &Outcome) -> Option<String> {
    let line = match outcome.meets_hard {
        Some(true) => "meets the hard formulas on all inputs",
        Some(false) => "violates a hard formula",
        None => "the hard formulas are not checked to the end",
    };
    let applies = outcome.meets_hard.is_some() || outcome.question.command == Command::Check;
    (applies && !outcome.question.spec.hard.is_empty()).then(|| line.to_string())
}

fn needs_no_bound(outcome: &Outcome) -> Option<String> {
    let meaning = match outcome.well_separated {
        Some(false) => "but that may owe everything to broken assumptions",
        _ => "so the specification is realizable as it stands",
    };
    outcome.unbounded?.then(|| format!("needs no bound: it is correct on all inputs, {meaning}"))
}

fn keeps_all(outcome: &Outcome) -> Option<String> {
    let all = outcome.kept.as_ref()?.len() == outcome.question.spec.requirements();
    let assumes = !outcome.question.spec.assumptions().is_empty();
    let given = if assumes { ", under the assumptions" } else { "" };
    (all && outcome.unbounded.is_none())
        .then(|| format!("keeps every guarantee on all inputs{given}"))
}

/// Whether the best machine was asked for, and is not known to win every word.
fn leaves_room(outcome: &Outcome) -> bool {
    outcome.question.command == Command::Approx
        && outcome.satisfied.as_ref() != Some(&outcome.total)
}

fn ceiling(outcome: &Outcome) -> Option<String> {
    let ceiling = outcome.ceiling.as_ref().filter(|_| leaves_room(outcome))?;
    let (question, words) = (&outcome.question, count(ceiling));
    let is_all = *ceiling == outcome.total;
    if Some(ceiling) == outcome.satisfied.as_ref() {
        return Some(format!("no {} satisfies more", rivals(question, None)));
    }
    let needs_states = outcome.upper_bound.as_ref().is_some_and(|upper| upper < ceiling);
    let fact = match is_all {
        true if needs_states => format!("a larger machine can satisfy all {words}"),
        true => format!("another machine can satisfy all {words}"),
        false => format!("the ceiling for any size{} is {words}", within_hard(question)),
    };
    // A machine that reaches the ceiling may need a state for each word.
    let stays_small = outcome.total <= Count::from(effort::MOST_WORDS_HINTED.get())
        || is_all
            && outcome
                .enough_states
                .is_some_and(|states| states as u64 <= effort::MOST_WORDS_HINTED.get());
    Some(match question.states.filter(|_| !stays_small) {
        Some(states) => format!(
            "{fact}, perhaps only with very many states; for a step up: {}",
            command(question, "approx", Some(2 * states))
        ),
        None => format!(
            "{fact}; try: {}",
            command(question, if is_all { "synth" } else { "approx" }, None)
        ),
    })
}

fn hopeful(outcome: &Outcome) -> Option<String> {
    let hopeful = outcome.hopeful.as_ref().filter(|_| leaves_room(outcome))?;
    let is_out_of_reach = outcome.ceiling.as_ref().is_some_and(|ceiling| ceiling < hopeful);
    (*hopeful != outcome.total || is_out_of_reach).then(|| {
        format!(
            "{} words are hopeful: some output satisfies the specification on them{}{}",
            count(hopeful),
            counting(&outcome.question),
            within_hard(&outcome.question)
        )
    })
}

fn loses_none(outcome: &Outcome) -> Option<String> {
    (outcome.verdict == Verdict::Pass && outcome.question.sampled)
        .then(|| "and a search of all words proves that it loses none".to_string())
}

fn all_inputs(outcome: &Outcome) -> Option<String> {
    let wrong = "is not correct on all inputs";
    let meets_hard = outcome.question.spec.hard.is_empty() || outcome.meets_hard == Some(true);
    Some(match (outcome.unbounded?, outcome.largest_bound) {
        (true, _) if !meets_hard => {
            "satisfies the specification on all inputs, the hard formulas aside".to_string()
        }
        (true, _) => "is correct on all inputs, with no bound".to_string(),
        (false, Some(0)) => format!("{wrong}, and not even on all of bound 1"),
        (false, Some(bound)) => {
            format!("{wrong}; the largest bound at which it is lasso-precise is {bound}")
        }
        (false, None) => wrong.to_string(),
    })
}

fn incomplete(outcome: &Outcome) -> Option<String> {
    outcome.stopped.map(|stop| format!("the check is incomplete: {stop}"))
}
