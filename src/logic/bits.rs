//! Sets of small numbers, and conjunctions of literals.

use super::Algebra;
use smallvec::SmallVec;
use std::ops::Range;

/// A set of indices. As a letter, it holds the signals that are true.
#[derive(Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Bits(
    /// Never ends in a zero word, so that equal sets compare equal.
    SmallVec<[u64; 1]>,
);

impl Bits {
    pub fn from_bools(values: impl IntoIterator<Item = bool>) -> Self {
        values.into_iter().enumerate().filter(|&(_, value)| value).map(|(at, _)| at).collect()
    }

    /// The set that has `members[i]` for each bit `i` of `code`.
    pub fn spread(code: u64, members: &[usize]) -> Self {
        members.iter().enumerate().filter(|(i, _)| code >> i & 1 == 1).map(|(_, &m)| m).collect()
    }

    /// The set of the places of the ones in `word`.
    #[inline]
    pub fn from_word(word: u64) -> Self {
        Bits(SmallVec::from_buf_and_len([word], usize::from(word != 0)))
    }

    #[inline]
    pub fn get(&self, index: usize) -> bool {
        self.word(index / 64) >> (index % 64) & 1 == 1
    }

    pub fn set(&mut self, index: usize, value: bool) {
        if value {
            if self.0.len() <= index / 64 {
                self.0.resize(index / 64 + 1, 0);
            }
            self.0[index / 64] |= 1 << (index % 64);
        } else if self.get(index) {
            self.0[index / 64] &= !(1 << (index % 64));
            self.trim();
        }
    }

    /// The number that some places spell, lowest first.
    pub fn number(&self, places: Range<usize>) -> usize {
        places.rev().fold(0, |value, place| 2 * value + usize::from(self.get(place)))
    }

    pub fn set_number(&mut self, places: Range<usize>, value: usize) {
        places.enumerate().for_each(|(at, place)| self.set(place, value >> at & 1 == 1));
    }

    #[must_use]
    pub fn with(&self, index: usize, value: bool) -> Self {
        let mut copy = self.clone();
        copy.set(index, value);
        copy
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
    }

    pub fn is_subset(&self, other: &Bits) -> bool {
        self.0.iter().enumerate().all(|(at, word)| word & !other.word(at) == 0)
    }

    pub fn union(&self, other: &Bits) -> Bits {
        self.combine(other, |a, b| a | b)
    }

    pub fn intersection(&self, other: &Bits) -> Bits {
        self.combine(other, |a, b| a & b)
    }

    pub fn minus(&self, other: &Bits) -> Bits {
        self.combine(other, |a, b| a & !b)
    }

    /// The first `width` memberships as constants of an algebra.
    pub fn constants<A: Algebra>(&self, algebra: &A, width: usize) -> Vec<A::Bit> {
        (0..width).map(|index| algebra.constant(self.get(index))).collect()
    }

    /// The members from `64 * at` on, as the ones of a word.
    #[inline]
    pub fn word(&self, at: usize) -> u64 {
        self.0.get(at).copied().unwrap_or(0)
    }

    fn combine(&self, other: &Bits, op: impl Fn(u64, u64) -> u64) -> Bits {
        let words = self.0.len().max(other.0.len());
        let mut result = Bits((0..words).map(|at| op(self.word(at), other.word(at))).collect());
        result.trim();
        result
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl Clone for Bits {
    #[inline]
    fn clone(&self) -> Self {
        Bits(self.0.clone())
    }

    /// A wide letter keeps its room.
    fn clone_from(&mut self, source: &Self) {
        self.0.clone_from(&source.0);
    }
}

impl FromIterator<usize> for Bits {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut bits = Bits::default();
        members.into_iter().for_each(|member| bits.set(member, true));
        bits
    }
}

/// The places of the set bits of `word`, lowest first.
#[inline]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(place)
    })
}

/// A conjunction of literals. The default is `true`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cube {
    tested: Bits,
    /// A subset of `tested`.
    positive: Bits,
}

impl Cube {
    /// The cube that fixes the first `width` variables to `letter`.
    pub fn exactly(letter: &Bits, width: usize) -> Self {
        Cube { tested: (0..width).collect(), positive: letter.clone() }
    }

    #[must_use]
    pub fn with(&self, variable: usize, value: bool) -> Self {
        let (tested, positive) = (&self.tested, &self.positive);
        Cube { tested: tested.with(variable, true), positive: positive.with(variable, value) }
    }

    #[must_use]
    pub fn without(&self, variable: usize) -> Self {
        let (tested, positive) = (&self.tested, &self.positive);
        Cube { tested: tested.with(variable, false), positive: positive.with(variable, false) }
    }

    pub fn tested(&self) -> &Bits {
        &self.tested
    }

    /// The letter of this cube with the fewest true variables.
    pub fn least(&self) -> &Bits {
        &self.positive
    }

    #[inline]
    pub fn literals(&self) -> impl Iterator<Item = (usize, bool)> + '_ {
        self.tested.iter().map(|variable| (variable, self.positive.get(variable)))
    }

    #[inline]
    pub fn contains(&self, letter: &Bits) -> bool {
        let mut words = self.tested.0.iter().enumerate();
        words.all(|(at, tested)| letter.word(at) & tested == self.positive.word(at))
    }

    /// Disjoint cubes for the letters that are in this one and not in `other`.
    pub fn minus(&self, other: &Cube) -> Vec<Cube> {
        if !self.overlaps(other) {
            return vec![self.clone()];
        }
        let mut rest = self.clone();
        let piece = |(variable, value): (usize, bool)| {
            let outside = rest.with(variable, !value);
            rest = rest.with(variable, value);
            outside
        };
        other.literals().filter(|literal| !self.tested.get(literal.0)).map(piece).collect()
    }

    pub fn overlaps(&self, other: &Cube) -> bool {
        self.tested.0.iter().enumerate().all(|(at, tested)| {
            (self.positive.word(at) ^ other.positive.word(at)) & tested & other.tested.word(at) == 0
        })
    }

    #[inline(always)]
    pub fn evaluate<A: Algebra>(&self, algebra: &mut A, variables: &[A::Bit]) -> A::Bit {
        let mut result = algebra.constant(true);
        for (variable, value) in self.literals() {
            let literal = algebra.signed(&variables[variable], value);
            result = algebra.and(&result, &literal);
        }
        result
    }
}

impl FromIterator<(usize, bool)> for Cube {
    fn from_iter<I: IntoIterator<Item = (usize, bool)>>(literals: I) -> Self {
        let mut cube = Cube::default();
        for (variable, value) in literals {
            cube.tested.set(variable, true);
            cube.positive.set(variable, value);
        }
        cube
    }
}
