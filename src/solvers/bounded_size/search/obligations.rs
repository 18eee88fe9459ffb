//! The constraint that a sketch satisfies a property on a word.
//!
//! For each subformula, each suffix of the word and each state there is one literal: that the
//! subformula holds if the machine reads that suffix from that state. Words with a common suffix
//! share these literals, and a transition is ruled out as soon as its target cannot meet what its
//! source owes. Unrolling each word's run instead shares only prefixes and propagates far less.
//!
//! A literal that is true means that its subformula holds, and for every machine the literals can
//! all be given their true values. That is enough, because the formula is in negation normal form,
//! so no constraint gains by a literal being false. Only `U` and `R` on a loop need an argument, as
//! there the definitions are circular.
//!
//! `a U b` is a least fixpoint, computed from false: after `j` passes the value at the loop's start
//! looks `j` rounds ahead. The run is deterministic, so after one round for each node it has begun a
//! round in the same node twice, and shows nothing new. So that many passes are exact at the start,
//! and one more carries the result to the other positions, if there are any.
//!
//! `a R b` is a greatest fixpoint, which contains every set of nodes that one round maps into itself
//! and is such a set (Knaster and Tarski). So the solver may guess a set, and one pass checks it.

use super::rows::Rows;
use crate::budget::{Budget, Halt};
use crate::lasso::Word;
use crate::limits::deeper;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::normal::{Id, Term};
use crate::machine::environment::Environment;
use crate::spec::property::Property;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// One literal for each node. A node is a state of the machine with a state of the observer, and
/// the nodes with the observer's initial state come first.
type Values = Rc<[Lit]>;

/// What a node does on a letter.
struct Reaction {
    /// Inputs, outputs and marks.
    signals: Vec<Lit>,
    /// The nodes that may follow, each with the condition that it does.
    successors: Vec<(usize, Lit)>,
}

pub struct Obligations {
    pub property: Property,
    suffixes: Table<Word<u32>>,
    /// For each suffix, the one after its first letter.
    later: Vec<usize>,
    reactions: FxHashMap<u32, Rc<[Reaction]>>,
    values: FxHashMap<(Id, usize), Values>,
}

impl Obligations {
    pub fn new(property: &Property) -> Self {
        let (suffixes, later, reactions, values) = Default::default();
        Obligations { property: property.clone(), suffixes, later, reactions, values }
    }

    /// That the property holds on `word` from the state that `start` selects.
    pub fn at_start(
        &mut self,
        machine: &mut Rows,
        start: &[Lit],
        word: &Word<u32>,
        budget: &Budget,
    ) -> Result<Lit, Halt> {
        let values = self.holds(machine, self.property.normal.roots[0], word, budget)?;
        let cases: Vec<Lit> = start
            .iter()
            .zip(values.iter())
            .map(|(first, holds)| machine.sat.implies(first, holds))
            .collect();
        Ok(machine.sat.all(&cases))
    }

    /// That the property holds on the trace with an environment that shows the letters `shown`, from
    /// each node.
    ///
    /// The machine and the environment together are a machine without inputs, whose nodes have a state of
    /// each, and its only word is one letter for ever. All that is said above holds of that machine too.
    pub fn against(
        &self,
        machine: &mut Rows,
        environment: &Environment,
        shown: &[u32],
        budget: &Budget,
    ) -> Result<Values, Halt> {
        let (own, states) = (self.nodes(machine), machine.states);
        let nodes = own.saturating_mul(environment.states());
        budget.reserve(
            (nodes as u64)
                .saturating_pow(2)
                .saturating_mul((states * environment.states() * 50) as u64),
        )?;
        let mut product = Vec::new();
        for (theirs, &letter) in shown.iter().enumerate() {
            for (node, Reaction { signals, successors }) in
                react(&self.property, machine, own, letter).into_iter().enumerate()
            {
                let mut together = Vec::new();
                for (target, taken) in successors {
                    let given = &machine.rows[letter as usize][node % states].outputs;
                    let seen = machine.label(target % states).unwrap_or(given).to_vec();
                    let next = environment.next_on(&mut machine.sat, theirs, &seen);
                    let cases = next.iter().enumerate().filter(|case| *case.1 != Lit::FALSE);
                    together.extend(cases.map(|(next, moves)| {
                        (next * own + target, machine.sat.and(&taken, moves))
                    }));
                }
                product.push(Reaction { signals, successors: together });
            }
        }
        let mut known = Obligations::new(&self.property);
        known.later.push(known.suffixes.add(Word::new(vec![0], 0)));
        known.reactions.insert(0, product.into());
        Builder { known: &mut known, machine, nodes, budget }
            .value(self.property.normal.roots[0], 0)
    }

