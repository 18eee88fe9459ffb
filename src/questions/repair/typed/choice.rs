//! From the guesses that suffice to the few that are listed.
//!
//! A repair is faithful if it follows from what its author left out. So each guess that suffices gives its odds to all
//! that follow from it, and the repair with the most is listed. The next is the one with the most from the guesses that
//! are left, which is why no two mean the same.

use super::frontier::Frontier;
use super::guess::{Closed, Guess, Kind};
use super::odds::MOST_FACTS;
use crate::error::Result;
use crate::questions::repair::trials::Trials;
use rustc_hash::FxHashSet;

/// What is left of a repair's worth for each fact that its reader has to take in. Suite `mutants`, as are the others.
const BREVITY: f64 = 0.9;
/// What is left of the odds of a guess that does as well with the opposite of one of its causes.
const INDIFFERENCE: f64 = 0.15;
/// The likeliest guesses, which are compared with each other, and the games for weakening one repair.
const MOST_COMPARED: usize = 400;
const MOST_WEAKENINGS: usize = 12;

/// A repair with less than this share of the best one's worth is not listed.
const FLOOR: f64 = 0.002;

/// The guesses that no listed repair follows from, with their odds; and the worth of the first repair.
pub struct Ballot(Vec<(usize, f64)>, Option<f64>);

impl Ballot {
    /// Of those that a controller can break, or else of the others.
    pub fn of(frontier: &Frontier, breakable: bool) -> Ballot {
        let (found, vocabulary) = (&frontier.found, &frontier.games.vocabulary);
        let all = FxHashSet::from_iter(
            found.iter().filter(|own| own.is_breakable == breakable).map(|own| &own.closed.guess),
        );
        let odds = |at: usize| {
            let guess = &found[at].closed.guess;
            let is_idle = |&fact: &usize| {
                !frontier.odds.is_cause(fact, guess, vocabulary)
                    && all.contains(&guess.without(fact).with(fact ^ 1, vocabulary))
            };
            // The inputs of a step come before its outputs, so there an idle cause is nothing but a switch.
            let left = if guess.kind == Kind::Exclusion { 0.0 } else { INDIFFERENCE };
            (at, found[at].odds * if guess.cause.iter().any(is_idle) { left } else { 1.0 })
        };
        let mut votes = Vec::from_iter(
            (0..found.len())
                .filter(|&at| found[at].is_breakable == breakable && found[at].odds > 0.0)
                .map(odds),
        );
        votes.retain(|own| own.1 > 0.0);
        votes.sort_by(|a, b| b.1.total_cmp(&a.1));
        votes.truncate(MOST_COMPARED);
        Ballot(votes, None)
    }

    fn worth(&self, frontier: &Frontier, repair: &Closed) -> f64 {
        let supports = |own: &&(usize, f64)| {
            repair.follows_from(&frontier.found[own.0].closed.guess, &frontier.games.vocabulary)
        };
        // Without a pattern of the file's, a response takes a formula of the past.
        let is_spelt_out = repair.guess.kind == Kind::Response && frontier.call.is_none();
        let lengths = repair.guess.facts().map(|own| frontier.games.vocabulary.length(own));
        // That one of two unrelated things recurs, or that something does while nothing is done, is harder to
        // believe than to read.
        let is_choice =
            |&own: &usize| own & 1 == 1 && frontier.games.vocabulary.condition(own).is_pair;
        let choices = repair.guess.miss.len().saturating_sub(1)
            + repair.guess.miss.iter().filter(|own| is_choice(own)).count();
        let choices = if repair.guess.kind == Kind::Exclusion { 0 } else { choices };
        let length = lengths.sum::<f64>()
            + 3.0 * (choices + 2 * usize::from(frontier.odds.rewards_rest(&repair.guess))) as f64
            + if is_spelt_out { 2.0 } else { 0.0 };
        self.0.iter().filter(supports).map(|own| own.1).sum::<f64>() * BREVITY.powf(length)
    }

