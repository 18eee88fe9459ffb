//! Minimal subsets under a monotone test: one by Junker's QuickXplain, and all as by Liffiton and others' MARCO.

use super::aig::Lit;
use super::bits::Bits;
use super::sat::Sat;
use crate::budget::{Budget, Halt};

/// What is known of the sets of some items that conflict. Each answer settles the sets above or below it.
#[derive(Default)]
pub struct Subsets {
    items: Bits,
    pub free: Vec<Bits>,
    pub conflicting: Vec<Bits>,
    /// The minimal conflicts so far.
    pub found: Vec<Vec<usize>>,
}

impl Subsets {
    pub fn of(items: Bits) -> Subsets {
        Subsets { items, ..Subsets::default() }
    }

    pub fn conflicts<E>(
        &mut self,
        set: &[usize],
        test: &mut impl FnMut(&Bits) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let set: Bits = set.iter().copied().collect();
        if self.free.iter().any(|known| set.is_subset(known)) {
            return Ok(false);
        }
        if self.conflicting.iter().any(|known| known.is_subset(&set)) {
            return Ok(true);
        }
        let answer = test(&set)?;
        if answer { &mut self.conflicting } else { &mut self.free }.push(set);
        Ok(answer)
    }

    /// A minimal conflict within a set that conflicts, in order. Earlier members of `set` are preferred.
    pub fn minimal<E>(
        &mut self,
        set: &[usize],
        test: &mut impl FnMut(&Bits) -> Result<bool, E>,
    ) -> Result<Vec<usize>, E> {
        let mut conflict = minimal_subset(set, |some| self.conflicts(some, test))?;
        conflict.sort_unstable();
        if !self.found.contains(&conflict) {
            self.found.push(conflict.clone());
        }
        Ok(conflict)
    }

    /// For each free set that is known to be maximal, the other items.
    pub fn corrections(&self) -> Vec<Vec<usize>> {
        let conflicts = |set: Bits| {
            self.found.iter().any(|conflict| conflict.iter().all(|&member| set.get(member)))
        };
        let maximal = self
            .free
            .iter()
            .filter(|set| self.items.minus(set).iter().all(|at| conflicts(set.with(at, true))));
        maximal.map(|set| self.items.minus(set).iter().collect()).collect()
    }

    /// A minimal conflict that has not been found before; `None` once all are.
    pub fn next<E: From<Halt>>(
        &mut self,
        budget: &Budget,
        test: &mut impl FnMut(&Bits) -> Result<bool, E>,
    ) -> Result<Option<Vec<usize>>, E> {
        let (items, mut sat) = (self.items.clone(), Sat::default());
        // The solver prefers false, so its models leave few items out.
        let left_out = sat.fresh(items.iter().last().map_or(0, |last| last + 1));
        for conflict in &self.found {
            sat.clause(&conflict.iter().map(|&at| left_out[at]).collect::<Vec<Lit>>());
        }
        let mut covered = 0;
        loop {
            for known in &self.free[std::mem::replace(&mut covered, self.free.len())..] {
                sat.clause(
                    &items.minus(known).iter().map(|at| !left_out[at]).collect::<Vec<Lit>>(),
                );
            }
            if !sat.solve(&[], budget)? {
                return Ok(None);
            }
            // A set that is as large as the known conflicts allow is either the end of a branch, or has a new one.
            let mut set: Bits = items.iter().filter(|&at| !sat.value(left_out[at])).collect();
            for at in items.minus(&set).iter() {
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
            if self.conflicts(&set, test)? {
                return self.minimal(&set, test).map(Some);
            }
        }
    }
}

/// A subset of `items` that still `conflicts` and from which nothing can be left out. `items` must
/// conflict, and so must every superset of a conflict. Earlier items are preferred.
pub fn minimal_subset<T: Clone, E>(
    items: &[T],
    mut conflicts: impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    needed(&mut Vec::new(), items, true, &mut conflicts)
}

/// The members of `items` that `given` needs in order to conflict.
fn needed<T: Clone, E>(
    given: &mut Vec<T>,
    items: &[T],
    given_grew: bool,
    conflicts: &mut impl FnMut(&[T]) -> Result<bool, E>,
) -> Result<Vec<T>, E> {
    if given_grew && conflicts(given)? {
        return Ok(Vec::new());
    }
    if items.len() <= 1 {
        return Ok(items.to_vec());
    }
    let (front, back) = items.split_at(items.len() / 2);
    let size = given.len();
    given.extend_from_slice(front);
    let from_back = needed(given, back, true, conflicts)?;
    given.truncate(size);
    given.extend_from_slice(&from_back);
    let from_front = needed(given, front, !from_back.is_empty(), conflicts)?;
    given.truncate(size);
    Ok([from_front, from_back].concat())
}
