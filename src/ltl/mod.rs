//! Linear temporal logic: hash-consed formulas, their normal form, and the reference evaluator.

mod constants;
pub mod delay;
pub mod duties;
mod monitor;
pub mod normal;
pub mod premise;
pub mod print;
pub mod reference;
mod window;

pub use monitor::MonitorBit;
pub use window::Window;

use crate::logic::bits::Bits;
use crate::logic::table::Table;
use crate::logic::Algebra;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::collections::BinaryHeap;
use std::sync::Arc;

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
    /// `X[n]`, `F[a:b]` and `G[a:b]`. The window has an end. [`Ltl::window`] makes one.
    Bounded(Window, Formula),
    /// `O[a:b]` and `H[a:b]`. `Y` is `O[1:1]`, and `Z` is `H[1:1]`.
    Past(Window, Formula),
    Since(Formula, Formula),
    /// The dual of `Since`.
    Triggered(Formula, Formula),
    /// What a circuit says once it has read the operands in each step so far.
    Monitor(Arc<MonitorBit>, Box<[Formula]>),
}

impl Op {
    pub fn operands(&self) -> Operands {
        use Op::*;
        match *self {
            Constant(_) | Atom(_) => Operands::new(),
            Not(a) | Next(a) | Finally(a) | Globally(a) | Bounded(_, a) | Past(_, a) => {
                Operands::from_slice(&[a])
            }
            And(ref all) | Or(ref all) => all.clone(),
            Monitor(_, ref all) => Operands::from_slice(all),
            Implies(a, b)
            | Iff(a, b)
            | Until(a, b)
            | WeakUntil(a, b)
            | Release(a, b)
            | StrongRelease(a, b)
            | Since(a, b)
            | Triggered(a, b) => Operands::from_slice(&[a, b]),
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
            Bounded(window, a) => Bounded(window, f(a)),
            Past(window, a) => Past(window, f(a)),
            Since(a, b) => Since(f(a), f(b)),
            Triggered(a, b) => Triggered(f(a), f(b)),
            Monitor(ref bit, ref all) => Monitor(bit.clone(), all.iter().copied().map(f).collect()),
        }
    }

    pub fn signal(&self) -> Option<Signal> {
        if let Op::Atom(signal) = *self {
            Some(signal)
        } else {
            None
        }
    }

    pub fn is_boolean(&self) -> bool {
        use Op::*;
        matches!(self, Constant(_) | Atom(_) | Not(_) | And(_) | Or(_) | Implies(..) | Iff(..))
    }

    pub fn is_past(&self) -> bool {
        matches!(self, Op::Past(..) | Op::Since(..) | Op::Triggered(..) | Op::Monitor(..))
    }
}

/// Formulas exactly as they were written, each stored once.
#[derive(Clone, Debug)]
pub struct Ltl {
    table: Table<Op>,
    /// For each formula, whether it has an operator of the future.
    looks_ahead: Vec<bool>,
    /// The steps of all windows, and one for each other operator of the past.
    steps: usize,
}

impl Default for Ltl {
    fn default() -> Self {
        let mut table = Table::starting_with(Op::Constant(false));
        table.add(Op::Constant(true));
        Ltl { table, looks_ahead: vec![false; 2], steps: 0 }
    }
}

impl Ltl {
    pub fn add(&mut self, op: Op) -> Formula {
        let number = self.table.add(op);
        if number == self.looks_ahead.len() {
            let op = &self.table[number];
            let is_future = !op.is_boolean() && !op.is_past();
            self.looks_ahead
                .push(is_future || op.operands().iter().any(|a| self.looks_ahead[a.index()]));
            self.steps += match op {
                Op::Bounded(window, _) | Op::Past(window, _) => window.reach() + 1,
                _ => usize::from(op.is_past()),
            };
        }
        Formula(number as u32)
    }

    /// Whether it has no bounded or past operator.
    pub fn is_plain(&self) -> bool {
        self.steps == 0
    }

    /// Its subformulas, with each window counted by its length.
    pub fn size(&self) -> usize {
        self.len() + self.steps
    }

    /// Whether `f` has an operator of the future.
    pub fn looks_ahead(&self, f: Formula) -> bool {
        self.looks_ahead[f.index()]
    }

