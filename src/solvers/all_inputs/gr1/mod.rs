//! Games of generalized reactivity on BDDs, by the fixpoint of Bloem, Jobstmann, Piterman, Pnueli and Sa'ar.
//!
//! One solver serves any choice of the game's parts. All choices share the diagrams, their order and their
//! cache, and each starts from what is known of the choices within it.

mod arena;
mod circuit;
mod fixpoint;
mod product;
mod step;
mod strategy;

use super::game::Player;
use crate::budget::Halt;
use crate::check::certificate::Certificate;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::run::Task;
use crate::spec::gr1::Gr1;
use arena::Arena;
use fixpoint::Game;
use std::sync::Arc;

pub const NAME: &str = "gr1";

/// The winning regions that are kept as starting points.
const MOST_REGIONS: usize = 16;

pub struct Solver {
    /// The game that was last worked on, with its parts. It goes on from there after a turn has ended.
    latest: Option<(Bits, Game)>,
    /// Parts, a form, and states outside which the controller loses them. The newest come last.
    regions: Vec<(Bits, usize, Bdd)>,
    arena: Arena,
}

impl Solver {
    pub fn new(gr1: Arc<Gr1>, task: &Task) -> Result<Solver, Halt> {
        let arena = Arena::new(gr1, task.problem.semantics, &task.budget)?;
        Ok(Solver { latest: None, regions: Vec::new(), arena })
    }

    /// Who wins the game of some parts.
    pub fn winner(&mut self, task: &Task, parts: &Bits) -> Result<Player, Halt> {
        self.arena.bdds.set_budget(&task.budget);
        self.latest.take_if(|latest| latest.0 != *parts);
        let exact = self.arena.gr1.forms() - 1;
        let mut form = self.latest.as_ref().map_or(0, |latest| latest.1.form);
        loop {
            let game = match &mut self.latest {
                Some((_, game)) if game.form == form => game,
                latest => {
                    *latest = None;
                    let known =
                        self.regions.iter().filter(|own| own.1 == form && own.0.is_subset(parts));
                    let start =
                        self.arena.bdds.join(true, known.map(|own| own.2.clone()).collect())?;
                    task.announce("GR(1): building the rules of a step");
                    &mut latest
                        .insert((parts.clone(), Game::new(&mut self.arena, form, parts, start)?))
                        .1
                }
            };
            let is_won = game.solve(&self.arena, task);
            task.measure(
                NAME,
                [("variables", self.arena.items.len()), ("steps", game.steps.get())],
            );
            if is_won? {
                // More parts only take states away, so this region bounds that of any larger choice.
                self.regions.drain(..self.regions.len().saturating_sub(MOST_REGIONS));
                self.regions.push((parts.clone(), form, game.region.clone()));
                return Ok(Player::Controller);
            }
            if form == exact {
                return Ok(Player::Environment);
            }
            form += 1;
        }
    }

    /// A circuit for the winner of the latest game, which reads the other player's signals, with its proof.
    pub fn machine(&mut self, task: &Task, winner: Player) -> Result<(Circuit, Certificate), Halt> {
        self.arena.bdds.set_budget(&task.budget);
        self.regions.clear();
        let (arena, game) = (&self.arena, &self.latest.as_ref().expect("a game has been solved").1);
        task.announce("GR(1): the game is solved; ranking the winner's states");
        let stages = match winner {
            Player::Controller => game.controller_ranks(arena)?,
            Player::Environment => game.environment_ranks(arena)?,
        };
        task.announce("GR(1): the game is solved; choosing the winner's moves");
        let moves = strategy::moves(arena, game, winner, &stages)?;
        task.announce("GR(1): the game is solved; building the winner's circuit");
        circuit::build(arena, game, winner, &stages, &moves)
    }
}

#[cfg(test)]
mod tests;
