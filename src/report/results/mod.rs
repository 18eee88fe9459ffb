//! Sweeps: the loop over the cells, the file that it resumes from, and the tables of its results.

mod file;
mod grid;
mod line;
pub mod sweeping;
mod table;
mod vetting;

use super::page;
use crate::api::reading::ReadOptions;
use crate::diagnostic::printable;
use crate::error::{Error, Result};
use crate::machine::Machine;
use crate::spec::Spec;
use grid::Grid;
use line::Line;
use serde_json::{json, Value};

/// The cells of one or more sweeps, as [`sweep`] computed them or as results files hold them.
#[derive(Clone, Debug)]
pub struct Results {
    grids: Vec<Grid>,
}

impl Results {
    /// Merges results files, each given by its name and its bytes. `note` is told of each line that
    /// is skipped, because it is incomplete or because its figures cannot be true.
    pub fn parse(
        files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
        mut note: impl FnMut(&str),
    ) -> Result<Results> {
        let mut stored = Vec::new();
        for (name, bytes) in files {
            stored.extend(file::read(name.as_ref(), bytes.as_ref(), &mut note)?);
        }
        if stored.is_empty() {
            return Err(Error::input("the result files hold no cells"));
        }
        let mut grids = Grid::planned_by(stored.iter().map(|stored| &stored.line));
        for line in vetting::believed(stored, &mut note) {
            let is_own = |grid: &&mut Grid| grid.identity.problem == line.identity.problem;
            if let Some(grid) = grids.iter_mut().find(is_own) {
                grid.add(line);
            }
        }
        for identity in grids.iter().map(|grid| &grid.identity) {
            if grids.iter().any(|other| other.identity.is_other_version_of(identity)) {
                note(&printable(&format!(
                    "{} has results for more than one version of the file; this is {}",
                    identity.spec, identity.problem
                )));
            }
        }
        Ok(Results { grids })
    }

    /// Whether every cell that has a result is proved. Missing cells do not count.
    pub fn is_proved(&self) -> bool {
        self.grids.iter().flat_map(Grid::lines).all(Line::is_proved)
    }

    /// The cells that were planned and have no result, each as in `arbiter.tlsf k=3 n=2`.
    pub fn missing(&self) -> Vec<String> {
        let names = |grid: &Grid| Vec::from_iter(grid.missing().map(|cell| grid.name_of(cell)));
        self.grids.iter().flat_map(names).collect()
    }

    /// A table in plain text for each specification.
    pub fn table(&self) -> String {
        self.grids.iter().map(table::text).collect::<Vec<_>>().join("\n")
    }

    /// A row for each cell. A text that a spreadsheet would run gets a leading apostrophe.
    pub fn csv(&self) -> String {
        table::csv(&self.grids).expect("rows of equal length can be written to memory")
    }

    /// One line of JSON: the `cells` as in the results file, and those that are `missing`.
    pub fn json(&self) -> String {
        let cells: Vec<&Line> = self.grids.iter().flat_map(Grid::lines).collect();
        let missing = self.grids.iter().flat_map(|grid| {
            let (spec, problem) = (&grid.identity.spec, &grid.identity.problem);
            grid.missing()
                .map(move |(k, n)| json!({"spec": spec, "problem": problem, "k": k, "n": n}))
        });
        json!({"cells": cells, "missing": missing.collect::<Vec<_>>()}).to_string()
    }

    /// One HTML page with a heat map for each specification, and each cell's machine.
    pub fn page(&self) -> String {
        page::render(&self.grids.iter().map(for_page).collect::<Vec<_>>())
    }
}

fn for_page(grid: &Grid) -> Value {
    let identity = &grid.identity;
    let signals = signals_alone(&identity.inputs, &identity.outputs);
    let cell = |line: &Line| {
        let read = |(text, spec)| Machine::parse(text, spec, &ReadOptions::default()).ok();
        let machine = line.machine().zip(signals.as_ref()).and_then(read);
        let mut cell = Value::Object(line.result.clone());
        (cell["k"], cell["n"], cell["machine"], cell["edges"]) =
            (json!(line.k), json!(line.n), Value::Null, page::edges(machine.as_ref()));
        cell
    };
    json!({
        "name": identity.label(), "title": identity.title, "semantics": identity.semantics,
        "hard": identity.hard, "inputs": identity.inputs, "outputs": identity.outputs,
        "bounds": grid.bounds(), "sizes": grid.sizes(),
        "cells": grid.lines().into_iter().map(cell).collect::<Vec<_>>(),
    })
}

/// A specification with just these signals, which is all that reading a stored machine needs.
fn signals_alone(inputs: &[String], outputs: &[String]) -> Option<Spec> {
    let quoted = inputs
        .iter()
        .chain(outputs)
        .map(|name| format!(" | \"{}\"", name.replace('\\', "\\\\").replace('"', "\\\"")));
    let [inputs, outputs] =
        [inputs, outputs].map(|names| names.iter().map(String::as_str).collect::<Vec<_>>());
    Spec::from_formula(
        &quoted.fold("true".to_string(), |formula, name| formula + &name),
        &inputs,
        &outputs,
    )
    .ok()
}
