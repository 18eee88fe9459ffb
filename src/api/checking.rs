//! Checking a given machine.

use super::call::Call;
use super::examining::{Examination, SAMPLES};
use super::options::Options;
use super::worth;
use crate::budget::Budget;
use crate::check::{model, Method};
use crate::effort;
use crate::error::{shorten, Error, ErrorKind, Result};
use crate::findings::examined::Examined;
use crate::findings::outcome::{Lasso, Outcome};
use crate::findings::question::Command;
use crate::findings::scope::Fact;
use crate::ltl::Ltl;
use crate::machine::Machine;
use crate::run::Task;
use crate::spec::atoms::Atoms;
use crate::spec::property::Property;
use crate::spec::signals::Side;
use crate::spec::Spec;

/// Counts the input words of the bound on which a machine satisfies a specification, and finds some
/// on which it does not. Hard formulas are checked on all input words.
///
/// Where the words are too many to count, the rate is estimated from a sample. The verdict never is:
/// `Pass` rests on a proof and `Fail` on a lost word.
pub fn check(spec: &Spec, machine: &Machine, options: &Options) -> Result<Outcome> {
    judge(Call::new(Command::Check, spec, options)?, machine)
}

/// Finds out whether a machine is correct against every environment with at most `states` states, and
/// gives a smallest one that beats it as the [`counter_strategy`](Outcome::counter_strategy). The counts
/// are for the bound `states`, whose words every such environment can play.
pub fn check_environments(
    spec: &Spec,
    machine: &Machine,
    states: usize,
    options: &Options,
) -> Result<Outcome> {
    let options = Options { environment_states: Some(states), ..options.clone() };
    let mut call = Call::new(Command::Check, spec, &options)?.at_bound(states);
    call.question.environment_states = Some(states);
    judge(call, machine)
}

fn judge(call: Call, machine: &Machine) -> Result<Outcome> {
    let (spec, options) = (call.spec(), &call.options);
    let bounded = Options { bound: call.question.bound, ..options.clone() };
    match admitted(spec, machine, &bounded).map_err(|error| (error.kind(), error)) {
        Ok(machine) => call.record.examine(machine, &call.question),
        Err((ErrorKind::Stopped(stop), _)) => return call.outcome(Some(stop)),
        Err((_, error)) => return Err(error),
    }
    let stopped = call.work(examine)?;
    if stopped.is_some() {
        call.wind_up(|call, task| {
            let has_rate = |known: &Examined| known.lost().is_some() || known.estimate().is_some();
            match Examination::new(call, task).filter(|machine| !machine.known(has_rate)) {
                Some(machine) if call.question.sampled || !machine.try_count(0, false)? => {
                    machine.sample(SAMPLES / 20)
                }
                _ => Ok(()),
            }
        })?;
    }
    worth::appraise(&call)?;
    call.outcome(stopped)
}

fn examine(call: &Call, task: &Task) -> Result<()> {
    let Some(machine) = Examination::new(call, task) else { return Ok(()) };
    // Either question may be the slow one, so the one without a partial answer gets a short try first.
    let is_hard_known = machine.attempt(effort::DESCRIBE.get() / 5, Examination::check_hard)?;
    if let Some(states) = call.question.environment_states {
        // A machine that is correct on all inputs may be far too large to be unrolled.
        machine.attempt(effort::ENVIRONMENT_BOUND.get(), Examination::prove_all_inputs)?;
        (1..=states).try_for_each(|states| machine.challenge(states))?;
    }
    match call.options.samples {
        Some(samples) => machine.sample(samples).and_then(|()| machine.find_losses())?,
        None => count(call, task, &machine)?,
    }
    if !is_hard_known {
        machine.check_hard()?;
    }
    if call.options.unbounded {
        if machine.known(|known| known.losses().is_empty()) {
            machine.check_all_inputs()?;
        }
        machine.find_largest_bound()?;
    }
    Ok(())
}

/// Finds out whether the machine wins every word, with the best figure for its rate that can be had.
fn count(call: &Call, task: &Task, machine: &Examination<'_>) -> Result<()> {
    let third = task.budget.time_left_in_ticks().map_or(u64::MAX, |ticks| ticks / 3);
    let (method, patience) = (call.options.method, effort::COUNT.get().min(third));
    let wins = || machine.known(Examined::wins_bound);
    // With a method of the user's choice the guarantees are counted in the same pass.
    let at_once = method != Method::Auto;
    let is_quick = if at_once {
        machine.count(method, patience, true).map(|()| true)?
    } else {
        machine.try_count(patience / 30, false)?
    };
    if !is_quick {
        // A proof that nothing is lost is often far cheaper than a count.
        machine.sample(SAMPLES)?;
        machine.attempt(patience, Examination::find_losses)?;
        if wins() != Fact::Proved {
            machine.try_count(patience, false)?;
        }
    }
    if wins() != Fact::Proved && machine.known(|known| known.losses().is_empty()) {
        machine.find_losses()?;
    }
    if wins() == Fact::Refuted && is_quick && !at_once {
        machine.try_count(patience / 10, true)?;
    }
    Ok(())
}

/// The machine with values for all signals of the specification, if [`admit`] lets it pass.
pub fn admitted(spec: &Spec, machine: &Machine, options: &Options) -> Result<Machine> {
    let machine = whole(spec, machine, options)?;
    admit(spec, &machine, &options.budget).map(|()| machine)
}

pub fn whole(spec: &Spec, machine: &Machine, options: &Options) -> Result<Machine> {
    match spec.signals.internal > 0 && machine.signals == spec.signals.ports() {
        true => super::completing::completed(spec, machine, options),
        false => Ok(machine.clone()),
    }
}

/// Refuses a machine that has other signals than the specification, is of the wrong kind, or leaves a type.
pub fn admit(spec: &Spec, machine: &Machine, budget: &Budget) -> Result<()> {
    admit_signals(spec, machine)?;
    super::reading::admit_semantics(spec, &machine.controller, budget)?;
    admit_values(spec, machine, budget)
}

/// Refuses a machine that can give an output a code that is none of its values.
fn admit_values(spec: &Spec, machine: &Machine, budget: &Budget) -> Result<()> {
    let atoms = spec.atoms();
    for domain in atoms.output_domains() {
        let mut ltl = Ltl::default();
        let legal = Atoms::always_legal(&mut ltl, [domain]);
        let property =
            Property::new(atoms.with_domains(|own| own.first < atoms.inputs), ltl, legal);
        if let (Some(word), Some(own)) = (
            model::violation(&property, &machine.controller, budget)?,
            spec.signals.owner(domain.first),
        ) {
            let word = shorten(&Lasso::new(spec, &word, Side::Inputs).text(spec), 200);
            return Err(Error::input(format!(
                "the machine gives `{}` a code that is none of its {} values, on the input {word}",
                own.name, domain.values
            ))
            .help("its bits count from its first value, lowest bit first"));
        }
    }
    Ok(())
}

pub fn admit_signals(spec: &Spec, machine: &Machine) -> Result<()> {
    if machine.signals != spec.signals {
        return Err(Error::input(
            "the machine was built or read for a specification with other signals",
        )
        .help("write it, and read it again for this specification"));
    }
    Ok(())
}
