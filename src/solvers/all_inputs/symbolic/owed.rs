//! A formula in which it is always clear what is still owed, as a circuit with one latch for each temporal operator.
//!
//! Each letter decides which member of a disjunction must hold, and whether a `U` or a `W` ends. So a state is just a set
//! of subformulas. An automaton would list those sets, and a chain of n `U`s has exponentially many.

use crate::logic::aig::{Aig, Lit};
use crate::logic::latches::Latches;
use crate::logic::Algebra;
use crate::solvers::all_inputs::translate::formula::{Formulas, Id, Node};
use rustc_hash::FxHashMap;

/// The latches that `f` takes, if it is such a formula.
pub fn latches_for(formulas: &Formulas, f: Id) -> Option<usize> {
    let is_now = |f: &Id| matches!(formulas[*f], Node::Now(_));
    let own = |f: Id| match &formulas[f] {
        Node::Now(_) | Node::And(_) => Some(0),
        Node::Or(all) => (all.len() == 2 && all.iter().any(is_now)).then_some(0),
        Node::Next(_) => Some(1),
        Node::Until(_, end) | Node::Weak(_, end) => is_now(end).then_some(1),
    };
    formulas.subformulas(f, |_| true).into_iter().map(own).sum()
}

/// What the circuit says of a step.
pub struct Debts {
    /// Something that is owed is false.
    pub is_broken: Lit,
    /// Nothing is owed of later steps.
    pub is_paid: Lit,
}

pub fn circuit(formulas: &mut Formulas, latches: &mut Latches, f: Id) -> Debts {
    let first = latches.previous(&mut formulas.gates, Lit::FALSE, true);
    // Latches that are older than the gates come to stand beside their own conditions in the order of the diagrams.
    let (offset, count) = (latches.next.len(), latches_for(formulas, f).unwrap_or(0));
    let mut spare = (offset..).zip(latches.fresh(&mut formulas.gates, count));
    let (mut owed, mut broken, mut pending) =
        (FxHashMap::from_iter([(f, first)]), Vec::new(), Vec::new());
    for own in formulas.subformulas(f, |_| true).into_iter().rev() {
        let (Some(when), node) = (owed.remove(&own), formulas[own].clone()) else { continue };
        let operands = node.operands();
        let gate = |f: Id| if let Node::Now(lit) = formulas[f] { Some(lit) } else { None };
        let excuse = operands.iter().rev().find_map(|&f| Some((f, gate(f)?)));
        let gates = &mut formulas.gates;
        let mut owe = |gates: &mut Aig, f: Id, when: Lit| {
            let known = owed.entry(f).or_insert(Lit::FALSE);
            *known = gates.or(known, &when);
        };
        match (node, excuse) {
            (Node::Now(lit), _) => broken.push(gates.and(&when, &!lit)),
            (Node::And(all), _) => all.into_iter().for_each(|part| owe(gates, part, when)),
            (Node::Next(a), _) => {
                let (latch, later) = spare.next().expect("each operator has a latch");
                latches.next[latch] = when;
                pending.push(when);
                owe(gates, a, later);
            }
            (Node::Or(all), Some((now, holds))) => {
                let when = gates.and(&when, &!holds);
                all.into_iter().filter(|&part| part != now).for_each(|part| owe(gates, part, when));
            }
            (Node::Until(hold, _) | Node::Weak(hold, _), Some((_, ends))) => {
                let (latch, before) = spare.next().expect("each operator has a latch");
                let is_owed = gates.or(&before, &when);
                let waiting = gates.and(&is_owed, &!ends);
                latches.next[latch] = waiting;
                pending.push(waiting);
                owe(gates, hold, waiting);
            }
            _ => unreachable!("the formula has been found to be of the right kind"),
        }
    }
    Debts { is_broken: formulas.gates.any(&broken), is_paid: !formulas.gates.any(&pending) }
}
