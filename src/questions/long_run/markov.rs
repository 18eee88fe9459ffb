//! The long run of a finite Markov chain, by eliminating its states.
//!
//! Nothing is iterated and, as in the method of Grassmann, Taksar and Heyman, nothing is subtracted, so
//! the result is exact up to rounding however slowly the chain mixes.

use crate::budget::{Budget, Halt};
use rustc_hash::FxHashMap;

/// What leaving a state brings. Once states are eliminated, a move stands for the paths through them.
#[derive(Clone)]
pub struct Row {
    moves: FxHashMap<usize, f64>,
    /// The expected reward and number of steps of a move.
    pub reward: f64,
    steps: f64,
    /// The least priority that a move can see.
    priority: u32,
    /// The probability of ending in a closed class that is eliminated, and the sum of it times their values.
    ended: (f64, f64),
}

impl Default for Row {
    fn default() -> Self {
        let moves = FxHashMap::default();
        Row { moves, reward: 0.0, steps: 1.0, priority: u32::MAX, ended: (0.0, 0.0) }
    }
}

impl Row {
    pub fn add(&mut self, target: usize, probability: f64, priority: u32) {
        *self.moves.entry(target).or_default() += probability;
        self.priority = self.priority.min(priority);
    }
}

/// For each state, the expected reward a step in the long run.
pub fn mean_reward(rows: Vec<Row>, budget: &Budget) -> Result<Vec<f64>, Halt> {
    solve(rows, |class| class.reward / class.steps, budget)
}

/// For each state, the probability that the least priority seen infinitely often is odd. A run ends in a
/// closed class and takes all its edges infinitely often, almost surely.
pub fn rejection(rows: Vec<Row>, budget: &Budget) -> Result<Vec<f64>, Halt> {
    solve(rows, |class| f64::from(class.priority % 2), budget)
}

/// The expected `value` of the closed class that a run ends in. That is given a row for the paths from
/// one state of the class back to it.
fn solve(mut rows: Vec<Row>, value: fn(&Row) -> f64, budget: &Budget) -> Result<Vec<f64>, Halt> {
    let mut predecessors = vec![Vec::new(); rows.len()];
    for (from, row) in rows.iter().enumerate() {
        row.moves.keys().for_each(|&to| predecessors[to].push(from));
    }
    for state in (0..rows.len()).rev() {
        let (earlier, rest) = rows.split_at_mut(state);
        let row = &mut rest[0];
        row.moves.remove(&state);
        if row.moves.is_empty() && row.ended.0 == 0.0 {
            row.ended = (1.0, value(row));
        }
        let leaving = (row.moves.values().sum::<f64>() + row.ended.0).max(f64::MIN_POSITIVE);
        let shares = [&mut row.reward, &mut row.steps, &mut row.ended.0, &mut row.ended.1];
        row.moves.values_mut().chain(shares).for_each(|share| *share /= leaving);
        for from in std::mem::take(&mut predecessors[state]) {
            let Some(before) = earlier.get_mut(from) else { continue };
            let Some(p) = before.moves.remove(&state) else { continue };
            budget.spend(1 + row.moves.len() as u64 / 32)?;
            for (&to, &q) in &row.moves {
                *before.moves.entry(to).or_insert_with(|| {
                    predecessors[to].push(from);
                    0.0
                }) += p * q;
            }
            before.reward += p * row.reward;
            before.steps += p * row.steps;
            before.priority = before.priority.min(row.priority);
            before.ended = (before.ended.0 + p * row.ended.0, before.ended.1 + p * row.ended.1);
        }
    }
    let mut values: Vec<f64> = Vec::with_capacity(rows.len());
    for row in &rows {
        values.push(row.ended.1 + row.moves.iter().map(|(&to, p)| p * values[to]).sum::<f64>());
    }
    // Paths too unlikely for floating point can leave a class without a value.
    values.iter().all(|value| value.is_finite()).then_some(values).ok_or(Halt::Inapplicable)
}
