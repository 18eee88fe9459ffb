//! The commands, each with its examples.

use super::args::{Approx, Check, Explain, ExportArgs, Report, Sweep, Synth};
use clap::{Parser, Subcommand};

/// Builds a controller even for an unrealizable specification: correct on every input lasso up to a
/// bound, or on as many as any controller can manage.
#[derive(Parser)]
#[command(
    name = "riata",
    version,
    max_term_width = 100,
    after_help = "\
Example:
  riata approx examples/greedy_arbiter.tlsf -k 3 -n 4

Exit codes: 0 REALIZABLE, APPROXIMATE, REPAIRED or PASS; 1 UNREALIZABLE or FAIL; 2 bad input; 3 UNKNOWN."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

// Only the command that is run has its options built, which saves a tenth of a short run. A doc comment on
// a group of options would then replace the command's own, so they have plain ones.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Build a machine that is correct on every input word of the bound
    #[command(after_help = "Examples:
  riata synth examples/greedy_arbiter.tlsf -k 3
  riata synth -f 'F G (p <-> X x)' --ins x -k 3 --smallest -o predictor.aag")]
    Synth(Synth),
    /// Build the machine that is correct on the most words, or the first within epsilon
    #[command(after_help = "Examples:
  riata approx examples/greedy_arbiter.tlsf -k 3 -n 4
  riata approx examples/round_robin.tlsf -k 3 --epsilon 0.4 --smallest
  riata approx examples/mine_pump.tlsf --unbounded --monitor -o pump.v")]
    Approx(Approx),
    /// Count the words on which a machine is correct, and show some that it loses
    #[command(after_help = "Example:
  riata check examples/greedy_arbiter.tlsf --machine arbiter.aag -k 6")]
    Check(Check),
    /// List the input words of the bound that a machine loses, or those that it wins
    #[command(after_help = "Examples:
  riata words examples/greedy_arbiter.tlsf --machine arbiter.aag -k 3
  riata words examples/greedy_arbiter.tlsf --machine arbiter.aag -k 8 --won --most 10 --json")]
    Words(super::words::Words),
    /// Run a machine on random or recorded inputs, and count the violations of each guarantee
    #[command(after_help = "Examples:
  riata simulate examples/mine_pump.tlsf --machine pump.aag --steps 1e6 --probability methane=0.1
  riata simulate examples/mine_pump.tlsf --machine pump.aag --inputs log.csv --html run.html")]
    Simulate(super::simulate::Simulate),
    /// Say why no machine is correct on every word
    #[command(after_help = "Example:
  riata explain examples/gated_arbiter.tlsf -k 2")]
    Explain(Explain),
    /// List what is wrong with the requirements, whether or not they are realizable
    #[command(after_help = "Examples:
  riata review examples/lift.tlsf
  riata review examples/battery.tlsf --strict --allow needless --format sarif -o review.sarif")]
    Review(super::review::Review),
    /// Build the controller to ship: safe, fair, prompt and quiet, as C, Python, Rust or SystemVerilog
    #[command(after_help = "Examples:
  riata build examples/washer.spectra -o washer.c --testbench
  riata build examples/mine_pump.tlsf --soft 27 -o pump.py")]
    Build(super::build::Build),
    /// List small changes that make the specification realizable on all inputs
    #[command(after_help = "Examples:
  riata repair examples/mine_pump.tlsf
  riata repair examples/mine_pump.tlsf --only guarantees --keep 22 -o repaired.tlsf")]
    Repair(super::repair::Repair),
    /// Tabulate the best rates over bounds and sizes
    #[command(after_help = "Example:
  riata sweep examples/watchdog.tlsf -k 1..4 -n 1..4 --results watchdog.jsonl")]
    Sweep(Sweep),
    /// Merge saved sweep results into one table and one page
    #[command(after_help = "Example:
  riata report watchdog.jsonl -o watchdog.html")]
    Report(Report),
    /// Write a formula, a solver instance, an automaton or the bound monitor
    #[command(after_help = "Examples:
  riata export ltl examples/greedy_arbiter.tlsf -p clients=3
  riata export qdimacs examples/round_robin.tlsf -k 2 -n 2 -o round_robin.qdimacs")]
    Export(ExportArgs),
    /// Read a solver's assignment for an exported formula as a machine, and check it
    #[command(after_help = "Example:
  depqbf --qdo watchdog.qdimacs > answer.txt
  riata import examples/watchdog.tlsf -k 1 -n 1 --assignment answer.txt -o watchdog.hoa")]
    Import(super::exchange::Import),
    /// Print a completion script for a shell
    #[command(after_help = "Example:
  riata completions bash > riata.bash")]
    Completions {
        /// The shell to complete for
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = "Example:
  riata man > riata.1")]
    Man,
}
