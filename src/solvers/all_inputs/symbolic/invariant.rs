//! A bound on the states that plays reach.

use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds, Substitution};
use crate::logic::bits::Bits;

/// A set that has the state with all latches false, and that none of the `moves` leaves.
///
/// It speaks only of the latches whose next value depends on the letter alone, since their image takes no second copy
/// of the variables.
pub fn invariant(
    bdds: &Bdds,
    next: &Substitution,
    signals: &Bdd,
    moves: &Bdd,
) -> Result<Bdd, Halt> {
    let latches = Bits::from_iter(next.pairs().map(|own| own.0));
    let (mut updates, mut start) = (Vec::new(), Vec::new());
    for (latch, next) in next.pairs() {
        if bdds.support([next]).0.intersection(&latches).is_empty() {
            updates.push(bdds.ite(&bdds.variables()[latch], next, &bdds.not(next))?);
            start.push((latch, false));
        }
    }
    let (updates, latches) = (bdds.join(true, updates)?, bdds.set(latches.iter())?);
    let mut states = bdds.cube(start)?;
    loop {
        let letters = bdds.and_exists(&states, moves, &latches)?;
        let more = bdds.or(&states, &bdds.and_exists(&letters, &updates, signals)?)?;
        if more == states {
            return Ok(states);
        }
        states = more;
    }
}
