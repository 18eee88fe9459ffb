//! Building and checking machines against every environment with few states.
#![cfg(feature = "cli")]

mod common;

use common::{root, rows, Folder};
use serde_json::json;

#[test]
fn the_independent_answers_hold() {
    let (folder, rows) = (Folder::new(), rows(&root().join("tests/data/environments.jsonl")));
    assert_eq!(rows.len(), 45);
    for row in rows {
        let [formula, semantics] = ["formula", "semantics"].map(|name| row[name].as_str().unwrap());
        let question = format!(
            "-f '{formula}' --ins a --outs x --semantics {semantics} --env-states {}",
            row["env_states"]
        );
        let built = folder.run(&format!("synth {question} -n {} -o m.hoa", row["states"]));
        if row["realizable"] == true {
            built.says("REALIZABLE");
            folder.run(&format!("check {question} -m m.hoa")).says("PASS");
        } else {
            built.says("UNREALIZABLE");
        }
    }
}

#[test]
fn more_states_never_make_the_answer_worse() {
    for states in 1..=4 {
        let watchdog = format!("synth examples/watchdog.tlsf -n {states} --env-states");
        Folder::new().run(&format!("{watchdog} 1")).says("REALIZABLE");
        Folder::new().run(&format!("{watchdog} 2")).says("UNREALIZABLE");
    }
}

#[test]
fn the_fewest_states_are_proved_and_a_hopeless_search_ends() {
    let folder = Folder::new();
    let found =
        folder.run("synth examples/round_robin.tlsf --env-states 3 --smallest --json").json();
    assert_eq!([&found["states"], &found["smallest"]], [&json!(4), &json!(true)]);
    let refuted = folder.run("synth examples/greedy_arbiter.tlsf --env-states 2 --smallest");
    refuted.says("UNREALIZABLE").mentions("of any size is correct against every environment");
}

#[test]
fn an_engine_that_knows_only_bounds_says_so() {
    let question = "synth examples/watchdog.tlsf --env-states 1 -n 2 --engine qbf";
    Folder::new().run(question).says("UNKNOWN").mentions("without --engine");
}

#[test]
fn the_environment_that_wins_is_shown_and_written() {
    let folder = Folder::new();
    folder.run("synth examples/watchdog.tlsf -k 2 -n 3 -o m.hoa").says("REALIZABLE");
    let check = "check examples/watchdog.tlsf -m m.hoa";
    folder.run(&format!("{check} --env-states 1")).says("PASS");
    folder.run(&format!("{check} --env-states 2")).says("FAIL").mentions("state 1 sets {");
    let result =
        folder.run(&format!("{check} --env-states 2 --counter-strategy e.hoa --json")).json();
    assert_eq!(result["counter_strategy"], folder.read("e.hoa"));
    assert_eq!(result["satisfied"], result["total"]);
    folder.run(&format!("{check} --word '{}'", result["counterexample"])).says("FAIL");
    folder.run("check -f true --ins g --outs r -m e.hoa").says("PASS");
    folder.run(&format!("{check} --counter-strategy e.hoa")).refuses("--env-states");
}
