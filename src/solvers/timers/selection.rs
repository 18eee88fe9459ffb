//! Finding timers with which the game on all inputs is won.

use super::conditions::Conditions;
use super::persistence;
use super::reader::Watch;
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::findings::scope::{Fact, Losses, Scope};
use crate::findings::Claim;
use crate::lasso::alarm::Alarm;
use crate::logic::aig::Lit;
use crate::logic::bits::Bits;
use crate::logic::subsets::minimal_subset;
use crate::logic::table::Table;
use crate::ltl::{Formula, Ltl, Op};
use crate::machine::Controller;
use crate::run::race::attempt;
use crate::run::Task;
use crate::solvers::all_inputs;
use crate::solvers::all_inputs::game::Player;
use crate::solvers::engine::Engine;
use crate::spec::problem::{Problem, Subject};
use crate::spec::property::Property;
use crate::turns::{Pace, Turns};
use num_bigint::BigUint;

/// Timers, and what the controller sets out to do as long as they are silent.
#[derive(Clone, Default)]
pub struct Plan {
    pub timers: Vec<Lit>,
    /// A property that implies the problem's on the words of the bound, and has a far smaller game.
    pub narrowed: Option<Property>,
    /// What its game took, once that is won.
    pub ticks: u64,
}

impl Plan {
    /// Whether this is just the specification on all inputs.
    pub fn needs_no_bound(&self) -> bool {
        self.timers.is_empty() && self.narrowed.is_none()
    }
}

/// Plans that take turns, with more effort each time. The search can be resumed.
pub struct Plans {
    conditions: Conditions,
    open: Turns<Plan>,
}

impl Plans {
    /// No timer, the narrowed games, all timers, and each alone.
    pub fn new(problem: &Problem) -> Plans {
        let conditions = Conditions::of(&problem.property);
        let with = |timers: &[Lit]| Plan { timers: timers.to_vec(), ..Plan::default() };
        let (mut open, first) = (Vec::new(), effort::FIRST_PLAN.get());
        open.push((Plan::default(), first));
        if let Some(property) = persistence::property(&problem.property, problem.bound) {
            open.insert(0, (Plan { narrowed: Some(property), ..Plan::default() }, first));
        }
        for &timer in &conditions.all {
            let reads = conditions.gates.support([timer]).into_iter().collect();
            if let Some(property) = narrowed(problem, reads) {
                open.push((Plan { narrowed: Some(property), ..with(&[timer]) }, 4 * first));
            }
        }
        if conditions.all.len() > 1 {
            open.push((with(&conditions.all), 4 * first));
        }
        open.extend(conditions.all.iter().map(|&timer| (with(&[timer]), first)));
        let open = open.into_iter().map(|(plan, ticks)| (plan, Pace::quadrupling(ticks))).collect();
        Plans { conditions, open }
    }

    /// What must hold on all inputs under a plan, apart from the hard formulas.
    pub fn aim(&self, problem: &Problem, plan: &Plan) -> Property {
        let property = plan.narrowed.as_ref().unwrap_or(&problem.property);
        self.alarm(problem, plan).map_or_else(|| property.clone(), |alarm| property.unless(&alarm))
    }

    pub fn alarm(&self, problem: &Problem, plan: &Plan) -> Option<Alarm> {
        (!plan.timers.is_empty())
            .then(|| Alarm::timers(&self.conditions.gates, &plan.timers, problem.bound))
    }

    /// A plain machine for a plan and these guarantees, which together make `aim`.
    pub fn watching(
        &self,
        task: &Task,
        plan: &Plan,
        kept: &[usize],
        aim: &Property,
    ) -> Result<Controller> {
        let wanted = plan.narrowed.as_ref().unwrap_or(&task.problem.property);
        let (gates, timers, kept) =
            (&self.conditions.gates, &plan.timers, &task.problem.kept(kept));
        Watch { gates, timers, wanted, kept }.machine(task, aim)
    }

    /// Whether some machine follows a plan, and keeps these guarantees whatever the timers do.
    pub fn works(&self, task: &Task, plan: &Plan, kept: &[usize]) -> Result<bool> {
        let property = task.problem.keeping(kept, self.aim(&task.problem, plan));
        // Counters multiply the states, which the symbolic solver does not mind.
        let engine = if plan.needs_no_bound() { Engine::Portfolio } else { Engine::Symbolic };
        let winner = all_inputs::solve(task, &property, engine, |_| false)?.winner;
        if plan.needs_no_bound() && kept.is_empty() && task.problem.subject == Subject::Whole {
            task.record.post(match winner {
                Player::Controller => Claim::Achieves(Scope::ALL_INPUTS, BigUint::ZERO),
                Player::Environment => Claim::Loses(Scope::ALL_INPUTS, Losses::one()),
            });
        }
        Ok(winner == Player::Controller)
    }

