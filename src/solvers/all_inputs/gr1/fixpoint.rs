//! The controller's winning region, and the ranks of either player's strategy.
//!
//! The region is the largest set from which, for each goal, the controller can stay in the set and force
//! either a move with that goal or a play that starves a fairness condition. Each goal in turn takes states
//! away, until none does or the initial state has gone (Firman, Maoz and Ringert).

use super::arena::Arena;
use super::step::{Sides, Step};
use crate::budget::Halt;
use crate::check::certificate::{Layer, Stage};
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds, Substitution};
use crate::run::Task;
use crate::spec::gr1::Rules;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// What is added to a game. Each is a set of moves, and may read a spare latch.
#[derive(Clone, Default)]
pub struct Variation {
    /// The next value of the spare latch.
    pub memory: Option<Bdd>,
    /// It reads no outputs.
    pub assumed: Option<Bdd>,
    pub promised: Option<Bdd>,
    pub fair: Option<Bdd>,
    pub goal: Option<Bdd>,
}

#[derive(Clone)]
pub struct Game {
    pub rules: Rules,
    pub step: Step,
    pub fair: Vec<Bdd>,
    pub goals: Vec<Bdd>,
    /// Those that bear on the game, by their numbers among the latches.
    pub latches: Vec<usize>,
    next: Substitution,
    /// Solving ends once the controller is known to lose from all of these.
    pub initial: Bdd,
    /// The controller loses outside it. It has been found to serve `served` goals in a row, the last of them
    /// the one before `goal`, and perhaps to be closed under a step.
    pub region: Bdd,
    goal: usize,
    served: usize,
    is_closed: bool,
    pub steps: Cell<usize>,
}

impl Game {
    /// The controller must lose outside `start`, or never get there. The sets of moves that the game is asked
    /// about may read what its rules do, and what the gates of `also` do.
    pub fn new(
        arena: &mut Arena,
        rules: Rules,
        sides: Sides,
        also: &[Lit],
        start: &Bdd,
    ) -> Result<Game, Halt> {
        let lits = Vec::from_iter(rules.lits().chain(also.iter().copied()));
        let latches = arena.gr1.latches_of(lits.iter().copied());
        let next = Vec::from_iter(latches.iter().map(|&latch| arena.gr1.next()[latch]));
        arena.translate(lits.into_iter().chain(next.iter().copied()))?;
        let (gr1, bdds, next, also) =
            (&arena.gr1, &arena.bdds, arena.functions(&next), arena.functions(also));
        let joined = |all: bool, each: &[Vec<Lit>]| -> Result<Vec<Bdd>, Halt> {
            each.iter().map(|lits| bdds.join(all, arena.functions(lits))).collect()
        };
        let (fair, goals) = (joined(false, &rules.fair)?, joined(true, &rules.goals)?);
        let read = bdds.support(next.iter().chain(&fair).chain(&goals).chain(&also)).0;
        let step = Step::new(arena, &rules, sides, &read)?;
        let variable =
            |latch: &usize| arena.variables[gr1.signals() + latch].expect("a gate reads it");
        let variables = Vec::from_iter(latches.iter().map(variable));
        let foreign = bdds.support([start]).0.minus(&variables.iter().copied().collect());
        let start = bdds.exists(start, &bdds.set(foreign.iter())?)?;
        Ok(Game {
            rules,
            step,
            fair,
            goals,
            initial: bdds.cube(variables.iter().map(|&variable| (variable, false)))?,
            next: Substitution::new(variables.into_iter().zip(next)),
            region: bdds.and(&start, &legal_copies(arena, &latches)?)?,
            latches,
            goal: 0,
            served: 0,
            is_closed: false,
            steps: Cell::new(0),
        })
    }

    /// The same game with one more duty. It must not have been solved.
    pub fn varied(&self, spare: usize, variation: &Variation) -> Game {
        let (mut game, Variation { memory, assumed, promised, fair, goal }) =
            (self.clone(), variation.clone());
        if let Some(memory) = memory {
            let others = self.updates().map(|own| (own.0, own.1.clone()));
            game.next = Substitution::new(others.chain([(spare, memory)]));
        }
        game.step.add(assumed, promised);
        game.fair.extend(fair);
        game.goals.splice(0..0, goal);
        game
    }

    /// The variable of each latch, with its next value.
    pub fn updates(&self) -> impl Iterator<Item = (usize, &Bdd)> {
        self.next.pairs()
    }

    /// The moves that lead into `states`.
    pub fn entering(&self, bdds: &Bdds, states: &Bdd) -> Result<Bdd, Halt> {
        bdds.substitute(states, &self.next)
    }

    /// The states `within` a set in which the controller forces one of the moves.
    pub fn forcing(&self, bdds: &Bdds, moves: &Bdd, within: &Bdd) -> Result<Bdd, Halt> {
        self.steps.set(self.steps.get() + 1);
        bdds.and(within, &self.step.forces(bdds, moves)?)
    }

    /// Whether the controller wins. It can be called again after its budget has ended.
    pub fn solve(&mut self, arena: &Arena, task: &Task) -> Result<bool, Halt> {
        let (bdds, goals) = (&arena.bdds, self.goals.len());
        while bdds.meets(&self.region, &self.initial)? {
            // Steps that only keep the promises are far cheaper than a goal, and so go first.
            if !self.is_closed {
                task.announce(format!(
                    "GR(1): keeping the invariants, step {}",
                    self.steps.get() + 1
                ));
                let kept = self.forcing(bdds, &self.entering(bdds, &self.region)?, &self.region)?;
                (self.is_closed, self.region) = (kept == self.region, kept);
                continue;
            }
            if self.served == goals || bdds.is_true(&self.goals[0]) && goals == 1 {
                return Ok(true);
            }
            task.announce(format!(
                "GR(1): goal {} of {goals}, with {} settled",
                self.goal + 1,
                self.served
            ));
            let kept = self.attractor(bdds, self.goal, &self.region, &mut |_| {})?;
            self.is_closed = kept == self.region;
            self.served = if self.is_closed { self.served + 1 } else { 0 };
            (self.region, self.goal) = (kept, (self.goal + 1) % goals);
        }
        Ok(false)
    }

