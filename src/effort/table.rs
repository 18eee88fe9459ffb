//! The tunables, each with its default and its range. Work is in ticks of very roughly a microsecond, and a stage
//! that is given none is switched off.
//!
//! These change only how long an answer takes and how much comes with it, never whether it is
//! right. Each names the suite of `bench/run.py` that shows its effect.

use super::tunable::{tunables, Setting, Tunable, MOST};

tunables! {
    /// The first turn of a method in a race; each later one is twice as long. Suite `paper`: most rows
    /// end within one turn.
    FIRST_TURN: u64 = 4_000, 1..=MOST;

    /// Plain bounded search, before other methods join it. Suite `paper`: starting threads costs more
    /// than the small rows take.
    SEARCH_ALONE: u64 = 10_000, 0..=MOST;

    /// The same for each size of `--smallest`, where the search keeps its words. Suite `hard`.
    SEARCH_ALONE_PER_SIZE: u64 = 500_000, 0..=MOST;

    /// Finding points of runs that need different states. Suite `growth`: the watchdog's sizes.
    DISTINCT_POINTS: u64 = 100_000, 0..=MOST;

    /// The tree game on few words, before other methods join it. Suite `frontier`.
    TREE_ALONE: u64 = 20_000, 0..=MOST;

    /// The first turn of one set of timers, the search through all of them for a machine, and each further
    /// game with those that work. Suites `frontier` and `defaults`.
    FIRST_PLAN: u64 = 2_000, 1..=MOST;
    FIND_PLAN: u64 = 500_000, 0..=MOST;
    PLAN_GAME: u64 = 100_000, 0..=MOST;

    /// All the work on machines with timers, and its first turn in a race. Suite `defaults`.
    TIMERS: u64 = 6_000_000, 0..=MOST;
    TIMERS_FIRST_TURN: u64 = 200_000, 0..=MOST;

    /// A machine for all inputs where a bound was asked for, once one is known to exist. Suite `defaults`.
    NO_BOUND: u64 = 10_000_000, 0..=MOST;

    /// Each try at keeping more guarantees; all of them together get four times as much. Suite `defaults`.
    KEEP_ONE_MORE: u64 = 50_000, 0..=MOST;

    /// Each merit of a machine that may be given out, and each way to fewer vacuous wins. Suite `defaults`.
    MERITS: u64 = 60_000, 0..=MOST;
    FEWER_VACUOUS: u64 = 100_000, 0..=MOST;

    /// Merging states by the checker's word. Suite `defaults`.
    MERGE: u64 = 500_000, 0..=MOST;

    /// Checking a machine with timers on all inputs, before it is checked word by word. Suite `defaults`.
    CHECK_WITH_ALARM: u64 = 200_000, 0..=MOST;

    /// The search for states that read two inputs each. Suite `defaults`.
    NARROW_SEARCH: u64 = 400_000, 0..=MOST;

    /// Each of the smallest sizes, in the search for a machine smaller than the tree game's. Suite
    /// `hard`: the default machines.
    SMALLEST_SIZES: u64 = 2_000_000, 0..=MOST;

    /// That whole search, for `synth`. Suite `hard`.
    SHRINK: u64 = 3_000_000, 0..=MOST;

    /// The same where the count is the point, or where search seldom succeeds. Suite `known`.
    BRIEF_SHRINK: u64 = 250_000, 0..=MOST;

    /// The same among few words: by SAT for a machine that wins the same ones, and of that by local search for one that
    /// wins others. Suite `small-jobs`.
    SAME_WORDS: u64 = 50_000, 0..=MOST;
    OTHER_WORDS: u64 = 20_000, 0..=MOST;

    /// Local search beside a method that will settle the question. Suite `known`.
    LOCAL_SEARCH: u64 = 150_000, 0..=MOST;

    /// Merging the states of the tree game's strategy. Suite `known`, any size.
    FOLD_TREE: u64 = 100_000, 0..=MOST;

    /// Merging the states of the parity game's strategy. Suite `paper`.
    FOLD_PARITY: u64 = 1_000_000, 0..=MOST;

    /// Whether a MaxSAT core conflicts without one of its members. Suite `optimizers`.
    SHRINK_CORE: u64 = 2_000, 0..=MOST;

    /// The most of a turn that MaxSAT takes while the gap is wide. Suite `optimizers`.
    MAXSAT_PROBE: u64 = 30_000, 0..=MOST;

    /// A machine for the guarantees that can be kept, as a candidate for the best. Suite `frontier-approx`.
    SEED: u64 = 1_000_000, 0..=MOST;

    /// Finding the groups of guarantees that can be solved apart. Suite `hard`: the wide conflict.
    SET_ASIDE: u64 = 500_000, 0..=MOST;

    /// The best count for any size, as a cap on a bounded size. Suite `optimizers`.
    CEILING: u64 = 400_000, 0..=MOST;

    /// The exact count of a candidate, before a sample is used. Suite `frontier-approx`.
    COUNT_CANDIDATE: u64 = 70_000, 0..=MOST;

    /// A search among so many words that a proof is unlikely. Suite `frontier-approx`.
    OPEN_ENDED: u64 = 5_000_000, 1..=MOST;

    /// The same for all methods of the default engine together. Suite `frontier-approx`.
    WIDE_SEARCH: u64 = 30_000_000, 0..=MOST;

    /// The first turn of the methods that count on diagrams, which is their share of a race. Suite `frontier-approx`.
    DIAGRAMS_FIRST_TURN: u64 = 32_000, 0..=MOST;

    /// The search for a machine that wins every hopeful word, beside methods that are complete. Suite `frontier-approx`.
    HOPEFUL_WORDS: u64 = 4_000_000, 0..=MOST;

    /// With too many words to list: whether all can be won, and how many at the most. Suite
    /// `frontier-approx`.
    UNLISTED_VERDICT: u64 = 4_000_000, 0..=MOST;
    UNLISTED_CEILING: u64 = 4_000_000, 0..=MOST;

    /// Each part of describing a finished machine. Suite `frontier`: the runs with a machine.
    DESCRIBE: u64 = 1_000_000, 0..=MOST;

    /// The count that `check` is asked for, before a sample is used. Suite `checker`.
    COUNT: u64 = 30_000_000, 0..=MOST;

    /// Each figure that adds to an explanation without being its point. Suite `frontier`, whose
    /// specifications it keeps to a few seconds.
    DETAIL: u64 = 5_000_000, 0..=MOST;

    /// The explicit solver of the game on all inputs, before the symbolic one joins it. Suite
    /// `requirements`: starting threads costs more than its rows take.
    GAME_ALONE: u64 = 6_000, 0..=MOST;

    /// The GR(1) solver on a set of guarantees, before the others join it. Suite `spectra-conflicts`.
    SUBSET_ALONE: u64 = 200_000, 0..=MOST;

    /// The other solver's try at a smaller machine. Suite `machines`: the circuits' sizes.
    SECOND_MACHINE: u64 = 300_000, 0..=MOST;

    /// Merging the states of a strategy on all inputs. Suite `machines`: the circuits' sizes.
    FOLD_STRATEGY: u64 = 1_500_000, 0..=MOST;

    /// Counting the states of a circuit that was built. Suite `machines`: the wide rows have too many.
    LIST_STATES: u64 = 100_000, 0..=MOST;

    /// The environment's machine and its check, where nobody asked for it. Suite `unbounded`.
    CONFIRM_REFUTATION: u64 = 2_000_000, 0..=MOST;

    /// Each fact on what a result is worth. Suite `paper`, which they must not slow, and `conflicts`.
    WORTH: u64 = 300_000, 0..=MOST;

    /// Each game that makes the environment's story plainer. Suite `conflicts`.
    STORY_STEP: u64 = 300_000, 0..=MOST;

    /// Further conflicts, where no time limit says how long to look for them. Suite `conflicts`.
    MORE_CONFLICTS: u64 = 10_000_000, 0..=MOST;

    /// The first turn of each question of a review; each later one is four times as long. Suite `review`.
    REVIEW_TURN: u64 = 500_000, 1..=MOST;

    /// Each small size that is tried before a generous one, for each state of the latter. Suite `growth`.
    SMALLER_SIZE_PER_STATE: u64 = 2_000, 0..=MOST;

    /// What playing the whole tree is expected to take for each word. Suite `frontier`.
    LISTING_PER_WORD: u64 = 10, 0..=MOST;

    /// Its first turn where it shares a thread. Suite `frontier`.
    SHARED_LISTING: u64 = 50_000, 0..=MOST;

    /// Listing that is expected to take less is done without a second thought. Suite `checker`.
    QUICK_LISTING: u64 = 30_000, 0..=MOST;

    /// Listing that takes less is not worth starting threads for. Suite `checker`.
    PARALLEL_LISTING: u64 = 500, 0..=MOST;

    /// Listing the states of a circuit, for a page. Suite `sweep`.
    TRANSITIONS: u64 = 1_000_000, 0..=MOST;

    /// Past this much for its own game, a specification has a few likely repairs tried before a conflict
    /// is looked for, and the others on the conflict first. Suite `repair`: the first repairs of `real`.
    SLOW_GAME: u64 = 10_000, 0..=MOST;
    FIRST_CANDIDATES: usize = 16, 0..=MOST;

    /// Random words are tried before a game on whether a formula is satisfiable: at most so many, with
    /// at most so many subformulas in all. Suite `repair`.
    GUESSED_WORDS: usize = 40, 0..=MOST;
    GUESSED_SUBFORMULAS: usize = 2_000, 0..=MOST;

    /// How often that search is run, each time with four times the effort, while it finds nothing.
    REPAIR_ROUNDS: usize = 4, 1..=MOST;

    /// What setting up a game takes, and reading a file, which count no ticks themselves. Suite `repair`.
    REPAIR_OVERHEAD: u64 = 200, 0..=MOST;
    BYTES_READ_PER_TICK: u64 = 8, 1..=MOST;

    /// A count by which a repair is ranked, a word that shows it, and the ceiling beside it. Suite `repair`.
    RANK_REPAIR: u64 = 20_000, 0..=MOST;
    REPAIR_EXAMPLE: u64 = 100_000, 0..=MOST;
    REPAIR_CEILING: u64 = 2_000_000, 0..=MOST;

    // The rest are sizes, not ticks: where one method gives way to another.

    /// Under a time limit, the share of it that an open-ended search gets. The rest is for describing its machine.
    MOST_OF_TIME: f64 = 0.92, 0.5..=1.0;

    /// Up to this many words the whole tree is played at once. Suite `known`, any size.
    FEW_WORDS: u64 = 3_000, 0..=MOST;

    /// Past this many words local search runs before the tree game. Suite `frontier-approx`.
    MANY_WORDS: u64 = 200_000, 0..=MOST;

    /// Past this many words a proof is unlikely, and the search ends after [`WIDE_SEARCH`]. Suite
    /// `frontier-approx`.
    MOST_WORDS_TO_PERSIST: u64 = 1 << 22, 0..=MOST;

    /// Fewer outputs than this do not slow the tree game enough to solve them apart. Suite `hard`: the wide conflict.
    FEWEST_OUTPUTS_APART: usize = 8, 0..=MOST;

    /// Past this many words between the best machine and the bound, MaxSAT seldom ends. Suite `optimizers`.
    WIDE_GAP: u64 = 40, 0..=MOST;

    /// Up to this many words local search uses all; past it, a sample of a sixth as many. Suite
    /// `optimizers`.
    MOST_WORDS_ANNEALED: u64 = 24_000, 6..=MOST;

    /// Sizes past the first are slow to try, which is worth it only in place of a machine as large as
    /// the second. Suite `hard`: the default machines.
    QUICK_SIZES: usize = 12, 0..=MOST;
    LARGE_MACHINE: usize = 20_000, 0..=MOST;

    /// A machine is large past the first size if it may have memorized words, and else past the second. Suite
    /// `defaults`.
    FEW_STATES: usize = 8, 0..=MOST;
    MANY_STATES: usize = 48, 0..=MOST;

    /// Past this many words, a summary points to a machine of any size only if one is known to have no
    /// more states than that.
    MOST_WORDS_HINTED: u64 = 200, 0..=MOST;

    /// States are merged in machines up to this size, if they lose no more words than this. Suite `defaults`.
    MOST_STATES_MERGED: usize = 5_000, 0..=MOST;
    MOST_WORDS_EXCUSED: usize = 100_000, 0..=MOST;

    /// A machine whose step takes more operations is not model checked unasked, since the effort would end
    /// with nothing learnt. Suites `known` and `hard`.
    LARGEST_APPRAISED: usize = 40_000, 0..=MOST;

    /// The most minimal conflicts that are listed. Suite `conflicts`.
    MOST_CONFLICTS: usize = 100, 1..=MOST;

    /// The earlier machines that a cell of a sweep tries before it searches. Suite `sweep`.
    MACHINES_TRIED: usize = 4, 0..=MOST;

    // Controllers to deploy, and long runs. Suite `deploy` shows the effect of all of these.

    /// The automaton of one guarantee, or of the assumptions.
    MONITOR: u64 = 2_000_000, 0..=MOST;
    MOST_MONITOR_STATES: usize = 5_000, 0..=MOST;

    /// One game on the way to the kept set. It grows fourfold while a single guarantee stays undecided.
    KEPT_SET_GAME: u64 = 1_000_000, 1..=MOST;
    MOST_KEPT_SET_GAME: u64 = 1 << 36, 0..=MOST;

    /// Finding the fewest kept guarantees that a soft one conflicts with.
    CONFLICTS_OF_SOFT: u64 = 4_000_000, 0..=MOST;

    /// The game's own machine for the kept set, before better ones are tried.
    FIRST_DEPLOYMENT: u64 = 10_000_000, 0..=MOST;

    /// Whether a machine of the size asked for keeps one more guarantee.
    KEPT_WITHIN_SIZE: u64 = 3_000_000, 0..=MOST;

    /// Building the arena in which violations are minimized, and all the work in it.
    ARENA: u64 = 3_000_000, 0..=MOST;
    MOST_ARENA_MOVES: usize = 1_000_000, 0..=MOST;
    OPTIMIZE_ARENA: u64 = 24_000_000, 0..=MOST;

    /// One value iteration in it, and the most states of a controller before it is minimized.
    VALUE_ITERATION: u64 = 200_000, 0..=MOST;
    MOST_POLICY_NODES: usize = 100_000, 0..=MOST;

    /// Merging the states of a controller to deploy, at one tolerance.
    MERGE_DEPLOYED: u64 = 700_000, 0..=MOST;

    /// For a larger one the words of the bound are counted only if that is quick.
    LARGEST_DEPLOYED_COUNTED: usize = 600, 0..=MOST;

    /// Annealing on exact rates, at each size.
    ANNEAL_DEPLOYED: u64 = 1_000_000, 0..=MOST;

    /// Local search on simulated runs.
    LOCAL_DEPLOYMENT: u64 = 2_000_000, 0..=MOST;

    /// Listing the states of a machine, so that its code can be a `switch`. Suite `build`.
    LIST_FOR_CODE: u64 = 1_000_000, 0..=MOST;

    /// The violations that follow from one way to give up guarantees, and how many ways are measured. Suite `build`.
    MEASURE_OPTION: u64 = 6_000_000, 0..=MOST;
    MOST_OPTIONS_MEASURED: usize = 12, 0..=MOST;

    /// The run of a testbench for one guarantee. Suite `build`.
    EXERCISE: u64 = 400_000, 0..=MOST;

    /// Listing the states of a controller to deploy.
    LIST_DEPLOYED: u64 = 1_000_000, 0..=MOST;

    /// The exact violations a step, and the run that estimates them otherwise.
    EXACT_RATES: u64 = 4_000_000, 0..=MOST;
    MOST_CHAIN_EDGES: usize = 200_000, 0..=MOST;
    ESTIMATED_STEPS: u64 = 200_000, 1_000..=MOST;

    /// Against bounded environments: each try at a bound or on all inputs, before environments are searched.
    /// Suite `environments`.
    ENVIRONMENT_BOUND: u64 = 200_000, 0..=MOST;

    /// Finding the function that the constraints of a monitor define. Past it the controller chooses the value.
    DETERMINE_MONITOR: u64 = 200_000, 0..=MOST;

    // The solvers of the game on all inputs. Suites `library` and `unbounded`.

    /// The first and the longest turn of the GR(1) solver, and of all other methods together where they share its thread.
    GR1_FIRST_TURN: u64 = 32_000, 1..=MOST;
    GR1_TURN: u64 = 64_000, 0..=MOST;
    BESIDE_GR1_FIRST_TURN: u64 = 2_000, 1..=MOST;
    BESIDE_GR1_TURN: u64 = 64_000, 1..=MOST;

    /// Among those others: the same for the general solvers together, and the longest turn of each.
    GENERAL_FIRST_TURN: u64 = 32_000, 1..=MOST;
    GENERAL_TURN: u64 = 64_000, 0..=MOST;
    SYMBOLIC_TURN: u64 = 32_000, 0..=MOST;
    EXPLICIT_TURN: u64 = 12_000, 0..=MOST;

    /// The same for the game that is fitted to GR(1).
    FITTED_FIRST_TURN: u64 = 8_000, 1..=MOST;
    FITTED_TURN: u64 = 256_000, 0..=MOST;

    /// The first turn of each other rival, and the longest of the environment's small games and of the search for a
    /// machine with at most so many states.
    RIVAL_FIRST_TURN: u64 = 2_000, 1..=MOST;
    SMALL_GAMES_TURN: u64 = 16_000, 0..=MOST;
    SEARCH_TURN: u64 = 4_000, 0..=MOST;
    MOST_STATES_GUESSED: usize = 2, 0..=8;

    /// Once the GR(1) solver has the verdict and builds its machine, the others get one part in so many of their turns.
    SHARE_BEHIND: u64 = 32, 1..=MOST;

    /// The first turn of one small game.
    SMALL_GAME_FIRST_TURN: u64 = 10_000, 1..=MOST;

    /// How many small games there are with inputs fixed, to each value, and with inputs tied. Each keeps one more input of
    /// every class than the one before.
    FIXED_INPUT_GAMES: usize = 3, 0..=16;
    TIED_INPUT_GAMES: usize = 2, 0..=16;

    /// From this many responses on, a GR(1) game is searched for requests that are held until they are served.
    FEWEST_HELD: usize = 8, 0..=MOST;

    /// The sets of guarantees that the environment tries to defeat alone.
    MOST_GUARANTEE_SETS: usize = 12, 0..=MOST;

    /// With at least this many colours, the symbolic solver looks for those that a subgame lacks.
    FEWEST_COLOURS_PRUNED: usize = 4, 0..=MOST;

    /// From this many temporal operators on, a part gets a latch for each if its automaton is not as small.
    FEWEST_OWED_LATCHES: usize = 6, 1..=MOST;
    SMALL_LEAF: u64 = 5_000, 0..=MOST;

    /// All the work on the game of `synth --unbounded`, so that an ablation does not depend on the clock. Under a lower
    /// limit than this the statistics say how much was spent.
    WHOLE_GAME: u64 = MOST, 1..=MOST;

    /// A GR(1) game of at most so many gates and variables goes to the explicit solver first.
    SMALL_GAME: usize = 300, 0..=MOST;

    /// The vertices that a player may add in its first round. Later it may add half as many as there are.
    FIRST_QUOTA: usize = 300, 1..=MOST;

    /// After this many rounds that add little, a player gets more options everywhere.
    MOST_STALLS: usize = 3, 0..=MOST;

    /// How much better an option must look to be tried before one that leads to a known state.
    NOVELTY_COST: f32 = 1.25, 0.0..=100.0;

    /// The states of the automaton of one part, for the explicit solver.
    MOST_EXPLICIT_LEAF_STATES: usize = 20_000, 1..=MOST;

    /// The same for the symbolic solver.
    MOST_SYMBOLIC_LEAF_STATES: usize = 50_000, 1..=MOST;

    /// The symbolic game is solved once for each set of events that matters, so further ones become colours.
    MOST_EVENTS: usize = 5, 0..=16;

    /// A formula with more bounded `X`s than this gets delay latches for them, in place of states.
    MOST_NEXTS_IN_STATES: usize = 3, 0..=MOST;

    /// Up to this many signals are the variables of an automaton. Past it each condition on a letter is one.
    MOST_LEAF_SIGNALS: usize = 12, 0..=64;

    /// Refinement takes a round for each state of a chain, so long automata stay as they are.
    MOST_LEAF_STATES_REFINED: usize = 300, 0..=MOST;

    // Diagrams. Suite `spectra`.

    /// The duties of a GR(1) game are conjoined up to this size.
    MOST_CLUSTER_NODES: usize = 5_000, 0..=MOST;

    /// Past so many nodes in its ranks, a controller has no moves for inputs that break an assumption. Suite `library`.
    LARGE_RANKS: usize = 2_000, 0..=MOST;

    /// The winning regions that are kept as starting points for related games.
    MOST_REGIONS: usize = 16, 0..=MOST;

    /// In a static order, a variable with this many times the neighbours of another is no partner for it. Suite `library`.
    HUB: usize = 16, 1..=1_000_000;

    /// The rounds in which a static order is tightened.
    ORDER_ROUNDS: usize = 40, 0..=10_000;

    /// Gates over more variables than this say little about which belong together.
    LARGEST_GROUP: usize = 10, 1..=64;

    /// The work before the first round of sifting.
    FIRST_SIFTING: u64 = 50_000, 1..=MOST;

    /// An operation is interrupted for a round once that is this many times overdue.
    SIFTING_OVERDUE: u64 = 2, 2..=64;

    /// The cost of all rounds for each unit of work.
    SIFTING_SHARE: u64 = 100, 0..=10_000;

    /// A block moves on until the diagrams have grown by this factor.
    SIFTING_GROWTH: f64 = 1.2, 1.0..=10.0;

    /// A pass that saves less than one node in this many is the last, until the diagrams have grown.
    SIFTING_SETTLED: usize = 10, 1..=MOST;

    /// The managers that are kept for further use. Suite `small-jobs`.
    MOST_SPARES: usize = 6, 0..=64;

    // The best machine of a size. Suite `frontier-approx`.

    /// More states make each step slow, and seldom win more.
    MOST_POLICY_STATES: usize = 8, 1..=32;

    /// Steps that save a smaller share of the losses are left to the best machine.
    SMALL_GAIN: f64 = 0.02, 0.0..=1.0;

    /// How often a change that fails is halved.
    HALVINGS: usize = 4, 1..=16;

    /// The words at stake, as a multiple of those between the best machine and the bound.
    GAPS_AT_STAKE: f64 = 2.0, 0.1..=100.0;

    /// The words of the bound that one check may add to the pool, in merging states.
    WORDS_PER_CHECK: usize = 8, 1..=MOST;

    /// Up to this many states, every state is also tried in place of every other.
    MOST_STATES_PAIRED: usize = 64, 0..=MOST;

    // The model checker. The names in brackets are those of SYNTCOMP's families.

    /// Ticks for one share in the first round. Listing settles most small checks within that, before
    /// any BDD manager or SAT solver is started (lilydemo, ltl2dpa).
    CHECK_FIRST_TURN: u64 = 250, 1..=MOST;

    /// Operators that splitting looks through. TLSF's strict semantics needs five (amba_gr).
    CHECK_NESTING: usize = 8, 0..=64;

    /// Groups that the invariants under one operator are checked in (sweap has thousands).
    MOST_BOUNDED_CASES: usize = 8, 1..=MOST;

    /// Inputs and guesses whose values are listed (ltl2dba_beta 6 has 13).
    MOST_LISTED_FREE: usize = 16, 0..=16;

    /// Listed steps, at about 100 bytes each (lift).
    MOST_LISTED_STEPS: usize = 4_000_000, 1..=MOST;

    /// Gates of all unrolled steps together: 60 steps of an arbiter for 40 clients.
    MOST_UNROLLED_GATES: usize = 2_000_000, 1..=MOST;

    /// Literals in a row that IC3 may fail to drop before it keeps the rest of a cube (collector).
    MOST_FAILED_DROPS: usize = 5, 1..=MOST;

    /// Logic with more variables or gates than this says little about which variables belong together.
    /// One line of mux 125 has 9 variables.
    CHECK_LARGEST_GROUP: usize = 12, 1..=64;

    MOST_GROUP_GATES: usize = 48, 1..=MOST;

    /// Up to this many latches that depend on much come first in the order (ltl2dba_U1 has more).
    MOST_WIDE_LATCHES: usize = 12, 0..=MOST;

    /// The diagrams' room, about a gigabyte. Past it the other methods go on alone.
    CHECK_NODES: usize = 1 << 24, 1..=MOST;

    /// An output with a function as small as nary_latch's is substituted, not named.
    MOST_SUBSTITUTED_NODES: usize = 4, 0..=MOST;

    /// Parts of a relation are conjoined up to this size, and beyond it while they do not double
    /// (round_robin_arbiter, simple_arbiter_with_hints).
    CHECK_CLUSTER_NODES: usize = 4_000, 0..=MOST;

    /// Lassos after which the lazy way takes in all formulas (simple_arbiter_unreal2 50).
    MOST_REFINEMENTS: u32 = 10, 0..=30;

    /// Rounds of a word's loop in which a machine must repeat, past the first thousand steps. A counter
    /// outside the cone can make them very many (`tests/data/slow-counter.aag`).
    TRACE_EFFORT: u64 = 1_000, 1..=MOST;
}
