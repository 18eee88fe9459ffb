//! The search for guesses that suffice, likeliest first.
//!
//! Only a guess that suffices is weakened further. Most never reach a game: they follow from one that has failed,
//! or a counter-strategy that has beaten another beats them too.

use super::evidence::Evidence;
use super::games::{Games, Role};
use super::guess::{Closed, Guess, Kind};
use super::odds::{Odds, MOST_FACTS};
use super::vocabulary::{Fact, Time};
use crate::budget::Halt;
use crate::check::repair::only_weakens;
use crate::error::Result;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use crate::questions::repair::trials::{beside, Trials};
use crate::run::Task;
use crate::solvers::all_inputs::gr1::variations::Ground;
use crate::solvers::all_inputs::gr1::Game;
use crate::spec::change::Change;
use crate::spec::survey::Survey;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BinaryHeap;

/// A guess that suffices.
pub struct Found {
    pub closed: Closed,
    /// How likely it is to be just what its author left out.
    pub odds: f64,
    /// A controller can win by making it fail.
    pub is_breakable: bool,
    /// The controller loses outside these states.
    region: Option<Bdd>,
}

pub struct Frontier {
    /// The changes that all guesses are made beside.
    pub base: Vec<Change>,
    pub survey: Survey,
    pub games: Games,
    pub found: Vec<Found>,
    pub call: Option<(String, bool)>,
    pub odds: Odds,
    /// Each with the bits of its odds, which sort as those do, and the one that it is a weakening of.
    queue: BinaryHeap<(u64, usize)>,
    waiting: Vec<(Guess, Option<usize>)>,
    seen: FxHashSet<Guess>,
    failed: Vec<Guess>,
    evidence: Vec<Evidence>,
    regions: FxHashMap<Ground, Option<Bdd>>,
    /// By guarantee and fact.
    holdable: FxHashMap<(usize, Fact), bool>,
    ledger: Ledger,
}

/// Effort on lost games and on counter-strategies, and the games that those have saved.
#[derive(Default)]
struct Ledger {
    games: u64,
    on_games: u64,
    on_evidence: u64,
    saved: u64,
}

impl Ledger {
    fn pays(&self) -> bool {
        self.on_evidence <= self.on_games / 2 + self.saved * self.on_games / self.games.max(1) / 4
    }
}

impl Frontier {
    /// `open` are the guarantees of the conflict that may change.
    pub fn new(
        base: Vec<Change>,
        survey: Survey,
        games: Games,
        [conflict, open]: [&[usize]; 2],
        may_assume: bool,
    ) -> Frontier {
        let odds = Odds::new(&survey.spec, &games.vocabulary, conflict);
        let mut seeds = if may_assume {
            odds.assumptions(&survey, &games.vocabulary, &games.evasions)
        } else {
            Vec::new()
        };
        for (site, share) in odds.of_sites(&survey.sites).into_iter().enumerate() {
            let root = Guess { kind: Kind::Exception(site), cause: Vec::new(), miss: Vec::new() };
            seeds.extend(open.contains(&survey.sites[site].clause).then_some((root, share)));
        }
        seeds.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (found, call, queue, waiting, seen, failed, evidence, regions, holdable, ledger) =
            Default::default();
        let mut own = Frontier {
            base,
            survey,
            games,
            found,
            call,
            odds,
            queue,
            waiting,
            seen,
            failed,
            evidence,
            regions,
            holdable,
            ledger,
        };
        seeds.into_iter().for_each(|(guess, odds)| own.enqueue(guess, odds, None));
        own
    }

    fn enqueue(&mut self, guess: Guess, odds: f64, parent: Option<usize>) {
        if self.seen.insert(guess.clone()) {
            self.queue.push((odds.to_bits(), self.waiting.len()));
            self.waiting.push((guess, parent));
        }
    }

    /// The odds of the likeliest guess that has not been tried, together with its weakenings.
    pub fn prospect(&self) -> f64 {
        self.queue.peek().map_or(0.0, |own| f64::from_bits(own.0))
    }

    pub fn changes(&self, trials: &Trials<'_>, guess: &Guess) -> Vec<Change> {
        beside(
            &self.base,
            &guess.change(
                &self.games.vocabulary,
                (&self.survey.sites, trials.editable),
                &self.call,
            ),
        )
    }

