//! Listing all lassos of a shape in vector lanes, on all cores.

use super::batch::Batch;
use super::{Checker, Finds};
use crate::budget::Halt;
use crate::effort;
use crate::lasso::{Shape, Word};
use crate::logic::lanes::{Block, Lanes, LANES};
use crate::logic::Algebra;
use num_bigint::BigUint;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

const LANE_BITS: usize = LANES.trailing_zeros() as usize;
/// Batches that a thread takes at a time.
const CHUNK: u64 = 16;

impl Checker<'_> {
    /// For each shape and each root, the lassos over the varied inputs on which it fails.
    pub(super) fn count_by_listing(&self, shapes: &[Shape]) -> Result<Vec<Vec<BigUint>>, Halt> {
        let batches: Vec<u64> =
            shapes.iter().map(|&shape| self.batches(shape)).collect::<Result<_, _>>()?;
        let cursors: Vec<AtomicU64> = shapes.iter().map(|_| AtomicU64::new(0)).collect();
        let roots = self.property.normal.roots.len();
        let cost = shapes.iter().map(|&shape| self.listing_cost(shape)).max().unwrap_or(0);
        let shares = self.on_threads(cost, || {
            let (mut encoder, mut counts) = (self.encoder(), vec![vec![0; roots]; shapes.len()]);
            for (at, &shape) in shapes.iter().enumerate() {
                let mut batch = self.first_batch(shape);
                while let Some(chunk) = self.take(&cursors[at], batches[at], shape)? {
                    for number in chunk {
                        self.select(&mut batch, number);
                        self.tally(&mut encoder, &batch, &mut counts[at])?;
                    }
                }
            }
            Ok(counts)
        })?;
        let sum = |shape: usize, root: usize| {
            shares.iter().map(|counts| BigUint::from(counts[shape][root])).sum()
        };
        Ok((0..shapes.len())
            .map(|shape| (0..roots).map(|root| sum(shape, root)).collect())
            .collect())
    }

    /// Collects the first lost words whose shortest lasso has this shape.
    pub(super) fn find_by_listing(&self, shape: Shape, finds: &mut Finds<'_>) -> Result<(), Halt> {
        let (batches, cursor, enough) =
            (self.batches(shape)?, AtomicU64::new(0), AtomicBool::new(false));
        let (wanted, known) = (finds.wanted, finds.known);
        // Chunks are taken in order and always finished, so the first finds do not depend on timing.
        let shares = self.on_threads(self.listing_cost(shape), || {
            let (mut encoder, mut batch) = (self.encoder(), self.first_batch(shape));
            let (mut own, mut numbers) = (Finds { words: Vec::new(), wanted, known }, Vec::new());
            while !enough.load(Relaxed) {
                let Some(chunk) = self.take(&cursor, batches, shape)? else { break };
                for number in chunk {
                    self.select(&mut batch, number);
                    self.tally(&mut encoder, &batch, &mut [0])?.for_each_true(|lane| {
                        if !own.is_full() {
                            let inputs = self.property.inputs;
                            let value = |position: usize, input: usize| {
                                batch.letters[position * inputs + input].get(lane)
                            };
                            own.offer(Word::from_fn(shape, inputs, value), shape);
                            numbers.resize(own.words.len(), (number, lane));
                        }
                    });
                    if own.is_full() {
                        enough.store(true, Relaxed);
                        break;
                    }
                }
            }
            Ok(numbers.into_iter().zip(own.words).collect::<Vec<_>>())
        })?;
        let mut all = shares.concat();
        all.sort();
        for (_, word) in all {
            finds.offer(word, shape);
        }
        Ok(())
    }

    fn batches(&self, shape: Shape) -> Result<u64, Halt> {
        match self.varied.len() * shape.length() {
            bits @ ..60 => Ok(1 << bits.saturating_sub(LANE_BITS)),
            _ => Err(Halt::Inapplicable),
        }
    }

    fn take(
        &self,
        cursor: &AtomicU64,
        batches: u64,
        shape: Shape,
    ) -> Result<Option<Range<u64>>, Halt> {
        let each = self
            .operations(shape, self.controller.step_cost().min(super::simulate::STEP_COST))
            .div_ceil(500);
        let size = (CHUNK * 100 / each).clamp(1, CHUNK);
        let first = cursor.fetch_add(size, Relaxed);
        let chunk = first..batches.min(first + size);
        self.budget.spend(chunk.end.saturating_sub(first) * each)?;
        Ok((!chunk.is_empty()).then_some(chunk))
    }

    /// Where in a batch each bit of a lasso's number lies, least significant first. The last letters
    /// vary across the lanes, so that the lanes of a batch agree for as long as possible.
    fn slots(&self, shape: Shape) -> impl Iterator<Item = usize> + '_ {
        let inputs = self.property.inputs;
        (0..shape.length()).rev().flat_map(move |position| {
            self.varied.iter().map(move |input| position * inputs + input)
        })
    }

    fn first_batch(&self, shape: Shape) -> Batch {
        let mut batch = Batch::empty(shape, self.property.inputs);
        batch.size = 1;
        for (place, slot) in self.slots(shape).take(LANE_BITS).enumerate() {
            batch.letters[slot] = Block::counting(place);
            batch.size *= 2;
        }
        batch
    }

    fn select(&self, batch: &mut Batch, number: u64) {
        for (place, slot) in self.slots(batch.shape).skip(LANE_BITS).enumerate() {
            batch.letters[slot] = Lanes.constant(number >> place & 1 == 1);
        }
    }

    fn on_threads<T: Send>(
        &self,
        cost: u64,
        work: impl Fn() -> Result<T, Halt> + Sync,
    ) -> Result<Vec<T>, Halt> {
        if self.threads == 1 || cost < effort::PARALLEL_LISTING.get() {
            return Ok(vec![work()?]);
        }
        std::thread::scope(|scope| {
            // A thread that cannot be started leaves its share to the others.
            let start = |_| std::thread::Builder::new().spawn_scoped(scope, &work).ok();
            let helpers: Vec<_> = (1..self.threads).filter_map(start).collect();
            let own = work();
            let joined = helpers
                .into_iter()
                .map(|h| h.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            joined.chain([own]).collect()
        })
    }
}
