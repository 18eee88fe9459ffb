//! The deterministic automaton of one safety or recurrence formula.
//!
//! A state is a pair: all that is owed, and what must be paid before the next mark. The second is the
//! first at the last mark, with every obligation that has a `W` taken as met. Why that is right: the
//! negation of a recurrence formula has no `U` in a `W`, so on a word that satisfies it some way of doing
//! so leaves only `W`s from some step on, and those are never refuted. Negated again, a word satisfies the
//! formula exactly if, from every step, the part without `W`s is paid off in the end (Sickert and
//! Esparza).

use super::derivative::{Derivatives, Obligation, Obligations};
use super::formula::{Formulas, Id};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::logic::aig::Lit;
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::table::{remembered, Table};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub struct Edge<L = Lit> {
    pub guard: L,
    pub target: usize,
    pub is_marked: bool,
}

/// State 0 is initial. A letter without an edge violates the formula. A word satisfies it if its run
/// has infinitely many marks; for a safety formula every edge has one.
pub struct Leaf {
    pub states: Vec<Vec<Edge>>,
}

/// Builds automata one after the other, in one manager.
#[derive(Default)]
pub struct Leaves {
    bdds: Option<Bdds>,
}

impl Leaves {
    /// [`Halt::Full`] past `most` states.
    pub fn build(
        &mut self,
        formulas: &mut Formulas,
        f: Id,
        most: usize,
        budget: &Budget,
    ) -> Result<Leaf, Halt> {
        let propositions = propositions(formulas, f);
        let mut obligations = Obligations::over(propositions.iter().copied());
        obligations.add(formulas, f, true);
        let (first, count) = (propositions.len(), propositions.len() + obligations.all.len());
        let bdds = match self.bdds.take().filter(|bdds| bdds.variables().len() >= count) {
            Some(bdds) => self.bdds.insert(bdds),
            None => self.bdds.insert(Bdds::new(
                count.max(32).next_power_of_two().min(count + 1024),
                Room::All,
                budget,
            )?),
        };
        bdds.set_budget(budget);
        let letter = propositions.iter().copied().zip(0..);
        let mut derivatives = Derivatives::new(bdds, formulas, (&obligations, first), letter);
        let (start, unfold) = (derivatives.owed(f)?, Substitution::new(derivatives.unfoldings()?));
        let has_weak = |&variable: &usize| matches!(obligations.all[variable - first], Obligation::Formula(owed) if !formulas.class(owed).is_cosafety());
        let assumed = bdds.set((first..count).filter(has_weak))?;
        let assumed = (!formulas.class(f).is_safety()).then_some(&assumed);
        let states = minimal(bdds, explore(bdds, (&start, &unfold), first, assumed, most)?)?;

        let guards: Vec<Bdd> = states.iter().flatten().map(|edge| edge.guard.clone()).collect();
        let lits: Vec<Lit> = propositions.into_iter().map(Lit::of_node).collect();
        let mut guards = bdds.translate(&mut formulas.gates, &guards, &lits)?.into_iter();
        let state = |edges: &Vec<Edge<Bdd>>| {
            let pairs = edges.iter().zip(guards.by_ref());
            pairs
                .map(|(edge, guard)| Edge { guard, target: edge.target, is_marked: edge.is_marked })
                .collect()
        };
        Ok(Leaf { states: states.iter().map(state).collect() })
    }
}

/// The nodes of the gates that the automaton's letters give values to.
fn propositions(formulas: &Formulas, f: Id) -> Vec<usize> {
    let conditions = formulas.conditions(f);
    let mut nodes: Vec<usize> =
        conditions.iter().map(|lit| lit.node()).filter(|&node| node > 0).collect();
    nodes.sort_unstable();
    nodes.dedup();
    let signals = formulas.gates.support(conditions);
    if signals.len() > effort::MOST_LEAF_SIGNALS.get().max(nodes.len()) {
        return nodes;
    }
    signals.into_iter().map(|signal| formulas.gates.variables()[signal].node()).collect()
}

/// States are told apart by their unfoldings, which makes `G F a` and `G F a & F a` one.
fn explore(
    bdds: &Bdds,
    (start, unfold): (&Bdd, &Substitution),
    first: usize,
    assumed: Option<&Bdd>,
    most: usize,
) -> Result<Vec<Vec<Edge<Bdd>>>, Halt> {
    let due =
        |owed: &Bdd| assumed.map_or(Ok(bdds.constant(true)), |weak| bdds.restrict(owed, weak));
    let mut splits = FxHashMap::default();
    let mut successors = |state: &Bdd| {
        remembered(&mut splits, state.clone(), || {
            let unfolded = |(rest, guard): (Bdd, Bdd)| Ok((bdds.substitute(&rest, unfold)?, guard));
            bdds.split(state, first)?.into_iter().map(unfolded).collect::<Result<Vec<_>, Halt>>()
        })
    };
    let start = bdds.substitute(start, unfold)?;
    let (mut names, mut states) = (Table::starting_with((start.clone(), due(&start)?)), Vec::new());
    while let Some((owed, unpaid)) = names.get(states.len()).cloned() {
        if names.len() > most {
            return Err(Halt::Full);
        }
        let (mut edges, payments) = (Vec::new(), successors(&unpaid)?);
        for (owed, letters) in successors(&owed)?.iter().filter(|next| !bdds.is_false(&next.0)) {
            for (unpaid, others) in &payments {
                let guard = bdds.and(letters, others)?;
                if !bdds.is_false(&guard) {
                    let is_paid = bdds.is_true(unpaid);
                    let target = names
                        .add((owed.clone(), if is_paid { due(owed)? } else { unpaid.clone() }));
                    edges.push(Edge { guard, target, is_marked: is_paid });
                }
            }
        }
        states.push(edges);
    }
    Ok(states)
}

/// The automaton with bisimilar states merged, and one edge for each target and mark.
fn minimal(bdds: &Bdds, states: Vec<Vec<Edge<Bdd>>>) -> Result<Vec<Vec<Edge<Bdd>>>, Halt> {
    let mut block: Vec<usize> = (0..states.len())
        .map(|state| if states.len() > effort::MOST_LEAF_STATES_REFINED.get() { state } else { 0 })
        .collect();
    loop {
        let (mut signatures, mut finer) = (Table::default(), Vec::new());
        for (state, edges) in states.iter().enumerate() {
            let mut guards = BTreeMap::new();
            for edge in edges {
                let known = guards.entry((block[edge.target], edge.is_marked));
                let known = known.or_insert_with(|| bdds.constant(false));
                *known = bdds.or(known, &edge.guard)?;
            }
            finer.push(signatures.add((block[state], guards)));
        }
        if std::mem::replace(&mut block, finer) == block {
            let edge = |((target, is_marked), guard)| Edge { guard, target, is_marked };
            let merged = signatures.into_values().into_iter();
            return Ok(merged.map(|(_, guards)| guards.into_iter().map(edge).collect()).collect());
        }
    }
}
