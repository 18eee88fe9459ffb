//! Adding monitors to a machine.

use super::options::Options;
use crate::budget::{Budget, Halt};
use crate::error::{Error, Result};
use crate::machine::{Controller, Machine};
use crate::questions::long_run::{monitor, Watch};
use crate::run::threads::supervise;
use crate::spec::{Semantics, Spec};
use std::sync::Arc;

impl Machine {
    /// This machine with two more outputs, `assumption_broken` and `guarantee_missed`. Each is true in
    /// the steps in which an assumption, or a guarantee or hard formula, of `spec` is seen to fail.
    pub fn with_monitors(&self, spec: &Spec, budget: &Budget) -> Result<Machine> {
        let whole = super::checking::whole(
            spec,
            self,
            &Options { unbounded: true, budget: budget.clone(), ..Options::default() },
        )?;
        super::checking::admit_signals(spec, &whole)?;
        let mut signals = spec.signals.ports();
        for name in monitor::OUTPUTS {
            if signals.names.iter().any(|own| own == name) {
                let message = format!("a monitor's output is named `{name}`, and so is a signal");
                return Err(Error::input(message).help("rename the signal"));
            }
            signals.names.push(name.to_string());
        }
        let (spec, controller, own) = (spec.clone(), whole.controller, budget.clone());
        let build = move || {
            let machine = super::writing::circuit(&[("logic", &controller)], &own)?;
            let watch = Watch::without_environment(&spec, &vec![0.5; machine.inputs], &own)?;
            monitor::monitored(&watch, &machine).map_err(|halt| match halt {
                Halt::Full => {
                    Error::unsupported("the monitor of some formula is too large to build")
                        .help("leave out --monitor")
                }
                halt => halt.into(),
            })
        };
        let mut circuit = supervise(budget, || (), build)?;
        circuit.outputs.drain(self.outputs().len()..whole.signals.outputs().len());
        let controller = Arc::new(Controller::Circuit(circuit));
        Ok(Machine {
            signals,
            interface: self.interface.clone(),
            semantics: Semantics::Mealy,
            controller,
            states: None,
            reset: None,
            notes: Default::default(),
        })
    }
}
