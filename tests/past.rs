//! Past operators in every command.
#![cfg(feature = "cli")]

mod common;

use common::{question, root, rows, Folder};

#[test]
fn verdicts_on_all_inputs_are_spots() {
    let folder = Folder::new();
    for mut row in rows(&root().join("tests/data/past.jsonl")) {
        row["k"] = 1.into();
        let verdict = if row["realizable"] == true { "REALIZABLE" } else { "UNREALIZABLE" };
        for engine in ["portfolio", "explicit", "symbolic"] {
            let asked = question(&row, root());
            folder.run(&format!("synth {asked} --unbounded --engine {engine}")).says(verdict);
        }
    }
}

#[test]
fn an_assumption_on_past_inputs_does_not_mention_the_controller() {
    let asked = "-f 'G (Y a -> !a) -> G (x <-> Y a)' --ins a --outs x";
    let found = Folder::new().run(&format!("approx {asked} -k 3 --non-vacuous --json")).json();
    // The words of bound 3 without two `a` in a row.
    assert_eq!((&found["total"], &found["satisfied"]), (&"9".into(), &"9".into()));
    assert_eq!(found["blocks_assumptions"], false);
}

#[test]
fn a_machine_that_blocks_an_assumption_on_its_past_is_found_out() {
    let folder = Folder::new();
    for (guarantee, blocks) in [("G x", true), ("G !x", false)] {
        let spec = format!("-f 'G (Y x -> a & !Y a) -> {guarantee}' --ins a --outs x");
        folder.run(&format!("synth -f '{guarantee}' --ins a --outs x -o m.hoa")).says("REALIZABLE");
        let found = folder.run(&format!("check {spec} -m m.hoa --json")).json();
        assert_eq!(found["blocks_assumptions"], blocks, "{guarantee}");
    }
}

#[test]
fn a_run_is_watched_with_its_whole_past() {
    let folder = Folder::new();
    folder.run("synth -f 'G !x' --ins a --outs x -o m.aag").says("REALIZABLE");
    folder.write("in.csv", format!("a\n1\n{}", "0\n".repeat(50)));
    for (formula, count, first) in
        [("G (Y[30] a -> x)", 1, 30), ("G (O[2:40] a -> X x)", 39, 2), ("G (x S a)", 50, 1)]
    {
        let found = folder
            .run(&format!(
                "simulate -f '{formula}' --ins a --outs x -m m.aag --inputs in.csv --json"
            ))
            .json();
        let watched = &found["violations"][0];
        assert_eq!(
            (&watched["count"], &watched["first"]),
            (&count.into(), &first.into()),
            "{formula}"
        );
    }
}

#[test]
fn a_deployed_controller_has_the_exact_rate_or_an_estimate_of_it() {
    let folder = Folder::new();
    for (delay, is_exact) in [(3, true), (30, false)] {
        let spec = format!("-f 'G (b -> !x) & G (Y[{delay}] a -> x)' --ins a,b --outs x");
        let found = folder.run(&format!("approx {spec} --unbounded --json")).json();
        let soft = &found["violations"][1];
        assert_eq!(soft["exact"], is_exact);
        assert!((soft["rate"].as_f64().unwrap() - 0.25).abs() < 0.01, "{soft}");
    }
}

#[test]
fn a_repair_keeps_the_past_as_it_was_written() {
    let spec = "-f 'G (Y a -> x) & G (b -> !x)' --ins a,b --outs x";
    Folder::new().run(&format!("repair {spec}")).says("REPAIRED").mentions("Y a");
}

#[test]
fn many_latches_are_no_obstacle() {
    let folder = Folder::new();
    let each = |text: &str| Vec::from_iter((0..40).map(|at| text.replace('#', &at.to_string())));
    folder.write("wide.ltl", each("G (x# <-> Y (a# S b#))").join(" & "));
    let spec = format!("wide.ltl --outs {}", each("x#").join(","));
    folder.run(&format!("synth {spec} --unbounded -o m.aag")).says("REALIZABLE");
    folder.run(&format!("check {spec} -m m.aag --unbounded")).says("PASS");
    folder.run(&format!("simulate {spec} -m m.aag")).says("PASS");
    folder.run("synth -f 'G (x <-> Y[10] a)' --ins a -k 3 -n 4").says("UNREALIZABLE");
}
