//! A program that uses every public item that the second release added, each with its exact type.
//!
//! This file is never edited to pass. If it fails, a user's program has broken: fix the code.

// The types are spelled out on purpose.
#![allow(clippy::type_complexity)]

use riata::{
    Budget, Cause, Contract, Count, Engine, Estimate, Explanation, Format, Guarantee, Lasso, Loss,
    Machine, Options, Outcome, Progress, Rate, ReadOptions, Recording, Repair, RepairKind,
    RepairOptions, RepairPart, Repairs, Result, Simulation, Soft, Spec, Stepper, Stop, Transition,
    Verdict, Watched, WriteOptions,
};
use std::fmt::{Debug, Display};
use std::fs::File;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Compiles only if each type has all the traits.
macro_rules! have {
    ($($type:ty),+ => $($traits:tt)+) => {
        const _: fn() = || {
            fn has<T: $($traits)+>() {}
            $(has::<$type>();)+
        };
    };
}

/// Compiles only if the struct has these public fields, of these types.
macro_rules! fields {
    ($struct:ty { $($field:ident: $type:ty),+ $(,)? }) => {
        $(const _: fn(&mut $struct) -> *mut $type = |whole| &raw mut whole.$field;)+
    };
}

have!(
    Contract, Rate, Recording, Repair, RepairKind, RepairOptions, RepairPart, Repairs, Simulation,
    Soft, Stepper, Watched
    => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
);
have!(Contract, Soft, Watched => PartialEq);
have!(Rate => Copy + PartialEq);
have!(RepairKind => Copy + Eq);
have!(RepairOptions => Default);
have!(Guarantee, Progress, RepairPart => Display);

