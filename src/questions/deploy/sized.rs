//! Simulated annealing among the machines of a given size that keep the kept set, by their long-run rates.
//!
//! The sizes are taken from 1 up, each from the best machine of the one before and with an effort of its own. What is
//! found at a size does not depend on the size that was asked for, so asking for more states never gives less.

use super::Deployer;
use crate::budget::Halt;
use crate::check::guaranteed::Guaranteed;
use crate::check::model;
use crate::effort;
use crate::encode::Encoder;
use crate::error::Result;
use crate::logic::lanes::Lanes;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::questions::long_run::Watch;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::bounded_size::optimize::breaches::Breaches;
use crate::solvers::bounded_size::optimize::mutations::Mutations;
use crate::solvers::bounded_size::search::Search;

/// Past this size a random change seldom helps.
const MOST_STATES: usize = 6;
/// The changes in one run for each state, and the runs in a row without a better machine that end a size.
const RUN: usize = 1_500;
const MOST_IDLE_RUNS: usize = 3;
/// The temperatures, as shares of the violations at the start of a run.
const HOT: f64 = 0.06;
const COLD: f64 = 0.002;
/// To block the assumptions counts as this many violations a step.
const BLOCKING: f64 = 1e3;

/// A machine that keeps the kept set, and its cost.
type Champion = (Graph, f64);

impl Deployer<'_> {
    /// Offers machines with at most `states` states for the guarantees that the best so far keeps, unless that has as
    /// few violations as any.
    pub(super) fn anneal(&mut self, task: &Task, watch: &mut Watch, states: usize) -> Result<()> {
        let Some(kept) = self.best.as_ref().map(|best| best.0.kept().clone()) else {
            return Ok(());
        };
        let demanded = self.spec.demanding(&Vec::from_iter(kept.iter()));
        let own = task.for_problem(task.problem.with_just(demanded).on_all_inputs());
        let (mut champion, mut search) = (None, Search::default());
        for size in 1..=states.min(MOST_STATES) {
            if self.is_unbeatable(task) {
                break;
            }
            if champion.is_none() {
                let guess = |own: &Task| Ok(search.run(own, size)?);
                let Some(first) = attempt(&own, effort::ANNEAL_DEPLOYED.get(), guess)?.flatten()
                else {
                    continue;
                };
                let graph = first.controller().graph(usize::MAX, &task.budget)?.into_owned();
                champion = Some((graph, f64::INFINITY));
            }
            let Some(champion) = &mut champion else { continue };
            task.announce(format!("improving {size}-state machines on their long-run rates"));
            let before = champion.1;
            watch.attempt(&own, effort::ANNEAL_DEPLOYED.get(), |watch, own| {
                self.walk((own, task), watch, champion, size)
            })?;
            if champion.1 == before {
                continue;
            }
            let machine = Controller::Graph(champion.0.clone());
            if let Some(machine) = Guaranteed::check(self.spec, &kept, machine, &task.budget)? {
                let assessment = self.assess(task, watch, machine.controller(), true)?;
                if self.is_better(&kept, assessment.1) {
                    self.post(task, machine, Some(assessment));
                }
            }
        }
        Ok(())
    }

    fn cost(&self, task: &Task, watch: &mut Watch, graph: &Graph) -> Result<f64> {
        let demerit = self.assess(task, watch, &Controller::Graph(graph.clone()), false)?.1;
        Ok(demerit.violations + if demerit.blocks { BLOCKING } else { 0.0 })
    }

    /// Replaces `champion` by better machines. `task` demands the kept set, and `whole` has all guarantees.
    fn walk(
        &self,
        (task, whole): (&Task, &Task),
        watch: &mut Watch,
        champion: &mut Champion,
        size: usize,
    ) -> Result<()> {
        let (demanded, budget) = (&task.problem.property, &task.budget);
        let (mut breaches, mut encoder) =
            (Breaches::default(), Encoder::new(&Lanes, demanded, budget));
        let inputs = whole.problem.property.mentioned_inputs();
        let (mut mutations, mut idle) = (Mutations::new(&whole.problem, inputs, task.seed), 0);
        champion.1 = self.cost(task, watch, &champion.0)?;
        while idle < MOST_IDLE_RUNS && champion.1 > self.least(whole) + super::ROUNDING {
            idle += 1;
            let (mut machine, mut cost) = (champion.0.disjoint(), champion.1);
            while machine.states.len() < size {
                machine
                    .states
                    .push(machine.states[mutations.rng.usize(..machine.states.len())].clone());
            }
            let (mut tidy, scale) = (machine.tidy(), cost % BLOCKING);
            for step in 0..RUN * size {
                budget.spend(4 * size as u64)?;
                let mut changed = machine.clone();
                (0..=step % 2).for_each(|_| _ = mutations.apply(&mut changed));
                if breaches.count(&mut encoder, &changed)? > 0 {
                    continue;
                }
                let seen = changed.tidy();
                let new = if seen == tidy { cost } else { self.cost(task, watch, &seen)? };
                let temperature =
                    scale * HOT * (COLD / HOT).powf(step as f64 / (RUN * size) as f64);
                if new > cost - temperature * (1.0 - mutations.rng.f64()).ln() {
                    continue;
                }
                if seen != tidy {
                    let candidate = Controller::Graph(seen.clone());
                    if let Some(word) = model::violation(demanded, &candidate, budget)? {
                        breaches.add(demanded.inputs, word);
                        continue;
                    }
                }
                if new < champion.1 - super::ROUNDING {
                    (*champion, idle) = ((seen.clone(), new), 0);
                }
                (machine, tidy, cost) = (changed, seen, new);
            }
        }
        Err(Halt::NothingFound.into())
    }
}
