//! Sequential circuits: gates, and latches that start false.

use super::aig::{Aig, Lit, Node};
use super::bits::Bits;
use super::Algebra;
use rustc_hash::FxHashSet;

/// A circuit in AIGER's order: node 0 is false, then come inputs, latches and gates.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub inputs: usize,
    pub gates: Vec<(Lit, Lit)>,
    /// The next value of each latch.
    pub next: Vec<Lit>,
    pub outputs: Vec<Lit>,
    /// The number of reachable states, if they have been listed.
    pub states: Option<usize>,
    /// For each latch, its number among those of the gates that the circuit was cut from.
    pub origins: Vec<usize>,
    /// For each latch a name and a sentence on what it is for, if its maker knows.
    pub labels: Vec<Option<[String; 2]>>,
}

impl Circuit {
    /// The part of `aig` that `outputs` depend on. Its first `inputs` variables are the inputs, and
    /// the others are latches with the given next values.
    pub fn new(aig: &Aig, inputs: usize, next: &[Lit], outputs: &[Lit]) -> Circuit {
        let needed = Self::needed_nodes(aig, inputs, next, outputs);
        let variables = aig.variables();
        let latches: Vec<usize> =
            (0..next.len()).filter(|latch| needed[variables[inputs + latch].node()]).collect();
        let mut renamed = vec![Lit::FALSE; needed.len()];
        for (place, v) in (0..inputs).chain(latches.iter().map(|l| inputs + l)).enumerate() {
            renamed[variables[v].node()] = Lit::of_node(1 + place);
        }
        let rename = |renamed: &[Lit], lit: Lit| renamed[lit.node()].signed(lit.is_positive());
        let mut gates = Vec::new();
        for (node, &kind) in aig.nodes().iter().enumerate() {
            if let (Node::And(a, b), true) = (kind, needed[node]) {
                renamed[node] = Lit::of_node(1 + inputs + latches.len() + gates.len());
                gates.push((rename(&renamed, a), rename(&renamed, b)));
            }
        }
        let next = latches.iter().map(|&latch| rename(&renamed, next[latch])).collect();
        let outputs = outputs.iter().map(|&lit| rename(&renamed, lit)).collect();
        Circuit { inputs, gates, next, outputs, origins: latches, ..Circuit::default() }
    }

    /// For each node of `aig`, whether `outputs` depend on it, now or through latches.
    pub fn needed_nodes(aig: &Aig, inputs: usize, next: &[Lit], outputs: &[Lit]) -> Vec<bool> {
        let mut needed = vec![false; aig.nodes().len()];
        let mut stack: Vec<Lit> = outputs.to_vec();
        while let Some(lit) = stack.pop() {
            if !std::mem::replace(&mut needed[lit.node()], true) {
                match aig.nodes()[lit.node()] {
                    Node::And(a, b) => stack.extend([a, b]),
                    Node::Variable(v) if v as usize >= inputs => {
                        stack.push(next[v as usize - inputs])
                    }
                    _ => {}
                }
            }
        }
        needed
    }

    pub fn latches(&self) -> usize {
        self.next.len()
    }

    /// Latches and gates.
    pub fn size(&self) -> usize {
        self.latches() + self.gates.len()
    }

    /// The inputs that anything depends on.
    pub fn used_inputs(&self) -> Bits {
        let operands = self.gates.iter().flat_map(|&(a, b)| [a, b]);
        let lits = operands.chain(self.next.iter().chain(&self.outputs).copied());
        lits.filter_map(|lit| lit.node().checked_sub(1)).filter(|&v| v < self.inputs).collect()
    }

    /// The inputs that some outputs depend on, now or through latches.
    pub fn inputs_of(&self, outputs: &Bits) -> Bits {
        self.variables_of(outputs.iter().map(|at| self.outputs[at]), true)
            .into_iter()
            .filter(|&at| at < self.inputs)
            .collect()
    }

