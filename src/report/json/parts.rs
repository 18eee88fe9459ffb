//! The objects and words that all results share.

use crate::budget::Stop;
use crate::check::interval;
use crate::diagnostic;
use crate::findings::{outcome, requirement};
use serde::Serialize;
use serde_json::{Map, Value};
use std::fmt;

#[derive(Clone, Debug, Serialize)]
pub struct Estimate {
    rate: f64,
    low: f64,
    high: f64,
    confidence: f64,
    samples: u64,
}

#[derive(Clone, Debug, Serialize)]
pub struct Lasso {
    stem: Vec<Vec<String>>,
    #[serde(rename = "loop")]
    cycle: Vec<Vec<String>>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Guarantee {
    line: Option<usize>,
    formula: String,
    column: Option<usize>,
    number: Option<usize>,
    name: Option<String>,
    source: String,
    instance: Option<String>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Failure {
    #[serde(flatten)]
    pub guarantee: Guarantee,
    pub words: String,
}

#[derive(Clone, Debug, Serialize)]
pub struct Loss {
    word: Lasso,
    trace: Lasso,
    violated: Option<Vec<Guarantee>>,
    step: Option<usize>,
    broken: Option<Vec<Guarantee>>,
}

#[derive(Clone, Debug, Serialize)]
struct Diagnostic {
    severity: String,
    message: String,
    help: Option<String>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    end_column: Option<usize>,
}

fn diagnostic(own: &diagnostic::Diagnostic) -> Diagnostic {
    let span = own.span.as_ref();
    Diagnostic {
        severity: own.severity.to_string(),
        message: own.message.clone(),
        help: own.help.clone(),
        file: span.map(|span| span.file.clone()),
        line: span.map(|span| span.line),
        column: span.map(|span| span.column),
        end_column: span.map(|span| span.end_column),
    }
}

/// The object that JSON has among `diagnostics`.
impl Serialize for diagnostic::Diagnostic {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        diagnostic(self).serialize(serializer)
    }
}

pub fn lower_case(word: impl fmt::Display) -> String {
    word.to_string().to_lowercase()
}

pub fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Timeout => "timeout",
        Stop::Memory | Stop::AddressSpace => "memory",
        Stop::Cancelled => "interrupted",
        Stop::TooHard => "too_hard",
    }
}

/// An empty list is `null`.
pub fn list<T, U>(items: &[T], item: impl Fn(&T) -> U) -> Option<Vec<U>> {
    (!items.is_empty()).then(|| items.iter().map(item).collect())
}

pub fn estimate(own: interval::Estimate) -> Estimate {
    let interval::Estimate { rate, low, high, confidence, samples } = own;
    Estimate { rate, low, high, confidence, samples }
}

pub fn lasso(lasso: &outcome::Lasso) -> Lasso {
    Lasso { stem: lasso.stem.clone(), cycle: lasso.cycle.clone() }
}

pub fn guarantee(guarantee: &requirement::Guarantee) -> Guarantee {
    Guarantee {
        line: guarantee.line,
        formula: guarantee.text.clone(),
        column: guarantee.column,
        number: guarantee.number,
        name: guarantee.name.clone(),
        source: guarantee.source.clone(),
        instance: guarantee.instance.clone(),
    }
}

pub fn guarantees(all: &[requirement::Guarantee]) -> Vec<Guarantee> {
    all.iter().map(guarantee).collect()
}

pub fn loss(loss: &outcome::Loss) -> Loss {
    let violated = list(&loss.violated, guarantee);
    Loss {
        word: lasso(&loss.word),
        trace: lasso(&loss.trace),
        violated,
        step: loss.step,
        broken: list(&loss.broken, guarantee),
    }
}

#[derive(Clone, Debug, Default, Serialize)]
pub struct Provenance {
    seconds: Option<f64>,
    engine: Option<String>,
    answered_by: Option<String>,
    seed: Option<u64>,
    threads: Option<usize>,
    version: Option<&'static str>,
    /// By method, and then by name.
    statistics: Map<String, Value>,
}

pub fn provenance(own: &crate::findings::provenance::Provenance) -> Provenance {
    let statistics = own.by_method().map(|figures| {
        let by_name = figures.iter().map(|figure| (figure.name, figure.value));
        (figures[0].method.to_string(), by_name.collect())
    });
    Provenance {
        seconds: Some(own.seconds),
        engine: own.engine.clone(),
        answered_by: own.answered_by.clone(),
        seed: Some(own.seed),
        threads: Some(own.threads),
        version: Some(own.version),
        statistics: statistics.collect(),
    }
}
