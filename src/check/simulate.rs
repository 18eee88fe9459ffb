//! Stepping a large graph by looking up each lane's edge, instead of computing all edges.

use crate::encode::transducer::Transducer;
use crate::logic::bits::{ones, Bits};
use crate::logic::lanes::{Block, Lanes, LANES};
use crate::logic::{width_for, Algebra};
use crate::machine::graph::Graph;

/// The operations on blocks that take as long as one step of all lanes by look-up.
pub const STEP_COST: usize = 6_000;

/// Lanes in one state are stepped together while that takes this many on average, and the state has at
/// most as many edges. In a counter all lanes are in one state, and most lanes of a small batch are idle.
const LEAST_GROUP: u64 = 32;

/// A graph whose state is held as a binary number in each lane.
pub struct Simulated<'a>(pub &'a Graph);

impl Transducer<Lanes> for Simulated<'_> {
    fn start(&self, _: &Lanes) -> Vec<Block> {
        vec![Block::ZERO; width_for(self.0.states.len())]
    }

    fn states(&self) -> Option<usize> {
        Some(self.0.states.len())
    }

    fn step(
        &self,
        algebra: &mut Lanes,
        _: &mut Vec<Block>,
        (state, input): (&[Block], &[Block]),
        (outputs, next): (&mut [Block], &mut [Block]),
    ) {
        let (mut open, mut groups) = (algebra.constant(true), 0);
        while let Some(lane) =
            open.last_true().filter(|_| groups * LEAST_GROUP + open.count() <= LANES as u64)
        {
            let (mut number, mut group) = (0, open);
            for (place, bits) in state.iter().enumerate() {
                number |= usize::from(bits.get(lane)) << place;
                let agrees = algebra.signed(bits, bits.get(lane));
                group = algebra.and(&group, &agrees);
            }
            if self.0.states[number].len() as u64 > LEAST_GROUP {
                break;
            }
            for edge in &self.0.states[number] {
                let guard = edge.guard.evaluate(algebra, input);
                let taken = algebra.and(&group, &guard);
                edge.output.iter().for_each(|at| outputs[at] = algebra.or(&outputs[at], &taken));
                ones(edge.target as u64).for_each(|at| next[at] = algebra.or(&next[at], &taken));
            }
            let rest = algebra.not(&group);
            (open, groups) = (algebra.and(&open, &rest), groups + 1);
        }
        if open == Block::ZERO {
            return;
        }
        let mut states = [0u32; LANES];
        for (place, bits) in state.iter().enumerate() {
            bits.for_each_true(|lane| states[lane] |= 1 << place);
        }
        let mut letter = Bits::default();
        for (lane, &state) in states.iter().enumerate().filter(|own| open.get(own.0)) {
            let edge = match &self.0.states[state as usize][..] {
                [only] => only,
                _ => {
                    input.iter().enumerate().for_each(|(at, bits)| letter.set(at, bits.get(lane)));
                    self.0.step(state as usize, &letter)
                }
            };
            edge.output.iter().for_each(|output| outputs[output].set(lane));
            ones(edge.target as u64).for_each(|place| next[place].set(lane));
        }
    }

    #[inline(always)]
    fn same(&self, algebra: &mut Lanes, a: &[Block], b: &[Block]) -> Block {
        algebra.equal(a, b)
    }
}
