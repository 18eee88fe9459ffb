//! Writing machines. What is written is read back and compared before it is given out.

use crate::budget::{Budget, Halt};
use crate::error::{Error, ErrorKind, Result, Source};
use crate::format::code::{
    c::C, python::Python, rust::Rust, systemverilog::SystemVerilog, unit::Unit,
};
use crate::format::{aiger, dot, hoa, verilog};
use crate::lasso::monitor;
use crate::logic::circuit::Circuit;
use crate::machine::graph::Graph;
use crate::machine::{explore, Controller, Interface, Machine};
use crate::spec::signals::{true_names, Signals};
use crate::spec::{Semantics, Spec};
use crate::{effort, limits};
use std::borrow::Cow;

/// A circuit is written state by state only up to this many edges.
const MOST_EDGES: usize = 1_000_000;

/// A format for machines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// HOA with `controllable-AP`.
    #[default]
    Hoa,
    /// ASCII AIGER with symbols.
    Aag,
    /// Binary AIGER with symbols.
    Aig,
    /// A graph for Graphviz.
    Dot,
    /// A synthesizable module named `controller`, with a clock and a reset.
    Verilog,
    /// C99. With [`WriteOptions::stem`] it includes its header, and otherwise it stands alone.
    C,
    /// The header for that.
    CHeader,
    /// A Python module with the class `Controller`.
    Python,
    /// Rust without `std`, as a crate or a module.
    Rust,
    /// A synthesizable module with typed ports, a clock and a reset.
    SystemVerilog,
}

impl Format {
    /// Whether it is source code with the author's names and types.
    pub fn is_code(self) -> bool {
        matches!(
            self,
            Format::C | Format::CHeader | Format::Python | Format::Rust | Format::SystemVerilog
        )
    }
}

/// How to write a machine. Start from `WriteOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Adds the output `outside_bound`, which rises once the inputs have left this bound.
    pub monitor: Option<usize>,
    /// Text for the header of Verilog and of code, and the comment of AIGER, such as
    /// [`Outcome::contract_text`](crate::Outcome::contract_text).
    pub comment: Option<String>,
    /// For code: the prefix of C's names, and the name of a SystemVerilog module. The default is the specification's.
    pub name: Option<String>,
    /// For code: the name of its file, without a folder or an extension. A header and a testbench go beside that.
    pub stem: Option<String>,
    /// For a testbench: the steps of its run on random inputs. The default is 40.
    pub steps: Option<usize>,
    /// Limits on time and memory.
    pub budget: Budget,
}

/// One edge of a machine. The edges of a state cover all inputs, and overlap only where they act alike.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state that it leaves. State 0 is initial.
    pub source: usize,
    /// The inputs that it tests, each with the value that it needs.
    pub guard: Vec<(String, bool)>,
    /// The outputs that are true in this step.
    pub outputs: Vec<String>,
    /// The state that it enters.
    pub target: usize,
}

impl Machine {
    /// The machine in a standard format.
    pub fn write(&self, format: Format, options: &WriteOptions) -> Result<Vec<u8>> {
        let Machine { mut signals, controller, semantics, interface, .. } =
            self.ports().into_owned();
        let monitor = options.monitor.map(|bound| add_monitor(&mut signals, bound)).transpose()?;
        let (budget, own) = (options.budget.clone(), options.clone());
        crate::run::threads::supervise(
            &options.budget,
            || (),
            move || {
                let parts: Vec<(&str, &Controller)> = [("logic", &*controller)]
                    .into_iter()
                    .chain(monitor.iter().map(|m| ("monitor", m)))
                    .collect();
                write(
                    ("controller", &interface, &own),
                    &parts,
                    &signals,
                    if monitor.is_some() { Semantics::Mealy } else { semantics },
                    format,
                    &budget,
                )
            },
        )
        .map(|bytes| commented(bytes, format, options.comment.as_deref()))
    }

    /// The edges, unless there are more than `most`.
    pub fn transitions(&self, most: usize) -> Option<Vec<Transition>> {
        self.ports().edges(most)
    }

    /// The same with any internal variables.
    pub(crate) fn edges(&self, most: usize) -> Option<Vec<Transition>> {
        let graph = self
            .controller
            .graph(most, &Budget::new().with_effort(effort::TRANSITIONS.get()))
            .ok()?;
        let edges = || {
            graph
                .states
                .iter()
                .enumerate()
                .flat_map(|(source, edges)| edges.iter().map(move |edge| (source, edge)))
        };
        let transition = |(source, edge): (usize, &crate::machine::graph::Edge)| Transition {
            source,
            guard: edge
                .guard
                .literals()
                .map(|(input, value)| (self.signals.names[input].clone(), value))
                .collect(),
            outputs: true_names(self.signals.outputs(), &edge.output),
            target: edge.target,
        };
        (edges().count() <= most).then(|| edges().map(transition).collect())
    }
}

/// Each line of the comment is made plain ASCII, so that no tool takes any of it for more than text.
fn commented(bytes: Vec<u8>, format: Format, comment: Option<&str>) -> Vec<u8> {
    let plain = |c: char| match c {
        ' '..='~' if !matches!(c, '`' | '\\') => c.to_string(),
        _ => format!("<U+{:04X}>", u32::from(c)),
    };
    let lines = |start: &str| -> Vec<u8> {
        let line = |line: &str| format!("{start}{}\n", line.chars().map(plain).collect::<String>());
        comment.unwrap_or_default().lines().flat_map(|own| line(own).into_bytes()).collect()
    };
    match format {
        Format::Verilog => [lines("// "), bytes].concat(),
        Format::Aag | Format::Aig if comment.is_some() => {
            [bytes, b"c\n".into(), lines("")].concat()
        }
        _ => bytes,
    }
}

