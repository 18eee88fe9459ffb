//! The functions of gates.

use super::{Bdd, Bdds};
use crate::budget::Halt;
use crate::logic::aig::{Aig, Lit, Node};
use rustc_hash::FxHashMap;

impl Bdds {
    /// The functions of `lits`, where `variable` gives the variable for each of the graph's. That of a gate is
    /// let go after its last use, so that neither memory nor sifting is spent on it.
    pub fn of_gates(
        &self,
        aig: &Aig,
        lits: &[Lit],
        variable: impl Fn(usize) -> usize,
    ) -> Result<Vec<Bdd>, Halt> {
        let operands = |node: usize| match aig.nodes()[node] {
            Node::And(a, b) => Some(aig.multiplexer(node).unwrap_or([a, b, Lit::FALSE])),
            _ => None,
        };
        let (mut uses, mut order) = (vec![0u32; aig.nodes().len()], Vec::new());
        let mut stack = Vec::from_iter(lits.iter().rev().map(|lit| (lit.node(), false)));
        while let Some((node, is_expanded)) = stack.pop() {
            if is_expanded {
                order.push(node);
                continue;
            }
            uses[node] += 1;
            if uses[node] == 1 {
                stack.push((node, true));
                stack.extend(operands(node).into_iter().flatten().map(|lit| (lit.node(), false)));
            }
        }
        let mut functions = FxHashMap::<usize, Bdd>::default();
        let mut take = |functions: &mut FxHashMap<usize, Bdd>, lit: Lit| {
            uses[lit.node()] -= 1;
            let function = match uses[lit.node()] {
                0 => functions.remove(&lit.node()),
                _ => functions.get(&lit.node()).cloned(),
            };
            let function = function.expect("operands come first");
            if lit.is_positive() {
                function
            } else {
                self.not(&function)
            }
        };
        for node in order {
            let function = match (operands(node), aig.nodes()[node]) {
                (Some(lits), _) => {
                    let [test, then, other] = lits.map(|lit| take(&mut functions, lit));
                    self.ite(&test, &then, &other)?
                }
                (_, Node::Variable(number)) => self.variables[variable(number as usize)].clone(),
                _ => self.constant(false),
            };
            functions.insert(node, function);
        }
        Ok(lits.iter().map(|&lit| take(&mut functions, lit)).collect())
    }
}
