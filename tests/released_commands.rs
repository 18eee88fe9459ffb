//! Command lines of the first release, with what that release answered.
//!
//! This file is never edited to pass. If it fails, a user's script has broken: fix the code. Rows may
//! be added after a release. They pin nothing that may improve: which of several machines is given,
//! its size unless that is proved least, a field that was `null`, or the wording of a summary.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use serde_json::Value;

/// The arguments before `--json`, the exit code, and fields of the object.
#[rustfmt::skip]
const WITH_JSON: &[(&str, i32, &str)] = &[
    ("synth examples/greedy_arbiter.tlsf -k 2", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"28","satisfied":"28","rate":1.0,"upper_bound":"28","optimal":true}"#),
    ("synth examples/greedy_arbiter.tlsf --bound 2 --states 4 --threads 1 --seed 7", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"28","satisfied":"28","rate":1.0,"upper_bound":"28","optimal":true}"#),
    ("synth examples/greedy_arbiter.tlsf -k 3 -n 4", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"172","hard_unrealizable":false}"#),
    ("synth examples/greedy_arbiter.tlsf -p clients=1 -k 2 --realizability", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true}"#),
    ("synth examples/greedy_arbiter.tlsf --param clients=3 -k 2 -n 2", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"120"}"#),
    ("synth examples/gated_arbiter.tlsf -k 1", 1,
     r#"{"verdict":"unrealizable","k":1,"semantics":"moore","total":"4","core":[{"stem":[],"loop":[["r"]]}]}"#),
    ("synth examples/round_robin.tlsf -k 2 --smallest", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true,"states":4,"smallest":true}"#),
    ("synth examples/watchdog.tlsf -k 2 --semantics moore --memory-limit 4G --timeout 600", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true}"#),
    ("synth --formula 'F G (p <-> X x)' --ins x --outs p -k 2 --smallest", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"mealy","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true,"states":2,"smallest":true}"#),
    ("synth examples/watchdog.tlsf --env-states 1 -n 2 --engine qbf", 3,
     r#"{"verdict":"unknown","k":2,"semantics":"moore","total":"6","optimal":false}"#),
    ("synth examples/greedy_arbiter.tlsf --env-states 3 -n 1", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"172"}"#),
    ("synth examples/greedy_arbiter.tlsf -n 2 --hard 'G(g_0 <-> r_0)'", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"172","hard_unrealizable":true}"#),
    ("synth examples/watchdog.tlsf --timeout 0", 3,
     r#"{"verdict":"unknown","k":3,"optimal":false}"#),
    ("synth examples/round_robin.tlsf -k 2 --engine portfolio", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true}"#),
    ("synth examples/round_robin.tlsf -k 2 --engine tree", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true}"#),
    ("synth examples/round_robin.tlsf -k 2 --engine parity", 0,
     r#"{"verdict":"realizable","k":2,"semantics":"moore","total":"6","satisfied":"6","rate":1.0,"upper_bound":"6","optimal":true}"#),
    ("synth examples/round_robin.tlsf -k 2 -n 2 --engine search", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"6"}"#),
    ("synth examples/round_robin.tlsf -k 2 -n 2 --engine cobuchi", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"6"}"#),
    ("synth examples/round_robin.tlsf -k 2 -n 2 --engine qbf", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"6"}"#),
    ("synth examples/round_robin.tlsf -k 2 -n 2 --engine maxcount", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"6"}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --engine search", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"3","rate":0.5,"upper_bound":"3","optimal":true}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --engine maxsat", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"3","rate":0.5,"upper_bound":"3","optimal":true}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --engine branch", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"3","rate":0.5,"upper_bound":"3","optimal":true}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --engine maxcount", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"3","rate":0.5,"upper_bound":"3","optimal":true}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --engine local --epsilon 0.5", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"3"}"#),
    ("approx examples/gated_arbiter.tlsf -k 2", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"28","satisfied":"22","rate":0.7857142857142857,"upper_bound":"22","optimal":true,"ceiling":"22","hopeful":"22"}"#),
    ("approx examples/watchdog.tlsf -k 3 -n 2", 0,
     r#"{"verdict":"approximate","k":3,"semantics":"moore","total":"18","satisfied":"16","rate":0.8888888888888888,"upper_bound":"16","optimal":true,"ceiling":"18","hopeful":"18"}"#),
    ("approx examples/watchdog.tlsf -k 3 -n 4", 0,
     r#"{"verdict":"realizable","k":3,"semantics":"moore","total":"18","satisfied":"18","rate":1.0,"upper_bound":"18","optimal":true}"#),
    ("approx examples/round_robin.tlsf -k 2 --epsilon 1/3 --smallest", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","states":3,"satisfied":"4","smallest":true}"#),
    ("approx examples/round_robin.tlsf -k 2 -n 2 --epsilon 10% --confidence 0.9", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"6"}"#),
    ("approx examples/greedy_arbiter.tlsf -k 2 -n 2 --hard 'G !(g_0 & g_1)'", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"28","satisfied":"23","rate":0.8214285714285714,"upper_bound":"23","optimal":true}"#),
    ("approx examples/watchdog.tlsf -k 2 -n 1 --realizability", 0,
     r#"{"verdict":"approximate","k":2,"semantics":"moore","total":"6","satisfied":"4","rate":0.6666666666666666,"upper_bound":"4","optimal":true}"#),
    ("approx -f 'G !o' --outs o --hard 'G F o' -n 2", 0,
     r#"{"verdict":"approximate","k":3,"semantics":"mealy","total":"1","satisfied":"0","rate":0.0,"upper_bound":"0","optimal":true}"#),
    ("approx -f 'G(x <-> a)' --ins a --semantics moore --hard 'G(x <-> a)'", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"18","hard_unrealizable":true}"#),
    ("check -f 'G(x <-> a)' --ins a --machine copy.aag", 0,
     r#"{"verdict":"pass","k":3,"semantics":"mealy","total":"18","states":1,"satisfied":"18","rate":1.0}"#),
    ("check -f 'G(x <-> a)' --ins a -m copy.aag --unbounded", 0,
     r#"{"verdict":"pass","k":3,"semantics":"mealy","total":"18","states":1,"satisfied":"18","rate":1.0,"unbounded":true}"#),
    ("check -f 'G(x <-> X a)' --ins a -m copy.aag -k 1 --unbounded", 1,
     r#"{"verdict":"fail","k":1,"semantics":"mealy","total":"2","satisfied":"2","unbounded":false,"largest_bound":1}"#),
    ("check -f 'F x' --ins a -m copy.aag -k 2", 1,
     r#"{"verdict":"fail","k":2,"semantics":"mealy","total":"6","states":1,"satisfied":"5","rate":0.8333333333333334,"counterexample":{"stem":[],"loop":[[]]},"failures":[{"line":1,"formula":"F x","words":"1"}],"losses":[{"word":{"stem":[],"loop":[[]]},"trace":{"stem":[],"loop":[[]]},"violated":[{"line":1,"formula":"F x"}]}]}"#),
    ("check -f 'G(x <-> a)' --ins a -m copy.aag --hard 'G !x'", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"18"}"#),
    ("check -f 'F G x' --ins a -m copy.aag --samples 100 --confidence 0.9", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18"}"#),
    ("check -f 'G(x <-> a)' --ins a -m copy.aag -k 130", 0,
     r#"{"verdict":"pass","k":130,"semantics":"mealy","total":"175064777408247505736764629153386786514822","satisfied":"175064777408247505736764629153386786514822"}"#),
    ("check -f 'G F x' --ins a -m copy.aag --method auto", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"14"}"#),
    ("check -f 'G F x' --ins a -m copy.aag --method vector", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"14"}"#),
    ("check -f 'G F x' --ins a -m copy.aag --method simulation", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"14"}"#),
    ("check -f 'G F x' --ins a -m copy.aag --method bdd", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"14"}"#),
    ("check -f 'G F x' --ins a -m copy.aag --method reference", 1,
     r#"{"verdict":"fail","k":3,"semantics":"mealy","total":"18","satisfied":"14"}"#),
    ("explain examples/gated_arbiter.tlsf -k 2", 1,
     r#"{"verdict":"unrealizable","k":2,"semantics":"moore","total":"28","cause":"hopeless","largest_bound":0,"hopeful":"22","ceiling":"22","conflict":[{"line":13,"formula":"G (!w -> X !g)"},{"line":14,"formula":"G (r -> F g)"}]}"#),
    ("explain -f 'X(p <-> X x)' --ins x", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"mealy","total":"18","cause":"foresight","step":1,"largest_bound":1,"hopeful":"18","ceiling":"12"}"#),
    ("explain examples/watchdog.tlsf -k 3 -n 2", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"18","cause":"states","enough_states":4,"largest_bound":1,"hopeful":"18","ceiling":"18","smallest":true}"#),
    ("explain examples/greedy_arbiter.tlsf --hard 'G(g_0 <-> r_0)'", 1,
     r#"{"verdict":"unrealizable","k":3,"semantics":"moore","total":"172","cause":"hard","largest_bound":0,"hard_unrealizable":true}"#),
    ("explain examples/gated_arbiter.tlsf -k 1 -n 2 --hard 'G F !g'", 1,
     r#"{"verdict":"unrealizable","k":1,"semantics":"moore","total":"4","cause":"hopeless"}"#),
    ("export ltl -f 'G(a -> F x)' --ins a", 0,
     r#"{"k":3,"semantics":"mealy","inputs":["a"],"outputs":["x"],"text":"G (a -> F x)\n"}"#),
    ("sweep examples/watchdog.tlsf -k 2 -n 1..2", 0,
     r#"{"cells":[{"format":1,"problem":"b8acfed9d184dd4049cd78da286a5553","k":2,"n":1,"satisfied":"4","optimal":true},{"format":1,"problem":"b8acfed9d184dd4049cd78da286a5553","k":2,"n":2,"satisfied":"5","optimal":true},{"format":1,"problem":"b8acfed9d184dd4049cd78da286a5553","k":2,"n":null,"satisfied":"6","optimal":true}],"missing":[]}"#),
    ("sweep examples/round_robin.tlsf --bound 1,2 --shard 1/2 --engine tree", 0,
     r#"{"cells":[{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":1,"n":null,"satisfied":"2","optimal":true}],"missing":[{"k":2,"n":null}]}"#),
    ("report stored.jsonl", 0,
     r#"{"cells":[{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":1,"n":1,"satisfied":"1","optimal":true},{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":1,"n":2,"satisfied":"2","optimal":true},{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":1,"n":null,"satisfied":"2","optimal":true},{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":2,"n":1,"satisfied":"2","optimal":true},{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":2,"n":2,"satisfied":"3","optimal":true},{"format":1,"problem":"e4a14fde180c7c69f7dc84a112c614f2","k":2,"n":null,"satisfied":"6","optimal":true}],"missing":[]}"#),
];

/// The arguments, the exit code, and the start of standard output.
#[rustfmt::skip]
const PLAIN: &[(&str, i32, &str)] = &[
    ("synth examples/watchdog.tlsf -k 2", 0, "REALIZABLE\nHOA:"),
    ("synth examples/watchdog.tlsf -k 2 -q --format aag", 0, "REALIZABLE\naag"),
    ("synth examples/watchdog.tlsf -k 2 -v --format aig", 0, "REALIZABLE\naig"),
    ("synth examples/watchdog.tlsf -k 2 --format dot", 0, "REALIZABLE\ndigraph"),
    ("synth examples/watchdog.tlsf -k 2 --format verilog --monitor", 0, "REALIZABLE\n"),
    ("synth examples/watchdog.tlsf -k 2 --output m.hoa --html m.html", 0, "REALIZABLE\n"),
    ("synth examples/gated_arbiter.tlsf", 1, "UNREALIZABLE\n"),
    ("approx examples/gated_arbiter.tlsf -k 1", 0, "APPROXIMATE\nHOA:"),
    ("synth examples/watchdog.tlsf --timeout 0", 3, "UNKNOWN\n"),
    ("check -f 'G(x <-> a)' --ins a -m copy.aag --html c.html", 0, "PASS\n"),
    ("check -f 'G x' --ins a -m copy.aag", 1, "FAIL\n"),
    ("explain examples/gated_arbiter.tlsf -k 1 --html e.html", 1, "UNREALIZABLE\n"),
    ("export qcir examples/round_robin.tlsf -k 1 -n 1", 0, "#QCIR-G14"),
    ("export prefix-dfa examples/round_robin.tlsf -k 1 -n 1", 0, "HOA:"),
    ("export relaxed examples/round_robin.tlsf -k 1 -n 1", 0, "HOA:"),
    ("export relaxed-buchi examples/round_robin.tlsf -k 1 -n 1", 0, "HOA:"),
    ("export relaxed-cobuchi examples/round_robin.tlsf -k 1 -n 1", 0, "HOA:"),
    ("export relaxed-parity examples/round_robin.tlsf -k 1 -n 1", 0, "HOA:"),
    ("export monitor examples/round_robin.tlsf -k 1 -n 1", 0, "aag"),
    ("export qdimacs examples/round_robin.tlsf -k 1 -n 1 -o out", 0, ""),
    ("export maxcount examples/round_robin.tlsf -k 1 -n 1 -o out", 0, ""),
    ("sweep examples/watchdog.tlsf -k 1 --csv --results new.jsonl --html s.html --timeout 600", 0, "spec,title,parameters,semantics,k,n,verdict,total,satisfied,rate,upper_bound,optimal,estimate_low,estimate_high"),
    ("report stored.jsonl --csv -q -o r.html", 0, "spec,title,parameters,semantics,k,n,verdict,total,satisfied,rate,upper_bound,optimal,estimate_low,estimate_high"),
    ("completions bash", 0, "_riata()"),
    ("--version", 0, "riata"),
    ("synth missing.tlsf", 2, ""),
    ("synth -f 'G(' --ins a", 2, ""),
    ("synth examples/watchdog.tlsf -k 0", 2, ""),
    ("synth examples/watchdog.tlsf --engine tree -n 2", 2, ""),
    ("synth examples/watchdog.tlsf --no-such-flag", 2, ""),
    ("approx examples/watchdog.tlsf --epsilon 2", 2, ""),
    ("check examples/watchdog.tlsf -m copy.aag", 2, ""),
    ("export qdimacs examples/watchdog.tlsf", 2, ""),
    ("report copy.aag", 2, ""),
];

const FIELDS: &str =
    "verdict k semantics states total satisfied rate upper_bound optimal estimate \
    counterexample machine smallest ceiling hopeful core losses failures \
    hard_unrealizable breach unbounded largest_bound stopped notes";
const FIELDS_OF_EXPLAIN: &str = "cause step enough_states conflict";
const FIELDS_OF_A_CELL: &str =
    "format problem spec title parameters hard inputs outputs plan n time_limit";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("copy.aag", "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n");
    folder.write("stored.jsonl", include_str!("data/results-format-1.jsonl"));
    folder
}

/// Whether `given` is `released`, but for further fields in its objects.
fn extends(given: &Value, released: &Value) -> bool {
    match (given, released) {
        (Value::Object(given), Value::Object(released)) => released
            .iter()
            .all(|(name, field)| given.get(name).is_some_and(|own| extends(own, field))),
        (Value::Array(given), Value::Array(released)) => {
            given.len() == released.len() && given.iter().zip(released).all(|(a, b)| extends(a, b))
        }
        _ => given == released,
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
}

#[test]
fn no_released_field_is_missing() {
    let folder = folder();
    for (command, further) in [
        ("synth", ""),
        ("approx", ""),
        ("check -m copy.aag", ""),
        ("explain", FIELDS_OF_EXPLAIN),
        ("sweep", FIELDS_OF_A_CELL),
    ] {
        let result = folder.run(&format!("{command} -f 'G(x <-> X a)' --ins a --json")).json();
        let object = if command == "sweep" { &result["cells"][0] } else { &result };
        for field in FIELDS.split_whitespace().chain(further.split_whitespace()) {
            assert!(object.get(field).is_some(), "{command} has no `{field}`");
        }
    }
}
