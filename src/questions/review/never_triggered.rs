//! A requirement whose premise holds in no run that meets all requirements.

use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::ltl::premise::idle;
use crate::ltl::{Formula, Ltl};
use crate::run::Task;

pub const RULE: Rule = Rule { kind: FindingKind::NeverTriggered, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    let (matter, mut ltl) = (inquiry.matter, inquiry.matter.spec.ltl.clone());
    inquiry.if_it_has_runs(
        task,
        matter
            .requirements()
            .filter(|&at| idle(&mut ltl, matter.spec.shown(matter.parts[at])).is_some()),
    )
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    let (matter, part) = (inquiry.matter, inquiry.matter.parts[at]);
    if inquiry.follows(task, &matter.everything(), claim(matter.spec.shown(part)))? {
        inquiry.report_with(task, Flaw::of(RULE.kind, [part]), blame);
    }
    Ok(())
}

fn blame(inquiry: &mut Inquiry<'_>, task: &Task, flaw: &mut Flaw) -> Result<()> {
    let matter = inquiry.matter;
    let claim = claim(matter.spec.shown(flaw.parts[0]));
    inquiry.blame(task, flaw, &matter.everything(), claim)
}

fn claim(f: Formula) -> impl Fn(&mut Ltl) -> Formula {
    move |ltl| idle(ltl, f).expect("only requirements with a premise are examined")
}
