//! The search for repairs to formulas of any shape, as TLSF has them.
//!
//! A minimal conflict says which guarantees and signals matter. Short assumptions over those signals
//! and small edits to those guarantees are written into the file, which is read back and solved. What
//! suffices is ranked by how much it leaves as it was, and the best are proved and posted. Only where
//! no single change will do well are several combined.

use super::depth::Depth;
use super::localization::Conflict;
use super::shortlist::Shortlist;
use super::trials::{Candidate, Trials};
use super::wishes::Wishes;
use super::{assumptions, weakenings};
use crate::check::repair::Prover;
use crate::effort;
use crate::error::Result;
use crate::findings::repairs::{Obstacle, RepairKind};
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::any_size::arena::Arena;
use crate::solvers::any_size::count_hopeful;
use crate::spec::change::{Change, Literal, Reach, Timing};
use crate::spec::problem::Problem;

/// What it costs to change a guarantee for each later one that could give way instead.
const PRIORITY: f64 = 0.12;

pub struct Search<'a> {
    task: &'a Task,
    pub trials: Trials<'a>,
    wishes: &'a Wishes,
    /// The clauses that may change.
    pub free: Vec<usize>,
    pub conflict: Conflict,
    pub shortlist: Shortlist,
    /// The effort for a stage of simple candidates.
    stage: u64,
    /// Changes that leave only the conflict. What fails beside them fails without, and is found sooner.
    narrowed: Vec<Change>,
    has_ceiling: bool,
}

/// Posts ever better lists of repairs for an unrealizable file, whose own game took `first_game`.
pub fn search<'a>(
    task: &'a Task,
    mut trials: Trials<'a>,
    wishes: &'a Wishes,
    first_game: u64,
) -> Result<()> {
    trials.is_contradictory = trials.contradicts(&[])?;
    if trials.is_contradictory {
        task.record.post(Claim::Obstacle(Obstacle::Contradiction));
    }
    let free = trials.free_clauses(&wishes.kept);
    let mut search = Search {
        task,
        conflict: trials.guess(&free)?,
        trials,
        wishes,
        free,
        shortlist: Shortlist::new(wishes.most),
        stage: effort::repair_stage(first_game),
        narrowed: Vec::new(),
        has_ceiling: false,
    };
    let is_slow = first_game > effort::SLOW_GAME.get();
    if is_slow {
        search.first_look()?;
    }
    search.announce("looking for guarantees that conflict");
    search.conflict = search.trials.conflict(&[])?;
    if is_slow {
        search.narrowed = search.trials.all_but(&search.conflict.clauses);
    }
    for round in 1.. {
        search.round()?;
        let is_done = search.shortlist.has_mending() || search.shortlist.len() > 0 && round > 1;
        if is_done || !search.trials.was_cut || round == effort::REPAIR_ROUNDS.get() {
            break;
        }
        search.stage = search.stage.saturating_mul(4);
        search.trials.be_patient(search.trials.patience.saturating_mul(4));
        search.shortlist.reconsider();
    }
    search.finish()
}

