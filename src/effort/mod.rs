//! How much work each step gets: a table of tunables, and the efforts that depend on the problem.

mod table;
mod tunable;

pub use table::*;
pub use tunable::MOST;

/// Sets a tunable for the whole process, from `NAME=VALUE`. It serves benchmarks, and the names are no part of the API.
#[doc(hidden)]
pub fn tune(assignment: &str) -> Result<(), String> {
    let (name, value) = assignment.split_once('=').ok_or("expected NAME=VALUE")?;
    let unknown = || format!("there is no tunable `{name}`; src/effort/table.rs lists them");
    table::ALL.iter().find(|own| own.name == name).ok_or_else(unknown)?.set(value)
}

/// The same where those may be timers, given what the game with so many timers took. Suite `defaults`.
pub fn watching(game: u64, timers: usize) -> u64 {
    game.saturating_mul(40).max(2_000 << (2 * timers.min(5))).clamp(50_000, 2_000_000)
}

/// The trace of a finding, or the requirements that it follows from, by its place among those of its kind. Suite
/// `review`.
pub fn reason(place: usize) -> u64 {
    (1_000_000 >> place.min(6)).max(20_000)
}

/// One size in the search for a small machine at growing sizes. Suite `hard`: the default machines.
pub fn ladder_rung(states: usize) -> u64 {
    150 * (states.pow(3) + 100) as u64
}

/// One size's turn in local search over several. Suite `known`.
pub fn local_turn(states: usize) -> u64 {
    1_000 * (states * states) as u64
}

/// One game in the search for repairs, given what the specification's own took. Suite `repair`.
pub fn repair_game(first: u64) -> u64 {
    first.saturating_mul(6).max(250_000)
}

/// A controller for a repaired file, with its check, given the effort for one game. Suite `repair`.
pub fn repair_controller(game: u64) -> u64 {
    game.saturating_mul(16)
}

/// Guessing at one change to a typed file, given what its own game took. Suite `mutants`.
pub fn repair_guesses(first: u64) -> u64 {
    first.saturating_mul(100).max(4_000_000)
}

/// Finding out whether such a change is degenerate, given the effort for one game. Suite `mutants`.
pub fn repair_examination(game: u64) -> u64 {
    game.saturating_mul(4)
}

/// One stage of that search, such as trying the simple assumptions. Suite `repair`: the rows of
/// `requirements` must get through theirs.
pub fn repair_stage(first: u64) -> u64 {
    first.saturating_mul(12).max(1_000_000)
}
