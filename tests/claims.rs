//! A claim names what it was proved over: the machines, the hard formulas, the way of counting, the run.
#![cfg(feature = "cli")]

mod common;

use common::{Folder, Ran};
use serde_json::{json, Value};

const LOW: &str = "aag 1 1 0 1 0\n2\n0\ni0 a\no0 x\n";
const HIGH: &str = "aag 1 1 0 1 0\n2\n1\ni0 a\no0 x\n";
const ECHO: &str = "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n";

/// Runs a command on a formula over the input `a` and the output `x`.
fn ask(command: &str, formula: &str, flags: &str) -> Ran {
    Folder::new().run(&format!("{command} -f '{formula}' --ins a --outs x {flags}"))
}

fn simulate(formula: &str, machine: &str, flags: &str) -> Ran {
    Folder::new().feed(&format!("simulate -f '{formula}' --ins a --outs x -m - {flags}"), machine)
}

#[track_caller]
fn without(ran: Ran, text: &str) -> Ran {
    assert!(
        !ran.out.contains(text) && !ran.err.contains(text),
        "`{text}` in: {}{}",
        ran.out,
        ran.err
    );
    ran
}

#[test]
fn the_fewest_violations_name_the_machines_and_the_environment() {
    ask("approx", "G (x <-> a)", "--unbounded --semantics moore")
        .mentions("no Moore machine can keep it")
        .mentions("No Moore machine of any size does better in this random environment (proved)");
    ask("approx", "G !x & G (a -> x)", "--unbounded -n 1")
        .mentions("No Mealy machine of any size that keeps #1 does better");
    for narrowed in ["--hard 'G !x'", "--keep '#1'"] {
        without(
            ask("approx", "G !x & G (a -> x)", &format!("--unbounded {narrowed}")),
            "does better",
        )
        .mentions("keeps #1, and meets the hard formulas, has fewer violations a step");
    }
}

#[test]
fn a_failure_of_whole_runs_is_not_hidden_by_the_violations_a_step() {
    for formula in ["(x <-> F G a) & G (y <-> X a)", "(x <-> F G a) & G (y <-> a)"] {
        let approx = format!("approx -f '{formula}' --ins a --outs x,y --unbounded");
        let folder = Folder::new();
        without(folder.run(&format!("{approx} --hard x")), "does better")
            .mentions("Violations a step leave out #1;");
        let result = folder.run(&format!("{approx} --hard x --json")).json();
        assert_eq!(result["has_least_violations"], false, "{result}");
    }
    without(ask("approx", "G !x & G (a -> x) & X (a -> x)", "--unbounded"), "does better")
        .mentions("that keeps #1 has fewer violations a step");
}

#[test]
fn a_share_does_not_round_to_all() {
    ask("approx", "G !x & G (a -> x)", "--unbounded --probability a=0.9999")
        .mentions("violated in >99.9% of the steps");
}

#[test]
fn what_the_hard_formulas_cause_is_not_blamed_on_the_specification() {
    let hard =
        |command: &str, flags: &str| ask(command, "G (a -> x)", &format!("--hard 'G !x' {flags}"));
    let rivals = "Mealy machine of any size that meets the hard formulas";
    let unrealizable = "unrealizable on all inputs within the hard formulas";
    hard("synth", "").mentions(&format!("No {rivals} satisfies")).mentions(unrealizable);
    hard("synth", "--unbounded").mentions(&format!("No {rivals} is correct"));
    hard("approx", "")
        .mentions(&format!("Best {rivals}"))
        .mentions(&format!("no {rivals} satisfies more"));
    hard("explain", "")
        .mentions(&format!("No {rivals} satisfies"))
        .mentions("No bound is realizable within the hard formulas")
        .mentions(unrealizable);
    hard("explain", "--unbounded").mentions("every other within the hard formulas is lost");
    hard("repair", "--most 1").mentions("unrealizable within the hard formulas (proved)");
    hard("sweep", "-k 1").mentions("satisfies within the hard formulas");
    ask("synth", "G F x", "--hard 'G (x <-> X !x)' --smallest")
        .mentions("(proved smallest within the hard formulas)");
}

#[test]
fn the_largest_realizable_bound_names_the_size() {
    ask("explain", "G (a <-> X x)", "-n 1").mentions("bound with at most 1 state is 1");
}

#[test]
fn a_count_without_vacuous_wins_says_so() {
    let formula = "G F x -> G (a <-> X a)";
    ask("synth", formula, "--non-vacuous")
        .says("UNREALIZABLE")
        .mentions("without vacuous wins (proved)");
    ask("approx", formula, "--non-vacuous").mentions("without vacuous wins (proved optimal)");
}

