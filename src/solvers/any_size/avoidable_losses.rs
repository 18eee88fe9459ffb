//! The words that a machine loses although some output wins them.
//!
//! In a wide specification nearly all that a good machine loses is hopeless, so these cannot be found
//! by sifting lost words. They are read off the difference of two diagrams.

use super::unrolled::Unrolled;
use crate::budget::{Budget, Halt};
use crate::encode::{Encoder, Rounds};
use crate::lasso::{Shape, Word};
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::machine::Controller;
use crate::spec::problem::Problem;
use fastrand::Rng;
use rustc_hash::FxHashSet;

const MOST_NODES: usize = 1 << 23;

pub struct AvoidableLosses {
    unrolled: Unrolled,
    /// For the shapes so far, shortest first: the lassos on which some output satisfies the property.
    hopeful: Vec<Bdd>,
    rng: Rng,
}

impl AvoidableLosses {
    pub fn new(problem: &Problem, budget: &Budget) -> Result<AvoidableLosses, Halt> {
        let unrolled = Unrolled::new(problem, problem.bound, MOST_NODES, budget)?;
        Ok(AvoidableLosses { unrolled, hopeful: Vec::new(), rng: Rng::with_seed(0) })
    }

    /// About `wanted` of them that are not `known`, short ones first. There are none exactly if the
    /// result is empty.
    pub fn of(
        &mut self,
        machine: &Controller,
        (wanted, known): (usize, &FxHashSet<Word>),
        budget: &Budget,
    ) -> Result<Vec<Word>, Halt> {
        self.unrolled.encoded.bdds.set_budget(budget);
        let (unrolled, mut words) = (&self.unrolled, Vec::new());
        let (property, bdds) = (&unrolled.problem.property, &unrolled.encoded.bdds);
        for (at, shape) in Shape::up_to(unrolled.problem.bound).enumerate() {
            if words.len() >= wanted {
                break;
            }
            if at == self.hopeful.len() {
                self.hopeful.push(unrolled.hopeful(shape, &unrolled.live(shape)?)?);
            }
            let variables = unrolled.letters(shape);
            let letters: Vec<Bdd> =
                variables.iter().map(|&variable| bdds.variables()[variable].clone()).collect();
            let won = bdds.compute(|algebra| {
                let mut encoder = Encoder::new(algebra, property, budget);
                Ok(encoder.satisfies(algebra, machine, (shape, &letters), Rounds::Enough)?[0]
                    .clone())
            })??;
            let mut left = bdds.and_not(&self.hopeful[at], &won)?;
            while words.len() < wanted && !bdds.is_false(&left) {
                let mut model: Bits =
                    variables.iter().copied().filter(|_| self.rng.bool()).collect();
                let mut rest = left.clone();
                while !bdds.is_true(&rest) {
                    let variable = bdds.top(&rest);
                    let branches = bdds.branches(&rest, variable);
                    let value = model.get(variable)
                        != bdds.is_false(&branches[usize::from(model.get(variable))]);
                    model.set(variable, value);
                    rest = branches[usize::from(value)].clone();
                }
                let lasso =
                    bdds.cube(variables.iter().map(|&variable| (variable, model.get(variable))))?;
                left = bdds.and_not(&left, &lasso)?;
                let word = unrolled.word(shape, &model);
                words.extend((word.shape() == shape && !known.contains(&word)).then_some(word));
            }
        }
        Ok(words)
    }
}
