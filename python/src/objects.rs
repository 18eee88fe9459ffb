//! Specifications, machines and their runs.

use crate::cli::values::{FORMATS, SEMANTICS};
use crate::errors::{as_json, choice, raised};
use crate::settings::Settings;
use crate::waiting::unhurried;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use riata::{Builder, Format, ReadOptions, Type, WriteOptions};
use std::sync::Arc;

#[pyclass(frozen, module = "riata._native")]
pub struct Spec(pub Arc<riata::Spec>);

#[pymethods]
impl Spec {
    #[new]
    fn parse(py: Python<'_>, text: Vec<u8>, settings: Bound<'_, PyDict>) -> PyResult<Spec> {
        let mut options = reading(&Settings(settings))?;
        unhurried(py, move |budget| {
            options.budget = budget;
            Ok(Spec(Arc::new(riata::Spec::parse(text, &options)?)))
        })
    }

    fn diagnostics(&self) -> String {
        as_json(self.0.diagnostics())
    }

    /// The assumptions and the guarantees, each as the JSON has it.
    fn requirements(&self) -> String {
        let one = |own: &riata::Guarantee| {
            serde_json::json!({
                "formula": own.text, "line": own.line, "column": own.column, "number": own.number,
                "name": own.name, "source": own.source, "instance": own.instance,
            })
        };
        let lists = [self.0.list_assumptions(), self.0.list_guarantees()];
        serde_json::json!(lists.map(|list| Vec::from_iter(list.iter().map(one)))).to_string()
    }

    fn variables(&self) -> String {
        described(self.0.variables())
    }

    /// The title, the inputs, the outputs, the semantics and the notes.
    fn facts(&self) -> (Option<&str>, &[String], &[String], String, &[String]) {
        let spec = &self.0;
        (
            spec.title(),
            spec.inputs(),
            spec.outputs(),
            spec.semantics().to_string().to_lowercase(),
            spec.notes(),
        )
    }
}

fn described(variables: Vec<riata::Variable>) -> String {
    let one = |own: &riata::Variable| {
        let range = if let Type::Range(low, high) = own.kind { Some([low, high]) } else { None };
        let values = if let Type::Enumeration(names) = &own.kind { Some(names) } else { None };
        serde_json::json!({"name": own.name, "is_input": own.is_input, "is_valued": own.is_valued(), "range": range, "values": values})
    };
    serde_json::Value::from_iter(variables.iter().map(one)).to_string()
}

/// A name with its range or its values, if it has either.
type Declared = (String, Option<(i64, i64)>, Option<Vec<String>>);

/// The text of a specification with these inputs and outputs, assumptions and guarantees.
#[pyfunction]
pub fn built(
    title: &str,
    signals: [Vec<Declared>; 2],
    requirements: [Vec<(String, String)>; 2],
) -> PyResult<String> {
    let mut builder = Builder::new(title);
    for (add, signals) in [Builder::input, Builder::output].into_iter().zip(signals) {
        for (name, range, values) in signals {
            let range = range.map(|(low, high)| Type::Range(low, high));
            add(
                &mut builder,
                &name,
                range.or(values.map(Type::Enumeration)).unwrap_or(Type::Boolean),
            );
        }
    }
    for (add, requirements) in
        [Builder::assumption, Builder::guarantee].into_iter().zip(requirements)
    {
        requirements.iter().for_each(|(name, formula)| _ = add(&mut builder, name, formula));
    }
    builder.text().map_err(raised)
}

/// The inputs and the outputs in a `.part` file.
#[pyfunction]
pub fn partition(name: &str, text: Vec<u8>) -> PyResult<[Option<Vec<String>>; 2]> {
    let mut options = ReadOptions::default();
    options.add_partition(name, text).map_err(raised)?;
    Ok([options.inputs, options.outputs])
}

pub fn reading(settings: &Settings<'_>) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    options.name = settings.get("name")?;
    options.inputs = settings.get("inputs")?;
    options.outputs = settings.get("outputs")?;
    options.parameters = settings.get("parameters")?.unwrap_or_default();
    options.hard = settings.get("hard")?.unwrap_or_default();
    options.keep = settings.get("keep")?.unwrap_or_default();
    options.without = settings.get("without")?.unwrap_or_default();
    options.folder = settings.get("folder")?;
    options.component = settings.get("component")?;
    let ranges = settings.get::<Vec<(String, i64, i64)>>("ranges")?.unwrap_or_default();
    options.ranges = ranges.into_iter().map(|(name, low, high)| (name, low..=high)).collect();
    options.clock = settings.get("clock")?;
    options.period = settings.get("period")?;
    options.reset = settings.get("reset")?;
    options.scope = settings.get("scope")?;
    let semantics = settings.get::<String>("semantics")?;
    options.semantics = semantics.map(|name| choice("semantics", SEMANTICS, &name)).transpose()?;
    Ok(options)
}

