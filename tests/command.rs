//! The command line's contract: verdicts, exit codes, JSON, formats and messages.
#![cfg(feature = "cli")]

mod common;

use common::Folder;
use serde_json::{json, Value};

const ARBITER: &str = "examples/greedy_arbiter.tlsf";

#[test]
fn json_has_the_documented_fields() {
    let ran = Folder::new().run(&format!("approx {ARBITER} -n 4 --json"));
    let result = ran.json();
    for (field, value) in json!({"verdict": "approximate", "k": 3, "semantics": "moore", "states": 4, "total": "172", "satisfied": "161", "upper_bound": "161", "optimal": true, "estimate": null, "ceiling": "172"}).as_object().unwrap() {
        assert_eq!(&result[field], value, "{field}");
    }
    assert_eq!((result["rate"].as_f64(), ran.err.as_str()), (Some(161.0 / 172.0), ""));
    assert!(
        result["counterexample"]["loop"][0].is_array()
            && result["machine"].as_str().unwrap().starts_with("HOA: v1\n")
    );
}

#[test]
fn every_format_that_is_read_holds_the_same_machine() {
    let folder = Folder::new();
    for extension in ["hoa", "aag", "aig"] {
        let ran = folder
            .run(&format!("approx {ARBITER} -n 4 -o machine.{extension}"))
            .says("APPROXIMATE");
        assert_eq!(ran.out, "APPROXIMATE\n");
        folder
            .run(&format!("check {ARBITER} --machine machine.{extension}"))
            .says("FAIL")
            .mentions("161 of 172")
            .mentions("violates line");
        let piped = folder
            .run(&format!("synth {ARBITER} --format {extension} --monitor -k 2"))
            .says("REALIZABLE");
        folder
            .feed(&format!("check {ARBITER} --machine - -k 2"), piped.bytes)
            .says("PASS")
            .mentions("outside_bound");
    }
}

#[test]
fn epsilon_is_exact_at_the_boundary() {
    let (folder, question) = (Folder::new(), "approx examples/round_robin.tlsf -k 2");
    folder.run(&format!("{question} -n 2 --epsilon 0.5")).says("APPROXIMATE");
    folder.run(&format!("{question} -n 2 --epsilon 0.4999")).says("UNREALIZABLE");
    for (epsilon, states) in [("1", 1), ("0.5", 2), ("1/3", 3), ("0.3333", 4)] {
        let result =
            folder.run(&format!("{question} --epsilon {epsilon} --smallest --json")).json();
        assert_eq!(
            [&result["states"], &result["smallest"]],
            [&json!(states), &json!(true)],
            "{epsilon}"
        );
    }
    folder.run("approx examples/gated_arbiter.tlsf -k 1 --epsilon 0.25").says("APPROXIMATE");
    folder.run("approx examples/gated_arbiter.tlsf -k 1 --epsilon 0.24").says("UNREALIZABLE");
}

#[test]
fn missing_and_unused_signals_work() {
    let folder = Folder::new();
    for (arguments, verdict, total) in [
        ("-f 'G(x <-> X !x)' --outs x", "realizable", "1"),
        ("-f 'G F a' --ins a", "approximate", "18"),
        ("-f true", "realizable", "1"),
        ("-f false", "approximate", "1"),
        ("-f 'G(x <-> a)' --ins a,unused --outs x,spare", "realizable", "172"),
        ("-f 'G(x <-> a)' --ins a --semantics moore", "approximate", "18"),
    ] {
        for size in ["", "-n 2"] {
            let result = folder.run(&format!("approx {arguments} {size} --json")).json();
            assert_eq!(
                [&result["verdict"], &result["total"]],
                [verdict, total],
                "{arguments} {size}"
            );
        }
    }
}

#[test]
fn one_thread_and_one_seed_give_one_output() {
    let folder = Folder::new();
    for arguments in [
        format!("synth {ARBITER}"),
        format!("approx {ARBITER} -n 3"),
        "approx examples/gated_arbiter.tlsf".to_string(),
    ] {
        let [first, second] =
            [(); 2].map(|()| folder.run(&format!("{arguments} --threads 1 --seed 5 --json")).out);
        assert_eq!(common::untimed(&first), common::untimed(&second));
    }
}

