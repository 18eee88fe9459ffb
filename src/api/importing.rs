//! The way back from an outside solver.

use super::checking::check;
use super::options::Options;
use crate::encode::table::MachineTable;
use crate::error::{Error, Result};
use crate::findings::outcome::Outcome;
use crate::format::assignment;
use crate::format::text::{decode, within};
use crate::limits;
use crate::logic::aig::Aig;
use crate::machine::{Controller, Machine};
use crate::spec::Spec;
use std::sync::Arc;

/// Reads what a solver has printed for an [`export`](crate::export) in QDIMACS, QCIR or MaxCount's form,
/// and [`check`]s the machine that it stands for. The states of `options` must be those of the export.
/// `name` is what messages call the text.
pub fn import(
    name: &str,
    output: impl AsRef<[u8]>,
    spec: &Spec,
    options: &Options,
) -> Result<Outcome> {
    options.validate().and_then(|()| within(name, output.as_ref(), limits::FILE_BYTES))?;
    let states = options.states.ok_or_else(|| {
        Error::input("an assignment cannot be read without the number of states")
            .help("give the -n of the export")
    })?;
    let (inputs, outputs) = (spec.inputs().len(), spec.signals.outputs().len());
    let per_letter = (states * (states + outputs)) as u64 * 100;
    options.budget.reserve(per_letter.saturating_mul(2u64.saturating_pow(inputs as u32)))?;
    let table = MachineTable::new(&mut Aig::default(), (inputs, outputs), spec.semantics, states);
    let graph = assignment::machine(name, &decode(name, output.as_ref())?, spec, &table)?;
    check(spec, &Machine::new(spec, Arc::new(Controller::Graph(graph))), options)
}
