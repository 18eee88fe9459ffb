//! A controller to deploy: it keeps the kept set on all inputs, and violates the rest as seldom as it can.
//!
//! The game gives the kept set and a first machine. Better ones come from value iteration among the moves
//! that stay winning or, where that is out of reach, from local search. Each is model checked and then
//! measured as it stands, so nothing that is reported rests on how it was found.

mod arena;
mod bounded_waiting;
mod choices;
mod instances;
mod kept;
mod labels;
mod local;
mod merge;
pub mod moves;
mod optimize;
mod policy;
pub mod preferred;
mod sized;
mod values;

use super::conflicts::Conflicts;
use super::long_run::automaton::Automaton;
use super::long_run::simulate::{Inputs, Runner};
use super::long_run::{rates, Watch};
use crate::budget::{Budget, Halt};
use crate::check::guaranteed::Guaranteed;
use crate::effort;
use crate::error::Result;
use crate::findings::deployed::{Deployed, Qualities, Rate, ROUNDING};
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::machine::graph::Graph;
use crate::machine::{explore, Controller};
use crate::run::race::attempt;
use crate::run::{Decision, Task};
use crate::solvers::all_inputs;
use crate::solvers::engine::Engine;
use crate::solvers::request::{on_all_inputs, Request};
use crate::spec::Spec;
use preferred::{Attempt, Rest};

/// A machine with more edges stays a circuit.
const MOST_EDGES_LISTED: usize = 400;
/// In comparing machines, a guarantee that is violated once counts as this many violations a step.
const ONCE: f64 = 1e-3;
/// A machine from the arena returns to its job after a breach, which is worth this many.
const RECOVERY: f64 = 2e-3;

/// What is asked, apart from the specification.
#[derive(Clone)]
pub struct Wishes {
    /// The guarantees that are the first to be given up.
    pub soft: Vec<usize>,
    pub probabilities: Vec<f64>,
    pub states: Option<usize>,
    pub confidence: f64,
    /// The outputs' resting values, if a prompt and quiet controller is preferred where it has no more violations.
    pub rest: Option<Rest>,
}

impl Wishes {
    /// All guarantees, by priority.
    fn order(&self, spec: &Spec) -> Vec<usize> {
        let first = (spec.requirements()..spec.guarantees().len()).chain(0..spec.requirements());
        first.filter(|at| !self.soft.contains(at)).chain(self.soft.iter().copied()).collect()
    }
}

/// Less is better.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Demerit {
    blocks: bool,
    violations: f64,
}

impl Demerit {
    fn worse_by(self, violations: f64) -> Demerit {
        Demerit { violations: self.violations + violations, ..self }
    }
}

/// The rate of each guarantee, and what they come to.
type Assessment = (Vec<Rate>, Demerit);

/// The search, and the best machine so far. The record always has that one.
struct Deployer<'a> {
    spec: &'a Spec,
    wishes: &'a Wishes,
    best: Option<(Guaranteed, Option<Demerit>)>,
    /// A machine from the rule of `build`, with its qualities.
    preferred: Option<(Guaranteed, Qualities)>,
}

/// Posts better and better machines. The task is one made by `Problem::on_all_inputs`.
pub fn deploy(task: &Task, spec: &Spec, wishes: &Wishes) -> Result<()> {
    let mut deployer = Deployer { spec, wishes, best: None, preferred: None };
    if !deployer.start(task)? {
        return Ok(());
    }
    let (mut conflicts, order) = (Conflicts::new(spec), wishes.order(spec));
    let selection = kept::select(task, &mut conflicts, &order, |kept, ticks| {
        attempt(task, ticks, |task| deployer.win(task, kept)).map(drop)
    })?;
    if selection.kept.len() == order.len() {
        task.decided(Size::Any, Decision::Exists);
    }
    if let Some(rest) = &wishes.rest {
        let prefer = |task: &Task| preferred::controller(task, spec, &selection.kept, rest);
        if let Some(Attempt::Won(machine, qualities)) =
            attempt(task, effort::FIRST_DEPLOYMENT.get(), prefer)?
        {
            deployer.preferred = Some((machine.clone(), qualities));
            deployer.post(task, machine, None);
        }
    }
    attempt(task, effort::FIRST_DEPLOYMENT.get(), |task| deployer.win(task, &selection.kept))?;
    task.announce("building the monitors");
    let watch = &mut Watch::new(spec, &wishes.probabilities, &task.budget)?;
    deployer.measure_best(task, watch)?;
    kept::blame(task, &mut conflicts, &selection)?;
    let mut is_optimized = deployer.optimize(task, watch, &selection.kept)?;
    if !deployer.has_machine_for(&selection.kept) {
        match wishes.states {
            Some(states) => {
                let kept = deployer.keep_less(task, &selection.kept, states)?;
                deployer.measure_best(task, watch)?;
                if kept != selection.kept {
                    is_optimized = deployer.optimize(task, watch, &kept)?;
                }
            }
            None => deployer.win(task, &selection.kept)?,
        }
        deployer.measure_best(task, watch)?;
    }
    if let Some(states) = wishes.states {
        deployer.anneal(task, watch, states)?;
    }
    if !is_optimized {
        deployer.search_locally(task, watch)?;
    }
    deployer.time_responses(task, watch)?;
    selection.stopped.map_or(Ok(()), |stop| Err(stop.into()))
}

