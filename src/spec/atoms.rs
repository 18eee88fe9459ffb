//! What a formula's atoms stand for: inputs, then outputs, then the marks of an observer.

use crate::automata::observer::Observer;
use crate::logic::bits::Bits;
use crate::ltl::{Formula, Ltl};
use std::sync::Arc;

#[derive(Clone)]
pub struct Atoms {
    pub inputs: usize,
    pub outputs: usize,
    pub observer: Arc<Observer>,
}

impl Atoms {
    /// Signals that nothing observes.
    pub fn plain(inputs: usize, outputs: usize) -> Atoms {
        Atoms { inputs, outputs, observer: Arc::default() }
    }

    pub fn observed_by(&self, observer: Observer) -> Atoms {
        Atoms { observer: Arc::new(observer), ..*self }
    }

    pub fn signals(&self) -> usize {
        self.inputs + self.outputs
    }

    /// The marks among some atoms, counted from the first mark.
    pub fn marks(&self, atoms: &Bits) -> Bits {
        atoms.iter().filter_map(|atom| atom.checked_sub(self.signals())).collect()
    }

    /// The inputs and outputs that formulas depend on, directly or through marks.
    pub fn support(&self, ltl: &Ltl, formulas: &[Formula]) -> Bits {
        let atoms = ltl.signals(formulas);
        let observed = self.observer.circuit.inputs_of(&self.marks(&atoms));
        atoms.iter().filter(|&atom| atom < self.signals()).chain(observed.iter()).collect()
    }
}
