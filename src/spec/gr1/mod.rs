//! A property as a game of generalized reactivity (GR(1)) on a circuit of latches.
//!
//! In each step four sets of duties are looked at in turn: assumed, promised, assumed, promised. The first
//! duty that is broken ends the play, and loses it for its owner. A play without an end is the controller's
//! if some fairness condition holds only finitely often, or else each goal holds again and again.
//!
//! Such an end is exact only where a broken duty settles the formula whatever follows. That is so for a
//! premise of every clause, for the requirements of strict semantics, and for a promise that nothing can
//! excuse later. Every other duty sets a latch when it is broken. A latch that is only ever set settles on a
//! value, so it can stand in the fairness conditions and goals, which see only what recurs.

mod clauses;
mod rules;

pub use rules::{Demands, Rules};

use super::lowering::Past;
use super::property::Property;
use crate::effort;
use crate::lasso::alphabet::Domain;
use crate::logic::aig::{Aig, Lit};
use crate::logic::circuit::Circuit;
use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::delay::Delays;
use crate::ltl::duties::Duties;
use crate::ltl::{Formula, Ltl, Op};
use clauses::Clauses;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::Range;

/// The variables of the gates are the inputs, the outputs, and latches that start false.
///
/// It can take in further games and formulas over the same signals, which then share its gates and latches.
#[derive(Clone)]
pub struct Gr1 {
    /// A copy of the property's store.
    pub ltl: Ltl,
    past: Past,
    pub inputs: usize,
    pub outputs: usize,
    pub domains: Vec<Domain>,
    /// The latches of its own game, which come first.
    pub own_latches: usize,
    /// The last are equivalent to the property. If there are two, the first ask for more: a promise must be
    /// kept even where the environment could be made to break a premise later on. That game is simpler, and
    /// its controllers are the ones that an author expects.
    forms: Vec<Form<Lit>>,
    demands: FxHashMap<Formula, Option<Demands>>,
}

/// A duty of the controller, with the part that it comes from, if it is not in every game.
type Owned<T> = (Option<usize>, T);

#[derive(Clone, PartialEq)]
struct Form<T> {
    assumed: [Vec<T>; 2],
    promised: [Vec<Owned<T>>; 2],
    fair: Vec<T>,
    goals: Vec<Owned<T>>,
    /// These settle on a value, which must be true if the play is fair, and in any case.
    if_fair: Vec<Owned<T>>,
    regardless: Vec<Owned<T>>,
}

impl<T> Form<T> {
    fn map<U>(&self, mut f: impl FnMut(&T) -> U) -> Form<U> {
        let mut plain = |all: &Vec<T>| Vec::from_iter(all.iter().map(&mut f));
        let (assumed, fair) = (self.assumed.each_ref().map(&mut plain), plain(&self.fair));
        let mut owned =
            |all: &Vec<Owned<T>>| Vec::from_iter(all.iter().map(|own| (own.0, f(&own.1))));
        let promised = self.promised.each_ref().map(&mut owned);
        let [goals, if_fair, regardless] =
            [&self.goals, &self.if_fair, &self.regardless].map(owned);
        Form { assumed, promised, fair, goals, if_fair, regardless }
    }
}

impl Gr1 {
    /// The game for the conjunction of some formulas of the property's store, which are its parts. `None` if it has another shape.
    pub fn of(property: &Property, parts: &[Formula]) -> Option<Gr1> {
        let mut ltl = Ltl::clone(&property.ltl);
        let forms = forms(&mut Delays::new(&mut ltl), parts)?;
        let mut gr1 = Gr1 {
            ltl,
            past: Past::observing(property.signals(), &property.given.circuit),
            inputs: property.inputs,
            outputs: property.outputs,
            domains: property.atoms().domains.to_vec(),
            own_latches: 0,
            forms: Vec::new(),
            demands: FxHashMap::default(),
        };
        gr1.forms = gr1.lowered(&forms);
        gr1.own_latches = gr1.next().len();
        Some(gr1)
    }

