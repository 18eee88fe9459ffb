//! The best machine of a specification with many outputs, of which few take part in a conflict.
//!
//! The guarantees fall into groups that share no output, with their assumptions and with the hard formulas. Those that
//! some machine keeps on all inputs are set aside, and the rest is the **residual** problem. A machine for the whole is one of the same
//! size for the residual problem, and wins no more words there, so a bound for the residual problem is one for the whole. And a machine or a single
//! word of outputs for the residual problem, beside the machine for the other groups, wins just the same words of the whole. So the two
//! have the same hopeless words, and the same optimum for any size.

use super::preference;
use crate::effort;
use crate::error::Result;
use crate::findings::scope::{Losses, Size};
use crate::findings::Claim;
use crate::logic::bits::Bits;
use crate::machine::Controller;
use crate::run::race::{attempt, in_share_of_time};
use crate::run::Task;
use crate::solvers::all_inputs::is_realizable;
use crate::solvers::engine::Engine;
use crate::solvers::proposals::{adopt, leader};
use crate::solvers::request::Request;
use crate::solvers::timers::small_strategy;
use crate::spec::contract::promised;
use crate::spec::groups::{groups, Group};
use crate::spec::problem::{Problem, Subject};
use crate::spec::property::Property;

/// Posts what follows from the residual problem, if that is much smaller than the whole. `appraises` asks for the machine that is
/// worth most past the bound.
pub fn maximize(task: &Task, request: &Request, appraises: bool) -> Result<()> {
    let problem = &task.problem;
    let applies = request.engine == Engine::Portfolio && problem.subject == Subject::Whole;
    if !applies || problem.property.outputs < effort::FEWEST_OUTPUTS_APART.get() {
        return Ok(());
    }
    let Some(aside) = attempt(task, effort::SET_ASIDE.get(), set_aside)? else { return Ok(()) };
    if aside.outputs.len() < effort::FEWEST_OUTPUTS_APART.get() {
        return Ok(());
    }
    let rest =
        Vec::from_iter((0..problem.guarantees.len()).filter(|at| !aside.guarantees.contains(at)));
    let residual = task.for_problem(Problem {
        guarantees: rest.iter().map(|&at| problem.guarantees[at].clone()).collect(),
        assumptions: problem.assumptions.clone(),
        ..problem.with_property(conjunction(problem, &rest))
    });
    let residual = residual.aiming(request.states.into(), task.target.clone());
    in_share_of_time(&residual, 2, |residual| {
        attempt(residual, u64::MAX, |residual| {
            request.maximize(residual)?;
            if appraises {
                preference::improve(residual)
            } else {
                Ok(())
            }
        })
    })?;
    post_bounds(task, &residual);
    let Some(best) = leader(&residual).map(|choice| choice.machine).or(residual.standing().best)
    else {
        return Ok(());
    };
    attempt(task, effort::NO_BOUND.get(), |task| {
        let (others, budget) =
            (small_strategy(task, &conjunction(problem, &aside.guarantees))?, &task.budget);
        let both =
            best.controller().circuit(budget)?.grafted(&*others.circuit(budget)?, &aside.outputs);
        let both = Controller::listed(both, budget)?;
        match Size::from(both.states()) <= residual.size {
            true if appraises => adopt(task, both),
            true => Ok(task.submit(both).map(drop)?),
            false => Ok(()),
        }
    })
    .map(drop)
}

fn conjunction(problem: &Problem, guarantees: &[usize]) -> Property {
    problem.property.derived(|ltl| promised(ltl, &problem.guarantees, guarantees))
}

/// The groups that are soon found realizable, as one.
fn set_aside(task: &Task) -> Result<Group> {
    let problem = &task.problem;
    let bound: Bits = problem.everywhere().map(Property::mentioned).unwrap_or_default();
    let mut groups = groups(problem, |guarantee| guarantee.formula);
    groups.retain(|group| {
        group.guarantees.len() < problem.guarantees.len()
            && !group.outputs.iter().any(|output| bound.get(problem.property.inputs + output))
    });
    let mut aside = Group { outputs: Bits::default(), guarantees: Vec::new() };
    let is_worth_it = groups.iter().map(|group| group.outputs.len()).sum::<usize>()
        >= effort::FEWEST_OUTPUTS_APART.get();
    let mut open = Vec::from_iter(is_worth_it.then_some(&groups[..]));
    while let Some(some) = open.pop() {
        let guarantees = Vec::from_iter(some.iter().flat_map(|group| &group.guarantees).copied());
        let solve = |task: &Task| is_realizable(task, &conjunction(problem, &guarantees));
        if attempt(task, effort::KEEP_ONE_MORE.get(), solve)? == Some(true) {
            aside.outputs = some.iter().fold(aside.outputs, |all, group| all.union(&group.outputs));
            aside.guarantees.extend(guarantees);
        } else if some.len() > 1 {
            open.extend(<[_; 2]>::from(some.split_at(some.len() / 2)));
        }
    }
    Ok(aside)
}

fn post_bounds(task: &Task, residual: &Task) {
    let (any, own) = (task.scope(Size::Any), task.scope(residual.size));
    let bounds = residual.record.read(|findings| findings.bounds().clone());
    let hopeless = bounds.hopeless(any).map(|words| Claim::Hopeless(any, words));
    let achieved = match bounds.achieved(any) {
        Some(Losses::Words(lost)) => Some(Claim::Achieves(any, lost.clone())),
        _ => None,
    };
    let forced = [any, own].map(|scope| Claim::Loses(scope, bounds.forced(scope)));
    forced.into_iter().chain(hopeless).chain(achieved).for_each(|claim| task.record.post(claim));
}
