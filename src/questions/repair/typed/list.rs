//! The repairs so far. Each is examined and certified once, and the degenerate ones only if there is no other.

use super::examination::Examiner;
use crate::check::repair::{certify, Prover};
use crate::effort;
use crate::error::Result;
use crate::findings::repairs::{Caution, Proposal};
use crate::findings::scope::Size;
use crate::findings::Claim;
use crate::ltl::Formula;
use crate::questions::repair::trials::{if_valid, Trials};
use crate::questions::review::inquiry::{Inquiry, Matter};
use crate::run::Task;
use crate::spec::change::{Change, Reach};
use rustc_hash::FxHashMap;

/// What an examination has found.
#[derive(Clone, PartialEq)]
pub enum Standing {
    Sound,
    Degenerate(Box<Caution>),
    /// It does not repair the file, leaves it without runs, or could not be examined.
    Unfit,
}

pub struct List<'a> {
    task: &'a Task,
    examiner: Examiner<'a>,
    /// The guarantees of a conflict.
    pub suspects: Vec<usize>,
    standings: FxHashMap<Vec<Change>, Standing>,
    proposals: FxHashMap<Vec<Change>, Option<Proposal>>,
    /// In the order in which they were met.
    pub degenerate: Vec<(Vec<Change>, Caution)>,
    /// Those of this round, and those of the last that have not come up again.
    listed: Vec<Vec<Change>>,
    earlier: Vec<Vec<Change>>,
    most: usize,
}

impl<'a> List<'a> {
    pub fn new(task: &'a Task, original: &'a Matter, most: usize) -> Self {
        let (suspects, standings, proposals, degenerate, listed, earlier) = Default::default();
        List {
            task,
            examiner: Examiner::new(original),
            suspects,
            standings,
            proposals,
            degenerate,
            listed,
            earlier,
            most,
        }
    }

    pub fn len(&self) -> usize {
        self.listed.len()
    }

    pub fn is_full(&self) -> bool {
        self.len() >= self.most
    }

    /// What is listed so far stays only until this round has found something.
    pub fn start_round(&mut self) {
        self.earlier = std::mem::take(&mut self.listed);
    }

    /// It leaves aside that the changes may drop a guarantee.
    pub fn standing(&mut self, trials: &mut Trials<'_>, changes: &[Change]) -> Result<Standing> {
        if !self.standings.contains_key(changes) {
            let standing = self.examine(trials, changes)?;
            self.standings.insert(changes.to_vec(), standing);
        }
        Ok(self.standings[changes].clone())
    }

    fn examine(&mut self, trials: &mut Trials<'_>, changes: &[Change]) -> Result<Standing> {
        let Some(mut read) =
            if_valid(trials.file.read(changes, Reach::Usual, &trials.task.budget))?
        else {
            return Ok(Standing::Unfit);
        };
        if read.signals.names != trials.spec.signals.names {
            return Ok(Standing::Unfit);
        }
        read.hard = read.ltl.import(&trials.spec.ltl, &trials.spec.hard, |signal| signal);
        let (matter, effort) =
            (Matter::of(&read, &trials.task.budget)?, effort::repair_examination(trials.patience));
        let (mut after, examiner) = (Inquiry::new(&matter), &mut self.examiner);
        let assumes = changes.iter().any(|own| own.pattern().is_some() || own.setting().is_some());
        let cheats = trials.within(effort, |task| {
            after
                .has_runs(task)?
                .then(|| Ok(assumes && examiner.can_cheat(task, &mut after)?))
                .transpose()
        })?;
        Ok(match cheats.flatten() {
            None => Standing::Unfit,
            Some(true) => Standing::Degenerate(Box::new(Caution::Breakable)),
            Some(false) => {
                let caution = trials.within(effort, |task| {
                    examiner.caution(task, &mut after, changes, &self.suspects)
                })?;
                caution.flatten().map(Box::new).map_or(Standing::Sound, Standing::Degenerate)
            }
        })
    }

    /// Lists changes, or keeps them as a last resort.
    pub fn offer(&mut self, trials: &mut Trials<'_>, changes: Vec<Change>) -> Result<()> {
        if self.is_full() || self.listed.contains(&changes) {
            return Ok(());
        }
        for listed in &self.listed {
            if trials.is_milder([listed, &changes], Formula::TRUE)? == Some(true) {
                return Ok(());
            }
        }
        self.task.announce(format!("proving repair {}", self.len() + 1));
        match (self.standing(trials, &changes)?, Trials::plain_fault(&changes).map(Box::new)) {
            (Standing::Unfit, _) => {}
            (Standing::Sound, None) => self.enter(trials, changes, None)?,
            (Standing::Degenerate(caution), None) | (_, Some(caution)) => {
                if self.degenerate.iter().all(|own| own.0 != changes) {
                    self.degenerate.push((changes, *caution));
                }
            }
        }
        Ok(())
    }

    fn enter(
        &mut self,
        trials: &mut Trials<'_>,
        changes: Vec<Change>,
        caution: Option<Caution>,
    ) -> Result<()> {
        if !self.proposals.contains_key(&changes) {
            let suffices = trials.is_realizable(&changes, Reach::Usual)? == Some(true);
            let certified = if suffices { certify(trials, &changes, Reach::Usual)? } else { None };
            let proposal = certified.map(|own| trials.describe(own, caution)).transpose()?;
            self.proposals.insert(changes.clone(), proposal);
        }
        if self.proposals[&changes].is_some() {
            self.listed.push(changes);
            let proposals =
                self.listed.iter().filter_map(|own| self.proposals[own].clone()).collect();
            self.task.record.post(Claim::Repairs(self.task.scope(Size::Any), proposals));
        }
        Ok(())
    }

    /// Whether any round has listed a repair.
    pub fn has_any(&self) -> bool {
        self.len() + self.earlier.len() > 0
    }

    /// Lists the degenerate repairs, those that do least harm first, and at most two of a kind.
    pub fn resort(&mut self, trials: &mut Trials<'_>) -> Result<()> {
        let harm = |own: &(Vec<Change>, Caution)| match own.1 {
            Caution::Drops => 2,
            Caution::Breakable => 1,
            _ => 0,
        };
        self.degenerate.sort_by_key(harm);
        let all = std::mem::take(&mut self.degenerate);
        for (changes, caution) in
            all.chunk_by(|a, b| harm(a) == harm(b)).flat_map(|kind| kind.iter().take(2)).cloned()
        {
            if !self.is_full() {
                self.enter(trials, changes, Some(caution))?;
            }
        }
        Ok(())
    }
}
