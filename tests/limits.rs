//! Limits, time-outs, interruptions and failing output. These use a POSIX shell's `ulimit` and `kill`.
#![cfg(target_os = "linux")]
#![cfg(feature = "cli")]

mod common;

use common::{Folder, Ran};
use std::io::{BufRead, BufReader};

const LONG_SEARCH: &str = "approx examples/greedy_arbiter.tlsf -k 6 -n 7";

/// Runs the command with a gigabyte of address space, a small stack and a cap on processor time.
fn capped(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!("ulimit -v 1000000 -s 1024 -t 20; riata {arguments}"))
}

fn tlsf(definitions: &str, inputs: &str, guarantee: &str) -> String {
    format!("INFO {{ }} GLOBAL {{ DEFINITIONS {{ {definitions} }} }} MAIN {{ INPUTS {{ {inputs} }} OUTPUTS {{ x }} GUARANTEE {{ {guarantee} }} }}")
}

#[test]
fn specifications_past_a_limit_are_refused() {
    let (folder, deep) = (Folder::new(), "(".repeat(1_000_000));
    let hoa = |header: &str, body: &str| {
        format!("HOA: v1 {header} controllable-AP: Start: 0 --BODY-- State: 0 {body} --END--")
    };
    for (text, cause) in [
        (format!("{deep}x"), "nested deeper"),
        ("X ".repeat(1_000_000) + "x", "nested deeper"),
        ("x U ".repeat(1_000_000) + "x", "nested deeper"),
        ("X[999999999999] x".to_string(), "limit"),
        ((0..9000).map(|i| format!("s{i} & ")).collect::<String>() + "x", "more signals"),
        ((0..300).map(|i| format!("X[20000] s{i} & ")).collect::<String>() + "x", "subformulas"),
        (" ".repeat(17 << 20) + "x", "16 MiB"),
        (tlsf("", "", &deep), "nested deeper"),
        (tlsf("", "", &("x R ".repeat(500_000) + "x")), "nested deeper"),
        (tlsf("f(n) = f(n + 1)", "", "f(0)"), "recursion"),
        (tlsf("a = b; b = a", "", "a"), "defined by itself"),
        (
            tlsf("f(n, p) = n == 0 : p otherwise : f(n - 1, X p) && f(n - 1, G p)", "", "f(60, x)"),
            "limit",
        ),
        (tlsf("", "", "&&[0 <= i < 100000] &&[0 <= j < 100000] x"), "steps"),
        (tlsf("", "", "&&[0 <= i < 9000000000000000000] x"), "steps"),
        (tlsf("", "", "X[9223372036854775807 * 2] x"), "too large"),
        (tlsf("", "r[4000000000]", "x"), "more signals"),
        (hoa("States: 4000000000 Acceptance: 0 t", ""), "limit"),
        (hoa("AP: 4000000000 Acceptance: 0 t", ""), "limit"),
        (hoa("Acceptance: 4000000000 t", ""), "limit"),
        (hoa(&format!("Acceptance: 0 {deep}"), ""), "nested deeper"),
        (hoa("Acceptance: 0 t", &format!("[{deep}")), "nested deeper"),
    ] {
        folder.write("spec", &text);
        capped(
            &folder,
            if text.starts_with(['I', 'H']) { "synth spec" } else { "synth spec --outs x" },
        )
        .refuses(cause);
    }
    std::fs::File::create(folder.path("huge")).unwrap().set_len(1 << 32).unwrap();
    capped(&folder, "synth huge").refuses("256 MiB");
    capped(&folder, "synth /dev/zero").refuses("256 MiB");
}

#[test]
fn machines_and_numbers_past_a_limit_are_refused() {
    let folder = Folder::new();
    for (header, cause) in [
        ("aag 4000000000 1 0 1 0", "limit"),
        ("aig 9000000 0 0 1 9000000", "more than the file holds"),
        ("aig 99999 99999 0 0 0", "more signals"),
    ] {
        folder.write("machine", format!("{header}\n"));
        capped(&folder, "check examples/watchdog.tlsf -m machine").refuses(cause);
    }
    for (flags, cause) in [
        ("-k 257", "limit"),
        ("-k 0", "at least 1"),
        ("-n 1025", "limit"),
        ("-n 0", "at least 1"),
        ("--threads 9999", "limit"),
        ("--env-states 257 -n 2", "limit"),
        ("--env-states 200 -n 2 --engine qbf", "limit"),
    ] {
        capped(&folder, &format!("synth examples/watchdog.tlsf {flags}")).refuses(cause);
    }
}

