//! The questions that take many calls of the solvers: which guarantees conflict, how to repair them, what
//! to deploy, how few states do, and which of several best machines to give out.

pub mod conflicts;
pub mod deploy;
pub mod diagnosis;
pub mod long_run;
pub mod parts;
pub mod preference;
pub mod repair;
pub mod review;
pub mod ship;
pub mod smallest;
pub mod story;
