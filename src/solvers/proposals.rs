//! Putting a machine on the record with its merits, by which the one to give out is chosen.

use super::all_inputs::is_realizable;
use crate::check::judge::Rated;
use crate::check::{model, reference, Checker, Method};
use crate::effort;
use crate::error::Result;
use crate::findings::preference::{Choice, Origin};
use crate::findings::scope::{Fact, Scope};
use crate::findings::Claim;
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::spec::problem::Subject;

/// The machine that would be given out now, of those that have been proposed.
pub fn leader(task: &Task) -> Option<Choice> {
    let words = task.standing().satisfied()?.clone();
    task.record
        .read(|findings| findings.choices().preferred(task.scope(task.size), &words).cloned())
}

pub fn is_correct(task: &Task) -> bool {
    leader(task).is_some_and(|choice| choice.machine.is_correct_everywhere())
}

/// Whether some machine keeps these guarantees, whatever it wins.
pub fn can_keep(task: &Task, guarantees: &[usize]) -> Result<bool> {
    is_realizable(task, &task.problem.kept(guarantees))
}

/// Adds to `kept`, in the file's order, each guarantee with which it still `works`, as far as `ticks` for
/// each try tell.
pub fn keep_more(
    task: &Task,
    mut kept: Vec<usize>,
    ticks: u64,
    mut works: impl FnMut(&Task, &[usize]) -> Result<bool>,
) -> Result<Vec<usize>> {
    let count = task.problem.guarantees.len();
    let rest: Vec<usize> = (0..count).filter(|at| !kept.contains(at)).collect();
    let is_unrealizable =
        task.problem.subject == Subject::Whole && task.winnable(Scope::ALL_INPUTS) == Fact::Refuted;
    attempt(task, 4 * ticks, |task| {
        // One answer can settle a run of guarantees.
        let (mut rest, mut run) = (&rest[..], rest.len().div_ceil(2));
        while !rest.is_empty() {
            run = run.min(rest.len());
            let set = [&kept, &rest[..run]].concat();
            let is_open = set.len() < count || !is_unrealizable;
            if is_open && attempt(task, ticks, |task| works(task, &set))? == Some(true) {
                (kept, rest, run) = (set, &rest[run..], 2 * run);
            } else if run == 1 {
                rest = &rest[1..];
            } else {
                run /= 2;
            }
        }
        Ok(())
    })?;
    Ok(kept)
}

/// Puts a machine on the record with its merits. What the model checker cannot soon confirm is none.
pub fn propose(task: &Task, mut machine: Rated, origin: Origin) -> Result<()> {
    let (problem, controller) = (&task.problem, machine.controller().clone());
    let count = problem.guarantees.len();
    task.offer(machine.clone());
    let is_small = controller.step_cost() <= effort::LARGEST_APPRAISED.get();
    let kept = match machine.is_correct_everywhere() {
        true => (0..count).collect(),
        false if is_small => attempt(task, effort::WORTH.get(), |task| kept_by(task, &controller))?
            .unwrap_or_default(),
        false => Vec::new(),
    };
    let may_be_correct = problem.subject == Subject::Whole && machine.lost() == Some(0u8.into());
    if is_small && may_be_correct && kept.len() == count && !machine.is_correct_everywhere() {
        let everywhere =
            |task: &Task| Ok(task.judge().try_everywhere(Controller::clone(&controller))?);
        machine = attempt(task, effort::MERITS.get(), everywhere)?.flatten().unwrap_or(machine);
        task.offer(machine.clone());
    }
    let vacuous = attempt(task, effort::MERITS.get(), |task| {
        let Some(both) = problem.earned() else { return Ok(0u8.into()) };
        let checker = Checker::new(&both, &controller, problem.bound, task.threads, &task.budget);
        let lost = checker.count_lost(Method::Auto, effort::MERITS.get())?;
        Ok(&lost[1] - &lost[0])
    })?;
    task.record.post(Claim::Choice(Choice { machine, kept, vacuous, origin }));
    Ok(())
}

/// Proposes a machine that was found for another task, if it passes this one's judge.
pub fn adopt(task: &Task, machine: Controller) -> Result<()> {
    task.judge().score(machine)?.map_or(Ok(()), |machine| propose(task, machine, Origin::Words))
}

/// The guarantees that a machine keeps. One word often shows several that it does not.
pub fn kept_by(task: &Task, machine: &Controller) -> Result<Vec<usize>> {
    let (problem, budget) = (&task.problem, &task.budget);
    let mut open: Vec<usize> = (0..problem.guarantees.len()).collect();
    while !open.is_empty() {
        let Some(word) = model::violation(&problem.kept(&open), machine, budget)? else { break };
        let formulas: Vec<_> = open.iter().map(|&at| problem.guarantees[at].formula).collect();
        let mut holds =
            reference::holds(&problem.property, &formulas, machine, &word, budget)?.into_iter();
        budget.spend(1)?;
        open.retain(|_| holds.next() == Some(true));
    }
    Ok(open)
}
