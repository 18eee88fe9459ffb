//! Bit-sliced truth values: 512 independent cases in each operation.

use super::bits::ones;
use super::Algebra;

pub const LANES: usize = 512;
const WORDS: usize = LANES / 64;

/// One truth value for each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub struct Block([u64; WORDS]);

impl Block {
    pub const ZERO: Block = Block([0; WORDS]);

    /// The block whose lane `i` holds bit `place` of `i`.
    pub fn counting(place: usize) -> Block {
        const LOW: [u64; 6] = [
            0xaaaa_aaaa_aaaa_aaaa,
            0xcccc_cccc_cccc_cccc,
            0xf0f0_f0f0_f0f0_f0f0,
            0xff00_ff00_ff00_ff00,
            0xffff_0000_ffff_0000,
            0xffff_ffff_0000_0000,
        ];
        Block(std::array::from_fn(|word| match place.checked_sub(LOW.len()) {
            None => LOW[place],
            Some(high) => 0u64.wrapping_sub((word >> high & 1) as u64),
        }))
    }

    /// The block in which the first `count` lanes are true.
    #[inline(always)]
    pub fn first(count: usize) -> Block {
        Block(std::array::from_fn(|word| match count.saturating_sub(word * 64) {
            64.. => !0,
            rest => (1 << rest) - 1,
        }))
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize) {
        self.0[lane / 64] |= 1 << (lane % 64);
    }

    #[inline(always)]
    pub fn count(&self) -> u64 {
        let mut count = 0;
        for word in self.0 {
            count += u64::from(word.count_ones());
        }
        count
    }

    #[inline(always)]
    pub fn last_true(&self) -> Option<usize> {
        let at = self.0.iter().rposition(|&word| word != 0)?;
        Some(at * 64 + self.0[at].ilog2() as usize)
    }

    #[inline(always)]
    pub fn for_each_true(&self, mut visit: impl FnMut(usize)) {
        for (at, &word) in self.0.iter().enumerate() {
            ones(word).for_each(|bit| visit(at * 64 + bit));
        }
    }
}

/// The algebra of [`Block`]s.
pub struct Lanes;

macro_rules! lanewise {
    ($word:ident => $value:expr) => {{
        let mut result = Block::ZERO;
        for $word in 0..WORDS {
            result.0[$word] = $value;
        }
        result
    }};
}

impl Algebra for Lanes {
    type Bit = Block;

    #[inline(always)]
    fn constant(&self, value: bool) -> Block {
        Block([0u64.wrapping_sub(u64::from(value)); WORDS])
    }

    #[inline(always)]
    fn not(&mut self, a: &Block) -> Block {
        lanewise!(w => !a.0[w])
    }

    #[inline(always)]
    fn and(&mut self, a: &Block, b: &Block) -> Block {
        lanewise!(w => a.0[w] & b.0[w])
    }

    #[inline(always)]
    fn signed(&mut self, a: &Block, positive: bool) -> Block {
        let flip = u64::from(positive).wrapping_sub(1);
        lanewise!(w => a.0[w] ^ flip)
    }

    #[inline(always)]
    fn known(&self, a: &Block) -> Option<bool> {
        let (mut any, mut all) = (0, !0);
        for word in a.0 {
            any |= word;
            all &= word;
        }
        (any == 0 || all == !0).then_some(any != 0)
    }
}

/// Work to be compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub trait Kernel {
    type Output;
    fn run(self) -> Self::Output;
}

struct Dispatch<K>(K);

impl<K: Kernel> pulp::WithSimd for Dispatch<K> {
    type Output = K::Output;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> K::Output {
        self.0.run()
    }
}

/// Runs `kernel` with AVX-512, AVX2, NEON or portable code: the widest that this processor has.
pub fn vectorize<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(test)]
    let arch = testing::FORCED.get().unwrap_or_default();
    #[cfg(not(test))]
    let arch = pulp::Arch::new();
    arch.dispatch(Dispatch(kernel))
}

#[cfg(test)]
pub mod testing {
    use pulp::Arch;
    use std::cell::Cell;

    thread_local!(pub(super) static FORCED: Cell<Option<Arch>> = const { Cell::new(None) });

    /// Runs `test` on this thread once with each instruction set of this processor.
    pub fn on_each_instruction_set(mut test: impl FnMut()) {
        let mut sets = vec![Arch::Scalar, Arch::new()];
        #[cfg(target_arch = "x86_64")]
        sets.extend(pulp::x86::V3::try_new().map(Arch::V3));
        for set in sets {
            FORCED.set(Some(set));
            test();
        }
        FORCED.set(None);
    }
}
