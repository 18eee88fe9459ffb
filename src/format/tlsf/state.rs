//! What the expansion of a TLSF file keeps track of: names, limits, and the types of values.

use super::syntax::{File, Id};
use super::value::{Typed, Value};
use crate::budget::Budget;
use crate::error::{Error, Result, Source};
use crate::limits::{self, deeper};
use crate::ltl::{Formula, Ltl};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

/// Expressions under evaluation at once, through all calls.
const MOST_DEPTH: usize = 3 * limits::NESTING;

#[derive(Clone)]
pub enum Global {
    Value(Value),
    /// By its place in the file.
    Definition(usize),
}

pub struct Evaluator<'a> {
    pub source: Source<'a>,
    pub file: &'a File<'a>,
    pub ltl: Ltl,
    pub globals: FxHashMap<&'a str, Global>,
    /// Arguments and bound names. Those before `frame` belong to callers.
    pub locals: Vec<(&'a str, Value)>,
    pub frame: usize,
    /// The results of calls; `None` while one is under way.
    pub calls: FxHashMap<(usize, Vec<Value>), Option<Value>>,
    pub recursion: usize,
    /// How many guards are under evaluation.
    pub open_guards: usize,
    /// The first comparison of two different formulas that may be meant for their values.
    pub compared_formulas: Option<Id>,
    depth: usize,
    pub steps: u64,
    budget: &'a Budget,
}

impl<'a> Evaluator<'a> {
    pub fn new(source: Source<'a>, file: &'a File<'a>, budget: &'a Budget) -> Self {
        let (ltl, globals, locals, calls) = Default::default();
        Evaluator {
            source,
            file,
            ltl,
            globals,
            locals,
            frame: 0,
            calls,
            recursion: 0,
            open_guards: 0,
            compared_formulas: None,
            depth: 0,
            steps: 0,
            budget,
        }
    }

    pub fn error(&self, id: Id, message: impl Into<String>) -> Error {
        self.source.error(self.file.expressions[id].span.clone(), message)
    }

    /// Counts steps of work towards the limit on expansion.
    pub fn spend(&mut self, steps: u64, id: Id) -> Result<()> {
        let before = self.steps;
        self.steps = before.saturating_add(steps);
        if self.steps > limits::EXPANSION {
            return Err(self.error(
                id,
                format!(
                    "expanding the file takes more than the limit of {} steps",
                    limits::EXPANSION
                ),
            ));
        }
        if self.ltl.size() > limits::SUBFORMULAS {
            return Err(self.error(
                id,
                format!(
                    "the file expands to more than the limit of {} subformulas",
                    limits::SUBFORMULAS
                ),
            ));
        }
        if before >> 12 != self.steps >> 12 {
            self.budget.poll()?;
        }
        Ok(())
    }

    /// Runs `work` for an expression one level further in.
    pub fn nested<T>(&mut self, id: Id, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1, id)?;
        if self.depth == MOST_DEPTH {
            return Err(self.error(
                id,
                format!("the expansion is nested deeper than the limit of {MOST_DEPTH} levels"),
            ));
        }
        self.depth += 1;
        let result = deeper(|| work(self));
        self.depth -= 1;
        result
    }

    pub fn mismatch(&self, (value, id): &Typed, wanted: &str) -> Error {
        let found = match value {
            Value::Number(_) => "a number",
            Value::Formula(_) => "a formula",
            Value::Set(_) => "a set",
            Value::Bus { .. } => "a bus",
            Value::Enumerated(..) => "a value of an enumeration",
        };
        let error = self.error(*id, format!("expected {wanted}, but this is {found}"));
        match (value, wanted) {
            (Value::Bus { .. }, "a formula") => {
                error.help("pick one of its signals, as in `bus[0]`")
            }
            _ => error,
        }
    }

    pub fn as_number(&self, typed: &Typed) -> Result<i64> {
        if let Value::Number(number) = typed.0 {
            Ok(number)
        } else {
            Err(self.mismatch(typed, "a number"))
        }
    }

    pub fn as_formula(&self, typed: &Typed) -> Result<Formula> {
        if let Value::Formula(formula) = typed.0 {
            Ok(formula)
        } else {
            Err(self.mismatch(typed, "a formula"))
        }
    }

    pub fn as_set(&self, typed: &Typed) -> Result<Rc<BTreeSet<Value>>> {
        if let Value::Set(set) = &typed.0 {
            Ok(set.clone())
        } else {
            Err(self.mismatch(typed, "a set"))
        }
    }
}
