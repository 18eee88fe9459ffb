//! Linear temporal logic: hash-consed formulas, their normal form, and the reference evaluator.

pub mod normal;
pub mod print;
pub mod reference;

use crate::logic::bits::Bits;
use crate::logic::table::Table;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BinaryHeap;

/// A formula of an [`Ltl`] store. Operands have smaller numbers than the formulas they are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Formula(u32);

impl Formula {
    pub const FALSE: Formula = Formula(0);
    pub const TRUE: Formula = Formula(1);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The number of a signal: inputs come first, then outputs, then the marks of an observer.
pub type Signal = usize;

pub type Operands = SmallVec<[Formula; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Constant(bool),
    Atom(Signal),
    Not(Formula),
    And(Operands),
    Or(Operands),
    Implies(Formula, Formula),
    Iff(Formula, Formula),
    Next(Formula),
    Finally(Formula),
    Globally(Formula),
    Until(Formula, Formula),
    WeakUntil(Formula, Formula),
    Release(Formula, Formula),
    StrongRelease(Formula, Formula),
}

impl Op {
    pub fn operands(&self) -> Operands {
        use Op::*;
        match *self {
            Constant(_) | Atom(_) => Operands::new(),
            Not(a) | Next(a) | Finally(a) | Globally(a) => Operands::from_slice(&[a]),
            And(ref all) | Or(ref all) => all.clone(),
            Implies(a, b)
            | Iff(a, b)
            | Until(a, b)
            | WeakUntil(a, b)
            | Release(a, b)
            | StrongRelease(a, b) => Operands::from_slice(&[a, b]),
        }
    }

    /// The same operator on other operands.
    pub fn map(&self, mut f: impl FnMut(Formula) -> Formula) -> Op {
        use Op::*;
        match *self {
            Constant(_) | Atom(_) => self.clone(),
            Not(a) => Not(f(a)),
            And(ref all) => And(all.iter().copied().map(f).collect()),
            Or(ref all) => Or(all.iter().copied().map(f).collect()),
            Implies(a, b) => Implies(f(a), f(b)),
            Iff(a, b) => Iff(f(a), f(b)),
            Next(a) => Next(f(a)),
            Finally(a) => Finally(f(a)),
            Globally(a) => Globally(f(a)),
            Until(a, b) => Until(f(a), f(b)),
            WeakUntil(a, b) => WeakUntil(f(a), f(b)),
            Release(a, b) => Release(f(a), f(b)),
            StrongRelease(a, b) => StrongRelease(f(a), f(b)),
        }
    }
}

/// Formulas exactly as they were written, each stored once.
#[derive(Clone, Debug)]
pub struct Ltl(Table<Op>);

impl Default for Ltl {
    fn default() -> Self {
        let mut table = Table::starting_with(Op::Constant(false));
        table.add(Op::Constant(true));
        Ltl(table)
    }
}

impl Ltl {
    pub fn add(&mut self, op: Op) -> Formula {
        Formula(self.0.add(op) as u32)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Formula>) -> Formula {
        self.junction(true, parts.into_iter().collect())
    }

    /// A conjunction or a disjunction of any number of parts.
    pub fn junction(&mut self, conjunction: bool, parts: Operands) -> Formula {
        match parts[..] {
            [] => self.add(Op::Constant(conjunction)),
            [only] => only,
            _ => self.add(if conjunction { Op::And(parts) } else { Op::Or(parts) }),
        }
    }

    pub fn literal(&mut self, signal: Signal, value: bool) -> Formula {
        let atom = self.add(Op::Atom(signal));
        if value {
            atom
        } else {
            self.add(Op::Not(atom))
        }
    }

    /// `X[from] f`, and on to `X[to] f`, as a conjunction or a disjunction.
    pub fn window(&mut self, conjunction: bool, from: usize, to: usize, f: Formula) -> Formula {
        let mut result = f;
        for _ in from..to {
            let later = self.add(Op::Next(result));
            result = self.junction(conjunction, Operands::from_slice(&[f, later]));
        }
        (0..from).fold(result, |f, _| self.add(Op::Next(f)))
    }

    /// The subformulas of `roots`, operands first. A small formula in a large store costs little.
    pub fn subformulas(&self, roots: &[Formula]) -> Vec<Formula> {
        // Operands have smaller numbers, so all mentions of a formula leave the heap in a row.
        let (mut open, mut found) = (BinaryHeap::from(roots.to_vec()), Vec::new());
        let mut steps = roots.iter().max().map_or(0, |root| root.index() / 16);
        while let Some(f) = open.pop() {
            if steps == 0 {
                return self.subformulas_by_scanning(roots);
            }
            steps -= 1;
            if found.last() != Some(&f) {
                found.push(f);
                open.extend(self[f].operands());
            }
        }
        found.reverse();
        found
    }

    fn subformulas_by_scanning(&self, roots: &[Formula]) -> Vec<Formula> {
        let mut needed = vec![false; roots.iter().map(|f| f.index() + 1).max().unwrap_or(0)];
        roots.iter().for_each(|root| needed[root.index()] = true);
        for index in (0..needed.len()).rev() {
            if needed[index] {
                self.0[index].operands().iter().for_each(|a| needed[a.index()] = true);
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).map(|i| Formula(i as u32)).collect()
    }

    pub fn signals(&self, roots: &[Formula]) -> Bits {
        let signal = |f: Formula| if let Op::Atom(signal) = self[f] { Some(signal) } else { None };
        self.subformulas(roots).into_iter().filter_map(signal).collect()
    }

    /// How many `X`s `root` nests outside all other temporal operators.
    pub fn lookahead(&self, root: Formula) -> usize {
        let mut depths: FxHashMap<Formula, usize> = FxHashMap::default();
        for f in self.subformulas(&[root]) {
            let deepest = self[f].operands().iter().map(|a| depths[a]).max().unwrap_or(0);
            depths.insert(
                f,
                match self[f] {
                    Op::Next(_) => deepest + 1,
                    Op::Not(_) | Op::And(_) | Op::Or(_) | Op::Implies(..) | Op::Iff(..) => deepest,
                    _ => 0,
                },
            );
        }
        depths[&root]
    }

    /// Copies formulas of another store into this one, with their signals renumbered.
    pub fn import(
        &mut self,
        other: &Ltl,
        roots: &[Formula],
        rename: impl Fn(Signal) -> Signal,
    ) -> Vec<Formula> {
        let mut copies: FxHashMap<Formula, Formula> = FxHashMap::default();
        for f in other.subformulas(roots) {
            let copy = self.add(match &other[f] {
                Op::Atom(signal) => Op::Atom(rename(*signal)),
                op => op.map(|operand| copies[&operand]),
            });
            copies.insert(f, copy);
        }
        roots.iter().map(|root| copies[root]).collect()
    }
}

impl std::ops::Index<Formula> for Ltl {
    type Output = Op;

    #[inline(always)]
    fn index(&self, f: Formula) -> &Op {
        &self.0[f.index()]
    }
}
