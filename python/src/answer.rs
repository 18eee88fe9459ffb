//! The result of any command, as the Python layer reads it.

use crate::errors::refusal;
use crate::objects::Machine;
use crate::waiting::unhurried;
use pyo3::prelude::*;
use riata::{Build, Explanation, Outcome, Play, Repairs, Results, Review, Simulation};
use std::path::PathBuf;
use std::sync::Arc;

pub enum Found {
    Outcome(Outcome),
    Explanation(Explanation),
    Repairs(Repairs),
    Simulation(Simulation),
    Play(Play),
    Review(Review),
    Build(Build),
    /// With the notes on stored results that were not used.
    Results(Results, Vec<String>),
}

#[pyclass(frozen, module = "riata._native")]
pub struct Answer {
    found: Arc<Found>,
    #[pyo3(get)]
    json: String,
    #[pyo3(get)]
    summary: String,
}

impl From<Found> for Answer {
    fn from(found: Found) -> Answer {
        let (json, summary) = match &found {
            Found::Outcome(own) => (own.json().to_string(), own.summary()),
            Found::Explanation(own) => (own.json().to_string(), own.summary()),
            Found::Repairs(own) => (own.json().to_string(), own.summary()),
            Found::Simulation(own) => (own.json().to_string(), own.summary()),
            Found::Play(own) => (own.json().to_string(), own.summary()),
            Found::Review(own) => (own.json().to_string(), own.summary()),
            Found::Build(own) => (own.json().to_string(), own.summary()),
            Found::Results(own, _) => (own.json(), own.table()),
        };
        Answer { found: Arc::new(found), json, summary }
    }
}

impl Answer {
    fn outcome(&self) -> Option<&Outcome> {
        match &*self.found {
            Found::Outcome(outcome) => Some(outcome),
            Found::Explanation(explanation) => Some(&explanation.outcome),
            Found::Build(build) => Some(&build.outcome),
            _ => None,
        }
    }
}

#[pymethods]
impl Answer {
    fn machine(&self) -> Option<Machine> {
        self.outcome()?.machine.clone().map(Machine)
    }

    fn counter_strategy(&self) -> Option<Machine> {
        self.outcome()?.counter_strategy.clone().map(Machine)
    }

    fn contract(&self) -> Option<String> {
        match &*self.found {
            Found::Build(build) => build.contract_text(),
            _ => self.outcome()?.contract_text(),
        }
    }

    fn code_comment(&self) -> Option<String> {
        let outcome = self.outcome().filter(|outcome| outcome.machine.is_some())?;
        self.contract().or_else(|| Some(outcome.code_comment()))
    }

    /// The repaired files, in the order of the repairs.
    fn files(&self) -> Vec<Vec<u8>> {
        match &*self.found {
            Found::Repairs(found) => {
                found.repairs.iter().map(|repair| repair.file.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn sarif(&self) -> Option<String> {
        let Found::Review(review) = &*self.found else { return None };
        Some(review.sarif())
    }

    fn notes(&self) -> &[String] {
        match &*self.found {
            Found::Results(_, notes) => notes,
            _ => &[],
        }
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        let found = self.found.clone();
        unhurried(py, move |budget| match &*found {
            Found::Outcome(own) => Ok(own.page()),
            Found::Explanation(own) => Ok(own.page()),
            Found::Repairs(own) => Ok(own.page()),
            Found::Simulation(own) => own.page(&budget),
            Found::Play(_) | Found::Review(_) | Found::Build(_) => Ok(String::new()),
            Found::Results(own, _) => Ok(own.page()),
        })
    }

    fn write_vcd(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let (found, file) = (self.found.clone(), std::fs::File::create(path)?);
        let written = unhurried(py, move |budget| match &*found {
            Found::Simulation(run) => {
                run.write_vcd(std::io::BufWriter::new(file), &budget).map(Some)
            }
            _ => Ok(None),
        });
        written?.ok_or_else(|| refusal("only a simulation has a waveform".to_string()))
    }
}
