//! Spectra's and FRET's files in every command.
#![cfg(feature = "cli")]

mod common;

use common::{conflicts, root, rows, untimed, Folder};
use serde_json::{json, Value};

#[test]
fn random_files_have_spectras_verdicts_and_conflicts() {
    let folder = Folder::new();
    for row in rows(&root().join("tests/data/spectra_random.jsonl")) {
        let text = row["text"].as_str().unwrap();
        let found = folder.feed("explain - --unbounded --json --threads 1", text).json();
        assert_eq!(found["verdict"], row["verdict"], "{text}");
        if !row["conflicts"].is_null() {
            assert_eq!(
                conflicts(&found["conflicts"], "line"),
                conflicts(&row["conflicts"], ""),
                "{text}"
            );
        }
    }
}

#[test]
fn words_are_counted_and_shown_by_their_values() {
    let (folder, spec) = (Folder::new(), root().join("tests/data/cases/predict.spectra"));
    let spec = shlex::try_quote(spec.to_str().unwrap()).unwrap();
    let found = folder.run(&format!("approx {spec} -k 3 --json -o m.aag")).json();
    assert_eq!(
        [&found["satisfied"], &found["total"], &found["optimal"]],
        [&json!("3"), &json!("69"), &json!(true)]
    );
    assert!(found["counterexample"]["loop"][0][0].as_str().unwrap().starts_with("reading="));
    folder
        .run(&format!("check {spec} -m m.aag --word 'reading=0; cycle{{reading=1; reading=2}}'"))
        .says("FAIL")
        .mentions("foresee (line 7)");
    folder.write("in.csv", "reading\n2\n3\n");
    folder.run(&format!("simulate {spec} -m m.aag --inputs in.csv")).refuses("reading");
}

#[test]
fn every_command_takes_the_examples() {
    let folder = Folder::new();
    for spec in ["examples/washer.spectra", "examples/railway.spectra"] {
        folder.run(&format!("synth {spec} --unbounded -o m.aag")).says("REALIZABLE");
        folder.run(&format!("check {spec} -m m.aag --unbounded -k 1")).says("PASS");
        folder.run(&format!("simulate {spec} -m m.aag --steps 2000")).says("PASS");
        folder.run(&format!("explain {spec} --unbounded")).says("REALIZABLE");
        folder.run(&format!("approx {spec} -k 1")).says("REALIZABLE");
        assert_eq!(folder.run(&format!("sweep {spec} -k 1")).code, Some(0));
        assert_eq!(folder.run(&format!("export monitor {spec}")).code, Some(0));
        folder.run(&format!("repair {spec}")).says("REALIZABLE");
    }
}

const PUMP: &str = "spec Pump // für die Grube\nenv boolean high;\nenv boolean methane;\nsys {OFF, ON} pump;\ngar drain: G high -> next(pump = ON);\ngar noSparks:\n  G methane -> next(pump = OFF);\n";

#[test]
fn a_conflict_is_in_names_and_values_however_the_file_is_saved() {
    let folder = Folder::new();
    folder
        .feed("explain - --unbounded", PUMP)
        .says("UNREALIZABLE")
        .mentions("`drain` and `noSparks` conflict")
        .mentions("OFF");
    folder.feed("synth - --unbounded --without drain", PUMP).says("REALIZABLE");
    folder
        .feed("approx - --unbounded --soft drain", PUMP)
        .says("APPROXIMATE")
        .mentions("drain (line 5)");
    folder
        .feed("synth - --unbounded --without drain --hard 'G (high -> pump = ON)'", PUMP)
        .says("UNREALIZABLE");
    let wide =
        |text: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    let (marked, dos) = (format!("\u{feff}{PUMP}"), PUMP.replace('\n', "\r\n"));
    let latin = Vec::from_iter(dos.chars().map(|c| c as u8));
    let result =
        |bytes: &[u8]| untimed(&folder.feed("explain - --unbounded --json --threads 1", bytes).out);
    for bytes in [
        wide(&marked, u16::to_be_bytes),
        wide(&dos, u16::to_le_bytes),
        latin,
        marked.into(),
        dos.into(),
        PUMP.replace('\n', "\r").into(),
    ] {
        assert_eq!(result(&bytes), result(PUMP.as_bytes()));
    }
}

