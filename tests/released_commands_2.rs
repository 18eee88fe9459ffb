//! What the second release added to the command line, with what that release answered.
//!
//! This file is never edited to pass. If it fails, a user's script has broken: fix the code. It pins
//! nothing that may improve: which machine or repair is given, a size that is not proved least, a
//! field that was `null`, an `UNKNOWN` verdict, or the wording of a summary or a message.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use serde_json::Value;

/// Its guarantees, on lines 6 and 7, conflict when both inputs are true.
const DOOR: &str = r#"INFO { TITLE: "Door" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
MAIN {
  INPUTS { a; b; }
  OUTPUTS { x; }
  GUARANTEE {
    G (a -> x);
    G (b -> !x);
  }
}
"#;

/// Three rising edges of `tick`, the first of them during the reset.
const WAVEFORM: &str = "$scope module top $end
$var wire 1 c tick $end
$var wire 1 r init $end
$var wire 1 n ready $end
$var wire 1 a a $end
$upscope $end
$enddefinitions $end
#0 0c 1r 0n 0a
#1 1c
#2 0c 0r 1n 1a
#3 1c
#4 0c
#5 1c
";

/// Commands, and flags that each of them takes. `-k|--bound=2` is both spellings with a value, and
/// `--only=a|b` is the flag with either value.
#[rustfmt::skip]
const FLAGS: &[(&str, &str)] = &[
    ("synth approx check simulate explain repair sweep export",
     "-f|--formula=x --ins=a,b --outs=x,y -p|--param=n=1|n=1,m=2 --semantics=moore|mealy|Moore --hard=x \
      --keep=6|6,7|#2 --timeout=10|0.5|10s --memory-limit=512|512M|4G|4GiB --threads=1 --seed=7 -v|--verbose"),
    ("synth approx check simulate explain repair sweep export report", "--json -q|--quiet -h|--help"),
    ("synth approx check simulate explain repair sweep report", "--html=page.html"),
    ("synth approx check explain repair sweep export", "-k|--bound=2"),
    ("synth approx explain sweep export", "-n|--states=2"),
    ("synth approx repair export report", "-o|--output=file"),
    ("synth approx check explain", "--unbounded"),
    ("synth approx check sweep", "--non-vacuous"),
    ("synth approx sweep",
     "--engine=portfolio|explicit|symbolic|search|tree|parity|cobuchi|qbf|maxcount|local|maxsat|branch"),
    ("synth approx export", "--format=hoa|aag|aig|dot|verilog|HOA"),
    ("synth approx", "--smallest --qbf-solver=solver --realizability --monitor"),
    ("approx check simulate", "--confidence=0.9"),
    ("approx simulate", "--probability=a=0.1|a=5%|a=1/20|a=0.1,b=0.5"),
    ("check simulate", "-m|--machine=file"),
    ("sweep report", "--csv"),
    ("synth", "--env-states=2 --counter-strategy=file"),
    ("approx", "--soft=6|6,7|#2 --epsilon=0.05|5%|1/20"),
    ("check", "--samples=100 --method=auto|vector|simulation|bdd|reference"),
    ("simulate", "--steps=5000|1e7 --inputs=file --clock=clk --reset=rst|!rst --vcd=file"),
    ("repair", "--pick=2 --only=assumptions|guarantees --most=2"),
    ("sweep", "-k|--bound|-n|--states=1..3|2,4 --results=file --shard=0/2|2/2"),
];

