//! Zielonka trees of conditions on the colours that are seen infinitely often, built on demand.
//!
//! A node is a set of colours. Its children are the largest subsets on which the condition has the
//! other value. Walking round the leaves turns the condition into a parity condition (Casares,
//! Colcombet and Fijalkow), and recursing over the nodes solves its games (Hausmann, Lehaut and Piterman).

use crate::budget::Halt;
use crate::logic::bdd::{Bdd, Bdds};
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;

pub type NodeId = usize;

pub struct Node {
    /// Variables of the manager.
    pub colours: Bits,
    /// Whether the condition holds if exactly these colours recur.
    pub accepts: bool,
    pub depth: usize,
    parent: Option<NodeId>,
    /// Its place among its parent's children.
    rank: usize,
    /// The condition with all other colours false.
    condition: Bdd,
    children: Vec<NodeId>,
    /// The subsets with the other value that are in no child so far.
    uncovered: Bdd,
}

#[derive(Default)]
pub struct Forest {
    nodes: Vec<Node>,
    roots: FxHashMap<Bdd, NodeId>,
}

impl std::ops::Index<NodeId> for Forest {
    type Output = Node;

    fn index(&self, node: NodeId) -> &Node {
        &self.nodes[node]
    }
}

impl Forest {
    pub fn root(&mut self, bdds: &Bdds, condition: &Bdd) -> Result<NodeId, Halt> {
        if let Some(&known) = self.roots.get(condition) {
            return Ok(known);
        }
        let root = self.add(bdds, condition.clone(), bdds.support([condition]).0, None)?;
        self.roots.insert(condition.clone(), root);
        Ok(root)
    }

    fn add(
        &mut self,
        bdds: &Bdds,
        condition: Bdd,
        colours: Bits,
        parent: Option<NodeId>,
    ) -> Result<NodeId, Halt> {
        let accepts = bdds.is_true(&bdds.restrict(&condition, &bdds.set(colours.iter())?)?);
        let (depth, rank) =
            parent.map_or((0, 0), |parent| (self[parent].depth + 1, self[parent].children.len()));
        let uncovered = if accepts { bdds.not(&condition) } else { condition.clone() };
        let children = Vec::new();
        self.nodes.push(Node {
            colours,
            accepts,
            depth,
            parent,
            rank,
            condition,
            children,
            uncovered,
        });
        Ok(self.nodes.len() - 1)
    }

    /// Child number `rank` of a node, given that the earlier ones have been asked for.
    pub fn child(
        &mut self,
        bdds: &Bdds,
        node: NodeId,
        rank: usize,
    ) -> Result<Option<NodeId>, Halt> {
        if rank < self[node].children.len() || bdds.is_false(&self[node].uncovered) {
            return Ok(self[node].children.get(rank).copied());
        }
        // The model that keeps the earliest colours is contained in no other.
        let (missing, _) = bdds.descend(&self[node].uncovered, usize::MAX, true);
        let without = bdds.cube(missing.iter().map(|colour| (colour, false)))?;
        let uncovered = bdds.and_not(&self[node].uncovered, &without)?;
        let condition = bdds.restrict(&self[node].condition, &without)?;
        let child = self.add(bdds, condition, self[node].colours.minus(&missing), Some(node))?;
        self.nodes[node].uncovered = uncovered;
        self.nodes[node].children.push(child);
        Ok(Some(child))
    }

    /// How many children a node has, once all of them have been asked for.
    pub fn complete_children(&self, bdds: &Bdds, node: NodeId) -> Option<usize> {
        bdds.is_false(&self[node].uncovered).then(|| self[node].children.len())
    }

    /// The root for the condition of a node where these colours never recur.
    pub fn without(&mut self, bdds: &Bdds, node: NodeId, colours: &Bits) -> Result<NodeId, Halt> {
        let without = bdds.cube(colours.iter().map(|colour| (colour, false)))?;
        self.root(bdds, &bdds.restrict(&self[node].condition, &without)?)
    }

    pub fn children(&mut self, bdds: &Bdds, node: NodeId) -> Result<Vec<NodeId>, Halt> {
        while self.child(bdds, node, self[node].children.len())?.is_some() {}
        Ok(self[node].children.clone())
    }

    pub fn first_leaf(&mut self, bdds: &Bdds, mut node: NodeId) -> Result<NodeId, Halt> {
        while let Some(child) = self.child(bdds, node, 0)? {
            node = child;
        }
        Ok(node)
    }

    pub fn root_of(&self, mut node: NodeId) -> NodeId {
        while let Some(parent) = self[node].parent {
            node = parent;
        }
        node
    }

    /// The leaf after a step that sees `colours` of the root, and the step's priority. The condition
    /// holds on a run exactly if the least priority that recurs is even.
    pub fn step(
        &mut self,
        bdds: &Bdds,
        leaf: NodeId,
        colours: &Bits,
    ) -> Result<(NodeId, usize), Halt> {
        let (mut node, mut next) = (leaf, None);
        while let Some(parent) =
            self[node].parent.filter(|_| !colours.is_subset(&self[node].colours))
        {
            (node, next) = (parent, Some(self[node].rank + 1));
        }
        let priority = self[node].depth + usize::from(!self[self.root_of(node)].accepts);
        let sibling = next.map(|rank| self.child(bdds, node, rank)).transpose()?.flatten();
        Ok((self.first_leaf(bdds, sibling.unwrap_or(node))?, priority))
    }
}
