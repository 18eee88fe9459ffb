//! The fewest states that do a job: each smaller size is refuted in turn.

use crate::budget::Halt;
use crate::error::Result;
use crate::run::race::attempt;
use crate::run::{Decision, Task};
use crate::solvers::bounded_size::search::Search;
use crate::solvers::engine::Engine;
use crate::solvers::request::Request;
use crate::{effort, limits};

/// The request that says whether the job can be done at all. An engine for bounded sizes cannot say
/// that without a size, and would try sizes for ever.
pub fn first_request(request: &Request) -> Request {
    let is_able = request.engine.is_for_any_size() || request.states.is_some();
    Request { engine: if is_able { request.engine } else { Engine::Portfolio }, ..request.clone() }
}

/// The request for one size. Engines for any size leave that to the default.
fn sized(request: &Request, states: usize) -> Request {
    let engine = if request.engine.is_for_any_size() { Engine::Portfolio } else { request.engine };
    Request { engine, states: Some(states), counter_strategy: false, ..request.clone() }
}

/// A smallest machine that wins every word. A larger one is posted first where it comes for free.
pub fn decide(task: &Task, request: &Request) -> Result<Decision> {
    let mut known = None;
    if request.states.is_none() {
        match first_request(request).decide(task)? {
            Decision::Found(machine) => known = Some(machine),
            Decision::Exists => {}
            refuted => return Ok(refuted),
        }
    }
    let fewer =
        known.as_ref().and_then(|machine| machine.controller().states()).map(|states| states - 1);
    let most = request.states.or(fewer).unwrap_or(usize::MAX);
    let mut search = Search::default();
    for states in 1..=most {
        let decision = match sized(request, states) {
            _ if states > limits::STATES => return Err(Halt::Inapplicable.into()),
            // One search keeps its words from size to size, and a hard size gets all the methods.
            request @ Request { engine: Engine::Portfolio | Engine::Search, .. } => {
                match attempt(task, effort::SEARCH_ALONE_PER_SIZE.get(), |task| {
                    task.by("search", |task| Ok(search.run(task, states)?))
                })? {
                    Some(machine) => machine.into(),
                    None => request.decide(task)?,
                }
            }
            request => request.decide(task)?,
        };
        if !matches!(decision, Decision::Impossible(_)) {
            return Ok(decision);
        }
    }
    Ok(known.into())
}

/// Finds a smallest machine that meets the target, or that wins as many words as the best one if
/// there is no target.
pub fn minimize(task: &Task, request: &Request) -> Result<()> {
    let standing = task.standing();
    let best =
        standing.best.as_ref().filter(|_| standing.is_settled()).ok_or(Halt::NothingFound)?;
    let target = standing.target.as_ref().or(standing.satisfied());
    for states in 1..best.controller().states().unwrap_or(usize::MAX) {
        if states > limits::STATES {
            return Err(Halt::Inapplicable.into());
        }
        let trial = task.aiming(Some(states).into(), target.cloned());
        if !trial.is_settled() {
            sized(request, states).maximize(&trial)?;
        }
        match trial.standing() {
            found if found.meets_target() => break,
            found if found.misses_target() => {}
            _ => return Err(Halt::NothingFound.into()),
        }
    }
    Ok(())
}