#[test]
fn on_one_thread_the_default_arbiter_is_a_smallest_one() {
    let folder = Folder::new();
    for (bound, states) in [(2, 4), (3, 6)] {
        for seed in 0..4 {
            let synth = format!("synth {ARBITER} -k {bound} --threads 1 --seed {seed} --json");
            assert_eq!(folder.run(&synth).json()["states"], states, "{synth}");
        }
    }
}

#[test]
fn explain_tells_the_causes_apart() {
    let folder = Folder::new();
    let explain = |arguments: &str| folder.run(&format!("explain {arguments} --json")).json();
    let hopeless = explain("examples/gated_arbiter.tlsf");
    assert_eq!(
        [&hopeless["cause"], &hopeless["hopeful"], &hopeless["largest_bound"]],
        [&json!("hopeless"), &json!("140"), &json!(0)]
    );
    assert_eq!(
        hopeless["conflict"]
            .as_array()
            .unwrap()
            .iter()
            .map(|part| part["line"].as_u64().unwrap())
            .collect::<Vec<_>>(),
        [13, 14]
    );
    let foresight = explain("-f 'X(p <-> X x) & G F q' --ins x -k 4");
    assert_eq!(
        [&foresight["cause"], &foresight["step"], &foresight["largest_bound"]],
        [&json!("foresight"), &json!(1), &json!(1)]
    );
    assert_eq!(
        (
            foresight["core"].as_array().unwrap().len(),
            foresight["conflict"].as_array().unwrap().len()
        ),
        (2, 1)
    );
    let states = explain(&format!("{ARBITER} -n 4"));
    assert_eq!(
        [&states["cause"], &states["enough_states"], &states["largest_bound"]],
        [&json!("states"), &json!(6), &json!(2)]
    );
    assert_eq!(explain(&format!("{ARBITER} --hard 'G(g_0 <-> r_0)'"))["cause"], "hard");
    assert_eq!(explain("-f 'G !o' --outs o --hard 'G F o' -n 2")["cause"], "hopeless");
    let lively = explain("-f 'X(p <-> X x)' --ins x --outs p,q --hard 'G F q' -n 2");
    assert_eq!([&lively["cause"], &lively["hopeful"]], ["foresight", "18"]);
    folder.run(&format!("explain {ARBITER}")).says("REALIZABLE");
    folder
        .run("synth examples/gated_arbiter.tlsf")
        .says("UNREALIZABLE")
        .mentions("riata explain")
        .mentions("riata approx");
}

#[test]
fn many_inputs_and_outputs_need_no_listing() {
    let folder = Folder::new();
    let all = |part: &dyn Fn(usize) -> String| (0..20).map(part).collect::<Vec<_>>().join(" & ");
    let inputs = (0..20).map(|i| format!("a{i}")).collect::<Vec<_>>().join(",");
    folder
        .run(&format!(
            "synth -f 'G({})' --ins {inputs} -k 4",
            all(&|i| format!("(x{i} <-> X a{i})"))
        ))
        .says("UNREALIZABLE");
    let wide = folder
        .run(&format!(
            "approx -f 'G({})' --ins a --json",
            all(&|i| format!("(x{i} <-> X a) & (y{i} -> X z{i})"))
        ))
        .json();
    assert_eq!([&wide["satisfied"], &wide["optimal"]], [&json!("2"), &json!(true)]);
    let question =
        format!("-f 'G F x <-> ({})' --ins {inputs} -k 2", all(&|i| format!("G F a{i}")));
    let circuit = folder.run(&format!("synth {question}")).says("REALIZABLE");
    folder.feed(&format!("check {question} --machine -"), circuit.bytes).says("PASS");
}

#[test]
fn large_counts_are_exact_and_samples_are_marked() {
    let folder = Folder::new();
    folder.run(&format!("approx {ARBITER} -k 2 -n 2 -o two.hoa")).says("APPROXIMATE");
    let exact = folder.run(&format!("check {ARBITER} --machine two.hoa -k 16 --json")).json();
    let sampled = folder
        .run(&format!(
            "check {ARBITER} --machine two.hoa -k 16 --samples 20000 --confidence 0.999999 --json"
        ))
        .json();
    assert_eq!(
        [&sampled["verdict"], &sampled["satisfied"], &exact["estimate"]],
        [&json!("fail"), &Value::Null, &Value::Null]
    );
    assert!(
        sampled["estimate"]["low"].as_f64() < exact["rate"].as_f64()
            && exact["rate"].as_f64() < sampled["estimate"]["high"].as_f64()
    );
    folder.run(&format!("check {ARBITER} --machine two.hoa --samples 100")).mentions("estimated");
}