    /// The inputs and latches, numbered in that order, that gates read now or also `through_latches`.
    pub fn variables_of(
        &self,
        lits: impl Iterator<Item = Lit>,
        through_latches: bool,
    ) -> Vec<usize> {
        let (mut stack, mut seen, mut found) =
            (Vec::from_iter(lits), FxHashSet::default(), Vec::new());
        while let Some(lit) = stack.pop() {
            let Some(at) = lit.node().checked_sub(1).filter(|&at| seen.insert(at)) else {
                continue;
            };
            match at.checked_sub(self.inputs + self.latches()) {
                Some(gate) => stack.extend([self.gates[gate].1, self.gates[gate].0]),
                None => {
                    found.push(at);
                    stack.extend(
                        at.checked_sub(self.inputs)
                            .filter(|_| through_latches)
                            .map(|latch| self.next[latch]),
                    );
                }
            }
        }
        found
    }

    /// One clock step into `outputs` and `next`. `values` is scratch space.
    #[inline(always)]
    pub fn step_into<A: Algebra>(
        &self,
        algebra: &mut A,
        values: &mut Vec<A::Bit>,
        (state, input): (&[A::Bit], &[A::Bit]),
        (outputs, next): (&mut [A::Bit], &mut [A::Bit]),
    ) {
        values.clear();
        values.push(algebra.constant(false));
        values.extend_from_slice(&input[..self.inputs]);
        values.extend_from_slice(state);
        for &(a, b) in &self.gates {
            let a = algebra.signed(&values[a.node()], a.is_positive());
            let b = algebra.signed(&values[b.node()], b.is_positive());
            values.push(algebra.and(&a, &b));
        }
        for (results, lits) in [(outputs, &self.outputs), (next, &self.next)] {
            for (result, lit) in results.iter_mut().zip(lits) {
                *result = algebra.signed(&values[lit.node()], lit.is_positive());
            }
        }
    }

    /// One clock step: the outputs and the next latch values.
    pub fn step<A: Algebra>(
        &self,
        algebra: &mut A,
        state: &[A::Bit],
        input: &[A::Bit],
    ) -> (Vec<A::Bit>, Vec<A::Bit>) {
        let (mut outputs, mut next) =
            (vec![algebra.constant(false); self.outputs.len()], state.to_vec());
        self.step_into(algebra, &mut Vec::new(), (state, input), (&mut outputs, &mut next));
        (outputs, next)
    }

    /// Whether the circuits have the same gates, whatever their order.
    pub fn has_gates_of(&self, other: &Circuit) -> bool {
        let mut aig = Aig::default();
        let (inputs, state) = (aig.fresh(self.inputs), aig.fresh(self.latches()));
        (self.inputs, self.latches()) == (other.inputs, other.latches())
            && self.step(&mut aig, &state, &inputs) == other.step(&mut aig, &state, &inputs)
    }

    /// This circuit, with these outputs from `scion`.
    pub fn grafted(&self, scion: &Circuit, outputs: &Bits) -> Circuit {
        let (both, mut aig) = (self.beside(scion), Aig::default());
        let (inputs, state) = (aig.fresh(both.inputs), aig.fresh(both.latches()));
        let (shown, next) = both.step(&mut aig, &state, &inputs);
        let count = self.outputs.len();
        let chosen: Vec<_> =
            (0..count).map(|at| shown[if outputs.get(at) { count + at } else { at }]).collect();
        Circuit::new(&aig, both.inputs, &next, &chosen)
    }

    /// Both circuits on shared inputs, with this one's outputs first.
    pub fn beside(&self, other: &Circuit) -> Circuit {
        let mut aig = Aig::default();
        let inputs = aig.fresh(self.inputs.max(other.inputs));
        let states = [aig.fresh(self.latches()), aig.fresh(other.latches())];
        let (mut outputs, mut next) = (Vec::new(), Vec::new());
        for (circuit, state) in [self, other].into_iter().zip(&states) {
            let (more_outputs, more_next) = circuit.step(&mut aig, state, &inputs);
            outputs.extend(more_outputs);
            next.extend(more_next);
        }
        Circuit::new(&aig, inputs.len(), &next, &outputs)
    }
}
