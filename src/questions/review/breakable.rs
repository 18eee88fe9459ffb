//! A minimal set of assumptions that some machine makes false on all inputs. It then owes nothing.

use super::inquiry::{Inquiry, Rule};
use crate::budget::Halt;
use crate::check::witness::Witness;
use crate::effort;
use crate::error::Error;
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::machine::Controller;
use crate::questions::story::short_violation;
use crate::run::Task;
use crate::solvers::all_inputs::game::{Player, Solution};
use crate::solvers::all_inputs::solve;
use crate::solvers::engine::Engine;
use crate::spec::variants::Part;

pub const RULE: Rule = Rule { kind: FindingKind::Breakable, subjects, examine };

/// On assumptions that speak of inputs alone a machine has no influence, so only unsatisfiable ones are false.
fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    let matter = inquiry.matter;
    Ok(Vec::from_iter(
        (matter.spec.assumes_of_outputs() && inquiry.can_be_met(task, &matter.assumptions())?)
            .then_some(0),
    ))
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, _: usize) -> Result<()> {
    let spec = &inquiry.matter.spec;
    while inquiry.breakable.found.len() <= effort::MOST_CONFLICTS.get() {
        let mut can_break =
            |set: &Bits| inquiry.conflicts.games.is_winnable(task, |ltl| spec.breaking(ltl, set));
        let Some(set) = inquiry.breakable.next(&task.budget, &mut can_break)? else {
            return Ok(());
        };
        inquiry.report_with(
            task,
            Flaw::of(RULE.kind, set.into_iter().map(Part::Assumption)),
            trace,
        );
    }
    Err(Halt::Full.into())
}

/// A trace of such a machine on which the environment keeps all but the last. The set is minimal, so there is one.
fn trace(inquiry: &mut Inquiry<'_>, task: &Task, flaw: &mut Flaw) -> Result<()> {
    let (spec, mut set) = (&inquiry.matter.spec, flaw.places());
    let broken = spec.property_of(|ltl| spec.breaking(ltl, &set.iter().copied().collect()));
    let Solution { winner: Player::Controller, machine: Some(circuit), certificate } =
        solve(task, &broken, Engine::Portfolio, |_| true)?
    else {
        return Err(Error::internal("no machine breaks assumptions that were found breakable"));
    };
    let machine = task.judge().confirm_strategy(
        &broken,
        Controller::Circuit(circuit),
        true,
        certificate.as_ref(),
    )?;
    let (victim, background) = (set.pop(), inquiry.matter.background());
    set.extend(background.iter().filter(|&at| at < spec.assumptions().len()));
    let others_fail = spec.property_of(|ltl| {
        let others = ltl.and(set.iter().map(|&at| spec.assumptions()[at].formula));
        ltl.not(&others)
    });
    let (letters, stem) = short_violation(&others_fail, &machine, &task.budget)?
        .ok_or_else(|| Error::internal("a breakable set is not minimal"))?;
    flaw.trace =
        victim.and_then(|victim| Witness::of_letters(spec, &letters, stem).breaking(spec, victim));
    Ok(())
}
