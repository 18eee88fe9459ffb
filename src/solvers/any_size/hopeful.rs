//! Counting the hopeful words, and finding a hopeless one, on BDDs over the letters of the word.

use super::unrolled::Unrolled;
use crate::budget::{Budget, Halt};
use crate::error::Result;
use crate::lasso::count::{signed_shapes, signed_sum};
use crate::lasso::{Shape, Word};
use crate::spec::problem::Problem;
use num_bigint::BigUint;

/// The number of words for which some output satisfies the property.
pub fn count_hopeful(problem: &Problem, budget: &Budget) -> Result<BigUint, Halt> {
    with_enough_room(problem, problem.bound, budget, |unrolled| {
        let bdds = &unrolled.encoded.bdds;
        let lassos = |(shape, sign): (Shape, i8)| {
            let others = bdds.variables().len() - problem.property.inputs * shape.length();
            let hopeless = bdds.not(&unrolled.hopeful(shape, &unrolled.live(shape)?)?);
            Ok((bdds.count(&hopeless)? >> others, sign))
        };
        // A lasso with an illegal letter is hopeful, but is no word.
        Ok(&problem.total
            - signed_sum(
                signed_shapes(problem.bound)
                    .into_iter()
                    .map(lassos)
                    .collect::<Result<Vec<_>, Halt>>()?,
            ))
    })
}

/// A word of the bound for which no output satisfies the property.
pub fn hopeless_word(
    problem: &Problem,
    bound: usize,
    budget: &Budget,
) -> Result<Option<Word>, Halt> {
    with_enough_room(problem, bound, budget, |unrolled| {
        Shape::of_length(bound)
            .find_map(|shape| {
                unrolled.live(shape).and_then(|live| unrolled.hopeless(shape, &live)).transpose()
            })
            .transpose()
    })
}

pub fn with_enough_room<T>(
    problem: &Problem,
    bound: usize,
    budget: &Budget,
    work: impl Fn(&Unrolled) -> Result<T, Halt>,
) -> Result<T, Halt> {
    let mut nodes = FIRST_NODES;
    loop {
        match Unrolled::new(problem, bound, nodes, budget).and_then(|unrolled| work(&unrolled)) {
            Err(Halt::Full) if nodes < MOST_NODES => nodes *= 8,
            result => return result,
        }
        budget.spend(nodes as u64)?;
    }
}

pub const FIRST_NODES: usize = 1 << 16;
pub const MOST_NODES: usize = 1 << 26;
