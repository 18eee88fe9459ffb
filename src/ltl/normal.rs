//! Simplified negation normal form, which every algorithm but the reference evaluator works on.

use super::{Formula, Ltl, Op, Signal};
use crate::limits::deeper;
use crate::logic::bits::Bits;
use crate::logic::table::Table;
use rustc_hash::{FxHashMap, FxHashSet};

/// A subformula of a [`Normal`] form, by its index.
pub type Id = usize;

pub const FALSE: Id = 0;
pub const TRUE: Id = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(bool),
    Literal(Signal, bool),
    And(Vec<Id>),
    Or(Vec<Id>),
    Next(Id),
    /// `hold U goal`. `F goal` is `true U goal`.
    Until {
        hold: Id,
        goal: Id,
    },
    /// `release R hold`. `G hold` is `false R hold`.
    Release {
        release: Id,
        hold: Id,
    },
}

impl Term {
    pub fn operands(&self) -> Vec<Id> {
        match *self {
            Term::Constant(_) | Term::Literal(..) => Vec::new(),
            Term::And(ref all) | Term::Or(ref all) => all.clone(),
            Term::Next(a) => vec![a],
            Term::Until { hold: a, goal: b } | Term::Release { release: a, hold: b } => vec![a, b],
        }
    }
}

/// Formulas with negation on signals only. Operands come first, and the roots need every term.
#[derive(Clone, Debug)]
pub struct Normal {
    pub terms: Vec<Term>,
    pub roots: Vec<Id>,
}

impl Normal {
    pub fn new(ltl: &Ltl, roots: &[Formula]) -> Normal {
        Self::signed(ltl, roots, true)
    }

    pub fn negated(ltl: &Ltl, root: Formula) -> Normal {
        Self::signed(ltl, &[root], false)
    }

    fn signed(ltl: &Ltl, roots: &[Formula], positive: bool) -> Normal {
        let mut builder = Builder { ltl, terms: Table::default(), done: FxHashMap::default() };
        for value in [false, true] {
            builder.terms.add(Term::Constant(value));
        }
        let roots: Vec<Id> = roots.iter().map(|&root| builder.convert(root, positive)).collect();
        let terms = builder.terms.into_values();
        let mut needed = vec![false; terms.len()];
        roots.iter().chain(&[FALSE, TRUE]).for_each(|&id| needed[id] = true);
        for id in (0..terms.len()).rev() {
            if needed[id] {
                terms[id].operands().into_iter().for_each(|operand| needed[operand] = true);
            }
        }
        let (mut kept, mut new) = (Vec::new(), vec![0; terms.len()]);
        for (id, term) in terms.into_iter().enumerate().filter(|&(id, _)| needed[id]) {
            new[id] = kept.len();
            kept.push(match term {
                Term::And(all) => Term::And(all.iter().map(|&a| new[a]).collect()),
                Term::Or(all) => Term::Or(all.iter().map(|&a| new[a]).collect()),
                Term::Next(a) => Term::Next(new[a]),
                Term::Until { hold, goal } => Term::Until { hold: new[hold], goal: new[goal] },
                Term::Release { release, hold } => {
                    Term::Release { release: new[release], hold: new[hold] }
                }
                leaf => leaf,
            });
        }
        Normal { terms: kept, roots: roots.iter().map(|&root| new[root]).collect() }
    }

    pub fn signals(&self) -> Bits {
        let signal = |term: &Term| if let Term::Literal(s, _) = *term { Some(s) } else { None };
        self.terms.iter().filter_map(signal).collect()
    }
}

/// Whether a term is `G F a` or `F G a`, which has the same value at every step.
pub fn is_timeless(terms: &[Term], id: Id) -> bool {
    match terms[id] {
        Term::Until { hold: TRUE, goal } => {
            matches!(terms[goal], Term::Release { release: FALSE, .. })
        }
        Term::Release { release: FALSE, hold } => {
            matches!(terms[hold], Term::Until { hold: TRUE, .. })
        }
        _ => false,
    }
}

struct Builder<'a> {
    ltl: &'a Ltl,
    terms: Table<Term>,
    done: FxHashMap<(Formula, bool), Id>,
}

