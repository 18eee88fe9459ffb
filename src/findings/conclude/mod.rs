//! From the findings to the outcome. Every verdict and every bound that a user sees is made here.

pub mod contract;
pub mod explanation;
pub mod repairs;

use super::candidates::scope_of;
use super::examined::Examined;
use super::numbers::Count;
use super::outcome::{Lasso, Loss, Outcome, Verdict};
use super::provenance::Provenance;
use super::question::{Command, Question};
use super::requirement::Guarantee;
use super::scope::{Fact, Inputs, Losses, Scope, Size};
use super::worth::Tally;
use super::Findings;
use crate::budget::Stop;
use crate::check::judge::Rated;
use crate::lasso::count::ratio;
use crate::machine::{Controller, Machine};
use crate::spec::signals::Side;
use num_bigint::BigUint;
use std::sync::Arc;

impl Findings {
    /// The machine that `synth` or `approx` should give out, if there is one.
    pub fn answer(&self, question: &Question) -> Option<Rated> {
        if question.environments_past_bound().is_some() || self.contests.unbeaten().is_some() {
            return self.contests.unbeaten().cloned();
        }
        let (scope, Tally { total, target, .. }) =
            (question.scope(), self.premises.tally(question)?);
        let standing = self.standing(scope, &total, target.as_ref());
        if standing.misses_target()
            || question.command == Command::Synth && !standing.meets_target()
        {
            return None;
        }
        let enough = target.as_ref().or(standing.satisfied()).filter(|_| question.smallest);
        let smallest = enough
            .and_then(|enough| self.candidates.smallest(scope, &Losses::Words(&total - enough)));
        let best = smallest.cloned().or(standing.best)?;
        let scope = if question.smallest { scope.sized(scope_of(&best).size) } else { scope };
        let preferred = best.score().exact().and_then(|words| self.choices.preferred(scope, words));
        Some(preferred.map_or(best, |choice| choice.machine.clone()))
    }

    /// `stopped` is why the work ended early, if it did.
    pub fn outcome(&self, question: &Question, stopped: Option<Stop>) -> Outcome {
        let mut outcome = self.figures(question);
        let Some(tally) = self.premises.tally(question) else {
            return Outcome { stopped: stopped.or(Some(Stop::TooHard)), ..outcome };
        };
        let (verdict, is_complete) = match question.command {
            Command::Synth => (self.synthesized(question, &tally, &mut outcome), true),
            Command::Approx if question.unbounded => self.deployed(question, &mut outcome, stopped),
            Command::Approx => (self.approximated(question, &tally, &mut outcome, stopped), true),
            Command::Check => self.checked(question, &tally, &outcome),
            Command::Repair => self.repaired(question.scope()),
            Command::Explain => (self.decided(question.scope(), &tally), false),
        };
        tally.rescale(&mut outcome);
        outcome.verdict = verdict;
        outcome.stopped = match verdict {
            Verdict::Unknown if outcome.between_bounds => Some(Stop::TooHard),
            Verdict::Unknown => stopped.or(Some(Stop::TooHard)),
            _ => stopped.filter(|_| !is_complete),
        };
        outcome.machine.take_if(|_| question.verdict_only);
        let engine = question.start.engine.as_deref().filter(|_| verdict != Verdict::Unknown);
        // A named engine answers itself, whichever of its parts had the last word.
        let credited = self.account.credited.0.filter(|_| engine == Some("portfolio"));
        outcome.provenance.answered_by = credited.or(engine).map(String::from);
        outcome
    }