/// The monitor alone, over the inputs of `spec`.
pub fn monitor(spec: &Spec, bound: usize, format: Format, budget: &Budget) -> Result<Vec<u8>> {
    let mut signals = Signals::boolean(spec.inputs().to_vec(), spec.inputs().len());
    let monitor = add_monitor(&mut signals, bound)?;
    let (interface, options) =
        (Interface { name: "monitor".to_string(), ..Interface::of(spec) }, WriteOptions::default());
    write(
        ("monitor", &interface, &options),
        &[("monitor", &monitor)],
        &signals,
        Semantics::Mealy,
        format,
        budget,
    )
}

fn add_monitor(signals: &mut Signals, bound: usize) -> Result<Controller> {
    super::options::in_range("the bound k", bound, limits::BOUND)?;
    if signals.names.iter().any(|name| name == monitor::OUTPUT) {
        return Err(Error::input(format!(
            "the monitor's output is named `{}`, and so is a signal",
            monitor::OUTPUT
        ))
        .help("rename the signal"));
    }
    signals.names.push(monitor::OUTPUT.to_string());
    Ok(Controller::Circuit(monitor::circuit(signals.inputs, bound)))
}

/// Machines that share their inputs, as one.
fn write(
    (module, interface, options): (&str, &Interface, &WriteOptions),
    parts: &[(&str, &Controller)],
    signals: &Signals,
    semantics: Semantics,
    format: Format,
    budget: &Budget,
) -> Result<Vec<u8>> {
    let differs =
        || Error::internal("the machine as written differs from the machine that was checked");
    let reread = |error: Error| {
        if matches!(error.kind(), ErrorKind::Stopped(_)) {
            error
        } else {
            differs()
        }
    };
    match format {
        Format::Verilog => Ok(verilog::write(module, parts, signals, budget)?.into_bytes()),
        Format::C | Format::CHeader | Format::Python | Format::Rust | Format::SystemVerilog => {
            let (unit, name) = (
                unit(parts, signals, interface, budget)?,
                options.name.as_ref().unwrap_or(&interface.name),
            );
            let contract = options.comment.as_deref().unwrap_or_default();
            Ok(match format {
                Format::C => C::new(&unit, name).source(contract, stem(options)?),
                Format::CHeader => C::new(&unit, name).header(contract),
                Format::Python => Python::new(&unit).source(contract),
                Format::Rust => Rust::new(&unit).source(contract),
                _ => SystemVerilog::new(&unit, name).source(contract),
            }
            .into_bytes())
        }
        Format::Dot => {
            Ok(dot::write(&*graph(parts, budget)?, signals, semantics, budget)?.into_bytes())
        }
        Format::Hoa => {
            let graph = graph(parts, budget)?;
            let text = hoa::write::machine(&graph, signals, budget)?;
            let copy = hoa::machine::read(
                Source { name: "", text: &text },
                0,
                signals,
                |_| true,
                &mut Default::default(),
                budget,
            )
            .map_err(reread)?;
            graph.behaves_like(&copy, budget)?.then(|| text.into_bytes()).ok_or_else(differs)
        }
        Format::Aag | Format::Aig => {
            let circuit = circuit(parts, budget)?;
            let bytes = aiger::write(&circuit, signals, format == Format::Aig);
            let netlist = match format {
                Format::Aig => aiger::read_binary("", &bytes),
                _ => aiger::read_ascii(
                    Source { name: "", text: &String::from_utf8_lossy(&bytes) },
                    0,
                ),
            };
            let copy = netlist
                .and_then(|netlist| {
                    netlist.connect(signals, (|_| true, false), &mut Default::default(), budget)
                })
                .map_err(reread)?;
            copy.has_gates_of(&circuit).then_some(bytes).ok_or_else(differs)
        }
    }
}

/// The stem, if other files can name it.
pub fn stem(options: &WriteOptions) -> Result<Option<&str>> {
    let is_odd = |c: char| !matches!(c, ' '..='~') || "\"'`\\/?*".contains(c);
    match options.stem.as_deref() {
        Some(stem) if stem.is_empty() || stem.contains(is_odd) => {
            Err(Error::input(format!("code cannot refer to a file named `{stem}`"))
                .help("give it a name of letters, digits, `-` and `_`"))
        }
        stem => Ok(stem),
    }
}

pub fn unit(
    parts: &[(&str, &Controller)],
    signals: &Signals,
    interface: &Interface,
    budget: &Budget,
) -> Result<Unit> {
    let whole = Controller::Circuit(circuit(parts, budget)?);
    Ok(Unit::new(&whole, signals.variables(), &interface.declarations, budget)?)
}

pub fn circuit(parts: &[(&str, &Controller)], budget: &Budget) -> Result<Circuit> {
    parts.iter().try_fold(Circuit::default(), |whole, (_, part)| {
        let circuit = part.circuit(budget)?;
        if let Controller::Graph(graph) = part {
            if !graph.behaves_like(&explore::graph(&circuit, usize::MAX, budget)?, budget)? {
                return Err(Error::internal(
                    "the circuit differs from the machine that was checked",
                ));
            }
        }
        Ok(whole.beside(&circuit))
    })
}

fn graph<'a>(parts: &[(&str, &'a Controller)], budget: &Budget) -> Result<Cow<'a, Graph>> {
    let listed = match parts {
        [(_, only)] => only.graph(MOST_EDGES, budget),
        _ => explore::graph(&circuit(parts, budget)?, MOST_EDGES, budget).map(Cow::Owned),
    };
    listed.map_err(|stop| match stop {
        Halt::Full => Error::input("this circuit has too many states to write one by one")
            .help("use --format aag, aig, verilog or c"),
        stop => stop.into(),
    })
}
