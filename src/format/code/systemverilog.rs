//! SystemVerilog: a module with a clock and a reset, in the subset that Yosys, Verilator and Icarus all read.

use super::c;
use super::print::{Language, Words};
use super::program::Value;
use super::text::{harmless, opening, quoted, Identifiers};
use super::unit::{ends, Run, Unit};
use crate::format::verilog::KEYWORDS;
use crate::spec::signals::Type;

pub struct SystemVerilog<'a> {
    unit: &'a Unit,
    name: String,
    /// For each variable its port. A row of Booleans is one vector.
    ports: Vec<String>,
    /// For each port that names an enumeration, its constants.
    constants: Vec<Vec<String>>,
    /// For each variable, field and temporary: what is read, and the code of a number or the next value of a field.
    locals: [Vec<String>; 3],
    others: [Vec<String>; 3],
}

impl<'a> SystemVerilog<'a> {
    pub fn new(unit: &'a Unit, name: &str) -> Self {
        // Verilator turns ports into members of a C++ class.
        let mut names = Identifiers::new(
            &[KEYWORDS, c::RESERVED, "clk rst mailbox process semaphore std"],
            |_| false,
        );
        let wanted = (0..unit.variables.len()).filter(|&at| {
            unit.places[at].1.iter().all(|&index| index == 0) || !unit.is_in_vector(at)
        });
        let wanted = Vec::from_iter(wanted);
        let own = |&at: &usize| {
            if unit.is_in_vector(at) {
                &unit.ports[unit.places[at].0].name[..]
            } else {
                &unit.variables[at].name[..]
            }
        };
        let given = names.all(wanted.iter().map(own));
        let ports = (0..unit.variables.len())
            .map(|at| given[wanted.partition_point(|&own| own <= at) - 1].clone())
            .collect();
        let (name, mut constants) = (names.fresh(name), vec![Vec::new(); unit.ports.len()]);
        for (at, port, values) in unit.enumerations() {
            constants[at] =
                values.iter().map(|value| names.fresh(&format!("{}_{value}", port.name))).collect();
        }
        let mut derived = |ending: &str| {
            Vec::from_iter(
                unit.variables.iter().map(|own| names.fresh(&format!("{}_{ending}", own.name))),
            )
        };
        let (values, codes) = (derived("value"), derived("code"));
        let [_, memory, temporaries] = unit.locals(&mut names);
        let next = memory.iter().map(|name| names.fresh(&format!("next_{name}"))).collect();
        SystemVerilog {
            unit,
            name,
            ports,
            constants,
            locals: [values, memory, temporaries],
            others: [codes, next, Vec::new()],
        }
    }

    fn width(&self, value: Value) -> u32 {
        let (low, high) = self.unit.range(value);
        let bits = |number: i64| i64::BITS - number.leading_zeros();
        if low < 0 {
            1 + bits(high.max(!low))
        } else {
            bits(high).max(1)
        }
    }

    fn kind(&self, value: Value) -> String {
        match (self.unit.kind(value), self.unit.range(value).0 < 0) {
            (Type::Boolean, _) => "logic".to_string(),
            (_, is_signed) => format!(
                "logic {}[{}:0]",
                if is_signed { "signed " } else { "" },
                self.width(value) - 1
            ),
        }
    }

    fn number(&self, value: Value, number: i64) -> String {
        let (sign, signed) = (
            if number < 0 { "-" } else { "" },
            if self.unit.range(value).0 < 0 { "s" } else { "" },
        );
        format!("{sign}{}'{signed}d{}", self.width(value), number.unsigned_abs())
    }

    fn port(&self, at: usize) -> String {
        self.ports[at].clone()
            + &if self.unit.is_in_vector(at) { self.unit.subscript(at) } else { String::new() }
    }

