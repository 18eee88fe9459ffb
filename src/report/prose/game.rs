//! What `synth` found on all inputs.

use super::facts::{self, fewest};
use super::phrases::{block, on_all_inputs, plural, rivals, some_machine, why_stopped};
use crate::findings::outcome::{Outcome, Verdict};
use crate::machine::Machine;

/// "Mealy machine with 3 states".
pub fn described(machine: &Machine) -> String {
    let kind = machine.semantics;
    match machine.states() {
        Some(states) => format!("{kind} machine with {}", plural(states, "state")),
        None => format!("{kind} circuit with {} latches and gates", machine.controller.step_cost()),
    }
}

pub fn decided(outcome: &Outcome) -> String {
    let (question, machines) = (&outcome.question, some_machine(&outcome.question));
    let stop = why_stopped(outcome);
    let heading = match (outcome.verdict, &outcome.machine) {
        (Verdict::Unrealizable, _) => return refuted(outcome),
        (_, Some(machine)) => {
            format!(
                "{}{}, correct on all inputs (model checked).",
                described(machine),
                fewest(outcome)
            )
        }
        (Verdict::Realizable, None) => format!("Some {machines} is correct on all inputs (proved). Only the verdict was asked for, so none is given."),
        _ if outcome.realizable == Some(true) && question.states.is_none() => {
            format!(
                "The game is won, so a {machines} exists, but none was built and checked: {stop}."
            )
        }
        _ if outcome.realizable == Some(true) => {
            format!("The specification is realizable. No answer for a {machines}: {stop}.")
        }
        _ => format!("No answer on all inputs: {stop}."),
    };
    super::worth::lead(outcome)
        + &block(heading, facts::DECIDED.iter().filter_map(|line| line(outcome)))
}

fn refuted(outcome: &Outcome) -> String {
    let question = &outcome.question;
    let heading =
        format!("No {} is correct on all inputs (proved).", rivals(question, question.states));
    let evidence = match (&outcome.counter_strategy, outcome.realizable) {
        (Some(machine), _) => {
            format!("the environment wins with a {} (model checked)", described(machine))
        }
        (None, Some(true)) => {
            let advice = on_all_inputs(question, "synth");
            return block(heading, [format!("a larger machine is; try: {advice} --smallest")]);
        }
        (None, Some(false)) => {
            "that rests on the solved game; the environment's machine is not checked".to_string()
        }
        (None, None) => "whether a larger machine is, is not known".to_string(),
    };
    let advice = [
        format!("to see why: {}", on_all_inputs(question, "explain")),
        format!("for a machine that keeps what can be kept: {}", on_all_inputs(question, "approx")),
    ];
    block(heading, [evidence].into_iter().chain(advice))
}
