//! Values for the internal variables beside a machine that has only ports.
//!
//! A variable that its own constraints determine is a monitor, and needs none. Any other is the
//! controller's to choose, so a machine is as good as the best choice that can be made step by step.

use super::options::Options;
use super::solving::{approx, synth};
use crate::budget::Stop;
use crate::error::{name_list, Result};
use crate::logic::aig::Aig;
use crate::logic::circuit::Circuit;
use crate::ltl::{MonitorBit, Op};
use crate::machine::{Controller, Machine};
use crate::spec::Spec;
use std::sync::Arc;

/// The machine with the best values: on all inputs if any will do there, and else on the words of the bound
/// or, if the options are `unbounded`, in the long run.
pub fn completed(spec: &Spec, machine: &Machine, options: &Options) -> Result<Machine> {
    let ports =
        Arc::new(super::writing::circuit(&[("logic", &machine.controller)], &options.budget)?);
    let (inputs, names) = (spec.signals.inputs, machine.signals.outputs());
    let driven = spec.substituted(|ltl, signal| {
        match signal.checked_sub(inputs).filter(|&at| at < names.len()) {
            Some(output) => {
                let bit =
                    MonitorBit { circuit: ports.clone(), output, name: names[output].clone() };
                let read = (0..inputs).map(|input| ltl.literal(input, true)).collect();
                ltl.add(Op::Monitor(Arc::new(bit), read))
            }
            None => ltl.literal(signal, true),
        }
    });
    let Options { bound, threads, seed, unbounded, non_vacuous, .. } = *options;
    let own =
        Options { bound, threads, seed, budget: options.budget.clone(), ..Options::default() };
    let mut outcome = synth(&driven, &Options { unbounded: true, ..own.clone() })?;
    let mut notes = machine.notes.clone();
    if outcome.machine.is_none() && outcome.stopped.is_none() {
        outcome =
            approx(&driven, &Options { unbounded, non_vacuous: non_vacuous && !unbounded, ..own })?;
        let internal = spec.signals.touched(machine.signals.names.len()..spec.signals.names.len());
        notes.push(format!("the machine has no values for {}, and none make it correct on all inputs; Riata chose them", name_list(&internal)));
    }
    let is_best = outcome.stopped.is_none();
    let Some(chosen) = outcome.machine.filter(|_| is_best) else {
        return Err(outcome.stopped.unwrap_or(Stop::TooHard).into());
    };
    let (both, mut aig) =
        (ports.beside(&*chosen.controller.circuit(&options.budget)?), Aig::default());
    let (letter, state) = (aig.fresh(inputs), aig.fresh(both.latches()));
    let (mut outputs, next) = both.step(&mut aig, &state, &letter);
    outputs.drain(names.len()..2 * names.len());
    let controller = Arc::new(Controller::Circuit(Circuit::new(&aig, inputs, &next, &outputs)));
    Ok(Machine { signals: spec.signals.clone(), controller, notes, ..machine.clone() })
}
