//! Expanding TLSF expressions: names, definitions, sets and big operators.

use super::state::{Evaluator, Global};
use super::syntax::{Binary, Id, Kind, Unary};
use super::value::{Typed, Value};
use crate::error::{suggestion, Result};
use crate::format::formula::steps;
use crate::limits;
use crate::ltl::{Formula, Op};
use std::collections::BTreeSet;
use std::rc::Rc;

impl<'a> Evaluator<'a> {
    pub fn typed(&mut self, id: Id) -> Result<Typed> {
        self.nested(id, |this| this.evaluate(id)).map(|value| (value, id))
    }

    pub fn number(&mut self, id: Id) -> Result<i64> {
        self.typed(id).and_then(|typed| self.as_number(&typed))
    }

    pub fn formula(&mut self, id: Id) -> Result<Formula> {
        self.typed(id).and_then(|typed| self.as_formula(&typed))
    }

    fn evaluate(&mut self, id: Id) -> Result<Value> {
        let file = self.file;
        match file.expressions[id].kind {
            Kind::Number(number) => Ok(Value::Number(number)),
            Kind::Truth(value) => Ok(Value::truth(value)),
            Kind::Wildcard => Err(self.error(id, "`_` can stand only in a pattern")),
            Kind::Otherwise => {
                Err(self.error(id, "`otherwise` can stand only as the guard of a definition"))
            }
            Kind::Name(name) => self.look_up(name, &[], id),
            Kind::Call(name, ref arguments) => self.look_up(name, arguments, id),
            Kind::Index(bus, index) => self.bit(bus, index),
            Kind::Set(ref members) => {
                let members = members.iter().map(|&member| Ok(self.typed(member)?.0));
                Ok(Value::Set(Rc::new(members.collect::<Result<_>>()?)))
            }
            Kind::Range(first, second, last) => {
                let [first, second, last] =
                    [self.number(first)?, self.number(second)?, self.number(last)?].map(i128::from);
                Ok(Value::Set(Rc::new(
                    self.range(first, second - first, last, id)?.into_iter().collect(),
                )))
            }
            Kind::Unary(operator, operand) => {
                self.typed(operand).and_then(|operand| self.unary(operator, &operand, id))
            }
            Kind::Binary(Binary::Matches, ..) => Err(self.misplaced_pattern(id)),
            Kind::Binary(operator, left, right) => {
                let left = self.typed(left)?;
                if operator == Binary::Implies && self.decides(Binary::And, &left) {
                    return Ok(Value::truth(true));
                }
                let right = self.typed(right)?;
                self.combine(operator, &left, &right, id)
            }
            Kind::Chain(operator, ref operands) => {
                let (mut values, mut is_decided) = (Vec::new(), false);
                for &operand in operands {
                    self.gather(operator, operand, &mut values, &mut is_decided)?;
                }
                self.fold(operator, values, id)
            }
            Kind::Window(operator, from, to, operand) => {
                self.window(operator, (from, to), operand, id)
            }
            Kind::Big(operator, ref binders, body) => {
                let (mut values, mut is_decided) = (Vec::new(), false);
                self.for_each(binders, &mut |this| {
                    this.gather(operator, body, &mut values, &mut is_decided)
                })?;
                self.fold(operator, values, id)
            }
        }
    }

    /// Adds the value of an operand, unless an earlier one has decided the whole.
    fn gather(
        &mut self,
        operator: Binary,
        operand: Id,
        values: &mut Vec<Typed>,
        is_decided: &mut bool,
    ) -> Result<()> {
        if !*is_decided {
            let value = self.typed(operand)?;
            *is_decided = self.decides(operator, &value);
            if *is_decided {
                values.clear();
            }
            values.push(value);
        }
        Ok(())
    }

    fn look_up(&mut self, name: &'a str, arguments: &[Id], id: Id) -> Result<Value> {
        self.spend((self.locals.len() - self.frame) as u64 / 8, id)?;
        let local = self.locals[self.frame..]
            .iter()
            .rfind(|local| local.0 == name)
            .map(|local| Global::Value(local.1.clone()));
        match local.or_else(|| self.globals.get(name).cloned()) {
            Some(Global::Value(value)) if arguments.is_empty() => Ok(value),
            Some(Global::Value(_)) => Err(self.error(id, format!("`{name}` is not a function"))),
            Some(Global::Definition(definition)) => {
                let arguments = arguments
                    .iter()
                    .map(|&argument| Ok(self.typed(argument)?.0))
                    .collect::<Result<_>>()?;
                self.call(definition, arguments, id)
            }
            None => {
                let known = self
                    .globals
                    .keys()
                    .copied()
                    .chain(self.locals[self.frame..].iter().map(|local| local.0));
                let help = suggestion(name, known).unwrap_or_else(|| {
                    match name.chars().all(|c| "FGX".contains(c)) {
                        true => "in TLSF, temporal operators are separated by spaces, as in `G F`"
                            .to_string(),
                        false => {
                            "declare it in INPUTS or OUTPUTS, or define it in GLOBAL".to_string()
                        }
                    }
                });
                let start = self.file.expressions[id].span.start;
                Err(self
                    .source
                    .error(start..start + name.len(), format!("`{name}` is not declared"))
                    .help(help))
            }
        }
    }

