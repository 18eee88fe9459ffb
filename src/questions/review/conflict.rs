//! A minimal set of guarantees that no controller keeps together.

use super::inquiry::{Inquiry, Rule};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::questions::story;
use crate::run::Task;
use crate::spec::variants::Part;

pub const RULE: Rule = Rule { kind: FindingKind::Conflict, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    Ok(Vec::from_iter((!inquiry.is_realizable(task)?).then_some(0)))
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, _: usize) -> Result<()> {
    if inquiry.matter.spec.guarantees().is_empty() {
        inquiry.report(task, Flaw::of(RULE.kind, []));
        return Ok(());
    }
    while let Some(conflict) = inquiry.conflicts.next(task)? {
        inquiry.report_with(
            task,
            Flaw::of(RULE.kind, conflict.into_iter().map(Part::Guarantee)),
            play,
        );
        if inquiry.conflicts.found().len() > effort::MOST_CONFLICTS.get() {
            return Err(Halt::Full.into());
        }
    }
    Ok(())
}

fn play(inquiry: &mut Inquiry<'_>, task: &Task, flaw: &mut Flaw) -> Result<()> {
    flaw.trace = story::shortest_play(task, &inquiry.matter.spec, &flaw.places())?;
    Ok(())
}