#[test]
fn a_counter_that_loses_alone_is_named() {
    let (folder, text) = (
        Folder::new(),
        "env boolean a; sys boolean x;\ncounter seen(0..2) { seen = 0; inc: a; }\n",
    );
    let used = format!("{text}gar alw x <-> seen = 1;");
    assert_eq!(folder.feed("explain - --unbounded --json", &used).json()["conflicts"], json!([[]]));
    folder
        .feed("explain - --unbounded", &used)
        .says("UNREALIZABLE")
        .mentions("line 2: counter seen(0..2)");
    folder
        .feed("synth - --unbounded", text)
        .says("REALIZABLE")
        .mentions("no requirement reads `seen`");
}

#[test]
fn a_variable_that_the_controller_chooses_is_no_port() {
    let folder = Folder::new();
    folder.write(
        "a.spectra",
        "env boolean a; sys boolean x; aux boolean m;\ngar G next(m) = a; gar alw x = m; gar !m;",
    );
    assert!(!folder
        .run("synth a.spectra --unbounded --format aag")
        .says("REALIZABLE")
        .out
        .contains(" m\n"));
    for (formula, verdict) in [("G (x <-> Y a)", "PASS"), ("G (x <-> a)", "FAIL")] {
        folder
            .run(&format!("synth -f '{formula}' --ins a --unbounded -o m.hoa"))
            .says("REALIZABLE");
        for command in ["check", "check --unbounded", "simulate"] {
            folder.run(&format!("{command} a.spectra -m m.hoa")).says(verdict);
        }
    }
}

#[test]
fn bad_files_get_the_cause_and_the_place() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("lib")).unwrap();
    folder.write("lib/wrong.spectra", "spec Wrong\npredicate p(boolean b): b + 1 > 0;");
    folder.write("lib/one.spectra", "import \"two.spectra\"");
    folder.write("lib/two.spectra", "import \"one.spectra\"");
    for (line, cause, place) in [
        (
            "import \"lib/wrong.spectra\" gar p(a);",
            "expected a number, found a Boolean",
            "lib/wrong.spectra:2:25",
        ),
        ("import \"lib/none.spectra\"", "cannot read lib/none.spectra", "a.spectra:2:8"),
        ("import \"lib/one.spectra\"", "imports itself", "lib/two.spectra:1:8"),
        ("sys Int(0..9999999999) n;", "more values than the limit", "a.spectra:2:5"),
        ("gar G mode = HAET;", "did you mean `HEAT`?", "a.spectra:2:14"),
        ("gar G mode = 1;", "expected a number", "a.spectra:2:7"),
        ("env boolean[2] r; gar r[2];", "this index is 2", "a.spectra:2:25"),
        ("env boolean mode_0;", "a port named `mode_0`", "a.spectra:1:"),
        ("define d := !d; gar d;", "in terms of itself", "a.spectra:2:14"),
        ("gar ini next(a);", "cannot use `next`", "a.spectra:2:9"),
        ("asm ini mode = HEAT;", "cannot speak of the output `mode`", "a.spectra:2:9"),
        ("weight 1 a;", "weights are not supported", "a.spectra:2:1"),
        ("gar GE a;", "`GE` are not supported", "a.spectra:2:5"),
        ("predicate p(boolean b): p(b); gar p(a);", "nested calls", "a.spectra:2:"),
    ] {
        folder.write("a.spectra", format!("env boolean a; sys {{HEAT, COOL}} mode;\n{line}"));
        folder.run("synth a.spectra").refuses(cause).mentions(place);
    }
}

fn project(requirements: &[(&str, &str, &str)]) -> String {
    let requirement = |&(id, component, formula): &(&str, &str, &str)| json!({"reqid": id, "fulltext": format!("the text of {id}"), "semantics": {"component_name": component, "ptExpanded": formula}});
    let variables = [
        ("speed", "double", "Input", ""),
        ("gear", "integer", "Output", ""),
        ("fast", "double", "Internal", "30.5"),
    ];
    let variable = |(name, kind, role, value)| json!({"variable_name": name, "dataType": kind, "idType": role, "assignment": value, "component_name": "car"});
    format!(
        "{:#}",
        json!({"requirements": Value::from_iter(requirements.iter().map(requirement)), "variables": variables.map(variable)})
    )
}

