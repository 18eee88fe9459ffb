//! Building machines against every environment with few states.

use super::call::Call;
use super::options::{in_range, Options};
use super::settling::{admitted, decide, decide_hard_alone, finish};
use crate::budget::Stop;
use crate::error::{Error, Result};
use crate::findings::outcome::Outcome;
use crate::findings::scope::Fact;
use crate::questions::smallest::first_request;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::engine::Engine;
use crate::solvers::environments;
use crate::solvers::request::Request;
use crate::{effort, limits};

/// [`synth`](crate::synth) against environments with at most `environment` states.
///
/// The paper's proposition gives two quick tries. Such an environment can play every word of bound E, so
/// that bound is necessary. Against n states it plays only words of bound E·n, so that is sufficient.
pub fn synthesize(call: &Call, environment: usize) -> Result<Outcome> {
    let Options { states, smallest, engine, .. } = call.options;
    if states.is_none() && !smallest {
        return Err(Error::input(
            "synthesis against bounded environments needs a bound on the machine's states",
        )
        .help("give -n, or --smallest"));
    }
    let (request, necessary) = (admitted(call, false)?, call.at_bound(environment));
    if !matches!(engine, Engine::Portfolio | Engine::Search) {
        return by_bounds_alone(call, &necessary, request);
    }
    let verdict_only = Request { verdict_only: true, ..first_request(&request) };
    let stopped = try_bound(&necessary, verdict_only)?;
    if winnable(&necessary) == Fact::Refuted {
        necessary.work(move |_, task| decide_hard_alone(task, states))?;
        return finish(&necessary, stopped);
    }
    let long = states.map(|states| environment * states).filter(|&long| long <= limits::BOUND);
    if let Some(sufficient) = long.filter(|_| !smallest).map(|long| call.at_bound(long)) {
        let stopped = try_bound(&sufficient, request)?;
        let has_machine =
            call.record.read(|findings| findings.answer(&sufficient.question).is_some());
        if winnable(&sufficient) == Fact::Proved && (has_machine || call.question.verdict_only) {
            return finish(&sufficient, stopped);
        }
    }
    let stopped = necessary.work(move |_, task| {
        task.record.ledger.during(|| environments::decide(task, states, smallest))?;
        match task.record.read(|findings| findings.contests().unbeaten().is_some()) {
            true => Ok(()),
            false => decide_hard_alone(task, states),
        }
    })?;
    finish(&necessary, stopped)
}

fn winnable(call: &Call) -> Fact {
    call.record.read(|findings| findings.bounds().winnable(call.question.scope()))
}

fn try_bound(call: &Call, request: Request) -> Result<Option<Stop>> {
    let decide = move |task: &Task| task.record.ledger.during(|| request.decide(task));
    call.work(move |_, task| attempt(task, effort::ENVIRONMENT_BOUND.get(), decide).map(drop))
}

/// The other engines know only words, so they leave open what lies between the two bounds.
fn by_bounds_alone(call: &Call, necessary: &Call, request: Request) -> Result<Outcome> {
    let (Some(states), false) = (call.options.states, call.options.smallest) else {
        let engine = call.options.engine;
        return Err(Error::unsupported(format!(
            "the `{engine}` engine cannot prove the fewest states against bounded environments"
        ))
        .help("leave out --engine"));
    };
    let long = necessary.question.bound * states;
    in_range("the bound, environment states times machine states,", long, limits::BOUND)?;
    let stopped = decide(necessary, Request { verdict_only: true, ..request.clone() })?;
    if winnable(necessary) != Fact::Proved {
        return finish(necessary, stopped);
    }
    let sufficient = call.at_bound(long);
    finish(&sufficient, decide(&sufficient, request)?)
}
