//! The checks that every machine passes before it counts. No method vouches for its own.
//!
//! To a method, an illegal code of an output stands for a legal one. That is put in its place first.

use super::certificate::Certificate;
use super::environments::Defender;
use super::interval::Estimate;
use super::{model, Checker, Method};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::error::{Error, Result};
use crate::lasso::alarm::Alarm;
use crate::lasso::Word;
use crate::ltl::Formula;
use crate::machine::environment::Environment;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::spec::problem::{Goal, Problem, Subject};
use crate::spec::property::Property;
use crate::spec::Semantics;
use num_bigint::BigUint;
use rustc_hash::FxHashSet;
use std::sync::Arc;

#[derive(Clone)]
pub enum Score {
    Exact(BigUint),
    /// Good for comparing machines, but not for reporting: the winner's sample is a lucky one.
    Sampled(Estimate),
}

impl Score {
    pub fn exact(&self) -> Option<&BigUint> {
        match self {
            Score::Exact(count) => Some(count),
            Score::Sampled(_) => None,
        }
    }
}

/// A machine that meets the hard formulas, with its measured score. Only this file makes one.
#[derive(Clone)]
pub struct Rated {
    controller: Arc<Controller>,
    score: Score,
    subject: Subject,
    /// `None` for all inputs.
    bound: Option<usize>,
    total: BigUint,
    /// The model checker has proved the problem's property and its hard formulas on all inputs.
    is_correct_everywhere: bool,
}

impl Rated {
    pub fn is_correct_everywhere(&self) -> bool {
        self.is_correct_everywhere
    }

    pub fn controller(&self) -> &Arc<Controller> {
        &self.controller
    }

    pub fn score(&self) -> &Score {
        &self.score
    }

    pub fn subject(&self) -> Subject {
        self.subject
    }

    pub fn bound(&self) -> Option<usize> {
        self.bound
    }

    /// The words that it loses, if they were counted.
    pub fn lost(&self) -> Option<BigUint> {
        self.score.exact().map(|wins| &self.total - wins)
    }
}

/// A machine for the environment that makes every controller fail. Only this file makes one.
#[derive(Clone)]
pub struct Opponent(Arc<Controller>);

impl Opponent {
    pub fn controller(&self) -> &Arc<Controller> {
        &self.0
    }
}

/// A machine that no environment with as many states as the problem's bound beats. Only this file makes one.
pub struct Unbeaten(Rated);

impl Unbeaten {
    pub fn rated(&self) -> &Rated {
        &self.0
    }
}

pub enum Judgement {
    Passed(Rated),
    /// Some words of the bound that the machine loses.
    Loses(Vec<Word>),
    /// A word of any length on which it violates a hard formula.
    Breaks(Word),
}

const SAMPLES: u64 = 10_000;
/// Up to about a million words a candidate is counted, however long that takes.
const ALWAYS_COUNTED_BITS: u64 = 20;

pub struct Judge<'a> {
    pub problem: &'a Problem,
    pub threads: usize,
    pub seed: u64,
    pub budget: &'a Budget,
}

