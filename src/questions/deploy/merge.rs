//! Making a machine smaller by letting one state stand in for another.
//!
//! Minimization keeps a machine's behaviour, but the arena often has several moves that are as good, and a
//! machine that does not tell the cases apart. So a state is replaced by another wherever all the moves
//! that then result are still nearly the cheapest. Inputs are listed, so this is for few of them.

use super::values::Values;
use crate::budget::{Budget, Halt};
use crate::logic::bdd::Bdd;
use crate::logic::bits::{ones, Bits};
use crate::logic::table::Table;
use crate::machine::graph::Graph;
use crate::machine::partial::{Move, Partial};
use crate::questions::long_run::space::Space;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const MOST_INPUTS: usize = 9;
const MOST_LETTERS: usize = 1 << 13;
/// After a breach a move may cost this much more than the best, which is less than one violation.
const AFTER_BREACH: f64 = 0.5;

/// A state of the arena and a mood.
type Node = (usize, usize);

/// For a letter in a state of the arena: its offer, its branch and its move.
type Place = Option<(u32, u32, u32)>;

/// For each letter that is cheap enough, the next node.
type Steps = Rc<[Option<(u32, u32)>]>;

/// Letters go by numbers: that of the output among those of the machine, and then the inputs' bits.
pub struct Merger<'a> {
    space: &'a Space,
    values: &'a Values<'a>,
    outputs: Table<Bits>,
    /// For each state of the machine and each input: the letter and the next state.
    edges: Vec<Vec<(usize, usize)>>,
    /// The state that stands in for each, which may have one in turn.
    stand_in: Vec<usize>,
    /// The nodes that each state can be in. That may be too many, which only prevents a merge.
    company: Vec<FxHashSet<Node>>,
    /// The letters of each diagram and of each variable, a bit for each.
    tables: FxHashMap<Bdd, Rc<[u64]>>,
    masks: Vec<Vec<u64>>,
    places: FxHashMap<usize, Rc<[Place]>>,
    steps: FxHashMap<Node, Steps>,
    tolerance: f64,
}

impl<'a> Merger<'a> {
    /// [`Halt::Inapplicable`] if the letters are too many.
    pub fn new(space: &'a Space, values: &'a Values<'a>, machine: &Graph) -> Result<Self, Halt> {
        let (inputs, mut outputs) = (space.inputs, Table::default());
        machine.states.iter().flatten().for_each(|edge| _ = outputs.add(edge.output.clone()));
        if inputs > MOST_INPUTS || outputs.len() << inputs > MOST_LETTERS {
            return Err(Halt::Inapplicable);
        }
        let mut edge = |state: usize, input: usize| {
            let edge = machine.step(state, &Bits::from_word(input as u64));
            (outputs.add(edge.output.clone()) << inputs | input, edge.target)
        };
        let states = 0..machine.states.len();
        let edges = states
            .clone()
            .map(|at| (0..1 << inputs).map(|input| edge(at, input)).collect())
            .collect();
        let letters = outputs.len() << inputs;
        let mask = |holds: &dyn Fn(usize) -> bool| -> Vec<u64> {
            let set: Bits = (0..letters).filter(|&letter| holds(letter)).collect();
            (0..letters.div_ceil(64)).map(|word| set.word(word)).collect()
        };
        let of_signal = |signal: usize| match signal.checked_sub(inputs) {
            None => mask(&|letter| letter >> signal & 1 == 1),
            Some(output) => mask(&|letter| outputs[letter >> inputs].get(output)),
        };
        Ok(Merger {
            tables: [false, true]
                .map(|v| (space.bdds.constant(v), mask(&|_| v).into()))
                .into_iter()
                .collect(),
            masks: (0..space.variables.len()).map(of_signal).collect(),
            stand_in: states.collect(),
            company: Vec::new(),
            places: FxHashMap::default(),
            steps: FxHashMap::default(),
            tolerance: 0.0,
            space,
            values,
            outputs,
            edges,
        })
    }

    /// Merges what it can, so that no move costs more than `tolerance` above the best. False if nothing.
    pub fn merge(&mut self, tolerance: f64, budget: &Budget) -> Result<bool, Halt> {
        (self.tolerance, self.steps) = (tolerance, FxHashMap::default());
        let before = self.reachable().len();
        loop {
            self.company = vec![FxHashSet::default(); self.edges.len()];
            let states = self.reachable();
            if !self.admit(vec![(states[0], (0, 0))], budget)? {
                return Ok(false);
            }
            for &state in states.iter().rev() {
                for &other in states.iter().filter(|&&other| other != state) {
                    if self.stand_in[other] != other {
                        continue;
                    }
                    self.stand_in[state] = other;
                    if self.admit(
                        self.company[state].iter().map(|&node| (other, node)).collect(),
                        budget,
                    )? {
                        break;
                    }
                    self.stand_in[state] = state;
                }
            }
            if self.reachable().len() == states.len() {
                return Ok(states.len() < before);
            }
        }
    }

