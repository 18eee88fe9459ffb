//! The values of TLSF expressions.

use super::syntax::Id;
use crate::ltl::{Formula, Signal};
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Number(i64),
    Formula(Formula),
    Set(Rc<BTreeSet<Value>>),
    Bus {
        first: Signal,
        width: usize,
        /// The index of its first signal.
        lowest: i64,
    },
    /// An enumeration and one of its values, by their places in the file.
    Enumerated(usize, usize),
}

impl Value {
    pub fn truth(value: bool) -> Value {
        Value::Formula(if value { Formula::TRUE } else { Formula::FALSE })
    }
}

/// A value, with the expression to blame if it is of the wrong type.
pub type Typed = (Value, Id);
