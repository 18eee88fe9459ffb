//! From the moves of each phase to a circuit and its certificate. No state is ever listed.
//!
//! The winner's signals are chosen one after the other, each from the state, the other player's signals and
//! those before it. The circuit has the latches of the game that it needs, and a counter for the phase.

use super::arena::Arena;
use super::fixpoint::Game;
use crate::budget::Halt;
use crate::check::certificate::{Certificate, Latch, Phase, Stage};
use crate::logic::aig::{Aig, Copies, Lit};
use crate::logic::bdd::Bdd;
use crate::logic::circuit::Circuit;
use crate::logic::synthesis::Synthesizer;
use crate::logic::{width_for, Algebra};
use crate::solvers::all_inputs::game::Player;

pub fn build(
    arena: &Arena,
    game: &Game,
    (winner, form): (Player, usize),
    stages: &[Stage<Bdd>],
    moves: &[Bdd],
) -> Result<(Circuit, Certificate), Halt> {
    let (bdds, gr1, is_controller) = (&arena.bdds, &arena.gr1, winner == Player::Controller);
    let order = Vec::from_iter(bdds.freeze().into_iter().map(|variable| arena.items[variable]));
    let signals = Vec::from_iter(
        order.iter().copied().filter(|item| gr1.signals_of(is_controller).contains(item)),
    );
    let mut gates = Aig::default();
    let variables = gates.fresh(arena.variables.len());
    let mut synthesizer =
        Synthesizer::new(bdds, gates, arena.items.iter().map(|&item| variables[item]).collect());
    let choices: Result<Vec<Vec<Lit>>, Halt> =
        moves.iter().map(|own| choose(arena, &mut synthesizer, own, &signals)).collect();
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
    let mut certificate =
        Certificate { form, gates, order, signals, phases, stages, latches: Vec::new() };
    let circuit = assemble(arena, game, is_controller, &mut certificate);
    Ok((circuit, certificate))
}

/// A gate for each signal, which gives it a value with which one of the moves is still possible.
fn choose(
    arena: &Arena,
    synthesizer: &mut Synthesizer<'_>,
    moves: &Bdd,
    signals: &[usize],
) -> Result<Vec<Lit>, Halt> {
    let (bdds, mut possible, mut choices) = (&arena.bdds, moves.clone(), Vec::new());
    for &signal in signals.iter().rev() {
        let variable = &bdds.variables()[arena.variables[signal].expect("it is in the order")];
        let (low, high) =
            (bdds.restrict(&possible, &bdds.not(variable))?, bdds.restrict(&possible, variable)?);
        choices
            .push(synthesizer.between(&bdds.and_not(&high, &low)?, &bdds.and_not(&low, &high)?)?.1);
        possible = bdds.or(&low, &high)?;
    }
    choices.reverse();
    Ok(choices)
}

/// The circuit, whose latches are entered in the certificate.
fn assemble(
    arena: &Arena,
    game: &Game,
    is_controller: bool,
    certificate: &mut Certificate,
) -> Circuit {
    let (gr1, phases, mut aig) = (&arena.gr1, certificate.phases.len(), Aig::default());
    let mut values = vec![Lit::FALSE; arena.variables.len()];
    for item in gr1.signals_of(!is_controller).chain(gr1.signals()..values.len()) {
        values[item] = aig.variable();
    }
    let counter = aig.fresh(width_for(phases));
    let mut copies = Copies::of(&certificate.gates);
    for (at, &signal) in certificate.signals.iter().enumerate() {
        let each = certificate
            .phases
            .iter()
            .map(|own| copies.get(&mut aig, own.choices[at], &values))
            .collect();
        values[signal] = by_phase(&mut aig, &counter, each);
    }
    let mut copies = Copies::of(gr1.gates());
    let mut next = Vec::from_iter(gr1.next().iter().map(|&lit| copies.get(&mut aig, lit, &values)));
    let mut is_reached = Vec::new();
    for aim in if is_controller { &game.rules.goals } else { &game.rules.fair } {
        let lits = Vec::from_iter(aim.iter().map(|&lit| copies.get(&mut aig, lit, &values)));
        is_reached.push(if is_controller { aig.all(&lits) } else { aig.any(&lits) });
    }
    for bit in 0..counter.len() {
        let digit = |phase: usize| Lit::TRUE.signed((phase % phases) >> bit & 1 == 1);
        let each =
            (0..phases).map(|at| aig.ite(&is_reached[at], &digit(at + 1), &digit(at))).collect();
        next.push(by_phase(&mut aig, &counter, each));
    }
    let (inputs, outputs) =
        (gr1.signals_of(!is_controller).len(), &values[gr1.signals_of(is_controller)]);
    let needed = Circuit::needed_nodes(&aig, inputs, &next, outputs);
    let roles =
        (0..gr1.next().len()).map(Latch::OfGame).chain((0..counter.len()).map(Latch::OfPhase));
    certificate.latches = roles
        .zip(&aig.variables()[inputs..])
        .filter(|own| needed[own.1.node()])
        .map(|own| own.0)
        .collect();
    Circuit::new(&aig, inputs, &next, outputs)
}

/// The gate that the counter selects.
fn by_phase(aig: &mut Aig, counter: &[Lit], mut each: Vec<Lit>) -> Lit {
    for bit in counter {
        each = each.chunks(2).map(|pair| aig.ite(bit, &pair[pair.len() - 1], &pair[0])).collect();
    }
    each[0]
}
