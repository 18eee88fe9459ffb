//! Sets of letters as diagrams, and how likely the random environment is to draw an input.

use crate::budget::{Budget, Halt};
use crate::logic::bdd::{Bdd, Bdds, Room};
use crate::logic::bits::Bits;
use crate::machine::loose::Ports;
use crate::spec::signals::Variable;
use crate::spec::{Semantics, Spec};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// The variables above the signals, for the latches of a machine.
const SPARE: usize = 24;
/// What a probability of 0 or 1 is moved by where the assumptions leave nothing else.
const NUDGE: f64 = 1e-9;

/// The first mover's signals are on top, and below all signals are the marks of any one [`History`](super::history::History).
pub struct Space {
    pub inputs: usize,
    pub is_moore: bool,
    /// The variable of each signal.
    pub variables: Vec<usize>,
    /// The outputs and the marks, and the marks alone.
    output_set: Bdd,
    mark_set: Bdd,
    /// The legal letters of the inputs.
    legal: Bdd,
    /// The signals that are more than a bit.
    pub typed: Vec<Variable>,
    /// The probabilities as they were given, and nudged.
    odds: [Odds; 2],
    pub bdds: Bdds,
}

struct Odds {
    of_input: Vec<f64>,
    known: RefCell<FxHashMap<Bdd, f64>>,
}

/// The distribution of one step's inputs.
#[derive(Clone)]
pub struct Draw<'a> {
    space: &'a Space,
    odds: &'a Odds,
    /// The inputs that can be drawn.
    pub allowed: Bdd,
    mass: f64,
}

impl Space {
    pub fn new(
        spec: &Spec,
        marks: usize,
        probabilities: &[f64],
        budget: &Budget,
    ) -> Result<Space, Halt> {
        let (inputs, signals) = (spec.inputs().len(), spec.signals.names.len());
        let is_moore = spec.semantics == Semantics::Moore;
        let mut variables: Vec<usize> = (SPARE..SPARE + signals).collect();
        variables.rotate_right(if is_moore { inputs } else { 0 });
        let bdds = Bdds::new(SPARE + signals + marks, Room::All, budget)?;
        let odds = [0.0, NUDGE].map(|nudge| Odds {
            of_input: probabilities.iter().map(|p| p.clamp(nudge, 1.0 - nudge)).collect(),
            known: RefCell::new(
                [(bdds.constant(false), 0.0), (bdds.constant(true), 1.0)].into_iter().collect(),
            ),
        });
        let letter: Vec<Bdd> = variables.iter().map(|&at| bdds.variables()[at].clone()).collect();
        let legal = bdds.compute(|algebra| spec.signals.alphabet().is_legal(algebra, &letter))?;
        let marks = SPARE + signals..bdds.variables().len();
        Ok(Space {
            output_set: bdds.set(variables[inputs..].iter().copied().chain(marks.clone()))?,
            mark_set: bdds.set(marks)?,
            legal,
            typed: spec.signals.typed.clone(),
            inputs,
            is_moore,
            variables,
            odds,
            bdds,
        })
    }

    pub fn outputs(&self) -> usize {
        self.variables.len() - self.inputs
    }

    /// The first variable of the second mover.
    pub fn second(&self) -> usize {
        SPARE + if self.is_moore { self.outputs() } else { self.inputs }
    }

    pub fn marks(&self) -> &[Bdd] {
        &self.bdds.variables()[SPARE + self.variables.len()..]
    }

    pub fn without_marks(&self, letters: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.exists(letters, &self.mark_set)
    }

    /// A variable's place in a letter, which has the marks after the signals.
    pub fn signal_of(&self, variable: usize) -> usize {
        if variable >= SPARE + self.variables.len() {
            return variable - SPARE;
        }
        (variable - SPARE + if self.is_moore { self.inputs } else { 0 }) % self.variables.len()
    }

    /// Some signals as functions. One past the last is the constant `extra`, and then come the marks.
    pub fn functions(&self, signals: impl Iterator<Item = usize>, extra: bool) -> Vec<Bdd> {
        let function = |signal: usize| match self.variables.get(signal) {
            Some(&variable) => self.bdds.variables()[variable].clone(),
            None if signal == self.variables.len() => self.bdds.constant(extra),
            None => self.marks()[signal - self.variables.len() - 1].clone(),
        };
        signals.map(function).collect()
    }

    pub fn ports(&self) -> Ports {
        let mut inputs: Vec<_> = self.variables.iter().copied().map(Some).collect();
        let outputs = inputs.split_off(self.inputs);
        Ports { inputs, outputs, is_moore: self.is_moore, spare: SPARE }
    }

    /// The letters with exactly these outputs true.
    pub fn with_outputs(&self, outputs: &Bits) -> Result<Bdd, Halt> {
        let variables = self.variables[self.inputs..].iter().enumerate();
        self.bdds.cube(variables.map(|(output, &variable)| (variable, outputs.get(output))))
    }

    /// The inputs that some of these letters have.
    pub fn inputs_of(&self, letters: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.exists(letters, &self.output_set)
    }

    /// The draw among the legal inputs of `letters`, or among all legal ones if there are none.
    pub fn draw(&self, letters: &Bdd) -> Result<Draw<'_>, Halt> {
        let allowed = self.bdds.and(&self.legal, &self.inputs_of(letters)?)?;
        let allowed = if self.bdds.is_false(&allowed) { self.legal.clone() } else { allowed };
        let mut draw = Draw { space: self, odds: &self.odds[0], allowed, mass: 1.0 };
        if draw.weight(&draw.allowed)? == 0.0 {
            draw.odds = &self.odds[1];
        }
        draw.mass = draw.weight(&draw.allowed)?.max(f64::MIN_POSITIVE);
        Ok(draw)
    }
}

impl Draw<'_> {
    /// The probability of an input before conditioning.
    pub fn of_input(&self, input: usize) -> f64 {
        self.odds.of_input[input]
    }

    /// The probability of a set of inputs before conditioning.
    pub fn weight(&self, inputs: &Bdd) -> Result<f64, Halt> {
        self.space.bdds.fold(
            inputs,
            &mut self.odds.known.borrow_mut(),
            &mut |variable, low, high| {
                let p = self.of_input(self.space.signal_of(variable));
                (1.0 - p) * low + p * high
            },
        )
    }

    /// The probability of a set of inputs.
    pub fn probability(&self, inputs: &Bdd) -> Result<f64, Halt> {
        Ok(self.weight(&self.space.bdds.and(inputs, &self.allowed)?)? / self.mass)
    }
}
