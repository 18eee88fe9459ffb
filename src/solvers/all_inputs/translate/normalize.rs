//! Rewriting a formula towards a Boolean combination of recurrence formulas.
//!
//! The rules are those of Esparza, Rubio and Sickert's rewrite system for the normalization of LTL.
//! They can multiply the size, so here they are applied only to a part that is neither a recurrence
//! nor a persistence formula, and only until it is.

use super::formula::{Formulas, Id, Node, FALSE, TRUE};
use crate::budget::{Budget, Halt};
use crate::limits::deeper;
use rustc_hash::FxHashMap;

impl Formulas {
    /// Formulas whose conjunction is `f`, found through `&`, `X`, `G` and bounded premises.
    pub fn conjuncts(&mut self, f: Id) -> Vec<Id> {
        match self[f].clone() {
            Node::And(all) => all.into_iter().flat_map(|a| deeper(|| self.conjuncts(a))).collect(),
            Node::Next(a) if !self.class(a).is_bounded() => self.each(f, a, Self::next),
            Node::Weak(a, FALSE) => self.each(f, a, Self::always),
            Node::Or(all) => {
                let (premises, rest): (Vec<Id>, Vec<Id>) =
                    all.iter().partition(|&&a| self.class(a).is_bounded());
                let [only] = rest[..] else { return vec![f] };
                self.each(f, only, |this, part| this.or(premises.iter().copied().chain([part])))
            }
            _ => vec![f],
        }
    }

    /// The conjuncts of `f`, given that it is `wrap` of `inner`, and that `wrap` distributes over `&`.
    fn each(&mut self, f: Id, inner: Id, wrap: impl Fn(&mut Self, Id) -> Id) -> Vec<Id> {
        match &deeper(|| self.conjuncts(inner))[..] {
            [_] => vec![f],
            parts => parts.iter().map(|&part| wrap(self, part)).collect(),
        }
    }

    /// An equivalent formula that is a step closer to the normal form. `f` is no junction, and
    /// neither a recurrence nor a persistence formula.
    pub fn rewrite(&mut self, f: Id, budget: &Budget) -> Result<Id, Halt> {
        let parts = self.subformulas(f, |_| true);
        budget.spend(parts.len() as u64)?;
        if let Node::Next(a) = self[f] {
            let inner = match self[a].clone() {
                Node::And(all) | Node::Or(all) => {
                    let delayed = all.into_iter().map(|part| self.next(part)).collect();
                    return Ok(self.rebuild(a, delayed));
                }
                _ => deeper(|| self.rewrite(a, budget))?,
            };
            return Ok(self.next(inner));
        }
        // A limit formula is true at all steps or at none, and `f` is monotone in it.
        if let Some(&limit) = parts.iter().rev().find(|&&part| part != f && self.is_limit(part)) {
            let [with, without] = [TRUE, FALSE].map(|value| self.with(f, limit, value));
            let with = self.and([limit, with]);
            return Ok(self.or([with, without]));
        }
        let negation = self.not(f);
        let is_dual = match self[f] {
            Node::Until(..) if self.is_limit(f) => true,
            _ if self.is_limit(f) => return Ok(self.without_inner_weak(f)),
            _ => self.untils_in_weak(negation) < self.untils_in_weak(f),
        };
        let result = match (is_dual, self.is_limit(f)) {
            (false, _) => return self.persistence(f, budget, &mut FxHashMap::default()),
            (true, false) => self.persistence(negation, budget, &mut FxHashMap::default())?,
            (true, true) => self.without_inner_weak(negation),
        };
        Ok(self.not(result))
    }

    fn with(&mut self, f: Id, old: Id, new: Id) -> Id {
        self.replace(f, [(old, new)].into_iter().collect())
    }

    /// `G F f[a W b]` is `G F f[a U b] | (F G a & G F f[true])`.
    fn without_inner_weak(&mut self, limit: Id) -> Id {
        let inner = self.subformulas(limit, |_| true).into_iter().rev().filter(|&f| f != limit);
        let found = inner
            .filter_map(|f| if let Node::Weak(a, b) = self[f] { Some((f, a, b)) } else { None })
            .next();
        let Some((weak, a, b)) = found else { return limit };
        let (strong, always) = (self.until(a, b), self.always(a));
        let ends = self.with(limit, weak, strong);
        let lasts = [self.until(TRUE, always), self.with(limit, weak, TRUE)];
        let lasts = self.and(lasts);
        self.or([ends, lasts])
    }

    /// The `U`s of `f` that are in no limit formula, outermost last.
    fn untils(&self, f: Id) -> Vec<Id> {
        let mut all = self.subformulas(f, |part| !self.is_limit(part));
        all.retain(|&part| matches!(self[part], Node::Until(..)) && !self.is_limit(part));
        all
    }

    fn untils_in_weak(&self, f: Id) -> usize {
        let outermost = self.subformulas(f, |part| !matches!(self[part], Node::Weak(..)));
        let weak = outermost.into_iter().filter(|&part| matches!(self[part], Node::Weak(..)));
        weak.map(|part| self.untils(part).len()).sum()
    }

    /// An equivalent formula with no `U` in a `W`, except within limit formulas.
    fn persistence(
        &mut self,
        f: Id,
        budget: &Budget,
        done: &mut FxHashMap<Id, Id>,
    ) -> Result<Id, Halt> {
        if self.class(f).is_persistence() || self.is_limit(f) {
            return Ok(f);
        }
        if let Some(&known) = done.get(&f) {
            return Ok(known);
        }
        budget.spend(10)?;
        let mut of = |this: &mut Self, a: Id| deeper(|| this.persistence(a, budget, done));
        let result = match self[f].clone() {
            // `a W b` is `a U b | G a`.
            Node::Weak(a, b) if !self.untils(b).is_empty() => {
                let (strong, always) = (self.until(a, b), self.always(a));
                let cases = [of(self, strong)?, of(self, always)?];
                self.or(cases)
            }
            // Either the goal of `c U d` comes again and again, and then `c W d` says the same, or
            // `c U d` is false from some step on.
            Node::Weak(a, b) => match self.untils(a).pop() {
                None => f,
                Some(until) => {
                    let [c, d] = self[until].operands()[..] else { unreachable!("U is binary") };
                    let (eventually, weak) = (self.until(TRUE, d), self.weak(c, d));
                    let (relaxed, never) = (self.with(a, until, weak), self.with(a, until, FALSE));
                    let (relaxed, never) = (self.weak(relaxed, b), self.always(never));
                    let often = [self.always(eventually), of(self, relaxed)?];
                    let end = [b, of(self, never)?];
                    let (hold, end) = (of(self, a)?, self.or(end));
                    let cases = [self.and(often), self.until(hold, end)];
                    self.or(cases)
                }
            },
            node => {
                let parts =
                    node.operands().into_iter().map(|a| of(self, a)).collect::<Result<_, _>>()?;
                self.rebuild(f, parts)
            }
        };
        done.insert(f, result);
        Ok(result)
    }
}