    fn call(&mut self, number: usize, arguments: Vec<Value>, id: Id) -> Result<Value> {
        let definition = &self.file.definitions[number];
        let name = definition.name.text;
        if arguments.len() != definition.arguments.len() {
            return Err(self.error(
                id,
                format!(
                    "`{name}` takes {} arguments, but is given {}",
                    definition.arguments.len(),
                    arguments.len()
                ),
            ));
        }
        let weight = arguments
            .iter()
            .map(|value| if let Value::Set(set) = value { set.len() as u64 } else { 1 })
            .sum::<u64>();
        self.spend(8 + weight, id)?;
        let key = (number, arguments);
        match self.calls.get(&key) {
            Some(Some(known)) => return Ok(known.clone()),
            Some(None) => {
                return Err(self.error(
                    id,
                    format!("`{name}` is defined by itself, so its recursion never ends"),
                ))
            }
            None if self.recursion == limits::RECURSION => {
                return Err(self
                    .error(
                        id,
                        format!(
                            "the recursion of `{name}` is deeper than the limit of {} calls",
                            limits::RECURSION
                        ),
                    )
                    .help("check that a guard ends it"));
            }
            None => self.calls.insert(key.clone(), None),
        };
        let caller = std::mem::replace(&mut self.frame, self.locals.len());
        self.locals
            .extend(definition.arguments.iter().map(|name| name.text).zip(key.1.iter().cloned()));
        self.recursion += 1;
        let body = self.first_case(&definition.cases)?.ok_or_else(|| {
            self.error(id, format!("no guard of `{name}` holds for these arguments"))
                .help("add an `otherwise` case")
        })?;
        let value = self.typed(body)?.0;
        self.recursion -= 1;
        self.locals.truncate(std::mem::replace(&mut self.frame, caller));
        self.calls.insert(key, Some(value.clone()));
        Ok(value)
    }

    /// The body of the case that applies. The names in its guard's patterns stay bound.
    pub fn first_case(&mut self, cases: &[(Option<Id>, Id)]) -> Result<Option<Id>> {
        let (size, mut fallback) = (self.locals.len(), None);
        for &(guard, body) in cases {
            match guard
                .filter(|&guard| !matches!(self.file.expressions[guard].kind, Kind::Otherwise))
            {
                Some(guard) if self.guard(guard)? => return Ok(Some(body)),
                Some(_) => self.locals.truncate(size),
                None => fallback = fallback.or(Some(body)),
            }
        }
        Ok(fallback)
    }

    fn bit(&mut self, bus: Id, index: Id) -> Result<Value> {
        let bus = self.typed(bus)?;
        let Value::Bus { first, width, lowest } = bus.0 else {
            return Err(self.mismatch(&bus, "a bus"));
        };
        match self.number(index)? {
            at if at >= lowest && at - lowest < width as i64 => {
                Ok(Value::Formula(self.ltl.literal(first + (at - lowest) as usize, true)))
            }
            at => {
                let from =
                    if lowest == 0 { String::new() } else { format!(" that starts at {lowest}") };
                Err(self
                    .error(index, format!("index {at} is outside a bus of {width} signals{from}")))
            }
        }
    }

    fn range(&mut self, first: i128, step: i128, last: i128, id: Id) -> Result<Vec<Value>> {
        if step == 0 {
            return Err(self.error(id, "this range has a step of zero"));
        }
        let count = if (last - first) * step.signum() < 0 { 0 } else { (last - first) / step + 1 };
        self.spend(u64::try_from(count).unwrap_or(u64::MAX).saturating_mul(2), id)?;
        Ok((0..count).map(|at| Value::Number((first + at * step) as i64)).collect())
    }

