//! The engines that a user can name.

use std::fmt;
use Engine::*;

/// The algorithm that answers a request.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// `Search` for a bounded size and `Tree` for any size, with timers and other methods beside it.
    #[default]
    Portfolio,
    /// Guesses machines of a bounded size with a SAT solver, and learns from the words they lose.
    Search,
    /// Solves the finite game on the tree of words, for machines of any size.
    Tree,
    /// Solves the relaxed deterministic parity automaton as a game, for machines of any size.
    Parity,
    /// Bounded synthesis on the relaxed universal co-Büchi automaton.
    CoBuchi,
    /// The paper's quantified Boolean formula, for a bounded size.
    Qbf,
    /// The paper's maximum-model-counting instance, for a bounded size.
    MaxCount,
    /// Local search alone, for a bounded size. It finds good machines and proves no bound.
    Local,
    /// Core-guided MaxSAT alone: one of the complete methods for the best machine of a bounded size.
    MaxSat,
    /// Branch and bound alone: the other complete method.
    Branch,
    /// For all inputs: builds the game's graph where promising strategies lead.
    Explicit,
    /// For all inputs: solves the game on binary decision diagrams.
    Symbolic,
    /// For all inputs: the fixpoint of generalized reactivity, for specifications that have that shape.
    Gr1,
}

impl Engine {
    pub(crate) fn takes_hard_formulas(self) -> bool {
        !matches!(self, Parity | CoBuchi | Qbf | MaxCount | Branch)
    }

    /// Whether it decides for machines of any size, and takes no bound on their states.
    pub(crate) fn is_for_any_size(self) -> bool {
        matches!(
            self,
            Engine::Tree | Engine::Parity | Engine::Explicit | Engine::Symbolic | Engine::Gr1
        )
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
