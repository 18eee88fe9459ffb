//! A machine's violations a step in the random environment.
//!
//! The machine and the automaton of the assumptions make a Markov chain. An instance that starts in a
//! state of it is rejected with some probability, and the long-run mean of that is the rate. So a
//! response that never comes counts, though no finite run shows it.

use super::automaton::{Automaton, BROKEN, MET, START};
use super::cycles::{reaches_cycle, Successors};
use super::history::History;
use super::markov::{mean_reward, rejection, Row};
use super::simulate::{Inputs, Runner};
use super::space::{Draw, Space};
use super::{Duty, Watch};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::deployed::Rate;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::run::Task;
use std::collections::BTreeMap;

pub struct Measured {
    /// For each guarantee.
    pub rates: Vec<Rate>,
    /// Whether the machine blocks the assumptions. This guides the choice of a machine and is not reported.
    pub blocks: bool,
}

/// The rates of the first `guarantees` duties: exact if the chain is small enough, else from a run.
pub fn measure(
    watch: &mut Watch,
    task: &Task,
    controller: &Controller,
    (guarantees, confidence): (usize, f64),
) -> Result<Measured> {
    let exact = watch.attempt(task, effort::EXACT_RATES.get(), |watch, task| {
        let graph = controller.graph(effort::MOST_CHAIN_EDGES.get(), &task.budget)?;
        let chain = Chain::new(&watch.space, watch.whole()?, &graph)?;
        let rates = watch.duties[..guarantees].iter().map(|duty| match duty.history.is_empty() {
            true => chain.rate(duty),
            false => chain.beside(&duty.history)?.rate(duty),
        });
        Ok(Measured { rates: rates.collect::<Result<_, Halt>>()?, blocks: chain.blocks })
    })?;
    if let Some(measured) = exact {
        return Ok(measured);
    }
    let steps = effort::ESTIMATED_STEPS.get();
    let run =
        Runner::new(watch)?.run(controller, &Inputs::Random { steps, seed: task.seed }, None)?;
    task.budget.poll()?;
    let rate = |(at, duty): (usize, &Duty)| match &run.duties[at] {
        Some(counts) if duty.recurs => Rate::Estimated(counts.with_owed(steps, confidence)),
        Some(_) => Rate::Once(None),
        None => Rate::Unknown,
    };
    let rates = watch.duties[..guarantees].iter().enumerate().map(rate).collect();
    Ok(Measured { rates, blocks: run.assumptions.iter().flatten().any(|c| c.violations > 0) })
}

/// The letters that can come, with their next states.
type Moves = Vec<(Bdd, usize)>;

struct Chain<'a> {
    space: &'a Space,
    /// Each with the draw of its inputs.
    states: Vec<(Draw<'a>, Moves)>,
    blocks: bool,
}

impl<'a> Chain<'a> {
    fn new(space: &'a Space, assumed: &Automaton, machine: &Graph) -> Result<Self, Halt> {
        let bdds = &space.bdds;
        let reactions = (0..machine.states.len()).map(|state| reactions(space, machine, state));
        let reactions: Vec<_> = reactions.collect::<Result<_, Halt>>()?;
        let (mut names, mut states) = (Table::starting_with((0, assumed.start)), Vec::new());
        let (mut unbroken, mut blocks) = (Successors::new(), false);
        while let Some(&(state, assumption)) = names.get(states.len()) {
            let alive = assumed.alive(bdds, assumption)?;
            let shown = match space.is_moore {
                true => space.with_outputs(&machine.states[state][0].output)?,
                false => bdds.constant(true),
            };
            let draw = space.draw(&bdds.and(&alive, &shown)?)?;
            let (mut moves, mut edges) = (Vec::new(), Vec::new());
            for (&next, letters) in &reactions[state] {
                let letters = bdds.and(letters, &draw.allowed)?;
                for edge in &assumed.states[assumption] {
                    let letters = bdds.and(&letters, &edge.letters)?;
                    if bdds.is_false(&letters) {
                        continue;
                    }
                    let is_breach = edge.target == BROKEN;
                    let after = if is_breach { assumed.resume } else { edge.target };
                    let target = names.add((next, after));
                    blocks |= is_breach;
                    edges.push((target, edge.priority));
                    moves.push((letters, target));
                }
            }
            unbroken.push(edges);
            states.push((draw, moves));
        }
        blocks |= reaches_cycle(&unbroken, true).contains(&false);
        Ok(Chain { space, states, blocks })
    }

