//! Running a machine on uniformly drawn words.

use super::batch::Batch;
use super::Checker;
use crate::budget::Halt;
use crate::lasso::sample::draw;
use fastrand::Rng;

/// Letter bits drawn at a time.
const ROUND_BITS: usize = 1 << 20;

impl Checker<'_> {
    /// For each root of the property, on how many of `samples` independent words it fails.
    pub fn sample_lost(&self, samples: u64, rng: &mut Rng) -> Result<Vec<u64>, Halt> {
        let (inputs, mut encoder) = (self.property.inputs, self.encoder());
        let alphabet = self.property.alphabet();
        let mut counts = vec![0; self.property.normal.roots.len()];
        let round = (ROUND_BITS / (inputs * self.bound).max(16)).max(1) as u64;
        for first in (0..samples).step_by(round as usize) {
            let words =
                (first..samples.min(first + round)).map(|_| draw(rng, &alphabet, self.bound));
            for batch in Batch::pack(inputs, words) {
                self.budget.spend(100)?;
                self.tally(&mut encoder, &batch, &mut counts)?;
            }
        }
        Ok(counts)
    }
}
