//! Which sets of guarantees can be kept together on all inputs.

use crate::error::Result;
use crate::logic::bits::Bits;
use crate::logic::subsets::Subsets;
use crate::run::Task;
use crate::solvers::all_inputs::related::Related;
use crate::spec::Spec;

/// Guarantees go by their numbers. Each set is taken with its assumptions and the hard formulas.
pub struct Conflicts<'a> {
    pub games: Related<'a>,
    sets: Subsets,
}

fn loses(games: &mut Related<'_>, task: &Task, set: &Bits) -> Result<bool> {
    task.announce("looking for the guarantees that conflict");
    Ok(!games.is_realizable(task, set)?)
}

impl<'a> Conflicts<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let mut sets = Subsets::of((0..spec.guarantees().len()).collect());
        sets.free.extend(
            (spec.hard.is_empty() && spec.internals().next().is_none()).then(Bits::default),
        );
        Conflicts { games: Related::new(spec), sets }
    }

    /// Notes that all guarantees together are known to be unrealizable.
    pub fn of_unrealizable(spec: &'a Spec) -> Self {
        let (mut conflicts, all) =
            (Conflicts::new(spec), Bits::from_iter(0..spec.guarantees().len()));
        conflicts.sets.conflicting.extend((!all.is_empty()).then_some(all));
        conflicts
    }

    pub fn is_realizable(&mut self, task: &Task, guarantees: &[usize]) -> Result<bool> {
        Ok(!self.sets.conflicts(guarantees, &mut |set| loses(&mut self.games, task, set))?)
    }

    /// A subset of an unrealizable set from which nothing can be left out, in the file's order. Earlier
    /// members of `guarantees` are preferred.
    pub fn minimal(&mut self, task: &Task, guarantees: &[usize]) -> Result<Vec<usize>> {
        self.sets.minimal(guarantees, &mut |set| loses(&mut self.games, task, set))
    }

    /// A minimal unrealizable set that has not been found before; `None` once all are.
    pub fn next(&mut self, task: &Task) -> Result<Option<Vec<usize>>> {
        self.sets.next(&task.budget, &mut |set| loses(&mut self.games, task, set))
    }

    /// The minimal sets so far without which the other guarantees are realizable. They are all there once
    /// [`Conflicts::next`] has no more.
    pub fn ways_out(&self) -> Vec<Vec<usize>> {
        self.sets.corrections()
    }

    /// The minimal unrealizable sets so far.
    pub fn found(&self) -> &[Vec<usize>] {
        &self.sets.found
    }
}
