//! The plain reference evaluator. It follows the definitions, and shares no code with `encode` or with
//! the lowering.

use super::{Formula, Ltl, MonitorBit, Op, Window};
use crate::logic::bits::Bits;
use crate::logic::Truth;
use rustc_hash::FxHashMap;

/// A formula's value in each step: `values[..stem]`, and then the rest for ever.
#[derive(Clone, Default)]
struct Row {
    values: Vec<bool>,
    stem: usize,
}

impl Row {
    fn period(&self) -> usize {
        self.values.len() - self.stem
    }

    fn at(&self, step: usize) -> bool {
        match self.values.get(step) {
            Some(&value) => value,
            None => self.values[self.stem + (step - self.stem) % (self.values.len() - self.stem)],
        }
    }
}

/// Whether the word `letters[..stem]`, then `letters[stem..]` for ever, satisfies each of `roots`.
pub fn holds(ltl: &Ltl, roots: &[Formula], letters: &[Bits], stem: usize) -> Vec<bool> {
    values(ltl, roots, letters, stem).into_iter().map(|row| row[0]).collect()
}

/// The same from each step, up to one from which the values only repeat.
pub fn values(ltl: &Ltl, roots: &[Formula], letters: &[Bits], stem: usize) -> Vec<Vec<bool>> {
    let (mut rows, period) = (vec![Row::default(); ltl.len()], letters.len() - stem);
    for f in ltl.subformulas(roots) {
        let row = |a: Formula| &rows[a.index()];
        let stem = ltl[f].operands().iter().map(|&a| row(a).stem).fold(stem, usize::max);
        // A monitor may take several loops of the word to repeat.
        let common = |so_far: usize, own: usize| {
            (1..).map(|times| times * so_far).find(|all| all % own == 0).unwrap_or(own)
        };
        let period = ltl[f].operands().iter().map(|&a| row(a).period()).fold(period, common);
        rows[f.index()] = match ltl[f] {
            Op::Monitor(ref bit, ref all) => {
                monitor(bit, &Vec::from_iter(all.iter().map(|&a| row(a))), stem, period)
            }
            Op::Bounded(window, a) => ahead(window, row(a)),
            Op::Past(window, a) => back(window, row(a)),
            Op::Since(a, b) => since(true, [row(a), row(b)], stem, period),
            Op::Triggered(a, b) => since(false, [row(a), row(b)], stem, period),
            ref op => future(op, &rows, letters, stem, period),
        };
    }
    roots.iter().map(|root| rows[root.index()].values.clone()).collect()
}

fn future(op: &Op, rows: &[Row], letters: &[Bits], stem: usize, period: usize) -> Row {
    let length = stem + period;
    let after = |at: usize| if at + 1 < length { at + 1 } else { stem };
    let value = |a: Formula, at: usize| rows[a.index()].at(at);
    // Starting from all false gives the least fixpoint, and from all true the greatest.
    let start = matches!(op, Op::Globally(_) | Op::WeakUntil(..) | Op::Release(..));
    let (mut values, mut changed) = (vec![start; length], true);
    while std::mem::take(&mut changed) {
        for at in (0..length).rev() {
            let later = values[after(at)];
            let now = match *op {
                Op::Constant(constant) => constant,
                Op::Atom(signal) => letters[at].get(signal),
                Op::Not(a) => !value(a, at),
                Op::And(ref all) => all.iter().all(|&a| value(a, at)),
                Op::Or(ref all) => all.iter().any(|&a| value(a, at)),
                Op::Implies(a, b) => !value(a, at) || value(b, at),
                Op::Iff(a, b) => value(a, at) == value(b, at),
                Op::Next(a) => value(a, after(at)),
                Op::Finally(a) => value(a, at) || later,
                Op::Globally(a) => value(a, at) && later,
                Op::Until(a, b) | Op::WeakUntil(a, b) => value(b, at) || value(a, at) && later,
                Op::Release(a, b) | Op::StrongRelease(a, b) => {
                    value(b, at) && (value(a, at) || later)
                }
                _ => unreachable!("the other operators have functions of their own"),
            };
            changed |= std::mem::replace(&mut values[at], now) != now;
        }
    }
    Row { values, stem }
}

/// For each step up to `end`: in how many steps before it the row has `value`.
fn tally(row: &Row, value: bool, end: usize) -> Vec<usize> {
    let mut counts = vec![0];
    (0..end).for_each(|step| counts.push(counts[step] + usize::from(row.at(step) == value)));
    counts
}

fn ahead(window: Window, operand: &Row) -> Row {
    let length = operand.values.len();
    let decisive = tally(operand, !window.all, length + window.reach());
    let value = |at: usize| {
        (decisive[at + window.reach() + 1] > decisive[at + window.first()]) != window.all
    };
    Row { values: (0..length).map(value).collect(), stem: operand.stem }
}

/// The value repeats once the window has left the operand's stem or, if it has no end, holds a whole loop.
fn back(window: Window, operand: &Row) -> Row {
    let period = operand.values.len() - operand.stem;
    let stem = operand.stem + window.last().unwrap_or(window.first() + period);
    let decisive = tally(operand, !window.all, stem + period);
    let value = |at: usize| {
        let earliest = window.last().map_or(0, |last| at.saturating_sub(last));
        (decisive[(at + 1).saturating_sub(window.first())] > decisive[earliest]) != window.all
    };
    Row { values: (0..stem + period).map(value).collect(), stem }
}

/// `a S b` if `sign`, and else its dual. The latest step with `b` or without `a` decides. After one loop
/// that step is within the last loop or in the stem for good, so the value repeats.
fn since(sign: bool, [a, b]: [&Row; 2], stem: usize, period: usize) -> Row {
    let mut latest = None;
    let value = |at: usize| {
        if b.at(at) == sign || a.at(at) != sign {
            latest = Some(at);
        }
        latest.map_or(!sign, |step| b.at(step))
    };
    Row { values: (0..stem + 2 * period).map(value).collect(), stem: stem + period }
}

/// Runs the circuit until it starts a loop of its operands in a state in which it started one before.
fn monitor(bit: &MonitorBit, operands: &[&Row], stem: usize, period: usize) -> Row {
    let (mut values, mut state, mut seen) =
        (Vec::new(), vec![false; bit.circuit.latches()], FxHashMap::default());
    loop {
        let step = values.len();
        if step >= stem && (step - stem).is_multiple_of(period) {
            if let Some(stem) = seen.insert(state.clone(), step) {
                return Row { values, stem };
            }
        }
        let (read, outputs);
        read = Vec::from_iter(operands.iter().map(|row| row.at(step)));
        (outputs, state) = bit.circuit.step(&mut Truth, &state, &read);
        values.push(outputs[bit.output]);
    }
}
