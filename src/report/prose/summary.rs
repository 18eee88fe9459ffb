//! What `synth`, `approx` and `check` found: a heading, the facts, and the words that are lost.

use super::facts::{self, fewest, Line};
use super::phrases::{block, command, count, counting, machines, plural, rivals, some_machine};
use super::phrases::{why_stopped, within_hard, words};
use super::{environments, steps, worth};
use crate::findings::outcome::{Outcome, Verdict};
use crate::machine::Machine;

const MOST_FAILURES: usize = 8;

pub fn built(outcome: &Outcome) -> String {
    worth::lead(outcome)
        + &match outcome.verdict {
            Verdict::Unrealizable => refuted(outcome),
            Verdict::Unknown if outcome.machine.is_none() => undecided(outcome),
            _ => described(outcome, heading(outcome), facts::BUILT, 1),
        }
}

pub fn checked(outcome: &Outcome) -> String {
    let machine = outcome.machine.as_ref();
    let notes = machine.into_iter().flat_map(Machine::diagnostics).map(|note| format!("{note}\n"));
    let size = machine
        .and_then(Machine::states)
        .map_or(String::new(), |states| format!(" with {}", plural(states, "state")));
    let (bound, counting) = (outcome.bound, counting(&outcome.question));
    let heading = match outcome.question.environment_states {
        Some(_) => format!("The machine{size}:"),
        None => format!("The machine{size}, for inputs of bound {bound}{counting}:"),
    };
    notes.collect::<String>()
        + &worth::lead(outcome)
        + &described(outcome, heading, facts::CHECKED, usize::MAX)
}

fn described(outcome: &Outcome, heading: String, lines: &[Line], most_losses: usize) -> String {
    let mut text = block(heading, lines.iter().filter_map(|line| line(outcome)));
    text.extend(failures(outcome));
    text.extend(environments::table(outcome));
    let title = if outcome.beaten_by.is_some() { "Their trace:" } else { "A lost word:" };
    let losses = outcome.losses.iter().take(most_losses).map(|loss| (title, loss));
    let breach = outcome.breach.iter().map(|loss| ("A word on which a hard formula fails:", loss));
    let past_bound = outcome.not_kept_on.iter().filter(|_| outcome.losses.is_empty());
    let past_bound = past_bound.map(|loss| ("An input on which it breaks a guarantee:", loss));
    let shown =
        |(heading, loss)| format!("{heading}\n{}", steps::loss(&outcome.question.spec, loss));
    text.extend(losses.chain(past_bound).chain(breach).map(shown));
    text
}

fn heading(outcome: &Outcome) -> String {
    let (question, bound, semantics) = (&outcome.question, outcome.bound, outcome.semantics);
    let (machines, fewest) = (rivals(question, question.states), fewest(outcome));
    let this = match outcome.machine.as_ref().map(Machine::states) {
        Some(Some(states)) => format!("{semantics} machine with {}", plural(states, "state")),
        Some(None) => format!("{semantics} circuit with too many states to list"),
        None => format!("A {} exists", some_machine(question)),
    };
    let scope = match question.environment_states {
        Some(states) => format!("against {}", environments::every(states)),
        None => format!("for inputs of bound {bound}{}", counting(question)),
    };
    match (outcome.verdict, &question.epsilon) {
        (Verdict::Realizable, _) if outcome.machine.is_none() => format!("{this}, {scope}:"),
        (Verdict::Realizable, _) => format!("{this}, {scope}{fewest}:"),
        (Verdict::Approximate, Some(epsilon)) if outcome.satisfied.is_none() => {
            format!("{this} within epsilon {epsilon} by an estimate, {scope}{fewest}:")
        }
        (Verdict::Approximate, Some(epsilon)) => {
            format!("{this} within epsilon {epsilon}, {scope}{fewest}:")
        }
        (Verdict::Approximate, None) if outcome.optimal => {
            format!("Best {machines}, {scope} (proved optimal):")
        }
        (Verdict::Approximate, None) => {
            let reason = match question.local_only {
                true => "local search does not prove it optimal",
                false => "the search ended before it was proved optimal",
            };
            format!("Best {machines} that was found, {scope} ({reason}):")
        }
        _ => format!("Stopped, since {}. Best so far: a {this}, {scope}:", why_stopped(outcome)),
    }
}

fn refuted(outcome: &Outcome) -> String {
    let (question, bound, total) = (&outcome.question, outcome.bound, count(&outcome.total));
    if outcome.hard_unrealizable {
        let machines = machines(question, question.states);
        return format!(
            "No {machines} meets the hard formulas alone, at bound {bound} or any other (proved).\n"
        );
    }
    let aim = match (&question.epsilon, question.environment_states) {
        (Some(epsilon), _) => format!("is within epsilon {epsilon} for inputs of bound {bound}"),
        (_, Some(states)) if outcome.between_bounds => {
            return environments::refuted(outcome, states)
        }
        (_, Some(states)) => {
            let every = environments::every(states);
            format!("is correct against {every}: none wins all inputs of bound {bound}")
        }
        _ => format!("satisfies all {total} {} of bound {bound}", words(question)),
    };
    let upper = (outcome.upper_bound.iter())
        .map(|upper| format!("none satisfies more than {} of {total} words", count(upper)));
    let advice = [("to see why", "explain"), ("for the best there is", "approx")]
        .map(|(purpose, name)| format!("{purpose}: {}", command(question, name, question.states)));
    let beyond = outcome.realizable.map(|is_realizable| match is_realizable {
        true if !question.non_vacuous => {
            "the specification is realizable on all inputs, with more states".to_string()
        }
        true => "counting vacuous wins, the specification is realizable on all inputs".to_string(),
        false => {
            format!("the specification is unrealizable on all inputs{}", within_hard(question))
        }
    });
    let advice = advice.into_iter().skip(usize::from(question.non_vacuous));
    block(
        format!("No {} {aim}{} (proved).", rivals(question, question.states), counting(question)),
        upper.chain(beyond).chain(worth::unchecked(outcome)).chain(advice),
    )
}

fn undecided(outcome: &Outcome) -> String {
    let (question, bound, stop) = (&outcome.question, outcome.bound, why_stopped(outcome));
    let machines = some_machine(question);
    let one_exists = outcome.ceiling.as_ref() == Some(&outcome.total) && question.states.is_none();
    match question.environment_states {
        Some(states) if !outcome.between_bounds => {
            format!("No answer for a {machines} against {}: {stop}.\n", environments::every(states))
        }
        Some(states) => format!(
            "No answer for environments with at most {}: a {machines} exists for bound {states}, \
             which is necessary, but none for bound {bound}{}, which would be sufficient.\n  \
             the engine that was named knows only bounds; without --engine this is decided\n",
            plural(states, "state"),
            within_hard(question)
        ),
        None if one_exists => {
            format!("A {machines} exists that wins all {} of bound {bound} (proved), but none was built: {stop}.\n", words(question))
        }
        None => format!("No answer for a {machines} at bound {bound}: {stop}.\n"),
    }
}

fn failures(outcome: &Outcome) -> Option<String> {
    let width = outcome.failures.iter().map(|failure| count(&failure.1).len()).max()?;
    let lines = (outcome.failures.iter().take(MOST_FAILURES))
        .map(|(part, words)| format!("{:>width$}  {}", count(words), part));
    let more = outcome.failures.len().saturating_sub(MOST_FAILURES);
    let sampled = if outcome.estimate.is_some() { "sampled " } else { "" };
    Some(block(
        format!("Guarantees that fail, and on how many {sampled}words:"),
        lines.chain((more > 0).then(|| format!("and {more} more"))),
    ))
}
