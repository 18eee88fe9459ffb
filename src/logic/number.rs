//! Whole numbers as bits of any algebra. Each result is as wide as its range needs, so nothing wraps round.

use super::Algebra;

/// `offset` plus the number that `bits` spell, lowest first. It lies from `low` to `high`.
///
/// Results are right wherever the operands are within their ranges. Callers keep all ranges within
/// [`LARGEST`], so no product of two bounds overflows.
#[derive(Clone, Debug)]
pub struct Number<B> {
    offset: i128,
    bits: Vec<B>,
    pub low: i128,
    pub high: i128,
}

pub const LARGEST: i128 = 1 << 60;

fn width(largest: i128) -> usize {
    (i128::BITS - largest.leading_zeros()) as usize
}

fn digit<A: Algebra>(algebra: &A, bits: &[A::Bit], place: usize) -> A::Bit {
    bits.get(place).cloned().unwrap_or_else(|| algebra.constant(false))
}

fn digits<A: Algebra>(algebra: &A, value: i128) -> Vec<A::Bit> {
    (0..width(value)).map(|place| algebra.constant(value >> place & 1 == 1)).collect()
}

/// The lowest `places` bits of a sum.
fn sum<A: Algebra>(algebra: &mut A, a: &[A::Bit], b: &[A::Bit], places: usize) -> Vec<A::Bit> {
    let mut carry = algebra.constant(false);
    let bit = |place: usize| {
        let (a, b) = (digit(algebra, a, place), digit(algebra, b, place));
        let same = algebra.iff(&a, &b);
        let bit = algebra.iff(&same, &carry);
        let (both, either) = (algebra.and(&a, &b), algebra.or(&a, &b));
        let passed = algebra.and(&either, &carry);
        carry = algebra.or(&both, &passed);
        bit
    };
    (0..places).map(bit).collect()
}

fn at_most<A: Algebra>(algebra: &mut A, a: &[A::Bit], b: &[A::Bit]) -> A::Bit {
    (0..a.len().max(b.len())).fold(algebra.constant(true), |below, place| {
        let (clear, set) = (algebra.not(&digit(algebra, a, place)), digit(algebra, b, place));
        let (less, no_more) = (algebra.and(&clear, &set), algebra.or(&clear, &set));
        let passed = algebra.and(&no_more, &below);
        algebra.or(&less, &passed)
    })
}

fn choice<A: Algebra>(algebra: &mut A, test: &A::Bit, a: &[A::Bit], b: &[A::Bit]) -> Vec<A::Bit> {
    let bit = |place| algebra.ite(test, &digit(algebra, a, place), &digit(algebra, b, place));
    (0..a.len().max(b.len())).map(bit).collect()
}

impl<B: Clone> Number<B> {
    pub fn constant(value: i128) -> Self {
        Number::coded(value, value, Vec::new())
    }

    /// The bits count from `low`.
    pub fn coded(low: i128, high: i128, bits: Vec<B>) -> Self {
        Number { offset: low, bits, low, high }
    }

