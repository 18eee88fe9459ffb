//! A specification's text as a tree with spans. It is made once, by the reader. Requirements are cited by
//! its nodes, and repairs edit them.

use crate::error::Span;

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
    /// `Y`, `Z`, `O` and `H`, with or without steps.
    Past,
    Since,
    Triggered,
    /// `&&[0 <= i < n]` and `||[0 <= i < n]`.
    ForAll,
    Exists,
    /// A definition with its arguments.
    Call,
}

impl Shape {
    pub fn is_infix(self) -> bool {
        use Shape::*;
        matches!(self, And | Or | Implies | Iff | Xor)
            || matches!(self, Until | WeakUntil | Release | StrongRelease | Since | Triggered)
    }
}

#[derive(Clone, Debug)]
pub struct Node {
    pub shape: Shape,
    /// Without brackets around the whole.
    pub span: Span,
    /// Where the author would say that it starts, which may be at such a bracket.
    pub start: usize,
    pub operands: Vec<usize>,
    pub parent: Option<usize>,
}

/// A node that stands by itself in a file of formulas.
#[derive(Clone, Debug)]
pub struct Statement {
    pub node: usize,
    pub is_assumed: bool,
    /// Where it starts, which may be at `assume`.
    pub start: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub text: String,
    /// Operands come first.
    pub nodes: Vec<Node>,
    /// In a file of formulas, the statements of each unit.
    pub statements: Vec<Vec<Statement>>,
}

pub fn overlap(a: &Span, b: &Span) -> bool {
    a.start < b.end && b.start < a.end
}

impl Tree {
    pub fn of(text: &str) -> Tree {
        Tree { text: text.to_string(), ..Tree::default() }
    }

    /// Adds a node after its operands, and gives its number.
    pub fn push(&mut self, shape: Shape, span: Span, operands: Vec<usize>) -> usize {
        let number = self.nodes.len();
        operands.iter().for_each(|&operand| self.nodes[operand].parent = Some(number));
        self.nodes.push(Node { shape, start: span.start, span, operands, parent: None });
        number
    }

    /// The nodes above one, nearest first.
    pub fn ancestors(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(self.nodes[node].parent, |&above| self.nodes[above].parent)
    }

    pub fn text_of(&self, node: usize) -> &str {
        &self.text[self.nodes[node].span.clone()]
    }
}
