//! And-inverter graphs with structural hashing.

use super::bits::Bits;
use super::Algebra;
use rustc_hash::{FxHashMap, FxHashSet};

/// A node of an [`Aig`] or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    pub fn of_node(node: usize) -> Lit {
        Lit(node as u32 * 2)
    }

    #[inline(always)]
    pub fn node(self) -> usize {
        (self.0 / 2) as usize
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// This literal if `positive`, else its negation.
    pub fn signed(self, positive: bool) -> Lit {
        Lit(self.0 ^ u32::from(!positive))
    }

    /// Twice the node, plus one if negated, as in AIGER.
    pub fn code(self) -> usize {
        self.0 as usize
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Node {
    False,
    /// Variables are numbered in the order in which they were made.
    Variable(u32),
    And(Lit, Lit),
}

/// Gates in an order in which each follows its operands.
#[derive(Clone, Debug)]
pub struct Aig {
    nodes: Vec<Node>,
    variables: Vec<Lit>,
    gates: FxHashMap<(Lit, Lit), Lit>,
}

impl Default for Aig {
    fn default() -> Self {
        Aig { nodes: vec![Node::False], variables: Vec::new(), gates: FxHashMap::default() }
    }
}

impl Aig {
    pub fn variable(&mut self) -> Lit {
        let lit = Lit::of_node(self.nodes.len());
        self.nodes.push(Node::Variable(self.variables.len() as u32));
        self.variables.push(lit);
        lit
    }

    pub fn fresh(&mut self, count: usize) -> Vec<Lit> {
        (0..count).map(|_| self.variable()).collect()
    }

    pub fn variables(&self) -> &[Lit] {
        &self.variables
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The nodes that `roots` depend on, operands first and otherwise in depth-first order.
    pub fn cone(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = Vec::new();
        for root in roots {
            stack.push((root.node(), false));
            while let Some((node, expanded)) = stack.pop() {
                if expanded {
                    order.push(node);
                } else if seen.insert(node) {
                    stack.push((node, true));
                    if let Node::And(a, b) = self.nodes[node] {
                        stack.extend([(b.node(), false), (a.node(), false)]);
                    }
                }
            }
        }
        order
    }

    /// The numbers of the variables that `roots` depend on, in depth-first order.
    pub fn support(&self, roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
        let variable = |node: usize| match self.nodes[node] {
            Node::Variable(number) => Some(number as usize),
            _ => None,
        };
        self.cone(roots).into_iter().filter_map(variable).collect()
    }

    pub fn gate_count(&self, roots: impl IntoIterator<Item = Lit>) -> usize {
        self.cone(roots).iter().filter(|&&node| matches!(self.nodes[node], Node::And(..))).count()
    }

    /// The values of `roots` in another algebra, given the value of each variable by its number.
    pub fn translate<A: Algebra>(
        &self,
        algebra: &mut A,
        roots: &[Lit],
        mut variable: impl FnMut(usize) -> A::Bit,
    ) -> Vec<A::Bit> {
        let mut values: FxHashMap<usize, A::Bit> = FxHashMap::default();
        // A false first operand spares the second, which matters once inputs are fixed.
        let mut stack: Vec<usize> = roots.iter().rev().map(|root| root.node()).collect();
        while let Some(&node) = stack.last() {
            let value = match self.nodes[node] {
                _ if values.contains_key(&node) => {
                    stack.pop();
                    continue;
                }
                Node::False => algebra.constant(false),
                Node::Variable(number) => variable(number as usize),
                Node::And(a, b) => {
                    let Some(left) = values.get(&a.node()) else {
                        stack.push(a.node());
                        continue;
                    };
                    let left = algebra.signed(left, a.is_positive());
                    if algebra.known(&left) == Some(false) {
                        left
                    } else if let Some(right) = values.get(&b.node()) {
                        let right = algebra.signed(right, b.is_positive());
                        algebra.and(&left, &right)
                    } else {
                        stack.push(b.node());
                        continue;
                    }
                }
            };
            values.insert(node, value);
            stack.pop();
        }
        roots.iter().map(|root| algebra.signed(&values[&root.node()], root.is_positive())).collect()
    }

    /// A conjunction as a tree of gates rather than a chain, which keeps the BDDs on the way small.
    pub fn balanced_all(&mut self, lits: &[Lit]) -> Lit {
        if lits.len() <= 2 {
            return self.all(lits);
        }
        let (left, right) = lits.split_at(lits.len() / 2);
        let (left, right) = (self.balanced_all(left), self.balanced_all(right));
        self.and(&left, &right)
    }

    /// `[test, then, other]` if three gates make `node` that choice.
    pub fn multiplexer(&self, node: usize) -> Option<[Lit; 3]> {
        let operands = |lit: Lit| match self.nodes[lit.node()] {
            Node::And(a, b) if lit.is_positive() => Some([(a, b), (b, a)]),
            _ => None,
        };
        let [(left, right), _] = operands(Lit::of_node(node))?;
        let (left, right) = (operands(!left)?, operands(!right)?);
        left.into_iter().find_map(|(test, then)| {
            let (_, other) = right.into_iter().find(|&(opposite, _)| opposite == !test)?;
            Some([test, !then, !other])
        })
    }
}

/// Gates of one graph in another, each copied when it is first asked for.
pub struct Copies<'a> {
    source: &'a Aig,
    copies: Vec<Option<Lit>>,
    read: Bits,
}

impl<'a> Copies<'a> {
    pub fn of(source: &'a Aig) -> Self {
        Copies { source, copies: vec![None; source.nodes.len()], read: Bits::default() }
    }

    /// The variables that the copies so far depend on. Their values are not looked up again.
    pub fn read(&self) -> &Bits {
        &self.read
    }

    pub fn get(&mut self, target: &mut Aig, lit: Lit, variables: &[Lit]) -> Lit {
        let mut stack = vec![lit.node()];
        let copy =
            |copies: &[Option<Lit>], lit: Lit| Some(copies[lit.node()]?.signed(lit.is_positive()));
        while let Some(node) = stack.pop() {
            self.copies[node] = Some(match self.source.nodes[node] {
                _ if self.copies[node].is_some() => continue,
                Node::False => Lit::FALSE,
                Node::Variable(number) => {
                    self.read.set(number as usize, true);
                    variables[number as usize]
                }
                Node::And(a, b) => match (copy(&self.copies, a), copy(&self.copies, b)) {
                    (Some(a), Some(b)) => target.and(&a, &b),
                    _ => {
                        stack.extend([node, a.node(), b.node()]);
                        continue;
                    }
                },
            });
        }
        copy(&self.copies, lit).expect("it has just been copied")
    }
}

impl Algebra for Aig {
    type Bit = Lit;

    fn constant(&self, value: bool) -> Lit {
        Lit::TRUE.signed(value)
    }

    fn not(&mut self, a: &Lit) -> Lit {
        !*a
    }

    fn and(&mut self, a: &Lit, b: &Lit) -> Lit {
        let (a, b) = (*a.min(b), *a.max(b));
        if a == Lit::FALSE || a == !b {
            return Lit::FALSE;
        }
        if a == Lit::TRUE || a == b {
            return b;
        }
        let nodes = &mut self.nodes;
        *self.gates.entry((a, b)).or_insert_with(|| {
            nodes.push(Node::And(a, b));
            Lit::of_node(nodes.len() - 1)
        })
    }

    fn ite(&mut self, test: &Lit, then: &Lit, other: &Lit) -> Lit {
        match (*then, *other) {
            _ if then == other => *then,
            (Lit::TRUE, _) => self.or(test, other),
            (_, Lit::TRUE) => self.implies(test, then),
            _ => {
                let (then, other) = (self.and(test, then), self.and(&!*test, other));
                self.or(&then, &other)
            }
        }
    }

    fn known(&self, a: &Lit) -> Option<bool> {
        (a.node() == 0).then_some(*a == Lit::TRUE)
    }
}