    /// Tries the next guess.
    pub fn advance(&mut self, trials: &mut Trials<'_>) -> Result<()> {
        let Some((odds, at)) = self.queue.pop() else { return Ok(()) };
        let ((guess, parent), odds) = (self.waiting[at].clone(), f64::from_bits(odds));
        let Some(at) = self.attempt(trials, &guess, parent)? else { return Ok(()) };
        for &miss in &guess.miss {
            if !self.odds.drivers.contains_key(&miss) {
                let drivers = self.playing(trials, |own, _| own.games.drivers(miss))?.0;
                self.odds.drivers.insert(miss, drivers.unwrap_or_default());
            }
        }
        let idle = self.idle(trials, at)?;
        let (ends, vocabulary) =
            (self.odds.ends_here(&guess, &self.survey.sites), &self.games.vocabulary);
        self.found[at].odds += odds * ends;
        let is_on_inputs = guess.miss.iter().all(|&own| vocabulary.condition(own).reads_inputs);
        if guess.len() < MOST_FACTS && is_on_inputs {
            let looks_ahead = match guess.kind {
                Kind::Exception(site) => {
                    self.games.models[site].as_ref().is_some_and(|own| own.role == Role::Late)
                }
                _ => true,
            };
            let Closed { of_cause, of_miss, .. } = &self.found[at].closed;
            let is_open = |fact: Fact| !of_cause.get(fact) && !of_miss.get(fact) && !idle.get(fact);
            let admits = |fact: Fact| {
                is_open(fact)
                    && is_open(fact ^ 1)
                    && (looks_ahead || vocabulary.condition(fact).time == Time::Now)
            };
            for (weaker, share) in
                self.odds.weakenings(&guess, (vocabulary, &self.survey.sites), admits)
            {
                self.enqueue(weaker, odds * (1.0 - ends) * share, Some(at));
            }
        }
        Ok(())
    }

    /// The facts that would only add words to a guess that has been found.
    pub fn idle(&mut self, trials: &mut Trials<'_>, at: usize) -> Result<Bits> {
        Ok(self
            .playing(trials, |own, _| own.games.idle(&own.found[at].closed.guess))?
            .0
            .unwrap_or_default())
    }

    /// Runs `work` on the games within the effort for one, and gives what it took.
    fn playing<T>(
        &mut self,
        trials: &mut Trials<'_>,
        work: impl FnOnce(&mut Self, &Task) -> Result<T, Halt>,
    ) -> Result<(Option<T>, u64)> {
        let before = trials.spent;
        let result = trials.within(trials.patience, |task| {
            self.games.variations.arena.bdds.set_budget(&task.budget);
            Ok(work(self, task)?)
        })?;
        Ok((result, trials.spent - before))
    }

    fn region(&mut self, task: &Task, ground: Ground) -> Result<Option<Bdd>, Halt> {
        if !self.regions.contains_key(&ground) {
            let region = self.games.region(task, ground)?;
            self.regions.insert(ground, region);
        }
        Ok(self.regions[&ground].clone())
    }

