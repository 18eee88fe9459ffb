//! Machines that win every word of a bound without memorizing any.
//!
//! A bound implies simple facts on the inputs: a request that has stayed on for `k` steps stays on for
//! ever. Timers watch a few such facts, and the game on all inputs is solved for the specification
//! unless a timer rings. Its strategy wins every input that respects those facts, which is far more
//! than the words of the bound. Losing that game proves nothing.

mod conditions;
mod persistence;
mod reader;
mod selection;

use super::all_inputs::game::Player;
use super::engine::Engine;
use super::{all_inputs, merge};
use crate::budget::Halt;
use crate::check::judge::Rated;
use crate::effort;
use crate::error::Result;
use crate::findings::preference::Origin;
use crate::findings::scope::{Fact, Scope, Size};
use crate::lasso::alarm::Alarm;
use crate::machine::Controller;
use crate::run::race::{attempt, Contender};
use crate::run::{Decision, Task};
use crate::solvers::proposals;
use crate::spec::problem::Subject;
use crate::spec::property::Property;
use selection::{Plan, Plans};

/// Whether some machine is correct on all inputs, as far as a fixed effort tells.
pub fn is_realizable(task: &Task) -> Result<Fact> {
    if task.winnable(Scope::ALL_INPUTS) == Fact::Unknown {
        let plans = Plans::new(&task.problem);
        attempt(task, effort::WORTH.get(), |task| plans.works(task, &Plan::default(), &[]))?;
    }
    Ok(task.winnable(Scope::ALL_INPUTS))
}

/// Looks for a proof that some machine wins every word, and builds none.
pub fn prover() -> Contender<Decision> {
    Contender::resuming(
        || None,
        |plans, task| {
            plans.get_or_insert_with(|| Plans::new(&task.problem)).find(&task.alone())?;
            Ok(Decision::Exists)
        },
    )
    .by("timers")
}

/// Looks for a machine of the task's size that wins every word.
pub fn builder() -> Contender<Rated> {
    Contender::resuming(
        || (None, None),
        |(plans, plan): &mut (Option<Plans>, Option<Plan>), task| {
            let (task, plans) =
                (&task.alone(), plans.get_or_insert_with(|| Plans::new(&task.problem)));
            let plan = match plan {
                Some(plan) => plan,
                empty => empty.insert(plans.find(task)?),
            };
            task.decided(Size::Any, Decision::Exists);
            let machine = build(task, plans, &plans.lean(task, plan.clone())?, &[])?;
            task.offer(machine.clone());
            match Size::from(machine.controller().states()) <= task.size {
                true => Ok(machine),
                false => Err(Halt::NothingFound.into()),
            }
        },
    )
    .by("timers")
}

/// Builds a machine from the game in which the alarm knows all about the bound. It stores the first
/// letters, and so is the last resort.
pub fn storing(task: &Task) -> Result<Rated> {
    let (problem, property) = (&task.problem, &task.problem.property);
    let alarm = Alarm::exact(property.signals(), &property.mentioned_inputs(), problem.bound);
    let machine = strategy(task, &problem.keeping(&[], property.unless(&alarm)), Engine::Symbolic)?;
    task.announce("checking the machine");
    task.judge().confirm(machine)
}

/// Proposes machines that win every word and keep as many guarantees as timers allow.
pub fn propose(task: &Task) -> Result<()> {
    let mut plans = Plans::new(&task.problem);
    let found = attempt(task, effort::FIND_PLAN.get(), |task| plans.find(task))?;
    let mut plan = plans.lean(task, found.ok_or(Halt::NothingFound)?)?;
    if plan.narrowed.is_some() {
        with_guarantees(task, &plans, &plan)?;
        plan.narrowed = None;
        if plan.timers.is_empty()
            || attempt(task, effort::PLAN_GAME.get(), |task| plans.works(task, &plan, &[]))?
                != Some(true)
        {
            return Ok(());
        }
    }
    with_guarantees(task, &plans, &plan)
}

fn with_guarantees(task: &Task, plans: &Plans, plan: &Plan) -> Result<()> {
    let kept = match plan.needs_no_bound() {
        true => Vec::new(),
        false => {
            // A game with guarantees to keep is somewhat harder than the plan's own.
            let ticks = effort::KEEP_ONE_MORE.get().max(4 * plan.ticks);
            proposals::keep_more(task, Vec::new(), ticks, |task, set| plans.works(task, plan, set))?
        }
    };
    proposals::propose(task, build(task, plans, plan, &kept)?, Origin::Game)
}

/// A small machine for a plan that works.
fn build(task: &Task, plans: &Plans, plan: &Plan, kept: &[usize]) -> Result<Rated> {
    let aim = task.problem.keeping(kept, plans.aim(&task.problem, plan));
    let ticks =
        if plan.timers.is_empty() { 0 } else { effort::watching(plan.ticks, plan.timers.len()) };
    let machine = match attempt(task, ticks, |task| plans.watching(task, plan, kept, &aim))? {
        Some(machine) => merge::keeping(task, machine, &aim)?,
        None => small_strategy(task, &aim)?,
    };
    task.announce("checking the machine");
    match plans.alarm(&task.problem, plan) {
        Some(alarm) => task.judge().confirm_unless(machine, &alarm),
        None if plan.needs_no_bound() && task.problem.subject == Subject::Whole => {
            task.judge().confirm_everywhere(machine)
        }
        None => task.judge().confirm(machine),
    }
}

/// A machine for `aim` on all inputs, not yet checked; [`Halt::NothingFound`] if there is none.
fn strategy(task: &Task, aim: &Property, engine: Engine) -> Result<Controller> {
    let solution = all_inputs::solve(task, aim, engine, |winner| winner == Player::Controller)?;
    Ok(Controller::listed(solution.machine.ok_or(Halt::NothingFound)?, &task.budget)?)
}

/// The same, with its states merged.
pub fn small_strategy(task: &Task, aim: &Property) -> Result<Controller> {
    merge::keeping(task, strategy(task, aim, Engine::Portfolio)?, aim)
}

#[cfg(test)]
mod tests;
