//! Values that an output has in no run that meets all requirements.

use super::inquiry::{Inquiry, Rule};
use crate::error::Result;
use crate::findings::review::{FindingKind, Flaw};
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use crate::run::Task;
use crate::spec::signals::Variable;
use std::ops::Range;

pub const RULE: Rule = Rule { kind: FindingKind::NeverPossible, subjects, examine };

fn subjects(inquiry: &mut Inquiry<'_>, task: &Task) -> Result<Vec<usize>> {
    inquiry.if_it_has_runs(task, inquiry.matter.outputs())
}

/// Halves the codes until a part is missing whole, or is one that occurs.
fn examine(inquiry: &mut Inquiry<'_>, task: &Task, at: usize) -> Result<()> {
    let (output, all) = (&inquiry.matter.variables[at], inquiry.matter.everything());
    let (mut open, mut missing) = (Vec::new(), Vec::<Range<usize>>::new());
    let mut codes = 0..output.kind.size();
    loop {
        if codes.len() > 1 {
            let middle = codes.start + codes.len().next_power_of_two() / 2;
            open.extend([middle..codes.end, codes.start..middle]);
        }
        let Some(next) = open.pop() else { break };
        codes = next;
        if inquiry.follows(task, &all, |ltl| never(ltl, output, std::slice::from_ref(&codes)))? {
            let start = missing
                .pop_if(|last| last.end == codes.start)
                .map_or(codes.start, |last| last.start);
            missing.push(start..codes.end);
            codes = 0..0;
        }
    }
    if !missing.is_empty() {
        inquiry.report_with(task, Flaw { codes: missing, ..Flaw::on(RULE.kind, at) }, blame);
    }
    Ok(())
}

fn never(ltl: &mut Ltl, output: &Variable, codes: &[Range<usize>]) -> Formula {
    let bits = Vec::from_iter(output.bits.clone().map(|bit| ltl.literal(bit, true)));
    let each = Vec::from_iter(codes.iter().map(|codes| output.is_among(ltl, &bits, codes.clone())));
    let any = ltl.any(&each);
    let none = ltl.not(&any);
    ltl.add(Op::Globally(none))
}

fn blame(inquiry: &mut Inquiry<'_>, task: &Task, flaw: &mut Flaw) -> Result<()> {
    let (matter, codes) = (inquiry.matter, flaw.codes.clone());
    let output = &matter.variables[flaw.signal.expect("the finding is on a signal")];
    inquiry.blame(task, flaw, &matter.everything(), |ltl| never(ltl, output, &codes))
}
