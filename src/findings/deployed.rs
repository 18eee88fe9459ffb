//! What is known of a controller to deploy, and the contract that follows from it.

use super::contradiction::Contradiction;
use super::requirement::Guarantee;
use crate::check::guaranteed::Guaranteed;
use crate::check::interval::Estimate;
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

/// What [`build`](crate::build) has proved of its controller, beyond that it is correct. `None` is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Qualities {
    /// It keeps each safety guarantee for as long as the environment has kept its safety assumptions.
    pub safe: Option<bool>,
    /// It does not block the assumptions.
    pub fair: Option<bool>,
    /// It heads for a goal that is owed by the shortest way that it can force, and then by the shortest if the
    /// environment helps.
    pub prompt: Option<bool>,
    /// Of the moves that are left it takes one with the fewest goals owed, then with the fewest outputs away from
    /// rest, and then with the fewest changed.
    pub quiet: Option<bool>,
    /// After a broken assumption it keeps what safety guarantees it can, and makes for the states in which it wins.
    pub recovers: Option<bool>,
}

/// A claim of the search for a controller to deploy. Guarantees go by their numbers.
pub enum Deployed {
    /// The machine to give out, in place of any earlier one. If it `is_fair`, it was found neither to
    /// break nor to block the assumptions.
    Machine {
        machine: Guaranteed,
        rates: Option<Vec<Rate>>,
        is_fair: bool,
        qualities: Option<Qualities>,
    },
    /// The longest waits in a run of that machine.
    Waits(Vec<(usize, u64)>),
    /// No machine keeps `soft` together with `partners`.
    Conflict {
        soft: usize,
        partners: Bits,
        is_minimal: bool,
    },
    /// No fair machine that keeps `kept` has fewer violations a step of the other guarantees.
    Least {
        kept: Bits,
        rate: f64,
    },
    /// No machine keeps all guarantees that may not be given up.
    Refused,
    /// The others are realizable, and with none of these. The rates, if any, are those of a machine for the others.
    Option {
        soft: Vec<usize>,
        rates: Option<Vec<Rate>>,
    },
    NoMoreOptions,
}

#[derive(Clone, Default)]
pub struct Deployment {
    machine: Option<Guaranteed>,
    pub rates: Option<Vec<Rate>>,
    is_fair: bool,
    pub waits: Vec<(usize, u64)>,
    pub conflicts: BTreeMap<usize, (Bits, bool)>,
    pub least: BTreeMap<Bits, f64>,
    pub qualities: Option<Qualities>,
    pub is_refused: bool,
    pub options: BTreeMap<Vec<usize>, Option<Vec<Rate>>>,
    pub has_all_options: bool,
}

impl Deployment {
    pub(super) fn add(&mut self, claim: Deployed) -> Result<(), Contradiction> {
        match claim {
            Deployed::Machine { machine, rates, is_fair, qualities } => {
                self.qualities = qualities;
                (self.machine, self.rates, self.is_fair) = (Some(machine), rates, is_fair);
                self.waits.clear();
            }
            Deployed::Refused => self.is_refused = true,
            Deployed::Option { soft, rates } => _ = self.options.insert(soft, rates),
            Deployed::NoMoreOptions => self.has_all_options = true,
            Deployed::Waits(waits) => self.waits = waits,
            Deployed::Conflict { soft, partners, is_minimal } => {
                self.conflicts.insert(soft, (partners, is_minimal));
            }
            Deployed::Least { kept, rate } => _ = self.least.insert(kept, rate),
        }
        let Some(kept) = self.machine.as_ref().map(Guaranteed::kept) else { return Ok(()) };
        if self.conflicts.iter().any(|(&soft, with)| with.0.with(soft, true).is_subset(kept)) {
            return Err(Contradiction("a machine keeps guarantees that conflict"));
        }
        if self.excess().is_some_and(|excess| excess < -ROUNDING) {
            return Err(Contradiction("a machine has fewer violations than any can have"));
        }
        Ok(())
    }

    pub fn machine(&self) -> Option<&Guaranteed> {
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
    pub fn excess(&self) -> Option<f64> {
        let (kept, rates) = (self.machine()?.kept(), self.rates.as_ref().filter(|_| self.is_fair)?);
        let soft = (0..rates.len()).filter(|&at| !kept.get(at)).map(|at| rates[at].exact());
        Some(soft.sum::<Option<f64>>()? - self.least.get(kept)?)
    }
}
