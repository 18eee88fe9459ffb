//! Formulas as duties on the past: some must hold in every step, and some again and again.
//!
//! This takes the formulas in which it is always clear what is still owed, which is close to Maidl's
//! deterministic fragment: of the members of a disjunction all but one are bounded or invariants, and what ends an
//! `U` is bounded. A set of positions at which a subformula is owed travels down the formula, and each operator turns it
//! into the set for its operand. Every rule is an equivalence.
//!
//! This is also where timers become counters. Of the instances of a window only the newest matters, and of
//! those of a deadline only the oldest. Both are then an `O[0:n]` or an `H[0:n]`, which take log n latches.

use super::delay::{members, pushed, Delays, When};
use super::{Formula, Ltl, Op, Window};
use crate::limits::deeper;
use crate::logic::table::Table;
use crate::logic::Algebra;
use rustc_hash::{FxHashMap, FxHashSet};

/// Shared subformulas can be owed at exponentially many sets of positions.
const MOST_RULES: usize = 200_000;

/// Up to this many steps a window is unrolled for the methods that take any formula.
const LONGEST_UNROLLED: usize = 4;

/// The conjunction of `G f` for the first kind and of `G F f` for the second. All are formulas of the past.
#[derive(Clone, Default)]
pub struct Duties {
    pub always: Vec<Formula>,
    pub often: Vec<Formula>,
    /// For each deadline, that nothing waits for it. These are no duties of their own.
    pub deadlines: Vec<Formula>,
}

impl Duties {
    /// Duties that are equivalent to `f`, if it is in the fragment.
    pub fn of(delays: &mut Delays<'_>, f: Formula) -> Option<Duties> {
        let first = delays.first();
        let mut rules = Rules { delays, duties: Duties::default(), done: FxHashSet::default() };
        rules.owe(f, first)?;
        rules.duties.always.retain(|&f| f != Formula::TRUE);
        Some(rules.duties)
    }

    fn formula(&self, ltl: &mut Ltl) -> Formula {
        let often = Vec::from_iter(self.often.iter().map(|&f| ltl.add(Op::Finally(f))));
        let each =
            Vec::from_iter(self.always.iter().chain(&often).map(|&f| ltl.add(Op::Globally(f))));
        ltl.and(each)
    }
}

struct Rules<'a, 'b> {
    delays: &'a mut Delays<'b>,
    duties: Duties,
    done: FxHashSet<(Formula, When)>,
}

impl Rules<'_, '_> {
    /// Adds duties that say that `f` holds at these positions.
    fn owe(&mut self, f: Formula, when: When) -> Option<()> {
        if when.holds == Formula::FALSE || !self.done.insert((f, when)) {
            return Some(());
        }
        (self.done.len() <= MOST_RULES).then_some(())?;
        deeper(|| self.apply_rule(f, when))
    }

    fn apply_rule(&mut self, f: Formula, when: When) -> Option<()> {
        let is_plain = self.delays.horizon(f).is_some_and(|own| own <= when.lag.max(1));
        let is_equivalence = matches!(self.delays.ltl[f], Op::Iff(..));
        match pushed(self.delays.ltl, f) {
            Op::And(parts) if !(is_plain && is_equivalence) => {
                parts.iter().try_for_each(|&part| self.owe(part, when))
            }
            Op::Next(a) => self.later(a, 1, when),
            _ if is_plain => {
                let (when, holds) = self.aligned(when, f)?;
                self.duties.always.push(self.delays.ltl.implies(&when.holds, &holds));
                Some(())
            }
            Op::Or(_) => self.either(f, when),
            Op::Bounded(window, a) if window.first() > 0 => {
                let rest =
                    self.delays.ltl.window(window.all, 0, window.reach() - window.first(), a);
                self.later(rest, window.first(), when)
            }
            Op::Bounded(window, a) => self.within(window, a, when),
            Op::Globally(a) => self.within(Window::new(true, 0, None), a, when),
            Op::Finally(a) => self.within(Window::new(false, 0, None), a, when),
            op @ (Op::Until(a, end) | Op::WeakUntil(a, end)) => {
                let waiting = self.waiting(when, end, matches!(op, Op::Until(..)))?;
                self.owe(a, waiting)
            }
            op @ (Op::Release(end, a) | Op::StrongRelease(end, a)) => {
                let waiting = self.waiting(when, end, matches!(op, Op::StrongRelease(..)))?;
                self.owe(a, when)?;
                self.later(a, 1, waiting)
            }
            _ => None,
        }
    }

