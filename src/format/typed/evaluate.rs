//! From expressions to values: names, arrays, calls and quantifiers.

use super::names::{Definition, Definitions, Namespace, Owner, Scalar};
use super::syntax::{At, Base, Expression, Infix, Name, Node, Parameter, Steps, Syntax, TypeName};
use super::value::{junction, temporal, Checked, Value};
use crate::budget::Budget;
use crate::diagnostic::Notes;
use crate::error::{suggestion, Error, Result};
use crate::format::names::too_many;
use crate::limits::{self, deeper};
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl};
use crate::spec::signals::Type;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::Range;
use std::rc::Rc;

/// What the text of an expression speaks of, whether or not its value depends on that.
#[derive(Clone, Copy, Default)]
pub struct Mentions {
    /// Outside the operators of the past.
    pub inputs: bool,
    /// Outputs, internal variables or the past, all of which Spectra gives to the controller.
    pub controller: bool,
    pub next: bool,
}

impl std::ops::BitOrAssign for Mentions {
    fn bitor_assign(&mut self, other: Mentions) {
        *self = Mentions {
            inputs: self.inputs | other.inputs,
            controller: self.controller | other.controller,
            next: self.next | other.next,
        };
    }
}

/// A number without a range, as it is compared with a constant fraction.
pub struct Comparison {
    pub name: Rc<str>,
    pub infix: Infix,
    pub constant: (i128, i128),
    pub atom: usize,
}

