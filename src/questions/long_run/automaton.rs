//! The deterministic parity automaton of a formula, which gives its verdict as early as there is one.

use super::cycles::{components, reaches_cycle, Successors};
use super::space::Space;
use crate::budget::Halt;
use crate::effort;
use crate::limits::deeper;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::table::Table;
use crate::ltl::{Formula, Ltl, Op, Signal};
use crate::solvers::all_inputs::explicit::listing::Edges;
pub use crate::solvers::all_inputs::explicit::listing::{Edge, BROKEN, MET, START};
use crate::solvers::all_inputs::explicit::Solver;
use crate::solvers::all_inputs::game::Game;
use crate::spec::property::Property;
use crate::spec::{Semantics, Spec};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Each state has an edge for each letter. A word leads to [`BROKEN`] exactly if it cannot be continued
/// to satisfy the formula, and to [`MET`] exactly if it cannot be continued to violate it. An edge on no
/// cycle has priority 0.
pub struct Automaton {
    pub states: Vec<Vec<Edge>>,
    pub start: usize,
    /// Where a run starts again, for an automaton of [`resumable`].
    pub resume: usize,
}

/// A property with one more output. Where that is true in the first step, the conjuncts and premises
/// that speak of the first steps only are waived: a run that starts again is not in the initial state.
pub fn resumable(spec: &Spec, build: impl FnOnce(&mut Ltl) -> Formula) -> Property {
    let (inputs, outputs) = (spec.inputs().len(), spec.signals.outputs().len());
    let plain = spec.property_of(build).renamed(inputs, outputs + 1, |signal| signal);
    let (mut ltl, root) = (Ltl::clone(&plain.ltl), plain.roots[0]);
    let waiver = ltl.literal(inputs + outputs, true);
    let mut is_unbounded = FxHashMap::default();
    for f in ltl.subformulas(&[root]) {
        let is_near = ltl[f].is_boolean() || matches!(ltl[f], Op::Next(_) | Op::Bounded(..));
        let lasts = ltl.looks_ahead(f)
            && (!is_near || ltl[f].operands().iter().any(|part| is_unbounded[part]));
        is_unbounded.insert(f, lasts);
    }
    let root = waived(&mut ltl, root, waiver, &is_unbounded, &mut FxHashMap::default());
    Property::new(plain.atoms().clone(), ltl, root)
}

fn waived(
    ltl: &mut Ltl,
    f: Formula,
    waiver: Formula,
    is_unbounded: &FxHashMap<Formula, bool>,
    done: &mut FxHashMap<Formula, Formula>,
) -> Formula {
    let result = match ltl[f].clone() {
        _ if done.contains_key(&f) => done[&f],
        _ if !is_unbounded[&f] => ltl.junction(false, [waiver, f].into_iter().collect()),
        op @ (Op::And(_) | Op::Implies(..)) => {
            let op = op.map(|part| deeper(|| waived(ltl, part, waiver, is_unbounded, done)));
            ltl.add(op)
        }
        _ => f,
    };
    *done.entry(f).or_insert(result)
}

impl Automaton {
    /// [`Halt::Full`] if it has too many states.
    /// `signals` has, for each of the property's, its number for [`Space::functions`].
    pub fn new(space: &Space, property: &Property, signals: &[Signal]) -> Result<Automaton, Halt> {
        let bdds = &space.bdds;
        let mut solver = Solver::new(&Game::new(property, Semantics::Mealy), bdds.budget())?;
        let signals = [false, true].map(|waiver| space.functions(signals.iter().copied(), waiver));
        let (mut names, mut states) = (Table::default(), Vec::new());
        for name in [(MET, false), (BROKEN, false), (START, false), (START, true)] {
            names.add(name);
        }
        while let Some(&(state, waiver)) = names.get(states.len()) {
            if names.len() > effort::MOST_MONITOR_STATES.get() {
                return Err(Halt::Full);
            }
            let values = &signals[usize::from(waiver)][..];
            let mut edges = solver.edges(state, Edges::All, (bdds, values))?;
            edges.iter_mut().for_each(|edge| edge.target = names.add((edge.target, false)));
            states.push(edges);
        }
        settle(&mut states);
        minimal(bdds, &states)
    }

    /// The letters after which the formula can still be satisfied.
    pub fn alive(&self, bdds: &Bdds, state: usize) -> Result<Bdd, Halt> {
        let broken = self.states[state].iter().find(|edge| edge.target == BROKEN);
        Ok(broken.map_or(bdds.constant(true), |edge| bdds.not(&edge.letters)))
    }

    /// Whether an instance can stay open for any number of steps.
    pub fn is_unbounded(&self) -> bool {
        let component = components(&successors(&self.states), 0);
        (START..self.states.len())
            .any(|from| self.states[from].iter().any(|e| component[e.target] == component[from]))
    }

    /// Whether an instance can be rejected without that ever being seen.
    pub fn has_liveness(&self) -> bool {
        self.states[START..].iter().flatten().any(|edge| edge.priority % 2 == 1)
    }
}

fn successors(states: &[Vec<Edge>]) -> Successors {
    states.iter().map(|edges| edges.iter().map(|e| (e.target, e.priority)).collect()).collect()
}

/// Sends the edges into states with only one verdict left to that verdict.
fn settle(states: &mut [Vec<Edge>]) {
    let graph = successors(states);
    let [can_accept, can_reject] = [true, false].map(|even| reaches_cycle(&graph, even));
    let component = components(&graph, 0);
    for (from, edges) in states.iter_mut().enumerate().skip(START) {
        for edge in edges {
            let target = match (can_accept[edge.target], can_reject[edge.target]) {
                (false, _) => BROKEN,
                (_, false) => MET,
                _ => edge.target,
            };
            let is_on_cycle = component[target] == component[from];
            (edge.target, edge.priority) = (target, if is_on_cycle { edge.priority } else { 0 });
        }
    }
}

/// Merges bisimilar states, and leaves out those that are no longer reached.
fn minimal(bdds: &Bdds, states: &[Vec<Edge>]) -> Result<Automaton, Halt> {
    let merged = |state: usize, name: &mut dyn FnMut(usize) -> usize| {
        let mut letters = BTreeMap::new();
        for edge in &states[state] {
            let key = (name(edge.target), edge.priority);
            let known = letters.entry(key).or_insert_with(|| bdds.constant(false));
            *known = bdds.or(known, &edge.letters)?;
        }
        Ok::<_, Halt>(letters)
    };
    let mut leader: Vec<usize> = (0..states.len()).map(|state| state.min(START)).collect();
    loop {
        let (mut firsts, mut finer) = (FxHashMap::default(), Vec::new());
        for state in 0..states.len() {
            let signature = (leader[state], merged(state, &mut |target| leader[target])?);
            finer.push(*firsts.entry(signature).or_insert(state));
        }
        if std::mem::replace(&mut leader, finer) == leader {
            break;
        }
    }
    let (mut names, mut kept) = (Table::default(), Vec::new());
    let [_, _, start, resume] =
        [MET, BROKEN, START, START + 1].map(|state| names.add(leader[state]));
    while let Some(&state) = names.get(kept.len()) {
        let edges = merged(state, &mut |target| names.add(leader[target]))?.into_iter();
        kept.push(
            edges.map(|((target, priority), letters)| Edge { letters, target, priority }).collect(),
        );
    }
    Ok(Automaton { states: kept, start, resume })
}
