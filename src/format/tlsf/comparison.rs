//! `==` and `IN`, which are decided while reading for constants, and are formulas for buses.

use super::state::Evaluator;
use super::syntax::{Id, Kind};
use super::value::{Typed, Value};
use crate::error::Result;
use crate::ltl::{Formula, Op, Signal};
use std::collections::BTreeSet;

impl Evaluator<'_> {
    /// Whether a value is a signal, a bus or a formula, or a set that holds one.
    fn varies(&self, value: &Value) -> bool {
        match value {
            Value::Bus { .. } => true,
            Value::Formula(f) => !matches!(self.ltl[*f], Op::Constant(_)),
            Value::Set(set) => set.iter().any(|member| self.varies(member)),
            Value::Number(_) | Value::Enumerated(..) => false,
        }
    }

    /// `m IN {Idle, Go}` is `m == Idle || m == Go`. In a guard, a bus among buses is looked for by name.
    pub fn membership(&mut self, left: &Typed, right: &Typed, whole: Id) -> Result<Formula> {
        let set = self.as_set(right)?;
        self.spend(set.len() as u64 / 8, whole)?;
        let is_by_name = self.open_guards > 0
            && set.iter().chain([&left.0]).all(|value| matches!(value, Value::Bus { .. }));
        if is_by_name || !self.varies(&left.0) && !self.varies(&right.0) {
            return Ok(self.ltl.add(Op::Constant(set.contains(&left.0))));
        }
        let equal = set.iter().map(|member| self.equality(left, &(member.clone(), right.1), whole));
        let mut cases = equal.collect::<Result<crate::ltl::Operands>>()?;
        cases.retain(|case| *case != Formula::FALSE);
        Ok(if cases.contains(&Formula::TRUE) {
            Formula::TRUE
        } else {
            self.ltl.junction(false, cases)
        })
    }

    /// Sets are worked out while the file is read, so a signal in one never equals a constant in another.
    pub fn admit_sets(&self, sets: [&BTreeSet<Value>; 2], whole: Id) -> Result<()> {
        let has = |side: usize, varies: bool| {
            sets[side].iter().any(|member| self.varies(member) == varies)
        };
        if has(0, true) && has(1, false) || has(0, false) && has(1, true) {
            return Err(self
                .error(whole, "this compares a set of signals with a set of constants, which does not look at the signals' values")
                .help("compare the signal itself, as in `m == Idle` or `m IN {Idle, Go}`"));
        }
        Ok(())
    }

    /// The signals of a bus, or a single signal as a bus of one.
    fn wires(&self, value: &Value) -> Option<std::ops::Range<Signal>> {
        match *value {
            Value::Bus { first, width, .. } => Some(first..first + width),
            Value::Formula(f) => {
                if let Op::Atom(signal) = self.ltl[f] {
                    Some(signal..signal + 1)
                } else {
                    None
                }
            }
            _ => None,
        }
    }

    pub fn equality(&mut self, left: &Typed, right: &Typed, whole: Id) -> Result<Formula> {
        let (wide, other) = match (&left.0, &right.0) {
            (Value::Enumerated(..), _)
            | (Value::Bus { .. }, Value::Bus { .. } | Value::Formula(_)) => (left, right),
            (_, Value::Enumerated(..) | Value::Bus { .. }) => (right, left),
            (&Value::Formula(a), &Value::Formula(b)) => return self.same_formula(a, b, whole),
            (Value::Set(a), Value::Set(b)) if a != b => {
                self.admit_sets([a, b], whole)?;
                if self.open_guards == 0 && self.varies(&left.0) && self.varies(&right.0) {
                    self.compared_formulas.get_or_insert(whole);
                }
                return Ok(Formula::FALSE);
            }
            (a, b) if std::mem::discriminant(a) == std::mem::discriminant(b) => {
                return Ok(self.ltl.add(Op::Constant(a == b)))
            }
            _ => {
                return Err(self.error(
                    whole,
                    "these two values are of different types and cannot be compared",
                ))
            }
        };
        if let (Value::Enumerated(..), Value::Enumerated(..)) = (&wide.0, &other.0) {
            return Ok(self.ltl.add(Op::Constant(wide.0 == other.0)));
        }
        let theirs = self.wires(&other.0).ok_or_else(|| self.mismatch(other, "a bus"))?;
        let file = self.file;
        let width = if let Value::Enumerated(at, _) = wide.0 {
            file.enumerations[at].width
        } else {
            self.wires(&wide.0).map_or(0, |w| w.len())
        };
        if width != theirs.len() {
            return Err(
                self.error(whole, format!("this compares {} signals with {width}", theirs.len()))
            );
        }
        if let Value::Enumerated(enumeration, value) = wide.0 {
            let patterns = &file.enumerations[enumeration].values[value].1;
            self.spend((width * patterns.len()) as u64, whole)?;
            return Ok(self.one_of(patterns.iter().copied(), theirs.start));
        }
        self.spend(width as u64, whole)?;
        let pairs = self.wires(&wide.0).into_iter().flatten().zip(theirs);
        let same = |(a, b): (Signal, Signal)| {
            let pair = Op::Iff(self.ltl.literal(a, true), self.ltl.literal(b, true));
            self.ltl.add(pair)
        };
        let parts = pairs.map(same).collect();
        Ok(self.ltl.junction(true, parts))
    }

    /// `==` on formulas asks whether they are the same one. That is of use in a guard, or on names that range
    /// over signals. Anywhere else it is a slip for `<->`, which a constant would turn into a wrong verdict.
    fn same_formula(&mut self, a: Formula, b: Formula, whole: Id) -> Result<Formula> {
        let is_constant = |f: Formula| matches!(self.ltl[f], Op::Constant(_));
        if a != b && !(is_constant(a) && is_constant(b)) {
            let has_constant = is_constant(a) || is_constant(b);
            if self.open_guards == 0 && (self.locals.is_empty() || has_constant) {
                return Err(self
                    .error(whole, "`==`, `!=` and `IN` compare numbers, sets and buses, but not the values of single signals or formulas")
                    .help("write `a <-> b`, or `!(a <-> b)`"));
            }
            let is_signal = |id: Id| matches!(self.file.expressions[id].kind, Kind::Name(name) if self.locals[self.frame..].iter().all(|local| local.0 != name));
            let is_fixed = matches!(self.file.expressions[whole].kind, Kind::Binary(_, left, right) if is_signal(left) && is_signal(right));
            if self.open_guards == 0 || has_constant || is_fixed {
                self.compared_formulas.get_or_insert(whole);
            }
        }
        Ok(self.ltl.add(Op::Constant(a == b)))
    }

    /// That the signals from `first` on fit one of `patterns`.
    pub fn one_of<'p>(
        &mut self,
        patterns: impl Iterator<Item = &'p str>,
        first: Signal,
    ) -> Formula {
        let fits = |pattern: &str| {
            let bits = pattern
                .char_indices()
                .filter(|&(_, c)| c != '*')
                .map(|(at, c)| self.ltl.literal(first + at, c == '1'))
                .collect();
            self.ltl.junction(true, bits)
        };
        let options = patterns.map(fits).collect();
        self.ltl.junction(false, options)
    }
}
