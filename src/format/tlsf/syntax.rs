//! A TLSF file as it was written.

use crate::error::Span;
use crate::spec::tree::{Section, Shape};

/// An expression, by its place in [`File::expressions`].
pub type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Not,
    Next,
    Finally,
    Globally,
    /// `Y`, `Z`, `O` or `H`.
    Past(char),
    Negate,
    Size,
    SizeOf,
    Min,
    Max,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Times,
    Divide,
    Modulo,
    Plus,
    Minus,
    Without,
    Intersect,
    Unite,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    And,
    Or,
    Implies,
    Iff,
    WeakUntil,
    Until,
    Release,
    Since,
    Triggered,
    Matches,
}

pub enum Kind<'a> {
    Number(i64),
    Truth(bool),
    Wildcard,
    Otherwise,
    Name(&'a str),
    Call(&'a str, Vec<Id>),
    /// A bit of a bus.
    Index(Id, Id),
    Set(Vec<Id>),
    /// `{first, second .. last}`.
    Range(Id, Id, Id),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    /// A chain of `&&` or of `||`.
    Chain(Binary, Vec<Id>),
    /// `X[n]`, `F[a:b]` and the like: the operator, the first and last step, and the operand.
    Window(Unary, Id, Id, Id),
    /// An operator over all values of some binders, as in `&&[0 <= i < n] body`.
    Big(Binary, Vec<Id>, Id),
}

pub struct Expression<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

pub struct Definition<'a> {
    pub name: Name<'a>,
    pub is_parameter: bool,
    pub arguments: Vec<Name<'a>>,
    /// Each with its guard, if it has one.
    pub cases: Vec<(Option<Id>, Id)>,
}

pub struct Enumeration<'a> {
    pub name: Name<'a>,
    pub width: usize,
    /// Each value with its patterns of `0`, `1` and `*`.
    pub values: Vec<(Name<'a>, Vec<&'a str>)>,
}

pub enum Width<'a> {
    Single,
    Bus(Id),
    /// The first and the last index, as in `r[0..3]`.
    Range(Id, Id),
    Enumerated(Name<'a>),
}

pub struct Declaration<'a> {
    pub name: Name<'a>,
    pub is_input: bool,
    pub width: Width<'a>,
}

/// One of the six sections, by its offsets.
pub struct Block {
    pub section: Section,
    /// Where its keyword starts, and where its opening brace ends.
    pub start: usize,
    pub open: usize,
    /// Where its last token ends, and where its closing brace starts.
    pub last: usize,
    pub close: usize,
}

#[derive(Default)]
pub struct File<'a> {
    pub title: Option<String>,
    /// Whether `SEMANTICS` and `TARGET` say Moore, where they say anything.
    pub moore: [Option<bool>; 2],
    pub strict: bool,
    /// Whether `&` or `|` stands for `&&` or `||`.
    pub has_single_operators: bool,
    /// The offset of a `U`, `W` or `R` that would take other operands under Spot's precedence.
    pub loose_temporal: Option<usize>,
    /// The first `a -> b <-> c`.
    pub implied_equivalence: Option<Span>,
    pub definitions: Vec<Definition<'a>>,
    pub enumerations: Vec<Enumeration<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    pub items: Vec<(Section, Id)>,
    pub expressions: Vec<Expression<'a>>,
    pub blocks: Vec<Block>,
    /// The offset of the brace that closes `MAIN`.
    pub main_end: usize,
}

impl File<'_> {
    /// An expression's operator, and those of its operands that are formulas.
    pub fn shape(&self, id: Id) -> (Shape, Vec<Id>) {
        match self.expressions[id].kind {
            Kind::Unary(Unary::Not, a) => (Shape::Not, vec![a]),
            Kind::Unary(Unary::Next, a) => (Shape::Next, vec![a]),
            Kind::Unary(Unary::Finally, a) => (Shape::Finally, vec![a]),
            Kind::Unary(Unary::Globally, a) => (Shape::Globally, vec![a]),
            Kind::Unary(Unary::Past(_), a) | Kind::Window(Unary::Past(_), _, _, a) => {
                (Shape::Past, vec![a])
            }
            Kind::Window(Unary::Next, _, _, a) => (Shape::Delayed, vec![a]),
            Kind::Window(Unary::Finally, _, _, a) => (Shape::Within, vec![a]),
            Kind::Window(_, _, _, a) => (Shape::Throughout, vec![a]),
            Kind::Binary(Binary::Implies, a, b) => (Shape::Implies, vec![a, b]),
            Kind::Binary(Binary::Iff, a, b) => (Shape::Iff, vec![a, b]),
            Kind::Binary(Binary::Until, a, b) => (Shape::Until, vec![a, b]),
            Kind::Binary(Binary::WeakUntil, a, b) => (Shape::WeakUntil, vec![a, b]),
            Kind::Binary(Binary::Release, a, b) => (Shape::Release, vec![a, b]),
            Kind::Binary(Binary::Since, a, b) => (Shape::Since, vec![a, b]),
            Kind::Binary(Binary::Triggered, a, b) => (Shape::Triggered, vec![a, b]),
            Kind::Chain(Binary::And, ref all) => (Shape::And, all.clone()),
            Kind::Chain(_, ref all) => (Shape::Or, all.clone()),
            Kind::Big(Binary::And, _, a) => (Shape::ForAll, vec![a]),
            Kind::Big(Binary::Or, _, a) => (Shape::Exists, vec![a]),
            Kind::Call(_, ref all) => (Shape::Call, all.clone()),
            _ => (Shape::Leaf, Vec::new()),
        }
    }
}
