//! Results as JSON. Fields may be added; none is ever removed, renamed or given another meaning.

mod long_run;
pub mod parts;
pub mod repairs;
mod review;

use crate::api::shipping::Build;
use crate::api::simulating::Simulation;
use crate::api::words::Play;
use crate::budget::Budget;
use crate::diagnostic::Diagnostic;
use crate::findings::explanation::{Cause, Explanation};
use crate::findings::numbers::Count;
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::provenance::Provenance;
use crate::findings::repairs::Repairs;
use crate::findings::review::Review;
use crate::machine::Machine;
use parts::{estimate, guarantee, guarantees, lasso, list, loss, lower_case, stop_name, Estimate};
use parts::{Failure, Guarantee, Lasso, Loss};
use serde::Serialize;
use std::fmt;

/// A result as the object that `--json` prints. It displays as one line, and implements serde's
/// `Serialize`.
///
/// Counts are decimal strings, and what does not apply or is not known is `null`.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Json {
    verdict: String,
    k: usize,
    semantics: Option<String>,
    states: Option<usize>,
    total: Option<String>,
    satisfied: Option<String>,
    rate: Option<f64>,
    upper_bound: Option<String>,
    optimal: bool,
    estimate: Option<Estimate>,
    counterexample: Option<Lasso>,
    machine: Option<String>,
    smallest: bool,
    ceiling: Option<String>,
    hopeful: Option<String>,
    core: Option<Vec<Lasso>>,
    losses: Option<Vec<Loss>>,
    failures: Option<Vec<Failure>>,
    hard_unrealizable: bool,
    breach: Option<Loss>,
    unbounded: Option<bool>,
    largest_bound: Option<usize>,
    stopped: Option<&'static str>,
    notes: Option<Vec<String>>,
    diagnostics: Option<Vec<Diagnostic>>,
    meets_hard: Option<bool>,
    realizable: Option<bool>,
    counter_strategy: Option<String>,
    plausible: Option<String>,
    vacuous: Option<String>,
    kept: Option<Vec<Guarantee>>,
    not_kept: Option<Vec<Guarantee>>,
    not_kept_on: Option<Loss>,
    blocks_assumptions: Option<bool>,
    well_separated: Option<bool>,
    assumptions_satisfiable: Option<bool>,
    repairs: Option<Vec<repairs::Entry>>,
    effort: Option<u64>,
    run: Option<Loss>,
    #[serde(flatten)]
    provenance: parts::Provenance,
    #[serde(flatten)]
    long_run: long_run::LongRun,
    #[serde(flatten)]
    explained: Option<Explained>,
    #[serde(flatten)]
    reviewed: Option<review::Reviewed>,
    #[serde(flatten)]
    built: Option<long_run::Built>,
}

/// The fields that only `explain` has.
#[derive(Clone, Debug, Serialize)]
struct Explained {
    cause: Option<&'static str>,
    step: Option<usize>,
    enough_states: Option<usize>,
    conflict: Option<Vec<Guarantee>>,
    foreseeing: Option<Vec<String>>,
    conflicts: Option<Vec<Vec<Guarantee>>>,
    all_conflicts: bool,
    common: Option<Vec<Guarantee>>,
    story: Option<Vec<Loss>>,
    idle_assumptions: Option<Vec<Guarantee>>,
    idle_signals: Option<Vec<String>>,
}

impl Json {
    /// The object for a run that ended before it had an outcome.
    pub fn unknown(bound: usize) -> Json {
        Json { verdict: lower_case(Verdict::Unknown), k: bound, ..Json::default() }
    }

    /// The same, with the time and the settings of the run.
    #[must_use]
    pub fn with_provenance(self, provenance: &Provenance) -> Json {
        Json { provenance: parts::provenance(provenance), ..self }
    }

    /// The same, with a machine that [`Machine::write`] has written in a text format.
    #[must_use]
    pub fn with_machine(self, text: &[u8]) -> Json {
        Json { machine: Some(String::from_utf8_lossy(text).into_owned()), ..self }
    }

    /// The same, with the environment's machine in a text format.
    #[must_use]
    pub fn with_counter_strategy(self, text: &[u8]) -> Json {
        Json { counter_strategy: Some(String::from_utf8_lossy(text).into_owned()), ..self }
    }

    /// The object for a question that was turned down for this reason.
    pub(super) fn declined(bound: usize, reason: &str) -> Json {
        Json {
            notes: Some(vec![reason.to_string()]),
            diagnostics: Some(vec![reason.to_string().into()]),
            ..Json::unknown(bound)
        }
    }
}

impl fmt::Display for Json {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&serde_json::to_string(self).map_err(|_| fmt::Error)?)
    }
}

