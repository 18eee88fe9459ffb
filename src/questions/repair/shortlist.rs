//! From all the changes that suffice to a few different repairs, best first.
//!
//! Proofs cost more than ranking, so an entry is proved only when its turn comes.

use super::degenerate;
use super::localization::Conflict;
use super::trials::Trials;
use crate::check::repair::{certify, is_sound, Prover};
use crate::error::Result;
use crate::findings::repairs::{Caution, Proposal};
use crate::ltl::Formula;
use crate::spec::change::{Change, Pattern, Reach, Relief};
use num_bigint::BigUint;

/// What it costs to change the same guarantees as a repair that is listed already.
const REPETITION: f64 = 0.25;
/// A repair with so much less merit than the best of its kind is no alternative to it.
const MOST_WORSE: f64 = 0.7;
/// With less merit than this for each part a repair is poor, and only so many of a kind are listed.
const FAIR: f64 = 0.2;
const MOST_POOR: usize = 2;

enum Status {
    Untried,
    Failed,
    Proved(Box<Proposal>),
}

struct Entry {
    changes: Vec<Change>,
    merit: f64,
    /// The words that it lets through, if it is a single assumption of at most two input literals.
    words: Option<BigUint>,
    status: Status,
}

impl Entry {
    fn proposal(&self) -> Option<&Proposal> {
        match &self.status {
            Status::Proved(proposal) => Some(proposal),
            _ => None,
        }
    }

    fn clauses(&self) -> Vec<usize> {
        self.changes.iter().filter_map(Change::clause).collect()
    }

    fn drops(&self) -> usize {
        self.changes.iter().filter(|change| change.is_drop()).count()
    }

    /// 0 for a repair without fault.
    fn doubt(&self) -> u8 {
        match self.proposal().and_then(|proposal| proposal.caution.as_ref()) {
            Some(Caution::Traps(_)) => 3,
            Some(Caution::Freezes(_)) => 2,
            _ if self.changes.iter().filter_map(Change::pattern).any(Pattern::freezes) => 2,
            Some(Caution::Silences(_)) => 1,
            _ => 0,
        }
    }

    /// Whether it would tell a reader much the same as another: it changes the same guarantees, or both
    /// make the inputs depend on outputs.
    fn resembles(&self, other: &Entry) -> bool {
        let reacts = |entry: &Entry| {
            entry
                .changes
                .iter()
                .filter_map(Change::pattern)
                .flat_map(Pattern::literals)
                .any(|own| !own.term.is_input)
        };
        self.clauses() == other.clauses()
            && (!self.clauses().is_empty() || reacts(self) && reacts(other))
    }

    /// Whether it only moves a number that the author wrote, which leaves all that was meant in place.
    fn is_tuning(&self, trials: &Trials<'_>) -> bool {
        let [Change::Weaken(only)] = &self.changes[..] else { return false };
        let degree = match only.relief {
            Relief::Constant { old, new, .. } => old.abs_diff(new) as usize,
            Relief::Shorter(steps) => steps,
            Relief::Later(Some(_)) => {
                return trials.editable.text[only.span.clone()].starts_with("F[")
            }
            _ => return false,
        };
        degree <= 1.max(trials.longest_window() / 4)
    }

    fn is_poor(&self) -> bool {
        self.merit < FAIR * self.changes.len() as f64
    }

    /// Whether another of its kind, with the merit that it has beside this one, is no alternative.
    fn outclasses(&self, other: &Entry, merit: f64) -> bool {
        match other.changes.len() > self.changes.len() {
            _ if (self.drops(), self.doubt()) < (other.drops(), other.doubt()) => true,
            true => self.changes.len() > 1 || !self.is_poor(),
            false => merit < self.merit - MOST_WORSE,
        }
    }

    /// What decides before merit does; less is better.
    fn class(&self) -> (usize, u8, usize) {
        (self.drops(), self.doubt(), self.changes.len())
    }
}

pub struct Shortlist {
    entries: Vec<Entry>,
    listed: Vec<usize>,
    most: usize,
}

impl Shortlist {
    pub fn new(most: usize) -> Self {
        Shortlist { entries: Vec::new(), listed: Vec::new(), most }
    }

    /// Takes note of changes that make the file realizable.
    pub fn offer(
        &mut self,
        trials: &mut Trials<'_>,
        mut changes: Vec<Change>,
        merit: f64,
    ) -> Result<()> {
        changes.sort_by_key(Change::clause);
        if self.entries.iter().all(|entry| entry.changes != changes) {
            let is_simple =
                matches!(&changes[..], [Change::Assume(only)] if only.literals().count() <= 2);
            let words = if is_simple { trials.words(&changes)? } else { None };
            self.entries.push(Entry { changes, merit, words, status: Status::Untried });
        }
        Ok(())
    }

    fn listed(&self) -> impl Iterator<Item = &Entry> {
        self.listed.iter().map(|&at| &self.entries[at])
    }

