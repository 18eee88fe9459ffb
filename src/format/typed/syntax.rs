//! Expressions and types as they are written, in one or more texts.

use crate::error::{Error, Source, Span};

/// A stretch of one of the texts.
#[derive(Clone, Debug)]
pub struct At {
    pub text: usize,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub at: At,
}

/// An expression, by its place in [`Syntax::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Expression(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Implies,
    Iff,
    Or,
    Xor,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Modulo,
    Plus,
    Minus,
    Times,
    Divided,
    Since,
    /// Spectra's `TRIGGERED`.
    WeakSince,
    Triggered,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

impl Infix {
    /// Whether it compares or computes, and is no connective.
    pub fn is_on_values(self) -> bool {
        use Infix::*;
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast)
            || matches!(self, Modulo | Plus | Minus | Times | Divided)
    }
}

/// The first step of a window, and its last if it has one.
pub type Steps = (Expression, Option<Expression>);

#[derive(Clone, Debug)]
pub enum Node {
    Boolean(bool),
    /// A fraction.
    Number(i128, i128),
    Name(String),
    /// The elements of an array of defines.
    List(Vec<Expression>),
    Index(Expression, Expression),
    /// As in `requests.any`.
    Member(Expression, String),
    Call(String, Vec<Expression>),
    Not(Expression),
    Negated(Expression),
    Infix(Infix, Expression, Expression),
    /// One of `X F G Y Z O H`.
    Temporal(char, Option<Steps>, Expression),
    /// That a value is among some, each given as the first and the last of a range.
    Among(Expression, Vec<[Expression; 2]>),
    Quantified {
        is_universal: bool,
        bound: Parameter,
        body: Expression,
    },
}

#[derive(Clone, Debug)]
pub enum Base {
    Boolean,
    Range(Expression, Expression),
    Enumeration(Vec<String>),
    Named(String),
}

#[derive(Clone, Debug)]
pub struct TypeName {
    pub base: Base,
    /// The lengths of an array, outermost first.
    pub lengths: Vec<Expression>,
    pub at: At,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    pub kind: TypeName,
}

#[derive(Default)]
pub struct Syntax {
    /// Each with what messages call it.
    pub texts: Vec<(String, String)>,
    nodes: Vec<(Node, At)>,
    /// The values of all enumerations.
    pub constants: Vec<String>,
}

impl Syntax {
    pub fn add(&mut self, node: Node, at: At) -> Expression {
        self.nodes.push((node, at));
        Expression(self.nodes.len() - 1)
    }

    pub fn node(&self, expression: Expression) -> &Node {
        &self.nodes[expression.0].0
    }

    pub fn at(&self, expression: Expression) -> &At {
        &self.nodes[expression.0].1
    }

    pub fn source(&self, text: usize) -> Source<'_> {
        Source { name: &self.texts[text].0, text: &self.texts[text].1 }
    }

    pub fn error(&self, at: &At, message: impl Into<String>) -> Error {
        self.source(at.text).error(at.span.clone(), message)
    }

    /// A stretch on one line, without comments.
    pub fn quote(&self, at: &At) -> String {
        super::lexer::one_line(&self.texts[at.text].1[at.span.clone()])
    }
}
