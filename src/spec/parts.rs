//! Properties of parts of a specification.

use super::atoms::Atoms;
use super::contract::promised;
use super::property::Property;
use super::requirement::Kind;
use super::{Body, Spec};
use crate::ltl::{Formula, Ltl, Signal};

impl Spec {
    /// The signals and the observer that its formulas speak of.
    pub(crate) fn atoms(&self) -> Atoms {
        Atoms {
            domains: self.signals.domains().collect(),
            ..Atoms::plain(self.inputs().len(), self.signals.outputs().len())
        }
    }

    /// The property that `build` makes of this specification's formulas, in a copy of their store.
    pub(crate) fn property_of(&self, build: impl FnOnce(&mut Ltl) -> Formula) -> Property {
        let mut ltl = self.ltl.clone();
        let root = build(&mut ltl);
        Property::new(self.atoms(), ltl, root)
    }

    /// All the assumptions, in a copy of the store.
    pub(crate) fn assumed(&self, ltl: &mut Ltl) -> Formula {
        ltl.and(self.assumptions().iter().map(|assumption| assumption.formula))
    }

    fn mentions_outputs(&self, formulas: &[Formula]) -> bool {
        self.atoms().support(&self.ltl, formulas).iter().any(|signal| signal >= self.signals.inputs)
    }

    /// The assumptions that mention no output, in a copy of the store.
    pub(crate) fn assumed_of_inputs(&self, ltl: &mut Ltl) -> Formula {
        let formulas = self.assumptions().iter().map(|assumption| assumption.formula);
        ltl.and(formulas.filter(|&formula| !self.mentions_outputs(&[formula])))
    }

    pub(crate) fn assumes_of_outputs(&self) -> bool {
        let formulas: Vec<Formula> =
            self.assumptions().iter().map(|assumption| assumption.formula).collect();
        self.mentions_outputs(&formulas)
    }

    /// The specification with its assumptions met, in a copy of the store.
    pub(crate) fn earned(&self, ltl: &mut Ltl) -> Formula {
        let assumed = self.assumed(ltl);
        match self.body {
            Body::Formula(root, _) => ltl.and([assumed, root]),
            Body::Automaton(_) => assumed,
        }
    }

    /// Some guarantees under their assumptions, and the hard formulas and ranges, in a copy of the store.
    pub(crate) fn demanded(&self, ltl: &mut Ltl, guarantees: &[usize]) -> Formula {
        let promised = self.promised(ltl, guarantees);
        ltl.and(self.hard.iter().copied().chain(self.ranges()).chain([promised]))
    }

    /// That the outputs always have values of their types.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = Formula> + '_ {
        self.guarantees()
            .iter()
            .filter(|own| own.citation.kind == Kind::Range)
            .map(|range| range.shown)
    }

    /// The places among the guarantees of those that say how internal variables behave.
    pub(crate) fn internals(&self) -> impl Iterator<Item = usize> + '_ {
        (self.requirements()..self.guarantees().len())
            .filter(|&at| self.guarantees()[at].citation.kind == Kind::Internal)
    }

    /// The same specification with a formula in place of each signal.
    pub(crate) fn substituted(&self, atom: impl FnMut(&mut Ltl, Signal) -> Formula) -> Spec {
        let mut spec = Spec { ltl: Ltl::default(), ..self.clone() };
        let copies = spec.ltl.substitute(&self.ltl, &self.ltl.formulas(), atom);
        spec.hard.iter_mut().for_each(|f| *f = copies[f.index()]);
        if let Body::Formula(root, contract) = &mut spec.body {
            *root = copies[root.index()];
            contract.map(|f| copies[f.index()]);
        }
        spec
    }

    /// The same as a property.
    pub(crate) fn demanding(&self, guarantees: &[usize]) -> Property {
        self.property_of(|ltl| self.demanded(ltl, guarantees))
    }

    /// Some guarantees under their assumptions, with the internal variables and without the hard formulas.
    pub(crate) fn promised(&self, ltl: &mut Ltl, guarantees: &[usize]) -> Formula {
        let internals = self.internals().filter(|at| !guarantees.contains(at));
        promised(
            ltl,
            self.guarantees(),
            &Vec::from_iter(guarantees.iter().copied().chain(internals)),
        )
    }
}
