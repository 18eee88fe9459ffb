//! The scratch space that an encoder keeps from one call to the next.

pub struct RunBuffers<B> {
    /// The state of the machine and the observer at the start of each round.
    pub history: Vec<B>,
    pub next: Vec<B>,
    pub scratch: Vec<B>,
}

pub struct FormulaBuffers<B> {
    /// For each term: how many steps of it are needed, from the first.
    pub needed: Vec<usize>,
    /// For each term: where its row begins in `values`.
    pub rows: Vec<usize>,
    pub values: Vec<B>,
    /// The steps and the stem that `needed` and `rows` are for.
    pub planned: (usize, usize),
    pub roots: Vec<B>,
}
