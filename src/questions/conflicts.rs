//! Which sets of guarantees can be kept together on all inputs.
//!
//! A superset of an unrealizable set is unrealizable, so each answer settles many other sets. The
//! minimal unrealizable sets are listed as by Liffiton and others' MARCO.

use crate::error::Result;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::sat::Sat;
use crate::logic::subsets::minimal_subset;
use crate::run::Task;
use crate::solvers::all_inputs::subsets::Subsets;
use crate::spec::Spec;

/// Guarantees go by their numbers. Each set is taken with its assumptions and the hard formulas.
pub struct Conflicts<'a> {
    spec: &'a Spec,
    games: Subsets<'a>,
    realizable: Vec<Bits>,
    unrealizable: Vec<Bits>,
    /// The minimal unrealizable sets so far.
    found: Vec<Vec<usize>>,
}

impl<'a> Conflicts<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let realizable = Vec::from_iter(
            (spec.hard.is_empty() && spec.internals().next().is_none()).then(Bits::default),
        );
        Conflicts {
            spec,
            games: Subsets::new(spec),
            realizable,
            unrealizable: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Notes that all guarantees together are known to be unrealizable.
    pub fn of_unrealizable(spec: &'a Spec) -> Self {
        let all: Bits = (0..spec.guarantees().len()).collect();
        Conflicts {
            unrealizable: Vec::from_iter((!all.is_empty()).then_some(all)),
            ..Conflicts::new(spec)
        }
    }

    pub fn is_realizable(&mut self, task: &Task, guarantees: &[usize]) -> Result<bool> {
        let set: Bits = guarantees.iter().copied().collect();
        if self.realizable.iter().any(|known| set.is_subset(known)) {
            return Ok(true);
        }
        if self.unrealizable.iter().any(|known| known.is_subset(&set)) {
            return Ok(false);
        }
        task.announce("looking for the guarantees that conflict");
        let answer = self.games.is_realizable(task, &set)?;
        if answer { &mut self.realizable } else { &mut self.unrealizable }.push(set);
        Ok(answer)
    }

    /// A subset of an unrealizable set from which nothing can be left out, in the file's order. Earlier
    /// members of `guarantees` are preferred.
    pub fn minimal(&mut self, task: &Task, guarantees: &[usize]) -> Result<Vec<usize>> {
        let mut conflict =
            minimal_subset(guarantees, |some| self.is_realizable(task, some).map(|yes| !yes))?;
        conflict.sort_unstable();
        if !self.found.contains(&conflict) {
            self.found.push(conflict.clone());
        }
        Ok(conflict)
    }

    /// A minimal unrealizable set that has not been found before; `None` once all are.
    pub fn next(&mut self, task: &Task) -> Result<Option<Vec<usize>>> {
        let (count, mut sat) = (self.spec.guarantees().len(), Sat::default());
        // The solver prefers false, so its models leave few guarantees out.
        let left_out = sat.fresh(count);
        for conflict in &self.found {
            sat.clause(&conflict.iter().map(|&at| left_out[at]).collect::<Vec<Lit>>());
        }
        let mut covered = 0;
        loop {
            for known in &self.realizable[std::mem::replace(&mut covered, self.realizable.len())..]
            {
                sat.clause(
                    &(0..count)
                        .filter(|&at| !known.get(at))
                        .map(|at| !left_out[at])
                        .collect::<Vec<Lit>>(),
                );
            }
            if !sat.solve(&[], &task.budget)? {
                return Ok(None);
            }
            // A set that is as large as the known conflicts allow is either the end of a branch, or has a new one.
            let mut set: Bits = (0..count).filter(|&at| !sat.value(left_out[at])).collect();
            for at in 0..count {
                let larger = set.with(at, true);
                if !self
                    .found
                    .iter()
                    .any(|conflict| conflict.iter().all(|&member| larger.get(member)))
                {
                    set = larger;
                }
            }
            let set: Vec<usize> = set.iter().collect();
            if !self.is_realizable(task, &set)? {
                return self.minimal(task, &set).map(Some);
            }
        }
    }
}
