//! A machine as all languages see it: its ports with their arrays and types, and its program.

use super::program::{Condition, Program, Statement, Value};
use super::text::{quoted, Identifiers};
use super::{logic, switch};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::machine::Controller;
use crate::spec::signals::{Declaration, Type, Variable};
use std::collections::BTreeSet;

/// A `switch` may test this many things, or else this many times as many as the logic does.
const SHORT_SWITCH: usize = 400;
const SWITCH_OVER_LOGIC: usize = 2;
const MOST_EDGES: usize = 100_000;

/// A signal, or an array of them.
pub struct Port {
    pub name: String,
    pub kind: Type,
    pub is_input: bool,
    /// The lengths of its dimensions, and its elements by their places among the variables, row by row.
    pub shape: Vec<usize>,
    pub elements: Vec<usize>,
    /// The first port that has the same type. An enumeration is named after that.
    pub first_of_type: usize,
}

pub struct Unit {
    pub variables: Vec<Variable>,
    pub ports: Vec<Port>,
    /// For each variable, its port and its indices there.
    pub places: Vec<(usize, Vec<usize>)>,
    pub program: Program,
    /// What the program reads, and the numbers of which it reads single bits.
    pub read: BTreeSet<Value>,
    pub dissected: BTreeSet<Value>,
}

/// A recorded run from the initial state. Each entry has the code of each variable, and the steps for which it lasts.
pub struct Run {
    pub title: String,
    pub steps: Vec<(Vec<usize>, usize)>,
}

/// The least type of whole numbers that holds a range: whether it has a sign, and its bits.
pub fn integer(low: i64, high: i64) -> (bool, u32) {
    let fits = |bits: &u32| ends(low < 0, *bits).0 <= low && high <= ends(low < 0, *bits).1;
    [8, 16, 32].into_iter().find(fits).map_or((true, 64), |bits| (low < 0, bits))
}

pub fn ends(is_signed: bool, bits: u32) -> (i64, i64) {
    if is_signed {
        (i64::MIN >> (64 - bits), i64::MAX >> (64 - bits))
    } else {
        (0, i64::MAX >> (63 - bits))
    }
}

impl Unit {
    pub fn new(
        controller: &Controller,
        variables: Vec<Variable>,
        declarations: &[Declaration],
        budget: &Budget,
    ) -> Result<Unit, Halt> {
        let (program, mut ports, mut places) =
            (program(controller, &variables, budget)?, Vec::<Port>::new(), Vec::new());
        let declared =
            rustc_hash::FxHashMap::from_iter(declarations.iter().map(|own| (&own.name, own)));
        for (at, own) in variables.iter().enumerate() {
            let (name, indices) = declared
                .get(&own.name)
                .map_or((&own.name[..], Vec::new()), |it| (it.base(), it.indices.clone()));
            let port = ports
                .iter()
                .rposition(|port| !indices.is_empty() && port.name == name)
                .unwrap_or_else(|| {
                    let first_of_type =
                        ports.iter().position(|port| port.kind == own.kind).unwrap_or(ports.len());
                    let (name, kind, shape) =
                        (name.to_string(), own.kind.clone(), vec![0; indices.len()]);
                    ports.push(Port {
                        name,
                        kind,
                        is_input: own.is_input,
                        shape,
                        elements: Vec::new(),
                        first_of_type,
                    });
                    ports.len() - 1
                });
            ports[port]
                .shape
                .iter_mut()
                .zip(&indices)
                .for_each(|(length, at)| *length = (*length).max(at + 1));
            ports[port].elements.push(at);
            places.push((port, indices));
        }
        let (mut read, mut dissected) = (BTreeSet::new(), BTreeSet::new());
        for leaf in program.reads() {
            if let Condition::Flag(value, _)
            | Condition::Compare(value, ..)
            | Condition::Bit(value, ..) = leaf
            {
                read.insert(value);
                dissected.extend(matches!(leaf, Condition::Bit(..)).then_some(value));
            }
        }
        Ok(Unit { variables, ports, places, program, read, dissected })
    }

    pub fn kind(&self, value: Value) -> &Type {
        match value {
            Value::Signal(at) => &self.variables[at].kind,
            Value::Memory(at) => &self.program.memory[at].kind,
            Value::Temporary(_) => &Type::Boolean,
        }
    }

    /// The ends of a number's range.
    pub fn range(&self, value: Value) -> (i64, i64) {
        match *self.kind(value) {
            Type::Range(low, high) => (low, high),
            ref other => (0, other.size() as i64 - 1),
        }
    }

