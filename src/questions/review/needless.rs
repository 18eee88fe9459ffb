//! An assumption without which the specification stays realizable.

use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::run::Task;
use crate::spec::variants::Part;

pub const RULE: Rule = Rule { kind: FindingKind::Needless, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    let (assumptions, is_realizable) = (inquiry.matter.assumptions(), inquiry.is_realizable(task)?);
    inquiry.if_it_has_runs(task, assumptions.iter().filter(|_| is_realizable))
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    let spec = &inquiry.matter.spec;
    if inquiry.conflicts.games.is_winnable(task, |ltl| spec.without_assumption(ltl, at))? {
        inquiry.report(task, Flaw::of(RULE.kind, [Part::Assumption(at)]));
    }
    Ok(())
}
