//! What is known of the one machine that a call gives out or checks.

use super::contradiction::Contradiction;
use super::question::Question;
use super::scope::{Fact, Inputs};
use crate::check::interval::Estimate;
use crate::check::witness::Witness;
use crate::machine::environment::Environment;
use crate::machine::graph::Graph;
use crate::machine::Machine;
use crate::spec::problem::Subject;
use num_bigint::BigUint;

/// A claim on the examined machine. Counts are for the bound of its examination.
pub enum Observation {
    /// The words that it loses, and then, if they were counted, those on which each guarantee fails.
    Counted(Vec<BigUint>),
    /// The same on a sample that played no part in choosing it.
    Sampled(Estimate, Vec<BigUint>),
    Loses(Vec<Witness>),
    WinsAll(Inputs),
    MeetsHard,
    BreaksHard(Witness),
    /// The words that it wins with a trace that breaks the assumptions.
    Vacuous(BigUint),
    /// Whether it satisfies a guarantee, with its assumptions, on all inputs.
    Keeps(usize, bool),
    /// An input on which it does not satisfy the guarantees that the witness names.
    Drops(Witness),
    Blocks(bool),
    /// No environment with at most this many states beats it.
    Withstands(usize),
    Beaten(Defeat),
}

/// An environment that beats the machine.
#[derive(Clone)]
pub struct Defeat {
    pub environment: Environment,
    /// The same as the machine that is given out.
    pub graph: Graph,
    /// The trace of the two.
    pub play: Witness,
}

#[derive(Clone)]
pub struct Examined {
    machine: Machine,
    bound: usize,
    lost: Option<BigUint>,
    /// For each guarantee, the words on which it fails.
    failures: Vec<BigUint>,
    sample: Option<(Estimate, Vec<BigUint>)>,
    /// Shortest first.
    losses: Vec<Witness>,
    wins_all: Inputs,
    meets_hard: bool,
    breach: Option<Witness>,
    vacuous: Option<BigUint>,
    /// By guarantee.
    keeps: Vec<Fact>,
    /// The shortest input that is known to break a guarantee.
    dropped: Option<Witness>,
    blocks: Fact,
    withstands: usize,
    defeat: Option<Defeat>,

    /// Counts and lost words are those of the specification as it stands.
    is_plain: bool,
}

impl Examined {
    pub(super) fn new(machine: Machine, question: &Question) -> Examined {
        Examined {
            machine,
            bound: question.bound,
            vacuous: None,
            keeps: vec![Fact::Unknown; question.spec.guarantees().len()],
            dropped: None,
            withstands: 0,
            defeat: None,
            blocks: Fact::from_evidence(false, !question.spec.assumes_of_outputs()),
            is_plain: question.scope().subject == Subject::Whole,
            lost: None,
            failures: Vec::new(),
            sample: None,
            losses: Vec::new(),
            wins_all: Inputs::Bound(0),
            meets_hard: false,
            breach: None,
        }
    }

    pub(super) fn observe(&mut self, observation: Observation) -> Result<(), Contradiction> {
        match observation {
            Observation::Counted(mut counts) => {
                let lost = counts.remove(0);
                if self.lost().is_some_and(|known| known != lost) {
                    return Err(Contradiction("two counts of the same machine differ"));
                }
                if lost == BigUint::ZERO {
                    self.wins_all = self.wins_all.max(Inputs::Bound(self.bound));
                }
                self.lost = Some(lost);
                if !counts.is_empty() {
                    self.failures = counts;
                }
            }
            Observation::Sampled(estimate, failures) => self.sample = Some((estimate, failures)),
            Observation::Loses(witnesses) => {
                let shortest = |all: &[Witness]| all.first().map_or(usize::MAX, Witness::length);
                if shortest(&witnesses) < shortest(&self.losses) {
                    self.losses = witnesses;
                }
            }
            Observation::WinsAll(inputs) => self.wins_all = self.wins_all.max(inputs),
            Observation::MeetsHard => self.meets_hard = true,
            Observation::BreaksHard(witness) => self.breach = Some(witness),
            Observation::Vacuous(words) => self.vacuous = Some(words),
            Observation::Keeps(guarantee, value) => self.keeps[guarantee].settle(value)?,
            Observation::Drops(witness) => {
                if self.dropped.as_ref().is_none_or(|known| witness.length() < known.length()) {
                    self.dropped = Some(witness.clone());
                }
                witness.violated.iter().try_for_each(|&at| self.keeps[at].settle(false))?;
            }
            Observation::Blocks(value) => self.blocks.settle(value)?,
            Observation::Withstands(states) => {
                self.withstands = self.withstands.max(states);
                // An environment can play any word that is no longer than it has states.
                self.wins_all = self.wins_all.max(Inputs::Bound(states));
            }
            Observation::Beaten(defeat) => self.defeat = Some(defeat),
        }
        self.infer_guarantees()?;
        if self.first_loss().is_some_and(|inputs| inputs <= self.wins_all) {
            return Err(Contradiction("a machine loses a word that it was proved to win"));
        }
        if self.meets_hard && self.breach.is_some() {
            return Err(Contradiction(
                "a machine breaks a hard formula that it was proved to meet",
            ));
        }
        Ok(())
    }