#[test]
fn hard_formulas_and_unbounded_checks() {
    let folder = Folder::new();
    folder.run(&format!("synth {ARBITER} -k 2 -n 4 -o two.hoa")).says("REALIZABLE");
    folder.run(&format!("check {ARBITER} -m two.hoa -k 2 --hard 'G !(g[0] & g[1])'")).says("PASS");
    folder
        .run(&format!("check {ARBITER} -m two.hoa -k 2 --hard 'F G g_0'"))
        .says("FAIL")
        .mentions("hard formula fails");
    assert_eq!(
        folder.run(&format!("check {ARBITER} -m two.hoa -k 1 --unbounded --json")).json()
            ["largest_bound"],
        2
    );
    folder.run("synth examples/round_robin.tlsf -n 4 -o robin.hoa").mentions("needs no bound");
    folder.run("check examples/round_robin.tlsf -m robin.hoa --unbounded").says("PASS");
    folder.run(&format!("approx {ARBITER} --hard 'G F g_0'")).mentions("meets the hard formulas");
    for size in ["", "-n 3"] {
        folder
            .run(&format!("approx {ARBITER} {size} --hard 'G g_0' --hard 'G(r_0 -> X !g_0)'"))
            .says("UNREALIZABLE")
            .mentions("hard formulas alone");
    }
}

#[test]
fn a_machine_is_matched_by_name_and_its_faults_are_named() {
    let folder = Folder::new();
    let check = |machine: &str| {
        folder.feed("check -f 'G(x <-> a)' --ins a,b --outs x,y --machine -", machine)
    };
    let hoa = |body: &str| {
        format!("REALIZABLE\nHOA: v1 Start: 0 AP: 3 \"y\" \"x\" \"a\" controllable-AP: 0 1 Acceptance: 0 t --BODY-- State: 0 {body} --END--")
    };
    check(&hoa("[1&2] 0 [!2] 0")).says("PASS").mentions("free");
    check(&hoa("[1&2] 0")).refuses("has no edge");
    check(&hoa("[t] 0 [2] 1 State: 1 [t] 1")).says("FAIL").mentions("several successors");
    check("aag 3 2 1 1 0\n2\n4\n6 6 1\n4\ni0 other\ni1 a\no0 x\n").says("PASS");
    check("aag 1 1 0 1 0\n2\n2\ni0 aa\no0 x\n").refuses("`aa`");
    check("aag 1 1 0 1 0\n2\n2\ni0 a\no0 z\n").refuses("no output `x`");
    check("aag 2 1 0 1 1\n2\n4\n4 4 2\ni0 a\no0 x\n").refuses("defined by itself");
    check("UNREALIZABLE\n").refuses("no machine");
    folder
        .feed(
            "check -f 'G(x <-> a)' --ins a --semantics moore -m -",
            "aag 1 1 0 1 0\n2\n2\ni0 a\no0 x\n",
        )
        .refuses("Moore");
}

