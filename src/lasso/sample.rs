//! Uniform sampling of distinct words.

use super::alphabet::Alphabet;
use super::{root_length, Shape};
use crate::logic::bits::Bits;
use fastrand::Rng;

/// A uniformly drawn word, as a lasso of length `bound`.
///
/// Each shape has equally many lassos, and each word exactly one whose loop repeats no shorter one.
/// So drawing a shape and letters until the loop is such a one favours no word.
pub fn draw(rng: &mut Rng, alphabet: &Alphabet, bound: usize) -> (Shape, Vec<Bits>) {
    loop {
        let period = rng.usize(1..=bound);
        let letters: Vec<Bits> = (0..bound).map(|_| alphabet.draw(rng)).collect();
        if root_length(&letters[bound - period..]) == period {
            return (Shape { stem: bound - period, period }, letters);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lasso::Word;
    use std::collections::HashMap;

    #[test]
    fn every_word_is_equally_likely() {
        let (mut rng, mut seen) = (Rng::with_seed(7), HashMap::new());
        for _ in 0..48_000 {
            let (shape, letters) = draw(&mut rng, &Alphabet::new(1, []), 4);
            *seen.entry(Word::new(letters, shape.stem)).or_insert(0.0) += 1.0;
        }
        assert_eq!(seen.len(), 48);
        let chi_square: f64 = seen.values().map(|n: &f64| (n - 1000.0).powi(2) / 1000.0).sum();
        // The 99.9% point for 47 degrees of freedom.
        assert!(chi_square < 82.7, "{chi_square}");
    }
}