impl Builder<'_> {
    fn convert(&mut self, f: Formula, positive: bool) -> Id {
        if let Some(&id) = self.done.get(&(f, positive)) {
            return id;
        }
        let id = deeper(|| self.convert_operator(f, positive));
        self.done.insert((f, positive), id);
        id
    }

    fn convert_operator(&mut self, f: Formula, positive: bool) -> Id {
        match self.ltl[f] {
            Op::Constant(value) => usize::from(value == positive),
            Op::Atom(signal) => self.terms.add(Term::Literal(signal, positive)),
            Op::Not(a) => self.convert(a, !positive),
            Op::And(_) | Op::Or(_) | Op::Implies(..) => self.convert_junction(f, positive),
            Op::Iff(a, b) => {
                let cases = [false, true].map(|value| {
                    let parts = vec![self.convert(a, !value), self.convert(b, value == positive)];
                    self.junction(false, parts)
                });
                self.junction(true, cases.into())
            }
            Op::Next(a) => {
                let a = self.convert(a, positive);
                if a <= TRUE || is_timeless(&self.terms, a) {
                    return a;
                }
                self.terms.add(Term::Next(a))
            }
            Op::Finally(a) => self.convert_fixpoint(true, Formula::TRUE, a, positive),
            Op::Globally(a) => self.convert_fixpoint(false, Formula::FALSE, a, positive),
            Op::Until(a, b) => self.convert_fixpoint(true, a, b, positive),
            Op::Release(a, b) => self.convert_fixpoint(false, a, b, positive),
            // a W b is b R (a | b), and a M b is b U (a & b).
            Op::WeakUntil(a, b) | Op::StrongRelease(a, b) => {
                let until = matches!(self.ltl[f], Op::StrongRelease(..)) == positive;
                let (a, b) = (self.convert(a, positive), self.convert(b, positive));
                let both = self.junction(until, vec![a, b]);
                self.fixpoint(until, b, both)
            }
            _ => unreachable!("the formula has been lowered"),
        }
    }

    /// Converts a whole nest of like junctions at once, so that long chains take linear time.
    fn convert_junction(&mut self, f: Formula, positive: bool) -> Id {
        let ltl = self.ltl;
        let conjunction = matches!(ltl[f], Op::And(_)) == positive;
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(f, positive)];
        while let Some((f, positive)) = stack.pop() {
            match ltl[f] {
                _ if !seen.insert((f, positive)) => {}
                Op::And(ref all) if conjunction == positive => {
                    stack.extend(all.iter().rev().map(|&a| (a, positive)));
                }
                Op::Or(ref all) if conjunction != positive => {
                    stack.extend(all.iter().rev().map(|&a| (a, positive)));
                }
                Op::Implies(a, b) if conjunction != positive => {
                    stack.extend([(b, positive), (a, !positive)]);
                }
                _ => parts.push(self.convert(f, positive)),
            }
        }
        self.junction(conjunction, parts)
    }

    fn convert_fixpoint(&mut self, until: bool, a: Formula, b: Formula, positive: bool) -> Id {
        let (a, b) = (self.convert(a, positive), self.convert(b, positive));
        self.fixpoint(until == positive, a, b)
    }

    /// `a U b` or `a R b`.
    fn fixpoint(&mut self, until: bool, a: Id, b: Id) -> Id {
        let repeats = match self.terms[b] {
            Term::Until { hold, .. } => until && (hold == a || hold == TRUE),
            Term::Release { release, .. } => !until && (release == a || release == FALSE),
            _ => false,
        };
        if b <= TRUE || a == b || a == usize::from(!until) || repeats || is_timeless(&self.terms, b)
        {
            return b;
        }
        self.terms.add(match until {
            true => Term::Until { hold: a, goal: b },
            false => Term::Release { release: a, hold: b },
        })
    }

    /// Flattens a junction, and merges `G a & G b` to `G (a & b)`.
    fn junction(&mut self, conjunction: bool, parts: Vec<Id>) -> Id {
        let (neutral, absorbing) = (usize::from(conjunction), usize::from(!conjunction));
        let (mut flat, mut merged) = (Vec::new(), Vec::new());
        let mut stack = parts;
        while let Some(part) = stack.pop() {
            match (&self.terms[part], conjunction) {
                _ if part == absorbing => return absorbing,
                _ if part == neutral => {}
                (Term::And(all), true) | (Term::Or(all), false) => stack.extend(all),
                _ if is_timeless(&self.terms, part) => flat.push(part),
                (&Term::Release { release: FALSE, hold }, true) => merged.push(hold),
                _ => flat.push(part),
            }
        }
        if !merged.is_empty() {
            let inner = deeper(|| self.junction(true, merged));
            match self.fixpoint(false, FALSE, inner) {
                FALSE => return FALSE,
                part => flat.push(part),
            }
        }
        flat.sort_unstable();
        flat.dedup();
        let clashes = |&part: &Id| match self.terms[part] {
            Term::Literal(signal, true) => (self.terms.find(&Term::Literal(signal, false)))
                .is_some_and(|opposite| flat.binary_search(&opposite).is_ok()),
            _ => false,
        };
        match flat[..] {
            [] => neutral,
            [only] => only,
            _ if flat.iter().any(clashes) => absorbing,
            _ => self.terms.add(if conjunction { Term::And(flat) } else { Term::Or(flat) }),
        }
    }
}
