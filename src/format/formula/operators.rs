//! The binary operators of formulas: their symbols and their precedence.

use crate::spec::tree::Shape;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binary {
    Implies,
    Iff,
    Xor,
    Or,
    And,
    Until,
    WeakUntil,
    Release,
    StrongRelease,
    Since,
    Triggered,
}

impl Binary {
    /// The precedence in Spot's parser, loosest first. Its manual has `xor` and `|` the other way.
    pub fn level(self) -> u8 {
        match self {
            Binary::Implies | Binary::Iff => 0,
            Binary::Or => 1,
            Binary::Xor => 2,
            Binary::And => 3,
            _ => 4,
        }
    }

    pub fn shape(self) -> Shape {
        match self {
            Binary::Implies => Shape::Implies,
            Binary::Iff => Shape::Iff,
            Binary::Xor => Shape::Xor,
            Binary::Or => Shape::Or,
            Binary::And => Shape::And,
            Binary::Until => Shape::Until,
            Binary::WeakUntil => Shape::WeakUntil,
            Binary::Release => Shape::Release,
            Binary::StrongRelease => Shape::StrongRelease,
            Binary::Since => Shape::Since,
            Binary::Triggered => Shape::Triggered,
        }
    }
}

/// The shape of a prefix operator with its first and last step, if it has them.
pub fn prefix_shape(operator: char, steps: Option<(usize, Option<usize>)>) -> Shape {
    match (operator, steps) {
        ('!', _) => Shape::Not,
        ('Y' | 'Z' | 'O' | 'H', _) => Shape::Past,
        ('F', Some((_, Some(_)))) => Shape::Within,
        ('G', Some((_, Some(_)))) => Shape::Throughout,
        ('F', _) => Shape::Finally,
        ('G', None) => Shape::Globally,
        ('G', _) => Shape::Throughout,
        (_, None) => Shape::Next,
        _ => Shape::Delayed,
    }
}

pub const UNARY_LEVEL: u8 = 5;

/// The binary operators that a name may follow without a gap.
pub const TEMPORAL_LETTERS: [char; 5] = ['U', 'W', 'R', 'M', 'V'];

/// Longer spellings come before those that they start with.
pub const SYMBOLS: [(&str, Binary); 21] = [
    ("<==>", Binary::Iff),
    ("<-->", Binary::Iff),
    ("<->", Binary::Iff),
    ("<=>", Binary::Iff),
    ("-->", Binary::Implies),
    ("->", Binary::Implies),
    ("==>", Binary::Implies),
    ("=>", Binary::Implies),
    ("−>", Binary::Implies),
    ("^", Binary::Xor),
    ("⊕", Binary::Xor),
    ("||", Binary::Or),
    ("|", Binary::Or),
    ("\\/", Binary::Or),
    ("+", Binary::Or),
    ("∪", Binary::Or),
    ("&&", Binary::And),
    ("&", Binary::And),
    ("/\\", Binary::And),
    ("*", Binary::And),
    ("∩", Binary::And),
];
