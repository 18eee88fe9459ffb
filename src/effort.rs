//! How much work each step gets, in ticks of very roughly a microsecond.
//!
//! These change only how long an answer takes and how much comes with it, never whether it is
//! right. Each names the suite of `bench/run.py` that shows its effect.

/// The first turn of a method in a race; each later one is twice as long. Suite `paper`: most rows
/// end within one turn.
pub const FIRST_TURN: u64 = 4_000;

/// Plain bounded search, before other methods join it. Suite `paper`: starting threads costs more
/// than the small rows take.
pub const SEARCH_ALONE: u64 = 10_000;

/// The same for each size of `--smallest`, where the search keeps its words. Suite `hard`.
pub const SEARCH_ALONE_PER_SIZE: u64 = 500_000;

/// Finding points of runs that need different states. Suite `growth`: the watchdog's sizes.
pub const DISTINCT_POINTS: u64 = 100_000;

/// The tree game on few words, before other methods join it. Suite `frontier`.
pub const TREE_ALONE: u64 = 20_000;

/// The first turn of one set of timers, the search through all of them for a machine, and each further
/// game with those that work. Suites `frontier` and `defaults`.
pub const FIRST_PLAN: u64 = 2_000;
pub const FIND_PLAN: u64 = 500_000;
pub const PLAN_GAME: u64 = 100_000;

/// All the work on machines with timers, and its first turn in a race. Suite `defaults`.
pub const TIMERS: u64 = 6_000_000;
pub const TIMERS_FIRST_TURN: u64 = 200_000;

/// A machine for all inputs where a bound was asked for, once one is known to exist. Suite `defaults`.
pub const NO_BOUND: u64 = 10_000_000;

/// Each try at keeping more guarantees; all of them together get four times as much. Suite `defaults`.
pub const KEEP_ONE_MORE: u64 = 50_000;

/// Each merit of a machine that may be given out, and each way to fewer vacuous wins. Suite `defaults`.
pub const MERITS: u64 = 60_000;
pub const FEWER_VACUOUS: u64 = 100_000;

/// Merging states by the checker's word. Suite `defaults`.
pub const MERGE: u64 = 500_000;

/// Checking a machine with timers on all inputs, before it is checked word by word. Suite `defaults`.
pub const CHECK_WITH_ALARM: u64 = 200_000;

/// The search for states that read two inputs each. Suite `defaults`.
pub const NARROW_SEARCH: u64 = 400_000;

/// The same where those may be timers, given what the game with so many timers took. Suite `defaults`.
pub fn watching(game: u64, timers: usize) -> u64 {
    game.saturating_mul(40).max(2_000 << (2 * timers.min(5))).clamp(50_000, 2_000_000)
}

/// Each of the smallest sizes, in the search for a machine smaller than the tree game's. Suite
/// `hard`: the default machines.
pub const SMALLEST_SIZES: u64 = 2_000_000;

/// That whole search, for `synth`. Suite `hard`.
pub const SHRINK: u64 = 3_000_000;

/// The same where the count is the point, or where search seldom succeeds. Suite `known`.
pub const BRIEF_SHRINK: u64 = 250_000;

/// The same among few words: by SAT for a machine that wins the same ones, and of that by local search for one that
/// wins others. Suite `small-jobs`.
pub const SAME_WORDS: u64 = 50_000;
pub const OTHER_WORDS: u64 = 20_000;

/// Local search beside a method that will settle the question. Suite `known`.
pub const LOCAL_SEARCH: u64 = 150_000;

/// Merging the states of the tree game's strategy. Suite `known`, any size.
pub const FOLD_TREE: u64 = 100_000;

/// Merging the states of the parity game's strategy. Suite `paper`.
pub const FOLD_PARITY: u64 = 1_000_000;

/// Whether a MaxSAT core conflicts without one of its members. Suite `optimizers`.
pub const SHRINK_CORE: u64 = 2_000;

