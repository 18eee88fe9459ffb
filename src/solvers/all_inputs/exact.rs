//! The methods that decide a game whoever wins it: the GR(1) solver where the game has that shape, and the general ones.

use super::game::{credit, Listener, Player, Solution};
use super::{general, gr1};
use crate::effort;
use crate::error::Result;
use crate::run::race::Contender;
use crate::run::Task;
use crate::solvers::engine::Engine;
use crate::spec::gr1::Gr1;
use crate::spec::property::Property;

pub fn shape(property: &Property) -> Option<Gr1> {
    Gr1::of(property, &property.roots[..1])
}

pub fn by_gr1(task: &Task, game: Gr1, wants: &Listener) -> Result<Solution> {
    let forms = game.games(|_| true);
    let mut solver = gr1::Solver::new(game, task)?;
    let winner = solver.winner(task, &forms)?;
    credit(task, gr1::NAME);
    if !wants(winner) {
        return Ok(Solution::new(winner, None));
    }
    let (circuit, certificate) = solver.machine(task, winner)?;
    Ok(Solution { winner, machine: Some(circuit), certificate: Some(certificate) })
}

pub fn by_general(
    task: &Task,
    property: &Property,
    engine: Engine,
    wants: Listener,
) -> Result<Solution> {
    general::solve(task, &property.timed(), (engine, Player::Controller), wants)
}

/// A method with the share of the GR(1) solver.
pub fn leading(
    work: impl Fn(&Task) -> Result<Solution> + Send + Sync + 'static,
) -> Contender<Solution> {
    Contender::pausing([effort::GR1_FIRST_TURN.get(), effort::GR1_TURN.get()], work)
}
