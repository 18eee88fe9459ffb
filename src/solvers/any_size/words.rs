//! A compact list of words over numbered letters.

use crate::lasso::Shape;

/// Distinct words, each as a lasso of the same length.
#[derive(Default)]
pub struct Words {
    pub length: usize,
    letters: Vec<u32>,
    periods: Vec<u16>,
}

impl Words {
    pub fn of_length(length: usize) -> Words {
        Words { length, ..Words::default() }
    }

    pub fn push(&mut self, letters: &[u32], period: usize) {
        self.letters.extend_from_slice(letters);
        self.periods.push(period as u16);
    }

    pub fn len(&self) -> usize {
        self.periods.len()
    }

    pub fn lasso(&self, word: u32) -> (Shape, &[u32]) {
        let period = usize::from(self.periods[word as usize]);
        (
            Shape { stem: self.length - period, period },
            &self.letters[word as usize * self.length..][..self.length],
        )
    }

    #[inline]
    pub fn letter(&self, word: u32, time: usize) -> u32 {
        let (shape, letters) = self.lasso(word);
        letters[shape.position(time)]
    }
}
