//! What a formula's atoms stand for: inputs, then outputs, then the marks of an observer.

use crate::automata::observer::Observer;
use crate::lasso::alphabet::{Alphabet, Domain};
use crate::logic::bits::Bits;
use crate::ltl::{Formula, Ltl, Op};
use std::sync::Arc;

#[derive(Clone)]
pub struct Atoms {
    pub inputs: usize,
    pub outputs: usize,
    pub observer: Arc<Observer>,
    /// The signals that have illegal codes. A trace with such an input is no trace, and satisfies every
    /// property. Such an output stands for a legal one, which the judge puts in its place.
    pub domains: Arc<[Domain]>,
}

impl Atoms {
    /// Signals that nothing observes.
    pub fn plain(inputs: usize, outputs: usize) -> Atoms {
        Atoms { inputs, outputs, observer: Arc::default(), domains: Arc::default() }
    }

    pub fn observed_by(&self, observer: Observer) -> Atoms {
        Atoms { observer: Arc::new(observer), ..self.clone() }
    }

    pub fn signals(&self) -> usize {
        self.inputs + self.outputs
    }

    /// The letters of the inputs.
    pub fn alphabet(&self) -> Alphabet {
        Alphabet::new(
            self.inputs,
            self.domains.iter().copied().filter(|own| own.first < self.inputs),
        )
    }

    pub fn output_domains(&self) -> impl Iterator<Item = Domain> + '_ {
        self.domains.iter().copied().filter(|own| own.first >= self.inputs)
    }

    /// The letters of the outputs, with their bits counted from the first output.
    pub fn output_alphabet(&self) -> Alphabet {
        Alphabet::new(
            self.outputs,
            self.output_domains().map(|own| Domain { first: own.first - self.inputs, ..own }),
        )
    }

    /// The same atoms, where only some signals are known to have illegal codes.
    pub fn with_domains(&self, keeps: impl Fn(&Domain) -> bool) -> Atoms {
        Atoms { domains: self.domains.iter().copied().filter(keeps).collect(), ..self.clone() }
    }

    /// That some signals are legal in every step.
    pub fn always_legal(ltl: &mut Ltl, domains: impl IntoIterator<Item = Domain>) -> Formula {
        let legal = |domain: Domain| domain.is_legal(ltl, |ltl, bit| ltl.literal(bit, true));
        let each: Vec<Formula> = domains.into_iter().map(legal).collect();
        match ltl.and(each) {
            Formula::TRUE => Formula::TRUE,
            all => ltl.add(Op::Globally(all)),
        }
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
