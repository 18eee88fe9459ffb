//! How kept liveness holds surely: a controller may put off what it owes only so long.
//!
//! A **debt** is the least odd priority since the last time that there was none. A smaller even priority
//! pays it. After a number of odd steps in debt the controller follows the game's winning strategy until
//! the debt is paid. Why every play is then won: if debts are paid infinitely often, each odd priority is
//! followed by a smaller even one. Otherwise, from some step on, either no priority is odd or the winning
//! strategy is followed, from a state that it wins.

use super::arena::Arena;
use std::collections::BTreeSet;

/// A **mood** is a debt with the odd steps that it has lasted. Mood 0 has no debt.
#[derive(Clone)]
pub struct Patience {
    steps: usize,
    /// The odd priorities, the greatest first.
    debts: Vec<u32>,
}

impl Patience {
    /// It has one mood, and need not win.
    pub const ENDLESS: Patience = Patience { steps: 0, debts: Vec::new() };

    pub fn new(arena: &Arena, steps: usize) -> Patience {
        let priorities = arena.states.iter().flat_map(|state| &state.moves).map(|own| own.priority);
        let debts: BTreeSet<u32> = priorities.filter(|priority| priority % 2 == 1).collect();
        Patience { steps, debts: debts.into_iter().rev().collect() }
    }

    pub fn moods(&self) -> usize {
        1 + self.steps * self.debts.len()
    }

    /// Whether only the winning strategy is left.
    pub fn is_over(&self, mood: usize) -> bool {
        mood > 0 && mood + self.debts.len() >= self.moods()
    }

    #[inline]
    pub fn after(&self, mood: usize, priority: u32) -> usize {
        let (kinds, is_odd) = (self.debts.len(), priority % 2 == 1);
        let own = || self.debts.iter().position(|&debt| debt == priority).unwrap_or(0);
        let (waited, debt) = match mood {
            0 if is_odd && kinds > 0 => return 1 + own(),
            0 => return 0,
            _ if kinds == 1 => (mood, 0),
            _ => ((mood - 1) / kinds + 1, (mood - 1) % kinds),
        };
        match is_odd {
            true => 1 + waited.min(self.steps - 1) * kinds + debt.max(own()),
            false if priority < self.debts[debt] => 0,
            false => mood,
        }
    }
}
