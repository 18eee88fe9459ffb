//! The guards of definitions, and pattern matching on formulas.

use super::state::Evaluator;
use super::syntax::{Binary, Id, Kind, Unary};
use super::value::{Typed, Value};
use crate::error::Result;
use crate::format::formula::steps;
use crate::ltl::{Formula, Op};

impl Evaluator<'_> {
    /// Whether a guard holds. The names in its patterns stay bound.
    pub fn guard(&mut self, id: Id) -> Result<bool> {
        let file = self.file;
        self.nested(id, |this| match file.expressions[id].kind {
            Kind::Binary(Binary::Matches, subject, pattern) => {
                this.formula(subject).and_then(|f| this.matches(f, pattern))
            }
            Kind::Unary(Unary::Not, inner) => Ok(!this.guard(inner)?),
            Kind::Binary(Binary::Implies, left, right) => {
                Ok(!this.guard(left)? || this.guard(right)?)
            }
            Kind::Chain(operator, ref operands) => {
                let decisive = operator == Binary::Or;
                let mut values = operands.iter().map(|&operand| this.guard(operand));
                values
                    .find(|value| !value.as_ref().is_ok_and(|&value| value != decisive))
                    .unwrap_or(Ok(!decisive))
            }
            _ => {
                this.open_guards += 1;
                let formula = this.formula(id);
                this.open_guards -= 1;
                this.constant(formula?, id)
            }
        })
    }

    /// Whether an operand of `&&` or `||` makes the others needless. Only within a guard: elsewhere a
    /// formula stays as it is written.
    pub fn decides(&mut self, operator: Binary, (value, id): &Typed) -> bool {
        match (value, operator) {
            (&Value::Formula(f), Binary::And | Binary::Or) if self.open_guards > 0 => {
                self.constant(f, *id).is_ok_and(|value| value == (operator == Binary::Or))
            }
            _ => false,
        }
    }

    fn constant(&mut self, f: Formula, id: Id) -> Result<bool> {
        self.nested(id, |this| {
            let op = this.ltl[f].clone();
            let values: Vec<bool> = op.operands().into_iter().map(|a| this.constant(a, id)).collect::<Result<_>>()?;
            match op {
                Op::Constant(value) => Ok(value),
                Op::Not(_) => Ok(!values[0]),
                Op::And(_) => Ok(!values.contains(&false)),
                Op::Or(_) => Ok(values.contains(&true)),
                Op::Implies(..) => Ok(!values[0] || values[1]),
                Op::Iff(..) => Ok(values[0] == values[1]),
                _ => Err(this.error(id, "a guard is decided while the file is read, so it cannot depend on signals or time")),
            }
        })
    }

    fn matches(&mut self, f: Formula, pattern: Id) -> Result<bool> {
        let file = self.file;
        self.nested(pattern, |this| match (&file.expressions[pattern].kind, this.ltl.unfolded(f)) {
            (Kind::Wildcard, _) => Ok(true),
            (&Kind::Name(name), _) => {
                this.locals.push((name, Value::Formula(f)));
                Ok(true)
            }
            (&Kind::Truth(wanted), Op::Constant(value)) => Ok(value == wanted),
            (&Kind::Unary(Unary::Not, inner), Op::Not(a))
            | (&Kind::Unary(Unary::Next, inner), Op::Next(a))
            | (&Kind::Unary(Unary::Finally, inner), Op::Finally(a))
            | (&Kind::Unary(Unary::Globally, inner), Op::Globally(a)) => this.matches(a, inner),
            (&Kind::Unary(Unary::Past(letter), inner), Op::Past(window, a)) => {
                Ok(window == steps::back(letter, None) && this.matches(a, inner)?)
            }
            (&Kind::Binary(Binary::Since, left, right), Op::Since(a, b))
            | (&Kind::Binary(Binary::Triggered, left, right), Op::Triggered(a, b))
            | (&Kind::Binary(Binary::Implies, left, right), Op::Implies(a, b))
            | (&Kind::Binary(Binary::Iff, left, right), Op::Iff(a, b))
            | (&Kind::Binary(Binary::Until, left, right), Op::Until(a, b))
            | (&Kind::Binary(Binary::WeakUntil, left, right), Op::WeakUntil(a, b))
            | (&Kind::Binary(Binary::Release, left, right), Op::Release(a, b)) => {
                Ok(this.matches(a, left)? && this.matches(b, right)?)
            }
            (Kind::Chain(Binary::And, patterns), Op::And(parts)) => {
                this.matches_chain(true, &parts, patterns)
            }
            (Kind::Chain(Binary::Or, patterns), Op::Or(parts)) => {
                this.matches_chain(false, &parts, patterns)
            }
            _ => Ok(false),
        })
    }

    /// Chains group to the left, so the last part meets the last pattern and the rest meets the rest.
    fn matches_chain(
        &mut self,
        conjunction: bool,
        parts: &[Formula],
        patterns: &[Id],
    ) -> Result<bool> {
        let (front, last) = (&parts[..parts.len() - 1], parts[parts.len() - 1]);
        let (front_patterns, last_pattern) =
            (&patterns[..patterns.len() - 1], patterns[patterns.len() - 1]);
        self.spend(parts.len() as u64, last_pattern)?;
        let front = self.ltl.junction(conjunction, front.into());
        let front_matches = match (front_patterns, self.ltl.unfolded(front), conjunction) {
            (&[only], _, _) => self.matches(front, only)?,
            (_, Op::And(parts), true) | (_, Op::Or(parts), false) => self
                .nested(last_pattern, |this| {
                    this.matches_chain(conjunction, &parts, front_patterns)
                })?,
            _ => false,
        };
        Ok(front_matches && self.matches(last, last_pattern)?)
    }
}
