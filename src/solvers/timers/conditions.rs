//! The conditions on a letter of which a controller might like to know that they will hold for ever.

use crate::logic::aig::{Aig, Lit};
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::normal::Term;
use crate::spec::property::Property;

const MOST: usize = 24;

/// The variables of the gates are the signals. The likeliest conditions come first.
pub struct Conditions {
    pub gates: Aig,
    pub all: Vec<Lit>,
}

impl Conditions {
    /// What `R` and `G` hold on to, and the opposite of what `U` and `F` wait for, as far as that is
    /// about inputs. Where an automaton hides this, every input and its negation.
    pub fn of(property: &Property) -> Conditions {
        let (terms, mut gates) = (&property.normal.terms, Aig::default());
        let signals = gates.fresh(property.signals());
        // For each term: its gate if it is on this step's inputs alone, and whether it reads an output.
        let (mut gate, mut reacts): (Vec<Option<Lit>>, Vec<bool>) = (Vec::new(), Vec::new());
        for term in terms {
            let operands: Option<Vec<Lit>> = term.operands().iter().map(|&a| gate[a]).collect();
            gate.push(match (term, operands) {
                (&Term::Literal(signal, value), _) if signal < property.inputs => {
                    Some(signals[signal].signed(value))
                }
                (Term::And(_), Some(all)) => Some(gates.all(&all)),
                (Term::Or(_), Some(all)) => Some(gates.any(&all)),
                _ => None,
            });
            reacts.push(match *term {
                Term::Literal(signal, _) => signal >= property.inputs,
                _ => term.operands().iter().any(|&a| reacts[a]),
            });
        }
        // A conjunct of the whole is owed in any case, so there is nothing to foresee.
        let root = property.normal.roots[0];
        let owed = if let Term::And(all) = &terms[root] { all.clone() } else { vec![root] };
        let mut found = Vec::new();
        for (id, term) in terms.iter().enumerate().filter(|(id, _)| !owed.contains(id)) {
            let (operand, holds) = match *term {
                Term::Release { hold, .. } => (hold, true),
                Term::Until { goal, .. } => (goal, false),
                _ => continue,
            };
            let parts = match (&terms[operand], gate[operand]) {
                (Term::And(all), None) => all.clone(),
                (Term::Or(all), None) if !holds => all.clone(),
                _ => vec![operand],
            };
            let lits = parts.into_iter().filter_map(|part| gate[part]);
            found.extend(lits.map(|lit| (!reacts[id], lit.signed(holds))));
        }
        if !property.observer.circuit.outputs.is_empty() {
            let inputs = property.mentioned_inputs().into_iter().map(|input| signals[input]);
            found.extend(inputs.flat_map(|lit| [(true, lit), (true, !lit)]));
        }
        found.sort_by_key(|&(is_idle, lit)| (is_idle, gates.gate_count([lit]) > 0));
        let mut distinct = Table::default();
        found
            .into_iter()
            .filter(|found| found.1.node() != 0)
            .for_each(|found| _ = distinct.add(found.1));
        Conditions { gates, all: distinct.into_values().into_iter().take(MOST).collect() }
    }
}
