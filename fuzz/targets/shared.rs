//! What every fuzz target asks of a reader: no panic, and only errors that blame the input.

use riata::{Budget, ErrorKind, Export, Format, Machine, Options, ReadOptions, Spec};
use std::time::Duration;

fn budget() -> Budget {
    Budget::new().with_timeout(Duration::from_millis(500))
}

fn accepted<T>(result: riata::Result<T>) -> Option<T> {
    if let Err(error) = &result {
        assert!(error.kind() != ErrorKind::Internal && !error.to_string().is_empty(), "{error}");
    }
    result.ok()
}

/// Reads a specification. If it is a formula, its printed form must read back to the same text.
pub fn specification(bytes: &[u8], outputs: Option<&[&str]>) {
    let mut reading = ReadOptions::default();
    reading.budget = budget();
    reading.outputs = outputs.map(|names| names.iter().map(ToString::to_string).collect());
    let Some(spec) = accepted(Spec::parse(bytes, &reading)) else { return };
    let print = |spec: &Spec| {
        let mut options = Options::default();
        options.budget = budget();
        accepted(riata::export(Export::Ltl, spec, &options)).filter(|text| text.len() < 10_000)
    };
    let Some(text) = print(&spec) else { return };
    let mut again = ReadOptions::default();
    again.outputs = Some(Vec::new());
    let copy = Spec::parse(&text, &again).expect("a printed formula can be read");
    assert!(print(&copy).is_none_or(|copy| copy == text));
}

/// Reads a typed specification, lists its requirements, and starts to solve it.
pub fn typed(bytes: &[u8]) {
    let mut reading = ReadOptions::default();
    reading.budget = budget();
    let Some(spec) = accepted(Spec::parse(bytes, &reading)) else { return };
    assert!(spec.list_guarantees().iter().all(|own| own.line.is_some()));
    let mut options = Options::default();
    (options.unbounded, options.threads) = (true, 1);
    options.budget = Budget::new().with_timeout(Duration::from_millis(20));
    accepted(riata::synth(&spec, &options));
}

/// Reads a machine, and writes it in both formats that are read back.
pub fn machine(bytes: &[u8]) {
    let spec =
        Spec::from_formula("G(x <-> a)", &["a", "b"], &["x", "y"]).expect("this is a formula");
    let mut reading = ReadOptions::default();
    reading.budget = budget();
    if let Some(machine) = accepted(Machine::parse(bytes, &spec, &reading)) {
        for format in [Format::Hoa, Format::Aig] {
            let mut writing = riata::WriteOptions::default();
            writing.budget = budget();
            accepted(machine.write(format, &writing));
        }
    }
}
