//! The kept set: in the order of priority, each guarantee that is realizable with those already in.

use crate::budget::{Halt, Stop};
use crate::effort;
use crate::error::Result;
use crate::findings::deployed::Deployed;
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::logic::subsets::minimal_subset;
use crate::questions::conflicts::Conflicts;
use crate::run::race::attempt;
use crate::run::{Decision, Task};

/// Under a time limit, the share of it that finding the kept set may take.
const SHARE_OF_TIME: f64 = 0.6;

#[derive(Default)]
pub struct Selection {
    /// In the order of priority.
    pub kept: Vec<usize>,
    /// Each with how many of `kept` came before it. It conflicts with those.
    pub refused: Vec<(usize, usize)>,
    /// Why some guarantees are in neither list.
    pub stopped: Option<Stop>,
}

/// `meanwhile` is given the set so far, and an effort, now and then once the games turn out to be slow.
pub fn select(
    task: &Task,
    conflicts: &mut Conflicts<'_>,
    order: &[usize],
    mut meanwhile: impl FnMut(&[usize], u64) -> Result<()>,
) -> Result<Selection> {
    let own = match task.budget.time_left() {
        Some(left) => task.within(&task.budget.with_timeout(left.mul_f64(SHARE_OF_TIME))),
        None => task.clone(),
    };
    let (mut selection, mut rest) = (Selection::default(), order);
    // Several guarantees that are realizable together are all in, so one game can settle a run of them.
    let (mut run, mut ticks) = (order.len(), effort::KEPT_SET_GAME.get());
    let (mut is_slow, mut shown) = (false, 0);
    while !rest.is_empty() {
        run = run.min(rest.len());
        let set = [&selection.kept, &rest[..run]].concat();
        let answer = match attempt(&own, ticks, |task| conflicts.is_realizable(task, &set)) {
            Err(error) if error.halt() == Some(Halt::Limit(Stop::Timeout)) => {
                task.budget.poll()?;
                return Ok(Selection { stopped: Some(Stop::Timeout), ..selection });
            }
            answer => answer?,
        };
        is_slow |= answer.is_none();
        match answer {
            Some(true) => {
                (selection.kept, rest, run) = (set, &rest[run..], 2 * run);
                if is_slow && !rest.is_empty() && selection.kept.len() > 2 * shown {
                    shown = selection.kept.len();
                    meanwhile(&selection.kept, ticks)?;
                }
            }
            Some(false) if run == 1 => {
                post(task, rest[0], &selection.kept, false);
                selection.refused.push((rest[0], selection.kept.len()));
                rest = &rest[1..];
            }
            Some(false) => run /= 2,
            None if run > 1 => run = run.div_ceil(4),
            None if ticks > effort::MOST_KEPT_SET_GAME.get() => {
                return Ok(Selection { stopped: Some(Stop::TooHard), ..selection });
            }
            None => {
                (ticks, run) = (4 * ticks, rest.len());
                meanwhile(&selection.kept, ticks)?;
            }
        }
        if answer == Some(false) {
            task.decided(Size::Any, Decision::Impossible(Vec::new()));
        }
    }
    Ok(selection)
}

/// Narrows down, for each guarantee that was refused, the kept ones that it conflicts with.
pub fn blame(task: &Task, conflicts: &mut Conflicts<'_>, selection: &Selection) -> Result<()> {
    for &(soft, before) in &selection.refused {
        let ticks = effort::CONFLICTS_OF_SOFT.get() / selection.refused.len().min(4) as u64;
        let partners = attempt(task, ticks, |task| {
            minimal_subset(&selection.kept[..before], |some| {
                conflicts.is_realizable(task, &[some, &[soft]].concat()).map(|yes| !yes)
            })
        })?;
        partners.iter().for_each(|partners| post(task, soft, partners, true));
    }
    Ok(())
}

fn post(task: &Task, soft: usize, partners: &[usize], is_minimal: bool) {
    let partners = partners.iter().copied().collect();
    task.record.post(Claim::Deployed(Deployed::Conflict { soft, partners, is_minimal }));
}
