//! The options of the commands, as clap reads them.

use super::values::{bytes, numbers, one_of, parameter, seconds, shard, Numbers, ENGINES, EXPORTS};
use super::values::{FORMATS, METHODS, SEMANTICS};
use clap::Args;
use riata::{Engine, Epsilon, Export, Format, Method, Semantics};
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

// How to read a specification.
#[derive(Args)]
#[command(next_help_heading = "Specification")]
pub struct Reading {
    /// An LTL formula in Spot's syntax, in place of a file
    #[arg(short, long, value_name = "FORMULA")]
    pub formula: Option<String>,
    /// The inputs of a formula, by name or /regex/; left out, all signals that are not outputs
    #[arg(long, alias = "inputs", value_name = "a,b")]
    pub ins: Option<Vec<String>>,
    /// The outputs of a formula, by name or /regex/; left out, all signals that are not inputs
    #[arg(long, alias = "outputs", value_name = "x,y")]
    pub outs: Option<Vec<String>>,
    /// A file that lists .inputs and .outputs [default for NAME.ltl: NAME.part, if there is one]
    #[arg(long, value_name = "FILE")]
    pub part_file: Option<PathBuf>,
    /// Override a TLSF parameter; may be repeated
    #[arg(short, long = "param", value_name = "NAME=VALUE", value_parser = parameter, value_delimiter = ',')]
    pub parameters: Vec<(String, i64)>,
    /// The component of a FRET project that has several
    #[arg(long, value_name = "NAME")]
    pub component: Option<String>,
    /// The whole numbers that a number of a FRET project is taken to range over; may be repeated
    #[arg(long = "range", value_name = "NAME=LOW..HIGH", value_parser = range, value_delimiter = ',')]
    pub ranges: Vec<(String, RangeInclusive<i64>)>,
    /// Override what the file says; Mealy where nothing does
    #[arg(long, ignore_case = true, value_parser = one_of(SEMANTICS))]
    pub semantics: Option<Semantics>,
    /// An LTL formula that must hold on every input word, lasso or not; may be repeated
    #[arg(long, value_name = "FORMULA")]
    pub hard: Vec<String>,
    /// Guarantees that must be kept on all inputs, with their assumptions: lines, names, or numbers like '#2'
    #[arg(long, value_name = "LINES", value_delimiter = ',')]
    pub keep: Vec<String>,
    /// Assumptions and guarantees to leave out: lines, names, or numbers like '#2'
    #[arg(long, value_name = "LINES", value_delimiter = ',')]
    pub without: Vec<String>,
}

// One specification at one bound.
#[derive(Args)]
pub struct Question {
    /// A file of TLSF, Spectra, FRET or BoSy, an automaton in extended HOA, or a file of LTL; - is standard input
    #[arg(value_name = "SPEC", required_unless_present = "formula", conflicts_with = "formula")]
    pub spec: Option<PathBuf>,
    /// The length of the input lassos
    #[arg(short = 'k', long, value_name = "K", default_value_t = 3)]
    pub bound: usize,
    /// Stop after this long with UNKNOWN and the best result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub struct Running {
    /// Stop with UNKNOWN at this much memory, as in 512M or 4G; a bare number is in MiB
    /// [default: three quarters of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory_limit: Option<u64>,
    /// With 1 and no time-out, equal seeds give equal output [default: all cores]
    #[arg(long, value_name = "COUNT")]
    pub threads: Option<usize>,
    /// The seed of local search and of sampling
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// Print one JSON object in place of the verdict, the machine and the summary
    #[arg(long)]
    pub json: bool,
    /// No progress and no summary
    #[arg(short, long, conflicts_with = "verbose")]
    pub quiet: bool,
    /// Log each stage of the work
    #[arg(short, long, action = clap::ArgAction::Count)]
    pub verbose: u8,
    /// For benchmarks: set a tunable; may be repeated
    #[arg(long = "tune", hide = true, value_name = "NAME=VALUE", value_parser = riata::tune)]
    _tuned: Vec<()>,
}

#[derive(Args, Default)]
pub struct Destination {
    /// The format of the machine [default: by the extension of the output file, else hoa]
    #[arg(long, ignore_case = true, value_parser = one_of(FORMATS))]
    pub format: Option<Format>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// For C and SystemVerilog: the name of the controller [default: the specification's]
    #[arg(long)]
    pub name: Option<String>,
    /// With code in a file: also write a test that replays recorded runs [default: beside it, with _test in its name]
    #[arg(long, value_name = "FILE", requires = "output")]
    pub testbench: Option<Option<PathBuf>>,
    /// The steps of the testbench's run on random inputs [default: 40]
    #[arg(long, value_name = "N", requires = "testbench")]
    pub steps: Option<usize>,
}