/// The most of a turn that MaxSAT takes while the gap is wide. Suite `optimizers`.
pub const MAXSAT_PROBE: u64 = 30_000;

/// A machine for the guarantees that can be kept, as a candidate for the best. Suite `frontier-approx`.
pub const SEED: u64 = 1_000_000;

/// Finding the groups of guarantees that can be solved apart. Suite `hard`: the wide conflict.
pub const SET_ASIDE: u64 = 500_000;

/// The best count for any size, as a cap on a bounded size. Suite `optimizers`.
pub const CEILING: u64 = 400_000;

/// The exact count of a candidate, before a sample is used. Suite `frontier-approx`.
pub const COUNT_CANDIDATE: u64 = 70_000;

/// A search among so many words that a proof is unlikely. Suite `frontier-approx`.
pub const OPEN_ENDED: u64 = 5_000_000;

/// The same for all methods of the default engine together. Suite `frontier-approx`.
pub const WIDE_SEARCH: u64 = 30_000_000;

/// The first turn of the methods that count on diagrams, which is their share of a race. Suite `frontier-approx`.
pub const DIAGRAMS_FIRST_TURN: u64 = 32_000;

/// The search for a machine that wins every hopeful word, beside methods that are complete. Suite `frontier-approx`.
pub const HOPEFUL_WORDS: u64 = 4_000_000;

/// With too many words to list: whether all can be won, and how many at the most. Suite
/// `frontier-approx`.
pub const UNLISTED_VERDICT: u64 = 4_000_000;
pub const UNLISTED_CEILING: u64 = 4_000_000;

/// Each part of describing a finished machine. Suite `frontier`: the runs with a machine.
pub const DESCRIBE: u64 = 1_000_000;

/// The count that `check` is asked for, before a sample is used. Suite `checker`.
pub const COUNT: u64 = 30_000_000;

/// Each figure that adds to an explanation without being its point. Suite `frontier`, whose
/// specifications it keeps to a few seconds.
pub const DETAIL: u64 = 5_000_000;

/// The explicit solver of the game on all inputs, before the symbolic one joins it. Suite
/// `requirements`: starting threads costs more than its rows take.
pub const GAME_ALONE: u64 = 6_000;

/// The first turn of the GR(1) solver in a race on one thread. Suite `spectra`.
pub const GR1_FIRST_TURN: u64 = 32_000;

/// The GR(1) solver on a set of guarantees, before the others join it. Suite `spectra-conflicts`.
pub const SUBSET_ALONE: u64 = 200_000;

/// The other solver's try at a smaller machine. Suite `machines`: the circuits' sizes.
pub const SECOND_MACHINE: u64 = 300_000;

/// Merging the states of a strategy on all inputs. Suite `machines`: the circuits' sizes.
pub const FOLD_STRATEGY: u64 = 1_500_000;

/// Counting the states of a circuit that was built. Suite `machines`: the wide rows have too many.
pub const LIST_STATES: u64 = 100_000;

/// The environment's machine and its check, where nobody asked for it. Suite `unbounded`.
pub const CONFIRM_REFUTATION: u64 = 2_000_000;

/// Each fact on what a result is worth. Suite `paper`, which they must not slow, and `conflicts`.
pub const WORTH: u64 = 300_000;

/// Each game that makes the environment's story plainer. Suite `conflicts`.
pub const STORY_STEP: u64 = 300_000;

/// Further conflicts, where no time limit says how long to look for them. Suite `conflicts`.
pub const MORE_CONFLICTS: u64 = 10_000_000;

/// The first turn of each question of a review; each later one is four times as long. Suite `review`.
pub const REVIEW_TURN: u64 = 500_000;

/// The trace of a finding, or the requirements that it follows from, by its place among those of its kind. Suite
/// `review`.
pub fn reason(place: usize) -> u64 {
    (1_000_000 >> place.min(6)).max(20_000)
}

