//! From the arena to machines: choosing the prices, and how patient the controller is.

use super::arena::Arena;
use super::bounded_waiting::Patience;
use super::merge::Merger;
use super::policy::Policy;
use super::values::{Prices, Values, TIE, WAITING};
use super::{is_long, listed, Demerit, Deployer};
use crate::budget::{Budget, Halt};
use crate::check::guaranteed::Guaranteed;
use crate::effort;
use crate::error::{Error, Result};
use crate::findings::deployed::Deployed;
use crate::findings::Claim;
use crate::machine::Controller;
use crate::questions::long_run::space::Space;
use crate::questions::long_run::Watch;
use crate::run::Task;

/// The prices that are tried for a step of waiting. At the last, any number of violations is worth it.
const PRICES: [f64; 4] = [WAITING, 1e-2, 0.3, 30.0];
/// Where kept liveness has a cost, there is no best machine: a more patient one is always better, larger
/// and slower to respond. Patience grows until the violations are this near to those without liveness.
const NEAR_FACTOR: f64 = 1.08;
const NEAR_MARGIN: f64 = 0.0019;
const MOST_PATIENCE: usize = 64;
/// How much dearer than the best a move may be for the sake of a smaller machine, tried in this order.
const TOLERANCES: [f64; 5] = [2.0 * TIE, 3e-3, 2e-2, 0.1, 0.45];

impl Deployer<'_> {
    /// Offers the arena's machines for a realizable set. False if there are none, or the best is too large.
    pub(super) fn optimize(
        &mut self,
        task: &Task,
        watch: &mut Watch,
        kept: &[usize],
    ) -> Result<bool> {
        for watches_kept in [true, false] {
            task.announce("listing the moves that keep the kept set");
            let build =
                |watch: &mut Watch, _: &Task| Ok(Arena::new(self.spec, watch, kept, watches_kept)?);
            if let Some(arena) = watch.attempt(task, effort::ARENA.get(), build)? {
                let solve = |watch: &mut Watch, task: &Task| self.solve(task, watch, &arena, kept);
                return Ok(watch.attempt(task, effort::OPTIMIZE_ARENA.get(), solve)? == Some(true));
            }
        }
        Ok(false)
    }

    fn solve(
        &mut self,
        task: &Task,
        watch: &mut Watch,
        arena: &Arena,
        kept: &[usize],
    ) -> Result<bool> {
        task.announce("finding the fewest violations");
        let faultless = arena.faultless(&task.budget)?;
        if let Some(rate) = arena.least_violations(&faultless, &task.budget)? {
            let kept = kept.iter().copied().collect();
            task.record.post(Claim::Deployed(Deployed::Least { kept, rate }));
        }
        let charges = || arena.states.iter().flat_map(|state| &state.moves).map(|own| own.charges);
        let soft_prices =
            if charges().any(|own| own.soft_owing > 0) { &PRICES[1..] } else { &PRICES[..1] };
        let can_block = charges().any(|own| own.assumptions_owing);
        let (mut help, mut all_fit) = (0, true);
        for &soft_owing in soft_prices {
            loop {
                let prices = Prices { soft_owing, assumptions_owing: PRICES[help] };
                let values = Values::new(arena, &faultless, prices, &task.budget)?;
                let (demerit, fits) = self.realize(task, watch, values, kept)?;
                all_fit &= fits;
                if !can_block || !demerit.is_some_and(|own| own.blocks) || help + 1 == PRICES.len()
                {
                    break;
                }
                help += 1;
            }
        }
        Ok(all_fit)
    }

    /// Offers machines for these values. Gives the best one's demerit, and whether size was no obstacle.
    fn realize(
        &mut self,
        task: &Task,
        watch: &mut Watch,
        values: Values<'_>,
        kept: &[usize],
    ) -> Result<(Option<Demerit>, bool)> {
        let mut rungs = ladder(values, &task.budget)?;
        let (mut best, mut is_free) = (None, !rungs.is_empty());
        let is_capped = self.wishes.states.is_some();
        // The monitors can count too few violations of a soft guarantee without a deadline. Patience may
        // then gain nothing, so the least patient machine is there to be beaten.
        let is_inexact = |at: usize| {
            !kept.contains(&at)
                && watch.duties[at].automaton.as_ref().is_some_and(|own| own.is_unbounded())
        };
        let first = (rungs.len() > 1 && (0..self.spec.guarantees().len()).any(is_inexact))
            .then(|| rungs.remove(0));
        // Under a cap, patience grows until nothing fits. Otherwise it shrinks until a machine is built.
        if !is_capped {
            rungs.reverse();
        }
        for (at, rung) in first.iter().chain(&rungs).enumerate() {
            let offer = |watch: &mut Watch, task: &Task| self.offer_rung(task, watch, rung, kept);
            let (demerit, fits) = watch
                .attempt(task, effort::OPTIMIZE_ARENA.get() / 3, offer)?
                .unwrap_or((None, false));
            if best.is_none() || demerit.is_some() && demerit < best {
                best = demerit;
            }
            is_free &= fits;
            if at >= usize::from(first.is_some()) && demerit.is_some() != is_capped {
                break;
            }
        }
        Ok((best, is_free))
    }

    /// Posts the smallest form of a policy that is about as good as any that fits, if it beats the best so far.
    fn offer_rung(
        &mut self,
        task: &Task,
        watch: &mut Watch,
        rung: &Rung<'_>,
        kept: &[usize],
    ) -> Result<(Option<Demerit>, bool)> {
        task.announce("making the machine small");
        let forms = self.forms(&watch.space, rung)?;
        let fits = forms.iter().take(2).any(|form| self.fits(form));
        let (kept, mut assessed) = (kept.iter().copied().collect(), Vec::new());
        for (at, form) in forms.into_iter().enumerate().filter(|form| self.fits(&form.1)) {
            assessed.push((self.assess(task, watch, &form, true)?, form, at == 0));
        }
        while let Some(best) =
            assessed.iter().map(|form| form.0 .1).reduce(|a, b| if b < a { b } else { a })
        {
            let limit = best.worse_by(rung.slack.max(0.0) + TIE / 100.0);
            let smallest = assessed.iter().rposition(|form| form.0 .1 <= limit).unwrap_or(0);
            let (mut assessment, mut form, is_policy) = assessed.remove(smallest);
            let demerit = assessment.1;
            if self.is_better(&kept, demerit) {
                if matches!(&form, Controller::Graph(graph) if is_long(graph)) {
                    form = listed(form.circuit(&task.budget)?.into_owned(), &task.budget)?;
                    assessment = self.assess(task, watch, &form, true)?;
                }
                if !self.fits(&form) {
                    continue;
                }
                task.announce("checking the machine");
                match Guaranteed::check(self.spec, &kept, form, &task.budget)? {
                    Some(machine) => self.post(task, machine, Some(assessment)),
                    None if is_policy => {
                        return Err(Error::internal(
                            "the machine for the kept set failed its check",
                        ))
                    }
                    // With endless patience a merged machine can lose kept liveness.
                    None => continue,
                }
            }
            return Ok((Some(demerit), fits));
        }
        Ok((None, false))
    }

    /// The policy's own machine, and then smaller and smaller ones.
    fn forms(&self, space: &Space, rung: &Rung<'_>) -> Result<Vec<Controller>, Halt> {
        let budget = space.bdds.budget();
        let mut forms = vec![listed(rung.policy.circuit(space)?, budget)?];
        let graph = budget.attempt(effort::LIST_DEPLOYED.get(), |own| {
            forms[0].graph(effort::MOST_CHAIN_EDGES.get(), own)
        })?;
        let Some(Ok(mut merger)) = graph.map(|graph| Merger::new(space, &rung.values, &graph))
        else {
            return Ok(forms);
        };
        for tolerance in TOLERANCES {
            match budget
                .attempt(effort::MERGE_DEPLOYED.get(), |budget| merger.merge(tolerance, budget))?
            {
                Some(true) => forms.push(Controller::Graph(merger.graph()?)),
                Some(false) => {}
                None => break,
            }
            if tolerance > 20.0 * rung.slack && forms.last().is_some_and(|form| self.fits(form)) {
                break;
            }
        }
        Ok(forms)
    }
}

