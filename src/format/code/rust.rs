//! Rust without `std`: a struct `Controller`, whose `step` takes `Inputs` and gives `Outputs`.

use super::print::{less, Language, Words};
use super::program::Value;
use super::text::{harmless, opening, plain, quoted, Identifiers};
use super::unit::{ends, integer, Port, Run, Unit};
use crate::spec::signals::Type;

const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do dyn else enum extern false final fn for \
    gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super trait true try type typeof \
    unsafe unsized use virtual where while yield";
/// What a local or a type must not hide.
const OWN: &str =
    "Clone Controller Copy Debug Default Eq Err Inputs None Ok Outputs PartialEq Some inputs out";

/// The names are the author's, and the conditions are as they were computed.
const ALLOWED: &str = "// The file can be a crate of its own or a module.
#![allow(unused_attributes)]
#![no_std]
// The names are the specification's, and the conditions are as they were computed.
#![allow(dead_code, non_camel_case_types, non_snake_case)]
#![allow(clippy::enum_variant_names, clippy::upper_case_acronyms, clippy::disallowed_names)]
#![allow(clippy::nonminimal_bool, clippy::manual_range_contains, clippy::absurd_extreme_comparisons)]
#![allow(clippy::overly_complex_bool_expr, clippy::redundant_comparisons, clippy::impossible_comparisons, clippy::eq_op)]
";

pub struct Rust<'a> {
    unit: &'a Unit,
    /// For each port its field, and for one that names an enumeration its type and variants.
    fields: Vec<String>,
    enumerations: Vec<(String, Vec<String>)>,
    locals: [Vec<String>; 3],
}

impl<'a> Rust<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        let fields = Identifiers::new(&[KEYWORDS], |_| false)
            .all(unit.ports.iter().map(|port| &port.name[..]));
        let (mut names, mut enumerations) = (
            Identifiers::new(&[KEYWORDS, OWN], |_| false),
            vec![Default::default(); unit.ports.len()],
        );
        for (at, port, values) in unit.enumerations() {
            let name = plain(&port.name);
            let variants =
                Identifiers::new(&[KEYWORDS], |_| false).all(values.iter().map(String::as_str));
            enumerations[at] = (names.fresh(&(name[..1].to_uppercase() + &name[1..])), variants);
        }
        Rust { unit, fields, enumerations, locals: unit.locals(&mut names) }
    }

    fn kind(&self, value: Value) -> String {
        match (self.unit.kind(value), value) {
            (&Type::Range(low, high), _) => {
                let (is_signed, bits) = integer(low, high);
                format!("{}{bits}", if is_signed { 'i' } else { 'u' })
            }
            (Type::Enumeration(_), Value::Signal(at)) => {
                self.enumerations[self.unit.first_of_type(at)].0.clone()
            }
            _ => "bool".to_string(),
        }
    }

    fn field(&self, at: usize) -> String {
        self.fields[self.unit.places[at].0].clone() + &self.unit.subscript(at)
    }

    fn entries(&self, is_input: bool, code: impl Fn(usize) -> usize) -> Vec<String> {
        let value = |at: usize| self.constant(Value::Signal(at), code(at));
        self.unit
            .side(is_input)
            .map(|(at, port)| format!("{}: {}", self.fields[at], port.nested(['[', ']'], value)))
            .collect()
    }

    fn input(&self, at: usize) -> String {
        let (given, Type::Range(low, high)) =
            (format!("inputs.{}", self.field(at)), self.unit.variables[at].kind.clone())
        else {
            return format!("inputs.{}", self.field(at));
        };
        let (is_signed, bits) = integer(low, high);
        match (low == ends(is_signed, bits).0, high == ends(is_signed, bits).1) {
            (true, true) => given,
            (true, false) => format!("{given}.min({high})"),
            (false, true) => format!("{given}.max({low})"),
            (false, false) => format!("{given}.clamp({low}, {high})"),
        }
    }

    pub fn source(&self, contract: &str) -> String {
        let (unit, memory) =
            (self.unit, || self.unit.program.memory.iter().zip(&self.locals[1]).enumerate());
        let usage = format!("Make a Controller, and call its step once in each cycle. A step has no loop and cannot panic.\n{}", unit.note_on_ranges());
        let (mut text, derive) = (
            opening("//", contract, &usage) + "\n" + ALLOWED,
            "\n#[derive(Clone, Copy, Debug, PartialEq, Eq)]\npub",
        );
        for (at, ..) in unit.enumerations() {
            let (kind, variants) = &self.enumerations[at];
            text += &format!("{derive} enum {kind} {{\n    {},\n}}\n", variants.join(",\n    "));
        }
        let field = |(at, port): (usize, &Port)| {
            let kind = port
                .shape
                .iter()
                .rev()
                .fold(self.kind(Value::Signal(port.elements[0])), |inner, length| {
                    format!("[{inner}; {length}]")
                });
            format!(
                "    pub {}: {kind},{}\n",
                self.fields[at],
                port.remark(" // ", &self.fields[at])
            )
        };
        for (role, is_input) in [("Inputs", true), ("Outputs", false)] {
            text += &format!(
                "{derive} struct {role} {{\n{}}}\n",
                String::from_iter(unit.side(is_input).map(field))
            );
        }
        let fields = memory().map(|(at, (own, name))| {
            format!("    {name}: {},{}\n", self.kind(Value::Memory(at)), own.remark(" // "))
        });
        let start = memory().map(|(at, (_, name))| {
            format!("            {name}: {},\n", self.constant(Value::Memory(at), 0))
        });
        let (fields, start) = (String::from_iter(fields), String::from_iter(start));
        text += &format!("{derive} struct Controller {{\n{fields}}}\n\nimpl Default for Controller {{\n    fn default() -> Self {{\n        Self::new()\n    }}\n}}\n");
        text += &format!("\nimpl Controller {{\n    pub const fn new() -> Self {{\n        Self {{\n{start}        }}\n    }}\n");
        let unused = if unit.used_inputs().next().is_some() { "" } else { "_" };
        text += &format!("\n    pub fn step(&mut self, {unused}inputs: &Inputs) -> Outputs {{\n");
        let is_local = |at: &usize| unit.variables[*at].kind != Type::Boolean;
        text.extend(
            unit.used_inputs()
                .filter(is_local)
                .map(|at| format!("        let {} = {};\n", self.locals[0][at], self.input(at))),
        );
        let read = memory().filter(|own| unit.read.contains(&Value::Memory(own.0)));
        text.extend(read.map(|(_, (_, name))| format!("        let {name} = self.{name};\n")));
        let outputs = String::from_iter(
            self.entries(false, |_| 0).iter().map(|entry| format!("            {entry},\n")),
        );
        let (outputs, body) =
            (format!("Outputs {{\n{outputs}        }}"), self.block(&unit.program.body, 2));
        match body.lines().any(|line| line.trim_start().starts_with("out.")) {
            true => {
                text + &format!("        let mut out = {outputs};\n{body}        out\n    }}\n}}\n")
            }
            false => text + &format!("{body}        {outputs}\n    }}\n}}\n"),
        }
    }

    pub fn testbench(&self, about: &str, stem: &str, runs: &[Run]) -> String {
        let mut calls = String::new();
        for run in runs {
            calls += &format!("    replay({}, &[\n", quoted(&run.title));
            for (codes, steps) in &run.steps {
                let [inputs, outputs] =
                    [true, false].map(|is_input| self.entries(is_input, |at| codes[at]).join(", "));
                calls += &format!(
                    "        ({steps}, Inputs {{ {inputs} }}, Outputs {{ {outputs} }}),\n"
                );
            }
            calls += "    ]);\n";
        }
        format!(
            r#"{}
#[path = "{}.rs"]
mod controller;

use controller::*;

/// Each row has a number of steps, the inputs and the outputs.
fn replay(title: &str, rows: &[(usize, Inputs, Outputs)]) {{
    let mut controller = Controller::new();
    for (step, (_, inputs, outputs)) in rows.iter().flat_map(|row| (0..row.0).map(move |_| row)).enumerate() {{
        assert_eq!(controller.step(inputs), *outputs, "FAIL: step {{step}} of the run for {{title}}");
    }}
}}

fn main() {{
{calls}    println!("PASS");
}}
"#,
            opening("//", about, "Compile it with rustc, and run it."),
            harmless(stem)
        )
    }
}

