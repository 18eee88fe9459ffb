//! Requirements by themselves, and the specifications that other assumptions would make.

use super::contract::Contract;
use super::requirement::{under, Citation, Guarantee, Kind, Premises};
use super::tree::Section;
use super::{Body, Spec};
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};

/// An assumption or a guarantee, by its place in its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Assumption(usize),
    Guarantee(usize),
}

/// Each function that takes a store needs a copy of the specification's.
impl Spec {
    /// The assumptions and then the guarantees, with those on ranges and internal variables.
    pub(crate) fn parts(&self) -> impl Iterator<Item = Part> {
        let assumptions = (0..self.assumptions().len()).map(Part::Assumption);
        assumptions.chain((0..self.guarantees().len()).map(Part::Guarantee))
    }

    pub(crate) fn citation(&self, part: Part) -> &Citation {
        match part {
            Part::Assumption(at) => &self.assumptions()[at].citation,
            Part::Guarantee(at) => &self.guarantees()[at].citation,
        }
    }

    /// A part as its author would point to it.
    pub(crate) fn shown(&self, part: Part) -> Formula {
        match part {
            Part::Assumption(at) => self.assumptions()[at].formula,
            Part::Guarantee(at) => self.guarantees()[at].shown,
        }
    }

    /// What a part says of a run, whether or not that meets the assumptions.
    pub(crate) fn meaning(&self, ltl: &mut Ltl, part: Part) -> Formula {
        let (start, premise) = match part {
            Part::Assumption(at) => (self.assumptions()[at].start, Formula::TRUE),
            Part::Guarantee(at) => {
                (self.guarantees()[at].start, self.guarantees()[at].premises.own)
            }
        };
        let own = Algebra::and(ltl, &start, &self.shown(part));
        under(ltl, premise, own)
    }

    /// Whether the assumptions read a variable that the controller chooses and that is no port.
    pub(crate) fn assumes_of_internals(&self) -> bool {
        let formulas = Vec::from_iter(self.assumptions().iter().map(|own| own.formula));
        self.ltl
            .signals(&formulas)
            .iter()
            .any(|bit| bit >= self.signals.names.len() - self.signals.internal)
    }

    fn contract(&self) -> Contract {
        match &self.body {
            Body::Formula(_, contract) => contract.clone(),
            Body::Automaton(_) => Contract::default(),
        }
    }

    /// All that is demanded of a controller once one assumption is left out.
    pub(crate) fn without_assumption(&self, ltl: &mut Ltl, at: usize) -> Formula {
        let (mut contract, gone) = (self.contract(), &self.assumptions()[at].citation);
        contract
            .guarantees
            .retain(|own| own.citation.kind != Kind::Internal || own.citation.span != gone.span);
        let others = (0..self.assumptions().len()).filter(|&other| other != at).collect();
        let promised = contract.assume_only(ltl, &others);
        ltl.and(self.hard.iter().copied().chain(self.ranges()).chain([promised]))
    }

    /// That some assumptions are false together, on inputs and by outputs that have values of their types.
    ///
    /// It is put as a goal that cannot be reached, so that it has the shape of the specification's own game.
    pub(crate) fn breaking(&self, ltl: &mut Ltl, assumptions: &Bits) -> Formula {
        let (mut contract, all) = (self.contract(), self.assumptions());
        let Some(first) = all.first() else { return Formula::FALSE };
        let is_bound = self.assumes_of_internals();
        contract.guarantees.retain(|own| is_bound && own.citation.kind == Kind::Internal);
        let never = ltl.add(Op::Finally(Formula::FALSE));
        let (never, always) = (ltl.add(Op::Globally(never)), Formula::TRUE);
        contract.guarantees.push(Guarantee {
            citation: first.citation.clone(),
            section: Section::Guarantee,
            formula: never,
            assumed: always,
            promised: never,
            until: None,
            shown: never,
            premises: Premises { spanning: 0..all.len(), own: always },
            start: always,
            body: never,
        });
        let chosen =
            (0..all.len()).filter(|&at| assumptions.get(at) || !all[at].citation.is_requirement());
        let broken = contract.assume_only(ltl, &chosen.collect());
        ltl.and(self.ranges().chain([broken]))
    }
}
