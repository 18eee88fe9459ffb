//! From the findings to the contract of a controller to deploy.

use crate::budget::Stop;
use crate::findings::deployed::{Contract, Rate, Soft, ROUNDING};
use crate::findings::outcome::{Outcome, Verdict};
use crate::findings::question::Question;
use crate::findings::requirement::Guarantee;
use crate::findings::Findings;
use crate::logic::bits::Bits;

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
        let (all, name) = (0..spec.requirements(), |at: usize| Guarantee::at(spec, at));
        let kept: Bits = outcome
            .kept
            .iter()
            .flatten()
            .filter_map(|own| own.index)
            .chain(all.end..spec.guarantees().len())
            .collect();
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
            probabilities: spec.signals.beside_boolean_inputs(&question.probabilities),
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
