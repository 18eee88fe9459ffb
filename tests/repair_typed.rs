//! `riata repair` on Spectra and FRET, and on deadlines and constants.
#![cfg(feature = "cli")]

mod common;

use common::{root, rows, Folder};
use serde_json::{json, Value};

fn repairs(folder: &Folder, arguments: &str) -> Vec<Value> {
    let result = folder.run(&format!("repair {arguments} --json")).json();
    assert_eq!(result["verdict"], "repaired", "{arguments}");
    result["repairs"].as_array().unwrap().clone()
}

/// The repairs of a text, each of which a solver that took no part in the search finds realizable.
#[track_caller]
fn of_text(text: &str, flags: &str) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("spec", text);
    let found = repairs(&folder, &format!("spec {flags}"));
    for own in &found {
        folder
            .feed(
                "synth - --unbounded --realizability --engine symbolic",
                own["text"].as_str().unwrap(),
            )
            .says("REALIZABLE");
    }
    found
}

fn formulas(repairs: &[Value]) -> Vec<&str> {
    repairs.iter().filter_map(|own| own["formula"].as_str()).collect()
}

#[test]
fn each_kind_of_assumption_is_found_in_the_files_own_words() {
    let cases = [
        (
            "env boolean a; env boolean b; sys boolean x; gar alw a -> x; gar alw b -> !x;",
            "alw !(a & b)",
        ),
        ("env {LOW, HIGH} level; sys boolean x; gar !x; gar alw level = HIGH -> x;", "level = LOW"),
        ("env boolean car; sys boolean green; gar alw green -> car; gar GF green;", "GF car"),
        (
            "env boolean shut; sys boolean lock; gar G lock -> next(lock); gar alw lock <-> shut;",
            "G shut & lock -> next(shut)",
        ),
    ];
    for (text, expected) in cases {
        let found = of_text(&format!("spec A {text}"), "--only assumptions");
        assert!(formulas(&found).contains(&expected), "{text}: {:?}", formulas(&found));
        assert!(
            found.iter().all(|own| own["degenerate"] == false && !own["ruled_out"].is_null()),
            "{text}"
        );
    }
}

const GATE: &str = "spec Gate // für den Hof
env boolean isOpen;
env boolean isShut;
sys {IDLE, RAISE, LOWER} motor;
pattern answers(cause, effect) { var boolean ok; ok; G next(ok) <-> effect | ok & !cause; GF ok; }
assumption gate_shuts:
\tanswers(motor = LOWER, isShut | motor != LOWER); -- it is heavy

guarantee be_open:
\tGF isOpen & motor = RAISE; /* sometimes */
";

#[test]
fn an_assumption_is_written_as_its_neighbours_are_and_all_other_bytes_stay() {
    let encodings: [fn(&str) -> Vec<u8>; 3] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").chars().map(|c| c as u8).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    let first = &of_text(GATE, "--only assumptions")[0];
    let body = first["formula"].as_str().unwrap();
    assert!(body.contains("isOpen"), "{body}");
    let expected =
        GATE.replace("heavy\n", &format!("heavy\nassumption eventually_is_open:\n\t{body};\n"));
    for encode in encodings {
        let folder = Folder::new();
        folder.write("spec", encode(GATE));
        folder.run("repair spec --only assumptions -o out").says("REPAIRED");
        assert_eq!(std::fs::read(folder.path("out")).unwrap(), encode(&expected));
    }
}

#[test]
fn a_response_takes_the_files_pattern_only_if_that_is_one() {
    let asks = "env boolean done; sys boolean go; gar G go -> next(!go);
        monitor boolean busy { !busy; G next(busy) <-> (busy | go) & !done; } gar GF go; gar GF !busy;";
    let pattern = |step: &str| {
        format!("spec A pattern responds(p, q) {{ var boolean ok; ok; G next(ok) <-> {step}; GF ok; }} {asks}")
    };
    let found = of_text(&pattern("q | !p"), "--only assumptions --most 20");
    assert!(formulas(&found).iter().all(|own| !own.contains("responds")), "{:?}", formulas(&found));
    let found = of_text(
        &pattern("q | ok & !p").replace("gar GF !busy", "gar responds(go, done)"),
        "--only assumptions --most 20",
    );
    let first = formulas(&found)[0];
    assert!(first.starts_with("responds(go") && first.ends_with(", done)"), "{first}");
}

#[test]
fn a_counter_that_nothing_reads_does_not_stand_in_the_way() {
    let text =
        "spec A env boolean car; sys boolean green; counter cars (0..3) { cars = 0; inc: car; }
        gar G green -> car; gar GF green;";
    assert_eq!(formulas(&of_text(text, "--only assumptions"))[0], "GF car");
}

#[test]
fn no_exception_is_the_controllers_to_claim() {
    let found = repairs(&Folder::new(), "examples/kiln.spectra --only guarantees");
    assert_eq!(found[0]["source"], "gar fires: alw firing & temp != HOT & !doorOpen -> heater;");
    assert!(formulas(&found).iter().all(|own| !own.contains("lamp")), "{:?}", formulas(&found));
}

#[test]
fn separate_conflicts_take_one_part_each_and_a_drop_says_what_it_is() {
    let two = "spec A env boolean[4] a; sys boolean x; sys boolean y;
        gar alw a[0] -> x; gar alw a[1] -> !x; gar alw a[2] -> y; gar alw a[3] -> !y;";
    let found = of_text(two, "");
    assert_eq!(
        (found[0]["parts"].as_array().unwrap().len(), &found[0]["degenerate"]),
        (2, &json!(false))
    );
    let folder = Folder::new();
    folder.write("spec", "spec A sys boolean x; gar on: alw x; gar off: alw !x;");
    let found = repairs(&folder, "spec");
    assert!(found.iter().all(|own| own["degenerate"] == true && own["caution"].is_string()));
    folder.run("repair spec").mentions("No controller keeps on (line 1) with off (line 1)");
    folder
        .run("repair spec --keep on,off")
        .says("UNKNOWN")
        .mentions("must be kept are unrealizable");
}

