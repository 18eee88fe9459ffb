//! The latches of a circuit that count steps. They are found by what they do, whichever method has made them.

use crate::limits::deeper;
use crate::logic::aig::Lit;
use crate::logic::circuit::Circuit;
use rustc_hash::FxHashMap;
use std::ops::Range;

const WIDTHS: Range<usize> = 3..17;

/// While it `runs` it counts up to `most` or down to 0, and stays there. Otherwise it goes to the other end.
pub struct Counter {
    pub latches: Range<usize>,
    pub runs: Lit,
    pub counts_up: bool,
    pub most: usize,
}

/// The operands of a gate.
pub fn operands(circuit: &Circuit, lit: Lit) -> Option<[Lit; 2]> {
    lit.node()
        .checked_sub(1 + circuit.inputs + circuit.latches())
        .map(|gate| circuit.gates[gate].into())
}

pub fn find(circuit: &Circuit) -> Vec<Counter> {
    let (mut all, mut first) = (Vec::<Counter>::new(), 0);
    while first < circuit.latches() {
        let found = operands(circuit, circuit.next[first])
            .into_iter()
            .flatten()
            .find_map(|runs| starting_at(circuit, first, runs));
        first = found.as_ref().map_or(first + 1, |own| own.latches.end);
        all.extend(found);
    }
    all
}

/// The next value of each latch must be a gate of `runs` and of logic on these latches alone. Every value that they
/// can then take is tried.
fn starting_at(circuit: &Circuit, first: usize, runs: Lit) -> Option<Counter> {
    let logic = |latch: usize| match operands(circuit, circuit.next[latch])? {
        [a, b] | [b, a] if a == runs => Some(b),
        _ => None,
    };
    let read = |lits: &[Lit]| {
        circuit
            .variables_of(lits.iter().copied(), false)
            .into_iter()
            .map(|at| at.checked_sub(circuit.inputs))
    };
    let latches = first..read(&[logic(first)?]).max()?? + 1;
    let each: Vec<Lit> = WIDTHS
        .contains(&latches.len())
        .then(|| latches.clone().map(logic).collect::<Option<_>>())??;
    read(&each).all(|latch| latch.is_some_and(|latch| latches.contains(&latch))).then_some(())?;

    let signs = latches
        .clone()
        .map(|latch| usize::from(!circuit.next[latch].is_positive()) << (latch - first));
    let otherwise: usize = signs.sum();
    let next = |value: usize| {
        let mut known = FxHashMap::from_iter(
            latches.clone().map(|at| (1 + circuit.inputs + at, value >> (at - first) & 1 == 1)),
        );
        let bits = each
            .iter()
            .enumerate()
            .map(|(place, &lit)| usize::from(evaluate(circuit, lit, &mut known)) << place);
        bits.sum::<usize>() ^ otherwise
    };
    let counts_up = otherwise == 0;
    let most = if counts_up {
        (0..1 << latches.len()).find(|&value| next(value) != value + 1)?
    } else {
        otherwise
    };
    let is_right = if counts_up {
        next(most) == most
    } else {
        (0..=most).all(|value| next(value) == value.saturating_sub(1))
    };
    (is_right && most > 1).then_some(Counter { latches, runs, counts_up, most })
}

fn evaluate(circuit: &Circuit, lit: Lit, known: &mut FxHashMap<usize, bool>) -> bool {
    let value = known.get(&lit.node()).copied().unwrap_or_else(|| {
        let value = operands(circuit, lit)
            .is_some_and(|both| both.iter().all(|&own| deeper(|| evaluate(circuit, own, known))));
        *known.entry(lit.node()).or_insert(value)
    });
    value == lit.is_positive()
}
