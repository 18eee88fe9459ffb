//! What is said of a result is what was proved, in the summary, the JSON and the page alike.
#![cfg(feature = "cli")]

mod common;

use common::{untimed, Folder};
use riata::{Options, Spec};
use serde_json::{json, Value};

#[test]
fn an_unfinished_check_does_not_vouch_for_the_hard_formulas() {
    let folder = Folder::new();
    let check = |flags: &str| {
        let question = "-f 'G(a -> y)' --ins a --outs x,y -m - -k 2 --hard 'G !x' --timeout 1";
        folder.feed(&format!("check {question} {flags}"), include_str!("data/late-breach.aag"))
    };
    let (summary, result) = (check("").err, check("--json").json());
    assert!(!summary.contains("meets the hard") && !summary.contains("estimated"), "{summary}");
    assert_eq!([&result["satisfied"], &result["estimate"]], [&json!("1"), &Value::Null]);
    assert!([Value::Null, json!(false)].contains(&result["meets_hard"]), "{result}");
}

#[test]
fn a_finished_check_says_whether_the_hard_formulas_are_met() {
    let folder = Folder::new();
    folder.write("copy.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n");
    for (hard, meets) in
        [("", Value::Null), ("--hard 'G(x -> a)'", json!(true)), ("--hard 'G x'", json!(false))]
    {
        let check = format!("check -f 'G(a -> x)' --ins a -m copy.aag {hard}");
        assert_eq!(folder.run(&format!("{check} --json")).json()["meets_hard"], meets);
        assert_eq!(folder.run(&check).err.contains("meets the hard"), meets == true, "{hard}");
    }
}

#[test]
fn hard_formulas_that_need_more_states_are_not_called_impossible() {
    let folder = Folder::new();
    let explain = "explain -f 'G(r -> F g)' --ins r --outs g --hard 'G(g <-> X !g)' -n 1 -k 2";
    let result = folder.run(&format!("{explain} --json")).json();
    assert_eq!(json!([result["cause"], result["enough_states"]]), json!(["states", 2]));
    let ran = folder.run(explain).says("UNREALIZABLE");
    ran.mentions("2 states would do, and no fewer").mentions("with so few states");
}

#[test]
fn a_word_that_some_output_wins_is_not_called_hopeless() {
    let folder = Folder::new();
    let explain = "explain -f 'G r -> G F g' --ins r --outs g --hard 'G(g -> X r)' -k 2";
    let result = folder.run(&format!("{explain} --json")).json();
    assert_eq!([&result["cause"], &result["hopeful"], &result["ceiling"]], ["foresight", "6", "5"]);
    let ran = folder.run(explain).mentions("would risk the hard formulas on other inputs");
    assert!(!ran.out.contains("hopeless") && !ran.out.contains("1 words"), "{}", ran.out);
}

#[test]
fn a_timeout_is_not_taken_for_the_gap_between_two_bounds() {
    let synth = "synth examples/watchdog.tlsf --env-states 2 -n 3 --engine qbf";
    let folder = Folder::new();
    folder.run(synth).says("UNKNOWN").mentions("which is necessary");
    assert!(!folder.run(&format!("{synth} --timeout 0")).err.contains("necessary"));
}

#[test]
fn local_search_does_not_blame_the_number_of_words() {
    let ran = Folder::new().run("approx examples/watchdog.tlsf -n 2 --engine local");
    let ran = ran.says("APPROXIMATE").mentions("local search does not prove it optimal");
    assert!(!ran.err.contains("too many words"), "{}", ran.err);
}

#[test]
fn the_library_says_what_the_command_says() {
    let (folder, arguments) = (Folder::new(), "-f 'G(x <-> X a)' --ins a --outs x");
    let (spec, mut options) =
        (Spec::from_formula("G(x <-> X a)", &["a"], &["x"]).unwrap(), Options::default());
    assert!(riata::synth(&spec, &options).unwrap().summary().contains("riata explain SPEC -k 3"));
    (options.threads, options.spec_arguments) = (1, Some(arguments.to_string()));
    let run = |command: &str| folder.run(&format!("{command} {arguments} --threads 1"));

    let outcome = riata::approx(&spec, &options).unwrap();
    let machine = outcome.machine.as_ref().unwrap();
    let text = machine.write(Default::default(), &Default::default()).unwrap();
    assert_eq!(run("approx --html page.html").err, outcome.summary());
    assert_eq!(folder.read("page.html"), outcome.page());
    assert_eq!(
        untimed(&run("approx --json").out),
        untimed(&format!("{}\n", outcome.json().with_machine(&text)))
    );

    let explanation = riata::explain(&spec, &options).unwrap();
    assert_eq!(run("explain").out, format!("UNREALIZABLE\n{}", explanation.summary()));
    assert_eq!(untimed(&run("explain --json").out), untimed(&format!("{}\n", explanation.json())));
}