    fn nodes(&self, machine: &Rows) -> usize {
        machine
            .states
            .saturating_mul(2usize.saturating_pow(self.property.observer.circuit.latches() as u32))
    }

    /// That a term holds on `word`, from each node.
    pub fn holds(
        &mut self,
        machine: &mut Rows,
        term: Id,
        word: &Word<u32>,
        budget: &Budget,
    ) -> Result<Values, Halt> {
        let first = self.suffixes.add(word.clone());
        while let Some(word) = self.suffixes.get(self.later.len()) {
            let shape = word.shape();
            let rest =
                Word::new((1..=shape.length()).map(|time| *word.at(time)).collect(), shape.stem);
            self.later.push(self.suffixes.add(rest));
        }
        let nodes = self.nodes(machine);
        budget.reserve(
            (nodes as u64)
                .saturating_pow(2)
                .saturating_mul((machine.states * word.shape().period * 50) as u64),
        )?;
        Builder { known: self, machine, nodes, budget }.value(term, first)
    }
}

struct Builder<'a> {
    known: &'a mut Obligations,
    machine: &'a mut Rows,
    nodes: usize,
    budget: &'a Budget,
}

fn is_all(values: &[Lit], value: bool) -> bool {
    values.iter().all(|&lit| lit == Lit::TRUE.signed(value))
}

