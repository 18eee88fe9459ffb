//! What is known of a controller to deploy, and the contract that follows from it.

use super::outcome::{Guarantee, Outcome, Verdict};
use super::question::Question;
use super::{Contradiction, Findings};
use crate::budget::Stop;
use crate::check::interval::Estimate;
use crate::check::keeper::Keeper;
use crate::logic::bits::Bits;
use std::collections::BTreeMap;

/// Rates that are closer than this are taken as equal.
pub const ROUNDING: f64 = 1e-7;

/// How often a machine violates a guarantee in the random environment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Rate {
    /// The violations a step in the long run, from the Markov chain.
    Exact(f64),
    /// The same from a simulated run, whose steps are the estimate's samples.
    Estimated(Estimate),
    /// It is not of the form `G body`, and so is violated at most once. This is how likely that is.
    Once(Option<f64>),
    /// It was not measured.
    Unknown,
}

impl Rate {
    /// The violations a step, exact or estimated.
    pub fn figure(&self) -> Option<f64> {
        match self {
            Rate::Exact(rate) => Some(*rate),
            Rate::Estimated(estimate) => Some(estimate.rate),
            Rate::Once(_) => Some(0.0),
            Rate::Unknown => None,
        }
    }

    /// Whether runs may fail it and yet add nothing to the violations a step.
    pub(crate) fn escapes_the_count(&self) -> bool {
        matches!(self, Rate::Once(probability) if *probability != Some(0.0))
    }

    fn exact(&self) -> Option<f64> {
        self.figure().filter(|_| !matches!(self, Rate::Estimated(_)))
    }
}

/// A guarantee that a controller does not promise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Soft {
    /// The guarantee.
    pub guarantee: Guarantee,
    /// Proved: no machine keeps it together with these kept guarantees and the hard formulas. `None`
    /// if it was given up for lack of states or of time.
    pub conflicts_with: Option<Vec<Guarantee>>,
    /// Proved: none of those can be left out.
    pub is_minimal: bool,
}

/// What [`approx`](crate::approx) on all inputs adds to [`Outcome::kept`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contract {
    /// The guarantees that are not proved kept.
    pub soft: Vec<Soft>,
    /// Each guarantee with how often it is violated.
    pub violations: Vec<(Guarantee, Rate)>,
    /// Proved: no machine of any size has fewer violations a step of the soft guarantees, if it keeps the
    /// others, meets the hard formulas, and neither breaks nor blocks the assumptions.
    pub least_violations: Option<f64>,
    /// Proved: this machine reaches that bound, to seven decimal places, and the bound leaves no violation
    /// out: no soft guarantee of [`Rate::Once`] can fail.
    pub has_least_violations: bool,
    /// The first half of that.
    pub(crate) reaches_bound: bool,
    /// The random environment: each input with its probability.
    pub probabilities: Vec<(String, f64)>,
    /// The kept responses, each with the most steps that it took in one simulated run.
    pub longest_waits: Vec<(Guarantee, u64)>,
}

/// A claim of the search for a controller to deploy. Guarantees go by their numbers.
pub enum Deployed {
    /// The machine to give out, in place of any earlier one. If it `is_fair`, it was found neither to
    /// break nor to block the assumptions.
    Machine { machine: Keeper, rates: Option<Vec<Rate>>, is_fair: bool },
    /// The longest waits in a run of that machine.
    Waits(Vec<(usize, u64)>),
    /// No machine keeps `soft` together with `partners`.
    Conflict { soft: usize, partners: Bits, is_minimal: bool },
    /// No fair machine that keeps `kept` has fewer violations a step of the other guarantees.
    Least { kept: Bits, rate: f64 },
}

#[derive(Clone, Default)]
pub struct Deployment {
    machine: Option<Keeper>,
    rates: Option<Vec<Rate>>,
    is_fair: bool,
    waits: Vec<(usize, u64)>,
    conflicts: BTreeMap<usize, (Bits, bool)>,
    least: BTreeMap<Bits, f64>,
}