impl Deployer<'_> {
    /// Posts a machine that keeps no guarantee, or that none meets even the hard formulas.
    fn start(&mut self, task: &Task) -> Result<bool> {
        match self.wishes.states {
            Some(states) if !self.spec.hard.is_empty() => _ = self.win_within(task, &[], states)?,
            _ => self.win(task, &[])?,
        }
        if self.best.is_none() {
            task.refute_hard(self.wishes.states.into());
        }
        Ok(self.best.is_some())
    }

    fn has_machine_for(&self, kept: &[usize]) -> bool {
        self.best.as_ref().is_some_and(|best| kept.iter().all(|&at| best.0.kept().get(at)))
    }

    /// Posts the game's own machine for these guarantees, if there is one and it fits.
    fn win(&mut self, task: &Task, kept: &[usize]) -> Result<()> {
        if self.has_machine_for(kept) {
            return Ok(());
        }
        let (spec, wants) = (self.spec, |winner| winner == all_inputs::game::Player::Controller);
        let solution = all_inputs::solve(task, &spec.demanding(kept), Engine::Portfolio, wants)?;
        let machine = solution.machine.map(|circuit| listed(circuit, &task.budget)).transpose()?;
        let machine =
            match (machine.filter(|controller| self.fits(controller)), solution.certificate) {
                (None, _) => return Ok(()),
                (Some(Controller::Circuit(circuit)), Some(certificate)) => {
                    let kept = kept.iter().copied().collect();
                    Guaranteed::certify(spec, (&kept, false), circuit, &certificate, &task.budget)?
                        .ok_or_else(preferred::failed)?
                }
                (Some(controller), _) => self.confirm(task, kept, controller)?,
            };
        self.post(task, machine, None);
        Ok(())
    }

    /// Posts a machine with at most `states` states for these guarantees. False if there is none.
    fn win_within(&mut self, task: &Task, kept: &[usize], states: usize) -> Result<bool> {
        let property = self.spec.demanding(kept);
        let problem = task.problem.with_just(property);
        let mut own = task.for_problem(problem.on_all_inputs());
        own.size = Size::AtMost(states);
        let request = Request { states: Some(states), unbounded: true, ..Request::default() };
        let Decision::Found(machine) = on_all_inputs(&own, &request)? else {
            return Ok(false);
        };
        self.post(task, self.confirm(task, kept, Controller::clone(machine.controller()))?, None);
        Ok(true)
    }

    /// `wanted`, if a machine of this size is found to keep it. Otherwise, of all guarantees by priority,
    /// each that one is found to keep with those already in.
    fn keep_less(&mut self, task: &Task, wanted: &[usize], states: usize) -> Result<Vec<usize>> {
        task.announce("looking for what a machine of this size can keep");
        let order = &self.wishes.order(self.spec);
        let mut fits = |kept: &[usize]| {
            let search = |task: &Task| self.win_within(task, kept, states);
            attempt(task, effort::KEPT_WITHIN_SIZE.get(), search).map(|found| found == Some(true))
        };
        if fits(wanted)? {
            return Ok(wanted.to_vec());
        }
        let mut kept = Vec::new();
        for &guarantee in order {
            kept.push(guarantee);
            if !fits(&kept)? {
                kept.pop();
            }
        }
        Ok(kept)
    }

    fn fits(&self, controller: &Controller) -> bool {
        Size::from(controller.states()) <= self.wishes.states.into()
    }

    fn confirm(&self, task: &Task, kept: &[usize], controller: Controller) -> Result<Guaranteed> {
        task.announce("checking the machine");
        let kept: Bits = kept.iter().copied().collect();
        Guaranteed::check(self.spec, &kept, controller, &task.budget)?.ok_or_else(preferred::failed)
    }

    fn post(&mut self, task: &Task, machine: Guaranteed, measured: Option<Assessment>) {
        let (rates, demerit) = measured.unzip();
        let is_fair = demerit.is_some_and(|demerit| !demerit.blocks);
        task.record.post(Claim::Deployed(Deployed::Machine {
            machine: machine.clone(),
            rates,
            is_fair,
            qualities: self.qualities(&machine),
        }));
        self.best = Some((machine, demerit));
    }

    fn qualities(&self, machine: &Guaranteed) -> Option<Qualities> {
        let is_it = |own: &&(Guaranteed, _)| {
            std::sync::Arc::ptr_eq(own.0.controller(), machine.controller())
        };
        self.preferred.as_ref().filter(is_it).map(|own| own.1)
    }

    fn assess(
        &self,
        task: &Task,
        watch: &mut Watch,
        controller: &Controller,
        recovers: bool,
    ) -> Result<Assessment> {
        let wanted = (self.spec.guarantees().len(), self.wishes.confidence);
        let rates::Measured { rates, blocks } = rates::measure(watch, task, controller, wanted)?;
        let weight = |rate: &Rate| match rate {
            Rate::Once(probability) => ONCE * probability.unwrap_or(1.0),
            rate => rate.figure().unwrap_or(0.0),
        };
        let violations =
            rates.iter().map(weight).sum::<f64>() - if recovers { RECOVERY } else { 0.0 };
        Ok((rates, Demerit { blocks, violations }))
    }

    /// Whether the best so far is from the arena, and has as few violations as any machine.
    fn is_unbeatable(&self, task: &Task) -> bool {
        let least = Demerit { blocks: false, violations: self.least(task) - RECOVERY + ROUNDING };
        self.best.as_ref().and_then(|best| best.1).is_some_and(|own| own <= least)
    }

    /// No machine that keeps what the best so far does has fewer violations.
    fn least(&self, task: &Task) -> f64 {
        let known = |kept: &Bits| task.record.read(|all| all.deployment().least.get(kept).copied());
        self.best.as_ref().and_then(|best| known(best.0.kept())).unwrap_or(0.0).max(0.0)
    }

    /// Whether a machine for these guarantees would replace the best so far.
    fn is_better(&self, kept: &Bits, demerit: Demerit) -> bool {
        let rival = self.best.as_ref().filter(|best| best.0.kept() == kept).and_then(|best| best.1);
        rival.is_none_or(|rival| demerit.worse_by(ROUNDING) < rival)
    }

    /// Measures a machine that is not from the arena, and posts it if it is better.
    fn offer(&mut self, task: &Task, watch: &mut Watch, machine: Guaranteed) -> Result<()> {
        task.announce("measuring the machine");
        let assessment =
            self.assess(task, watch, machine.controller(), self.qualities(&machine).is_some())?;
        if self.is_better(machine.kept(), assessment.1) {
            self.post(task, machine, Some(assessment));
        }
        Ok(())
    }

    fn measure_best(&mut self, task: &Task, watch: &mut Watch) -> Result<()> {
        match self.best.clone() {
            Some((machine, None)) => self.offer(task, watch, machine),
            _ => Ok(()),
        }
    }

    /// Kept liveness sets no deadline, so the user is told how long it takes.
    fn time_responses(&self, task: &Task, watch: &mut Watch) -> Result<()> {
        let Some((machine, _)) = &self.best else { return Ok(()) };
        let is_response = |&at: &usize| {
            let duty = &watch.duties[at];
            duty.recurs && duty.automaton.as_ref().is_some_and(Automaton::has_liveness)
        };
        let responses: Vec<usize> = machine.kept().iter().filter(is_response).collect();
        if responses.is_empty() {
            return Ok(());
        }
        let inputs = Inputs::Random { steps: effort::ESTIMATED_STEPS.get() / 10, seed: task.seed };
        let run = Runner::new(watch)?.run(machine.controller(), &inputs, None)?;
        let wait = |at: usize| {
            let counts = run.duties[at].as_ref()?;
            Some((at, counts.longest_wait.max(counts.owed.map_or(0, |owed| run.steps - owed.1))))
        };
        task.record.post(Claim::Deployed(Deployed::Waits(
            responses.into_iter().filter_map(wait).collect(),
        )));
        Ok(())
    }

    fn search_locally(&mut self, task: &Task, watch: &mut Watch) -> Result<()> {
        let Some((start, _)) = self.best.clone() else { return Ok(()) };
        task.announce("improving the machine on simulated runs");
        let mut machine = start.clone();
        watch.attempt(task, effort::LOCAL_DEPLOYMENT.get(), |watch, task| {
            local::improve((task, self.spec, watch), &mut machine, self.wishes.states)
        })?;
        if !std::sync::Arc::ptr_eq(machine.controller(), start.controller()) {
            self.offer(task, watch, machine)?;
        }
        Ok(())
    }
}

fn is_long(graph: &Graph) -> bool {
    graph.states.iter().flatten().count() > MOST_EDGES_LISTED
}

/// A circuit in the form in which it would be given out.
fn listed(mut circuit: Circuit, budget: &Budget) -> Result<Controller, Halt> {
    let list = |budget: &Budget| explore::graph(&circuit, effort::MOST_CHAIN_EDGES.get(), budget);
    Ok(match budget.attempt(effort::LIST_DEPLOYED.get(), list)? {
        Some(graph) if !is_long(&graph) => Controller::Graph(graph.tidy()),
        graph => {
            circuit.states = graph.map(|graph| graph.states.len());
            Controller::Circuit(circuit)
        }
    })
}

#[cfg(test)]
mod tests;
