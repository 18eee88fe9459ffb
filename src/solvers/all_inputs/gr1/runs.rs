//! What holds on all runs that meet some requirements. That is a game in which one player sets all signals.
//!
//! A state is **live** if such a run starts in it. A claim fails exactly if the initial state has a path to a move
//! that breaks the claim and enters a live state, or to a state with a run that misses one of its goals for good.

use super::arena::Arena;
use super::fixpoint::Game;
use super::step::Sides;
use crate::budget::Halt;
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::logic::Truth;
use crate::ltl::Formula;
use crate::run::Task;
use crate::spec::gr1::{Demands, Gr1, Rules};

pub struct Runs {
    /// For each requirement that is a list of duties.
    requirements: Vec<Option<Demands>>,
    legal: Vec<Lit>,
    /// The game of all requirements, until it is solved and becomes the tour.
    unsolved: Option<Game>,
    tour: Option<Tour>,
}

/// The solved game of all requirements, with some states that its runs reach. Most claims are refuted there.
struct Tour {
    game: Game,
    /// The moves that enter a live state.
    staying: Bdd,
    stops: Vec<Stop>,
    visited: Bdd,
}

/// A state as a cube, and the letters with which a run can go on from it.
struct Stop {
    state: Bdd,
    letters: Bdd,
}

impl Runs {
    pub fn new(gr1: &mut Gr1, requirements: &[Formula]) -> Runs {
        Runs {
            requirements: requirements.iter().map(|&f| gr1.demands(f)).collect(),
            legal: gr1.legal(),
            unsolved: None,
            tour: None,
        }
    }

    fn together(&self, chosen: &Bits) -> Option<Demands> {
        let mut all = Demands { always: self.legal.clone(), ..Demands::default() };
        for at in chosen.iter() {
            let own = self.requirements[at].as_ref()?;
            all.always.extend(&own.always);
            all.often.extend(&own.often);
        }
        Some(all)
    }

    /// Whether a claim holds on each run that meets the chosen requirements; `None` unless all are duties.
    pub fn follows(
        &mut self,
        arena: &mut Arena,
        task: &Task,
        chosen: &Bits,
        f: Formula,
    ) -> Result<Option<bool>, Halt> {
        arena.bdds.set_budget(&task.budget);
        let Some((given, claim)) = self.together(chosen).zip(arena.gr1.demands(f)) else {
            return Ok(None);
        };
        let is_whole = chosen.len() == self.requirements.len();
        if is_whole && self.tour.is_none() {
            let signals = arena.gr1.gates().variables()[..arena.gr1.signals()].to_vec();
            let (rules, anywhere) = (Rules::meeting(given.clone()), arena.bdds.constant(true));
            let game = match &mut self.unsolved {
                Some(game) => game,
                empty => {
                    empty.insert(Game::new(arena, rules, Sides::Together, &signals, &anywhere)?)
                }
            };
            let has_runs = game.solve(arena, task)?;
            self.tour = self
                .unsolved
                .take()
                .map(|game| Tour::new(&arena.bdds, game, has_runs))
                .transpose()?;
        }
        arena.translate(claim.lits())?;
        let breaches = arena.bdds.not(&arena.bdds.join(true, arena.functions(&claim.always))?);
        let latches = arena.gr1.latches_of(claim.lits());
        let tour = self
            .tour
            .as_mut()
            .filter(|tour| latches.iter().all(|own| tour.game.latches.binary_search(own).is_ok()));
        if let Some(tour) = tour {
            if is_whole && claim.often.is_empty() {
                return Ok(Some(!tour.can_make(arena, &breaches)?));
            }
            if !claim.always.is_empty()
                && !tour.stops.is_empty()
                && tour.can_leave(arena, given.clone(), (&claim, &breaches))?
            {
                return Ok(Some(false));
            }
        }
        let (also, all) = (Vec::from_iter(claim.lits()), arena.bdds.constant(true));
        let mut game =
            Game::new(arena, Rules::meeting(given.clone()), Sides::Together, &also, &all)?;
        if !game.solve(arena, task)? {
            return Ok(Some(true));
        }
        let mut exits = arena.bdds.and(&breaches, &game.entering(&arena.bdds, &game.region)?)?;
        for &goal in &claim.often {
            let always = [&given.always[..], &[!goal]].concat();
            let rules = Rules::meeting(Demands { always, ..given.clone() });
            let mut missing = Game::new(arena, rules, Sides::Together, &also, &game.region)?;
            missing.initial = all.clone();
            missing.solve(arena, task)?;
            exits = arena.bdds.or(&exits, &game.entering(&arena.bdds, &missing.region)?)?;
        }
        Ok(Some(rings(&arena.bdds, &game, &exits, &game.initial)?.is_none()))
    }
}

