//! A Boolean output that some correct controller keeps false for ever.

use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::run::Task;
use crate::spec::signals::Type;

pub const RULE: Rule = Rule { kind: FindingKind::NeverNeeded, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    let (matter, is_realizable) = (inquiry.matter, inquiry.is_realizable(task)?);
    inquiry.if_it_has_runs(
        task,
        matter.outputs().filter(|&at| is_realizable && matter.variables[at].kind == Type::Boolean),
    )
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    let (whole, output) = (&inquiry.matter.whole, &inquiry.matter.variables[at]);
    if inquiry.conflicts.games.can_do_without(task, whole, output.bits.start)? {
        inquiry.report(task, Flaw::on(RULE.kind, at));
    }
    Ok(())
}
