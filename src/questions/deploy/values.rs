//! Value iteration in the arena: what each state costs, and the fewest violations that can be had.

use super::arena::{Arena, State};
use super::bounded_waiting::Patience;
use super::choices::Offer;
use super::moves::Move;
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::logic::table::Table;

/// Looking about a thousand steps ahead tells apart what differs in the long run.
const DISCOUNT: f64 = 0.999;
/// Each sweep goes only this part of the way, so that values settle in a periodic chain too.
const DAMPING: f64 = 0.8;
/// Prices, with a violation of a soft guarantee at 1. Waiting only breaks ties.
pub const WAITING: f64 = 2e-5;
const FAULT: f64 = 1e3;
const RISKING_FAULTS: f64 = 1e5;
/// Costs that are closer are taken as equal.
pub const TIE: f64 = 1e-6;

/// What it costs for a step that a soft guarantee waits, and that the assumptions do.
#[derive(Clone, Copy)]
pub struct Prices {
    pub soft_owing: f64,
    pub assumptions_owing: f64,
}

impl Move {
    fn is_faultless(&self) -> bool {
        self.charges.faults == 0 && !self.charges.breaks_assumptions
    }
}

impl Offer {
    /// Its expected cost, given that of each move. A move that is not to be made costs infinity.
    pub fn cost(&self, costs: &[f64]) -> f64 {
        let mut sum = 0.0;
        for branch in self.branches.iter().filter(|branch| branch.is_expected) {
            let least =
                branch.moves.iter().fold(f64::INFINITY, |a, &at| lesser(a, costs[at as usize]));
            if least == f64::INFINITY {
                return least;
            }
            sum += branch.probability * least;
        }
        sum
    }
}

fn lesser(a: f64, b: f64) -> f64 {
    if b < a {
        b
    } else {
        a
    }
}

impl State {
    pub fn cost(&self, costs: &[f64]) -> f64 {
        self.offers.iter().fold(f64::INFINITY, |least, offer| lesser(least, offer.cost(costs)))
    }
}

impl Arena {
    /// The ticks that one sweep takes.
    fn sweep_effort(&self) -> u64 {
        1 + self.states.iter().map(|state| 4 + state.moves.len() as u64).sum::<u64>() / 128
    }

    /// The states from which the controller can for ever avoid breaking an assumption, and failing a kept
    /// guarantee, on the inputs that the assumptions allow.
    pub fn faultless(&self, budget: &Budget) -> Result<Vec<bool>, Halt> {
        let (mut region, mut has_shrunk) = (vec![true; self.states.len()], true);
        while std::mem::take(&mut has_shrunk) {
            budget.spend(self.sweep_effort())?;
            for (at, state) in self.states.iter().enumerate().rev() {
                let stays = |own: &Move| own.is_faultless() && region[own.target];
                let cost = |own: &Move| if stays(own) { 0.0 } else { f64::INFINITY };
                if region[at] && state.cost(&state.moves.iter().map(cost).collect::<Vec<_>>()) > 0.0
                {
                    (region[at], has_shrunk) = (false, true);
                }
            }
        }
        Ok(region)
    }

    /// No machine that keeps the kept set, and neither breaks nor blocks the assumptions, has fewer
    /// violations a step. `None` if there is no such machine.
    ///
    /// Such a machine stays in the game's winning region. It never visibly fails a kept guarantee, since
    /// its trace can go on to meet the assumptions. So all its moves are faultless ones of the arena. Now
    /// take any values v, and let d be the least that one step of value iteration adds to any of them. By
    /// induction n steps cost at least n·d less the spread of v, whatever the machine remembers (Odoni).
    /// So the bound holds however early the iteration stops. Kept liveness plays no part in it.
    pub fn least_violations(
        &self,
        faultless: &[bool],
        budget: &Budget,
    ) -> Result<Option<f64>, Halt> {
        if !faultless[0] {
            return Ok(None);
        }
        let is_open = |own: &Move| own.is_faultless() && faultless[own.target];
        let (mut reached, mut done) = (Table::starting_with(0), 0);
        while let Some(state) = reached.get(done).map(|&at| &self.states[at]) {
            let branches = state.offers.iter().flat_map(|offer| &offer.branches);
            let moves = branches.filter(|branch| branch.probability > 0.0).flat_map(|b| &b.moves);
            for own in moves.map(|&at| &state.moves[at as usize]).filter(|own| is_open(own)) {
                reached.add(own.target);
            }
            done += 1;
        }
        let (mut values, mut costs, mut best) = (vec![0.0; self.states.len()], Vec::new(), 0f64);
        let ticks = self.sweep_effort();
        for _ in 0..sweeps(ticks) {
            budget.spend(ticks)?;
            let mut gain = |&at: &usize| {
                let cost = |own: &Move| match is_open(own) {
                    true => f64::from(own.charges.missed) + values[own.target],
                    false => f64::INFINITY,
                };
                costs.clear();
                costs.extend(self.states[at].moves.iter().map(cost));
                self.states[at].cost(&costs) - values[at]
            };
            let gains: Vec<f64> = reached.iter().map(&mut gain).collect();
            let (least, most) = spread(&gains);
            best = best.max(least);
            if most - least < 1e-10 {
                break;
            }
            reached
                .iter()
                .zip(gains)
                .for_each(|(&at, gain)| values[at] += DAMPING * (gain - least));
        }
        // What rounding may have added is taken off.
        Ok(Some((best - 1e-9).max(0.0)))
    }
}

