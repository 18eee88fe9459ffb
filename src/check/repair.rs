//! The proofs that every repair passes before it counts. All are about its file as that reads back.

use super::certificate::Certificate;
use super::model;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::logic::circuit::Circuit;
use crate::ltl::{Formula, Ltl, Op};
use crate::machine::Controller;
use crate::spec::change::{Change, Reach};
use crate::spec::property::Property;
use crate::spec::Semantics;

/// What a solver offers as a controller for a property.
pub struct Strategy {
    pub property: Property,
    pub semantics: Semantics,
    pub circuit: Circuit,
    pub certificate: Option<Certificate>,
}

/// That a controller has passed the checker. Only this file makes one.
pub struct Checked(());

impl Strategy {
    pub fn check(self, budget: &Budget) -> Result<Checked> {
        let Strategy { property, semantics, circuit, certificate } = self;
        let is_winning = match certificate {
            Some(certificate) => {
                certificate.proves(&circuit, (&property, semantics), true, budget)?
            }
            None => {
                let machine = Controller::Circuit(circuit).legalized(property.atoms());
                model::is_winning(&property, &machine, semantics == Semantics::Moore, budget)?
            }
        };
        is_winning
            .then_some(Checked(()))
            .ok_or_else(|| Error::internal("the controller for a repaired file failed its check"))
    }
}

/// Reads and decides formulas in one store. `None` means that the effort ran out, or that a text
/// cannot be read; it never counts as a proof.
pub trait Prover {
    fn ltl(&mut self) -> &mut Ltl;

    /// The original's assumptions, and its hard formulas.
    fn given(&self) -> (Formula, Formula);

    /// The formula of the file with these changes.
    fn root(&mut self, changes: &[Change], reach: Reach) -> Result<Option<Formula>>;

    /// The conjunction of the assumptions among these changes.
    fn added(&mut self, changes: &[Change]) -> Result<Option<Formula>>;

    /// Whether what a change makes of its guarantee follows from what that was.
    fn weakens(&mut self, change: &Change) -> Result<Option<bool>>;

    /// Whether some machine satisfies the formula on all inputs.
    fn wins(&mut self, formula: Formula) -> Result<Option<bool>>;

    fn is_satisfiable(&mut self, formula: Formula) -> Result<Option<bool>>;

    /// Solves the game of a formula anew, whatever is known of it, and has the controller checked.
    fn controller(&mut self, formula: Formula) -> Result<Option<Checked>>;

    /// The formula of the file with these changes, and the hard formulas.
    fn whole(&mut self, changes: &[Change], reach: Reach) -> Result<Option<Formula>> {
        let (root, (_, hard)) = (self.root(changes, reach)?, self.given());
        Ok(root.map(|root| if hard == Formula::TRUE { root } else { self.ltl().and([root, hard]) }))
    }

    fn is_realizable(&mut self, changes: &[Change], reach: Reach) -> Result<Option<bool>> {
        self.whole(changes, reach)?.map_or(Ok(None), |whole| self.wins(whole))
    }
}

/// Changes that have passed all the proofs. Only this file makes one.
#[derive(Clone, Debug)]
pub struct Certified {
    changes: Vec<Change>,
    reach: Reach,
}

impl Certified {
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    pub fn reach(&self) -> Reach {
        self.reach
    }
}

/// Whether each change to a guarantee is proved to weaken it.
pub fn only_weakens(prover: &mut impl Prover, changes: &[Change]) -> Result<bool> {
    for change in changes.iter().filter(|change| change.clause().is_some() && !change.is_drop()) {
        if prover.weakens(change)? != Some(true) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Whether the changes leave a specification that means something: each weakening is one, assumptions
/// and guarantees can hold together, and no controller can force a new assumption to fail.
pub fn is_sound(prover: &mut impl Prover, changes: &[Change], reach: Reach) -> Result<bool> {
    if !only_weakens(prover, changes)? {
        return Ok(false);
    }
    let (Some(root), Some(added)) = (prover.root(changes, reach)?, prover.added(changes)?) else {
        return Ok(false);
    };
    let (assumed, hard) = prover.given();
    let all_assumed = prover.ltl().and([assumed, added]);
    if added != Formula::TRUE {
        // A new assumption may be harmless alone and yet clash with one that mentions outputs, so all
        // must be safe together. Only a strict or initial guarantee keeps a specification unrealizable
        // whose own assumptions can be broken; there, no machine that does so may meet the file.
        let [old, new, all] = [assumed, added, all_assumed].map(|f| prover.ltl().add(Op::Not(f)));
        let cheating = prover.ltl().and([all, root]);
        let is_safe = prover.wins(all)? == Some(false)
            || prover.wins(old)? == Some(true)
                && prover.wins(new)? == Some(false)
                && prover.wins(cheating)? == Some(false);
        if !is_safe {
            return Ok(false);
        }
    }
    let together = prover.ltl().and([all_assumed, root, hard]);
    Ok(prover.is_satisfiable(together)? == Some(true))
}

/// Proves that the changes make the file realizable, by a checked controller, and that none can be left out.
pub fn certify(
    prover: &mut impl Prover,
    changes: &[Change],
    reach: Reach,
) -> Result<Option<Certified>> {
    // Every change weakens the file's formula, so what fails without one part fails without more.
    for part in 0..changes.len() {
        let others = [&changes[..part], &changes[part + 1..]].concat();
        if prover.is_realizable(&others, reach)? != Some(false) {
            return Ok(None);
        }
    }
    let Some(whole) = prover.whole(changes, reach)? else { return Ok(None) };
    let is_certified = only_weakens(prover, changes)? && prover.controller(whole)?.is_some();
    Ok(is_certified.then(|| Certified { changes: changes.to_vec(), reach }))
}
