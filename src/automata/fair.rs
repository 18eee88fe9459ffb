//! Accepting runs of a symbolic automaton along a cycle of steps, with BDDs.

use super::symbolic::{Symbolic, Variable};
use crate::budget::{Budget, Halt};
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::bits::Bits;
use crate::ltl::Signal;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The steps that the automaton can take when some signals are given.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step {
    /// Over a state, the free signals and the next state.
    pub full: Bdd,
    /// The same without the free signals.
    pub moves: Bdd,
    /// For each fairness condition: the condition, and the moves that can meet it.
    pub fair: Vec<(Bdd, Bdd)>,
}

/// A symbolic automaton in a BDD manager.
pub struct Encoded {
    pub automaton: Symbolic,
    /// The BDD variables of each signal: one for each time at which it is read.
    copies: Vec<Vec<usize>>,
    /// The BDD variable of each state bit. That of its next value follows it.
    bits: Vec<usize>,
    pub initial: Bdd,
    pub now: Bdd,
    pub next: Bdd,
    to_now: Substitution,
    to_next: Substitution,
    /// Results of [`Encoded::before`], where many words share few relations.
    memo: Option<RefCell<FxHashMap<(Bdd, Bdd), Bdd>>>,
    pub bdds: Bdds,
}

/// Where a run is: its position on the cycle, its state as a cube, and the fairness condition that
/// it heads for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Place {
    pub position: usize,
    pub state: Bdd,
    pub goal: usize,
}

/// `rings[goal][position]`: growing sets of states, by their distance to a step that meets the goal.
pub type Rings = Vec<Vec<Vec<Bdd>>>;

impl Encoded {
    pub fn new(automaton: Symbolic, room: Room, budget: &Budget) -> Result<Encoded, Halt> {
        let mut encoded = Self::with_copies(automaton, |_| 1, room, budget)?;
        encoded.memo = Some(RefCell::default());
        Ok(encoded)
    }

    pub fn with_copies(
        automaton: Symbolic,
        copies_of: impl Fn(Signal) -> usize,
        room: Room,
        budget: &Budget,
    ) -> Result<Encoded, Halt> {
        let (mut copies, mut bits) = (vec![Vec::new(); automaton.signals], vec![0; automaton.bits]);
        let mut count = 0;
        for &item in &automaton.order {
            if let Some(bit) = item.checked_sub(automaton.signals) {
                bits[bit] = count;
                count += 2;
            } else {
                copies[item] = (count..count + copies_of(item)).collect();
                count += copies_of(item);
            }
        }
        let bdds = Bdds::new(count, room, budget)?;
        let variable = |number: usize| bdds.variables()[number].clone();
        let mut encoded = Encoded {
            initial: bdds.constant(true),
            now: bdds.set(bits.iter().copied())?,
            next: bdds.set(bits.iter().map(|now| now + 1))?,
            to_now: Substitution::new(bits.iter().map(|&now| (now + 1, variable(now)))),
            to_next: Substitution::new(bits.iter().map(|&now| (now, variable(now + 1)))),
            memo: None,
            automaton,
            copies,
            bits,
            bdds,
        };
        encoded.initial = encoded.convert(&[encoded.automaton.initial], &[])?.remove(0);
        Ok(encoded)
    }

    /// The same, in a manager that improves its order. A state bit stays beside its next value.
    #[must_use]
    pub fn sifting(self) -> Encoded {
        let mut blocks = vec![1; self.bdds.variables().len()];
        self.bits.iter().for_each(|&now| (blocks[now], blocks[now + 1]) = (2, 0));
        Encoded { bdds: self.bdds.sifting(0, blocks), ..self }
    }

    /// The BDD variable of a signal at a time.
    pub fn signal(&self, signal: Signal, time: usize) -> usize {
        self.copies[signal][time]
    }

    /// The BDD variable of each state bit, now and next.
    pub fn state_bits(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        self.bits.iter().map(|&now| (now, now + 1))
    }

    /// The first copies of `signals`, as functions.
    pub fn free(&self, signals: impl Iterator<Item = Signal>) -> Vec<Bdd> {
        signals.map(|signal| self.bdds.variables()[self.signal(signal, 0)].clone()).collect()
    }

    /// The first copies of `signals`, as a set to quantify.
    pub fn set(&self, signals: impl Iterator<Item = Signal>) -> Result<Bdd, Halt> {
        self.bdds.set(signals.map(|signal| self.signal(signal, 0)))
    }

