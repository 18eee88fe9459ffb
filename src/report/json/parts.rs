//! The objects and words that all results share.

use crate::budget::Stop;
use crate::check::interval;
use crate::diagnostic;
use crate::findings::{outcome, requirement};
use crate::spec::signals::{Signals, Type, Variable};
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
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
    /// The same lasso with the values of TLSF's enumerations alone, if there are any.
    #[serde(skip_serializing_if = "Option::is_none")]
    values: Option<Box<Lasso>>,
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

/// A signal that is more than a bit.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Typed {
    name: String,
    input: bool,
    bits: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    low: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    high: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    values: Option<Vec<String>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    patterns: Option<Vec<Vec<String>>>,
}

pub fn types(signals: &Signals) -> Vec<Typed> {
    let typed = |own: &Variable| {
        let (low, high) =
            if let Type::Range(low, high) = own.kind { Some((low, high)) } else { None }.unzip();
        let values =
            if let Type::Enumeration(names) = &own.kind { Some(names.clone()) } else { None };
        let (bits, patterns) =
            (signals.names[own.bits.clone()].to_vec(), list(&own.patterns, Vec::clone));
        Typed { name: own.name.clone(), input: own.is_input, bits, low, high, values, patterns }
    };
    signals.typed.iter().map(typed).collect()
}

/// The number of legal letters over so many input bits, or `None` if the types do not fit into them.
pub fn letters(inputs: usize, types: &[Typed]) -> Option<BigUint> {
    let (mut free, mut letters) = (inputs, BigUint::from(1u8));
    for own in types.iter().filter(|own| own.input && own.patterns.is_none()) {
        let range = own.low.zip(own.high).map(|(low, high)| Type::Range(low, high).size());
        letters *= range.or(own.values.as_ref().map(Vec::len))?;
        free = free.checked_sub(own.bits.len())?;
    }
    Some(letters << free).filter(|letters| letters.bits() <= inputs as u64 + 1)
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
    let values =
        lasso.enumerated.split_at_checked(lasso.stem.len()).filter(|parts| !parts.1.is_empty());
    let values = values.map(|(stem, cycle)| {
        Box::new(Lasso { stem: stem.to_vec(), cycle: cycle.to_vec(), values: None })
    });
    Lasso { stem: lasso.stem.clone(), cycle: lasso.cycle.clone(), values }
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
