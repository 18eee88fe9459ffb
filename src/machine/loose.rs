//! Machines that leave outputs and next states open where any will do, and making them small.

use super::compile::best_encoding;
use crate::budget::Halt;
use crate::effort;
use crate::logic::aig::{Aig, Lit};
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::circuit::Circuit;
use crate::logic::synthesis::Synthesizer;
use crate::logic::table::{stable_blocks, Table};
use crate::logic::width_for;
use std::collections::BTreeMap;

/// State encodings are tried until their number times the machine's edges reaches this.
const SEARCH_EDGES: usize = 150;
const MOST_ENCODINGS: usize = 6;

/// The variables of a machine's signals. One that nothing depends on has none.
#[derive(Clone)]
pub struct Ports {
    pub inputs: Vec<Option<usize>>,
    pub outputs: Vec<Option<usize>>,
    pub is_moore: bool,
    /// How many variables at the top of the order are free for latches.
    pub spare: usize,
}

#[derive(Clone)]
pub struct State {
    /// The letters that it may produce: some for each input.
    pub allowed: Bdd,
    /// Disjoint sets of inputs with their next states. After any other input anything may follow.
    pub next: Vec<(Bdd, usize)>,
}

/// State 0 is initial.
pub struct Loose<'a> {
    bdds: &'a Bdds,
    ports: Ports,
    outputs: Bdd,
    states: Vec<State>,
}

impl<'a> Loose<'a> {
    pub fn new(bdds: &'a Bdds, ports: Ports, mut states: Vec<State>) -> Result<Self, Halt> {
        if ports.is_moore {
            let inputs = bdds.set(ports.inputs.iter().flatten().copied())?;
            for state in &mut states {
                state.allowed = bdds.forall(&state.allowed, &inputs)?;
            }
        }
        Ok(Loose {
            bdds,
            outputs: bdds.set(ports.outputs.iter().flatten().copied())?,
            ports,
            states,
        })
    }

    /// The machine with each state replaced by its `leader`, and with only those that are reachable.
    fn quotient(
        &self,
        states: &[State],
        leader: impl Fn(usize) -> usize,
    ) -> Result<Vec<State>, Halt> {
        let (mut order, mut kept) = (Table::starting_with(leader(0)), Vec::new());
        while let Some(&state) = order.get(kept.len()) {
            let next = self.by_target(&states[state], |target| order.add(leader(target)))?;
            let next = next.into_iter().map(|(target, inputs)| (inputs, target)).collect();
            kept.push(State { allowed: states[state].allowed.clone(), next });
        }
        Ok(kept)
    }

    fn by_target(
        &self,
        state: &State,
        mut name: impl FnMut(usize) -> usize,
    ) -> Result<BTreeMap<usize, Bdd>, Halt> {
        let mut next = BTreeMap::new();
        for (inputs, target) in &state.next {
            let known = next.entry(name(*target)).or_insert_with(|| self.bdds.constant(false));
            *known = self.bdds.or(known, inputs)?;
        }
        Ok(next)
    }

    /// A machine with no more states, each of whose behaviours is one of this one's.
    pub fn minimized(mut self) -> Result<Self, Halt> {
        let block = stable_blocks(self.states.len(), |at, block| {
            let state = &self.states[at];
            self.by_target(state, |target| block[target]).map(|next| (state.allowed.clone(), next))
        })?;
        self.states = self.quotient(&self.states, |state| block[state])?;
        let mut folding = Folding {
            leader: (0..self.states.len()).collect(),
            states: self.states.clone(),
            undo: Vec::new(),
            work: 0,
        };
        folding.fold(&self)?;
        self.states = self.quotient(&folding.states, |state| folding.find(state))?;
        Ok(self)
    }

    /// The smallest circuit found, over a few state encodings.
    pub fn circuit(&self) -> Result<Circuit, Halt> {
        let latches = width_for(self.states.len());
        if latches > self.ports.spare {
            return Err(Halt::Inapplicable);
        }
        let edges = self.states.iter().map(|state| 1 + state.next.len()).sum::<usize>();
        let tries = (SEARCH_EDGES / edges).min(MOST_ENCODINGS);
        best_encoding(latches, tries, Circuit::size, |codes| self.encode(codes))
    }

