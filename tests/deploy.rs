//! Controllers to deploy: the kept set, the violations, the monitors, and the contract.
#![cfg(feature = "cli")]

mod common;

use common::{root, rows, Folder};
use riata::{Budget, Machine, Options, Rate, Spec, Verdict};
use serde_json::Value;

fn lines(list: &Value) -> Vec<u64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|part| part.as_u64().or(part["line"].as_u64()).unwrap())
        .collect()
}

fn on_all_inputs() -> Options {
    let mut options = Options::default();
    options.unbounded = true;
    options
}

fn pump() -> (Spec, Machine) {
    let text = std::fs::read(root().join("examples/mine_pump.tlsf")).unwrap();
    let spec = Spec::parse(text, &Default::default()).unwrap();
    let machine = riata::approx(&spec, &on_all_inputs()).unwrap().machine.unwrap();
    (spec, machine)
}

#[test]
fn plants_reach_the_known_rates_and_runs_agree_with_them() {
    let folder = Folder::new();
    for row in rows(&root().join("tests/data/plants.jsonl")) {
        let odds: Vec<String> = row["probability"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, p)| format!("{name}={p}"))
            .collect();
        let spec = format!(
            "{} --probability {} --json",
            row["spec"].as_str().unwrap().replace("specs", "examples"),
            odds.join(",")
        );
        let built = folder.run(&format!("approx {spec} --unbounded -k 1 -o machine.aag")).json();
        assert_eq!(
            (&built["verdict"], lines(&built["kept"])),
            (&"approximate".into(), lines(&row["kept"])),
            "{spec}"
        );
        assert_ne!(built["blocks_assumptions"], true, "{spec}");
        let exact: Vec<f64> = built["violations"]
            .as_array()
            .unwrap()
            .iter()
            .map(|part| part["rate"].as_f64().unwrap())
            .collect();
        let (sum, least) = (exact.iter().sum::<f64>(), built["least_violations"].as_f64().unwrap());
        if let Some(known) = row["violations"].as_f64() {
            assert!(least <= known + 1e-4 && sum <= 1.1 * known + 0.002, "{spec}: {least}, {sum}");
            assert_eq!(built["has_least_violations"], row["exact"], "{spec}");
            assert!(row["exact"] == false || (sum - known).abs() < 1e-4, "{spec}: {sum}");
        }
        let run = folder
            .run(&format!(
                "simulate {spec} --machine machine.aag --steps 300000 --confidence 0.9999"
            ))
            .json();
        for (part, rate) in run["violations"].as_array().unwrap().iter().zip(exact) {
            let end = |name: &str| part["estimate"][name].as_f64().unwrap_or(0.0);
            assert!(end("low") <= rate && rate <= end("high"), "{spec}: {rate} and {part}");
            assert!(part["longest_wait"].as_u64() < Some(300), "{spec}: {part}");
            assert!(
                part["owed_since"].as_u64().is_none_or(|since| since > 299_700),
                "{spec}: {part}"
            );
        }
    }
}

#[test]
fn the_kept_sets_are_those_that_ltlsynt_finds() {
    for row in rows(&root().join("tests/data/requirements.jsonl")).iter().step_by(2) {
        let spec = Spec::parse(row["tlsf"].as_str().unwrap(), &Default::default()).unwrap();
        let outcome = riata::approx(&spec, &on_all_inputs()).unwrap();
        let kept: Vec<u64> =
            outcome.kept.iter().flatten().map(|part| part.line.unwrap() as u64).collect();
        assert_eq!(kept, lines(&row["kept"]), "{row}");
        assert_eq!(outcome.verdict == Verdict::Realizable, row["realizable"] == true, "{row}");
        for soft in outcome.contract.unwrap().soft {
            let conflict = soft.conflicts_with.iter().flatten().chain([&soft.guarantee]);
            let mut conflict: Vec<u64> = conflict.map(|part| part.line.unwrap() as u64).collect();
            conflict.sort_unstable();
            assert!(
                row["cores"].as_array().unwrap().iter().any(|core| lines(core) == conflict),
                "{row}"
            );
        }
    }
}

#[test]
fn rates_are_those_worked_out_by_hand() {
    let cases = [
        // The likelier value is the best guess.
        ("G (x <-> X a)", Rate::Exact(0.2)),
        // Each step with `a` is false in the end, though no finite run shows it.
        ("G !x & G (a -> F x)", Rate::Exact(0.2)),
        // A step with `a` is false if `b` comes before the next step without `a`: 0.2 * 0.1 / 0.9.
        ("G !x & G (a -> X ((a & b -> x) W !a))", Rate::Exact(0.2 * 0.1 / 0.9)),
        ("G !x & X (a -> x)", Rate::Once(Some(0.2))),
    ];
    let mut options = on_all_inputs();
    options.probabilities = vec![("a".to_string(), 0.2)];
    for (formula, expected) in cases {
        let spec = Spec::from_formula(formula, &["a", "b"], &["x"]).unwrap();
        let contract = riata::approx(&spec, &options).unwrap().contract.unwrap();
        match (contract.violations.last().unwrap().1, expected) {
            (Rate::Exact(a), Rate::Exact(b)) | (Rate::Once(Some(a)), Rate::Once(Some(b))) => {
                assert!((a - b).abs() < 1e-9, "{formula}: {a}")
            }
            other => panic!("{formula}: {other:?}"),
        }
    }
}

