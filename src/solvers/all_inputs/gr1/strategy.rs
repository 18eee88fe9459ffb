//! The moves that the winner may make in each phase. It waits, or has an assumption broken, only where it can
//! make no progress.

use super::arena::Arena;
use super::fixpoint::Game;
use super::product::clusters;
use super::step::escapes;
use crate::budget::Halt;
use crate::check::certificate::{Layer, Stage};
use crate::effort;
use crate::logic::bdd::Bdd;
use crate::solvers::all_inputs::game::Player;
use crate::spec::Semantics;

/// The moves of a player who moves first do not mention the other's signals. A controller that moves second
/// may have none for inputs that break an assumption all by themselves.
pub fn moves(
    arena: &Arena,
    game: &Game,
    winner: Player,
    stages: &[Stage<Bdd>],
) -> Result<Vec<Bdd>, Halt> {
    let (bdds, step, is_controller) = (&arena.bdds, &game.step, winner == Player::Controller);
    let is_first = is_controller == (arena.semantics == Semantics::Moore);
    let (own, aims) =
        if is_controller { (&step.outputs, &game.goals) } else { (&step.inputs, &game.fair) };
    let region = &stages.last().expect("the initial state is in a stage").states;
    let among = |start: &Bdd, duties: Vec<Bdd>| {
        clusters(bdds, duties)?.iter().try_fold(start.clone(), |all, own| bdds.and(&all, own))
    };

    // What the winner keeps to in any case, and the controller's last resort.
    let (mut allowed, mut resort) =
        (bdds.and(region, &arena.legal(is_controller)?)?, bdds.constant(false));
    let mut safe = bdds.constant(true);
    match (is_controller, is_first) {
        (true, true) => {}
        (true, false) => {
            let outputs = arena.signals_of(true);
            let mut assumed = step.assumed.clone();
            let on_inputs =
                |duty: &mut Bdd| bdds.support([&*duty]).0.intersection(&outputs).is_empty();
            let given = Vec::from_iter(assumed[0].extract_if(.., on_inputs));
            // Without these the moves relate each state to every letter, and not just to those that can follow it.
            if bdds.support(stages.iter().flat_map(Stage::sets)).1 > effort::LARGE_RANKS.get() {
                allowed = among(&allowed, given)?;
            }
            resort = escapes(bdds, &assumed, &step.promised[0], &allowed)?;
            allowed = among(&allowed, step.promised.concat())?;
        }
        (false, _) => {
            let escapes = escapes(bdds, &step.assumed, &step.promised[0], &allowed)?;
            allowed = bdds.and_not(
                &allowed,
                &if is_first { bdds.exists(&escapes, &step.outputs)? } else { escapes },
            )?;
            if !is_first {
                safe = among(region, step.promised.concat())?;
            }
        }
    }
    // The winner's choices that make sure of some moves.
    let ensuring = |choices: &Bdd, moves: &Bdd| match (is_controller, is_first) {
        (true, true) => bdds.and(choices, &step.halfway(bdds, moves)?),
        (true, false) => bdds.and(choices, moves),
        (false, true) => bdds.and_not(choices, &step.halfway(bdds, &bdds.not(moves))?),
        (false, false) => bdds.and(choices, &bdds.or(moves, &bdds.not(&safe))?),
    };
    let failing = |better: &Bdd, worse: &Bdd| {
        bdds.or(better, &bdds.and_not(worse, &bdds.exists(better, own)?)?)
    };

    let of_phase = |(phase, aim): (usize, &Bdd)| {
        let (mut all, mut below) = (Vec::new(), bdds.constant(false));
        for stage in stages {
            let down = game.entering(bdds, &below)?;
            let reaching = bdds.and(aim, &game.entering(bdds, &stage.states)?)?;
            let stays = stage
                .starved
                .map_or(bdds.constant(is_controller), |goal| bdds.not(&game.goals[goal]));
            let of_layer = |layer: &Layer<Bdd>| {
                let below = std::mem::replace(&mut below, layer.states.clone());
                let choices = bdds.and(&allowed, &bdds.and_not(&layer.states, &below)?)?;
                let onward = bdds.or(&reaching, &game.entering(bdds, &below)?)?;
                let progress = bdds.or(&down, &bdds.and(&stays, &onward)?)?;
                let moves = ensuring(&choices, &progress)?;
                let Some(fair) = layer.starved else { return Ok(moves) };
                let waiting =
                    bdds.and_not(&game.entering(bdds, &layer.states)?, &game.fair[fair])?;
                failing(&moves, &ensuring(&choices, &bdds.or(&progress, &waiting)?)?)
            };
            all.push(bdds.union(stage.phases[phase].iter().map(of_layer))?);
        }
        failing(&bdds.union(all.into_iter().map(Ok))?, &resort)
    };
    aims.iter().enumerate().map(of_phase).collect()
}
