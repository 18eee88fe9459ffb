//! Running a machine one step at a time.

use crate::budget::Budget;
use crate::error::{help_with_input, shorten, Error, Result};
use crate::limits;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::Truth;
use crate::machine::graph::StateId;
use crate::machine::{Controller, Machine};
use crate::spec::signals::{Misspelled, Side, Variable};
use std::borrow::Cow;
use std::sync::Arc;

/// A machine in the middle of a run. A clone goes on from the same point.
///
/// ```
/// let spec = riata::Spec::from_formula("!echo & G (call <-> X echo)", &["call"], &["echo"])?;
/// let machine = riata::synth(&spec, &Default::default())?.machine.expect("it is realizable");
/// let mut stepper = machine.stepper();
/// assert!(stepper.step(&["call"])?.is_empty());
/// assert_eq!(stepper.step(&[])?, ["echo"]);
/// # Ok::<(), riata::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Stepper {
    machine: Machine,
    /// A graph has a state, and a circuit has latches.
    state: StateId,
    latches: Vec<bool>,
}

impl Machine {
    /// The inputs and then the outputs, with their types.
    pub fn variables(&self) -> Vec<Variable> {
        self.signals.ports().variables()
    }

    /// The names of the input bits.
    pub fn inputs(&self) -> &[String] {
        self.signals.inputs()
    }

    /// The names of the output bits.
    pub fn outputs(&self) -> &[String] {
        self.signals.output_ports()
    }

    /// A run from the initial state. A circuit of any size can be stepped.
    pub fn stepper(&self) -> Stepper {
        // States that were counted when the circuit was built are few, and listing them gives them numbers.
        let is_counted =
            matches!(*self.controller, Controller::Circuit(Circuit { states: Some(_), .. }));
        let machine = self.ports();
        let machine =
            is_counted.then(|| machine.listed()).flatten().unwrap_or_else(|| machine.into_owned());
        let latches = match &*machine.controller {
            Controller::Graph(_) => 0,
            Controller::Circuit(circuit) => circuit.latches(),
        };
        Stepper { machine, state: 0, latches: vec![false; latches] }
    }

    /// The same as a graph, if its states are few enough to have been counted.
    fn listed(&self) -> Option<Machine> {
        let list = || self.controller.graph(usize::MAX, &Budget::new()).map(Cow::into_owned);
        let graph = self.states.and_then(|_| stacker::grow(limits::STACK_BYTES, list).ok())?;
        Some(Machine { controller: Arc::new(Controller::Graph(graph)), ..self.clone() })
    }
}

impl Stepper {
    /// Takes the inputs that are true in this step, and gives the outputs that are true in it.
    /// A number or an enumeration is there with its value, as in `floor=3`. After an error no step has been taken.
    pub fn step(&mut self, true_inputs: &[&str]) -> Result<Vec<String>> {
        let (signals, inputs) = (&self.machine.signals, self.machine.inputs());
        let unknown = |name: &str| {
            Error::input(format!("`{}` is not an input", shorten(name, 60)))
                .help(help_with_input(name, &signals.touched(0..inputs.len())))
        };
        let letter = signals.reader().read(true_inputs).map_err(|fault| match fault {
            Misspelled::Unknown(name) => unknown(name),
            Misspelled::Value(cause) => Error::input(cause),
        })?;
        let is_output = |entry: &&&str| {
            let name = entry.split('=').next().unwrap_or_default().trim();
            signals.outputs().iter().any(|own| own == **entry)
                || signals.valued().any(|own| !own.is_input && own.name == name)
        };
        if let Some(output) = true_inputs.iter().find(is_output) {
            return Err(unknown(output));
        }
        let output = match &*self.machine.controller {
            Controller::Graph(graph) => {
                let edge = graph.step(self.state, &letter);
                self.state = edge.target;
                edge.output.clone()
            }
            Controller::Circuit(circuit) => {
                let values = letter.constants(&Truth, inputs.len());
                let (outputs, next) = circuit.step(&mut Truth, &self.latches, &values);
                self.latches = next;
                Bits::from_bools(outputs)
            }
        };
        Ok(signals.spell(&output, Side::Outputs))
    }

    /// The current state, as [`Machine::transitions`] numbers it. Those of a circuit that was read, or
    /// that has too many to list, have no numbers.
    pub fn state(&self) -> Option<usize> {
        matches!(*self.machine.controller, Controller::Graph(_)).then_some(self.state)
    }

    /// Goes on from a state, as [`Machine::transitions`] numbers it.
    pub fn set_state(&mut self, state: usize) -> Result<()> {
        let unnumbered = || {
            Error::unsupported("the machine has too many states to number them")
                .help("to come back to a point of a run, keep a copy of the stepper")
        };
        let states = self.machine.states().ok_or_else(unnumbered)?;
        if state >= states {
            return Err(Error::input(format!(
                "the machine has no state {state}: they are 0 to {}",
                states - 1
            )));
        }
        if self.state().is_none() {
            self.machine = self.machine.listed().ok_or_else(unnumbered)?;
        }
        self.state = state;
        Ok(())
    }

    /// Goes back to the initial state.
    pub fn reset(&mut self) {
        self.state = 0;
        self.latches.fill(false);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing;

    #[test]
    fn a_circuit_that_was_built_with_few_states_numbers_them() {
        let spec = crate::Spec::from_formula("G (a <-> X x)", &["a"], &["x"]).unwrap();
        let options = crate::Options { unbounded: true, ..Default::default() };
        let mut stepper = crate::synth(&spec, &options).unwrap().machine.unwrap().stepper();
        let after =
            [&["a"][..], &[]].map(|letter| stepper.step(letter).map(|_| stepper.state()).unwrap());
        assert!(after[0].is_some() && after[0] != after[1], "{after:?}");
    }

    #[test]
    fn a_graph_and_its_circuit_follow_the_transitions() {
        let mut rng = fastrand::Rng::with_seed(31);
        for _ in 0..20 {
            let (spec, _) = testing::spec(&mut rng, 2, 2, &[]);
            let graph = Controller::Graph(testing::machine(&mut rng, &spec, 5));
            let circuit = Controller::Circuit(graph.circuit(&Budget::new()).unwrap().into_owned());
            let machines = [graph, circuit].map(|own| Machine::new(&spec, Arc::new(own)));
            let edges = machines[0].transitions(usize::MAX).unwrap();
            let [mut graph, mut circuit] = machines.each_ref().map(Machine::stepper);
            let mut state = 0;
            for step in 0..40 {
                if step == 20 {
                    [&mut graph, &mut circuit].into_iter().for_each(Stepper::reset);
                    state = 0;
                }
                let high: Vec<&str> = ["a", "b"].into_iter().filter(|_| rng.bool()).collect();
                let holds = |(name, value): &(String, bool)| high.contains(&&**name) == *value;
                let edge =
                    edges.iter().find(|edge| edge.source == state && edge.guard.iter().all(holds));
                assert!(graph.step(&["x"]).is_err() && circuit.step(&["x"]).is_err());
                assert_eq!(graph.step(&high).unwrap(), edge.unwrap().outputs);
                assert_eq!(circuit.step(&high).unwrap(), edge.unwrap().outputs);
                state = edge.unwrap().target;
                assert_eq!((graph.state(), circuit.state()), (Some(state), None));
            }
        }
    }
}
