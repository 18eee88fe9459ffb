//! The legal letters. A signal of three values takes two bits, and one of their codes is no value.

use crate::logic::bits::Bits;
use crate::logic::{width_for, Algebra};
use fastrand::Rng;
use num_bigint::BigUint;
use std::ops::Range;

/// Bits that spell a number below `values`, lowest first. That is no power of two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Domain {
    pub first: usize,
    pub values: usize,
}

impl Domain {
    pub fn bits(self) -> Range<usize> {
        self.first..self.first + width_for(self.values)
    }

    pub fn top(self) -> usize {
        self.bits().end - 1
    }

    /// That its bits, which `bit` gives by their numbers, spell a value.
    pub fn is_legal<A: Algebra>(
        self,
        algebra: &mut A,
        mut bit: impl FnMut(&mut A, usize) -> A::Bit,
    ) -> A::Bit {
        let bits = Vec::from_iter(self.bits().map(|signal| bit(algebra, signal)));
        algebra.is_below(&bits, self.values)
    }

    /// Makes an illegal code a legal one, by clearing its top bit. More than half of the codes are legal,
    /// so every illegal one has that bit, and every one without it is legal.
    pub fn legalize<A: Algebra>(self, algebra: &mut A, letter: &mut [A::Bit]) {
        let is_legal = self.is_legal(algebra, |_, signal| letter[signal].clone());
        letter[self.top()] = algebra.and(&letter[self.top()], &is_legal);
    }

    pub fn contains(self, letter: &Bits) -> bool {
        letter.number(self.bits()) < self.values
    }
}

/// The legal letters in which only some bits are ever true.
#[derive(Clone, Debug)]
pub struct Alphabet {
    /// The bits of a letter.
    pub width: usize,
    /// Those that vary, in order. A domain's bits are among them all, or not at all.
    pub varied: Vec<usize>,
    pub domains: Vec<Domain>,
}

impl Alphabet {
    pub fn new(width: usize, domains: impl IntoIterator<Item = Domain>) -> Alphabet {
        Alphabet { width, varied: (0..width).collect(), domains: domains.into_iter().collect() }
    }

    /// The letters in which only the signals that have one of these bits vary.
    pub fn varying(&self, bits: &Bits) -> Alphabet {
        let mut domains = self.domains.clone();
        domains.retain(|domain| domain.bits().any(|bit| bits.get(bit)));
        let all = bits.union(&domains.iter().flat_map(|domain| domain.bits()).collect());
        Alphabet {
            width: self.width,
            varied: all.iter().filter(|&bit| bit < self.width).collect(),
            domains,
        }
    }

    /// The number of letters.
    pub fn size(&self) -> BigUint {
        let free =
            self.varied.len() - self.domains.iter().map(|own| own.bits().len()).sum::<usize>();
        self.domains.iter().map(|domain| BigUint::from(domain.values)).product::<BigUint>() << free
    }

    pub fn contains(&self, letter: &Bits) -> bool {
        self.domains.iter().all(|domain| domain.contains(letter))
    }

    /// The same for a letter of any algebra.
    pub fn is_legal<A: Algebra>(&self, algebra: &mut A, letter: &[A::Bit]) -> A::Bit {
        let legal = |domain: &Domain| domain.is_legal(algebra, |_, bit| letter[bit].clone());
        let each: Vec<A::Bit> = self.domains.iter().map(legal).collect();
        algebra.all(&each)
    }

    /// All the letters, in the order of their codes. They must be few enough to list.
    pub fn letters(&self) -> Vec<Bits> {
        let codes = (0..1 << self.varied.len()).map(|code| Bits::spread(code, &self.varied));
        codes.filter(|letter| self.contains(letter)).collect()
    }

    /// A uniformly drawn letter.
    pub fn draw(&self, rng: &mut Rng) -> Bits {
        let mut letter: Bits = self.varied.iter().copied().filter(|_| rng.bool()).collect();
        for domain in &self.domains {
            letter.set_number(domain.bits(), rng.usize(..domain.values));
        }
        letter
    }
}
