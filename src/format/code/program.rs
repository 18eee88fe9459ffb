//! One step of a machine as statements, which each language then spells in its own way.

use crate::spec::signals::Type;

/// An input or an output by its place among the variables, a field of the memory, or a truth value within the step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Signal(usize),
    Memory(usize),
    Temporary(usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
    AtLeast,
}

/// A condition with its negations at the leaves. Values are given by their codes.
#[derive(Clone, PartialEq)]
pub enum Condition {
    Constant(bool),
    Flag(Value, bool),
    /// Only numbers are ordered, and never against an end of their range.
    Compare(Value, Relation, usize),
    /// That a bit of a number's code has this value.
    Bit(Value, usize, bool),
    /// A conjunction if the flag is set, and else a disjunction, of at least two.
    Junction(bool, Vec<Condition>),
}

pub enum Statement {
    /// A temporary is set once.
    Set(Value, Condition),
    Assign(Value, usize),
    /// A number gets the code with these bits, lowest first.
    Compose(Value, Vec<Condition>),
    /// A field of the memory goes up by one, or else down.
    Count(Value, bool),
    If(Vec<(Condition, Vec<Statement>)>, Vec<Statement>),
    /// With a case for each value of a field.
    Switch(Value, Vec<Vec<Statement>>),
}

/// It starts at 0, or false.
pub struct Field {
    pub name: String,
    pub kind: Type,
    pub about: String,
}

/// Outputs start each step at their first value. A field is read as it was when the step began, and keeps its value
/// unless it is set.
#[derive(Default)]
pub struct Program {
    pub memory: Vec<Field>,
    pub temporaries: usize,
    pub body: Vec<Statement>,
}

impl Value {
    /// Its entry among those of the variables, the fields and the temporaries.
    pub fn among<T>(self, [signals, memory, temporaries]: &[Vec<T>; 3]) -> &T {
        match self {
            Value::Signal(at) => &signals[at],
            Value::Memory(at) => &memory[at],
            Value::Temporary(at) => &temporaries[at],
        }
    }
}

impl Field {
    /// What there is to say of it, after the mark of a comment.
    pub fn remark(&self, mark: &str) -> String {
        if self.about.is_empty() {
            String::new()
        } else {
            format!("{mark}{}", self.about)
        }
    }
}

impl Condition {
    pub fn junction(all: bool, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut members = Vec::new();
        for part in parts {
            match part {
                Condition::Constant(value) if value == all => {}
                Condition::Constant(_) => return part,
                Condition::Junction(kind, inner) if kind == all => members.extend(inner),
                _ => members.push(part),
            }
        }
        match members.len() {
            0 => Condition::Constant(all),
            1 => members.remove(0),
            _ => Condition::Junction(all, members),
        }
    }

    /// That a value has one of the codes whose entries are true.
    pub fn among(value: Value, kind: &Type, codes: &[bool]) -> Condition {
        let (count, last) = (codes.iter().filter(|&&own| own).count(), codes.len() - 1);
        let each = |wanted: bool, relation: Relation| {
            (0..=last)
                .filter(move |&code| codes[code] == wanted)
                .map(move |code| Condition::Compare(value, relation, code))
        };
        match kind {
            _ if count == 0 || count > last => Condition::Constant(count > 0),
            Type::Boolean => Condition::Flag(value, codes[1]),
            _ if count > 1 && count == last => {
                Condition::junction(true, each(false, Relation::Unequal))
            }
            Type::Enumeration(_) if 2 * count > codes.len() => {
                Condition::junction(true, each(false, Relation::Unequal))
            }
            Type::Enumeration(_) => Condition::junction(false, each(true, Relation::Equal)),
            Type::Range(..) => {
                let (mut runs, mut first) = (Vec::new(), 0);
                for run in codes.chunk_by(|a, b| a == b) {
                    let ends = [
                        (first > 0, Relation::AtLeast, first),
                        (first + run.len() <= last, Relation::AtMost, first + run.len() - 1),
                    ];
                    let ends = ends
                        .into_iter()
                        .filter(|end| end.0)
                        .map(|end| Condition::Compare(value, end.1, end.2));
                    runs.extend(run[0].then(|| match run.len() {
                        1 => Condition::Compare(value, Relation::Equal, first),
                        _ => Condition::junction(true, ends),
                    }));
                    first += run.len();
                }
                Condition::junction(false, runs)
            }
        }
    }

    /// Itself if `positive`, and else its negation.
    pub fn signed(self, positive: bool) -> Condition {
        use {Condition::*, Relation::*};
        match self {
            own if positive => own,
            Constant(value) => Constant(!value),
            Flag(value, sign) => Flag(value, !sign),
            Bit(value, place, sign) => Bit(value, place, !sign),
            Compare(value, Equal, code) => Compare(value, Unequal, code),
            Compare(value, Unequal, code) => Compare(value, Equal, code),
            Compare(value, AtMost, code) => Compare(value, AtLeast, code + 1),
            Compare(value, AtLeast, code) => Compare(value, AtMost, code - 1),
            Junction(all, parts) => {
                Junction(!all, parts.into_iter().map(|part| part.signed(false)).collect())
            }
        }
    }

    pub fn leaves(&self) -> Vec<&Condition> {
        match self {
            Condition::Junction(_, parts) => parts.iter().flat_map(Condition::leaves).collect(),
            leaf => vec![leaf],
        }
    }
}

impl Statement {
    /// The first of some assignments whose condition holds, or else a last one if there is any.
    pub fn choice(
        value: Value,
        options: Vec<(Condition, usize)>,
        last: Option<usize>,
    ) -> Vec<Statement> {
        let last = Vec::from_iter(last.map(|code| Statement::Assign(value, code)));
        let branches = Vec::from_iter(
            options.into_iter().map(|(test, code)| (test, vec![Statement::Assign(value, code)])),
        );
        if branches.is_empty() {
            last
        } else {
            vec![Statement::If(branches, last)]
        }
    }

    fn read(&self, all: &mut Vec<Condition>) {
        let (mut tests, mut blocks) = (Vec::new(), Vec::new());
        match self {
            Statement::Set(_, test) => tests.push(test),
            Statement::Assign(..) => {}
            Statement::Compose(_, bits) => tests.extend(bits),
            Statement::Count(value, _) => all.push(Condition::Flag(*value, true)),
            Statement::If(branches, last) => {
                tests.extend(branches.iter().map(|own| &own.0));
                blocks.extend(branches.iter().map(|own| &own.1).chain([last]));
            }
            Statement::Switch(value, cases) => {
                all.push(Condition::Flag(*value, true));
                blocks.extend(cases);
            }
        }
        all.extend(tests.into_iter().flat_map(Condition::leaves).cloned());
        blocks.into_iter().flatten().for_each(|statement| statement.read(all));
    }
}

impl Program {
    /// A leaf for each time that it reads something.
    pub fn reads(&self) -> Vec<Condition> {
        let mut all = Vec::new();
        self.body.iter().for_each(|statement| statement.read(&mut all));
        all
    }
}
