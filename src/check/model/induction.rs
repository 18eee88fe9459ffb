//! Proves a case empty with SAT: Bradley's IC3, in the form of Eén, Mishchenko and Brayton, under
//! Claessen and Sörensson's k-liveness. It finds no lassos.
//!
//! A *round* ends when every condition of `often` has been met since the last one ended. An
//! accepting run has rounds without end, so it is enough to show that no run completes k of them.
//! Latches count the rounds in unary, and whenever IC3 reaches the last of them one more is added.
//! That changes no other latch, so the frames stay true.
//!
//! Frame i holds in all states that are reached within i steps, and a step from frame i leads into
//! frame i + 1. If two frames are equal they thus hold in all reachable states, and they are at
//! least as strong as the last frame, which excludes the end of round k.

use super::problem::Problem;
use super::product::Variable;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::logic::aig::{Aig, Lit, Node};
use crate::logic::sat::Sat;
use crate::logic::Algebra;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Sorted literals of latches. It leaves out the initial state if one of them is positive.
type Cube = Vec<Lit>;

/// Cubes of the product's latches that an earlier case could not reach. They are only guesses for
/// the next, which must prove them again.
pub type Hints = Vec<Vec<(Variable, bool)>>;

pub struct Induction {
    sat: Sat,
    always: Lit,
    /// The next value of each latch, by its node.
    next: FxHashMap<usize, Lit>,
    /// The latches that are the product's.
    latches: Vec<(Variable, Lit)>,
    round_ends: Lit,
    /// The latch that says that k rounds are complete.
    target: Lit,
    /// For each frame: a switch for its clauses, which turns on those of later frames as well, and
    /// the cubes that no later frame excludes. Frame 0 is the initial state.
    frames: Vec<(Lit, Vec<Cube>)>,
    hints: Vec<Cube>,
    /// How many excluded cubes each literal was in.
    uses: FxHashMap<Lit, u32>,
}

fn is_within(small: &[Lit], large: &[Lit]) -> bool {
    small.len() <= large.len() && small.iter().all(|lit| large.binary_search(lit).is_ok())
}

fn has_start(cube: &[Lit]) -> bool {
    !cube.iter().any(|lit| lit.is_positive())
}

impl Induction {
    pub fn new(
        problem: &Problem,
        case: usize,
        hints: &Hints,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let acceptance = problem.acceptance_of(case);
        let cone = problem.product.cone(acceptance.roots(), budget)?;
        budget.spend(100 + cone.gates.len() as u64 / 4)?;
        let (circuit, mut aig) = (problem.product.circuit(&cone, &acceptance), Aig::default());
        let (free, state) = (aig.fresh(circuit.inputs), aig.fresh(circuit.latches()));
        let (outputs, next) = circuit.step(&mut aig, &state, &free);
        let waiting = aig.fresh(outputs.len() - 1);
        let met: Vec<Lit> = waiting.iter().zip(&outputs[1..]).map(|(a, b)| aig.or(a, b)).collect();
        let round_ends = aig.all(&met);
        let kept: Vec<Lit> = met.iter().map(|met| aig.and(met, &!round_ends)).collect();
        let translate = |hint: &Vec<(Variable, bool)>| {
            let literal = |&(latch, value): &(Variable, bool)| {
                Some(state[cone.latches.binary_search(&latch).ok()?].signed(value))
            };
            hint.iter().map(literal).collect::<Option<Cube>>()
        };
        let mut induction = Induction {
            sat: Sat::with_gates(aig),
            always: outputs[0],
            next: FxHashMap::default(),
            latches: cone.latches.iter().copied().zip(state.iter().copied()).collect(),
            round_ends,
            target: Lit::TRUE,
            frames: Vec::new(),
            hints: hints.iter().filter_map(translate).collect(),
            uses: FxHashMap::default(),
        };
        induction.sat.clause(&outputs[..1]);
        (0..2).for_each(|_| induction.add_frame());
        for (latch, next) in state.into_iter().zip(next).chain(waiting.into_iter().zip(kept)) {
            induction.add_latch(latch, next);
        }
        induction.add_round();
        Ok(induction)
    }

