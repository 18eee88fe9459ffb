//! Machines as synthesizable Verilog-2001.

use crate::budget::{Budget, Halt};
use crate::logic::aig::Lit;
use crate::logic::bits::Cube;
use crate::logic::circuit::Circuit;
use crate::logic::width_for;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::spec::signals::Signals;
use rustc_hash::FxHashSet;

/// The keywords of Verilog and SystemVerilog, and those that Icarus Verilog adds.
pub const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez \
    cell chandle checker class clocking cmos config const constraint context continue cover covergroup \
    coverpoint cross deassign default defparam design disable dist do edge else end endcase endchecker \
    endclass endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage \
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually \
    expect export extends extern final first_match for force foreach forever fork forkjoin function \
    generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import \
    incdir include initial inout input inside instance int integer interconnect interface intersect join \
    join_any join_none large let liblist library local localparam logic longint macromodule matches medium \
    modport module nand negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or \
    output package packed parameter pmos posedge primitive priority program property protected pull0 pull1 \
    pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real \
    realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled signed \
    small soft solve specify specparam static string strong strong0 strong1 struct super supply0 supply1 \
    sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit tran \
    tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned until \
    until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1 while \
    wildcard wire with within wone wor wreal xnor xor";

fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

/// A module in which `parts` drive the outputs of `signals`, one after the other.
pub fn write(
    module: &str,
    parts: &[(&str, &Controller)],
    signals: &Signals,
    budget: &Budget,
) -> Result<String, Halt> {
    let mut writer = Writer {
        text: String::new(),
        taken: signals.names.iter().cloned().collect(),
        clock: String::new(),
        reset: String::new(),
        budget,
    };
    let ports: Vec<String> = signals.names.iter().map(|name| writer.port(name)).collect();
    (writer.clock, writer.reset) = (writer.fresh("clk"), writer.fresh("rst"));
    let (inputs, mut outputs) = ports.split_at(signals.inputs);
    let controls = [writer.clock.clone(), writer.reset.clone()];
    let declarations = controls.iter().chain(inputs).map(|name| format!("  input  wire {name}"));
    let declarations: Vec<String> =
        declarations.chain(outputs.iter().map(|name| format!("  output wire {name}"))).collect();
    writer.text += &format!(
        "// One step for each rising edge of {}. {} is synchronous and active high.\n",
        controls[0], controls[1]
    );
    writer.text += &format!("module {module} (\n{}\n);\n", declarations.join(",\n"));
    for &(role, part) in parts {
        let count = match part {
            Controller::Graph(graph) => {
                writer.graph(graph, inputs, &outputs[..graph.outputs]).map(|()| graph.outputs)?
            }
            Controller::Circuit(circuit) => {
                writer.circuit(role, circuit, inputs, outputs).map(|()| circuit.outputs.len())?
            }
        };
        outputs = &outputs[count..];
    }
    Ok(writer.text + "endmodule\n")
}

struct Writer<'a> {
    text: String,
    taken: FxHashSet<String>,
    clock: String,
    reset: String,
    budget: &'a Budget,
}