    /// The values that a model gives to the first copies of `signals`.
    pub fn letter(&self, model: &Bits, signals: impl Iterator<Item = Signal>) -> Bits {
        Bits::from_bools(signals.map(|signal| model.get(self.signal(signal, 0))))
    }

    fn convert(&self, lits: &[Lit], signals: &[Bdd]) -> Result<Vec<Bdd>, Halt> {
        let variable = |number: usize| match self.automaton.variable(number) {
            Variable::Signal(signal) => signals[signal].clone(),
            Variable::Now(bit) => self.bdds.variables()[self.bits[bit]].clone(),
            Variable::Next(bit) => self.bdds.variables()[self.bits[bit] + 1].clone(),
        };
        self.bdds.compute(|algebra| self.automaton.gates.translate(algebra, lits, variable))
    }

    /// The step in which the signals have these values, and the variables `free` may be chosen.
    pub fn step(&self, signals: &[Bdd], free: &Bdd) -> Result<Step, Halt> {
        let (bdds, automaton) = (&self.bdds, &self.automaton);
        let lits =
            [&automaton.fair, &automaton.steps].into_iter().chain(&automaton.modes).flatten();
        let mut parts = self.convert(&lits.copied().collect::<Vec<_>>(), signals)?.into_iter();
        let mut conditions: Vec<Bdd> = parts.by_ref().take(automaton.fair.len()).collect();
        let mut conjunction = |count: usize| bdds.join(true, parts.by_ref().take(count).collect());
        let always = conjunction(automaton.steps.len())?;
        let some_mode = automaton.modes.iter().try_fold(bdds.constant(false), |some, mode| {
            bdds.or(&some, &conjunction(mode.len())?)
        })?;
        if conditions.is_empty() {
            conditions.push(bdds.constant(true));
        }
        self.step_of(bdds.and(&always, &some_mode)?, conditions, free)
    }

    /// The step with this relation and these fairness conditions.
    pub fn step_of(&self, full: Bdd, conditions: Vec<Bdd>, free: &Bdd) -> Result<Step, Halt> {
        let with_moves = |condition: Bdd| {
            Ok((condition.clone(), self.bdds.and_exists(&full, &condition, free)?))
        };
        let fair = conditions.into_iter().map(with_moves).collect::<Result<_, Halt>>()?;
        Ok(Step { moves: self.bdds.exists(&full, free)?, full, fair })
    }

    /// The step in which all signals may be chosen.
    pub fn free_step(&self) -> Result<Step, Halt> {
        let signals = 0..self.automaton.signals;
        self.step(&self.free(signals.clone()), &self.set(signals)?)
    }

    pub fn as_next(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.substitute(states, &self.to_next)
    }

    pub fn as_now(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.substitute(states, &self.to_now)
    }

    /// The states from which `relation` leads into `states`.
    pub fn before(&self, relation: &Bdd, states: &Bdd) -> Result<Bdd, Halt> {
        let compute = || self.bdds.and_exists(relation, &self.as_next(states)?, &self.next);
        let Some(memo) = &self.memo else { return compute() };
        let key = (relation.clone(), states.clone());
        if let Some(known) = memo.borrow().get(&key) {
            return Ok(known.clone());
        }
        let result = compute()?;
        memo.borrow_mut().insert(key, result.clone());
        Ok(result)
    }

    /// The next states that `relation` leads to from `states`.
    pub fn after(&self, relation: &Bdd, states: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.and_exists(relation, states, &self.now)
    }

    /// For each position of a cycle, the states within `within` that have an accepting run along it
    /// (Emerson and Lei's fixpoint).
    pub fn fair_states(&self, cycle: &[&Step], within: &Bdd) -> Result<Vec<Bdd>, Halt> {
        let (bdds, period, goals) = (&self.bdds, cycle.len(), cycle[0].fair.len());
        let backwards = || (0..period).rev().cycle();
        let mut live = vec![within.clone(); period];
        let mut unchanged_goals = 0;
        for goal in (0..goals).cycle() {
            // States that cannot go on for ever are cheaper to drop here than once for each goal.
            let mut unchanged = 0;
            for at in backwards() {
                let stays = self.before(&cycle[at].moves, &live[(at + 1) % period])?;
                let stays = bdds.and(&live[at], &stays)?;
                unchanged = if stays == live[at] { unchanged + 1 } else { 0 };
                live[at] = stays;
                if unchanged == period {
                    break;
                }
            }
            let mut reach = self.meeting(cycle, goal, &live)?;
            let mut unchanged = 0;
            for at in backwards() {
                let wider =
                    self.widen(cycle[at], &reach[at], &reach[(at + 1) % period], &live[at])?;
                unchanged = if wider == reach[at] { unchanged + 1 } else { 0 };
                reach[at] = wider;
                if unchanged == period {
                    break;
                }
            }
            unchanged_goals = if reach == live { unchanged_goals + 1 } else { 0 };
            live = reach;
            if unchanged_goals == goals {
                break;
            }
        }
        Ok(live)
    }

