//! States that no play reaches. They have cycles with all kinds of colours, and so keep a condition from shrinking.

use super::Solver;
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;

impl Solver {
    /// A set with the initial state that no move leaves, except with an event that settles the play.
    ///
    /// It speaks only of the latches whose next value depends on the letter alone, since their image takes no second
    /// copy of the variables.
    pub(super) fn reachable(&self) -> Result<Bdd, Halt> {
        let bdds = &self.bdds;
        let mut moves = bdds.constant(true);
        for (event, happens) in &self.events {
            let after = bdds.restrict(&self.condition, &bdds.variables()[*event])?;
            if bdds.is_true(&after) || bdds.is_false(&after) {
                moves = bdds.and_not(&moves, happens)?;
            }
        }
        let latches = Bits::from_iter(self.next.pairs().map(|own| own.0));
        let (mut updates, mut shallow) = (Vec::new(), Vec::new());
        for (latch, next) in self.next.pairs() {
            if bdds.support([next]).0.intersection(&latches).is_empty() {
                updates.push(bdds.ite(&bdds.variables()[latch], next, &bdds.not(next))?);
                shallow.push((latch, false));
            }
        }
        let (updates, latches) = (bdds.join(true, updates)?, bdds.set(latches.iter())?);
        let signals = bdds.and(&self.signals[0], &self.signals[1])?;
        let mut states = bdds.cube(shallow)?;
        loop {
            let letters = bdds.and_exists(&states, &moves, &latches)?;
            let more = bdds.or(&states, &bdds.and_exists(&letters, &updates, &signals)?)?;
            if more == states {
                return Ok(states);
            }
            states = more;
        }
    }
}
