//! The command `review`.
#![cfg(feature = "cli")]

mod common;

use common::{conflicts, root, rows, Folder};
use serde_json::{json, Value};

fn of_kind(result: &Value, kind: &str) -> Vec<Value> {
    result["findings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|own| own["kind"] == kind)
        .cloned()
        .collect()
}

#[test]
fn random_files_have_exactly_their_findings() {
    let (folder, specs) = (Folder::new(), rows(&root().join("tests/data/requirements.jsonl")));
    for row in rows(&root().join("tests/data/review.jsonl")) {
        let text = specs[row["row"].as_u64().unwrap() as usize]["tlsf"].as_str().unwrap();
        let result = folder.feed("review - --json", text).json();
        assert_eq!(result["not_checked"], json!([]), "{text}");
        for kind in ["conflict", "unsatisfiable", "implied", "needless"] {
            let found = Value::from_iter(
                of_kind(&result, kind).iter().map(|own| own["requirements"].clone()),
            );
            assert_eq!(conflicts(&found, "line"), conflicts(&row[kind], ""), "{kind} in {text}");
        }
        for kind in ["never_needed", "never_possible"] {
            let found =
                Value::from_iter(of_kind(&result, kind).iter().map(|own| own["signal"].clone()));
            assert_eq!(found, row[kind], "{kind} in {text}");
        }
        assert_eq!(json!(!of_kind(&result, "breakable").is_empty()), row["breakable"], "{text}");
        assert_eq!(result["verdict"] == "pass", row["conflict"] == json!([]), "{text}");
    }
}

const HOIST: &str = "spec Hoist
env Int(0..2) floor;
env boolean[2] spare;
sys boolean up;
sys boolean down;
sys Int(-2..9) speed;
asm rises: G up & floor < 2 -> next(floor) = floor + 1;
asm sinks: G down & floor > 0 -> next(floor) = floor - 1;
gar limited: alw speed <= 3 & speed != 0;
gar brakes: alw speed > 5 -> !up;
gar visits: GF floor = 2;
";

#[test]
fn findings_are_in_the_authors_names_and_values() {
    let folder = Folder::new();
    folder
        .feed("review -", HOIST)
        .says("PASS")
        .mentions("force the environment to break one of `rises` and `sinks`")
        .mentions("`speed` can never be 0 or 4..9")
        .mentions("the premise of `brakes` never holds")
        .mentions("no requirement depends on `spare[1]`")
        .mentions("standard input:6:16");
    let result = folder.feed("review - --json --strict", HOIST).json();
    assert_eq!(result["verdict"], "fail");
    assert_eq!(of_kind(&result, "never_triggered")[0]["because"][0]["name"], "limited");
    assert_eq!(of_kind(&result, "breakable")[0]["trace"]["broken"][0]["name"], "sinks");
    folder
        .feed("review - --without rises,sinks", HOIST)
        .says("FAIL")
        .mentions("no controller can keep `visits`");
    folder
        .feed("synth - --unbounded", HOIST.replace("floor = 2;", "floor = 2 & floor = 0;"))
        .mentions("riata review");
}

#[test]
fn a_finding_is_accepted_by_a_comment_or_an_option() {
    let folder = Folder::new();
    let commented = HOIST.replace("spare;", "spare; // riata: allow unused").replace(
        "gar brakes",
        "// riata: allow never_triggered, implide\n// for a later motor\ngar brakes",
    );
    let result =
        folder.feed("review - --json --allow never_possible=speed,breakable", &commented).json();
    let accepted = Vec::from_iter(
        result["accepted"].as_array().unwrap().iter().map(|own| own["kind"].as_str().unwrap()),
    );
    assert_eq!(accepted, ["breakable", "never_possible", "never_triggered", "unused", "unused"]);
    folder.feed("review -", &commented).mentions("3 accepted").mentions("did you mean `implied`?");
    folder.feed("review - --allow unusde", HOIST).refuses("did you mean `unused`?");
    folder.feed("review - --allow unused=spar", HOIST).refuses("did you mean `spare`?");
}

#[test]
fn many_findings_of_one_kind_are_folded_on_the_terminal_alone() {
    let (folder, text) =
        (Folder::new(), "spec Wide env boolean[50] spare; sys boolean x; gar GF x;");
    let ran = folder
        .feed("review -", text)
        .says("PASS")
        .mentions("47 more of this kind")
        .mentions("50 warnings");
    assert!(ran.out.lines().count() < 40, "{}", ran.out);
    assert_eq!(of_kind(&folder.feed("review - --json", text).json(), "unused").len(), 50);
}

#[test]
fn what_was_not_checked_does_not_pass() {
    let folder = Folder::new();
    let factors = "spec Hard env Int(2..65535) a; sys Int(2..65535) x; sys Int(2..65535) y; gar alw x * y = a * a + 2;";
    let result = folder.feed("review - --json --timeout 1.5", factors).json();
    assert_eq!([&result["verdict"], &result["not_checked"][0]], ["unknown", "conflict"]);
}

#[test]
fn every_format_is_reviewed() {
    let folder = Folder::new();
    folder
        .run("review -f 'G (a -> x) & G (b -> !x) & G (y | x | !y)' --ins a,b")
        .says("FAIL")
        .mentions("holds by itself");
    folder
        .run("review -f '(G a & F !a) -> G x' --ins a")
        .says("FAIL")
        .mentions("contradict each other");
    let automaton = |label: &str| {
        format!("HOA: v1 States: 1 Start: 0 AP: 3 \"a\" \"x\" \"y\" controllable-AP: 1 2 Acceptance: 0 t --BODY-- State: 0 [{label}] 0 --END--")
    };
    folder
        .feed("review -", automaton("!0 & !2 | 1 & !2"))
        .says("PASS")
        .mentions("`y` can never be true");
    folder
        .feed("review -", automaton("0"))
        .says("FAIL")
        .mentions("no controller satisfies the automaton");
}
