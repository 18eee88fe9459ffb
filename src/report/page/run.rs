//! The page of a simulated run: its first steps, and those around the first violation of each formula.

use super::{problem, render};
use crate::api::simulating::Simulation;
use crate::budget::Budget;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::spec::signals::true_names;
use serde_json::{json, Value};
use std::ops::Range;

const FIRST_STEPS: u64 = 200;
/// The steps that are shown before and after a later violation.
const AROUND: u64 = 14;
const MOST_STRETCHES: usize = 12;

/// Some steps, each with its letter and the formulas that fail in it.
type Stretch = (Range<u64>, Vec<(Bits, Bits)>);

impl Simulation {
    /// One HTML page with the summary, and the run as waveforms with the violations marked.
    pub fn page(&self, budget: &Budget) -> Result<String> {
        let (spec, all) = (&self.setting.spec, self.guarantees.iter().chain(&self.assumptions));
        let mut firsts: Vec<u64> = all.filter_map(|watched| Some(watched.first?.1)).collect();
        firsts.sort_unstable();
        let (mut stretches, mut end): (Vec<Stretch>, _) =
            (vec![(0..FIRST_STEPS, Vec::new())], FIRST_STEPS);
        for step in firsts {
            if step >= end && stretches.len() < MOST_STRETCHES {
                end = step + AROUND;
                stretches.push((step - AROUND..end, Vec::new()));
            }
        }
        let stretches =
            self.replay(end, budget, stretches, |stretches, step, letter, missed| {
                for stretch in stretches.iter_mut().filter(|stretch| stretch.0.contains(&step)) {
                    stretch.1.push((letter.clone(), missed.clone()));
                }
                Ok(())
            })?;
        let stretch = |(range, steps): &Stretch| {
            let letters: Vec<_> =
                steps.iter().map(|step| true_names(&spec.signals.names, &step.0)).collect();
            let missed: Vec<Vec<usize>> =
                steps.iter().map(|step| step.1.iter().collect()).collect();
            json!({"first": range.start, "letters": letters, "missed": missed})
        };
        let duties = self.setting.duties();
        let formulas = self.setting.formulas.iter().enumerate().map(|(at, part)| {
            json!({"label": part.label, "formula": part.source, "assumed": at >= duties})
        });
        let mut cell = json!(self.json());
        (cell["summary"], cell["formulas"], cell["stretches"]) = (
            json!(self.summary()),
            formulas.collect::<Value>(),
            stretches.iter().map(stretch).collect(),
        );
        Ok(render(&[problem(spec, cell)]))
    }
}