    /// The positions and a bounded formula, told equally late.
    fn aligned(&mut self, when: When, f: Formula) -> Option<(When, Formula)> {
        let horizon = self.delays.horizon(f)?;
        let when = self.delays.late(when, horizon);
        Some((when, self.delays.shifted(f, when.lag)))
    }

    /// `f` is owed `steps` steps after each of the positions.
    fn later(&mut self, f: Formula, steps: usize, when: When) -> Option<()> {
        let When { holds, lag } = self.delays.late(when, steps);
        self.owe(f, When { holds, lag: lag - steps })
    }

    /// The member that looks furthest ahead is owed where all the others are false.
    fn either(&mut self, f: Formula, when: When) -> Option<()> {
        let ltl = &mut *self.delays.ltl;
        let (mut all, mut windows, mut awaited) =
            (Vec::new(), Table::default(), Vec::<Vec<Formula>>::new());
        let mut recurring = Vec::new();
        for member in members(ltl, false, f) {
            let (window, a) = match pushed(ltl, member) {
                Op::Globally(a) if matches!(pushed(ltl, a), Op::Finally(_)) => {
                    recurring.extend(pushed(ltl, a).operands());
                    continue;
                }
                Op::Bounded(window, a) if !window.all => (window, a),
                Op::Finally(a) => (Window::new(false, 0, None), a),
                _ => {
                    all.push(member);
                    continue;
                }
            };
            let place = windows.add(window);
            awaited.resize(windows.len(), Vec::new());
            awaited[place].push(a);
        }
        // Deadlines that end together are one. They come first, so that another member wins a tie.
        for (&window, any) in windows.iter().zip(awaited) {
            let any = ltl.any(&any);
            all.insert(
                0,
                ltl.add(window.last().map_or(Op::Finally(any), |_| Op::Bounded(window, any))),
            );
        }
        // So are goals of which one must recur.
        if !recurring.is_empty() {
            let any = ltl.any(&recurring);
            let eventually = ltl.add(Op::Finally(any));
            all.push(ltl.add(Op::Globally(eventually)));
        }
        let (mut open, mut bounded): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|&own| self.delays.horizon(own).is_none());
        if open.is_empty() {
            let furthest = (0..bounded.len()).max_by_key(|&at| self.delays.horizon(bounded[at]));
            open.push(furthest.map_or(Formula::FALSE, |at| bounded.remove(at)));
        }
        let conditions = Vec::from_iter(bounded.iter().map(|own| self.delays.ltl.not(own)));
        let when = self.delays.narrowed(when, &conditions);
        match open[..] {
            [owed] => self.owe(owed, when),
            _ => self.unless_kept(&open, when),
        }
    }

    /// A disjunction of invariants `G p`, with at most one `F q` or `G F q`.
    ///
    /// An invariant that holds from a position holds from all later ones. So of the positions that no `q` has served
    /// only the oldest matters, and it fails exactly if each invariant has been broken since and the goal stays away.
    fn unless_kept(&mut self, members: &[Formula], mut when: When) -> Option<()> {
        let (mut invariants, mut other) = (Vec::new(), None);
        for &member in members {
            match pushed(self.delays.ltl, member) {
                Op::Globally(a) if self.delays.horizon(a).is_some() => {
                    when = self.aligned(when, a)?.0;
                    invariants.push(a);
                }
                op => other.replace((member, op)).is_none().then_some(())?,
            }
        }
        let goal = if let Some((_, Op::Finally(goal))) = other { goal } else { Formula::FALSE };
        let waiting = self.waiting(when, goal, false)?;
        let mut broken = Vec::new();
        for invariant in invariants {
            let holds = self.delays.shifted(invariant, waiting.lag);
            let ltl = &mut *self.delays.ltl;
            let fails = ltl.not(&holds);
            let breaks = Algebra::and(ltl, &waiting.holds, &fails);
            broken.push(ltl.add(Op::Since(waiting.holds, breaks)));
        }
        let holds = self.delays.ltl.all(&broken);
        match other {
            None => self.duties.always.push(self.delays.ltl.not(&holds)),
            Some((_, Op::Finally(_))) => self.duties.often.push(self.delays.ltl.not(&holds)),
            Some((often, Op::Globally(a)))
                if matches!(pushed(self.delays.ltl, a), Op::Finally(_)) =>
            {
                return self.owe(often, When { holds, ..waiting });
            }
            Some(_) => return None,
        }
        Some(())
    }

    /// `a` is owed at all or at some of the steps of a window that starts at once.
    fn within(&mut self, window: Window, a: Formula, when: When) -> Option<()> {
        // The steps that have passed when the position is told are settled on the spot.
        let passed = self.delays.horizon(a).map_or(0, |own| when.lag.saturating_sub(own));
        if passed > 1 {
            let ltl = &mut *self.delays.ltl;
            let rest = match window.last() {
                Some(last) => ltl.window(window.all, 0, last - passed - 1, a),
                None => ltl.add(if window.all { Op::Globally(a) } else { Op::Finally(a) }),
            };
            let so_far = ltl.window(window.all, 0, passed, a);
            if window.all {
                self.owe(so_far, when)?;
                return self.later(rest, passed + 1, when);
            }
            let not_yet = ltl.not(&so_far);
            let when = self.delays.narrowed(when, &[not_yet]);
            return self.later(rest, passed + 1, when);
        }
        match (window.all, window.last()) {
            // A position is in some instance's window exactly if it is in that of the newest.
            (true, Some(last)) => {
                let holds = self.delays.lately(false, when.holds, last);
                self.owe(a, When { holds, ..when })
            }
            (true, None) => {
                let holds = self.delays.ever(when.holds);
                let Op::Finally(goal) = pushed(self.delays.ltl, a) else {
                    return self.owe(a, When { holds, ..when });
                };
                // No single step bears on `G F`, so the two need not be aligned.
                let horizon = self.delays.horizon(goal)?;
                let goal = self.delays.shifted(goal, horizon);
                self.duties.often.push(self.delays.ltl.implies(&holds, &goal));
                Some(())
            }
            // What serves one waiting instance serves them all. So some instance misses its deadline exactly
            // if the oldest does, which is when the waiting has gone on for the whole window.
            (false, Some(last)) => {
                let waiting = self.waiting(when, a, false)?;
                let is_missed = self.delays.lasted(waiting.holds, last);
                self.duties.always.push(self.delays.ltl.not(&is_missed));
                self.duties.deadlines.push(self.delays.ltl.not(&waiting.holds));
                Some(())
            }
            (false, None) => self.waiting(when, a, true).map(drop),
        }
    }

    /// The positions from one of `when` on at which `end` has not held since. If it `must_end`, that is a duty.
    fn waiting(&mut self, when: When, end: Formula, must_end: bool) -> Option<When> {
        let (when, end) = self.aligned(when, end)?;
        let ltl = &mut *self.delays.ltl;
        let goes_on = ltl.not(&end);
        let starts = Algebra::and(ltl, &when.holds, &goes_on);
        let holds = if starts == goes_on { starts } else { ltl.add(Op::Since(goes_on, starts)) };
        self.duties.often.extend(must_end.then(|| ltl.not(&holds)));
        Some(When { holds, ..when })
    }
}