pub struct Evaluator<'a> {
    pub syntax: &'a Syntax,
    definitions: &'a Definitions,
    constants: FxHashSet<&'a str>,
    pub budget: &'a Budget,
    pub ltl: Ltl,
    pub scalars: Vec<Scalar>,
    pub comparisons: Vec<Comparison>,
    pub notes: Notes,
    /// It only grows, until a caller takes it.
    pub mentions: Mentions,
    /// The parameters and quantified names that are in sight.
    pub locals: Vec<(String, Value)>,
    /// An expression that is taken to have this value.
    pub fixed: Option<(Expression, bool)>,
    /// `None` while a name's own value is being found.
    globals: FxHashMap<String, Option<(Value, Mentions)>>,
    atoms: usize,
    steps: u64,
    calls: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(syntax: &'a Syntax, definitions: &'a Definitions, budget: &'a Budget) -> Self {
        let constants = syntax.constants.iter().map(String::as_str).collect();
        let (ltl, scalars, comparisons, notes, mentions, locals, globals) = Default::default();
        Evaluator {
            syntax,
            definitions,
            constants,
            budget,
            ltl,
            scalars,
            comparisons,
            notes,
            mentions,
            locals,
            globals,
            fixed: None,
            atoms: 0,
            steps: 0,
            calls: 0,
        }
    }

    pub fn at<T>(&self, expression: Expression, result: Checked<T>) -> Result<T> {
        result.map_err(|cause| self.syntax.error(self.syntax.at(expression), cause))
    }

    pub fn boolean(&mut self, expression: Expression) -> Result<Formula> {
        let value = self.value(expression)?;
        self.at(expression, value.boolean())
    }

    /// A whole number that no signal bears on.
    pub fn constant(&mut self, expression: Expression) -> Result<i128> {
        let number = self.value(expression)?.integer(&mut self.ltl);
        self.at(
            expression,
            number.and_then(|number| number.known().ok_or("this must be a constant".to_string())),
        )
    }

    /// A constant from 0 to `most`.
    pub fn count(&mut self, expression: Expression, most: usize) -> Result<usize> {
        let value = self.constant(expression)?;
        let count = usize::try_from(value).ok().filter(|&count| count <= most);
        self.at(
            expression,
            count.ok_or_else(|| format!("this is {value}, and must be from 0 to {most}")),
        )
    }

    /// Counts one step of the expansion against the limits.
    pub fn step(&mut self, at: &At) -> Result<()> {
        self.steps += 1;
        let (what, limit) = match () {
            () if self.steps > limits::EXPANSION => ("steps", limits::EXPANSION as usize),
            () if self.ltl.size() > limits::SUBFORMULAS => ("subformulas", limits::SUBFORMULAS),
            () if self.calls > limits::RECURSION => ("nested calls", limits::RECURSION),
            () if self.steps.is_multiple_of(1024) => return Ok(self.budget.poll()?),
            () => return Ok(()),
        };
        Err(self
            .syntax
            .error(at, format!("expanding this takes more than the limit of {limit} {what}")))
    }

    /// Evaluates with only `locals` in sight.
    pub fn within<T>(
        &mut self,
        locals: Vec<(String, Value)>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.locals, locals);
        self.calls += 1;
        let result = deeper(|| work(self));
        (self.locals, self.calls) = (outer, self.calls - 1);
        result
    }

    /// The type of the elements, and the lengths of an array.
    fn kind(&mut self, name: &TypeName) -> Result<(Type, Vec<usize>)> {
        let (syntax, mut inner) = (self.syntax, Vec::new());
        let refuse = |message: String| Err(syntax.error(&name.at, message));
        self.step(&name.at)?;
        let kind = match &name.base {
            Base::Boolean => Type::Boolean,
            &Base::Range(low, high) => match (self.constant(low)?, self.constant(high)?) {
                (low, high) if low > high => {
                    return refuse(format!("the range from {low} to {high} is empty"))
                }
                (low, high) if high - low >= limits::VALUES as i128 => {
                    return refuse(format!(
                        "this range has more values than the limit of {}",
                        limits::VALUES
                    ))
                }
                (low, high) => Type::Range(low as i64, high as i64),
            },
            Base::Enumeration(names) if names.is_empty() => {
                return refuse("an enumeration needs a value".to_string())
            }
            Base::Enumeration(names) => {
                let mut seen = FxHashSet::default();
                if let Some(twice) = names.iter().find(|name| !seen.insert(*name)) {
                    return refuse(format!("this enumeration has `{twice}` twice"));
                }
                Type::Enumeration(names.clone())
            }
            Base::Named(other) => {
                let Some((Definition::Type(other), _)) =
                    self.definitions.get(Namespace::Type, other)
                else {
                    return Err(self.unknown(Namespace::Type, other, &name.at));
                };
                let kind;
                (kind, inner) = self.within(Vec::new(), |this| this.kind(other))?;
                kind
            }
        };
        let mut lengths = name
            .lengths
            .iter()
            .map(|&length| self.count(length, limits::SIGNALS))
            .collect::<Result<Vec<_>>>()?;
        lengths.extend(inner);
        Ok((kind, lengths))
    }

    /// A new variable, each of whose elements gets atoms of its own.
    pub fn variable(&mut self, name: &Name, owner: Owner, kind: &TypeName) -> Result<Value> {
        let (kind, lengths) = self.kind(kind)?;
        self.elements(
            name.text.clone(),
            &lengths,
            &Scalar {
                name: String::new(),
                indices: Vec::new(),
                kind,
                owner,
                atoms: 0..0,
                at: name.at.clone(),
                ends: Vec::new(),
            },
        )
    }

    pub fn elements(&mut self, name: String, lengths: &[usize], like: &Scalar) -> Result<Value> {
        self.step(&like.at)?;
        if let Some((&length, inner)) = lengths.split_first() {
            let element = |at: usize| {
                let like = Scalar { indices: [&like.indices[..], &[at]].concat(), ..like.clone() };
                deeper(|| self.elements(format!("{name}_{at}"), inner, &like))
            };
            return (0..length).map(element).collect::<Result<_>>().map(Value::Array);
        }
        let atoms = self.atoms..self.atoms + like.kind.width();
        self.atoms = atoms.end;
        if self.atoms.max(self.scalars.len()) > limits::SIGNALS {
            return Err(self.syntax.error(&like.at, too_many()));
        }
        self.scalars.push(Scalar { name, atoms: atoms.clone(), ..like.clone() });
        Ok(Value::of_bits(&like.kind, atoms.map(|atom| self.ltl.literal(atom, true)).collect()))
    }

    /// The places of a variable's scalars, once something has read it.
    pub fn scalars_of(&self, name: &Name) -> Option<Range<usize>> {
        self.globals.get(&name.text)?;
        let is_own =
            |scalar: &Scalar| (scalar.at.text, &scalar.at.span) == (name.at.text, &name.at.span);
        Some(self.scalars.iter().position(is_own)?..self.scalars.iter().rposition(is_own)? + 1)
    }

    /// The results of `work` for all values of some names.
    pub fn for_each<T>(
        &mut self,
        bound: &[Parameter],
        work: &mut dyn FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let Some((first, others)) = bound.split_first() else { return Ok(vec![work(self)?]) };
        let ((kind, lengths), mut results) = (self.kind(&first.kind)?, Vec::new());
        if !lengths.is_empty() {
            return Err(self.syntax.error(&first.kind.at, "a name cannot range over arrays"));
        }
        for code in 0..kind.size() {
            self.step(&first.kind.at)?;
            self.locals.push((first.name.text.clone(), Value::of_code(&kind, code)));
            results.extend(deeper(|| self.for_each(others, work))?);
            self.locals.pop();
        }
        Ok(results)
    }

    fn unknown(&self, namespace: Namespace, name: &str, at: &At) -> Error {
        let what = match namespace {
            Namespace::Value => "variable, define or value",
            Namespace::Predicate => "predicate",
            Namespace::Type => "type",
        };
        let values =
            self.locals.iter().map(|local| local.0.as_str()).chain(self.constants.iter().copied());
        let known = self
            .definitions
            .names(namespace)
            .chain(values.filter(|_| namespace == Namespace::Value));
        let error = self.syntax.error(at, format!("there is no {what} named `{name}`"));
        suggestion(name, known).into_iter().fold(error, Error::help)
    }

    /// The value of a name, for a use of it `at` some place.
    pub fn named(&mut self, name: &str, at: &At) -> Result<Value> {
        if let Some((_, value)) = self.locals.iter().rev().find(|local| local.0 == name) {
            return Ok(value.clone());
        }
        if let Some(known) = self.globals.get(name) {
            let (value, mentions) = known.clone().ok_or_else(|| {
                self.syntax.error(at, format!("`{name}` is defined in terms of itself"))
            })?;
            self.mentions |= mentions;
            return Ok(value);
        }
        let Some((definition, declared)) = self.definitions.get(Namespace::Value, name) else {
            return match self.constants.contains(name) {
                true => Ok(Value::constant(name)),
                false if self.definitions.get(Namespace::Predicate, name).is_some() => {
                    self.call(name, &[], at)
                }
                false => Err(self.unknown(Namespace::Value, name, at)),
            };
        };
        self.globals.insert(name.to_string(), None);
        let outer = std::mem::take(&mut self.mentions);
        let value = self.within(Vec::new(), |this| match definition {
            Definition::Variable(owner, kind) => {
                let value = this.variable(
                    &Name { text: name.to_string(), at: declared.clone() },
                    *owner,
                    kind,
                );
                this.mentions = Mentions {
                    inputs: *owner == Owner::Input,
                    controller: *owner != Owner::Input,
                    next: false,
                };
                value
            }
            Definition::Define(body) => this.value(*body),
            Definition::Unusable(reason) => Err(this.syntax.error(at, reason.clone())),
            _ => Ok(Value::Unbounded(name.into())),
        })?;
        self.globals.insert(name.to_string(), Some((value.clone(), self.mentions)));
        self.mentions |= outer;
        Ok(value)
    }

    pub fn value(&mut self, expression: Expression) -> Result<Value> {
        self.step(self.syntax.at(expression))?;
        match self.fixed {
            Some((own, value)) if own == expression => Ok(Value::Boolean(self.ltl.constant(value))),
            _ => deeper(|| self.node(expression)),
        }
    }

    fn node(&mut self, whole: Expression) -> Result<Value> {
        let (syntax, at) = (self.syntax, self.syntax.at(whole));
        let value = match syntax.node(whole) {
            &Node::Boolean(value) => Ok(Value::Boolean(self.ltl.constant(value))),
            &Node::Number(above, below) => {
                Ok(Value::Number(super::value::Number::constant(above), below))
            }
            Node::Name(name) => return self.named(name, at),
            Node::Call(name, arguments) => return self.call(name, arguments, at),
            Node::List(items) => {
                Ok(Value::Array(items.iter().map(|&item| self.value(item)).collect::<Result<_>>()?))
            }
            &Node::Index(array, index) => return self.element(array, index),
            Node::Member(value, member) => {
                self.value(*value).map(|value| self.member(&value, member))?
            }
            &Node::Not(operand) => {
                self.boolean(operand).map(|f| Ok(Value::Boolean(self.ltl.not(&f))))?
            }
            &Node::Negated(operand) => self
                .value(operand)
                .map(|value| Value::whole(0).infix(&mut self.ltl, Infix::Minus, &value))?,
            &Node::Infix(infix, left, right) => self.infix(infix, left, right)?,
            &Node::Temporal(letter, steps, operand) => {
                let (steps, f) = (
                    steps.map(|steps| self.window(steps)).transpose()?,
                    self.past(!"XFG".contains(letter), operand)?,
                );
                temporal(&mut self.ltl, letter, steps, f).map(Value::Boolean)
            }
            Node::Among(value, ranges) => {
                let (value, mut ways) = (self.value(*value)?, Vec::new());
                for &[first, last] in ranges {
                    let tests = if syntax.at(first).span == syntax.at(last).span {
                        &[(Infix::Equal, first)][..]
                    } else {
                        &[(Infix::AtLeast, first), (Infix::AtMost, last)]
                    };
                    let test = |&(infix, end): &(Infix, Expression)| {
                        let holds = self.value(end).map(|own| self.compare(&value, infix, &own))?;
                        self.at(end, holds.and_then(|holds| holds.boolean()))
                    };
                    let tests = tests.iter().map(test).collect::<Result<Vec<_>>>()?;
                    ways.push(junction(&mut self.ltl, true, tests));
                }
                Ok(Value::Boolean(junction(&mut self.ltl, false, ways)))
            }
            Node::Quantified { is_universal, bound, body } => {
                let instances =
                    self.for_each(std::slice::from_ref(bound), &mut |this| this.boolean(*body))?;
                Ok(Value::Boolean(junction(&mut self.ltl, *is_universal, instances)))
            }
        };
        self.at(whole, value)
    }

    fn window(&mut self, (first, last): Steps) -> Result<(usize, Option<usize>)> {
        let (from, to) = (
            self.count(first, limits::SUBFORMULAS)?,
            last.map(|last| self.count(last, limits::SUBFORMULAS)).transpose()?,
        );
        self.at(
            first,
            if to.is_some_and(|to| to < from) {
                Err("the first step comes after the last".to_string())
            } else {
                Ok((from, to))
            },
        )
    }

    /// A Boolean operand, which may be that of an operator of the past.
    fn past(&mut self, is_past: bool, operand: Expression) -> Result<Formula> {
        let (outer, f) = (self.mentions, self.boolean(operand)?);
        if is_past {
            self.mentions = Mentions { controller: true, ..outer };
        }
        Ok(f)
    }

    fn infix(
        &mut self,
        infix: Infix,
        left: Expression,
        right: Expression,
    ) -> Result<Checked<Value>> {
        use Infix::*;
        if !infix.is_on_values() {
            let is_past = matches!(infix, Since | WeakSince | Triggered);
            let (outer, a) = (std::mem::take(&mut self.mentions), self.past(is_past, left)?);
            let is_fixed = !self.mentions.inputs && !self.mentions.controller;
            self.mentions |= outer;
            // As in `i < 3 -> r[i + 1]`, a constant may guard what could not be evaluated.
            return Ok(match (infix, self.ltl.known(&a).filter(|_| is_fixed)) {
                (And, Some(false)) | (Or, Some(true)) => Ok(Value::Boolean(a)),
                (Implies, Some(false)) => Ok(Value::Boolean(Formula::TRUE)),
                _ => self
                    .past(is_past, right)
                    .map(|b| Value::Boolean(a).infix(&mut self.ltl, infix, &Value::Boolean(b)))?,
            });
        }
        let (a, b) = (self.value(left)?, self.value(right)?);
        if let (Equal | Unequal, Node::Name(name), Value::Number(own, 1), &Node::Number(value, 1)) =
            (infix, self.syntax.node(left), &a, self.syntax.node(right))
        {
            if own.known().is_none()
                && !(own.low..=own.high).contains(&value)
                && self.locals.is_empty()
            {
                let (at, help) =
                    (self.syntax.at(right), format!("its values are {} to {}", own.low, own.high));
                self.syntax.source(at.text).note(
                    &mut self.notes,
                    at.span.clone(),
                    format!("`{name}` is never {value}"),
                    &help,
                );
            }
        }
        Ok(self.compare(&a, infix, &b))
    }

    /// [`Value::infix`], where comparing an unbounded number with a constant gives a new atom.
    fn compare(&mut self, a: &Value, infix: Infix, b: &Value) -> Checked<Value> {
        use Infix::*;
        let mirrored = [
            (Equal, Equal),
            (Unequal, Unequal),
            (Less, Greater),
            (Greater, Less),
            (AtMost, AtLeast),
            (AtLeast, AtMost),
        ];
        match (a, mirrored.iter().find(|pair| pair.0 == infix), b) {
            (Value::Number(..), Some(&(_, mirrored)), Value::Unbounded(_)) => {
                self.compare(b, mirrored, a)
            }
            (Value::Unbounded(name), Some(_), Value::Number(above, below))
                if above.known().is_some() =>
            {
                self.comparisons.push(Comparison {
                    name: name.clone(),
                    infix,
                    constant: (above.low, *below),
                    atom: self.atoms,
                });
                self.atoms += 1;
                Ok(Value::Boolean(self.ltl.literal(self.atoms - 1, true)))
            }
            _ => a.infix(&mut self.ltl, infix, b),
        }
    }

    fn element(&mut self, array: Expression, index: Expression) -> Result<Value> {
        let items = match self.value(array)? {
            Value::Array(items) => items,
            other => return self.at(array, Err(other.is_no("an array"))),
        };
        let element = self.value(index)?.integer(&mut self.ltl).and_then(|place| {
            match [place.low, place.high]
                .into_iter()
                .find(|end| !(0..items.len() as i128).contains(end))
            {
                Some(end) => Err(format!(
                    "this index {} {end}, and the array has {} elements",
                    if place.known().is_some() { "is" } else { "can be" },
                    items.len()
                )),
                None => Value::select(&mut self.ltl, &place, &items),
            }
        });
        self.at(index, element)
    }

    fn member(&mut self, value: &Value, member: &str) -> Checked<Value> {
        let (ltl, elements) = (&mut self.ltl, value.elements());
        match member {
            "all" | "any" => Ok(Value::Boolean(junction(ltl, member == "all", elements.iter().map(Value::boolean).collect::<Checked<Vec<_>>>()?))),
            "sum" | "prod" => elements.iter().try_fold(Value::whole((member == "prod").into()), |total, element| {
                let term = if let &Value::Boolean(f) = element { Value::whole(1).unless(ltl, f, &Value::whole(0))? } else { element.clone() };
                total.infix(ltl, if member == "sum" { Infix::Plus } else { Infix::Times }, &term)
            }),
            // As in Spectra, these are the ends of the type.
            "min" | "max" => {
                let number = elements.first().unwrap_or(value).integer(ltl)?;
                Ok(Value::whole(if member == "min" { number.low } else { number.high }))
            }
            _ => Err(format!("there is no `.{member}`; there are `.all`, `.any`, `.sum`, `.prod`, `.min` and `.max`")),
        }
    }

    fn call(&mut self, name: &str, arguments: &[Expression], at: &At) -> Result<Value> {
        let values =
            arguments.iter().map(|&argument| self.value(argument)).collect::<Result<Vec<_>>>()?;
        let Some((Definition::Predicate(parameters, body), _)) =
            self.definitions.get(Namespace::Predicate, name)
        else {
            let value = self
                .built_in(name, &values)
                .ok_or_else(|| self.unknown(Namespace::Predicate, name, at))?;
            return value.map_err(|cause| self.syntax.error(at, cause));
        };
        if parameters.len() != values.len() {
            return Err(self.syntax.error(
                at,
                format!(
                    "`{name}` takes {} arguments, and here has {}",
                    parameters.len(),
                    values.len()
                ),
            ));
        }
        let locals =
            parameters.iter().map(|parameter| parameter.name.text.clone()).zip(values).collect();
        self.within(locals, |this| this.value(*body))
    }

    /// Spectra's functions and FRET's.
    fn built_in(&mut self, name: &str, values: &[Value]) -> Option<Checked<Value>> {
        let ltl = &mut self.ltl;
        let larger = |ltl: &mut Ltl, a: &Value, infix: Infix, b: &Value| {
            let keeps = a.infix(ltl, infix, b)?.boolean()?;
            a.unless(ltl, keeps, b)
        };
        Some(match (name, values) {
            ("next", [value]) => {
                self.mentions.next = true;
                value.map(&mut |bit| ltl.next(bit))
            }
            ("ite", [test, then, other]) => {
                test.boolean().and_then(|test| then.unless(ltl, test, other))
            }
            ("absInt" | "absReal", [value]) => Value::whole(0)
                .infix(ltl, Infix::Minus, value)
                .and_then(|negated| larger(ltl, value, Infix::AtLeast, &negated)),
            ("maxInt" | "maxReal", [a, b]) => larger(ltl, a, Infix::AtLeast, b),
            ("minInt" | "minReal", [a, b]) => larger(ltl, a, Infix::AtMost, b),
            ("preBool" | "preInt" | "preReal", [initial, value]) => {
                let (has_before, mut is_past) = (ltl.previous(Formula::TRUE, false), true);
                let before = value.map(&mut |bit| {
                    is_past &= !ltl.looks_ahead(bit);
                    ltl.previous(bit, false)
                });
                before.and_then(|before| {
                    if is_past {
                        before.unless(ltl, has_before, initial)
                    } else {
                        Err(format!("`{name}` cannot look ahead"))
                    }
                })
            }
            ("next" | "ite", _) => Err(format!(
                "`{name}` takes {}",
                if name == "next" { "one argument" } else { "three arguments" }
            )),
            _ => return None,
        })
    }
}
