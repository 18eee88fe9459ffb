//! A formula as promises under premises, with the premises that excuse everything set apart.

use crate::logic::table::Table;
use crate::logic::Algebra;
use crate::ltl::delay::{members, pushed, Delays};
use crate::ltl::{Formula, Op};

/// One conjunct, which is owed where all of its premises hold.
pub struct Clause {
    /// Which of the given formulas it comes from.
    pub part: usize,
    pub premises: Vec<Formula>,
    pub promise: Formula,
}

/// `initially -> presets & (asserted W !required) & (G required & assumed -> the others)`.
#[derive(Default)]
pub struct Clauses {
    pub initially: Vec<Formula>,
    /// They speak of the first step alone.
    pub presets: Vec<(usize, Formula)>,
    /// These two look at most one step ahead.
    pub required: Vec<Formula>,
    pub asserted: Vec<(usize, Formula)>,
    /// There are none of these if something is asserted.
    pub assumed: Vec<Formula>,
    /// With the premises that they have beyond those.
    pub others: Vec<Clause>,
}

impl Clauses {
    pub fn of(delays: &mut Delays<'_>, parts: &[Formula]) -> Clauses {
        let mut all = Clauses::default();
        for (part, &f) in parts.iter().enumerate() {
            all.split(delays, part, f);
        }
        all.initially = all.take_shared(|premise| !delays.ltl.looks_ahead(premise));
        for own in std::mem::take(&mut all.others) {
            if own.premises.iter().chain([&own.promise]).any(|&f| delays.ltl.looks_ahead(f)) {
                all.others.push(own);
            } else {
                let premise = delays.ltl.all(&own.premises);
                all.presets.push((own.part, delays.ltl.implies(&premise, &own.promise)));
            }
        }
        if all.take_strict(delays).is_none() {
            all.assumed = all.take_shared(|_| true);
        }
        all
    }

    fn split(&mut self, delays: &mut Delays<'_>, part: usize, f: Formula) {
        let mut stack = vec![(Vec::new(), f)];
        while let Some((premises, f)) = stack.pop() {
            for promise in members(delays.ltl, true, f) {
                let mut premises = premises.clone();
                match delays.ltl[promise] {
                    Op::Implies(premise, rest) => {
                        premises.extend(conjuncts(delays, premise));
                        stack.push((premises, rest));
                    }
                    _ => self.others.push(Clause { part, premises, promise }),
                }
            }
        }
    }

    /// Takes out the premises of this kind that all clauses have.
    fn take_shared(&mut self, fits: impl Fn(Formula) -> bool) -> Vec<Formula> {
        let mut shared = Table::default();
        self.others.iter().take(1).flat_map(|own| &own.premises).for_each(|&f| _ = shared.add(f));
        let mut shared = shared.into_values();
        shared.retain(|&f| fits(f));
        for own in &self.others {
            let has = rustc_hash::FxHashSet::from_iter(&own.premises);
            shared.retain(|f| has.contains(f));
        }
        let gone = rustc_hash::FxHashSet::from_iter(&shared);
        self.others.iter_mut().for_each(|own| own.premises.retain(|f| !gone.contains(f)));
        shared
    }

    /// Takes out the invariants that last until a requirement is broken, if that excuses all the rest too.
    fn take_strict(&mut self, delays: &mut Delays<'_>) -> Option<()> {
        let mut strict = |own: &Clause| match delays.ltl[own.promise] {
            Op::WeakUntil(body, end) if own.premises.is_empty() => {
                (delays.horizon(body)?.max(delays.horizon(end)?) <= 1).then_some((body, end))
            }
            _ => None,
        };
        let each = Vec::from_iter(self.others.iter().map(&mut strict));
        let (_, end) = each.iter().flatten().next().copied()?;
        let required = delays.ltl.not(&end);
        let always = delays.ltl.add(Op::Globally(required));
        let premises = conjuncts(delays, always);
        for (own, strict) in self.others.iter().zip(&each) {
            let has = rustc_hash::FxHashSet::from_iter(&own.premises);
            strict
                .map_or_else(|| premises.iter().all(|f| has.contains(f)), |own| own.1 == end)
                .then_some(())?;
        }
        let gone = rustc_hash::FxHashSet::from_iter(premises);
        for (mut own, strict) in std::mem::take(&mut self.others).into_iter().zip(each) {
            own.premises.retain(|f| !gone.contains(f));
            match strict {
                Some((body, _)) => self
                    .asserted
                    .extend(members(delays.ltl, true, body).iter().map(|&f| (own.part, f))),
                None => self.others.push(own),
            }
        }
        self.required = members(delays.ltl, true, required);
        Some(())
    }
}

/// The conjuncts of `f`, also of those under a `G`.
fn conjuncts(delays: &mut Delays<'_>, f: Formula) -> Vec<Formula> {
    let (ltl, mut all) = (&mut *delays.ltl, Vec::new());
    for own in members(ltl, true, f) {
        match pushed(ltl, own) {
            Op::Globally(body) => {
                all.extend(members(ltl, true, body).into_iter().map(|f| ltl.add(Op::Globally(f))))
            }
            _ => all.push(own),
        }
    }
    all
}
