//! Lists the states of a case with few free variables, and looks for an accepting component.

use super::problem::Problem;
use super::product::Variable;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::lasso::Word;
use crate::logic::bits::{ones, Bits};
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::logic::Algebra;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// A search that can be taken up again.
pub struct Listing {
    circuit: Circuit,
    free: Vec<Variable>,
    /// In breadth-first order.
    states: Table<Bits>,
    steps: Vec<Vec<Step>>,
    step_count: usize,
}

struct Step {
    /// The values of the free variables, as a number.
    letter: u64,
    target: usize,
    /// The conditions of `often` that the step meets.
    met: Bits,
}

/// 64 letters at once.
struct Letters;

impl Algebra for Letters {
    type Bit = u64;

    fn constant(&self, value: bool) -> u64 {
        u64::from(value).wrapping_neg()
    }
    fn not(&mut self, a: &u64) -> u64 {
        !a
    }
    fn and(&mut self, a: &u64, b: &u64) -> u64 {
        a & b
    }
    fn known(&self, _: &u64) -> Option<bool> {
        None
    }
}

impl Listing {
    pub fn new(problem: &Problem, case: usize, budget: &Budget) -> Result<Listing, Halt> {
        let acceptance = problem.acceptance_of(case);
        let cone = problem.product.cone(acceptance.roots(), budget)?;
        if cone.free.len() > effort::MOST_LISTED_FREE.get() {
            return Err(Halt::Inapplicable);
        }
        Ok(Listing {
            circuit: problem.product.circuit(&cone, &acceptance),
            free: cone.free,
            states: Table::starting_with(Bits::default()),
            steps: Vec::new(),
            step_count: 0,
        })
    }

    pub fn decide(&mut self, problem: &Problem, budget: &Budget) -> Result<Option<Word>, Halt> {
        while self.steps.len() < self.states.len() {
            let steps = self.steps_from(self.steps.len(), budget)?;
            self.step_count += steps.len();
            self.steps.push(steps);
            if self.step_count > effort::MOST_LISTED_STEPS.get() {
                return Err(Halt::Full);
            }
        }
        budget.spend(self.step_count as u64 / 16)?;
        let lasso = self.lasso(budget)?;
        Ok(lasso.map(|(letters, stem)| problem.product.word(&self.free, &letters, stem)))
    }

    /// One step for each pair of a target and the conditions met.
    fn steps_from(&mut self, state: usize, budget: &Budget) -> Result<Vec<Step>, Halt> {
        let circuit = &self.circuit;
        let now = self.states[state].constants(&Letters, circuit.latches());
        let (mut outputs, mut next) = (vec![0; circuit.outputs.len()], now.clone());
        let (mut steps, mut seen, mut values) = (Vec::new(), FxHashSet::default(), Vec::new());
        let mut free = vec![0; circuit.inputs];
        for first in (0..1u64 << circuit.inputs).step_by(64) {
            for (bit, value) in free.iter_mut().enumerate() {
                *value = match bit {
                    // Lane n has the bits of n.
                    0..6 => !(u64::MAX / ((1 << (1 << bit)) + 1)),
                    _ => Letters.constant(first >> bit & 1 == 1),
                };
            }
            circuit.step_into(&mut Letters, &mut values, (&now, &free), (&mut outputs, &mut next));
            let (mut open, mut work) = (outputs[0], circuit.gates.len());
            while let Some(lane) = ones(open).next() {
                let mut alike = u64::MAX;
                let mut read = |lanes: &[u64]| {
                    Bits::from_bools(lanes.iter().map(|&lanes| {
                        let value = lanes >> lane & 1 == 1;
                        alike &= if value { lanes } else { !lanes };
                        value
                    }))
                };
                let (target, met) = (self.states.add(read(&next)), read(&outputs[1..]));
                open &= !alike;
                work += 40 + 2 * next.len();
                if seen.insert((target, met.clone())) {
                    steps.push(Step { letter: first + lane as u64, target, met });
                }
            }
            budget.spend(1 + work as u64 / 400)?;
        }
        Ok(steps)
    }

    /// A run is accepting exactly if it ends in a component whose inner steps meet all conditions.
    fn lasso(&self, budget: &Budget) -> Result<Option<(Vec<Bits>, usize)>, Halt> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<_> = self.steps.iter().map(|_| graph.add_node(())).collect();
        for (steps, &node) in self.steps.iter().zip(&nodes) {
            graph.extend_with_edges(steps.iter().map(|step| (node, nodes[step.target])));
        }
        let (mut component, mut entries) = (vec![usize::MAX; nodes.len()], Vec::new());
        let conditions = self.circuit.outputs.len() - 1;
        for (number, members) in kosaraju_scc(&graph).iter().enumerate() {
            let states = || members.iter().map(|node| node.index());
            states().for_each(|state| component[state] = number);
            let steps = states().flat_map(|state| &self.steps[state]);
            let inner = steps.filter(|step| component[step.target] == number);
            let met = inner.map(|step| step.met.clone()).reduce(|a, b| a.union(&b));
            entries.extend(states().min().filter(|_| met.is_some_and(|m| m.len() == conditions)));
        }
        let Some(entry) = entries.into_iter().min() else { return Ok(None) };
        let mut run = Vec::new();
        if entry != 0 {
            run = self.path(0, |_| true, |step| step.target == entry, budget)?;
        }
        let (stem, mut met, mut state) = (run.len(), Bits::default(), entry);
        while run.len() == stem || met.len() < conditions || state != entry {
            let inner = |step: &Step| component[step.target] == component[entry];
            let wanted = |step: &Step| match met.len() < conditions {
                true => !step.met.is_subset(&met),
                false => step.target == entry,
            };
            for step in self.path(state, inner, wanted, budget)? {
                (met, state) = (met.union(&step.met), step.target);
                run.push(step);
            }
        }
        Ok(Some((run.iter().map(|step| ones(step.letter).collect()).collect(), stem)))
    }

    /// The fewest `allowed` steps of which the last is `wanted`. There must be such steps.
    fn path(
        &self,
        from: usize,
        allowed: impl Fn(&Step) -> bool,
        wanted: impl Fn(&Step) -> bool,
        budget: &Budget,
    ) -> Result<Vec<&Step>, Halt> {
        let (mut queue, mut reached) = (VecDeque::from([from]), FxHashMap::default());
        loop {
            let mut state = queue.pop_front().expect("a wanted step can be reached");
            budget.spend(self.steps[state].len() as u64 / 32)?;
            let steps = || self.steps[state].iter().filter(|step| allowed(step));
            if let Some(last) = steps().find(|step| wanted(step)) {
                let mut path = vec![last];
                while state != from {
                    let (before, step) = reached[&state];
                    path.push(step);
                    state = before;
                }
                path.reverse();
                return Ok(path);
            }
            for step in steps() {
                reached.entry(step.target).or_insert_with(|| {
                    queue.push_back(step.target);
                    (state, step)
                });
            }
        }
    }
}
