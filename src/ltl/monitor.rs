//! Deterministic circuits as operators of the past.

use crate::logic::circuit::Circuit;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// One output of a circuit that reads the operands of its formula in each step.
#[derive(Clone, Debug)]
pub struct MonitorBit {
    pub circuit: Arc<Circuit>,
    pub output: usize,
    /// How a formula's text has it.
    pub name: String,
}

impl MonitorBit {
    /// The same for all bits of one circuit.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.circuit) as usize
    }
}

impl PartialEq for MonitorBit {
    fn eq(&self, other: &Self) -> bool {
        // Two readings of one text then give equal formulas.
        let (own, theirs) = (&self.circuit, &other.circuit);
        self.output == other.output
            && (Arc::ptr_eq(own, theirs)
                || self.name == other.name
                    && (own.inputs, &own.gates, &own.next, &own.outputs)
                        == (theirs.inputs, &theirs.gates, &theirs.next, &theirs.outputs))
    }
}

impl Eq for MonitorBit {}

impl Hash for MonitorBit {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.circuit.size(), self.output).hash(state);
    }
}
