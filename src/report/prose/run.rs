//! What a simulated run shows.

use super::contract::odds;
use super::phrases::{block, interval, plural, share};
use crate::api::simulating::{Simulation, Watched};
use crate::diagnostic::printable;
use crate::questions::long_run::simulate::Inputs;

impl Simulation {
    /// What the run shows, in plain words, as the command prints it. The wording may change.
    pub fn summary(&self) -> String {
        let mut text: String = self.diagnostics.iter().map(|note| format!("{note}\n")).collect();
        text += &self.heading();
        let violated = self.guarantees.iter().filter(|watched| watched.violations > 0);
        let broken = self.assumptions.iter().filter(|watched| watched.violations > 0);
        let waits = self.guarantees.iter().filter_map(|watched| {
            let steps = watched.longest_wait.filter(|&steps| steps > 0)?;
            Some(format!("{} for {}", plural(steps as usize, "step"), watched.guarantee))
        });
        let outputs = &self.shares;
        let width =
            outputs.iter().map(|output| output.0.chars().count()).max().unwrap_or(0).min(40);
        let high = outputs.iter().map(|(name, steps)| {
            format!(
                "{:width$}  {} ({steps})",
                printable(name),
                share(*steps as f64 / self.steps.max(1) as f64)
            )
        });
        let lists: [(&str, Vec<String>); 7] = [
            ("Violated:", violated.flat_map(|watched| self.failures(watched)).collect()),
            (
                "Assumptions that were broken:",
                broken.flat_map(|watched| self.failures(watched)).collect(),
            ),
            ("Still owed at the end:", self.owing(&self.guarantees)),
            ("Assumptions still owed at the end:", self.owing(&self.assumptions)),
            (
                "Not checked, since their monitors are too large:",
                self.unwatched.iter().map(ToString::to_string).collect(),
            ),
            ("The longest waits for a response that came:", waits.collect()),
            (
                if self.setting.spec.signals.typed.iter().all(|own| own.is_input) {
                    "The steps in which each output is high:"
                } else {
                    "The steps in which each output is high, or has a value:"
                },
                high.collect(),
            ),
        ];
        for (heading, lines) in lists.into_iter().filter(|list| !list.1.is_empty()) {
            text += &block(heading.to_string(), lines);
        }
        text
    }

    fn heading(&self) -> String {
        let (setting, steps) = (&self.setting, plural(self.steps as usize, "step"));
        let run = match (&setting.inputs, &setting.source) {
            (Inputs::Random { seed, .. }, _) => {
                format!("{steps} of the random environment (seed {seed})")
            }
            (_, source) => {
                format!("{steps} of {}", printable(source.as_deref().unwrap_or_default()))
            }
        };
        let violated = self.guarantees.iter().filter(|watched| watched.violations > 0).count();
        let kind = if setting.spec.hard.is_empty() {
            "guarantees"
        } else {
            "guarantees and hard formulas"
        };
        let is_whole = self.guarantees.len() == setting.duties();
        let checked = if is_whole { "" } else { " that are checked" };
        let mut text = match (violated, self.guarantees.len()) {
            (0, _) if is_whole => format!("In {run}, no guarantee is seen to be violated.\n"),
            (0, _) => format!("In {run}, none of the {kind}{checked} is seen to be violated.\n"),
            (_, 1) if is_whole && setting.spec.hard.is_empty() => {
                format!("In {run}, the guarantee is violated.\n")
            }
            (1, all) => format!("In {run}, 1 of the {all} {kind}{checked} is violated.\n"),
            (some, all) => format!("In {run}, {some} of the {all} {kind}{checked} are violated.\n"),
        };
        if let Some(stop) = self.stopped.filter(|_| self.steps < setting.inputs.steps()) {
            text += &format!("The run ended early, since {stop}.\n");
        }
        let is_old =
            |watched: &Watched| watched.owed_since.is_some_and(|since| since < self.steps / 2);
        if self.guarantees.iter().any(|watched| watched.longest_wait.is_some() && is_old(watched)) {
            text += "warning: a response has been owed for most of the run. No finite run can show that it never comes.\n";
        }
        if self.assumptions.iter().any(is_old) {
            text += "warning: an assumption has been owed for most of the run, so these inputs may never meet it.\n";
        }
        let first = |all: &[Watched]| all.iter().filter_map(|watched| Some(watched.first?.1)).min();
        if let Some((breach, _)) =
            first(&self.assumptions).zip(first(&self.guarantees)).filter(|steps| steps.0 <= steps.1)
        {
            text += &format!(
                "No violation is seen before step {breach}, in which an assumption is broken.\n"
            );
        }
        let spec = &setting.spec;
        if setting.source.is_none() && !spec.inputs().is_empty() {
            let inputs = spec.signals.beside_boolean_inputs(&setting.probabilities);
            text += &format!("In each step {}.\n", odds(spec, &inputs));
        }
        text
    }

    fn owing(&self, all: &[Watched]) -> Vec<String> {
        let lines = |watched: &Watched| {
            let (owed, since) = (watched.owed, watched.owed_since?);
            let waited = plural((self.steps - since) as usize, "step");
            Some([
                watched.guarantee.to_string(),
                format!(" - {owed} open, the oldest from step {since}, {waited} before the end"),
            ])
        };
        all.iter().filter_map(lines).flatten().collect()
    }

    fn failures(&self, watched: &Watched) -> [String; 2] {
        let mut line = format!(" - {}", plural(watched.violations as usize, "time"));
        if let Some(estimate) = watched.estimate {
            line += &format!(", in {} of the steps ({})", share(estimate.rate), interval(estimate));
        }
        line.extend(watched.first.map(|(began, seen)| match began == seen {
            true => format!("; first at step {began}"),
            false => format!("; first at step {began}, seen in step {seen}"),
        }));
        [watched.guarantee.to_string(), line]
    }
}
