//! Building the controller to ship.

use super::options::Options;
use super::{deploying, solving, worth};
use crate::budget::{Budget, Stop};
use crate::check::reference;
use crate::check::witness::Witness;
use crate::effort;
use crate::error::{name_list, shorten, suggestion, Error, Result};
use crate::findings::deployed::{Qualities, Rate};
use crate::findings::examined::Observation;
use crate::findings::outcome::{Loss, Outcome, Verdict};
use crate::findings::requirement::Guarantee;
use crate::findings::Claim;
use crate::lasso::Word;
use crate::logic::bits::Bits;
use crate::ltl::Formula;
use crate::machine::Machine;
use crate::questions::deploy::preferred::Rest;
use crate::questions::ship::ship;
use crate::run::threads::with_deep_stack;
use crate::spec::signals::Type;
use crate::spec::{Body, Spec};

/// The settings that only [`build`] has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BuildOptions {
    /// Signals or arrays with their resting values, as in `("brake", "true")`. A Boolean rests at false unless it
    /// is named. An input's value serves only to say what the controller does at rest.
    pub rest: Vec<(String, String)>,
}

/// A minimal set of guarantees without which the others are realizable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Concession {
    /// The guarantees, as [`Options::soft`] would name them.
    pub soft: Vec<Guarantee>,
    /// How often a controller for the others violates each, if that was measured.
    pub rates: Option<Vec<Rate>>,
}

/// The result of [`build`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// The verdict, the machine and its contract. A machine keeps all guarantees that were not named as soft.
    pub outcome: Outcome,
    /// What else is proved of the machine.
    pub qualities: Qualities,
    /// Its run from the start while all inputs are at rest, with any assumptions that this breaks.
    pub at_rest: Option<Loss>,
    /// After [`Verdict::Unrealizable`]: what could be given up, the smallest sets first.
    pub options: Vec<Concession>,
    /// Proved: there is no other option.
    pub has_all_options: bool,
    /// What each output does in the loop of that run unless it rests, as in `mode is HEAT`.
    pub(crate) restless: Vec<String>,
}

/// Builds the controller to ship: correct on all inputs, and then safe, fair, prompt and quiet. It gives up no
/// guarantee but those of [`Options::soft`]; if that is not enough, it lists what could be given up.
pub fn build(spec: &Spec, options: &Options, building: &BuildOptions) -> Result<Build> {
    if options.states.is_some() || options.smallest {
        return Err(Error::unsupported(
            "`build` chooses by what a controller does, and not by its size",
        )
        .help("leave out the number of states, or use `approx` on all inputs"));
    }
    let (rest, options) = (
        rest(spec, &building.rest)?,
        Options { unbounded: true, verdict_only: false, ..options.clone() },
    );
    let mut build = match spec.body {
        Body::Automaton(_) => spec
            .select(&options.soft)
            .and_then(|_| solving::synth(spec, &options))
            .map(Build::of)?,
        Body::Formula(..) => of_requirements(spec, &options, &rest)?,
    };
    if let Some(machine) = &build.outcome.machine {
        build.qualities.fair =
            build.qualities.fair.or(build.outcome.blocks_assumptions.map(|blocks| !blocks));
        (build.at_rest, build.restless) =
            at_rest(spec, machine, &rest)?.map_or((None, Vec::new()), |own| (Some(own.0), own.1));
    }
    Ok(build)
}

impl Build {
    fn of(outcome: Outcome) -> Build {
        let (qualities, at_rest, options, has_all_options, restless) = Default::default();
        Build { outcome, qualities, at_rest, options, has_all_options, restless }
    }
}