#[test]
fn a_machine_that_breaks_a_hard_formula_or_the_assumptions_is_not_called_correct() {
    let check =
        |rest: &str| Folder::new().feed(&format!("check --ins a --outs x -m - {rest}"), HIGH);
    without(check("-f 'G x' --hard 'G !x' --unbounded").says("FAIL"), "is correct");
    check("-f 'G F !x -> G a'")
        .mentions("keeps every guarantee on all inputs, under the assumptions");
}

#[test]
fn an_estimate_does_not_hide_vacuous_wins() {
    let check = "check -f 'G F a -> G x' --ins a --outs x -m - --samples 100";
    Folder::new().feed(check, LOW).mentions("an estimated").mentions("words are vacuous");
}

#[test]
fn more_states_are_called_for_only_where_fewer_are_proved_too_few() {
    let approx =
        |flags: &str| Folder::new().run(&format!("approx examples/watchdog.tlsf -k 2 {flags}"));
    approx("-n 2").mentions("a larger machine can satisfy all 6");
    without(approx("-n 3 --epsilon 0.9"), "a larger machine");
}

#[test]
fn a_verdict_alone_claims_no_machine_and_no_size() {
    for flags in ["--realizability", "--realizability --unbounded"] {
        without(ask("synth", "G (a <-> X x)", flags).says("REALIZABLE"), "any size");
        ask("synth", "G F x -> G a", flags).mentions("not checked: whether a machine can break");
    }
    without(ask("approx", "G (x <-> X a)", "--unbounded --realizability"), "This ");
}

#[test]
fn broken_assumptions_excuse_only_what_rests_on_them() {
    without(
        ask("repair", "(G a & F !a) -> G x", "--hard 'G !x'").says("REALIZABLE"),
        "every controller",
    );
    let folder = Folder::new();
    folder.write(
        "preset.tlsf",
        "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy }\n\
         MAIN { INPUTS { a; } OUTPUTS { x; } PRESET { x; } ASSUME { G F x; } GUARANTEE { G a; } }",
    );
    folder.run("synth preset.tlsf").mentions("owes no guarantee that rests on them");
}

#[test]
fn an_interval_allows_for_what_is_still_open() {
    let high = |formula: &str, machine: &str, flags: &str| {
        let run = simulate(formula, machine, &format!("--json {flags}")).json();
        run["violations"][0]["estimate"]["high"].as_f64().unwrap()
    };
    assert_eq!(high("G F x", LOW, ""), 1.0);
    // The first request comes late in some of these runs.
    for seed in 0..8 {
        let flags = format!("--probability a=0.00002 --seed {seed}");
        let run = simulate("G (a -> F x)", LOW, &format!("--json {flags}")).json();
        let part = &run["violations"][0];
        assert_eq!(part["estimate"]["high"] == 1.0, part["owed"] != 0, "{part}");
    }
    // This fails in every step, whether or not the last one makes it look owed.
    for seed in 0..4 {
        assert_eq!(high("G F G x", ECHO, &format!("--seed {seed}")), 1.0);
    }
    assert!(high("G (a -> F x)", ECHO, "") < 1e-3 && high("G (a -> X x)", HIGH, "") < 1e-3);
}

#[test]
fn a_random_run_owes_the_assumptions_that_its_recording_owes() {
    let folder = Folder::new();
    folder.write("high.aag", HIGH);
    let simulate =
        "simulate -f '(G F a & G (a -> X X !a)) -> G x' --ins a --outs x -m high.aag --json";
    let owed = |flags: &str| -> Value {
        let run = folder.run(&format!("{simulate} {flags}")).json();
        let parts = run["assumptions"].as_array().unwrap().iter();
        parts.map(|part| json!([part["owed"], part["owed_since"]])).collect()
    };
    for steps in (1..6).chain(3000..3008) {
        assert_eq!(
            owed(&format!("--steps {steps} --vcd run.vcd")),
            owed("--inputs run.vcd"),
            "{steps}"
        );
    }
}

#[test]
fn an_owed_assumption_is_in_the_summary() {
    simulate("G F a -> G x", HIGH, "--probability a=0 --steps 100")
        .mentions("an assumption has been owed for most of the run")
        .mentions("Assumptions still owed at the end:\n  line 1: G F a\n   - 100 open");
}

#[test]
fn a_hard_formula_is_not_counted_as_a_guarantee() {
    simulate("G x", HIGH, "--hard 'G !x'")
        .mentions("1 of the 2 guarantees and hard formulas is violated");
}
