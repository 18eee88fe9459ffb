//! Formulas in negation normal form over `X`, `U` and `W`, with gates for their Boolean parts.

use crate::limits::deeper;
use crate::logic::aig::{Aig, Lit};
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::{Formula, Ltl, Op};
use rustc_hash::{FxHashMap, FxHashSet};

/// A formula of a store. Operands have smaller numbers than the formulas they are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

pub const FALSE: Id = Id(0);
pub const TRUE: Id = Id(1);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// A condition on the current letter.
    Now(Lit),
    And(Vec<Id>),
    Or(Vec<Id>),
    Next(Id),
    /// `F b` is `true U b`.
    Until(Id, Id),
    /// `G a` is `a W false`.
    Weak(Id, Id),
}

impl Node {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Node::Now(_) => Vec::new(),
            Node::And(ref all) | Node::Or(ref all) => all.clone(),
            Node::Next(a) => vec![a],
            Node::Until(a, b) | Node::Weak(a, b) => vec![a, b],
        }
    }
}

/// Where a formula stands in the syntactic hierarchy of safety and progress.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Class {
    has_until: bool,
    has_weak: bool,
    weak_in_until: bool,
    until_in_weak: bool,
}

impl Class {
    fn dual(self) -> Class {
        Class {
            has_until: self.has_weak,
            has_weak: self.has_until,
            weak_in_until: self.until_in_weak,
            until_in_weak: self.weak_in_until,
        }
    }

    /// It looks only a fixed number of steps ahead.
    pub fn is_bounded(self) -> bool {
        !self.has_until && !self.has_weak
    }

    pub fn is_safety(self) -> bool {
        !self.has_until
    }

    pub fn is_cosafety(self) -> bool {
        !self.has_weak
    }

    /// It has a deterministic Büchi automaton.
    pub fn is_recurrence(self) -> bool {
        !self.weak_in_until
    }

    /// It has a deterministic co-Büchi automaton.
    pub fn is_persistence(self) -> bool {
        !self.until_in_weak
    }
}

/// Hash-consed formulas. The variables of the gates are the signals, in their order.
#[derive(Clone)]
pub struct Formulas {
    pub gates: Aig,
    nodes: Table<Node>,
    classes: Vec<Class>,
    negations: FxHashMap<Id, Id>,
}

impl std::ops::Index<Id> for Formulas {
    type Output = Node;

    fn index(&self, f: Id) -> &Node {
        &self.nodes[f.0 as usize]
    }
}

impl Formulas {
    pub fn new(signals: usize) -> Formulas {
        let (mut gates, nodes, classes, negations) = <(Aig, _, _, _)>::default();
        gates.fresh(signals);
        let mut formulas = Formulas { gates, nodes, classes, negations };
        formulas.now(Lit::FALSE);
        formulas.now(Lit::TRUE);
        formulas
    }

    pub fn class(&self, f: Id) -> Class {
        self.classes[f.0 as usize]
    }

    fn add(&mut self, node: Node) -> Id {
        if let Some(known) = self.nodes.find(&node) {
            return Id(known as u32);
        }
        let mut class = Class::default();
        for operand in node.operands().into_iter().map(|operand| self.class(operand)) {
            class.has_until |= operand.has_until;
            class.has_weak |= operand.has_weak;
            class.weak_in_until |= operand.weak_in_until;
            class.until_in_weak |= operand.until_in_weak;
        }
        match node {
            Node::Until(..) => (class.has_until, class.weak_in_until) = (true, class.has_weak),
            Node::Weak(..) => (class.has_weak, class.until_in_weak) = (true, class.has_until),
            _ => {}
        }
        self.classes.push(class);
        Id(self.nodes.add(node) as u32)
    }

    pub fn now(&mut self, lit: Lit) -> Id {
        self.add(Node::Now(lit))
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Id>) -> Id {
        self.junction(true, parts)
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Id>) -> Id {
        self.junction(false, parts)
    }

