//! The one form in which engines and checkers see every kind of specification.

use super::atoms::Atoms;
use super::lowering::Lowered;
use super::{Body, Spec};
use crate::automata::observer::Observer;
use crate::automata::symbolic::Symbolic;
use crate::automata::{determinize, Automaton};
use crate::budget::{Budget, Halt};
use crate::error::{Error, Result};
use crate::lasso::alarm::Alarm;
use crate::lasso::alphabet::{Alphabet, Domain};
use crate::logic::bdd::{Bdds, Room};
use crate::logic::bits::Bits;
use crate::ltl::duties::{has_timers, with_counters};
use crate::ltl::normal::Normal;
use crate::ltl::{Formula, Ltl, Op, Signal};
use std::borrow::Cow;
use std::sync::Arc;

/// A formula over inputs, outputs and the marks of a deterministic observer.
///
/// An automaton becomes an observer, and its acceptance condition the formula. New properties are made
/// from the formula as it was written, which is also what the reference evaluator reads. The methods read
/// its lowered form.
#[derive(Clone)]
pub struct Property {
    pub inputs: usize,
    pub outputs: usize,
    pub ltl: Arc<Ltl>,
    /// The formula, then any others that are evaluated along with it.
    pub roots: Vec<Formula>,
    pub lowered: Lowered,
    /// The part of the atoms' observer that the roots depend on.
    pub given: Arc<Observer>,
    /// That and the circuit of the past.
    pub observer: Arc<Observer>,
    /// The normal form of the lowered roots.
    pub normal: Arc<Normal>,
    /// With the whole observer, whose marks other formulas of the store may read.
    atoms: Atoms,
}

impl Property {
    /// The one way to make a property, so that none can lose its observer or carry more than it needs.
    pub fn new(atoms: Atoms, ltl: Ltl, root: Formula) -> Property {
        Property::with_roots(atoms, Arc::new(ltl), vec![root])
    }

    fn with_roots(atoms: Atoms, ltl: Arc<Ltl>, roots: Vec<Formula>) -> Property {
        let Atoms { inputs, outputs, observer: whole, .. } = &atoms;
        let count = whole.circuit.outputs.len();
        let marks = if count == 0 { Bits::default() } else { atoms.marks(&ltl.signals(&roots)) };
        let given = if marks.len() == count { whole.clone() } else { Arc::new(whole.cone(&marks)) };
        let lowered =
            Lowered::new(&atoms, &ltl, &roots, atoms.signals() + given.circuit.outputs.len());
        let observer = match lowered.past.circuit.outputs.is_empty() {
            true => given.clone(),
            false => Arc::new(given.beside(&lowered.past)),
        };
        let normal = Arc::new(Normal::new(&lowered.ltl, &lowered.roots));
        Property {
            inputs: *inputs,
            outputs: *outputs,
            ltl,
            roots,
            lowered,
            given,
            observer,
            normal,
            atoms,
        }
    }

    pub fn atoms(&self) -> &Atoms {
        &self.atoms
    }

    /// What `spec` asks for on the words of the bound.
    pub fn of(spec: &Spec, budget: &Budget) -> Result<Property> {
        let (mut ltl, mut atoms) = (spec.ltl.clone(), spec.atoms());
        let root = match &spec.body {
            Body::Formula(root, _) => *root,
            Body::Automaton(stored) => {
                let bdds = Bdds::new(spec.signals.names.len(), Room::All, budget)?;
                let mut automaton = stored.load(&bdds)?;
                if !automaton.is_deterministic(&bdds)? {
                    automaton = deterministic_parity(&bdds, &automaton)?;
                }
                Arc::make_mut(&mut atoms.observer).watch(&bdds, &automaton, &mut ltl)?
            }
        };
        Ok(Property::new(atoms, ltl, root))
    }

    /// The conjunction of some of the formulas of `spec`.
    pub fn conjunction(spec: &Spec, formulas: &[Formula]) -> Property {
        let mut ltl = Ltl::default();
        let parts = ltl.import(&spec.ltl, formulas, |signal| signal);
        let root = ltl.and(parts);
        Property::new(spec.atoms(), ltl, root)
    }

    /// This property, evaluated together with other formulas of its store.
    pub fn alongside(&self, others: impl IntoIterator<Item = Formula>) -> Property {
        let roots: Vec<Formula> = std::iter::once(self.roots[0]).chain(others).collect();
        Property::with_roots(self.atoms.clone(), self.ltl.clone(), roots)
    }

    /// Another formula over the same signals and marks, made in a copy of the store.
    pub fn derived(&self, build: impl FnOnce(&mut Ltl) -> Formula) -> Property {
        let mut ltl = Ltl::clone(&self.ltl);
        let root = build(&mut ltl);
        Property::new(self.atoms.clone(), ltl, root)
    }

