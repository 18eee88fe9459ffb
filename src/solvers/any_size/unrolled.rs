//! The tableau with the letters of the word as BDD variables, and the game on it.

use crate::automata::fair::{Encoded, Step};
use crate::budget::{Budget, Halt};
use crate::lasso::count::is_primitive;
use crate::lasso::{Shape, Word};
use crate::logic::bdd::{Bdd, Room, Substitution};
use crate::logic::bits::Bits;
use crate::logic::Algebra;
use crate::machine::Controller;
use crate::spec::problem::Problem;
use crate::spec::Semantics;
use std::collections::BTreeMap;
use std::ops::Range;

/// Steps past the last unknown letter that also have variables for their outputs.
pub const SPARE_STEPS: usize = 2;

/// The tableau with a variable for each signal at each step before the word is known.
pub struct Unrolled {
    pub problem: Problem,
    bound: usize,
    /// The number of letters after which the word is known.
    pub horizon: usize,
    /// For each position of a lasso, the step on its letter.
    steps: Vec<Step>,
    pub encoded: Encoded,
}

impl Unrolled {
    pub fn new(
        problem: &Problem,
        bound: usize,
        nodes: usize,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (property, horizon) = (&problem.property, 2 * bound - 1);
        let encoded = Encoded::with_copies(
            property.tableau(true),
            |_| horizon + SPARE_STEPS,
            Room::Trial(nodes),
            budget,
        )?;
        let outputs = property.inputs..property.signals();
        let first = encoded.step(&encoded.free(0..property.signals()), &encoded.set(outputs)?)?;
        let mut unrolled =
            Unrolled { problem: problem.clone(), bound, horizon, steps: Vec::new(), encoded };
        for position in 0..bound {
            let shift = unrolled.shift(0..property.inputs, position);
            let shifted = |f: &Bdd| unrolled.encoded.bdds.substitute(f, &shift);
            let fair = first
                .fair
                .iter()
                .map(|(a, b)| Ok((shifted(a)?, shifted(b)?)))
                .collect::<Result<_, Halt>>()?;
            unrolled.steps.push(Step {
                full: shifted(&first.full)?,
                moves: shifted(&first.moves)?,
                fair,
            });
        }
        Ok(unrolled)
    }

    pub fn variable(&self, signal: usize, time: usize) -> Bdd {
        self.encoded.bdds.variables()[self.encoded.signal(signal, time)].clone()
    }

    /// Renames signals from step 0 to step `time`.
    pub fn shift(&self, signals: Range<usize>, time: usize) -> Substitution {
        Substitution::new(
            signals
                .filter(|_| time > 0)
                .map(|s| (self.encoded.signal(s, 0), self.variable(s, time))),
        )
    }

    /// The hopeful states at each position of the loop, as functions of the letters.
    pub fn live(&self, shape: Shape) -> Result<Vec<Bdd>, Halt> {
        let cycle: Vec<&Step> = self.steps[shape.stem..shape.length()].iter().collect();
        self.encoded.fair_states(&cycle, &self.encoded.bdds.constant(true))
    }

    pub fn at_start(&self, states: &Bdd) -> Result<Bdd, Halt> {
        self.encoded.bdds.and_exists(states, &self.encoded.initial, &self.encoded.now)
    }

    /// The hopeful states at a step of a lasso, given those of its loop.
    pub fn hopeful_at(&self, shape: Shape, live: &[Bdd], time: usize) -> Result<Bdd, Halt> {
        let position = shape.position(time);
        let mut stem = self.steps[position.min(shape.stem)..shape.stem].iter().rev();
        stem.try_fold(live[position.saturating_sub(shape.stem)].clone(), |states, step| {
            self.encoded.before(&step.moves, &states)
        })
    }

    /// The lassos of a shape for which some output satisfies the property.
    pub fn hopeful(&self, shape: Shape, live: &[Bdd]) -> Result<Bdd, Halt> {
        self.at_start(&self.hopeful_at(shape, live, 0)?)
    }

    /// The variables of a lasso's letters, one after the other.
    pub fn letters(&self, shape: Shape) -> Vec<usize> {
        let letter = |time| (0..self.problem.property.inputs).map(move |input| (input, time));
        (0..shape.length())
            .flat_map(letter)
            .map(|(at, time)| self.encoded.signal(at, time))
            .collect()
    }

    /// The lassos of a shape whose loop repeats no shorter one.
    pub fn primitive(&self, shape: Shape) -> Result<Bdd, Halt> {
        let bdds = &self.encoded.bdds;
        let letters =
            Vec::from_iter(self.letters(shape).iter().map(|&at| bdds.variables()[at].clone()));
        bdds.compute(|algebra| is_primitive(algebra, shape, &letters))
    }

    pub fn hopeless(&self, shape: Shape, live: &[Bdd]) -> Result<Option<Word>, Halt> {
        let bdds = &self.encoded.bdds;
        Ok(bdds.least(&bdds.not(&self.hopeful(shape, live)?)).map(|model| self.word(shape, &model)))
    }

    pub fn word(&self, shape: Shape, model: &Bits) -> Word {
        Word::from_fn(shape, self.problem.property.inputs, |position, input| {
            model.get(self.encoded.signal(input, position))
        })
    }