/// Whether a window in `f` is better counted than unrolled.
pub fn has_timers(ltl: &Ltl, f: Formula) -> bool {
    !ltl.is_plain() && ltl.subformulas(&[f]).into_iter().any(|own| is_timer(&ltl[own]))
}

fn is_timer(op: &Op) -> bool {
    matches!(op, Op::Bounded(window, _) if window.reach() - window.first() > LONGEST_UNROLLED)
}

/// An equivalent of `f`, in which the parts that have timers are duties where they or their negations can be.
pub fn with_counters(ltl: &mut Ltl, f: Formula) -> Formula {
    let mut timed = FxHashSet::default();
    for own in ltl.subformulas(&[f]) {
        if is_timer(&ltl[own]) || ltl[own].operands().iter().any(|a| timed.contains(a)) {
            timed.insert(own);
        }
    }
    counted(&mut Delays::new(ltl), f, &timed, &mut FxHashMap::default())
}

fn counted(
    delays: &mut Delays<'_>,
    f: Formula,
    timed: &FxHashSet<Formula>,
    done: &mut FxHashMap<Formula, Formula>,
) -> Formula {
    if let Some(known) = done.get(&f).copied().or((!timed.contains(&f)).then_some(f)) {
        return known;
    }
    let op = delays.ltl[f].clone();
    let result = if op.is_boolean() {
        let op = op.map(|a| deeper(|| counted(delays, a, timed, done)));
        delays.ltl.add(op)
    } else {
        let signed = |positive: bool| {
            let signed = delays.ltl.signed(&f, positive);
            let formula = Duties::of(delays, signed)?.formula(delays.ltl);
            Some(delays.ltl.signed(&formula, positive))
        };
        [true, false].into_iter().find_map(signed).unwrap_or(f)
    };
    *done.entry(f).or_insert(result)
}
