//! One Boolean algebra and its back ends: truth values, vector lanes, gates with a SAT solver, BDDs.

pub mod aig;
pub mod bdd;
pub mod bits;
pub mod circuit;
pub mod cnf;
pub mod counts;
pub mod cover;
pub mod dimacs;
pub mod lanes;
pub mod latches;
pub mod letters;
pub mod maxsat;
pub mod number;
pub mod order;
pub mod sat;
pub mod subsets;
pub mod synthesis;
pub mod table;

/// Boolean operations on some representation of truth values.
///
/// The provided methods, and all code that is generic over this trait, are inlined by force: only
/// then do they inherit the vector instructions that [`lanes::vectorize`] picks at run time.
pub trait Algebra {
    type Bit: Clone;

    fn constant(&self, value: bool) -> Self::Bit;
    fn not(&mut self, a: &Self::Bit) -> Self::Bit;
    fn and(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit;
    /// The value of `a` where it is plainly constant.
    fn known(&self, a: &Self::Bit) -> Option<bool>;

    #[inline(always)]
    fn or(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let (a, b) = (self.not(a), self.not(b));
        let neither = self.and(&a, &b);
        self.not(&neither)
    }

    #[inline(always)]
    fn implies(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let not_a = self.not(a);
        self.or(&not_a, b)
    }

    #[inline(always)]
    fn ite(&mut self, test: &Self::Bit, then: &Self::Bit, other: &Self::Bit) -> Self::Bit {
        let fails = self.not(test);
        let (then, other) = (self.and(test, then), self.and(&fails, other));
        self.or(&then, &other)
    }

    #[inline(always)]
    fn iff(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let not_b = self.not(b);
        self.ite(a, b, &not_b)
    }

    /// `a` if `positive`, else its negation.
    #[inline(always)]
    fn signed(&mut self, a: &Self::Bit, positive: bool) -> Self::Bit {
        if positive {
            a.clone()
        } else {
            self.not(a)
        }
    }

    #[inline(always)]
    fn all(&mut self, bits: &[Self::Bit]) -> Self::Bit {
        let mut result = self.constant(true);
        for bit in bits {
            result = self.and(&result, bit);
        }
        result
    }

    #[inline(always)]
    fn any(&mut self, bits: &[Self::Bit]) -> Self::Bit {
        let mut result = self.constant(false);
        for bit in bits {
            result = self.or(&result, bit);
        }
        result
    }

    /// Whether two vectors agree in every place.
    #[inline(always)]
    fn equal(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        let mut result = self.constant(true);
        for (a, b) in a.iter().zip(b) {
            let same = self.iff(a, b);
            result = self.and(&result, &same);
        }
        result
    }

    /// Whether `bits`, least significant first, spell `value`.
    #[inline(always)]
    fn spells(&mut self, bits: &[Self::Bit], value: usize) -> Self::Bit {
        let mut result = self.constant(true);
        for (place, bit) in bits.iter().enumerate().rev() {
            let digit = self.signed(bit, value >> place & 1 == 1);
            result = self.and(&result, &digit);
        }
        result
    }

    /// That `bits`, lowest first, spell a number below `end`.
    fn is_below(&mut self, bits: &[Self::Bit], end: usize) -> Self::Bit {
        if end.checked_shr(bits.len() as u32).is_some_and(|rest| rest > 0) {
            return self.constant(true);
        }
        bits.iter().enumerate().fold(self.constant(false), |is_less, (place, bit)| {
            let is_clear = self.not(bit);
            match end >> place & 1 == 1 {
                true => self.or(&is_clear, &is_less),
                false => self.and(&is_clear, &is_less),
            }
        })
    }
}

/// Plain truth values.
pub struct Truth;

impl Algebra for Truth {
    type Bit = bool;

    fn constant(&self, value: bool) -> bool {
        value
    }
    fn not(&mut self, a: &bool) -> bool {
        !a
    }
    fn and(&mut self, a: &bool, b: &bool) -> bool {
        a & b
    }
    fn known(&self, a: &bool) -> Option<bool> {
        Some(*a)
    }
}

/// The number of bits that tell `values` things apart.
pub fn width_for(values: usize) -> usize {
    values.max(1).next_power_of_two().trailing_zeros() as usize
}
