//! Small random changes to a machine whose guards do not overlap.

use crate::logic::bits::{Bits, Cube};
use crate::machine::graph::{Edge, Graph, StateId};
use crate::spec::problem::Problem;
use crate::spec::Semantics;
use fastrand::Rng;

/// Up to this many inputs each letter has its own edge from the start; past it, edges are split as needed.
const TABULATED_INPUTS: usize = 3;
const MOST_EDGES: usize = 64;

pub struct Mutations {
    inputs: Vec<usize>,
    outputs: Vec<usize>,
    moore: bool,
    pub rng: Rng,
}

impl Mutations {
    /// Guards test `inputs` only, and outputs that nothing mentions stay as they are.
    pub fn new(problem: &Problem, inputs: Vec<usize>, seed: u64) -> Mutations {
        let mentioned = problem.mentioned();
        let outputs =
            mentioned.iter().filter_map(|signal| signal.checked_sub(problem.property.inputs));
        let moore = problem.semantics == Semantics::Moore;
        Mutations { inputs, outputs: outputs.collect(), moore, rng: Rng::with_seed(seed) }
    }

    /// A machine with random targets that sets no output.
    pub fn start(&mut self, problem: &Problem, states: usize) -> Graph {
        let tabulated = if self.inputs.len() <= TABULATED_INPUTS { &self.inputs[..] } else { &[] };
        let edge = |code: usize, rng: &mut Rng| {
            let literals =
                tabulated.iter().enumerate().map(|(bit, &input)| (input, code >> bit & 1 == 1));
            Edge { guard: literals.collect(), output: Bits::default(), target: rng.usize(..states) }
        };
        let rows = (0..states)
            .map(|_| (0..1 << tabulated.len()).map(|code| edge(code, &mut self.rng)).collect());
        Graph {
            inputs: problem.property.inputs,
            outputs: problem.property.outputs,
            states: rows.collect(),
        }
    }

    /// Whether a machine from elsewhere is small enough to be changed.
    pub fn suits(&self, machine: &Graph, states: usize) -> bool {
        machine.states.len() <= states && machine.states.iter().all(|own| own.len() <= MOST_EDGES)
    }

    /// Changes one state, and gives it with the edges that it had.
    pub fn apply(&mut self, machine: &mut Graph) -> (StateId, Vec<Edge>) {
        let states = machine.states.len();
        let state = self.rng.usize(..states);
        let before = machine.states[state].clone();
        self.change(&mut machine.states[state], states);
        (state, before)
    }

    /// Changes the targets or the outputs of one edge, of the edges on one literal, or of all.
    fn change(&mut self, edges: &mut Vec<Edge>, states: usize) {
        let rng = &mut self.rng;
        let (retarget, scope) =
            (self.outputs.is_empty() || states > 1 && rng.u8(..3) > 0, rng.u8(..10));
        let literal = rng.choice(&self.inputs).map(|&input| (input, rng.bool()));
        let mut chosen = edges[rng.usize(..edges.len())].guard.clone();
        match literal {
            _ if scope == 0 || self.moore && !retarget => chosen = Cube::default(),
            Some((input, value)) if scope <= 2 => chosen = Cube::default().with(input, value),
            Some((input, value)) if scope <= 5 && !chosen.tested().get(input) => {
                chosen = chosen.with(input, value)
            }
            _ => {}
        }
        if let Some((input, _)) = literal.filter(|&(input, _)| chosen.tested().get(input)) {
            for at in 0..edges.len() {
                if edges.len() < MOST_EDGES
                    && edges[at].guard.overlaps(&chosen)
                    && !edges[at].guard.tested().get(input)
                {
                    edges.push(Edge {
                        guard: edges[at].guard.with(input, true),
                        ..edges[at].clone()
                    });
                    edges[at].guard = edges[at].guard.with(input, false);
                }
            }
        }
        let target = rng.usize(..states);
        let writes: Vec<(usize, bool)> = if retarget {
            Vec::new()
        } else {
            let now =
                &edges.iter().find(|edge| edge.guard.overlaps(&chosen)).unwrap_or(&edges[0]).output;
            let flip =
                |rng: &mut Rng| rng.choice(&self.outputs).map(|&output| (output, !now.get(output)));
            // Clearing one output while setting another keeps outputs that exclude each other so.
            let clear =
                now.iter().nth(rng.usize(..2 * now.len().max(1))).map(|output| (output, false));
            clear.into_iter().chain(flip(rng)).collect()
        };
        for edge in edges.iter_mut().filter(|edge| edge.guard.overlaps(&chosen)) {
            edge.target = if retarget { target } else { edge.target };
            writes.iter().for_each(|&(output, value)| edge.output.set(output, value));
        }
        if self.inputs.len() > TABULATED_INPUTS {
            join_alike(edges);
        }
    }
}

/// Joins pairs of edges that act alike and differ in one literal.
fn join_alike(edges: &mut Vec<Edge>) {
    let mut at = 0;
    while at < edges.len() {
        let differing = |other: &Edge| {
            let (a, b) = (&edges[at].guard, &other.guard);
            let alike = other.action() == edges[at].action() && a.tested() == b.tested();
            alike
                .then(|| a.least().union(b.least()).minus(&a.least().intersection(b.least())))
                .filter(|bits| bits.len() == 1)
        };
        match edges[..at]
            .iter()
            .enumerate()
            .find_map(|(other, edge)| Some((other, differing(edge)?.iter().next()?)))
        {
            Some((other, input)) => {
                edges[other].guard = edges[other].guard.without(input);
                edges.swap_remove(at);
                at = other;
            }
            None => at += 1,
        }
    }
}
