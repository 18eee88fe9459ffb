//! A bare copy of a manager's nodes, on which sifting tries its moves.
//!
//! Sifting undoes nearly all of its swaps, and needs only the sizes that they lead to. The library's swap
//! hashes both levels anew and counts references atomically, and takes several times as long as one on plain
//! arrays. So only the moves that turn out to pay are made in the manager. No function is read from here: a
//! mistake could cost time, but not an answer.

/// The number of a node times two, plus one for a complement. Node 0 is the constant.
pub type Edge = u32;

#[derive(Clone, Copy)]
struct Node {
    /// The level at which its variable was when the copy was made.
    variable: u32,
    /// The true branch, which has no complement, and the false one.
    children: [Edge; 2],
    references: u32,
}

#[derive(Default)]
pub struct Model {
    nodes: Vec<Node>,
    /// For each level its variable and its nodes.
    levels: Vec<(u32, Vec<u32>)>,
    free: Vec<u32>,
    /// For one swap: the nodes that are rewritten, and a hash table of the level that sinks.
    rewritten: Vec<u32>,
    table: Vec<u32>,
}

impl Model {
    pub fn new(levels: usize) -> Model {
        Model {
            nodes: vec![Node { variable: u32::MAX, children: [0; 2], references: 1 << 31 }],
            levels: (0..levels as u32).map(|variable| (variable, Vec::new())).collect(),
            ..Model::default()
        }
    }

    /// Adds a node after its children. `references` counts its parents too.
    pub fn add(&mut self, level: u32, children: [Edge; 2], references: u32) -> Edge {
        let number = self.nodes.len() as u32;
        self.nodes.push(Node { variable: level, children, references });
        self.levels[level as usize].1.push(number);
        number << 1
    }

    /// Becomes equal to `other`, in the memory that it has.
    pub fn copy(&mut self, other: &Model) {
        self.nodes.clone_from(&other.nodes);
        self.free.clone_from(&other.free);
        self.levels.resize(other.levels.len(), Default::default());
        for (own, other) in self.levels.iter_mut().zip(&other.levels) {
            own.0 = other.0;
            own.1.clone_from(&other.1);
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len() - 1 - self.free.len()
    }

    pub fn size_at(&self, level: usize) -> usize {
        self.levels[level].1.len()
    }

    /// Swaps a level with the one below, and gives the nodes that this has looked at.
    pub fn swap(&mut self, upper: usize) -> usize {
        self.levels.swap(upper, upper + 1);
        let (rising, (sinking, mut sunk)) =
            (self.levels[upper].0, std::mem::take(&mut self.levels[upper + 1]));
        let (mut rewritten, seen) = (std::mem::take(&mut self.rewritten), sunk.len());
        sunk.retain(|&number| {
            let tests = |child: Edge| self.nodes[child as usize >> 1].variable == rising;
            let [high, low] = self.nodes[number as usize].children;
            let stays = !(tests(high) | tests(low));
            rewritten.extend((!stays).then_some(number));
            stays
        });
        let cost = seen + if rewritten.is_empty() { 0 } else { seen + 4 * rewritten.len() };
        if !rewritten.is_empty() {
            self.table.clear();
            self.table.resize((2 * sunk.len() + 4 * rewritten.len()).next_power_of_two(), 0);
            for &number in &sunk {
                let slot = self.slot(self.nodes[number as usize].children);
                self.table[slot] = number;
            }
            for &number in &rewritten {
                let [[a, b], [c, d]] =
                    self.nodes[number as usize].children.map(|child| self.release(child, rising));
                let children =
                    [[a, c], [b, d]].map(|children| self.hold(sinking, children, &mut sunk));
                let node = &mut self.nodes[number as usize];
                (node.variable, node.children) = (rising, children);
            }
            // The children of a node that has lost its last parent now have the new nodes as theirs.
            let Model { nodes, levels, free, .. } = self;
            levels[upper].1.retain(|&number| {
                let Node { children, references, .. } = nodes[number as usize];
                if references == 0 {
                    children.iter().for_each(|&child| nodes[child as usize >> 1].references -= 1);
                    free.push(number);
                }
                references > 0
            });
            levels[upper].1.append(&mut rewritten);
        }
        (self.levels[upper + 1], self.rewritten) = ((sinking, sunk), rewritten);
        cost
    }

    /// Drops a reference, and gives the branches of the function for a variable.
    #[inline(always)]
    fn release(&mut self, edge: Edge, variable: u32) -> [Edge; 2] {
        let node = &mut self.nodes[edge as usize >> 1];
        node.references -= 1;
        if node.variable == variable {
            node.children.map(|child| child ^ edge & 1)
        } else {
            [edge; 2]
        }
    }

    /// A new reference to the function with these branches.
    #[inline(always)]
    fn hold(&mut self, variable: u32, [high, low]: [Edge; 2], level: &mut Vec<u32>) -> Edge {
        let mut edge = high;
        if high != low {
            let children = [high, low].map(|child| child ^ high & 1);
            let slot = self.slot(children);
            if self.table[slot] == 0 {
                children.iter().for_each(|&child| self.nodes[child as usize >> 1].references += 1);
                let node = Node { variable, children, references: 0 };
                let number = self.free.pop().unwrap_or(self.nodes.len() as u32);
                match self.nodes.get_mut(number as usize) {
                    Some(unused) => *unused = node,
                    None => self.nodes.push(node),
                }
                level.push(number);
                self.table[slot] = number;
            }
            edge = self.table[slot] << 1 | high & 1;
        }
        self.nodes[edge as usize >> 1].references += 1;
        edge
    }

    /// Where the table has the node with these children, or else room for it.
    #[inline(always)]
    fn slot(&self, children: [Edge; 2]) -> usize {
        let key = u64::from(children[0]) << 32 | u64::from(children[1]);
        let mut slot = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15)
            >> (64 - self.table.len().trailing_zeros())) as usize;
        while self.table[slot] != 0 && self.nodes[self.table[slot] as usize].children != children {
            slot = (slot + 1) & (self.table.len() - 1);
        }
        slot
    }
}