impl Search<'_> {
    pub fn allows(&self, kind: RepairKind) -> bool {
        // More assumptions never end a contradiction.
        let may_help = kind != RepairKind::Assumption || !self.trials.is_contradictory;
        may_help && self.wishes.allows(kind)
    }

    /// The effort at which a stage that begins now ends.
    pub fn limit(&self, depth: Depth) -> u64 {
        self.trials.spent.saturating_add(if depth == Depth::Simple {
            self.stage
        } else {
            self.stage / 4
        })
    }

    pub fn announce(&self, stage: &str) {
        self.task.announce(match self.shortlist.len() {
            0 => stage.to_string(),
            1 => format!("1 repair so far; {stage}"),
            found => format!("{found} repairs so far; {stage}"),
        });
    }

    pub fn publish(&mut self) -> Result<()> {
        let limit = self.limit(Depth::Elaborate);
        self.shortlist.refresh(&mut self.trials, &self.conflict, limit)?;
        self.task
            .record
            .post(Claim::Repairs(self.task.scope(Size::Any), self.shortlist.proposals()));
        Ok(())
    }

    /// Tries the likeliest repairs of all, where finding a conflict would take a while: that an input
    /// recurs, or that the last guarantee has an exception.
    fn first_look(&mut self) -> Result<()> {
        let editable = self.trials.editable;
        for clause in self.culprits()? {
            self.last_resort(&[clause])?;
            let mut edits = weakenings::candidates(editable, &self.conflict, clause, Depth::Simple);
            edits.truncate(effort::FIRST_CANDIDATES.get());
            self.try_until_one(edits)?;
        }
        if self.allows(RepairKind::Assumption) {
            let literals = self.conflict.first(effort::FIRST_CANDIDATES.get() / 2, true);
            let literals = literals.iter().flat_map(Literal::both);
            let recurs = |own: Literal| {
                assumptions::candidate(assumptions::pattern(&[], Timing::Eventually, &[&own]))
            };
            self.try_until_one(literals.map(recurs).collect())?;
        }
        Ok(())
    }

    fn try_until_one(&mut self, candidates: Vec<Candidate>) -> Result<()> {
        self.announce("trying the likeliest changes");
        for candidate in candidates {
            if !self.shortlist.has_mending() {
                self.try_one(candidate)?;
            }
        }
        Ok(())
    }

    fn round(&mut self) -> Result<()> {
        let culprits = self.culprits()?;
        self.turn_parameters()?;
        for depth in Depth::BOTH {
            let (editable, conflict) = (self.trials.editable, &self.conflict);
            let mut edits = Vec::new();
            for (later, &clause) in culprits.iter().enumerate() {
                let dearer = |own: Candidate| Candidate {
                    cost: own.cost + PRIORITY * later.min(3) as f64,
                    ..own
                };
                edits.extend(
                    weakenings::candidates(editable, conflict, clause, depth)
                        .into_iter()
                        .map(dearer),
                );
            }
            edits.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            self.try_singly(edits, depth, "weakening guarantees")?;
            if self.allows(RepairKind::Assumption) {
                let mut patterns = assumptions::candidates(editable, &self.conflict, depth);
                if depth == Depth::Simple && self.trials.longest_window() > 1 {
                    patterns.splice(0..0, assumptions::spacings(&self.conflict));
                }
                self.try_singly(patterns, depth, "trying assumptions")?;
            }
            if !self.shortlist.has_mending() {
                self.last_resort(&culprits)?;
            }
            self.post_ceiling()?;
        }
        if self.shortlist.has_faultless() {
            return Ok(());
        }
        self.several()
    }

    fn turn_parameters(&mut self) -> Result<()> {
        let clause = self.conflict.clauses.last().filter(|_| self.allows(RepairKind::Parameter));
        let (Some(&clause), mut moves) = (clause, Vec::new()) else { return Ok(()) };
        for constant in &self.trials.editable.constants {
            moves.extend(self.trials.moves(constant, clause, &self.wishes.kept)?);
        }
        self.try_singly(moves, Depth::Simple, "changing parameters")
    }

    /// The clauses whose change alone could be enough, last first. They are in every conflict.
    fn culprits(&mut self) -> Result<Vec<usize>> {
        let mut found = Vec::new();
        for &clause in self.conflict.clauses.iter().rev() {
            let may_change = self.allows(RepairKind::Guarantee) && self.free.contains(&clause);
            if may_change && self.trials.suffices(&self.trials.dropping(&[clause]))? {
                found.push(clause);
            }
        }
        Ok(found)
    }

    fn try_singly(&mut self, candidates: Vec<Candidate>, depth: Depth, stage: &str) -> Result<()> {
        let (limit, count) = (self.limit(depth), candidates.len());
        for (at, candidate) in candidates.into_iter().enumerate() {
            if self.trials.is_past(limit) {
                break;
            }
            self.announce(&format!("{stage}, {} of {count}", at + 1));
            self.try_one(candidate)?;
        }
        self.announce("proving the best");
        self.publish()
    }

    /// Takes note of a change that suffices. The first is proved and posted at once.
    fn try_one(&mut self, candidate: Candidate) -> Result<()> {
        if self.trials.fails(&self.narrowed, &candidate)? {
            return Ok(());
        }
        let Some(candidate) = self.trials.settled(&[], candidate)? else { return Ok(()) };
        if !self.trials.completes(&[], &candidate)? {
            return Ok(());
        }
        let merit = self.trials.mildness(&candidate.change)? - candidate.cost;
        self.shortlist.offer(&mut self.trials, vec![candidate.change], merit)?;
        if self.shortlist.has_mending() {
            Ok(())
        } else {
            self.publish()
        }
    }

    /// Offers dropping guarantees, so that there is an answer if the time ends.
    fn last_resort(&mut self, culprits: &[usize]) -> Result<()> {
        let mut sets: Vec<Vec<usize>> = culprits.iter().map(|&clause| vec![clause]).collect();
        if sets.is_empty() && self.allows(RepairKind::Guarantee) {
            sets.extend(self.trials.correction(&self.free)?);
        }
        for (later, set) in sets.iter().enumerate() {
            let changes = self.trials.dropping(set);
            self.shortlist.offer(&mut self.trials, changes, -PRIORITY * later as f64)?;
        }
        self.publish()
    }

    /// Posts, once a repair has a count, how many words any could let through. Where the words are too
    /// many to play the game on, the hopeful ones are a bound on that.
    fn post_ceiling(&mut self) -> Result<()> {
        if self.has_ceiling || self.shortlist.proposals().iter().all(|own| own.words.is_none()) {
            return Ok(());
        }
        self.has_ceiling = true;
        self.announce("counting the words that can be won");
        let post = |task: &Task| {
            let Problem { total, .. } = &*task.problem;
            if *total <= effort::MANY_WORDS.get().into() {
                return Arena::new(task)?.map_or(Ok(()), |arena| Ok(arena.post_ceiling(task)?));
            }
            let hopeful = count_hopeful(task, task.problem.word_by_word().property)?;
            task.record.post(Claim::Hopeless(task.scope(Size::Any), total - hopeful));
            Ok(())
        };
        attempt(self.task, effort::REPAIR_CEILING.get(), post).map(drop)
    }

    /// Posts the ceiling if that is still due, or why the list is empty.
    fn finish(&mut self) -> Result<()> {
        let rest = self.trials.dropping(&self.free);
        let is_empty =
            self.shortlist.len() == 0 && self.free.len() < self.trials.editable.clauses.len();
        if is_empty && self.trials.is_realizable(&rest, Reach::Usual)? == Some(false) {
            self.task.record.post(Claim::Obstacle(Obstacle::KeptConflict));
        }
        self.post_ceiling()
    }
}