#[test]
fn soft_liveness_is_met_where_the_inputs_allow() {
    let spec = Spec::from_formula("G (busy -> !x) & G (r -> F x)", &["r", "busy"], &["x"]).unwrap();
    let contract = riata::approx(&spec, &on_all_inputs()).unwrap().contract.unwrap();
    assert_eq!((contract.soft.len(), contract.violations[1].1), (1, Rate::Exact(0.0)));
}

#[test]
fn a_machine_does_not_win_by_blocking_the_assumptions() {
    let formula = "(G (x -> X !a) & G F a) -> (G (a -> y) & G (a -> X !y) & G F x)";
    let outcome =
        riata::approx(&Spec::from_formula(formula, &["a"], &["x", "y"]).unwrap(), &on_all_inputs())
            .unwrap();
    assert_eq!((outcome.verdict, outcome.blocks_assumptions), (Verdict::Realizable, Some(false)));
}

#[test]
fn the_pump_returns_to_its_job_after_a_breach_and_the_monitors_say_when() {
    let (spec, machine) = pump();
    assert!(machine.states() <= Some(8));
    let monitored = machine.with_monitors(&spec, &Budget::new()).unwrap();
    for breach in [&["high", "low"][..], &["high", "low", "methane"], &["low"]] {
        let mut stepper = monitored.stepper();
        let mut step = |inputs: &[&str]| stepper.step(inputs).unwrap();
        let has = |outputs: &[String], name: &str| outputs.iter().any(|output| output == name);
        for inputs in [&[][..], &["high"]] {
            assert!(!has(&step(inputs), "assumption_broken"));
        }
        assert!(has(&step(breach), "assumption_broken"));
        let after = step(&["stop"]);
        assert!(
            !has(&after, "pump") && has(&after, "alarm") == breach.contains(&"methane"),
            "{after:?}"
        );
        assert!(!has(&step(&["high"]), "pump"));
        assert_eq!(step(&["high", "methane"]), ["pump"]);
        assert_eq!(step(&["high"]), ["alarm", "guarantee_missed"]);
        assert_eq!(step(&["high"]), ["pump"]);
    }
}

#[test]
fn soft_and_keep_choose_the_guarantees() {
    let (folder, spec) = (Folder::new(), "examples/mine_pump.tlsf");
    let built = folder.run(&format!("approx {spec} --unbounded --soft 22 --json")).json();
    assert_eq!(lines(&built["kept"]), [23, 24, 25, 26, 27]);
    assert_eq!(lines(&built["soft"][0]["conflicts_with"]), [27]);
    let bounded = folder.run(&format!("approx {spec} -k 2 -n 2 --keep 22,'#4' --json")).json();
    assert!([22, 25].iter().all(|line| lines(&bounded["kept"]).contains(line)), "{bounded}");
    folder.run(&format!("synth {spec} -k 2 --keep 22,27")).says("UNREALIZABLE");
    folder.run(&format!("approx {spec} --unbounded --keep 22,27")).says("UNREALIZABLE");
    for (arguments, cause) in [
        ("--unbounded --soft 3", "no guarantee starts on line 3"),
        ("--keep 99", "no guarantee starts on line 99"),
        ("--unbounded --probability methan=0.1", "did you mean `methane`"),
        ("--unbounded --probability low=7", "between 0 and 1"),
        ("--unbounded --epsilon 0.1", "leave out --epsilon"),
        ("--probability low=0.1", "--unbounded"),
    ] {
        folder.run(&format!("approx {spec} {arguments}")).refuses(cause);
    }
}

#[test]
fn a_cap_on_the_size_holds_and_may_cost_guarantees() {
    let folder = Folder::new();
    for (states, all) in [(1, false), (3, true)] {
        let built = folder
            .run(&format!("approx examples/mine_pump.tlsf --unbounded -n {states} --json"))
            .json();
        assert!(built["states"].as_u64() <= Some(states), "{built}");
        assert_eq!(lines(&built["kept"]) == [22, 23, 24, 25, 26], all, "{built}");
    }
}

#[test]
fn circuits_carry_the_contract_and_can_still_be_read() {
    let folder = Folder::new();
    folder.write(
        "odd.tlsf",
        folder.read("examples/mine_pump.tlsf").replace("Mine pump", "`include é */"),
    );
    for name in ["pump.v", "pump.aag", "pump.aig"] {
        folder.run(&format!("approx odd.tlsf --unbounded -o {name}")).says("APPROXIMATE");
        let text = String::from_utf8_lossy(&std::fs::read(folder.path(name)).unwrap()).into_owned();
        let contract = &text[text.find("Contract for").unwrap()..];
        assert!(
            contract.contains("keeps lines 22 to 26")
                && contract.is_ascii()
                && !contract.contains('`'),
            "{text}"
        );
    }
    folder
        .run("simulate odd.tlsf --machine pump.aig --steps 50 --probability methane=0")
        .says("PASS");
}

#[test]
fn more_states_never_bring_more_violations() {
    let folder = Folder::new();
    let violations = [2, 3].map(|states| {
        let spec = root().join("tests/data/cases/snoop.tlsf");
        let run = format!("approx {} --unbounded -n {states} -o machine.hoa", spec.display());
        let built = folder.run(&format!("{run} --json")).json();
        assert_eq!(built["kept"].as_array().unwrap().len(), 7);
        assert!(built["states"].as_u64().unwrap() <= states);
        if states == 2 {
            folder.run(&run).mentions("is not proved the best with at most 2 states");
        }
        let rates = built["violations"].as_array().unwrap().iter();
        rates.map(|part| part["rate"].as_f64().unwrap()).sum::<f64>()
    });
    assert!(violations[0] <= 0.235 && violations[1] <= violations[0] + 1e-9, "{violations:?}");
}
