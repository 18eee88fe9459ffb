//! Listing the words that a machine wins or loses, and giving one back.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use std::collections::BTreeSet;

const ARBITER: &str = "examples/greedy_arbiter.tlsf -m m.hoa";

fn with_machine() -> Folder {
    let folder = Folder::new();
    folder.run("approx examples/greedy_arbiter.tlsf -k 3 -n 4 -o m.hoa").says("APPROXIMATE");
    folder
}

#[test]
fn the_lists_have_the_counted_words_and_each_can_be_given_back() {
    let folder = with_machine();
    let list = |flags: &str| {
        BTreeSet::from_iter(
            folder.run(&format!("words {ARBITER} {flags}")).out.lines().map(String::from),
        )
    };
    let (lost, won) = (list(""), list("--won"));
    assert_eq!((lost.len(), won.len(), lost.union(&won).count()), (11, 161, 172));
    for word in lost.iter().chain(&list("--json --most 2")) {
        folder.run(&format!("check {ARBITER} --word '{word}'")).says("FAIL").mentions("violates");
        folder.run(&format!("simulate {ARBITER} --word '{word}'")).says("FAIL");
    }
    for word in won.iter().step_by(20) {
        folder.run(&format!("check {ARBITER} --word '{word}'")).says("PASS");
        folder.run(&format!("simulate {ARBITER} --word '{word}'")).says("PASS");
    }
}

#[test]
fn rare_words_are_found_among_very_many() {
    let (folder, signals) = (Folder::new(), "--ins a,b,c,d,e,f,g,h --outs x");
    folder.run(&format!("synth -f 'G x' {signals} -o m.hoa")).says("REALIZABLE");
    let formula = "G (a & b & c & d & e & f & g) & G[0:7] h & X[8] G !h -> !x";
    let lost = folder.run(&format!("words -f '{formula}' {signals} -m m.hoa -k 10"));
    assert_eq!(lost.out.lines().count(), 1);
    assert!(lost.out.ends_with("& h; cycle{a & b & c & d & e & f & g & !h}\n"), "{}", lost.out);
}

#[test]
#[cfg(unix)]
fn a_reader_that_has_had_enough_ends_the_stream() {
    let ran = with_machine()
        .shell(&format!("set -o pipefail; riata words {ARBITER} -k 40 --won | head -n 3"));
    assert_eq!((ran.code, ran.out.lines().count()), (Some(0), 3));
}

#[test]
fn a_word_that_is_none_is_refused() {
    let folder = with_machine();
    for (word, cause) in [
        ("r_0; r_1", "ends in its loop"),
        ("cycle{}", "an input"),
        ("cycle{r_0 | r_1}", "`&`, `;` or `}`"),
        ("cycle{r_0 & !r_0}", "both true and false"),
        ("cycle{g_0}", "is an output"),
        ("cycle{r0}", "r_0"),
        ("cycle{1}; r_0", "the end of the word"),
        (r#"{"stem": [], "loop": []}"#, "is empty"),
        (r#"{"loop": [["r_0"]]}"#, "`stem`"),
    ] {
        folder.run(&format!("check {ARBITER} --word '{word}'")).refuses(cause);
    }
    let short =
        folder.run(&format!("check {ARBITER} --word 'r[0] && !r[1]; 1; cycle{{1}}' --json")).json();
    assert_eq!(short["run"]["word"], serde_json::json!({"stem": [["r_0"]], "loop": [[]]}));
}