#[test]
fn input_just_within_the_limits_works() {
    let folder = Folder::new();
    folder.write("nested", format!("{}x{}", "(!".repeat(9_000), ")".repeat(9_000)));
    folder.write(
        "long",
        tlsf(
            "f(n) = n == 0 : x otherwise : f(n - 1)",
            "r[8000]",
            &("f(4000) && ".repeat(100_000) + "x"),
        ),
    );
    capped(&folder, "synth nested --outs x").says("REALIZABLE");
    capped(&folder, "synth long").says("REALIZABLE");
    capped(&folder, "synth examples/greedy_arbiter.tlsf").says("REALIZABLE");
    capped(&folder, "synth examples/gated_arbiter.tlsf -k 256 -n 1024").says("UNREALIZABLE");
}

#[test]
fn a_search_that_is_stopped_still_gives_its_best_machine() {
    let folder = Folder::new();
    for (flags, cause) in [("--timeout 1", "timeout"), ("--memory-limit 40M", "memory")] {
        let result = capped(
            &folder,
            &format!("{LONG_SEARCH} {flags} --hard 'G !(g_0 & g_1)' -o best.aag --json"),
        )
        .json();
        assert_eq!([&result["verdict"], &result["stopped"]], ["unknown", cause]);
        let check = folder.run("check examples/greedy_arbiter.tlsf -k 6 -m best.aag --hard 'G !(g_0 & g_1)' --json").json();
        assert!(
            result["upper_bound"].is_string()
                && check["breach"].is_null()
                && check["satisfied"] == result["satisfied"],
            "{result}"
        );
    }
}

#[test]
fn the_time_limit_holds_in_every_phase() {
    let folder = Folder::new();
    let mut waiting = folder.command("synth - --timeout 0.1").spawn().unwrap();
    let _open = waiting.stdin.take();
    Ran::from(waiting.wait_with_output().unwrap()).says("UNKNOWN");
    capped(&folder, "synth examples/watchdog.tlsf --timeout 0").says("UNKNOWN");
    for export in [
        "prefix-dfa examples/greedy_arbiter.tlsf -k 11",
        "qdimacs examples/greedy_arbiter.tlsf -k 20 -n 30",
        "relaxed examples/greedy_arbiter.tlsf -p clients=30",
    ] {
        let ran = capped(&folder, &format!("export {export} --timeout 0.2 -o export"));
        assert_eq!((ran.code, folder.path("export").exists()), (Some(3), false), "{}", ran.err);
    }
}

#[test]
fn ctrl_c_ends_with_unknown_and_the_best_machine() {
    let folder = Folder::new();
    let mut child = folder.command(&format!("{LONG_SEARCH} -v")).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("best ")));
    folder.shell(&format!("kill -INT {}", child.id()));
    let ran = Ran::from(child.wait_with_output().unwrap()).says("UNKNOWN");
    assert!(ran.out.ends_with("--END--\n") && log.any(|line| line.contains("interrupted")));
}

#[test]
fn failing_output_is_noticed_early_and_loses_nothing() {
    let folder = Folder::new();
    for (path, cause) in [
        ("no/such/folder.hoa", "No such file"),
        ("examples", "directory"),
        ("/dev/full", "No space"),
        ("examples/greedy_arbiter.tlsf", "overwritten"),
    ] {
        capped(&folder, &format!("{LONG_SEARCH} -o {path}")).refuses(cause);
    }
    folder.shell("riata synth examples/watchdog.tlsf > /dev/full").refuses("standard output");
    assert_eq!(
        folder.shell("riata export prefix-dfa examples/watchdog.tlsf -k 12 | head -c 1").err,
        ""
    );

    folder.write("old.hoa", "precious");
    folder.run("synth examples/gated_arbiter.tlsf -o old.hoa").says("UNREALIZABLE");
    let too_large = folder.shell("trap '' XFSZ; ulimit -f 1; riata synth examples/watchdog.tlsf -k 7 --engine tree -o old.hoa");
    assert_eq!((too_large.code, folder.read("old.hoa")), (Some(2), "precious".to_string()));
    assert!(too_large.out.ends_with("--END--\n"));
    assert_eq!(folder.shell("ls -A | grep riata").out, "");
}

