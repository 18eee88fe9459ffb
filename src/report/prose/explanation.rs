//! What `explain` found.

use super::phrases::within_hard;
use super::phrases::{command, count, listed, on_all_inputs, plural, rivals, some_machine};
use super::steps::{self, Column};
use super::{conflict, worth};
use crate::diagnostic::printable;
use crate::findings::explanation::{Cause, Explanation};
use crate::findings::outcome::{Outcome, Verdict};

const MOST_WORDS: usize = 4;

pub fn explained(explanation: &Explanation) -> String {
    let outcome = &explanation.outcome;
    let body = match outcome.verdict {
        Verdict::Unrealizable if !outcome.question.unbounded => {
            return worth::lead(outcome) + &at_bound(explanation)
        }
        _ if outcome.realizable == Some(false) && outcome.verdict != Verdict::Unknown => {
            let machine = some_machine(&outcome.question);
            let hidden = format!("The bound hides this: some {machine} {}.\n", wins(outcome));
            let text = conflict::explained(explanation);
            let (first, rest) = text.split_at(text.find("\n\n").map_or(text.len(), |at| at + 1));
            [first, if outcome.question.unbounded { "" } else { &hidden }, rest].concat()
                + &incomplete(outcome).unwrap_or_default()
        }
        _ => verdict(outcome),
    };
    worth::lead(outcome) + &body + &unchecked(outcome).unwrap_or_default()
}

fn at_bound(explanation: &Explanation) -> String {
    let (outcome, question) = (&explanation.outcome, &explanation.outcome.question);
    let mut text = verdict(outcome) + "\n" + &cause(explanation);
    if explanation.cause == Some(Cause::HardFormulas) {
        return text;
    }
    text.extend(conflict_there(explanation));
    text.push('\n');
    text.extend(reach(outcome));
    let hard = within_hard(question);
    let size = (question.states)
        .map_or(String::new(), |states| format!(" with at most {}", plural(states, "state")));
    text.extend(explanation.largest_bound.map(|largest| match largest {
        0 => format!("No bound is realizable{size}{hard}, not even 1.\n"),
        _ => format!("The largest realizable bound{size}{hard} is {largest}.\n"),
    }));
    text.extend(outcome.realizable.map(|is_realizable| match is_realizable {
        true => format!(
            "The specification is realizable on all inputs; try: {}\n",
            on_all_inputs(question, "synth")
        ),
        false => format!(
            "The specification is unrealizable on all inputs{hard}; for its conflicts: {}\n",
            on_all_inputs(question, "explain")
        ),
    }));
    text.extend(unchecked(outcome));
    text.extend(incomplete(outcome));
    let advice = command(question, "approx", question.states);
    text + &format!("For the best machine there is: {advice}\n")
}

fn wins(outcome: &Outcome) -> String {
    format!("satisfies all {} input words of bound {}", count(&outcome.total), outcome.bound)
}

pub fn verdict(outcome: &Outcome) -> String {
    let question = &outcome.question;
    let nothing = if outcome.well_separated == Some(false) {
        "Only that needs explaining"
    } else {
        "Nothing to explain"
    };
    match (outcome.verdict, outcome.realizable) {
        (Verdict::Unrealizable, _) if question.unbounded => format!("The specification is unrealizable on all inputs{}.\n", within_hard(question)),
        (Verdict::Unrealizable, _) => format!("No {} {}.\n", rivals(question, question.states), wins(outcome)),
        (Verdict::Realizable, Some(true)) => {
            let advice = on_all_inputs(question, "synth");
            format!("{nothing}: the specification is realizable on all inputs.\n  to build a machine: {advice}\n")
        }
        (Verdict::Realizable, _) => format!(
            "Some {} {}. That says nothing of longer inputs.\n  to build it: {}\n  to decide all inputs: {}\n",
            some_machine(question),
            wins(outcome),
            command(question, "synth", question.states),
            on_all_inputs(question, "explain")
        ),
        _ if question.unbounded => format!("No answer on all inputs. {}", incomplete(outcome).unwrap_or_default()),
        _ => format!("No answer for bound {}. {}", outcome.bound, incomplete(outcome).unwrap_or_default()),
    }
}

fn unchecked(outcome: &Outcome) -> Option<String> {
    worth::unchecked(outcome).map(|line| format!("({line})\n"))
}

fn incomplete(outcome: &Outcome) -> Option<String> {
    outcome.stopped.map(|stop| format!("The explanation is incomplete: {stop}.\n"))
}

