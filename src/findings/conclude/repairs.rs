//! From the findings to a list of repairs.

use crate::budget::Stop;
use crate::findings::contradiction::Contradiction;
use crate::findings::numbers::Count;
use crate::findings::outcome::{Lasso, Verdict};
use crate::findings::question::Question;
use crate::findings::repairs::{Proposal, Repair, RepairKind, RepairPart, Repairs};
use crate::findings::scope::{Fact, Scope, Size};
use crate::findings::Findings;
use crate::spec::change::{Change, Wording};
use crate::spec::signals::{true_names, Side};
use crate::spec::Spec;
use num_bigint::BigUint;

impl Proposal {
    fn published(&self, spec: &Spec) -> Repair {
        let part =
            |(change, (wording, words)): (&Change, &(Wording, Option<BigUint>))| RepairPart {
                kind: match change {
                    Change::Assume(_) => RepairKind::Assumption,
                    _ if change.setting().is_some() => RepairKind::Parameter,
                    _ => RepairKind::Guarantee,
                },
                source: wording.sources[1].clone(),
                formula: wording.formula.clone(),
                line: wording.original.as_ref().map(|original| original.1),
                original: wording.original.as_ref().map(|original| original.0.clone()),
                words: words.clone().map(Count),
                change: change.clone(),
                wording: wording.clone(),
            };
        Repair {
            parts: self.certified.changes().iter().zip(&self.parts).map(part).collect(),
            file: self.bytes.clone().unwrap_or_default(),
            is_degenerate: self.caution.is_some(),
            words: self.words.clone().map(|words| Count(words.0)),
            signals: true_names(&spec.signals.names, &self.signals),
            ruled_out: self.ruled_out.as_ref().map(|(word, has_outputs)| {
                Lasso::new(spec, word, if *has_outputs { Side::Both } else { Side::Inputs })
            }),
            allowed: self.allowed.as_ref().map(|trace| Lasso::new(spec, trace, Side::Both)),
            mentions_outputs: self.ruled_out.as_ref().is_some_and(|pair| pair.1),
            caution: self.caution.clone(),
        }
    }
}

impl Findings {
    /// A machine for the repaired file wins every word that is let through, which no ceiling may deny.
    pub fn propose(&mut self, scope: Scope, proposals: Vec<Proposal>) -> Result<(), Contradiction> {
        for (_, excluded) in proposals.iter().filter_map(|proposal| proposal.words.clone()) {
            self.bounds.achieve(scope, excluded)?;
        }
        self.proposals = proposals;
        Ok(())
    }

    /// The verdict of `repair`, and whether no further work could add to it.
    pub(super) fn repaired(&self, scope: Scope) -> (Verdict, bool) {
        match self.bounds.winnable(scope.sized(Size::Any)) {
            Fact::Proved => (Verdict::Realizable, true),
            Fact::Refuted if !self.proposals.is_empty() => (Verdict::Repaired, false),
            _ => (Verdict::Unknown, false),
        }
    }

    pub fn repairs(&self, question: &Question, stopped: Option<Stop>) -> Repairs {
        Repairs {
            outcome: self.outcome(question, stopped),
            repairs: self.proposals.iter().map(|found| found.published(&question.spec)).collect(),
            obstacles: self.obstacles.clone(),
        }
    }
}
