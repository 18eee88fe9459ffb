//! An assumption that follows from the other assumptions, or a guarantee from all other requirements.

use super::inquiry::Matter;
use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::logic::bits::Bits;
use crate::run::Task;
use crate::spec::variants::Part;

pub const RULE: Rule = Rule { kind: FindingKind::Implied, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    inquiry.if_it_has_runs(task, inquiry.matter.requirements())
}

fn others(matter: &Matter, at: usize) -> Bits {
    match matter.parts[at] {
        Part::Assumption(_) => matter.assumptions().union(&matter.background()),
        Part::Guarantee(_) => matter.everything(),
    }
    .with(at, false)
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    let matter = inquiry.matter;
    if inquiry.follows(task, &others(matter, at), |_| matter.meanings[at])? {
        inquiry.report_with(task, Flaw::of(RULE.kind, [matter.parts[at]]), blame);
    }
    Ok(())
}

fn blame(inquiry: &mut Inquiry<'_>, task: &Task, flaw: &mut Flaw) -> Result<()> {
    let (matter, at) =
        (inquiry.matter, inquiry.matter.parts.partition_point(|&part| part < flaw.parts[0]));
    inquiry.blame(task, flaw, &others(matter, at), |_| matter.meanings[at])
}
