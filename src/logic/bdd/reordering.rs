//! When a manager sifts.
//!
//! A round is due each time that the work on the diagrams has doubled, and all rounds together may take a
//! fixed multiple of that work. So an easy problem pays little, and a run is the same every time.

use super::sifting::Sifting;
use super::swap::{model, reordering};
use super::Bdds;
use crate::budget::Halt;
use crate::effort;
use oxidd_core::{HasApplyCache, Manager, ManagerRef};

impl Bdds {
    /// The same manager, which from now on improves its order as it works. The first `pinned` variables
    /// never move, and `blocks` are the numbers of those after them that stay together.
    #[must_use]
    pub fn sifting(self, pinned: usize, blocks: impl IntoIterator<Item = usize>) -> Bdds {
        if let Some(sifting) = Sifting::new(pinned, blocks, effort::FIRST_SIFTING.get()) {
            self.sifting.replace(Some(sifting));
            self.set_most_work(effort::FIRST_SIFTING.get() * effort::SIFTING_OVERDUE.get());
        }
        self
    }

    /// Keeps the present order for good, and gives the variables in it.
    pub fn freeze(&self) -> Vec<usize> {
        if let Some(sifting) = self.sifting.borrow_mut().as_mut() {
            sifting.due = u64::MAX;
        }
        self.set_most_work(u64::MAX);
        self.order()
    }

    /// The variables from the top down.
    pub fn order(&self) -> Vec<usize> {
        let mut order = Vec::from_iter(0..self.variables.len());
        order.sort_by_cached_key(|&variable| self.level_of(variable));
        order
    }

    fn set_most_work(&self, most: u64) {
        self.manager.with_manager_shared(|inner| inner.apply_cache().state().most_work = most);
    }

    /// One round, which also lifts an interruption.
    pub(super) fn sift(&self) -> Result<(), Halt> {
        let nodes = self.tidy(true);
        let mut sifting = self.sifting.borrow_mut();
        let Some(own) = sifting.as_mut() else { return Ok(()) };
        let result = self.manager.with_manager_exclusive(|inner| {
            let work = inner.apply_cache().state().work;
            own.due = 2 * work;
            if own.is_settled && nodes < own.nodes + own.nodes / 2 {
                return Ok(());
            }
            let allowance = work * effort::SIFTING_SHARE.get();
            let model = model(inner);
            let result = reordering(inner, self.room, |levels| {
                own.round(model, levels, allowance, &self.budget)
            });
            own.nodes = inner.num_inner_nodes();
            let mut state = inner.apply_cache().state();
            (state.interrupted, state.nodes) = (None, own.nodes);
            result
        });
        // Without room for a swap a block may be in pieces. The order is as valid as any, and stays.
        if result == Err(Halt::Full) {
            own.due = u64::MAX;
        }
        self.set_most_work(own.due.saturating_mul(effort::SIFTING_OVERDUE.get()));
        result.or_else(|halt| if halt == Halt::Full { Ok(()) } else { Err(halt) })
    }
}

#[cfg(test)]
mod tests {
    use crate::budget::Budget;
    use crate::logic::bdd::{Bdds, Room};
    use crate::logic::Algebra;

    #[test]
    fn sifting_keeps_functions_and_blocks_and_finds_the_small_order() {
        const WIDTH: usize = 40;
        let bdds = Bdds::new(2 * WIDTH, Room::All, &Budget::new()).unwrap().sifting(0, [2; WIDTH]);
        let (left, right) = bdds.variables().split_at(WIDTH);
        let equal = bdds.compute(|algebra| algebra.equal(left, right)).unwrap();
        assert_eq!(bdds.count(&equal), Ok((1u64 << WIDTH).into()));
        for at in 0..WIDTH {
            assert!(!bdds.meets(&equal, &bdds.and_not(&left[at], &right[at]).unwrap()).unwrap());
        }
        assert!(bdds.support([&equal]).1 < 1 << 18);
        assert!(bdds.freeze().chunks(2).all(|block| block[1] == block[0] + 1));
        drop((equal, bdds));
        let next = Bdds::new(2 * WIDTH, Room::All, &Budget::new()).unwrap();
        assert!(next.freeze().is_sorted());
    }
}