    pub fn proposals(&self) -> Vec<Proposal> {
        self.listed().filter_map(Entry::proposal).cloned().collect()
    }

    pub fn len(&self) -> usize {
        self.listed.len()
    }

    /// Whether a repair is listed that drops nothing.
    pub fn has_mending(&self) -> bool {
        self.listed().any(|entry| entry.drops() == 0)
    }

    /// Whether one is listed that, beside that, raises no doubt and is not poor.
    pub fn has_faultless(&self) -> bool {
        self.listed().any(|entry| entry.drops() == 0 && entry.doubt() == 0 && !entry.is_poor())
    }

    /// Lets the entries whose proofs may have lacked effort try again.
    pub fn reconsider(&mut self) {
        let failed = self.entries.iter_mut().filter(|entry| matches!(entry.status, Status::Failed));
        failed.for_each(|entry| entry.status = Status::Untried);
    }

    fn prove(&mut self, trials: &mut Trials<'_>, conflict: &Conflict, at: usize) -> Result<()> {
        let entry = &mut self.entries[at];
        if matches!(entry.status, Status::Untried) {
            entry.status = Status::Failed;
            if !trials.hides_a_drop(&entry.changes)? {
                let is_usual = trials.is_realizable(&entry.changes, Reach::Usual)? == Some(true);
                let reach = if is_usual { Reach::Usual } else { Reach::Whole };
                if !is_sound(trials, &entry.changes, reach)? {
                    return Ok(());
                }
                if let Some(certified) = certify(trials, &entry.changes, reach)? {
                    let caution = trials.caution(&entry.changes, conflict)?;
                    entry.merit -= degenerate::cost(caution.as_ref());
                    let is_worse = matches!(caution, Some(Caution::Traps(_)));
                    let caution =
                        Trials::plain_fault(&entry.changes).filter(|_| !is_worse).or(caution);
                    entry.status = Status::Proved(Box::new(trials.describe(certified, caution)?));
                }
            }
        }
        Ok(())
    }

    /// Whether entry `a` gives up no more than entry `b`: it assumes no more, and promises no less.
    fn is_milder(
        &self,
        trials: &mut Trials<'_>,
        [a, b]: [usize; 2],
        given: Formula,
    ) -> Result<Option<bool>> {
        trials.is_milder([a, b].map(|at| &self.entries[at].changes[..]), given)
    }

    /// Whether entry `a` is longer than `b` by any measure: its characters, and its literals or parts.
    fn is_longer(&self, trials: &Trials<'_>, [a, b]: [usize; 2]) -> bool {
        let size = |at: usize| {
            let changes = self.entries[at].changes.iter();
            let wordings = trials.file.wordings(&self.entries[at].changes, Reach::Usual);
            let literals =
                |change: &Change| change.pattern().map_or(0, |own| own.literals().count());
            (
                wordings.iter().map(|own| own.formula.len()).sum::<usize>(),
                changes.map(literals).sum::<usize>(),
            )
        };
        let [a, b] = [a, b].map(size);
        a.0 > b.0 && a.1 > b.1
    }

    /// The listed entries that a newcomer makes needless; `None` if it is needless itself, or if that
    /// cannot be ruled out. A milder repair stands beside a bolder one only if it is longer.
    fn displaced(
        &self,
        trials: &mut Trials<'_>,
        listed: &[usize],
        new: usize,
        is_needed: bool,
    ) -> Result<Option<Vec<usize>>> {
        // What the old assumptions make needless is left out too, unless the list needs it.
        let given = if is_needed { Formula::TRUE } else { trials.assumed_of_inputs };
        let mut displaced = Vec::new();
        for &old in listed {
            let may_be_bolder = is_needed && self.is_longer(trials, [old, new]);
            if !may_be_bolder && self.is_milder(trials, [old, new], given)? != Some(false) {
                return Ok(None);
            }
            match self.is_milder(trials, [new, old], given)? {
                Some(false) => {}
                _ if self.is_longer(trials, [new, old]) => {}
                Some(true) => displaced.push(old),
                None => return Ok(None),
            }
        }
        Ok(Some(displaced))
    }

