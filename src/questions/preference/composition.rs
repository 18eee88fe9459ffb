//! Handing outputs that have nothing to do with the leader's losses to a machine that keeps their guarantees.
//!
//! A search on words leaves such outputs to chance wherever a word is lost anyway, or won vacuously.

use crate::effort;
use crate::error::Result;
use crate::logic::aig::Aig;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::ltl::Formula;
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::proposals::{adopt, leader};
use crate::solvers::timers;
use crate::spec::problem::Problem;

/// Some outputs, and all guarantees that mention one of them.
struct Group {
    outputs: Bits,
    guarantees: Vec<usize>,
}

/// Proposes the leader with every such group that it does not keep taken over.
pub fn improve(task: &Task) -> Result<()> {
    let is_small = |machine: &Controller| machine.step_cost() <= effort::LARGEST_APPRAISED;
    let Some(leader) = leader(task).filter(|choice| is_small(choice.machine.controller())) else {
        return Ok(());
    };
    let mut grafted: Option<Circuit> = None;
    attempt(task, 4 * effort::KEEP_ONE_MORE, |task| {
        for group in groups(&task.problem) {
            if group.guarantees.iter().all(|at| leader.kept.contains(at)) {
                continue;
            }
            let aim = task.problem.kept_unaided(&group.guarantees);
            let build = |task: &Task| timers::small_strategy(task, &aim);
            let Some(scion) = attempt(task, effort::KEEP_ONE_MORE, build)? else { continue };
            let stock = match &grafted {
                Some(circuit) => circuit,
                None => &*leader.machine.controller().circuit(&task.budget)?,
            };
            grafted = Some(joined(stock, &*scion.circuit(&task.budget)?, &group.outputs));
        }
        Ok(())
    })?;
    let Some(circuit) = grafted else { return Ok(()) };
    attempt(task, effort::MERGE, |task| adopt(task, Controller::listed(circuit, &task.budget)?))
        .map(drop)
}

/// The groups that share no output with each other or with an assumption, unless one has all guarantees.
fn groups(problem: &Problem) -> Vec<Group> {
    let property = &problem.property;
    let outputs_of = |formulas: &[Formula]| -> Bits {
        let signals = property.ltl.signals(formulas);
        signals.iter().filter_map(|signal| signal.checked_sub(property.inputs)).collect()
    };
    let mut groups: Vec<Group> = Vec::new();
    for (at, guarantee) in problem.guarantees.iter().enumerate() {
        let mut own = Group { outputs: outputs_of(&[guarantee.promised]), guarantees: vec![at] };
        let shared = own.outputs.clone();
        for other in groups.extract_if(.., |other| !other.outputs.intersection(&shared).is_empty())
        {
            own.outputs = own.outputs.union(&other.outputs);
            own.guarantees.extend(other.guarantees);
        }
        groups.push(own);
    }
    let assumed = outputs_of(&problem.assumptions);
    groups.retain(|group| {
        group.guarantees.len() < problem.guarantees.len()
            && !group.outputs.is_empty()
            && group.outputs.intersection(&assumed).is_empty()
    });
    groups
}

/// `stock`, with these outputs from `scion`.
fn joined(stock: &Circuit, scion: &Circuit, outputs: &Bits) -> Circuit {
    let (both, mut aig) = (stock.beside(scion), Aig::default());
    let (inputs, state) = (aig.fresh(both.inputs), aig.fresh(both.latches()));
    let (shown, next) = both.step(&mut aig, &state, &inputs);
    let count = stock.outputs.len();
    let chosen: Vec<_> =
        (0..count).map(|at| shown[if outputs.get(at) { count + at } else { at }]).collect();
    Circuit::new(&aig, both.inputs, &next, &chosen)
}
