//! All inputs: the game of classical synthesis, with a machine for its winner.

mod exact;
pub mod explicit;
pub mod game;
mod general;
pub mod gr1;
pub mod related;
mod rivals;
mod simplify;
mod symbolic;
mod translate;

use super::engine::Engine;
use crate::effort;
use crate::error::{Error, Result};
use crate::run::race::{attempt, in_share_of_time, sprint, take_turns, Contender};
use crate::run::Task;
use crate::spec::property::Property;
use game::{Listener, Player, Solution};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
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
    let wants: Listener = Arc::new(wants);
    let general = |task: &Task| exact::by_general(task, property, engine, wants.clone());
    let gr1 = match engine {
        Engine::Gr1 => {
            return exact::by_gr1(task, exact::shape(property).ok_or_else(not_gr1)?, &wants)
        }
        Engine::Explicit | Engine::Symbolic => return general(task),
        _ => exact::shape(property).filter(|_| effort::GR1_TURN.get() > 0),
    };
    // On a small game the explicit solver is as quick, and its machine has the fewest states.
    if gr1.as_ref().is_none_or(|gr1| gr1.gates().nodes().len() <= effort::SMALL_GAME.get()) {
        if let Some(solution) = attempt(task, effort::GAME_ALONE.get(), general)? {
            return Ok(solution);
        }
    }
    let solution = match gr1 {
        None => with_rivals(task, &Arc::new(property.clone()), &wants, false)?,
        Some(gr1) => {
            let (own, is_building) = noting(&wants);
            let gr1 = exact::leading(move |task| exact::by_gr1(task, gr1.clone(), &own));
            sprint(
                task,
                vec![gr1, beside_gr1(property.clone(), wants.clone()).behind(&is_building)],
            )?
        }
    };
    if solution.certificate.is_none() || solution.is_small() {
        return Ok(solution);
    }
    let other =
        in_share_of_time(task, 5, |task| attempt(task, effort::SECOND_MACHINE.get(), general))?;
    Ok(other.filter(|other| other.size() < solution.size()).unwrap_or(solution))
}

/// The same listener, and a flag that it raises when it has been told the winner.
fn noting(wants: &Listener) -> (Listener, Arc<AtomicBool>) {
    let (wants, flag) = (wants.clone(), Arc::<AtomicBool>::default());
    let own = flag.clone();
    let listener = move |winner| {
        own.store(true, Relaxed);
        wants(winner)
    };
    (Arc::new(listener), flag)
}

/// The general solvers, which pause while their rivals take a turn. The GR(1) solver has no rival for the controller: one
/// that wins by a guess seldom does what its author wants.
fn with_rivals(
    task: &Task,
    property: &Arc<Property>,
    wants: &Listener,
    is_gr1: bool,
) -> Result<Solution> {
    let (whole, own, (noted, is_building)) = (property.clone(), wants.clone(), noting(wants));
    let general = Contender::pausing(
        [effort::GENERAL_FIRST_TURN.get(), effort::GENERAL_TURN.get()],
        move |task| exact::by_general(task, &whole, Engine::Portfolio, own.clone()),
    );
    let minor = |rival: rivals::Rival, longest: u64| {
        let turns = [effort::RIVAL_FIRST_TURN.get(), longest];
        rivals::contender(rival, turns, property, wants).behind(&is_building)
    };
    let mut all = vec![
        general.behind(&is_building),
        minor(rivals::small_games, effort::SMALL_GAMES_TURN.get()),
    ];
    if !is_gr1 {
        let turns = [effort::FITTED_FIRST_TURN.get(), effort::FITTED_TURN.get()];
        all.push(rivals::contender(rivals::fitted, turns, property, &noted));
        all.push(minor(rivals::guess, effort::SEARCH_TURN.get()));
    }
    take_turns(task, all)
}

/// All other methods, on the threads that the GR(1) solver leaves them.
fn beside_gr1(property: Property, wants: Listener) -> Contender<Solution> {
    let property = Arc::new(property);
    Contender::pausing(
        [effort::BESIDE_GR1_FIRST_TURN.get(), effort::BESIDE_GR1_TURN.get()],
        move |task| {
            let task = Task { threads: task.threads.saturating_sub(1).max(1), ..task.clone() };
            with_rivals(&task, &property, &wants, true)
        },
    )
}

fn not_gr1() -> Error {
    Error::unsupported("the `gr1` engine needs a specification of the shape GR(1), which this one does not have")
        .help("it takes invariants, timers, responses and `G F` under one set of assumptions of those kinds; drop --engine for any other formula")
}

#[cfg(test)]
mod tests;
