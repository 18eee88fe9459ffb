//! For a known input word: the states of the tableau from which some output word is accepted.

use crate::automata::fair::{Encoded, Step};
use crate::budget::{Budget, Halt};
use crate::lasso::{Shape, Word};
use crate::logic::bdd::{Bdd, Room};
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::spec::property::Property;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A loop of letters, with the hopeful states at each of its positions.
pub struct Cycle {
    pub letters: Vec<u32>,
    pub live: Vec<Bdd>,
}

/// The tableau with its inputs fixed letter by letter. Outputs stay symbolic.
pub struct Hope {
    pub letters: Table<Bits>,
    /// For each letter, its step. Letters that the formula cannot tell apart share one.
    pub step_of: Vec<u32>,
    pub steps: Table<Step>,
    pub cycles: Vec<Cycle>,
    /// For each rotation of a loop, its cycle and the position at which it enters.
    rotations: FxHashMap<Vec<u32>, (usize, usize)>,
    pub outputs: Range<usize>,
    output_set: Bdd,
    /// The outputs that may be chosen.
    allowed: Bdd,
    /// The outputs that are chosen with the whole word known.
    informed: Bdd,
    pub encoded: Encoded,
}

impl Hope {
    pub fn new(property: &Property, budget: &Budget) -> Result<Hope, Halt> {
        let encoded = Encoded::new(property.tableau(true), Room::All, budget)?;
        let outputs = property.inputs..property.signals();
        Ok(Hope {
            letters: Table::default(),
            step_of: Vec::new(),
            steps: Table::default(),
            cycles: Vec::new(),
            rotations: FxHashMap::default(),
            allowed: encoded.bdds.constant(true),
            informed: encoded.bdds.constant(true),
            output_set: encoded.set(outputs.clone())?,
            outputs,
            encoded,
        })
    }

    pub fn letter(&mut self, letter: &Bits) -> Result<u32, Halt> {
        if let Some(known) = self.letters.find(letter) {
            return Ok(known as u32);
        }
        let inputs =
            (0..self.outputs.start).map(|input| self.encoded.bdds.constant(letter.get(input)));
        let signals: Vec<Bdd> = inputs.chain(self.encoded.free(self.outputs.clone())).collect();
        let mut step = self.encoded.step(&signals, &self.output_set)?;
        step.full = self.encoded.bdds.exists(&step.full, &self.informed)?;
        let step = if self.encoded.bdds.is_true(&self.allowed) {
            step
        } else {
            self.narrowed(&step, &self.allowed)?
        };
        self.step_of.push(self.steps.add(step) as u32);
        Ok(self.letters.add(letter.clone()) as u32)
    }

    /// Leaves these outputs to the tableau's run, which is free to differ from word to word. It must come
    /// before any letter, and no machine can be built afterwards.
    pub fn inform(&mut self, outputs: &[usize]) -> Result<(), Halt> {
        self.informed = self.encoded.set(outputs.iter().copied())?;
        Ok(())
    }

    /// A step with only some of the outputs.
    pub fn narrowed(&self, step: &Step, outputs: &Bdd) -> Result<Step, Halt> {
        let conditions = step.fair.iter().map(|goal| goal.0.clone()).collect();
        self.encoded.step_of(
            self.encoded.bdds.and(&step.full, outputs)?,
            conditions,
            &self.output_set,
        )
    }

    /// Forgets all letters, and from now on allows only these outputs.
    pub fn allow_only(&mut self, outputs: Bdd) {
        self.allowed = outputs;
        (self.letters, self.step_of, self.steps, self.cycles, self.rotations) = Default::default();
    }

    pub fn step(&self, letter: u32) -> &Step {
        &self.steps[self.step_of[letter as usize] as usize]
    }

    /// The cycle of a loop, and the position on it of the loop's first letter.
    pub fn cycle(&mut self, letters: &[u32]) -> Result<(usize, usize), Halt> {
        if let Some(&known) = self.rotations.get(letters) {
            return Ok(known);
        }
        let steps: Vec<&Step> = letters.iter().map(|&letter| self.step(letter)).collect();
        let live = self.encoded.fair_states(&steps, &self.encoded.bdds.constant(true))?;
        for entry in 0..letters.len() {
            self.rotations.insert(
                [&letters[entry..], &letters[..entry]].concat(),
                (self.cycles.len(), entry),
            );
        }
        self.cycles.push(Cycle { letters: letters.to_vec(), live });
        Ok((self.cycles.len() - 1, 0))
    }

    /// The hopeful states at step `time` of a lasso.
    pub fn states(&mut self, (shape, letters): (Shape, &[u32]), time: usize) -> Result<Bdd, Halt> {
        let (cycle, entry) = self.cycle(&letters[shape.stem..])?;
        let on_cycle = self.cycles[cycle].live
            [(entry + time.saturating_sub(shape.stem)) % shape.period]
            .clone();
        let mut stem = letters[time.min(shape.stem)..shape.stem].iter().rev();
        stem.try_fold(on_cycle, |states, &letter| {
            self.encoded.before(&self.step(letter).moves, &states)
        })
    }

    /// The states that an accepting run on a periodic word can be in at the start of a round, once the
    /// run repeats itself. They are reachable, hopeful, and come after a fair cycle.
    pub fn recurrent(&mut self, word: &Word) -> Result<Bdd, Halt> {
        let letters: Vec<u32> =
            word.letters().iter().map(|letter| self.letter(letter)).collect::<Result<_, _>>()?;
        let hopeful = self.states((word.shape(), &letters), 0)?;
        let (encoded, bdds) = (&self.encoded, &self.encoded.bdds);
        let forward = |moves: &Bdd, states: &Bdd| encoded.as_now(&encoded.after(moves, states)?);
        // The states after one round, and those after a round that meets a goal.
        let round = |states: &Bdd, goal: usize| {
            letters.iter().try_fold(
                (states.clone(), bdds.constant(false)),
                |(all, met), &letter| {
                    let step = self.step(letter);
                    Ok((
                        forward(&step.moves, &all)?,
                        bdds.or(&forward(&step.moves, &met)?, &forward(&step.fair[goal].1, &all)?)?,
                    ))
                },
            )
        };
        let closure = |mut states: Bdd| loop {
            let wider = bdds.or(&states, &round(&states, 0)?.0)?;
            if std::mem::replace(&mut states, wider) == states {
                return bdds.and(&states, &hopeful);
            }
        };
        let mut states = closure(encoded.initial.clone())?;
        loop {
            let before = states.clone();
            for goal in 0..self.step(letters[0]).fair.len() {
                states = bdds.and(&states, &closure(round(&states, goal)?.1)?)?;
            }
            if states == before {
                return Ok(states);
            }
        }
    }

    /// The BDD cube that fixes the outputs to `output`.
    pub fn output_cube(&self, output: &Bits) -> Result<Bdd, Halt> {
        let literal =
            |(at, signal): (usize, usize)| (self.encoded.signal(signal, 0), output.get(at));
        self.encoded.bdds.cube(self.outputs.clone().enumerate().map(literal))
    }

    /// The output that a model of a BDD gives.
    pub fn output(&self, model: &Bits) -> Bits {
        self.encoded.letter(model, self.outputs.clone())
    }
}
