//! One set of gates and latches for the machine, the observer and the monitors of all cases.

use crate::budget::{Budget, Halt};
use crate::lasso::Word;
use crate::logic::aig::{Aig, Lit, Node};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::{width_for, Algebra};
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::spec::property::Property;
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable of the gates, by its number. The inputs come first, then the latches of the machine
/// and of the observer, then the latches and guesses of monitors.
pub type Variable = usize;

/// A circuit whose latches start false and whose other variables are free in each step.
#[derive(Clone)]
pub struct Product {
    pub gates: Aig,
    /// For each variable that is a latch, its next value.
    pub next: Vec<Option<Lit>>,
    pub inputs: usize,
    /// The variables that are not a monitor's.
    pub given: usize,
    /// The value of each input, output and mark.
    pub signals: Vec<Lit>,
    /// The latch that has a given next value.
    latches: FxHashMap<Lit, Lit>,
}

/// What makes a run of the product accepting.
#[derive(Clone, Default)]
pub struct Acceptance {
    /// What every step satisfies.
    pub always: Vec<Lit>,
    /// What infinitely many steps satisfy, each on its own.
    pub often: Vec<Lit>,
}

impl Acceptance {
    pub fn roots(&self) -> impl Iterator<Item = Lit> + '_ {
        self.always.iter().chain(&self.often).copied()
    }
}

/// The part of the product that some gates depend on, now or through latches.
///
/// Nothing outside can change their values, and whatever is outside can always take a step. So a
/// run of the cone extends to one of the product, with any values for the other free variables.
#[derive(Default)]
pub struct Cone {
    pub free: Vec<Variable>,
    pub latches: Vec<Variable>,
    /// The nodes that are gates, operands first.
    pub gates: Vec<usize>,
}

impl Product {
    pub fn new(property: &Property, machine: &Controller, budget: &Budget) -> Result<Self, Halt> {
        let (inputs, mut gates) = (property.inputs, Aig::default());
        let (signals, latches) = (gates.fresh(inputs), FxHashMap::default());
        let mut product =
            Product { gates, next: vec![None; inputs], inputs, given: 0, signals, latches };
        match machine {
            Controller::Graph(graph) => product.add_graph(graph, budget)?,
            Controller::Circuit(circuit) => product.add_circuit(circuit, budget)?,
        }
        product.add_circuit(&property.observer.circuit, budget)?;
        product.given = product.next.len();
        Ok(product)
    }

    fn add_circuit(&mut self, circuit: &Circuit, budget: &Budget) -> Result<(), Halt> {
        budget.spend(circuit.gates.len() as u64 / 16)?;
        let state: Vec<Lit> = circuit.next.iter().map(|_| self.variable()).collect();
        let (outputs, next) = circuit.step(&mut self.gates, &state, &self.signals);
        self.signals.extend(outputs);
        state.into_iter().zip(next).for_each(|(latch, next)| self.connect(latch, next));
        Ok(())
    }

    /// States in binary. Guards that overlap act alike, so a bit is set if any edge sets it.
    fn add_graph(&mut self, graph: &Graph, budget: &Budget) -> Result<(), Halt> {
        let state: Vec<Lit> = (0..width_for(graph.states.len())).map(|_| self.variable()).collect();
        let mut rows = Vec::new();
        for edges in &graph.states {
            let mut setting = vec![Vec::new(); graph.outputs + state.len()];
            for edge in edges {
                budget.spend(1 + (edge.guard.tested().len() + setting.len()) as u64 / 16)?;
                let guard = edge.guard.evaluate(&mut self.gates, &self.signals);
                let target = (0..state.len()).filter(|bit| edge.target >> bit & 1 == 1);
                for bit in edge.output.iter().chain(target.map(|bit| graph.outputs + bit)) {
                    setting[bit].push(!guard);
                }
            }
            let any = |unless: &Vec<Lit>| match unless.len() == edges.len() {
                true => Lit::TRUE,
                false => !self.gates.balanced_all(unless),
            };
            rows.push(setting.iter().map(any).collect::<Vec<Lit>>());
        }
        for latch in &state {
            let choose = |pair: &[Vec<Lit>]| {
                let both = pair[0].iter().zip(&pair[pair.len() - 1]);
                both.map(|(low, high)| self.gates.ite(latch, high, low)).collect()
            };
            rows = rows.chunks(2).map(choose).collect();
        }
        let (outputs, next) = rows[0].split_at(graph.outputs);
        self.signals.extend(outputs);
        state.into_iter().zip(next).for_each(|(latch, &next)| self.connect(latch, next));
        Ok(())
    }