    /// The chain whose states also have the latches of a history, and whose letters have its marks.
    fn beside(&self, history: &History) -> Result<Self, Halt> {
        let (mut names, mut states) = (Table::starting_with((0, Bits::default())), Vec::new());
        while let Some((state, latches)) = names.get(states.len()).cloned() {
            let ((draw, own), mut moves) = (&self.states[state], Vec::new());
            for (marked, later) in history.moves(self.space, &latches)? {
                self.space.bdds.budget().spend(own.len() as u64)?;
                for (letters, next) in own {
                    let letters = self.space.bdds.and(letters, &marked)?;
                    if !self.space.bdds.is_false(&letters) {
                        moves.push((letters, names.add((*next, later.clone()))));
                    }
                }
            }
            if names.len() > effort::MOST_CHAIN_EDGES.get() {
                return Err(Halt::Full);
            }
            states.push((draw.clone(), moves));
        }
        Ok(Chain { states, ..*self })
    }

    fn probability(&self, state: usize, letters: &Bdd) -> Result<f64, Halt> {
        self.states[state].0.probability(&self.space.inputs_of(letters)?)
    }

    fn rate(&self, duty: &Duty) -> Result<Rate, Halt> {
        let Some(automaton) = &duty.automaton else { return Ok(Rate::Unknown) };
        let (bdds, count) = (&self.space.bdds, self.states.len());
        let (mut names, mut rows) = (Table::default(), vec![Row::default(); START]);
        for end in [MET, BROKEN] {
            names.add((0, end));
            rows[end].add(end, 1.0, u32::from(end == BROKEN));
        }
        for state in 0..if duty.recurs { count } else { 1 } {
            names.add((state, automaton.start));
        }
        while let Some(&(state, instance)) = names.get(rows.len()) {
            let mut row = Row::default();
            for (letters, next) in &self.states[state].1 {
                for edge in &automaton.states[instance] {
                    let letters = bdds.and(letters, &edge.letters)?;
                    let p = if bdds.is_false(&letters) {
                        0.0
                    } else {
                        self.probability(state, &letters)?
                    };
                    if p > 0.0 {
                        let next = if edge.target < START { 0 } else { *next };
                        row.add(names.add((next, edge.target)), p, edge.priority);
                    }
                }
            }
            rows.push(row);
        }
        let rejected = rejection(rows, bdds.budget())?.split_off(START);
        if !duty.recurs {
            return Ok(Rate::Once(Some(rejected[0])));
        }
        if rejected[..count].iter().all(|&p| p == 0.0) {
            return Ok(Rate::Exact(0.0));
        }
        let mut rows = vec![Row::default(); count];
        for (state, row) in rows.iter_mut().enumerate() {
            row.reward = rejected[state];
            for (letters, next) in &self.states[state].1 {
                let p = self.probability(state, letters)?;
                if p > 0.0 {
                    row.add(*next, p, 0);
                }
            }
        }
        Ok(Rate::Exact(mean_reward(rows, bdds.budget())?[0]))
    }
}

/// The letters of a state, by the next state.
fn reactions(space: &Space, machine: &Graph, state: usize) -> Result<BTreeMap<usize, Bdd>, Halt> {
    let (bdds, mut letters) = (&space.bdds, BTreeMap::new());
    for edge in &machine.states[state] {
        let guard = edge.guard.literals().map(|(input, value)| (space.variables[input], value));
        let own = bdds.and(&bdds.cube(guard)?, &space.with_outputs(&edge.output)?)?;
        let known = letters.entry(edge.target).or_insert_with(|| bdds.constant(false));
        *known = bdds.or(known, &own)?;
    }
    Ok(letters)
}
