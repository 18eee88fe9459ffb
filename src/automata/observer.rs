//! Deterministic automata as circuits that watch a trace and emit their marks as signals.

use super::{classes, Automaton, Edge, Move};
use crate::budget::Halt;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::{Bdds, Substitution};
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::logic::{width_for, Algebra};
use crate::ltl::{Formula, Ltl, Op, Signal};

/// A circuit that reads inputs and outputs. A formula sees its outputs as further signals.
#[derive(Clone, Debug)]
pub struct Observer {
    pub circuit: Circuit,
    /// No more latch values than this are reachable.
    pub states: usize,
}

impl Default for Observer {
    fn default() -> Self {
        Observer { circuit: Circuit::default(), states: 1 }
    }
}

impl Observer {
    /// The part that some marks depend on. They keep their numbers, and the other marks are false.
    pub fn cone(&self, marks: &Bits) -> Observer {
        if marks.is_empty() {
            return Observer::default();
        }
        let kept = self.rewired(self.circuit.inputs, Some, |mark| marks.get(mark));
        let values = 2usize.saturating_pow(kept.circuit.latches() as u32);
        Observer { states: self.states.min(values), ..kept }
    }

    /// The same observer on `signals` others, where `rename` says which of those each of its own is.
    pub fn renamed(&self, signals: usize, rename: impl Fn(Signal) -> Signal) -> Observer {
        let used = self.circuit.used_inputs();
        self.rewired(signals, |signal| used.get(signal).then(|| rename(signal)), |_| true)
    }

    fn rewired(
        &self,
        signals: usize,
        source: impl Fn(Signal) -> Option<Signal>,
        keeps: impl Fn(usize) -> bool,
    ) -> Observer {
        let (mut gates, circuit) = (Aig::default(), &self.circuit);
        let (given, state) = (gates.fresh(signals), gates.fresh(circuit.latches()));
        let read: Vec<Lit> =
            (0..circuit.inputs).map(|own| source(own).map_or(Lit::FALSE, |at| given[at])).collect();
        let (mut marks, next) = circuit.step(&mut gates, &state, &read);
        marks
            .iter_mut()
            .enumerate()
            .filter(|own| !keeps(own.0))
            .for_each(|own| *own.1 = Lit::FALSE);
        Observer { circuit: Circuit::new(&gates, signals, &next, &marks), states: self.states }
    }

    /// Both, with this one's marks first.
    pub fn beside(&self, other: &Observer) -> Observer {
        Observer {
            circuit: self.circuit.beside(&other.circuit),
            states: self.states.saturating_mul(other.states),
        }
    }

    /// An automaton that reads the signals alone, for one that also reads the marks. Those are the
    /// variables of `bdds` after the signals.
    pub fn absorbed_by(&self, bdds: &Bdds, automaton: Automaton) -> Result<Automaton, Halt> {
        if self.circuit.outputs.is_empty() {
            return Ok(automaton);
        }
        let starting =
            |all: &Vec<usize>| all.iter().map(|&state| (state, Bits::default())).collect();
        let start = automaton.start.iter().map(starting).collect();
        Automaton::explore(
            bdds,
            start,
            automaton.acceptance.clone(),
            |(state, latches): &(usize, Bits)| {
                let (marks, next) = bdds.compute(|algebra| {
                    let latches = latches.constants(algebra, self.circuit.latches());
                    self.circuit.step(algebra, &latches, bdds.variables())
                })?;
                let (marks, mut edges) =
                    (Substitution::new((self.circuit.inputs..).zip(marks)), Vec::new());
                for (letters, next) in classes(bdds, &next)? {
                    for Edge { label, moves } in &automaton.states[*state] {
                        let label = bdds.and(&letters, &bdds.substitute(label, &marks)?)?;
                        let pair = |own: &Move| Move {
                            target: (own.target, next.clone()),
                            marks: own.marks.clone(),
                        };
                        edges.push(Edge { label, moves: moves.iter().map(pair).collect() });
                    }
                }
                Ok(edges)
            },
        )
    }

    /// Adds a deterministic automaton that starts in state 0, and returns the formula that holds
    /// on the words that it accepts. The variables of `bdds` are the inputs and outputs.
    pub fn watch(
        &mut self,
        bdds: &Bdds,
        automaton: &Automaton,
        ltl: &mut Ltl,
    ) -> Result<Formula, Halt> {
        let mut aig = Aig::default();
        let signals = aig.fresh(bdds.variables().len());
        let latches = aig.fresh(width_for(automaton.states.len()));
        let mut labels = bdds.translate(&mut aig, &automaton.labels(), &signals)?.into_iter();
        // One more mark says that there was an edge. Without one the circuit returns to state 0.
        let alive = automaton.acceptance.marks();
        let (mut marks, mut next) = (vec![Lit::FALSE; alive + 1], vec![Lit::FALSE; latches.len()]);
        for (state, edges) in automaton.states.iter().enumerate() {
            bdds.budget().spend(edges.len() as u64)?;
            let here = aig.spells(&latches, state);
            for (Edge { moves, .. }, label) in edges.iter().zip(labels.by_ref()) {
                let taken = aig.and(&here, &label);
                for mark in moves[0].marks.iter().filter(|&mark| mark < alive).chain([alive]) {
                    marks[mark] = aig.or(&marks[mark], &taken);
                }
                for bit in (0..next.len()).filter(|bit| moves[0].target >> bit & 1 == 1) {
                    next[bit] = aig.or(&next[bit], &taken);
                }
            }
        }
        let first: Signal = signals.len() + self.circuit.outputs.len();
        self.circuit = self.circuit.beside(&Circuit::new(&aig, signals.len(), &next, &marks));
        self.states = self.states.saturating_mul(automaton.states.len());
        let accepted = automaton.acceptance.formula(ltl, first);
        let alive = ltl.literal(first + alive, true);
        let always_alive = ltl.add(Op::Globally(alive));
        Ok(ltl.and([always_alive, accepted]))
    }
}