    fn lowered(&mut self, forms: &[Form<Formula>]) -> Vec<Form<Lit>> {
        let mut forms =
            Vec::from_iter(forms.iter().map(|form| form.map(|&f| self.past.gate(&self.ltl, f))));
        forms.dedup();
        // Each player can always choose legal values, so an illegal one may as well lose at once.
        for (domain, is_legal) in self.legal().into_iter().enumerate() {
            for form in &mut forms {
                match self.domains[domain].first < self.inputs {
                    true => form.assumed[0].push(is_legal),
                    false => form.promised[0].push((None, is_legal)),
                }
            }
        }
        forms
    }

    /// For each domain, that its signal has a legal value.
    pub fn legal(&mut self) -> Vec<Lit> {
        let bit = |gates: &mut Aig, bit: usize| gates.variables()[bit];
        self.domains.iter().map(|domain| domain.is_legal(&mut self.past.gates, bit)).collect()
    }

    pub fn gates(&self) -> &Aig {
        &self.past.gates
    }

    /// The next value of each latch.
    pub fn next(&self) -> &[Lit] {
        &self.past.latches.next
    }

    pub fn signals(&self) -> usize {
        self.inputs + self.outputs
    }

    /// The outputs, or else the inputs.
    pub fn signals_of(&self, controller: bool) -> Range<usize> {
        if controller {
            self.inputs..self.signals()
        } else {
            0..self.inputs
        }
    }

    /// The latches that some gates depend on, now or in later steps.
    pub fn latches_of(&self, lits: impl Iterator<Item = Lit>) -> Vec<usize> {
        let needed =
            Circuit::needed_nodes(self.gates(), self.signals(), self.next(), &Vec::from_iter(lits));
        let latches = &self.gates().variables()[self.signals()..];
        (0..latches.len()).filter(|&at| needed[latches[at].node()]).collect()
    }

    /// The rules of each form for some of the parts. The last is exact, and a controller that wins any satisfies
    /// those parts.
    pub fn games(&self, is_chosen: impl Fn(usize) -> bool) -> Vec<Rules> {
        self.forms.iter().map(|form| form.rules(&is_chosen)).collect()
    }

    /// The same for another formula of the store, if it has the shape.
    pub fn games_of(&mut self, f: Formula) -> Option<Vec<Rules>> {
        let forms = forms(&mut Delays::new(&mut self.ltl), &[f])?;
        Some(self.lowered(&forms).iter().map(|form| form.rules(|_| true)).collect())
    }

    /// The game in which the controller must also keep an output false, come what may.
    pub fn without_output(&mut self, mut rules: Rules, output: usize) -> Rules {
        let gates = &mut self.past.gates;
        let is_set = gates.variables()[output];
        // These are judged before any promise, and setting the output must not be a way to break one.
        for duty in &mut rules.assumed[0] {
            if gates.support([*duty]).contains(&output) {
                *duty = gates.or(duty, &is_set);
            }
        }
        rules.promised[0].push(!is_set);
        rules
    }

    /// A new latch that no game reads, and its number among the variables.
    pub fn spare_latch(&mut self) -> (Lit, usize) {
        let Past { gates, latches, .. } = &mut self.past;
        let spare = latches.fresh(gates, 1)[0];
        latches.connect(&[Lit::TRUE]);
        (spare, gates.variables().len() - 1)
    }

    /// The gate of a formula of the past.
    pub fn gate(&mut self, f: Formula) -> Lit {
        self.past.gate(&self.ltl, f)
    }

    /// What a formula of the store demands of a run, if it can be put as duties.
    pub fn demands(&mut self, f: Formula) -> Option<Demands> {
        let Gr1 { ltl, past, demands, inputs, .. } = self;
        let lower = || {
            let Duties { always, often, deadlines } = Duties::of(&mut Delays::new(ltl), f)?;
            // A deadline that no input starts only sets the least rate of something.
            let is_asked_for =
                |&f: &Formula| ltl.signals(&[f]).iter().any(|signal| signal < *inputs);
            let deadlines = deadlines.into_iter().filter(is_asked_for).collect();
            let [always, often, deadlines] = [always, often, deadlines]
                .map(|all: Vec<Formula>| all.into_iter().map(|f| past.gate(ltl, f)).collect());
            Some(Demands { always, often, deadlines })
        };
        demands.entry(f).or_insert_with(lower).clone()
    }
}