#[test]
fn frets_numbers_are_intervals_or_have_a_range() {
    let folder = Folder::new();
    let [low, high] = [
        ("LOW", "car", "(H ((speed < 31.0) -> (gear = 1)))"),
        ("HIGH", "car", "(H ((speed > fast) -> (gear >= 2)))"),
    ];
    folder
        .feed("explain - --unbounded", project(&[low, high]))
        .says("UNREALIZABLE")
        .mentions("between_30.5_and_31")
        .mentions("the text of LOW");
    folder
        .feed("synth - --unbounded --range speed=0..60", project(&[low, high]))
        .says("REALIZABLE")
        .mentions("only for these whole numbers: speed from 0 to 60");
    folder
        .feed(
            "synth - --unbounded",
            project(&[low, high, ("Slow_assumption", "car", "(H (speed <= 30.5))")]),
        )
        .says("REALIZABLE");
    let smooth = project(&[low, ("SMOOTH", "car", "(H (absInt((preInt(0,gear) - gear)) <= 1))")]);
    folder
        .feed("synth - --unbounded", &smooth)
        .refuses("requirement SMOOTH: `gear` is not only compared with constants");
    folder.feed("synth - --unbounded --range gear=0..3", &smooth).says("REALIZABLE");
    let two =
        project(&[low, ("ODD", "car", "(H (sqrt(speed) > 1))"), ("DOOR", "door", "(H TRUE)")]);
    folder.feed("synth -", &two).refuses("pick one with --component");
    folder
        .feed("synth - --component car", &two)
        .refuses("requirement ODD: there is no predicate named `sqrt`");
    folder.write("car.json", two);
    folder
        .run("synth car.json --component car --without ODD --unbounded -o m.hoa")
        .says("REALIZABLE");
    folder.write("in.csv", "speed\n12.25\n31\n80\n");
    folder
        .run("simulate car.json --component car --without ODD -m m.hoa --inputs in.csv")
        .says("PASS");
}

#[test]
fn frets_reals_are_never_divided_as_whole_numbers() {
    let folder = Folder::new();
    let asked = "synth - --unbounded --range speed=0..5 --range gear=0..3";
    for quotient in
        ["(speed / 2)", "(gear / 2.0)", "(1.0 / 2.0)", "((speed + 1) / 2)", "(absReal(gear) / 2)"]
    {
        let formula = format!("(H ({quotient} > 0))");
        folder
            .feed(asked, project(&[("HALF", "car", &formula)]))
            .refuses("requirement HALF: `/` on real numbers is not supported");
    }
    let whole = project(&[("HALF", "car", "(H ((speed > 1.0) -> ((gear / 2) = 1)))")]);
    folder.feed(asked, whole).says("REALIZABLE");
}

#[test]
fn frets_remainder_binds_as_a_product_does() {
    let file = project(&[("ODD", "car", "(H ((gear = 3) & (fast = 2)))")]);
    Folder::new()
        .feed("synth - --unbounded --range gear=0..3", file.replace("30.5", "gear mod 2 + 1"))
        .says("REALIZABLE");
}

#[test]
fn an_operand_may_have_the_name_of_an_operator() {
    let folder = Folder::new();
    for name in ["M", "R", "W", "U", "V", "S", "T"] {
        for (formula, verdict) in [("Y # & true", "REALIZABLE"), ("(X #)", "UNREALIZABLE")] {
            let text = format!("spec A env boolean #; sys boolean x; gar ltl G (x <-> {formula});");
            folder.feed("synth - --unbounded", text.replace('#', name)).says(verdict);
        }
    }
}

#[test]
fn a_file_is_known_whatever_its_first_name_is() {
    let folder = Folder::new();
    for start in ["spec M", "module S", "type Mode = {A, B};", "define Ready := true;"] {
        let text = format!("{start}\nenv boolean a; sys boolean x; gar alw x = a;");
        folder.feed("synth - --unbounded", text).says("REALIZABLE");
    }
    for formula in ["spec M x", "type Ux"] {
        folder.feed("synth - --unbounded --ins a", formula).says("REALIZABLE");
    }
}

#[test]
fn stray_text_in_a_project_is_shown_harmlessly_or_placed() {
    let folder = Folder::new();
    let file = project(&[("NEVER", "car", "(H FALSE)")]);
    folder
        .feed("explain - --unbounded", file.replace("text of", "text\\u0000\\u001bof"))
        .says("UNREALIZABLE")
        .mentions("the text of NEVER");
    folder.feed("synth -", format!("// exported\n{file}")).refuses("no valid JSON");
}
