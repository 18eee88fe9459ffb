//! One seeded run, written down as instruments and simulators would, must always give the same steps.
#![cfg(feature = "cli")]

mod common;

use common::{Folder, Ran};
use std::fmt::Write;

const SPEC: &str = "-f 'G (x <-> req & r_1)' --ins req,r_0,r_1 --outs x --machine and.aag";

/// The values of `req`, `r_0` and `r_1` in each step.
type Steps = Vec<[u8; 3]>;

fn seeded(seed: u64) -> Steps {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..40).map(|_| [(); 3].map(|()| random.u8(0..2))).collect()
}

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("and.aag", "aag 4 3 0 1 1\n2\n4\n6\n8\n8 2 6\ni0 req\ni1 r_0\ni2 r_1\no0 x\n");
    folder
}

fn replay(folder: &Folder, recording: impl AsRef<[u8]>, flags: &str) -> Ran {
    folder.write("log", recording);
    folder.run(&format!("simulate {SPEC} --inputs log --vcd run.vcd {flags}"))
}

/// The steps that were read, from the waveform that the run writes, whose first codes are the inputs'.
#[track_caller]
fn read(folder: &Folder, recording: impl AsRef<[u8]>, flags: &str) -> Steps {
    replay(folder, recording, flags).says("PASS");
    let (mut values, mut steps) = ([0; 3], Vec::new());
    for line in folder.read("run.vcd").lines() {
        match *line.as_bytes() {
            [b'1', b'!'] => steps.push(values),
            [value @ (b'0' | b'1'), code @ b'"'..=b'$'] => {
                values[usize::from(code - b'"')] = value - b'0'
            }
            _ => {}
        }
    }
    steps
}

fn lines(steps: &Steps, line: impl Fn(usize, [u8; 3]) -> String) -> String {
    steps.iter().enumerate().map(|(at, &step)| line(at, step) + "\n").collect()
}

/// The same text as other programs would have saved it.
fn resaved(text: &str) -> Vec<Vec<u8>> {
    let wide = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    let texts = [
        text.to_string(),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
        format!("\u{feff}\n{}", text.trim_end()),
        text.to_uppercase(),
    ];
    texts
        .map(String::into_bytes)
        .into_iter()
        .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes)])
        .collect()
}

fn waveform(steps: &Steps) -> String {
    let header = "$date today $end\n$timescale 1 ns $end\n$attrbegin misc 01 x $end\n\
        $scope module $end\n$scope vhdl_thing bench $end\n$var wire 1 ! clk $end\n\
        $var logic 1 $ req $end\n$var wire 2 % r [1:0] $end\n$var realtime 64 & t $end\n\
        $var quantum 3 ' odd] $end\n$scope module dut $end\n$var wire 1 ( req $end\n$upscope $end\n\
        $upscope $end\n$upscope $end\n$upscope $end\n$enddefinitions $end\n";
    let step = |at: usize, [req, low, high]: [u8; 3]| {
        let weak = ["L", "H"][usize::from(req)];
        format!("#{at}0\n0!\n{weak}$\nb{high}{low} %\nr0.5 &\nb2 '\nU(\n1?\n#{at}5\n1!")
    };
    header.to_string() + &lines(steps, step)
}

#[test]
fn a_waveform_gives_the_same_steps_however_it_is_saved() {
    let (folder, steps) = (folder(), seeded(1));
    for bytes in resaved(&waveform(&steps)) {
        assert_eq!(read(&folder, &bytes, ""), steps);
        assert_eq!(read(&folder, &bytes, "--period 10ns"), steps);
    }
    assert_eq!(read(&folder, waveform(&steps).replace('\n', " "), "--period 100MHz"), steps);
}

