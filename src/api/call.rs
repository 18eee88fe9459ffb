//! One call: its work runs on a worker thread, so that its budget holds and what it found survives.

use super::options::{Options, Progress};
use crate::budget::{Budget, Stop};
use crate::error::{Error, ErrorKind, Result};
use crate::findings::explanation::Explanation;
use crate::findings::numbers::Count;
use crate::findings::outcome::Outcome;
use crate::findings::question::{Command, Question};
use crate::findings::scope::Size;
use crate::findings::worth::Premise;
use crate::findings::{Claim, Record};
use crate::logic::bdd::Spares;
use crate::run::threads::supervise;
use crate::run::Task;
use crate::solvers::any_size::count_hopeful;
use crate::spec::problem::{Problem, Subject};
use crate::spec::Spec;
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

/// The time that describing a machine may take once the budget has ended.
const GRACE: Duration = Duration::from_millis(150);

#[derive(Clone)]
pub struct Call {
    pub question: Question,
    pub options: Options,
    pub record: Arc<Record>,
    problem: Arc<OnceLock<Arc<Problem>>>,
    spares: Spares,
}

impl Call {
    pub fn new(command: Command, spec: &Spec, options: &Options) -> Result<Call> {
        options.validate()?;
        let question = options.question(command, spec);
        let budget = question.meter.as_ref().unwrap_or(&options.budget).clone();
        Ok(Call {
            question,
            options: Options { budget, ..options.clone() },
            record: Arc::default(),
            problem: Arc::default(),
            spares: Spares::default(),
        })
    }

    /// The same call, with the same record, at another bound.
    pub fn at_bound(&self, bound: usize) -> Call {
        let question = Question { bound, ..self.question.clone() };
        Call { question, problem: Arc::default(), ..self.clone() }
    }

    pub fn spec(&self) -> &Spec {
        &self.question.spec
    }

    /// Does `work` within the call's budget, and says what stopped it, if anything.
    pub fn work(
        &self,
        work: impl FnOnce(&Self, &Task) -> Result<()> + Send + 'static,
    ) -> Result<Option<Stop>> {
        self.work_within(&self.options.budget, work)
    }

    /// Does `work` in a short time of its own.
    pub fn wind_up(
        &self,
        work: impl FnOnce(&Self, &Task) -> Result<()> + Send + 'static,
    ) -> Result<Option<Stop>> {
        self.work_within(&Budget::new().with_timeout(GRACE), work)
    }

    /// Closes the record and says what follows from it.
    pub fn outcome(&self, stopped: Option<Stop>) -> Result<Outcome> {
        Ok(self.record.close()?.outcome(&self.question, stopped))
    }

    /// Likewise.
    pub fn explanation(&self, stopped: Option<Stop>) -> Result<Explanation> {
        Ok(self.record.close()?.explanation(&self.question, stopped))
    }

    fn work_within(
        &self,
        budget: &Budget,
        work: impl FnOnce(&Self, &Task) -> Result<()> + Send + 'static,
    ) -> Result<Option<Stop>> {
        let (call, own) = (self.clone(), budget.child());
        let worker = own.clone();
        let result = budget.check().map_err(Into::into).and_then(|()| {
            let work = move || work(&call, &call.task(worker)?);
            self.spares.serve(|| supervise(budget, || self.report(), work))
        });
        // However the work ended, no thread of it goes on.
        own.cancel();
        match result.as_ref().map_err(|error| error.kind()) {
            Err(ErrorKind::Stopped(stop)) => Ok(Some(budget.check().err().unwrap_or(stop))),
            _ => result.map(|()| None),
        }
    }

    fn new_problem(&self, budget: &Budget) -> Result<Problem> {
        let (spec, Question { command, bound, .. }) = (self.spec(), &self.question);
        let problem = match self.question.scope().subject {
            Subject::NonVacuous => Problem::non_vacuous(spec, *bound, budget)?,
            _ => Problem::new(spec, *bound, budget)?,
        };
        // A machine that is given, and a file that is rewritten, are taken as they are.
        let chooses_machines = !matches!(command, Command::Check | Command::Repair);
        Ok(match chooses_machines && self.options.engine.takes_hard_formulas() {
            true => problem.within_ranges(spec),
            false => problem,
        })
    }

    fn task(&self, budget: Budget) -> Result<Task> {
        let problem = match self.problem.get() {
            Some(problem) => problem.clone(),
            None => Arc::new(self.new_problem(&budget)?),
        };
        self.problem.get_or_init(|| problem.clone());
        let task = Task {
            size: self.question.states.into(),
            threads: self.options.threads,
            seed: self.options.seed,
            record: self.record.clone(),
            ..Task::new(problem, budget)
        };
        aimed(self, task)
    }

    fn report(&self) {
        if let (Some(listener), Some(problem)) = (&self.options.progress, self.problem.get()) {
            let (scope, total) = (self.question.scope(), &problem.total);
            let standing = self.record.read(|findings| findings.standing(scope, total, None));
            let counts = self.question.command == Command::Approx && !self.question.non_vacuous;
            listener(&Progress {
                stage: self.record.stage(),
                satisfied: standing.satisfied().filter(|_| counts).cloned().map(Count),
                upper_bound: standing.upper.filter(|_| counts).map(Count),
                total: Count(total.clone()),
                cell: None,
            });
        }
    }
}

/// The task with the target of the call's question. Without vacuous wins that takes the plausible count.
fn aimed(call: &Call, task: Task) -> Result<Task> {
    let tally = || task.record.read(|findings| findings.premises().tally(&call.question));
    if tally().is_none() {
        count_plausible(call.spec(), &task)?;
    }
    let Some(tally) = tally() else { return Ok(task) };
    if tally.counted == BigUint::ZERO {
        return Err(Error::unsupported(format!(
            "no input word of bound {} can meet the assumptions, so there is nothing to count",
            task.problem.bound
        ))
        .help("try a larger -k; `riata explain` says whether the assumptions can be met at all"));
    }
    task.bound_above(Size::Any, &tally.most);
    Ok(Task { target: tally.target, ..task })
}

pub fn count_plausible(spec: &Spec, task: &Task) -> Result<()> {
    task.announce("counting the plausible words");
    let admitted = count_hopeful(task, spec.property_of(|ltl| spec.assumed_of_inputs(ltl)))?;
    let plausible = match spec.assumes_of_outputs() {
        true => count_hopeful(task, spec.property_of(|ltl| spec.assumed(ltl)))?,
        false => admitted.clone(),
    };
    task.record.post(Claim::Premise(Premise::Plausible {
        bound: task.problem.bound,
        plausible,
        admitted,
    }));
    Ok(())
}
