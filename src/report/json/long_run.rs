//! The fields on long runs: those of a contract, of a build, and those of a simulation.

use super::parts::{estimate, guarantee, guarantees, loss, Estimate, Guarantee, Loss};
use crate::api::shipping::Build;
use crate::api::simulating::{Simulation, Watched};
use crate::findings::deployed::{Contract, Qualities, Rate};
use crate::findings::requirement;
use serde::Serialize;
use serde_json::{json, Map, Value};

#[derive(Clone, Debug, Default, Serialize)]
pub struct LongRun {
    violations: Option<Vec<Violations>>,
    soft: Option<Vec<Soft>>,
    least_violations: Option<f64>,
    has_least_violations: bool,
    probabilities: Option<Map<String, Value>>,
    #[serde(flatten)]
    simulated: Option<Simulated>,
}

/// The fields that only `simulate` has.
#[derive(Clone, Debug, Serialize)]
struct Simulated {
    steps: u64,
    assumptions: Vec<Violations>,
    unwatched: Vec<Guarantee>,
    high: Map<String, Value>,
}

#[derive(Clone, Debug, Serialize)]
struct Soft {
    #[serde(flatten)]
    guarantee: Guarantee,
    conflicts_with: Option<Vec<Guarantee>>,
    minimal: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Violations {
    #[serde(flatten)]
    guarantee: Guarantee,
    rate: Option<f64>,
    exact: bool,
    estimate: Option<Estimate>,
    probability: Option<f64>,
    longest_wait: Option<u64>,
    #[serde(flatten)]
    counted: Option<Counted>,
}

#[derive(Clone, Debug, Serialize)]
struct Counted {
    count: u64,
    first: Option<u64>,
    first_seen: Option<u64>,
    owed: u64,
    owed_since: Option<u64>,
}

/// The fields that only `build` has.
#[derive(Clone, Debug, Serialize)]
pub struct Built {
    options: Vec<Concession>,
    all_options: bool,
    qualities: Option<Value>,
    at_rest: Option<Loss>,
}

#[derive(Clone, Debug, Serialize)]
struct Concession {
    soft: Vec<Guarantee>,
    violations: Option<Vec<Violations>>,
}

impl Built {
    pub fn of(build: &Build) -> Built {
        let options = build.options.iter().map(|own| Concession {
            soft: guarantees(&own.soft),
            violations: own.rates.as_ref().map(|rates| {
                own.soft.iter().zip(rates).map(|(part, rate)| Violations::of(part, rate)).collect()
            }),
        });
        let Qualities { safe, fair, prompt, quiet, recovers } = build.qualities;
        let qualities = json!({"safe": safe, "fair": fair, "prompt": prompt, "quiet": quiet, "recovers": recovers});
        Built {
            options: options.collect(),
            all_options: build.has_all_options,
            qualities: build.outcome.machine.is_some().then_some(qualities),
            at_rest: build.at_rest.as_ref().map(loss),
        }
    }
}

impl Violations {
    fn of(part: &requirement::Guarantee, rate: &Rate) -> Violations {
        Violations {
            guarantee: guarantee(part),
            rate: rate.figure(),
            exact: matches!(rate, Rate::Exact(_) | Rate::Once(_)),
            estimate: if let Rate::Estimated(own) = rate { Some(estimate(*own)) } else { None },
            probability: if let Rate::Once(probability) = rate { *probability } else { None },
            longest_wait: None,
            counted: None,
        }
    }
}

impl LongRun {
    pub fn of(contract: &Contract) -> LongRun {
        let violations = contract.violations.iter().map(|(part, rate)| Violations {
            longest_wait: contract
                .longest_waits
                .iter()
                .find(|wait| wait.0 == *part)
                .map(|wait| wait.1),
            ..Violations::of(part, rate)
        });
        let soft = contract.soft.iter().map(|soft| Soft {
            guarantee: guarantee(&soft.guarantee),
            conflicts_with: soft.conflicts_with.as_deref().map(guarantees),
            minimal: soft.is_minimal,
        });
        LongRun {
            violations: Some(violations.collect()),
            soft: Some(soft.collect()),
            least_violations: contract.least_violations,
            has_least_violations: contract.has_least_violations,
            probabilities: Some(
                contract
                    .probabilities
                    .iter()
                    .map(|(name, p)| (name.clone(), (*p).into()))
                    .collect(),
            ),
            simulated: None,
        }
    }
}

impl Simulation {
    pub(super) fn long_run(&self) -> LongRun {
        let setting = &self.setting;
        let violations = |watched: &Watched| Violations {
            guarantee: guarantee(&watched.guarantee),
            rate: (self.steps > 0).then(|| watched.violations as f64 / self.steps as f64),
            exact: false,
            estimate: watched.estimate.map(estimate),
            probability: None,
            longest_wait: watched.longest_wait,
            counted: Some(Counted {
                count: watched.violations,
                first: watched.first.map(|first| first.0),
                first_seen: watched.first.map(|first| first.1),
                owed: watched.owed,
                owed_since: watched.owed_since,
            }),
        };
        let probabilities = setting.spec.signals.beside_boolean_inputs(&setting.probabilities);
        LongRun {
            violations: Some(self.guarantees.iter().map(violations).collect()),
            probabilities: (setting.source.is_none())
                .then(|| probabilities.into_iter().map(|(name, p)| (name, p.into())).collect()),
            simulated: Some(Simulated {
                steps: self.steps,
                assumptions: self.assumptions.iter().map(violations).collect(),
                unwatched: guarantees(&self.unwatched),
                high: self
                    .high
                    .iter()
                    .map(|(name, steps)| (name.clone(), (*steps).into()))
                    .collect(),
            }),
            ..LongRun::default()
        }
    }
}
