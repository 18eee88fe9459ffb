//! Games on all inputs that one technique decides, the script for SYNTCOMP, and the option for benchmarks.
#![cfg(feature = "cli")]

mod common;

use common::{root, Folder, Ran, RIATA};

fn each(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(|at| format!("({})", part(at)))).join(separator)
}

/// The verdict and the method, with a checked witness, within a fixed effort.
fn answer(formula: &str, more: &str) -> [String; 2] {
    let flags = "--unbounded --threads 1 --counter-strategy counter.aag -o machine.aag --json --tune WHOLE_GAME=3000000";
    let result = Folder::new().run(&format!("synth -f '{formula}' {more} {flags}")).json();
    ["verdict", "answered_by"].map(|key| result[key].as_str().unwrap_or_default().to_string())
}

#[test]
fn a_long_chain_of_untils_is_not_listed() {
    let chain = (1..30).fold("p0".to_string(), |inner, at| format!("({inner} U p{at})"));
    assert_eq!(answer(&format!("{chain} <-> G F seen"), "--outs seen"), ["realizable", "symbolic"]);
}

#[test]
fn waiting_for_all_of_many_is_a_response() {
    let (idle, again) = (
        each(20, " | ", |at| format!("G !d{at}")),
        each(20, " & ", |at| format!("all -> X (!all W d{at})")),
    );
    assert_eq!(
        answer(&format!("G (F all | {idle}) & G ({again})"), "--outs all"),
        ["realizable", "gr1"]
    );
}

#[test]
fn a_controller_says_when_it_has_settled() {
    let served = each(14, " & ", |at| format!("G (r{at} -> F g{at})"));
    let apart = each(14, " & ", |at| {
        format!(
            "G (g{at} -> {})",
            each(14, " & ", |other| if other == at { "true".into() } else { format!("!g{other}") })
        )
    });
    let formula =
        format!("F G calm -> {served} & {apart} & F G !alarm & G (!calm & g0 -> X alarm)");
    let alone = "--tune GENERAL_TURN=0 --tune GAME_ALONE=0 --tune SECOND_MACHINE=0";
    let flags = format!("--outs '/^g|alarm/' {alone}");
    assert_eq!(answer(&formula, &flags), ["realizable", "fitted-gr1"]);
}

#[test]
fn clients_that_are_alike_lose_together() {
    let spec = root().join("tests/data/cases/strong_fairness.tlsf");
    let flags = "--unbounded --threads 1 --counter-strategy counter.hoa --json";
    let result = Folder::new().run(&format!("synth {} {flags}", spec.display())).json();
    assert_eq!([&result["verdict"], &result["answered_by"]], ["unrealizable", "few-inputs"]);
    assert!(result["counter_strategy"].is_string());
}

#[test]
fn the_script_answers_as_the_competition_asks() {
    let script = |arguments: &[&str]| {
        let mut command = std::process::Command::new(root().join("scripts/syntcomp.sh"));
        Ran::from(
            command
                .env("RIATA", RIATA)
                .current_dir(root().join("examples"))
                .args(arguments)
                .output()
                .unwrap(),
        )
    };
    let built = script(&["round_robin.tlsf"]);
    assert!(
        built.code == Some(0) && built.out.starts_with("REALIZABLE\naag ") && built.err.is_empty(),
        "{}",
        built.out
    );
    assert_eq!(script(&["--realizability", "--parallel", "round_robin.tlsf"]).out, "REALIZABLE\n");
    let refuted = script(&["mine_pump.tlsf"]);
    assert_eq!((refuted.code, refuted.out.as_str()), (Some(0), "UNREALIZABLE\n"));
    assert_eq!(
        [&[][..], &["--quick"], &["missing.tlsf"]].map(|own| script(own).code),
        [Some(2); 3]
    );
}

#[test]
fn a_tunable_keeps_to_its_range_and_is_in_no_help() {
    let run = |flags: &str| {
        Folder::new().run(&format!("synth -f 'G (x <-> X a)' --ins a --unbounded {flags}"))
    };
    run("--tune FIRST_TURN=0").refuses("FIRST_TURN takes a whole number from 1");
    run("--tune FIRST_TURN=1.5").refuses("a whole number");
    run("--tune TURN=1").refuses("no tunable `TURN`");
    run("--tune WHOLE_GAME=1 --realizability").says("UNKNOWN");
    assert!(!run("--help").out.contains("tune"));
}