const _: fn(&Spec, &Options, &RepairOptions) -> Result<Repairs> = riata::repair;
const _: fn(&Spec, &Machine, Option<&Recording>, &Options) -> Result<Simulation> = riata::simulate;
const _: fn(&str) -> String = riata::printable;
const _: fn(&Explanation) -> String = Explanation::summary;
const _: [fn(&Machine) -> &[String]; 2] = [Machine::inputs, Machine::outputs];
const _: fn(&Machine) -> Stepper = Machine::stepper;
const _: fn(&Machine, &Spec, &Budget) -> Result<Machine> = Machine::with_monitors;
const _: fn(&Outcome) -> String = Outcome::summary;
const _: fn(&Outcome) -> Option<String> = Outcome::contract_text;
const _: fn(&Rate) -> Option<f64> = Rate::figure;
const _: fn(Vec<u8>, &Spec, &ReadOptions) -> Result<Recording> = Recording::parse;
const _: fn(&'static str, &Spec, &ReadOptions) -> Result<Recording> = Recording::parse;
const _: fn(&Recording) -> u64 = Recording::steps;
const _: fn(&Repair) -> Option<String> = Repair::caution;
const _: fn(&Repairs) -> String = Repairs::summary;
const _: fn(&Repairs) -> Option<&[u8]> = Repairs::unchanged;
const _: fn(&Simulation) -> String = Simulation::summary;
const _: fn(&Simulation, File, &Budget) -> Result<()> = Simulation::write_vcd;
const _: fn(&Simulation, Box<dyn std::io::Write + Send>, &Budget) -> Result<()> =
    Simulation::write_vcd;
const _: fn(&Spec) -> &[String] = Spec::notes;
const _: fn(&mut Stepper, &[&str]) -> Result<Vec<String>> = Stepper::step;
const _: fn(&Stepper) -> Option<usize> = Stepper::state;
const _: fn(&mut Stepper) = Stepper::reset;

fields!(Options {
    counter_strategy: bool,
    non_vacuous: bool,
    soft: Vec<String>,
    probabilities: Vec<(String, f64)>,
    steps: Option<u64>,
    spec_arguments: Option<String>,
});
fields!(ReadOptions { keep: Vec<String>, clock: Option<String>, reset: Option<String> });
fields!(WriteOptions { comment: Option<String> });
fields!(RepairOptions { only: Option<RepairKind>, keep: Vec<String>, most: usize });
fields!(Progress { cell: Option<String> });
fields!(Guarantee { text: String, column: Option<usize>, number: Option<usize> });
fields!(Loss { step: Option<usize>, broken: Vec<Guarantee> });
fields!(Transition { guard: Vec<(String, bool)> });
fields!(Outcome {
    meets_hard: Option<bool>,
    realizable: Option<bool>,
    counter_strategy: Option<Machine>,
    plausible: Option<Count>,
    vacuous: Option<Count>,
    kept: Option<Vec<Guarantee>>,
    not_kept: Option<Vec<Guarantee>>,
    not_kept_on: Option<Loss>,
    blocks_assumptions: Option<bool>,
    well_separated: Option<bool>,
    assumptions_satisfiable: Option<bool>,
    contract: Option<Contract>,
});
fields!(Explanation {
    foreseeing: Vec<String>,
    conflicts: Vec<Vec<Guarantee>>,
    has_all_conflicts: bool,
    common: Option<Vec<Guarantee>>,
    story: Vec<Loss>,
    constant_inputs: Vec<(String, bool)>,
    idle_assumptions: Vec<Guarantee>,
    idle_signals: Vec<String>,
});
fields!(Contract {
    soft: Vec<Soft>,
    violations: Vec<(Guarantee, Rate)>,
    least_violations: Option<f64>,
    has_least_violations: bool,
    probabilities: Vec<(String, f64)>,
    longest_waits: Vec<(Guarantee, u64)>,
});
fields!(Soft { guarantee: Guarantee, conflicts_with: Option<Vec<Guarantee>>, is_minimal: bool });
fields!(Repairs { outcome: Outcome, repairs: Vec<Repair> });
fields!(Repair {
    parts: Vec<RepairPart>,
    file: Vec<u8>,
    words: Option<Count>,
    ruled_out: Option<Lasso>,
    allowed: Option<Lasso>,
});
fields!(RepairPart {
    kind: RepairKind,
    formula: String,
    line: Option<usize>,
    original: Option<String>,
    words: Option<Count>,
});
fields!(Simulation {
    verdict: Verdict,
    stopped: Option<Stop>,
    steps: u64,
    guarantees: Vec<Watched>,
    assumptions: Vec<Watched>,
    unwatched: Vec<Guarantee>,
    high: Vec<(String, u64)>,
    notes: Vec<String>,
});
fields!(Watched {
    guarantee: Guarantee,
    violations: u64,
    first: Option<(u64, u64)>,
    owed: u64,
    owed_since: Option<u64>,
    longest_wait: Option<u64>,
    estimate: Option<Estimate>,
});

const _: [RepairKind; 2] = [RepairKind::Assumption, RepairKind::Guarantee];
const _: fn(f64, Estimate, Option<f64>) -> [Rate; 4] = |exact, estimate, once| {
    [Rate::Exact(exact), Rate::Estimated(estimate), Rate::Once(once), Rate::Unknown]
};

/// Its guarantees, one on each line, conflict when both inputs are true.
const DOOR: &str = "G (a -> x) &\nG (b -> !x)";

fn reading() -> ReadOptions {
    let mut reading = ReadOptions::default();
    reading.inputs = Some(vec!["a".to_string(), "b".to_string()]);
    reading
}

fn door() -> Spec {
    Spec::parse(DOOR, &reading()).unwrap()
}

/// The machine that sets `x` to `a`.
fn copier() -> Machine {
    let circuit = "aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 b\no0 x\n";
    Machine::parse(circuit, &door(), &ReadOptions::default()).unwrap()
}

fn unbounded() -> Options {
    let mut options = Options::default();
    options.unbounded = true;
    options
}

fn texts(guarantees: &[Guarantee]) -> Vec<&str> {
    guarantees.iter().map(|guarantee| guarantee.text.as_str()).collect()
}

#[test]
fn names_and_defaults_are_as_released() {
    let names = format!("{} {} {}", Engine::Explicit, Engine::Symbolic, Verdict::Repaired);
    assert_eq!(names, "explicit symbolic REPAIRED");
    let usual = Options::default();
    assert!(!usual.counter_strategy && !usual.non_vacuous);
    assert!(usual.soft.is_empty() && usual.probabilities.is_empty() && usual.steps.is_none());
    let repairing = RepairOptions::default();
    assert_eq!((repairing.only, repairing.keep.len(), repairing.most), (None, 0, 5));
    assert_eq!(riata::printable("plain"), "plain");
    assert!(!riata::printable("\u{1b}[2J").contains('\u{1b}'));
}

#[test]
fn a_conflict_is_found_and_explained() -> Result<()> {
    let mut options = unbounded();
    let explanation = riata::explain(&door(), &options)?;
    assert_eq!(explanation.cause, Some(Cause::Conflict));
    assert_eq!(texts(&explanation.conflicts[0]), ["G (a -> x)", "G (b -> !x)"]);
    options.counter_strategy = true;
    let outcome = riata::synth(&door(), &options)?;
    assert_eq!((outcome.verdict, outcome.realizable), (Verdict::Unrealizable, Some(false)));
    assert_eq!(outcome.counter_strategy.unwrap().outputs(), ["a", "b"]);
    Ok(())
}

#[test]
fn guarantees_are_named_by_line_or_by_number() -> Result<()> {
    for name in ["1", "#1"] {
        let mut options = unbounded();
        options.soft = vec![name.to_string()];
        options.probabilities = vec![("a".to_string(), 0.25)];
        let outcome = riata::approx(&door(), &options)?;
        assert_eq!(texts(&outcome.kept.unwrap()), ["G (b -> !x)"]);
        let contract = outcome.contract.unwrap();
        assert_eq!(contract.soft[0].guarantee.number, Some(1));
        assert!((contract.violations[0].1.figure().unwrap() - 0.125).abs() < 1e-6);
    }
    for name in ["2", "#2"] {
        let mut reading = reading();
        reading.keep = vec![name.to_string()];
        let outcome = riata::approx(&Spec::parse(DOOR, &reading)?, &unbounded())?;
        assert_eq!(texts(&outcome.kept.unwrap()), ["G (b -> !x)"]);
    }
    Ok(())
}

#[test]
fn a_repaired_file_is_realizable() -> Result<()> {
    let mut repairing = RepairOptions::default();
    (repairing.only, repairing.keep) = (Some(RepairKind::Guarantee), vec!["#1".to_string()]);
    let found = riata::repair(&door(), &Options::default(), &repairing)?;
    let (file, part) = (&found.repairs[0].file, &found.repairs[0].parts[0]);
    assert_eq!(found.outcome.verdict, Verdict::Repaired);
    assert_eq!((part.kind, part.line), (RepairKind::Guarantee, Some(2)));
    let repaired = Spec::parse(file, &reading())?;
    let again = riata::repair(&repaired, &Options::default(), &RepairOptions::default())?;
    assert_eq!((again.outcome.verdict, again.unchanged()), (Verdict::Realizable, Some(&file[..])));
    Ok(())
}

#[test]
fn a_machine_is_stepped_simulated_and_monitored() -> Result<()> {
    let mut stepper = copier().stepper();
    assert_eq!(stepper.step(&["a"])?, ["x"]);
    assert!(stepper.step(&["b"])?.is_empty() && stepper.step(&["unknown"]).is_err());
    let delay = Spec::from_formula("G (a <-> X x)", &["a"], &["x"])?;
    let mut stepper = riata::synth(&delay, &unbounded())?.machine.unwrap().stepper();
    stepper.step(&["a"])?;
    assert_eq!(stepper.step(&[])?, ["x"]);
    stepper.reset();
    assert!(matches!(stepper.state(), Some(0) | None));

    let recording = Recording::parse("a,b\n0,0\n1,1\n1,0\n", &door(), &ReadOptions::default())?;
    let run = riata::simulate(&door(), &copier(), Some(&recording), &Options::default())?;
    assert_eq!((run.verdict, run.steps, recording.steps()), (Verdict::Fail, 3, 3));
    assert_eq!((run.guarantees[1].violations, run.guarantees[1].first), (1, Some((1, 1))));

    let monitored = copier().with_monitors(&door(), &Budget::new())?;
    assert_eq!(monitored.outputs(), ["x", "assumption_broken", "guarantee_missed"]);
    let mut writing = WriteOptions::default();
    writing.comment = Some("a remark".to_string());
    let module = monitored.write(Format::Verilog, &writing)?;
    assert!(String::from_utf8_lossy(&module).contains("a remark"));
    Ok(())
}

#[cfg(feature = "report")]
mod report {
    use super::*;
    use riata::{Json, Results, SweepOptions};
    use serde_json::Value;
    use std::path::PathBuf;
    use std::time::Duration;

    have!(
        Json, Results, SweepOptions
        => Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static
    );
    have!(Json => Default + Display);
    have!(SweepOptions => Default);

    const _: fn(&[Spec], &SweepOptions, &Options, fn(&str)) -> Result<Results> = riata::sweep;
    const _: fn(usize) -> Json = Json::unknown;
    const _: [fn(Json, &[u8]) -> Json; 2] = [Json::with_machine, Json::with_counter_strategy];
    const _: fn(&Explanation) -> Json = Explanation::json;
    const _: fn(&Explanation) -> String = Explanation::page;
    const _: fn(&Machine) -> String = Machine::page;
    const _: fn(&Outcome) -> Json = Outcome::json;
    const _: fn(&Outcome) -> String = Outcome::page;
    const _: fn(&Repairs) -> Json = Repairs::json;
    const _: fn(&Repairs) -> String = Repairs::page;
    const _: fn(&[(String, Vec<u8>)], fn(&str)) -> Result<Results> = Results::parse;
    const _: fn(&[(&'static str, &'static str)], fn(&str)) -> Result<Results> = Results::parse;
    const _: fn(&Results) -> bool = Results::is_proved;
    const _: fn(&Results) -> Vec<String> = Results::missing;
    const _: [fn(&Results) -> String; 4] =
        [Results::table, Results::csv, Results::json, Results::page];
    const _: fn(&Simulation) -> Json = Simulation::json;
    const _: fn(&Simulation, &Budget) -> Result<String> = Simulation::page;
    const _: fn(&SweepOptions) -> Result<()> = SweepOptions::validate;

    fields!(SweepOptions {
        bounds: Vec<usize>,
        sizes: Vec<usize>,
        shard: Option<(usize, usize)>,
        time_limit: Duration,
        memory_limit: u64,
        results: Option<PathBuf>,
    });

    #[test]
    fn the_json_has_the_texts_of_the_guarantees_and_the_notes() -> Result<()> {
        let outcome = riata::check(&door(), &copier(), &Options::default())?;
        let json = outcome.json().with_machine(b"ours").with_counter_strategy(b"theirs");
        let value = serde_json::to_value(&json).unwrap();
        assert_eq!(value["kept"][0]["formula"], outcome.kept.unwrap()[0].text);
        assert_eq!(value["failures"][0]["formula"], outcome.failures[0].0.text);
        assert_eq!(value["notes"][0], door().notes()[0]);
        assert_eq!([&value["machine"], &value["counter_strategy"]], ["ours", "theirs"]);
        let unknown: Value = serde_json::from_str(&Json::unknown(2).to_string()).unwrap();
        assert!(unknown["verdict"] == "unknown" && unknown["k"] == 2);
        Ok(())
    }

    #[test]
    fn a_sweep_is_stored_and_read_back() -> Result<()> {
        let mut cells = SweepOptions::default();
        assert_eq!((&cells.bounds[..], cells.sizes.len(), cells.shard), (&[3][..], 0, None));
        assert_eq!((cells.time_limit, &cells.results), (Duration::from_secs(60), &None));
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("cells.jsonl");
        (cells.bounds, cells.sizes, cells.results) = (vec![1], vec![1], Some(path.clone()));
        // A listener may borrow and change its surroundings.
        let mut notes: Vec<String> = Vec::new();
        let results =
            riata::sweep(&[door()], &cells, &Options::default(), |note| notes.push(note.into()))?;
        assert!(results.is_proved() && results.missing().is_empty());
        let files = [("cells.jsonl", std::fs::read(path).unwrap())];
        assert_eq!(Results::parse(&files, |note| notes.push(note.into()))?.csv(), results.csv());
        Ok(())
    }
}
