//! The best machine where letters or outputs are too many to list.
#![cfg(feature = "cli")]

mod common;

use common::{root, Folder};

#[test]
fn one_conflict_among_two_hundred_outputs_is_solved_apart() {
    let spec = root().join("tests/data/cases/wide_conflict.tlsf");
    let best = Folder::new().run(&format!("approx {} -k 2 --json", spec.display())).json();
    assert_eq!(
        (&best["satisfied"], &best["total"], &best["optimal"]),
        (&"15".into(), &"28".into(), &true.into())
    );
    assert_eq!(best["kept"].as_array().unwrap().len(), 200);
}

/// Eight outputs copy their inputs, and `x` must guess the second value of `a`. No guarantee can be solved apart.
fn question() -> String {
    let copies = Vec::from_iter((0..8).map(|at| format!("(i{at} <-> o{at})")));
    let inputs = String::from_iter((0..8).map(|at| format!(",i{at}")));
    format!("-f '(x <-> X a) & G(x | {0}) & G(!x | {0})' --ins a{inputs} -k 3", copies.join(" & "))
}

#[test]
fn a_first_guess_loses_what_can_be_counted_by_hand() {
    // To guess that `a` stays as it is wins the words of one letter, and no guess wins more than half of the others.
    let (letters, folder) = (1u64 << 9, Folder::new());
    let question = question();
    let total = 3 * letters.pow(3) - letters.pow(2) - letters;
    let lost = (total - letters) / 2;
    for size in ["-n 2", ""] {
        let best = folder.run(&format!("approx {question} {size} -o best.hoa --json")).json();
        assert_eq!(best["optimal"], true, "{size}");
        assert_eq!(best["satisfied"], (total - lost).to_string(), "{size}");
        let checked = folder.run(&format!("check {question} --machine best.hoa --json")).json();
        assert_eq!(checked["satisfied"], best["satisfied"]);
    }
}

#[test]
fn a_machine_that_is_not_proved_best_comes_with_its_gap() {
    Folder::new()
        .run("approx examples/greedy_arbiter.tlsf -k 3 -n 2 --engine local -o best.hoa")
        .mentions("no loss is proved unavoidable, so the best wins at most");
}