fn of_requirements(spec: &Spec, options: &Options, rest: &Rest) -> Result<Build> {
    let ((call, wishes), rest) = (deploying::prepare(spec, options)?, rest.clone());
    let soft = wishes.soft.clone();
    let stopped = deploying::search(&call, move |task, spec| ship(task, spec, &wishes, &rest))?;
    let known = call.record.read(|findings| findings.deployment().clone());
    let is_enough = known.machine().is_some_and(|own| {
        (0..spec.guarantees().len()).all(|at| own.kept().get(at) || soft.contains(&at))
    });
    if is_enough {
        deploying::examine(&call);
        known
            .excluded()
            .into_iter()
            .for_each(|at| call.record.post(Claim::Observed(Observation::Keeps(at, false))));
        match known.qualities.and_then(|own| own.fair) {
            Some(is_fair) => call.record.post(Claim::Observed(Observation::Blocks(!is_fair))),
            None => worth::appraise(&call)?,
        }
    }
    let mut build = Build::of(call.outcome(stopped)?);
    if !is_enough {
        let outcome = &mut build.outcome;
        (outcome.contract, outcome.satisfied, outcome.optimal) = (None, None, false);
        outcome.verdict = if known.is_refused { Verdict::Unrealizable } else { Verdict::Unknown };
        outcome.stopped = stopped.or((!known.is_refused).then_some(Stop::TooHard));
    }
    let concession = |(soft, rates): (&Vec<usize>, &Option<Vec<Rate>>)| Concession {
        soft: soft.iter().map(|&at| Guarantee::at(spec, at)).collect(),
        rates: rates.as_ref().map(|rates| soft.iter().map(|&at| rates[at]).collect()),
    };
    build.options = known.options.iter().map(concession).collect();
    build.options.sort_by_key(|own| own.soft.len());
    build.has_all_options = known.has_all_options || build.outcome.verdict == Verdict::Realizable;
    Ok(Build { qualities: known.qualities.filter(|_| is_enough).unwrap_or_default(), ..build })
}

fn rest(spec: &Spec, given: &[(String, String)]) -> Result<Rest> {
    let variables = spec.variables();
    let mut rest = vec![None; variables.len()];
    for (written, value) in given {
        let name = written.replace('[', "_").replace(']', "");
        let is_named =
            |own: &str| own == written || own == name || spec.array_of(own) == Some(&name);
        let named =
            Vec::from_iter(variables.iter().enumerate().filter(|own| is_named(&own.1.name)));
        if named.is_empty() {
            let outputs = Vec::from_iter(
                variables.iter().filter(|own| !own.is_input).map(|own| &own.name[..]),
            );
            let help = suggestion(&name, variables.iter().map(|own| &own.name[..]));
            return Err(Error::input(format!(
                "`{}` has a resting value, but is no signal",
                shorten(written, 60)
            ))
            .help(help.unwrap_or_else(|| format!("the outputs are {}", name_list(&outputs)))));
        }
        for (at, own) in named {
            let truth = ["false", "true"]
                .iter()
                .position(|word| own.kind == Type::Boolean && word.eq_ignore_ascii_case(value));
            let code = truth
                .or_else(|| own.code_of(value))
                .ok_or_else(|| Error::input(own.no_value(value)))?;
            rest[at] = Some(code);
        }
    }
    Ok(rest)
}

/// The run on resting inputs, and the outputs that are away from rest in its loop; `None` if it is too long.
fn at_rest(spec: &Spec, machine: &Machine, rest: &Rest) -> Result<Option<(Loss, Vec<String>)>> {
    let (variables, mut letter) = (spec.variables(), Bits::default());
    for (own, code) in variables.iter().zip(rest).filter(|own| own.0.is_input) {
        own.bits
            .clone()
            .zip(own.spelled(code.unwrap_or(0)))
            .for_each(|(bit, value)| letter.set(bit, value));
    }
    let (plain, word) = (spec.property_of(|_| Formula::TRUE), Word::new(vec![letter], 0));
    let steps = effort::DESCRIBE.get() * 256 / (machine.controller.step_cost() as u64 + 256);
    let run = Budget::new().attempt(steps.min(effort::ESTIMATED_STEPS.get()), |budget| {
        reference::trace(&plain, &machine.controller, &word, budget)
    })?;
    let Some((letters, stem)) = run else { return Ok(None) };
    let mut restless = Vec::new();
    for (own, resting) in variables.iter().zip(rest).filter(|own| !own.0.is_input) {
        let (mut codes, name) =
            (letters[stem..].iter().map(|letter| own.code(letter)), spec.written_name(&own.name));
        let (first, resting) =
            (codes.next().unwrap_or(0), resting.or((own.kind == Type::Boolean).then_some(0)));
        restless.extend(match codes.all(|code| code == first) {
            true if resting == Some(first) => None,
            true if own.kind == Type::Boolean => Some(format!("{name} is {}", first == 1)),
            true => Some(format!("{name} is {}", own.kind.text(first))),
            false => Some(format!("{name} keeps changing")),
        });
    }
    with_deep_stack(|| {
        Ok(Some((Loss::new(spec, &Witness::of_letters(spec, &letters, stem)), restless)))
    })
}
