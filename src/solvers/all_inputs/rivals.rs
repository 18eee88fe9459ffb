//! Rivals of the exact methods, each of which can prove only one verdict: it wins a restricted game for one player.

use super::game::{Listener, Player, Solution};
use super::{exact, general};
use crate::budget::Halt;
use crate::effort;
use crate::error::Result;
use crate::run::race::{take_turns, Contender};
use crate::run::Task;
use crate::solvers::bounded_size::search::Search;
use crate::solvers::engine::Engine;
use crate::spec::property::Property;
use crate::spec::restriction::{choice, Restriction};
use crate::spec::Semantics;
use crate::turns::Pace;
use std::sync::Arc;

/// Those that are worth their share, given whether the game itself has the shape GR(1).
pub fn contenders(
    property: &Arc<Property>,
    wants: &Listener,
    is_gr1: bool,
) -> Vec<Contender<Solution>> {
    let contender = |longest: u64, choose: fn(&Property, bool) -> Vec<Restriction>| {
        let (property, wants) = (property.clone(), wants.clone());
        let work = move |task: &Task| {
            task.budget.spend(cost_of_deriving(&property))?;
            in_turns(&task.alone(), &property, &wants, choose(&property, is_gr1))
        };
        (longest > 0).then(|| Contender::pausing([effort::RIVALS_FIRST_TURN.get(), longest], work))
    };
    let fitted = |for_controller: bool| {
        let (property, wants) = (property.clone(), wants.clone());
        let restriction = Restriction { for_controller, is_fitted: true, ..Restriction::default() };
        let work = move |task: &Task| win(&task.alone(), &property, &restriction, &wants);
        let longest = if for_controller {
            effort::FITTED_TURN.get()
        } else {
            effort::FITTED_OPPONENT_TURN.get()
        };
        (longest > 0 && !is_gr1)
            .then(|| Contender::pausing([effort::RIVALS_FIRST_TURN.get(), longest], work))
    };
    let search = |for_controller: bool| {
        let (property, wants) = (property.clone(), wants.clone());
        let work = move |task: &Task| {
            let mut problem = task.problem.with_just(if for_controller {
                (*property).clone()
            } else {
                property.dual()
            });
            if !for_controller {
                problem.semantics = if problem.semantics == Semantics::Moore {
                    Semantics::Mealy
                } else {
                    Semantics::Moore
                };
            }
            let problem = problem.at_bound(1);
            let own = task.for_problem(problem.on_all_inputs()).alone();
            let mut search = Search::default();
            for states in 1..=2 {
                if let Some(machine) = search.run(&own, states)? {
                    let winner =
                        if for_controller { Player::Controller } else { Player::Environment };
                    task.record.ledger.credit("search");
                    let circuit = machine.controller().circuit(&task.budget)?.into_owned();
                    return Ok(Solution::new(winner, wants(winner).then_some(circuit)));
                }
            }
            Err(Halt::NothingFound.into())
        };
        let longest = effort::SEARCH_TURN.get();
        (longest > 0).then(|| Contender::pausing([effort::RIVALS_FIRST_TURN.get(), longest], work))
    };
    [
        contender(effort::RIVALS_TURN.get(), small_games),
        fitted(true),
        fitted(false),
        search(true),
        search(false),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn cost_of_deriving(property: &Property) -> u64 {
    property.ltl.size() as u64
}

/// The restrictions that leave a far smaller game, the boldest first. A controller with bound outputs is seldom the one
/// that an author wants, so it is no rival of the GR(1) solver.
pub fn small_games(property: &Property, is_gr1: bool) -> Vec<Restriction> {
    let mut all = Vec::new();
    let mut bind = |for_controller: bool, kept: usize, value: Option<bool>| {
        let own = choice::few_signals(property, for_controller, kept, value);
        all.extend(own.filter(|own| !all.contains(own)));
    };
    for kept in 0..effort::FIXED_OUTPUT_RIVALS.get() * usize::from(!is_gr1) {
        [false, true].into_iter().for_each(|value| bind(true, kept, Some(value)));
    }
    for kept in 0..effort::FIXED_INPUT_RIVALS.get() {
        [false, true].into_iter().for_each(|value| bind(false, kept, Some(value)));
    }
    for kept in 1..=effort::TIED_RIVALS.get() {
        bind(false, kept, None);
        if !is_gr1 {
            bind(true, kept, None);
        }
    }
    all.extend(choice::few_guarantees(property));
    all
}

fn in_turns(
    task: &Task,
    property: &Arc<Property>,
    wants: &Listener,
    all: Vec<Restriction>,
) -> Result<Solution> {
    let first = effort::RESTRICTION_FIRST_TURN.get() + 2 * cost_of_deriving(property);
    let contender = |restriction: Restriction| {
        let (property, wants) = (property.clone(), wants.clone());
        Contender::new(move |task| win(task, &property, &restriction, &wants))
            .paced(Pace::quadrupling(first))
    };
    take_turns(task, all.into_iter().map(contender).collect())
}

/// A solution of the original game if the restricted one is won for its player, and else [`Halt::NothingFound`].
pub fn win(
    task: &Task,
    property: &Property,
    restriction: &Restriction,
    wants: &Listener,
) -> Result<Solution> {
    task.budget.spend(cost_of_deriving(property))?;
    let restricted = restriction.apply(property).ok_or(Halt::Inapplicable)?;
    let player = if restriction.for_controller { Player::Controller } else { Player::Environment };
    let (whole, wants, name) = (task.clone(), wants.clone(), name(restriction));
    let dbg = std::env::var("DBG").is_ok().then(|| {
        format!(
            "{name} {} {} {} {:?}",
            restriction.for_controller,
            restriction.bindings.len(),
            restriction.dropped.len(),
            restriction.bindings.values().next()
        )
    });
    if let Some(d) = &dbg {
        eprintln!("try {d}");
    }
    let listener: Listener = Arc::new(move |winner| {
        if let Some(d) = &dbg {
            eprintln!("{d}: {winner:?}");
        }
        if winner == player && whole.problem.bounded().is_none() {
            whole.record.ledger.credit(name);
        }
        winner == player && wants(winner)
    });
    let own = &Task { record: Arc::new(task.record.aside()), ..task.clone() };
    let mut solution = match restriction.is_fitted {
        true => {
            exact::by_gr1(own, exact::shape(&restricted).ok_or(Halt::Inapplicable)?, &listener)?
        }
        false => general::solve(own, &restricted.timed(), (Engine::Portfolio, player), listener)?,
    };
    if solution.winner != player {
        return Err(Halt::NothingFound.into());
    }
    solution.machine = solution.machine.map(|circuit| restriction.lift(circuit, property));
    solution.certificate.iter_mut().for_each(|own| own.restriction = Some(restriction.clone()));
    Ok(solution)
}

/// The method that is credited with a win.
fn name(restriction: &Restriction) -> &'static str {
    match (restriction.is_fitted, restriction.bindings.is_empty()) {
        (true, _) => "fitted-gr1",
        (false, true) => "few-guarantees",
        (false, false) => "few-signals",
    }
}
