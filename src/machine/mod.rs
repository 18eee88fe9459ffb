//! The answer: a deterministic, total machine, as a graph or as a circuit.

pub mod compile;
pub mod environment;
pub mod explore;
pub mod fold;
pub mod graph;
pub mod loose;
pub mod partial;

use crate::budget::{Budget, Halt};
use crate::diagnostic::{Diagnostic, Notes};
use crate::effort;
use crate::logic::aig::Aig;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::spec::atoms::Atoms;
use crate::spec::signals::{Declaration, Signals};
use crate::spec::{Semantics, Spec};
use graph::Graph;
use std::borrow::Cow;
use std::sync::Arc;

/// The behaviour of a machine. Circuits stay circuits, since they may have too many states to list.
#[derive(Clone, Debug)]
pub enum Controller {
    Graph(Graph),
    Circuit(Circuit),
}

impl Controller {
    /// A circuit, with its states counted if they and their edges are few.
    pub fn listed(mut circuit: Circuit, budget: &Budget) -> Result<Controller, Halt> {
        const MOST_EDGES: usize = 20_000;
        let list = |budget: &Budget| explore::graph(&circuit, MOST_EDGES, budget);
        circuit.states =
            budget.attempt(effort::LIST_STATES.get(), list)?.map(|graph| graph.states.len());
        Ok(Controller::Circuit(circuit))
    }

    /// The same machine with a legal code in place of each illegal one among its outputs.
    #[must_use]
    pub fn legalized(self, atoms: &Atoms) -> Controller {
        let domains = atoms.output_alphabet().domains;
        match self {
            unchanged if domains.is_empty() => unchanged,
            Controller::Graph(mut graph) => {
                for edge in graph.states.iter_mut().flatten() {
                    for domain in &domains {
                        if !domain.contains(&edge.output) {
                            edge.output.set(domain.top(), false);
                        }
                    }
                }
                Controller::Graph(graph)
            }
            Controller::Circuit(circuit) => {
                let mut aig = Aig::default();
                let (inputs, latches) = (aig.fresh(circuit.inputs), aig.fresh(circuit.latches()));
                let (mut outputs, next) = circuit.step(&mut aig, &latches, &inputs);
                domains.iter().for_each(|domain| domain.legalize(&mut aig, &mut outputs));
                let legal = Circuit::new(&aig, circuit.inputs, &next, &outputs);
                Controller::Circuit(Circuit {
                    states: circuit.states.filter(|_| legal.latches() == next.len()),
                    ..legal
                })
            }
        }
    }

    /// The number of states, if they are listed.
    pub fn states(&self) -> Option<usize> {
        match self {
            Controller::Graph(graph) => Some(graph.states.len()),
            Controller::Circuit(circuit) => circuit.states,
        }
    }

    /// Roughly the operations in one step on bit vectors.
    pub fn step_cost(&self) -> usize {
        match self {
            Controller::Graph(graph) => {
                graph.states.iter().flatten().map(|e| 2 + e.guard.tested().len()).sum()
            }
            Controller::Circuit(circuit) => circuit.size(),
        }
    }

    pub fn used_inputs(&self) -> Bits {
        match self {
            Controller::Graph(graph) => graph
                .states
                .iter()
                .flatten()
                .fold(Bits::default(), |all, e| all.union(e.guard.tested())),
            Controller::Circuit(circuit) => circuit.used_inputs(),
        }
    }

    pub fn circuit(&self, budget: &Budget) -> Result<Cow<'_, Circuit>, Halt> {
        match self {
            Controller::Graph(graph) => compile::circuit(graph, budget).map(Cow::Owned),
            Controller::Circuit(circuit) => Ok(Cow::Borrowed(circuit)),
        }
    }

    /// The graph; [`Halt::Full`] if a circuit has more than `most_edges` to list.
    pub fn graph(&self, most_edges: usize, budget: &Budget) -> Result<Cow<'_, Graph>, Halt> {
        match self {
            Controller::Graph(graph) => Ok(Cow::Borrowed(graph)),
            Controller::Circuit(circuit) => {
                explore::graph(circuit, most_edges, budget).map(Cow::Owned)
            }
        }
    }
}

/// What code for a machine takes from its specification, beside the signals.
#[derive(Clone, Debug)]
pub struct Interface {
    pub name: String,
    pub declarations: Arc<[Declaration]>,
}

impl Interface {
    /// The name is the title, or else that of the file.
    pub fn of(spec: &Spec) -> Interface {
        let file = std::path::Path::new(&spec.origin.name);
        let stem = file.extension().and(file.file_stem()).and_then(|stem| stem.to_str());
        let name =
            spec.title().filter(|title| !title.trim().is_empty()).or(stem).unwrap_or("controller");
        Interface { name: name.to_string(), declarations: spec.declarations.clone() }
    }
}

/// A controller for a specification.
///
/// [`synth`](crate::synth) and [`approx`](crate::approx) build one, [`Machine::parse`] reads one, and
/// [`Machine::write`] gives it in a standard format.
#[derive(Clone, Debug)]
pub struct Machine {
    pub(crate) signals: Signals,
    pub(crate) interface: Interface,
    pub(crate) semantics: Semantics,
    pub(crate) controller: Arc<Controller>,
    pub(crate) states: Option<usize>,
    pub(crate) reset: Option<String>,
    pub(crate) notes: Notes,
}

impl Machine {
    /// A machine that was built for `spec`.
    pub(crate) fn new(spec: &Spec, controller: Arc<Controller>) -> Machine {
        let (signals, states) = (spec.signals.clone(), controller.states());
        Machine {
            signals,
            interface: Interface::of(spec),
            semantics: spec.semantics,
            controller,
            states,
            reset: None,
            notes: Notes::default(),
        }
    }

    /// A machine for the environment of `spec`.
    pub(crate) fn against(spec: &Spec, controller: Arc<Controller>) -> Machine {
        let semantics = spec.semantics.opposed();
        Machine { signals: spec.signals.swapped(), semantics, ..Machine::new(spec, controller) }
    }

    /// The same machine without the internal variables among its outputs.
    pub(crate) fn ports(&self) -> Cow<'_, Machine> {
        if self.signals.internal == 0 {
            return Cow::Borrowed(self);
        }
        let (mut controller, outputs) =
            (Controller::clone(&self.controller), self.signals.output_ports().len());
        match &mut controller {
            Controller::Graph(graph) => {
                let ports = (0..outputs).collect();
                graph
                    .states
                    .iter_mut()
                    .flatten()
                    .for_each(|edge| edge.output = edge.output.intersection(&ports));
                graph.outputs = outputs;
            }
            Controller::Circuit(circuit) => circuit.outputs.truncate(outputs),
        }
        Cow::Owned(Machine {
            signals: self.signals.ports(),
            controller: Arc::new(controller),
            ..self.clone()
        })
    }

    /// The number of reachable states, unless the machine is a circuit with too many to list.
    pub fn states(&self) -> Option<usize> {
        self.states
    }

    /// The input of the file that was taken as [`ReadOptions::reset`](crate::ReadOptions::reset), if any was.
    pub fn reset(&self) -> Option<&str> {
        self.reset.as_deref()
    }

    /// The choices that reading the machine had to make, in words for its user.
    pub fn notes(&self) -> &[String] {
        self.notes.sentences()
    }

    /// The same with their places and advice.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        self.notes.diagnostics()
    }
}