impl Form<Lit> {
    fn rules(&self, is_chosen: impl Fn(usize) -> bool) -> Rules {
        let distinct = |lits: &mut dyn Iterator<Item = Lit>| {
            let mut table = Table::default();
            lits.filter(|&lit| lit != Lit::TRUE).for_each(|lit| _ = table.add(lit));
            table.into_values()
        };
        let chosen = |all: &Vec<Owned<Lit>>| {
            distinct(&mut all.iter().filter(|own| own.0.is_none_or(&is_chosen)).map(|own| own.1))
        };
        let each = |mut lits: Vec<Lit>, more: &[Lit]| {
            lits.resize(lits.len().max(1), Lit::TRUE);
            Vec::from_iter(lits.into_iter().map(|lit| [&[lit], more].concat()))
        };
        // For `p` that settles, `F G p & (fair -> goals)` is `(fair | F G !p) -> (goals & F G p)`.
        let regardless = chosen(&self.regardless);
        let failures = Vec::from_iter(regardless.iter().map(|&lit| !lit));
        Rules {
            assumed: self.assumed.each_ref().map(|all| distinct(&mut all.iter().copied())),
            promised: self.promised.each_ref().map(chosen),
            fair: each(distinct(&mut self.fair.iter().copied()), &failures),
            goals: each(chosen(&self.goals), &[chosen(&self.if_fair), regardless].concat()),
        }
    }
}

/// The demanding form and the exact one.
fn forms(delays: &mut Delays<'_>, parts: &[Formula]) -> Option<[Form<Formula>; 2]> {
    let clauses = Clauses::of(delays, parts);
    let mut forms = [false, true].map(|is_exact| invariants(delays, &clauses, is_exact));
    let (assumed, stable) = assumptions(delays, &clauses.assumed)?;
    forms.iter_mut().for_each(|form| form.assumed[1].extend(&assumed.always));
    let may_end_later = !assumed.always.is_empty() || !clauses.required.is_empty();

    let mut groups = BTreeMap::<&[Formula], BTreeMap<usize, Vec<Formula>>>::new();
    for own in &clauses.others {
        groups.entry(&own.premises).or_default().entry(own.part).or_default().push(own.promise);
    }
    // All clauses that are promised under fairness need the same, and so do all that have goals.
    let mut shared: Option<Vec<Formula>> = None;
    for (premises, promises) in groups {
        let (Duties { always, often, .. }, own_stable) = assumptions(delays, premises)?;
        // `F G p -> G F q` is `G F (!p | q)`.
        let stable = Algebra::and(delays.ltl, &stable, &own_stable);
        let is_persistent = stable != Formula::TRUE;
        let mut fair = [&assumed.often[..], &often].concat();
        fair.sort_unstable();
        fair.dedup();
        let is_settled = premises.iter().all(|&f| !delays.ltl.looks_ahead(f));
        let is_broken = ever_broken(delays, &always);
        for (part, promises) in promises {
            let promise = delays.ltl.and(promises);
            let Duties { always, often, .. } = Duties::of(delays, promise)?;
            if !(fair.is_empty() && often.is_empty() && !is_persistent)
                && *shared.get_or_insert_with(|| fair.clone()) != fair
            {
                return None;
            }
            let has_failed = ever_broken(delays, &always);
            let mut excused = |f: &Formula, given: Formula| {
                let holds = delays.ltl.or(&is_broken, f);
                (Some(part), delays.ltl.implies(&given, &holds))
            };
            let goals = Vec::from_iter(often.iter().map(|f| excused(f, stable)));
            let duties = Vec::from_iter(always.iter().map(|f| excused(f, Formula::TRUE)));
            let [demanding, exact] = &mut forms;
            demanding.goals.extend(&goals);
            exact.goals.extend(goals);
            demanding.promised[1].extend(&duties);
            if is_persistent {
                let kept = delays.ltl.implies(&has_failed, &is_broken);
                exact.goals.push((Some(part), delays.ltl.implies(&stable, &kept)));
            } else if is_settled && fair.is_empty() && !may_end_later {
                exact.promised[1].extend(duties);
            } else if !duties.is_empty() {
                let kept = (Some(part), delays.ltl.implies(&has_failed, &is_broken));
                if fair.is_empty() { &mut exact.regardless } else { &mut exact.if_fair }.push(kept);
            }
        }
    }
    for form in &mut forms {
        form.fair = shared.clone().unwrap_or_default();
        forget_held_requests(delays, form);
    }
    Some(forms)
}

