//! Policy iteration on diagrams, for alphabets too large to search letter by letter. It proves nothing.
//!
//! Improving one state at a time never finds states that pay only together. So machines are put together from
//! their end, as in point-based value iteration (Pineau, Gordon and Thrun, 2003). First come states that are never
//! left, each for the words that those before it lose. Then comes a state for each of the first steps, last first,
//! for the histories after which no state that is already there does best.

mod improvement;
mod plays;
#[cfg(test)]
mod tests;

use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::logic::table::remembered;
use crate::machine::Controller;
use crate::run::race::Contender;
use crate::run::Task;
use crate::spec::Semantics;
use improvement::{Entries, Improvement};
use num_bigint::BigUint;
use plays::{Plays, Policy, Words};
use rustc_hash::FxHashMap;

struct Iteration {
    plays: Plays,
    states: usize,
    is_moore: bool,
    /// The best machine of one state.
    memoryless: Option<Policy>,
    /// For each machine that is still to be put together, the steps that get a state of their own. Last first.
    plans: Vec<usize>,
    /// What has been computed for the machine that is under way. After an interruption its steps are retraced.
    rows: FxHashMap<(Policy, Entries, Words), Option<Improvement>>,
    losses: FxHashMap<(Policy, Words), Words>,
    /// The fewest words that a machine of this method has lost.
    record: Option<BigUint>,
}

/// Posts machines with at most `states` states, and ends if one settles the task.
pub fn contender(states: usize) -> Contender<()> {
    let turn = move |iteration: &mut Option<Iteration>, task: &Task| {
        match iteration {
            Some(iteration) => iteration,
            empty => {
                empty.insert(Iteration::new(task, states.min(effort::MOST_POLICY_STATES.get()))?)
            }
        }
        .run(task)
    };
    Contender::resuming(|| None, turn).by("policy")
}

impl Iteration {
    fn new(task: &Task, states: usize) -> Result<Iteration, Halt> {
        let (problem, bound) = (&task.problem, task.problem.bound);
        Ok(Iteration {
            plays: Plays::new(problem, states, &task.budget)?,
            states,
            is_moore: problem.semantics == Semantics::Moore,
            memoryless: None,
            plans: [bound].into_iter().chain(1..bound).filter(|&steps| steps < states).collect(),
            rows: FxHashMap::default(),
            losses: FxHashMap::default(),
            record: None,
        })
    }

    fn run(&mut self, task: &Task) -> Result<()> {
        task.announce(format!("improving {}-state machines on diagrams", self.states));
        self.plays.bdds.set_budget(&task.budget);
        let (words, lassos) = (&self.plays.words(), &self.plays.lassos(task.problem.bound));
        while !task.is_settled() {
            match (self.memoryless.clone(), self.plans.last()) {
                (None, _) => {
                    let policy = self.without_memory(words)?;
                    self.post(task, &policy, words)?;
                    self.memoryless = Some(policy);
                }
                (Some(memoryless), Some(&steps)) => {
                    let policy = self.assemble(memoryless, steps, lassos)?;
                    self.polish(task, policy, words)?;
                    self.plans.pop();
                }
                (Some(_), None) => {
                    self.polish_best(task, words)?;
                    return task.is_settled().then_some(()).ok_or(Halt::NothingFound.into());
                }
            }
            (self.rows, self.losses) = Default::default();
        }
        Ok(())
    }

    /// A word is lost as long as one of its letters gets a bad output, so those with a single letter come first.
    fn without_memory(&mut self, words: &Words) -> Result<Policy, Halt> {
        let idle = vec![self.plays.bdds.constant(false); self.plays.choices.len()];
        let mut policy = Policy { rows: vec![idle], start: 0, shown: Vec::new() };
        self.improve(&mut policy, 0, &self.plays.lassos(1))?;
        while self.improve(&mut policy, 0, words)? > effort::SMALL_GAIN.get() {}
        Ok(policy)
    }

    /// The histories that the states are made for are those of the machine without memory.
    fn assemble(
        &mut self,
        mut policy: Policy,
        steps: usize,
        words: &Words,
    ) -> Result<Policy, Halt> {
        let outputs = policy.rows[0][self.plays.target_bits..].to_vec();
        policy.shown = self.plays.outputs(&policy, steps)?;
        while policy.rows.len() + steps < self.states {
            let (_, lost) = self.losses_from_each(&policy, words)?;
            let state = policy.rows.len();
            policy.rows.push(self.plays.row(state, &outputs));
            policy.start = state;
            if self.improve(&mut policy, state, &lost)? == 0.0 {
                policy.rows.pop();
                break;
            }
            while self.improve(&mut policy, state, &lost)? > effort::SMALL_GAIN.get() {}
        }
        while policy.shown.pop().is_some() {
            let (open, state) = (self.undecided(&policy, words)?, policy.rows.len());
            policy.rows.push(policy.rows[0].clone());
            policy.start = state;
            while self.improve(&mut policy, state, &open)? > effort::SMALL_GAIN.get() {}
        }
        Ok(policy)
    }