    /// The best entries of one kind, in order. No proof is begun past `limit` once there is one.
    fn choose(
        &mut self,
        trials: &mut Trials<'_>,
        conflict: &Conflict,
        weakens: bool,
        limit: u64,
    ) -> Result<Vec<usize>> {
        let is_own = |&at: &usize| self.entries[at].clauses().is_empty() != weakens;
        let (mut open, mut listed) =
            (Vec::from_iter((0..self.entries.len()).filter(is_own)), Vec::<usize>::new());
        while listed.len() < self.most {
            let merit = |at: usize| {
                let entry = &self.entries[at];
                let alike = listed.iter().filter(|&&old| self.entries[old].resembles(entry));
                entry.merit - REPETITION * alike.count() as f64
            };
            open.retain(|&at| !matches!(self.entries[at].status, Status::Failed));
            let class = |at: usize| self.entries[at].class();
            let order = |&a: &usize, &b: &usize| {
                let rank = |at: usize| (class(at), !self.entries[at].is_tuning(trials));
                rank(a).cmp(&rank(b)).then(merit(b).total_cmp(&merit(a)))
            };
            let Some(best) = open.iter().copied().min_by(order) else { break };
            let is_untried = matches!(self.entries[best].status, Status::Untried);
            let outclasses =
                |&first: &usize| self.entries[first].outclasses(&self.entries[best], merit(best));
            // Poor single changes must leave room for better repairs of several parts.
            let is_poor = |&&at: &&usize| class(at) == class(best) && self.entries[at].is_poor();
            let is_surplus = is_poor(&&best) && listed.iter().filter(is_poor).count() == MOST_POOR;
            if is_surplus || listed.first().is_some_and(outclasses) {
                open.retain(|&at| at != best);
                continue;
            }
            let is_late = is_untried && !listed.is_empty() && trials.spent >= limit;
            let displaced =
                if is_late { None } else { self.displaced(trials, &listed, best, false)? };
            match displaced {
                Some(_) if is_untried => {
                    self.prove(trials, conflict, best)?;
                    continue;
                }
                Some(displaced) => enter(&mut listed, best, &displaced),
                None => {}
            }
            open.retain(|&at| at != best);
        }
        Ok(listed)
    }

    /// Makes sure that no simple assumption lets more words through than every listed one.
    fn add_widest(
        &mut self,
        trials: &mut Trials<'_>,
        conflict: &Conflict,
        listed: &mut Vec<usize>,
    ) -> Result<()> {
        let words = |&at: &usize| {
            self.entries[at]
                .proposal()
                .filter(|own| own.parts.len() == 1)?
                .words
                .clone()
                .map(|words| words.0)
        };
        let reached = listed.iter().filter_map(words).max();
        let mut wider =
            Vec::from_iter((0..self.entries.len()).filter(|&at| self.entries[at].words > reached));
        wider.sort_by(|&a, &b| self.entries[b].words.cmp(&self.entries[a].words));
        let groups = wider.chunk_by(|&a, &b| self.entries[a].words == self.entries[b].words);
        for group in Vec::from_iter(groups.map(<[usize]>::to_vec)) {
            for &at in &group {
                self.prove(trials, conflict, at)?;
            }
            let proved = group.into_iter().filter(|&at| self.entries[at].proposal().is_some());
            let Some(at) =
                proved.min_by(|&a, &b| self.entries[b].merit.total_cmp(&self.entries[a].merit))
            else {
                continue;
            };
            let mut rest = listed.clone();
            if listed.len() == self.most {
                rest.pop();
            }
            if let Some(displaced) = self.displaced(trials, &rest, at, true)? {
                enter(&mut rest, at, &displaced);
                *listed = rest;
                break;
            }
        }
        Ok(())
    }

    /// Chooses the list anew: within a class, assumptions and guarantees take turns.
    pub fn refresh(
        &mut self,
        trials: &mut Trials<'_>,
        conflict: &Conflict,
        limit: u64,
    ) -> Result<()> {
        let kinds = [
            self.choose(trials, conflict, false, limit)?,
            self.choose(trials, conflict, true, limit)?,
        ];
        let mut turns: Vec<(usize, usize)> =
            kinds.iter().flat_map(|kind| kind.iter().copied().enumerate()).collect();
        turns.sort_by_key(|&(turn, at)| {
            let entry = &self.entries[at];
            (entry.class(), !entry.is_tuning(trials), entry.is_poor(), turn)
        });
        let mut listed: Vec<usize> = Vec::new();
        for (_, at) in turns {
            let entry = &self.entries[at];
            let yields_to = |first: &Entry| {
                first.drops() < entry.drops() || first.doubt() <= 1 && entry.doubt() > 2
            };
            let is_last_resort =
                listed.first().is_some_and(|&first| yields_to(&self.entries[first]));
            // A repair of both kinds can be milder or bolder than one that only assumes.
            let others: Vec<usize> = listed
                .iter()
                .copied()
                .filter(|&old| self.entries[old].clauses().is_empty() != entry.clauses().is_empty())
                .collect();
            let is_apart =
                self.displaced(trials, &others, at, false)?.is_some_and(|gone| gone.is_empty());
            if is_apart && !is_last_resort && listed.len() < self.most {
                listed.push(at);
            }
        }
        if self.most > 1 {
            self.add_widest(trials, conflict, &mut listed)?;
        }
        listed.sort_by_key(|&at| self.entries[at].class());
        self.listed = listed;
        Ok(())
    }
}

/// Lists `new` in the place of the first entry that it displaces, or else last.
fn enter(listed: &mut Vec<usize>, new: usize, displaced: &[usize]) {
    let place = listed.iter().position(|old| displaced.contains(old)).unwrap_or(listed.len());
    listed.insert(place, new);
    listed.retain(|old| !displaced.contains(old));
}