    /// The ports that are inputs, or else outputs, with their places.
    pub fn side(&self, is_input: bool) -> impl Iterator<Item = (usize, &Port)> {
        self.ports.iter().enumerate().filter(move |own| own.1.is_input == is_input)
    }

    /// The inputs that the program reads, by their places among the variables.
    pub fn used_inputs(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.variables.len())
            .filter(|&at| self.variables[at].is_input && self.read.contains(&Value::Signal(at)))
    }

    /// The ports after which enumerations are named, with their values.
    pub fn enumerations(&self) -> impl Iterator<Item = (usize, &Port, &[String])> {
        self.ports.iter().enumerate().filter_map(|(at, port)| match &port.kind {
            Type::Enumeration(values) if port.first_of_type == at => Some((at, port, &values[..])),
            _ => None,
        })
    }

    /// The port after which the type of a variable is named.
    pub fn first_of_type(&self, at: usize) -> usize {
        self.ports[self.places[at].0].first_of_type
    }

    /// Whether a variable is one of a single row of Booleans.
    pub fn is_in_vector(&self, at: usize) -> bool {
        self.variables[at].kind == Type::Boolean && self.places[at].1.len() == 1
    }

    /// The outputs that need their first value before the statements, since none sets them in any case.
    pub fn defaulted(&self) -> impl Iterator<Item = usize> + '_ {
        let set =
            BTreeSet::from_iter(self.program.body.iter().filter_map(|statement| match statement {
                Statement::Set(value, _)
                | Statement::Assign(value, _)
                | Statement::Compose(value, _) => Some(*value),
                _ => None,
            }));
        (0..self.variables.len())
            .filter(move |&at| !self.variables[at].is_input && !set.contains(&Value::Signal(at)))
    }

    /// An identifier for each variable, each field of the memory and each temporary.
    pub fn locals(&self, names: &mut Identifiers) -> [Vec<String>; 3] {
        let variables = names.all(self.variables.iter().map(|own| &own.name[..]));
        let memory = self.program.memory.iter().map(|field| names.fresh(&field.name)).collect();
        [
            variables,
            memory,
            (1..=self.program.temporaries).map(|at| names.fresh(&format!("t{at}"))).collect(),
        ]
    }

    pub fn note_on_ranges(&self) -> &'static str {
        match self.side(true).any(|own| own.1.kind != Type::Boolean) {
            true => "An input outside its range counts as the nearest value within, and an unknown code as the last value.",
            false => "",
        }
    }

    /// `[1][2]` for an element of an array.
    pub fn subscript(&self, at: usize) -> String {
        self.places[at].1.iter().map(|index| format!("[{index}]")).collect()
    }
}

impl Port {
    /// Its range, and its name if the `identifier` is another, after the mark of a comment.
    pub fn remark(&self, mark: &str, identifier: &str) -> String {
        let range = if let Type::Range(low, high) = self.kind {
            Some(format!("From {low} to {high}."))
        } else {
            None
        };
        let name = (self.name != identifier).then(|| format!("The signal {}.", quoted(&self.name)));
        let sentences = Vec::from_iter(name.into_iter().chain(range));
        if sentences.is_empty() {
            String::new()
        } else {
            format!("{mark}{}", sentences.join(" "))
        }
    }

    /// The text of each element, with brackets around each row.
    pub fn nested(&self, [open, close]: [char; 2], element: impl Fn(usize) -> String) -> String {
        let mut rows = Vec::from_iter(self.elements.iter().map(|&at| element(at)));
        for &length in self.shape.iter().rev() {
            rows =
                rows.chunks(length).map(|row| format!("{open}{}{close}", row.join(", "))).collect();
        }
        rows.concat()
    }
}

/// A `switch` if that is short and the machine has no timer, and else logic.
fn program(
    controller: &Controller,
    variables: &[Variable],
    budget: &Budget,
) -> Result<Program, Halt> {
    let logic = logic::program(&*controller.circuit(budget)?, variables, budget)?;
    let has_timer = logic.memory.iter().any(|field| field.kind != Type::Boolean);
    let list = |budget: &Budget| {
        switch::program(&*controller.graph(MOST_EDGES, budget)?, variables, budget)
    };
    let switch =
        if has_timer { None } else { budget.attempt(effort::LIST_FOR_CODE.get(), list)? };
    Ok(switch
        .filter(|own| {
            own.reads().len() <= SHORT_SWITCH.max(SWITCH_OVER_LOGIC * logic.reads().len())
        })
        .unwrap_or(logic))
}
