//! The solvers. Each answers one question on one [`Problem`](crate::spec::problem::Problem): whether a machine
//! wins, or which wins most. They know no syntax, and nothing of why they are asked.
//!
//! Each takes a [`Task`](crate::run::Task), and posts checked machines and proved bounds on its record.

pub mod all_inputs;
pub mod any_size;
pub mod bounded_size;
pub mod engine;
pub mod environments;
pub mod merge;
pub mod paper;
pub mod portfolio;
pub mod proposals;
pub mod request;
pub mod timers;

#[cfg(test)]
mod tests;
