//! What a call was asked: all that its outcome and its report depend on, beside the findings.

use super::numbers::Epsilon;
use super::provenance::Start;
use super::scope::{Inputs, Scope};
use crate::budget::Budget;
use crate::spec::problem::Subject;
use crate::spec::Spec;
use num_bigint::BigUint;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Synth,
    Approx,
    Check,
    Explain,
    Repair,
}

/// The fields are those of the call's options that apply to its command.
#[derive(Clone, Debug)]
pub struct Question {
    pub command: Command,
    pub spec: Arc<Spec>,
    pub bound: usize,
    pub states: Option<usize>,
    pub smallest: bool,
    pub epsilon: Option<Epsilon>,
    pub environment_states: Option<usize>,
    pub verdict_only: bool,
    pub unbounded: bool,
    /// Only plausible words count, and only wins on which the assumptions hold.
    pub non_vacuous: bool,
    /// What the result is worth is to be found out too.
    pub appraises: bool,
    /// An estimate was asked for in place of a count.
    pub sampled: bool,
    /// Local search alone was asked for, which proves no bound.
    pub local_only: bool,
    /// For `approx` on all inputs: that of each input in the random environment.
    pub probabilities: Vec<f64>,
    /// How suggested commands name the specification.
    pub spec_arguments: Option<String>,
    /// On one thread, the budget that counts the call's effort.
    pub meter: Option<Budget>,
    pub start: Start,
}

impl Question {
    /// Whether the verdict is on what machines can do on all inputs.
    pub fn scope_is_all_inputs(&self) -> bool {
        self.unbounded && self.command != Command::Check
    }

    /// The most states of the environments that are asked about, unless winning the bound beats them all.
    pub fn environments_past_bound(&self) -> Option<usize> {
        let suffices = |environment: usize| {
            self.states.is_some_and(|states| environment * states <= self.bound)
        };
        self.environment_states.filter(|&environment| self.smallest || !suffices(environment))
    }

    pub fn scope(&self) -> Scope {
        let inputs =
            if self.scope_is_all_inputs() { Inputs::All } else { Inputs::Bound(self.bound) };
        let differs = self.non_vacuous && !self.spec.assumptions().is_empty();
        Scope {
            subject: if differs { Subject::NonVacuous } else { Subject::Whole },
            size: self.states.into(),
            inputs,
        }
    }

    pub fn total(&self) -> BigUint {
        self.spec.signals.alphabet().total(self.bound)
    }
}
