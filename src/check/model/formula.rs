//! The checker's own negation normal form, so that a fault in a solver's rewriting cannot hide here.

use crate::limits::deeper;
use crate::ltl::{Formula, Ltl, Op, Operands};
use rustc_hash::{FxHashMap, FxHashSet};

/// Formulas with negation on signals only, and without `->`, `W` and `M`. Only bounded formulas,
/// whose one temporal operator is `X`, are operands of `<->`.
pub struct Formulas {
    pub ltl: Ltl,
    depths: Vec<Option<usize>>,
}

type Converted = FxHashMap<(Formula, bool), Formula>;

impl Formulas {
    /// The store that holds the negation of `root`, and that negation.
    pub fn negation(source: &Ltl, root: Formula) -> (Formulas, Formula) {
        let mut formulas = Formulas { ltl: Ltl::default(), depths: vec![Some(0); 2] };
        let root = formulas.convert(source, root, false, &mut Converted::default());
        (formulas, root)
    }

    /// How many steps a bounded formula looks ahead.
    pub fn depth(&self, f: Formula) -> Option<usize> {
        self.depths[f.index()]
    }

    /// The depth of a formula that is best judged late, from remembered signals. A longer history
    /// has exponentially many values, where what the formula still asks for often has few.
    pub fn lag(&self, f: Formula) -> Option<usize> {
        self.depth(f).filter(|&depth| depth <= 1 || matches!(self.ltl[f], Op::Iff(..)))
    }

    pub fn add(&mut self, op: Op) -> Formula {
        use Op::*;
        let op = match op {
            Next(a) | Finally(a) | Globally(a) | Until(_, a) | Release(_, a)
                if matches!(self.ltl[a], Constant(_)) =>
            {
                return a
            }
            Finally(a) if matches!(self.ltl[a], Finally(_)) => return a,
            Globally(a) if matches!(self.ltl[a], Globally(_)) => return a,
            op => op,
        };
        let deepest = op.operands().iter().try_fold(0, |d, &a| Some(self.depth(a)?.max(d)));
        let depth = match op {
            Finally(_) | Globally(_) | Until(..) | Release(..) => None,
            Next(_) => deepest.map(|depth| depth + 1),
            _ => deepest,
        };
        let f = self.ltl.add(op);
        self.depths.resize(self.ltl.len(), depth);
        f
    }

    /// A conjunction or a disjunction, without constants.
    pub fn junction(&mut self, all: bool, parts: impl IntoIterator<Item = Formula>) -> Formula {
        let [neutral, absorbing] = [all, !all].map(|value| self.ltl.add(Op::Constant(value)));
        let parts: Operands = parts.into_iter().filter(|&part| part != neutral).collect();
        match parts[..] {
            [] => neutral,
            [only] => only,
            _ if parts.contains(&absorbing) => absorbing,
            _ => self.add(if all { Op::And(parts) } else { Op::Or(parts) }),
        }
    }

    /// The distinct operands of a nest of conjunctions, or of disjunctions, from left to right.
    pub fn members(&self, all: bool, f: Formula) -> Vec<Formula> {
        let (mut members, mut stack) = (Vec::new(), vec![f]);
        let mut seen = FxHashSet::default();
        while let Some(f) = stack.pop() {
            match (&self.ltl[f], all) {
                _ if !seen.insert(f) => {}
                (Op::And(parts), true) | (Op::Or(parts), false) => stack.extend(parts.iter().rev()),
                _ => members.push(f),
            }
        }
        members
    }

    fn convert(&mut self, from: &Ltl, f: Formula, sign: bool, done: &mut Converted) -> Formula {
        if let Some(&known) = done.get(&(f, sign)) {
            return known;
        }
        let result = deeper(|| self.convert_operator(from, f, sign, done));
        done.insert((f, sign), result);
        result
    }

    fn convert_operator(
        &mut self,
        from: &Ltl,
        f: Formula,
        sign: bool,
        done: &mut Converted,
    ) -> Formula {
        let mut of = |this: &mut Self, a: Formula, sign: bool| this.convert(from, a, sign, done);
        let op = match from[f] {
            Op::Constant(value) => Op::Constant(value == sign),
            Op::Atom(signal) if sign => Op::Atom(signal),
            Op::Atom(signal) => Op::Not(self.add(Op::Atom(signal))),
            Op::Not(a) => return of(self, a, !sign),
            Op::And(ref parts) | Op::Or(ref parts) => {
                let parts: Operands = parts.iter().map(|&a| of(self, a, sign)).collect();
                return self.junction(matches!(from[f], Op::And(_)) == sign, parts);
            }
            Op::Implies(a, b) => {
                let parts = [of(self, a, !sign), of(self, b, sign)];
                return self.junction(!sign, parts);
            }
            Op::Iff(a, b) => {
                let both = [of(self, a, true), of(self, b, sign)];
                if both.iter().any(|&side| self.depth(side).is_none()) {
                    let neither = [of(self, a, false), of(self, b, !sign)];
                    let ways = [both, neither].map(|way| self.junction(true, way));
                    return self.junction(false, ways);
                }
                Op::Iff(both[0], both[1])
            }
            Op::Next(a) => Op::Next(of(self, a, sign)),
            Op::Finally(a) | Op::Globally(a) => match matches!(from[f], Op::Finally(_)) == sign {
                true => Op::Finally(of(self, a, sign)),
                false => Op::Globally(of(self, a, sign)),
            },
            Op::Until(a, b) | Op::Release(a, b) => match matches!(from[f], Op::Until(..)) == sign {
                true => Op::Until(of(self, a, sign), of(self, b, sign)),
                false => Op::Release(of(self, a, sign), of(self, b, sign)),
            },
            // a W b is b R (a | b), and a M b is b U (a & b).
            Op::WeakUntil(a, b) | Op::StrongRelease(a, b) => {
                let (a, b) = (of(self, a, sign), of(self, b, sign));
                match matches!(from[f], Op::StrongRelease(..)) == sign {
                    true => Op::Until(b, self.junction(true, [a, b])),
                    false => Op::Release(b, self.junction(false, [a, b])),
                }
            }
            _ => unreachable!("the formula has been lowered"),
        };
        self.add(op)
    }
}