impl Deployment {
    pub(super) fn add(&mut self, claim: Deployed) -> Result<(), Contradiction> {
        match claim {
            Deployed::Machine { machine, rates, is_fair } => {
                (self.machine, self.rates, self.is_fair) = (Some(machine), rates, is_fair);
                self.waits.clear();
            }
            Deployed::Waits(waits) => self.waits = waits,
            Deployed::Conflict { soft, partners, is_minimal } => {
                self.conflicts.insert(soft, (partners, is_minimal));
            }
            Deployed::Least { kept, rate } => _ = self.least.insert(kept, rate),
        }
        let Some(kept) = self.machine.as_ref().map(Keeper::kept) else { return Ok(()) };
        if self.conflicts.iter().any(|(&soft, with)| with.0.with(soft, true).is_subset(kept)) {
            return Err(Contradiction("a machine keeps guarantees that conflict"));
        }
        if self.excess().is_some_and(|excess| excess < -ROUNDING) {
            return Err(Contradiction("a machine has fewer violations than any can have"));
        }
        Ok(())
    }

    pub fn machine(&self) -> Option<&Keeper> {
        self.machine.as_ref()
    }

    /// The guarantees that the machine cannot keep, since it keeps those that they conflict with.
    pub fn excluded(&self) -> Vec<usize> {
        let is_excluded =
            |with: &Bits| self.machine().is_some_and(|machine| with.is_subset(machine.kept()));
        self.conflicts
            .iter()
            .filter(|entry| is_excluded(&entry.1 .0))
            .map(|entry| *entry.0)
            .collect()
    }

    /// How far a fair machine's exact violations lie above the bound.
    fn excess(&self) -> Option<f64> {
        let (kept, rates) = (self.machine()?.kept(), self.rates.as_ref().filter(|_| self.is_fair)?);
        let soft = (0..rates.len()).filter(|&at| !kept.get(at)).map(|at| rates[at].exact());
        Some(soft.sum::<Option<f64>>()? - self.least.get(kept)?)
    }
}

impl Findings {
    /// The verdict of `approx` on all inputs, and whether nothing that was asked for is missing.
    pub(super) fn deployed(
        &self,
        question: &Question,
        outcome: &mut Outcome,
        stopped: Option<Stop>,
    ) -> (Verdict, bool) {
        let (spec, known) = (&question.spec, &self.deployment);
        let Some(machine) = known.machine() else {
            let is_lost = outcome.hard_unrealizable;
            return (if is_lost { Verdict::Unrealizable } else { Verdict::Unknown }, true);
        };
        let (all, name) = (0..spec.guarantees().len(), |at: usize| Guarantee::at(spec, at));
        let kept: Bits =
            outcome.kept.iter().flatten().filter_map(|own| Some(own.number? - 1)).collect();
        let soft = |at: usize| {
            let conflict = known.conflicts.get(&at).filter(|with| with.0.is_subset(&kept));
            Soft {
                guarantee: name(at),
                conflicts_with: conflict.map(|with| with.0.iter().map(name).collect()),
                is_minimal: conflict.is_some_and(|with| with.1),
            }
        };
        let rate = |at: usize| known.rates.as_ref().map_or(Rate::Unknown, |rates| rates[at]);
        let reaches_bound =
            kept == *machine.kept() && known.excess().is_some_and(|excess| excess < ROUNDING);
        let counts_all = all.clone().all(|at| kept.get(at) || !rate(at).escapes_the_count());
        let contract = Contract {
            soft: all.clone().filter(|&at| !kept.get(at)).map(soft).collect(),
            violations: all.map(|at| (name(at), rate(at))).collect(),
            least_violations: known.least.get(&kept).copied(),
            has_least_violations: reaches_bound && counts_all,
            reaches_bound,
            probabilities: spec
                .inputs()
                .iter()
                .cloned()
                .zip(question.probabilities.clone())
                .collect(),
            longest_waits: known.waits.iter().map(|&(at, steps)| (name(at), steps)).collect(),
        };
        let verdict = match stopped {
            _ if contract.soft.is_empty() => Verdict::Realizable,
            Some(_) => Verdict::Unknown,
            None => Verdict::Approximate,
        };
        if verdict == Verdict::Realizable {
            let total = Some(outcome.total.clone());
            (outcome.satisfied, outcome.upper_bound, outcome.optimal) =
                (total.clone(), total, true);
        }
        outcome.contract = Some(contract);
        (verdict, stopped.is_none())
    }
}
