//! Sweeps on all inputs: violations against size.

use super::columns::aligned;
use super::grid::Grid;
use super::line::Line;

use crate::diagnostic::printable;
use crate::report::prose::phrases::{listed, share};
use serde_json::Value;

fn entries<'a>(line: &'a Line, field: &str) -> impl Iterator<Item = &'a Value> {
    line.field(field).as_array().into_iter().flatten()
}

/// The violations a step, of all guarantees together, if each has its figure.
pub fn total(line: &Line) -> Option<f64> {
    let rates = line.field("violations").as_array()?.iter().map(|own| own["rate"].as_f64());
    rates.sum::<Option<f64>>().map(f64::abs)
}

/// The guarantees that the machine gives up, by their numbers.
pub fn given_up(line: &Line) -> Vec<String> {
    entries(line, "soft").map(|own| format!("#{}", own["number"])).collect()
}

/// Whether `other` has a machine that `line` allows, and that keeps the same and violates the rest less.
pub fn is_outdone(line: &Line, other: &Line) -> bool {
    let states = other.field("states").as_u64().unwrap_or(u64::MAX);
    let is_lower = total(other).zip(total(line)).is_some_and(|(theirs, ours)| theirs < ours);
    other.is_proved()
        && line.n.is_none_or(|most| states <= most as u64)
        && given_up(line) == given_up(other)
        && is_lower
}

fn row(line: &Line) -> [String; 3] {
    if line.machine().is_none() {
        return [if line.is_proved() { "none" } else { "?" }, "", ""].map(String::from);
    }
    let is_estimate = entries(line, "violations").any(|own| !own["estimate"].is_null());
    let is_least = line.field("has_least_violations") == true;
    let rate = total(line).map_or("?".to_string(), |rate| {
        format!(
            "{}{}{}",
            if is_estimate { "~" } else { "" },
            share(rate),
            if is_least { "*" } else { " " }
        )
    });
    let place = |own: &Value| {
        // Such a guarantee fails once or in the limit, and so has no share of the steps.
        let is_its = |counted: &&Value| counted["number"] == own["number"];
        let is_uncounted =
            entries(line, "violations").find(is_its).is_some_and(|own| own["rate"] == 0.0);
        format!("line {} (#{}){}", own["line"], own["number"], if is_uncounted { "+" } else { "" })
    };
    let soft = listed(&Vec::from_iter(entries(line, "soft").map(place)));
    let states =
        line.field("states").as_u64().map_or("many".to_string(), |states| states.to_string());
    [states, rate, if soft.is_empty() { "nothing".to_string() } else { soft }]
}

/// A cell in a sentence or two.
pub fn summary(line: &Line) -> String {
    let [states, rate, soft] = row(line);
    match line.machine() {
Some(_) => format!("A controller for all inputs:\n  states: {states}\n  gives up {soft}\n  violations a step: {}", rate.trim_end_matches(['*', ' '])),
None if line.is_proved() => "No machine of this size meets the hard formulas (proved).".to_string(),
None => "No answer.".to_string(),
}
}

pub fn text(grid: &Grid) -> String {
    let mut rows = vec![Vec::from(["n", "states", "violations", "gives up"].map(String::from))];
    for size in grid.sizes() {
        let line = grid.lines().into_iter().find(|line| line.n == size);
        let name = size.map_or("any".to_string(), |states| states.to_string());
        let cells = line.map_or(["-", "", ""].map(String::from), row);
        rows.push([name].into_iter().chain(cells).collect());
    }
    let heading = format!(
        "{} ({}): violations a step in the long run, of the best machine that was found",
        grid.identity.label(),
        grid.identity.semantics
    );
    let legend = [
        ("*", "proved: no machine of any size that keeps the same guarantees has fewer"),
        ("+", "not kept on all inputs, though it adds nothing to the violations a step"),
        ("~", "estimated from a run"),
        ("?", "no answer"),
        ("none", "no machine meets the hard formulas"),
        ("-", "not computed"),
    ];
    let is_used = |mark: &str| rows[1..].iter().flatten().any(|entry| entry.contains(mark));
    let legend = legend
        .iter()
        .filter(|(mark, _)| is_used(mark))
        .map(|(mark, meaning)| format!("  {mark} {meaning}\n"));
    printable(&heading) + "\n" + &aligned(&rows) + &legend.collect::<String>()
}
