//! Dynamic reordering by Rudell's sifting, with blocks of variables that stay together.
//!
//! Each block in turn moves through the order and is left where the diagrams were smallest. A function
//! keeps its handle, so the users of a manager notice nothing but the speed.
//!
//! A round is due each time that the work on the diagrams has doubled, and all rounds together may take a
//! fixed multiple of that work. So an easy problem pays little, and a run is the same every time.

use super::model::Model;
use super::swap::{model, reordering, Levels};
use super::Bdds;
use crate::budget::{Budget, Halt};
use oxidd_core::{HasApplyCache, Manager, ManagerRef};
use std::cmp::Reverse;

// Suite `spectra` shows the effect of the constants.

/// The work before the first round. An operation is interrupted for a round once that is this many times overdue.
const FIRST_ROUND: u64 = 50_000;
const OVERDUE: u64 = 2;
/// The cost of all rounds for each unit of work.
const SHARE: u64 = 100;
/// A block moves on until the diagrams have grown by this factor.
const MOST_GROWTH: f64 = 1.2;
/// A pass that saves less than one node in this many is the last, until the diagrams have grown.
const SETTLED: usize = 10;

/// Costs are in nodes that a swap of the model looks at. That of a swap beside its nodes, that of a node in the
/// library's swap, and the cost of one tick.
const SWAP_OVERHEAD: usize = 4;
const LIBRARY_NODE: usize = 24;
const TICK: u64 = 128;

#[derive(Clone, Copy)]
struct Block {
    variables: usize,
    /// The nodes at its levels when the pass began, or none once it has been sifted.
    waiting: usize,
}

pub struct Sifting {
    /// The levels at the top that never move, and the blocks after them.
    pinned: usize,
    blocks: Vec<Block>,
    /// The work at which the next round is due.
    due: u64,
    /// The cost of all rounds.
    spent: u64,
    /// The nodes after the last round, and those that the rounds of this pass have saved.
    nodes: usize,
    saved: usize,
    /// Whether the last pass over all blocks saved next to nothing.
    is_settled: bool,
}

impl Sifting {
    pub fn is_due(&self, work: u64) -> bool {
        work >= self.due
    }

    pub fn add_variable(&mut self) {
        self.blocks.push(Block { variables: 1, waiting: 1 });
    }

    /// Sifts the blocks that wait, the largest first, until `allowance` is spent.
    fn round(
        &mut self,
        mut model: Model,
        levels: &mut Levels<'_, '_>,
        allowance: u64,
        budget: &Budget,
    ) -> Result<(), Halt> {
        if self.blocks.iter().all(|block| block.waiting == 0) || model.size() > 2 * self.nodes {
            self.start_pass(&model);
        }
        let mut trial = Model::default();
        while self.spent < allowance {
            let waiting = (0..self.blocks.len()).filter(|&at| self.blocks[at].waiting > 0);
            let Some(at) = waiting.min_by_key(|&at| Reverse(self.blocks[at].waiting)) else {
                self.is_settled = self.saved <= model.size() / SETTLED;
                if self.is_settled {
                    break;
                }
                self.start_pass(&model);
                continue;
            };
            self.blocks[at].waiting = 0;
            let before = model.size();
            let to = self.best_place(&model, &mut trial, at, budget)?;
            let mut cost = 0;
            for upper in self.swaps(at, to).flatten() {
                cost += model.swap(upper)
                    + LIBRARY_NODE * (levels.swap(upper).ok_or(Halt::Full)? + SWAP_OVERHEAD);
            }
            let moved = self.blocks.remove(at);
            self.blocks.insert(to, moved);
            self.saved += before - model.size();
            self.pay(cost, budget)?;
        }
        Ok(())
    }

    fn start_pass(&mut self, model: &Model) {
        let mut levels = self.pinned..;
        for block in &mut self.blocks {
            let own = levels.by_ref().take(block.variables);
            block.waiting = own.map(|level| model.size_at(level).saturating_sub(1)).sum();
        }
        (self.saved, self.is_settled) = (0, false);
    }

    fn pay(&mut self, cost: usize, budget: &Budget) -> Result<(), Halt> {
        self.spent += cost as u64;
        budget.spend((cost as u64).div_ceil(TICK))
    }

    /// Where a block should be. It is tried each way until the diagrams have grown too much.
    fn best_place(
        &mut self,
        model: &Model,
        trial: &mut Model,
        at: usize,
        budget: &Budget,
    ) -> Result<usize, Halt> {
        let (mut best, mut cost) = ((model.size(), at), 0);
        for end in [0, self.blocks.len() - 1] {
            trial.copy(model);
            cost += model.size() / 4;
            let mut least = model.size();
            for (distance, swaps) in (1..).zip(self.swaps(at, end)) {
                cost += swaps.map(|upper| trial.swap(upper) + SWAP_OVERHEAD).sum::<usize>();
                least = least.min(trial.size());
                // The library's swaps are too slow to be worth a handful of nodes.
                if trial.size() + trial.size() / 1024 < best.0 {
                    best = (trial.size(), if end < at { at - distance } else { at + distance });
                }
                if trial.size() as f64 > least as f64 * MOST_GROWTH {
                    break;
                }
                budget.poll()?;
            }
        }
        self.pay(cost, budget).map(|()| best.1)
    }

    /// For each block that the one `at` a place passes on its way `to` another, the upper levels of the swaps.
    fn swaps(
        &self,
        at: usize,
        to: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = usize>> + '_ {
        let before = self.blocks[..at].iter().map(|block| block.variables).sum::<usize>();
        let (mut start, own) = (self.pinned + before, self.blocks[at].variables);
        (0..at.abs_diff(to)).map(move |passed| {
            let (first, upper, lower) = if to < at {
                let other = self.blocks[at - 1 - passed].variables;
                start -= other;
                (start, other, own)
            } else {
                let other = self.blocks[at + 1 + passed].variables;
                start += other;
                (start - other, own, other)
            };
            (first..first + lower).flat_map(move |top| (top..top + upper).rev())
        })
    }
}

impl Bdds {
    /// The same manager, which from now on improves its order as it works. The first `pinned` variables
    /// never move, and `blocks` are the numbers of those after them that stay together.
    #[must_use]
    pub fn sifting(self, pinned: usize, blocks: impl IntoIterator<Item = usize>) -> Bdds {
        let block = |variables: usize| Block { variables, waiting: 0 };
        let blocks = Vec::from_iter(blocks.into_iter().filter(|&size| size > 0).map(block));
        if blocks.len() < 2 {
            return self;
        }
        self.sifting.replace(Some(Sifting {
            pinned,
            blocks,
            due: FIRST_ROUND,
            spent: 0,
            nodes: 0,
            saved: 0,
            is_settled: false,
        }));
        self.set_most_work(FIRST_ROUND * OVERDUE);
        self
    }

    /// Keeps the present order for good, and gives the variables in it.
    pub fn freeze(&self) -> Vec<usize> {
        if let Some(sifting) = self.sifting.borrow_mut().as_mut() {
            sifting.due = u64::MAX;
        }
        self.set_most_work(u64::MAX);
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
            let allowance = work * SHARE;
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
        self.set_most_work(own.due.saturating_mul(OVERDUE));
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
