//! What an experiment needs: times and engines in every result, and exports that go both ways.
#![cfg(feature = "cli")]

mod common;

use common::{root, Folder};
use serde_json::{json, Value};

#[test]
fn every_object_says_how_it_came_about() {
    let (folder, spec) = (Folder::new(), "examples/watchdog.tlsf");
    folder.run(&format!("synth {spec} -o m.hoa")).says("REALIZABLE");
    for command in [
        "synth",
        "synth --timeout 0",
        "approx -n 2",
        "approx --unbounded",
        "explain",
        "repair",
        "export ltl",
        "check -m m.hoa",
        "check -m m.hoa --word 'cycle{r}'",
        "simulate -m m.hoa",
        "sweep",
    ] {
        let printed = folder.run(&format!("{command} {spec} --seed 7 --threads 1 --json")).json();
        let result = if command == "sweep" { &printed["cells"][0] } else { &printed };
        assert!(result["seconds"].as_f64().is_some_and(|seconds| seconds >= 0.0), "{command}");
        let settings = json!([result["seed"], result["threads"], result["version"]]);
        assert_eq!(settings, json!([7, 1, env!("CARGO_PKG_VERSION")]), "{command}");
        let has_engine = ["synth", "approx", "sweep"].iter().any(|own| command.starts_with(own));
        assert_eq!(result["engine"] == "portfolio", has_engine, "{command}");
        assert_eq!(result["answered_by"].is_string(), has_engine && !command.contains("timeout"));
    }
}

#[test]
fn each_engine_gives_its_own_figures_and_no_others() {
    for (question, engine, figure) in [
        ("synth -n 2", "search", "clauses"),
        ("synth -n 2", "cobuchi", "automaton_states"),
        ("synth -n 2", "qbf", "gates"),
        ("approx -n 2", "maxcount", "counted"),
        ("approx -n 2", "maxsat", "cores"),
        ("approx -n 2", "branch", "rounds"),
        ("synth", "tree", "nodes"),
        ("synth", "parity", "nodes"),
        ("synth --unbounded", "explicit", "nodes"),
        ("synth --unbounded", "symbolic", "variables"),
    ] {
        let command = format!("{question} examples/watchdog.tlsf --engine {engine} --json -v");
        let ran =
            Folder::new().run(&command).mentions(&format!("answered by {engine}; {engine}: "));
        let statistics = ran.json()["statistics"].clone();
        assert!(statistics[engine][figure].as_u64() > Some(0), "{engine}: {statistics}");
        assert_eq!(statistics.as_object().unwrap().len(), 1, "{statistics}");
    }
    let answered = |flags: &str| {
        Folder::new()
            .run(&format!("synth examples/watchdog.tlsf {flags} --threads 1 --json"))
            .json()["answered_by"]
            .clone()
    };
    assert_eq!([answered("-n 2"), answered("--unbounded")], ["search", "explicit"]);
}

#[test]
fn a_sweep_takes_only_its_own_engines_cells_and_says_how_many() {
    let folder = Folder::new();
    let sweep = |flags: &str| {
        folder.run(&format!("sweep examples/watchdog.tlsf -k 2 -n 1..2 --results r --json {flags}"))
    };
    let engines = |result: Value| {
        Vec::from_iter(
            result["cells"].as_array().unwrap().iter().map(|cell| cell["engine"].clone()),
        )
    };
    assert_eq!(sweep("").json()["reused"], 0);
    let named = sweep("--engine maxcount")
        .mentions("2 cells from another engine")
        .mentions("took 1 cell from r")
        .json();
    assert!(named["cells"][0]["statistics"]["maxcount"]["rounds"].is_u64());
    assert_eq!(engines(named), ["maxcount", "maxcount", "portfolio"]);
    assert_eq!(sweep("--engine maxcount").json()["reused"], 3);
    assert_eq!(engines(sweep("").mentions("took 3 cells").json()), ["portfolio"; 3]);
    assert_eq!(folder.read("r").lines().count(), 5);
}

#[test]
fn a_sweep_on_all_inputs_has_violations_against_size() {
    let (folder, spec) =
        (Folder::new(), "-f 'G (x <-> X a) & G (a <-> X y)' --ins a --probability a=0.25");
    let sweep = format!("sweep {spec} --unbounded -n 1..2 --results r");
    let result = folder.run(&format!("{sweep} --json --html page.html")).json();
    // The best guess is wrong a quarter of the time, and the delay takes two states.
    for (row, expected) in [0.5, 0.25, 0.25].into_iter().enumerate() {
        assert!(
            (result["rows"][row]["violations"].as_f64().unwrap() - expected).abs() < 1e-9,
            "{}",
            result["rows"]
        );
    }
    let again = folder.run(&sweep).mentions("took 3 cells");
    assert_eq!((again.code, again.out.contains("25.0%*")), (Some(0), true), "{}", again.out);
    assert_eq!(folder.run("report r").out, again.out);
    assert_eq!(folder.run(&format!("{sweep} --soft '#2' --json")).json()["reused"], 0);
}

