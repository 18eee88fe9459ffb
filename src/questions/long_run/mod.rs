//! Long runs of a fixed machine: monitors that count violations, the random environment, exact
//! rates, and simulation.
//!
//! A guarantee `G body` is watched by one **instance** of the automaton of `body` for each step. An
//! instance that is rejected is one violation. Any other guarantee has a single instance.

pub mod automaton;
pub mod cycles;
pub mod history;
mod lookup;
pub mod markov;
pub mod monitor;
pub mod rates;
mod sampler;
pub mod simulate;
pub mod space;
mod tracker;

use crate::budget::{Budget, Halt};
use crate::effort;
use crate::error::Result;
use crate::limits::deeper;
use crate::ltl::{Formula, Ltl, Op, Signal};
use crate::run::race::attempt;
use crate::run::Task;
use crate::spec::property::Property;
use crate::spec::{Body, Spec};
use automaton::{resumable, Automaton};
use history::History;
use space::Space;

/// A guarantee, a hard formula or an assumption, as it is watched.
pub struct Duty {
    /// `None` if it is too large to build.
    pub automaton: Option<Automaton>,
    /// An instance starts in every step, and not only in the first.
    pub recurs: bool,
    /// It computes the marks that the automaton reads.
    pub history: History,
}

/// All the monitors of a specification.
pub struct Watch {
    pub space: Space,
    /// The guarantees and then the hard formulas. An automaton is one guarantee.
    pub duties: Vec<Duty>,
    pub assumptions: Vec<Duty>,
    /// What the random environment leaves satisfiable: all assumptions together or, where that is too
    /// large, each of them.
    pub assumed: Vec<Automaton>,
    pub is_assumed_whole: bool,
}

impl Watch {
    /// `probabilities` has one for each input.
    pub fn new(spec: &Spec, probabilities: &[f64], budget: &Budget) -> Result<Watch> {
        let mut watch = Watch::without_environment(spec, probabilities, budget)?;
        let Watch { space, assumed, is_assumed_whole, .. } = &mut watch;
        let all: Vec<Signal> = (0..=spec.signals.names.len()).collect();
        assumed.extend(build(
            space,
            &resumable(spec, |ltl| spec.assumed(ltl)).on_legal_inputs(),
            &all,
            budget,
        )?);
        *is_assumed_whole = !assumed.is_empty();
        for part in spec.assumptions().iter().filter(|_| !*is_assumed_whole) {
            assumed.extend(build(
                space,
                &resumable(spec, |_| part.formula).on_legal_inputs(),
                &all,
                budget,
            )?);
        }
        Ok(watch)
    }

    /// The same with nothing `assumed`, for inputs that are not drawn.
    pub fn without_environment(
        spec: &Spec,
        probabilities: &[f64],
        budget: &Budget,
    ) -> Result<Watch> {
        let shown = spec.guarantees().iter().map(|part| part.shown).chain(spec.hard.clone());
        let formulas = shown.chain(spec.assumptions().iter().map(|part| part.formula));
        let instances: Vec<(Property, bool)> = formulas.map(|f| instance(spec, f)).collect();
        let marks = instances.iter().map(|(own, _)| own.width() - own.signals()).max();
        let (mut space, mut duties) =
            (Space::new(spec, marks.unwrap_or(0), probabilities, budget)?, Vec::new());
        let signals = spec.signals.names.len();
        if let Body::Automaton(_) = spec.body {
            let all: Vec<Signal> = (0..signals).collect();
            let automaton = build(&mut space, &Property::of(spec, budget)?, &all, budget)?;
            duties.push(Duty { automaton, recurs: false, history: History::default() });
        }
        for (whole, recurs) in instances {
            // On its own atoms alone, a formula's automaton costs the same however many others there are.
            let free = whole.with_free_past();
            let atoms: Vec<Signal> = free.ltl.signals(&free.roots).iter().collect();
            let rank = |atom: Signal| atoms.partition_point(|&own| own < atom);
            let property = free.renamed(rank(free.inputs), atoms.len() - rank(free.inputs), rank);
            let places =
                Vec::from_iter(atoms.iter().map(|&atom| atom + usize::from(atom >= signals)));
            let automaton = build(&mut space, &property, &places, budget)?;
            duties.push(Duty { automaton, recurs, history: History::of(&whole) });
        }
        let assumptions = duties.split_off(duties.len() - spec.assumptions().len());
        Ok(Watch { space, duties, assumptions, assumed: Vec::new(), is_assumed_whole: false })
    }

    /// The automaton of all assumptions; [`Halt::Full`] if there is none.
    pub fn whole(&self) -> Result<&Automaton, Halt> {
        self.assumed.first().filter(|_| self.is_assumed_whole).ok_or(Halt::Full)
    }

    /// Runs `work` on at most `ticks` of effort; `None` if it gave up.
    pub fn attempt<T>(
        &mut self,
        task: &Task,
        ticks: u64,
        work: impl FnOnce(&mut Watch, &Task) -> Result<T>,
    ) -> Result<Option<T>> {
        let result = attempt(task, ticks, |task| {
            self.space.bdds.set_budget(&task.budget);
            work(self, task)
        });
        self.space.bdds.set_budget(&task.budget);
        result
    }
}

/// What one instance of a formula must satisfy, and whether one starts in every step.
fn instance(spec: &Spec, formula: Formula) -> (Property, bool) {
    let whole = Property::conjunction(spec, &[formula]).without_excuse();
    match whole.ltl[whole.roots[0]] {
        Op::Globally(_) => (whole.derived(|ltl| body(ltl, whole.roots[0])), true),
        _ => (whole, false),
    }
}

fn build(
    space: &mut Space,
    property: &Property,
    signals: &[Signal],
    budget: &Budget,
) -> Result<Option<Automaton>, Halt> {
    let built = budget.attempt(effort::MONITOR.get(), |budget| {
        space.bdds.set_budget(budget);
        Automaton::new(space, property, signals)
    });
    space.bdds.set_budget(budget);
    built
}

/// What must hold in each step for `G f` to hold. TLSF's `ASSERT { G a; }` is `G G a`, which its
/// author does not take to be violated in all the steps before `a` fails.
fn body(ltl: &mut Ltl, f: Formula) -> Formula {
    let has_globally = |ltl: &Ltl, f: Formula| {
        ltl.subformulas(&[f]).into_iter().any(|part| matches!(ltl[part], Op::Globally(_)))
    };
    match ltl.unfolded(f) {
        Op::Globally(inner) => deeper(|| body(ltl, inner)),
        Op::And(all) if has_globally(ltl, f) => {
            let parts: Vec<Formula> = all.iter().map(|&part| deeper(|| body(ltl, part))).collect();
            ltl.and(parts)
        }
        _ => f,
    }
}