#[test]
fn a_table_gives_the_same_steps_however_it_is_saved() {
    let (folder, steps) = (folder(), seeded(2));
    let oversampled = |at: usize, [a, b, c]: [u8; 3]| {
        let rows = [0, 0, 1, 1].iter().enumerate();
        // The inputs change at the edge, as those from flip-flops do.
        rows.map(|(part, clock)| format!("{}e-6,{clock},{},{b},{c}", 4 * at + part, a ^ clock))
            .collect::<Vec<_>>()
            .join("\n")
    };
    let mut changes = String::from("Time [ms],req,r[1:0]\n");
    for (at, [a, b, c]) in steps.iter().enumerate() {
        if at == 0 || at + 1 == steps.len() || steps[at - 1] != steps[at] {
            writeln!(changes, "{:.7},{a},{}", at as f32 * 0.1, b + 2 * c).unwrap();
        }
    }
    let tables = [
        (
            format!(
                "Bench 4\n# t,req,r_0,r_1\ns,bool,bool,bool\n{}",
                lines(&steps, |at, [a, b, c]| format!("{at},{a}.000e+00,{b},{c}"))
            ),
            "",
        ),
        (
            format!(
                "Sample,top/u0/req,top/u0/r[1:0]\nRadix - UNSIGNED,HEX,BINARY\n{}",
                lines(&steps, |at, [a, b, c]| format!("{at},{a},{c}{b}"))
            ),
            "",
        ),
        (format!("time,clk,req,r_0,r_1\n{}", lines(&steps, oversampled)), "--clock clk"),
        (
            format!(
                "rst,req,r_0,r_1\n0,x,x,x\n1,1,1,1\n{}1,0,0,0\n0,1,1,1\n",
                lines(&steps, |_, [a, b, c]| format!("0,{a},{b},{c}"))
            ),
            "--reset rst",
        ),
        (changes, "--period 100us"),
    ];
    for (table, flags) in tables {
        let separated =
            [";", "\t", "|"].map(|separator| table.replace(',', separator).into_bytes());
        for bytes in resaved(&table).into_iter().chain(separated) {
            assert_eq!(read(&folder, &bytes, flags), steps, "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn a_run_ends_at_a_gap_and_starts_after_a_reset() {
    let (folder, steps) = (folder(), seeded(3));
    let gap = waveform(&steps).replace("#200\n", "#197\n$dumpoff x! x$ $end\n#200\n$dumpon $end\n");
    assert_eq!(read(&folder, &gap, ""), steps[..20]);
    replay(&folder, &gap, "").mentions("up to the gap in it, at 197 ns");
    // A pulse between two edges, in a recording whose start is of no use.
    let reset =
        gap.replace("$var wire 1 ! clk $end", "$var wire 1 ! clk $end $var wire 1 n rst_n $end");
    let reset = reset.replace("#00\n", "#00\n1n\n").replace("#300\n", "#297\n0n\n#298\n1n\n#300\n");
    assert_eq!(read(&folder, &reset, "--reset '!rst_n'"), steps[30..]);
}

#[test]
fn a_doubt_about_the_signals_is_asked_about() {
    let folder = folder();
    let scope = |name: &str, code: char| {
        format!("$scope module {name} $end $var wire 1 {code} req $end $var wire 2 r r $end $upscope $end\n")
    };
    let text = format!(
        "$var wire 1 ! clk $end\n{}{}$enddefinitions $end #0 0! 0a 1b b0 r #1 1!\n",
        scope("left", 'a'),
        scope("right", 'b')
    );
    replay(&folder, &text, "").refuses("`left.req`, `right.req`").mentions("--scope");
    assert_eq!(read(&folder, &text, "--scope right"), [[1, 0, 0]]);
    assert_eq!(read(&folder, text.replace("1 b req", "1 a req"), ""), [[0, 0, 0]]);
}

#[test]
fn rows_that_may_be_no_steps_are_not_passed_over() {
    let folder = folder();
    for (rows, cause, place) in [
        ("0,0,0,0\n1,0,0,0\n9,0,0,0\n", "--period", "log:4"),
        ("0,0,0,0\n2,0,0,0\n1,0,0,0\n", "backwards", "log:4"),
        ("0,0,0,0\n1,0,0,0,1\n", "5 cells", "log:3"),
        ("12:00:00,0,0,0\n12:00:01,0,0,0\n12:01:00,0,0,0\n", "from 1 s to 59 s", "log:4"),
    ] {
        replay(&folder, format!("time,req,r_0,r_1\n{rows}"), "").refuses(cause).mentions(place);
    }
    replay(&folder, "req,r_0,r_1,note\n0,0,0,a\n0,0,0\n", "").refuses("3 cells").mentions("log:3");
    replay(&folder, "1,0,0\nreq,r_0,r_1\n0,0,0\n", "")
        .refuses("above the header")
        .mentions("log:1");
    let clocked = "SysClk,req,r_0,r_1\n0,1,0,0\n1,1,0,0\n";
    replay(&folder, clocked, "").refuses("--clock SysClk");
    assert_eq!(read(&folder, clocked, "--period row").len(), 2);
    let midnight = "time,req,r_0,r_1\n23:59:59,1,0,0\n00:00:00,0,0,0\n00:00:01,0,0,0\n";
    assert_eq!(read(&folder, midnight, "").len(), 3);
}

#[test]
fn a_damaged_waveform_is_an_error_with_its_line() {
    let (folder, text) = (folder(), waveform(&seeded(4)));
    for (old, new, cause) in [("#15\n", "#5\n", "backwards"), ("#15\n", "b2 %\n", "does not fit")] {
        let line = text[..text.find(old).unwrap()].lines().count() + 1;
        let ran = replay(&folder, text.replace(old, new), "")
            .refuses(cause)
            .mentions(&format!("log:{line}:"));
        assert!(!ran.err.contains("panicked"), "{}", ran.err);
    }
    replay(&folder, [&[0, 0, 0, 0, 0, 0, 0, 1, 73][..], &[7; 400]].concat(), "")
        .refuses("not valid FST");
}

#[test]
fn its_own_waveform_is_read_whatever_the_names() {
    let folder = Folder::new();
    let names = [
        "a b", "a_b", "$end", "r[0]", "r", "clk", "CLK", "[", "é%20", "x/y", "y", "\\z", "rst",
        "m[1:0]", "v (V)",
    ];
    let quoted = names.map(|name| format!("{name:?}"));
    let json =
        format!(r#"{{"inputs": [{}], "outputs": ["o"], "guarantees": ["G o"]}}"#, quoted.join(","));
    folder.write("odd.json", json);
    folder.run("synth odd.json --unbounded -o odd.hoa").says("REALIZABLE");
    let high = |flags: &str| {
        folder.run(&format!("simulate odd.json -m odd.hoa --json {flags}")).json()["high"].clone()
    };
    assert_eq!(high("--steps 500 --vcd run.vcd"), high("--inputs run.vcd"));
}

#[test]
fn a_latch_starts_where_the_reset_leaves_it() {
    let folder = Folder::new();
    // `x` is set by the reset, which is active low, and `y` follows `x`. Neither has an initial value.
    let circuit = "aag 5 2 2 1 1\n2\n4\n6 11 6\n8 6 8\n8\n10 2 5\ni0 rst_n\ni1 a\no0 y\n";
    folder.write("two.aag", circuit);
    let check = "check -f 'y & X y & G (a <-> X X y)' --ins a -m two.aag --unbounded";
    folder.run(check).refuses("--reset '!rst_n'");
    folder.run(&format!("{check} --reset '!rst_n'")).says("PASS");
    folder.run(&format!("{check} --reset rst_n")).refuses("no initial value");
    folder.run(&format!("{check} --reset other")).refuses("rst_n");
    folder.write("log.csv", "a\n0\n1\n");
    folder
        .run("simulate -f 'G y' --ins a -m two.aag --reset '!rst_n' --inputs log.csv")
        .says("PASS");
}
