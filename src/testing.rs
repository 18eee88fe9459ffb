//! Seeded random formulas and machines, and brute force, for the unit tests.

use crate::api::reading::ReadOptions;
use crate::budget::Budget;
use crate::check::reference;
use crate::lasso::{all_words, Word};
use crate::logic::bits::{Bits, Cube};
use crate::machine::graph::{Edge, Graph};
use crate::machine::Controller;
use crate::run::Task;
use crate::spec::problem::Problem;
use crate::spec::property::Property;
use crate::spec::{Semantics, Spec};
use fastrand::Rng;
use std::sync::Arc;

const INPUTS: [&str; 3] = ["a", "b", "c"];
const OUTPUTS: [&str; 3] = ["x", "y", "z"];

/// Hard formulas that are safety properties, over the first input and the first output.
pub const SAFETY: [&str; 7] = [
    "G(a -> X x)",
    "G(x -> X !x)",
    "G(x -> a)",
    "G(x <-> X a)",
    "!x W a",
    "(x U a) | G x",
    "G(x -> X a) | G(a -> XX x)",
];

pub fn example(name: &str, parameters: &[(&str, i64)]) -> Spec {
    let text =
        std::fs::read(format!("{}/examples/{name}.tlsf", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let parameters = parameters.iter().map(|&(name, value)| (name.to_string(), value)).collect();
    Spec::parse(text, &ReadOptions { parameters, ..ReadOptions::default() }).unwrap()
}

pub fn formula(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    if depth == 0 || rng.u8(..8) == 0 {
        return format!("{}{}", if rng.bool() { "!" } else { "" }, rng.choice(names).unwrap());
    }
    let operand = formula(rng, names, depth - 1);
    match rng
        .choice([
            "!", "X", "X", "F", "G", "GF", "FG", "&", "&", "|", "|", "->", "<->", "<->", "xor",
            "U", "W", "R", "M",
        ])
        .unwrap()
    {
        unary @ ("!" | "X" | "F" | "G" | "GF" | "FG") => format!("{unary}({operand})"),
        binary => format!("({operand}) {binary} ({})", formula(rng, names, depth - 1)),
    }
}

/// One or two literals, in brackets.
fn condition(rng: &mut Rng, names: &[&str]) -> String {
    let [a, b] = [(); 2].map(|()| formula(rng, names, 0));
    rng.choice([
        format!("({a})"),
        format!("({a})"),
        format!("({a} && {b})"),
        format!("({a} || {b})"),
    ])
    .unwrap()
}

/// A requirement of a kind that engineers write, with windows of up to `longest` steps.
pub fn duty(rng: &mut Rng, names: &[&str], longest: usize) -> String {
    let [p, q, r] = [(); 3].map(|()| condition(rng, names));
    let (first, n, m) = (rng.usize(..2), rng.usize(1..=longest), rng.usize(1..=longest));
    let kinds = [
        format!("G F {p}"),
        format!("G F {p}"),
        format!("G ({p} -> F {q})"),
        format!("G ({p} -> X {q})"),
        format!("G ({p} -> ({q} U {r}))"),
        format!("G ({p} -> X ({q} W {r}))"),
        format!("G ({p} -> F[{first}:{n}] {q})"),
        format!("G ({p} -> G[{first}:{n}] {q})"),
        format!("G (G[0:{n}] {p} -> X[{m}] {q})"),
        format!("G (G[0:{n}] {p} -> F[0:{m}] {q})"),
        format!("G ({p} && X {q} -> G[1:{n}] {r})"),
        format!("G (!{p} && G[1:{n}] {p} -> X[{m}] {q})"),
        format!("G ({p} -> F[0:{n}] {q} || G[0:{m}] {r})"),
        format!("G F[0:{n}] {p}"),
    ];
    rng.choice(kinds).unwrap()
}

/// A formula without operators of the future.
fn past(rng: &mut Rng, names: &[&str], depth: usize) -> String {
    if depth == 0 {
        return formula(rng, names, 0);
    }
    let (operand, first) = (past(rng, names, depth - 1), rng.usize(..3));
    match rng
        .choice(["Y", "Y", "Z", "O", "H", "Y[", "O[", "H[", "S", "S", "T", "&", "<->"])
        .unwrap()
    {
        unary @ ("Y" | "Z" | "O" | "H") => format!("{unary}({operand})"),
        "Y[" => format!("Y[{}]({operand})", first + 1),
        window @ ("O[" | "H[") if rng.u8(..5) == 0 => format!("{window}{first}:]({operand})"),
        window @ ("O[" | "H[") => format!("{window}{first}:{}]({operand})", first + rng.usize(..4)),
        binary => format!("({operand}) {binary} ({})", past(rng, names, depth - 1)),
    }
}

/// The names, then formulas of the past over them, and one with a bounded operator of the future.
pub fn with_past(rng: &mut Rng, names: &[&str], depth: usize) -> Vec<String> {
    let mut all = Vec::from_iter(names.iter().map(ToString::to_string));
    all.extend([1, depth, depth].map(|depth| format!("({})", past(rng, names, depth))));
    let (operator, first) = (rng.choice(["F", "G"]).unwrap(), rng.usize(..2));
    all.push(format!("({operator}[{first}:2] {})", rng.choice(&all).unwrap()));
    all
}

/// A specification and its text. Most are unrealizable, but not hopeless on every word. A quarter
/// speak of the past.
pub fn spec(rng: &mut Rng, inputs: usize, outputs: usize, hard: &[String]) -> (Spec, String) {
    let names = [&INPUTS[..inputs], &OUTPUTS[..outputs]].concat();
    let reads_ahead = format!(
        "G({} <-> {})",
        names[rng.usize(names.len().saturating_sub(outputs.max(1))..names.len())],
        formula(rng, &names[..inputs.max(1)], 2)
    );
    let own = if rng.u8(..4) == 0 { with_past(rng, &names, 2) } else { Vec::new() };
    let atoms =
        if own.is_empty() { names.clone() } else { own.iter().map(String::as_str).collect() };
    let text = match rng.u8(..4) {
        0 => formula(rng, &atoms, 4),
        1 => format!("({}) -> G({})", formula(rng, &atoms, 2), formula(rng, &atoms, 3)),
        2 => format!(
            "{}({reads_ahead}) | ({})",
            rng.choice(["F", "X", ""]).unwrap(),
            formula(rng, &atoms, 2)
        ),
        _ => format!("G({}) & GF({})", formula(rng, &atoms, 2), formula(rng, &atoms, 2)),
    };
    let list = |names: &[&str]| Some(names.iter().map(ToString::to_string).collect());
    let semantics = Some(if rng.bool() { Semantics::Moore } else { Semantics::Mealy });
    let options = ReadOptions {
        inputs: list(&names[..inputs]),
        outputs: list(&names[inputs..]),
        semantics,
        hard: hard.to_vec(),
        ..ReadOptions::default()
    };
    (Spec::parse(&text, &options).unwrap(), format!("{text} as {semantics:?} under {hard:?}"))
}

/// Guarantees under assumptions, with strong fairness, persistence, invariants that excuse a duty, and chains of `U`.
pub fn fairness(rng: &mut Rng) -> (Spec, String) {
    const ALL: [&str; 5] = ["a", "b", "c", "x", "y"];
    let part = |rng: &mut Rng| {
        let [p, q, r] = [(); 3].map(|()| condition(rng, &ALL));
        let chain =
            (0..6).fold(p.clone(), |inner, _| format!("({inner} U {})", formula(rng, &ALL, 0)));
        let kinds = [
            format!("(G F {p} -> G F {q})"),
            format!("(G F {p} -> G F {q})"),
            format!("G F {p}"),
            format!("F G {p}"),
            format!("F G ({p} -> X {q})"),
            format!("G ({p} -> X {q})"),
            format!("G ({p} -> F {q})"),
            format!("G ({p} -> F ({q} W {r}))"),
            format!("G ({p} | G {q} | F {r})"),
            format!("G ({p} -> G {q} | G X {r})"),
            format!("(G {p} | G F {q} | G F {r})"),
            chain,
            p,
        ];
        rng.choice(kinds).unwrap()
    };
    let [assumed, promised] =
        [4, 3].map(|most| Vec::from_iter((0..rng.usize(1..=most)).map(|_| part(rng))).join(" & "));
    let (text, semantics) =
        (format!("({assumed}) -> ({promised})"), rng.choice([Semantics::Mealy, Semantics::Moore]));
    let [inputs, outputs] =
        [&ALL[..3], &ALL[3..]].map(|names| Some(names.iter().map(ToString::to_string).collect()));
    let options = ReadOptions { inputs, outputs, semantics, ..ReadOptions::default() };
    (Spec::parse(&text, &options).unwrap(), format!("{text} as {semantics:?}"))
}

/// A file of TLSF with every section, strict or not.
pub fn reactivity(rng: &mut Rng) -> (Spec, String) {
    const ALL: [&str; 4] = ["a", "b", "x", "y"];
    let mut items = |most: usize, make: &dyn Fn(&mut Rng) -> String| {
        String::from_iter((0..rng.usize(..=most)).map(|_| make(rng) + "; "))
    };
    let step = |rng: &mut Rng, next: &[&str]| {
        let (now, then) = (condition(rng, &ALL), condition(rng, next));
        format!("{now} -> {} {then}", rng.choice(["X", "X", ""]).unwrap())
    };
    let sections = format!(
        "INITIALLY {{ {} }} PRESET {{ {} }} REQUIRE {{ {} }} ASSERT {{ {} }} ASSUME {{ {} }} GUARANTEE {{ {} }}",
        items(1, &|rng| condition(rng, &ALL[..2])),
        items(1, &|rng| condition(rng, &ALL[1..])),
        items(1, &|rng| step(rng, &ALL[..3])),
        items(2, &|rng| step(rng, &ALL[1..])),
        items(2, &|rng| duty(rng, &ALL[..3], 2)),
        items(3, &|rng| duty(rng, &ALL, 2)),
    );
    let kind = rng.choice(["Mealy", "Moore"]).unwrap();
    let text = format!(
        "INFO {{ TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {kind}{} TARGET: {kind} }} \
         MAIN {{ INPUTS {{ a; b; }} OUTPUTS {{ x; y; }} {sections} }}",
        rng.choice(["", ",Strict"]).unwrap()
    );
    (Spec::parse(&text, &ReadOptions::default()).unwrap(), text)
}

pub fn property(spec: &Spec) -> Property {
    Property::of(spec, &Budget::new()).unwrap()
}

/// The machine whose targets and outputs are the numbers that `pick` gives below each bound.
fn tabulated(spec: &Spec, states: usize, mut pick: impl FnMut(usize) -> usize) -> Graph {
    let (inputs, outputs) = (spec.inputs().len(), spec.signals.outputs().len());
    let letter = |code: usize| Bits::from_word(code as u64);
    let mut state = |_| {
        let label = (spec.semantics == Semantics::Moore).then(|| pick(1 << outputs));
        let edge = |code: usize| Edge {
            guard: Cube::exactly(&letter(code), inputs),
            output: letter(label.unwrap_or_else(|| pick(1 << outputs))),
            target: pick(states),
        };
        (0..1 << inputs).map(edge).collect()
    };
    Graph { inputs, outputs, states: (0..states).map(&mut state).collect() }
}

pub fn machine(rng: &mut Rng, spec: &Spec, states: usize) -> Graph {
    tabulated(spec, states, |bound| rng.usize(..bound))
}

pub fn all_machines(spec: &Spec, states: usize) -> impl Iterator<Item = Controller> + '_ {
    let mut count = 1;
    tabulated(spec, states, |bound| {
        count *= bound;
        0
    });
    (0..count).map(move |mut code| {
        Controller::Graph(tabulated(spec, states, |bound| {
            let digit = code % bound;
            code /= bound;
            digit
        }))
    })
}

pub fn words(spec: &Spec, bound: usize) -> Vec<Word> {
    all_words(&spec.signals.alphabet(), bound)
}

pub fn wins(property: &Property, controller: &Controller, word: &Word) -> bool {
    reference::holds(property, &property.roots[..1], controller, word, &Budget::new()).unwrap()[0]
}

/// The words won, by the reference evaluator.
pub fn score(property: &Property, controller: &Controller, words: &[Word]) -> u64 {
    words.iter().filter(|word| wins(property, controller, word)).count() as u64
}

pub fn task(spec: &Spec, bound: usize) -> Task {
    Task::new(Arc::new(Problem::new(spec, bound, &Budget::new()).unwrap()), Budget::new())
}

pub fn task_on_all_inputs(spec: &Spec) -> Task {
    Task::new(Arc::new(task(spec, 1).problem.on_all_inputs()), Budget::new())
}
