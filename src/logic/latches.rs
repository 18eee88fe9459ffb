//! Latches as a circuit is built: each fact about earlier steps is remembered once.

use super::aig::{Aig, Lit};
use super::{width_for, Algebra};
use rustc_hash::FxHashMap;

/// The variables of the gates from `first` on, which start false.
#[derive(Clone)]
pub struct Latches {
    pub first: usize,
    pub next: Vec<Lit>,
    /// The latch that has a given next value.
    copies: FxHashMap<Lit, Lit>,
    sinces: FxHashMap<(Lit, Lit), Lit>,
}

impl Latches {
    pub fn after(gates: &Aig) -> Latches {
        let (next, copies, sinces) = Default::default();
        Latches { first: gates.variables().len(), next, copies, sinces }
    }

    /// Latches whose next values are still to be set.
    pub fn fresh(&mut self, gates: &mut Aig, count: usize) -> Vec<Lit> {
        self.next.resize(self.next.len() + count, Lit::FALSE);
        gates.fresh(count)
    }

    /// Sets the next values of the latches that were made last.
    pub fn connect(&mut self, next: &[Lit]) {
        let first = self.next.len() - next.len();
        self.next[first..].copy_from_slice(next);
    }

    /// The value of `gate` in the step before, and `initial` in the first step.
    pub fn previous(&mut self, gates: &mut Aig, gate: Lit, initial: bool) -> Lit {
        let stored = gate.signed(!initial);
        let latch = || {
            self.next.push(stored);
            gates.variable()
        };
        let copy = if stored == Lit::FALSE {
            stored
        } else {
            *self.copies.entry(stored).or_insert_with(latch)
        };
        copy.signed(!initial)
    }

    /// That `gate` is true now or has been.
    pub fn ever(&mut self, gates: &mut Aig, gate: Lit) -> Lit {
        self.since(gates, Lit::TRUE, gate)
    }

    /// That `start` is true now or has been, and `hold` in all the steps after that.
    pub fn since(&mut self, gates: &mut Aig, hold: Lit, start: Lit) -> Lit {
        if start.node() == 0 || hold == Lit::FALSE {
            return start;
        }
        *self.sinces.entry((hold, start)).or_insert_with(|| {
            let before = gates.variable();
            let goes_on = gates.and(&hold, &before);
            let value = gates.or(&goes_on, &start);
            self.next.push(value);
            self.copies.insert(value, before);
            value
        })
    }

    /// That `gate` is true now or was in one of the last `steps` steps. Only the latest time matters, so a
    /// counter of the steps that are left will do.
    pub fn lately(&mut self, gates: &mut Aig, gate: Lit, steps: usize) -> Lit {
        if gate.node() == 0 || steps == 0 {
            return gate;
        }
        if steps == 1 {
            let before = self.previous(gates, gate, false);
            return gates.or(&gate, &before);
        }
        let left = self.fresh(gates, width_for(steps + 1));
        let runs = gates.any(&left);
        let mut borrow = runs;
        let next = left.iter().enumerate().map(|(place, bit)| {
            let less = !gates.iff(bit, &borrow);
            borrow = gates.and(&borrow, &!*bit);
            gates.ite(&gate, &Lit::TRUE.signed(steps >> place & 1 == 1), &less)
        });
        self.connect(&next.collect::<Vec<_>>());
        gates.or(&gate, &runs)
    }

    /// That `gate` is true now and was in the `steps` steps before, of which there are that many.
    pub fn lasted(&mut self, gates: &mut Aig, gate: Lit, steps: usize) -> Lit {
        let counter = self.fresh(gates, width_for(steps + 1));
        let (is_full, more) = count_up(gates, &counter, steps);
        self.connect(&Vec::from_iter(more.iter().map(|bit| gates.and(&gate, bit))));
        gates.and(&gate, &is_full)
    }
}

/// For a binary counter that stops at `most`: whether it is there, and its next value.
pub fn count_up(aig: &mut Aig, counter: &[Lit], most: usize) -> (Lit, Vec<Lit>) {
    // No smaller value has all the ones that `most` has.
    let ones = counter.iter().enumerate().filter(|(place, _)| most >> place & 1 == 1);
    let is_full = aig.all(&ones.map(|bit| *bit.1).collect::<Vec<_>>());
    let mut carry = !is_full;
    let sum = |bit: &Lit| {
        let sum = !aig.iff(bit, &carry);
        carry = aig.and(bit, &carry);
        sum
    };
    (is_full, counter.iter().map(sum).collect())
}
