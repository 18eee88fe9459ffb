//! The ways to violate a property: its negation as a disjunction of conjunctions.
//!
//! Every step here is an equivalence. `X` distributes over both junctions; `F` and the right side of
//! `U` over disjunctions; `G` and the right side of `R` over conjunctions; and each junction over
//! the other. So a trace violates the property exactly if it satisfies all formulas of some case.

use super::formula::Formulas;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::ltl::{Formula, Op};

/// One way to violate the property. Which list a formula is in matters for speed only.
#[derive(Clone)]
pub struct Case {
    /// What sets this case apart from its neighbours, such as a broken guarantee.
    pub own: Vec<Formula>,
    /// What it has in common with them, such as the assumptions.
    pub shared: Vec<Formula>,
}

pub fn split(formulas: &mut Formulas, root: Formula, budget: &Budget) -> Result<Vec<Case>, Halt> {
    Splitter { formulas, budget }.cases(root, effort::CHECK_NESTING.get())
}

struct Splitter<'a> {
    formulas: &'a mut Formulas,
    budget: &'a Budget,
}

impl Splitter<'_> {
    fn cases(&mut self, f: Formula, nesting: usize) -> Result<Vec<Case>, Halt> {
        let mut cases = Vec::new();
        for way in self.pieces(false, f, nesting)? {
            let members = self.formulas.members(true, way);
            if members.len() == 1 || nesting == 0 || self.formulas.depth(way).is_some() {
                let conjuncts = self.pieces(true, way, effort::CHECK_NESTING.get())?;
                cases.push(match conjuncts.len() {
                    1 => Case { own: conjuncts, shared: Vec::new() },
                    _ => Case { own: Vec::new(), shared: conjuncts },
                });
                continue;
            }
            // Only the member with the most cases is split, or their numbers would multiply.
            let mut widest = (None, vec![Case { own: Vec::new(), shared: Vec::new() }]);
            for &member in members.iter().rev() {
                let inner = self.cases(member, nesting - 1)?;
                if inner.len() > widest.1.len() {
                    widest = (Some(member), inner);
                }
            }
            let mut shared = Vec::new();
            for &member in members.iter().filter(|&&member| Some(member) != widest.0) {
                shared.extend(self.pieces(true, member, effort::CHECK_NESTING.get())?);
            }
            for mut case in widest.1 {
                self.budget.spend(1 + shared.len() as u64 / 64)?;
                case.shared.extend(&shared);
                cases.push(case);
            }
        }
        Ok(cases)
    }

    /// Formulas whose conjunction, or else disjunction, is `f`.
    fn pieces(&mut self, all: bool, f: Formula, nesting: usize) -> Result<Vec<Formula>, Halt> {
        self.spread(all, f, nesting, false)
    }

    /// [`Splitter::pieces`]. `inside` a temporal operator the other junction is distributed too.
    fn spread(
        &mut self,
        all: bool,
        f: Formula,
        nesting: usize,
        inside: bool,
    ) -> Result<Vec<Formula>, Halt> {
        let (mut pieces, mut members) = (Vec::new(), self.formulas.members(all, f));
        self.budget.spend(1 + members.len() as u64 / 4)?;
        if !all {
            members = self.join_goals(members);
        }
        let (mut bounded, unbounded): (Vec<_>, Vec<_>) =
            members.into_iter().partition(|&member| self.formulas.lag(member).is_some());
        if !all {
            // A case has a fixed cost, which thousands of small invariants should not each pay.
            let most = if inside { effort::MOST_BOUNDED_CASES.get() } else { 1 };
            let chunks = bounded.chunks(bounded.len().div_ceil(most).max(1));
            bounded = chunks.map(|chunk| self.formulas.junction(false, chunk.to_vec())).collect();
        }
        pieces.extend(bounded);
        for member in unbounded {
            let op = self.formulas.ltl[member].clone();
            let operand = match (&op, all) {
                _ if nesting == 0 => None,
                (&Op::Next(a), _)
                | (&Op::Globally(a) | &Op::Release(_, a), true)
                | (&Op::Finally(a) | &Op::Until(_, a), false) => Some(a),
                (Op::Or(parts), true) | (Op::And(parts), false) if inside => {
                    let mut open = parts.iter().filter(|&&a| self.formulas.lag(a).is_none());
                    open.next().copied().filter(|_| open.next().is_none())
                }
                _ => None,
            };
            let Some(operand) = operand else {
                pieces.push(member);
                continue;
            };
            for piece in self.spread(all, operand, nesting - 1, true)? {
                pieces.push(self.formulas.add(match op {
                    Op::Until(hold, _) => Op::Until(hold, piece),
                    Op::Release(release, _) => Op::Release(release, piece),
                    _ => op.map(|a| if a == operand { piece } else { a }),
                }));
            }
        }
        Ok(pieces)
    }

    /// The members of a disjunction, with `F a | F b` as `F (a | b)`, so that invariants are grouped
    /// alike however they were written.
    fn join_goals(&mut self, mut members: Vec<Formula>) -> Vec<Formula> {
        let mut goals = Vec::new();
        members.retain(|&member| match self.formulas.ltl[member] {
            Op::Finally(goal) if self.formulas.lag(goal).is_some() => {
                goals.push(goal);
                false
            }
            _ => true,
        });
        if !goals.is_empty() {
            let any = self.formulas.junction(false, goals);
            members.insert(0, self.formulas.add(Op::Finally(any)));
        }
        members
    }
}
