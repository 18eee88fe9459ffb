//! What is said of bounded environments.

use super::phrases::{block, on_specification, plural, rivals};
use super::worth;
use crate::diagnostic::printable;
use crate::findings::outcome::Outcome;
use crate::logic::bits::Bits;
use crate::spec::signals::Side;
use crate::spec::Semantics;

/// "every environment with at most 2 states".
pub fn every(states: usize) -> String {
    format!("every environment with at most {}", plural(states, "state"))
}

/// How a machine that was checked has fared.
pub fn fared(outcome: &Outcome) -> Option<String> {
    let every = every(outcome.question.environment_states?);
    Some(match (&outcome.beaten_by, outcome.is_unbeaten) {
        (Some(environment), _) => {
            format!("is beaten by an environment with {}", plural(environment.states(), "state"))
        }
        (None, true) => format!("is correct against {every} (proved)"),
        (None, false) => format!("is not checked to the end against {every}"),
    })
}

/// The environment that beats the machine, state by state.
pub fn table(outcome: &Outcome) -> Option<String> {
    let (environment, spec) = (outcome.beaten_by.as_ref()?, &outcome.question.spec);
    let letter = |side: Side, letter: &Bits| {
        printable(&format!("{{{}}}", spec.signals.spell(letter, side).join(", ")))
    };
    let line = |state: usize| {
        let moves = environment.moves[state].iter();
        let moves: String = moves
            .map(|(on, to)| format!("; on {} goes to {to}", letter(Side::Outputs, on)))
            .collect();
        format!("state {state} sets {}{moves}", letter(Side::Inputs, &environment.shows[state]))
    };
    let step = if spec.semantics == Semantics::Moore { "the next step" } else { "the same step" };
    let heading = match environment.states() {
        1 => "The environment that beats it:".to_string(),
        _ => format!("The environment that beats it, which reads the true outputs of {step}, and stays on any others:"),
    };
    Some(block(heading, (0..environment.states()).map(line)))
}

/// That every machine is beaten, though not by words that ignore it.
pub fn refuted(outcome: &Outcome, states: usize) -> String {
    let question = &outcome.question;
    let command =
        |name: &str| format!("{} --env-states {states}", on_specification(question, name));
    let size = question.states.filter(|_| !outcome.is_any_size_beaten);
    let larger = size.map(|n| format!("with more states: {} -n {}", command("synth"), 2 * n));
    let witness = format!("to see a machine beaten: {} --machine FILE", command("check"));
    block(
        format!("No {} is correct against {} (proved).", rivals(question, size), every(states)),
        worth::unchecked(outcome).into_iter().chain(larger).chain([witness]),
    )
}
