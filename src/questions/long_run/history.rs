//! The past operators of one formula, as latches that run beside its monitor.
//!
//! Each instance of a guarantee starts in its own step, but all share one past. So the automaton of an
//! instance takes the marks of the past for signals, and they are computed once for all instances.

use super::space::Space;
use crate::automata::classes;
use crate::budget::Halt;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::{Algebra, Truth};
use crate::ltl::Signal;
use crate::spec::property::Property;

#[derive(Clone, Default)]
pub struct History {
    /// Its outputs are the marks.
    pub circuit: Circuit,
    /// The signal for each of its inputs.
    pub reads: Vec<Signal>,
}

impl History {
    pub fn of(property: &Property) -> History {
        let past = &property.lowered.past;
        let reads: Vec<Signal> = past.circuit.used_inputs().iter().collect();
        let own = past.renamed(reads.len(), |signal| reads.partition_point(|&own| own < signal));
        History { circuit: own.circuit, reads }
    }

    pub fn is_empty(&self) -> bool {
        self.circuit.outputs.is_empty()
    }

    /// For each value that the latches can take next: the letters that lead to it, with their marks.
    pub fn moves(&self, space: &Space, latches: &Bits) -> Result<Vec<(Bdd, Bits)>, Halt> {
        let (bdds, signals) = (&space.bdds, space.functions(self.reads.iter().copied(), false));
        let (marked, next) = bdds.compute(|algebra| {
            let state = latches.constants(algebra, self.circuit.latches());
            let (marks, next) = self.circuit.step(algebra, &state, &signals);
            (algebra.equal(&marks, space.marks()), next)
        })?;
        let with_marks = |(letters, next): (Bdd, Bits)| Ok((bdds.and(&letters, &marked)?, next));
        classes(bdds, &next)?.into_iter().map(with_marks).collect()
    }
}

/// A history in the middle of a run.
#[derive(Clone)]
pub struct Marker {
    history: History,
    /// The number of the first mark in a letter.
    first: Signal,
    pub latches: Vec<bool>,
    /// The inputs, the marks, the next latches and the gates.
    buffers: [Vec<bool>; 4],
}

impl Marker {
    pub fn new(history: &History, first: Signal) -> Marker {
        let Circuit { inputs, outputs, next, .. } = &history.circuit;
        let buffers = [*inputs, outputs.len(), next.len(), 0].map(|length| vec![false; length]);
        Marker { history: history.clone(), first, latches: vec![false; next.len()], buffers }
    }

    /// Takes a step on a letter, and sets its marks.
    pub fn mark(&mut self, letter: &mut Bits) {
        let [inputs, marks, next, gates] = &mut self.buffers;
        inputs.iter_mut().zip(&self.history.reads).for_each(|(bit, &at)| *bit = letter.get(at));
        self.history.circuit.step_into(&mut Truth, gates, (&self.latches, inputs), (marks, next));
        std::mem::swap(&mut self.latches, next);
        (self.first..).zip(marks).for_each(|(mark, &mut value)| letter.set(mark, value));
    }
}