    fn losses(&mut self, policy: &Policy, words: &Words) -> Result<Words, Halt> {
        let key = (policy.clone(), words.clone());
        remembered(&mut self.losses, key, || self.plays.losses(policy, words))
    }

    /// The words that are lost if each state takes over, and those that all of them lose.
    fn losses_from_each(
        &mut self,
        policy: &Policy,
        words: &Words,
    ) -> Result<(Vec<Words>, Words), Halt> {
        let (mut each, mut common) = (Vec::new(), words.clone());
        for start in 0..policy.rows.len() {
            let own = Policy { start, ..policy.clone() };
            let lost = self.losses(&own, words)?;
            for (all, own) in common.iter_mut().zip(&lost) {
                all.set = self.plays.bdds.and(&all.set, &own.set)?;
            }
            each.push(lost);
        }
        Ok((each, common))
    }

    /// The words after whose first letters each state loses one that another wins, or all if there are none.
    fn undecided(&mut self, policy: &Policy, words: &Words) -> Result<Words, Halt> {
        let (each, common) = self.losses_from_each(policy, words)?;
        let bdds = &self.plays.bdds;
        let later = bdds.set(self.plays.letters[policy.shown.len()..].concat())?;
        let mut histories = bdds.constant(true);
        for lost in each {
            let regrets = lost.iter().zip(&common);
            let regrets =
                regrets.map(|(own, all)| bdds.and_exists(&own.set, &bdds.not(&all.set), &later));
            histories = bdds.and(&histories, &bdds.union(regrets)?)?;
        }
        if bdds.is_false(&histories) {
            return Ok(words.clone());
        }
        words.iter().map(|own| Ok(own.just(bdds.and(&own.set, &histories)?))).collect()
    }

    /// Improves each state in turn for as long as a round gains much or, for the best machine so far, anything.
    fn polish(&mut self, task: &Task, mut policy: Policy, words: &Words) -> Result<()> {
        self.post(task, &policy, words)?;
        while !task.is_settled() {
            task.count_round("policy");
            let gains = (0..policy.rows.len()).map(|state| self.improve(&mut policy, state, words));
            let gain = gains.sum::<Result<f64, Halt>>()?;
            if gain <= if self.post(task, &policy, words)? { 0.0 } else { effort::SMALL_GAIN.get() }
            {
                break;
            }
        }
        Ok(())
    }

    /// Hands a machine to the judge if it beats all before it. Says whether it is as good as those.
    fn post(&mut self, task: &Task, policy: &Policy, words: &Words) -> Result<bool> {
        let lost = self.losses(policy, words)?;
        let lost = self.plays.count(&lost)?;
        let others = task.standing().best.and_then(|best| best.lost());
        if others.iter().chain(&self.record).all(|least| lost < *least) {
            let machine = Controller::Graph(self.plays.graph(policy)?.tidy());
            task.judge().count(machine)?.into_iter().for_each(|rated| task.offer(rated));
            self.record = Some(lost.clone());
        }
        Ok(others.iter().chain(&self.record).all(|least| lost <= *least))
    }

    /// The other methods find machines that go round in cycles, which this one does not make.
    fn polish_best(&mut self, task: &Task, words: &Words) -> Result<()> {
        let best = task.standing().best;
        let Some(Controller::Graph(graph)) = best.as_ref().map(|best| &**best.controller()) else {
            return Ok(());
        };
        if graph.states.len() <= self.states {
            self.polish(task, self.plays.policy(graph)?, words)?;
        }
        Ok(())
    }

    /// Gives `state` a row that loses fewer of `words`, if it finds one, and says what share that saves.
    fn improve(&mut self, policy: &mut Policy, state: usize, words: &Words) -> Result<f64, Halt> {
        let (bits, all) = (self.plays.target_bits, self.plays.choices.len());
        let parts = match self.is_moore {
            true => vec![(bits..all, false), (0..bits, true)],
            false => vec![(0..all, true)],
        };
        let mut gain = 0.0;
        for (range, read_letter) in parts {
            let entries = Entries { state, range, read_letter };
            let key = (policy.clone(), entries.clone(), words.clone());
            let find = || self.plays.improvement(policy, &entries, words);
            if let Some(better) = remembered(&mut self.rows, key, find)? {
                (policy.rows[state], gain) = (better.row, gain + better.gain);
            }
        }
        Ok(gain)
    }
}