/// Each small size that is tried before a generous one, for each state of the latter. Suite `growth`.
pub const SMALLER_SIZE_PER_STATE: u64 = 2_000;

/// One size in the search for a small machine at growing sizes. Suite `hard`: the default machines.
pub fn ladder_rung(states: usize) -> u64 {
    150 * (states.pow(3) + 100) as u64
}

/// One size's turn in local search over several. Suite `known`.
pub fn local_turn(states: usize) -> u64 {
    1_000 * (states * states) as u64
}

/// What playing the whole tree is expected to take for each word. Suite `frontier`.
pub const LISTING_PER_WORD: u64 = 10;

/// Its first turn where it shares a thread. Suite `frontier`.
pub const SHARED_LISTING: u64 = 50_000;

/// Listing that is expected to take less is done without a second thought. Suite `checker`.
pub const QUICK_LISTING: u64 = 30_000;

/// Listing that takes less is not worth starting threads for. Suite `checker`.
pub const PARALLEL_LISTING: u64 = 500;

/// Listing the states of a circuit, for a page. Suite `sweep`.
pub const TRANSITIONS: u64 = 1_000_000;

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

/// Past this much for its own game, a specification has a few likely repairs tried before a conflict
/// is looked for, and the others on the conflict first. Suite `repair`: the first repairs of `real`.
pub const SLOW_GAME: u64 = 10_000;
pub const FIRST_CANDIDATES: usize = 16;

/// Random words are tried before a game on whether a formula is satisfiable: at most so many, with
/// at most so many subformulas in all. Suite `repair`.
pub const GUESSED_WORDS: usize = 40;
pub const GUESSED_SUBFORMULAS: usize = 2_000;

/// How often that search is run, each time with four times the effort, while it finds nothing.
pub const REPAIR_ROUNDS: usize = 4;

/// What setting up a game takes, and reading a file, which count no ticks themselves. Suite `repair`.
pub const REPAIR_OVERHEAD: u64 = 200;
pub const BYTES_READ_PER_TICK: u64 = 8;

/// A count by which a repair is ranked, a word that shows it, and the ceiling beside it. Suite `repair`.
pub const RANK_REPAIR: u64 = 20_000;
pub const REPAIR_EXAMPLE: u64 = 100_000;
pub const REPAIR_CEILING: u64 = 2_000_000;

// The rest are sizes, not ticks: where one method gives way to another.

/// Under a time limit, the share of it that an open-ended search gets. The rest is for describing its machine.
pub const MOST_OF_TIME: f64 = 0.92;

/// Up to this many words the whole tree is played at once. Suite `known`, any size.
pub const FEW_WORDS: u64 = 3_000;

/// Past this many words local search runs before the tree game. Suite `frontier-approx`.
pub const MANY_WORDS: u64 = 200_000;

/// Past this many words a proof is unlikely, and the search ends after [`WIDE_SEARCH`]. Suite
/// `frontier-approx`.
pub const MOST_WORDS_TO_PERSIST: u64 = 1 << 22;

/// Fewer outputs than this do not slow the tree game enough to solve them apart. Suite `hard`: the wide conflict.
pub const FEWEST_OUTPUTS_APART: usize = 8;

/// Past this many words between the best machine and the bound, MaxSAT seldom ends. Suite `optimizers`.
pub const WIDE_GAP: u64 = 40;

/// Up to this many words local search uses all; past it, a sample of a sixth as many. Suite
/// `optimizers`.
pub const MOST_WORDS_ANNEALED: u64 = 24_000;

/// Sizes past the first are slow to try, which is worth it only in place of a machine as large as
/// the second. Suite `hard`: the default machines.
pub const QUICK_SIZES: usize = 12;
pub const LARGE_MACHINE: usize = 20_000;

/// A machine is large past the first size if it may have memorized words, and else past the second. Suite
/// `defaults`.
pub const FEW_STATES: usize = 8;
pub const MANY_STATES: usize = 48;

