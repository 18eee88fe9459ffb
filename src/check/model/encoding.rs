//! The gates of the product as BDDs, each made when it is first needed.
//!
//! An output with a large function is not substituted where latches and monitors read it. It gets a
//! variable, and the relation gets the *definition* that the two are equal. Definitions have no
//! cycles, so they allow exactly one value for those variables and change no step.

use super::order::arrange;
use super::problem::Problem;
use super::product::{Product, Variable};
use crate::budget::{Budget, Halt};
use crate::effort;
use crate::logic::aig::{Lit, Node};
use crate::logic::bdd::{Bdd, Bdds, Room, Substitution};
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;

pub struct Encoding {
    pub bdds: Bdds,
    /// The BDD variable of each node that has one. That of a latch's next value follows it.
    levels: FxHashMap<usize, usize>,
    /// The node of each BDD variable that stands for an output.
    outputs: FxHashMap<usize, usize>,
    /// The BDD variables of the latches, before a step and after it.
    pub now: Bits,
    pub next: Bits,
    pub to_now: Substitution,
    pub to_next: Substitution,
    functions: Vec<Option<Bdd>>,
    /// For each node, whether an output depends on it within a step.
    feeds_output: Vec<bool>,
    /// For each node, whether a multiplexer tests it.
    is_tested: Vec<bool>,
    /// For each node that has a function, whether it is an output that is too large to substitute.
    is_named: Vec<bool>,
}

impl Encoding {
    pub fn new(problem: &Problem, budget: &Budget) -> Result<Encoding, Halt> {
        let (product, gates) = (&problem.product, &problem.product.gates);
        let (mut levels, mut outputs) = (FxHashMap::default(), FxHashMap::default());
        let (mut now, mut count, mut blocks) = (Bits::default(), 0, Vec::new());
        for node in arrange(problem, budget)? {
            levels.insert(node, count);
            match gates.nodes()[node] {
                Node::Variable(number) => now.set(count, product.next[number as usize].is_some()),
                _ => _ = outputs.insert(count, node),
            }
            blocks.push(1 + usize::from(now.get(count)));
            count += blocks[blocks.len() - 1];
        }
        budget.spend(100 + gates.nodes().len() as u64 / 16)?;
        let none = vec![false; gates.nodes().len()];
        let (mut feeds_output, mut is_tested) = (none.clone(), none.clone());
        for node in gates.cone(product.signals.iter().copied()) {
            feeds_output[node] = true;
            gates.multiplexer(node).inspect(|[test, ..]| is_tested[test.node()] = true);
        }
        let bdds =
            Bdds::new(count, Room::Trial(effort::CHECK_NODES.get()), budget)?.sifting(0, blocks);
        let variable = |level: usize| bdds.variables()[level].clone();
        Ok(Encoding {
            levels,
            outputs,
            next: now.iter().map(|level| level + 1).collect(),
            to_now: Substitution::new(now.iter().map(|level| (level + 1, variable(level)))),
            to_next: Substitution::new(now.iter().map(|level| (level, variable(level + 1)))),
            now,
            functions: vec![None; none.len()],
            feeds_output,
            is_tested,
            is_named: none,
            bdds,
        })
    }

    pub fn level(&self, product: &Product, variable: Variable) -> usize {
        self.levels[&product.literal(variable).node()]
    }

    /// The function of `lit`, which may read the variables of outputs.
    pub fn function(&mut self, product: &Product, lit: Lit) -> Result<Bdd, Halt> {
        let mut stack = vec![lit.node()];
        while let Some(&node) = stack.last() {
            if self.functions[node].is_some() {
                stack.pop();
                continue;
            }
            let operands = match (product.gates.multiplexer(node), product.gates.nodes()[node]) {
                (Some(operands), _) => operands,
                (_, Node::And(a, b)) => [a, b, Lit::FALSE],
                (_, leaf) => {
                    self.functions[node] = Some(match leaf {
                        Node::False => self.bdds.constant(false),
                        _ => self.bdds.variables()[self.levels[&node]].clone(),
                    });
                    continue;
                }
            };
            if let Some(open) = operands.iter().find(|lit| self.functions[lit.node()].is_none()) {
                stack.push(open.node());
                continue;
            }
            // One output's diagram may be a branch of another's, and is then best left in place.
            let [test, then, other] = operands
                .map(|lit| self.read(lit, !self.feeds_output[node] || self.is_tested[lit.node()]));
            let function = self.bdds.ite(&test, &then, &other)?;
            self.is_named[node] = self.levels.contains_key(&node)
                && self.bdds.measure(&function)?.0 > effort::MOST_SUBSTITUTED_NODES.get();
            self.functions[node] = Some(function);
        }
        Ok(self.read(lit, true))
    }

    fn read(&self, lit: Lit, by_name: bool) -> Bdd {
        let function = match by_name && self.is_named[lit.node()] {
            true => &self.bdds.variables()[self.levels[&lit.node()]],
            false => self.functions[lit.node()].as_ref().expect("the function was made"),
        };
        if lit.is_positive() {
            function.clone()
        } else {
            self.bdds.not(function)
        }
    }

    /// That a latch takes its next value.
    pub fn update(&mut self, product: &Product, latch: Variable) -> Result<Bdd, Halt> {
        let value = self.function(product, product.next_of(latch))?;
        self.equation(self.level(product, latch) + 1, &value)
    }

    /// The definition of a BDD variable that some function reads, if it stands for an output.
    pub fn definition(&self, level: usize) -> Result<Option<Bdd>, Halt> {
        let value = self.outputs.get(&level).map(|&node| self.read(Lit::of_node(node), false));
        value.map(|value| self.equation(level, &value)).transpose()
    }

    fn equation(&self, level: usize, value: &Bdd) -> Result<Bdd, Halt> {
        self.bdds.ite(&self.bdds.variables()[level], value, &self.bdds.not(value))
    }
}
