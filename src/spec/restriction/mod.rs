//! A game made harder for one player, and smaller. Whoever wins it for that player has won the original.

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    Fixed(bool),
    /// To another input, which is not bound.
    Tied(Signal),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Restriction {
    /// For the controller: a stronger formula that GR(1) may take. It has one more output, the last, and implies the
    /// original whatever values that has.
    Fitted,
    /// For the environment: the formula with something in place of these inputs. A machine that defeats it, and then sets
    /// them as they are bound, makes a trace on which the two formulas have the same value.
    FewInputs(BTreeMap<Signal, Binding>),
    /// For the environment: a weaker formula, in which these conjuncts are true wherever they stand unnegated.
    FewGuarantees(FxHashSet<Formula>),
}

impl Restriction {
    pub fn is_for_controller(&self) -> bool {
        *self == Restriction::Fitted
    }

    /// The restricted property. `None` if an input is bound that cannot be.
    pub fn apply(&self, property: &Property) -> Option<Property> {
        let root = property.roots[0];
        Some(match self {
            Restriction::Fitted => {
                let wider =
                    property.renamed(property.inputs, property.outputs + 1, |signal| signal);
                wider.derived(|ltl| {
                    let commit = ltl.literal(property.signals(), true);
                    fitting::fitted(ltl, wider.roots[0], commit)
                })
            }
            Restriction::FewInputs(bindings) => {
                let free = bindable(property);
                let is_sound = |(&input, &binding): (&Signal, &Binding)| {
                    let is_leader = |to: Signal| free.get(to) && !bindings.contains_key(&to);
                    free.get(input) && !matches!(binding, Binding::Tied(to) if !is_leader(to))
                };
                bindings.iter().all(is_sound).then_some(())?;
                property.derived(|ltl| bound(ltl, root, bindings))
            }
            Restriction::FewGuarantees(dropped) => property
                .derived(|ltl| without(ltl, (root, true), dropped, &mut FxHashMap::default())),
        })
    }

    /// The player's machine for the original game, from one for the restricted game.
    pub fn lift(&self, mut circuit: Circuit) -> Circuit {
        match self {
            Restriction::Fitted => _ = circuit.outputs.pop(),
            Restriction::FewInputs(bindings) => {
                for (&input, &binding) in bindings {
                    circuit.outputs[input] = match binding {
                        Binding::Fixed(value) => Lit::TRUE.signed(value),
                        Binding::Tied(to) => circuit.outputs[to],
                    };
                }
            }
            Restriction::FewGuarantees(_) => {}
        }
        circuit
    }
}

/// The inputs that only the formula speaks of: no observer reads them, and every value is legal.
fn bindable(property: &Property) -> Bits {
    let typed = property.atoms().domains.iter().flat_map(|domain| domain.bits()).collect();
    Bits::from_iter(0..property.inputs).minus(&typed).minus(&property.given.circuit.used_inputs())
}

fn bound(ltl: &mut Ltl, root: Formula, bindings: &BTreeMap<Signal, Binding>) -> Formula {
    ltl.rewritten(&[root], |op| match *bindings.get(&op.signal()?)? {
        Binding::Fixed(value) => Some(Op::Constant(value)),
        Binding::Tied(to) => Some(Op::Atom(to)),
    })[0]
}

/// A formula that follows from `f` if it is to be `weaker`, and else implies it.
fn without(
    ltl: &mut Ltl,
    (f, weaker): (Formula, bool),
    dropped: &FxHashSet<Formula>,
    done: &mut FxHashMap<(Formula, bool), Formula>,
) -> Formula {
    if weaker && dropped.contains(&f) {
        return Formula::TRUE;
    }
    if let Some(&known) = done.get(&(f, weaker)) {
        return known;
    }
    let op = ltl[f].clone();
    let mut of =
        |a: Formula, same: bool| deeper(|| without(ltl, (a, weaker == same), dropped, done));
    let op = match op {
        Op::Not(a) => Op::Not(of(a, false)),
        Op::Implies(a, b) => Op::Implies(of(a, false), of(b, true)),
        Op::And(_) | Op::Or(_) => op.map(|a| of(a, true)),
        _ => op,
    };
    *done.entry((f, weaker)).or_insert(ltl.simplified(op))
}
