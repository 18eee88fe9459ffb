//! The paper's formula, in which the machine, the input lasso and the trace are all variables.
//!
//! It departs from the printed one in three places. The trace's loop must close in step with the
//! input's. The first position is in the initial state and in no other. The trace has exactly one
//! loop start.

use super::table::{exactly_one, weighted, MachineTable};
use super::Encoder;
use crate::budget::{Budget, Halt};
use crate::lasso::Shape;
use crate::logic::aig::{Aig, Lit, Node};
use crate::logic::Algebra;
use crate::spec::property::Property;
use crate::spec::Semantics;

/// The variables and the parts of the formula for n states and bound k.
pub struct Instance {
    pub gates: Aig,
    /// The variables of the machine, which come first.
    pub machine: MachineTable,
    /// The k letters, one after the other.
    pub letters: Vec<Lit>,
    /// Where the input's loop starts.
    pub loop_start: Vec<Lit>,
    /// The outputs, the states and the loop start of the n·k positions of the trace.
    pub trace: [Vec<Lit>; 3],
    /// For each of them, the value that the machine and the input lasso give it.
    definitions: Vec<Lit>,
    /// The first 2k letters of the input word, which tell words apart.
    pub unrolled: Vec<Lit>,
    /// Each state has one transition on each letter.
    pub deterministic: Lit,
    /// The input has one loop start, and legal letters.
    pub is_lasso: Lit,
    /// The trace is the machine's on the input.
    pub is_trace: Lit,
    /// The trace satisfies the specification.
    pub satisfied: Lit,
}

/// That the property holds on a trace whose last step is followed by the one that `closes` selects. With
/// past operators the trace goes on round its loop, until their latches repeat too.
fn holds_on(
    gates: &mut Aig,
    property: &Property,
    mut trace: Vec<Vec<Lit>>,
    closes: &[Lit],
    budget: &Budget,
) -> Result<Lit, Halt> {
    let (steps, past) = (trace.len(), &property.observer.circuit);
    let settling = property.lowered.settling;
    let more = settling.steps(steps).saturating_add(settling.period(steps) - steps);
    budget.reserve(
        (more as u64).saturating_mul((steps * property.width() + past.size()) as u64 * 100),
    )?;
    for time in steps..steps + more {
        let position = |stem: usize| Shape { stem, period: steps - stem }.position(time);
        let signal = |at: usize| weighted(gates, closes, |stem| trace[position(stem)][at]);
        trace.push((0..property.signals()).map(signal).collect());
    }
    let (mut encoder, mut latches) =
        (Encoder::new(gates, property, budget), vec![Lit::FALSE; past.latches()]);
    let mut history = Vec::new();
    for signals in trace {
        let marks;
        history.push(latches.clone());
        (marks, latches) = past.step(gates, &latches, &signals);
        encoder.trace.signals.extend(signals.into_iter().chain(marks));
    }
    (encoder.trace.steps, encoder.trace.stem) = (steps + more, more);
    encoder.trace.loops = (more..).zip(closes.iter().copied()).collect();
    if settling.monitored > 0 {
        // The loop may be several of the machine's. It starts where both the position and the latches recur.
        let recurs = |(time, then): (usize, &Vec<Lit>)| {
            let is_here = |stem: usize| {
                let shape = Shape { stem, period: steps - stem };
                Lit::TRUE.signed(shape.position(time) == shape.position(steps + more))
            };
            let (here, same) = (weighted(gates, closes, is_here), gates.equal(then, &latches));
            (time, gates.and(&here, &same))
        };
        (encoder.trace.stem, encoder.trace.loops) =
            (0, history.iter().enumerate().map(recurs).collect());
    }
    Ok(encoder.evaluate(gates)?[0])
}

impl Instance {
    /// The property must be a formula, and no automaton.
    pub fn new(
        property: &Property,
        semantics: Semantics,
        n: usize,
        k: usize,
        budget: &Budget,
    ) -> Result<Instance, Halt> {
        Self::build(property, semantics, (n, k), true, budget)
    }