/// The arguments before `--json`, the exit code, and fields of the object. `"*"` is anything but
/// `null`, and `{"0": ...}` is a list with this first item.
#[rustfmt::skip]
const WITH_JSON: &[(&str, i32, &str)] = &[
    ("synth door.tlsf --unbounded --counter-strategy e.hoa", 1,
     r#"{"verdict":"unrealizable","realizable":false,"counter_strategy":"*","plausible":"172","well_separated":true,"assumptions_satisfiable":true}"#),
    ("synth door.tlsf --unbounded --engine explicit", 1, r#"{"verdict":"unrealizable","realizable":false}"#),
    ("synth door.tlsf --unbounded --engine symbolic", 1, r#"{"verdict":"unrealizable","realizable":false}"#),
    ("synth -f 'G(a <-> X x)' --ins a --unbounded --smallest", 0,
     r#"{"verdict":"realizable","machine":"*","states":2,"smallest":true,"unbounded":true,"realizable":true,"vacuous":"0","kept":[{"line":1,"column":1,"number":1,"formula":"G (a <-> X x)"}],"not_kept":[]}"#),
    ("synth -f 'G(a <-> X x)' --ins a --unbounded -n 1", 1, r#"{"verdict":"unrealizable"}"#),
    ("synth -f 'G F a -> G F (a & x)' --ins a -k 2 --non-vacuous", 0,
     r#"{"verdict":"realizable","total":"4","plausible":"4","satisfied":"4"}"#),
    ("synth -f '(G a & F !a) -> G x' --ins a --unbounded", 0,
     r#"{"verdict":"realizable","plausible":"0","vacuous":"18","assumptions_satisfiable":false}"#),
    ("synth door.tlsf -k 1 --keep '#1,#2'", 1, r#"{"verdict":"unrealizable","hard_unrealizable":true}"#),
    ("approx -f 'G F a -> G F (a & x)' --ins a -k 2 --non-vacuous", 0,
     r#"{"verdict":"realizable","total":"4","satisfied":"4"}"#),
    ("approx door.tlsf -k 1 --keep 6", 0,
     r#"{"verdict":"approximate","satisfied":"3","meets_hard":true,"kept":[{"line":6}],"not_kept":[{"line":7}]}"#),
    ("approx door.tlsf -k 1 --keep '#2'", 0,
     r#"{"verdict":"approximate","satisfied":"3","meets_hard":true,"kept":[{"line":7}],"not_kept":[{"line":6}]}"#),
    ("approx -f 'G(x <-> a)' --ins a --unbounded", 0, r#"{"verdict":"realizable","unbounded":true,"soft":[]}"#),
    ("approx door.tlsf --unbounded", 0,
     r#"{"verdict":"approximate","machine":"*","unbounded":false,"realizable":false,"kept":[{"line":6}],"not_kept":[{"line":7}],"not_kept_on":{"violated":[{"line":7}]},"violations":[{"line":6,"rate":0.0,"exact":true},{"line":7,"rate":0.25,"exact":true}],"soft":[{"line":7,"column":5,"number":2,"formula":"G (b -> !x)","conflicts_with":[{"line":6}],"minimal":true}],"least_violations":0.25,"has_least_violations":true,"probabilities":{"a":0.5,"b":0.5}}"#),
    ("approx door.tlsf --unbounded --soft 6 --probability a=0.25,b=50%", 0,
     r#"{"kept":[{"line":7}],"soft":[{"line":6}],"violations":[{"rate":0.125},{"rate":0.0}],"probabilities":{"a":0.25,"b":0.5}}"#),
    ("approx door.tlsf --unbounded --soft '#1' --probability a=1/4 --probability b=0.1", 0,
     r#"{"kept":[{"line":7}],"soft":[{"line":6}],"probabilities":{"a":0.25,"b":0.1}}"#),
    ("approx door.tlsf --unbounded --keep 7", 0, r#"{"kept":[{"line":7}],"soft":[{"line":6}]}"#),
    ("approx door.tlsf --unbounded --keep 6,7", 1, r#"{"verdict":"unrealizable","hard_unrealizable":true}"#),
    ("approx -f 'G(a -> F x) & G(b -> !x) & a' --ins a,b --unbounded", 0,
     r#"{"verdict":"approximate","violations":[{"number":1,"longest_wait":"*"},{"number":2,"rate":"*"},{"number":3,"probability":0.5}]}"#),
    ("check door.tlsf -m copy.aag -k 1", 1,
     r#"{"verdict":"fail","losses":[{"word":{"stem":[],"loop":[["a","b"]]},"trace":{"stem":[],"loop":[["a","b","x"]]},"violated":[{"line":7,"column":5,"number":2,"formula":"G (b -> !x)"}],"step":0}],"failures":[{"line":7,"column":5,"number":2,"words":"1"}],"kept":[{"line":6}],"not_kept":[{"line":7}],"not_kept_on":"*"}"#),
    ("check door.tlsf -m copy.aag -k 1 --keep 6", 1, r#"{"verdict":"fail","meets_hard":true}"#),
    ("check door.tlsf -m copy.aag -k 1 --keep '#2'", 1, r#"{"verdict":"fail","meets_hard":false,"breach":{"step":0}}"#),
    ("check -f 'G a -> G x' --ins a -m copy.aag -k 1", 0,
     r#"{"verdict":"pass","total":"2","plausible":"1","vacuous":"1","notes":{"0":"*"}}"#),
    ("check -f 'G !x -> G x' --ins a -m copy.aag -k 1 --non-vacuous", 1,
     r#"{"verdict":"fail","satisfied":"0","well_separated":false,"losses":[{"violated":[{"formula":"G x"}]},{"broken":[{"formula":"G !x"}]}]}"#),
    ("check -f 'G F (a & !x) -> G F a' --ins a -m copy.aag", 0,
     r#"{"verdict":"pass","vacuous":"18","blocks_assumptions":true,"well_separated":false}"#),
    ("check -f 'G F x' --ins a -m copy.aag --samples 100", 1, r#"{"estimate":{"confidence":0.99,"samples":100}}"#),
    ("explain door.tlsf --unbounded", 1,
     r#"{"verdict":"unrealizable","cause":"conflict","conflict":[{"line":6},{"line":7}],"conflicts":[[{"line":6},{"line":7}]],"all_conflicts":true,"common":[{"line":6},{"line":7}],"story":{"0":"*"}}"#),
    ("explain -f 'G F c -> (G(a -> x) & G(b -> !x))' --ins a,b,c --unbounded", 1,
     r#"{"cause":"conflict","idle_assumptions":[{"line":1,"column":1,"formula":"G F c"}],"idle_signals":["c"]}"#),
    ("explain -f 'G(x <-> X a)' --ins a", 1, r#"{"cause":"foresight","foreseeing":["x"],"core":{"0":"*"}}"#),
    ("explain -f 'G(x <-> a)' --ins a --unbounded", 0,
     r#"{"verdict":"realizable","realizable":true,"conflicts":[],"all_conflicts":true}"#),
    ("repair door.tlsf -k 1 --only assumptions --most 1", 0,
     r#"{"verdict":"repaired","k":1,"total":"4","ceiling":"3","hopeful":"3","realizable":false,"repairs":[{"kind":"assumption","formula":"*","words":"*","ruled_out":"*","text":"*"}]}"#),
    ("repair door.tlsf --only guarantees --keep 6 --most 1", 0,
     r#"{"verdict":"repaired","repairs":[{"kind":"guarantee","formula":"*","line":7,"original":"G (b -> !x)","allowed":"*","text":"*"}]}"#),
    ("repair door.tlsf --only guarantees --keep '#2' --most 1", 0,
     r#"{"verdict":"repaired","repairs":[{"kind":"guarantee","line":6,"original":"G (a -> x)"}]}"#),
    ("repair -f 'G(a -> x) & G(b -> !x) & G(c -> y) & G(d -> !y)' --ins a,b,c,d -k 1 --only guarantees --most 1", 0,
     r#"{"verdict":"repaired","repairs":[{"kind":"several","parts":{"0":{"kind":"guarantee","formula":"*","line":1,"original":"*"}}}]}"#),
    ("repair -f 'G x & G(a -> !x)' --ins a -k 1 --only assumptions", 0, r#"{"repairs":{"0":{"caution":"*"}}}"#),
    ("repair -f 'G(x <-> a)' --ins a", 0, r#"{"verdict":"realizable","realizable":true,"repairs":[]}"#),
    ("simulate door.tlsf -m copy.aag --inputs log.csv", 1,
     r#"{"verdict":"fail","k":0,"semantics":"mealy","states":1,"steps":5,"violations":[{"line":6,"rate":0.0,"count":0},{"line":7,"column":5,"number":2,"formula":"G (b -> !x)","rate":0.4,"count":2,"first":1,"first_seen":1,"owed":0}],"assumptions":[],"unwatched":[],"high":{"a":3,"b":3,"x":3}}"#),
    ("simulate door.tlsf -m copy.aag --inputs log.csv --steps 1", 0, r#"{"verdict":"pass","steps":1}"#),
    ("simulate -f 'G !(a & b) -> G(b -> F !x)' --ins a,b -m copy.aag --inputs log.csv", 0,
     r#"{"verdict":"pass","notes":{"0":"*"},"violations":[{"count":0,"longest_wait":2,"owed":1,"owed_since":4}],"assumptions":[{"formula":"G !(a & b)","count":2,"first":1}]}"#),
    ("simulate door.tlsf --machine copy.aag --steps 1e3 --probability a=1/4 --confidence 0.9 --seed 7", 1,
     r#"{"verdict":"fail","steps":1000,"probabilities":{"a":0.25,"b":0.5},"violations":[{"count":0},{"estimate":{"confidence":0.9,"samples":1000}}]}"#),
    ("simulate -f 'G(x <-> a)' --ins a -m copy.aag", 0, r#"{"verdict":"pass","steps":100000}"#),
    ("simulate -f 'G x' --ins a -m copy.aag --inputs log.vcd --clock tick", 1, r#"{"steps":3,"high":{"x":2}}"#),
    ("simulate -f 'G x' --ins a -m copy.aag --inputs log.vcd --clock tick --reset init", 0, r#"{"steps":2}"#),
    ("simulate -f 'G x' --ins a -m copy.aag --inputs log.vcd --clock tick --reset '!ready'", 0, r#"{"steps":2}"#),
    ("sweep -f 'G F a -> G F (a & x)' --ins a -k 2 --non-vacuous", 0,
     r#"{"cells":[{"format":1,"problem":"ed0df0b7ae9ad39928d354114f42044a","non_vacuous":true,"plan":{"bounds":[2],"sizes":[]},"time_limit":60.0,"total":"4","satisfied":"4","plausible":"4","notes":{"0":"*"}}],"missing":[]}"#),
    ("sweep examples/greedy_arbiter.tlsf -p clients=1 -k 1 --keep '#1'", 0,
     r#"{"cells":[{"problem":"002462b7f9657059f99cbbc7878d961e","spec":"examples/greedy_arbiter.tlsf","title":"Greedy arbiter","parameters":{"clients":1},"hard":["*"],"inputs":["r_0"],"outputs":["g_0"],"machine":"*","meets_hard":true}]}"#),
    ("sweep door.tlsf -k 1,2 --shard 1/2", 0,
     r#"{"cells":[{"k":1,"plan":{"bounds":[1,2],"shard":[1,2]}}],"missing":[{"spec":"door.tlsf","k":2}]}"#),
    ("report stored.jsonl", 0, r#"{"cells":{"0":{"format":1,"k":1}},"missing":[]}"#),
    ("export ltl door.tlsf", 0, r#"{"k":3,"semantics":"mealy","inputs":["a","b"],"outputs":["x"]}"#),
];

/// The fields of each kind of object, with their types. `+kind` includes another kind's fields, `?`
/// allows `null`, `[t]` is a list, `{t}` maps names to values, and a count is a decimal string.
#[rustfmt::skip]
const OBJECTS: &[(&str, &str)] = &[
    ("outcome", "verdict:string k:integer semantics:string? states:integer? total:count? satisfied:count? \
      rate:number? upper_bound:count? optimal:boolean estimate:estimate? counterexample:lasso? machine:string? \
      smallest:boolean ceiling:count? hopeful:count? hard_unrealizable:boolean unbounded:boolean? \
      largest_bound:integer? stopped:string? notes:[string]? \
      core:[lasso]? losses:[loss]? failures:[failure]? breach:loss? meets_hard:boolean? \
      realizable:boolean? counter_strategy:string? plausible:count? vacuous:count? kept:[guarantee]? \
      not_kept:[guarantee]? not_kept_on:loss? blocks_assumptions:boolean? well_separated:boolean? \
      assumptions_satisfiable:boolean? repairs:[repair]? violations:[violations]? soft:[soft]? \
      least_violations:number? has_least_violations:boolean probabilities:{number}?"),
    ("explanation", "+outcome cause:string? step:integer? enough_states:integer? conflict:[guarantee]? \
      foreseeing:[string]? conflicts:[[guarantee]]? all_conflicts:boolean common:[guarantee]? story:[loss]? \
      idle_assumptions:[guarantee]? idle_signals:[string]?"),
    ("simulation", "+outcome steps:integer violations:[counted] assumptions:[counted] unwatched:[guarantee] \
      high:{integer}"),
    ("export", "k:integer semantics:string inputs:[string] outputs:[string] text:string"),
    ("sweep", "cells:[cell] missing:[missing]"),
    ("cell", "+outcome +identity"),
    // A stored cell has only the fields of the release that wrote it.
    ("report", "cells:[identity] missing:[missing]"),
    ("identity", "format:integer problem:string spec:string title:string? parameters:{integer} semantics:string \
      hard:[string] inputs:[string] outputs:[string] plan:plan k:integer n:integer? time_limit:number"),
    ("plan", "bounds:[integer] sizes:[integer] shard:[integer]?"),
    ("missing", "spec:string problem:string k:integer n:integer?"),
    ("estimate", "rate:number low:number high:number confidence:number samples:integer"),
    ("lasso", "stem:[[string]] loop:[[string]]"),
    ("guarantee", "line:integer? column:integer? number:integer? formula:string"),
    ("failure", "+guarantee words:count"),
    ("loss", "word:lasso trace:lasso violated:[guarantee]? step:integer? broken:[guarantee]?"),
    ("soft", "+guarantee conflicts_with:[guarantee]? minimal:boolean"),
    ("violations", "+guarantee rate:number? exact:boolean estimate:estimate? probability:number? \
      longest_wait:integer?"),
    ("counted", "+violations count:integer first:integer? first_seen:integer? owed:integer owed_since:integer?"),
    ("part", "kind:string formula:string? line:integer? original:string? words:count? sentence:string"),
    ("repair", "+part parts:[part]? caution:string? ruled_out:lasso? allowed:lasso? text:string?"),
];

/// The arguments, the exit code, and the start of standard output. Later rows read earlier ones' files.
#[rustfmt::skip]
const PLAIN: &[(&str, i32, &str)] = &[
    ("synth -f 'G(x <-> a)' --ins a --unbounded", 0, "REALIZABLE\nHOA:"),
    ("synth door.tlsf --unbounded --realizability", 1, "UNREALIZABLE\n"),
    ("approx door.tlsf --unbounded", 0, "APPROXIMATE\nHOA:"),
    ("approx door.tlsf --unbounded --monitor", 0, "APPROXIMATE\naag "),
    ("explain door.tlsf --unbounded", 1, "UNREALIZABLE\n"),
    ("repair door.tlsf -o first.tlsf", 0, "REPAIRED\n"),
    ("repair door.tlsf --output second.tlsf --pick 2", 0, "REPAIRED\n"),
    ("synth first.tlsf --unbounded --realizability", 0, "REALIZABLE\n"),
    ("repair second.tlsf", 0, "REALIZABLE\n"),
    ("repair door.tlsf -o -", 0, "REPAIRED\nINFO {"),
    ("simulate door.tlsf -m copy.aag --steps 100 --probability b=0", 0, "PASS\n"),
    ("simulate door.tlsf -m copy.aag --inputs log.csv", 1, "FAIL\n"),
    ("completions zsh", 0, "#compdef riata"),
    ("-V", 0, "riata"),
    ("approx door.tlsf --keep 99", 2, ""),
    ("approx door.tlsf --keep '#3'", 2, ""),
    ("approx door.tlsf --unbounded --soft 99", 2, ""),
    ("approx door.tlsf --unbounded --probability a=2", 2, ""),
    ("repair missing.tlsf", 2, ""),
    ("repair door.tlsf --only neither", 2, ""),
    ("simulate door.tlsf -m copy.aag --inputs missing.csv", 2, ""),
    ("simulate door.tlsf -m copy.aag --steps many", 2, ""),
];

/// The arguments before a file's name, that name, and texts in the file.
#[rustfmt::skip]
const FILES: &[(&str, &str, &[&str])] = &[
    ("approx door.tlsf --unbounded --monitor -o", "m.v", &["module controller", "clk", "rst", "assumption_broken", "guarantee_missed"]),
    ("approx door.tlsf -k 1 --monitor -o", "bounded.v", &["outside_bound"]),
    ("approx door.tlsf -k 1 --format hoa -o", "named.aag", &["HOA: v1", "controllable-AP"]),
    ("approx door.tlsf --unbounded --html", "approx.html", &["<html"]),
    ("explain door.tlsf --unbounded --html", "explain.html", &["<html"]),
    ("repair door.tlsf --html", "repair.html", &["<html"]),
    ("repair copy.ltl --ins a -o", "same.ltl", &["G(x <-> a)"]),
    ("simulate door.tlsf -m copy.aag --inputs log.csv --html", "run.html", &["<html"]),
    ("simulate door.tlsf -m copy.aag --inputs log.csv --vcd", "run.vcd", &["$enddefinitions"]),
    ("report stored.jsonl --html", "report.html", &["<html"]),
];

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("door.tlsf", DOOR);
    folder.write("copy.ltl", "G(x <-> a)");
    folder.write("copy.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n");
    folder.write("log.csv", "a,b\n0,0\n1,1\n1,0\n0,1\n1,1\n");
    folder.write("log.vcd", WAVEFORM);
    folder.write("stored.jsonl", include_str!("data/results-format-1.jsonl"));
    folder
}

/// Whether `given` is `released`, but for further fields in its objects and for rounding.
fn extends(given: &Value, released: &Value) -> bool {
    match (given, released) {
        (_, Value::String(any)) if any == "*" => !given.is_null(),
        (_, Value::Object(released)) => released.iter().all(|(name, field)| {
            given.pointer(&format!("/{name}")).is_some_and(|own| extends(own, field))
        }),
        (Value::Array(given), Value::Array(released)) => {
            given.len() == released.len() && given.iter().zip(released).all(|(a, b)| extends(a, b))
        }
        (Value::Number(given), Value::Number(released)) => {
            (given.as_f64().unwrap() - released.as_f64().unwrap()).abs() < 1e-6
        }
        _ => given == released,
    }
}

/// Asserts that `value`, found at `place`, has a type in the notation of [`OBJECTS`].
fn assert_type(value: &Value, kind: &str, place: &str) {
    if let Some(kind) = kind.strip_suffix('?') {
        if !value.is_null() {
            assert_type(value, kind, place);
        }
        return;
    }
    let inside = |item| assert_type(item, &kind[1..kind.len() - 1], place);
    match (kind, value) {
        ("string", Value::String(_)) | ("boolean", Value::Bool(_)) => {}
        ("number", Value::Number(_)) => {}
        ("integer", Value::Number(number)) if !number.is_f64() => {}
        ("count", Value::String(digits)) if digits.parse::<u128>().is_ok() => {}
        (_, Value::Array(items)) if kind.starts_with('[') => items.iter().for_each(inside),
        (_, Value::Object(items)) if kind.starts_with('{') => items.values().for_each(inside),
        _ => {
            let object = OBJECTS.iter().find(|object| object.0 == kind && value.is_object());
            let (_, fields) = object.unwrap_or_else(|| panic!("{place} is no {kind}: {value}"));
            for field in fields.split_whitespace() {
                match field.split_once(':') {
                    Some((name, kind)) => {
                        let own = value.get(name);
                        let own = own.unwrap_or_else(|| panic!("{place} has no `{name}`"));
                        assert_type(own, kind, &format!("{place}.{name}"));
                    }
                    None => assert_type(value, &field[1..], place),
                }
            }
        }
    }
}

#[test]
fn every_released_flag_and_value_is_accepted() {
    let folder = folder();
    // Arguments are read in order, so the help is given only if those before it are accepted.
    let accepts = |arguments: &str| folder.run(&format!("{arguments} --help")).code == Some(0);
    assert!(!accepts("synth --no-such-flag") && !accepts("synth --engine no-such-engine"));
    for (commands, flags) in FLAGS {
        for command in commands.split(' ') {
            for flag in flags.split_whitespace() {
                let (names, values) = flag.split_once('=').unwrap_or((flag, ""));
                for name in names.split('|') {
                    for value in values.split('|') {
                        let arguments = format!("{command} {name} {}", value.replace('#', "\\#"));
                        assert!(accepts(&arguments), "{arguments}");
                    }
                }
            }
        }
    }
}

#[test]
fn exit_codes_and_json_are_as_released() {
    let folder = folder();
    for &(arguments, code, fields) in WITH_JSON {
        let ran = folder.run(&format!("{arguments} --json"));
        assert_eq!(ran.code, Some(code), "{arguments}\n{}", ran.err);
        let released = serde_json::from_str(fields).unwrap();
        assert!(extends(&ran.json(), &released), "{arguments}\n{fields}\n{}", ran.out);
        let kind = match arguments.split(' ').next().unwrap() {
            "explain" => "explanation",
            "simulate" => "simulation",
            own @ ("export" | "sweep" | "report") => own,
            _ => "outcome",
        };
        assert_type(&ran.json(), kind, &format!("{arguments}: {kind}"));
    }
}

#[test]
fn exit_codes_and_verdict_lines_are_as_released() {
    let folder = folder();
    for &(arguments, code, start) in PLAIN {
        let ran = folder.run(arguments);
        assert_eq!(ran.code, Some(code), "{arguments}\n{}", ran.err);
        let is_alike = ran.out.starts_with(start) && ran.out.is_empty() == start.is_empty();
        assert!(is_alike, "{arguments}\n{}", ran.out);
    }
    let shells = ["bash", "elvish", "fish", "powershell", "zsh"];
    for arguments in shells.map(|shell| format!("completions {shell}")) {
        assert!(folder.run(&arguments).out.contains("riata"), "{arguments}");
    }
    let manual = folder.run("man");
    assert!(manual.code == Some(0) && manual.out.contains(".TH"));
}

#[test]
fn a_run_that_is_out_of_time_exits_with_3_if_it_has_no_verdict() {
    let folder = folder();
    for command in ["synth --unbounded", "approx --unbounded", "repair", "simulate -m copy.aag"] {
        let ran = folder.run(&format!("{command} door.tlsf --timeout 0 --json"));
        assert_type(&ran.json(), "outcome", command);
        assert_eq!(ran.json()["verdict"] == "unknown", ran.code == Some(3), "{command}");
    }
}

#[test]
fn an_extension_names_the_format() {
    let folder = folder();
    for (command, code) in [
        ("synth -f 'G(x <-> a)' --ins a -o", 0),
        ("approx door.tlsf --unbounded -o", 0),
        ("synth door.tlsf --unbounded --counter-strategy", 1),
    ] {
        for (extensions, start) in [
            ("hoa ehoa", "HOA:"),
            ("aag", "aag "),
            ("aig", "aig "),
            ("dot gv", "digraph"),
            ("v sv", "module "),
        ] {
            for name in extensions.split(' ').map(|extension| format!("machine.{extension}")) {
                assert_eq!(folder.run(&format!("{command} {name}")).code, Some(code), "{command}");
                let bytes = std::fs::read(folder.path(&name)).unwrap();
                let text = String::from_utf8_lossy(&bytes);
                let is_alike = match start {
                    // Comments come first.
                    "module " => text.lines().any(|line| line.starts_with(start)),
                    _ => text.starts_with(start),
                };
                assert!(is_alike, "{command} {name}\n{text}");
                std::fs::remove_file(folder.path(&name)).unwrap();
            }
        }
    }
}

#[test]
fn files_hold_what_was_released() {
    let folder = folder();
    for &(arguments, name, texts) in FILES {
        folder.run(&format!("{arguments} {name}"));
        for text in texts {
            assert!(folder.read(name).contains(text), "{arguments} {name}: no `{text}`");
        }
    }
}
