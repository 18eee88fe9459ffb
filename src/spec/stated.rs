//! Requirements that their author has marked off, and that are therefore never split.

use super::contract::Contract;
use super::requirement::{Assumption, Citation, Guarantee, Premises};
use super::tree::Section;
use crate::ltl::{Formula, Ltl, Op};

/// One requirement of a strict specification.
#[derive(Clone)]
pub struct Stated {
    pub citation: Citation,
    pub section: Section,
    /// What it says. For an invariant, what it says of each step.
    pub formula: Formula,
    /// For an invariant, where the game demands it: in the first step, and from each step to the next.
    pub demands: Option<[Formula; 2]>,
}

impl Stated {
    pub fn new(citation: Citation, section: Section, formula: Formula) -> Stated {
        Stated { citation, section, formula, demands: None }
    }

    pub fn map(&self, mut change: impl FnMut(Formula) -> Formula) -> Stated {
        Stated {
            formula: change(self.formula),
            demands: self.demands.map(|both| both.map(change)),
            ..self.clone()
        }
    }
}

/// The formula of some requirements, and their contract.
pub fn contract(ltl: &mut Ltl, all: Vec<Stated>) -> (Formula, Contract) {
    let mut contract = Contract { is_strict: true, is_stated: true, ..Contract::default() };
    for Stated { citation, section, formula, demands } in all {
        let [start, body] = demands.unwrap_or([Formula::TRUE, formula]);
        let formula = if section.is_invariant() && formula != Formula::TRUE {
            ltl.add(Op::Globally(formula))
        } else {
            formula
        };
        if section.is_promise() {
            let (premises, assumed) =
                (Premises { spanning: 0..0, own: Formula::TRUE }, Formula::TRUE);
            let (promised, shown, until) = (formula, formula, None);
            contract.guarantees.push(Guarantee {
                citation,
                section,
                formula,
                assumed,
                promised,
                until,
                shown,
                premises,
                start,
                body,
            });
        } else {
            contract.assumptions.push(Assumption { citation, section, formula, start, body });
        }
    }
    contract.number();
    (contract.leave_out(ltl, |_| false), contract)
}
