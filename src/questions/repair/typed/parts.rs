//! Repairs of several parts, for where no single change is enough.

use super::choice::Ballot;
use super::list::Standing;
use super::{Search, TRIES};
use crate::check::repair::Prover;
use crate::error::Result;
use crate::findings::repairs::Obstacle;
use crate::findings::Claim;
use crate::logic::subsets::minimal_subset;
use crate::spec::change::{Change, Reach};

impl Search<'_> {
    /// A minimal set of guarantees without which the others are realizable. It has later ones where it can, and
    /// those that may change.
    pub(super) fn correction(&mut self) -> Result<Option<Vec<usize>>> {
        let (mut order, all) = (self.all_but(&[]), self.all_but(&[]));
        order.sort_by_key(|&at| (!self.may_change(at), std::cmp::Reverse(at)));
        let (conflicts, task) = (&mut self.conflicts, &self.trials.task);
        let mut suffices = |gone: &[usize]| {
            conflicts.is_realizable(
                task,
                &Vec::from_iter(all.iter().copied().filter(|at| !gone.contains(at))),
            )
        };
        let found = suffices(&order)?.then(|| minimal_subset(&order, &mut suffices)).transpose()?;
        if !self.wishes.kept.is_empty() && !self.conflicts.is_realizable(task, &self.wishes.kept)? {
            self.task.record.post(Claim::Obstacle(Obstacle::KeptConflict));
        }
        Ok(found)
    }

    /// Starts from dropping some guarantees, and then replaces each drop by the best change that suffices beside the rest.
    pub(super) fn in_parts(&mut self, correction: &[usize]) -> Result<()> {
        let mut changes = self.trials.dropping(correction);
        if correction.iter().all(|&at| self.may_change(at)) {
            self.list.offer(&mut self.trials, changes.clone())?;
        }
        // With a single drop, that search has been made already.
        for (done, &clause) in correction.iter().enumerate().filter(|_| correction.len() > 1) {
            let others = Vec::from_iter(
                changes
                    .iter()
                    .filter(|own| !(own.is_drop() && own.clause() == Some(clause)))
                    .cloned(),
            );
            if self.trials.suffices(&others)? {
                changes = others;
                continue;
            }
            let gone = Vec::from_iter(correction.iter().copied().filter(|&own| own != clause));
            let conflict = self.conflict(&gone)?;
            changes = self
                .replacement(&others, &conflict, (correction.len() - done) as u32)?
                .unwrap_or(changes);
        }
        changes.sort_by_key(Change::is_drop);
        let needed = minimal_subset(&changes, |some| self.trials.suffices(some))?;
        if needed
            .iter()
            .all(|own| own.clause().is_none_or(|at| own.setting().is_some() || self.may_change(at)))
        {
            self.list.offer(&mut self.trials, needed.clone())?;
            // It drops no more than the one that it started from.
            self.list.degenerate.sort_by_key(|own| own.0 != needed);
        }
        Ok(())
    }

    /// The other changes with the best one that completes them, of `left` that are still to be found.
    fn replacement(
        &mut self,
        others: &[Change],
        conflict: &[usize],
        left: u32,
    ) -> Result<Option<Vec<Change>>> {
        let Some(mut frontier) = self.frontier(others, conflict)? else { return Ok(None) };
        let mut certain = self.certain(&mut frontier, conflict)?.into_iter();
        for (effort, parts) in [(self.effort / 16, 4 * left), (self.effort / 2, 2 * left)] {
            self.explore(&mut frontier, effort, parts)?;
            let mut ballot = Ballot::of(&frontier, false);
            for _ in 0..TRIES {
                let next = match certain.next() {
                    None => ballot
                        .next(&mut frontier, &mut self.trials)?
                        .first()
                        .map(|guess| frontier.changes(&self.trials, guess)),
                    known => known,
                };
                let Some(changes) = next else { break };
                if self.trials.is_realizable(&changes, Reach::Usual)? == Some(true)
                    && self.list.standing(&mut self.trials, &changes)? == Standing::Sound
                {
                    return Ok(Some(changes));
                }
            }
        }
        Ok(None)
    }
}
