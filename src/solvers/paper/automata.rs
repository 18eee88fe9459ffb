//! A specification as the automata that the paper's constructions start from.
//!
//! Their manager has a variable for each signal and mark of the property.

use crate::automata::{alternating, buchi, Automaton};
use crate::error::Result;
use crate::logic::bdd::Bdds;
use crate::spec::problem::Problem;
use crate::spec::property::{deterministic_parity, Property};

/// The automaton that was given, or the alternating Büchi automaton of the formula.
pub fn given(problem: &Problem, bdds: &Bdds) -> Result<Automaton> {
    Ok(match &problem.automaton {
        Some(stored) => stored.load(bdds)?,
        None => of_formula(&problem.property, true, bdds)?,
    })
}

/// Past operators multiply its states by the values of their latches.
fn of_formula(property: &Property, positive: bool, bdds: &Bdds) -> Result<Automaton> {
    let automaton = alternating::from_formula(bdds, &property.signed(positive))?;
    Ok(property.observer.absorbed_by(bdds, automaton)?)
}

pub fn deterministic(problem: &Problem, bdds: &Bdds) -> Result<Automaton> {
    deterministic_parity(bdds, &given(problem, bdds)?)
}

pub fn nondeterministic_buchi(problem: &Problem, bdds: &Bdds) -> Result<Automaton> {
    to_buchi(bdds, &given(problem, bdds)?)
}

/// The dual of a Büchi automaton for the violations.
pub fn universal_co_buchi(problem: &Problem, bdds: &Bdds) -> Result<Automaton> {
    let property = &problem.property;
    let violations = match &problem.automaton {
        Some(stored) => alternating::dual(bdds, &stored.load(bdds)?)?,
        None => of_formula(property, false, bdds)?,
    };
    Ok(alternating::dual(bdds, &to_buchi(bdds, &violations)?)?)
}

fn to_buchi(bdds: &Bdds, automaton: &Automaton) -> Result<Automaton> {
    match buchi::nondeterministic(bdds, automaton)? {
        Some(buchi) => Ok(buchi),
        None => to_buchi(bdds, &deterministic_parity(bdds, automaton)?),
    }
}
