//! Machines with at most a given number of states: whether one wins every word, and the best one.

pub mod optimize;
pub mod search;