    pub fn known(&self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_small(&self) -> bool {
        -LARGEST <= self.offset && self.high <= LARGEST
    }

    /// The same number, with each bit replaced, as by its value in another step.
    pub fn map(&self, change: impl FnMut(&B) -> B) -> Self {
        Number { bits: self.bits.iter().map(change).collect(), ..*self }
    }

    /// The same number, which is known to lie in this range.
    fn within(mut self, low: i128, high: i128) -> Self {
        (self.low, self.high) = (self.low.max(low), self.high.min(high));
        self.bits.truncate(width(self.high - self.offset));
        self.known().map_or(self, Number::constant)
    }

    /// Its bits as counted from `offset`, which is at most its own.
    fn counted_from<A: Algebra<Bit = B>>(&self, algebra: &mut A, offset: i128) -> Vec<B> {
        sum(algebra, &self.bits, &digits(algebra, self.offset - offset), width(self.high - offset))
    }

    fn aligned<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> (i128, [Vec<B>; 2]) {
        let offset = self.offset.min(other.offset);
        (offset, [self, other].map(|number| number.counted_from(algebra, offset)))
    }

    pub fn plus<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> Self {
        let (offset, low, high) =
            (self.offset + other.offset, self.low + other.low, self.high + other.high);
        Number {
            offset,
            bits: sum(algebra, &self.bits, &other.bits, width(high - offset)),
            low,
            high,
        }
    }

    pub fn negated<A: Algebra<Bit = B>>(&self, algebra: &mut A) -> Self {
        let (offset, low, high) = (1 - self.offset - (1 << self.bits.len()), -self.high, -self.low);
        Number { offset, low, high, ..self.map(|bit| algebra.not(bit)) }.within(low, high)
    }

    pub fn minus<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> Self {
        let negated = other.negated(algebra);
        self.plus(algebra, &negated)
    }

    /// This number times two to the power of `places`.
    fn shifted<A: Algebra<Bit = B>>(&self, algebra: &A, places: usize) -> Self {
        let zeros = std::iter::repeat_n(algebra.constant(false), places);
        let [offset, low, high] = [self.offset, self.low, self.high].map(|value| value << places);
        Number { offset, bits: zeros.chain(self.bits.iter().cloned()).collect(), low, high }
            .within(low, high)
    }

    pub fn scaled<A: Algebra<Bit = B>>(&self, algebra: &mut A, factor: i128) -> Self {
        let own = if factor < 0 { self.negated(algebra) } else { self.clone() };
        let ones = (0..width(factor.abs())).filter(|place| factor.abs() >> place & 1 == 1);
        ones.fold(Number::constant(0), |total, place| {
            total.plus(algebra, &own.shifted(algebra, place))
        })
    }

    pub fn times<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> Self {
        if self.bits.len() < other.bits.len() {
            return other.times(algebra, self);
        }
        let mut total = self.scaled(algebra, other.offset);
        for (place, bit) in other.bits.iter().enumerate() {
            let part = self.shifted(algebra, place).unless(algebra, bit, &Number::constant(0));
            total = total.plus(algebra, &part);
        }
        let corners = [
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        ];
        total.within(
            corners.into_iter().fold(i128::MAX, i128::min),
            corners.into_iter().fold(i128::MIN, i128::max),
        )
    }

    /// The quotient, rounded down, and the remainder. The divisor is positive.
    pub fn divided<A: Algebra<Bit = B>>(&self, algebra: &mut A, divisor: i128) -> [Self; 2] {
        let (offset, places) = (self.offset.div_euclid(divisor), width(2 * divisor - 1));
        let [wanted, complement] =
            [divisor, (1 << places) - divisor].map(|value| digits(algebra, value));
        let (mut quotient, mut rest) = (Vec::new(), Vec::new());
        for bit in self.counted_from(algebra, offset * divisor).into_iter().rev() {
            rest.insert(0, bit);
            let fits = at_most(algebra, &wanted, &rest);
            let less = sum(algebra, &rest, &complement, places);
            rest = choice(algebra, &fits, &less, &rest);
            rest.truncate(width(divisor - 1));
            quotient.insert(0, fits);
        }
        let [low, high] = [self.low, self.high].map(|bound| bound.div_euclid(divisor));
        let [least, most] = if low == high {
            [self.low, self.high].map(|bound| bound.rem_euclid(divisor))
        } else {
            [0, divisor - 1]
        };
        [
            Number { offset, bits: quotient, low, high }.within(low, high),
            Number::coded(0, divisor - 1, rest).within(least, most),
        ]
    }

    /// This number where `keeps` is true, and else the other.
    pub fn unless<A: Algebra<Bit = B>>(&self, algebra: &mut A, keeps: &B, other: &Self) -> Self {
        if let Some(keeps) = algebra.known(keeps) {
            return if keeps { self } else { other }.clone();
        }
        let (offset, [ours, theirs]) = self.aligned(algebra, other);
        let (low, high) = (self.low.min(other.low), self.high.max(other.high));
        Number { offset, bits: choice(algebra, keeps, &ours, &theirs), low, high }.within(low, high)
    }

    pub fn equals<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> B {
        if self.high < other.low || other.high < self.low {
            return algebra.constant(false);
        }
        let (_, [ours, theirs]) = self.aligned(algebra, other);
        let same =
            |place| algebra.iff(&digit(algebra, &ours, place), &digit(algebra, &theirs, place));
        let same: Vec<B> = (0..ours.len().max(theirs.len())).map(same).collect();
        algebra.all(&same)
    }

    pub fn is_at_most<A: Algebra<Bit = B>>(&self, algebra: &mut A, other: &Self) -> B {
        if self.high <= other.low || other.high < self.low {
            return algebra.constant(self.high <= other.low);
        }
        let (_, [ours, theirs]) = self.aligned(algebra, other);
        at_most(algebra, &ours, &theirs)
    }
}