    /// Whether a guess is known to fail without a game of its own.
    fn is_ruled_out(&mut self, trials: &mut Trials<'_>, guess: &Guess) -> Result<bool> {
        let (vocabulary, rough) = (&self.games.vocabulary, guess.closed(&self.games.vocabulary));
        trials.spent += 1 + self.failed.len() as u64 / 64;
        if self.failed.iter().any(|own| rough.follows_from(own, vocabulary)) {
            return Ok(true);
        }
        if !self.games.decides(guess.kind) {
            return Ok(false);
        }
        let budget = trials.task.budget.clone();
        self.games.variations.arena.bdds.set_budget(&budget);
        for at in (0..self.evidence.len()).rev() {
            trials.spent += 1 + self.evidence[at].size() as u64 / 64;
            if self.evidence[at].beats(&mut self.games, guess)? {
                self.evidence[at..].rotate_left(1);
                self.ledger.saved += 1;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The place among those found of a guess, if it is seen to suffice.
    pub fn attempt(
        &mut self,
        trials: &mut Trials<'_>,
        guess: &Guess,
        parent: Option<usize>,
    ) -> Result<Option<usize>> {
        if self.is_ruled_out(trials, guess)? {
            return Ok(None);
        }
        let Some(closed) = self.playing(trials, |own, _| own.games.closed(guess))?.0.flatten()
        else {
            return Ok(None);
        };
        let vocabulary = &self.games.vocabulary;
        let is_same = |own: &Found| {
            own.closed.guess.kind == guess.kind
                && own.closed.follows_from(guess, vocabulary)
                && closed.follows_from(&own.closed.guess, vocabulary)
        };
        if let Some(known) = self.found.iter().position(is_same) {
            return Ok(Some(known));
        }
        let is_implied = self.found.iter().any(|own| own.closed.follows_from(guess, vocabulary));
        let mut region = parent.and_then(|at| self.found[at].region.clone());
        if !is_implied && !self.suffices(trials, guess, &mut region)? {
            self.failed.push(guess.clone());
            return Ok(None);
        }
        if self.is_up_to_the_controller(trials, guess)? {
            return Ok(None);
        }
        let is_safe =
            parent.is_some_and(|at| !self.found[at].is_breakable && self.found[at].odds > 0.0);
        let needs_check = self.games.is_faithful
            && !is_safe
            && !matches!(guess.kind, Kind::Exception(_))
            && self.odds.ends_here(guess, &self.survey.sites) > 0.0;
        let is_breakable = needs_check
            && self.playing(trials, |own, task| own.is_breakable(task, guess))?.0 != Some(false);
        self.found.push(Found { closed, odds: 0.0, is_breakable, region });
        Ok(Some(self.found.len() - 1))
    }

    /// Whether an exception has a cause that the controller can bring about for good.
    fn is_up_to_the_controller(&mut self, trials: &mut Trials<'_>, guess: &Guess) -> Result<bool> {
        let (Kind::Exception(site), true) = (guess.kind, self.games.is_faithful) else {
            return Ok(false);
        };
        let clause = self.games.clauses[site];
        for &fact in &guess.cause {
            if !self.games.vocabulary.condition(fact).term.is_input
                && !self.holdable.contains_key(&(clause, fact))
            {
                let can_hold = |own: &mut Self, task: &Task| {
                    let bound = own.region(task, Ground::Without(clause))?;
                    own.games.can_hold(task, clause, fact, bound.as_ref())
                };
                let can_hold = self.playing(trials, can_hold)?.0 == Some(true);
                self.holdable.insert((clause, fact), can_hold);
            }
        }
        Ok(guess.cause.iter().any(|&fact| self.holdable.get(&(clause, fact)) == Some(&true)))
    }

    /// `region` bounds the winning region, and becomes that.
    fn suffices(
        &mut self,
        trials: &mut Trials<'_>,
        guess: &Guess,
        region: &mut Option<Bdd>,
    ) -> Result<bool> {
        if !self.games.decides(guess.kind) {
            let changes = self.changes(trials, guess);
            return Ok((guess.len() > 0 || only_weakens(trials, &changes[changes.len() - 1..])?)
                && trials.suffices(&changes)?);
        }
        let solve = |own: &mut Self, task: &Task| {
            let easier = match guess.kind {
                Kind::Exception(site) => Some(Ground::Without(own.games.clauses[site])),
                Kind::Response | Kind::Fairness => Some(Ground::Safety),
                Kind::Exclusion | Kind::Effect => None,
            };
            if let Some(ground) = easier.filter(|_| region.is_none()) {
                *region = own.region(task, ground)?;
                if region.is_none() {
                    return Ok(None);
                }
            }
            let mut game = own.games.game(guess, Ground::Whole, region.as_ref())?;
            Ok(Some((game.solve(&own.games.variations.arena, task)?, game)))
        };
        let (Some(Some((is_won, game))), effort) = self.playing(trials, solve)? else {
            return Ok(false);
        };
        if is_won {
            *region = Some(game.region);
        } else {
            (self.ledger.games, self.ledger.on_games) =
                (self.ledger.games + 1, self.ledger.on_games + effort);
            self.learn(trials, &game)?;
        }
        Ok(is_won)
    }

    /// Keeps a counter-strategy of a lost game, as long as those have been worth their effort.
    fn learn(&mut self, trials: &mut Trials<'_>, lost: &Game) -> Result<()> {
        if self.ledger.pays() {
            let (evidence, effort) =
                self.playing(trials, |own, _| Evidence::of(&own.games, lost))?;
            self.evidence.extend(evidence);
            self.ledger.on_evidence += effort;
        }
        Ok(())
    }

    /// Where a controller can break the file's assumptions as it is, it must not be able to within its guarantees.
    fn is_breakable(&mut self, task: &Task, guess: &Guess) -> Result<bool, Halt> {
        let ground = if self.region(task, Ground::Breaking)?.is_some() {
            Ground::Cheating
        } else {
            Ground::Breaking
        };
        self.games.game(guess, ground, None)?.solve(&self.games.variations.arena, task)
    }

    /// The assumptions on the first step that suffice, if there are any.
    pub fn start(&mut self, trials: &mut Trials<'_>) -> Result<Option<Vec<Change>>> {
        if !self.games.is_faithful {
            return Ok(None);
        }
        let found = self
            .playing(trials, |own, task| super::start::assumptions(&mut own.games, task))?
            .0
            .flatten();
        Ok(found.map(|changes| [self.base.clone(), changes].concat()))
    }
}
