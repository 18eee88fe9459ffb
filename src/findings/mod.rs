//! The record of what one call has found.
//!
//! Methods cannot write a bound or a verdict. They post [`Claim`]s, each with the scope that it
//! holds for, and the record checks each against all the others as it arrives. Two that contradict
//! each other turn the call's result into an internal error. The outcome, and through it the JSON
//! and the prose, is derived from the record once that is closed.

pub mod bounds;
pub mod candidates;
mod conclude;
pub mod conflict;
pub mod contradiction;
pub mod deployed;
pub mod environments;
pub mod examined;
pub mod explanation;
pub mod numbers;
pub mod outcome;
pub mod preference;
pub mod provenance;
pub mod question;
pub mod repairs;
pub mod requirement;
pub mod review;
pub mod scope;
pub mod worth;

use crate::check::judge::{Opponent, Rated};
use crate::error::{Error, Result};
use crate::lasso::Word;
use crate::machine::Machine;
use bounds::Bounds;
use candidates::{scope_of, Candidates, Standing};
use conflict::{Clash, Clashes};
use contradiction::Contradiction;
use deployed::{Deployed, Deployment};
use environments::{Contest, Contests};
use examined::{Examined, Observation};
use explanation::Diagnosis;
use num_bigint::BigUint;
use preference::{Choice, Choices};
use provenance::{Account, Ledger};
use question::Question;
use repairs::{Obstacle, Proposal};
use review::{Flaws, Reviewed};
use scope::{Fact, Inputs, Losses, Scope, Size};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use worth::{Premise, Premises};

/// Something that has been proved.
pub enum Claim {
    /// A machine that has passed the judge.
    Machine(Rated),
    /// What speaks for giving out a machine that has been posted.
    Choice(Choice),
    /// Every machine of the scope loses at least this much.
    Loses(Scope, Losses),
    /// Some machine of the scope loses at most this many words, though none may have been built.
    Achieves(Scope, BigUint),
    /// On exactly this many words no output satisfies the specification and the hard formulas.
    Hopeless(Scope, BigUint),
    /// No machine of any size wins all of these words, and none of them can be left out.
    Core(Scope, Vec<Word>),
    /// The same, with the reason.
    Diagnosis(Scope, Diagnosis),
    /// A machine for the environment, which has passed the judge.
    Opponent(Scope, Opponent),
    Premise(Premise),
    Clash(Clash),
    Contest(Contest),
    /// The best repairs so far, in place of any earlier list, with counts for the scope's bound.
    Repairs(Scope, Vec<Proposal>),
    Obstacle(Obstacle),
    Deployed(Deployed),
    Reviewed(Reviewed),
    /// What an earlier call proved of the same specification.
    Earlier(Bounds),
    /// A fact on the examined machine.
    Observed(Observation),
}

/// The claims so far, and what follows from them.
#[derive(Clone, Default)]
pub struct Findings {
    bounds: Bounds,
    candidates: Candidates,
    choices: Choices,
    cores: Vec<(Scope, Vec<Word>)>,
    diagnosis: Option<Diagnosis>,
    premises: Premises,
    clashes: Clashes,
    contests: Contests,
    deployment: Deployment,
    flaws: Flaws,
    opponent: Option<Opponent>,
    proposals: Vec<Proposal>,
    obstacles: Vec<Obstacle>,
    examined: Option<(Scope, Examined)>,
    account: Account,
}

impl Findings {
    /// After an error the findings are of no further use.
    pub fn add(&mut self, claim: Claim) -> Result<(), Contradiction> {
        match claim {
            Claim::Machine(machine) => {
                let scope = scope_of(&machine);
                self.bounds.achieve(Scope::hard_alone(scope.size), BigUint::ZERO)?;
                machine.lost().map_or(Ok(()), |lost| self.bounds.achieve(scope, lost))?;
                if machine.is_correct_everywhere() {
                    self.bounds.achieve(scope.on(Inputs::All), BigUint::ZERO)?;
                }
                self.candidates.add(machine);
                Ok(())
            }
            Claim::Choice(choice) => {
                self.choices.add(choice);
                Ok(())
            }
            Claim::Loses(scope, losses) => self.bounds.force(scope, losses),
            Claim::Achieves(scope, lost) => self.bounds.achieve(scope, lost),
            Claim::Hopeless(scope, words) => self.bounds.count_hopeless(scope, words),
            Claim::Core(scope, words) => {
                self.refute_by(scope, &words)?;
                self.cores.push((scope.sized(Size::Any), words));
                Ok(())
            }
            Claim::Diagnosis(scope, diagnosis) => {
                self.refute_by(scope, &diagnosis.core)?;
                self.diagnosis = Some(diagnosis);
                Ok(())
            }
            Claim::Opponent(scope, machine) => {
                self.opponent.get_or_insert(machine);
                self.bounds.force(scope, Losses::one())
            }
            Claim::Contest(contest) => self.contests.add(contest),
            Claim::Premise(premise) => self.premises.add(premise),
            Claim::Clash(clash) => {
                self.clashes.add(clash)?;
                self.bounds.force(Scope::ALL_INPUTS, Losses::one())
            }
            Claim::Repairs(scope, proposals) => self.propose(scope, proposals),
            Claim::Obstacle(obstacle) => {
                self.obstacles.push(obstacle);
                self.bounds.force(Scope::ALL_INPUTS, Losses::one())
            }
            Claim::Deployed(claim) => self.deployment.add(claim),
            Claim::Reviewed(claim) => {
                self.flaws.add(claim);
                Ok(())
            }
            Claim::Earlier(bounds) => self.bounds.absorb(bounds),
            Claim::Observed(observation) => self.observe(observation),
        }
    }

