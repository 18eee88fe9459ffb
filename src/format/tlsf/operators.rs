//! The operators of TLSF that only combine values.

use super::state::Evaluator;
use super::syntax::{Binary, Id};
use super::value::{Typed, Value};
use crate::error::{Error, Result};
use crate::format::text::admit_past;
use crate::ltl::{Formula, Op};
use std::rc::Rc;

impl Evaluator<'_> {
    pub fn misplaced_pattern(&self, id: Id) -> Error {
        self.error(id, "a pattern can be matched only in the guard of a definition")
    }

    /// The formula of the expression `whole`.
    pub fn operator(&mut self, op: Op, whole: Id) -> Result<Value> {
        admit_past(self.source, self.file.expressions[whole].span.clone(), &self.ltl, &op)?;
        Ok(Value::Formula(self.ltl.add(op)))
    }

    /// Applies a binary operator. `whole` is the expression that it stands in.
    pub fn combine(
        &mut self,
        operator: Binary,
        left: &Typed,
        right: &Typed,
        whole: Id,
    ) -> Result<Value> {
        use Binary::*;
        Ok(match operator {
            Times | Divide | Modulo | Plus | Minus => {
                let (a, b) = (self.as_number(left)?, self.as_number(right)?);
                if b == 0 && matches!(operator, Divide | Modulo) {
                    return Err(self.error(whole, "this divides by zero"));
                }
                // Division rounds down, and a remainder has the sign of the divisor.
                let rounds = a.checked_rem(b).map(|rest| rest != 0 && (rest < 0) != (b < 0));
                let result = match operator {
                    Times => a.checked_mul(b),
                    Plus => a.checked_add(b),
                    Minus => a.checked_sub(b),
                    Divide => rounds.map(|rounds| a / b - i64::from(rounds)),
                    _ => rounds.map(|rounds| a % b + if rounds { b } else { 0 }),
                };
                Value::Number(result.ok_or_else(|| self.error(whole, "this number is too large"))?)
            }
            Without | Intersect | Unite => {
                let (a, b) = (self.as_set(left)?, self.as_set(right)?);
                self.spend((a.len() + b.len()) as u64, whole)?;
                if operator != Unite {
                    self.admit_sets([&a, &b], whole)?;
                }
                Value::Set(Rc::new(match operator {
                    Without => &*a - &*b,
                    Intersect => &*a & &*b,
                    _ => &*a | &*b,
                }))
            }
            Less => Value::truth(self.as_number(left)? < self.as_number(right)?),
            AtMost => Value::truth(self.as_number(left)? <= self.as_number(right)?),
            Greater => Value::truth(self.as_number(left)? > self.as_number(right)?),
            AtLeast => Value::truth(self.as_number(left)? >= self.as_number(right)?),
            In => Value::Formula(self.membership(left, right, whole)?),
            Equal => Value::Formula(self.equality(left, right, whole)?),
            Unequal => match self.equality(left, right, whole)? {
                constant @ (Formula::TRUE | Formula::FALSE) => {
                    Value::truth(constant == Formula::FALSE)
                }
                equal => Value::Formula(self.ltl.add(Op::Not(equal))),
            },
            Matches => return Err(self.misplaced_pattern(whole)),
            And | Or | Implies | Iff | WeakUntil | Until | Release | Since | Triggered => {
                let (a, b) = (self.as_formula(left)?, self.as_formula(right)?);
                self.operator(logical(operator, a, b), whole)?
            }
        })
    }
}

/// The formula of a logical or temporal operator.
fn logical(operator: Binary, a: Formula, b: Formula) -> Op {
    match operator {
        Binary::And => Op::And([a, b].into_iter().collect()),
        Binary::Or => Op::Or([a, b].into_iter().collect()),
        Binary::Implies => Op::Implies(a, b),
        Binary::Iff => Op::Iff(a, b),
        Binary::WeakUntil => Op::WeakUntil(a, b),
        Binary::Until => Op::Until(a, b),
        Binary::Since => Op::Since(a, b),
        Binary::Triggered => Op::Triggered(a, b),
        _ => Op::Release(a, b),
    }
}
