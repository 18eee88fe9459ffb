//! How much the checker spends on what, each with the benchmark that it serves. No verdict depends
//! on these. Names are those of SYNTCOMP's families.

/// Ticks for one share in the first round. Listing settles most small checks within that, before
/// any BDD manager or SAT solver is started (lilydemo, ltl2dpa).
pub const FIRST_TURN: u64 = 250;

/// The methods in their order, with their shares of a round. A tick of the diagrams takes about five
/// times as long as one of the others, so they get most of the time.
pub const SHARES: [(Method, u64); 5] = [
    // Machines of a few hundred states with dense logic (lift, full_arbiter, and suite `deploy`).
    (Method::Listing, 20),
    // Wide machines with a latch for each client (simple_arbiter, collector).
    (Method::Forward, 4),
    // Counter-strategies that need few of a thousand conjuncts (simple_arbiter_unreal2).
    (Method::Lazy, 1),
    // Invariants of wide logic, whatever the variable order (mux, nary_latch).
    (Method::Induction, 4),
    // Short violations by a machine that is too large for the rest.
    (Method::Unrolling, 1),
];

/// Operators that splitting looks through. TLSF's strict semantics needs five (amba_gr).
pub const MOST_NESTING: usize = 8;
/// Groups that the invariants under one operator are checked in (sweap has thousands).
pub const MOST_BOUNDED_CASES: usize = 8;

/// Inputs and guesses whose values are listed (ltl2dba_beta 6 has 13).
pub const MOST_LISTED_FREE: usize = 16;
/// Listed steps, at about 100 bytes each (lift).
pub const MOST_LISTED_STEPS: usize = 4_000_000;
/// Gates of all unrolled steps together: 60 steps of an arbiter for 40 clients.
pub const MOST_UNROLLED_GATES: usize = 2_000_000;
/// Literals in a row that IC3 may fail to drop before it keeps the rest of a cube (collector).
pub const MOST_FAILED_DROPS: usize = 5;

/// Logic with more variables or gates than this says little about which variables belong together.
/// One line of mux 125 has 9 variables.
pub const LARGEST_GROUP: usize = 12;
pub const MOST_GROUP_GATES: usize = 48;
/// The diagrams' room, about a gigabyte. Past it the other methods go on alone.
pub const DIAGRAM_NODES: usize = 1 << 24;
/// An output with a function as small as nary_latch's is substituted, not named.
pub const MOST_SUBSTITUTED_NODES: usize = 4;
/// Parts of a relation are conjoined up to this size, and beyond it while they do not double
/// (round_robin_arbiter, simple_arbiter_with_hints).
pub const MOST_CLUSTER_NODES: usize = 4_000;
/// Lassos after which the lazy way takes in all formulas (simple_arbiter_unreal2 50).
pub const MOST_REFINEMENTS: u32 = 10;
/// Rounds of a word's loop in which a machine must repeat, past the first thousand steps. A counter
/// outside the cone can make them very many (`tests/data/slow-counter.aag`).
pub const TRACE_EFFORT: u64 = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Listing,
    Forward,
    Lazy,
    Induction,
    Unrolling,
}