fn cause(explanation: &Explanation) -> String {
    let (outcome, question) = (&explanation.outcome, &explanation.outcome.question);
    let too_small = match outcome.hard_unrealizable {
        true => "Even the hard formulas alone cannot be met with so few states.\n",
        false => "",
    };
    match explanation.cause {
        Some(Cause::HardFormulas) => {
            "The hard formulas alone cannot be met, whatever the bound and the size.\n".to_string()
        }
        Some(Cause::Hopeless) => format!(
            "Cause: a hopeless word. On this input no output satisfies the specification{}:\n{}",
            within_hard(question),
            hopeless(explanation)
        ),
        Some(Cause::Foresight { step }) => {
            "Cause: the controller would have to know the future. ".to_string()
                + &foresight(explanation, step)
        }
        Some(Cause::TooFewStates { enough: Some(enough), least }) => format!(
            "Cause: too few states. {} would do, and {} fewer{}.\n  try: {}\n{too_small}",
            plural(enough, "state"),
            if least { "no" } else { "perhaps" },
            within_hard(question),
            command(question, "synth", Some(enough))
        ),
        Some(Cause::TooFewStates { enough: None, .. }) => {
            format!("Cause: too few states. A larger machine would do.\n{too_small}")
        }
        Some(Cause::Conflict) | None => format!("No cause is proved.\n{too_small}"),
    }
}

/// The hopeless word, with outputs that satisfy as much of the conflict as any can.
fn hopeless(explanation: &Explanation) -> String {
    let (spec, Some(attempt)) = (&explanation.outcome.question.spec, explanation.story.first())
    else {
        return core(explanation, None);
    };
    let columns = [Column::of(attempt, String::new())];
    let all = steps::rows(spec, &spec.signals.names);
    let shown = steps::signals(spec, &all, &explanation.conflict, &columns);
    let keeping = if explanation.conflict.len() > 1 {
        "keep the other guarantees below, and "
    } else {
        "are one try, and "
    };
    let table = steps::table(spec, &columns, &shown) + &steps::left_out(all.len(), shown.len());
    format!("{table}    the outputs shown {keeping}break {}\n", worth::named(&attempt.violated))
}

fn foresight(explanation: &Explanation, step: usize) -> String {
    let words = explanation.outcome.core.len();
    if words == 1 {
        return format!(
            "This word can be won, but only by an output,\n\
             at step {step} or later, that would risk the hard formulas on other inputs:\n{}",
            core(explanation, Some(step))
        );
    }
    let names: Vec<String> =
        steps::rows(&explanation.outcome.question.spec, &explanation.foreseeing)
            .iter()
            .map(|name| format!("`{}`", printable(name)))
            .collect();
    let outputs = if names.is_empty() { "the output".to_string() } else { listed(&names) };
    let needed = (1..).zip(&explanation.needed).take(MOST_WORDS);
    let needed: Vec<String> = needed
        .filter_map(|(word, value)| Some(format!("{} for word {word}", u8::from((*value)?))))
        .collect();
    let demand = match needed.len() {
        0 => String::new(),
        _ => format!("    at step {step} (^), {outputs} must be {}\n", listed(&needed)),
    };
    format!(
        "Each of these {words} words can be won,\n\
         but not all together{}: by step {step}, {outputs} would have to depend on input not yet seen (*).\n{}{demand}",
        within_hard(&explanation.outcome.question),
        core(explanation, Some(step))
    )
}

/// The words of the core, with a step marked.
fn core(explanation: &Explanation, step: Option<usize>) -> String {
    let (spec, core) = (&explanation.outcome.question.spec, &explanation.outcome.core);
    let column = |(at, lasso)| {
        let title = if core.len() == 1 { String::new() } else { format!("word {}", at + 1) };
        Column { lasso, title, marked: step.map(|step| (step, step)), marks_violation: false }
    };
    let columns: Vec<Column<'_>> = core.iter().take(MOST_WORDS).enumerate().map(column).collect();
    let all = steps::rows(spec, spec.inputs());
    let shown = steps::signals(spec, &all, &explanation.conflict, &columns);
    let mut text = steps::table(spec, &columns, &shown) + &steps::left_out(all.len(), shown.len());
    let more = core.len().saturating_sub(MOST_WORDS);
    text.extend((more > 0).then(|| format!("    and {more} more; --json lists all\n")));
    text
}

fn conflict_there(explanation: &Explanation) -> Option<String> {
    let hard = within_hard(&explanation.outcome.question);
    let mut text = match explanation.conflict.len() {
        0 => return None,
        1 => format!("This guarantee cannot be met there{hard}:\n"),
        _ => format!(
            "These guarantees conflict there{hard}, and without any one of them they do not:\n"
        ),
    };
    text.extend(explanation.conflict.iter().map(|part| format!("    {}\n", part)));
    Some(text)
}

/// How many words can be won at all, where it is words that are in the way.
fn reach(outcome: &Outcome) -> Option<String> {
    let hopeful = outcome.hopeful.as_ref().filter(|_| !outcome.core.is_empty())?;
    let together = (outcome.ceiling.as_ref())
        .map_or(String::new(), |ceiling| format!(", and one machine can win {}", count(ceiling)));
    Some(format!(
        "Some output satisfies the specification{} on {} of the {} words{together}.\n",
        within_hard(&outcome.question),
        count(hopeful),
        count(&outcome.total)
    ))
}
