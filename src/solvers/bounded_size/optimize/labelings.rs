//! The outputs that the states of a Moore machine may have, one assignment after the other.
//!
//! All states but the first are sorted, since they can be renamed. And where renaming signals leaves the
//! formula as it is, it turns each machine into one that wins as many words, for it also maps the words
//! of the bound onto each other. So of the assignments that such renamings connect only the least is given.

use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::ltl::normal::{Normal, Term};
use crate::spec::property::Property;

/// Renamings are looked for among at most this many inputs, and as many outputs.
const MOST_RENAMED: usize = 4;

/// The search below one assignment is cut into this many shares, so that threads end at about the same time.
pub const SHARES: usize = 5;

/// An assignment, and which of its shares.
pub type Part = (Vec<u8>, usize);

/// A queue that several searches can share.
pub struct Labelings {
    next: Option<Vec<u8>>,
    outputs: u8,
    /// For each symmetry, what it makes of each output.
    symmetries: Vec<Vec<u8>>,
    ready: Vec<Part>,
    /// How many parts have been taken and not yet finished.
    open: usize,
}

impl Labelings {
    /// Labels are numbers of `outputs`. With just one label there is one assignment.
    pub fn new(property: &Property, outputs: &[Bits], states: usize) -> Labelings {
        let image = |renaming: &Vec<usize>| {
            let renamed = |output: &Bits| -> Bits {
                output.iter().map(|at| renaming[property.inputs + at] - property.inputs).collect()
            };
            outputs
                .iter()
                .map(|output| {
                    Some(outputs.iter().position(|other| *other == renamed(output))? as u8)
                })
                .collect()
        };
        let symmetries = symmetries(property).iter().filter_map(image).collect();
        Labelings {
            next: Some(vec![0; states]),
            outputs: outputs.len() as u8,
            symmetries,
            ready: Vec::new(),
            open: 0,
        }
    }

    pub fn take(&mut self) -> Option<Part> {
        while self.ready.is_empty() {
            let labels = self.next.take()?;
            self.next = successor(labels.clone(), self.outputs);
            let is_less = |symmetry: &Vec<u8>| {
                let mut image: Vec<u8> =
                    labels.iter().map(|&label| symmetry[usize::from(label)]).collect();
                image[1..].sort_unstable();
                image < labels
            };
            if !self.symmetries.iter().any(is_less) {
                self.ready.extend((0..SHARES).rev().map(|share| (labels.clone(), share)));
            }
        }
        self.open += 1;
        self.ready.pop()
    }

    pub fn finish_one(&mut self) {
        self.open -= 1;
    }

    pub fn are_all_finished(&self) -> bool {
        self.next.is_none() && self.ready.is_empty() && self.open == 0
    }
}

fn successor(mut labels: Vec<u8>, outputs: u8) -> Option<Vec<u8>> {
    let last = labels.iter().rposition(|&label| label + 1 < outputs)?;
    labels[last] += 1;
    let lowest = if last == 0 { 0 } else { labels[last] };
    labels[last + 1..].fill(lowest);
    Some(labels)
}

/// The renamings of inputs among themselves and outputs among themselves that give the same formula, up
/// to the order of operands.
fn symmetries(property: &Property) -> Vec<Vec<usize>> {
    let (inputs, outputs): (Vec<usize>, Vec<usize>) =
        property.mentioned().iter().partition(|&signal| signal < property.inputs);
    if inputs.len().max(outputs.len()) > MOST_RENAMED || property.width() > property.signals() {
        return Vec::new();
    }
    let (identity, mut terms): (Vec<usize>, _) =
        ((0..property.signals()).collect(), Table::default());
    let own = canonical(&property.normal, &identity, &mut terms);
    let all = [inputs, outputs]
        .iter()
        .fold(vec![identity], |renamings, signals| permuted(renamings, signals));
    all.into_iter()
        .filter(|renaming| canonical(&property.normal, renaming, &mut terms) == own)
        .collect()
}

/// Each of `renamings` with every order of `signals`.
fn permuted(mut renamings: Vec<Vec<usize>>, signals: &[usize]) -> Vec<Vec<usize>> {
    for (at, &signal) in signals.iter().enumerate() {
        let swapped = |renaming: &Vec<usize>, other: usize| {
            let mut renaming = renaming.clone();
            renaming.swap(signal, other);
            renaming
        };
        renamings = renamings
            .iter()
            .flat_map(|old| signals[at..].iter().map(move |&other| swapped(old, other)))
            .collect();
    }
    renamings
}

/// A number that two formulas share exactly if they differ only in the order of operands.
fn canonical(formula: &Normal, renaming: &[usize], table: &mut Table<Term>) -> usize {
    let mut numbers: Vec<usize> = Vec::new();
    for term in &formula.terms {
        let sorted = |all: &[usize]| {
            let mut all: Vec<usize> = all.iter().map(|&a| numbers[a]).collect();
            all.sort_unstable();
            all
        };
        numbers.push(table.add(match *term {
            Term::Constant(value) => Term::Constant(value),
            Term::Literal(signal, value) => Term::Literal(renaming[signal], value),
            Term::And(ref all) => Term::And(sorted(all)),
            Term::Or(ref all) => Term::Or(sorted(all)),
            Term::Next(a) => Term::Next(numbers[a]),
            Term::Until { hold, goal } => Term::Until { hold: numbers[hold], goal: numbers[goal] },
            Term::Release { release, hold } => {
                Term::Release { release: numbers[release], hold: numbers[hold] }
            }
        }));
    }
    numbers[formula.roots[0]]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{example, property};

    #[test]
    fn the_clients_of_an_arbiter_can_be_swapped_but_not_their_grants_alone() {
        let found = |name: &str, parameters| symmetries(&property(&example(name, parameters)));
        assert_eq!(found("greedy_arbiter", &[]), [[0, 1, 2, 3], [1, 0, 3, 2]]);
        assert_eq!(found("greedy_arbiter", &[("clients", 3)]).len(), 6);
        assert_eq!(found("watchdog", &[]).len(), 1);
    }
}
