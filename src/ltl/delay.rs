//! Bounded formulas of the future as formulas of the past, which give the same value some steps late.

use super::{Formula, Ltl, Op, Operands, Window};
use crate::budget::Budget;
use crate::limits::deeper;
use crate::logic::aig::Lit;
use crate::logic::sat::Sat;
use crate::logic::Algebra;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// A set of positions: `holds` is a formula of the past, and is true `lag` steps after each of them. So it is
/// false in the first `lag` steps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct When {
    pub holds: Formula,
    pub lag: usize,
}

pub struct Delays<'a> {
    pub ltl: &'a mut Ltl,
    horizons: FxHashMap<Formula, Option<usize>>,
    shifted: FxHashMap<(Formula, usize), Formula>,
}

/// That a formula of the past was true at each age from `newest` to `oldest`.
#[derive(Clone, Copy)]
struct Stretch {
    holds: Formula,
    newest: usize,
    oldest: usize,
}

impl<'a> Delays<'a> {
    pub fn new(ltl: &'a mut Ltl) -> Self {
        Delays { ltl, horizons: FxHashMap::default(), shifted: FxHashMap::default() }
    }

    /// The first position alone.
    pub fn first(&mut self) -> When {
        When { holds: self.ltl.previous(Formula::FALSE, true), lag: 0 }
    }

    /// How many steps `f` looks ahead, if there is a bound to that.
    pub fn horizon(&mut self, f: Formula) -> Option<usize> {
        if !self.ltl.looks_ahead(f) {
            return Some(0);
        }
        if let Some(&known) = self.horizons.get(&f) {
            return known;
        }
        let own = match self.ltl[f] {
            Op::Next(_) => Some(1),
            Op::Bounded(window, _) => Some(window.reach()),
            ref op => op.is_boolean().then_some(0),
        };
        let horizon = own.and_then(|own| {
            let operands = self.ltl[f].operands();
            let deepest = |most: usize, &a: &Formula| Some(most.max(deeper(|| self.horizon(a))?));
            Some(own + operands.iter().try_fold(0, deepest)?)
        });
        *self.horizons.entry(f).or_insert(horizon)
    }

    /// If `f` is `F G p` for a bounded `p`: that, and its horizon.
    pub fn persistent(&mut self, f: Formula) -> Option<(Formula, usize)> {
        let Op::Finally(always) = pushed(self.ltl, f) else { return None };
        let Op::Globally(body) = pushed(self.ltl, always) else { return None };
        Some((body, self.horizon(body)?))
    }

    /// A formula of the past that has the value of `f` after `lag` steps, which are at least its horizon. Its
    /// value in the first `lag` steps means nothing.
    ///
    /// A delay of one step goes down to the signals, so that all formulas share one latch for each.
    pub fn shifted(&mut self, f: Formula, lag: usize) -> Formula {
        if f <= Formula::TRUE || lag == 0 {
            return f;
        }
        if let Some(&known) = self.shifted.get(&(f, lag)) {
            return known;
        }
        let result = deeper(|| match self.ltl[f].clone() {
            Op::Next(a) => self.shifted(a, lag - 1),
            Op::Bounded(window, a) => {
                let last = self.shifted(a, lag - window.reach());
                self.lately(window.all, last, window.reach() - window.first())
            }
            op if op.is_boolean()
                && !matches!(op, Op::Atom(_))
                && (lag == 1 || self.ltl.looks_ahead(f)) =>
            {
                let op = op.map(|a| self.shifted(a, lag));
                self.ltl.add(op)
            }
            _ => self.ltl.add(Op::Past(Window::new(false, lag, Some(lag)), f)),
        });
        *self.shifted.entry((f, lag)).or_insert(result)
    }

    /// That `f` was true in all or in some of this step and the `steps` before it, as far as there are any.
    pub fn lately(&mut self, all: bool, f: Formula, steps: usize) -> Formula {
        if steps == 0 || f <= Formula::TRUE {
            return f;
        }
        self.ltl.add(Op::Past(Window::new(all, 0, Some(steps)), f))
    }

    /// That `f` is true, and was in the `steps` steps before, of which there are that many.
    pub fn lasted(&mut self, f: Formula, steps: usize) -> Formula {
        let Some(further) = steps.checked_sub(1) else { return f };
        let before = self.ltl.previous(f, false);
        let before = self.lately(true, before, further);
        Algebra::and(self.ltl, &f, &before)
    }

    /// That `f` is true or has been.
    pub fn ever(&mut self, f: Formula) -> Formula {
        match f {
            Formula::FALSE | Formula::TRUE => f,
            _ if f == self.first().holds => Formula::TRUE,
            _ => self.ltl.add(Op::Past(Window::new(false, 0, None), f)),
        }
    }

    /// That `f` was last true exactly `age` steps ago, which is at least one.
    fn last_at(&mut self, f: Formula, age: usize) -> Formula {
        let since = self.lately(false, f, age - 1);
        let (before, no_more) = (self.ltl.previous(since, false), self.ltl.not(&since));
        Algebra::and(self.ltl, &before, &no_more)
    }