    pub fn len(&self) -> usize {
        self.table.len()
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

    fn folded(&mut self, conjunction: bool, a: Formula, b: Formula) -> Formula {
        match (self.known(&a), self.known(&b)) {
            (Some(value), _) => {
                if value == conjunction {
                    b
                } else {
                    a
                }
            }
            (_, Some(value)) => {
                if value == conjunction {
                    a
                } else {
                    b
                }
            }
            _ if a == b => a,
            _ => self.junction(conjunction, Operands::from_slice(&[a, b])),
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
        match (from, to) {
            (0, 0) => f,
            (1, 1) => self.add(Op::Next(f)),
            _ => self.add(Op::Bounded(Window::new(conjunction || from == to, from, Some(to)), f)),
        }
    }

    /// The operator of `f`, or for a bounded one the outermost of those that it abbreviates.
    pub fn unfolded(&mut self, f: Formula) -> Op {
        let Op::Bounded(window, a) = self[f] else { return self[f].clone() };
        let rest = self.window(window.all, window.first().saturating_sub(1), window.reach() - 1, a);
        if window.first() > 0 {
            return Op::Next(rest);
        }
        let parts = Operands::from_slice(&[a, self.add(Op::Next(rest))]);
        if window.all {
            Op::And(parts)
        } else {
            Op::Or(parts)
        }
    }

    /// What a bounded operator abbreviates.
    pub fn unrolled(&mut self, window: Window, f: Formula) -> Formula {
        let mut result = f;
        for _ in window.first()..window.reach() {
            let later = self.add(Op::Next(result));
            result = self.junction(window.all, Operands::from_slice(&[f, later]));
        }
        (0..window.first()).fold(result, |f, _| self.add(Op::Next(f)))
    }

    /// The subformulas of `roots` that stand somewhere outside all past operators, operands first.
    pub fn outside_past(&self, roots: &[Formula]) -> Vec<Formula> {
        let (mut all, mut reached) =
            (self.subformulas(roots), FxHashSet::from_iter(roots.iter().copied()));
        for f in all.iter().rev().filter(|&&f| !self[f].is_past()) {
            if reached.contains(f) {
                reached.extend(self[*f].operands());
            }
        }
        all.retain(|f| reached.contains(f));
        all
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
                self.table[index].operands().iter().for_each(|a| needed[a.index()] = true);
            }
        }
        (0..needed.len()).filter(|&index| needed[index]).map(|i| Formula(i as u32)).collect()
    }

    pub fn signals(&self, roots: &[Formula]) -> Bits {
        self.subformulas(roots).into_iter().filter_map(|f| self[f].signal()).collect()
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
                    Op::Bounded(window, _) => deepest + window.reach(),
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
        self.substitute(other, roots, |own, signal| own.add(Op::Atom(rename(signal))))
    }

    /// The same with any formula in place of each signal.
    pub fn substitute(
        &mut self,
        other: &Ltl,
        roots: &[Formula],
        mut atom: impl FnMut(&mut Ltl, Signal) -> Formula,
    ) -> Vec<Formula> {
        let mut copies: FxHashMap<Formula, Formula> = FxHashMap::default();
        for f in other.subformulas(roots) {
            let copy = match &other[f] {
                Op::Atom(signal) => atom(self, *signal),
                op => self.add(op.map(|operand| copies[&operand])),
            };
            copies.insert(f, copy);
        }
        roots.iter().map(|root| copies[root]).collect()
    }

    /// All the formulas, operands first.
    pub fn formulas(&self) -> Vec<Formula> {
        (0..self.len() as u32).map(Formula).collect()
    }

    /// `X f`, with constants folded.
    pub fn next(&mut self, f: Formula) -> Formula {
        if f <= Formula::TRUE {
            f
        } else {
            self.add(Op::Next(f))
        }
    }

    /// The value of `f` in the step before, and `initial` in the first.
    pub fn previous(&mut self, f: Formula, initial: bool) -> Formula {
        if f == self.constant(initial) {
            f
        } else {
            self.add(Op::Past(Window::new(initial, 1, Some(1)), f))
        }
    }
}

/// Formulas as truth values, with constants folded. Numbers are encoded this way.
impl Algebra for Ltl {
    type Bit = Formula;

    fn constant(&self, value: bool) -> Formula {
        if value {
            Formula::TRUE
        } else {
            Formula::FALSE
        }
    }

    fn not(&mut self, &a: &Formula) -> Formula {
        match self[a] {
            Op::Constant(value) => self.constant(!value),
            Op::Not(inner) => inner,
            _ => self.add(Op::Not(a)),
        }
    }

    fn and(&mut self, &a: &Formula, &b: &Formula) -> Formula {
        self.folded(true, a, b)
    }

    fn or(&mut self, &a: &Formula, &b: &Formula) -> Formula {
        self.folded(false, a, b)
    }

    fn implies(&mut self, a: &Formula, b: &Formula) -> Formula {
        if self.known(a).or(self.known(b)).is_none() {
            return self.add(Op::Implies(*a, *b));
        }
        let unless = self.not(a);
        self.or(&unless, b)
    }

    fn iff(&mut self, a: &Formula, b: &Formula) -> Formula {
        match (self.known(a), self.known(b)) {
            (Some(value), _) => self.signed(b, value),
            (_, Some(value)) => self.signed(a, value),
            _ if a == b => Formula::TRUE,
            _ => self.add(Op::Iff(*a, *b)),
        }
    }

    fn known(&self, &a: &Formula) -> Option<bool> {
        (a <= Formula::TRUE).then_some(a == Formula::TRUE)
    }
}

impl std::ops::Index<Formula> for Ltl {
    type Output = Op;

    #[inline(always)]
    fn index(&self, f: Formula) -> &Op {
        &self.table[f.index()]
    }
}
