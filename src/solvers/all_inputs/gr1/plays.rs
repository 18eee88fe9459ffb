//! All plays of one counter-strategy, as a graph. A duty that none of them breaks cannot help the controller.

use super::arena::Arena;
use super::fixpoint::Game;
use super::product::clusters;
use super::strategy;
use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::solvers::all_inputs::game::Player;

/// Past these, listing the plays costs more than the games that it saves. Suite `mutants`.
const MOST_POSITIONS: usize = 200;
const MOST_MOVES: usize = 2_000;

pub struct Plays {
    /// Each is a state with the inputs that the environment gives there, as a cube.
    pub positions: Vec<Bdd>,
    /// The controller's safe answers: from where, to where, and the outputs.
    pub moves: Vec<(usize, usize, Bdd)>,
}

/// The variables of the latches that some functions depend on, and of those that follow the inputs alone.
fn tracked<'a>(
    arena: &Arena,
    game: &Game,
    functions: impl Iterator<Item = &'a Bdd>,
) -> Vec<(usize, Bdd)> {
    let (bdds, outputs) = (&arena.bdds, arena.signals_of(true));
    let all = Vec::from_iter(
        game.updates().map(|(variable, next)| (variable, next, bdds.support([next]).0)),
    );
    let (mut needed, mut tainted) = (bdds.support(functions).0, outputs);
    loop {
        let known = needed.len() + tainted.len();
        for (variable, _, reads) in &all {
            if needed.get(*variable) {
                needed = needed.union(reads);
            }
            tainted.set(*variable, !reads.intersection(&tainted).is_empty());
        }
        if needed.len() + tainted.len() == known {
            let is_tracked = |variable: usize| needed.get(variable) || !tainted.get(variable);
            return all
                .into_iter()
                .filter(|own| is_tracked(own.0))
                .map(|own| (own.0, own.1.clone()))
                .collect();
        }
    }
}

impl Plays {
    /// The controller must have lost the game.
    pub fn of(arena: &Arena, game: &Game) -> Result<Plays, Halt> {
        let (bdds, stages) = (&arena.bdds, game.environment_ranks(arena)?);
        let choices = strategy::moves(arena, game, Player::Environment, &stages)?;
        let promises = clusters(bdds, game.step.promised.concat())?;
        let latches = tracked(arena, game, choices.iter().chain(&promises).chain(&game.fair));
        let (inputs, mut plays) =
            (arena.signals_of(false), Plays { positions: Vec::new(), moves: Vec::new() });
        let mut states = Table::starting_with((0, Bits::default()));
        while let Some((phase, values)) = states.get(plays.positions.len()).cloned() {
            if states.len() > MOST_POSITIONS || plays.moves.len() > MOST_MOVES {
                return Err(Halt::Full);
            }
            let state =
                bdds.cube(latches.iter().enumerate().map(|(at, own)| (own.0, values.get(at))))?;
            let letter =
                bdds.least(&bdds.restrict(&choices[phase], &state)?).ok_or(Halt::Inapplicable)?;
            let position =
                bdds.and(&state, &bdds.cube(inputs.iter().map(|at| (at, letter.get(at))))?)?;
            let here = |f: &Bdd| bdds.restrict(f, &position);
            let safe = bdds.join(true, promises.iter().map(here).collect::<Result<_, _>>()?)?;
            let outcomes = latches.iter().map(|own| &own.1).chain([&game.fair[phase]]).map(here);
            for (outputs, mut values) in split(bdds, safe, outcomes)? {
                let phase = (phase + usize::from(values.get(latches.len()))) % choices.len();
                values.set(latches.len(), false);
                plays.moves.push((plays.positions.len(), states.add((phase, values)), outputs));
            }
            plays.positions.push(position);
        }
        Ok(plays)
    }
}

/// A set in parts on which each function is constant, with the functions that are true there.
fn split(
    bdds: &Bdds,
    set: Bdd,
    functions: impl Iterator<Item = Result<Bdd, Halt>>,
) -> Result<Vec<(Bdd, Bits)>, Halt> {
    let mut parts = Vec::from_iter((!bdds.is_false(&set)).then_some((set, Bits::default())));
    for (at, f) in functions.enumerate() {
        let (f, mut finer) = (f?, Vec::new());
        for (part, values) in parts {
            let sides = [
                (bdds.and_not(&part, &f)?, values.clone()),
                (bdds.and(&part, &f)?, values.with(at, true)),
            ];
            finer.extend(sides.into_iter().filter(|side| !bdds.is_false(&side.0)));
        }
        if finer.len() > MOST_POSITIONS {
            return Err(Halt::Full);
        }
        parts = finer;
    }
    Ok(parts)
}