    /// All that does not depend on the command.
    fn figures(&self, question: &Question) -> Outcome {
        let (scope, total, spec) = (question.scope(), question.total(), &question.spec);
        let (bounds, examined) = (&self.bounds, self.examined());
        let at_bound = scope.on(Inputs::Bound(question.bound));
        let lost = examined.and_then(Examined::lost).filter(|_| !question.sampled);
        let estimate = examined.and_then(Examined::estimate).filter(|_| lost.is_none());
        let counts = examined.map_or(&[][..], |examined| examined.failures(estimate.is_some()));
        let failing = counts.iter().enumerate().filter(|(_, count)| **count != BigUint::ZERO);
        let mut failures: Vec<(Guarantee, Count)> =
            failing.map(|(at, count)| (Guarantee::at(spec, at), Count(count.clone()))).collect();
        failures.sort_by(|a, b| b.1.cmp(&a.1));
        let on_all_inputs = examined.and_then(|examined| examined.is_correct().known());
        let guarantees = |fact: Fact| {
            let keeps = examined?.keeps();
            let wanted = (0..keeps.len()).filter(|&at| keeps[at] == fact);
            // An output's range is listed only where a given machine leaves it.
            let wanted = wanted.filter(|&at| at < spec.requirements() || fact == Fact::Refuted);
            keeps
                .iter()
                .any(|&keeps| keeps != Fact::Unknown)
                .then(|| wanted.map(|at| Guarantee::at(spec, at)).collect())
        };
        let shortest = examined
            .into_iter()
            .flat_map(|examined| examined.losses().first().into_iter().chain(examined.dropped()));
        let shortest =
            shortest.filter(|loss| !loss.violated.is_empty()).min_by_key(|loss| loss.length());
        let assumes = !spec.assumptions().is_empty();
        let is_asked = question.unbounded || question.command != Command::Check;
        // Past the bound, a lost word is shown only to those who asked about all inputs.
        let losses = (examined.iter().flat_map(|examined| examined.losses()))
            .filter(|lost| question.unbounded || lost.word.shape().length() <= question.bound);
        let defeat = examined.and_then(Examined::defeat);
        let losses = defeat.iter().map(|own| &own.play).chain(losses.filter(|_| defeat.is_none()));
        let opponent = (self.opponent.as_ref().map(|machine| machine.controller().clone()))
            .or(defeat.map(|own| Arc::new(Controller::Graph(own.graph.clone()))));
        Outcome {
            verdict: Verdict::Unknown,
            stopped: None,
            bound: question.bound,
            semantics: spec.semantics,
            machine: examined.map(|examined| examined.machine().clone()),
            satisfied: lost.map(|lost| Count(&total - lost)),
            estimate,
            upper_bound: None,
            optimal: false,
            smallest: false,
            ceiling: bounds
                .optimum(at_bound.sized(Size::Any))
                .and_then(|lost| lost.left_of(&total))
                .map(Count),
            hopeful: bounds.hopeless(at_bound).map(|words| Count(&total - words)),
            losses: losses.map(|lost| Loss::new(spec, lost)).collect(),
            failures,
            core: Vec::new(),
            hard_unrealizable: bounds.forced(scope) == Losses::HardFormulas,
            breach: (examined.and_then(Examined::breach))
                .map(|breach| Loss::naming(spec, breach, |at| Guarantee::hard(spec, at))),
            unbounded: on_all_inputs.filter(|_| is_asked),
            largest_bound: examined
                .and_then(Examined::largest_bound)
                .filter(|_| question.unbounded),
            meets_hard: (examined.filter(|_| !spec.hard.is_empty()))
                .and_then(|examined| examined.meets_hard().known()),
            realizable: bounds.winnable(Scope::ALL_INPUTS).known(),
            plausible: self
                .premises
                .plausible(question.bound)
                .or((!assumes).then_some(&total))
                .cloned()
                .map(Count),
            vacuous: examined
                .and_then(|examined| {
                    examined.vacuous().cloned().or((!assumes).then_some(BigUint::ZERO))
                })
                .map(Count),
            kept: guarantees(Fact::Proved),
            not_kept: guarantees(Fact::Refuted),
            not_kept_on: shortest.map(|loss| Loss::new(spec, loss)),
            blocks_assumptions: examined.and_then(|examined| examined.blocks().known()),
            well_separated: self
                .premises
                .falsifiable()
                .known()
                .map(|can| !can)
                .or((!assumes).then_some(true)),
            assumptions_satisfiable: self
                .premises
                .satisfiable()
                .known()
                .or((!assumes).then_some(true)),
            counter_strategy: opponent.map(|machine| Machine::against(spec, machine)),
            beaten_by: defeat.map(|own| own.environment.clone()),
            is_unbeaten: examined
                .zip(question.environment_states)
                .is_some_and(|(examined, states)| examined.withstands(states) == Fact::Proved),
            is_any_size_beaten: self.contests.are_all_beaten(Size::Any),
            contract: None,
            provenance: Provenance {
                statistics: self.account.statistics.clone(),
                ..question.start.until_now()
            },
            total: Count(total),
            question: Arc::new(question.clone()),
            between_bounds: false,
            enough_states: bounds.enough_states(at_bound),
        }
    }

    /// Whether a machine of the scope wins every word that counts.
    fn decided(&self, scope: Scope, tally: &Tally) -> Verdict {
        let excused = Losses::Words(tally.excused());
        match self.bounds.achieved(scope) {
            Some(achieved) if *achieved <= excused => Verdict::Realizable,
            _ if self.bounds.forced(scope) > excused => Verdict::Unrealizable,
            _ => Verdict::Unknown,
        }
    }

    /// Whether no machine smaller than the examined one loses as little as `allowed`.
    fn is_smallest(&self, scope: Scope, allowed: Losses) -> bool {
        let states = self.examined().and_then(|examined| examined.machine().states());
        states.is_some_and(|states| self.bounds.needs_states(scope, states, &allowed))
    }

