//! Repair: small changes to a specification's text that make it realizable on all inputs.
//!
//! Two searches propose changes: one by patterns for formulas of any shape, and one by the author's own conditions
//! for typed requirements. Both have them written, read back and certified in the same way.

mod assumptions;
mod bisection;
mod combinations;
mod degenerate;
mod depth;
mod localization;
mod measure;
mod patterns;
mod shortlist;
mod trials;
mod typed;
mod weakenings;
mod wishes;

pub use wishes::Wishes;

use crate::check::repair::Prover;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::scope::{Inputs, Losses, Size};
use crate::findings::worth::Premise;
use crate::findings::Claim;
use crate::ltl::Formula;
use crate::run::Task;
use crate::solvers::all_inputs::is_realizable;
use crate::spec::change::Reach;
use crate::spec::manuscript::{Manuscript, Stating};
use crate::spec::{Body, Spec};
use num_bigint::BigUint;
use trials::Trials;

/// Posts whether the specification is realizable and, if not, ever better lists of repairs.
pub fn of_formulas(task: &Task, spec: &Spec, file: &dyn Manuscript, wishes: &Wishes) -> Result<()> {
    let mut trials = Trials::new(task, spec, file);
    let unchanged = trials.root(&[], Reach::Usual)?;
    let is_same = match (&spec.body, unchanged) {
        (&Body::Formula(root, _), Some(read)) if root == read => true,
        // What is left out reads as `true`, which gives the formula another shape.
        (&Body::Formula(root, _), Some(read)) if !spec.origin.without.is_empty() => {
            trials.implies(root, read)? != Some(false) && trials.implies(read, root)? != Some(false)
        }
        _ => false,
    };
    if !is_same {
        return Err(Error::internal("the specification does not read back as it was read"));
    }
    match open(task, &mut trials)? {
        Some(first_game) => patterns::search(task, trials, wishes, first_game),
        None => Ok(()),
    }
}

/// The same for Spectra and FRET.
pub fn of_requirements(
    task: &Task,
    spec: &Spec,
    file: &dyn Stating,
    wishes: &Wishes,
) -> Result<()> {
    let mut trials = Trials::new(task, spec, file);
    match open(task, &mut trials)? {
        Some(first_game) => typed::search(task, trials, file, wishes, first_game),
        None => Ok(()),
    }
}

/// Posts the verdict on the file as it is. If a repair may help, gives the effort that this took.
fn open(task: &Task, trials: &mut Trials<'_>) -> Result<Option<u64>> {
    let scope = task.scope(Size::Any).on(Inputs::All);
    task.announce("solving the game on all inputs");
    // A trial does not say why it gave up, and for this game the user has to know.
    let whole = || is_realizable(task, &task.problem.keeping(&[], task.problem.property.clone()));
    // The verdict is on the specification as it was given, which keeps the monitors of what was left out.
    let read = trials.root(&[], Reach::Usual)?;
    let given = match trials.spec.body {
        Body::Formula(root, _) if trials.spec.is_stated() && read != Some(root) => {
            let hard = trials.given().1;
            let given = if hard == Formula::TRUE { root } else { trials.ltl.and([root, hard]) };
            trials.wins(given)?
        }
        _ => trials.is_realizable(&[], Reach::Usual)?,
    };
    if given.map_or_else(whole, Ok)? {
        task.record.post(Claim::Achieves(scope, BigUint::ZERO));
        return appraise(task, trials).map(|()| None);
    }
    task.record.post(Claim::Loses(scope, Losses::one()));
    let (first_game, (_, hard)) = (trials.spent, trials.given());
    if hard != Formula::TRUE && trials.wins(hard)? == Some(false) {
        task.refute_hard(Size::Any);
        return Ok(None);
    }
    trials.be_patient(effort::repair_game(first_game));
    Ok(Some(first_game))
}

/// Posts whether a realizable specification may be so only because its assumptions can be broken.
fn appraise(task: &Task, trials: &mut Trials<'_>) -> Result<()> {
    trials.be_patient(effort::repair_game(trials.spent));
    let broken = match trials.spec.assumptions().len() {
        count @ 1.. if trials.spec.is_stated() => {
            trials.spec.breaking(&mut trials.ltl, &(0..count).collect())
        }
        _ => trials.not(trials.assumed),
    };
    let satisfiable = trials.is_satisfiable(trials.assumed)?.map(Premise::Satisfiable);
    for premise in satisfiable.into_iter().chain(trials.wins(broken)?.map(Premise::Falsifiable)) {
        task.record.post(Claim::Premise(premise));
    }
    Ok(())
}
