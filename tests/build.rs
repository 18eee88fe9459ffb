//! The command `build`, and code from any command.
#![cfg(feature = "cli")]

mod common;

use common::{conflicts, root, rows, Folder};
use serde_json::{json, Value};
use std::collections::BTreeSet;

/// The steps in which each output is true on a recording.
fn high(folder: &Folder, spec: &str, flags: &str, recording: &str) -> Value {
    folder.write("a.spectra", spec);
    folder.write("in.csv", recording);
    assert_eq!(folder.run(&format!("build a.spectra -o m.aag {flags}")).code, Some(0));
    folder.run("simulate a.spectra -m m.aag --inputs in.csv --json").json()["high"].clone()
}

#[test]
fn the_options_are_the_minimal_sets_that_meet_all_conflicts() {
    let folder = Folder::new();
    for row in rows(&root().join("tests/data/requirements.jsonl")) {
        let text = row["tlsf"].as_str().unwrap();
        // The rates are not waited for.
        let result = folder.feed("build - --json --timeout 0.25", text).json();
        if row["realizable"] == true {
            let result = folder.feed("build - --json", text).json();
            folder.write("m.aag", result["machine"].as_str().unwrap());
            folder.feed("check - -m m.aag --unbounded", text).says("PASS");
            continue;
        }
        let result = if result["all_options"] == true {
            result
        } else {
            folder.feed("build - --json", text).json()
        };
        let cores = conflicts(&row["cores"], "");
        let lines = Vec::from_iter(BTreeSet::from_iter(cores.iter().flatten().cloned()));
        let set = |mask: usize| {
            BTreeSet::from_iter(
                (0..lines.len()).filter(|at| mask >> at & 1 == 1).map(|at| lines[at].clone()),
            )
        };
        let meets = |mask: usize| cores.iter().all(|core| !core.is_disjoint(&set(mask)));
        let is_minimal = |&mask: &usize| {
            meets(mask) && (0..lines.len()).all(|at| mask >> at & 1 == 0 || !meets(mask ^ 1 << at))
        };
        let options = Value::from_iter(
            result["options"].as_array().unwrap().iter().map(|own| own["soft"].clone()),
        );
        assert_eq!(
            conflicts(&options, "line"),
            (0..1 << lines.len()).filter(is_minimal).map(set).collect(),
            "{text}"
        );
        assert_eq!(
            [&result["verdict"], &result["machine"]],
            [&json!("unrealizable"), &Value::Null]
        );
    }
}

#[test]
fn nothing_is_given_up_or_written_unless_it_was_named() {
    let folder = Folder::new();
    folder.write("pump.c", "old");
    for flags in ["", "--soft 23"] {
        let asked = format!("build examples/mine_pump.tlsf -o pump.c --testbench {flags}");
        folder
            .run(&asked)
            .says("UNREALIZABLE")
            .mentions("--soft 22")
            .mentions("--soft 27")
            .mentions("% of the steps");
        assert!(
            folder.read("pump.c") == "old"
                && !folder.path("pump.h").exists()
                && !folder.path("pump_test.c").exists()
        );
    }
    let result = folder.run("build examples/mine_pump.tlsf --soft 22,23 --json").json();
    assert_eq!(
        [&result["verdict"], &result["soft"][0]["line"], &result["soft"][1]],
        [&json!("approximate"), &json!(22), &Value::Null]
    );
    folder.run("build examples/washer.spectra --soft finishes -q").says("REALIZABLE");
}

#[test]
fn it_is_prompt_and_quiet() {
    let folder = Folder::new();
    let spec = "spec A env boolean ask; sys boolean x; sys boolean brake; sys Int(0..5) n;
        gar ltl G (ask -> F[0:9] x); gar alw x -> n = 4 & !brake;";
    let counts = high(&folder, spec, "--rest brake=true", "ask\n0\n1\n0\n0\n1\n");
    assert_eq!([&counts["x"], &counts["brake"], &counts["n=4"]], [2, 3, 4]);
    assert_eq!(high(&folder, spec, "--rest n=1", "ask\n0\n1\n0\n")["n=1"], 2);
    folder.run("build a.spectra --rest brak=true").refuses("did you mean `brake`?");
    folder.run("build a.spectra --rest n=6").refuses("no value of `n`");
}

#[test]
fn it_is_safe_where_a_legal_controller_need_not_be() {
    // Setting `x` once makes an assumption fail later, which would excuse the missing `y`.
    let asked = "-f '(G (x -> X G !a) & G F a) -> G (y <-> b)' --ins a,b";
    let (folder, spec) = (Folder::new(), "-f 'G (y <-> b) & G !x' --ins a,b");
    let result = folder.run(&format!("build {asked} -o m.aag --json")).json();
    assert_eq!([&result["qualities"]["safe"], &result["qualities"]["fair"]], [true, true]);
    folder.run(&format!("check {spec} -m m.aag --unbounded")).says("PASS");
    // No controller is safe here. This one sets `x` only once its guess has failed, so the environment always has a way.
    let doomed =
        folder.run("build -f '(G (x -> X G !a) & G F a) -> G (y <-> X b)' --ins a,b --json").json();
    assert_eq!([&doomed["qualities"]["safe"], &doomed["qualities"]["fair"]], [false, true]);
}

#[test]
fn it_helps_an_assumption_that_no_guarantee_speaks_of() {
    let (folder, spec) = (Folder::new(), "spec A env boolean fed; sys boolean feed; asm G next(fed) -> feed; asm GF fed; gar alw fed | !fed;");
    folder.feed("build - -o m.aag", spec).says("REALIZABLE").mentions("feed is true");
    assert_eq!(folder.feed("check - -m m.aag --json", spec).json()["blocks_assumptions"], false);
}

#[test]
fn it_returns_to_its_job_after_a_broken_assumption() {
    let spec = "spec A env boolean a; env boolean b; sys boolean x; sys boolean y;
        asm alw !(a & b); gar alw !(x & y); gar alw a -> x; gar alw b -> y;";
    let counts = high(&Folder::new(), spec, "", "a,b\n1,1\n0,1\n0,0\n0,1\n");
    assert_eq!([&counts["x"], &counts["y"]], [1, 2]);
}

#[test]
fn code_is_the_same_each_time_and_has_counters_and_states() {
    let folder = Folder::new();
    let light = || {
        folder.run("build examples/stair_light.tlsf -p n=1000 --format c").says("REALIZABLE").out
    };
    assert!(
        light() == light() && light().contains("uint16_t timer_") && light().lines().count() < 100,
        "{}",
        light()
    );
    let pump = folder
        .run("approx examples/greedy_arbiter.tlsf -k 2 -n 3 --format c --name 'bus arbiter' --json")
        .json();
    let text = pump["machine"].as_str().unwrap();
    assert!(
        text.contains("switch (") && text.contains("bus_arbiter_step(") && text.contains("bound 2"),
        "{text}"
    );
    assert!(
        folder.run("build examples/washer.spectra -o w.sv").says("REALIZABLE").code == Some(0)
            && folder.read("w.sv").contains("module controller")
    );
    folder
        .run("build examples/washer.spectra -o w.aag --testbench")
        .refuses("--testbench is for code");
    folder.run("build examples/washer.spectra -o 'a\"b.c'").refuses("cannot refer to a file");
}