#[derive(Args)]
pub struct Build {
    /// At most this many states [default: any number]
    #[arg(short = 'n', long, value_name = "N")]
    pub states: Option<usize>,
    /// Find the fewest states that do, and prove it
    #[arg(long)]
    pub smallest: bool,
    /// The algorithm
    #[arg(long, default_value = "portfolio", value_parser = one_of(ENGINES))]
    pub engine: Engine,
    /// With --engine qbf: run this QDIMACS solver, with the formula's file as its last argument
    #[arg(long, value_name = "COMMAND")]
    pub qbf_solver: Option<String>,
    /// Count only plausible words, and only wins on which the assumptions hold
    #[arg(long)]
    pub non_vacuous: bool,
    /// Print the verdict alone
    #[arg(long, conflicts_with_all = ["output", "monitor"])]
    pub realizability: bool,
    /// Add the output outside_bound, which rises once the inputs have left the bound; with --unbounded,
    /// the outputs assumption_broken and guarantee_missed
    #[arg(long)]
    pub monitor: bool,
    /// Also write a page with the machine, its lost words and a stepper
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct Synth {
    /// With -n or --smallest: be correct against every environment with at most E states, in place of -k
    #[arg(long, value_name = "E", conflicts_with = "bound")]
    pub env_states: Option<usize>,
    /// Be correct on all inputs, as ltlsynt and Strix are, or prove that no machine is
    #[arg(long, conflicts_with = "env_states")]
    pub unbounded: bool,
    /// With --unbounded, after UNREALIZABLE: write the environment's machine to this file
    #[arg(long, value_name = "FILE", requires = "unbounded", conflicts_with = "realizability")]
    pub counter_strategy: Option<PathBuf>,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Args)]
pub struct Aim {
    /// Keep the guarantees that can be kept on all inputs, and violate the others as seldom as possible
    #[arg(long)]
    pub unbounded: bool,
    /// With --unbounded: the guarantees that are the first to be given up: lines, names, or numbers like '#2'
    #[arg(long, value_name = "LINES", value_delimiter = ',', requires = "unbounded")]
    pub soft: Vec<String>,
    #[command(flatten)]
    pub odds: Odds,
    /// Stop at the first machine that loses at most this share of the words, as in 0.05 or 1/20
    #[arg(long, value_name = "E", allow_negative_numbers = true, value_parser = |text: &str| text.parse::<Epsilon>())]
    pub epsilon: Option<Epsilon>,
    /// The confidence of a rate that has to be estimated
    #[arg(long, value_name = "C", default_value_t = 0.99)]
    pub confidence: f64,
}

#[derive(Args)]
#[command(mut_arg("probability", |arg| arg.requires("unbounded")))]
pub struct Approx {
    #[command(flatten)]
    pub aim: Aim,
    #[command(flatten)]
    pub build: Build,
}

