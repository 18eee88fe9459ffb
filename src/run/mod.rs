//! Running methods: what they work on, how they share the cores, and how they are stopped.

mod pause;
pub mod race;
mod task;
pub mod threads;

pub use task::{Decision, Task};
