//! Counting lost lassos with BDDs over their letters.

use super::Checker;
use crate::budget::Halt;
use crate::encode::{Encoder, Rounds};
use crate::lasso::Shape;
use crate::logic::bdd::{Bdds, Room};
use num_bigint::BigUint;

const FIRST_TRIAL_NODES: u64 = 1 << 15;
const MOST_NODES: u64 = 1 << 26;
/// Roughly the ticks that a failing trial takes for each node that it may use.
const TICKS_PER_NODE: u64 = 2;

impl Checker<'_> {
    /// For each shape and each root, the lassos over the varied inputs on which it fails; `None` if
    /// the diagrams outgrow about `patience` ticks.
    ///
    /// Few inputs and a long lasso want the variables ordered by time; many inputs want them ordered
    /// by signal. Both orders are tried, with more and more room. With many inputs neither may do, so after
    /// the first try they are only the start for sifting.
    pub(super) fn count_by_diagrams(
        &self,
        shapes: &[Shape],
        patience: u64,
    ) -> Result<Option<Vec<Vec<BigUint>>>, Halt> {
        let mut orders = [self.varied.len() < self.bound; 2];
        orders[1] = !orders[0];
        let (mut counts, mut nodes, mut inputs) = (Vec::new(), FIRST_TRIAL_NODES, Vec::new());
        while counts.len() < shapes.len() {
            if nodes > MOST_NODES || nodes * TICKS_PER_NODE > patience {
                return Ok(None);
            }
            if inputs.is_empty() {
                inputs = self.property.tableau(true).order;
                inputs.retain(|item| self.varied.binary_search(item).is_ok());
            }
            let done = counts.len();
            for by_time in orders {
                match self.count_in_order(shapes, &inputs, by_time, nodes, &mut counts) {
                    Err(Halt::Full) => {}
                    Err(Halt::Inapplicable) => return Ok(None),
                    other => other?,
                }
                if counts.len() > done {
                    orders = [by_time, !by_time];
                    break;
                }
            }
            nodes *= 4;
        }
        Ok(Some(counts))
    }

    /// Counts the shapes that `counts` does not yet have.
    fn count_in_order(
        &self,
        shapes: &[Shape],
        inputs: &[usize],
        by_time: bool,
        nodes: u64,
        counts: &mut Vec<Vec<BigUint>>,
    ) -> Result<(), Halt> {
        let variables = inputs.len() * self.bound;
        let mut bdds = Bdds::new(variables, Room::Trial(nodes as usize), self.budget)?;
        if nodes > FIRST_TRIAL_NODES && inputs.len() >= self.bound {
            bdds = bdds.sifting(0, vec![1; variables]);
        }
        for &shape in &shapes[counts.len()..] {
            let mut letters = vec![bdds.constant(false); shape.length() * self.property.inputs];
            for position in 0..shape.length() {
                for (rank, input) in inputs.iter().enumerate() {
                    let variable = if by_time {
                        position * inputs.len() + rank
                    } else {
                        rank * self.bound + position
                    };
                    letters[position * self.property.inputs + input] =
                        bdds.variables()[variable].clone();
                }
            }
            let satisfied = bdds.compute(|algebra| {
                let mut encoder = Encoder::new(algebra, self.property, self.budget);
                encoder
                    .satisfies(algebra, self.controller, (shape, &letters), Rounds::Enough)
                    .map(<[_]>::to_vec)
            })??;
            let unused = inputs.len() * (self.bound - shape.length());
            let lost = satisfied.iter().map(|root| Ok(bdds.count(&bdds.not(root))? >> unused));
            counts.push(lost.collect::<Result<_, Halt>>()?);
        }
        Ok(())
    }
}