    /// The same positions, told at least `lag` steps late.
    pub fn late(&mut self, when: When, lag: usize) -> When {
        let steps = lag.saturating_sub(when.lag);
        let holds = match (self.ltl[when.holds].clone(), steps) {
            (_, 0) => return when,
            (_, 1) => self.ltl.previous(when.holds, false),
            // What stays true once it is needs only the time since it rose.
            (Op::Constant(true), _) => {
                self.ltl.add(Op::Past(Window::new(false, steps, None), when.holds))
            }
            (Op::Past(window, a), _) if !window.all && window.last().is_none() => {
                self.ltl.add(Op::Past(Window::new(false, window.first() + steps, None), a))
            }
            _ if when.holds == self.first().holds => self.last_at(when.holds, steps),
            _ => self.shifted(when.holds, steps),
        };
        When { holds, lag }
    }

    /// Those of the positions at which all of the bounded `conditions` hold.
    pub fn narrowed(&mut self, when: When, conditions: &[Formula]) -> When {
        let lag = conditions.iter().filter_map(|&f| self.horizon(f)).fold(when.lag, usize::max);
        let mut stretches = Vec::new();
        conditions.iter().for_each(|&f| self.stretches(f, lag, &mut stretches));
        let runs = stretches.iter().filter(|own| own.newest == 0 && own.oldest > 0);
        let run = runs.max_by_key(|own| own.oldest).copied();

        // The positions' own formula makes the result false at first. Where that is just `true`, a run that
        // goes all the way back can do so without a counter of its own.
        let (mut parts, mut points) = (Vec::new(), BTreeMap::<usize, Formula>::new());
        let opening = run.filter(|run| when.holds == Formula::TRUE && run.oldest + 1 >= lag);
        match opening {
            Some(run) => {
                let begun = self.late(when, lag - run.oldest).holds;
                let holds = Algebra::and(self.ltl, &begun, &run.holds);
                parts.push(self.lasted(holds, run.oldest));
            }
            None if when.holds == Formula::TRUE || run.is_none() => {
                parts.push(self.late(when, lag).holds)
            }
            None => _ = points.insert(lag - when.lag, when.holds),
        }
        for Stretch { holds, newest, oldest } in stretches {
            let is_in = |run: &Stretch| run.holds == holds && oldest <= run.oldest;
            if opening.as_ref().is_some_and(is_in) {
                continue;
            }
            if newest < oldest {
                parts.push(self.ltl.add(Op::Past(Window::new(true, newest, Some(oldest)), holds)));
            } else if !run.is_some_and(|run| {
                (2..=run.oldest).contains(&oldest) && self.follows(holds, run.holds)
            }) {
                let others = points.get(&oldest).copied().unwrap_or(Formula::TRUE);
                points.insert(oldest, Algebra::and(self.ltl, &others, &holds));
            }
        }
        for (age, point) in points {
            parts.push(match run {
                Some(run) if age > 1 && self.is_last_before(point, age, run) => {
                    self.last_at(point, age)
                }
                _ => self.late(When { holds: point, lag: 0 }, age).holds,
            });
        }
        When { holds: self.ltl.all(&parts), lag }
    }

    /// Adds what `f` says, as it is seen `lag` steps later.
    fn stretches(&mut self, f: Formula, lag: usize, all: &mut Vec<Stretch>) {
        let (a, from, to) = match pushed(self.ltl, f) {
            Op::And(parts) if self.ltl.looks_ahead(f) => {
                return parts.iter().for_each(|&part| deeper(|| self.stretches(part, lag, all)));
            }
            Op::Next(a) => return deeper(|| self.stretches(a, lag - 1, all)),
            Op::Bounded(window, a) if window.first() == window.reach() => {
                return deeper(|| self.stretches(a, lag - window.first(), all));
            }
            Op::Bounded(window, a) if window.all => (a, window.first(), window.reach()),
            _ => (f, 0, 0),
        };
        let own = self.horizon(a).expect("the conditions are bounded");
        all.push(Stretch {
            holds: self.shifted(a, own),
            newest: lag - own - to,
            oldest: lag - own - from,
        });
    }

    /// Whether `point` cannot have been true again since `age` steps ago, given the run. That is so if it
    /// never holds together with the run's formula, or never right after it. One counter then does the work
    /// of a shift register, as for `!p && G[1:n] p`.
    fn is_last_before(&self, point: Formula, age: usize, run: Stretch) -> bool {
        let excludes = |back: usize| {
            let mut steps = Steps { looks_back: true, ..Steps::default() };
            let both = [steps.gate(self.ltl, point, 0), steps.gate(self.ltl, run.holds, back)];
            steps.never(both)
        };
        age <= run.oldest + 1 && excludes(0) || age <= run.oldest && excludes(1)
    }

