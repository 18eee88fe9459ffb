//! Adding a formula with its constant operands worked in.

use super::{Formula, Ltl, Op};
use crate::logic::Algebra;
use rustc_hash::{FxHashMap, FxHashSet};

impl Ltl {
    /// The formulas with each operator replaced that `rule` has another for, operands first, and simplified.
    pub fn rewritten(
        &mut self,
        roots: &[Formula],
        rule: impl Fn(&Op) -> Option<Op>,
    ) -> Vec<Formula> {
        let mut new = FxHashMap::default();
        for f in self.subformulas(roots) {
            let op = rule(&self[f])
                .unwrap_or_else(|| self[f].clone())
                .map(|a| *new.get(&a).unwrap_or(&a));
            new.insert(f, self.simplified(op));
        }
        roots.iter().map(|root| new[root]).collect()
    }

    /// A formula that is equivalent to `op`. The operators of the past stay as they are.
    pub fn simplified(&mut self, op: Op) -> Formula {
        const TRUE: Formula = Formula::TRUE;
        const FALSE: Formula = Formula::FALSE;
        match op {
            Op::Not(a) if a <= TRUE => self.not(&a),
            Op::Implies(a, b) => self.implies(&a, &b),
            Op::Iff(a, b) => self.iff(&a, &b),
            Op::And(ref all) | Op::Or(ref all) => {
                let (conjunction, mut seen) = (matches!(op, Op::And(_)), FxHashSet::default());
                let [neutral, decisive] = [conjunction, !conjunction].map(|own| self.constant(own));
                let rest = all.iter().copied().filter(|&a| a != neutral && seen.insert(a));
                match all.contains(&decisive) {
                    true => decisive,
                    false => self.junction(conjunction, rest.collect()),
                }
            }
            Op::Next(a) | Op::Finally(a) | Op::Globally(a) | Op::Bounded(_, a) if a <= TRUE => a,
            Op::Until(_, b @ (TRUE | FALSE)) | Op::Release(_, b @ (TRUE | FALSE)) => b,
            Op::Until(FALSE, b) | Op::WeakUntil(FALSE, b) => b,
            Op::Release(TRUE, b) | Op::StrongRelease(TRUE, b) => b,
            Op::WeakUntil(TRUE, _) | Op::WeakUntil(_, TRUE) => TRUE,
            Op::StrongRelease(FALSE, _) | Op::StrongRelease(_, FALSE) => FALSE,
            Op::Until(TRUE, a) | Op::StrongRelease(a, TRUE) => self.add(Op::Finally(a)),
            Op::WeakUntil(a, FALSE) | Op::Release(FALSE, a) => self.add(Op::Globally(a)),
            op => self.add(op),
        }
    }
}