impl Writer<'_> {
    /// An identifier like `wanted` that is no keyword and that no signal has.
    fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        while is_keyword(&name) || !self.taken.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    /// The identifier of a signal. It is escaped where need be, and renamed only where escaping
    /// cannot hold a character or a preprocessor would act on it.
    fn port(&mut self, name: &str) -> String {
        let is_safe = |c: char| c.is_ascii_graphic() && !matches!(c, '`' | '"' | '/' | '\\');
        let mut port = name.to_string();
        if !name.chars().all(is_safe) {
            port = self.fresh(&name.replace(|c| !is_safe(c), "_"));
            self.text += &format!("// Port {port} is the signal \"{}\".\n", name.escape_default());
        }
        let is_plain = port.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            && port.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
            && !is_keyword(&port);
        if is_plain {
            port
        } else {
            format!("\\{port} ")
        }
    }

    fn register(&mut self, wanted: &str, width: usize) -> (String, String) {
        let (now, next) = (self.fresh(wanted), self.fresh(&format!("next_{wanted}")));
        let (top, clock, reset) = (width - 1, &self.clock, &self.reset);
        self.text +=
            &format!("\n  reg  [{top}:0] {now} = {width}'d0;\n  wire [{top}:0] {next};\n\n");
        self.text +=
            &format!("  always @(posedge {clock})\n    {now} <= {reset} ? {width}'d0 : {next};\n");
        (now, next)
    }

    /// A function rather than an `always @*` block, which a simulator never runs if nothing changes.
    fn graph(&mut self, graph: &Graph, inputs: &[String], outputs: &[String]) -> Result<(), Halt> {
        let width = width_for(graph.states.len()).max(1);
        let ((state, next), react) = (self.register("state", width), self.fresh("react"));
        let results = [outputs, &[next]].concat().join(", ");
        self.text += &format!(
            "\n  // Gives {{{results}}}.\n  function [{}:0] {react};\n    input [{}:0] {state};\n",
            graph.outputs + width - 1,
            width - 1
        );
        self.text.extend(inputs.iter().map(|input| format!("    input {input};\n")));
        self.text += &format!("    case ({state})\n");
        let guard = |cube: &&Cube| {
            cube.literals()
                .map(|(at, value)| format!("{}{}", if value { "" } else { "!" }, inputs[at]))
                .collect::<Vec<_>>()
                .join(" && ")
        };
        for number in 0..graph.states.len() {
            self.budget.poll()?;
            self.text += &if number + 1 < graph.states.len() {
                format!("      {width}'d{number}:\n")
            } else {
                format!("      default: // {number}\n")
            };
            let bundles = graph.bundles(number);
            for (at, bundle) in bundles.iter().enumerate() {
                let test = format!(
                    "if ({}) ",
                    bundle.guards.iter().map(guard).collect::<Vec<_>>().join(" || ")
                );
                let (otherwise, test) = (
                    if at > 0 { "else " } else { "" },
                    if at + 1 < bundles.len() { &test[..] } else { "" },
                );
                let bits: String = (0..graph.outputs)
                    .map(|output| if bundle.output.get(output) { '1' } else { '0' })
                    .collect();
                let shown =
                    if bits.is_empty() { bits } else { format!("{}'b{bits}, ", graph.outputs) };
                self.text += &format!(
                    "        {otherwise}{test}{react} = {{{shown}{width}'d{}}};\n",
                    bundle.target
                );
            }
        }
        self.text += &format!(
            "    endcase\n  endfunction\n\n  assign {{{results}}} = {react}({});\n",
            [&[state], inputs].concat().join(", ")
        );
        Ok(())
    }

    fn circuit(
        &mut self,
        role: &str,
        circuit: &Circuit,
        inputs: &[String],
        outputs: &[String],
    ) -> Result<(), Halt> {
        let (now, next) = if circuit.latches() > 0 {
            self.register(role, circuit.latches())
        } else {
            Default::default()
        };
        let mut wires = vec!["1'b0".to_string()];
        wires.extend(
            inputs.iter().cloned().chain((0..circuit.latches()).map(|at| format!("{now}[{at}]"))),
        );
        let signal = |wires: &[String], lit: &Lit| match *lit {
            Lit::TRUE => "1'b1".to_string(),
            _ => format!("{}{}", if lit.is_positive() { "" } else { "~" }, wires[lit.node()]),
        };
        self.text.push('\n');
        for (at, (a, b)) in circuit.gates.iter().enumerate() {
            self.budget.poll()?;
            let wire = self.fresh(&format!("{role}_{at}"));
            self.text +=
                &format!("  wire {wire} = {} & {};\n", signal(&wires, a), signal(&wires, b));
            wires.push(wire);
        }
        self.text.extend(
            circuit
                .next
                .iter()
                .enumerate()
                .map(|(at, lit)| format!("  assign {next}[{at}] = {};\n", signal(&wires, lit))),
        );
        self.text.extend(
            outputs
                .iter()
                .zip(&circuit.outputs)
                .map(|(name, lit)| format!("  assign {name} = {};\n", signal(&wires, lit))),
        );
        Ok(())
    }
}