    /// The first variable of each port, with the port's type.
    fn declared(&self) -> impl Iterator<Item = (usize, String)> + '_ {
        let first =
            (0..self.ports.len()).filter(|&at| at == 0 || self.ports[at] != self.ports[at - 1]);
        first.map(|at| match self.unit.is_in_vector(at) {
            true => {
                (at, format!("logic [{}:0]", self.unit.ports[self.unit.places[at].0].shape[0] - 1))
            }
            false => (at, self.kind(Value::Signal(at))),
        })
    }

    fn enumerations(&self) -> String {
        let mut text = String::new();
        for (at, port, _) in self.unit.enumerations() {
            let value = Value::Signal(port.elements[0]);
            let line = |(code, name): (i64, &String)| {
                format!(
                    "    localparam {} {name} = {};\n",
                    self.kind(value),
                    self.number(value, code)
                )
            };
            text.extend((0..).zip(&self.constants[at]).map(line));
        }
        text
    }

    fn clamped(&self, at: usize) -> String {
        let (value, port) = (Value::Signal(at), self.port(at));
        let ((low, high), width) = (self.unit.range(value), self.width(value));
        let (least, most) = ends(low < 0, width);
        [('>', high, most), ('<', low, least)].iter().filter(|own| own.1 != own.2).fold(
            port.clone(),
            |text, &(sign, end, _)| {
                format!("{port} {sign} {0} ? {0} : {text}", self.number(value, end))
            },
        )
    }

    pub fn source(&self, contract: &str) -> String {
        let (unit, memory) = (self.unit, 0..self.unit.program.memory.len());
        let usage = format!(
            "A step ends at each rising edge of clk. rst is synchronous and active high, and is needed once at the start.\n{}",
            unit.note_on_ranges()
        );
        let mut text = opening("//", contract, &usage) + "\n// A controller need not use every input or value.\n// verilator lint_off UNUSED\n";
        let ports = self.declared().map(|(at, kind)| {
            let (own, port) = (&unit.variables[at], &unit.ports[unit.places[at].0]);
            let name = if unit.is_in_vector(at) { &port.name } else { &own.name };
            let renamed = if *name == self.ports[at] {
                String::new()
            } else {
                format!("\n    // The signal \"{}\":", harmless(name))
            };
            format!(
                ",{renamed}\n    {} {kind} {}",
                if own.is_input { "input " } else { "output" },
                self.ports[at]
            )
        });
        text += &format!(
            "module {} (\n    input  logic clk,\n    input  logic rst{}\n);\n",
            self.name,
            String::from_iter(ports)
        );
        text += &self.enumerations();
        for at in unit.used_inputs().filter(|&at| unit.variables[at].kind != Type::Boolean) {
            let value = Value::Signal(at);
            text += &format!(
                "    {} {1};\n    assign {1} = {2};\n",
                self.kind(value),
                self.read(value),
                self.clamped(at)
            );
            if unit.dissected.contains(&value) {
                let (width, low) = (self.width(value), self.number(value, unit.range(value).0));
                text += &format!(
                    "    logic [{}:0] {1};\n    assign {1} = {2} - ({low});\n",
                    width - 1,
                    self.others[0][at],
                    self.read(value)
                );
            }
        }
        for at in memory.clone() {
            let (now, next, remark) =
                (&self.locals[1][at], &self.others[1][at], unit.program.memory[at].remark(" // "));
            text += &format!("    {} {now}, {next};{remark}\n", self.kind(Value::Memory(at)));
        }
        text.extend(
            self.locals[2].chunks(12).map(|names| format!("    logic {};\n", names.join(", "))),
        );
        text += "\n    always_comb begin\n";
        text.extend(unit.defaulted().map(|at| {
            format!("        {} = {};\n", self.port(at), self.constant(Value::Signal(at), 0))
        }));
        let counted = memory.clone().filter(|&at| unit.program.memory[at].kind != Type::Boolean);
        text.extend(
            counted.map(|at| format!("        {} = {};\n", self.others[1][at], self.locals[1][at])),
        );
        text += &(self.block(&unit.program.body, 2) + "    end\n");
        let update = |at: usize| {
            format!(
                "        {} <= rst ? {} : {};\n",
                self.locals[1][at],
                self.constant(Value::Memory(at), 0),
                self.others[1][at]
            )
        };
        text.extend((!memory.is_empty()).then(|| {
            format!(
                "\n    always_ff @(posedge clk) begin\n{}    end\n",
                String::from_iter(memory.map(update))
            )
        }));
        text + "endmodule\n// verilator lint_on UNUSED\n"
    }

    pub fn testbench(&self, about: &str, runs: &[Run]) -> String {
        let (unit, name) = (self.unit, &self.name);
        let mut text = opening("//", about, "Simulate it together with the controller.")
            + &format!("\nmodule {name}_test;\n    logic clk = 0, rst = 0;\n");
        text += &self.enumerations();
        text.extend(self.declared().map(|(at, kind)| format!("    {kind} {};\n", self.ports[at])));
        text += &format!("    {name} {name} (.*);\n\n    initial begin\n");
        for run in runs {
            text += &format!(
                "        // | {}\n        rst = 1; #1 clk = 1; #1 clk = 0; rst = 0;\n",
                harmless(&run.title)
            );
            let mut step = 0;
            for (codes, steps) in &run.steps {
                let side = |is_input: bool, sign: &'static str| {
                    let own =
                        (0..codes.len()).filter(move |&at| unit.variables[at].is_input == is_input);
                    own.map(move |at| {
                        format!(
                            "{} {sign} {}",
                            self.port(at),
                            self.constant(Value::Signal(at), codes[at])
                        )
                    })
                };
                let (inputs, wrong) = (
                    String::from_iter(side(true, "=").map(|own| own + "; ")),
                    side(false, "!==").chain(["1'b0".to_string()]),
                );
                text += &format!(
                    "        {inputs}\n        repeat ({steps}) begin\n            #1 if ({}) $fatal(1, \"FAIL: from step {step} of the run for %s\", {});\n            \
                     #1 clk = 1;\n            #1 clk = 0;\n        end\n",
                    Vec::from_iter(wrong).join(" || "),
                    quoted(&run.title)
                );
                step += steps;
            }
        }
        text + "        $display(\"PASS\");\n        $finish;\n    end\nendmodule\n"
    }
}