#[test]
fn a_file_that_is_not_gr1_and_one_with_hard_formulas_are_repaired_too() {
    let text = "spec A env boolean a; env boolean b; sys boolean x; sys boolean y; gar alw a -> x; gar alw b -> !x;";
    let found = of_text(&format!("{text} gar ltl G F a <-> G F y;"), "");
    assert!(formulas(&found).contains(&"alw !(a & b)"), "{:?}", formulas(&found));
    let found = of_text(text, "--only guarantees --hard 'G (a -> x)'");
    assert_eq!(formulas(&found)[0], "alw b & !a -> !x");
}

#[test]
fn random_files_get_repairs_that_another_solver_confirms() {
    let all = rows(&root().join("tests/data/spectra_random.jsonl"));
    let (folder, mut confirmed) = (Folder::new(), 0);
    for row in all.iter().filter(|row| row["verdict"] == "unrealizable").step_by(6) {
        folder.write("spec", row["text"].as_str().unwrap());
        let result = folder.run("repair spec --json --most 2").json();
        for own in result["repairs"].as_array().unwrap() {
            folder
                .feed(
                    "synth - --unbounded --realizability --engine symbolic",
                    own["text"].as_str().unwrap(),
                )
                .says("REALIZABLE");
            confirmed += 1;
        }
    }
    assert!(confirmed >= 10, "{confirmed}");
}

#[test]
fn a_deadline_becomes_the_least_that_works() {
    let found = of_text(
        "G (go -> G[0:20] !done) & G (go -> F[0:3] done) & G (o0 <-> i0)"
            .replace("go", "i1 & !Y O i1")
            .replace("done", "o1")
            .as_str(),
        "--only guarantees --keep '#1'",
    );
    assert!(formulas(&found)[0].contains("F[0:21]"), "{:?}", formulas(&found));
    let waits = "spec A define LIMIT := 2; env boolean ask; sys boolean give;
        counter wait (0..15) { wait = 0; inc: !give; reset: give; overflow: keep; }
        gar G give -> wait >= 9; gar alw wait <= LIMIT;";
    let found = of_text(waits, "--only parameters");
    assert_eq!((&found[0]["kind"], formulas(&found)[0]), (&json!("parameter"), "LIMIT = 9"));
}

#[test]
fn timers_get_a_parameter_a_restart_or_a_distance() {
    let folder = Folder::new();
    let found = repairs(&folder, "examples/compressor.tlsf -p slack=0 -p n=6");
    assert_eq!(formulas(&found)[..2], ["slack = 1", "G (on && X !on -> G[1:n - 1] !on)"]);
    let found = repairs(&folder, "-f 'G (set -> G[0:30] !ring) & G (set -> X[31] ring)' --ins set");
    assert_eq!(
        formulas(&found)[..2],
        ["G (set & G[1:31] !set -> X[31] ring)", "G (set -> G[1:31] !set)"]
    );
}

#[test]
fn a_formula_is_repaired_over_its_own_past() {
    let found = of_text("G (O[1:3] i0 -> o0) & G (i1 -> !o0)", "--only assumptions");
    assert!(
        formulas(&found).iter().any(|own| own.contains("O[1:3] i0") && own.contains("i1")),
        "{:?}",
        formulas(&found)
    );
}

#[test]
fn a_patch_makes_the_repaired_file() {
    let folder = Folder::new();
    folder.write("spec", GATE.replace('\n', "\r\n"));
    folder.run("repair spec -o expected").says("REPAIRED");
    let printed = folder.run("repair spec --diff").says("REPAIRED").out;
    let patch = diffy::Patch::from_str(printed.strip_prefix("REPAIRED\n").unwrap()).unwrap();
    assert_eq!(diffy::apply(&folder.read("spec"), &patch).unwrap(), folder.read("expected"));
}

#[test]
fn fret_gets_a_sentence_and_a_formula_and_no_file() {
    let requirement = |id: &str, claim: &str| {
        let semantics = json!({"component_name": "car", "timing": "always", "ptExpanded": format!("(H ({}))", claim.replace("=>", "->"))});
        json!({"reqid": id, "fulltext": format!("car shall always satisfy {claim}"), "semantics": semantics})
    };
    let variable = |(name, kind, role)| json!({"variable_name": name, "dataType": kind, "idType": role, "component_name": "car"});
    let variables =
        [("speed", "double", "Input"), ("ice", "boolean", "Input"), ("brake", "boolean", "Output")]
            .map(variable);
    let requirements =
        [requirement("FAST", "speed > 30.5 => brake"), requirement("SKID", "ice => !brake")];
    let folder = Folder::new();
    folder.write(
        "car.json",
        json!({"requirements": requirements, "variables": variables}).to_string(),
    );
    let found = repairs(&folder, "car.json --keep SKID --only guarantees");
    assert_eq!(
        found[0]["source"],
        "FAST: car shall always satisfy (!ice) => (speed > 30.5 => brake)"
    );
    assert_eq!(found[0]["formula"], "(H ((!ice) -> (speed > 30.5 -> brake)))");
    assert!(found[0]["text"].is_null() && found[0]["diff"].is_null());
    let found = repairs(&folder, "car.json --only assumptions");
    assert_eq!(
        found[0]["source"],
        "car_assumption_1: car shall always satisfy !(ice & speed > 30.5)"
    );
    folder.run("repair car.json -o out").refuses("is not written");
    assert!(!folder.path("out").exists());
}
