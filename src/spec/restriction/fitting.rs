//! A stronger formula whose conjuncts can be put as the duties of a GR(1) game: it promises more, and assumes less.

use crate::limits::deeper;
use crate::logic::Algebra;
use crate::ltl::delay::{members, pushed, Delays};
use crate::ltl::duties::Duties;
use crate::ltl::{Formula, Ltl, Op};
use rustc_hash::FxHashMap;

/// A formula that implies `f`, whatever values `commit` takes. Its implications stay as they are.
pub fn fitted(ltl: &mut Ltl, f: Formula, commit: Formula) -> Formula {
    Fitting { delays: Delays::new(ltl), commit, done: Default::default() }
        .promised(f, Formula::TRUE)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Wanted {
    Stronger,
    Weaker,
    /// Weaker, and with a bound on how far it looks ahead.
    Bounded,
}

struct Fitting<'a> {
    delays: Delays<'a>,
    commit: Formula,
    done: FxHashMap<(Formula, Wanted), Formula>,
}

impl Fitting<'_> {
    /// The result need only imply `f` on words on which `stable` holds from some step on.
    fn promised(&mut self, f: Formula, stable: Formula) -> Formula {
        let mut all = members(self.delays.ltl, true, f);
        for own in &mut all {
            *own = match (self.delays.persistent(*own), self.delays.ltl[*own].clone()) {
                (Some((body, _)), _) => self.committed(body, stable),
                (_, Op::Implies(premise, rest)) => self.conditional(premise, rest, stable),
                _ => self.near(*own, Wanted::Stronger),
            };
        }
        self.delays.ltl.simplified(Op::And(all.into()))
    }

    /// GR(1) takes a premise `F G p` as it is.
    fn conditional(&mut self, premise: Formula, rest: Formula, mut stable: Formula) -> Formula {
        let mut premises = members(self.delays.ltl, true, premise);
        for own in &mut premises {
            match self.delays.persistent(*own) {
                Some((body, _)) => stable = Algebra::and(self.delays.ltl, &stable, &body),
                None => *own = self.near(*own, Wanted::Weaker),
            }
        }
        let premise = self.delays.ltl.simplified(Op::And(premises.into()));
        let rest = deeper(|| self.promised(rest, stable));
        self.delays.ltl.implies(&premise, &rest)
    }

    /// For `F G body` the controller says when the body starts to hold, and may take that back only where `stable` fails.
    /// It must say so again and again, so in the end it does for good.
    fn committed(&mut self, body: Formula, stable: Formula) -> Formula {
        let (ltl, commit) = (&mut *self.delays.ltl, self.commit);
        let bound = ltl.implies(&stable, &commit);
        let stays = ltl.next(bound);
        let each = [
            ltl.implies(&commit, &body),
            ltl.implies(&commit, &stays),
            ltl.add(Op::Finally(commit)),
        ];
        let each = each.map(|own| ltl.add(Op::Globally(own)));
        ltl.and(each)
    }

    fn fits(&mut self, f: Formula) -> bool {
        self.delays.horizon(f).is_some() || Duties::of(&mut self.delays, f).is_some()
    }

    fn near(&mut self, f: Formula, wanted: Wanted) -> Formula {
        if let Some(&known) = self.done.get(&(f, wanted)).or(self.delays.horizon(f).and(Some(&f))) {
            return known;
        }
        let op = pushed(self.delays.ltl, f);
        let result = deeper(|| match (op, wanted) {
            (op @ (Op::And(_) | Op::Next(_)), _) | (op @ Op::Or(_), Wanted::Bounded) => {
                let op = op.map(|a| self.near(a, wanted));
                self.delays.ltl.simplified(op)
            }
            (op, Wanted::Bounded) => self.at_once(op),
            _ if self.fits(f) => f,
            (Op::Or(_), _) => self.either(f, wanted),
            (op, _) => self.temporal(op, wanted),
        });
        *self.done.entry((f, wanted)).or_insert(result)
    }

    /// What a temporal operator says of the first step.
    fn at_once(&mut self, op: Op) -> Formula {
        match op {
            Op::Globally(a) | Op::Release(_, a) | Op::StrongRelease(_, a) => {
                self.near(a, Wanted::Bounded)
            }
            Op::Until(a, b) | Op::WeakUntil(a, b) => {
                let [a, b] = [a, b].map(|own| self.near(own, Wanted::Bounded));
                self.delays.ltl.or(&a, &b)
            }
            _ => Formula::TRUE,
        }
    }

    /// If the members do not fit together, the stronger formula keeps the last that looks ahead without a bound.
    fn either(&mut self, f: Formula, wanted: Wanted) -> Formula {
        let mut all = members(self.delays.ltl, false, f);
        all.iter_mut().for_each(|own| *own = self.near(*own, wanted));
        let any = self.delays.ltl.any(&all);
        if self.fits(any) {
            return any;
        }
        let last = all.iter().copied().rfind(|&own| self.delays.horizon(own).is_none());
        all.retain(|&own| Some(own) == last || self.delays.horizon(own).is_some());
        if wanted == Wanted::Stronger {
            self.delays.ltl.any(&all)
        } else {
            Formula::TRUE
        }
    }

    /// All these operators are monotone. A stronger formula has what it waits for come at once.
    fn temporal(&mut self, op: Op, wanted: Wanted) -> Formula {
        let is_stronger = wanted == Wanted::Stronger;
        let op = match op {
            Op::Globally(a) => Op::Globally(self.near(a, wanted)),
            Op::Finally(end) | Op::Until(_, end) | Op::WeakUntil(_, end)
                if is_stronger && self.delays.horizon(end).is_none() =>
            {
                return self.near(end, wanted);
            }
            Op::Finally(a) => {
                let eventually = Op::Finally(self.near(a, Wanted::Bounded));
                match pushed(self.delays.ltl, a) {
                    Op::Globally(_) => Op::Globally(self.delays.ltl.simplified(eventually)),
                    _ => eventually,
                }
            }
            Op::Until(a, end) => Op::Until(self.near(a, wanted), self.near(end, Wanted::Bounded)),
            Op::WeakUntil(a, end) => {
                Op::WeakUntil(self.near(a, wanted), self.near(end, Wanted::Bounded))
            }
            _ => Op::Constant(!is_stronger),
        };
        self.delays.ltl.simplified(op)
    }
}