impl Builder<'_> {
    fn constant(&self, value: bool) -> Values {
        vec![Lit::TRUE.signed(value); self.nodes].into()
    }

    fn value(&mut self, term: Id, suffix: usize) -> Result<Values, Halt> {
        if let Some(known) = self.known.values.get(&(term, suffix)) {
            return Ok(known.clone());
        }
        self.budget.spend(1)?;
        let values = deeper(|| self.compute(term, suffix))?;
        self.known.values.insert((term, suffix), values.clone());
        Ok(values)
    }

    fn compute(&mut self, term: Id, suffix: usize) -> Result<Values, Halt> {
        let normal = self.known.property.normal.clone();
        match normal.terms[term] {
            Term::Constant(value) => Ok(self.constant(value)),
            Term::Literal(signal, value) => Ok(self
                .reactions(suffix)
                .iter()
                .map(|node| node.signals[signal].signed(value))
                .collect()),
            Term::And(ref all) | Term::Or(ref all) => {
                let conjunction = matches!(normal.terms[term], Term::And(_));
                let mut values = self.constant(conjunction);
                for &operand in all {
                    if is_all(&values, !conjunction) {
                        break;
                    }
                    let more = self.value(operand, suffix)?;
                    values = self.join(conjunction, &values, &more);
                }
                Ok(values)
            }
            Term::Next(operand) => {
                let later = self.value(operand, self.known.later[suffix])?;
                self.step(suffix, &later)
            }
            Term::Until { hold: a, goal: b } | Term::Release { release: a, hold: b } => {
                let until = matches!(normal.terms[term], Term::Until { .. });
                if self.known.suffixes[suffix].shape().stem == 0 {
                    return self.on_cycle(term, until, (a, b), suffix);
                }
                let operands = (self.value(a, suffix)?, self.value(b, suffix)?);
                let later = if is_decided(until, &operands) {
                    self.constant(false)
                } else {
                    self.value(term, self.known.later[suffix])?
                };
                self.unfold(until, &operands, suffix, &later)
            }
        }
    }

    fn join(&mut self, conjunction: bool, a: &[Lit], b: &[Lit]) -> Values {
        let sat = &mut self.machine.sat;
        a.iter()
            .zip(b)
            .map(|(a, b)| if conjunction { sat.and(a, b) } else { sat.or(a, b) })
            .collect()
    }

    /// That `later` holds at the node that follows.
    fn step(&mut self, suffix: usize, later: &[Lit]) -> Result<Values, Halt> {
        if later.iter().all(|&lit| lit == later[0]) {
            return Ok(later.into());
        }
        self.budget.spend((self.nodes * self.machine.states / 4) as u64)?;
        let (reactions, sat) = (self.reactions(suffix), &mut self.machine.sat);
        let at_node = |node: &Reaction| {
            let cases: Vec<Lit> = node
                .successors
                .iter()
                .map(|(target, taken)| sat.implies(taken, &later[*target]))
                .collect();
            sat.all(&cases)
        };
        Ok(reactions.iter().map(at_node).collect())
    }

    /// `a U b` or `a R b` now, given its values after this letter.
    fn unfold(
        &mut self,
        until: bool,
        (a, b): &(Values, Values),
        suffix: usize,
        later: &[Lit],
    ) -> Result<Values, Halt> {
        let next = self.step(suffix, later)?;
        let goes_on = self.join(until, a, &next);
        Ok(self.join(!until, b, &goes_on))
    }

    /// Defines `a U b` or `a R b` at every position of a loop, and returns it at `first`.
    fn on_cycle(
        &mut self,
        term: Id,
        until: bool,
        (a, b): (Id, Id),
        first: usize,
    ) -> Result<Values, Halt> {
        let mut cycle = Vec::new();
        let mut suffix = first;
        for _ in 0..self.known.suffixes[first].shape().period {
            cycle.push((suffix, (self.value(a, suffix)?, self.value(b, suffix)?)));
            suffix = self.known.later[suffix];
        }
        // Going backwards from a position where the future does not matter, one pass is exact.
        let cut = cycle.iter().position(|(_, operands)| is_decided(until, operands));
        cycle.rotate_left(cut.map_or(0, |cut| cut + 1));
        cycle.reverse();
        let is_open = cut.is_none() && !cycle.iter().all(|(_, (_, b))| is_all(b, !until));
        let pass = |this: &mut Self, mut later: Values| {
            let position = |(suffix, operands): &(usize, _)| {
                later = this.unfold(until, operands, *suffix, &later)?;
                Ok(later.clone())
            };
            cycle.iter().map(position).collect::<Result<Vec<Values>, Halt>>()
        };
        let last = cycle.len() - 1;
        let values = if !is_open {
            pass(self, self.constant(!until))?
        } else if until {
            // A goal that is ever reached is reached within one round for each node.
            let mut values = pass(self, self.constant(false))?;
            for _ in 0..self.nodes - usize::from(last == 0) {
                values = pass(self, values[last].clone())?;
            }
            values
        } else {
            // Any set of nodes that keeps itself going is within the greatest fixpoint.
            let assumed: Values = self.machine.sat.fresh(self.nodes).into();
            let mut values = pass(self, assumed.clone())?;
            assumed
                .iter()
                .zip(values[last].iter())
                .for_each(|(&assumed, &kept)| self.machine.sat.clause(&[!assumed, kept]));
            values[last] = assumed;
            values
        };
        self.known.values.extend(cycle.iter().map(|(suffix, _)| (term, *suffix)).zip(values));
        Ok(self.known.values[&(term, first)].clone())
    }

    /// What each node does on the first letter of a suffix.
    fn reactions(&mut self, suffix: usize) -> Rc<[Reaction]> {
        let Obligations { property, suffixes, reactions, .. } = &mut *self.known;
        let letter = *suffixes[suffix].at(0);
        let fresh = || react(property, self.machine, self.nodes, letter).into();
        reactions.entry(letter).or_insert_with(fresh).clone()
    }
}

/// What each node does on a letter.
fn react(property: &Property, machine: &mut Rows, nodes: usize, letter: u32) -> Vec<Reaction> {
    let Rows { sat, states, letters, rows, .. } = machine;
    let (observer, watched) = (&property.observer.circuit, nodes / *states);
    let reaction = |node: usize| {
        let row = &rows[letter as usize][node % *states];
        let input = letters[letter as usize].constants(sat, property.inputs);
        let mut signals = [input, row.outputs.clone()].concat();
        let latches = Bits::from_word((node / *states) as u64).constants(sat, observer.latches());
        let (marks, next) = observer.step(sat, &latches, &signals);
        signals.extend(marks);
        let mut successors = Vec::new();
        for watch in 0..watched {
            let follows = sat.spells(&next, watch);
            let targets = row.next.iter().enumerate().filter(|_| follows != Lit::FALSE);
            successors.extend(
                targets.map(|(target, moves)| (watch * *states + target, sat.and(&follows, moves))),
            );
        }
        Reaction { signals, successors }
    };
    (0..nodes).map(reaction).collect()
}

/// Whether `a U b` or `a R b` does not depend on what follows this position.
fn is_decided(until: bool, (a, b): &(Values, Values)) -> bool {
    is_all(b, until) || is_all(a, !until)
}