/// The states of the game's region by their distance to one of some moves, as far as it takes to meet `from`.
fn rings(bdds: &Bdds, game: &Game, moves: &Bdd, from: &Bdd) -> Result<Option<Vec<Bdd>>, Halt> {
    let (mut rings, mut states) = (Vec::new(), game.forcing(bdds, moves, &game.region)?);
    while rings.last() != Some(&states) {
        rings.push(states.clone());
        if bdds.meets(&states, from)? {
            return Ok(Some(rings));
        }
        states =
            bdds.or(&states, &game.forcing(bdds, &game.entering(bdds, &states)?, &game.region)?)?;
    }
    Ok(None)
}

impl Tour {
    fn new(bdds: &Bdds, game: Game, has_runs: bool) -> Result<Tour, Halt> {
        let (staying, initial) = (game.entering(bdds, &game.region)?, game.initial.clone());
        let mut tour = Tour { game, staying, stops: Vec::new(), visited: bdds.constant(false) };
        if has_runs {
            tour.stop_at(bdds, initial)?;
        }
        Ok(tour)
    }

    /// Gives the letters of the new stop.
    fn stop_at(&mut self, bdds: &Bdds, state: Bdd) -> Result<Bdd, Halt> {
        let duties = self.game.step.promised[0].iter().chain([&self.staying]);
        let letters = bdds.join(
            true,
            duties.map(|duty| bdds.restrict(duty, &state)).collect::<Result<_, _>>()?,
        )?;
        if !bdds.meets(&self.visited, &state)? {
            self.visited = bdds.or(&self.visited, &state)?;
            self.stops.push(Stop { state, letters: letters.clone() });
        }
        Ok(letters)
    }

    /// Whether some run makes one of these moves. The way there becomes part of the tour.
    fn can_make(&mut self, arena: &Arena, moves: &Bdd) -> Result<bool, Halt> {
        let (gr1, bdds) = (&arena.gr1, &arena.bdds);
        for stop in self.stops.iter().rev() {
            if bdds.meets(&stop.letters, &bdds.restrict(moves, &stop.state)?)? {
                return Ok(true);
            }
        }
        if self.stops.is_empty() {
            return Ok(false);
        }
        let Some(rings) = rings(bdds, &self.game, &bdds.and(moves, &self.staying)?, &self.visited)?
        else {
            return Ok(false);
        };
        let variable = |item: usize| arena.variables[item].expect("the tour reads it");
        let latches =
            Vec::from_iter(self.game.latches.iter().map(|latch| variable(gr1.signals() + latch)));
        let next = Vec::from_iter(self.game.latches.iter().map(|&latch| gr1.next()[latch]));
        let start = bdds
            .least(&bdds.and(&rings[rings.len() - 1], &self.visited)?)
            .expect("the last ring meets it");
        let mut state = bdds.cube(latches.iter().map(|&at| (at, start.get(at))))?;
        for ring in rings.iter().rev().skip(1) {
            let moves = bdds.and(&self.stop_at(bdds, state.clone())?, &state)?;
            let chosen = bdds
                .least(&bdds.and(&moves, &self.game.entering(bdds, ring)?)?)
                .expect("a ring leads inward");
            let values =
                gr1.gates().translate(&mut Truth, &next, |item| chosen.get(variable(item)));
            state = bdds.cube(latches.iter().copied().zip(values))?;
        }
        self.stop_at(bdds, state).map(|_| true)
    }

    /// Whether a run that meets all requirements but for one move can break a claim with that move, and keep those
    /// that are `given` even there. That spares solving the game of those.
    fn can_leave(
        &self,
        arena: &mut Arena,
        given: Demands,
        (claim, breaches): (&Demands, &Bdd),
    ) -> Result<bool, Halt> {
        let latches = self
            .game
            .latches
            .iter()
            .map(|latch| arena.gr1.gates().variables()[arena.gr1.signals() + latch]);
        let also = Vec::from_iter(claim.lits().chain(latches));
        let game =
            Game::new(arena, Rules::meeting(given), Sides::Together, &also, &self.game.region)?;
        Ok(rings(&arena.bdds, &game, &arena.bdds.and(breaches, &self.staying)?, &self.visited)?
            .is_some())
    }
}