impl<'a> Judge<'a> {
    pub fn checker(&self, controller: &'a Controller) -> Checker<'a> {
        Checker::new(
            &self.problem.property,
            controller,
            self.problem.bound,
            self.threads,
            self.budget,
        )
    }

    /// Passes a machine that wins every word; otherwise gives up to `wanted` that it loses.
    pub fn judge(&self, controller: Controller, wanted: usize) -> Result<Judgement, Halt> {
        let controller = controller.legalized(self.problem.property.atoms());
        let lost = self.checker(&controller).lost_words(wanted, &Default::default())?;
        if !lost.is_empty() {
            return Ok(Judgement::Loses(lost));
        }
        Ok(match self.breach(&controller)? {
            Some(word) => Judgement::Breaks(word),
            None => Judgement::Passed(self.perfect(controller)?),
        })
    }

    /// The same where these words may be lost.
    pub fn judge_but(
        &self,
        controller: Controller,
        excused: &FxHashSet<Word>,
        wanted: usize,
    ) -> Result<Judgement, Halt> {
        if excused.is_empty() {
            return self.judge(controller, wanted);
        }
        let controller = controller.legalized(self.problem.property.atoms());
        let lost = self.checker(&controller).with_all_inputs().lost_words(wanted, excused)?;
        if !lost.is_empty() {
            return Ok(Judgement::Loses(lost));
        }
        Ok(self.score(controller)?.map_or_else(Judgement::Breaks, Judgement::Passed))
    }

    /// Passes a machine unless an environment with at most as many states as the bound beats it.
    pub fn against_environments(
        &self,
        machine: Rated,
    ) -> Result<Result<Unbeaten, Environment>, Halt> {
        let Problem { property, semantics, bound, .. } = self.problem;
        let defender =
            Defender { property, controller: machine.controller(), semantics: *semantics };
        Ok(defender.beaten_by(*bound, self.budget)?.map_or(Ok(Unbeaten(machine)), Err))
    }

    /// Checks a machine that a method has proved to win every word.
    pub fn confirm(&self, controller: Controller) -> Result<Rated> {
        match self.judge(controller, 1)? {
            Judgement::Passed(rated) => Ok(rated),
            _ => Err(Error::internal("the machine that was built failed its check")),
        }
    }

    /// The same for a machine that satisfies the property wherever an alarm stays silent. Its traces may
    /// close so late that it is quicker to prove that on all inputs, and the alarm's silence on the bound.
    pub fn confirm_unless(&self, controller: Controller, alarm: &Alarm) -> Result<Rated> {
        let controller = controller.legalized(self.problem.property.atoms());
        let (problem, budget) = (self.problem, self.budget);
        let never = problem.property.derived(|_| Formula::FALSE).unless(alarm).negated();
        let idle =
            Controller::Graph(Graph::constant(never.inputs, never.outputs, Default::default()));
        let checker = Checker::new(&never, &idle, problem.bound, self.threads, budget);
        let whole = problem.keeping(&[], problem.property.unless(alarm));
        let proved = budget.attempt(effort::CHECK_WITH_ALARM.get(), |budget| {
            Ok(model::violation(&whole, &controller, budget)?.is_none())
        })?;
        if proved == Some(true) && checker.lost_words(1, &Default::default())?.is_empty() {
            return Ok(self.perfect(controller)?);
        }
        self.confirm(controller)
    }

    /// Checks a machine that a method has proved to win exactly `claimed` words.
    pub fn confirm_count(&self, controller: Controller, claimed: &BigUint) -> Result<Rated> {
        let controller = controller.legalized(self.problem.property.atoms());
        let lost = self.checker(&controller).count_lost(Method::Auto, u64::MAX)?.remove(0);
        if lost + claimed != self.problem.total || self.breach(&controller)?.is_some() {
            return Err(Error::internal(
                "the machine that was built does not reach the computed optimum",
            ));
        }
        Ok(self.rated(controller, Score::Exact(claimed.clone()))?)
    }

    /// Checks the controller's strategy in the game on all inputs.
    pub fn confirm_on_all_inputs(
        &self,
        controller: Controller,
        certificate: Option<&Certificate>,
    ) -> Result<Rated> {
        Ok(self.perfect(self.confirm_strategy(self.whole(), controller, true, certificate)?)?)
    }

    /// Checks a machine that a method has proved correct on all inputs, and so on the words of the bound.
    pub fn confirm_everywhere(&self, controller: Controller) -> Result<Rated> {
        let rated = self.try_everywhere(controller)?;
        rated.ok_or_else(|| Error::internal("a machine for all inputs failed its check"))
    }

    /// Passes a machine that is correct on all inputs.
    pub fn try_everywhere(&self, controller: Controller) -> Result<Option<Rated>, Halt> {
        let controller = controller.legalized(self.problem.property.atoms());
        let whole = self.problem.keeping(&[], self.problem.property.clone());
        if model::violation(&whole, &controller, self.budget)?.is_some() {
            return Ok(None);
        }
        Ok(Some(Rated { is_correct_everywhere: true, ..self.perfect(controller)? }))
    }

    /// Checks the environment's strategy in the game on all inputs. It sees a step's outputs first only
    /// if they are Moore.
    pub fn confirm_opponent(
        &self,
        machine: Controller,
        certificate: Option<&Certificate>,
    ) -> Result<Opponent> {
        Ok(Opponent(Arc::new(self.confirm_strategy(self.whole(), machine, false, certificate)?)))
    }

    /// What the game on all inputs is about.
    pub fn whole(&self) -> &'a Property {
        match &self.problem.goal {
            Goal::AllInputs { whole } => whole,
            Goal::Words { .. } => {
                unreachable!("the game on all inputs is played for a problem on all inputs")
            }
        }
    }