    /// Ends, if at all, with a proof that the case has no accepting run.
    pub fn prove(&mut self, budget: &Budget) -> Result<Hints, Halt> {
        while let Some(hint) = self.hints.last().cloned() {
            if self.entering(&hint, 1, budget)?.is_some() {
                self.exclude(hint, 1);
            }
            self.hints.pop();
        }
        loop {
            while !self.block_target(budget)? {
                self.add_round();
            }
            if let Some(frame) = self.propagate(budget)? {
                let variables: FxHashMap<usize, Variable> =
                    self.latches.iter().map(|&(variable, lit)| (lit.node(), variable)).collect();
                let literal = |lit: &Lit| Some((*variables.get(&lit.node())?, lit.is_positive()));
                let cubes = self.frames[frame..].iter().flat_map(|(_, cubes)| cubes);
                return Ok(cubes.filter_map(|cube| cube.iter().map(literal).collect()).collect());
            }
            self.add_frame();
        }
    }

    fn add_latch(&mut self, latch: Lit, next: Lit) {
        self.next.insert(latch.node(), next);
        self.sat.clause(&[!self.frames[0].0, !latch]);
    }

    fn add_round(&mut self) {
        let latch = self.sat.aig.variable();
        let completed = self.sat.and(&self.target, &self.round_ends);
        let next = self.sat.or(&latch, &completed);
        self.add_latch(latch, next);
        self.target = latch;
    }

    fn add_frame(&mut self) {
        let switch = self.sat.aig.variable();
        if let Some(&(earlier, _)) = self.frames.last() {
            self.sat.clause(&[!earlier, switch]);
        }
        self.frames.push((switch, Vec::new()));
    }

    fn after(&self, lit: Lit) -> Lit {
        self.next[&lit.node()].signed(lit.is_positive())
    }

    /// If no step enters `cube` from the frame before `frame`: a part of it for which that is true
    /// as well, without the initial state. Otherwise the solver's model is such a step.
    fn entering(
        &mut self,
        cube: &[Lit],
        frame: usize,
        budget: &Budget,
    ) -> Result<Option<Cube>, Halt> {
        let mut assumptions = vec![self.frames[frame - 1].0];
        assumptions.extend(cube.iter().map(|&lit| self.after(lit)));
        let outside: Vec<Lit> = cube.iter().map(|&lit| !lit).collect();
        if self.sat.solve_with_clause(&assumptions, &outside, budget)? {
            return Ok(None);
        }
        let core = self.sat.core();
        let is_needed = |lit: &Lit| core.contains(&self.after(*lit));
        let start_left_out = cube.iter().any(|lit| lit.is_positive() && is_needed(lit));
        let spare = cube.iter().find(|lit| lit.is_positive()).filter(|_| !start_left_out);
        Ok(Some(cube.iter().filter(|&lit| is_needed(lit) || spare == Some(lit)).copied().collect()))
    }

    /// Latches of the model that, with its free variables, are enough for a step into `cube`.
    fn predecessor(&self, cube: &[Lit], budget: &Budget) -> Result<Cube, Halt> {
        let nodes = self.sat.aig.nodes();
        budget.spend(nodes.len() as u64 / 100)?;
        // For each node: its value, and roughly how many latches it takes to force that value.
        let mut values: Vec<(bool, u32)> = Vec::with_capacity(nodes.len());
        let reason = |values: &[(bool, u32)], a: Lit, b: Lit| {
            let false_ones = [a, b].into_iter().filter(|x| values[x.node()].0 != x.is_positive());
            false_ones.min_by_key(|x| values[x.node()].1)
        };
        for (node, &kind) in nodes.iter().enumerate() {
            values.push(match kind {
                Node::And(a, b) => match reason(&values, a, b) {
                    Some(operand) => (false, values[operand.node()].1),
                    None => (true, values[a.node()].1.saturating_add(values[b.node()].1)),
                },
                _ => (self.sat.value(Lit::of_node(node)), self.next.contains_key(&node).into()),
            });
        }
        let (mut state, mut seen) = (Vec::new(), vec![false; nodes.len()]);
        let mut stack: Vec<Lit> = cube.iter().map(|&lit| self.after(lit)).collect();
        stack.push(self.always);
        while let Some(node) = stack.pop().map(Lit::node) {
            match nodes[node] {
                _ if values[node].1 == 0 || std::mem::replace(&mut seen[node], true) => {}
                Node::And(a, b) => match reason(&values, a, b) {
                    Some(operand) => stack.push(operand),
                    None => stack.extend([a, b]),
                },
                _ => state.push(Lit::of_node(node).signed(values[node].0)),
            }
        }
        state.sort_unstable();
        Ok(state)
    }

