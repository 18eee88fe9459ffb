//! What names stand for, and the atoms that variables get while expressions are evaluated.

use super::syntax::{At, Expression, Name, Parameter, Syntax, TypeName};
use crate::error::Result;
use crate::spec::signals::Type;
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Owner {
    Input,
    Output,
    /// It is no port. The controller sets it, unless constraints of its own determine it.
    Internal,
}

#[derive(Clone)]
pub enum Definition {
    Variable(Owner, TypeName),
    /// An input or an output of FRET that has no range.
    Unbounded,
    Define(Expression),
    Predicate(Vec<Parameter>, Expression),
    Type(TypeName),
    /// It cannot be used, for this reason.
    Unusable(String),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Namespace {
    Value,
    Predicate,
    Type,
}

#[derive(Default)]
pub struct Definitions(FxHashMap<(Namespace, String), (Definition, At)>);

impl Definitions {
    /// A name from an earlier text hides the same in a later one. A type may be repeated as it is.
    pub fn add(&mut self, syntax: &Syntax, name: Name, definition: Definition) -> Result<()> {
        let namespace = match definition {
            Definition::Predicate(..) => Namespace::Predicate,
            Definition::Type(_) => Namespace::Type,
            _ => Namespace::Value,
        };
        let spelling = |own: &Definition| {
            if let Definition::Type(kind) = own {
                Some(syntax.quote(&kind.at).replace(' ', ""))
            } else {
                None
            }
        };
        let (again, (known, first)) = (
            spelling(&definition),
            self.0.entry((namespace, name.text.clone())).or_insert((definition, name.at.clone())),
        );
        if first.text == name.at.text
            && first.span != name.at.span
            && (again.is_none() || again != spelling(known))
        {
            let line = syntax.source(first.text).line_index()(first.span.start);
            return Err(syntax
                .error(&name.at, format!("`{}` is already declared on line {line}", name.text)));
        }
        Ok(())
    }

    pub fn get(&self, namespace: Namespace, name: &str) -> Option<&(Definition, At)> {
        self.0.get(&(namespace, name.to_string()))
    }

    pub fn names(&self, namespace: Namespace) -> impl Iterator<Item = &str> {
        self.0.keys().filter(move |key| key.0 == namespace).map(|key| key.1.as_str())
    }
}

/// A variable that is no array, or one element of one.
#[derive(Clone)]
pub struct Scalar {
    pub name: String,
    pub indices: Vec<usize>,
    pub kind: Type,
    pub owner: Owner,
    /// Its bits. Signals get their final numbers only once it is known which there are.
    pub atoms: Range<usize>,
    /// Its declaration, which gives the order of the signals.
    pub at: At,
    /// As [`Variable::ends`](crate::spec::signals::Variable::ends).
    pub ends: Vec<(i128, i128, bool)>,
}