    /// The same with a further observer. `build` is told the atom of that one's first mark.
    fn extended(
        &self,
        more: &Observer,
        build: impl FnOnce(&mut Ltl, Signal) -> Formula,
    ) -> Property {
        let (mut ltl, whole) = (Ltl::clone(&self.ltl), &self.atoms.observer);
        let root = build(&mut ltl, self.signals() + whole.circuit.outputs.len());
        Property::new(self.atoms.observed_by(whole.beside(more)), ltl, root)
    }

    /// This property and another over the same signals.
    pub fn and(&self, other: &Property) -> Property {
        let signals = self.signals();
        let both = |ltl: &mut Ltl, first_mark: Signal| {
            let rename =
                |atom: Signal| atom.checked_sub(signals).map_or(atom, |mark| first_mark + mark);
            let theirs = ltl.import(&other.ltl, &other.roots[..1], rename)[0];
            ltl.and([self.roots[0], theirs])
        };
        match other.given.circuit.outputs.is_empty()
            || Arc::ptr_eq(&self.atoms.observer, &other.atoms.observer)
        {
            true => self.derived(|ltl| both(ltl, signals)),
            false => self.extended(&other.given, both),
        }
    }

    /// This property, or else that the alarm rings.
    pub fn unless(&self, alarm: &Alarm) -> Property {
        self.extended(
            &Observer { circuit: alarm.circuit.clone(), states: alarm.states },
            |ltl, bell| {
                let bell = ltl.literal(bell, true);
                let rings = ltl.add(Op::Finally(bell));
                ltl.junction(false, [rings, self.roots[0]].into_iter().collect())
            },
        )
    }

    /// The same property with counters for its timers, for the methods that work on all inputs. Those on
    /// lassos do better with the unrolled formula, since a counter takes long to repeat.
    pub fn timed(&self) -> Cow<'_, Property> {
        match has_timers(&self.ltl, self.roots[0]) {
            true => Cow::Owned(self.derived(|ltl| with_counters(ltl, self.roots[0]))),
            false => Cow::Borrowed(self),
        }
    }

    pub fn negated(&self) -> Property {
        self.derived(|ltl| ltl.add(Op::Not(self.roots[0])))
    }

    /// The same formula over other signals, where `rename` says which of those each that it mentions is.
    pub fn renamed(
        &self,
        inputs: usize,
        outputs: usize,
        rename: impl Fn(Signal) -> Signal,
    ) -> Property {
        let (mut ltl, signals) = (Ltl::default(), inputs + outputs);
        let atom = |atom: Signal| {
            atom.checked_sub(self.signals()).map_or_else(|| rename(atom), |mark| signals + mark)
        };
        let root = ltl.import(&self.ltl, &self.roots[..1], atom)[0];
        let moved = |own: &Domain| Domain { first: rename(own.first), ..*own };
        let atoms = Atoms {
            domains: self.atoms.domains.iter().map(moved).collect(),
            ..Atoms::plain(inputs, outputs)
        };
        Property::new(atoms.observed_by(self.given.renamed(signals, &rename)), ltl, root)
    }

    /// The same formula, where the environment sets the first `inputs` signals and the controller the rest.
    pub fn with_inputs(&self, inputs: usize) -> Property {
        let atoms = Atoms { inputs, outputs: self.signals() - inputs, ..self.atoms.clone() };
        Property::with_roots(atoms, self.ltl.clone(), self.roots.clone())
    }

    /// The lowered formula, with the marks of the past as further outputs.
    pub fn with_free_past(&self) -> Property {
        let atoms = Atoms::plain(self.inputs, self.width() - self.inputs);
        Property::with_roots(atoms, self.lowered.ltl.clone(), self.lowered.roots.clone())
    }

    /// The same formula, with no excuse for the traces that have an illegal input.
    pub fn without_excuse(&self) -> Property {
        let atoms = self.atoms.with_domains(|own| own.first >= self.inputs);
        Property::with_roots(atoms, self.ltl.clone(), self.roots.clone())
    }

    /// The same, where such a trace violates it. That suits a question on what the inputs can still be.
    pub fn on_legal_inputs(&self) -> Property {
        let domains = self.alphabet().domains;
        if domains.is_empty() {
            return self.clone();
        }
        self.without_excuse().derived(|ltl| {
            let legal = Atoms::always_legal(ltl, domains);
            ltl.and([legal, self.roots[0]])
        })
    }

    /// What the environment wants: the negation, with the inputs and the outputs changing places.
    pub fn dual(&self) -> Property {
        let swap =
            |signal: Signal| signal.checked_sub(self.inputs).unwrap_or(signal + self.outputs);
        self.renamed(self.outputs, self.inputs, swap).negated()
    }

    /// This property and a deterministic automaton over the same signals.
    pub fn and_automaton(&self, bdds: &Bdds, automaton: &Automaton) -> Result<Property, Halt> {
        let (mut ltl, mut atoms) = (Ltl::clone(&self.ltl), self.atoms.clone());
        let accepted = Arc::make_mut(&mut atoms.observer).watch(bdds, automaton, &mut ltl)?;
        let root = ltl.and([self.roots[0], accepted]);
        Ok(Property::new(atoms, ltl, root))
    }

    pub fn signals(&self) -> usize {
        self.inputs + self.outputs
    }

    /// Inputs, outputs and marks.
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.inputs + self.outputs + self.observer.circuit.outputs.len()
    }

    /// The inputs and outputs that the property can tell anything about.
    pub fn mentioned(&self) -> Bits {
        let all = self.normal.signals().union(&self.observer.circuit.used_inputs());
        all.iter().filter(|&signal| signal < self.signals()).collect()
    }

    /// The letters of the inputs.
    pub fn alphabet(&self) -> Alphabet {
        self.atoms.alphabet()
    }

    /// Those in which only the inputs that it mentions vary.
    pub fn mentioned_alphabet(&self) -> Alphabet {
        self.alphabet().varying(&self.mentioned())
    }

    pub fn mentioned_inputs(&self) -> Vec<usize> {
        self.mentioned().iter().filter(|&signal| signal < self.inputs).collect()
    }

    /// The automaton of the traces that satisfy the property, or of those that violate it.
    pub fn tableau(&self, satisfied: bool) -> Symbolic {
        let leading = self.given.circuit.latches();
        Symbolic::new(&self.signed(satisfied), self.signals(), &self.observer.circuit, leading)
    }

    /// The normal form of the formula alone, or of its negation.
    pub fn signed(&self, positive: bool) -> Normal {
        let Lowered { ltl, roots, .. } = &self.lowered;
        if positive {
            Normal::new(ltl, &roots[..1])
        } else {
            Normal::negated(ltl, roots[0])
        }
    }
}