    /// The first step whose output is chosen with the whole word known.
    pub fn first_informed(&self) -> usize {
        self.horizon - usize::from(self.problem.semantics == Semantics::Mealy)
    }

    /// The step at `time` of a lasso, on the outputs of step `shown`, which stay variables.
    pub fn step_showing(&self, shape: Shape, time: usize, shown: usize) -> Result<Step, Halt> {
        let (bdds, property, step) =
            (&self.encoded.bdds, &self.problem.property, &self.steps[shape.position(time)]);
        let outputs = self.shift(property.inputs..property.signals(), shown);
        let conditions = step
            .fair
            .iter()
            .map(|goal| bdds.substitute(&goal.0, &outputs))
            .collect::<Result<_, _>>()?;
        self.encoded.step_of(
            bdds.substitute(&step.full, &outputs)?,
            conditions,
            &bdds.constant(true),
        )
    }

    /// The lassos of a shape, with the outputs of their first `steps` steps, that lead to none of `states`.
    pub fn missing(&self, shape: Shape, mut states: Bdd, steps: usize) -> Result<Bdd, Halt> {
        let (bdds, property) = (&self.encoded.bdds, &self.problem.property);
        for time in (0..steps).rev() {
            let outputs = self.shift(property.inputs..property.signals(), time);
            let step = bdds.substitute(&self.steps[shape.position(time)].full, &outputs)?;
            states = self.encoded.before(&step, &states)?;
        }
        Ok(bdds.not(&self.at_start(&states)?))
    }

    /// The plays in which the input is a lasso of this shape and the outputs have lost it, given
    /// the states that win from the first informed step.
    pub fn lost(&self, shape: Shape, states: Bdd) -> Result<Bdd, Halt> {
        let (bdds, property) = (&self.encoded.bdds, &self.problem.property);
        let mut lost = self.missing(shape, states, self.first_informed())?;
        for time in self.bound..self.horizon {
            let letter = |time: usize| {
                (0..property.inputs).map(|input| self.variable(input, time)).collect::<Vec<_>>()
            };
            let repeats = bdds
                .compute(|algebra| algebra.equal(&letter(time), &letter(shape.position(time))))?;
            lost = bdds.and(&lost, &repeats)?;
        }
        Ok(lost)
    }

    /// For each step, the plays up to its input from which the environment can force a loss; `None`
    /// if it cannot from the start.
    pub fn attractors(&self, lost: &[Bdd]) -> Result<Option<Vec<Bdd>>, Halt> {
        let (bdds, property) = (&self.encoded.bdds, &self.problem.property);
        let mut attractor =
            lost.iter().try_fold(bdds.constant(false), |all, lost| bdds.or(&all, lost))?;
        let mut attractors = Vec::new();
        for time in (0..self.horizon).rev() {
            let set = |signals: Range<usize>| {
                bdds.set(signals.map(|signal| self.encoded.signal(signal, time)))
            };
            let (inputs, outputs) =
                (set(0..property.inputs)?, set(property.inputs..property.signals())?);
            if self.problem.semantics == Semantics::Mealy {
                attractor = bdds.forall(&attractor, &outputs)?;
            }
            attractors.insert(0, attractor.clone());
            attractor = bdds.forall(&bdds.exists(&attractor, &inputs)?, &outputs)?;
        }
        Ok(bdds.is_true(&attractor).then_some(attractors))
    }

    /// The word that `machine` loses against the environment's winning strategy.
    pub fn beat(
        &self,
        machine: &Controller,
        attractors: &[Bdd],
        lost: &[Bdd],
    ) -> Result<Word, Halt> {
        let (bdds, property) = (&self.encoded.bdds, &self.problem.property);
        let graph = machine.graph(usize::MAX, bdds.budget())?;
        let (mut state, mut play) = (0, BTreeMap::new());
        let record = |play: &mut BTreeMap<usize, bool>,
                      time: usize,
                      first: usize,
                      count: usize,
                      letter: &Bits| {
            play.extend(
                (0..count).map(|at| (self.encoded.signal(first + at, time), letter.get(at))),
            );
        };
        for (time, attractor) in attractors.iter().enumerate() {
            // A Mealy attractor does not read this step's outputs, so any will do until the input is picked.
            record(
                &mut play,
                time,
                property.inputs,
                property.outputs,
                &graph.states[state][0].output,
            );
            let options = bdds.restrict(attractor, &bdds.cube(play.clone())?)?;
            let model = bdds.least(&options).expect("the environment stays in its winning region");
            let letter = Bits::from_bools(
                (0..property.inputs).map(|input| model.get(self.encoded.signal(input, time))),
            );
            let edge = graph.step(state, &letter);
            record(&mut play, time, 0, property.inputs, &letter);
            record(&mut play, time, property.inputs, property.outputs, &edge.output);
            state = edge.target;
        }
        let (cube, model) = (
            bdds.cube(play.clone())?,
            play.into_iter().filter(|entry| entry.1).map(|entry| entry.0).collect(),
        );
        for (shape, lost) in Shape::of_length(self.bound).zip(lost) {
            if bdds.meets(lost, &cube)? {
                return Ok(self.word(shape, &model));
            }
        }
        unreachable!("the last attractor is the union of the lost plays")
    }
}
