//! Ranks that say how far a goal is: first by the times that the controller has to wait for a fairness condition,
//! and then by the steps to the next wait or to the goal.
//!
//! A waiting controller can starve the condition that it waits for. **Friendly** ranks, after Majumdar, Piterman and
//! Schmuck, take in only states from which the environment can end the wait within its assumptions.

use super::choices::Choices;
use crate::budget::Halt;
use crate::check::certificate::Layer;
use crate::logic::bdd::Bdd;

/// What it takes not to block the assumptions.
pub struct Hope {
    /// The states from which some run meets them, and the moves of such runs.
    pub states: Bdd,
    pub moves: Bdd,
}

pub struct Ranks {
    pub layers: Vec<Layer<Bdd>>,
    /// The moves that meet the goal, and then those that also enter each rank.
    pub rings: Vec<Bdd>,
    pub states: Bdd,
}

pub struct Ranking<'a> {
    pub choices: &'a Choices<'a>,
    /// The choices that are safe or, for a controller that moves first, legal.
    pub allowed: &'a Bdd,
    pub friendly: Option<&'a Hope>,
}

impl Ranking<'_> {
    /// The allowed choices that force one of the moves.
    fn forcing(&self, among: &Bdd, moves: &Bdd) -> Result<Bdd, Halt> {
        let Choices { bdds, game, moves_first, .. } = self.choices;
        let moves = if *moves_first { game.step.halfway(bdds, moves)? } else { moves.clone() };
        bdds.and(&bdds.and(self.allowed, among)?, &moves)
    }

    /// The states `within` a set that force one of the `moves`. With friendly ranks, such moves must also be able to
    /// lead to the `target`.
    fn winning(&self, within: &Bdd, moves: &Bdd, target: &Bdd) -> Result<Bdd, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let won = game.forcing(bdds, moves, within)?;
        let Some(hope) = self.friendly else { return Ok(won) };
        let (usable, mut helped) =
            (bdds.and(&self.forcing(&won, moves)?, &hope.moves)?, bdds.constant(false));
        loop {
            let more = self
                .choices
                .states_with(&usable, &bdds.or(target, &game.entering(bdds, &helped)?)?)?;
            if more == helped {
                return bdds.and(&won, &bdds.or(&helped, &bdds.not(&hope.states))?);
            }
            helped = more;
        }
    }

    /// The states of a region from which the controller can stay in it, and reach a goal or starve a condition.
    pub fn towards(&self, goal: &Bdd, region: &Bdd) -> Result<Ranks, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let staying = game.entering(bdds, region)?;
        let reaching = bdds.and(goal, &staying)?;
        let mut ranks = Ranks {
            layers: Vec::new(),
            rings: vec![reaching.clone()],
            states: bdds.constant(false),
        };
        while ranks.states != *region {
            let (target, before) = (ranks.rings[ranks.rings.len() - 1].clone(), ranks.layers.len());
            ranks.add(self, &self.winning(region, &target, &target)?, None)?;
            let must_wait = ranks.layers.len() == before;
            for (at, fair) in
                game.fair.iter().enumerate().filter(|own| must_wait && !bdds.is_true(own.1))
            {
                let (mut won, mut waiting) = (region.clone(), staying.clone());
                loop {
                    let kept = self.winning(
                        &won,
                        &bdds.or(&target, &bdds.and_not(&waiting, fair)?)?,
                        &target,
                    )?;
                    if kept == won {
                        break;
                    }
                    (waiting, won) = (game.entering(bdds, &kept)?, kept);
                }
                ranks.add(self, &won, Some(at))?;
            }
            if ranks.layers.len() == before {
                break;
            }
            ranks.rings.push(bdds.or(&reaching, &game.entering(bdds, &ranks.states)?)?);
        }
        Ok(ranks)
    }

    /// The largest part of a region in which all goals can be served, with the ranks of each.
    pub fn for_all(&self, goals: &[Bdd], mut region: Bdd) -> Result<(Bdd, Vec<Ranks>), Halt> {
        let mut all = Vec::new();
        while let Some(goal) = goals.get(all.len()) {
            let ranks = self.towards(goal, &region)?;
            if ranks.states == region {
                all.push(ranks);
            } else {
                (region, all) = (ranks.states, Vec::new());
            }
        }
        Ok((region, all))
    }

    /// All the choices that keep to the ranks.
    pub fn permitted(&self, ranks: &Ranks) -> Result<Bdd, Halt> {
        let Choices { bdds, game, .. } = self.choices;
        let mut below = (bdds.constant(false), bdds.constant(false));
        let of_layer = |layer: &Layer<Bdd>| {
            let entering = game.entering(bdds, &layer.states)?;
            let (lower, down) =
                std::mem::replace(&mut below, (layer.states.clone(), entering.clone()));
            let waiting = layer
                .starved
                .map_or(Ok(bdds.constant(false)), |at| bdds.and_not(&entering, &game.fair[at]))?;
            self.forcing(
                &bdds.and_not(&layer.states, &lower)?,
                &bdds.or(&bdds.or(&ranks.rings[0], &down)?, &waiting)?,
            )
        };
        bdds.union(ranks.layers.iter().map(of_layer))
    }
}

impl Ranks {
    fn add(
        &mut self,
        ranking: &Ranking<'_>,
        won: &Bdd,
        starved: Option<usize>,
    ) -> Result<(), Halt> {
        let states = ranking.choices.bdds.or(&self.states, won)?;
        if states != self.states {
            self.layers.push(Layer { states: states.clone(), starved });
            self.states = states;
        }
        Ok(())
    }
}
