//! Making a game smaller before it is solved: constant signals, and parts that share no signal of a player.

use super::game::{Game, Player};
use super::translate::formula::{Id, Node};
use crate::logic::aig::{self, Lit};
use crate::logic::bits::Bits;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// Fixes each signal that occurs with one polarity only, and gives those that are fixed to true.
///
/// The formula is monotone in such a signal, so one value is best for its owner at every step. The
/// owner loses nothing by keeping to it, and a strategy of the other player that wins against it wins
/// against all values without reading the signal.
pub fn fix_unate_signals(game: &mut Game) -> Bits {
    let (mut set, watched) = (Bits::default(), game.observer.circuit.used_inputs());
    loop {
        let (gates, mut seen) = (&game.formulas.gates, FxHashSet::default());
        let mut stack = game.formulas.conditions(game.root);
        while let Some(lit) = stack.pop() {
            if let (true, aig::Node::And(a, b)) = (seen.insert(lit), gates.nodes()[lit.node()]) {
                stack.extend([a, b].map(|operand| operand.signed(lit.is_positive())));
            }
        }
        let mut values = gates.variables().to_vec();
        for player in Player::BOTH {
            for signal in game.signals(player).filter(|&signal| !watched.get(signal)) {
                let is_positive = seen.contains(&values[signal]);
                if is_positive != seen.contains(&!values[signal]) {
                    let value = is_positive == (player == Player::Controller);
                    values[signal] = Lit::TRUE.signed(value);
                    set.set(signal, value);
                }
            }
        }
        if values == gates.variables() {
            return set;
        }
        game.root = game.formulas.substitute(game.root, &values);
    }
}

/// Games that share no signal of the player, who wins the whole exactly if it wins each.
///
/// What it wants is a conjunction. Machines for the parts run side by side, and an opponent that defeats one part defeats
/// the whole. A premise without its signals goes with each part. A mark counts as the signals that it is computed from.
pub fn components(game: &mut Game, player: Player) -> Vec<Id> {
    let own = game.signals(player);
    let mut union = UnionFind::new(own.len() + 1);
    let signals_of = |game: &Game, f: Id| -> Vec<usize> {
        game.mentioned(f)
            .into_iter()
            .filter(|atom| own.contains(atom))
            .map(|atom| atom - own.start)
            .collect()
    };
    let wanted = |game: &mut Game, f: Id| {
        if player == Player::Controller {
            f
        } else {
            game.formulas.not(f)
        }
    };
    let aim = wanted(game, game.root);
    let (mut premises, mut conclusion) = (Vec::new(), aim);
    if let Node::Or(all) = &game.formulas[aim] {
        let (without, with): (Vec<Id>, Vec<Id>) =
            all.iter().partition(|&&f| signals_of(game, f).is_empty());
        if let [only] = with[..] {
            (premises, conclusion) = (without, only);
        }
    }
    let pieces = game.formulas.conjuncts(conclusion);
    let pieces: Vec<Id> = pieces.into_iter().flat_map(|piece| split_gates(game, piece)).collect();
    let mut leaders = Vec::new();
    for &piece in &pieces {
        let signals = signals_of(game, piece);
        signals.windows(2).for_each(|pair| _ = union.union(pair[0], pair[1]));
        leaders.push(signals.first().copied().unwrap_or(own.len()));
    }
    let (mut places, mut groups) = (FxHashMap::default(), Vec::<Vec<Id>>::new());
    for (piece, leader) in pieces.into_iter().zip(leaders) {
        let place = *places.entry(union.find_mut(leader)).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(piece);
    }
    if groups.len() == 1 {
        return vec![game.root];
    }
    let component = |group: Vec<Id>| {
        let all = game.formulas.and(group);
        let aim = game.formulas.or(premises.iter().copied().chain([all]));
        wanted(game, aim)
    };
    groups.into_iter().map(component).collect()
}

/// The conjuncts of a condition on the first letter, or on every letter.
fn split_gates(game: &mut Game, f: Id) -> Vec<Id> {
    let formulas = &mut game.formulas;
    let body =
        if let Node::Weak(a, super::translate::formula::FALSE) = formulas[f] { a } else { f };
    let Node::Now(lit) = formulas[body] else { return vec![f] };
    let (mut pieces, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![lit]);
    while let Some(lit) = stack.pop() {
        match formulas.gates.nodes()[lit.node()] {
            _ if !seen.insert(lit) => {}
            aig::Node::And(a, b) if lit.is_positive() => stack.extend([b, a]),
            _ => {
                let piece = formulas.now(lit);
                pieces.push(if body == f { piece } else { formulas.always(piece) });
            }
        }
    }
    pieces
}
