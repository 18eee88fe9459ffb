//! Which clauses are in the way, which may change, and which signals they are about.
//!
//! All this only steers the search: a game that stays undecided here can cost a repair, and no more.

use super::trials::Trials;
use crate::check::repair::Prover;
use crate::error::{Result, Span};
use crate::logic::subsets::minimal_subset;
use crate::logic::table::Table;
use crate::ltl::{Formula, Op};
use crate::spec::change::{Change, Reach};
use crate::spec::editable::Term;
use crate::spec::tree::overlap;
use std::collections::VecDeque;

/// Clauses that cannot be kept together, and what they speak of.
pub struct Conflict {
    pub clauses: Vec<usize>,
    /// The signals and conditions that the specification mentions, the conflict's first.
    pub terms: Vec<Term>,
    /// How many are the conflict's.
    pub own_terms: usize,
    /// The premises of its guarantees of the form `G (p -> q)`.
    pub premises: Vec<Formula>,
}

impl Conflict {
    pub fn first(&self, count: usize, is_input: bool) -> Vec<Term> {
        self.terms.iter().filter(|term| term.is_input == is_input).take(count).cloned().collect()
    }
}

impl Trials<'_> {
    /// The premise of `G (p -> q)`.
    pub fn premise(&self, guarantee: Formula) -> Option<Formula> {
        let Op::Globally(body) = self.ltl[guarantee] else { return None };
        if let Op::Implies(premise, _) = self.ltl[body] {
            Some(premise)
        } else {
            None
        }
    }

    /// A minimal conflict in the file with `changes`, which do not suffice.
    pub fn conflict(&mut self, changes: &[Change]) -> Result<Conflict> {
        let is_dropped =
            |&clause: &usize| changes.iter().any(|c| c.is_drop() && c.clause() == Some(clause));
        let present: Vec<usize> =
            (0..self.editable.clauses.len()).filter(|c| !is_dropped(c)).collect();
        let only = |trials: &Self, kept: &[usize]| {
            let stays =
                |change: &&Change| change.clause().is_none_or(|clause| kept.contains(&clause));
            [changes.iter().filter(stays).cloned().collect(), trials.all_but(kept)].concat()
        };
        let is_contradiction = self.still_contradicts(changes)?;
        let mut clauses = minimal_subset(&present, |kept| {
            let changes = only(self, kept);
            if is_contradiction {
                return self.contradicts(&changes);
            }
            self.is_realizable(&changes, Reach::Whole).map(|verdict| verdict == Some(false))
        })?;
        clauses.sort_unstable();
        let alone = only(self, &clauses);
        self.subject(clauses, &alone)
    }

    /// The last of the `free` clauses, as a guess at a conflict that takes no game.
    pub fn guess(&mut self, free: &[usize]) -> Result<Conflict> {
        let last = Vec::from_iter(free.last().copied());
        let alone = self.all_but(&last);
        self.subject(last, &alone)
    }

    /// The changes that drop all clauses but some.
    pub fn all_but(&self, kept: &[usize]) -> Vec<Change> {
        self.dropping(&Vec::from_iter(
            (0..self.editable.clauses.len()).filter(|clause| !kept.contains(clause)),
        ))
    }

    /// What some clauses speak of, given the changes that leave them `alone` in the file.
    fn subject(&mut self, clauses: Vec<usize>, alone: &[Change]) -> Result<Conflict> {
        let reading = self.reading(alone, Reach::Whole)?;
        let shown: Vec<Formula> =
            reading.iter().flat_map(|r| &r.guarantees).map(|g| g[2]).collect();
        let all: Vec<Formula> = self.spec.guarantees().iter().map(|g| g.shown).collect();
        let own = self.ltl.signals(&shown);
        let assumed = self.ltl.signals(&[self.assumed]).minus(&own);
        let rest =
            self.ltl.signals(&[all, self.spec.hard.clone()].concat()).minus(&own).minus(&assumed);
        // The bits of an enumeration mean nothing to its author, who compares it with values.
        let (variables, editable) = (self.spec.variables(), self.editable);
        let is_plain = |signal: &usize| {
            !variables.iter().any(|own| !own.patterns.is_empty() && own.bits.contains(signal))
        };
        let term = |signal: usize| editable.terms[signal].clone();
        let is_own = |span: &Span| {
            clauses.iter().any(|&at| overlap(&editable.nodes[editable.clauses[at].node].span, span))
        };
        let conditions = |wanted: bool| {
            editable
                .conditions
                .iter()
                .filter(move |own| is_own(&own.1) == wanted)
                .map(|own| own.0.clone())
        };
        let mut terms = Table::default();
        own.iter()
            .filter(is_plain)
            .map(term)
            .chain(conditions(true))
            .for_each(|own| _ = terms.add(own));
        let (own_terms, others) = (terms.len(), assumed.iter().chain(rest.iter()));
        others
            .filter(is_plain)
            .map(term)
            .chain(conditions(false))
            .for_each(|own| _ = terms.add(own));
        Ok(Conflict {
            terms: terms.into_values(),
            clauses,
            own_terms,
            premises: shown.iter().filter_map(|&guarantee| self.premise(guarantee)).collect(),
        })
    }

    /// The clauses that hold no part of the guarantees numbered `kept`.
    pub fn free_clauses(&self, kept: &[usize]) -> Vec<usize> {
        let (editable, guarantees) = (self.editable, self.spec.guarantees());
        let is_free = |&at: &usize| {
            !kept
                .iter()
                .any(|&own| editable.holds(&editable.clauses[at], &guarantees[own].citation))
        };
        (0..editable.clauses.len()).filter(is_free).collect()
    }

    /// A set of `free` clauses without which the file is realizable, and of which none could stay.
    /// Later clauses go first.
    pub fn correction(&mut self, free: &[usize]) -> Result<Option<Vec<usize>>> {
        if !self.suffices(&self.dropping(free))? {
            return Ok(None);
        }
        let last_first: Vec<usize> = free.iter().rev().copied().collect();
        let mut found = minimal_subset(&last_first, |gone| self.suffices(&self.dropping(gone)))?;
        found.sort_unstable();
        Ok(Some(found))
    }

    /// Up to `wanted` such sets, smallest first and with at most `largest` members, from Reiter's tree
    /// of hitting sets: each must take a clause out of every conflict.
    pub fn corrections(
        &mut self,
        free: &[usize],
        (wanted, largest): (usize, usize),
        limit: u64,
    ) -> Result<Vec<Vec<usize>>> {
        const MOST_SETS: usize = 5_000;
        let (mut found, mut conflicts) = (Vec::<Vec<usize>>::new(), Vec::<Vec<usize>>::new());
        let (mut queue, mut seen) =
            (VecDeque::from([Vec::new()]), rustc_hash::FxHashSet::default());
        while let Some(gone) = queue.pop_front() {
            if found.len() == wanted || self.is_past(limit) {
                break;
            }
            if found.iter().any(|known| known.iter().all(|clause| gone.contains(clause))) {
                continue;
            }
            let untouched =
                conflicts.iter().position(|known| !known.iter().any(|c| gone.contains(c)));
            if untouched.is_none() && self.suffices(&self.dropping(&gone))? {
                found.push(gone);
                continue;
            }
            if gone.len() == largest || seen.len() > MOST_SETS {
                continue;
            }
            if untouched.is_none() {
                conflicts.push(self.conflict(&self.dropping(&gone))?.clauses);
            }
            let conflict = &conflicts[untouched.unwrap_or(conflicts.len() - 1)];
            for &clause in conflict.iter().rev().filter(|clause| free.contains(clause)) {
                let mut more = [&gone[..], &[clause]].concat();
                more.sort_unstable();
                queue.extend(seen.insert(more.clone()).then_some(more));
            }
        }
        Ok(found)
    }
}
