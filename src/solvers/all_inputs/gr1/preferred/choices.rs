//! Narrowing down a controller's choices, one criterion after another.
//!
//! A **choice** is a state with outputs, and with the inputs too unless the controller moves first. No filter leaves
//! a situation without a choice if it had one, so whatever all choices kept to, the remaining ones do.

use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::solvers::all_inputs::gr1::arena::Arena;
use crate::solvers::all_inputs::gr1::fixpoint::Game;
use crate::spec::Semantics;

pub struct Choices<'a> {
    pub bdds: &'a Bdds,
    pub game: &'a Game,
    pub moves_first: bool,
    /// The moves that keep the game's assumptions.
    pub due: Bdd,
    signals: Bdd,
}

impl<'a> Choices<'a> {
    pub fn new(arena: &'a Arena, game: &'a Game) -> Result<Self, Halt> {
        let (bdds, step) = (&arena.bdds, &game.step);
        let (due, signals) =
            (bdds.join(true, step.assumed.concat())?, bdds.and(&step.inputs, &step.outputs)?);
        Ok(Choices { bdds, game, moves_first: arena.semantics == Semantics::Moore, due, signals })
    }

    /// The choices that make one of the moves, if the environment helps.
    pub fn hoping(&self, moves: &Bdd) -> Result<Bdd, Halt> {
        match self.moves_first {
            true => self.bdds.and_exists(&self.due, moves, &self.game.step.inputs),
            false => Ok(moves.clone()),
        }
    }

    /// Those that do whatever it does, within its assumptions.
    pub fn ensuring(&self, moves: &Bdd) -> Result<Bdd, Halt> {
        Ok(self.bdds.not(&self.hoping(&self.bdds.not(moves))?))
    }

    /// The states that have a move in both sets.
    pub fn states_with(&self, choices: &Bdd, moves: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.and_exists(choices, moves, &self.signals)
    }

    /// The situations that have one of the choices.
    pub fn situations(&self, choices: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.exists(choices, &self.game.step.outputs)
    }

    /// The wanted choices where there are any, and elsewhere all.
    pub fn prefer(&self, all: &Bdd, wanted: &Bdd) -> Result<Bdd, Halt> {
        let bdds = self.bdds;
        if !bdds.meets(all, &bdds.not(wanted))? {
            return Ok(all.clone());
        }
        let can = bdds.and_exists(all, wanted, &self.game.step.outputs)?;
        bdds.and(all, &bdds.or(wanted, &bdds.not(&can))?)
    }

    /// The choices in the first of some growing sets that has any.
    pub fn nearest(&self, all: &Bdd, rings: &[Bdd]) -> Result<Bdd, Halt> {
        let digits = self.digits(rings)?;
        digits
            .iter()
            .rev()
            .try_fold(all.clone(), |all, digit| self.prefer(&all, &self.bdds.not(digit)))
    }

    /// The number of the first of some growing sets that has a point, in binary and lowest digit first. So a
    /// thousand sets take ten passes over the choices.
    pub fn digits(&self, rings: &[Bdd]) -> Result<Vec<Bdd>, Halt> {
        let (bdds, all) = (self.bdds, self.bdds.constant(true));
        let digit = |place: u32| {
            let stretch = |first: usize| {
                bdds.and_not(rings.get(first + (1 << place) - 1).unwrap_or(&all), &rings[first - 1])
            };
            bdds.union((1 << place..=rings.len()).step_by(2 << place).map(stretch))
        };
        (0..usize::BITS - rings.len().leading_zeros()).map(digit).collect()
    }

    /// The choices that can be sure of the fewest faults.
    pub fn fewest(&self, all: &Bdd, faults: &[Bdd]) -> Result<Bdd, Halt> {
        let (bdds, mut faults) = (self.bdds, faults.to_vec());
        faults.sort_by_cached_key(|fault| std::cmp::Reverse(bdds.level(fault)));
        // For each number of the faults, counted from the last, that they have at most so many.
        let (mut within, mut rings) = (vec![bdds.constant(false); faults.len() + 1], Vec::new());
        let mut open = self.situations(all)?;
        while rings.len() < faults.len() && !bdds.is_false(&open) {
            let mut more = vec![bdds.constant(true)];
            for (at, fault) in faults.iter().enumerate() {
                more.push(bdds.ite(fault, &within[at], &more[at])?);
            }
            rings.push(self.ensuring(&more[faults.len()])?);
            let served = bdds.and_exists(all, &rings[rings.len() - 1], &self.game.step.outputs)?;
            (open, within) = (bdds.and_not(&open, &served)?, more);
        }
        self.nearest(all, &rings)
    }

    /// The choices that lead to one of the moves soonest if the environment helps, by way of the `usable` moves.
    pub fn closest(&self, all: &Bdd, usable: &Bdd, moves: &Bdd) -> Result<Bdd, Halt> {
        let (bdds, mut rings, mut states) = (self.bdds, Vec::new(), self.bdds.constant(false));
        loop {
            let target = bdds.or(moves, &self.game.entering(bdds, &states)?)?;
            let more = self.states_with(usable, &target)?;
            rings.push(self.hoping(&target)?);
            if std::mem::replace(&mut states, more) == states {
                return self.nearest(all, &rings);
            }
        }
    }
}
