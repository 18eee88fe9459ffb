//! Rivals of the exact methods, each of which can prove only one verdict.

use super::game::{credit, Listener, Player, Solution};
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
use crate::turns::Pace;
use std::sync::Arc;

/// It gives a solution of the game, or ends with [`Halt::NothingFound`].
pub type Rival = fn(&Task, &Arc<Property>, &Listener) -> Result<Solution>;

/// A rival with its first and its longest turn.
pub fn contender(
    rival: Rival,
    turns: [u64; 2],
    property: &Arc<Property>,
    wants: &Listener,
) -> Contender<Solution> {
    let (property, wants) = (property.clone(), wants.clone());
    Contender::pausing(turns, move |task| {
        task.budget.spend(cost_of_deriving(&property))?;
        rival(&task.alone(), &property, &wants)
    })
}

fn cost_of_deriving(property: &Property) -> u64 {
    property.ltl.size() as u64
}

/// For the controller: the GR(1) solver on a stronger formula.
pub fn fitted(task: &Task, property: &Arc<Property>, wants: &Listener) -> Result<Solution> {
    win(task, property, &Restriction::Fitted, wants)
}

/// For the controller: the search for a machine of very few states, which needs no automaton.
pub fn guess(task: &Task, property: &Arc<Property>, wants: &Listener) -> Result<Solution> {
    let problem = task.problem.with_just(Property::clone(property)).at_bound(1);
    let (own, mut search) = (task.for_problem(problem.on_all_inputs()), Search::default());
    for states in 1..=effort::MOST_STATES_GUESSED.get() {
        if let Some(machine) = search.run(&own, states)? {
            let circuit = machine.controller().circuit(&task.budget)?.into_owned();
            credit(task, "search");
            return Ok(Solution::new(
                Player::Controller,
                wants(Player::Controller).then_some(circuit),
            ));
        }
    }
    Err(Halt::NothingFound.into())
}

/// For the environment: games with few of the inputs or few of the guarantees, in turns.
pub fn small_games(task: &Task, property: &Arc<Property>, wants: &Listener) -> Result<Solution> {
    let pace =
        Pace::quadrupling(effort::SMALL_GAME_FIRST_TURN.get() + 2 * cost_of_deriving(property));
    let contender = |restriction: Restriction| {
        let (property, wants) = (property.clone(), wants.clone());
        Contender::new(move |task| win(task, &property, &restriction, &wants)).paced(pace)
    };
    let all = choice::few_inputs(property).into_iter().chain(choice::few_guarantees(property));
    take_turns(task, all.map(contender).collect())
}

/// A solution of the original game, if the restricted one is won by the player that it is harder for.
pub fn win(
    task: &Task,
    property: &Property,
    restriction: &Restriction,
    wants: &Listener,
) -> Result<Solution> {
    task.budget.spend(cost_of_deriving(property))?;
    let restricted = restriction.apply(property).ok_or(Halt::Inapplicable)?;
    let (player, name) = match restriction {
        Restriction::Fitted => (Player::Controller, "fitted-gr1"),
        Restriction::FewInputs(_) => (Player::Environment, "few-inputs"),
        Restriction::FewGuarantees(_) => (Player::Environment, "few-guarantees"),
    };
    let (whole, wants) = (task.clone(), wants.clone());
    let listener: Listener = Arc::new(move |winner| {
        winner == player && {
            credit(&whole, name);
            wants(winner)
        }
    });
    let own = &Task { record: Arc::new(task.record.aside()), ..task.clone() };
    let mut solution = match player {
        Player::Controller => {
            exact::by_gr1(own, exact::shape(&restricted).ok_or(Halt::Inapplicable)?, &listener)?
        }
        Player::Environment => {
            general::solve(own, &restricted.timed(), (Engine::Portfolio, player), listener)?
        }
    };
    if solution.winner != player {
        return Err(Halt::NothingFound.into());
    }
    solution.machine = solution.machine.map(|circuit| restriction.lift(circuit));
    solution.certificate.iter_mut().for_each(|own| own.restriction = Some(restriction.clone()));
    Ok(solution)
}