type Edge = (usize, Vec<(String, bool)>, Vec<String>, usize);

#[pyclass(frozen, module = "riata._native")]
pub struct Machine(pub riata::Machine);

#[pymethods]
impl Machine {
    #[new]
    fn parse(
        py: Python<'_>,
        text: Vec<u8>,
        spec: &Spec,
        name: String,
        reset: Option<String>,
    ) -> PyResult<Machine> {
        let (spec, mut options) = (spec.0.clone(), ReadOptions::default());
        unhurried(py, move |budget| {
            (options.name, options.reset, options.budget) = (Some(name), reset, budget);
            riata::Machine::parse(text, &spec, &options).map(Machine)
        })
    }

    #[staticmethod]
    fn counter_strategy(py: Python<'_>, text: Vec<u8>, spec: &Spec) -> PyResult<Machine> {
        let (spec, mut options) = (spec.0.clone(), ReadOptions::default());
        unhurried(py, move |budget| {
            options.budget = budget;
            riata::Machine::parse_counter_strategy(text, &spec, &options).map(Machine)
        })
    }

    fn reset(&self) -> Option<&str> {
        self.0.reset()
    }

    fn diagnostics(&self) -> String {
        as_json(self.0.diagnostics())
    }

    fn variables(&self) -> String {
        described(self.0.variables())
    }

    /// The states, the inputs, the outputs and the notes.
    fn facts(&self) -> (Option<usize>, &[String], &[String], &[String]) {
        (self.0.states(), self.0.inputs(), self.0.outputs(), self.0.notes())
    }

    fn write(
        &self,
        py: Python<'_>,
        format: &str,
        bound: Option<usize>,
        comment: Option<String>,
    ) -> PyResult<Vec<u8>> {
        let (machine, format) = (self.0.clone(), choice("formats", FORMATS, format)?);
        unhurried(py, move |budget| {
            let mut options = WriteOptions::default();
            (options.monitor, options.comment, options.budget) = (bound, comment, budget);
            machine.write(format, &options)
        })
    }

    /// The `part` "code", "header" or "testbench".
    fn code(
        &self,
        py: Python<'_>,
        spec: &Spec,
        format: &str,
        part: String,
        settings: Bound<'_, PyDict>,
    ) -> PyResult<Vec<u8>> {
        let (machine, spec, format) =
            (self.0.clone(), spec.0.clone(), choice("formats", FORMATS, format)?);
        let (settings, mut options) = (Settings(settings), WriteOptions::default());
        (options.monitor, options.comment) = (settings.get("bound")?, settings.get("comment")?);
        (options.name, options.stem) = (settings.get("name")?, settings.get("stem")?);
        unhurried(py, move |budget| {
            options.budget = budget;
            match &part[..] {
                "header" => machine.write(Format::CHeader, &options),
                "testbench" => machine.testbench(&spec, format, &options),
                _ => machine.write(format, &options),
            }
        })
    }

    fn with_monitors(&self, py: Python<'_>, spec: &Spec) -> PyResult<Machine> {
        let (machine, spec) = (self.0.clone(), spec.0.clone());
        unhurried(py, move |budget| machine.with_monitors(&spec, &budget).map(Machine))
    }

    fn transitions(&self, py: Python<'_>, most: usize) -> PyResult<Option<Vec<Edge>>> {
        let machine = self.0.clone();
        let edge = |edge: riata::Transition| (edge.source, edge.guard, edge.outputs, edge.target);
        unhurried(py, move |_| {
            Ok(machine.transitions(most).map(|edges| edges.into_iter().map(edge).collect()))
        })
    }

    fn page(&self, py: Python<'_>) -> PyResult<String> {
        let machine = self.0.clone();
        unhurried(py, move |_| Ok(machine.page()))
    }

    fn stepper(&self, py: Python<'_>) -> Stepper {
        Stepper(py.detach(|| self.0.stepper()))
    }
}

#[pyclass(module = "riata._native")]
pub struct Stepper(riata::Stepper);

#[pymethods]
impl Stepper {
    fn step(&mut self, true_inputs: Vec<String>) -> PyResult<Vec<String>> {
        self.0.step(&true_inputs.iter().map(String::as_str).collect::<Vec<_>>()).map_err(raised)
    }

    fn state(&self) -> Option<usize> {
        self.0.state()
    }

    fn set_state(&mut self, state: usize) -> PyResult<()> {
        self.0.set_state(state).map_err(raised)
    }

    fn reset(&mut self) {
        self.0.reset();
    }

    fn copy(&self) -> Stepper {
        Stepper(self.0.clone())
    }
}