    /// A new variable, which is free unless it is connected.
    pub fn variable(&mut self) -> Lit {
        self.next.push(None);
        self.gates.variable()
    }

    pub fn connect(&mut self, latch: Lit, next: Lit) {
        let Node::Variable(number) = self.gates.nodes()[latch.node()] else {
            unreachable!("a latch is a variable")
        };
        self.next[number as usize] = Some(next);
        self.latches.entry(next).or_insert(latch);
    }

    /// What `lit` was some steps ago, and false before that. Latches with the same next value are
    /// always equal, so one that the machine already has is used again.
    pub fn delayed(&mut self, lit: Lit, steps: usize) -> Lit {
        (0..steps).fold(lit, |lit, _| match self.latches.get(&lit) {
            _ if lit == Lit::FALSE => lit,
            Some(&latch) => latch,
            None => {
                let latch = self.variable();
                self.connect(latch, lit);
                latch
            }
        })
    }

    pub fn literal(&self, variable: Variable) -> Lit {
        self.gates.variables()[variable]
    }

    pub fn next_of(&self, latch: Variable) -> Lit {
        self.next[latch].expect("the variable is a latch")
    }

    pub fn cone(&self, roots: impl Iterator<Item = Lit>, budget: &Budget) -> Result<Cone, Halt> {
        let (mut cone, mut seen) = (Cone::default(), FxHashSet::default());
        let mut stack: Vec<Lit> = roots.collect();
        while let Some(lit) = stack.pop() {
            match self.gates.nodes()[lit.node()] {
                _ if !seen.insert(lit.node()) => {}
                Node::False => {}
                Node::And(a, b) => {
                    cone.gates.push(lit.node());
                    stack.extend([a, b]);
                }
                Node::Variable(number) => match self.next[number as usize] {
                    None => cone.free.push(number as usize),
                    Some(next) => {
                        cone.latches.push(number as usize);
                        stack.push(next);
                    }
                },
            }
        }
        budget.spend(1 + seen.len() as u64 / 16)?;
        for list in [&mut cone.free, &mut cone.latches, &mut cone.gates] {
            list.sort_unstable();
        }
        Ok(cone)
    }

    /// A cone as a circuit of its own. Its inputs are the free variables, and its outputs are the
    /// conjunction of `always` and then each of `often`.
    pub fn circuit(&self, cone: &Cone, acceptance: &Acceptance) -> Circuit {
        let variables = cone.free.iter().chain(&cone.latches).map(|&v| self.literal(v).node());
        let nodes = [0].into_iter().chain(variables).chain(cone.gates.iter().copied());
        let places: FxHashMap<usize, usize> = nodes.zip(0..).collect();
        let rename = |lit: Lit| Lit::of_node(places[&lit.node()]).signed(lit.is_positive());
        let operands = |&node: &usize| match self.gates.nodes()[node] {
            Node::And(a, b) => (rename(a), rename(b)),
            _ => unreachable!("the node is a gate"),
        };
        let mut gates: Vec<(Lit, Lit)> = cone.gates.iter().map(operands).collect();
        let always = acceptance.always.iter().fold(Lit::TRUE, |rest, &lit| {
            gates.push((rest, rename(lit)));
            Lit::of_node(places.len() - cone.gates.len() + gates.len() - 1)
        });
        Circuit {
            inputs: cone.free.len(),
            gates,
            next: cone.latches.iter().map(|&latch| rename(self.next_of(latch))).collect(),
            outputs: [always]
                .into_iter()
                .chain(acceptance.often.iter().map(|&f| rename(f)))
                .collect(),
            ..Circuit::default()
        }
    }

    /// The input word of a lasso whose letters give the values of the variables `free`.
    pub fn word(&self, free: &[Variable], letters: &[Bits], stem: usize) -> Word {
        let inputs =
            |letter: &Bits| letter.iter().map(|at| free[at]).filter(|&v| v < self.inputs).collect();
        Word::new(letters.iter().map(inputs).collect(), stem)
    }
}
