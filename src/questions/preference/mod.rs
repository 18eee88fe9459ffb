//! Among the machines with the best count, finding one that is worth more past the bound.
//!
//! Nothing here changes a verdict or a count, so every step gets a fixed effort and may come to
//! nothing. [`Choices`](crate::findings::preference::Choices) picks from what is proposed.

mod composition;
mod shrink;
mod vacuity;

use crate::effort;
use crate::error::Result;
use crate::findings::preference::Origin;
use crate::findings::scope::{Fact, Size};
use crate::run::race::{attempt, race};
use crate::run::Task;
use crate::solvers::portfolio::without_bound;
use crate::solvers::proposals::{can_keep, is_correct, keep_more, leader, propose};
use crate::solvers::timers;

/// Proposes machines of the task's size that win as many words as the best so far.
pub fn improve(task: &Task) -> Result<()> {
    let Some(first) = task.standing().best.filter(|best| best.lost().is_some()) else {
        return Ok(());
    };
    // Where the games gave the first machine, they have done what they can.
    if leader(task).is_none() {
        let wins_all = first.lost() == Some(0u8.into());
        propose(task, first, Origin::Words)?;
        if wins_all && !is_correct(task) {
            without_bound(task)?;
        }
        if wins_all && !is_correct(task) && (is_large(task) || could_keep_more(task)?) {
            attempt(task, effort::TIMERS.get(), timers::propose)?;
        }
    }
    shrink::by_search(task)?;
    if !is_correct(task) {
        shrink::with_more_guarantees(task)?;
        composition::improve(task)?;
    }
    shrink::by_merging(task)?;
    vacuity::improve(task)?;
    next_size_up(task)
}

/// Where only a larger machine wins every word, finds out whether it can be a small one.
fn next_size_up(task: &Task) -> Result<()> {
    let any_size = task.aiming(Size::Any, None);
    let scope = any_size.scope(Size::Any);
    let is_open = task.record.read(|findings| findings.bounds().enough_states(scope).is_none());
    if is_open
        && task.winnable(scope) == Fact::Proved
        && task.problem.total > effort::MOST_WORDS_HINTED.get().into()
    {
        attempt(&any_size, effort::TIMERS_FIRST_TURN.get(), |task| {
            race(task, vec![timers::builder()])
        })?;
    }
    Ok(())
}

/// Looks for a smaller machine with the best count so far, whatever it does past the bound.
pub fn shrink(task: &Task) -> Result<()> {
    match task.standing().best {
        Some(best) => shrink::smaller(task, &best, &[], effort::BRIEF_SHRINK.get()).map(drop),
        None => Ok(()),
    }
}

fn is_large(task: &Task) -> bool {
    let states = leader(task).and_then(|choice| choice.machine.controller().states());
    states.is_none_or(|states| states > effort::FEW_STATES.get())
}

/// Whether the leader may lack a guarantee that could be kept beside its own.
fn could_keep_more(task: &Task) -> Result<bool> {
    let kept = leader(task).map_or(Vec::new(), |choice| choice.kept);
    let all = keep_more(task, kept.clone(), effort::KEEP_ONE_MORE.get(), can_keep)?;
    Ok(all.len() > kept.len())
}
