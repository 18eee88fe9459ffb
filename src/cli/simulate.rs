//! `simulate`, and the options on the random environment that it shares with `approx`.

use super::args::{Odds, Question, Reading, Running};
use super::commands::{load, with_verdict, Answer};
use super::failure::{Failure, Result};
use super::files::{self, Target};
use super::values::seconds;
use clap::Args;
use riata::{Lasso, ReadOptions, Recording};
use std::path::{Path, PathBuf};
use std::time::Duration;

// Here `--inputs` names a recording, and is no other spelling of `--ins`.
#[derive(Args)]
#[command(mut_arg("ins", |arg| arg.alias(None)))]
pub struct Simulate {
    /// A TLSF or BoSy file, an automaton in extended HOA, or a file of LTL; - is standard input
    #[arg(value_name = "SPEC", required_unless_present = "formula", conflicts_with = "formula")]
    spec: Option<PathBuf>,
    /// The machine, in HOA or AIGER; - is standard input
    #[arg(short, long, value_name = "FILE")]
    machine: PathBuf,
    /// The length of the run, as in 5000 or 1e7 [default: 100000, or all of a recording]
    #[arg(long, value_name = "N", value_parser = steps)]
    steps: Option<u64>,
    #[command(flatten)]
    odds: Odds,
    /// Take the inputs from a table, or a VCD or FST file, by their names, in place of the random environment
    #[arg(long, value_name = "FILE", conflicts_with = "probability")]
    inputs: Option<PathBuf>,
    /// Take the inputs from a lasso, as `riata words` prints it or the JSON has it
    #[arg(long, value_name = "WORD", conflicts_with_all = ["probability", "inputs"])]
    word: Option<String>,
    /// The signal of the recording whose rising edges are the steps [default in a waveform: clk or clock]
    #[arg(long, value_name = "NAME", requires = "inputs")]
    clock: Option<String>,
    /// Sample the recording at a fixed rate, as in 1ms or 50Hz; `row` takes each row of a table as a step
    #[arg(long, value_name = "TIME", requires = "inputs", conflicts_with = "clock")]
    period: Option<String>,
    /// The reset of the recording or the circuit, after which the run starts; '!NAME' if it is active low
    #[arg(long, value_name = "NAME")]
    reset: Option<String>,
    /// The scope of the recording that has the inputs, where several could be meant
    #[arg(long, value_name = "PATH", requires = "inputs")]
    scope: Option<String>,
    /// The confidence of the intervals
    #[arg(long, value_name = "C", default_value_t = 0.99)]
    confidence: f64,
    /// Also write the run for a waveform viewer
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    /// Also write a page that shows the run, with the violations marked
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Stop after this long, with the counts so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    running: Running,
}

fn steps(text: &str) -> std::result::Result<u64, String> {
    let steps = text.trim().replace('_', "").parse::<f64>().ok();
    let steps = steps.filter(|steps| steps.fract() == 0.0 && (0.0..=1e15).contains(steps));
    Ok(steps.ok_or("expected a whole number up to 1e15, such as 5000 or 1e7")? as u64)
}

pub fn simulate(args: Simulate) -> Result<u8> {
    let Simulate { spec, timeout, reading, running, .. } = args;
    // A run has no bound, and its JSON says 0.
    let question = &Question { spec, bound: 0, timeout, reading, running };
    with_verdict(question, |session| {
        let options = &mut session.options;
        options.bound = riata::Options::default().bound;
        (options.steps, options.probabilities, options.confidence) =
            (args.steps, args.odds.probability, args.confidence);
        let mut others: Vec<&Path> =
            [&question.spec, &args.inputs].into_iter().flatten().map(AsRef::as_ref).collect();
        others.push(&args.machine);
        files::expect_one_stdin(others.iter().copied().map(Some))?;
        if [&args.vcd, &args.html].into_iter().flatten().any(|path| path == Path::new("-")) {
            return Err("standard output has the verdict, so --vcd and --html need a file"
                .to_string()
                .into());
        }
        let html = Target::prepare(args.html.as_deref(), &others)?;
        others.extend(args.html.as_deref());
        let vcd = Target::prepare(args.vcd.as_deref(), &others)?;
        let spec = load(question, session)?;
        let (reset, budget) = (args.reset.as_deref(), &session.options.budget);
        let machine = files::load_machine(&args.machine, &spec, reset, budget)?;
        files::expect_reset(&machine, reset.filter(|_| args.inputs.is_none()))?;
        let mut reading = ReadOptions::default();
        (reading.name, reading.budget) =
            (args.inputs.as_deref().map(files::name_of), budget.clone());
        (reading.clock, reading.period, reading.scope) = (args.clock, args.period, args.scope);
        (reading.reset, reading.reset_is_optional) = (args.reset, machine.reset().is_some());
        let recording = match args.inputs.as_deref() {
            Some(path) if path == Path::new("-") => {
                Some(Recording::parse(files::read(path)?, &spec, &reading)?)
            }
            path => path.map(|path| Recording::open(path, &spec, &reading)).transpose()?,
        };
        let repeated =
            |text: &str| Recording::of_word(&Lasso::parse(text, &spec)?, &spec, args.steps);
        let recording = recording.or(args.word.as_deref().map(repeated).transpose()?);
        let mut run = riata::simulate(&spec, &machine, recording.as_ref(), &session.options)?;

        // The counts are given even if a file cannot be finished.
        let budget = session.writing_budget();
        let unfinished = |what: &str, error: riata::Error| {
            Failure::Message(format!("{what} is not written: {error}"))
        };
        let written = vcd.iter().try_for_each(|target| {
            target.write_with(|file| {
                run.write_vcd(file, &budget).map_err(|error| unfinished("the waveform", error))
            })
        });
        let page = html.map(|target| run.page(&budget).map(|page| (target, page))).transpose();
        let (page, failure) = match page {
            Ok(page) => (page, written.err()),
            Err(error) => (None, Some(unfinished("the page", error))),
        };
        let json = run.json();
        // The specification's notes were printed when it was read.
        run.diagnostics.retain(|note| !spec.diagnostics().contains(note));
        let answer = Answer {
            verdict: run.verdict,
            provenance: run.provenance.clone(),
            json,
            body: Vec::new(),
            summary: run.summary(),
            page,
        };
        answer.give(session, question).and_then(|code| failure.map_or(Ok(code), Err))
    })
}
