//! A signal that no requirement mentions.

use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::run::Task;
use crate::spec::requirement::Kind;

pub const RULE: Rule = Rule { kind: FindingKind::Unused, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, _: &Task) -> Result<Vec<usize>> {
    let matter = inquiry.matter;
    let is_range = |at: usize| {
        matter.parts.get(at).is_some_and(|&part| matter.spec.citation(part).kind == Kind::Range)
    };
    let written = Vec::from_iter(
        (0..matter.meanings.len()).filter(|&at| !is_range(at)).map(|at| matter.meanings[at]),
    );
    let mentioned = matter.whole.atoms().support(&matter.whole.ltl, &written);
    // A signal with one value has no bits, and so cannot be told from one that is mentioned.
    let is_unused = |&at: &usize| {
        let mut bits = matter.variables[at].bits.clone();
        !bits.is_empty() && !bits.any(|bit| mentioned.get(bit))
    };
    Ok((0..matter.variables.len()).filter(is_unused).collect())
}

fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    inquiry.report(task, Flaw::on(RULE.kind, at));
    Ok(())
}