/// A request that is assumed to be held until it is served needs no latch to remember it. Goals matter only in plays without
/// an end, and there all that is assumed holds in every step.
fn forget_held_requests(delays: &mut Delays<'_>, form: &mut Form<Formula>) {
    if form.goals.len() < effort::FEWEST_HELD.get() {
        return;
    }
    let goals = Vec::from_iter(form.goals.iter().map(|own| own.1));
    let mut sinces = delays.ltl.subformulas(&goals);
    sinces.retain(|&f| matches!(delays.ltl[f], Op::Since(..)));
    let given = form.assumed.concat();
    if sinces.len() < effort::FEWEST_HELD.get() || given.is_empty() {
        return;
    }
    let held = FxHashSet::from_iter(
        delays.held(sinces, &given).into_iter().map(|f| delays.ltl[f].clone()),
    );
    let rule = |op: &Op| held.contains(op).then(|| Op::And(op.operands()[1..].into()));
    for (own, new) in form.goals.iter_mut().zip(delays.ltl.rewritten(&goals, rule)) {
        own.1 = new;
    }
}

/// The duties that some premises come to, and a formula of the past that they have true from some step on.
fn assumptions(delays: &mut Delays<'_>, premises: &[Formula]) -> Option<(Duties, Formula)> {
    let (mut others, mut stable) = (Vec::new(), Vec::new());
    for &premise in premises {
        match delays.persistent(premise) {
            Some((body, horizon)) => stable.push(delays.shifted(body, horizon)),
            None => others.push(premise),
        }
    }
    let others = delays.ltl.and(others);
    Some((Duties::of(delays, others)?, delays.ltl.all(&stable)))
}

fn ever_broken(delays: &mut Delays<'_>, always: &[Formula]) -> Formula {
    let all = delays.ltl.all(always);
    let is_broken = delays.ltl.not(&all);
    delays.ever(is_broken)
}

/// The initial conditions, and the invariants of strict semantics.
///
/// Those that look ahead can be judged only in the next step, and come first there. A requirement of that
/// kind excuses an assertion of the other kind that was broken in the step before. So where there are both,
/// the exact form judges all of them a step late.
fn invariants(delays: &mut Delays<'_>, clauses: &Clauses, is_exact: bool) -> Form<Formula> {
    let ltl = &*delays.ltl;
    let is_all_late = is_exact
        && clauses.required.iter().any(|&f| ltl.looks_ahead(f))
        && clauses.asserted.iter().any(|own| !ltl.looks_ahead(own.1));
    let first = delays.first();
    let mut at_first = |f: &Formula| delays.ltl.implies(&first.holds, f);
    let mut assumed = [clauses.initially.iter().map(&mut at_first).collect(), Vec::new()];
    let mut promised =
        [clauses.presets.iter().map(|own| (Some(own.0), at_first(&own.1))).collect(), Vec::new()];
    let mut judged = |f: Formula| match is_all_late || delays.ltl.looks_ahead(f) {
        true => {
            let late = delays.shifted(f, 1);
            (0, delays.ltl.or(&first.holds, &late))
        }
        false => (1, f),
    };
    for (turn, f) in clauses.required.iter().map(|&f| judged(f)) {
        assumed[turn].push(f);
    }
    for &(part, f) in &clauses.asserted {
        let (turn, f) = judged(f);
        promised[turn].push((Some(part), f));
    }
    let (fair, goals, if_fair, regardless) = Default::default();
    Form { assumed, promised, fair, goals, if_fair, regardless }
}
