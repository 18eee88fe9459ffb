//! Running a machine on random or recorded inputs, with all monitors beside it.

use super::lookup::{fits, MOST_ENTRIES};
use super::sampler::Sampler;
use super::space::Space;
pub use super::tracker::Counts;
use super::tracker::Tracker;
use super::{Duty, Watch};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::logic::bits::Bits;
use crate::logic::letters::Letters;
use crate::logic::Truth;
use crate::machine::Controller;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::sync::Arc;

/// The steps that are made before the monitors see them.
const BLOCK: u64 = 1024;
/// The batches of a run, for its intervals.
const BATCHES: u64 = 32;

#[derive(Clone, Debug)]
pub enum Inputs {
    Random { steps: u64, seed: u64 },
    Recorded { steps: u64, letters: Arc<Letters> },
}

impl Inputs {
    pub fn steps(&self) -> u64 {
        let (Inputs::Random { steps, .. } | Inputs::Recorded { steps, .. }) = self;
        *steps
    }

    /// The same inputs up to a step.
    pub fn until(mut self, end: u64) -> Inputs {
        let (Inputs::Random { steps, .. } | Inputs::Recorded { steps, .. }) = &mut self;
        *steps = end.min(*steps);
        self
    }
}

/// What a run shows. A duty without an automaton has no counts.
pub struct Run {
    /// Fewer than were asked for if the budget ended.
    pub steps: u64,
    pub duties: Vec<Option<Counts>>,
    pub assumptions: Vec<Option<Counts>>,
    /// For each signal, the steps in which it is true.
    pub high: Vec<u64>,
    /// For each typed signal, the steps in which it has each code.
    pub values: Vec<BTreeMap<usize, u64>>,
}

/// Is told each step's number, its letter, and the duties and then the assumptions seen violated in it.
pub type Spectator<'a> = &'a mut dyn FnMut(u64, &Bits, &Bits) -> Result<()>;

pub struct Runner<'a> {
    watch: &'a Watch,
    sampler: Sampler<'a>,
    /// The duties and then the assumptions.
    trackers: Vec<Option<Tracker>>,
    /// Whether a drawn input keeps the assumptions whatever the outputs are.
    is_unbreakable: bool,
}

impl<'a> Runner<'a> {
    pub fn new(watch: &'a Watch) -> Result<Self, Halt> {
        let (space, mut is_unbreakable) = (&watch.space, watch.is_assumed_whole);
        for automaton in &watch.assumed {
            for state in automaton.start..automaton.states.len() {
                let alive = automaton.alive(&space.bdds, state)?;
                is_unbreakable &= alive == space.draw(&alive)?.allowed;
            }
        }
        let tracker = |duty: &Duty| Tracker::new(space, duty);
        let trackers = watch.duties.iter().chain(&watch.assumptions).map(tracker);
        Ok(Runner {
            watch,
            sampler: Sampler::new(watch)?,
            trackers: trackers.collect::<Result<_, _>>()?,
            is_unbreakable,
        })
    }

    /// A run from the initial state. If the budget ends it is shorter.
    pub fn run(
        &mut self,
        controller: &Controller,
        inputs: &Inputs,
        mut spectator: Option<Spectator<'_>>,
    ) -> Result<Run> {
        let (space, duties, steps) = (&self.watch.space, self.watch.duties.len(), inputs.steps());
        let driver = &mut Driver::new(controller, space, steps)?;
        self.trackers.iter_mut().flatten().for_each(Tracker::restart);
        let mut watched = self.trackers.len();
        if let Inputs::Random { seed, .. } = *inputs {
            self.sampler.restart(seed);
            watched = if self.is_unbreakable { duties } else { watched };
        }
        let (mut step, mut high) = (0, vec![0; space.variables.len()]);
        let mut values = vec![BTreeMap::new(); space.typed.len()];
        let (mut letters, mut last, batch) =
            (Vec::new(), Bits::default(), (steps / BATCHES).max(1));
        while step < steps {
            let end = steps.min(step.saturating_add(BLOCK.min(batch - step % batch)));
            let made = self.make(driver, inputs, step..end, &mut letters);
            let work = (end - step) * (4 + watched as u64) / 64;
            if made.and_then(|()| space.bdds.budget().spend(work)).is_err() {
                break;
            }
            let mut missed = vec![Bits::default(); spectator.as_ref().map_or(0, |_| letters.len())];
            for (number, tracker) in self.trackers[..watched].iter_mut().enumerate() {
                let Some(tracker) = tracker else { continue };
                tracker.follow(step, &letters, |at| {
                    missed.get_mut(at).into_iter().for_each(|all| all.set(number, true));
                });
                if end % batch == 0 {
                    tracker.counts.batches.push(tracker.counts.violations);
                }
            }
            self.trackers[watched..].iter_mut().flatten().for_each(|own| own.skim(step, &letters));
            letters.iter().flat_map(Bits::iter).for_each(|signal| high[signal] += 1);
            for (own, seen) in space.typed.iter().zip(&mut values) {
                letters.iter().for_each(|letter| *seen.entry(own.code(letter)).or_default() += 1);
            }
            if let Some(spectator) = &mut spectator {
                for ((step, letter), missed) in (step..).zip(&letters).zip(&missed) {
                    spectator(step, letter, missed)?;
                }
            }
            (step, last) = (end, letters.pop().unwrap_or_default());
        }
        let finish = |tracker: &Option<Tracker>| Some(tracker.as_ref()?.finish(&last));
        let mut counts: Vec<_> = self.trackers.iter().map(finish).collect();
        Ok(Run { steps: step, assumptions: counts.split_off(duties), duties: counts, high, values })
    }