#[derive(Args)]
pub struct Check {
    /// The machine, in HOA or AIGER; - is standard input
    #[arg(short, long, value_name = "FILE")]
    pub machine: PathBuf,
    /// The circuit's reset input, which the specification does not have; '!NAME' if it is active low
    #[arg(long, value_name = "NAME")]
    pub reset: Option<String>,
    /// Pass only if the machine is correct on all inputs; if not, give the largest bound at which it is
    #[arg(long)]
    pub unbounded: bool,
    /// Pass only if no environment with at most E states beats the machine, in place of -k
    #[arg(long, value_name = "E", conflicts_with_all = ["bound", "unbounded"])]
    pub env_states: Option<usize>,
    /// Judge this one input lasso, as in 'a & !b; cycle{b}', in place of -k
    #[arg(long, value_name = "WORD")]
    #[arg(conflicts_with_all = ["bound", "unbounded", "env_states", "non_vacuous", "samples", "html", "hard", "keep"])]
    pub word: Option<String>,
    /// With --env-states, after FAIL: write the environment that beats the machine to this file
    #[arg(long, value_name = "FILE", requires = "env_states")]
    pub counter_strategy: Option<PathBuf>,
    /// Count only plausible words, and only wins on which the assumptions hold
    #[arg(long)]
    pub non_vacuous: bool,
    /// Estimate the rate from N uniformly drawn words instead of counting
    #[arg(long, value_name = "N")]
    pub samples: Option<u64>,
    /// The confidence of an estimated rate
    #[arg(long, value_name = "C", default_value_t = 0.99)]
    pub confidence: f64,
    /// How to count
    #[arg(long, default_value = "auto", conflicts_with = "samples", value_parser = one_of(METHODS))]
    pub method: Method,
    /// Also write a page with the machine, its lost words and a stepper
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct Explain {
    /// At most this many states [default: any number]
    #[arg(short = 'n', long, value_name = "N")]
    pub states: Option<usize>,
    /// Explain all inputs: the guarantees that conflict, and how the environment wins
    #[arg(long)]
    pub unbounded: bool,
    /// Also write a page with the explanation, on which you can play against the environment
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
pub struct ExportArgs {
    /// What to write
    #[arg(value_name = "WHAT", value_parser = one_of(EXPORTS))]
    pub what: Export,
    /// The number of states, for qdimacs, qcir and maxcount
    #[arg(short = 'n', long, value_name = "N")]
    pub states: Option<usize>,
    #[command(flatten)]
    pub destination: Destination,
    #[command(flatten)]
    pub question: Question,
}

#[derive(Args)]
#[command(mut_arg("probability", |arg| arg.requires("unbounded")))]
pub struct Sweep {
    /// The specifications
    #[arg(value_name = "SPEC", required_unless_present = "formula", conflicts_with = "formula")]
    pub specs: Vec<PathBuf>,
    /// The bounds, as in 1..6 or 2,4,8; a range includes both ends
    #[arg(short = 'k', long = "bound", value_name = "RANGE", default_value = "3", value_parser = numbers)]
    pub bounds: Numbers,
    /// The numbers of states; any size is always added
    #[arg(short = 'n', long = "states", value_name = "RANGE", value_parser = numbers)]
    pub sizes: Option<Numbers>,
    /// The time for each cell
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Append each finished cell to this file, and skip those that it already has
    #[arg(long, value_name = "FILE")]
    pub results: Option<PathBuf>,
    /// Do only the I-th of N equal shares of the cells
    #[arg(long, value_name = "I/N", value_parser = shard)]
    pub shard: Option<(usize, usize)>,
    /// The algorithm, for the cells that it can do
    #[arg(long, default_value = "portfolio", value_parser = one_of(ENGINES))]
    pub engine: Engine,
    /// Count only plausible words, and only wins on which the assumptions hold
    #[arg(long)]
    pub non_vacuous: bool,
    /// Build controllers for all inputs, and tabulate their violations against their size
    #[arg(long, conflicts_with_all = ["bounds", "non_vacuous", "engine"])]
    pub unbounded: bool,
    /// With --unbounded: the guarantees that are the first to be given up: lines, names, or numbers like '#2'
    #[arg(long, value_name = "LINES", value_delimiter = ',', requires = "unbounded")]
    pub soft: Vec<String>,
    #[command(flatten)]
    pub odds: Odds,
    /// Print CSV in place of the table
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also write the results as a page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Args)]
pub struct Report {
    /// Files written by sweep --results
    #[arg(value_name = "RESULTS", required = true)]
    pub results: Vec<PathBuf>,
    /// Write the page to this file
    #[arg(short, long, value_name = "FILE.html", alias = "html")]
    pub output: Option<PathBuf>,
    /// Print CSV in place of the table
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Print one JSON object in place of the table
    #[arg(long)]
    pub json: bool,
    /// No warnings, except about missing cells
    #[arg(short, long)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Odds {
    /// How likely inputs are to be true in a step of the random environment; may be repeated [default: 0.5]
    #[arg(long, value_name = "a=0.1,b=0.5", value_parser = probability, value_delimiter = ',')]
    pub probability: Vec<(String, f64)>,
}

pub fn probability(text: &str) -> std::result::Result<(String, f64), String> {
    let (name, value) =
        text.rsplit_once('=').ok_or("expected NAME=PROBABILITY, as in stop=0.05")?;
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let value = match (value.trim().strip_suffix('%'), value.split_once('/')) {
        (Some(percent), _) => number(percent).map(|percent| percent / 100.0),
        (_, Some((part, whole))) => {
            number(part).zip(number(whole)).map(|(part, whole)| part / whole)
        }
        _ => number(value),
    };
    Ok((name.trim().to_string(), value.ok_or("expected a probability such as 0.05, 5% or 1/20")?))
}

fn range(text: &str) -> std::result::Result<(String, RangeInclusive<i64>), String> {
    let parts = text.split_once('=').and_then(|(name, ends)| Some((name, ends.split_once("..")?)));
    let range = parts.and_then(|(name, (low, high))| {
        Some((name.trim().to_string(), low.trim().parse().ok()?..=high.trim().parse().ok()?))
    });
    range.filter(|own| !own.1.is_empty()).ok_or(
        "expected a name with its least and greatest whole number, as in speed=0..120".to_string(),
    )
}
