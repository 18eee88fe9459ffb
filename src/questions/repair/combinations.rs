//! Repairs of several parts, for where no single change is enough.
//!
//! Each starts from blunt changes that suffice together: guarantees dropped, or inputs held constant.
//! Then one after another gives way to the mildest change that suffices beside the rest. So the file
//! stays realizable throughout, and the parts are never more than at the start.

use super::assumptions::{self, pattern};
use super::depth::Depth;
use super::patterns::Search;
use super::trials::{beside, Candidate};
use super::{degenerate, weakenings};
use crate::check::repair::{is_sound, Prover};
use crate::error::Result;
use crate::findings::repairs::{Caution, RepairKind};
use crate::logic::subsets::minimal_subset;
use crate::spec::change::{Change, Literal, Pattern, Reach, Relief, Timing};

/// How many sets of guarantees are started from, and from how many inputs' values.
const MOST_STARTS: usize = 3;
const MOST_INPUTS: usize = 24;
const MOST_VALUATIONS: usize = 16;
/// How many deadlines are put off together, and the cost from which a delay is not that of a deadline.
const MOST_DEADLINES: usize = 32;
const DEAR_DELAY: f64 = 0.3;
/// With no more merit than this, a part is taken only if nothing else is found.
const POOR: f64 = -0.4;