    fn find(&self, mut state: usize) -> usize {
        while self.stand_in[state] != state {
            state = self.stand_in[state];
        }
        state
    }

    fn reachable(&self) -> Table<usize> {
        let (mut states, mut done) = (Table::starting_with(self.find(0)), 0);
        while let Some(&state) = states.get(done) {
            self.edges[state].iter().for_each(|edge| _ = states.add(self.find(edge.1)));
            done += 1;
        }
        states
    }

    /// Adds these pairs and all that they lead to, or none if some move is too dear.
    fn admit(&mut self, mut pairs: Vec<(usize, Node)>, budget: &Budget) -> Result<bool, Halt> {
        pairs.retain(|&(state, node)| self.company[state].insert(node));
        let (mut done, mut is_cheap) = (0, true);
        while let Some(&(state, node)) = pairs.get(done).filter(|_| is_cheap) {
            let steps = self.steps(node)?;
            is_cheap = self.edges[state].iter().all(|edge| steps[edge.0].is_some());
            for &(letter, target) in self.edges[state].iter().filter(|_| is_cheap) {
                let Some((next, mood)) = steps[letter] else { continue };
                let (target, next) = (self.find(target), (next as usize, mood as usize));
                pairs.extend(self.company[target].insert(next).then_some((target, next)));
            }
            done += 1;
        }
        for (state, node) in pairs.iter().filter(|_| !is_cheap) {
            self.company[*state].remove(node);
        }
        let work = pairs.len() + (done.saturating_sub(1) << self.space.inputs);
        budget.spend(work as u64 / 32).map(|()| is_cheap)
    }

    fn steps(&mut self, node @ (at, mood): Node) -> Result<Steps, Halt> {
        if let Some(known) = self.steps.get(&node) {
            return Ok(known.clone());
        }
        let (values, mut costs) = (self.values, Vec::new());
        let state = &values.arena.states[at];
        values.costs(at, mood, &mut costs);
        let best = state.cost(&costs);
        let limits = state.offers.iter().map(|offer| {
            let is_cheap = offer.cost(&costs) <= best + self.tolerance;
            let limits = offer.branches.iter().map(|branch| {
                let least =
                    branch.moves.iter().map(|&own| costs[own as usize]).fold(f64::MAX, f64::min);
                least + if branch.is_expected { self.tolerance } else { AFTER_BREACH }
            });
            is_cheap.then(|| limits.collect::<Vec<f64>>())
        });
        let limits: Vec<_> = limits.collect();
        let step = |place: &Place| {
            let (offer, branch, own) =
                place.map(|(a, b, c)| (a as usize, b as usize, c as usize))?;
            let next = || {
                (
                    state.moves[own].target as u32,
                    values.patience.after(mood, state.moves[own].priority) as u32,
                )
            };
            (costs[own] <= limits[offer].as_ref()?[branch]).then(next)
        };
        let steps: Rc<[_]> = self.places(at)?.iter().map(step).collect();
        self.space.bdds.budget().spend(2 + steps.len() as u64 / 64)?;
        self.steps.insert(node, steps.clone());
        Ok(steps)
    }

    fn places(&mut self, at: usize) -> Result<Rc<[Place]>, Halt> {
        if let Some(known) = self.places.get(&at) {
            return Ok(known.clone());
        }
        let (state, mut places) =
            (&self.values.arena.states[at], vec![None; self.outputs.len() << self.space.inputs]);
        for (first, offer) in (0..).zip(&state.offers) {
            let outputs = self.table(&offer.outputs)?;
            for (second, branch) in (0..).zip(&offer.branches) {
                let inputs = self.table(&branch.inputs)?;
                for &own in &branch.moves {
                    for (word, letters) in
                        self.table(&state.moves[own as usize].letters)?.iter().enumerate()
                    {
                        for bit in ones(letters & inputs[word] & outputs[word]) {
                            places[64 * word + bit] = Some((first, second, own));
                        }
                    }
                }
            }
        }
        Ok(self.places.entry(at).or_insert(places.into()).clone())
    }

    fn table(&mut self, letters: &Bdd) -> Result<Rc<[u64]>, Halt> {
        let Merger { space, masks, tables, .. } = self;
        space.bdds.fold(letters, tables, &mut |variable, low, high| {
            let mask = masks[space.signal_of(variable)].iter().enumerate();
            mask.map(|(word, mask)| mask & high[word] | !mask & low[word]).collect()
        })
    }

    /// The machine as it now is.
    pub fn graph(&self) -> Result<Graph, Halt> {
        let inputs = self.space.inputs;
        let step = |(letter, &(whole, target)): (u32, &(usize, usize))| Move {
            letter,
            output: (whole >> inputs) as u32,
            target: self.find(target) as u32,
        };
        let partial = Partial {
            letters: (0..1 << inputs).map(Bits::from_word).collect(),
            outputs: self.outputs.clone(),
            start: self.find(0),
            states: self.edges.iter().map(|edges| (0..).zip(edges).map(step).collect()).collect(),
        };
        partial.complete(inputs, self.space.outputs(), self.space.bdds.budget())
    }
}
