//! A problem, the means to work on it, and the ways to put a result on the record.

use crate::budget::{Budget, Halt};
use crate::check::judge::{Judge, Rated};
use crate::error::Result;
use crate::findings::candidates::Standing;
use crate::findings::scope::{Fact, Inputs, Losses, Scope, Size};
use crate::findings::{Claim, Record};
use crate::lasso::Word;
use crate::machine::Controller;
use crate::spec::problem::{Problem, Subject};
use num_bigint::BigUint;
use std::sync::Arc;

#[derive(Clone)]
pub struct Task {
    pub problem: Arc<Problem>,
    /// The machines that are of interest.
    pub size: Size,
    /// A machine that wins this many words is good enough.
    pub target: Option<BigUint>,
    pub threads: usize,
    pub seed: u64,
    pub budget: Budget,
    pub record: Arc<Record>,
    /// The method that is at work, if it is known by name.
    pub method: Option<&'static str>,
}

/// Whether some machine wins every word.
pub enum Decision {
    Found(Rated),
    /// Yes, but no machine was asked for.
    Exists,
    /// No. If there are words, no machine of any size wins them all, and none of them can be left out.
    Impossible(Vec<Word>),
}

impl From<Option<Rated>> for Decision {
    fn from(machine: Option<Rated>) -> Decision {
        machine.map_or(Decision::Impossible(Vec::new()), Decision::Found)
    }
}

impl Task {
    /// A task on one thread with a record of its own.
    pub fn new(problem: Arc<Problem>, budget: Budget) -> Task {
        let (size, target, record) = (Size::Any, None, Arc::default());
        Task { problem, size, target, threads: 1, seed: 0, budget, record, method: None }
    }

    pub fn within(&self, budget: &Budget) -> Task {
        Task { budget: budget.clone(), ..self.clone() }
    }

    /// The same task on one thread, for a method that runs beside others.
    pub fn alone(&self) -> Task {
        Task { threads: 1, ..self.clone() }
    }

    /// The same problem, for a machine of this size that wins `target` words.
    pub fn aiming(&self, size: Size, target: Option<BigUint>) -> Task {
        Task { size, target, ..self.clone() }
    }

    /// The same means for another problem. One with another property gets a record of its own.
    pub fn for_problem(&self, mut problem: Problem) -> Task {
        let mut record = self.record.clone();
        if problem.subject == Subject::Other {
            (problem.subject, record) = (Subject::Whole, Arc::new(record.aside()));
        }
        Task { problem: Arc::new(problem), target: None, record, ..self.clone() }
    }

    pub fn judge(&self) -> Judge<'_> {
        let Task { threads, seed, .. } = *self;
        Judge { problem: &self.problem, threads, seed, budget: &self.budget }
    }

    pub fn scope(&self, size: Size) -> Scope {
        let inputs = self.problem.bounded().map_or(Inputs::All, Inputs::Bound);
        Scope { subject: self.problem.subject, size, inputs }
    }

    pub fn standing(&self) -> Standing {
        let (scope, total) = (self.scope(self.size), &self.problem.total);
        self.record.read(|findings| findings.standing(scope, total, self.target.as_ref()))
    }

    pub fn is_settled(&self) -> bool {
        self.record.is_over() || self.standing().is_settled()
    }

    /// Whether the record says that a machine of the scope loses nothing.
    pub fn winnable(&self, scope: Scope) -> Fact {
        self.record.read(|findings| findings.bounds().winnable(scope))
    }

    /// Says in a few words what is being done.
    pub fn announce(&self, stage: impl Into<String>) {
        self.record.announce(stage.into());
    }

    /// Does the work of a named method. The method is credited with each claim that brings the answer
    /// nearer, and with a result that it hands back and that is not yet on the record.
    pub fn by<T>(&self, method: &'static str, work: impl FnOnce(&Task) -> Result<T>) -> Result<T> {
        let ledger = &self.record.ledger;
        let credits = ledger.credits();
        let result = work(&Task { method: Some(method), ..self.clone() })?;
        if ledger.credits() == credits && !self.is_settled() {
            ledger.credit(method);
        }
        Ok(result)
    }

    /// Counts one round of a method's main loop.
    pub fn count_round(&self, method: &'static str) {
        self.record.ledger.enter(method, "rounds", |rounds| rounds + 1);
    }

    /// Reports how large the things are that a method works on.
    pub fn measure(
        &self,
        method: &'static str,
        sizes: impl IntoIterator<Item = (&'static str, usize)>,
    ) {
        for (name, size) in sizes {
            self.record.ledger.enter(method, name, |largest| largest.max(size as u64));
        }
    }

    fn post(&self, claim: Claim) {
        let Some(method) = self.method else { return self.record.post(claim) };
        let progress = || {
            let standing = self.standing();
            (standing.satisfied().cloned(), standing.upper, self.winnable(self.scope(self.size)))
        };
        let before = progress();
        self.record.post(claim);
        if progress() != before {
            self.record.ledger.credit(method);
        }
    }

    pub fn offer(&self, machine: Rated) {
        self.post(Claim::Machine(machine));
    }

    /// Scores a machine and offers it, unless it breaks a hard formula on the word returned.
    pub fn submit(&self, controller: Controller) -> Result<Option<Word>, Halt> {
        Ok(self.judge().score(controller)?.map(|machine| self.offer(machine)).err())
    }

    /// Checks a machine that has been proved to win every word.
    pub fn confirm(&self, controller: Controller) -> Result<Decision> {
        self.announce("checking the machine");
        self.judge().confirm(controller).map(Decision::Found)
    }

    /// Checks a machine that has been proved to win `best` words, the most for its `size`.
    pub fn confirm_optimum(
        &self,
        controller: Controller,
        size: Size,
        best: &BigUint,
    ) -> Result<()> {
        self.announce("checking the machine");
        self.offer(self.judge().confirm_count(controller, best)?);
        self.bound_above(size, best);
        Ok(())
    }

    /// Claims that no machine of this size wins more than `most` words.
    pub fn bound_above(&self, size: Size, most: &BigUint) {
        self.post(Claim::Loses(self.scope(size), Losses::Words(&self.problem.total - most)));
    }

    /// Claims that the best machine of any size wins exactly `best` words.
    pub fn post_ceiling(&self, best: &BigUint) {
        self.bound_above(Size::Any, best);
        self.post(Claim::Achieves(self.scope(Size::Any), &self.problem.total - best));
    }

    /// Claims that no machine of this size meets the hard formulas.
    pub fn refute_hard(&self, size: Size) {
        self.post(Claim::Loses(Scope::hard_alone(size), Losses::HardFormulas));
    }

    /// Claims what has been decided for machines of this size, and hands the decision on.
    pub fn decided(&self, size: Size, decision: Decision) -> Decision {
        let scope = self.scope(size);
        match &decision {
            Decision::Found(machine) => self.offer(machine.clone()),
            Decision::Exists => self.post(Claim::Achieves(scope, BigUint::ZERO)),
            Decision::Impossible(_) if scope.subject == Subject::HardAlone => {
                self.refute_hard(size)
            }
            Decision::Impossible(core) if core.is_empty() => {
                self.post(Claim::Loses(scope, Losses::one()))
            }
            Decision::Impossible(core) => self.post(Claim::Core(scope, core.clone())),
        }
        decision
    }
}
