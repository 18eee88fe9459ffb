//! A specification as a reader hands it over: its tree, and what the nodes of its items stand for.

use super::tree::{Node, Section, Tree};
use crate::ltl::Formula;

/// A node of the tree with the formula that it stands for. A reader may leave out any one's operands.
///
/// Under a quantifier there is one operand for each binding, and under a call the definition's body.
pub struct Instance {
    pub node: usize,
    pub formula: Formula,
    pub operands: Vec<usize>,
    /// The values of the names that are bound for it, as in `i = 0`.
    pub bindings: String,
    /// For a call, the definition's name.
    pub name: Option<String>,
}

impl Instance {
    pub fn new(node: usize, formula: Formula) -> Instance {
        Instance { node, formula, operands: Vec::new(), bindings: String::new(), name: None }
    }
}

pub struct Item {
    pub section: Section,
    pub instance: usize,
    /// If it only says that a signal has a value of its type: those words.
    pub range: Option<String>,
}

#[derive(Default)]
pub struct Draft {
    pub tree: Tree,
    pub instances: Vec<Instance>,
    /// The specification is the conjunction of its units. Most files are one.
    pub units: Vec<Vec<Item>>,
    /// Whether invariants are promised for as long as the assumed ones have held.
    pub is_strict: bool,
}

impl Draft {
    pub fn of(text: &str) -> Draft {
        Draft { tree: Tree::of(text), ..Draft::default() }
    }

    pub fn push(&mut self, instance: Instance) -> usize {
        self.instances.push(instance);
        self.instances.len() - 1
    }

    pub fn node(&self, instance: usize) -> &Node {
        &self.tree.nodes[self.instances[instance].node]
    }
}
