//! Values for SYNTCOMP's specifications and other tools' machines, which are not part of this repository.
#![cfg(feature = "cli")]

mod common;

use common::{conflicts, meets, question, root, rows, Folder};
use serde_json::Value;
use std::path::PathBuf;

fn shared() -> PathBuf {
    root().join("../shared")
}

fn answers(name: &str) -> Vec<Value> {
    rows(&shared().join(format!("answers/{name}.jsonl")))
}

#[test]
#[ignore = "needs ../shared"]
fn syntcomp_specifications() {
    let folder = Folder::new();
    answers("syntcomp").iter().for_each(|row| meets(&folder, row, &shared()));
}

#[test]
#[ignore = "needs ../shared"]
fn automata_with_every_engine_that_takes_them() {
    let folder = Folder::new();
    for row in answers("parity") {
        meets(&folder, &row, &shared());
        let (question, verdict) = (
            question(&row, &shared()),
            if row["best"] == row["total"] { "REALIZABLE" } else { "UNREALIZABLE" },
        );
        if let Some(states) = row["states"].as_u64() {
            folder.run(&format!("synth {question} -n {states} --engine cobuchi")).says(verdict);
            folder.run(&format!("explain {question} -n {states}")).says(verdict);
        } else {
            folder.run(&format!("synth {question} --engine parity")).says(verdict);
            folder.run(&format!("explain {question}")).says(verdict);
            assert_eq!(
                folder.run(&format!("approx {question} --engine parity --json")).json()
                    ["satisfied"],
                row["best"].to_string(),
                "{row}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn specifications_from_the_literature_are_decided_at_a_bound() {
    let folder = Folder::new();
    for row in answers("real") {
        let file = shared().join(row["spec"].as_str().unwrap());
        let verdict = |bound: usize| {
            folder
                .run(&format!("synth '{}' -k {bound} --realizability --timeout 60", file.display()))
                .code
        };
        let verdicts = [verdict(1), verdict(3)];
        assert!(
            verdicts.is_sorted() && verdicts.iter().all(|code| matches!(code, Some(0 | 1))),
            "{row}"
        );
        assert!(row["ltlsynt"] != "realizable" || verdicts[1] == Some(0), "{row}");
    }
}

#[test]
#[ignore = "needs ../shared"]
fn machines_of_other_tools() {
    let folder = Folder::new();
    for row in answers("machines") {
        let machine = shared().join(row["machine"].as_str().unwrap());
        for method in ["auto", "bdd", "reference"] {
            let result = folder
                .run(&format!(
                    "check {} --machine '{}' --method {method} --json",
                    question(&row, &shared()),
                    machine.display()
                ))
                .json();
            assert_eq!(
                [&result["satisfied"], &result["total"]],
                [&row["satisfied"].to_string(), &row["total"].to_string()],
                "{row}"
            );
        }
        // The same controller in HOA may choose free outputs otherwise, but it was built for the same bound.
        let result = folder
            .run(&format!(
                "check {} --machine '{}' --json",
                question(&row, &shared()),
                machine.with_extension("hoa").display()
            ))
            .json();
        assert!(
            result["satisfied"].is_string() && (row["k"] != 1 || result["verdict"] == "pass"),
            "{row}"
        );
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_verdict_of_ltlsynt_is_reached() {
    let folder = Folder::new();
    for row in answers("frontier").iter().filter(|row| !row["ltlsynt"].is_null()) {
        folder
            .run(&format!("synth {} --realizability", question(row, &shared())))
            .says(&row["ltlsynt"].as_str().unwrap().to_uppercase());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn verdicts_on_all_inputs_agree_with_ltlsynt() {
    let (folder, mut decided) = (Folder::new(), 0);
    let known = |row: &Value| row["ltlsynt_seconds"].as_f64().is_some_and(|seconds| seconds < 1.0);
    let rows: Vec<Value> =
        ["unbounded", "real"].into_iter().flat_map(answers).filter(known).collect();
    for mut row in rows.iter().cloned() {
        row["k"] = 1.into();
        let question = question(&row, &shared());
        let result = folder.run(&format!("synth {question} --unbounded --timeout 5 --json")).json();
        if result["verdict"] != "unknown" {
            assert_eq!(result["verdict"], row["ltlsynt"], "{row}");
            decided += 1;
        }
    }
    assert!(decided * 10 >= rows.len() * 9, "{decided} of {}", rows.len());
}

#[test]
#[ignore = "needs ../shared"]
fn spectras_files_get_its_verdicts() {
    let folder = Folder::new();
    for row in answers("spectra").iter().filter(|row| !row["verdict"].is_null()) {
        let bits: u64 = row["bits"].as_array().unwrap().iter().filter_map(Value::as_u64).sum();
        let (is_small, spec) = (
            bits <= 20 && row["seconds"].as_f64() < Some(0.15),
            question(&with_bound(row), &shared()),
        );
        let limit = if is_small { 60.0 } else { 0.2 };
        let found = folder
            .run(&format!("synth {spec} --unbounded --realizability --json --timeout {limit}"))
            .json();
        assert!(
            found["verdict"] == row["verdict"] || !is_small && found["verdict"] == "unknown",
            "{row}"
        );
    }
}

fn with_bound(row: &Value) -> Value {
    serde_json::json!({"spec": row["spec"], "k": 1})
}

#[test]
#[ignore = "needs ../shared"]
fn frets_case_studies_have_their_conflicts() {
    for row in answers("fret") {
        let arguments =
            Vec::from_iter(row["args"].as_array().unwrap().iter().filter_map(Value::as_str))
                .join(" ");
        let found = Folder::new()
            .run(&format!(
                "explain {} --unbounded --json {arguments}",
                question(&with_bound(&row), &shared())
            ))
            .json();
        assert_eq!(
            found["verdict"],
            if row["realizable"] == true { "realizable" } else { "unrealizable" },
            "{row}"
        );
        if !row["conflicts"].is_null() {
            assert_eq!(conflicts(&found["conflicts"], "name"), conflicts(&row["conflicts"], ""));
        }
    }
}