impl Language for SystemVerilog<'_> {
    const WORDS: Words = Words {
        truth: ["1'b0", "1'b1"],
        junctions: ["||", "&&"],
        not: "!",
        branches: ["if (@) begin", "end else if (@) begin", "end else begin", "end"],
        cases: ["case (@)", "@: begin", "default: begin // @", "", "end", "endcase"],
        nothing: "// Nothing changes.",
        brackets_lines: false,
    };

    fn read(&self, value: Value) -> String {
        match value {
            Value::Signal(at) if self.unit.variables[at].kind == Type::Boolean => self.port(at),
            _ => value.among(&self.locals).clone(),
        }
    }

    fn constant(&self, value: Value, code: usize) -> String {
        match (self.unit.kind(value), value) {
            (Type::Boolean, _) => Self::WORDS.truth[code].to_string(),
            (Type::Enumeration(_), Value::Signal(at)) => {
                self.constants[self.unit.first_of_type(at)][code].clone()
            }
            _ => self.number(value, self.unit.range(value).0 + code as i64),
        }
    }

    fn bit(&self, value: Value, place: usize, sign: bool) -> String {
        let code = if let Value::Signal(at) = value {
            &self.others[0][at]
        } else {
            value.among(&self.locals)
        };
        format!("{}{code}[{place}]", if sign { "" } else { "!" })
    }

    fn assignment(&self, value: Value) -> String {
        match value {
            Value::Signal(at) => format!("{} = @;", self.port(at)),
            Value::Memory(at) => format!("{} = @;", self.others[1][at]),
            Value::Temporary(_) => format!("{} = @;", self.read(value)),
        }
    }

    fn composed(&self, value: Value, bits: &[(usize, String)]) -> String {
        let bit =
            |place: usize| bits.iter().find(|own| own.0 == place).map_or("1'b0", |own| &own.1);
        let code = format!(
            "{{{}}}",
            Vec::from_iter((0..self.width(value) as usize).rev().map(bit)).join(", ")
        );
        match self.unit.range(value).0 {
            0 => code,
            low => format!("{code} + ({})", self.number(value, low)),
        }
    }

    fn counted(&self, value: Value, sign: char) -> String {
        format!("{} {sign} {}", self.read(value), self.number(value, 1))
    }
}