    /// The strategy of the controller, or else of the environment, for any property, in its final form. One
    /// that comes with a certificate is checked by that, and any other by the model checker.
    pub fn confirm_strategy(
        &self,
        property: &Property,
        machine: Controller,
        is_controller: bool,
        certificate: Option<&Certificate>,
    ) -> Result<Controller> {
        let (semantics, budget) = (self.problem.semantics, self.budget);
        let (is_winning, machine) = match (certificate, machine) {
            (Some(certificate), Controller::Circuit(circuit)) => (
                certificate.proves(&circuit, (property, semantics), is_controller, budget)?,
                Controller::Circuit(circuit),
            ),
            (_, machine) => {
                let dual = (!is_controller).then(|| property.dual());
                let wanted = dual.as_ref().unwrap_or(property);
                let (machine, moves_first) = (
                    machine.legalized(wanted.atoms()),
                    !is_controller && semantics == Semantics::Mealy,
                );
                (model::is_winning(wanted, &machine, moves_first, budget)?, machine)
            }
        };
        match is_winning {
            true => Ok(machine),
            false => {
                Err(Error::internal("the strategy of the game on all inputs failed its check"))
            }
        }
    }

    /// Scores a machine, unless it breaks a hard formula on the word returned.
    pub fn score(&self, controller: Controller) -> Result<Result<Rated, Word>, Halt> {
        let is_small = self.problem.total.bits() <= ALWAYS_COUNTED_BITS;
        self.score_within(
            controller,
            if is_small { u64::MAX } else { effort::COUNT_CANDIDATE.get() },
        )
    }

    /// The same, for a machine that is worth a longer try at an exact count.
    pub fn count(&self, controller: Controller) -> Result<Result<Rated, Word>, Halt> {
        self.score_within(controller, effort::COUNT.get())
    }

    fn score_within(
        &self,
        controller: Controller,
        patience: u64,
    ) -> Result<Result<Rated, Word>, Halt> {
        let controller = controller.legalized(self.problem.property.atoms());
        if let Some(word) = self.breach(&controller)? {
            return Ok(Err(word));
        }
        let checker = self.checker(&controller);
        let score = match checker.count_lost(Method::Auto, patience) {
            Err(Halt::Inapplicable) => {
                let lost =
                    checker.sample_lost(SAMPLES, &mut fastrand::Rng::with_seed(!self.seed))?[0];
                Score::Sampled(Estimate::new(lost, SAMPLES, 0.999))
            }
            lost => Score::Exact(&self.problem.total - &lost?[0]),
        };
        self.rated(controller, score).map(Ok)
    }

    /// A word on which the machine violates a hard formula.
    pub fn breach(&self, controller: &Controller) -> Result<Option<Word>, Halt> {
        let Some(hard) = self.problem.everywhere() else { return Ok(None) };
        // Short words teach a method more, and are cheaper to find than the model checker's.
        let short = Checker::new(hard, controller, 2, 1, self.budget)
            .lost_words(1, &Default::default())?
            .pop();
        short.map_or_else(|| model::violation(hard, controller, self.budget), |word| Ok(Some(word)))
    }

    fn perfect(&self, controller: Controller) -> Result<Rated, Halt> {
        self.rated(controller, Score::Exact(self.problem.total.clone()))
    }

    /// Every way to a rated machine ends here, so none is of the wrong kind, whoever built it.
    fn rated(&self, controller: Controller, score: Score) -> Result<Rated, Halt> {
        if model::reacts_too_soon(&controller, self.problem.semantics, self.budget)? {
            return Err(Halt::NotMoore);
        }
        let (Problem { subject, total, .. }, bound) = (self.problem, self.problem.bounded());
        let (controller, total) = (Arc::new(controller), total.clone());
        Ok(Rated {
            controller,
            score,
            subject: *subject,
            bound,
            total,
            is_correct_everywhere: bound.is_none(),
        })
    }
}