    fn build(
        property: &Property,
        semantics: Semantics,
        (n, k): (usize, usize),
        in_step: bool,
        budget: &Budget,
    ) -> Result<Instance, Halt> {
        let (inputs, outputs, steps) = (property.inputs, property.outputs, n * k);
        let per_letter = (steps * n * (n + outputs)) as u64 * 200;
        budget.reserve(per_letter.saturating_mul(2u64.saturating_pow(inputs as u32)))?;
        let alphabet = 1 << inputs;
        let mut gates = Aig::default();
        let g = &mut gates;
        let machine = MachineTable::new(g, (inputs, outputs), semantics, n);
        let MachineTable { transitions, labels, .. } = &machine;
        let (letters, loop_start) = (g.fresh(k * inputs), g.fresh(k));
        let shown: Vec<Vec<Lit>> = (0..steps).map(|_| g.fresh(outputs)).collect();
        let states: Vec<Vec<Lit>> = (0..steps).map(|_| g.fresh(n)).collect();
        let closes = g.fresh(steps);

        // The paper's Δ: the position in the input lasso at a step, for each loop start.
        let delta =
            |step: usize, start: usize| Shape { stem: start, period: k - start }.position(step);
        let letter_at = |g: &mut Aig, step: usize| -> Vec<Lit> {
            let bit = |input: usize| match step < k {
                true => letters[step * inputs + input],
                false => {
                    let cases = (0..k).map(|start| {
                        g.implies(&loop_start[start], &letters[delta(step, start) * inputs + input])
                    });
                    let cases: Vec<Lit> = cases.collect();
                    g.all(&cases)
                }
            };
            (0..inputs).map(bit).collect()
        };
        let input: Vec<Vec<Lit>> = (0..steps).map(|step| letter_at(g, step)).collect();
        let unrolled = (0..2 * k).flat_map(|step| letter_at(g, step)).collect();
        let (deterministic, mut is_lasso) = (machine.deterministic(g), exactly_one(g, &loop_start));
        for letter in &input[..k] {
            let is_legal = property.alphabet().is_legal(g, letter);
            is_lasso = g.and(&is_lasso, &is_legal);
        }

        let mut parts = vec![exactly_one(g, &closes)];
        parts.extend((0..n).map(|state| states[0][state].signed(state == 0)));
        let back: Vec<Lit> =
            (0..n).map(|state| weighted(g, &closes, |step| states[step][state])).collect();
        let (mut run, mut run_outputs) = (vec![super::transducer::first_of(g, n)], Vec::new());
        for step in 0..steps {
            let is_letter: Vec<Lit> =
                (0..alphabet).map(|letter| g.spells(&input[step], letter)).collect();
            for state in 0..n {
                budget.spend((alphabet * n) as u64)?;
                for letter in 0..alphabet {
                    let here = g.and(&states[step][state], &is_letter[letter]);
                    let moves =
                        g.equal(&transitions[state][letter], states.get(step + 1).unwrap_or(&back));
                    let shows = g.equal(&labels[state][letter], &shown[step]);
                    let showing =
                        if semantics == Semantics::Moore { states[step][state] } else { here };
                    parts.extend([g.implies(&here, &moves), g.implies(&showing, &shows)]);
                }
            }
            let mut look_up = |table: &[Vec<Vec<Lit>>], column: usize| {
                let by_state =
                    |row: &Vec<Vec<Lit>>| weighted(g, &is_letter, |letter| row[letter][column]);
                let by_state: Vec<Lit> = table.iter().map(by_state).collect();
                weighted(g, &run[step], |state| by_state[state])
            };
            run_outputs.extend((0..outputs).map(|output| look_up(labels, output)));
            let next = (0..n).map(|target| look_up(transitions, target)).collect();
            run.push(next);
        }
        let (mut first_repeat, mut repeated) = (Vec::new(), Lit::FALSE);
        for step in 0..steps {
            let aligned = |start: usize| {
                Lit::TRUE.signed(!in_step || delta(step, start) == delta(steps, start))
            };
            let aligned = weighted(g, &loop_start, aligned);
            parts.push(g.implies(&closes[step], &aligned));
            let same_state = weighted(g, &run[step], |state| run[steps][state]);
            first_repeat.push(g.all(&[same_state, aligned, !repeated]));
            repeated = g.or(&repeated, &first_repeat[step]);
        }
        parts.sort_unstable();
        parts.dedup();
        let is_trace = g.all(&parts);

        let signals = input.iter().zip(&shown).map(|(i, o)| [&i[..], &o[..]].concat()).collect();
        let satisfied = holds_on(g, property, signals, &closes, budget)?;
        let trace = [shown.concat(), states.concat(), closes];
        let definitions = [run_outputs, run[..steps].concat(), first_repeat].concat();
        Ok(Instance {
            gates,
            machine,
            letters,
            loop_start,
            trace,
            definitions,
            unrolled,
            deterministic,
            is_lasso,
            is_trace,
            satisfied,
        })
    }

