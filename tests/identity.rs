//! A requirement is known by its place and shown in its author's words, whatever formula it stands for.
#![cfg(feature = "cli")]

mod common;

use common::{root, rows, Folder};
use serde_json::{json, Value};

const ARBITER: &str = "INFO { SEMANTICS: Mealy }
GLOBAL { DEFINITIONS {
  apart(bus) = &&[0 <= i < SIZEOF bus] &&[i < j < SIZEOF bus] !(bus[i] && bus[j]);
  prompt = G (r[0] -> g[0]);
} }
MAIN { INPUTS { r[3]; } OUTPUTS { g[3]; }
  ASSUME { G !(r[0] && r[1]); }
  GUARANTEE {
    G apart(g);
    prompt;
    &&[1 <= i < 3] G (r[i] -> // at once
      g[i]);
  }
}";

fn cited(list: &Value) -> Value {
    let one = |own: &Value| {
        json!([own["line"], own["number"], own["name"], own["source"], own["instance"]])
    };
    list.as_array().unwrap().iter().map(one).collect()
}

#[test]
fn instances_and_calls_keep_their_text() {
    let folder = Folder::new();
    folder.write("arbiter.tlsf", ARBITER);
    let result = folder.run("approx arbiter.tlsf --unbounded --soft prompt --json").json();
    let apart = |number: usize, instance: &str| {
        json!([9, number, "apart", "G !(bus[i] && bus[j])", instance])
    };
    let served =
        |number: usize, instance: &str| json!([11, number, null, "G (r[i] -> g[i])", instance]);
    assert_eq!(
        cited(&result["violations"]),
        json!([
            apart(1, "i = 0, j = 1, in apart(g)"),
            apart(2, "i = 0, j = 2, in apart(g)"),
            apart(3, "i = 1, j = 2, in apart(g)"),
            [10, 4, "prompt", "prompt", null],
            served(5, "i = 1"),
            served(6, "i = 2"),
        ])
    );
    assert_eq!(result["violations"][4]["formula"], "G (r_1 -> g_1)");
    folder.run("synth arbiter.tlsf --keep promt").refuses("did you mean `prompt`");
}

#[test]
fn a_conjunct_is_shown_with_what_it_stands_under() {
    let formula = "-f 'G (x & (a -> X y)) & (a -> (F x & G[0:1] y))' --ins a --outs x,y";
    let result = Folder::new().run(&format!("synth {formula} --unbounded --json")).json();
    let sources = Vec::from_iter(
        result["kept"]
            .as_array()
            .unwrap()
            .iter()
            .map(|own| json!([own["source"], own["instance"]])),
    );
    let piece = |part: &str| json!(["a -> G[0:1] y", part]);
    assert_eq!(
        sources,
        [
            json!(["G x", null]),
            json!(["G (a -> X y)", null]),
            json!(["a -> F x", null]),
            piece("part 1 of 2"),
            piece("part 2 of 2")
        ]
    );
}

#[test]
fn equal_guarantees_on_two_lines_are_two() {
    let folder = Folder::new();
    folder.write("twice.ltl", "G x &\nG (a -> !x) &\nG x");
    let result = folder.run("explain twice.ltl --ins a --unbounded --json").json();
    let lines = |conflict: &Value| {
        Vec::from_iter(conflict.as_array().unwrap().iter().map(|own| own["line"].as_u64().unwrap()))
    };
    let mut conflicts = Vec::from_iter(result["conflicts"].as_array().unwrap().iter().map(lines));
    conflicts.sort();
    assert_eq!(conflicts, [[1, 2], [2, 3]]);
    let kept = folder.run("repair twice.ltl --ins a --only guarantees --keep 2,3");
    assert!(!kept.out.starts_with("REPAIRED"), "{}", kept.out);
}

/// The reference is the file with that line deleted.
#[test]
fn leaving_a_requirement_out_is_deleting_it() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(24));
    let sections = ["INITIALLY", "PRESET", "REQUIRE", "ASSERT", "ASSUME", "GUARANTEE"];
    let bodies = [
        "a",
        "!b",
        "x",
        "a -> X x",
        "b -> X !x",
        "x -> X !a",
        "F (a && x)",
        "G (b || y) && (a -> y)",
        "y <-> X b",
    ];
    for case in 0..40 {
        let semantics = ["Mealy", "Moore,Strict", "Mealy,Strict"][case % 3];
        let mut lines = vec![format!(
            "INFO {{ SEMANTICS: {semantics} }} MAIN {{ INPUTS {{ a; b; }} OUTPUTS {{ x; y; }}"
        )];
        lines.extend((0..7).map(|_| {
            format!(
                "{} {{ {} }}",
                sections[random.usize(..6)],
                bodies[random.usize(..bodies.len())]
            )
        }));
        let count = |lines: &[String], flags: &str| {
            folder
                .feed(
                    &format!("approx - -k 2 --realizability --json {flags}"),
                    lines.join("\n") + "}",
                )
                .json()["satisfied"]
                .clone()
        };
        let gone = random.usize(1..lines.len());
        let without = count(&lines, &format!("--without {}", gone + 1));
        lines.remove(gone);
        assert_eq!(without, count(&lines, ""), "{lines:?}");
    }
}

