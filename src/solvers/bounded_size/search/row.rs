//! The solver's variables for what one state does on one letter.

use crate::logic::aig::Lit;

/// What a state does on a letter.
#[derive(Clone)]
pub struct Row {
    /// One bit for each state.
    pub next: Vec<Lit>,
    pub outputs: Vec<Lit>,
}
