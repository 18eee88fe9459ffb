//! The stated limits on input. `docs/limits.md` lists them for users.

/// Bytes in a specification or machine file.
pub const FILE_BYTES: usize = 256 << 20;
/// Bytes in a TLSF file or a formula.
pub const FORMULA_BYTES: usize = 16 << 20;
/// Depth of brackets and operators.
pub const NESTING: usize = 20_000;
/// Depth of calls to definitions and predicates.
pub const RECURSION: usize = 5_000;
/// Steps in the expansion of one file.
pub const EXPANSION: u64 = 10_000_000;
/// Distinct subformulas.
pub const SUBFORMULAS: usize = 1_000_000;
/// Inputs and outputs together.
pub const SIGNALS: usize = 8_192;
/// The values of one number.
pub const VALUES: u64 = 1 << 32;
/// The values of a divisor that is no constant.
pub const DIVISORS: usize = 256;
/// The states of the automaton of a trigger.
pub const TRIGGER_STATES: usize = 20_000;
/// The lasso bound k.
pub const BOUND: usize = 256;
/// The state bound n.
pub const STATES: usize = 1_024;
/// Worker threads.
pub const THREADS: usize = 256;
/// States of an automaton or machine in HOA.
pub const HOA_STATES: usize = 5_000_000;
/// Acceptance sets in HOA.
pub const ACCEPTANCE_SETS: usize = 256;
/// Cubes that the labels of one state of an HOA machine stand for.
pub const STATE_CUBES: usize = 1 << 16;
/// Variables, and any other count, in an AIGER header.
pub const AIGER_VARIABLES: usize = 20_000_000;
/// Steps that are read from a recording.
pub const RECORDED_STEPS: u64 = 1_000_000_000;
/// The repairs that one call lists.
pub const REPAIRS: usize = 50;

/// Runs `work`, on a new stack segment if little stack is left. Every recursion whose depth follows
/// the input goes through here.
#[inline]
pub fn deeper<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, work)
}

/// The stack for code that recurses once per BDD variable inside the BDD library.
pub const STACK_BYTES: usize = 32 << 20;
