//! A machine that has been proved to keep some guarantees.

use super::certificate::Certificate;
use super::model;
use crate::budget::{Budget, Halt};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::machine::Controller;
use crate::spec::{Semantics, Spec};
use std::sync::Arc;

/// It meets the hard formulas too. Only this file makes one.
#[derive(Clone)]
pub struct Guaranteed {
    controller: Arc<Controller>,
    kept: Bits,
}

impl Guaranteed {
    /// `None` if the machine does not keep these guarantees, or is not of the kind asked for.
    pub fn check(
        spec: &Spec,
        kept: &Bits,
        controller: Controller,
        budget: &Budget,
    ) -> Result<Option<Guaranteed>, Halt> {
        let property = spec.demanding(&kept.iter().collect::<Vec<_>>());
        let controller = controller.legalized(property.atoms());
        let moves_first = spec.semantics == Semantics::Moore;
        let keeps = model::is_winning(&property, &controller, moves_first, budget)?;
        Ok(keeps.then(|| Guaranteed { controller: Arc::new(controller), kept: kept.clone() }))
    }

    /// The same for a circuit with a certificate, which is for the game of [`Spec::demanding`] or, if that is
    /// put `fairly`, of [`Spec::demanding_fairly`].
    pub fn certify(
        spec: &Spec,
        (kept, fairly): (&Bits, bool),
        circuit: Circuit,
        certificate: &Certificate,
        budget: &Budget,
    ) -> Result<Option<Guaranteed>, Halt> {
        let listed = Vec::from_iter(kept.iter());
        let property =
            if fairly { spec.demanding_fairly(&listed) } else { spec.demanding(&listed) };
        let keeps = certificate.proves(&circuit, (&property, spec.semantics), true, budget)?;
        Ok(keeps.then(|| Guaranteed {
            controller: Arc::new(Controller::Circuit(circuit)),
            kept: kept.clone(),
        }))
    }

    pub fn controller(&self) -> &Arc<Controller> {
        &self.controller
    }

    /// The numbers of the guarantees.
    pub fn kept(&self) -> &Bits {
        &self.kept
    }
}