    fn make(
        &mut self,
        driver: &mut Driver<'_>,
        inputs: &Inputs,
        steps: std::ops::Range<u64>,
        letters: &mut Vec<Bits>,
    ) -> Result<(), Halt> {
        letters.clear();
        for step in steps {
            letters.push(match inputs {
                Inputs::Recorded { letters, .. } => driver.step(&letters.get(step), true),
                Inputs::Random { .. } => {
                    let shown = self.watch.space.is_moore.then(|| driver.shown());
                    let letter = driver.step(&self.sampler.draw(shown)?, true);
                    self.sampler.advance(&letter);
                    letter
                }
            });
        }
        Ok(())
    }
}

/// A machine in the middle of a run.
struct Driver<'a> {
    controller: &'a Controller,
    inputs: usize,
    /// For a small machine, by its state and the input: the whole letter and the next state.
    table: Vec<(u64, usize)>,
    state: usize,
    latches: Bits,
    /// For a circuit, by its latches and the input: the whole letter and the next latches.
    known: FxHashMap<(Bits, Bits), (Bits, Bits)>,
}

impl<'a> Driver<'a> {
    fn new(controller: &'a Controller, space: &Space, steps: u64) -> Result<Self, Halt> {
        let (inputs, budget) = (space.inputs, space.bdds.budget());
        let (table, latches, known) = Default::default();
        let mut driver = Driver { controller, inputs, table, state: 0, latches, known };
        if !fits(1, inputs) || space.variables.len() > 64 || steps < MOST_ENTRIES as u64 {
            return Ok(driver);
        }
        let graph =
            budget.attempt(effort::LIST_STATES.get(), |own| controller.graph(MOST_ENTRIES, own))?;
        if let Some(graph) = graph.filter(|graph| fits(graph.states.len(), inputs)) {
            let entry = |at: usize| {
                let input = (at % (1 << inputs)) as u64;
                let edge = graph.step(at >> inputs, &Bits::from_word(input));
                (input | edge.output.word(0) << inputs, edge.target)
            };
            driver.table = (0..graph.states.len() << inputs).map(entry).collect();
        }
        Ok(driver)
    }

    /// The outputs of a Moore machine in the step to come.
    fn shown(&mut self) -> Bits {
        self.step(&Bits::default(), false).iter().map(|signal| signal - self.inputs).collect()
    }

    /// The letter with these inputs. The machine stays where it is unless it `moves`.
    #[inline]
    fn step(&mut self, input: &Bits, moves: bool) -> Bits {
        if self.table.is_empty() {
            return self.evaluate(input, moves);
        }
        let (letter, next) = self.table[self.state << self.inputs | input.word(0) as usize];
        self.state = if moves { next } else { self.state };
        Bits::from_word(letter)
    }

    fn evaluate(&mut self, input: &Bits, moves: bool) -> Bits {
        let (mut letter, inputs) = (input.clone(), self.inputs);
        match self.controller {
            Controller::Graph(graph) => {
                let edge = graph.step(self.state, input);
                edge.output.iter().for_each(|output| letter.set(inputs + output, true));
                self.state = if moves { edge.target } else { self.state };
            }
            Controller::Circuit(circuit) => {
                if self.known.len() > MOST_ENTRIES {
                    self.known.clear();
                }
                let (whole, next) =
                    self.known.entry((self.latches.clone(), letter.clone())).or_insert_with(|| {
                        let latches = self.latches.constants(&Truth, circuit.latches());
                        let (outputs, next) =
                            circuit.step(&mut Truth, &latches, &input.constants(&Truth, inputs));
                        (inputs..)
                            .zip(outputs)
                            .for_each(|(signal, value)| letter.set(signal, value));
                        (letter.clone(), Bits::from_bools(next))
                    });
                if moves {
                    self.latches = next.clone();
                }
                return whole.clone();
            }
        }
        letter
    }
}
