//! The constraint that a sketch satisfies a property, on its unrolled run.
//!
//! [`obligations`](super::obligations) lists the values of the observer's latches. Here they stay gates, so
//! the size grows with the number of latches and with the steps that they take to settle.

use super::row::Row;
use super::rows::Rows;
use crate::budget::{Budget, Halt};
use crate::encode::table::weighted;
use crate::encode::transducer::{first_of, Transducer};
use crate::encode::{Encoder, Rounds};
use crate::lasso::{Shape, Word};
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::sat::Sat;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::machine::environment::Environment;
use crate::spec::property::Property;

/// The sketch from the state that `start` selects, on letters that are constants.
#[derive(Clone, Copy)]
struct Reading<'a> {
    letters: &'a Table<Bits>,
    rows: &'a [Vec<Row>],
    start: &'a [Lit],
}

/// The sketch with an environment, as a system without inputs. It has a bit for each state of either.
#[derive(Clone, Copy)]
struct Facing<'a> {
    machine: Reading<'a>,
    environment: &'a Environment,
    is_moore: bool,
}

/// That the property holds on `word`, whose letters have their rows.
pub fn on_word(
    property: &Property,
    machine: &mut Rows,
    start: &[Lit],
    word: &Word,
    budget: &Budget,
) -> Result<Lit, Halt> {
    let Rows { sat, letters, rows, .. } = machine;
    let bits: Vec<Lit> =
        word.letters().iter().flat_map(|letter| letter.constants(sat, property.inputs)).collect();
    holds(property, sat, Reading { letters, rows, start }, (word.shape(), &bits), budget)
}

/// That it holds on the trace with an environment, whose letters have their rows.
pub fn against(
    property: &Property,
    machine: &mut Rows,
    start: &[Lit],
    environment: &Environment,
    budget: &Budget,
) -> Result<Lit, Halt> {
    let is_moore = machine.label(0).is_some();
    let Rows { sat, letters, rows, .. } = machine;
    let system = Facing { machine: Reading { letters, rows, start }, environment, is_moore };
    holds(&property.with_inputs(0), sat, system, (Shape { stem: 0, period: 1 }, &[]), budget)
}

/// Without the past, the trace has gone round its loop once within a round for each state. The latches of
/// the past then settle, so in these rounds every machine's trace closes, and the result is exact.
fn holds(
    property: &Property,
    sat: &mut Sat,
    system: impl Transducer<Sat>,
    lasso: (Shape, &[Lit]),
    budget: &Budget,
) -> Result<Lit, Halt> {
    let (states, period) = (system.states().unwrap_or(1), lasso.0.period);
    let longest = states.saturating_mul(property.given.states).saturating_mul(period);
    let settling = property.lowered.settling;
    let steps = settling.steps(longest).saturating_add(settling.period(longest));
    let step = states * (states + property.outputs)
        + property.observer.circuit.size()
        + property.normal.terms.len();
    let gates = steps.saturating_mul(step) as u64;
    budget.reserve(gates.saturating_mul(100)).and_then(|()| budget.spend(gates / 16))?;
    let rounds = Rounds::AtMost(steps.div_ceil(period));
    Ok(Encoder::new(sat, property, budget).satisfies(sat, system, lasso, rounds)?[0])
}

impl Reading<'_> {
    /// The outputs and the next state.
    fn on(self, sat: &mut Sat, state: &[Lit], letter: &Bits) -> Row {
        let rows = &self.rows[self.letters.find(letter).expect("the letter has its rows")];
        let mut select = |part: fn(&Row) -> &Vec<Lit>| {
            let column = |at: usize| weighted(&mut sat.aig, state, |from| part(&rows[from])[at]);
            (0..part(&rows[0]).len()).map(column).collect()
        };
        Row { next: select(|row| &row.next), outputs: select(|row| &row.outputs) }
    }
}

impl Transducer<Sat> for Reading<'_> {
    fn start(&self, _: &Sat) -> Vec<Lit> {
        self.start.to_vec()
    }

    fn states(&self) -> Option<usize> {
        Some(self.start.len())
    }

    fn step(
        &self,
        sat: &mut Sat,
        _: &mut Vec<Lit>,
        (state, input): (&[Lit], &[Lit]),
        (outputs, next): (&mut [Lit], &mut [Lit]),
    ) {
        let row = self.on(sat, state, &Bits::from_bools(input.iter().map(|&bit| bit == Lit::TRUE)));
        outputs.copy_from_slice(&row.outputs);
        next.copy_from_slice(&row.next);
    }
}

impl Transducer<Sat> for Facing<'_> {
    fn start(&self, sat: &Sat) -> Vec<Lit> {
        [&first_of(sat, self.environment.states()), self.machine.start].concat()
    }

    fn states(&self) -> Option<usize> {
        Some(self.environment.states() * self.machine.start.len())
    }

    fn step(
        &self,
        sat: &mut Sat,
        _: &mut Vec<Lit>,
        (state, _): (&[Lit], &[Lit]),
        (signals, next): (&mut [Lit], &mut [Lit]),
    ) {
        let (theirs, ours) = state.split_at(self.environment.states());
        for (from, (here, letter)) in theirs.iter().zip(&self.environment.shows).enumerate() {
            let row = self.machine.on(sat, ours, letter);
            let seen = match self.is_moore {
                true => self.machine.on(sat, &row.next, letter).outputs,
                false => row.outputs.clone(),
            };
            let input = letter.constants(sat, signals.len() - row.outputs.len());
            let values = [input, row.outputs, self.environment.next_on(sat, from, &seen), row.next];
            for (bit, value) in signals.iter_mut().chain(&mut *next).zip(values.concat()) {
                let taken = sat.and(here, &value);
                *bit = sat.or(bit, &taken);
            }
        }
    }

    fn same(&self, sat: &mut Sat, a: &[Lit], b: &[Lit]) -> Lit {
        sat.equal(a, b)
    }
}
