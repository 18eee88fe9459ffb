//! A long finite word, with one bit for each signal and step.

use super::bits::Bits;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Letters {
    width: usize,
    steps: u64,
    words: Vec<u64>,
}

impl Letters {
    pub fn new(width: usize) -> Self {
        Letters { width, ..Letters::default() }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Adds a letter with the first `width` of these values.
    pub fn push(&mut self, values: impl Iterator<Item = bool>) {
        let start = self.steps as usize * self.width;
        self.words.resize((start + self.width).div_ceil(64), 0);
        for (at, value) in (start..start + self.width).zip(values) {
            self.words[at / 64] |= u64::from(value) << (at % 64);
        }
        self.steps += 1;
    }

    pub fn get(&self, step: u64) -> Bits {
        let start = step as usize * self.width;
        let is_set = |at: usize| self.words[at / 64] >> (at % 64) & 1 == 1;
        Bits::from_bools((start..start + self.width).map(is_set))
    }
}
