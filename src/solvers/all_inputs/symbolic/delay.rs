//! Bounded formulas as gates over latches that remember the last few steps.
//!
//! A formula that looks `d` steps ahead has a value `d` steps later. Finding a violation that late does
//! not change who wins.

use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::latches::Latches;
use crate::logic::Algebra;
use crate::solvers::all_inputs::translate::formula::{Formulas, Id, Node};
use rustc_hash::{FxHashMap, FxHashSet};

/// A gate that gives a formula's value this many steps late, and anything before that.
type Late = (Lit, usize);

pub struct Delays {
    /// Whether one step's delay is made by remembering the signals, and not the conditions on them.
    by_signal: bool,
    done: FxHashMap<Id, Late>,
}

impl Delays {
    /// Remembers whichever is fewer: the signals, or the conditions that are joined with an `X`.
    pub fn for_formulas(formulas: &Formulas, roots: impl Iterator<Item = Id>) -> Delays {
        let mut conditions = FxHashSet::default();
        for f in roots.flat_map(|root| formulas.subformulas(root, |_| true)) {
            if formulas.class(f).is_bounded() && matches!(formulas[f], Node::And(_) | Node::Or(_)) {
                let now =
                    |a: Id| if let Node::Now(lit) = formulas[a] { Some(lit.node()) } else { None };
                conditions.extend(formulas[f].operands().into_iter().filter_map(now));
            }
        }
        let signals = formulas.gates.support(conditions.iter().copied().map(Lit::of_node));
        Delays { by_signal: signals.len() <= conditions.len(), done: FxHashMap::default() }
    }

    /// A gate that is false in some step exactly if the bounded formula `body` is.
    pub fn invariant(&mut self, formulas: &mut Formulas, latches: &mut Latches, body: Id) -> Lit {
        let mut parts = match formulas[body].clone() {
            Node::Or(all) => {
                all.into_iter().map(|part| self.late(formulas, latches, part)).collect()
            }
            _ => vec![self.late(formulas, latches, body)],
        };
        parts.sort_by_key(|part| part.1);
        let (gates, depth) = (&mut formulas.gates, parts[parts.len() - 1].1);
        // These latches start true, which hides the steps in which the other parts have no value yet.
        let mut so_far = (Lit::FALSE, 0);
        for part in parts {
            let part = if self.by_signal && depth == 1 {
                (self.delay(gates, latches, part, 1), 1)
            } else {
                part
            };
            let earlier =
                (so_far.1..part.1).fold(so_far.0, |gate, _| latches.previous(gates, gate, true));
            so_far = (gates.or(&earlier, &part.0), part.1);
        }
        so_far.0
    }

    /// An equivalent formula in which each largest bounded part is a gate, read some steps later.
    pub fn delayed(&mut self, formulas: &mut Formulas, latches: &mut Latches, f: Id) -> Id {
        let mut parts = formulas.subformulas(f, |part| !formulas.class(part).is_bounded());
        parts.retain(|&part| formulas.class(part).is_bounded());
        let values: Vec<Late> =
            parts.iter().map(|&part| self.late(formulas, latches, part)).collect();
        let depth = values.iter().map(|value| value.1).max().unwrap_or(0);
        let gate = |value: Late| {
            let gate = self.delay(&mut formulas.gates, latches, value, depth);
            formulas.now(gate)
        };
        let replacements = parts.into_iter().zip(values.into_iter().map(gate)).collect();
        (0..depth).fold(formulas.replace(f, replacements), |later, _| formulas.next(later))
    }

    fn late(&mut self, formulas: &mut Formulas, latches: &mut Latches, f: Id) -> Late {
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let node = formulas[f].clone();
        let mut parts: Vec<Late> = node
            .operands()
            .into_iter()
            .map(|part| deeper(|| self.late(formulas, latches, part)))
            .collect();
        parts.sort_by_key(|part| part.1);
        let gates = &mut formulas.gates;
        let result = match node {
            Node::Now(lit) => (lit, 0),
            Node::Next(_) => (parts[0].0, parts[0].1 + 1),
            _ => parts[1..].iter().fold(parts[0], |so_far, &(gate, depth)| {
                let earlier = self.delay(gates, latches, so_far, depth);
                (
                    if matches!(node, Node::And(_)) {
                        gates.and(&earlier, &gate)
                    } else {
                        gates.or(&earlier, &gate)
                    },
                    depth,
                )
            }),
        };
        self.done.insert(f, result);
        result
    }

    /// The same value, `depth` steps late in all.
    fn delay(
        &self,
        gates: &mut Aig,
        latches: &mut Latches,
        (mut gate, mut late): Late,
        depth: usize,
    ) -> Lit {
        if self.by_signal && late == 0 && depth > 0 && gate.node() > 0 {
            let mut copies = FxHashMap::default();
            for node in gates.cone([gate]) {
                let copy = |lit: Lit| {
                    copies.get(&lit.node()).map_or(lit, |copy: &Lit| copy.signed(lit.is_positive()))
                };
                let value = match gates.nodes()[node] {
                    crate::logic::aig::Node::And(a, b) => gates.and(&copy(a), &copy(b)),
                    _ => latches.previous(gates, Lit::of_node(node), false),
                };
                copies.insert(node, value);
            }
            (gate, late) = (copies[&gate.node()].signed(gate.is_positive()), 1);
        }
        // A gate and its negation share their latches.
        (late..depth).fold(gate, |gate, _| {
            if gate.node() == 0 {
                gate
            } else {
                latches.previous(gates, gate, !gate.is_positive())
            }
        })
    }
}
