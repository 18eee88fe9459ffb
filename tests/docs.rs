//! The commands in the README and the docs run, and print what the pages say they print.
#![cfg(all(feature = "cli", unix))]

mod common;

use common::{root, Folder};

/// The blocks of a page that are fenced as `language`.
fn blocks<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Runs the `console` blocks of a page in order, in one folder. Each line after a command must
/// begin a line of its output, in that order; `...` stands for anything. Returns how many ran.
fn run_page(name: &str) -> usize {
    let (page, folder) = (std::fs::read_to_string(root().join(name)).unwrap(), Folder::new());
    let sessions =
        blocks(&page, "console").flat_map(|block| block.strip_prefix("$ ").unwrap().split("\n$ "));
    let run = |session: &str| {
        let session = session.replace("\\\n", " ");
        let (command, expected) = session.split_once('\n').unwrap_or((&session, ""));
        let ran = folder.shell(&format!(
            "exec 2>&1; set -o pipefail; {}",
            command.replace("cargo run --release --", "riata")
        ));
        let expects_failure = ["UNREALIZABLE", "FAIL", "UNKNOWN", "error:"]
            .iter()
            .any(|word| expected.contains(word));
        assert_eq!(ran.code != Some(0), expects_failure, "{name}: {command}\n{}", ran.out);
        let mut lines = ran.out.lines();
        for line in expected.lines().map(|line| line.trim_end_matches("...")) {
            assert!(
                line.is_empty() || lines.any(|printed| printed.starts_with(line)),
                "{name}: {command}\nno `{line}` in:\n{}",
                ran.out
            );
        }
    };
    sessions.map(run).count()
}

#[test]
fn the_readme_runs() {
    assert!(run_page("README.md") >= 3);
}

#[test]
fn the_docs_run() {
    let pages = std::fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let ran: usize = pages
        .filter(|name| name.ends_with(".md") && name != "giving-way.md")
        .map(|name| run_page(&format!("docs/{name}")))
        .sum();
    assert!(ran >= 15, "{ran}");
}

#[test]
#[ignore = "needs Icarus Verilog"]
fn the_walk_from_tlsf_to_verilog_runs() {
    assert!(run_page("docs/giving-way.md") >= 5);
}
