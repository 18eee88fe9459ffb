//! Counting distinct words from counts of lassos.

use super::alphabet::Alphabet;
use super::Shape;
use crate::logic::Algebra;
use num_bigint::{BigInt, BigUint};

/// Shapes with signs, such that for any set of words the signed sum of its lassos of these shapes
/// is its number of words of the bound.
///
/// A word has one lasso of length `bound` whose loop repeats no shorter one. Möbius inversion over
/// the divisors of the loop length takes the other lassos out.
pub fn signed_shapes(bound: usize) -> Vec<(Shape, i8)> {
    let mut shapes = Vec::new();
    for Shape { stem, period } in Shape::of_length(bound) {
        for root in (1..=period).filter(|&root| period.is_multiple_of(root)) {
            let sign = moebius(period / root);
            shapes.extend((sign != 0).then_some((Shape { stem, period: root }, sign)));
        }
    }
    shapes
}

/// That the loop of a lasso, whose letters are given one after the other, repeats no shorter one. Of the lassos
/// whose length is the bound, just one for each word is so.
pub fn is_primitive<A: Algebra>(algebra: &mut A, shape: Shape, letters: &[A::Bit]) -> A::Bit {
    let width = letters.len() / shape.length();
    let (cycle, mut repeats) = (&letters[shape.stem * width..], algebra.constant(false));
    for root in (1..shape.period).filter(|&root| shape.period.is_multiple_of(root)) {
        // Input by input, which keeps a diagram small on the way.
        let mut same = algebra.constant(true);
        for at in (0..width).flat_map(|input| (input + root * width..cycle.len()).step_by(width)) {
            let agrees = algebra.iff(&cycle[at], &cycle[at - root * width]);
            same = algebra.and(&same, &agrees);
        }
        repeats = algebra.or(&repeats, &same);
    }
    algebra.not(&repeats)
}

fn moebius(number: usize) -> i8 {
    let (mut n, mut sign) = (number, 1);
    for prime in 2..=number {
        if n.is_multiple_of(prime) {
            n /= prime;
            sign = if n.is_multiple_of(prime) { 0 } else { -sign };
        }
    }
    sign
}

/// Adds up lasso counts with the signs of [`signed_shapes`].
pub fn signed_sum(terms: impl IntoIterator<Item = (BigUint, i8)>) -> BigUint {
    let sum: BigInt = terms.into_iter().map(|(count, sign)| BigInt::from(count) * sign).sum();
    sum.to_biguint().expect("a number of words is not negative")
}

/// The number of distinct words of the bound over so many letters.
pub fn total(letters: &BigUint, bound: usize) -> BigUint {
    let lassos = |(shape, sign): (Shape, i8)| (letters.pow(shape.length() as u32), sign);
    signed_sum(signed_shapes(bound).into_iter().map(lassos))
}

impl Alphabet {
    /// The number of distinct words of the bound.
    pub fn total(&self, bound: usize) -> BigUint {
        total(&self.size(), bound)
    }

    /// The same, if it is at most `most`.
    pub fn total_within(&self, bound: usize, most: u64) -> Option<u64> {
        if self.varied.len() * bound > 127 {
            return None;
        }
        u64::try_from(self.total(bound)).ok().filter(|&total| total <= most)
    }
}

/// `part / whole`, also where both are past the range of floating point.
pub fn ratio(part: &BigUint, whole: &BigUint) -> f64 {
    let excess = whole.bits().saturating_sub(1000);
    let float = |n: &BigUint| num_traits::ToPrimitive::to_f64(&(n >> excess)).unwrap_or(f64::NAN);
    float(part) / float(whole)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lasso::all_words;
    use std::collections::HashSet;

    #[test]
    fn totals_are_the_known_ones() {
        for (inputs, totals) in
            [(0, [1; 5]), (1, [2, 6, 18, 48, 126]), (2, [4, 28, 172, 928, 4732])]
        {
            for (bound, expected) in (1..).zip(totals) {
                assert_eq!(Alphabet::new(inputs, []).total_within(bound, u64::MAX), Some(expected));
            }
        }
        assert!(Alphabet::new(33, []).total(4).bits() > 128);
    }

    #[test]
    fn enumeration_gives_each_word_once() {
        for bound in 1..=12 {
            let words = all_words(&Alphabet::new(1, []), bound);
            let unrolled: HashSet<Vec<_>> =
                words.iter().map(|word| (0..3 * bound).map(|t| word.at(t)).collect()).collect();
            assert_eq!(unrolled.len(), words.len());
            assert_eq!(total(&2u8.into(), bound), words.len().into());
        }
    }
}
