//! Dynamic reordering by Rudell's sifting, with blocks of variables that stay together.
//!
//! Each block in turn moves through the order and is left where the diagrams were smallest. A function
//! keeps its handle, so the users of a manager notice nothing but the speed.

use super::model::Model;
use super::swap::Levels;
use crate::budget::{Budget, Halt};
use crate::effort;
use std::cmp::Reverse;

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
    pub due: u64,
    /// The cost of all rounds.
    spent: u64,
    /// The nodes after the last round, and those that the rounds of this pass have saved.
    pub nodes: usize,
    saved: usize,
    /// Whether the last pass over all blocks saved next to nothing.
    pub is_settled: bool,
}

impl Sifting {
    /// `None` with fewer than two blocks.
    pub fn new(
        pinned: usize,
        blocks: impl IntoIterator<Item = usize>,
        due: u64,
    ) -> Option<Sifting> {
        let block = |variables: usize| Block { variables, waiting: 0 };
        let blocks = Vec::from_iter(blocks.into_iter().filter(|&size| size > 0).map(block));
        (blocks.len() > 1).then_some(Sifting {
            pinned,
            blocks,
            due,
            spent: 0,
            nodes: 0,
            saved: 0,
            is_settled: false,
        })
    }

    pub fn is_due(&self, work: u64) -> bool {
        work >= self.due
    }

    pub fn add_variable(&mut self) {
        self.blocks.push(Block { variables: 1, waiting: 1 });
    }

    /// Sifts the blocks that wait, the largest first, until `allowance` is spent.
    pub fn round(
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
                self.is_settled = self.saved <= model.size() / effort::SIFTING_SETTLED.get();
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
                if trial.size() as f64 > least as f64 * effort::SIFTING_GROWTH.get() {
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
