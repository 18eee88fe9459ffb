//! The native module `riata._native`. The package in `python/riata` gives it Python's habits.

mod answer;
mod calls;
#[path = "../../src/cli/mod.rs"]
mod cli;
mod errors;
mod objects;
mod settings;
mod waiting;
mod words;

use pyo3::prelude::*;
use std::ffi::OsString;

/// Runs the command line, and gives its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        answer::Answer,
        calls::{
            approx, build, check, explain, export, import_assignment, repair, report, review,
            simulate, sweep, synth,
        },
        main,
        objects::{built, partition, Machine, Spec, Stepper},
        words::Words,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
