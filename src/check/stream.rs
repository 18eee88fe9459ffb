//! The words of a bound that a machine wins, or those that it loses, a few at a time.
//!
//! The lassos of a shape are the leaves of a tree over their bits. The last bits vary across the vector
//! lanes, and the others are searched depth first, so the memory does not grow with the words. The SAT
//! solver cuts off large subtrees without a wanted word, so that rare ones are found among very many.

use super::batch::Batch;
use super::Checker;
use crate::budget::{Budget, Halt};
use crate::encode::{Encoder, Rounds};
use crate::lasso::{Shape, Word};
use crate::logic::aig::Lit;
use crate::logic::lanes::{Block, Lanes, LANES};
use crate::logic::sat::Sat;
use crate::logic::Algebra;
use crate::machine::Controller;
use crate::spec::property::Property;
use std::sync::Arc;

const LANE_BITS: usize = LANES.trailing_zeros() as usize;
/// A subtree with at most this many bits above the lanes is listed without asking the solver.
const LISTED_BITS: usize = 8;
/// The solver knows nothing of traces that take more rounds than this to close, and leaves them in.
const ROUNDS: usize = 8;
/// The words that make one call worth its set-up.
const PORTION: usize = 4 * LANES;

pub struct Stream {
    property: Property,
    controller: Arc<Controller>,
    wants_won: bool,
    /// The subtrees that are left, the next one last, each by its shape and its first bits.
    open: Vec<(Shape, Vec<bool>)>,
}

impl Stream {
    pub fn new(
        property: Property,
        controller: Arc<Controller>,
        bound: usize,
        wants_won: bool,
    ) -> Stream {
        let mut open: Vec<_> = Shape::up_to(bound).map(|shape| (shape, Vec::new())).collect();
        open.reverse();
        Stream { property, controller, wants_won, open }
    }

    /// The next words, shortest first; none only at the end.
    pub fn portion(&mut self, budget: &Budget) -> Result<Vec<Word>, Halt> {
        let (inputs, mut words) = (self.property.inputs, Vec::new());
        let alphabet = self.property.alphabet();
        let checker = Checker::new(&self.property, &self.controller, 1, 1, budget);
        let (mut encoder, mut solver) = (checker.encoder(), None);
        while let Some((shape, bits)) = self.open.pop() {
            budget.spend(10)?;
            let free = inputs * shape.length() - bits.len();
            if free > LANE_BITS + LISTED_BITS {
                // What has been found is not held back for a search that may be long.
                if !words.is_empty() {
                    self.open.push((shape, bits));
                    break;
                }
                solver.take_if(|(own, _)| *own != shape);
                let (_, (sat, variables)) = match &mut solver {
                    Some(solver) => solver,
                    empty => empty.insert((shape, self.solver(shape, budget)?)),
                };
                let fixed = variables.iter().zip(&bits).map(|(bit, &value)| bit.signed(value));
                if !sat.solve(&fixed.collect::<Vec<Lit>>(), budget)? {
                    continue;
                }
            }
            if free > LANE_BITS {
                self.open.extend([true, false].map(|bit| (shape, [&bits[..], &[bit]].concat())));
                continue;
            }
            let fixed = bits.iter().map(|&value| Lanes.constant(value));
            let letters = fixed.chain((0..free).rev().map(Block::counting)).collect();
            let batch = Batch { shape, letters, size: 1 << free };
            let lost = checker.tally(&mut encoder, &batch, &mut [0])?;
            let word = |lane: usize| {
                Word::from_fn(shape, inputs, |step, input| {
                    batch.letters[step * inputs + input].get(lane)
                })
            };
            let wanted = (0..batch.size).filter(|&lane| lost.get(lane) != self.wants_won);
            let is_word = |word: &Word| {
                word.shape() == shape
                    && word.letters().iter().all(|letter| alphabet.contains(letter))
            };
            words.extend(wanted.map(word).filter(is_word));
            if words.len() >= PORTION {
                break;
            }
        }
        Ok(words)
    }

    /// A solver among whose models are all wanted lassos of a shape, and their variables.
    fn solver(&self, shape: Shape, budget: &Budget) -> Result<(Sat, Vec<Lit>), Halt> {
        let mut sat = Sat::default();
        let variables = sat.fresh(self.property.inputs * shape.length());
        let mut encoder = Encoder::new(&sat, &self.property, budget);
        let holds = encoder.satisfies(
            &mut sat,
            &*self.controller,
            (shape, &variables),
            Rounds::AtMost(ROUNDS),
        )?[0];
        sat.clause(&[holds.signed(self.wants_won), !encoder.trace.closed]);
        for letter in variables.chunks(self.property.inputs.max(1)) {
            let is_legal = self.property.alphabet().is_legal(&mut sat, letter);
            sat.clause(&[is_legal]);
        }
        Ok((sat, variables))
    }
}