impl Language for Rust<'_> {
    const WORDS: Words = Words {
        truth: ["false", "true"],
        junctions: ["||", "&&"],
        not: "!",
        branches: ["if @ {", "} else if @ {", "} else {", "}"],
        cases: ["match @ {", "@ => {", "_ /* @ */ => {", "", "}", "}"],
        nothing: "// Nothing changes.",
        brackets_lines: false,
    };

    fn read(&self, value: Value) -> String {
        match value {
            Value::Signal(at) if !self.unit.variables[at].is_input => {
                format!("out.{}", self.field(at))
            }
            Value::Signal(at) if self.unit.variables[at].kind == Type::Boolean => {
                format!("inputs.{}", self.field(at))
            }
            _ => value.among(&self.locals).clone(),
        }
    }

    fn constant(&self, value: Value, code: usize) -> String {
        match (self.unit.kind(value), value) {
            (Type::Boolean, _) => (code == 1).to_string(),
            (Type::Enumeration(_), Value::Signal(at)) => {
                let (kind, variants) = &self.enumerations[self.unit.first_of_type(at)];
                format!("{kind}::{}", variants[code])
            }
            (kind, _) => kind.text(code),
        }
    }

    fn bit(&self, value: Value, place: usize, sign: bool) -> String {
        let code = match (self.unit.range(value).0, &self.kind(value)[..]) {
            (0, _) => self.read(value),
            (low, "i64") => format!("({})", less(&self.read(value), low)),
            (low, _) => format!("({})", less(&format!("i64::from({})", self.read(value)), low)),
        };
        format!("({code} & {}) {} 0", 1u64 << place, if sign { "!=" } else { "==" })
    }

    fn assignment(&self, value: Value) -> String {
        match value {
            Value::Signal(at) => format!("out.{} = @;", self.field(at)),
            Value::Memory(_) => format!("self.{} = @;", self.read(value)),
            Value::Temporary(_) => format!("let {} = @;", self.read(value)),
        }
    }

    fn composed(&self, value: Value, bits: &[(usize, String)]) -> String {
        let (low, kind) = (self.unit.range(value).0, self.kind(value));
        let wide = if low == 0 { &kind } else { "i64" };
        let term = |(place, bit): &(usize, String)| match place {
            0 => format!("{wide}::from({bit})"),
            _ => format!("{} * {wide}::from({bit})", 1u64 << place),
        };
        let sum = less(&Vec::from_iter(bits.iter().map(term)).join(" + "), -low);
        if wide == kind {
            sum
        } else {
            format!("({sum}) as {kind}")
        }
    }

    fn counted(&self, value: Value, sign: char) -> String {
        format!("{} {sign} 1", self.read(value))
    }
}