    /// The states of a region from which the controller can stay in it, and reach a goal or starve a fairness
    /// condition. `found` is told each layer of them.
    fn attractor(
        &self,
        bdds: &Bdds,
        goal: usize,
        region: &Bdd,
        found: &mut dyn FnMut(Layer<Bdd>),
    ) -> Result<Bdd, Halt> {
        let staying = self.entering(bdds, region)?;
        let reaching = bdds.and(&self.goals[goal], &staying)?;
        // Without fairness conditions there is only the step that waits for none.
        let mut ways = Vec::from_iter(
            (0..self.fair.len()).filter(|&at| !bdds.is_true(&self.fair[at])).map(Some),
        );
        if ways.is_empty() {
            ways.push(None);
        }
        let (mut states, mut target, mut idle, mut at) =
            (bdds.constant(false), reaching.clone(), 0, 0);
        while idle < ways.len() && states != *region {
            let starved = ways[at % ways.len()];
            let won = match starved {
                None => self.forcing(bdds, &target, region)?,
                Some(fair) => {
                    let (mut won, mut waiting) = (region.clone(), staying.clone());
                    loop {
                        let moves = bdds.or(&target, &bdds.and_not(&waiting, &self.fair[fair])?)?;
                        let kept = self.forcing(bdds, &moves, &won)?;
                        if kept == won {
                            break won;
                        }
                        (waiting, won) = (self.entering(bdds, &kept)?, kept);
                    }
                }
            };
            let more = bdds.or(&states, &won)?;
            at += 1;
            if more == states {
                idle += 1;
                continue;
            }
            target = bdds.or(&reaching, &self.entering(bdds, &more)?)?;
            found(Layer { states: more.clone(), starved });
            (states, idle) = (more, 0);
        }
        Ok(states)
    }

    /// One stage with a phase for each goal. The controller must have won.
    pub fn controller_ranks(&self, arena: &Arena) -> Result<Vec<Stage<Bdd>>, Halt> {
        let mut phases = vec![Vec::new(); self.goals.len()];
        for (goal, layers) in phases.iter_mut().enumerate() {
            self.attractor(&arena.bdds, goal, &self.region, &mut |layer| layers.push(layer))?;
        }
        Ok(vec![Stage { states: self.region.clone(), starved: None, phases }])
    }

    /// A stage for each time that the region shrinks, with a phase for each fairness condition. What a goal
    /// takes away is where the environment can avoid that goal and be fair. The controller must have lost.
    pub fn environment_ranks(&self, arena: &Arena) -> Result<Vec<Stage<Bdd>>, Halt> {
        let (bdds, mut stages) = (&arena.bdds, Vec::new());
        let (mut region, mut goals) = (bdds.constant(true), (0..self.goals.len()).cycle());
        let lost = |states: &Bdd| Layer { states: bdds.not(states), starved: None };
        while bdds.meets(&region, &self.initial)? {
            let staying = self.entering(bdds, &region)?;
            let kept = self.forcing(bdds, &staying, &region)?;
            if kept != region {
                let phases = vec![vec![lost(&kept)]; self.fair.len()];
                stages.push(Stage { states: bdds.not(&kept), starved: None, phases });
                region = kept;
                continue;
            }
            let goal = goals.next().expect("there is a goal");
            let kept = self.attractor(bdds, goal, &region, &mut |_| {})?;
            if kept == region {
                continue;
            }
            let target =
                bdds.or(&bdds.and(&self.goals[goal], &staying)?, &self.entering(bdds, &kept)?)?;
            let mut phases = vec![Vec::new(); self.fair.len()];
            for (fair, layers) in self.fair.iter().zip(&mut phases) {
                let mut left = region.clone();
                while left != kept {
                    let waiting = bdds.and_not(&self.entering(bdds, &left)?, fair)?;
                    left = self.forcing(bdds, &bdds.or(&target, &waiting)?, &left)?;
                    layers.push(lost(&left));
                }
            }
            stages.push(Stage { states: bdds.not(&kept), starved: Some(goal), phases });
            region = kept;
        }
        Ok(stages)
    }
}

/// That the latches which keep a signal's last value hold a legal one.
///
/// No play leaves these states: the latches start as the first value, and an illegal value ends the play. So
/// the winner from the initial state is the same, and the diagrams need not tell the other states apart.
fn legal_copies(arena: &Arena, latches: &[usize]) -> Result<Bdd, Halt> {
    let (gr1, bdds, mut all) = (&arena.gr1, &arena.bdds, Vec::new());
    let copies = FxHashMap::from_iter(
        latches.iter().map(|&latch| (gr1.next()[latch], arena.variables[gr1.signals() + latch])),
    );
    let copy = |bit: usize| Some(&bdds.variables()[(*copies.get(&gr1.gates().variables()[bit])?)?]);
    for domain in gr1.domains.iter().filter(|own| own.bits().all(|bit| copy(bit).is_some())) {
        let bit = |bit: usize| copy(bit).expect("each bit has a copy").clone();
        all.push(bdds.compute(|algebra| domain.is_legal(algebra, |_, at| bit(at)))?);
    }
    bdds.join(true, all)
}
