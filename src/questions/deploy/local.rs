//! Local search on simulated runs, for where the arena is too large or its machines are.
//!
//! A change is made shortly before a violation. It stays if the same run then goes better and the model
//! checker finds the kept set still kept.

use crate::budget::Halt;
use crate::check::guaranteed::Guaranteed;
use crate::effort;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::machine::graph::{Edge, Graph};
use crate::machine::Controller;
use crate::questions::long_run::simulate::{Inputs, Run, Runner};
use crate::questions::long_run::Watch;
use crate::run::Task;
use crate::spec::Spec;

const STEPS: u64 = 4_000;
/// A broken assumption or kept guarantee counts as this many violations.
const FAULT: u64 = 1_000;
/// The search ends after this many changes in a row that did not help.
const MOST_FAILURES: usize = 600;
const MOST_EDGES: usize = 5_000;
/// Without a bound on the states, how many may be added.
const MORE_STATES: usize = 8;

/// Replaces `best` by better machines with at most `states` states, until the budget ends.
pub fn improve(
    (task, spec, watch): (&Task, &Spec, &Watch),
    best: &mut Guaranteed,
    states: Option<usize>,
) -> Result<()> {
    let mut graph = best.controller().graph(MOST_EDGES, &task.budget)?.into_owned();
    let (kept, most) = (best.kept().clone(), states.unwrap_or(graph.states.len() + MORE_STATES));
    let (mut runner, mut rng) = (Runner::new(watch)?, fastrand::Rng::with_seed(task.seed));
    let inputs = Inputs::Random { steps: STEPS, seed: !task.seed };
    let cost = |run: Run| {
        let weight = |at: usize| if kept.get(at) { FAULT } else { 1 };
        let guarantees = run.duties.iter().enumerate().filter_map(|(at, counts)| {
            let counts = counts.as_ref()?;
            let overdue = counts.owed.filter(|owed| owed.1 < STEPS / 2).map_or(0, |owed| owed.0);
            Some(weight(at) * (counts.violations + overdue))
        });
        let breaches = run.assumptions.iter().flatten().map(|counts| FAULT * counts.violations);
        task.budget.poll().map(|()| guarantees.chain(breaches).sum::<u64>())
    };
    'improving: loop {
        let (mut visits, mut troubles, mut state) = (Vec::new(), Vec::new(), 0);
        let mut note = |step: u64, letter: &Bits, missed: &Bits| {
            visits.push((state, letter.clone()));
            troubles.extend((!missed.is_empty()).then_some(step as usize));
            state = graph.step(state, letter).target;
            Ok(())
        };
        let current =
            cost(runner.run(&Controller::Graph(graph.clone()), &inputs, Some(&mut note))?)?;
        for _ in 0..if current == 0 { 0 } else { MOST_FAILURES } {
            let mut other = graph.clone();
            let step =
                rng.choice(&troubles).map_or_else(|| rng.usize(..visits.len()), |&step| step);
            for _ in 0..rng.usize(1..=3) {
                let visit = &visits[step.saturating_sub(rng.usize(..4))];
                change(&mut other, visit, (most, watch.space.is_moore), &mut rng);
            }
            let other = Controller::Graph(other.tidy());
            task.budget.spend(STEPS / 16 + other.step_cost() as u64 / 4)?;
            if cost(runner.run(&other, &inputs, None)?)? >= current {
                continue;
            }
            let check = |budget: &_| Guaranteed::check(spec, &kept, other, budget);
            if let Some(Some(better)) =
                task.budget.attempt(effort::LOCAL_DEPLOYMENT.get() / 4, check)?
            {
                graph = better.controller().graph(usize::MAX, &task.budget)?.into_owned();
                *best = better;
                continue 'improving;
            }
        }
        return Err(Halt::NothingFound.into());
    }
}

/// Changes what a state does on some inputs like those of `letter`.
fn change(
    graph: &mut Graph,
    (state, letter): &(usize, Bits),
    (most_states, is_moore): (usize, bool),
    rng: &mut fastrand::Rng,
) {
    let mut edge = graph.step(*state, letter).clone();
    let odds = rng.u8(..4);
    edge.guard = (0..graph.inputs)
        .filter(|&input| rng.u8(..4) < odds + u8::from(edge.guard.tested().get(input)))
        .map(|input| (input, letter.get(input)))
        .collect();
    match rng.u8(..4) {
        0 if graph.states.len() < most_states => {
            graph.states.push(graph.states[edge.target].clone());
            edge.target = graph.states.len() - 1;
            let flipped = rng.choice(0..graph.outputs);
            for copy in &mut graph.states[edge.target] {
                flipped.iter().for_each(|&output| flip(&mut copy.output, output));
            }
        }
        0 | 1 => edge.target = rng.usize(..graph.states.len()),
        _ => rng
            .choice(0..graph.outputs)
            .into_iter()
            .for_each(|output| flip(&mut edge.output, output)),
    }
    let rest = graph.states[*state].iter().flat_map(|old| {
        let output = if is_moore { &edge.output } else { &old.output };
        let piece = |guard| Edge { guard, output: output.clone(), target: old.target };
        old.guard.minus(&edge.guard).into_iter().map(piece)
    });
    graph.states[*state] = rest.chain([edge.clone()]).collect();
}

fn flip(outputs: &mut Bits, output: usize) {
    outputs.set(output, !outputs.get(output));
}
