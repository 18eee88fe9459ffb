//! Games that differ from a given one by a single duty, which is handed over as diagrams.
//!
//! They share the conjunction of all other promises, which is most of the work of setting a game up. They are the
//! demanding form of the game, and steer a search: what is made of them is solved again from its text.

use super::arena::Arena;
use super::fixpoint::{Game, Variation};
use super::product::Product;
use super::step::Sides;
use crate::budget::{Budget, Halt};
use crate::logic::aig::Lit;
use crate::logic::bdd::Bdd;
use crate::spec::gr1::{Gr1, Rules};
use crate::spec::Semantics;
use rustc_hash::FxHashMap;

/// A game to be varied.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Ground {
    Whole,
    /// Without one part, or without the goals.
    Without(usize),
    Safety,
    /// The controller must make the assumptions fail, by any means or within its safety guarantees.
    Breaking,
    Cheating,
}

pub struct Variations {
    pub arena: Arena,
    /// The variable of the spare latch.
    spare: usize,
    also: Vec<Lit>,
    /// The first parts of the game are the guarantees, and the rest say how internal variables behave.
    guarantees: usize,
    grounds: FxHashMap<Ground, Game>,
    /// The promises that are judged before an assumption on the outputs of the same step.
    earlier: Option<Product>,
}

impl Variations {
    /// Variations may read all signals, and what the gates of `also` do.
    pub fn new(
        mut gr1: Gr1,
        guarantees: usize,
        also: &[Lit],
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (spare, item) = gr1.spare_latch();
        let also = [also, &[spare], &gr1.gates().variables()[..gr1.signals()]].concat();
        let mut arena = Arena::new(gr1, &also, Semantics::Mealy, budget)?;
        arena.translate(also.iter().copied())?;
        let spare = arena.variables[item].expect("it has just been translated");
        Ok(Variations {
            arena,
            spare,
            also,
            guarantees,
            grounds: FxHashMap::default(),
            earlier: None,
        })
    }

    pub fn spare(&self) -> Bdd {
        self.arena.bdds.variables()[self.spare].clone()
    }

    fn rules(&self, ground: Ground) -> Rules {
        let is_chosen = |part: usize| match ground {
            Ground::Without(other) => part != other,
            Ground::Breaking => part >= self.guarantees,
            _ => true,
        };
        let mut rules = self.arena.gr1.games(is_chosen).swap_remove(0);
        match ground {
            Ground::Safety => rules.goals = vec![vec![Lit::TRUE]],
            Ground::Breaking | Ground::Cheating => rules.goals = vec![vec![Lit::FALSE]],
            _ => {}
        }
        rules
    }

    pub fn ground(&mut self, ground: Ground) -> Result<&Game, Halt> {
        if !self.grounds.contains_key(&ground) {
            let (rules, anywhere) = (self.rules(ground), self.arena.bdds.constant(true));
            let game = Game::new(&mut self.arena, rules, Sides::Opposed, &self.also, &anywhere)?;
            self.grounds.insert(ground, game);
        }
        Ok(&self.grounds[&ground])
    }

    /// The controller must lose outside `bound`, whatever the spare latch is.
    pub fn game(
        &mut self,
        ground: Ground,
        variation: &Variation,
        bound: Option<&Bdd>,
    ) -> Result<Game, Halt> {
        self.ground(ground)?;
        let bdds = &self.arena.bdds;
        let mut game = self.grounds[&ground].varied(self.spare, variation);
        if let Some(bound) = bound {
            game.region = bdds.and(&game.region, &bdds.exists(bound, &self.spare())?)?;
        }
        Ok(game)
    }

    /// What it demands of the inputs to assume that a move is never made: the controller must have no way to make it.
    pub fn avoiding(&mut self, ground: Ground, moves: &Bdd) -> Result<Bdd, Halt> {
        let promised = self.ground(Ground::Whole)?.step.promised[0].clone();
        let (bdds, outputs) = (&self.arena.bdds, self.arena.signals_of(true));
        if ground == Ground::Breaking {
            let legal = bdds.and(moves, &self.arena.legal(true)?)?;
            return Ok(bdds.not(&bdds.exists(&legal, &bdds.set(outputs.iter())?)?));
        }
        let earlier = match &mut self.earlier {
            Some(known) => known,
            empty => empty.insert(Product::new(bdds, promised, &outputs, &outputs)?),
        };
        Ok(bdds.not(&earlier.exists(bdds, moves)?))
    }
}
