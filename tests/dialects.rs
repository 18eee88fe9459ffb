//! Specifications and command lines that were written for other tools.
#![cfg(feature = "cli")]

mod common;

use common::{Folder, Ran};

fn tlsf(definitions: &str, guarantee: &str) -> Ran {
    let text = format!(
        "GLOBAL {{ DEFINITIONS {{ enum M = Idle: 00 Go: 10 Err: 11; {definitions} }} }}\n\
         MAIN {{ INPUTS {{ a; b; M m; r[1..2]; }} OUTPUTS {{ x; }} GUARANTEE {{ {guarantee}; }} }}"
    );
    Folder::new().feed("export ltl -", text)
}

#[track_caller]
fn expands_alike(definitions: &str, written: &str, plain: &str) {
    let (written, plain) = (tlsf(definitions, written), tlsf("", plain));
    assert_eq!((written.code, written.out), (Some(0), plain.out), "{}", written.err);
}

#[test]
fn guards_stop_once_they_are_decided() {
    let all =
        "some(s) = SIZE s > 0 && MIN s > 1; f(s) = some(s) : a  (SIZE s > 0) : b  otherwise : x;";
    expands_alike(all, "f({}) U f({1}) U f({2})", "x U b U a");
    expands_alike("g(s) = |s| == 0 : a | b  |s| == 1 : x;", "g({}) && g({4})", "(a || b) && x");
    expands_alike(
        "h(n) = &&[0 <= i <= n] (i < 1 && 1 / (1 - i) > 0) : a  otherwise : b;",
        "h(3)",
        "b",
    );
}

#[test]
fn a_signal_is_never_compared_as_a_constant() {
    expands_alike("", "m IN {Idle, Go}", "m == Idle || m == Go");
    expands_alike("", "Go IN {m}", "m == Go");
    for (guarantee, cause) in [
        ("a IN {true}", "not the values"),
        ("a IN {b, x}", "not the values"),
        ("m IN {0, 1}", "different types"),
        ("&&[1 <= i <= 2] (r[i] == true)", "not the values"),
        ("{m} == {Idle}", "set of signals"),
        ("SIZE ({m} (*) {Idle, Go}) > 0", "set of signals"),
    ] {
        tlsf("", guarantee).refuses(cause);
    }
    tlsf("f = a == true : x  otherwise : b;", "f").mentions("note:");
}

#[test]
fn a_bus_may_start_at_any_index() {
    tlsf("", "r[1] U r[SIZEOF r]").mentions("r_1 U r_2");
    tlsf("", "r[0]").refuses("that starts at 1");
}

#[test]
fn only_a_bare_equivalence_after_an_arrow_is_noted() {
    let folder = Folder::new();
    for (formula, is_noted) in [
        ("a -> b <-> x", true),
        ("a -> (b <-> x)", false),
        ("(a -> b) <-> x", false),
        ("a <-> b -> x", false),
    ] {
        let ltl = folder.run(&format!("export ltl -f '{formula}' --ins a,b --outs x"));
        assert_eq!(
            [ltl, tlsf("", formula)].map(|ran| ran.err.contains("note:")),
            [is_noted; 2],
            "{formula}"
        );
    }
}

#[test]
fn acacias_units_keep_their_own_assumptions() {
    let folder = Folder::new();
    let units = |second: &str| {
        format!("[spec_unit u0]\nassume G(F(a=1));\nG(F(x=1));\nG(x=1 -> a=1);\n[spec_unit u1]\n{second}G(F(x=1 * a=1));\ngroup_order = (u0 u1);\n")
    };
    folder.write("door.part", ".inputs a # pushed\n.outputs x\n");
    folder.write("door.ltl", units("assume G(F(a=1));\n"));
    folder.run("synth door.ltl --unbounded").says("REALIZABLE");
    folder.write("door.ltl", units(""));
    folder.run("explain door.ltl --unbounded").says("UNREALIZABLE").mentions("line 6");
    folder.run("repair door.ltl --only assumptions -o mended.ltl").says("REPAIRED");
    assert!(folder.read("mended.ltl").contains("[spec_unit u1]\nassume "));
    folder.run("synth mended.ltl --part-file door.part --unbounded").says("REALIZABLE");
    folder.write("door.part", ".inputs a\n.values_i (1)\n");
    folder.run("synth door.ltl").refuses("`.values_i`").mentions("door.part:2");
    folder.run("synth -f 'assume U x' --outs x --unbounded").says("REALIZABLE");
}

#[test]
fn signals_are_named_as_in_ltlsynt() {
    let folder = Folder::new();
    let inputs = |flags: &str| {
        folder.run(&format!("export ltl -f 'i1 & I2 & o11 & out' --json {flags}")).json()["inputs"]
            .to_string()
    };
    assert_eq!(inputs(""), r#"["i1","I2"]"#);
    assert_eq!(inputs("--inputs '/1{2,3}/,out'"), r#"["out","o11"]"#);
    assert_eq!(inputs("--ins /./ --outputs out"), r#"["i1","I2","o11"]"#);
    folder.run("synth -f ab --ins /a/ --outs /b/").refuses("both an input and an output");
    folder.run("synth -f ab --ins '/(/'").refuses("no regular expression");
    folder.run("synth -f 'i & x'").refuses("--part-file");
}

#[test]
fn ltlsynts_other_options_are_refused_with_what_to_use() {
    let folder = Folder::new();
    for (flag, advice) in [
        ("--aiger=isop", "--format aag"),
        ("--tlsf=x.tlsf", "by itself"),
        ("-H", "--format hoa"),
        ("--algo=lar", "--engine"),
    ] {
        folder.run(&format!("synth -f o {flag}")).refuses(advice);
    }
    folder.run("-f o --realizability").refuses("riata synth --unbounded");
}
