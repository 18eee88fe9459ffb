//! A minimal set of assumptions that no run meets.

use super::inquiry::{Inquiry, Rule};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::run::Task;
use crate::spec::variants::Part;

pub const RULE: Rule = Rule { kind: FindingKind::Unsatisfiable, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    let all = inquiry.matter.assumptions();
    Ok(Vec::from_iter((!all.is_empty() && !inquiry.can_be_met(task, &all)?).then_some(0)))
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, _: usize) -> Result<()> {
    while inquiry.unsatisfiable.found.len() <= effort::MOST_CONFLICTS.get() {
        let mut sets = std::mem::take(&mut inquiry.unsatisfiable);
        let next =
            sets.next(&task.budget, &mut |set| inquiry.can_be_met(task, set).map(|yes| !yes));
        inquiry.unsatisfiable = sets;
        let Some(set) = next? else { return Ok(()) };
        inquiry.report(task, Flaw::of(RULE.kind, set.into_iter().map(Part::Assumption)));
    }
    Err(Halt::Full.into())
}
