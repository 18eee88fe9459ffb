//! The step of policy iteration: a better row for one state, on all letters at once.
//!
//! Let the state's row be variables whenever it reads one position of the lasso, and count the lost words as a
//! function of those variables and of the letter there. Summed over the positions, that is what each move on each
//! letter would cost if no other changed. Moves that are each better can be worse together, so the exact count
//! decides, and a change that fails is tried on fewer letters.

use super::plays::{Plays, Policy, Row, Words};
use crate::budget::Halt;
use crate::effort;
use crate::lasso::count::ratio;
use crate::logic::bdd::{Bdd, Substitution};
use crate::logic::counts::{Counts, Operation};
use crate::logic::Algebra;
use fastrand::Rng;
use num_bigint::BigUint;
use std::ops::Range;

/// Some entries of one state's row.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Entries {
    pub state: usize,
    pub range: Range<usize>,
    /// If not, they are constants, as the outputs of a Moore machine.
    pub read_letter: bool,
}

/// A row by which a policy loses fewer words.
#[derive(Clone)]
pub struct Improvement {
    pub row: Row,
    /// The share of its losses that it saves.
    pub gain: f64,
}

impl Plays {
    /// A row with other `entries` that loses fewer of `words`.
    pub fn improvement(
        &self,
        policy: &Policy,
        entries: &Entries,
        words: &Words,
    ) -> Result<Option<Improvement>, Halt> {
        let (bdds, old) = (&self.bdds, &policy.rows[entries.state]);
        let new = self.nearest(old, entries, self.cheapest(policy, entries, words)?)?;
        if new == *old {
            return Ok(None);
        }
        let mut changed = bdds.not(&bdds.compute(|algebra| algebra.equal(old, &new))?);
        let (before, mut trial) = (self.count(&self.losses(policy, words)?)?, policy.clone());
        let (mut inputs, mut rng) =
            (Vec::from_iter(bdds.support(new.iter().chain(old)).0.iter()), Rng::with_seed(0));
        rng.shuffle(&mut inputs);
        for _ in 0..=effort::HALVINGS.get() {
            let mixed = new.iter().zip(old).map(|(new, old)| bdds.ite(&changed, new, old));
            trial.rows[entries.state] = mixed.collect::<Result<_, _>>()?;
            let after = self.count(&self.losses(&trial, words)?)?;
            if after < before {
                let row = trial.rows.swap_remove(entries.state);
                return Ok(Some(Improvement { row, gain: ratio(&(&before - after), &before) }));
            }
            changed = loop {
                let Some(input) = inputs.pop() else { return Ok(None) };
                let half = bdds.and(&changed, &bdds.cube([(input, rng.bool())])?)?;
                if half != changed && !bdds.is_false(&half) {
                    break half;
                }
            };
        }
        Ok(None)
    }

    /// For each letter, the values of the entries that cost least.
    fn cheapest(&self, policy: &Policy, entries: &Entries, words: &Words) -> Result<Bdd, Halt> {
        let (bdds, free) = (&self.bdds, &self.choices[entries.range.clone()]);
        let (variables, mut terms) = (self.functions(free), Vec::new());
        for lassos in words.iter().filter(|lassos| !bdds.is_false(&lassos.set)) {
            let mut positions = self.visits(policy, entries.state, lassos.shape)?;
            positions.truncate(if entries.read_letter { usize::MAX } else { 1 });
            for position in positions {
                let lost = self.lost(policy, lassos, |state, at, row| {
                    if state == entries.state && (at == position || !entries.read_letter) {
                        row[entries.range.clone()].clone_from_slice(&variables);
                    }
                })?;
                // To add those that are won is to take away those that are lost, but for a constant.
                let costly = if lassos.sign < 0 { bdds.not(&lost) } else { lost };
                terms.push((costly, lassos.shape.length(), position));
            }
        }
        let (mut counts, mut cost) = (Counts::new(bdds), Counts::ZERO);
        for (costly, length, position) in terms {
            let mut places = vec![None; bdds.variables().len()];
            free.iter().for_each(|&variable| places[variable] = Some(variable));
            for (&here, &first) in self.letters[position].iter().zip(&self.letters[0]) {
                places[here] = entries.read_letter.then_some(first);
            }
            let weight = BigUint::from(1u8) << (self.property.inputs * length);
            let own = counts.of(&costly, &weight, &places)?;
            cost = counts.combine(Operation::Sum, cost, own)?;
        }
        let cheapest = counts.least_at(cost, &free.iter().copied().collect())?;
        if entries.range.start > 0 || entries.range.end < self.target_bits {
            return Ok(cheapest);
        }
        let bits = &variables[..self.target_bits];
        bdds.and(&cheapest, &bdds.compute(|algebra| algebra.is_below(bits, policy.rows.len()))?)
    }

    /// A row whose entries are `allowed`, and each like the old one where it can be. A move that makes no difference
    /// now often does once another state has changed, so simpler rows in its place end in worse machines.
    fn nearest(&self, old: &Row, entries: &Entries, mut allowed: Bdd) -> Result<Row, Halt> {
        let (bdds, mut row) = (&self.bdds, old.clone());
        let free = bdds.set(self.choices[entries.range.clone()].iter().copied())?;
        for entry in entries.range.clone() {
            let variable = self.choices[entry];
            let may_be = |value| bdds.and_exists(&allowed, &bdds.cube([(variable, value)])?, &free);
            row[entry] = bdds.ite(&old[entry], &may_be(true)?, &bdds.not(&may_be(false)?))?;
            allowed =
                bdds.substitute(&allowed, &Substitution::new([(variable, row[entry].clone())]))?;
        }
        Ok(row)
    }
}
