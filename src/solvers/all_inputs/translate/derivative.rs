//! What remains of a formula after a letter, as a BDD over obligations.
//!
//! An obligation is a variable that stands for "this subformula holds from here on", or for the value
//! of a proposition in the letter to come. A function of obligations is what remains of a formula, up
//! to propositional equivalence. Unfolding it gives a function of the letter and of the obligations
//! of the next step.

use super::formula::{Formulas, Id, Node};
use crate::budget::Halt;
use crate::limits::deeper;
use crate::logic::aig::{self, Lit};
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::table::Table;
use crate::logic::Algebra;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Obligation {
    /// A node of the gates.
    Proposition(usize),
    Formula(Id),
}

/// The obligations of some formulas, in the order in which they are met.
pub struct Obligations {
    pub all: Table<Obligation>,
    /// The nodes of the gates that are taken as variables.
    is_proposition: FxHashSet<usize>,
    visited: FxHashSet<(Id, bool)>,
}

impl Obligations {
    pub fn over(propositions: impl IntoIterator<Item = usize>) -> Obligations {
        let is_proposition = propositions.into_iter().collect();
        Obligations { all: Table::default(), is_proposition, visited: FxHashSet::default() }
    }

    /// Adds those that `f` can leave, and if it is `owed` those that it stands for.
    pub fn add(&mut self, formulas: &Formulas, f: Id, owed: bool) {
        if !self.visited.insert((f, owed)) {
            return;
        }
        let operands_are_owed = match formulas[f] {
            Node::Now(lit) if owed && self.is_proposition.contains(&lit.node()) => {
                self.all.add(Obligation::Proposition(lit.node()));
                return;
            }
            Node::Now(lit) if owed => {
                let signals = formulas.gates.cone([lit]).into_iter();
                for node in signals.filter(|node| self.is_proposition.contains(node)) {
                    self.all.add(Obligation::Proposition(node));
                }
                return;
            }
            Node::Now(_) | Node::And(_) | Node::Or(_) => owed,
            Node::Next(_) if !owed => true,
            ref node => {
                self.all.add(Obligation::Formula(f));
                matches!(node, Node::Next(_))
            }
        };
        for operand in formulas[f].operands() {
            deeper(|| self.add(formulas, operand, operands_are_owed));
        }
    }
}

/// Obligations as variables of a manager.
pub struct Derivatives<'a> {
    bdds: &'a Bdds,
    formulas: &'a Formulas,
    obligations: &'a Obligations,
    /// The variable of the first obligation.
    first: usize,
    /// The values of nodes of the gates: in the current letter, and as obligations.
    gates: [FxHashMap<usize, Bdd>; 2],
    done: FxHashMap<(Id, bool), Bdd>,
}

impl<'a> Derivatives<'a> {
    /// `letter` gives each proposition its variable.
    pub fn new(
        bdds: &'a Bdds,
        formulas: &'a Formulas,
        (obligations, first): (&'a Obligations, usize),
        letter: impl IntoIterator<Item = (usize, usize)>,
    ) -> Self {
        let value = |(node, variable): (usize, usize)| (node, bdds.variables()[variable].clone());
        let owed =
            (first..).zip(obligations.all.iter()).filter_map(|(variable, owed)| match *owed {
                Obligation::Proposition(node) => Some((node, variable)),
                Obligation::Formula(_) => None,
            });
        let gates = [letter.into_iter().map(value).collect(), owed.map(value).collect()];
        Derivatives { bdds, formulas, obligations, first, gates, done: FxHashMap::default() }
    }

    /// `f` as a function of obligations.
    pub fn owed(&mut self, f: Id) -> Result<Bdd, Halt> {
        self.function(f, true)
    }

    /// What each obligation's variable unfolds to.
    pub fn unfoldings(&mut self) -> Result<Vec<(usize, Bdd)>, Halt> {
        let (first, obligations) = (self.first, self.obligations);
        let unfold = |(variable, owed): (usize, &Obligation)| match *owed {
            Obligation::Proposition(node) => Ok((variable, self.gates[0][&node].clone())),
            Obligation::Formula(f) => Ok((variable, self.function(f, false)?)),
        };
        (first..).zip(obligations.all.iter()).map(unfold).collect()
    }

    fn variable(&self, f: Id) -> Bdd {
        let number = self.obligations.all.find(&Obligation::Formula(f));
        self.bdds.variables()[self.first + number.expect("the obligation was added")].clone()
    }

    fn function(&mut self, f: Id, owed: bool) -> Result<Bdd, Halt> {
        if let Some(known) = self.done.get(&(f, owed)) {
            return Ok(known.clone());
        }
        let (bdds, formulas) = (self.bdds, self.formulas);
        let mut of = |a: Id, owed: bool| deeper(|| self.function(a, owed));
        let result = match formulas[f] {
            Node::Now(lit) => gate(bdds, formulas, lit, &mut self.gates[usize::from(owed)])?,
            Node::And(ref all) | Node::Or(ref all) => {
                // The condition on the letter comes first: it may rule out most ways to meet the others.
                let (now, later): (Vec<Id>, Vec<Id>) =
                    all.iter().partition(|&&a| matches!(formulas[a], Node::Now(_)));
                let mut parts: Vec<Bdd> =
                    later.into_iter().map(|a| of(a, owed)).collect::<Result<_, _>>()?;
                parts.sort_by_cached_key(|part| bdds.top(part));
                parts.extend(now.first().map(|&a| of(a, owed)).transpose()?);
                let conjunction = matches!(formulas[f], Node::And(_));
                parts.iter().rev().try_fold(bdds.constant(conjunction), |all, part| {
                    match conjunction {
                        true => bdds.and(&all, part),
                        false => bdds.or(&all, part),
                    }
                })?
            }
            _ if owed => self.variable(f),
            Node::Next(a) => of(a, true)?,
            Node::Until(a, b) | Node::Weak(a, b) => {
                let (hold, end) = (of(a, false)?, of(b, false)?);
                bdds.or(&end, &bdds.and(&hold, &self.variable(f))?)?
            }
        };
        self.done.insert((f, owed), result.clone());
        Ok(result)
    }
}

/// A literal of the gates as a BDD. `values` holds those of the propositions, and gains others.
pub fn gate(
    bdds: &Bdds,
    formulas: &Formulas,
    lit: Lit,
    values: &mut FxHashMap<usize, Bdd>,
) -> Result<Bdd, Halt> {
    let value = match (values.get(&lit.node()), formulas.gates.nodes()[lit.node()]) {
        (Some(known), _) => known.clone(),
        (None, aig::Node::And(a, b)) => {
            let mut of = |operand: Lit| deeper(|| gate(bdds, formulas, operand, values));
            let both = bdds.and(&of(a)?, &of(b)?)?;
            values.insert(lit.node(), both.clone());
            both
        }
        (None, _) => bdds.constant(false),
    };
    bdds.compute(|algebra| algebra.signed(&value, lit.is_positive()))
}