    /// The specification is the conjunction of its guarantees.
    fn infer_guarantees(&mut self) -> Result<(), Contradiction> {
        let counts = self.sample.iter().map(|sample| &sample.1).chain([&self.failures]);
        let failing =
            counts.flat_map(|counts| (0..counts.len()).filter(|&at| counts[at] != BigUint::ZERO));
        for at in failing.chain(self.losses.iter().flat_map(|loss| loss.violated.iter().copied())) {
            self.keeps[at].settle(false)?;
        }
        if self.is_plain && self.wins_all == Inputs::All {
            self.keeps.iter_mut().try_for_each(|keeps| keeps.settle(true))?;
        }
        if self.is_plain
            && !self.keeps.is_empty()
            && self.keeps.iter().all(|&keeps| keeps == Fact::Proved)
        {
            self.wins_all = Inputs::All;
        }
        Ok(())
    }

    /// Whether it satisfies the specification as it stands on all inputs.
    pub fn is_correct(&self) -> Fact {
        match self.is_plain {
            _ if self.keeps.contains(&Fact::Refuted) => Fact::Refuted,
            true => self.wins(Inputs::All),
            false => Fact::from_evidence(!self.keeps.contains(&Fact::Unknown), false),
        }
    }

    /// Whether no environment with at most this many states beats it.
    pub fn withstands(&self, states: usize) -> Fact {
        let loses_a_word = self.wins(Inputs::Bound(states)) == Fact::Refuted;
        Fact::from_evidence(
            self.withstands >= states || self.wins_all == Inputs::All,
            loses_a_word
                || self.defeat().is_some_and(|defeat| defeat.environment.states() <= states),
        )
    }

    pub fn defeat(&self) -> Option<&Defeat> {
        self.defeat.as_ref()
    }

    pub fn keeps(&self) -> &[Fact] {
        &self.keeps
    }

    pub fn dropped(&self) -> Option<&Witness> {
        self.dropped.as_ref()
    }

    pub fn blocks(&self) -> Fact {
        self.blocks
    }

    pub fn vacuous(&self) -> Option<&BigUint> {
        self.vacuous.as_ref()
    }

    pub fn machine(&self) -> &Machine {
        &self.machine
    }

    /// The least bound at which it is known to lose a word.
    pub fn first_loss(&self) -> Option<Inputs> {
        let in_bound = self.lost.as_ref().is_some_and(|lost| *lost != BigUint::ZERO)
            || self.estimate().is_some_and(|estimate| estimate.rate < 1.0);
        let lengths =
            self.losses.iter().chain(self.defeat().map(|own| &own.play)).map(Witness::length);
        lengths.chain(in_bound.then_some(self.bound)).min().map(Inputs::Bound)
    }

    pub fn wins(&self, inputs: Inputs) -> Fact {
        Fact::from_evidence(
            self.wins_all >= inputs,
            self.first_loss().is_some_and(|first| first <= inputs),
        )
    }

    /// Whether it wins every word of the bound of its examination.
    pub fn wins_bound(&self) -> Fact {
        self.wins(Inputs::Bound(self.bound))
    }

    /// The largest bound at which it wins every word, if it loses one at the next.
    pub fn largest_bound(&self) -> Option<usize> {
        let Inputs::Bound(won) = self.wins_all else { return None };
        (self.first_loss() == Some(Inputs::Bound(won + 1))).then_some(won)
    }

    pub fn meets_hard(&self) -> Fact {
        Fact::from_evidence(self.meets_hard, self.breach.is_some())
    }

    /// The exact number of words of the bound that it loses.
    pub fn lost(&self) -> Option<BigUint> {
        let none = self.wins_all >= Inputs::Bound(self.bound);
        self.lost.clone().or(none.then_some(BigUint::ZERO))
    }

    pub fn estimate(&self) -> Option<Estimate> {
        self.sample.as_ref().map(|sample| sample.0)
    }

    /// For each guarantee, the words on which it fails, of the sample or of all.
    pub fn failures(&self, sampled: bool) -> &[BigUint] {
        self.sample.as_ref().filter(|_| sampled).map_or(&self.failures, |sample| &sample.1)
    }

    pub fn losses(&self) -> &[Witness] {
        &self.losses
    }

    pub fn breach(&self) -> Option<&Witness> {
        self.breach.as_ref()
    }
}
