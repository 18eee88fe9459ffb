//! Command lines with what must hold of their output: the rows of `tests/data/faults.jsonl`, by kind.
#![cfg(feature = "cli")]

mod common;
#[macro_use]
#[path = "common/kinds.rs"]
mod kinds;

use common::{root, rows, Ran, RIATA};
use regex_lite::Regex;
use serde_json::Value;

fn faults() -> Vec<Value> {
    rows(&root().join("tests/data/faults.jsonl"))
}

fn holds(kind: &str) {
    let rows: Vec<Value> = faults().into_iter().filter(|row| row["kind"] == kind).collect();
    assert!(!rows.is_empty(), "no row is of the kind `{kind}`");
    for row in rows {
        let mut command = std::process::Command::new(RIATA);
        command.args(row["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()));
        command.args(row.get("json").map(|_| "--json")).current_dir(root().join("tests/data"));
        let ran = Ran::from(command.output().unwrap());
        let output = format!("{}{}", ran.out, ran.err);
        for (field, value) in row["json"].as_object().into_iter().flatten() {
            assert_eq!(&ran.json()[field], value, "{row}: {output}");
        }
        for (field, expected) in [("says", true), ("never_says", false)] {
            let found = row[field].as_str().map(|text| Regex::new(text).unwrap().is_match(&output));
            assert_ne!(found, Some(!expected), "{row}: {output}");
        }
        assert!(row["exit"].is_null() || row["exit"] == ran.code.unwrap(), "{row}: {output}");
        assert!(row["answers"].is_null() || matches!(ran.code, Some(0 | 1)), "{row}: {output}");
    }
}

kinds! {
    faults;
    other_simulators_waveforms_are_read: "a waveform with what other simulators write",
    the_signal_that_is_meant_is_taken: "which signal is meant",
    steps_before_a_late_reset_are_dropped: "a reset after the first edge",
    rows_are_not_taken_for_steps: "rows that are no steps",
    instruments_tables_are_read: "a table as instruments write it",
    no_row_is_dropped_or_shifted: "rows dropped or shifted",
    a_circuit_may_have_a_reset: "a circuit with a reset",
    no_claim_is_wider_than_its_proof: "a claim wider than its proof",
    monitors_stay_within_the_memory_limit: "monitors",
    a_doubtful_grouping_is_noted: "a grouping that the author did not mean",
    other_dialects_are_read: "another tool's dialect",
    guards_are_lazy_and_take_sets: "guards in TLSF",
    an_unexpected_reading_is_noted: "a reading that the author may not expect",
    a_guarantee_is_known_by_its_place: "the place of a guarantee",
    the_authors_text_is_shown: "the author's own text",
    a_type_cannot_be_given_up: "a type is no guarantee",
    a_note_is_said_once: "a note said twice",
    a_wide_machine_is_read_back: "a wide machine",
}