impl Search<'_> {
    pub(super) fn several(&mut self) -> Result<()> {
        if self.allows(RepairKind::Guarantee) {
            self.put_off_together()?;
        }
        let all: Vec<usize> = (0..self.trials.editable.clauses.len()).collect();
        for (kind, clauses) in
            [(RepairKind::Guarantee, self.free.clone()), (RepairKind::Assumption, all)]
        {
            if !self.allows(kind) {
                continue;
            }
            self.announce("trying several changes together");
            let Some(greedy) = self.trials.correction(&clauses)? else { continue };
            let limit = self.limit(Depth::Elaborate);
            let mut starts =
                self.trials.corrections(&clauses, (MOST_STARTS, greedy.len()), limit)?;
            if starts.is_empty() {
                starts.push(greedy);
            }
            let limit = self.limit(Depth::Simple);
            for (at, start) in starts.iter().enumerate() {
                if at == 0 || !self.trials.is_past(limit) {
                    self.refine(self.trials.dropping(start), kind)?;
                }
            }
        }
        if self.allows(RepairKind::Assumption) {
            for start in self.blunt_assumptions()? {
                self.refine(start, RepairKind::Assumption)?;
            }
        }
        Ok(())
    }

    /// Deadlines that compete may all have to move, though dropping one would do. Tries the same delay
    /// for all, and then keeps those that need it.
    fn put_off_together(&mut self) -> Result<()> {
        let (editable, limit) = (self.trials.editable, self.limit(Depth::Elaborate));
        let edits = |&clause: &usize| {
            weakenings::candidates(editable, &self.conflict, clause, Depth::Simple)
        };
        let edits: Vec<Vec<Candidate>> =
            self.free.iter().rev().take(MOST_DEADLINES).map(edits).collect();
        for is_bounded in [true, false] {
            let wanted = Relief::Later(is_bounded.then_some(1));
            let is_delay =
                |own: &&Candidate| own.cost < DEAR_DELAY && own.change.relief() == Some(&wanted);
            let all = Vec::from_iter(edits.iter().filter_map(|own| own.iter().find(is_delay)));
            let changes = |some: &[&Candidate], degree: usize| {
                let at = |own: &&Candidate| {
                    own.degrees.as_ref().map_or(own.change.clone(), |at| at(degree))
                };
                Vec::from_iter(some.iter().map(at))
            };
            if all.len() < 2 || self.trials.is_past(limit) {
                continue;
            }
            let Some(degree) = self.trials.least_degree(|degree| changes(&all, degree))? else {
                continue;
            };
            if self.trials.suffices(&changes(&all, degree))? {
                let needed =
                    minimal_subset(&all, |some| self.trials.suffices(&changes(some, degree)))?;
                let mut merit = 0.0;
                for (own, change) in needed.iter().zip(changes(&needed, degree)) {
                    merit += self.trials.mildness(&change)? - own.cost;
                }
                self.shortlist.offer(&mut self.trials, changes(&needed, degree), merit)?;
                return self.publish();
            }
        }
        Ok(())
    }

    /// Sets of assumptions that suffice: values that inputs take again and again, or that they keep.
    fn blunt_assumptions(&mut self) -> Result<Vec<Vec<Change>>> {
        let inputs = self.conflict.first(MOST_INPUTS, true);
        let assume = |literal: &Literal, timing| Change::Assume(pattern(&[], timing, &[literal]));
        let literals = inputs.iter().flat_map(Literal::both);
        let mut sets = vec![literals.map(|literal| assume(&literal, Timing::Eventually)).collect()];
        for code in 0..MOST_VALUATIONS.min(1 << inputs.len()) {
            // The first two are all false and all true; the rest vary the first inputs of each.
            let value = |at: usize| (code >> 1 >> at & 1 == 1) != (code & 1 == 1);
            let held = inputs
                .iter()
                .enumerate()
                .map(|(at, term)| Literal { term: term.clone(), value: value(at) });
            sets.push(held.map(|literal| assume(&literal, Timing::Now)).collect::<Vec<Change>>());
        }
        let (limit, mut starts) = (self.limit(Depth::Elaborate), Vec::new());
        for set in sets {
            if starts.len() == MOST_STARTS || self.trials.is_past(limit) {
                break;
            }
            // Values that contradict the old assumptions would suffice for no good reason.
            let mut kept: Vec<Change> = Vec::new();
            for change in set {
                kept.push(change);
                if !self.trials.is_assumable(&kept)? {
                    kept.pop();
                }
            }
            if self.trials.suffices(&kept)? {
                let start = minimal_subset(&kept, |some| self.trials.suffices(some))?;
                if start.len() > 1 && !starts.contains(&start) {
                    starts.push(start);
                }
            }
        }
        Ok(starts)
    }

    /// Replaces each blunt change, by one of the `preferred` kind where it can, and offers the result.
    fn refine(&mut self, mut blunt: Vec<Change>, preferred: RepairKind) -> Result<()> {
        let mut chosen: Vec<(Change, f64)> = Vec::new();
        while !blunt.is_empty() {
            let own = blunt.remove(0);
            let others: Vec<Change> =
                chosen.iter().map(|part| part.0.clone()).chain(blunt.clone()).collect();
            if self.trials.suffices(&others)? {
                continue;
            }
            let may_stay = own.clause().is_none_or(|clause| {
                self.free.contains(&clause) && self.allows(RepairKind::Guarantee)
            });
            match self.replacement(&own, &others, preferred, may_stay)? {
                Some(part) => chosen.push(part),
                None if may_stay => chosen.push((own, 0.0)),
                None => return Ok(()),
            }
        }
        let changes =
            |parts: &[(Change, f64)]| Vec::from_iter(parts.iter().map(|part| part.0.clone()));
        chosen.sort_by_key(|part| part.0.is_drop());
        let needed = minimal_subset(&chosen, |some| self.trials.suffices(&changes(some)))?;
        let merit = needed.iter().map(|part| part.1).sum();
        self.shortlist.offer(&mut self.trials, changes(&needed), merit)?;
        self.publish()
    }

    /// The best change that can take the place of `blunt` beside the others, with its merit.
    fn replacement(
        &mut self,
        blunt: &Change,
        others: &[Change],
        preferred: RepairKind,
        may_weaken: bool,
    ) -> Result<Option<(Change, f64)>> {
        let (editable, conflict) = (self.trials.editable, self.trials.conflict(others)?);
        let mut kinds = [RepairKind::Assumption, RepairKind::Guarantee];
        kinds.sort_by_key(|&kind| kind != preferred);
        let mut best: Option<(Change, f64)> = None;
        for (kind, depth) in
            kinds.into_iter().flat_map(|kind| Depth::BOTH.map(|depth| (kind, depth)))
        {
            let candidates = match (kind, blunt.clause()) {
                (RepairKind::Assumption, _) if self.allows(kind) => {
                    assumptions::candidates(editable, &conflict, depth)
                }
                (RepairKind::Guarantee, Some(clause)) if may_weaken => {
                    weakenings::candidates(editable, &conflict, clause, depth)
                }
                _ => continue,
            };
            for (change, merit) in self.sufficient(others, candidates)? {
                if best.as_ref().is_some_and(|best| best.1 >= merit) {
                    break;
                }
                let all = beside(others, &change);
                if self.restates(blunt, &all)?
                    || self.trials.hides_a_drop(&all)?
                    || !is_sound(&mut self.trials, &all, Reach::Whole)?
                {
                    continue;
                }
                let caution = match self.trials.frozen(&all)? {
                    Some(literal) => Some(Caution::Freezes(literal)),
                    None => self.trials.caution(std::slice::from_ref(&change), &conflict)?,
                };
                let merit = merit - degenerate::cost(caution.as_ref());
                if best.as_ref().is_none_or(|best| best.1 < merit) {
                    best = Some((change, merit));
                }
            }
            if best.as_ref().is_some_and(|best| best.1 > POOR) {
                break;
            }
        }
        Ok(best)
    }

    /// The candidates that suffice beside other changes, each with its merit, best first.
    fn sufficient(
        &mut self,
        others: &[Change],
        candidates: Vec<Candidate>,
    ) -> Result<Vec<(Change, f64)>> {
        let (limit, mut found) = (self.limit(Depth::Elaborate), Vec::new());
        for candidate in candidates {
            if self.trials.is_past(limit) {
                break;
            }
            let Some(candidate) = self.trials.settled(others, candidate)? else { continue };
            if self.trials.completes(others, &candidate)? {
                let frozen = f64::from(candidate.change.pattern().is_some_and(Pattern::freezes));
                let merit = self.trials.mildness(&candidate.change)? - candidate.cost - frozen;
                found.push((candidate.change, merit));
            }
        }
        found.sort_by(|a, b| b.1.total_cmp(&a.1));
        Ok(found)
    }

    /// Whether changes assume, in other words, all that a blunt assumption did.
    fn restates(&mut self, blunt: &Change, changes: &[Change]) -> Result<bool> {
        let old =
            self.trials.added(std::slice::from_ref(blunt))?.filter(|_| blunt.pattern().is_some());
        let (Some(old), Some(new)) = (old, self.trials.added(changes)?) else { return Ok(false) };
        Ok(self.trials.implies(new, old)? != Some(false))
    }
}
