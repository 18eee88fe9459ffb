//! From the findings to an explanation.

use crate::budget::Stop;
use crate::findings::explanation::{Cause, Explanation};
use crate::findings::outcome::{Lasso, Loss, Verdict};
use crate::findings::question::Question;
use crate::findings::requirement::Guarantee;
use crate::findings::scope::{Fact, Inputs, Losses, Scope, Size};
use crate::findings::Findings;
use crate::logic::bits::Cube;
use crate::spec::signals::{Side, Signals};

/// A valued input is constant if all of its bits are.
fn constant_inputs(signals: &Signals, bits: &[(usize, bool)]) -> Vec<(String, bool)> {
    let held: Cube = bits.iter().copied().collect();
    let entry =
        |&(bit, value): &(usize, bool)| match signals.owner(bit).filter(|own| own.is_valued()) {
            Some(own) => (bit == own.bits.start
                && own.bits.clone().all(|bit| held.tested().get(bit)))
            .then(|| (own.entry(own.code(held.least())), true)),
            None => Some((signals.names[bit].clone(), value)),
        };
    bits.iter().filter_map(entry).collect()
}

impl Findings {
    pub fn explanation(&self, question: &Question, stopped: Option<Stop>) -> Explanation {
        let (scope, spec, diagnosis) = (question.scope(), &question.spec, self.diagnosis.as_ref());
        let mut outcome = self.outcome(question, stopped);
        if let Some(diagnosis) = diagnosis {
            outcome.core =
                diagnosis.core.iter().map(|word| Lasso::new(spec, word, Side::Inputs)).collect();
        }
        let named =
            |numbers: &Vec<usize>| numbers.iter().map(|&at| Guarantee::at(spec, at)).collect();
        let signals = &spec.signals;
        let (clashes, story) = (&self.clashes, self.clashes.story.clone().unwrap_or_default());
        let conflict = diagnosis.map(|diagnosis| &diagnosis.conflict).or(clashes.minimal.first());
        let (foreseeing, needed) =
            diagnosis.map(|diagnosis| diagnosis.foreseeing.clone()).unwrap_or_default();
        let plays = diagnosis.iter().flat_map(|diagnosis| &diagnosis.attempt).chain(&story.plays);
        Explanation {
            cause: self.cause(scope).filter(|_| outcome.verdict == Verdict::Unrealizable),
            conflict: conflict.map(named).unwrap_or_default(),
            largest_bound: self.bounds.largest_bound(scope, question.bound),
            foreseeing: signals.touched(foreseeing.iter().copied()),
            // What one bit of a number must be would tell its reader nothing.
            needed: if foreseeing.iter().any(|&bit| signals.owner(bit).is_some()) {
                Vec::new()
            } else {
                needed
            },
            conflicts: clashes.minimal.iter().map(named).collect(),
            has_all_conflicts: clashes.is_complete,
            common: clashes.common.as_ref().map(named),
            story: plays.map(|play| Loss::new(spec, play)).collect(),
            constant_inputs: constant_inputs(signals, &story.constants),
            idle_assumptions: story
                .idle_assumptions
                .iter()
                .filter(|&&at| spec.assumptions()[at].citation.is_requirement())
                .map(|&at| Guarantee::assumption(spec, at))
                .collect(),
            idle_signals: signals.touched(story.idle_signals.iter().copied().filter(|&bit| {
                signals.owner(bit).is_none_or(|own| {
                    !own.is_valued()
                        || own.bits.clone().all(|bit| story.idle_signals.contains(&bit))
                })
            })),
            outcome,
        }
    }

    fn cause(&self, scope: Scope) -> Option<Cause> {
        let bounds = &self.bounds;
        if bounds.winnable(Scope::hard_alone(Size::Any)) == Fact::Refuted {
            return Some(Cause::HardFormulas);
        }
        if scope.inputs == Inputs::All {
            return Some(Cause::Conflict);
        }
        if let Some(diagnosis) = &self.diagnosis {
            return Some(diagnosis.step.map_or(Cause::Hopeless, |step| Cause::Foresight { step }));
        }
        let enough = bounds.enough_states(scope);
        let least = enough.is_some_and(|states| bounds.needs_states(scope, states, &Losses::NONE));
        (bounds.winnable(scope.sized(Size::Any)) == Fact::Proved)
            .then_some(Cause::TooFewStates { enough, least })
    }
}