#[test]
fn automata_of_every_acceptance_kind_mean_their_formula() {
    let folder = Folder::new();
    let expected = |formula: &str| {
        folder
            .run(&format!("approx -f '{formula}' --ins a --outs x -n 1 --semantics moore --json"))
            .json()["satisfied"]
            .clone()
    };
    for (acceptance, body, formula) in [
        ("1 Inf(0)", "State: 0 [0&1] 0 {0} [!0] 0", "G(a -> x) & G F(a & x)"),
        ("1 Fin(0)", "State: 0 0 0 {0} 0 {0} 0", "F G(a <-> x)"),
        (
            "2 Inf(0) & Inf(1)",
            "State: 0 [@a] 0 {0} [!@a & 1] 0 {1} [!@a & !1] 0",
            "G F a & G F(!a & x)",
        ),
        ("2 Inf(0) | Fin(1)", "State: 0 {0} [0] 0 [!0] 1 State: 1 {1} [0] 0 [!0] 1", "G F a"),
        ("2 Fin(0) & Inf(1)", "State: 0 [0] 0 {0} [!0] 0 {1}", "F G !a"),
        ("2 Fin(1) & Inf(0)", "State: 0 [0] 0 {0} [!0] 0 {1}", "F G a"),
        ("2 Inf(1) | Fin(0)", "State: 0 [0] 0 {0} [!0] 0 {1}", "G F !a"),
        ("1 Inf(0)", "State: 0 [t] 0 [0] 1 State: [0] 1 {0} 1", "F G a"),
        ("1 Fin(0)", "State: 0 [t] 0&1 State: 1 [0] 2 [!0] 1 {0} State: 2 [t] 2", "G F a"),
    ] {
        folder.write("spec", format!("HOA: v1 Start: 0 AP: 2 \"a\" \"x\" controllable-AP: 1 Alias: @a 0 Acceptance: {acceptance} --BODY-- {body} --END--"));
        assert_eq!(
            folder.run("approx spec -n 1 --semantics moore --json").json()["satisfied"],
            expected(formula),
            "{formula}"
        );
    }
    folder
        .feed(
            "synth -",
            "HOA: v1 Start: 0 AP: 1 \"a\"\ncontrollable-AP: 1\nAcceptance: 0 t --BODY-- --END--",
        )
        .refuses("`controllable-AP` index 1 is out of range");
}

#[test]
fn an_engine_that_cannot_names_one_that_can() {
    let folder = Folder::new();
    for (arguments, other) in [
        ("synth --engine tree -n 2", "search"),
        ("synth --engine qbf", "tree"),
        ("approx --engine cobuchi -n 2", "maxcount"),
        ("synth --engine parity --hard 'G g_0'", "tree"),
    ] {
        folder.run(&format!("{arguments} {ARBITER}")).refuses(&format!("--engine {other}"));
    }
    folder
        .run(&format!("synth {ARBITER} -n 2 --engine qbf --qbf-solver no-such-solver"))
        .refuses("cannot run");
}

#[test]
fn a_lost_word_is_reported_once_when_the_solver_gives_way_to_listing() {
    let some = (0..24).map(|i| format!("i{i} | ")).collect::<String>();
    let result = Folder::new()
        .feed(
            &format!("check -f 'G({some} o)' --outs o -m - -k 1 --json"),
            include_str!("data/slow-counter.aag"),
        )
        .json();
    assert_eq!(
        (&result["satisfied"], result["losses"].as_array().unwrap().len()),
        (&json!("16777215"), 1)
    );
}

#[test]
fn a_suggested_command_is_quoted_for_the_shell() {
    let folder = Folder::new();
    folder.write("it's $(odd).tlsf", folder.read("examples/gated_arbiter.tlsf"));
    let advice = folder.run("synth \"it's $(odd).tlsf\"").err;
    folder
        .shell(advice.lines().find_map(|line| line.strip_prefix("  to see why: ")).unwrap())
        .says("UNREALIZABLE");
}

#[test]
fn help_completions_and_the_manual_cover_each_command() {
    let folder = Folder::new();
    let (manual, completions) = (folder.run("man").out, folder.run("completions bash").out);
    for command in ["synth", "approx", "check", "explain", "sweep", "report", "export"] {
        folder.run(&format!("{command} --help")).mentions(&format!("\n  riata {command} "));
        assert!(
            manual.contains(&format!("riata {command} ")) && completions.contains(command),
            "{command}"
        );
    }
}

#[test]
fn an_extension_that_names_no_format_gets_a_note() {
    let folder = Folder::new();
    let synth = |flags: &str| folder.run(&format!("synth examples/watchdog.tlsf -k 1 {flags}"));
    synth("-o x.vhd").says("REALIZABLE").mentions("x.vhd").mentions("--format");
    assert!(folder.read("x.vhd").starts_with("HOA:"));
    for flags in ["-o x.vhd --format verilog", "-o x.V", "-o plain", "-o x.vhd -q"] {
        assert!(!synth(flags).err.contains("--format"), "{flags}");
    }
}
