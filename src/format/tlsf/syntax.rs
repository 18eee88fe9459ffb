//! A TLSF file as it was written.

use crate::error::Span;

/// An expression, by its place in [`File::expressions`].
pub type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unary {
    Not,
    Next,
    Finally,
    Globally,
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
    /// `X[n]`, `F[a:b]` or `G[a:b]`: the operator, the first and last step, and the operand.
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Initially,
    Preset,
    Require,
    Assert,
    Assume,
    Guarantee,
}

impl Section {
    /// Whether it binds the controller, and not the environment.
    pub fn is_promise(self) -> bool {
        matches!(self, Section::Preset | Section::Assert | Section::Guarantee)
    }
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