    fn unary(&mut self, operator: Unary, operand: &Typed, id: Id) -> Result<Value> {
        let op = match operator {
            Unary::Not => Op::Not(self.as_formula(operand)?),
            Unary::Next => Op::Next(self.as_formula(operand)?),
            Unary::Finally => Op::Finally(self.as_formula(operand)?),
            Unary::Globally => Op::Globally(self.as_formula(operand)?),
            Unary::Past(letter) => Op::Past(steps::back(letter, None), self.as_formula(operand)?),
            Unary::Negate => {
                return self.combine(
                    Binary::Minus,
                    &(Value::Number(0), operand.1),
                    operand,
                    operand.1,
                )
            }
            Unary::Size => return Ok(Value::Number(self.as_set(operand)?.len() as i64)),
            Unary::SizeOf => {
                let Value::Bus { width, .. } = operand.0 else {
                    return Err(self.mismatch(operand, "a bus"));
                };
                return Ok(Value::Number(width as i64));
            }
            Unary::Min | Unary::Max => {
                let set = self.as_set(operand)?;
                let extreme = if operator == Unary::Min { set.first() } else { set.last() };
                let extreme = extreme.ok_or_else(|| {
                    self.error(
                        operand.1,
                        "this set is empty, so it has no least or greatest member",
                    )
                })?;
                return self.as_number(&(extreme.clone(), operand.1)).map(Value::Number);
            }
        };
        self.operator(op, id)
    }

    fn window(
        &mut self,
        operator: Unary,
        (from, to): (Id, Id),
        operand: Id,
        id: Id,
    ) -> Result<Value> {
        let (first, last) = (self.number(from)?, self.number(to)?);
        if first > last {
            // An empty conjunction for G. SyFCo gives true for F as well.
            return Ok(Value::truth(operator != Unary::Past('O')));
        }
        if first < 0 || last > limits::NESTING as i64 {
            return Err(self.error(
                if first < 0 { from } else { to },
                format!("steps must be from 0 to the limit of {}", limits::NESTING),
            ));
        }
        self.spend(last as u64, id)?;
        let operand = self.formula(operand)?;
        if let Unary::Past(letter) = operator {
            let window = steps::back(letter, Some((first as usize, Some(last as usize))));
            return self.operator(Op::Past(window, operand), id);
        }
        Ok(Value::Formula(self.ltl.window(
            operator == Unary::Globally,
            first as usize,
            last as usize,
            operand,
        )))
    }

    /// An associative operator over any number of values.
    fn fold(&mut self, operator: Binary, values: Vec<Typed>, id: Id) -> Result<Value> {
        let neutral = match operator {
            Binary::And | Binary::Or => {
                let parts = values
                    .iter()
                    .map(|value| self.as_formula(value))
                    .collect::<Result<crate::ltl::Operands>>()?;
                return Ok(Value::Formula(self.ltl.junction(operator == Binary::And, parts)));
            }
            Binary::Plus => Value::Number(0),
            Binary::Times => Value::Number(1),
            Binary::Unite => Value::Set(Rc::new(BTreeSet::new())),
            _ => values
                .first()
                .ok_or_else(|| self.error(id, "the intersection of no sets is undefined"))?
                .0
                .clone(),
        };
        values
            .iter()
            .try_fold(neutral, |so_far, value| self.combine(operator, &(so_far, id), value, id))
    }

    /// Calls `visit` with each combination of values of the binders in scope.
    pub fn for_each(
        &mut self,
        binders: &[Id],
        visit: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let Some((&binder, rest)) = binders.split_first() else { return visit(self) };
        let (name, values) = self.binder(binder)?;
        for value in values {
            self.locals.push((name, value));
            self.nested(binder, |this| this.for_each(rest, visit))?;
            self.locals.pop();
        }
        Ok(())
    }

    /// The name and the values of `i IN set` or `a <= i < b`.
    fn binder(&mut self, id: Id) -> Result<(&'a str, Vec<Value>)> {
        use Binary::{AtLeast, AtMost, Greater, In, Less};
        let expressions = &self.file.expressions;
        if let Kind::Binary(outer, left, end) = expressions[id].kind {
            match (outer, &expressions[left].kind) {
                (In, &Kind::Name(name)) => {
                    let set = self.typed(end).and_then(|set| self.as_set(&set))?;
                    return Ok((name, set.iter().cloned().collect()));
                }
                (Less | AtMost, &Kind::Binary(inner @ (Less | AtMost), start, middle))
                | (Greater | AtLeast, &Kind::Binary(inner @ (Greater | AtLeast), start, middle)) => {
                    if let Kind::Name(name) = expressions[middle].kind {
                        let step = if matches!(outer, Less | AtMost) { 1 } else { -1 };
                        let gap = |operator: Binary| {
                            step * i128::from(matches!(operator, Less | Greater))
                        };
                        let (first, last) = (
                            i128::from(self.number(start)?) + gap(inner),
                            i128::from(self.number(end)?) - gap(outer),
                        );
                        return Ok((name, self.range(first, step, last, id)?));
                    }
                }
                _ => {}
            }
        }
        Err(self.error(id, "this binds no name").help("write `0 <= i < n` or `i IN set`"))
    }
}
