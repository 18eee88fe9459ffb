//! The `sweep` and `report` commands.

use super::args::{Report, Sweep};
use super::failure::{Result, SUCCESS, UNDECIDED};
use super::files::{self, Target};
use super::session::Session;
use riata::{Options, Results, Spec, SweepOptions};
use std::path::Path;

pub fn sweep(args: &Sweep) -> Result<u8> {
    let session = Session::start(&args.running, None, Box::new(|_| String::new()));
    let result = run(args, &session);
    session.conclude();
    result
}

fn run(args: &Sweep, session: &Session) -> Result<u8> {
    let mut cells = SweepOptions::default();
    (cells.bounds, cells.sizes) = (args.bounds.0.clone(), args.sizes.clone().unwrap_or_default().0);
    (cells.time_limit, cells.memory_limit) = (args.timeout, session.memory_limit);
    (cells.shard, cells.results) = (args.shard, args.results.clone());
    let mut options: Options = session.options.clone();
    (options.engine, options.budget) = (args.engine, session.until_interrupted.clone());
    (options.non_vacuous, cells.unbounded) = (args.non_vacuous, args.unbounded);
    (options.soft, options.probabilities) = (args.soft.clone(), args.odds.probability.clone());
    cells.validate().and_then(|()| options.validate())?;

    let mut inputs: Vec<&Path> = args.specs.iter().map(AsRef::as_ref).collect();
    Target::prepare(args.results.as_deref(), &inputs)?;
    inputs.extend(args.results.as_deref());
    let html = Target::prepare(args.html.as_deref(), &inputs)?;
    let note = |text: &str| {
        session.display.clear();
        files::note(args.running.quiet, text)
    };
    let specs = load_all(args, session)?;
    let is_shown = !args.running.json && !args.running.quiet;
    specs.iter().flat_map(Spec::diagnostics).filter(|_| is_shown).for_each(files::report);

    let results = riata::sweep(&specs, &cells, &options, note)?;
    session.conclude();
    give(&results, html, args.csv, args.running.json)?;
    if let (Some(path), count @ 1..) = (&args.results, results.reused()) {
        let cells = if count == 1 { "cell" } else { "cells" };
        note(&format!("took {count} {cells} from {}", files::name_of(path)));
    }
    let interrupted = options.budget.check().is_err();
    if interrupted {
        note(match args.results {
            Some(_) => {
                "interrupted; the same command with the same --results file goes on from here"
            }
            None => "interrupted; the cells that were not reached are missing",
        });
    }
    Ok(if interrupted || !results.is_proved() { UNDECIDED } else { SUCCESS })
}

/// All specifications are read first, so that a typo in the last does not surface hours later.
fn load_all(args: &Sweep, session: &Session) -> Result<Vec<Spec>> {
    let formula = args.specs.is_empty().then_some(None);
    let paths = args.specs.iter().map(|path| Some(path.as_path())).chain(formula);
    paths.map(|path| files::load(path, &args.reading, &session.options.budget)).collect()
}

fn give(results: &Results, html: Option<Target>, as_csv: bool, as_json: bool) -> Result<()> {
    html.iter().try_for_each(|target| target.write(results.page().as_bytes()))?;
    let text = match (as_csv, as_json) {
        (true, _) => results.csv(),
        (_, true) => results.json() + "\n",
        _ => results.table(),
    };
    files::print(text.as_bytes())
}

pub fn report(args: &Report) -> Result<u8> {
    let inputs: Vec<&Path> = args.results.iter().map(AsRef::as_ref).collect();
    let html = Target::prepare(args.output.as_deref(), &inputs)?;
    // A results file may be larger than any specification.
    let read = |path: &Path| {
        let name = files::name_of(path);
        let bytes = match path == Path::new("-") {
            true => files::read(path)?,
            false => std::fs::read(path).map_err(|error| format!("cannot read {name}: {error}"))?,
        };
        Ok((name, bytes))
    };
    let stored = inputs.into_iter().map(read).collect::<Result<Vec<_>>>()?;
    let results = Results::parse(&stored, |text| files::note(args.quiet, text))?;
    results.missing().iter().for_each(|cell| files::tell(&format!("missing: {cell}\n")));
    give(&results, html, args.csv, args.json).map(|()| SUCCESS)
}
