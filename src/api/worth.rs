//! Finding out what a result is worth. Each fact gets a small share of the effort, and stays unknown if
//! that is not enough.

use super::call::{count_plausible, Call};
use super::examining::Examination;
use crate::effort;
use crate::error::Result;
use crate::findings::scope::{Fact, Losses, Scope};
use crate::findings::worth::Premise;
use crate::findings::Claim;
use crate::ltl::Op;
use crate::run::race::{attempt, in_share_of_time};
use crate::run::Task;
use crate::solvers::all_inputs::is_realizable;
use crate::spec::property::Property;
use crate::spec::Spec;
use num_bigint::BigUint;

/// The facts on the specification, ahead of a search that may use up all the time there is.
pub fn before_search(call: &Call, task: &Task) -> Result<()> {
    if call.question.appraises && task.budget.time_left().is_some() {
        let early =
            |task: &Task| attempt(task, u64::MAX, |task| appraise_specification(call, task));
        in_share_of_time(task, 10, early)?;
    }
    Ok(())
}

/// All the facts that are still unknown, in the time that is left or else in a short time of their own.
pub fn appraise(call: &Call) -> Result<()> {
    let work = |call: &Call, task: &Task| {
        Examination::new(call, task).map_or(Ok(()), |machine| appraise_machine(call, &machine))?;
        appraise_specification(call, task)
    };
    if call.question.appraises && call.work(work)?.is_some() {
        call.wind_up(work)?;
    }
    Ok(())
}

fn appraise_machine(call: &Call, machine: &Examination<'_>) -> Result<()> {
    if !call.question.scope_is_all_inputs() || machine.known(|known| known.lost().is_some()) {
        machine.attempt(effort::WORTH.get(), Examination::count_vacuous)?;
    }
    if machine.cost() <= effort::LARGEST_APPRAISED.get() {
        machine.attempt(2 * effort::WORTH.get(), Examination::check_guarantees)?;
        if call.spec().assumes_of_outputs() {
            machine.attempt(effort::WORTH.get(), Examination::check_blocking)?;
        }
    }
    Ok(())
}

fn appraise_specification(call: &Call, task: &Task) -> Result<()> {
    let (spec, record) = (call.spec(), &task.record);
    let whole = Scope::ALL_INPUTS;
    if task.winnable(whole) == Fact::Unknown {
        let decide = |task: &Task| {
            let property = Property::of(spec, &task.budget)?;
            is_realizable(
                task,
                &task.problem.everywhere().map_or(property.clone(), |hard| property.and(hard)),
            )
        };
        match attempt(task, effort::WORTH.get(), decide)? {
            Some(true) => record.post(Claim::Achieves(whole, BigUint::ZERO)),
            Some(false) => record.post(Claim::Loses(whole, Losses::one())),
            None => {}
        }
    }
    if record.read(|findings| findings.premises().plausible(task.problem.bound).is_none()) {
        attempt(task, effort::WORTH.get(), |task| count_plausible(spec, task))?;
    }
    attempt(task, effort::WORTH.get(), |task| appraise_assumptions(spec, task)).map(drop)
}

fn appraise_assumptions(spec: &Spec, task: &Task) -> Result<()> {
    let post = |premise: Premise| task.record.post(Claim::Premise(premise));
    if task.record.read(|findings| findings.premises().falsifiable()) == Fact::Unknown {
        let broken = spec.property_of(|ltl| {
            let assumed = spec.assumed(ltl);
            ltl.add(Op::Not(assumed))
        });
        post(Premise::Falsifiable(!spec.assumptions().is_empty() && is_realizable(task, &broken)?));
    }
    if task.record.read(|findings| findings.premises().satisfiable()) == Fact::Unknown {
        // A player who sets all signals wins exactly if there is a trace.
        let assumed = spec.property_of(|ltl| spec.assumed(ltl));
        post(Premise::Satisfiable(is_realizable(task, &assumed.with_inputs(0))?));
    }
    Ok(())
}
