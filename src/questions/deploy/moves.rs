//! A move in the arena, and what it costs.

use crate::logic::bdd::Bdd;

/// What a step is charged for.
#[derive(Clone, Copy, Default)]
pub struct Charges {
    /// Violations of soft guarantees of the form `G body`, and of other soft ones.
    pub missed: u32,
    pub missed_once: u32,
    /// Kept guarantees that are seen to fail, which can only be if the assumptions will.
    pub faults: u32,
    pub breaks_assumptions: bool,
    /// The guarantees that wait for something, and whether the assumptions do.
    pub kept_owing: u32,
    pub soft_owing: u32,
    pub assumptions_owing: bool,
}

/// Letters that have the same effect.
pub struct Move {
    pub letters: Bdd,
    pub target: usize,
    /// Its priority in the game, and whether it belongs to the game's winning strategy.
    pub priority: u32,
    pub is_winning: bool,
    pub charges: Charges,
}
