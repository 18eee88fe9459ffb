//! Python: a class `Controller`, whose `step` takes the inputs as keywords and gives the outputs as a dict.

use super::print::{less, Language, Words};
use super::program::Value;
use super::text::{opening, Identifiers};
use super::unit::{Run, Unit};
use crate::spec::signals::Type;

const RESERVED: &str = "False None True and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda nonlocal not or pass raise return try while with yield Any INPUTS TypeError bool dict inputs int max \
    min out self sorted str";

pub struct Python<'a> {
    unit: &'a Unit,
    locals: [Vec<String>; 3],
}

/// Any text as a literal in ASCII. Signals keep their names, since those are keys.
fn literal(text: &str) -> String {
    let character = |c: char| match c {
        ' '..='~' if !matches!(c, '"' | '\\' | '@') => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(character)))
}

impl<'a> Python<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        Python { unit, locals: unit.locals(&mut Identifiers::new(&[RESERVED], |_| false)) }
    }

    fn entry(&self, at: usize) -> String {
        format!(
            "[{}]{}",
            literal(&self.unit.ports[self.unit.places[at].0].name),
            self.unit.subscript(at)
        )
    }

    fn entries(&self, is_input: bool, code: impl Fn(usize) -> usize) -> Vec<String> {
        let value = |at: usize| self.constant(Value::Signal(at), code(at));
        self.unit
            .side(is_input)
            .map(|(_, port)| format!("{}: {}", literal(&port.name), port.nested(['[', ']'], value)))
            .collect()
    }

    fn input(&self, at: usize) -> String {
        let given = format!("inputs{}", self.entry(at));
        match &self.unit.variables[at].kind {
            Type::Boolean => format!("bool({given})"),
            Type::Range(low, high) => format!("min(max(int({given}), {low}), {high})"),
            Type::Enumeration(values) => format!(
                "_among({given}, {})",
                Vec::from_iter(values.iter().map(|own| literal(own))).join(", ")
            ),
        }
    }

    pub fn source(&self, contract: &str) -> String {
        let (unit, memory) = (self.unit, 0..self.unit.program.memory.len());
        let usage = "Make a Controller, and call its step once in each cycle with all inputs as keywords. It gives all outputs.\n\
            Arrays are lists, and enumerations are strings. A number outside its range counts as the nearest one within.";
        let mut text = opening("#", contract, usage) + "\nfrom typing import Any\n\n";
        let names = Vec::from_iter(unit.side(true).map(|own| literal(&own.1.name)));
        text += &format!("INPUTS: frozenset[str] = frozenset([{}])\n\n\n", names.join(", "));
        if unit.used_inputs().any(|at| matches!(unit.variables[at].kind, Type::Enumeration(_))) {
            text += "def _among(value: object, *values: str) -> str:\n    if value not in values:\n        \
                raise ValueError(f\"{value!r} is none of {values}\")\n    return str(value)\n\n\n";
        }
        text += "class Controller:\n    def __init__(self) -> None:\n";
        let start = |at: usize| {
            let remark = unit.program.memory[at].remark("  # ");
            format!(
                "        self._{} = {}{remark}\n",
                self.locals[1][at],
                self.constant(Value::Memory(at), 0)
            )
        };
        text.extend(
            memory
                .clone()
                .map(start)
                .chain(memory.is_empty().then(|| "        pass\n".to_string())),
        );
        text += "\n    def step(self, /, **inputs: Any) -> dict[str, Any]:\n        if inputs.keys() != INPUTS:\n            \
            raise TypeError(f\"missing or unknown inputs: {sorted(inputs.keys() ^ INPUTS)}\")\n";
        text.extend(
            unit.used_inputs()
                .map(|at| format!("        {} = {}\n", self.locals[0][at], self.input(at))),
        );
        let is_read = |at: &usize| unit.read.contains(&Value::Memory(*at));
        text.extend(
            memory
                .filter(is_read)
                .map(|at| format!("        {0} = self._{0}\n", self.locals[1][at])),
        );
        let outputs = String::from_iter(
            self.entries(false, |_| 0).iter().map(|entry| format!("            {entry},\n")),
        );
        text + &format!(
            "        out: dict[str, Any] = {{\n{outputs}        }}\n{}        return out\n",
            self.block(&unit.program.body, 2)
        )
    }

    pub fn testbench(&self, about: &str, stem: &str, runs: &[Run]) -> String {
        let mut rows = String::new();
        for run in runs {
            rows += &format!("    ({}, [\n", literal(&run.title));
            for (codes, steps) in &run.steps {
                let [inputs, outputs] =
                    [true, false].map(|is_input| self.entries(is_input, |at| codes[at]).join(", "));
                rows += &format!("        ({steps}, {{{inputs}}}, {{{outputs}}}),\n");
            }
            rows += "    ]),\n";
        }
        format!(
            r#"{}
import runpy
from pathlib import Path
from typing import Any

# Each run has a title, and rows of a number of steps, the inputs and the outputs.
RUNS: list[tuple[str, list[tuple[int, dict[str, Any], dict[str, Any]]]]] = [
{rows}]


def test_recorded_runs() -> None:
    make = runpy.run_path(str(Path(__file__).with_name({})))["Controller"]
    for title, rows in RUNS:
        controller = make()
        for step, (inputs, outputs) in enumerate(row[1:] for row in rows for _ in range(row[0])):
            if controller.step(**inputs) != outputs:
                raise AssertionError(f"FAIL: an output is wrong in step {{step}} of the run for {{title}}")


if __name__ == "__main__":
    test_recorded_runs()
    print("PASS")
"#,
            opening("#", about, "Run it, or have pytest run it."),
            literal(&format!("{stem}.py"))
        )
    }
}

impl Language for Python<'_> {
    const WORDS: Words = Words {
        truth: ["False", "True"],
        junctions: ["or", "and"],
        not: "not ",
        branches: ["if @:", "elif @:", "else:", ""],
        cases: [""; 6],
        nothing: "pass",
        brackets_lines: true,
    };

    fn read(&self, value: Value) -> String {
        match value {
            Value::Signal(at) if !self.unit.variables[at].is_input => {
                format!("out{}", self.entry(at))
            }
            _ => value.among(&self.locals).clone(),
        }
    }

    fn constant(&self, value: Value, code: usize) -> String {
        match self.unit.kind(value) {
            Type::Boolean => Self::WORDS.truth[code].to_string(),
            Type::Enumeration(values) => literal(&values[code]),
            kind => kind.text(code),
        }
    }

    fn bit(&self, value: Value, place: usize, sign: bool) -> String {
        let code = match self.unit.range(value).0 {
            0 => self.read(value),
            low => format!("({})", less(&self.read(value), low)),
        };
        format!("({code} & {}) {} 0", 1u64 << place, if sign { "!=" } else { "==" })
    }

    fn assignment(&self, value: Value) -> String {
        format!(
            "{}{} = @",
            if matches!(value, Value::Memory(_)) { "self._" } else { "" },
            self.read(value)
        )
    }

    fn composed(&self, value: Value, bits: &[(usize, String)]) -> String {
        let terms = Vec::from_iter(
            bits.iter().map(|(place, bit)| format!("({} if {bit} else 0)", 1u64 << place)),
        );
        less(&terms.join(" + "), -self.unit.range(value).0)
    }

    fn counted(&self, value: Value, sign: char) -> String {
        format!("{} {sign} 1", self.read(value))
    }
}
