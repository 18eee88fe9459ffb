//! Inputs as other tools write them: the rows of `tests/data/cases.jsonl`, one test for each kind.
#![cfg(feature = "cli")]

mod common;
#[macro_use]
#[path = "common/kinds.rs"]
mod kinds;

use common::{root, rows, Folder, Ran};
use serde_json::Value;

fn cases() -> Vec<Value> {
    rows(&root().join("tests/data/cases.jsonl"))
}

fn holds(kind: &str) {
    let (folder, mut cases) = (Folder::new(), cases());
    cases.retain(|row| row["kind"] == kind);
    assert!(!cases.is_empty(), "no row is of the kind `{kind}`");
    for row in cases {
        let mut command = folder.command("");
        for argument in row["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()) {
            match argument.starts_with("cases/") {
                true => command.arg(root().join("tests/data").join(argument)),
                false => command.arg(argument),
            };
        }
        let ran = Ran::from(command.output().unwrap());
        match row["says"].as_str() {
            Some(word) => assert!(ran.err.contains(word), "{row}: {}", ran.err),
            None => drop(ran.says(row["verdict"].as_str().unwrap())),
        }
    }
}

kinds! {
    cases;
    constants_are_read_in_any_letter_case: "constant in any letter case",
    a_one_letter_name_is_one_signal: "one-letter name",
    xor_binds_tighter_than_or: "xor binds tighter than or",
    ranges_are_read_in_every_spelling: "spelling of a range",
    a_primed_name_is_noted: "primed name",
    tlsf_may_have_single_operators: "single & and | in TLSF",
    a_split_game_is_joined: "split game",
    a_split_machine_is_joined: "split machine",
    a_header_that_changes_the_meaning_is_noted: "header that changes the meaning",
    an_aborted_automaton_is_skipped: "aborted automaton",
    lower_cased_names_are_matched: "lower-cased names",
    one_of_several_successors_is_taken: "several successors",
    the_trailer_of_abc_is_skipped: "ABC's trailer",
    outputs_written_as_properties_are_noted: "outputs written as properties",
    bosy_is_read: "BoSy",
    other_formats_are_refused_by_name: "another format",
    an_unknown_extension_is_noted: "unknown extension",
}

#[test]
fn notes_are_few_and_printable() {
    let folder = Folder::new();
    let primed: Vec<String> = (0..40).map(|at| format!("x{at}'")).collect();
    let ran = folder.feed("synth - --ins a -k 1", primed.join(" | ")).says("REALIZABLE");
    assert_eq!(ran.err.matches("note: ").count(), 13, "{}", ran.err);
    let json = r#"{"inputs": [], "outputs": ["x"], "guarantees": ["x"], "\u001b[2J": 0}"#;
    let ran = folder.feed("synth -", json).says("REALIZABLE").mentions("ignored the field");
    assert!(!ran.err.contains('\u{1b}'), "{}", ran.err);
}
