//! Other tools as judges. The checks are in `tests/judges`, in Python because Spot's interface is.
#![cfg(feature = "cli")]

mod common;

use common::{root, Folder, Ran, RIATA};

fn judge(module: &str) {
    let mut python = std::process::Command::new("python3");
    python
        .args(["-B", "-m", "unittest", module])
        .env("RIATA", RIATA)
        .current_dir(root().join("tests/judges"));
    let ran = Ran::from(python.output().expect("python3 is on the PATH"));
    assert!(ran.code == Some(0) && !ran.err.contains("Ran 0 tests"), "{}{}", ran.out, ran.err);
}

#[test]
#[ignore = "needs ../shared and Spot"]
fn tlsf_expands_as_in_syfco() {
    judge("expansions");
}

#[test]
#[ignore = "needs Spot"]
fn spot_agrees_on_machines_and_automata() {
    judge("automata");
}

#[test]
#[ignore = "needs Spot"]
fn formulas_and_games_mean_what_they_do_to_spot() {
    judge("readers");
}

#[test]
#[ignore = "needs Spot"]
fn spot_confirms_witnesses_on_all_inputs() {
    judge("all_inputs");
}

#[test]
#[ignore = "needs Spot"]
fn spot_confirms_every_listed_repair() {
    judge("repairs");
}

#[test]
#[ignore = "needs ABC, Graphviz and Icarus Verilog"]
fn circuits_and_graphs_are_read_by_other_tools() {
    judge("circuits");
}

#[test]
#[ignore = "needs Spot and Icarus Verilog"]
fn controllers_to_deploy_keep_their_contracts() {
    judge("deploying");
}

#[test]
#[ignore = "needs Icarus Verilog and Verilator"]
fn simulators_waveforms_give_the_steps_that_they_ran() {
    judge("waveforms");
}

#[test]
#[ignore = "needs ltlsynt 2.16"]
fn ltlsynt_agrees_on_its_own_arguments() {
    judge("ltlsynt");
}

#[test]
#[ignore = "needs DepQBF and pycosat"]
fn solvers_agree_on_exported_instances() {
    judge("solvers");
}

#[test]
#[ignore = "needs gcc, clang, mypy, clippy, Verilator, Yosys and Icarus Verilog"]
fn generated_code_is_clean_and_does_what_the_machine_does() {
    judge("generated.Languages");
}

#[test]
#[ignore = "needs ../shared and dd"]
fn built_controllers_do_their_job_in_a_closed_loop() {
    judge("generated.Plants");
}

#[test]
#[ignore = "needs jsonschema"]
fn reviews_are_valid_sarif() {
    judge("sarif");
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_works_in_a_browser() {
    judge("page");
}

#[test]
#[ignore = "needs GNU parallel"]
fn shards_under_gnu_parallel_merge_to_the_whole() {
    let (folder, sweep) = (
        Folder::new(),
        "riata sweep examples/watchdog.tlsf examples/gated_arbiter.tlsf -k 1..3 -n 1..3",
    );
    let merged = folder.shell(&format!("parallel {sweep} --threads 1 --shard {{}}/4 --results shard-{{}}.jsonl ::: 1 2 3 4 >/dev/null && riata report shard-*.jsonl"));
    assert_eq!((merged.code, merged.out), (Some(0), folder.shell(sweep).out), "{}", merged.err);
}