    /// The live states that can meet a goal in one step and stay live.
    fn meeting(&self, cycle: &[&Step], goal: usize, live: &[Bdd]) -> Result<Vec<Bdd>, Halt> {
        let at_position = |at: usize| match &cycle[at].fair[goal].1 {
            moves if *moves == cycle[at].moves => Ok(live[at].clone()),
            moves => self.bdds.and(&live[at], &self.before(moves, &live[(at + 1) % live.len()])?),
        };
        (0..cycle.len()).map(at_position).collect()
    }

    fn widen(&self, step: &Step, here: &Bdd, later: &Bdd, live: &Bdd) -> Result<Bdd, Halt> {
        if here == live {
            return Ok(here.clone());
        }
        self.bdds.or(here, &self.bdds.and(live, &self.before(&step.moves, later)?)?)
    }

    /// What [`Encoded::advance`] steers by, given the result of [`Encoded::fair_states`].
    pub fn rings(&self, cycle: &[&Step], live: &[Bdd]) -> Result<Rings, Halt> {
        let for_goal = |goal: usize| {
            let mut ring = self.meeting(cycle, goal, live)?;
            let mut rings: Vec<Vec<Bdd>> = vec![Vec::new(); cycle.len()];
            loop {
                rings.iter_mut().zip(&ring).for_each(|(all, ring)| all.push(ring.clone()));
                if ring == live {
                    return Ok(rings);
                }
                let wider = |at: usize| {
                    self.widen(cycle[at], &ring[at], &ring[(at + 1) % ring.len()], &live[at])
                };
                ring = (0..cycle.len()).map(wider).collect::<Result<_, _>>()?;
            }
        };
        (0..cycle[0].fair.len()).map(for_goal).collect()
    }

    /// One of `states`, as a cube, with few obligations.
    pub fn pick_state(&self, states: &Bdd) -> Result<Option<Bdd>, Halt> {
        let cube = |model: Bits| self.bdds.cube(self.bits.iter().map(|&now| (now, model.get(now))));
        self.bdds.least(states).map(cube).transpose()
    }

    /// The states to head for from a live place, and whether the step there is to meet its goal.
    pub fn heading<'a>(&self, rings: &'a Rings, place: &Place) -> Result<(&'a Bdd, bool), Halt> {
        let here = &rings[place.goal][place.position];
        let there = &rings[place.goal][(place.position + 1) % rings[place.goal].len()];
        let mut distance = 0;
        while distance + 1 < here.len() && !self.bdds.meets(&place.state, &here[distance])? {
            distance += 1;
        }
        Ok((&there[distance.checked_sub(1).unwrap_or(there.len() - 1)], distance == 0))
    }

    /// One step from `state` along a [`Encoded::heading`]: a model with the free signals, the next
    /// state and the next goal. Following it for ever gives an accepting run.
    pub fn advance(
        &self,
        step: &Step,
        (state, goal): (&Bdd, usize),
        (target, meets_goal): (&Bdd, bool),
    ) -> Result<(Bits, Bdd, usize), Halt> {
        let bdds = &self.bdds;
        let mut options = bdds.and(&bdds.restrict(&step.full, state)?, &self.as_next(target)?)?;
        let (goals, mut met) = (step.fair.len(), 0);
        while meets_goal && met < goals {
            let better =
                bdds.and(&options, &bdds.restrict(&step.fair[(goal + met) % goals].0, state)?)?;
            if bdds.is_false(&better) {
                break;
            }
            options = better;
            met += 1;
        }
        let model = bdds.least(&options).expect("a live state has a step towards its goal");
        let next = bdds.cube(self.bits.iter().map(|&now| (now, model.get(now + 1))))?;
        Ok((model, next, (goal + met) % goals))
    }

    /// The states that some word leads to.
    pub fn reachable(&self, step: &Step) -> Result<Bdd, Halt> {
        let (mut reached, mut frontier) = (self.initial.clone(), self.initial.clone());
        while !self.bdds.is_false(&frontier) {
            frontier =
                self.bdds.and_not(&self.as_now(&self.after(&step.moves, &frontier)?)?, &reached)?;
            reached = self.bdds.or(&reached, &frontier)?;
        }
        Ok(reached)
    }
}