/// The number that the comments give a variable.
fn variable(text: &str, name: &str) -> String {
    let line = text.lines().find(|line| line.ends_with(&format!(" {name}"))).expect(name);
    line.split(' ').nth(2).unwrap().to_string()
}

#[test]
fn an_assignment_written_by_the_names_is_the_machine_that_they_say() {
    let (folder, question) =
        (Folder::new(), "-f '!x & G (a <-> X x)' --ins a --semantics moore -k 2");
    for format in ["qdimacs", "qcir", "maxcount"] {
        let text = folder.run(&format!("export {format} {question} -n 2")).out;
        let names = [
            "transition(0, {}, 0)",
            "transition(0, {a}, 1)",
            "transition(1, {}, 0)",
            "transition(1, {a}, 1)",
            "output(1, x)",
        ];
        let values = names.map(|name| variable(&text, name));
        assert_ne!(
            variable(
                &text,
                if format == "maxcount" { "counted(3, a)" } else { "trace_state(3, 1)" }
            ),
            values[0]
        );
        let import =
            |text: String| folder.feed(&format!("import {question} -n 2 -a - -o m.hoa"), text);
        import(format!("c a remark\nv {} 0\n", values.join(" "))).says("PASS");
        folder.run("check -f '!x & G (a <-> X x)' --ins a -m m.hoa --unbounded").says("PASS");
        import(format!("SAT\n{} 0\n", values[..4].join(" "))).says("FAIL");
        import("s cnf 0 10 20\n".to_string()).refuses("the formula is false");
        import("SAT\n".to_string()).refuses("--qdo");
        import("V 1 0\nV 2 0\n".to_string()).refuses("state 0 has 2 transitions on {}");
        import("V 1 0\nV -1 0\n".to_string()).refuses("both values");
    }
}

#[test]
fn an_exported_automaton_keeps_its_question() {
    let folder = Folder::new();
    for (semantics, verdict) in [("moore", "UNREALIZABLE"), ("mealy", "REALIZABLE")] {
        for what in ["relaxed", "relaxed-buchi", "relaxed-cobuchi", "relaxed-parity"] {
            folder.run(&format!(
                "export {what} -f 'G (a <-> x)' --ins a -k 1 --semantics {semantics} -o r.hoa"
            ));
            folder.run("synth r.hoa --unbounded").says(verdict);
        }
    }
    let prefixes = folder.run("export prefix-dfa -f 'G (a <-> x)' --ins a -k 2").out;
    for name in [r#"State: 0 "| 0 1""#, r#""{a} {} | 1 -""#, r#""outside""#] {
        assert!(prefixes.contains(name), "{prefixes}");
    }
}

#[test]
#[ignore = "needs DepQBF"]
fn an_assignment_of_depqbf_comes_back_as_a_machine() {
    for question in
        ["examples/greedy_arbiter.tlsf -p clients=1 -k 2", "-f 'G (a <-> X x)' --ins a -k 2"]
    {
        let folder = Folder::new();
        folder.shell(&format!("riata export qdimacs {question} -n 2 -o f.qdimacs; depqbf --qdo f.qdimacs | riata import {question} -n 2 -a - -o m.hoa")).says("PASS");
        folder.run(&format!("check {question} -m m.hoa")).says("PASS");
    }
}

#[test]
#[ignore = "needs Python"]
fn the_script_makes_the_table_in_the_docs() {
    let printed = Folder::new()
        .shell(&format!("python3 '{}' 5", root().join("scripts/paper_table.py").display()));
    let page = std::fs::read_to_string(root().join("docs/paper.md")).unwrap();
    let cells = |line: &str| Vec::from_iter(line.split('|').map(|cell| cell.trim().to_string()));
    assert_eq!(printed.out.lines().count(), 13, "{}", printed.err);
    for row in printed.out.lines().skip(2).map(cells) {
        let stated = page.lines().map(cells).find(|own| own.starts_with(&row[..5])).unwrap();
        let is_alike = |(ours, theirs): (&String, &String)| {
            ours == theirs
                || ours.ends_with(" s")
                || ["?", "time-out", "unknown"].contains(&&**ours)
        };
        assert!(row.iter().zip(&stated).all(is_alike), "{row:?}");
    }
    assert!(printed.out.matches("time-out").count() <= 2, "{}", printed.out);
}
