//! The values that options take.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use riata::{Engine, Export, Format, Method, RepairKind, Semantics};
use std::time::Duration;

/// Each value's name, meaning and help.
pub type Choices<T> = &'static [(&'static str, T, &'static str)];

pub const SEMANTICS: Choices<Semantics> = &[
    ("moore", Semantics::Moore, "outputs depend on the state"),
    ("mealy", Semantics::Mealy, "outputs depend on the state and the current input"),
];

pub const FORMATS: Choices<Format> = &[
    ("hoa", Format::Hoa, "HOA with controllable-AP"),
    ("aag", Format::Aag, "ASCII AIGER"),
    ("aig", Format::Aig, "binary AIGER"),
    ("dot", Format::Dot, "a graph for Graphviz"),
    ("verilog", Format::Verilog, "a synthesizable module"),
    ("c", Format::C, "C99; a file gets a header beside it"),
    ("python", Format::Python, "a class Controller"),
    ("rust", Format::Rust, "Rust without std"),
    ("systemverilog", Format::SystemVerilog, "a module with typed ports"),
];

pub const ENGINES: Choices<Engine> = &[
    (
        "portfolio",
        Engine::Portfolio,
        "search with -n and tree without, with timers and other methods beside it",
    ),
    (
        "explicit",
        Engine::Explicit,
        "with --unbounded: the game's graph, built where strategies lead",
    ),
    ("symbolic", Engine::Symbolic, "with --unbounded: the game on binary decision diagrams"),
    ("gr1", Engine::Gr1, "with --unbounded: the fixpoint of GR(1), with counters for timers"),
    ("search", Engine::Search, "with -n: SAT with counterexample words"),
    ("tree", Engine::Tree, "without -n: the game on the tree of words"),
    ("parity", Engine::Parity, "without -n: the relaxed parity automaton as a game"),
    (
        "cobuchi",
        Engine::CoBuchi,
        "synth with -n: bounded synthesis on the relaxed co-Büchi automaton",
    ),
    ("qbf", Engine::Qbf, "synth with -n: the quantified Boolean formula"),
    ("maxcount", Engine::MaxCount, "with -n: the maximum-model-counting instance"),
    ("local", Engine::Local, "approx with -n: local search alone"),
    ("maxsat", Engine::MaxSat, "approx with -n: core-guided MaxSAT alone"),
    ("branch", Engine::Branch, "approx with -n: branch and bound alone"),
];

pub const METHODS: Choices<Method> = &[
    ("auto", Method::Auto, "the fastest that fits, else a sample"),
    ("vector", Method::Vector, "list the words in vector lanes"),
    ("simulation", Method::Simulation, "list the words and look up each transition"),
    ("bdd", Method::Bdd, "binary decision diagrams"),
    ("reference", Method::Reference, "the slow, plain evaluator"),
];

pub const EXPORTS: Choices<Export> = &[
    ("ltl", Export::Ltl, "the formula, in Spot's syntax"),
    ("qdimacs", Export::Qdimacs, "the quantified Boolean formula, as clauses"),
    ("qcir", Export::Qcir, "the quantified Boolean formula, as a circuit"),
    ("maxcount", Export::MaxCount, "the maximum-model-counting instance"),
    ("prefix-dfa", Export::PrefixDfa, "the automaton for the prefixes of the words of the bound"),
    (
        "relaxed",
        Export::Relaxed,
        "its product with the given automaton, or the formula's alternating one",
    ),
    ("relaxed-buchi", Export::RelaxedBuchi, "its product with a nondeterministic Büchi automaton"),
    ("relaxed-cobuchi", Export::RelaxedCoBuchi, "its product with a universal co-Büchi automaton"),
    ("relaxed-parity", Export::RelaxedParity, "its product with a deterministic parity automaton"),
    (
        "monitor",
        Export::Monitor(Format::Aag),
        "a circuit that raises outside_bound; ASCII AIGER by default",
    ),
];

pub const KINDS: Choices<RepairKind> = &[
    ("assumptions", RepairKind::Assumption, "add assumptions"),
    ("guarantees", RepairKind::Guarantee, "weaken guarantees"),
    ("parameters", RepairKind::Parameter, "change named constants"),
];

pub fn one_of<T: Copy + Send + Sync>(choices: Choices<T>) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(
        choices.iter().map(|&(name, _, help)| PossibleValue::new(name).help(help)),
    )
    .try_map(|name| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&name))
            .map(|choice| choice.1)
            .ok_or("no such value")
    })
}

pub fn parameter(text: &str) -> Result<(String, i64), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Ok((
        name.trim().to_string(),
        value.trim().parse().map_err(|_| "the value must be a whole number")?,
    ))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    const YEAR: f64 = 3.2e7;
    let seconds =
        text.trim().trim_end_matches('s').parse::<f64>().ok().filter(|&seconds| seconds >= 0.0);
    Ok(Duration::from_secs_f64(
        seconds.ok_or("expected a number of seconds, such as 10 or 0.5")?.min(100.0 * YEAR),
    ))
}

pub fn bytes(text: &str) -> Result<u64, String> {
    let text = text.trim().to_uppercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let shift = match unit
        .strip_suffix("IB")
        .or(unit.strip_suffix('B').filter(|prefix| !prefix.is_empty()))
        .unwrap_or(unit)
    {
        "B" => Some(0),
        "K" => Some(10),
        "M" | "" => Some(20),
        "G" => Some(30),
        "T" => Some(40),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().filter(|&size| size > 0.0).zip(shift);
    size.map(|(size, shift)| (size * (1u64 << shift) as f64) as u64)
        .ok_or("expected a size such as 512M or 4G".to_string())
}

/// Distinct numbers in rising order.
#[derive(Clone, Default)]
pub struct Numbers(pub Vec<usize>);

pub fn numbers(text: &str) -> Result<Numbers, String> {
    const MOST: usize = 10_000;
    let mut all = std::collections::BTreeSet::new();
    for part in text.split(',').map(str::trim).filter(|part| !part.is_empty()) {
        let (from, to) = ["..=", "..", "-"]
            .iter()
            .find_map(|mark| part.split_once(mark))
            .unwrap_or((part, part));
        match (from.trim().parse::<usize>(), to.trim().parse::<usize>()) {
            (Ok(from), Ok(to)) if from > to => {
                return Err(format!("the range {part} runs backwards"))
            }
            (Ok(from), Ok(to)) if to - from > MOST => {
                return Err(format!("the range {part} is far past the limit"))
            }
            (Ok(from), Ok(to)) => all.extend(from..=to),
            _ => return Err("expected numbers such as 3, 1..6 or 2,4,8".to_string()),
        }
    }
    if all.is_empty() {
        Err("expected at least one number".to_string())
    } else {
        Ok(Numbers(all.into_iter().collect()))
    }
}

/// Shard 0 is shard N, so that schedulers may count from 0 or from 1.
pub fn shard(text: &str) -> Result<(usize, usize), String> {
    match text
        .split_once('/')
        .map(|(index, count)| (index.trim().parse::<usize>(), count.trim().parse::<usize>()))
    {
        Some((Ok(index), Ok(count))) if count > 0 && index <= count => {
            Ok((if index == 0 { count } else { index }, count))
        }
        _ => Err("expected I/N with I from 1 to N, such as 2/8".to_string()),
    }
}
