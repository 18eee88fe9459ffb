//! An automaton's transitions in a form that is quick to step.

use super::automaton::Automaton;
use super::space::Space;
use crate::budget::Halt;
use crate::limits::deeper;
use crate::logic::bdd::Bdd;
use crate::logic::bits::Bits;
use rustc_hash::FxHashMap;

/// A table has at most this many entries.
pub const MOST_ENTRIES: usize = 1 << 16;

/// Whether a table has room for `rows` with an entry for each value of `width` signals.
pub fn fits(rows: usize, width: usize) -> bool {
    width <= 16 && rows << width <= MOST_ENTRIES
}

enum Node {
    Test(usize, [usize; 2]),
    Edge(usize, u32),
}

/// A decision diagram for each state and, where the signals are few, a table.
pub struct Lookup {
    nodes: Vec<Node>,
    roots: Vec<usize>,
    table: Vec<u32>,
    width: usize,
}

type Cases = Vec<(Bdd, usize, u32)>;

impl Lookup {
    pub fn new(space: &Space, automaton: &Automaton) -> Result<Lookup, Halt> {
        let width = space.variables.len() + space.marks().len();
        let mut lookup = Lookup { nodes: Vec::new(), roots: Vec::new(), table: Vec::new(), width };
        let mut known = FxHashMap::default();
        for edges in &automaton.states {
            let cases = edges.iter().map(|e| (e.letters.clone(), e.target, e.priority)).collect();
            let root = lookup.node(space, cases, &mut known)?;
            lookup.roots.push(root);
        }
        if fits(lookup.states(), width) {
            let entry = |at: usize| {
                lookup.edge(at >> width, &Bits::from_word((at % (1 << width)) as u64)).0 as u32
            };
            lookup.table = (0..lookup.states() << width).map(entry).collect();
        }
        Ok(lookup)
    }

    fn node(
        &mut self,
        space: &Space,
        mut cases: Cases,
        known: &mut FxHashMap<Cases, usize>,
    ) -> Result<usize, Halt> {
        let bdds = &space.bdds;
        cases.retain(|case| !bdds.is_false(&case.0));
        if let Some(&node) = known.get(&cases) {
            return Ok(node);
        }
        bdds.budget().spend(cases.len() as u64)?;
        let node = if let [(_, target, priority)] = cases[..] {
            Node::Edge(target, priority)
        } else {
            let top = cases.iter().map(|case| bdds.top(&case.0)).min().expect("it is complete");
            let mut branch = |side: usize| {
                let cofactor = |case: &(Bdd, usize, u32)| {
                    (bdds.branches(&case.0, top)[side].clone(), case.1, case.2)
                };
                deeper(|| self.node(space, cases.iter().map(cofactor).collect(), known))
            };
            Node::Test(space.signal_of(top), [branch(0)?, branch(1)?])
        };
        self.nodes.push(node);
        known.insert(cases, self.nodes.len() - 1);
        Ok(self.nodes.len() - 1)
    }

    pub fn states(&self) -> usize {
        self.roots.len()
    }

    /// The next state and the priority.
    pub fn edge(&self, state: usize, letter: &Bits) -> (usize, u32) {
        let mut at = self.roots[state];
        loop {
            match self.nodes[at] {
                Node::Test(signal, branches) => at = branches[usize::from(letter.get(signal))],
                Node::Edge(target, priority) => return (target, priority),
            }
        }
    }

    #[inline(always)]
    pub fn next(&self, state: usize, letter: &Bits) -> usize {
        match self.table.is_empty() {
            true => self.edge(state, letter).0,
            false => self.table[state << self.width | letter.word(0) as usize] as usize,
        }
    }
}
