//! One function for each command.

use crate::answer::{Answer, Found};
use crate::cli::values::{EXPORTS, FORMATS, KINDS};
use crate::errors::{choice, refusal};
use crate::objects::{reading, Machine, Spec};
use crate::settings::Settings;
use crate::waiting::{unhurried, Interrupted, Watch};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use riata::{
    BuildOptions, Export, Lasso, Options, Recording, RepairOptions, Results, ReviewOptions,
    SweepOptions,
};

/// The answer of `work`. If that is interrupted, the exception carries what it has found by then.
fn answer(
    py: Python<'_>,
    watch: &Watch,
    work: impl FnOnce() -> riata::Result<Found> + Send + 'static,
) -> PyResult<Answer> {
    watch.run(py, move || work().map(Answer::from)).map_err(|Interrupted(error, partial)| {
        // An exception that takes no attribute is raised without it.
        drop(partial.map(|partial| error.value(py).setattr("result", partial)));
        error
    })
}

fn ask(
    spec: &Spec,
    settings: Bound<'_, PyDict>,
    work: impl FnOnce(&riata::Spec, &Options) -> riata::Result<Found> + Send + 'static,
) -> PyResult<Answer> {
    let (py, spec) = (settings.py(), spec.0.clone());
    let (options, watch) = Settings(settings).options()?;
    answer(py, &watch, move || work(&spec, &options))
}

#[pyfunction]
pub fn synth(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    ask(spec, settings, |spec, options| riata::synth(spec, options).map(Found::Outcome))
}

#[pyfunction]
pub fn approx(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    ask(spec, settings, |spec, options| riata::approx(spec, options).map(Found::Outcome))
}

#[pyfunction]
pub fn explain(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    ask(spec, settings, |spec, options| riata::explain(spec, options).map(Found::Explanation))
}

#[pyfunction]
pub fn check(spec: &Spec, machine: &Machine, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    let (machine, word) = (machine.0.clone(), Settings(settings.clone()).get::<String>("word")?);
    ask(spec, settings, move |spec, options| match (word, options.environment_states) {
        (Some(word), _) => {
            riata::play(spec, &machine, &Lasso::parse(&word, spec)?, options).map(Found::Play)
        }
        (_, Some(states)) => {
            riata::check_environments(spec, &machine, states, options).map(Found::Outcome)
        }
        _ => riata::check(spec, &machine, options).map(Found::Outcome),
    })
}

#[pyfunction]
pub fn import_assignment(
    spec: &Spec,
    name: String,
    text: Vec<u8>,
    settings: Bound<'_, PyDict>,
) -> PyResult<Answer> {
    ask(spec, settings, move |spec, options| {
        riata::import(&name, text, spec, options).map(Found::Outcome)
    })
}

#[pyfunction]
pub fn repair(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    let (own, mut repairing) = (Settings(settings.clone()), RepairOptions::default());
    repairing.only = own
        .get::<String>("only")?
        .map(|name| choice("kinds of repair", KINDS, &name))
        .transpose()?;
    repairing.keep = own.get("keep")?.unwrap_or_default();
    repairing.most = own.get("most")?.unwrap_or(repairing.most);
    ask(spec, settings, move |spec, options| {
        riata::repair(spec, options, &repairing).map(Found::Repairs)
    })
}

#[pyfunction]
pub fn review(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    let (own, mut reviewing) = (Settings(settings.clone()), ReviewOptions::default());
    reviewing.strict = own.get("strict")?.unwrap_or_default();
    reviewing.allow = own.get("allow")?.unwrap_or_default();
    ask(spec, settings, move |spec, options| {
        riata::review(spec, options, &reviewing).map(Found::Review)
    })
}

#[pyfunction]
pub fn build(spec: &Spec, settings: Bound<'_, PyDict>) -> PyResult<Answer> {
    let mut building = BuildOptions::default();
    building.rest = Settings(settings.clone()).get("rest")?.unwrap_or_default();
    ask(spec, settings, move |spec, options| {
        riata::build(spec, options, &building).map(Found::Build)
    })
}

#[derive(FromPyObject)]
pub enum Recorded {
    Bytes(Vec<u8>),
    File(std::path::PathBuf),
}

#[pyfunction]
pub fn simulate(
    spec: &Spec,
    machine: &Machine,
    recorded: Option<Recorded>,
    settings: Bound<'_, PyDict>,
) -> PyResult<Answer> {
    let (machine, mut reading) = (machine.0.clone(), reading(&Settings(settings.clone()))?);
    let word = Settings(settings.clone()).get::<String>("word")?;
    ask(spec, settings, move |spec, options| {
        reading.budget = options.budget.clone();
        reading.reset_is_optional = machine.reset().is_some();
        let read = |recorded| match recorded {
            Recorded::Bytes(bytes) => Recording::parse(bytes, spec, &reading),
            Recorded::File(path) => Recording::open(path, spec, &reading),
        };
        let repeated =
            |word: String| Recording::of_word(&Lasso::parse(&word, spec)?, spec, options.steps);
        let recording = recorded.map(read).or(word.map(repeated)).transpose()?;
        riata::simulate(spec, &machine, recording.as_ref(), options).map(Found::Simulation)
    })
}

#[pyfunction]
pub fn export(
    py: Python<'_>,
    what: &str,
    spec: &Spec,
    settings: Bound<'_, PyDict>,
) -> PyResult<Vec<u8>> {
    let (settings, spec) = (Settings(settings), spec.0.clone());
    let what = match (choice("exports", EXPORTS, what)?, settings.get::<String>("format")?) {
        (Export::Monitor(_), Some(name)) => Export::Monitor(choice("formats", FORMATS, &name)?),
        (what, None) => what,
        _ => return Err(refusal("only the monitor has a choice of format".to_string())),
    };
    let (options, watch) = settings.options()?;
    Ok(watch.run(py, move || riata::export(what, &spec, &options))?)
}

#[pyfunction]
pub fn sweep(
    py: Python<'_>,
    specs: Vec<PyRef<'_, Spec>>,
    settings: Bound<'_, PyDict>,
) -> PyResult<Answer> {
    let (settings, mut cells) = (Settings(settings), SweepOptions::default());
    cells.bounds = settings.get("bounds")?.unwrap_or(cells.bounds);
    cells.sizes = settings.get("sizes")?.unwrap_or_default();
    cells.shard = settings.get("shard")?;
    cells.results = settings.get("results")?;
    cells.time_limit = settings.timeout()?.unwrap_or(cells.time_limit);
    cells.memory_limit = settings.memory_limit()?;
    let specs: Vec<riata::Spec> = specs.iter().map(|spec| riata::Spec::clone(&spec.0)).collect();
    let (options, watch) = settings.unlimited()?;
    cells.unbounded = options.unbounded;
    answer(py, &watch, move || {
        let mut notes = Vec::new();
        let results = riata::sweep(&specs, &cells, &options, |note| notes.push(note.to_string()))?;
        Ok(Found::Results(results, notes))
    })
}

#[pyfunction]
pub fn report(py: Python<'_>, stored: Vec<(String, Vec<u8>)>) -> PyResult<Answer> {
    unhurried(py, move |_| {
        let mut notes = Vec::new();
        let results = Results::parse(&stored, |note| notes.push(note.to_string()))?;
        Ok(Found::Results(results, notes).into())
    })
}