    /// A plan that works; [`Halt::NothingFound`] if none does.
    pub fn find(&mut self, task: &Task) -> Result<Plan> {
        if task.problem.subject == Subject::Whole
            && task.winnable(Scope::ALL_INPUTS) == Fact::Refuted
        {
            self.open.retain(|plan| !plan.needs_no_bound());
        }
        while let Some(turn) = self.open.next(&task.budget) {
            let (plan, metered) = (&turn.job, turn.budget.metered());
            match self.works(&task.within(&metered), plan, &[]) {
                Ok(true) => return Ok(Plan { ticks: metered.effort_spent(), ..turn.job }),
                // Fewer timers know less, and a narrowed game asks for more.
                Ok(false) if plan.narrowed.is_none() => self.open.retain(|other| {
                    other.narrowed.is_some() && other.timers.is_empty()
                        || !other.timers.iter().all(|timer| plan.timers.contains(timer))
                }),
                Ok(false) => {}
                Err(error) if error.halt().is_some() => _ = self.open.again(turn, &task.budget)?,
                Err(error) => return Err(error),
            }
        }
        Err(Halt::NothingFound.into())
    }

    /// A plan that works with some of the timers of one that does, as few as is quick to find.
    pub fn lean(&self, task: &Task, plan: Plan) -> Result<Plan> {
        let with = |timers: &[Lit]| Plan { timers: timers.to_vec(), ..plan.clone() };
        let mut least = plan.clone();
        let mut suffice = |task: &Task, timers: &[Lit]| {
            let works =
                |task: &Task| Ok(!timers.is_empty() && self.works(task, &with(timers), &[])?);
            let works = attempt(task, effort::PLAN_GAME.get(), works)? == Some(true);
            if works && timers.len() < least.timers.len() {
                least = with(timers);
            }
            Ok(works)
        };
        attempt(task, 4 * effort::PLAN_GAME.get(), |task| {
            minimal_subset(&plan.timers, |timers| suffice(task, timers))
        })?;
        Ok(least)
    }
}

/// The specification with each premise that bears on the inputs `reads` broken outright, through the
/// part of it that does. That implies the specification, since it is the conjunction of the guarantees
/// under their premises. `None` if no premise is both concerned and open to the controller's influence.
fn narrowed(problem: &Problem, mut reads: Bits) -> Option<Property> {
    let (property, mut premises) = (&problem.property, Table::default());
    if problem.subject != Subject::Whole {
        return None;
    }
    problem.guarantees.iter().for_each(|guarantee| _ = premises.add(guarantee.assumed));
    let parts: Vec<Vec<(Formula, Bits)>> = (premises.iter())
        .map(|&premise| conjuncts(&property.ltl, premise))
        .map(|parts| parts.into_iter().map(|part| (part, property.ltl.signals(&[part]))).collect())
        .collect();
    let inputs: Bits = (0..property.inputs).collect();
    let touches = |signals: &Bits, reads: &Bits| !signals.intersection(reads).is_empty();
    while let Some((_, signals)) = (parts.iter().flatten())
        .find(|part| touches(&part.1, &reads) && !part.1.intersection(&inputs).is_subset(&reads))
    {
        reads = reads.union(&signals.intersection(&inputs));
    }
    let (mut ltl, mut aims, mut is_narrower) = (Ltl::clone(&property.ltl), Vec::new(), false);
    for (&premise, parts) in premises.iter().zip(&parts) {
        let concerned: Vec<_> = parts.iter().filter(|part| touches(&part.1, &reads)).collect();
        if concerned.iter().any(|part| !part.1.is_subset(&inputs)) {
            let all = ltl.and(concerned.iter().map(|part| part.0));
            aims.push(ltl.add(Op::Not(all)));
            is_narrower = true;
        } else {
            let own = problem.guarantees.iter().filter(|guarantee| guarantee.assumed == premise);
            aims.extend(own.map(|guarantee| guarantee.formula));
        }
    }
    let root = ltl.and(aims);
    is_narrower.then(|| Property::new(property.atoms().clone(), ltl, root))
}

fn conjuncts(ltl: &Ltl, formula: Formula) -> Vec<Formula> {
    let (mut parts, mut open) = (Table::default(), vec![formula]);
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(part) = open.pop() {
        match &ltl[part] {
            _ if !seen.insert(part) => {}
            Op::And(all) => open.extend(all.iter().rev()),
            _ => _ = parts.add(part),
        }
    }
    parts.into_values()
}
