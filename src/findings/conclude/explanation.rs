//! From the findings to an explanation.

use crate::budget::Stop;
use crate::findings::explanation::{Cause, Explanation};
use crate::findings::outcome::{Lasso, Loss, Verdict};
use crate::findings::question::Question;
use crate::findings::requirement::Guarantee;
use crate::findings::scope::{Fact, Inputs, Losses, Scope, Size};
use crate::findings::Findings;

impl Findings {
    pub fn explanation(&self, question: &Question, stopped: Option<Stop>) -> Explanation {
        let (scope, spec, diagnosis) = (question.scope(), &question.spec, self.diagnosis.as_ref());
        let mut outcome = self.outcome(question, stopped);
        if let Some(diagnosis) = diagnosis {
            outcome.core = diagnosis.core.iter().map(|word| Lasso::new(spec, word)).collect();
        }
        let named =
            |numbers: &Vec<usize>| numbers.iter().map(|&at| Guarantee::at(spec, at)).collect();
        let name = |&signal: &usize| spec.signals.names[signal].clone();
        let (clashes, story) = (&self.clashes, self.clashes.story.clone().unwrap_or_default());
        let conflict = diagnosis.map(|diagnosis| &diagnosis.conflict).or(clashes.minimal.first());
        let (foreseeing, needed) =
            diagnosis.map(|diagnosis| diagnosis.foreseeing.clone()).unwrap_or_default();
        let plays = diagnosis.iter().flat_map(|diagnosis| &diagnosis.attempt).chain(&story.plays);
        Explanation {
            cause: self.cause(scope).filter(|_| outcome.verdict == Verdict::Unrealizable),
            conflict: conflict.map(named).unwrap_or_default(),
            largest_bound: self.bounds.largest_bound(scope, question.bound),
            foreseeing: foreseeing.iter().map(name).collect(),
            needed,
            conflicts: clashes.minimal.iter().map(named).collect(),
            has_all_conflicts: clashes.is_complete,
            common: clashes.common.as_ref().map(named),
            story: plays.map(|play| Loss::new(spec, play)).collect(),
            constant_inputs: story
                .constants
                .iter()
                .map(|(input, value)| (name(input), *value))
                .collect(),
            idle_assumptions: story
                .idle_assumptions
                .iter()
                .filter(|&&at| !spec.assumptions()[at].citation.is_range)
                .map(|&at| Guarantee::assumption(spec, at))
                .collect(),
            idle_signals: story.idle_signals.iter().map(name).collect(),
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
