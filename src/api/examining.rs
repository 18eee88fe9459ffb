//! Examining one machine: its rate, the words that it loses, and the guarantees that fail.

use super::call::Call;
use crate::check::environments::Defender;
use crate::check::interval::Estimate;
use crate::check::witness::Witness;
use crate::check::{blocking, model, Checker, Method};
use crate::effort;
use crate::error::Result;
use crate::findings::examined::{Defeat, Examined, Observation};
use crate::findings::scope::{Fact, Inputs};
use crate::findings::Claim;
use crate::lasso::Word;
use crate::machine::Controller;
use crate::run::Task;
use crate::solvers::any_size::hopeful_among;
use crate::spec::property::Property;
use crate::spec::Body;
use std::sync::Arc;

const SHOWN_LOSSES: usize = 3;
const MOST_SIFTED: usize = 2_000;
pub const SAMPLES: u64 = 100_000;

/// The machine that the call's record is about, and the means to learn more of it.
pub struct Examination<'a> {
    call: &'a Call,
    task: Task,
    controller: Arc<Controller>,
}

impl<'a> Examination<'a> {
    /// `None` if the record has no machine to examine.
    pub fn new(call: &'a Call, task: &Task) -> Option<Self> {
        let controller =
            call.record.read(|findings| Some(findings.examined()?.machine().controller.clone()))?;
        Some(Examination { call, task: task.clone(), controller })
    }

    /// What the record says of the machine; the default once that is closed.
    pub fn known<T: Default>(&self, query: impl FnOnce(&Examined) -> T) -> T {
        self.call.record.read(|findings| findings.examined().map(query).unwrap_or_default())
    }

    /// Does `work` on at most `ticks` of effort. False if it ended without its result.
    pub fn attempt(&self, ticks: u64, work: impl FnOnce(&Self) -> Result<()>) -> Result<bool> {
        let within = |task: &Task| {
            work(&Examination { task: task.clone(), controller: self.controller.clone(), ..*self })
        };
        Ok(crate::run::race::attempt(&self.task, ticks, within)?.is_some())
    }

    fn observe(&self, observation: Observation) {
        self.call.record.post(Claim::Observed(observation));
    }

    fn checker<'b>(&'b self, property: &'b Property, bound: usize) -> Checker<'b> {
        Checker::new(property, &self.controller, bound, self.task.threads, &self.task.budget)
    }

    fn property(&self, with_parts: bool) -> Property {
        let problem = &self.task.problem;
        if with_parts {
            problem.in_parts()
        } else {
            problem.property.clone()
        }
    }

    /// Counts the words that the machine loses, and with `parts` those on which each guarantee fails.
    pub fn count(&self, method: Method, patience: u64, parts: bool) -> Result<()> {
        self.task.announce("counting words");
        let (property, bound) = (self.property(parts), self.task.problem.bound);
        let lost = self.checker(&property, bound).count_lost(method, patience)?;
        self.observe(Observation::Counted(lost));
        Ok(())
    }

    /// Counts where that is expected to take no more than `patience` ticks. False otherwise.
    pub fn try_count(&self, patience: u64, parts: bool) -> Result<bool> {
        self.attempt(u64::MAX, |this| this.count(Method::Auto, patience, parts))
    }

    /// Estimates the rate on words that played no part in choosing the machine.
    pub fn sample(&self, samples: u64) -> Result<()> {
        self.task.announce("sampling words");
        let (property, mut rng) =
            (self.property(true), fastrand::Rng::with_seed(self.task.seed ^ 0x5eed_f2e5));
        let lost =
            self.checker(&property, self.task.problem.bound).sample_lost(samples, &mut rng)?;
        let estimate = Estimate::new(lost[0], samples, self.call.options.confidence);
        self.observe(Observation::Sampled(estimate, lost[1..].iter().map(|&n| n.into()).collect()));
        Ok(())
    }

    /// Finds the shortest lost words of the bound, or that there are none.
    pub fn find_losses(&self) -> Result<()> {
        self.task.announce("looking for lost words");
        let (spec, problem) = (self.call.spec(), &self.task.problem);
        let tally =
            self.call.record.read(|findings| findings.premises().tally(&self.call.question));
        if tally.is_none_or(|tally| tally.most == tally.total) {
            return self.find_shortest(problem.bound, SHOWN_LOSSES);
        }
        // Every machine loses some implausible words, so a search can only show losses, not their absence.
        let lost = self
            .checker(&problem.property, problem.bound)
            .lost_words(MOST_SIFTED, &Default::default())?;
        let assumed = spec.property_of(|ltl| spec.assumed(ltl));
        self.report_losses(&hopeful_among(&self.task, &assumed, lost, SHOWN_LOSSES)?)
    }

    fn find_shortest(&self, bound: usize, wanted: usize) -> Result<()> {
        let checker = self.checker(&self.task.problem.property, bound);
        let words = checker.lost_words(wanted, &Default::default())?;
        let won = words.first().map_or(bound, |shortest| shortest.shape().length() - 1);
        self.observe(Observation::WinsAll(Inputs::Bound(won)));
        self.report_losses(&words)
    }

    fn report_losses(&self, words: &[Word]) -> Result<()> {
        let (property, budget) = (&self.task.problem.property, &self.task.budget);
        let loss = |word: &Word| {
            Witness::of_loss(self.call.spec(), property, &self.controller, word, budget)
        };
        self.observe(Observation::Loses(words.iter().map(loss).collect::<Result<_>>()?));
        Ok(())
    }

