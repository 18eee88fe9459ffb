//! A specification as a reader hands it over: its items as trees, in which each node knows its text.

use crate::error::Span;
use crate::ltl::Formula;

/// What an item is for, by TLSF's names. A format without sections has only the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Section {
    Initially,
    Preset,
    /// Assumed in each step.
    Require,
    /// Promised in each step.
    Assert,
    Assume,
    Guarantee,
}

impl Section {
    /// Whether it binds the controller, and not the environment.
    pub fn is_promise(self) -> bool {
        matches!(self, Section::Preset | Section::Assert | Section::Guarantee)
    }

    pub fn is_invariant(self) -> bool {
        matches!(self, Section::Require | Section::Assert)
    }
}

/// A stretch of text with the formula that it stands for. A reader may leave out any node's operands.
///
/// Under a quantifier there is one operand for each instance, and under a call the definition's body.
pub struct Node {
    pub shape: Shape,
    pub formula: Formula,
    /// Without brackets around the whole.
    pub span: Span,
    /// Where the author would say that it starts, which may be at such a bracket.
    pub start: usize,
    pub operands: Vec<usize>,
    /// For an instance or a body, the values of the names that are bound for it, as in `i = 0`.
    pub bindings: String,
    /// For a call, the definition's name.
    pub name: Option<String>,
}

impl Node {
    pub fn new(shape: Shape, formula: Formula, span: Span, operands: Vec<usize>) -> Node {
        Node {
            shape,
            formula,
            start: span.start,
            span,
            operands,
            bindings: String::new(),
            name: None,
        }
    }
}

pub struct Item {
    pub section: Section,
    pub node: usize,
    /// If it only says that a signal has a value of its type: those words.
    pub range: Option<String>,
}

#[derive(Default)]
pub struct Draft {
    pub nodes: Vec<Node>,
    /// The specification is the conjunction of its units. Most files are one.
    pub units: Vec<Vec<Item>>,
    /// Whether invariants are promised for as long as the assumed ones have held.
    pub is_strict: bool,
}

impl Draft {
    pub fn push(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }
}

/// The operator of a node, as far as splitting and rewriting care.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A signal, a constant, or anything that is not looked into.
    Leaf,
    Not,
    And,
    Or,
    Implies,
    Iff,
    Xor,
    Next,
    Finally,
    Globally,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
    /// `X[n]`, `F[a:b]` and `G[a:b]`.
    Delayed,
    Within,
    Throughout,
    /// `&&[0 <= i < n]` and `||[0 <= i < n]`.
    ForAll,
    Exists,
    /// A definition with its arguments.
    Call,
}

impl Shape {
    pub fn is_infix(self) -> bool {
        use Shape::*;
        matches!(self, And | Or | Implies | Iff | Xor | Until | WeakUntil | Release | StrongRelease)
    }
}
