//! Reading `F G p` and `G F p` on the inputs off timers.
//!
//! On a word of the bound, `F G p` holds exactly if `p` ever holds for `k` steps in a row, and from then on
//! it always has. So a Boolean combination of such formulas is the value that the same combination of
//! timers settles on. One recurrence then stands for many, and the game loses most of its conditions.

use crate::automata::observer::Observer;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::latches::Latches;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use crate::spec::property::Property;
use rustc_hash::FxHashMap;

/// A formula on the inputs as a gate.
#[derive(Clone, Copy)]
enum Value {
    /// It speaks of this step.
    Now(Lit),
    /// It holds if the gate is true from some step on.
    Settles(Lit),
}

struct Timers {
    gates: Aig,
    latches: Latches,
    expired: FxHashMap<Lit, Lit>,
    bound: usize,
}

impl Timers {
    /// That a condition has held in this step and the `bound - 1` before.
    fn expired(&mut self, holds: Lit) -> Lit {
        *self
            .expired
            .entry(holds)
            .or_insert_with(|| self.latches.lasted(&mut self.gates, holds, self.bound - 1))
    }
}

/// A property that agrees with this one on the words of the bound; `None` if it would be the same.
pub fn property(property: &Property, bound: usize) -> Option<Property> {
    let (original, root) = (&*property.ltl, property.roots[0]);
    let mut gates = Aig::default();
    let signals = gates.fresh(property.signals());
    let mut timers =
        Timers { latches: Latches::after(&gates), gates, expired: Default::default(), bound };
    let (formulas, mut values) = (original.subformulas(&[root]), vec![None; original.len()]);
    for &f in &formulas {
        let now = |a: Formula| {
            if let Some(Value::Now(lit)) = values[a.index()] {
                Some(lit)
            } else {
                None
            }
        };
        values[f.index()] = match original[f] {
            Op::Atom(signal) if signal < property.inputs => Some(Value::Now(signals[signal])),
            Op::Finally(a) => match original[a] {
                Op::Globally(b) => now(b).map(|holds| Value::Settles(timers.expired(holds))),
                _ => None,
            },
            Op::Globally(a) => match original[a] {
                Op::Finally(b) => now(b).map(|holds| Value::Settles(!timers.expired(!holds))),
                _ => None,
            },
            ref op => combined(&mut timers.gates, op, &values),
        };
    }
    let (mut ltl, mut marks) = (Ltl::default(), Vec::new());
    let mut copies = vec![Formula::FALSE; original.len()];
    let mut is_needed = vec![false; original.len()];
    is_needed[root.index()] = true;
    for &f in
        formulas.iter().rev().filter(|f| !matches!(values[f.index()], Some(Value::Settles(_))))
    {
        original[f].operands().iter().for_each(|a| is_needed[a.index()] |= is_needed[f.index()]);
    }
    for f in formulas.into_iter().filter(|f| is_needed[f.index()]) {
        copies[f.index()] = match values[f.index()] {
            Some(Value::Settles(lit)) => {
                let mark = ltl.literal(property.signals() + marks.len(), true);
                marks.push(lit);
                let again = ltl.add(Op::Finally(mark));
                ltl.add(Op::Globally(again))
            }
            _ => ltl.add(original[f].map(|a| copies[a.index()])),
        };
    }
    let circuit = Circuit::new(&timers.gates, property.signals(), &timers.latches.next, &marks);
    let observer = Observer { circuit, states: bound.saturating_pow(timers.expired.len() as u32) };
    (property.observer.circuit.outputs.is_empty() && marks.len() < timers.expired.len())
        .then(|| Property::new(property.atoms().observed_by(observer), ltl, copies[root.index()]))
}

/// A Boolean operator on values of one kind.
fn combined(gates: &mut Aig, op: &Op, values: &[Option<Value>]) -> Option<Value> {
    let operands: Vec<Value> =
        op.operands().iter().map(|a| values[a.index()]).collect::<Option<_>>()?;
    let is_now = matches!(operands.first()?, Value::Now(_));
    let lit = |value: &Value| match *value {
        Value::Now(lit) => is_now.then_some(lit),
        Value::Settles(lit) => (!is_now).then_some(lit),
    };
    let lits: Vec<Lit> = operands.iter().map(lit).collect::<Option<_>>()?;
    let lit = match op {
        Op::Not(_) => !lits[0],
        Op::And(_) => gates.all(&lits),
        Op::Or(_) => gates.any(&lits),
        Op::Implies(..) => gates.implies(&lits[0], &lits[1]),
        Op::Iff(..) => gates.iff(&lits[0], &lits[1]),
        _ => return None,
    };
    Some(if is_now { Value::Now(lit) } else { Value::Settles(lit) })
}
