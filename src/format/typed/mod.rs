//! Typed expressions, which Spectra, FRET and the library's builder share: from text to formulas over bits.

pub mod assemble;
pub mod evaluate;
pub mod lexer;
mod monitors;
pub mod names;
pub mod parser;
pub mod phrases;
pub mod syntax;
pub mod value;

#[cfg(test)]
mod tests;
