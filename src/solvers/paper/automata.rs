//! A specification as the automata that the paper's constructions start from.

use crate::automata::{alternating, buchi, Automaton};
use crate::error::Result;
use crate::logic::bdd::Bdds;
use crate::ltl::normal::Normal;
use crate::spec::problem::Problem;
use crate::spec::property::deterministic_parity;

/// The automaton that was given, or the alternating Büchi automaton of the formula.
pub fn given(problem: &Problem, bdds: &Bdds) -> Result<Automaton> {
    Ok(match &problem.automaton {
        Some(stored) => stored.load(bdds)?,
        None => alternating::from_formula(bdds, &problem.property.normal)?,
    })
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
        None => {
            alternating::from_formula(bdds, &Normal::negated(&property.ltl, property.roots[0]))?
        }
    };
    Ok(alternating::dual(bdds, &to_buchi(bdds, &violations)?)?)
}

fn to_buchi(bdds: &Bdds, automaton: &Automaton) -> Result<Automaton> {
    match buchi::nondeterministic(bdds, automaton)? {
        Some(buchi) => Ok(buchi),
        None => to_buchi(bdds, &deterministic_parity(bdds, automaton)?),
    }
}
