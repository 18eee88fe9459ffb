//! A game made harder for one player, and smaller. Whoever wins it for that player has won the original.
//!
//! The player's **aim** is the formula for the controller, and its negation for the environment. A restriction changes
//! the formula only in ways that make the aim stronger, and then binds some of the player's own signals. So take a
//! machine that wins the restricted game, and set those signals as they are bound. The restricted formula does not
//! mention them, so each of its plays still meets the restricted aim. It meets the stronger aim, since the signals have
//! the values that were put in for them, and so the aim.

pub mod choice;
mod fitting;
#[cfg(test)]
mod tests;

use super::property::Property;
use crate::limits::deeper;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::circuit::Circuit;
use crate::ltl::{Formula, Ltl, Op, Signal};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    Fixed(bool),
    /// To another signal of the same player, which is not bound.
    Tied(Signal),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restriction {
    pub for_controller: bool,
    /// Conjuncts that count as true, wherever that is to the player's disadvantage.
    pub dropped: FxHashSet<Formula>,
    /// Whether conjuncts that GR(1) does not take give way to ones that it does.
    pub is_fitted: bool,
    pub bindings: BTreeMap<Signal, Binding>,
}

impl Restriction {
    /// The restricted property. If it is fitted, the player has one more signal, its last. `None` if a signal is bound that the player is not free to bind.
    pub fn apply(&self, property: &Property) -> Option<Property> {
        let free = bindable(property, self.for_controller);
        let is_sound = |(&signal, binding): (&Signal, &Binding)| match *binding {
            Binding::Fixed(_) => free.get(signal),
            Binding::Tied(to) => {
                free.get(signal) && free.get(to) && !self.bindings.contains_key(&to)
            }
        };
        self.bindings.iter().all(is_sound).then_some(())?;
        let restricted = property.derived(|ltl| {
            let whole = (property.roots[0], self.for_controller);
            let root = self.without_dropped(ltl, whole, &mut FxHashMap::default());
            self.bound(ltl, root)
        });
        if !self.is_fitted {
            return Some(restricted);
        }
        let (commit, is_output) = (self.signals(property).end, usize::from(self.for_controller));
        let rename = |signal: Signal| signal + usize::from(signal >= commit);
        let wider = restricted.renamed(
            property.inputs + 1 - is_output,
            property.outputs + is_output,
            rename,
        );
        Some(wider.derived(|ltl| {
            let commit = ltl.literal(commit, true);
            fitting::fitted(ltl, wider.roots[0], self.for_controller, commit)
        }))
    }

    fn signals(&self, property: &Property) -> Range<Signal> {
        own_signals(property, self.for_controller)
    }

    /// The player's machine for the game of `property`, from one for the restricted game.
    pub fn lift(&self, mut circuit: Circuit, property: &Property) -> Circuit {
        let own = self.signals(property);
        circuit.outputs.truncate(own.len());
        for (signal, binding) in &self.bindings {
            circuit.outputs[signal - own.start] = match *binding {
                Binding::Fixed(value) => Lit::TRUE.signed(value),
                Binding::Tied(to) => circuit.outputs[to - own.start],
            };
        }
        circuit
    }

    /// A formula that implies `f` if it is to be `stronger`, and else follows from it.
    fn without_dropped(
        &self,
        ltl: &mut Ltl,
        (f, stronger): (Formula, bool),
        done: &mut FxHashMap<(Formula, bool), Formula>,
    ) -> Formula {
        if !stronger && self.dropped.contains(&f) {
            return Formula::TRUE;
        }
        if let Some(&known) = done.get(&(f, stronger)).or(self.dropped.is_empty().then_some(&f)) {
            return known;
        }
        let op = ltl[f].clone();
        let mut of = |a: Formula, same: bool| {
            deeper(|| self.without_dropped(ltl, (a, stronger == same), done))
        };
        let op = match op {
            Op::Not(a) => Op::Not(of(a, false)),
            Op::Implies(a, b) => Op::Implies(of(a, false), of(b, true)),
            Op::And(_) | Op::Or(_) | Op::Globally(_) => op.map(|a| of(a, true)),
            _ => op,
        };
        *done.entry((f, stronger)).or_insert(ltl.simplified(op))
    }

    fn bound(&self, ltl: &mut Ltl, root: Formula) -> Formula {
        let mut new = FxHashMap::default();
        for f in ltl.subformulas(&[root]) {
            let op = match (&ltl[f], ltl[f].signal().and_then(|own| self.bindings.get(&own))) {
                (_, Some(&Binding::Fixed(value))) => Op::Constant(value),
                (_, Some(&Binding::Tied(to))) => Op::Atom(to),
                (op, None) => op.map(|a| new[&a]),
            };
            new.insert(f, ltl.simplified(op));
        }
        new[&root]
    }
}

fn own_signals(property: &Property, for_controller: bool) -> Range<Signal> {
    if for_controller {
        property.inputs..property.signals()
    } else {
        0..property.inputs
    }
}

/// The signals of a player that only the formula speaks of: no observer reads them, and every value is legal.
fn bindable(property: &Property, for_controller: bool) -> Bits {
    let own = own_signals(property, for_controller);
    let typed = property.atoms().domains.iter().flat_map(|domain| domain.bits()).collect();
    Bits::from_iter(own).minus(&typed).minus(&property.given.circuit.used_inputs())
}