#[test]
fn what_is_left_out_keeps_the_numbers_and_stays_in_a_repaired_file() {
    let folder = Folder::new();
    folder.write("arbiter.tlsf", ARBITER);
    let result = folder.run("explain arbiter.tlsf --unbounded --without 'prompt' --json").json();
    assert_eq!(
        Vec::from_iter(result["conflict"].as_array().unwrap().iter().map(|own| &own["number"])),
        [3, 5, 6]
    );
    folder.run("synth arbiter.tlsf --unbounded --without '#6'").says("REALIZABLE");
    folder.run("synth arbiter.tlsf --unbounded --without '#6,7'").says("UNREALIZABLE");
    folder.run("repair arbiter.tlsf --without '#6'").refuses("whole line");
    folder.run("repair arbiter.tlsf --without prompt -o repaired.tlsf").says("REPAIRED");
    assert!(folder.read("repaired.tlsf").contains("    prompt;\n"));
    folder.run("synth repaired.tlsf --unbounded --without prompt").says("REALIZABLE");
    let problem = |flags: &str| {
        folder.run(&format!("sweep arbiter.tlsf -k 1 --json {flags}")).json()["cells"][0]["problem"]
            .clone()
    };
    assert_ne!(problem(""), problem("--without prompt"));
}

#[test]
fn an_output_stays_in_its_range_whatever_is_given_up() {
    let (folder, light) = (Folder::new(), root().join("tests/data/cases/enum_range.tlsf"));
    std::fs::copy(light, folder.path("light.tlsf")).unwrap();
    for flags in ["--unbounded", "--unbounded --soft 6", "-k 2", "-k 2 -n 2"] {
        let result = folder.run(&format!("approx light.tlsf {flags} -o light.hoa --json")).json();
        assert!(
            result["kept"].as_array().into_iter().flatten().all(|own| own["line"] != 4),
            "{result}"
        );
        folder.run("check -f 'G !(l_0 & l_1)' --ins a,b -m light.hoa --unbounded").says("PASS");
    }
    let conflict = folder.run("explain light.tlsf --unbounded --json").json()["conflict"].clone();
    assert_eq!(
        cited(&conflict),
        json!([[6, 1, null, "G (a -> l[0])", null], [7, 2, null, "G (b -> l[1])", null]])
    );
    folder.run("synth light.tlsf --without 4").refuses("type");
    folder.write("both.aag", "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a\ni1 b\no0 l_0\no1 l_1\n");
    folder.run("check light.tlsf -m both.aag").says("FAIL").mentions("l is a value of Light");
}

#[test]
fn each_guarantee_of_a_generated_file_is_its_line() {
    let folder = Folder::new();
    for row in rows(&root().join("tests/data/requirements.jsonl")).iter().step_by(10) {
        let text = row["tlsf"].as_str().unwrap();
        let result = folder.feed("approx - -k 1 --json", text).json();
        for own in ["kept", "not_kept"].iter().flat_map(|list| result[list].as_array()).flatten() {
            let line = text.lines().nth(own["line"].as_u64().unwrap() as usize - 1).unwrap();
            assert_eq!(line.trim().trim_end_matches(';'), own["source"], "{text}");
        }
    }
}

#[test]
fn a_note_has_its_place_in_the_terminal_and_in_json() {
    let (folder, formula) = (Folder::new(), "synth -f 'G (a -> x <-> x)' --ins a --outs x");
    assert_eq!(folder.run(formula).mentions("the formula:1:4").err.matches("note:").count(), 1);
    let result = folder.run(&format!("{formula} --json")).json();
    let note = &result["diagnostics"][0];
    assert_eq!(
        json!([note["severity"], note["line"], note["column"], note["end_column"]]),
        json!(["note", 1, 4, 16])
    );
    assert!(result["notes"][0].as_str().unwrap().contains(note["message"].as_str().unwrap()));
}
