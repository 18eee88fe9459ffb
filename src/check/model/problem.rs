//! What every method is asked: whether the product has a run that is accepting for some case.

use super::cases::{split, Case};
use super::formula::Formulas;
use super::monitor::Monitors;
use super::product::{Acceptance, Product};
use crate::budget::{Budget, Halt};
use crate::check::reference::trace;
use crate::effort;
use crate::lasso::Word;
use crate::logic::aig::Lit;
use crate::ltl::{reference, Formula};
use crate::machine::Controller;
use crate::spec::property::Property;
use rustc_hash::FxHashSet;
use std::collections::btree_map::{BTreeMap, Entry};

pub struct Problem<'a> {
    property: &'a Property,
    controller: &'a Controller,
    formulas: Formulas,
    /// The negation of the property.
    root: Formula,
    pub product: Product,
    pub cases: Vec<Case>,
    /// For each formula of any case. Monitors only read the trace and share no guess, so a trace
    /// satisfies several formulas exactly if one run meets the conditions of them all.
    pub monitors: BTreeMap<Formula, Acceptance>,
}

impl<'a> Problem<'a> {
    pub fn new(
        property: &'a Property,
        controller: &'a Controller,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (mut formulas, root) =
            Formulas::negation(&property.lowered.ltl, property.lowered.roots[0]);
        budget.spend(formulas.ltl.len() as u64 / 4)?;
        let mut cases = split(&mut formulas, root, budget)?;
        let mut product = Product::new(property, controller, budget)?;
        let (mut builder, mut monitors) =
            (Monitors::new(&formulas, &mut product, budget), BTreeMap::new());
        for case in &cases {
            budget.spend(1 + case.shared.len() as u64 / 16)?;
            for &f in case.own.iter().chain(&case.shared) {
                if let Entry::Vacant(entry) = monitors.entry(f) {
                    entry.insert(builder.add(f)?);
                }
            }
        }
        let is_possible = |f: &Formula| monitors[f].roots().all(|lit| lit != Lit::FALSE);
        cases.retain(|case| case.own.iter().chain(&case.shared).all(is_possible));
        Ok(Problem { property, controller, formulas, root, product, cases, monitors })
    }

    /// The conditions for the conjunction of `formulas`, in their order.
    pub fn acceptance<'f>(&self, formulas: impl IntoIterator<Item = &'f Formula>) -> Acceptance {
        let mut all = Acceptance::default();
        for f in formulas {
            all.always.extend(&self.monitors[f].always);
            all.often.extend(&self.monitors[f].often);
        }
        for lits in [&mut all.always, &mut all.often] {
            let mut seen = FxHashSet::default();
            lits.retain(|&lit| seen.insert(lit));
        }
        all
    }

    pub fn acceptance_of(&self, case: usize) -> Acceptance {
        self.acceptance(self.cases[case].own.iter().chain(&self.cases[case].shared))
    }

    /// A product with one monitor for all cases together.
    pub fn unsplit(&self, budget: &Budget) -> Result<(Product, Acceptance), Halt> {
        let mut product = self.product.clone();
        let acceptance = Monitors::new(&self.formulas, &mut product, budget).add(self.root)?;
        Ok((product, acceptance))
    }

    /// Those of `formulas` that the machine's trace on `word` does not satisfy, or all of them if
    /// the trace is too long to judge.
    pub fn unmet(
        &self,
        formulas: &[Formula],
        word: &Word,
        budget: &Budget,
    ) -> Result<Vec<Formula>, Halt> {
        let run = |budget: &Budget| trace(self.property, self.controller, word, budget);
        let Some((letters, stem)) = budget.attempt(effort::TRACE_EFFORT.get(), run)? else {
            return Ok(formulas.to_vec());
        };
        let step = self.formulas.ltl.len() / 32 + self.product.gates.nodes().len() / 256;
        budget.spend((letters.len() * step) as u64)?;
        let holds = reference::holds(&self.formulas.ltl, formulas, &letters, stem);
        Ok(formulas.iter().zip(holds).filter(|(_, holds)| !holds).map(|(&f, _)| f).collect())
    }
}