/// Past this many words, a summary points to a machine of any size only if one is known to have no
/// more states than that.
pub const MOST_WORDS_HINTED: u64 = 200;

/// States are merged in machines up to this size, if they lose no more words than this. Suite `defaults`.
pub const MOST_STATES_MERGED: usize = 5_000;
pub const MOST_WORDS_EXCUSED: usize = 100_000;

/// A machine whose step takes more operations is not model checked unasked, since the effort would end
/// with nothing learnt. Suites `known` and `hard`.
pub const LARGEST_APPRAISED: usize = 40_000;

/// The most minimal conflicts that are listed. Suite `conflicts`.
pub const MOST_CONFLICTS: usize = 100;

/// The earlier machines that a cell of a sweep tries before it searches. Suite `sweep`.
pub const MACHINES_TRIED: usize = 4;

// Controllers to deploy, and long runs. Suite `deploy` shows the effect of all of these.

/// The automaton of one guarantee, or of the assumptions.
pub const MONITOR: u64 = 2_000_000;
pub const MOST_MONITOR_STATES: usize = 5_000;

/// One game on the way to the kept set. It grows fourfold while a single guarantee stays undecided.
pub const KEPT_SET_GAME: u64 = 1_000_000;
pub const MOST_KEPT_SET_GAME: u64 = 1 << 36;

/// Finding the fewest kept guarantees that a soft one conflicts with.
pub const CONFLICTS_OF_SOFT: u64 = 4_000_000;

/// The game's own machine for the kept set, before better ones are tried.
pub const FIRST_DEPLOYMENT: u64 = 10_000_000;

/// Whether a machine of the size asked for keeps one more guarantee.
pub const KEPT_WITHIN_SIZE: u64 = 3_000_000;

/// Building the arena in which violations are minimized, and all the work in it.
pub const ARENA: u64 = 3_000_000;
pub const MOST_ARENA_MOVES: usize = 1_000_000;
pub const OPTIMIZE_ARENA: u64 = 24_000_000;

/// One value iteration in it, and the most states of a controller before it is minimized.
pub const VALUE_ITERATION: u64 = 200_000;
pub const MOST_POLICY_NODES: usize = 100_000;

/// Merging the states of a controller to deploy, at one tolerance.
pub const MERGE_DEPLOYED: u64 = 700_000;

/// For a larger one the words of the bound are counted only if that is quick.
pub const LARGEST_DEPLOYED_COUNTED: usize = 600;

/// Annealing on exact rates, at each size.
pub const ANNEAL_DEPLOYED: u64 = 1_000_000;

/// Local search on simulated runs.
pub const LOCAL_DEPLOYMENT: u64 = 2_000_000;

/// Listing the states of a machine, so that its code can be a `switch`. Suite `build`.
pub const LIST_FOR_CODE: u64 = 1_000_000;

/// The violations that follow from one way to give up guarantees, and how many ways are measured. Suite `build`.
pub const MEASURE_OPTION: u64 = 6_000_000;
pub const MOST_OPTIONS_MEASURED: usize = 12;

/// The run of a testbench for one guarantee. Suite `build`.
pub const EXERCISE: u64 = 400_000;

/// Listing the states of a controller to deploy.
pub const LIST_DEPLOYED: u64 = 1_000_000;

/// The exact violations a step, and the run that estimates them otherwise.
pub const EXACT_RATES: u64 = 4_000_000;
pub const MOST_CHAIN_EDGES: usize = 200_000;
pub const ESTIMATED_STEPS: u64 = 200_000;

/// Against bounded environments: each try at a bound or on all inputs, before environments are searched.
/// Suite `environments`.
pub const ENVIRONMENT_BOUND: u64 = 200_000;

/// Finding the function that the constraints of a monitor define. Past it the controller chooses the value.
pub const DETERMINE_MONITOR: u64 = 200_000;