    /// Excludes the target from the last frame; false if a run reaches it.
    fn block_target(&mut self, budget: &Budget) -> Result<bool, Halt> {
        let last = self.frames.len() - 1;
        let mut queue = BinaryHeap::from([(Reverse(last), 0, vec![self.target])]);
        while let Some((Reverse(frame), distance, cube)) = queue.pop() {
            if has_start(&cube) {
                return Ok(false);
            }
            let known =
                self.frames[frame..].iter().map(|(_, cubes)| cubes.len() as u64).sum::<u64>();
            budget.spend(known / 100)?;
            let excludes = |at: &usize| self.frames[*at].1.iter().any(|c| is_within(c, &cube));
            let excluded = if let Some(later) = (frame..=last).rev().find(excludes) {
                later
            } else if let Some(core) = self.entering(&cube, frame, budget)? {
                self.learn(core, frame, budget)?
            } else {
                queue.push((Reverse(frame - 1), distance + 1, self.predecessor(&cube, budget)?));
                frame - 1
            };
            if excluded < last {
                queue.push((Reverse(excluded + 1), distance, cube));
            }
        }
        Ok(true)
    }

    /// Excludes as large a cube around `cube` as it can, and returns the last frame that it does so in.
    fn learn(&mut self, mut cube: Cube, mut frame: usize, budget: &Budget) -> Result<usize, Halt> {
        let (mut candidates, mut failures) = (cube.clone(), 0);
        candidates.sort_by_key(|lit| self.uses.get(lit).copied());
        for lit in candidates {
            let larger: Cube = cube.iter().copied().filter(|&other| other != lit).collect();
            if larger.len() < cube.len()
                && !has_start(&larger)
                && failures < effort::MOST_FAILED_DROPS.get()
            {
                match self.entering(&larger, frame, budget)? {
                    Some(core) => (cube, failures) = (core, 0),
                    None => failures += 1,
                }
            }
        }
        while frame + 1 < self.frames.len() {
            let Some(core) = self.entering(&cube, frame + 1, budget)? else { break };
            (cube, frame) = (core, frame + 1);
        }
        cube.iter().for_each(|&lit| *self.uses.entry(lit).or_default() += 1);
        self.exclude(cube, frame);
        Ok(frame)
    }

    fn exclude(&mut self, cube: Cube, frame: usize) {
        for (_, cubes) in &mut self.frames[..=frame] {
            cubes.retain(|other| !is_within(&cube, other));
        }
        let clause: Vec<Lit> =
            cube.iter().chain([&self.frames[frame].0]).map(|&lit| !lit).collect();
        self.sat.clause(&clause);
        self.frames[frame].1.push(cube);
    }

    /// Moves cubes to later frames, and returns a frame that equals the one after it.
    fn propagate(&mut self, budget: &Budget) -> Result<Option<usize>, Halt> {
        for frame in 1..self.frames.len() - 1 {
            for cube in self.frames[frame].1.clone() {
                if self.frames[frame].1.contains(&cube) {
                    if let Some(core) = self.entering(&cube, frame + 1, budget)? {
                        self.exclude(core, frame + 1);
                    }
                }
            }
            if self.frames[frame].1.is_empty() {
                return Ok(Some(frame));
            }
        }
        Ok(None)
    }
}