/// A winning policy.
struct Rung<'a> {
    values: Values<'a>,
    policy: Policy<'a>,
    /// By how much its violations may grow for the sake of a smaller machine.
    slack: f64,
}

/// Policies that are each more patient than the one before, and have fewer violations.
fn ladder<'a>(values: Values<'a>, budget: &Budget) -> Result<Vec<Rung<'a>>, Halt> {
    let policy = Policy::new(&values, budget)?;
    if policy.wins() {
        return Ok(vec![Rung { values, policy, slack: 0.0 }]);
    }
    let ideal = policy.violations(budget)?;
    let allowed = ideal * (NEAR_FACTOR - 1.0) + NEAR_MARGIN;
    let (mut rungs, mut steps, mut least, mut stalls) = (Vec::new(), 1, f64::MAX, 0);
    loop {
        let rung = budget.attempt(effort::OPTIMIZE_ARENA.get() / 8, |budget| {
            let values = values.with_patience(Patience::new(values.arena, steps), budget)?;
            let policy = Policy::new(&values, budget)?;
            Ok(Rung { slack: ideal + allowed - policy.violations(budget)?, values, policy })
        })?;
        let Some(mut rung) =
            rung.filter(|rung| rung.policy.size() <= effort::MOST_POLICY_NODES.get())
        else {
            return Ok(rungs);
        };
        let excess = allowed - rung.slack;
        // A machine that could be the best there is gives nothing up.
        rung.slack = if excess < TIE { 0.0 } else { rung.slack };
        if excess < 0.97 * least || excess <= allowed {
            (least, stalls) = (excess, 0);
            rungs.push(rung);
        } else {
            stalls += 1;
        }
        if excess <= allowed || steps == MOST_PATIENCE || stalls > 3 {
            return Ok(rungs);
        }
        // The excess is at most the cost of one round of service, spread over the wait.
        let needed = (steps as f64 * excess / allowed) as usize + 1;
        steps =
            needed.clamp(steps + steps / 8 + 1, steps + steps.div_ceil(2) + 1).min(MOST_PATIENCE);
    }
}
