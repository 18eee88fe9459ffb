//! The library's errors as `riata.Error`.

use crate::cli::values::Choices;
use pyo3::prelude::*;
use riata::{printable, Diagnostic, ErrorKind};

pyo3::import_exception!(riata._errors, Error);

pub fn raised(error: riata::Error) -> PyErr {
    let kind = match error.kind() {
        ErrorKind::Unsupported => "unsupported",
        ErrorKind::Io => "io",
        ErrorKind::Stopped(_) => "stopped",
        ErrorKind::Internal => "internal",
        _ => "input",
    };
    let (line, column) = error.position().unzip();
    Error::new_err((
        error.to_string(),
        kind,
        line,
        column,
        as_json(std::slice::from_ref(error.diagnostic())),
    ))
}

/// Diagnostics as the list that results have in JSON.
pub fn as_json(diagnostics: &[Diagnostic]) -> String {
    serde_json::json!(diagnostics).to_string()
}

pub fn refusal(message: String) -> PyErr {
    Error::new_err((message,))
}

/// The choice of this name, in any letter case. `what` says in the plural what is chosen.
pub fn choice<T: Copy>(what: &str, choices: Choices<T>, name: &str) -> PyResult<T> {
    let found = choices.iter().find(|choice| choice.0.eq_ignore_ascii_case(name));
    found.map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        refusal(format!(
            "`{}` is none of the {what}\nhelp: they are {}",
            printable(name),
            names.join(", ")
        ))
    })
}