    /// Whether a machine of the size asked for is correct against every environment with at most `states`.
    fn contested(
        &self,
        question: &Question,
        states: usize,
        tally: &Tally,
        outcome: &mut Outcome,
    ) -> Verdict {
        let scope = question.scope();
        let necessary = self.decided(scope.on(Inputs::Bound(states)), tally);
        let sufficient =
            question.environments_past_bound().is_none().then(|| self.decided(scope, tally));
        if self.contests.unbeaten().is_some() || sufficient == Some(Verdict::Realizable) {
            return Verdict::Realizable;
        }
        if necessary == Verdict::Unrealizable {
            return necessary;
        }
        let is_lost = self.contests.are_all_beaten(scope.size);
        outcome.between_bounds = is_lost
            || (necessary, sufficient) == (Verdict::Realizable, Some(Verdict::Unrealizable));
        if is_lost {
            Verdict::Unrealizable
        } else {
            Verdict::Unknown
        }
    }

    fn synthesized(&self, question: &Question, tally: &Tally, outcome: &mut Outcome) -> Verdict {
        let scope = question.scope();
        let decided = match question.environment_states {
            Some(states) => self.contested(question, states, tally, outcome),
            None => self.decided(scope, tally),
        };
        let verdict = match decided {
            Verdict::Realizable if outcome.machine.is_some() || question.verdict_only => {
                let total = Some(Count(tally.most.clone()));
                (outcome.satisfied, outcome.upper_bound) = (total.clone(), total);
                outcome.optimal = true;
                outcome.smallest = question.smallest
                    && match question.environment_states {
                        Some(_) => self.contests.has_smallest(),
                        None => self.is_smallest(scope, Losses::Words(tally.excused())),
                    };
                let is_done = outcome.smallest == question.smallest;
                if is_done {
                    Verdict::Realizable
                } else {
                    Verdict::Unknown
                }
            }
            Verdict::Realizable => Verdict::Unknown,
            verdict => verdict,
        };
        if let Some((_, core)) = self.cores.iter().find(|core| core.0 == scope.sized(Size::Any)) {
            outcome.core =
                core.iter().map(|word| Lasso::new(&question.spec, word, Side::Inputs)).collect();
        }
        verdict
    }

    fn approximated(
        &self,
        question: &Question,
        tally: &Tally,
        outcome: &mut Outcome,
        stopped: Option<Stop>,
    ) -> Verdict {
        let (scope, total, target) = (question.scope(), &tally.total, tally.target.clone());
        let upper = self.bounds.forced(scope).left_of(total);
        outcome.upper_bound = upper.clone().map(Count);
        if upper.is_none() || upper < target {
            return Verdict::Unrealizable;
        }
        let satisfied = outcome.satisfied.as_ref().map(|count| &count.0);
        outcome.optimal = satisfied.is_some() && satisfied == upper.as_ref();
        let is_good_enough = match (&target, satisfied, outcome.estimate) {
            (Some(target), Some(satisfied), _) => satisfied >= target,
            (Some(target), None, Some(estimate)) => estimate.low >= ratio(target, total),
            (Some(_), None, None) => false,
            (None, ..) => outcome.optimal || stopped.is_none() && outcome.machine.is_some(),
        };
        let enough = target.as_ref().or(satisfied.filter(|_| outcome.optimal));
        outcome.smallest = question.smallest
            && is_good_enough
            && enough.is_some_and(|words| self.is_smallest(scope, Losses::Words(total - words)));
        match satisfied {
            _ if !is_good_enough || outcome.smallest != question.smallest => Verdict::Unknown,
            Some(satisfied) if *satisfied == tally.most => Verdict::Realizable,
            _ => Verdict::Approximate,
        }
    }

    /// The verdict, and whether nothing that was asked for is missing.
    fn checked(&self, question: &Question, tally: &Tally, outcome: &Outcome) -> (Verdict, bool) {
        let Some(examined) = self.examined() else { return (Verdict::Unknown, false) };
        let inputs = if question.unbounded { Inputs::All } else { Inputs::Bound(question.bound) };
        // Where every machine loses some words that do not count, the words on record are others.
        let wins = match (tally.excused(), examined.lost()) {
            (excused, _) if excused == BigUint::ZERO => examined.wins(inputs),
            (excused, Some(lost)) => Fact::from_evidence(lost == excused, lost > excused),
            _ => Fact::from_evidence(false, !examined.losses().is_empty()),
        };
        let wins = question.environment_states.map_or(wins, |states| examined.withstands(states));
        let facts = [wins, examined.meets_hard()];
        let verdict = match facts {
            [Fact::Proved, Fact::Proved] => Verdict::Pass,
            _ if facts.contains(&Fact::Refuted) => Verdict::Fail,
            _ => Verdict::Unknown,
        };
        (verdict, outcome.satisfied.is_some() && !facts.contains(&Fact::Unknown))
    }
}
