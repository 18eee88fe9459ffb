//! Sweeps, their result files, and reports.
#![cfg(feature = "cli")]

mod common;

use common::{root, rows, Folder};
use serde_json::{json, Value};

const SWEEP: &str = "sweep examples/watchdog.tlsf examples/round_robin.tlsf -k 1..4 -n 1..4";

#[test]
fn cells_agree_with_the_known_optima() {
    let result = Folder::new().run(&format!("{SWEEP} --json")).json();
    let (cells, known) =
        (result["cells"].as_array().unwrap(), rows(&root().join("tests/data/optimum.jsonl")));
    assert_eq!(cells.len(), 2 * 4 * 5);
    for cell in cells {
        let spec = cell["spec"].as_str().unwrap().replace("examples/", "specs/");
        let row = known
            .iter()
            .find(|row| row["spec"] == spec && row["k"] == cell["k"] && row["states"] == cell["n"])
            .unwrap();
        assert_eq!(
            [&cell["satisfied"], &cell["optimal"]],
            [&Value::from(row["best"].to_string()), &true.into()],
            "{row}"
        );
    }
}

#[test]
fn a_killed_sweep_resumes_to_the_same_table() {
    let (folder, resumable) = (Folder::new(), format!("{SWEEP} --results cells.jsonl"));
    let mut child = folder.command(&resumable).spawn().unwrap();
    while std::fs::read_to_string(folder.path("cells.jsonl")).map_or(0, |text| text.lines().count())
        < 8
    {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    let finished = folder.read("cells.jsonl");
    let torn = &finished[..finished.len() - 100];
    folder.write("cells.jsonl", torn);
    folder.run("report cells.jsonl").mentions("missing: examples/").mentions("incomplete");

    assert_eq!(folder.run(&resumable).out, folder.run(SWEEP).out);
    let complete = folder.read("cells.jsonl");
    assert!(complete.starts_with(torn) && complete.lines().count() == 41);
    folder.run(&resumable);
    assert_eq!(folder.read("cells.jsonl"), complete);
}

#[test]
fn a_changed_specification_is_noticed() {
    let (folder, sweep) = (Folder::new(), "sweep spec --ins a -k 2 --results cells.jsonl");
    folder.write("spec", "G(x <-> a)");
    folder.run(sweep).mentions("6 (100%)");
    folder.write("spec", "G(x <-> X a)");
    folder.run(sweep).mentions("has changed").mentions("2 (33.3%)");
    folder.run("report cells.jsonl").mentions("more than one version");
}

#[test]
fn shards_merge_to_the_whole() {
    let folder = Folder::new();
    (1..=3).for_each(|shard| {
        drop(folder.run(&format!("{SWEEP} --shard {shard}/3 --results {shard}.jsonl")))
    });
    // The later columns say how each cell came about.
    let answers = |command: &str| {
        Vec::from_iter(
            folder
                .run(command)
                .out
                .lines()
                .map(|row| Vec::from_iter(row.split(',').take(14)).join(",")),
        )
    };
    assert_eq!(answers("report 1.jsonl 2.jsonl 3.jsonl --csv"), answers(&format!("{SWEEP} --csv")));
    assert_eq!(
        folder.run("report 1.jsonl 3.jsonl --json").json()["missing"].as_array().unwrap().len(),
        folder.read("2.jsonl").lines().count()
    );
}

#[test]
fn other_files_are_neither_read_nor_appended_to() {
    let folder = Folder::new();
    folder.write("notes", "my notes\n");
    folder.write("newer", "{\"format\": 2}\n");
    folder.run("sweep examples/watchdog.tlsf --results notes").refuses("not a result");
    folder.run("report newer").refuses("format version 2");
    assert_eq!(folder.read("notes"), "my notes\n");
}

#[test]
fn results_in_format_1_open_whole() {
    let (folder, stored) = (
        Folder::new(),
        std::fs::read_to_string(root().join("tests/data/results-format-1.jsonl")).unwrap(),
    );
    folder.write("cells.jsonl", &stored);
    let sweep = "sweep examples/round_robin.tlsf -k 1..2 -n 1..2";
    assert_eq!(folder.run("report cells.jsonl -o page.html").out, folder.run(sweep).out);
    assert_eq!(folder.read("page.html").matches("\"edges\":[").count(), 6);
    folder.run(&format!("{sweep} --results cells.jsonl"));
    assert_eq!(folder.read("cells.jsonl"), stored);
}

#[test]
fn users_text_stays_text() {
    let folder = Folder::new();
    folder.write("=1+1.hoa", r#"HOA: v1 name: "=cmd(\"</script><script>\")" Start: 0 AP: 2 "<script>\"'" "=a\\n" controllable-AP: 1 Acceptance: 0 t --BODY-- State: 0 [0&1 | !0&!1] 0 --END--"#);
    let table = folder.run("sweep =1+1.hoa -k 1 --csv --html page.html").out;
    assert!(
        table
            .lines()
            .nth(1)
            .unwrap()
            .starts_with("'=1+1.hoa,\"'=cmd(\"\"</script><script>\"\")\","),
        "{table}"
    );
    let page = folder.read("page.html");
    assert_eq!(
        (page.matches("<script").count(), page.matches("</script").count(), page.contains("://")),
        (2, 2, false)
    );
    folder.run("synth =1+1.hoa --format dot").mentions(r#""&lt;script&gt;\"' / {=a\\n}""#);
}

/// The stored results with some fields of the fifth line, k=2 n=1, replaced.
fn altered(changes: &Value) -> String {
    let mut lines = rows(&root().join("tests/data/results-format-1.jsonl"));
    lines[4].as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    lines.iter().map(|line| format!("{line}\n")).collect()
}

#[test]
fn a_line_that_cannot_be_true_is_skipped_and_computed_again() {
    let (folder, sweep) = (Folder::new(), "sweep examples/round_robin.tlsf -k 1..2 -n 1..2");
    let table = folder.run(sweep).out;
    for (changes, fault) in [
        (json!({"upper_bound": "1"}), "`upper_bound` is below its `satisfied`"),
        (json!({"upper_bound": "3"}), "`optimal` with unequal counts"),
        (json!({"satisfied": "7", "upper_bound": "7"}), "past the number of words"),
        (json!({"satisfied": -1}), "not a count"),
        (json!({"total": "5"}), "`total`"),
        (json!({"ceiling": "1"}), "`ceiling` is below"),
        (json!({"verdict": "realizable"}), "`verdict`"),
        (json!({"verdict": "unrealizable", "hard_unrealizable": true}), "no machine meets"),
        (json!({"rate": 0.9}), "`rate`"),
        (json!({"states": 2}), "more than `n` states"),
        (json!({"k": 4_000_000_000u64}), "out of range"),
        (json!({"ceiling": "5"}), "another line"),
        (json!({"n": null}), "another line"),
    ] {
        folder.write("cells.jsonl", altered(&changes));
        let skipped = "cells.jsonl, line 5 is not believed";
        let ran = folder.run("report cells.jsonl").mentions(skipped).mentions(fault);
        ran.mentions("missing: examples/round_robin.tlsf k=2 n=1");
        let resumed = folder.run(&format!("{sweep} --results cells.jsonl")).mentions(skipped);
        assert_eq!((resumed.code, &resumed.out), (Some(0), &table), "{changes}");
        assert_eq!(folder.read("cells.jsonl").lines().count(), 7, "{changes}");
    }
}

#[test]
fn fields_of_a_later_version_are_kept() {
    let folder = Folder::new();
    folder.write("cells.jsonl", altered(&json!({"novel": [1]})));
    let ran = folder.run("report cells.jsonl --json").mentions("\"novel\":[1]");
    assert_eq!(ran.err, "");
}