    /// The best guess as it is, with its worth.
    pub fn leader(&self, frontier: &Frontier) -> Option<(usize, f64)> {
        let worths =
            self.0.iter().map(|own| (own.0, self.worth(frontier, &frontier.found[own.0].closed)));
        worths.rev().max_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Takes out the guesses that one follows from.
    pub fn settle(&mut self, frontier: &Frontier, at: usize) {
        let (repair, vocabulary) = (&frontier.found[at].closed, &frontier.games.vocabulary);
        self.0.retain(|own| {
            own.0 != at && !repair.follows_from(&frontier.found[own.0].closed.guess, vocabulary)
        });
    }

    /// The best guess, weakened for as long as it suffices and then follows from enough others to be worth its length. If
    /// that has changed it, it follows as it was. There is none once all that are left are negligible.
    pub fn next(&mut self, frontier: &mut Frontier, trials: &mut Trials<'_>) -> Result<Vec<Guess>> {
        let Some((mut best, mut worth)) = self.leader(frontier) else { return Ok(Vec::new()) };
        if worth < FLOOR * *self.1.get_or_insert(worth) {
            return Ok(Vec::new());
        }
        let (leader, mut tried) = (best, FxHashSet::default());
        while tried.len() < MOST_WEAKENINGS
            && frontier.games.decides(frontier.found[best].closed.guess.kind)
        {
            let idle = frontier.idle(trials, best)?;
            let (own, vocabulary) = (&frontier.found[best].closed, &frontier.games.vocabulary);
            let joined = |other: &Guess| {
                let is_fit = match (own.guess.kind, other.kind) {
                    (Kind::Effect, Kind::Effect) => other.miss == own.guess.miss,
                    (Kind::Fairness, Kind::Response) => true,
                    (own, other) => own == other,
                };
                let mut more =
                    other.facts().filter(|&fact| !own.of_cause.get(fact) && !own.of_miss.get(fact));
                let both = more.try_fold(own.guess.clone(), |all, fact| {
                    (!own.of_cause.get(fact ^ 1) && !idle.get(fact))
                        .then(|| all.with(fact, vocabulary))
                })?;
                (is_fit
                    && both.len() > own.guess.len()
                    && both.len() <= MOST_FACTS
                    && !tried.contains(&both))
                .then_some(both)
            };
            let rated = |guess: Guess| {
                let Closed { guess, of_cause, of_miss } = guess.closed(vocabulary);
                let closed = Closed {
                    guess,
                    of_cause: of_cause.union(&own.of_cause),
                    of_miss: of_miss.union(&own.of_miss),
                };
                (self.worth(frontier, &closed), closed.guess)
            };
            let weaker = self
                .0
                .iter()
                .filter_map(|other| joined(&frontier.found[other.0].closed.guess))
                .map(rated);
            let Some((more, guess)) =
                weaker.rev().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|own| own.0 > worth)
            else {
                break;
            };
            let fact = guess
                .facts()
                .find(|&fact| own.guess.facts().all(|own| own != fact))
                .expect("it is longer");
            let opposite = guess.without(fact).with(fact ^ 1, vocabulary);
            // A fact has no bearing on a repair that does as well with its opposite.
            if let Some(at) = frontier.attempt(trials, &guess, Some(best))? {
                let rival = if frontier.odds.is_cause(fact, &guess, &frontier.games.vocabulary) {
                    None
                } else {
                    frontier.attempt(trials, &opposite, Some(best))?
                };
                if rival.is_none() {
                    (best, worth) = (at, more);
                }
            }
            tried.insert(guess);
        }
        [leader, best].into_iter().for_each(|at| self.settle(frontier, at));
        Ok([best]
            .into_iter()
            .chain((leader != best).then_some(leader))
            .map(|at| frontier.found[at].closed.guess.clone())
            .collect())
    }
}
