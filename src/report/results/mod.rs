//! Sweeps: the loop over the cells, the file that it resumes from, and the tables of its results.

mod columns;
mod file;
mod grid;
mod line;
pub mod sweeping;
mod table;
mod vetting;
mod violations;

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
    reused: usize,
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
        Ok(Results { reused: grids.iter().map(|grid| grid.lines().len()).sum(), grids })
    }

    /// How many of the cells were taken from a results file, and not computed now.
    pub fn reused(&self) -> usize {
        self.reused
    }

    /// Whether every cell that has a result is proved optimal or, on all inputs, finished. Missing cells do
    /// not count.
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

    /// One line of JSON: the `cells` as in the results file, those that are `missing`, the `rows` of the
    /// CSV, and how many were `reused`.
    pub fn json(&self) -> String {
        let cells: Vec<&Line> = self.grids.iter().flat_map(Grid::lines).collect();
        let missing = self.grids.iter().flat_map(|grid| {
            let (spec, problem) = (&grid.identity.spec, &grid.identity.problem);
            grid.missing()
                .map(move |(k, n)| json!({"spec": spec, "problem": problem, "k": k, "n": n}))
        });
        let (missing, rows) = (Vec::from_iter(missing), Vec::from_iter(table::rows(&self.grids)));
        json!({"cells": cells, "missing": missing, "rows": rows, "reused": self.reused}).to_string()
    }

    /// One HTML page with a heat map for each specification, and each cell's machine.
    pub fn page(&self) -> String {
        page::render(&self.grids.iter().flat_map(for_page).collect::<Vec<_>>())
    }
}

/// Controllers for all inputs are not ranked by their words, so each is shown alone and not in a heat map.
fn for_page(grid: &Grid) -> Vec<Value> {
    let identity = &grid.identity;
    let signals = signals_alone(&identity.inputs, &identity.outputs);
    let cell = |line: &Line| {
        let read = |(text, spec)| Machine::parse(text, spec, &ReadOptions::default()).ok();
        let machine = line.machine().zip(signals.as_ref()).and_then(read);
        let mut cell = Value::Object(line.result.clone());
        (cell["k"], cell["n"], cell["machine"], cell["edges"]) =
            (json!(line.k), json!(line.n), Value::Null, page::edges(machine.as_ref()));
        if identity.on_all_inputs.is_some() {
            cell["summary"] = json!(violations::summary(line));
        }
        cell
    };
    let problem = |name: String, cells: Vec<Value>| {
        json!({
            "name": name, "title": identity.title, "semantics": identity.semantics,
            "hard": identity.hard, "inputs": identity.inputs, "outputs": identity.outputs,
            "types": identity.types,
            "cells": cells,
        })
    };
    let lines = grid.lines().into_iter();
    if identity.on_all_inputs.is_some() {
        return lines.map(|line| problem(grid.name_of(line.cell()), vec![cell(line)])).collect();
    }
    let mut map = problem(identity.label(), lines.map(cell).collect());
    (map["bounds"], map["sizes"]) = (json!(grid.bounds()), json!(grid.sizes()));
    vec![map]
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