    /// Words that cannot be won together refute every bound that has them all.
    fn refute_by(&mut self, scope: Scope, words: &[Word]) -> Result<(), Contradiction> {
        let longest = words.iter().map(|word| word.shape().length()).max();
        let inputs = longest.map_or(scope.inputs, Inputs::Bound);
        self.bounds.force(scope.sized(Size::Any).on(inputs), Losses::one())
    }

    fn observe(&mut self, observation: Observation) -> Result<(), Contradiction> {
        let (scope, examined) =
            self.examined.as_mut().ok_or(Contradiction("a claim on a machine came before it"))?;
        examined.observe(observation)?;
        // What a machine does is within the reach of its size, provided that it is admissible.
        if examined.meets_hard() == Fact::Proved {
            examined.lost().map_or(Ok(()), |lost| self.bounds.achieve(*scope, lost))?;
            if examined.is_correct() == Fact::Proved {
                self.bounds.achieve(Scope::ALL_INPUTS.sized(scope.size), BigUint::ZERO)?;
            }
        }
        Ok(())
    }

    pub fn bounds(&self) -> &Bounds {
        &self.bounds
    }

    pub fn choices(&self) -> &Choices {
        &self.choices
    }

    pub fn contests(&self) -> &Contests {
        &self.contests
    }

    pub fn premises(&self) -> &Premises {
        &self.premises
    }

    pub fn deployment(&self) -> &Deployment {
        &self.deployment
    }

    pub fn flaws(&self) -> &Flaws {
        &self.flaws
    }

    pub fn examined(&self) -> Option<&Examined> {
        self.examined.as_ref().map(|entry| &entry.1)
    }

    /// How far the search for a machine that wins `target` of `total` words has come.
    pub fn standing(&self, scope: Scope, total: &BigUint, target: Option<&BigUint>) -> Standing {
        let upper = self.bounds.forced(scope).left_of(total);
        let enough = target.into_iter().chain(&upper).min().unwrap_or(total);
        let best = self.candidates.best(scope, enough, total).cloned();
        Standing { best, upper, target: target.cloned() }
    }
}

#[derive(Default)]
struct State {
    findings: Findings,
    contradiction: Option<Contradiction>,
    is_closed: bool,
}

/// The findings as the threads of a call share them.
#[derive(Default)]
pub struct Record {
    state: Mutex<State>,
    stage: Arc<Mutex<String>>,
    pub ledger: Ledger,
}

impl Record {
    /// An empty record for another property, which reports its stage along with this one.
    pub fn aside(&self) -> Record {
        Record { stage: self.stage.clone(), ..Record::default() }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn post(&self, claim: Claim) {
        let mut state = self.state();
        if !state.is_closed && state.contradiction.is_none() {
            state.contradiction = state.findings.add(claim).err();
        }
    }

    /// Makes `machine` the one that observations are about. Only the first call counts.
    pub fn examine(&self, machine: Machine, question: &Question) {
        let scope =
            question.scope().sized(machine.states().into()).on(Inputs::Bound(question.bound));
        self.state().findings.examined.get_or_insert((scope, Examined::new(machine, question)));
    }

    pub fn read<T>(&self, query: impl FnOnce(&Findings) -> T) -> T {
        query(&self.state().findings)
    }

    /// Whether further claims would be of no use.
    pub fn is_over(&self) -> bool {
        let state = self.state();
        state.is_closed || state.contradiction.is_some()
    }

    /// Ends the record. What a cancelled worker still posts is dropped.
    pub fn close(&self) -> Result<Findings> {
        let mut state = self.state();
        state.is_closed = true;
        match state.contradiction {
            Some(Contradiction(what)) => Err(Error::internal(what)),
            None => {
                Ok(Findings { account: self.ledger.read(), ..std::mem::take(&mut state.findings) })
            }
        }
    }

    pub fn stage(&self) -> String {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Says in a few words what is being done.
    pub fn announce(&self, stage: String) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
    }
}

#[cfg(test)]
mod tests;
