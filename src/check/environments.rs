//! Looking for an environment with few states that beats a machine.
//!
//! The environment is variables of the SAT solver, and with the machine it makes a system without inputs,
//! whose one trace is unrolled. The unrolling is doubled until some trace violates the property, or until
//! no environment keeps the trace from closing. Then every trace has been judged whole, so the search is
//! complete also for a circuit whose states cannot be counted.

use crate::budget::{Budget, Halt};
use crate::encode::table::weighted;
use crate::encode::transducer::{first_of, Transducer};
use crate::encode::{Encoder, Rounds};
use crate::lasso::{Shape, Word};
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::sat::Sat;
use crate::logic::table::Table;
use crate::logic::{Algebra, Truth};
use crate::machine::environment::Environment;
use crate::machine::graph::Graph;
use crate::machine::Controller;
use crate::spec::property::Property;
use crate::spec::Semantics;
use std::cell::RefCell;

/// A machine of a kind, and the property that it is to satisfy.
#[derive(Clone, Copy)]
pub struct Defender<'a> {
    pub property: &'a Property,
    pub controller: &'a Controller,
    pub semantics: Semantics,
}

/// One move of the environment. States have one bit each.
struct Move {
    from: Vec<Lit>,
    on: Vec<Lit>,
    to: Vec<Lit>,
}

/// The machine with an unknown environment. Its state is the environment's and then the machine's.
struct Closed<'a> {
    defender: Defender<'a>,
    /// By the environment's state.
    shows: Vec<Vec<Lit>>,
    /// By output letter and state, the next state. It is empty where there are more letters than steps;
    /// then each move is free, but for agreeing with the earlier ones.
    table: Vec<Vec<Vec<Lit>>>,
    moves: RefCell<Vec<Move>>,
}

impl Defender<'_> {
    /// An environment with at most `states` states against which the machine's trace violates the
    /// property; `None` if there is none.
    pub fn beaten_by(self, states: usize, budget: &Budget) -> Result<Option<Environment>, Halt> {
        let Property { inputs, outputs, .. } = *self.property;
        let whole = self.property.with_inputs(0);
        let mut steps = states;
        loop {
            steps *= 2;
            let letters = 2usize.saturating_pow(outputs as u32);
            let agreement = if letters <= steps {
                letters * states * states
            } else {
                steps * (outputs + states)
            };
            let gates = steps as u64 * (agreement + 2 * self.controller.step_cost()) as u64;
            budget.reserve(100 * gates).and_then(|()| budget.spend(gates / 50))?;
            let mut sat = Sat::default();
            let shows: Vec<Vec<Lit>> = (0..states).map(|_| sat.fresh(inputs)).collect();
            for letter in &shows {
                let is_legal = self.property.alphabet().is_legal(&mut sat, letter);
                sat.clause(&[is_legal]);
            }
            let row = |_| (0..states).map(|_| sat.one_hot(states)).collect();
            let table = (0..if letters <= steps { letters } else { 0 }).map(row).collect();
            let system = Closed { defender: self, shows, table, moves: RefCell::default() };
            let mut encoder = Encoder::new(&sat, &whole, budget);
            let silence = (Shape { stem: 0, period: 1 }, &[][..]);
            let holds = encoder.satisfies(&mut sat, &system, silence, Rounds::AtMost(steps))?[0];
            system.number_by_first_visit(&mut sat);
            if sat.solve(&[!holds], budget)? {
                return Ok(Some(system.environment(&sat)));
            }
            if !sat.solve(&[!encoder.trace.closed], budget)? {
                return Ok(None);
            }
        }
    }

    /// The outputs and the next state.
    fn step<A: Algebra>(
        self,
        algebra: &mut A,
        state: &[A::Bit],
        input: &[A::Bit],
    ) -> (Vec<A::Bit>, Vec<A::Bit>) {
        let mut outputs = vec![algebra.constant(false); self.property.outputs];
        let mut next = vec![algebra.constant(false); state.len()];
        self.controller.step(algebra, &mut Vec::new(), (state, input), (&mut outputs, &mut next));
        (outputs, next)
    }

    /// The outputs of a state of a Moore machine.
    fn label<A: Algebra>(self, algebra: &mut A, state: &[A::Bit]) -> Vec<A::Bit> {
        self.step(algebra, state, &vec![algebra.constant(false); self.property.inputs]).0
    }

    /// The environment as the machine that is given out, and the input word that this plays.
    pub fn played_by(
        self,
        environment: &Environment,
        budget: &Budget,
    ) -> Result<(Graph, Word), Halt> {
        let Property { inputs, outputs, .. } = *self.property;
        let label = |state: &[bool]| Bits::from_bools(self.label(&mut Truth, state));
        let start = self.controller.start(&Truth);
        let graph = environment.graph((inputs, outputs), self.semantics, &label(&start));
        let (mut seen, mut letters) = (Table::starting_with((0, start)), Vec::new());
        loop {
            budget.spend(1)?;
            let (theirs, ours) = seen[letters.len()].clone();
            // Whichever of the two moves first ignores what it is shown here.
            let input = graph.step(theirs, &label(&ours)).output.clone();
            let (output, ours) = self.step(&mut Truth, &ours, &input.constants(&Truth, inputs));
            let next = seen.add((graph.step(theirs, &Bits::from_bools(output)).target, ours));
            letters.push(input);
            if next < letters.len() {
                return Ok((graph, Word::new(letters, next)));
            }
        }
    }
}

