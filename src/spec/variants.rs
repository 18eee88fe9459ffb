//! Requirements by themselves, and the specifications that other assumptions would make.

use super::contract::Contract;
use super::property::Property;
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

    /// The same as [`Spec::demanding`], put so that its game has the fairness conditions even if it has no goal.
    pub(crate) fn demanding_fairly(&self, guarantees: &[usize]) -> Property {
        let has_goals =
            guarantees.iter().any(|&at| self.guarantees()[at].section == Section::Guarantee);
        if has_goals || !self.is_stated() {
            return self.demanding(guarantees);
        }
        self.property_of(|ltl| {
            let (demanded, mut contract) = (self.demanded(ltl, guarantees), self.contract());
            contract.guarantees.clear();
            contract.add_goal(ltl, Formula::TRUE);
            let trivial = contract.assume_only(ltl, &(0..self.assumptions().len()).collect());
            ltl.and([demanded, trivial])
        })
    }

    /// Some guarantees in a stronger form, which is likelier to have the shape GR(1). `G F p -> G F q` becomes
    /// `G (p -> F q)`, `F G p` becomes `G p`, and any other premise that looks ahead is dropped.
    pub(crate) fn strengthened(&self, guarantees: &[usize]) -> Property {
        self.property_of(|ltl| {
            let (mut contract, mut at) = (self.contract(), 0..);
            contract.guarantees.retain(|own| {
                at.next().is_some_and(|at| guarantees.contains(&at))
                    || own.citation.kind == Kind::Internal
            });
            let recurring = |ltl: &Ltl, f: Formula| match ltl[f] {
                Op::Globally(body) => {
                    if let Op::Finally(goal) = ltl[body] {
                        Some((body, goal))
                    } else {
                        None
                    }
                }
                _ => None,
            };
            for own in
                contract.guarantees.iter_mut().filter(|own| own.section == Section::Guarantee)
            {
                let mut premise = own.premises.own;
                if ltl.looks_ahead(premise) {
                    own.premises.own = Formula::TRUE;
                }
                if let Op::Implies(cause, effect) = ltl[own.promised] {
                    (premise, own.promised) = if ltl.looks_ahead(cause) {
                        (cause, effect)
                    } else {
                        (premise, own.promised)
                    };
                }
                if let Some(((_, cause), (effect, _))) =
                    recurring(ltl, premise).zip(recurring(ltl, own.promised))
                {
                    let response = ltl.implies(&cause, &effect);
                    own.promised = ltl.add(Op::Globally(response));
                } else if let Op::Finally(lasting) = ltl[own.promised] {
                    own.promised =
                        if let Op::Globally(_) = ltl[lasting] { lasting } else { own.promised };
                }
            }
            let promised = contract.assume_only(ltl, &(0..self.assumptions().len()).collect());
            ltl.and(self.hard.iter().copied().chain(self.ranges()).chain([promised]))
        })
    }

    /// That some assumptions, of which there must be one, are false together, on inputs and by outputs that have values of their types.
    ///
    /// It is put as a goal that cannot be reached, so that it has the shape of the specification's own game.
    pub(crate) fn breaking(&self, ltl: &mut Ltl, assumptions: &Bits) -> Formula {
        let (mut contract, all) = (self.contract(), self.assumptions());
        let is_bound = self.assumes_of_internals();
        contract.guarantees.retain(|own| is_bound && own.citation.kind == Kind::Internal);
        contract.add_goal(ltl, Formula::FALSE);
        let chosen =
            (0..all.len()).filter(|&at| assumptions.get(at) || !all[at].citation.is_requirement());
        let broken = contract.assume_only(ltl, &chosen.collect());
        ltl.and(self.ranges().chain([broken]))
    }

    /// That the specification is met by making its assumptions false, put in the same way.
    pub(crate) fn cheating(&self, ltl: &mut Ltl) -> Formula {
        let mut contract = self.contract();
        contract.add_goal(ltl, Formula::FALSE);
        contract.assume_only(ltl, &(0..self.assumptions().len()).collect())
    }
}

impl Contract {
    /// Adds the guarantee `G F goal` under all assumptions, if there are any. [`Contract::assume_only`] completes it.
    fn add_goal(&mut self, ltl: &mut Ltl, goal: Formula) {
        let Some(first) = self.assumptions.first() else { return };
        let once = ltl.add(Op::Finally(goal));
        let (often, always) = (ltl.add(Op::Globally(once)), Formula::TRUE);
        self.guarantees.push(Guarantee {
            citation: first.citation.clone(),
            section: Section::Guarantee,
            formula: often,
            assumed: always,
            promised: often,
            until: None,
            shown: often,
            premises: Premises { spanning: 0..self.assumptions.len(), own: always },
            start: always,
            body: often,
        });
    }
}
