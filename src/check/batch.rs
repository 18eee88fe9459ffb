//! Up to 512 lassos of one shape, and the lanes in which a machine loses them.

use super::simulate::Simulated;
use super::Checker;
use crate::budget::Halt;
use crate::encode::transducer::Transducer;
use crate::encode::{Encoder, Rounds};
use crate::lasso::alphabet::Alphabet;
use crate::lasso::{all_words, Shape, Word};
use crate::logic::bits::Bits;
use crate::logic::lanes::{vectorize, Block, Kernel, Lanes, LANES};
use crate::logic::Algebra;
use crate::machine::Controller;
use std::collections::BTreeMap;

pub struct Batch {
    pub shape: Shape,
    /// For each position, each input.
    pub letters: Vec<Block>,
    /// How many lanes are in use, from the first.
    pub size: usize,
}

impl Batch {
    pub fn empty(shape: Shape, inputs: usize) -> Batch {
        Batch { shape, letters: vec![Block::ZERO; shape.length() * inputs], size: 0 }
    }

    /// Every word of a bound, once.
    pub fn all(alphabet: &Alphabet, bound: usize) -> Vec<Batch> {
        let padded = |word: Word| {
            let shape = Shape { stem: bound - word.shape().period, ..word.shape() };
            (shape, (0..bound).map(|time| word.at(time).clone()).collect::<Vec<_>>())
        };
        Batch::pack(alphabet.width, all_words(alphabet, bound).into_iter().map(padded))
    }

    /// Sorts lassos into batches.
    pub fn pack<L: AsRef<[Bits]>>(
        inputs: usize,
        lassos: impl IntoIterator<Item = (Shape, L)>,
    ) -> Vec<Batch> {
        let (mut full, mut open) = (Vec::new(), BTreeMap::new());
        for (shape, letters) in lassos {
            let batch = open.entry(shape).or_insert_with(|| Batch::empty(shape, inputs));
            for (position, letter) in letters.as_ref().iter().enumerate() {
                letter
                    .iter()
                    .for_each(|input| batch.letters[position * inputs + input].set(batch.size));
            }
            batch.size += 1;
            if batch.size == LANES {
                full.extend(open.remove(&shape));
            }
        }
        full.extend(open.into_values());
        full
    }

    /// Adds to `counts`, for each root, the lanes in which it fails. Returns those of the first root.
    pub fn tally(
        &self,
        encoder: &mut Encoder<'_, Block>,
        machine: impl Transducer<Lanes>,
        counts: &mut [u64],
    ) -> Result<Block, Halt> {
        vectorize(Tally { batch: self, encoder, machine, counts })
    }
}

struct Tally<'a, 'b, M> {
    batch: &'a Batch,
    encoder: &'a mut Encoder<'b, Block>,
    machine: M,
    counts: &'a mut [u64],
}

impl<M: Transducer<Lanes>> Kernel for Tally<'_, '_, M> {
    type Output = Result<Block, Halt>;

    #[inline(always)]
    fn run(self) -> Self::Output {
        let Tally { batch, encoder, machine, counts } = self;
        let satisfied = encoder.satisfies(
            &mut Lanes,
            machine,
            (batch.shape, &batch.letters),
            Rounds::Enough,
        )?;
        let (used, mut lost) = (Block::first(batch.size), Block::ZERO);
        for (count, satisfied) in counts.iter_mut().zip(satisfied).rev() {
            let fails = Lanes.not(satisfied);
            lost = Lanes.and(&used, &fails);
            *count += lost.count();
        }
        Ok(lost)
    }
}

impl Checker<'_> {
    pub(super) fn encoder(&self) -> Encoder<'_, Block> {
        Encoder::new(&Lanes, self.property, self.budget)
    }

    /// [`Batch::tally`] for this checker's machine.
    pub(super) fn tally(
        &self,
        encoder: &mut Encoder<'_, Block>,
        batch: &Batch,
        counts: &mut [u64],
    ) -> Result<Block, Halt> {
        match self.controller {
            Controller::Graph(graph) if self.simulated => {
                batch.tally(encoder, Simulated(graph), counts)
            }
            controller => batch.tally(encoder, controller, counts),
        }
    }
}