impl Outcome {
    /// The outcome as JSON. Its `machine` is `null` until [`Json::with_machine`] gives it a text.
    pub fn json(&self) -> Json {
        let count = |count: &Option<Count>| count.as_ref().map(Count::to_string);
        let machine = self.machine.as_ref();
        let notes =
            [self.question.spec.diagnostics(), machine.map_or(&[], Machine::diagnostics)].concat();
        Json {
            verdict: lower_case(self.verdict),
            k: self.bound,
            semantics: Some(lower_case(self.semantics)),
            states: machine.and_then(Machine::states),
            total: (!self.question.non_vacuous || self.plausible.is_some())
                .then(|| self.total.to_string()),
            satisfied: count(&self.satisfied),
            rate: self.rate(),
            upper_bound: count(&self.upper_bound),
            optimal: self.optimal,
            estimate: self.estimate.map(estimate),
            counterexample: self.losses.iter().chain(&self.breach).next().map(|l| lasso(&l.word)),
            machine: None,
            smallest: self.smallest,
            ceiling: count(&self.ceiling),
            hopeful: count(&self.hopeful),
            core: list(&self.core, lasso),
            losses: list(&self.losses, loss),
            failures: list(&self.failures, |(part, words)| Failure {
                guarantee: guarantee(part),
                words: words.to_string(),
            }),
            hard_unrealizable: self.hard_unrealizable,
            breach: self.breach.as_ref().map(loss),
            unbounded: self.unbounded,
            largest_bound: self.largest_bound,
            stopped: self.stopped.map(stop_name),
            notes: list(&notes, Diagnostic::sentence),
            diagnostics: list(&notes, Diagnostic::clone),
            meets_hard: self.meets_hard,
            realizable: self.realizable,
            counter_strategy: None,
            plausible: count(&self.plausible),
            vacuous: count(&self.vacuous),
            kept: self.kept.as_deref().map(guarantees),
            not_kept: self.not_kept.as_deref().map(guarantees),
            not_kept_on: self.not_kept_on.as_ref().map(loss),
            blocks_assumptions: self.blocks_assumptions,
            well_separated: self.well_separated,
            assumptions_satisfiable: self.assumptions_satisfiable,
            repairs: None,
            run: None,
            effort: self.question.meter.as_ref().map(Budget::effort_spent),
            provenance: parts::provenance(&self.provenance),
            long_run: self.contract.as_ref().map(long_run::LongRun::of).unwrap_or_default(),
            explained: None,
            reviewed: None,
            built: None,
        }
    }
}

impl Repairs {
    /// The repairs as JSON.
    pub fn json(&self) -> Json {
        Json {
            repairs: Some(self.repairs.iter().map(|own| repairs::entry(self, own)).collect()),
            ..self.outcome.json()
        }
    }
}

impl Build {
    /// The result as JSON. Its `machine` is `null` until [`Json::with_machine`] gives it a text.
    pub fn json(&self) -> Json {
        Json { built: Some(long_run::Built::of(self)), ..self.outcome.json() }
    }
}

impl Review {
    /// The review as JSON. The fields on the words of a bound are `null`, and `k` is 0.
    pub fn json(&self) -> Json {
        let notes = [self.question.spec.diagnostics(), &self.notes].concat();
        Json {
            verdict: lower_case(self.verdict),
            semantics: Some(lower_case(self.question.spec.semantics)),
            stopped: self.stopped.map(stop_name),
            notes: list(&notes, Diagnostic::sentence),
            diagnostics: list(&notes, Diagnostic::clone),
            realizable: self.realizable,
            effort: self.question.meter.as_ref().map(Budget::effort_spent),
            provenance: parts::provenance(&self.provenance),
            reviewed: Some(review::Reviewed::of(self)),
            ..Json::default()
        }
    }
}

impl Simulation {
    /// The simulation as JSON. The fields on the words of a bound are `null`, and `k` is 0.
    pub fn json(&self) -> Json {
        Json {
            verdict: lower_case(self.verdict),
            semantics: Some(lower_case(self.setting.spec.semantics)),
            states: self.setting.machine.states(),
            stopped: self.stopped.map(stop_name),
            notes: list(&self.notes, String::clone),
            diagnostics: list(&self.diagnostics, Diagnostic::clone),
            long_run: self.long_run(),
            provenance: parts::provenance(&self.provenance),
            ..Json::default()
        }
    }
}

impl Play {
    /// The play as JSON. `k` is the length of the word, and the fields on the words of a bound are `null`.
    pub fn json(&self) -> Json {
        let (word, is_lost) = (&self.run.word, self.verdict == Verdict::Fail);
        Json {
            verdict: lower_case(self.verdict),
            k: word.stem.len() + word.cycle.len(),
            semantics: Some(lower_case(self.spec.semantics)),
            counterexample: is_lost.then(|| lasso(word)),
            losses: is_lost.then(|| vec![loss(&self.run)]),
            run: Some(loss(&self.run)),
            provenance: parts::provenance(&self.provenance),
            ..Json::default()
        }
    }
}

impl Explanation {
    /// The explanation as JSON.
    pub fn json(&self) -> Json {
        let (cause, step, enough_states, smallest) = match self.cause {
            Some(Cause::HardFormulas) => (Some("hard"), None, None, false),
            Some(Cause::Hopeless) => (Some("hopeless"), None, None, false),
            Some(Cause::Foresight { step }) => (Some("foresight"), Some(step), None, false),
            Some(Cause::TooFewStates { enough, least }) => (Some("states"), None, enough, least),
            Some(Cause::Conflict) => (Some("conflict"), None, None, false),
            None => (None, None, None, false),
        };
        let is_realizable = self.outcome.realizable == Some(true);
        Json {
            smallest,
            largest_bound: self.largest_bound,
            explained: Some(Explained {
                cause,
                step,
                enough_states,
                conflict: list(&self.conflict, guarantee),
                foreseeing: list(&self.foreseeing, String::clone),
                conflicts: list(&self.conflicts, |conflict| guarantees(conflict))
                    .or(is_realizable.then(Vec::new)),
                all_conflicts: self.has_all_conflicts || is_realizable,
                common: self.common.as_deref().map(guarantees),
                story: list(&self.story, loss),
                idle_assumptions: list(&self.idle_assumptions, guarantee),
                idle_signals: list(&self.idle_signals, String::clone),
            }),
            ..self.outcome.json()
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::api::solving::synth;
    use crate::testing;

    #[test]
    fn the_notes_of_a_specification_reach_the_json_and_the_page() {
        let mut spec = testing::example("watchdog", &[]);
        spec.notes.push("a doubtful name".to_string());
        let outcome = synth(&spec, &Default::default()).unwrap();
        for text in [outcome.json().to_string(), outcome.page()] {
            assert!(text.contains(r#""notes":["a doubtful name"]"#));
        }
    }
}
