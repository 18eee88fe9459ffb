//! Games of generalized reactivity on BDDs, by the fixpoint of Bloem, Jobstmann, Piterman, Pnueli and Sa'ar.
//!
//! One solver serves any number of related games. They share the diagrams, their order and their cache, and each
//! starts from the winning regions of those that ask less.

mod arena;
mod circuit;
mod fixpoint;
pub mod plays;
pub mod preferred;
mod product;
pub mod runs;
mod step;
mod strategy;
pub mod variations;

use super::game::Player;
use crate::budget::Halt;
use crate::check::certificate::Certificate;
use crate::effort;
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::run::Task;
use crate::spec::gr1::{Gr1, Rules};
pub use arena::Arena;
pub use fixpoint::{Game, Variation};
use step::Sides;

pub const NAME: &str = "gr1";

pub struct Solver {
    /// The game that was last worked on, with its place among the forms. It goes on after a turn has ended.
    latest: Option<(usize, Game)>,
    /// Games, each with states outside which the controller loses it. Those that were used last come last.
    regions: Vec<(Rules, Bdd)>,
    pub arena: Arena,
}

impl Solver {
    pub fn new(gr1: Gr1, task: &Task) -> Result<Solver, Halt> {
        let arena = Arena::new(gr1, &[], task.problem.semantics, &task.budget)?;
        Ok(Solver { latest: None, regions: Vec::new(), arena })
    }

    /// Who wins a game, given the rules of its forms.
    pub fn winner(&mut self, task: &Task, forms: &[Rules]) -> Result<Player, Halt> {
        self.arena.bdds.set_budget(&task.budget);
        self.latest.take_if(|(form, game)| forms.get(*form) != Some(&game.rules));
        let first = self.latest.as_ref().map_or(0, |latest| latest.0);
        for (form, rules) in forms.iter().enumerate().skip(first) {
            if self.latest.as_ref().is_none_or(|latest| latest.0 != form) {
                self.latest = None;
                task.announce("GR(1): building the rules of a step");
                let start = self.bound(rules)?;
                self.latest = Some((
                    form,
                    Game::new(&mut self.arena, rules.clone(), Sides::Opposed, &[], &start)?,
                ));
            }
            let (_, game) = self.latest.as_mut().expect("it has just been made");
            let is_won = game.solve(&self.arena, task);
            task.measure(
                NAME,
                [("variables", self.arena.items.len()), ("steps", game.steps.get())],
            );
            if is_won? {
                self.regions.drain(..self.regions.len().saturating_sub(effort::MOST_REGIONS.get()));
                self.regions.push((rules.clone(), game.region.clone()));
                return Ok(Player::Controller);
            }
        }
        Ok(Player::Environment)
    }

    /// States outside which the controller loses a game, since it loses one that asks less.
    fn bound(&mut self, rules: &Rules) -> Result<Bdd, Halt> {
        let easier = Vec::from_iter(self.regions.extract_if(.., |own| rules.asks_all_of(&own.0)));
        let regions = easier.iter().map(|own| own.1.clone()).collect();
        self.regions.extend(easier);
        self.arena.bdds.join(true, regions)
    }

    /// A circuit for the winner of the latest game, which reads the other player's signals, with its proof.
    pub fn machine(&mut self, task: &Task, winner: Player) -> Result<(Circuit, Certificate), Halt> {
        self.arena.bdds.set_budget(&task.budget);
        self.regions.clear();
        let (arena, (form, game)) =
            (&self.arena, self.latest.as_ref().expect("a game has been solved"));
        task.announce("GR(1): the game is solved; ranking the winner's states");
        let stages = match winner {
            Player::Controller => game.controller_ranks(arena)?,
            Player::Environment => game.environment_ranks(arena)?,
        };
        task.announce("GR(1): the game is solved; choosing the winner's moves");
        let moves = strategy::moves(arena, game, winner, &stages)?;
        task.announce("GR(1): the game is solved; building the winner's circuit");
        let strategy =
            circuit::Strategy { stages, moves, further: Vec::new(), openings: Vec::new() };
        circuit::build(arena, game, (winner, *form), &strategy)
    }
}

#[cfg(test)]
mod tests;
