//! The report page: one file with its data, style and script inside, that needs no network.
//!
//! Users' text reaches the page only as JSON, and the script puts it only into text nodes.

mod repairs;
mod run;

use super::json::parts::lower_case;
use crate::api::writing::Transition;
use crate::findings::explanation::Explanation;
use crate::findings::outcome::Outcome;
use crate::logic::aig::Lit;
use crate::ltl::{print, Formula, Op};
use crate::machine::Machine;
use crate::report::json::parts::types;
use crate::spec::signals::true_names;
use crate::spec::Spec;
use serde_json::{json, Value};

/// A machine with more edges is left out, to keep the page quick to open.
const MOST_EDGES: usize = 20_000;

const SCRIPTS: [&str; 12] = [
    include_str!("dom.js"),
    include_str!("values.js"),
    include_str!("layout.js"),
    include_str!("graph.js"),
    include_str!("machine.js"),
    include_str!("waveform.js"),
    include_str!("stepper.js"),
    include_str!("conflict.js"),
    include_str!("play.js"),
    include_str!("repairs.js"),
    include_str!("run.js"),
    include_str!("report.js"),
];

impl Outcome {
    /// One HTML page with the summary, the machine, its lost words and a stepper.
    pub fn page(&self) -> String {
        single(self, json!(self.json()), &self.summary())
    }
}

impl Machine {
    /// One HTML page with the machine and a stepper.
    pub fn page(&self) -> String {
        render(&[json!({
            "name": "Machine", "semantics": lower_case(self.semantics), "inputs": self.inputs(), "outputs": self.signals.outputs(),
            "types": types(&self.signals),
            "cells": [{"states": self.states(), "edges": edges(Some(self))}], "is_machine": true,
        })])
    }
}

impl Explanation {
    /// One HTML page with the explanation, on which the reader can play against the environment.
    pub fn page(&self) -> String {
        let (spec, mut cell) = (&self.outcome.question.spec, json!(self.json()));
        let conflict = self.conflicts.iter().take(1).flatten().filter_map(|part| part.index);
        let formulas: Vec<Value> =
            conflict.map(|at| nodes(spec, spec.guarantees()[at].shown)).collect();
        let edges = edges(self.outcome.counter_strategy.as_ref());
        if !edges.is_null() {
            cell["opponent"] = json!({"edges": edges, "formulas": formulas});
        }
        single(&self.outcome, cell, &self.summary())
    }
}

pub fn single(outcome: &Outcome, mut cell: Value, summary: &str) -> String {
    let spec = &outcome.question.spec;
    (cell["n"], cell["summary"], cell["edges"]) =
        (json!(outcome.question.states), json!(headline(summary)), edges(outcome.machine.as_ref()));
    let mut mentions = Vec::new();
    for part in spec.guarantees() {
        let Some(number) = part.citation.number else { continue };
        mentions.resize(number - 1, Vec::new());
        mentions
            .push(true_names(&spec.signals.names, &spec.atoms().support(&spec.ltl, &[part.shown])));
    }
    let mut problem = problem(spec, cell);
    problem["mentions"] = json!(mentions);
    render(&[problem])
}

/// A specification with its one cell.
fn problem(spec: &Spec, cell: Value) -> Value {
    json!({
        "name": spec.origin.name, "title": spec.title(), "semantics": lower_case(spec.semantics),
        "hard": spec.origin.hard, "inputs": spec.inputs(), "outputs": spec.signals.outputs(),
        "types": types(&spec.signals), "cells": [cell],
    })
}

/// A summary without its tables and lists of formulas, which the page draws in full. Those are indented
/// by four, and the line before one goes with it if it ends in a colon.
fn headline(summary: &str) -> String {
    let lines: Vec<&str> = summary.lines().collect();
    let is_table = |at: usize| lines.get(at).is_some_and(|line| line.starts_with("    "));
    let is_kept = |&at: &usize| {
        !(is_table(at) || lines[at].is_empty() || is_table(at + 1) && lines[at].ends_with(':'))
    };
    (0..lines.len()).filter(is_kept).map(|at| lines[at].to_string() + "\n").collect()
}

/// A formula as the script evaluates it: its subformulas, each an operator with the places of its operands.
fn nodes(spec: &Spec, formula: Formula) -> Value {
    let all = spec.ltl.subformulas(&[formula]);
    let node = |&f: &Formula| {
        let place = |operand: Formula| json!(all.partition_point(|&other| other < operand));
        let operator = match spec.ltl[f] {
            Op::Bounded(window, a) | Op::Past(window, a) => {
                let operator = if spec.ltl[f].is_past() { "back" } else { "ahead" };
                return json!([operator, place(a), window.all, window.first(), window.last()]);
            }
            Op::Monitor(ref bit, ref read) => {
                let codes = |lits: &[Lit]| Vec::from_iter(lits.iter().map(|lit| lit.code()));
                let gates = Vec::from_iter(bit.circuit.gates.iter().map(|&(a, b)| codes(&[a, b])));
                let read = Vec::from_iter(read.iter().copied().map(place));
                return json!([
                    "monitor",
                    read,
                    gates,
                    codes(&bit.circuit.next),
                    bit.circuit.outputs[bit.output].code()
                ]);
            }
            Op::Atom(signal) => return json!(["signal", spec.signals.names[signal]]),
            Op::Constant(value) => {
                if value {
                    "&"
                } else {
                    "|"
                }
            }
            ref op => print::symbol(op).trim(),
        };
        [json!(operator)].into_iter().chain(spec.ltl[f].operands().into_iter().map(place)).collect()
    };
    all.iter().map(node).collect()
}

/// A machine as the script draws and steps it.
pub fn edges(machine: Option<&Machine>) -> Value {
    let edge = |edge: &Transition| json!({"from": edge.source, "guard": edge.guard, "outputs": edge.outputs, "to": edge.target});
    machine
        .and_then(|machine| machine.edges(MOST_EDGES))
        .map_or(Value::Null, |edges| edges.iter().map(edge).collect())
}

/// The page for some problems, each with its cells.
pub fn render(problems: &[Value]) -> String {
    let mut problems = problems.to_vec();
    // The page does not show the time, and without it equal results give equal pages.
    let cells = problems.iter_mut().filter_map(|problem| problem["cells"].as_array_mut()).flatten();
    cells.filter_map(Value::as_object_mut).for_each(|cell| drop(cell.shift_remove("seconds")));
    let data = json!(problems)
        .to_string()
        .replace('<', "\\u003c")
        .replace('>', "\\u003e")
        .replace('&', "\\u0026");
    format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        data = data,
        script = SCRIPTS.concat()
    )
}