    /// The number of gates that `formula` is made of.
    pub fn gates_of(&self, formula: Lit) -> usize {
        let is_gate = |&node: &usize| matches!(self.gates.nodes()[node], Node::And(..));
        self.gates.cone([formula]).into_iter().filter(is_gate).count()
    }

    /// The variables of the input lasso.
    pub fn lasso(&self) -> Vec<Lit> {
        [&self.letters[..], &self.loop_start[..]].concat()
    }

    /// The variables of the input lasso and of the trace.
    pub fn universal(&self) -> Vec<Lit> {
        [self.lasso(), self.trace.concat()].concat()
    }

    /// The matrix of the quantified formula: there is a machine such that for all lassos and traces
    /// it holds.
    pub fn matrix(&mut self) -> Lit {
        let premise = self.gates.and(&self.is_lasso, &self.is_trace);
        let correct = self.gates.implies(&premise, &self.satisfied);
        self.gates.and(&self.deterministic, &correct)
    }

    /// The counting formula, and the new variables that are counted: one for each of `unrolled`.
    pub fn counting(&mut self) -> (Lit, Vec<Lit>) {
        let counted = self.gates.fresh(self.unrolled.len());
        let unrolls = self.gates.equal(&counted, &self.unrolled);
        (
            self.gates.all(&[
                self.deterministic,
                self.is_lasso,
                self.is_trace,
                self.satisfied,
                unrolls,
            ]),
            counted,
        )
    }

    /// [`Instance::satisfied`] in another algebra, with the machine's variables replaced by
    /// `machine`, the lasso's by constants, and the trace's by their definitions.
    ///
    /// For a deterministic machine the definitions satisfy [`Instance::is_trace`], and all values
    /// that do stand for the same infinite trace. So quantifying over the trace, either way, gives
    /// this function.
    pub fn satisfied_on<A: Algebra>(
        &self,
        algebra: &mut A,
        machine: &[A::Bit],
        lasso: &[bool],
    ) -> A::Bit {
        let mut values = machine.to_vec();
        values.extend(lasso.iter().map(|&value| algebra.constant(value)));
        let trace =
            self.gates.translate(algebra, &self.definitions, |number| values[number].clone());
        values.extend(trace);
        self.gates.translate(algebra, &[self.satisfied], |number| values[number].clone()).remove(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::logic::sat::Sat;
    use crate::testing::example;

    /// The most words on which some trace of one two-state machine satisfies the formula, by trying
    /// all machines and counting with the solver.
    fn best_count(in_step: bool) -> usize {
        let (spec, budget) = (example("round_robin", &[]), Budget::new());
        let property = Property::of(&spec, &budget).unwrap();
        let mut instance =
            Instance::build(&property, Semantics::Moore, (2, 4), in_step, &budget).unwrap();
        let (formula, counted) = instance.counting();
        let mut sat = Sat::with_gates(instance.gates.clone());
        sat.clause(&[formula]);
        let mut count = |code: usize| {
            let mut fixed: Vec<Lit> = instance
                .machine
                .variables
                .iter()
                .enumerate()
                .map(|(at, v)| v.signed(code >> at & 1 == 1))
                .collect();
            let this_machine = sat.aig.variable();
            fixed.push(this_machine);
            let mut words = 0;
            while sat.solve(&fixed, &budget).unwrap() {
                words += 1;
                let other: Vec<Lit> = counted
                    .iter()
                    .map(|&v| v.signed(!sat.value(v)))
                    .chain([!this_machine])
                    .collect();
                sat.clause(&other);
            }
            words
        };
        (0..1 << instance.machine.variables.len()).map(&mut count).max().unwrap()
    }

    #[test]
    fn the_trace_must_close_in_step_with_the_input() {
        assert_eq!(best_count(true), 9);
        assert_eq!(best_count(false), 25);
    }
}