#[test]
fn a_tight_limit_on_address_space_gives_unknown() {
    let synth = "synth examples/greedy_arbiter.tlsf -p clients=3 -k 4 --engine parity";
    let ran = Folder::new().shell(&format!("ulimit -v 400000; riata {synth}"));
    ran.says("UNKNOWN").mentions("address space");
}

#[test]
fn a_stop_for_memory_names_the_limit_that_was_hit() {
    let (folder, synth) =
        (Folder::new(), "synth examples/greedy_arbiter.tlsf -p clients=3 -k 4 --engine parity");
    for (limit, cause) in [("3G", "address space"), ("40M", "memory limit was reached")] {
        let ran = folder.shell(&format!("ulimit -v 400000; riata {synth} --memory-limit {limit}"));
        ran.says("UNKNOWN").mentions(cause);
    }
}

#[test]
fn too_little_address_space_never_aborts() {
    let folder = Folder::new();
    folder.run("synth examples/greedy_arbiter.tlsf -o arbiter.hoa").says("REALIZABLE");
    for megabytes in [48, 64, 96, 128, 160, 200] {
        for command in ["approx -n 3", "check -m arbiter.hoa", "repair", "explain --unbounded"] {
            let ran = folder.shell(&format!(
                "ulimit -v {}; riata {command} examples/greedy_arbiter.tlsf",
                megabytes << 10
            ));
            let is_named = format!("{}{}", ran.out, ran.err).contains("address space");
            assert!(
                matches!(ran.code, Some(0 | 1)) || ran.code == Some(3) && is_named,
                "{command} in {megabytes} MiB: {}",
                ran.err
            );
        }
    }
}

#[test]
fn a_cell_that_fills_the_memory_spoils_no_other_and_is_tried_again_with_more() {
    let folder = Folder::new();
    let sweep = |limit: &str| {
        let specs = "examples/greedy_arbiter.tlsf examples/watchdog.tlsf -k 1,7 -n 1";
        let ran = folder.run(&format!("sweep {specs} --memory-limit {limit} --results r --json"));
        (ran.json()["cells"].as_array().unwrap().clone(), folder.read("r").lines().count())
    };
    let (cells, lines) = sweep("50M");
    let stopped = cells.iter().filter(|cell| cell["stopped"] == "memory").count();
    assert!(stopped > 0 && lines == 8, "{stopped} of {lines}");
    for cell in cells.iter().filter(|cell| cell["spec"] == "examples/watchdog.tlsf") {
        assert_eq!(cell["optimal"], true, "{cell}");
    }
    assert_eq!(sweep("50M").1, lines);
    assert_eq!(sweep("51M").1, lines + stopped);
}

#[test]
fn ctrl_c_in_a_sweep_keeps_the_running_cell() {
    let folder = Folder::new();
    let sweep = "sweep examples/greedy_arbiter.tlsf -k 6 -n 7,8 --shard 2/3 --json";
    for results in ["", "--results r"] {
        let mut child = folder.command(&format!("{sweep} {results} -v")).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(log.any(|line| line.contains("k=6 n=7: best ")));
        folder.shell(&format!("kill -INT {}", child.id()));
        let ran = Ran::from(child.wait_with_output().unwrap());
        let cell = &ran.json()["cells"][0];
        assert_eq!((ran.code, cell["stopped"].as_str()), (Some(3), Some("interrupted")));
        assert!(cell["satisfied"].is_string() && cell["machine"].is_string(), "{cell}");
        let note = log.find(|line| line.starts_with("note: interrupted")).unwrap();
        assert_eq!(note.contains("--results"), !results.is_empty());
    }
    // The line has the time that the cell really had, so that any longer limit tries it again.
    let stored = common::rows(&folder.path("r"));
    assert!(stored.len() == 1 && stored[0]["time_limit"].as_f64() < Some(60.0));
}

#[test]
#[ignore = "needs `script` for a terminal"]
fn the_progress_line_leaves_room_for_ctrl_c_and_is_cleared() {
    let search =
        format!("stty rows 24 cols 40; TERM=xterm riata {LONG_SEARCH} --timeout 1 -o best.aag");
    let screen = Folder::new().shell(&format!("script -qc '{search}' /dev/null")).out;
    let drawings: Vec<&str> = screen.split("\r\x1b[2K").skip(1).collect();
    let (last, lines) = drawings.split_last().unwrap();
    assert!(!lines.is_empty() && last.starts_with("UNKNOWN"), "{screen:?}");
    assert!(lines.iter().all(|line| line.len() <= 40 && line.ends_with('\r')), "{screen:?}");
}
