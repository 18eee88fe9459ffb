//! Building a controller to deploy.

use super::call::Call;
use super::examining::{Examination, SAMPLES};
use super::options::Options;
use super::worth;
use crate::budget::Stop;
use crate::effort;
use crate::error::{help_with_input, shorten, Error, Result};
use crate::findings::examined::Observation;
use crate::findings::outcome::Outcome;
use crate::findings::question::Command;
use crate::findings::Claim;
use crate::machine::Machine;
use crate::questions::deploy::{self, Wishes};
use crate::run::Task;
use crate::solvers::engine::Engine;
use crate::spec::{Body, Spec};

/// [`approx`](crate::approx) on all inputs.
pub fn deploy(spec: &Spec, options: &Options) -> Result<Outcome> {
    let (call, wishes) = prepare(spec, options)?;
    let stopped = search(&call, move |task, spec| deploy::deploy(task, spec, &wishes))?;
    describe(&call)?;
    call.outcome(stopped)
}

pub fn prepare(spec: &Spec, options: &Options) -> Result<(Call, Wishes)> {
    admit(spec, options)?;
    let mut call = Call::new(Command::Approx, spec, options)?;
    call.question.probabilities = probabilities(spec, options)?;
    let wishes = Wishes {
        soft: spec.select(&options.soft)?,
        probabilities: call.question.probabilities.clone(),
        states: options.states,
        confidence: options.confidence,
        rest: None,
    };
    Ok((call, wishes))
}

/// Does `work` on all inputs, in most of the time.
pub fn search(
    call: &Call,
    work: impl FnOnce(&Task, &Spec) -> Result<()> + Send + 'static,
) -> Result<Option<Stop>> {
    let (mut search, budget) = (call.clone(), &call.options.budget);
    if let Some(left) = budget.time_left() {
        search.options.budget = budget.with_timeout(left.mul_f64(effort::MOST_OF_TIME.get()));
    }
    search
        .work(move |call, task| work(&task.for_problem(task.problem.on_all_inputs()), call.spec()))
}

fn admit(spec: &Spec, options: &Options) -> Result<()> {
    let refuse = |what: &str, help: &str| {
        Err(Error::unsupported(format!("`approx` on all inputs {what}")).help(help))
    };
    match () {
        () if matches!(spec.body, Body::Automaton(_)) => refuse(
            "chooses among guarantees, and an automaton has none",
            "use `synth --unbounded`, or `approx` at a bound",
        ),
        () if options.epsilon.is_some() => {
            refuse("counts violations and not words", "leave out --epsilon or --unbounded")
        }
        () if options.smallest => {
            refuse("does not prove a machine smallest", "leave out --smallest; -n caps the size")
        }
        () if options.engine != Engine::Portfolio || options.qbf_solver.is_some() => {
            refuse("has one method", "leave out --engine")
        }
        () => Ok(()),
    }
}

/// The probability of each input in the random environment.
pub fn probabilities(spec: &Spec, options: &Options) -> Result<Vec<f64>> {
    let (inputs, mut given) = (spec.inputs(), vec![None; spec.inputs().len()]);
    for (name, value) in &options.probabilities {
        let shown = shorten(name, 60);
        if let Some(own) = spec.signals.valued().find(|own| own.name == spec.signals.row(name)) {
            return Err(Error::unsupported(format!(
                "`{}` is no Boolean, and all its values are equally likely",
                own.name
            ))
            .help("to make some values rare, simulate a recording with --inputs"));
        }
        let place = |name: &str| inputs.iter().position(|input| input == name);
        let Some(at) = place(name).or_else(|| place(&name.replace('[', "_").replace(']', "")))
        else {
            return Err(Error::input(format!("`{shown}` has a probability, but is not an input"))
                .help(help_with_input(name, inputs)));
        };
        if !(0.0..=1.0).contains(value) {
            let message =
                format!("the probability of `{shown}` is {value}, but must lie between 0 and 1");
            return Err(Error::input(message).help("write 10% as 0.1"));
        }
        if given[at].replace(*value).is_some_and(|earlier| earlier != *value) {
            return Err(Error::input(format!("`{shown}` has two different probabilities")));
        }
    }
    Ok(given.into_iter().map(|value| value.unwrap_or(0.5)).collect())
}

/// Makes the last machine the examined one.
pub fn examine(call: &Call) {
    if let Some(machine) = call.record.read(|findings| findings.deployment().machine().cloned()) {
        call.record
            .examine(Machine::new(call.spec(), machine.controller().clone()), &call.question);
        let kept = machine.kept().iter().map(|at| Observation::Keeps(at, true));
        for observation in kept.chain([Observation::MeetsHard]) {
            call.record.post(Claim::Observed(observation));
        }
    }
}

/// The same, with what it is worth at the bound.
pub fn describe(call: &Call) -> Result<()> {
    examine(call);
    let rate = |call: &Call, task: &Task| match Examination::new(call, task) {
        Some(machine) if machine.known(|known| known.lost().is_none()) => {
            let is_small = machine.cost() <= effort::LARGEST_DEPLOYED_COUNTED.get();
            if !machine.try_count(if is_small { effort::DESCRIBE.get() / 2 } else { 0 }, false)? {
                machine.attempt(effort::DESCRIBE.get(), |machine| machine.sample(SAMPLES / 10))?;
            }
            Ok(())
        }
        _ => Ok(()),
    };
    let exclude = || {
        for at in call.record.read(|findings| findings.deployment().excluded()) {
            call.record.post(Claim::Observed(Observation::Keeps(at, false)));
        }
    };
    // For a small machine the model checker is left to find that out, since it gives an input as well.
    let cost =
        call.record.read(|findings| Some(findings.examined()?.machine().controller.step_cost()));
    if cost > Some(effort::LARGEST_DEPLOYED_COUNTED.get()) {
        exclude();
    }
    if call.question.appraises {
        call.work(rate)?;
    }
    worth::appraise(call).map(|()| exclude())
}
