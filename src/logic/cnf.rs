//! Clauses for gates: only for the gates that are asked for, and only in the direction needed.

use super::aig::{Aig, Lit, Node};

/// Translates gates to clauses over variables numbered from 1, as in DIMACS.
///
/// A true CNF literal implies that its gate is true. Trees of gates that nothing else uses become
/// single wide clauses.
#[derive(Default)]
pub struct Cnf {
    /// For each node: its variable, or 0.
    numbers: Vec<i32>,
    /// For each node: how many gates use it, up to two.
    uses: Vec<u8>,
    /// For each literal: whether it has its clauses.
    defined: Vec<bool>,
    pending: Vec<Lit>,
    pub variables: i32,
    /// The clauses not yet taken, each ended by 0.
    pub clauses: Vec<i32>,
}

/// The number of clauses in a list in which each is ended by 0.
pub fn count_clauses(literals: &[i32]) -> usize {
    literals.iter().filter(|&&literal| literal == 0).count()
}

impl Cnf {
    /// Adds a clause of gates.
    pub fn add(&mut self, aig: &Aig, clause: &[Lit]) {
        self.catch_up(aig);
        match *clause {
            [lit] => self.conjunction(aig, None, lit),
            _ => self.disjunction(aig, None, clause),
        }
        self.flush(aig);
    }

    /// A CNF literal that implies `lit`.
    pub fn literal(&mut self, aig: &Aig, lit: Lit) -> i32 {
        self.catch_up(aig);
        let literal = self.demand(lit);
        self.flush(aig);
        literal
    }

    /// The CNF literal of `lit`, if it has been given one.
    pub fn lookup(&self, lit: Lit) -> Option<i32> {
        let number = *self.numbers.get(lit.node()).filter(|&&number| number != 0)?;
        Some(if lit.is_positive() { number } else { -number })
    }

    fn catch_up(&mut self, aig: &Aig) {
        let nodes = aig.nodes();
        let known = self.uses.len();
        self.uses.resize(nodes.len(), 0);
        self.numbers.resize(nodes.len(), 0);
        self.defined.resize(2 * nodes.len(), false);
        for node in &nodes[known..] {
            if let Node::And(a, b) = *node {
                for operand in [a.node(), b.node()] {
                    self.uses[operand] = (self.uses[operand] + 1).min(2);
                }
            }
        }
    }

    fn demand(&mut self, lit: Lit) -> i32 {
        if self.numbers[lit.node()] == 0 {
            self.variables += 1;
            self.numbers[lit.node()] = self.variables;
        }
        if !std::mem::replace(&mut self.defined[lit.code()], true) {
            self.pending.push(lit);
        }
        self.numbers[lit.node()] * if lit.is_positive() { 1 } else { -1 }
    }

    fn flush(&mut self, aig: &Aig) {
        while let Some(lit) = self.pending.pop() {
            let unless = -self.demand(lit);
            match aig.nodes()[lit.node()] {
                Node::False if lit == Lit::FALSE => self.clauses.extend([unless, 0]),
                Node::And(a, b) if lit.is_positive() => {
                    self.conjunction(aig, Some(unless), a);
                    self.conjunction(aig, Some(unless), b);
                }
                Node::And(a, b) => self.disjunction(aig, Some(unless), &[!a, !b]),
                _ => {}
            }
        }
    }

    /// The operands of a gate that is written into its only user.
    fn inlined(&self, aig: &Aig, lit: Lit) -> Option<(Lit, Lit)> {
        match aig.nodes()[lit.node()] {
            Node::And(a, b) if self.uses[lit.node()] <= 1 && self.numbers[lit.node()] == 0 => {
                Some((a, b))
            }
            _ => None,
        }
    }

    fn conjunction(&mut self, aig: &Aig, unless: Option<i32>, lit: Lit) {
        let mut stack = vec![lit];
        while let Some(lit) = stack.pop() {
            match self.inlined(aig, lit) {
                Some((a, b)) if lit.is_positive() => stack.extend([a, b]),
                _ => self.disjunction(aig, unless, &[lit]),
            }
        }
    }

    fn disjunction(&mut self, aig: &Aig, unless: Option<i32>, lits: &[Lit]) {
        if lits.contains(&Lit::TRUE) {
            return;
        }
        self.clauses.extend(unless);
        let mut stack: smallvec::SmallVec<[Lit; 8]> = lits.iter().rev().copied().collect();
        while let Some(lit) = stack.pop() {
            match self.inlined(aig, lit) {
                Some((a, b)) if !lit.is_positive() => stack.extend([!a, !b]),
                _ if lit == Lit::FALSE => {}
                _ => {
                    let literal = self.demand(lit);
                    self.clauses.push(literal);
                }
            }
        }
        self.clauses.push(0);
    }
}