    /// A flat conjunction or disjunction, with all conditions on the current letter as one.
    pub fn junction(&mut self, conjunction: bool, parts: impl IntoIterator<Item = Id>) -> Id {
        let (mut flat, mut lits) = (Vec::new(), Vec::new());
        let mut stack: Vec<Id> = parts.into_iter().collect();
        while let Some(part) = stack.pop() {
            match (&self[part], conjunction) {
                (Node::And(all), true) | (Node::Or(all), false) => stack.extend(all),
                (Node::Now(lit), _) => lits.push(lit.signed(conjunction)),
                _ => flat.push(part),
            }
        }
        lits.sort_unstable();
        lits.dedup();
        if !conjunction {
            self.join_weak_untils(&mut flat);
        }
        match self.gates.all(&lits) {
            Lit::TRUE => {}
            Lit::FALSE => return if conjunction { FALSE } else { TRUE },
            all => flat.push(self.now(all.signed(conjunction))),
        }
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Id(conjunction.into()),
            [only] => only,
            _ => self.add(if conjunction { Node::And(flat) } else { Node::Or(flat) }),
        }
    }

    /// Writes `G a | a U b` as `a W b` where that is a safety formula. It is how "as soon as" is often
    /// spelled. Any other `a W b` is one that normalization takes apart.
    fn join_weak_untils(&mut self, disjuncts: &mut Vec<Id>) {
        for at in (0..disjuncts.len()).rev() {
            let Some(&Node::Until(a, b)) = disjuncts.get(at).map(|&f| &self[f]) else { continue };
            let always = self.nodes.find(&Node::Weak(a, FALSE)).map(|known| Id(known as u32));
            let is_safety = self.class(a).is_safety() && self.class(b).is_safety();
            if is_safety && always.is_some_and(|always| disjuncts.contains(&always)) {
                disjuncts[at] = self.weak(a, b);
                disjuncts.retain(|&f| Some(f) != always);
            }
        }
    }

    pub fn next(&mut self, a: Id) -> Id {
        if a <= TRUE || self.is_limit(a) {
            return a;
        }
        self.add(Node::Next(a))
    }

    pub fn until(&mut self, a: Id, b: Id) -> Id {
        match self[b] {
            _ if b <= TRUE || a == FALSE || a == b || self.is_limit(b) => b,
            Node::Until(hold, _) if hold == TRUE || hold == a => b,
            Node::Until(_, goal) if a == TRUE => self.until(TRUE, goal),
            Node::Next(c) if a == TRUE && matches!(self[c], Node::Weak(_, FALSE)) => {
                self.until(a, c)
            }
            Node::Weak(c, FALSE) if a == TRUE && matches!(self[c], Node::Next(_)) => {
                let earlier = self.always(self[c].operands()[0]);
                deeper(|| self.until(TRUE, earlier))
            }
            _ => self.add(Node::Until(a, b)),
        }
    }

    pub fn weak(&mut self, a: Id, b: Id) -> Id {
        match self[a] {
            _ if a == TRUE => TRUE,
            _ if b == TRUE || a == FALSE || a == b => b,
            _ if self.is_eventuality(b) => {
                let always = deeper(|| self.always(a));
                self.or([always, b])
            }
            _ if b != FALSE => self.add(Node::Weak(a, b)),
            _ if self.is_limit(a) => a,
            Node::Weak(hold, end) => {
                let either = self.or([hold, end]);
                deeper(|| self.always(either))
            }
            Node::Next(c) if matches!(self[c], Node::Until(TRUE, _)) => self.always(c),
            Node::Until(TRUE, c) if matches!(self[c], Node::Next(_)) => {
                let earlier = self.until(TRUE, self[c].operands()[0]);
                deeper(|| self.always(earlier))
            }
            _ => self.add(Node::Weak(a, FALSE)),
        }
    }

    pub fn always(&mut self, a: Id) -> Id {
        self.weak(a, FALSE)
    }

    /// Whether `f` is an `F` or a disjunction of them, and so holds now if it ever will.
    fn is_eventuality(&self, f: Id) -> bool {
        let is_finally = |f: &Id| matches!(self[*f], Node::Until(TRUE, _));
        is_finally(&f) || matches!(&self[f], Node::Or(all) if all.iter().all(is_finally))
    }

    /// Whether `f` is `G F a` or `F G a`, which has the same value at every step.
    pub fn is_limit(&self, f: Id) -> bool {
        match self[f] {
            Node::Weak(a, FALSE) => matches!(self[a], Node::Until(TRUE, _)),
            Node::Until(TRUE, b) => matches!(self[b], Node::Weak(_, FALSE)),
            _ => false,
        }
    }

    pub fn not(&mut self, f: Id) -> Id {
        if let Some(&known) = self.negations.get(&f) {
            return known;
        }
        let node = self[f].clone();
        let parts: Vec<Id> = node.operands().into_iter().map(|a| deeper(|| self.not(a))).collect();
        let negation = match node {
            Node::Now(lit) => self.now(!lit),
            Node::And(_) => self.or(parts),
            Node::Or(_) => self.and(parts),
            Node::Next(_) => self.next(parts[0]),
            Node::Until(..) | Node::Weak(..) => {
                let neither = self.and(parts.iter().copied());
                match node {
                    Node::Until(..) => self.weak(parts[1], neither),
                    _ => self.until(parts[1], neither),
                }
            }
        };
        self.negations.insert(f, negation);
        // Negating a `U` or a `W` twice would otherwise give a longer formula each time. The negation of a
        // `G` must be an `F`, though, or that of a limit formula would be none.
        let is_binary = matches!(self[negation], Node::Until(a, _) if a != TRUE)
            || matches!(self[negation], Node::Weak(_, b) if b != FALSE);
        if is_binary && self.class(negation) == self.class(f).dual() {
            self.negations.entry(negation).or_insert(f);
        }
        negation
    }

    /// The operator of `f` on other operands.
    pub fn rebuild(&mut self, f: Id, parts: Vec<Id>) -> Id {
        match self[f] {
            Node::Now(_) => f,
            Node::And(_) => self.and(parts),
            Node::Or(_) => self.or(parts),
            Node::Next(_) => self.next(parts[0]),
            Node::Until(..) => self.until(parts[0], parts[1]),
            Node::Weak(..) => self.weak(parts[0], parts[1]),
        }
    }

    /// The subformulas of `root`, operands first. Those of a formula that `enter` refuses are left out.
    pub fn subformulas(&self, root: Id, enter: impl Fn(Id) -> bool) -> Vec<Id> {
        let (mut seen, mut stack) = (FxHashSet::default(), vec![root]);
        while let Some(f) = stack.pop() {
            if seen.insert(f) && enter(f) {
                stack.extend(self[f].operands());
            }
        }
        let mut all: Vec<Id> = seen.into_iter().collect();
        all.sort_unstable();
        all
    }

    /// The conditions on single letters in `root`.
    pub fn conditions(&self, root: Id) -> Vec<Lit> {
        let lit = |f: Id| if let Node::Now(lit) = self[f] { Some(lit) } else { None };
        self.subformulas(root, |_| true).into_iter().filter_map(lit).collect()
    }

    /// `root` with the subformulas in `replacements` replaced.
    pub fn replace(&mut self, root: Id, mut replacements: FxHashMap<Id, Id>) -> Id {
        for f in self.subformulas(root, |f| !replacements.contains_key(&f)) {
            if !replacements.contains_key(&f) {
                let parts = self[f].operands().iter().map(|a| replacements[a]).collect();
                replacements.insert(f, self.rebuild(f, parts));
            }
        }
        replacements[&root]
    }

    /// `root` with each signal replaced by its entry in `values`.
    pub fn substitute(&mut self, root: Id, values: &[Lit]) -> Id {
        let old = self.conditions(root);
        let new = self.gates.clone().translate(&mut self.gates, &old, |signal| values[signal]);
        let pairs = old.into_iter().zip(new).map(|(old, new)| (self.now(old), self.now(new)));
        let replacements = pairs.collect();
        self.replace(root, replacements)
    }

    /// A formula that has been lowered.
    pub fn import(&mut self, ltl: &Ltl, root: Formula) -> Id {
        self.convert(ltl, (root, true), &mut FxHashMap::default())
    }

    fn convert(
        &mut self,
        ltl: &Ltl,
        (f, positive): (Formula, bool),
        done: &mut FxHashMap<(Formula, bool), Id>,
    ) -> Id {
        if let Some(&known) = done.get(&(f, positive)) {
            return known;
        }
        let mut of = |this: &mut Self, a: Formula, same: bool| {
            deeper(|| this.convert(ltl, (a, same == positive), done))
        };
        let result = match ltl[f] {
            Op::Constant(value) => Id((value == positive).into()),
            Op::Atom(signal) => self.now(self.gates.variables()[signal].signed(positive)),
            Op::Not(a) => of(self, a, false),
            Op::Or(_) | Op::Implies(..) if !positive => {
                let disjunction = of(self, f, false);
                self.not(disjunction)
            }
            Op::And(_) | Op::Or(_) | Op::Implies(..) => {
                let conjunction = matches!(ltl[f], Op::And(_));
                let parts: Vec<Id> = nested(ltl, f, conjunction)
                    .into_iter()
                    .map(|(a, same)| of(self, a, same))
                    .collect();
                self.junction(conjunction == positive, parts)
            }
            Op::Iff(a, b) => {
                let cases = [true, false].map(|value| {
                    let parts = [of(self, a, value == positive), of(self, b, !value)];
                    self.or(parts)
                });
                self.and(cases)
            }
            Op::Next(a) => {
                let a = of(self, a, true);
                self.next(a)
            }
            Op::Finally(a) | Op::Globally(a) => {
                let (a, eventually) =
                    (of(self, a, true), matches!(ltl[f], Op::Finally(_)) == positive);
                if eventually {
                    self.until(TRUE, a)
                } else {
                    self.always(a)
                }
            }
            Op::Until(a, b) | Op::WeakUntil(a, b) | Op::Release(a, b) | Op::StrongRelease(a, b) => {
                let (mut a, mut b) = (of(self, a, true), of(self, b, true));
                // `a R b` is `b W (a & b)` and `a M b` is `b U (a & b)`. Negation swaps U with R and W with M.
                if matches!(ltl[f], Op::Release(..) | Op::StrongRelease(..)) == positive {
                    (a, b) = (b, self.and([a, b]));
                }
                let is_strong = matches!(ltl[f], Op::Until(..) | Op::StrongRelease(..)) == positive;
                if is_strong {
                    self.until(a, b)
                } else {
                    self.weak(a, b)
                }
            }
            _ => unreachable!("the formula has been lowered"),
        };
        done.insert((f, positive), result);
        result
    }
}

/// The operands of a whole nest of like junctions, each with whether it stands unnegated, so that
/// long chains take linear time.
fn nested(ltl: &Ltl, root: Formula, conjunction: bool) -> Vec<(Formula, bool)> {
    let (mut parts, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![root]);
    while let Some(f) = stack.pop() {
        match (&ltl[f], conjunction) {
            _ if !seen.insert(f) => {}
            (Op::And(all), true) | (Op::Or(all), false) => stack.extend(all.iter().rev()),
            (&Op::Implies(a, b), false) => {
                parts.push((a, false));
                stack.push(b);
            }
            _ => parts.push((f, true)),
        }
    }
    parts
}
