//! Where a reset leaves a circuit's latches.

use crate::budget::{Budget, Halt};
use crate::logic::aig::{Aig, Lit};
use crate::logic::sat::Sat;

/// For each latch, its value after `asserted` has held for long enough, if that is the same from
/// every state and for all other inputs.
///
/// A latch is settled if its next value is constant, given the reset and the latches that were settled
/// a step earlier. Those keep their values while the reset holds, since their own next values were
/// constant under fewer premises. So the set grows until it stops, as a reset moves down a pipeline.
pub fn settled(
    aig: &Aig,
    latches: &[Lit],
    next: &[Lit],
    asserted: Lit,
    budget: &Budget,
) -> Result<Vec<Option<bool>>, Halt> {
    let (mut sat, mut values) = (Sat::with_gates(aig.clone()), vec![None; latches.len()]);
    sat.clause(&[asserted]);
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (at, value) in values.iter_mut().enumerate().filter(|own| own.1.is_none()) {
            budget.poll()?;
            for constant in [false, true] {
                if value.is_none() && !sat.solve(&[next[at].signed(!constant)], budget)? {
                    sat.clause(&[latches[at].signed(constant)]);
                    (*value, has_grown) = (Some(constant), true);
                }
            }
        }
    }
    Ok(values)
}
