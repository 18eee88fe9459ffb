//! From a formula to a Boolean combination of small deterministic automata.
//!
//! The model checker confirms what the solvers build on this, so it uses nothing from here.

pub mod condition;
pub mod derivative;
pub mod formula;
pub mod leaf;
mod normalize;
pub mod zielonka;
