//! From the moves of each phase to a circuit and its certificate. No state is ever listed.
//!
//! The winner's signals are chosen one after the other, each from the state, the other player's signals and
//! those before it.

use super::arena::Arena;
use super::fixpoint::Game;
use crate::budget::Halt;
use crate::check::certificate::{Certificate, Phase, Stage};
use crate::logic::aig::{Aig, Copies, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::logic::synthesis::Synthesizer;
use crate::logic::{width_for, Algebra};
use crate::solvers::all_inputs::game::Player;

pub struct Strategy {
    pub stages: Vec<Stage<Bdd>>,
    /// For each phase.
    pub moves: Vec<Bdd>,
    /// The gates of the game that a controller takes for goals too.
    pub further: Vec<Lit>,
    /// For each phase, where an idle winner takes it up. Without any it takes up the first.
    pub openings: Vec<Bdd>,
}

pub fn build(
    arena: &Arena,
    game: &Game,
    (winner, form): (Player, usize),
    Strategy { stages, moves, further, openings }: &Strategy,
) -> Result<(Circuit, Certificate), Halt> {
    let (bdds, gr1, is_controller) = (&arena.bdds, &arena.gr1, winner == Player::Controller);
    let order = Vec::from_iter(bdds.freeze().into_iter().map(|variable| arena.items[variable]));
    let signals = Vec::from_iter(
        order.iter().copied().filter(|item| gr1.signals_of(is_controller).contains(item)),
    );
    let mut gates = Aig::default();
    let variables = gates.fresh(gr1.gates().variables().len());
    let mut synthesizer =
        Synthesizer::new(bdds, gates, arena.items.iter().map(|&item| variables[item]).collect());
    let choices: Result<Vec<Vec<Lit>>, Halt> =
        moves.iter().map(|own| choose(arena, &mut synthesizer, own, &signals)).collect();
    let mut opening = Vec::new();
    if let Some(some) = moves.first().filter(|_| !openings.is_empty()) {
        let situations = bdds.exists(some, &game.step.outputs)?;
        for place in 0..width_for(openings.len()) {
            let with = (0..openings.len()).filter(|phase| phase >> place & 1 == 1);
            let with = bdds.union(with.map(|phase| Ok(openings[phase].clone())))?;
            opening.push(
                synthesizer
                    .between(&bdds.and(&situations, &with)?, &bdds.and_not(&situations, &with)?)?
                    .1,
            );
        }
    }
    let (mut choices, (mut gates, lits)) = (choices?, synthesizer.finish());

    // A bit is set only if the value can still be legal. So it is legal also where the play is already won.
    for (at, signal) in signals.iter().enumerate() {
        let Some(domain) = gr1.domains.iter().find(|own| own.bits().contains(signal)) else {
            continue;
        };
        let bit = |bit: usize| {
            if signals[..at].contains(&bit) {
                variables[bit]
            } else {
                Lit::TRUE.signed(bit == *signal)
            }
        };
        let may_be_set = domain.is_legal(&mut gates, |_, at| bit(at));
        choices.iter_mut().for_each(|own| own[at] = gates.and(&own[at], &may_be_set));
    }

    let sets = Vec::from_iter(moves.iter().chain(stages.iter().flat_map(Stage::sets)).cloned());
    let mut sets = bdds.translate(&mut gates, &sets, &lits)?.into_iter();
    let phases = Vec::from_iter(
        choices.into_iter().zip(&mut sets).map(|(choices, moves)| Phase { moves, choices }),
    );
    let stages = stages.iter().map(|stage| stage.with_sets(&mut sets)).collect();
    let mut copies = Copies::of(gr1.gates());
    let [further, memory] = [further, &gr1.next()[gr1.own_latches..]]
        .map(|lits| lits.iter().map(|&lit| copies.get(&mut gates, lit, &variables)).collect());
    let certificate = Certificate {
        form,
        gates,
        order,
        signals,
        phases,
        stages,
        further,
        memory,
        opening,
        restriction: None,
    };
    let circuit = certificate.circuit(gr1, &game.rules, is_controller, arena.semantics);
    Ok((circuit.expect("each choice reads only what is known by then"), certificate))
}

/// A gate for each signal, which gives it a value with which one of the moves is still possible.
fn choose(
    arena: &Arena,
    synthesizer: &mut Synthesizer<'_>,
    moves: &Bdd,
    signals: &[usize],
) -> Result<Vec<Lit>, Halt> {
    let (bdds, mut possible, mut choices) = (&arena.bdds, moves.clone(), Vec::new());
    synthesizer.unknown = Default::default();
    for &signal in signals.iter().rev() {
        let variable = arena.variables[signal].expect("it is in the order");
        synthesizer.unknown.set(variable, true);
        let variable = &bdds.variables()[variable];
        let (low, high) =
            (bdds.restrict(&possible, &bdds.not(variable))?, bdds.restrict(&possible, variable)?);
        choices
            .push(synthesizer.between(&bdds.and_not(&high, &low)?, &bdds.and_not(&low, &high)?)?.1);
        possible = bdds.or(&low, &high)?;
    }
    choices.reverse();
    Ok(choices)
}