    fn encode(&self, codes: &[usize]) -> Result<Circuit, Halt> {
        let (bdds, latches) = (self.bdds, width_for(codes.len()));
        let by_state = |part: &dyn Fn(&State) -> Result<Bdd, Halt>| {
            let mut rows = vec![bdds.constant(false); codes.len()];
            for (state, &code) in self.states.iter().zip(codes) {
                rows[code] = part(state)?;
            }
            for latch in (0..latches).rev() {
                let high = rows.split_off(1 << latch);
                for (low, high) in rows.iter_mut().zip(high) {
                    *low = bdds.ite(&bdds.variables()[latch], &high, low)?;
                }
            }
            Ok::<_, Halt>(rows.remove(0))
        };
        let (mut aig, mut lits) = (Aig::default(), vec![Lit::FALSE; bdds.variables().len()]);
        for (variable, lit) in self.ports.inputs.iter().zip(aig.fresh(self.ports.inputs.len())) {
            variable.iter().for_each(|&variable| lits[variable] = lit);
        }
        lits[..latches].copy_from_slice(&aig.fresh(latches));
        let mut synthesizer = Synthesizer::new(bdds, aig, lits);
        let outputs = synthesizer
            .determinize(&by_state(&|state| Ok(state.allowed.clone()))?, &self.ports.outputs)?;
        let mut next = Vec::new();
        for latch in 0..latches {
            let setting = |value: bool| {
                by_state(&|state| {
                    let edges =
                        state.next.iter().filter(|edge| (codes[edge.1] >> latch & 1 == 1) == value);
                    bdds.join(false, edges.map(|edge| edge.0.clone()).collect())
                })
            };
            next.push(synthesizer.between(&setting(true)?, &setting(false)?)?.1);
        }
        Ok(Circuit::new(&synthesizer.finish().0, self.ports.inputs.len(), &next, &outputs))
    }
}

/// Greedy merging of states that never contradict each other.
struct Folding {
    /// A union-find forest without path compression, so that merges can be undone.
    leader: Vec<usize>,
    states: Vec<State>,
    /// For each union: the state that joined, and what its leader allowed and how many edges it had.
    undo: Vec<(usize, Bdd, usize)>,
    work: u64,
}

impl Folding {
    fn find(&self, mut state: usize) -> usize {
        while self.leader[state] != state {
            state = self.leader[state];
        }
        state
    }

    /// Each state, nearest to the start first, joins the first earlier one that it can.
    fn fold(&mut self, machine: &Loose<'_>) -> Result<(), Halt> {
        let mut kept: Vec<usize> = Vec::new();
        for state in 0..self.states.len() {
            kept.retain(|&earlier| self.leader[earlier] == earlier);
            for &earlier in &kept {
                if self.leader[state] != state {
                    break;
                }
                if self.work > effort::FOLD_STRATEGY.get() {
                    return Ok(());
                }
                self.undo.clear();
                if !self.merge(machine, earlier, state)? {
                    while let Some((joined, allowed, edges)) = self.undo.pop() {
                        let leader = std::mem::replace(&mut self.leader[joined], joined);
                        self.states[leader].allowed = allowed;
                        self.states[leader].next.truncate(edges);
                    }
                }
            }
            kept.push(state);
        }
        Ok(())
    }

    /// Merges two states and all that this forces; false if some input is then left without an output.
    fn merge(
        &mut self,
        Loose { bdds, outputs, .. }: &Loose<'_>,
        a: usize,
        b: usize,
    ) -> Result<bool, Halt> {
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            let (a, b) = (self.find(a), self.find(b));
            let (leader, joined) = (a.min(b), a.max(b));
            if a == b {
                continue;
            }
            self.work += 2;
            let [ours, theirs] = [leader, joined].map(|state| &self.states[state]);
            if !bdds.is_true(&bdds.and_exists(&ours.allowed, &theirs.allowed, outputs)?) {
                return Ok(false);
            }
            let (allowed, mut added) = (bdds.and(&ours.allowed, &theirs.allowed)?, Vec::new());
            for (inputs, target) in &theirs.next {
                let mut rest = inputs.clone();
                for (known, other) in &ours.next {
                    let smaller = bdds.and_not(&rest, known)?;
                    if smaller != rest {
                        pending.push((*other, *target));
                    }
                    rest = smaller;
                }
                added.extend((!bdds.is_false(&rest)).then_some((rest, *target)));
            }
            self.work += (ours.next.len() * theirs.next.len()) as u64 / 2;
            let ours = &mut self.states[leader];
            self.undo.push((
                joined,
                std::mem::replace(&mut ours.allowed, allowed),
                ours.next.len(),
            ));
            ours.next.extend(added);
            self.leader[joined] = leader;
        }
        Ok(true)
    }
}
