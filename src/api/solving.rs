//! Building machines.

use super::call::Call;
use super::options::Options;
use super::settling::{admitted, decide, finish, maximize};
use super::{environments, worth};
use crate::error::Result;
use crate::findings::outcome::Outcome;
use crate::findings::question::Command;
use crate::spec::Spec;

/// Builds a machine that is correct on every input word of the bound, or proves that there is none.
pub fn synth(spec: &Spec, options: &Options) -> Result<Outcome> {
    let call = Call::new(Command::Synth, spec, options)?;
    match options.environment_states {
        Some(states) => environments::synthesize(&call, states),
        None => finish(&call, decide(&call, admitted(&call, false)?)?),
    }
}

/// Builds the machine that is correct on the most input words, or with an epsilon the first that is
/// correct on enough. With [`Options::unbounded`] it builds a controller to deploy, with its
/// [`Contract`](crate::Contract).
pub fn approx(spec: &Spec, options: &Options) -> Result<Outcome> {
    if options.unbounded {
        return super::deploying::deploy(spec, options);
    }
    let call = Call::new(Command::Approx, spec, options)?;
    let stopped = maximize(&call, |_| Ok(()))?;
    worth::appraise(&call)?;
    call.outcome(stopped)
}