    /// Those of some formulas `hold S start` that equal their `start` on every run on which the `given` are always true.
    /// They do if a `start` is followed by another for as long as `hold` lasts.
    pub fn held(&self, mut sinces: Vec<Formula>, given: &[Formula]) -> Vec<Formula> {
        let mut steps = Steps { looks_back: true, ..Steps::default() };
        for &f in given {
            let holds = steps.gate(self.ltl, f, 0);
            steps.sat.clause(&[holds]);
        }
        sinces.retain(|&since| {
            let Op::Since(hold, start) = self.ltl[since] else { return false };
            let [before, hold, start] =
                [(start, 1), (hold, 0), (start, 0)].map(|(f, back)| steps.gate(self.ltl, f, back));
            steps.never([before, hold, !start])
        });
        sinces
    }

    fn follows(&self, f: Formula, premise: Formula) -> bool {
        let mut steps = Steps::default();
        let both = [!steps.gate(self.ltl, f, 0), steps.gate(self.ltl, premise, 0)];
        steps.never(both)
    }
}

/// Formulas of the past in two neighbouring steps, with a free variable for all that is not Boolean.
#[derive(Default)]
struct Steps {
    sat: Sat,
    gates: FxHashMap<(Formula, usize), Lit>,
    /// Whether there is a step before, which `Y` and `Z` then read.
    looks_back: bool,
}

impl Steps {
    fn gate(&mut self, ltl: &Ltl, f: Formula, back: usize) -> Lit {
        if let Some(&known) = self.gates.get(&(f, back)) {
            return known;
        }
        let mut operands = |back: usize| {
            Vec::from_iter(ltl[f].operands().iter().map(|&a| deeper(|| self.gate(ltl, a, back))))
        };
        let lits = if ltl[f].is_boolean() { operands(back) } else { Vec::new() };
        let gate = match ltl[f] {
            Op::Constant(value) => Lit::TRUE.signed(value),
            Op::Not(_) => !lits[0],
            Op::And(_) => self.sat.all(&lits),
            Op::Or(_) => self.sat.any(&lits),
            Op::Implies(..) => self.sat.implies(&lits[0], &lits[1]),
            Op::Iff(..) => self.sat.iff(&lits[0], &lits[1]),
            Op::Past(window, a)
                if self.looks_back && (back, window.first(), window.last()) == (0, 1, Some(1)) =>
            {
                self.gate(ltl, a, 1)
            }
            _ => self.sat.fresh(1)[0],
        };
        *self.gates.entry((f, back)).or_insert(gate)
    }

    fn never<const N: usize>(&mut self, all: [Lit; N]) -> bool {
        const EFFORT: u64 = 10_000;
        self.sat.solve(&all, &Budget::new().with_effort(EFFORT)) == Ok(false)
    }
}

/// The operator of `f`, with a negation moved one level in, and with `->` and `<->` written out.
pub fn pushed(ltl: &mut Ltl, f: Formula) -> Op {
    let pair = |a: Formula, b: Formula| Operands::from_slice(&[a, b]);
    let (mut f, mut is_negated) = (f, false);
    while let Op::Not(a) = ltl[f] {
        (f, is_negated) = (a, !is_negated);
    }
    let op = match ltl[f] {
        Op::Implies(a, b) => Op::Or(pair(ltl.not(&a), b)),
        Op::Iff(a, b) => {
            let b = ltl.signed(&b, !std::mem::take(&mut is_negated));
            Op::And(pair(ltl.add(Op::Implies(a, b)), ltl.add(Op::Implies(b, a))))
        }
        ref op => op.clone(),
    };
    if !is_negated {
        return op;
    }
    if op.is_past() || matches!(op, Op::Atom(_)) {
        return Op::Not(f);
    }
    match op.map(|a| ltl.not(&a)) {
        Op::Constant(value) => Op::Constant(!value),
        Op::And(parts) => Op::Or(parts),
        Op::Or(parts) => Op::And(parts),
        Op::Finally(a) => Op::Globally(a),
        Op::Globally(a) => Op::Finally(a),
        Op::Until(a, b) => Op::Release(a, b),
        Op::Release(a, b) => Op::Until(a, b),
        Op::WeakUntil(a, b) => Op::StrongRelease(a, b),
        Op::StrongRelease(a, b) => Op::WeakUntil(a, b),
        Op::Bounded(window, a) => {
            let all = !window.all || window.first() == window.reach();
            Op::Bounded(Window::new(all, window.first(), window.last()), a)
        }
        next => next,
    }
}

/// The conjuncts or the disjuncts of `f`, each once and in their order.
pub fn members(ltl: &mut Ltl, conjunction: bool, f: Formula) -> Vec<Formula> {
    let (mut stack, mut seen, mut found) = (vec![f], rustc_hash::FxHashSet::default(), Vec::new());
    while let Some(f) = stack.pop() {
        let is_equivalence = matches!(ltl[f], Op::Iff(..)) && !ltl.looks_ahead(f);
        match (pushed(ltl, f), conjunction) {
            _ if !seen.insert(f) => {}
            (Op::Constant(value), _) if value == conjunction => {}
            (Op::And(parts), true) | (Op::Or(parts), false) if !is_equivalence => {
                stack.extend(parts.iter().rev())
            }
            _ => found.push(f),
        }
    }
    found
}