impl Closed<'_> {
    fn next(&self, sat: &mut Sat, from: &[Lit], on: &[Lit]) -> Vec<Lit> {
        if !self.table.is_empty() {
            let letters: Vec<Lit> =
                (0..self.table.len()).map(|letter| sat.spells(on, letter)).collect();
            let target = |to: usize| {
                let by_state = |state: usize| {
                    weighted(&mut sat.aig, &letters, |letter| self.table[letter][state][to])
                };
                let by_state: Vec<Lit> = (0..from.len()).map(by_state).collect();
                weighted(&mut sat.aig, from, |state| by_state[state])
            };
            return (0..from.len()).map(target).collect();
        }
        let to = sat.one_hot(from.len());
        for earlier in self.moves.borrow().iter() {
            let (same_state, same_output) =
                (weighted(&mut sat.aig, from, |at| earlier.from[at]), sat.equal(on, &earlier.on));
            for (&then, &now) in earlier.to.iter().zip(&to) {
                sat.clause(&[!same_state, !same_output, !then, now]);
            }
        }
        to
    }

    /// Any environment can have its states numbered in the order in which the trace first enters them.
    fn number_by_first_visit(&self, sat: &mut Sat) {
        let mut seen = first_of(sat, self.shows.len());
        for Move { to, .. } in self.moves.borrow().iter() {
            for state in (1..to.len()).rev() {
                sat.clause(&[!to[state], seen[state - 1]]);
                seen[state] = sat.or(&seen[state], &to[state]);
            }
        }
    }

    /// The environment of the solver's model, with the states and the moves that the trace takes.
    fn environment(&self, sat: &Sat) -> Environment {
        let states = self.shows.len();
        let all = self.moves.borrow();
        let bits: Vec<Lit> =
            all.iter().flat_map(|own| [&own.to, &own.on]).flatten().copied().collect();
        let (mut moves, mut from) = (vec![Vec::new()], 0);
        for values in sat.evaluate(&bits).chunks(states + self.defender.property.outputs) {
            let to = values.iter().position(|&is_next| is_next).expect("one state bit is set");
            let made = (Bits::from_bools(values[states..].iter().copied()), to);
            moves.resize(moves.len().max(to + 1), Vec::new());
            if to != from && !moves[from].contains(&made) {
                moves[from].push(made);
            }
            from = to;
        }
        let shown = |letter: &Vec<Lit>| Bits::from_bools(letter.iter().map(|&bit| sat.value(bit)));
        Environment { shows: self.shows[..moves.len()].iter().map(shown).collect(), moves }
    }
}

impl Transducer<Sat> for &Closed<'_> {
    fn start(&self, sat: &Sat) -> Vec<Lit> {
        [first_of(sat, self.shows.len()), self.defender.controller.start(sat)].concat()
    }

    fn states(&self) -> Option<usize> {
        self.defender.controller.states().map(|states| states * self.shows.len())
    }

    fn step(
        &self,
        sat: &mut Sat,
        _: &mut Vec<Lit>,
        (state, _): (&[Lit], &[Lit]),
        (signals, next): (&mut [Lit], &mut [Lit]),
    ) {
        let (defender, (from, ours)) = (self.defender, state.split_at(self.shows.len()));
        let shown = |input: usize| weighted(&mut sat.aig, from, |state| self.shows[state][input]);
        let input: Vec<Lit> = (0..defender.property.inputs).map(shown).collect();
        let (output, ours) = defender.step(sat, ours, &input);
        signals.copy_from_slice(&[&input[..], &output].concat());
        let on = if defender.semantics == Semantics::Moore {
            defender.label(sat, &ours)
        } else {
            output
        };
        let to = self.next(sat, from, &on);
        next.copy_from_slice(&[&to[..], &ours].concat());
        self.moves.borrow_mut().push(Move { from: from.to_vec(), on, to });
    }

    fn same(&self, sat: &mut Sat, a: &[Lit], b: &[Lit]) -> Lit {
        let split = self.shows.len();
        let theirs = weighted(&mut sat.aig, &a[..split], |state| b[state]);
        let ours = self.defender.controller.same(sat, &a[split..], &b[split..]);
        sat.and(&theirs, &ours)
    }
}