/// [`determinize::parity`], with a refusal for the one kind of automaton that it does not take.
pub fn deterministic_parity(bdds: &Bdds, automaton: &Automaton) -> Result<Automaton> {
    determinize::parity(bdds, automaton)?.ok_or_else(|| {
        Error::input("this automaton is alternating with acceptance other than Büchi, generalized Büchi or co-Büchi, which only `export relaxed` takes")
            .help("make it deterministic first, for instance with Spot: autfilt --deterministic --parity")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::reference;
    use crate::lasso::all_words;
    use crate::logic::aig::Aig;
    use crate::logic::circuit::Circuit;
    use crate::machine::graph::Graph;
    use crate::machine::Controller;

    /// Over two inputs, of which each has a mark that repeats it a step later.
    fn delayed(build: impl FnOnce(&mut Ltl, [Formula; 2]) -> Formula) -> Property {
        let (mut gates, mut ltl) = (Aig::default(), Ltl::default());
        let (inputs, latches) = (gates.fresh(2), gates.fresh(2));
        let observer = Observer { circuit: Circuit::new(&gates, 2, &inputs, &latches), states: 4 };
        let marks = [2, 3].map(|mark| ltl.literal(mark, true));
        let root = build(&mut ltl, marks);
        Property::new(Atoms::plain(2, 0).observed_by(observer), ltl, root)
    }

    #[test]
    fn a_part_takes_only_its_own_cone() {
        let second = delayed(|ltl, marks| ltl.add(Op::Finally(marks[1])));
        assert_eq!((second.observer.circuit.latches(), second.mentioned_inputs()), (1, vec![1]));
        assert_eq!(second.derived(|_| Formula::TRUE).width(), 2);
        assert_eq!(second.derived(|ltl| ltl.literal(2, true)).mentioned_inputs(), [0]);
    }

    #[test]
    fn what_is_made_of_properties_keeps_their_observers() {
        let next = |at: usize| delayed(|ltl, marks| ltl.add(Op::Next(marks[at])));
        let (first, second) = (next(0), next(1));
        let (both, swapped) =
            (first.and(&second.negated()), second.renamed(2, 0, |input| 1 - input));
        let idle = Controller::Graph(Graph::constant(2, 0, Bits::default()));
        for word in all_words(&crate::lasso::alphabet::Alphabet::new(2, []), 2) {
            let holds = |own: &Property| {
                reference::holds(own, &own.roots, &idle, &word, &Budget::new()).unwrap()[0]
            };
            assert_eq!(holds(&both), word.at(0).get(0) && !word.at(0).get(1));
            assert_eq!(holds(&swapped), word.at(0).get(0));
        }
    }
}
