//! Handing outputs that have nothing to do with the leader's losses to a machine that keeps their guarantees.
//!
//! A search on words leaves such outputs to chance wherever a word is lost anyway, or won vacuously.

use crate::effort;
use crate::error::Result;
use crate::logic::circuit::Circuit;
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::proposals::{adopt, leader};
use crate::solvers::timers;
use crate::spec::groups::{groups, outputs_of, Group};
use crate::spec::problem::Problem;

/// Proposes the leader with every such group that it does not keep taken over.
pub fn improve(task: &Task) -> Result<()> {
    let is_small = |machine: &Controller| machine.step_cost() <= effort::LARGEST_APPRAISED.get();
    let Some(leader) = leader(task).filter(|choice| is_small(choice.machine.controller())) else {
        return Ok(());
    };
    let mut grafted: Option<Circuit> = None;
    attempt(task, 4 * effort::KEEP_ONE_MORE.get(), |task| {
        for group in independent(&task.problem) {
            if group.guarantees.iter().all(|at| leader.kept.contains(at)) {
                continue;
            }
            let aim = task.problem.kept_unaided(&group.guarantees);
            let build = |task: &Task| timers::small_strategy(task, &aim);
            let Some(scion) = attempt(task, effort::KEEP_ONE_MORE.get(), build)? else { continue };
            let stock = match &grafted {
                Some(circuit) => circuit,
                None => &*leader.machine.controller().circuit(&task.budget)?,
            };
            grafted = Some(stock.grafted(&*scion.circuit(&task.budget)?, &group.outputs));
        }
        Ok(())
    })?;
    let Some(circuit) = grafted else { return Ok(()) };
    attempt(task, effort::MERGE.get(), |task| {
        adopt(task, Controller::listed(circuit, &task.budget)?)
    })
    .map(drop)
}

/// The groups that share no output with each other or with an assumption, unless one has all guarantees.
fn independent(problem: &Problem) -> Vec<Group> {
    let (mut groups, assumed) = (
        groups(problem, |guarantee| guarantee.promised),
        outputs_of(problem, &problem.assumptions),
    );
    groups.retain(|group| {
        group.guarantees.len() < problem.guarantees.len()
            && !group.outputs.is_empty()
            && group.outputs.intersection(&assumed).is_empty()
    });
    groups
}