fn sweeps(ticks_each: u64) -> u64 {
    (effort::VALUE_ITERATION.get() / ticks_each).clamp(20, 3_000)
}

fn spread(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::MAX, f64::MIN), |(least, most), &v| (least.min(v), most.max(v)))
}

/// The discounted cost of each state, in each mood of a [`Patience`].
pub struct Values<'a> {
    pub arena: &'a Arena,
    pub patience: Patience,
    /// For each move of each state.
    prices: std::rc::Rc<[Vec<f64>]>,
    by_mood: Vec<Vec<f64>>,
}

impl<'a> Values<'a> {
    /// The values with kept liveness left out.
    pub fn new(
        arena: &'a Arena,
        faultless: &[bool],
        prices: Prices,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let price = |own: &Move, is_faultless: bool| {
            let charges = own.charges;
            let risks = is_faultless && !(own.is_faultless() && faultless[own.target]);
            f64::from(charges.missed + charges.missed_once)
                + WAITING * f64::from(charges.kept_owing)
                + prices.soft_owing * f64::from(charges.soft_owing)
                + prices.assumptions_owing * f64::from(charges.assumptions_owing)
                + FAULT * f64::from(charges.faults + u32::from(charges.breaks_assumptions))
                + RISKING_FAULTS * f64::from(risks)
        };
        let row = |(state, &is_faultless): (&State, &bool)| {
            state.moves.iter().map(|own| price(own, is_faultless)).collect()
        };
        let mut values = Values {
            arena,
            patience: Patience::ENDLESS,
            prices: arena.states.iter().zip(faultless).map(row).collect(),
            by_mood: vec![vec![0.0; arena.states.len()]],
        };
        let ticks = arena.sweep_effort();
        let mut rise = 0.0;
        for _ in 0..sweeps(ticks) {
            budget.spend(ticks)?;
            let changes = values.sweep(0, DAMPING);
            let (least, most) = spread(&changes);
            rise = changes[0];
            if most - least < TIE / 100.0 {
                break;
            }
        }
        // From here on all values would rise alike.
        values.by_mood[0].iter_mut().for_each(|value| *value += rise / (1.0 - DISCOUNT));
        Ok(values)
    }

    /// The values for a controller whose patience ends, from those for one whose does not.
    pub fn with_patience(&self, patience: Patience, budget: &Budget) -> Result<Self, Halt> {
        /// The moods that a run stays in for a while get this many sweeps for each of the others'.
        const REPEATS: usize = 4;
        let by_mood = vec![self.by_mood[0].clone(); patience.moods()];
        let mut values = Values { patience, by_mood, prices: self.prices.clone(), ..*self };
        let (ticks, moods) = (self.arena.sweep_effort(), values.patience.moods());
        let rounds = (sweeps(ticks) as usize / (moods + 2 * REPEATS)).max(3);
        // A mood leads to later ones or to the first, so one round carries values through a whole wait.
        for _ in 0..rounds {
            let mut largest = 0f64;
            for mood in (0..moods).rev() {
                let lingers = mood == 0 || values.patience.is_over(mood);
                for _ in 0..if lingers { REPEATS } else { 1 } {
                    budget.spend(ticks)?;
                    let (least, most) = spread(&values.sweep(mood, 1.0));
                    largest = largest.max(most).max(-least);
                }
            }
            if largest < TIE / 100.0 {
                break;
            }
        }
        Ok(values)
    }

    /// Updates one mood, and gives what a full step would change.
    fn sweep(&mut self, mood: usize, damping: f64) -> Vec<f64> {
        let mut costs = Vec::new();
        let mut change = |(at, state): (usize, &State)| {
            self.costs(at, mood, &mut costs);
            state.cost(&costs) - self.by_mood[mood][at]
        };
        let changes: Vec<f64> = self.arena.states.iter().enumerate().map(&mut change).collect();
        self.by_mood[mood].iter_mut().zip(&changes).for_each(|(value, by)| *value += damping * by);
        changes
    }

    /// What each move of a state costs, now and later.
    pub fn costs(&self, state: usize, mood: usize, costs: &mut Vec<f64>) {
        let must_win = self.patience.is_over(mood);
        let cost = |(own, price): (&Move, &f64)| match must_win && !own.is_winning {
            true => f64::INFINITY,
            false => {
                price + DISCOUNT * self.by_mood[self.patience.after(mood, own.priority)][own.target]
            }
        };
        costs.clear();
        costs.extend(self.arena.states[state].moves.iter().zip(&self.prices[state]).map(cost));
    }
}
