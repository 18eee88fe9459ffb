//! The steps of building a machine: settling the question, choosing among answers, and describing one.

use super::call::Call;
use super::examining::{Examination, SAMPLES};
use super::worth;
use crate::budget::Stop;
use crate::error::Result;
use crate::findings::examined::{Examined, Observation};
use crate::findings::outcome::Outcome;
use crate::findings::scope::{Fact, Inputs, Size};
use crate::findings::Claim;
use crate::machine::Machine;
use crate::questions::{parts, preference, smallest};
use crate::run::race::{attempt, in_share_of_time};
use crate::run::{Decision, Task};
use crate::solvers::engine::Engine;
use crate::solvers::request::Request;
use crate::{effort, limits};

/// What follows a decision.
pub fn finish(call: &Call, stopped: Option<Stop>) -> Result<Outcome> {
    prefer(call)?;
    describe(call)?;
    worth::appraise(call)?;
    call.outcome(stopped)
}

pub fn decide(call: &Call, request: Request) -> Result<Option<Stop>> {
    call.work(move |call, task| {
        if request.unbounded {
            return decide_on_all_inputs(call, task, &request);
        }
        worth::before_search(call, task)?;
        // Some words cannot be won and do not count, so the question is how many of the others can.
        if task.target.as_ref() != Some(&task.problem.total) {
            request.admit(call.spec(), true)?;
            return optimize(call, task, &request);
        }
        match settle(call, task, &request)? {
            Decision::Impossible(_) => decide_hard_alone(task, request.states),
            _ => Ok(()),
        }
    })
}

fn settle(call: &Call, task: &Task, request: &Request) -> Result<Decision> {
    task.record.ledger.during(|| match call.question.smallest {
        true => smallest::decide(task, request),
        false => request.decide(task),
    })
}

fn decide_on_all_inputs(call: &Call, task: &Task, request: &Request) -> Result<()> {
    let task = &task.for_problem(task.problem.on_all_inputs());
    settle(call, task, request)?;
    let is_lost = task.winnable(task.scope(Size::Any)) == Fact::Refuted;
    if is_lost && !request.verdict_only && !request.counter_strategy {
        let confirming = Request { states: None, counter_strategy: true, ..request.clone() };
        attempt(task, effort::CONFIRM_REFUTATION.get(), |task| confirming.decide(task))?;
    }
    Ok(())
}

/// Finds out whether the hard formulas alone are already too much for this many states.
pub fn decide_hard_alone(task: &Task, states: Option<usize>) -> Result<()> {
    if task.problem.everywhere().is_some() && states.is_some() {
        let alone = task.for_problem(task.problem.hard_alone());
        Request { states, ..Request::default() }.decide(&alone)?;
    }
    Ok(())
}

/// The work of [`approx`](crate::approx), after `hints` has posted what is known already.
pub fn maximize(
    call: &Call,
    hints: impl FnOnce(&Task) -> Result<()> + Send + 'static,
) -> Result<Option<Stop>> {
    let request = admitted(call, true)?;
    let stopped = call.work(move |call, task| {
        hints(task)?;
        worth::before_search(call, task)?;
        optimize(call, task, &request)
    })?;
    prefer(call)?;
    // An estimate that is cut short can leave an epsilon open, but cannot spoil a plain search.
    Ok(stopped.or(describe(call)?.filter(|_| call.question.epsilon.is_some())))
}

fn optimize(call: &Call, task: &Task, request: &Request) -> Result<()> {
    task.record.ledger.during(|| {
        if !task.is_settled() && !call.question.smallest {
            parts::maximize(task, request, call.question.appraises)?;
        }
        if !task.is_settled() {
            smallest::first_request(request).maximize(task)?;
        }
        if call.question.smallest && !task.standing().misses_target() {
            smallest::minimize(task, request)?;
        }
        Ok(())
    })
}

/// The request of the call. When the fewest states are sought, a size need not be given.
pub fn admitted(call: &Call, optimizing: bool) -> Result<Request> {
    let (options, request) = (&call.options, call.options.request());
    let any_size = options.engine == Engine::Portfolio || options.engine.is_for_any_size();
    let states = options.states.or((options.smallest && !any_size).then_some(limits::STATES));
    Request { states, ..request.clone() }.admit(call.spec(), optimizing).map(|()| request)
}

/// Looks for a machine that is worth more than the one that settled the question. The result stands
/// without it, so it may take only half of the time that is left.
fn prefer(call: &Call) -> Result<()> {
    let question = &call.question;
    let is_wanted =
        call.options.engine == Engine::Portfolio && !question.verdict_only && !question.unbounded;
    // A machine that is worth more on the words of the bound might be beaten by an environment.
    let is_wanted = is_wanted && question.environments_past_bound().is_none();
    let best = call.record.read(|findings| findings.answer(question));
    let Some(best) = best.filter(|_| is_wanted) else { return Ok(()) };
    let size = if question.smallest { best.controller().states() } else { question.states };
    let work = move |call: &Call, task: &Task| {
        let improve = match call.question.appraises {
            true => preference::improve,
            false if size.is_none() => preference::shrink,
            false => return Ok(()),
        };
        let task = task.aiming(size.into(), None);
        in_share_of_time(&task, 2, |task| attempt(task, u64::MAX, improve)).map(drop)
    };
    call.work(work).map(drop)
}

/// Picks the machine to give out, if there is one, and finds out more about it.
fn describe(call: &Call) -> Result<Option<Stop>> {
    let Some(best) = call.record.read(|findings| findings.answer(&call.question)) else {
        return Ok(None);
    };
    call.record.examine(Machine::new(call.spec(), best.controller().clone()), &call.question);
    let counted = match best.is_correct_everywhere() {
        true => Some(Observation::WinsAll(Inputs::All)),
        false => best.lost().map(|lost| Observation::Counted(vec![lost])),
    };
    for observation in counted.into_iter().chain([Observation::MeetsHard]) {
        call.record.post(Claim::Observed(observation));
    }
    if call.question.verdict_only && best.lost().is_some() || best.bound().is_none() {
        return Ok(None);
    }
    let stopped = call.work(|call, task| examine(call, task, false))?;
    if stopped.is_some() {
        call.wind_up(|call, task| examine(call, task, true))?;
    }
    Ok(stopped)
}

/// Fills in what is not yet known about the machine, the most needed first.
fn examine(call: &Call, task: &Task, is_late: bool) -> Result<()> {
    let Some(machine) = Examination::new(call, task) else { return Ok(()) };
    let is_precise = || machine.known(Examined::wins_bound) == Fact::Proved;
    if is_precise() || !machine.known(|known| known.losses().is_empty()) {
        return Ok(());
    }
    if machine.known(|known| known.lost().is_none() && known.estimate().is_none()) {
        machine.sample(if is_late { SAMPLES / 20 } else { SAMPLES })?;
    }
    machine.attempt(effort::DESCRIBE.get(), Examination::find_losses)?;
    if !is_precise() {
        machine.try_count(effort::DESCRIBE.get(), true)?;
    }
    Ok(())
}
