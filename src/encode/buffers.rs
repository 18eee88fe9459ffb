//! The scratch space that an encoder keeps from one call to the next.

use super::transducer::Transducer;
use crate::logic::Algebra;

pub struct RunBuffers<B> {
    /// The state of the machine and the observer at the start of each round.
    history: Vec<B>,
    next: Vec<B>,
    scratch: Vec<B>,
}

pub struct FormulaBuffers<B> {
    /// For each term: how many steps of it are needed, from the first.
    pub needed: Vec<usize>,
    /// For each term: where its row begins in `values`.
    pub rows: Vec<usize>,
    values: Vec<B>,
    /// The steps and the stem that `needed` and `rows` are for.
    pub planned: (usize, usize),
    roots: Vec<B>,
}