    /// Finds out whether the machine meets the hard formulas.
    pub fn check_hard(&self) -> Result<()> {
        self.task.announce("checking the hard formulas");
        self.observe(match self.task.judge().breach(&self.controller)? {
            Some(word) => {
                let budget = &self.task.budget;
                Observation::BreaksHard(Witness::of_breach(
                    self.call.spec(),
                    &self.controller,
                    &word,
                    budget,
                )?)
            }
            None => Observation::MeetsHard,
        });
        Ok(())
    }

    /// Finds out whether the machine is correct on all inputs.
    pub fn check_all_inputs(&self) -> Result<()> {
        self.task.announce("checking the machine on all inputs");
        let (property, budget) = (&self.task.problem.property, &self.task.budget);
        match model::violation(property, &self.controller, budget)? {
            Some(word) => self.report_losses(&[word])?,
            None => self.observe(Observation::WinsAll(Inputs::All)),
        }
        Ok(())
    }

    /// The same, but only a proof is recorded.
    pub fn prove_all_inputs(&self) -> Result<()> {
        let (property, budget) = (&self.task.problem.property, &self.task.budget);
        if model::violation(property, &self.controller, budget)?.is_none() {
            self.observe(Observation::WinsAll(Inputs::All));
        }
        Ok(())
    }

    /// Looks for an environment with at most `states` states that beats the machine, unless a smaller one
    /// does or none can.
    pub fn challenge(&self, states: usize) -> Result<()> {
        if self.known(|known| known.defeat().is_some() || known.withstands(states) == Fact::Proved)
        {
            return Ok(());
        }
        self.task.announce(format!("searching environments with {states} states"));
        let (spec, property, budget) =
            (self.call.spec(), &self.task.problem.property, &self.task.budget);
        let defender =
            Defender { property, controller: &self.controller, semantics: spec.semantics };
        self.observe(match defender.beaten_by(states, budget)? {
            None => Observation::Withstands(states),
            Some(environment) => {
                let (graph, word) = defender.played_by(&environment, budget)?;
                let play = Witness::of_loss(spec, property, &self.controller, &word, budget)?;
                Observation::Beaten(Defeat { environment, graph, play })
            }
        });
        Ok(())
    }

    /// Roughly the operations in one of the machine's steps.
    pub fn cost(&self) -> usize {
        self.controller.step_cost()
    }

    /// Counts the wins whose trace breaks the assumptions.
    pub fn count_vacuous(&self) -> Result<()> {
        let (spec, bound) = (self.call.spec(), self.task.problem.bound);
        let (Body::Formula(root, _), false) = (&spec.body, spec.assumptions().is_empty()) else {
            return Ok(());
        };
        self.task.announce("counting vacuous wins");
        let property = spec.property_of(|ltl| spec.earned(ltl)).alongside([*root]);
        let lost = self.checker(&property, bound).count_lost(Method::Auto, effort::WORTH.get())?;
        self.observe(Observation::Vacuous(&lost[0] - &lost[1]));
        Ok(())
    }

    /// Finds out which guarantees the machine keeps on all inputs, or for an automaton whether it is correct.
    pub fn check_guarantees(&self) -> Result<()> {
        let (spec, budget) = (self.call.spec(), &self.task.budget);
        self.task.announce("checking the guarantees on all inputs");
        if spec.guarantees().is_empty() && self.known(Examined::is_correct) == Fact::Unknown {
            return self.check_all_inputs();
        }
        // One proof often covers all that are left, and one word often breaks several.
        let mut shortest: Option<(Property, Word)> = None;
        loop {
            let open: Vec<usize> = self.known(|known| {
                (0..known.keeps().len()).filter(|&at| known.keeps()[at] == Fact::Unknown).collect()
            });
            if open.is_empty() || self.call.record.is_over() {
                break;
            }
            let property = spec.property_of(|ltl| spec.promised(ltl, &open));
            match model::violation(&property, &self.controller, budget)? {
                None => open.into_iter().for_each(|at| self.observe(Observation::Keeps(at, true))),
                Some(word) => {
                    self.report_drop(&property, &word)?;
                    shortest.take_if(|known| word.shape().length() < known.1.shape().length());
                    shortest.get_or_insert((property, word));
                }
            }
        }
        let Some((property, word)) =
            shortest.filter(|_| self.known(|known| known.losses().is_empty()))
        else {
            return Ok(());
        };
        let shorter = self
            .checker(&property, word.shape().length() - 1)
            .lost_words(1, &Default::default())?;
        shorter.iter().try_for_each(|word| self.report_drop(&property, word))
    }

    fn report_drop(&self, property: &Property, word: &Word) -> Result<()> {
        let witness = Witness::of_loss(
            self.call.spec(),
            property,
            &self.controller,
            word,
            &self.task.budget,
        )?;
        self.observe(Observation::Drops(witness));
        Ok(())
    }

    /// Finds out whether the machine blocks the assumptions.
    pub fn check_blocking(&self) -> Result<()> {
        let (spec, budget) = (self.call.spec(), &self.task.budget);
        self.task.announce("checking whether the machine blocks the assumptions");
        let assumed = spec.property_of(|ltl| spec.assumed(ltl));
        self.observe(Observation::Blocks(blocking::blocks(
            &assumed,
            &*self.controller.circuit(budget)?,
            budget,
        )?));
        Ok(())
    }

    /// For a machine that is known to lose a word: the largest bound at which it loses none.
    pub fn find_largest_bound(&self) -> Result<()> {
        self.task.announce("looking for the shortest lost word");
        match self.known(|known| known.first_loss().filter(|_| known.largest_bound().is_none())) {
            Some(Inputs::Bound(length)) => self.find_shortest(length - 1, 1),
            _ => Ok(()),
        }
    }
}
