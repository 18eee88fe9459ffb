//! All inputs: the game of classical synthesis, with a machine for its winner.

pub mod explicit;
pub mod game;
mod general;
pub mod gr1;
pub mod related;
mod simplify;
mod symbolic;
mod translate;

use super::engine::Engine;
use crate::effort;
use crate::error::{Error, Result};
use crate::run::race::{attempt, in_share_of_time, sprint, Contender};
use crate::run::Task;
use crate::spec::gr1::Gr1;
use crate::spec::property::Property;
use game::{Listener, Player, Solution};
use std::sync::Arc;

/// Whether some machine satisfies a property on all inputs. Nothing is posted.
pub fn is_realizable(task: &Task, property: &Property) -> Result<bool> {
    Ok(solve(task, property, Engine::Portfolio, |_| false)?.winner == Player::Controller)
}

/// Solves the game of a property. `wants` is told the winner, perhaps more than once.
pub fn solve(
    task: &Task,
    property: &Property,
    engine: Engine,
    wants: impl Fn(Player) -> bool + Send + Sync + 'static,
) -> Result<Solution> {
    task.announce("solving the game on all inputs");
    let (wants, shape): (Listener, _) =
        (Arc::new(wants), || Gr1::of(property, &property.roots[..1]));
    let general = |task: &Task| general::solve(task, &property.timed(), engine, wants.clone());
    let gr1 = match engine {
        Engine::Gr1 => return by_gr1(&mut None, &shape().ok_or_else(not_gr1)?, &wants, task),
        Engine::Explicit | Engine::Symbolic => None,
        _ => shape(),
    };
    let Some(gr1) = gr1 else { return general(task) };
    // On a small game the explicit solver is as quick, and its machine has the fewest states.
    if gr1.gates().nodes().len() <= effort::SMALL_GAME.get() {
        if let Some(solution) = attempt(task, effort::GAME_ALONE.get(), general)? {
            return Ok(solution);
        }
    }
    let (own, theirs, whole) = (wants.clone(), wants.clone(), property.clone());
    let contenders = vec![
        Contender::resuming(|| None, move |solver, task| by_gr1(solver, &gr1, &own, task))
            .expecting(effort::GR1_FIRST_TURN.get()),
        beside_gr1(whole, theirs),
    ];
    let solution = sprint(task, contenders)?;
    if solution.certificate.is_none() || solution.is_small() {
        return Ok(solution);
    }
    let other =
        in_share_of_time(task, 5, |task| attempt(task, effort::SECOND_MACHINE.get(), general))?;
    Ok(other.filter(|other| other.size() < solution.size()).unwrap_or(solution))
}

/// The general solvers, on the threads that the GR(1) solver leaves them.
fn beside_gr1(property: Property, wants: Listener) -> Contender<Solution> {
    Contender::new(move |task| {
        let task = Task { threads: task.threads.saturating_sub(1).max(1), ..task.clone() };
        general::solve(&task, &property.timed(), Engine::Portfolio, wants.clone())
    })
}

fn by_gr1(
    solver: &mut Option<gr1::Solver>,
    game: &Gr1,
    wants: &Listener,
    task: &Task,
) -> Result<Solution> {
    let solver = match solver {
        Some(solver) => solver,
        empty => empty.insert(gr1::Solver::new(game.clone(), task)?),
    };
    let winner = solver.winner(task, &game.games(|_| true))?;
    if task.problem.bounded().is_none() {
        task.record.ledger.credit(gr1::NAME);
    }
    if !wants(winner) {
        return Ok(Solution::new(winner, None));
    }
    let (circuit, certificate) = solver.machine(task, winner)?;
    Ok(Solution { winner, machine: Some(circuit), certificate: Some(certificate) })
}

fn not_gr1() -> Error {
    Error::unsupported("the `gr1` engine needs a specification of the shape GR(1), which this one does not have")
        .help("it takes invariants, timers, responses and `G F` under one set of assumptions of those kinds; drop --engine for any other formula")
}

#[cfg(test)]
mod tests;
