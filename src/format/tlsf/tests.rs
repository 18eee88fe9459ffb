use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::ltl::print;
use crate::spec::{Body, Semantics, Spec};

const DEFINITIONS: &str = "
    enum mode = IDLE: 00 BUSY: 1*, 01;
    enum few = ONE: 10;
    count(n) = n == 0 : 0 otherwise : 1 + count(n - 1);
    strip(f) = f ~ G p : strip(p) f ~ p U _ : p f ~ p && q : q || p otherwise : f;
    evens = {0, 2 .. 7};";

fn file(semantics: &str, sections: &str) -> Result<Spec> {
    let text = format!("INFO {{ SEMANTICS: {semantics} }} GLOBAL {{ PARAMETERS {{ n = 3; }} DEFINITIONS {{ {DEFINITIONS} }} }}\nMAIN {{ INPUTS {{ a; b; r[n]; }} OUTPUTS {{ x; g[2]; }} {sections} }}");
    super::read(Source { name: "the text", text: &text }, &[], false, &Budget::new())
}

fn shown(spec: &Spec) -> String {
    let Body::Formula(root, _) = spec.body else { unreachable!() };
    print::text(&spec.ltl, root, &spec.signals.names, usize::MAX).unwrap()
}

#[test]
fn expressions_expand() {
    for (text, expected) in [
        ("a && b U x", "(a & b) U x"),
        ("a -> b W x U a R b", "(((a -> b) W x) U a) R b"),
        ("a IMPLIES NOT b OR x AND a EQUIV b", "a -> ((!b | (x & a)) <-> b)"),
        ("&&[0 <= i < n] r[i] -> x", "(r_0 & r_1 & r_2) -> x"),
        ("||[i IN {2, 0}, i < j <= 1] (r[i] && r[j])", "r_0 & r_1"),
        ("&&[n > i >= 1] r[i]", "r_2 & r_1"),
        ("X[n - 1] a && G[1:2] b && F[0:1] x", "X X a & X (b & X b) & (x | X x)"),
        (
            "r[count(2)] && r[7 % 3] && r[5 / 2] && r[SIZEOF g] && r[|evens| - 4]",
            "r_2 & r_1 & r_2 & r_2 & r_0",
        ),
        ("r[+[1 <= i <= 3] i - *[1 <= i <= 3] i]", "r_0"),
        ("r[MAX (evens (\\) {4, 6})] && r[MIN (evens (*) {2, 3} (+) {9})]", "r_2 & r_2"),
        ("r[SIZE ((+)[0 <= i < 4] {i / 2})]", "r_2"),
        ("g == BUSY", "g_0 | (!g_0 & g_1)"),
        ("g != IDLE", "!(!g_0 & !g_1)"),
        ("strip(G G (a U b)) && strip(a && b && x) && strip(X a)", "a & (x | (a & b)) & X a"),
        ("a | b & x && a || x -> b", "(a | (b & x & a) | x) -> b"),
        ("&[0 <= i < 2] r[i] | |[0 <= i < 2] g[i]", "(r_0 & r_1) | (g_0 | g_1)"),
        ("r[|{a | b, x}|] | r[|evens| - |evens|]", "r_2 | r_0"),
        ("□ (a → ◇ ¬x)", "G (a -> F !x)"),
        (
            "Y a && Z !b && O[1:n] x && H (a) && Y[2] &&[0 <= i < 2] r[i]",
            "Y a & Z !b & O[1:3] x & H a & Y[2] (r_0 & r_1)",
        ),
        ("a && b S x S a T b", "((a & b) S (x S a)) T b"),
    ] {
        assert_eq!(
            shown(&file("Mealy", &format!("GUARANTEE {{ {text} }}")).unwrap()),
            expected,
            "{text}"
        );
    }
}

#[test]
fn a_loose_until_is_noted() {
    for (text, notes) in [
        ("a & b U x", 1),
        ("a & b; a W b -> (x)", 1),
        ("a && b U x", 1),
        ("(a & (b)) U (x | a)", 0),
    ] {
        let spec = file("Mealy", &format!("GUARANTEE {{ {text} }}")).unwrap();
        assert_eq!(spec.notes().len(), notes, "{text}");
    }
}

#[test]
fn sections_combine_under_both_names_and_both_semantics() {
    let new = "INITIALLY { a; } PRESET { x; } REQUIRE { b; } ASSERT { g[0]; } ASSUME { F a; } GUARANTEE { F x; }";
    let old = "GUARANTEES { F x } INITIALLY { a } PRESET { x } REQUIREMENTS { b } INVARIANTS { g[0] } ASSUMPTIONS { F a }";
    for sections in [new, old] {
        assert_eq!(
            shown(&file("Mealy", sections).unwrap()),
            "a -> (x & ((G b & F a) -> (G g_0 & F x)))"
        );
        assert_eq!(
            shown(&file("strict , MOORE", sections).unwrap()),
            "a -> (x & (g_0 W !b) & ((G b & F a) -> F x))"
        );
    }
    assert_eq!(file("Mealy TARGET: Moore", "").unwrap().semantics(), Semantics::Moore);
}

#[test]
fn an_enumerated_bus_takes_only_its_values() {
    assert_eq!(
        shown(&file("Mealy", "INPUTS { few i; } OUTPUTS { few o; }").unwrap()),
        "G (i_0 & !i_1) -> G (o_0 & !o_1)"
    );
}

#[test]
fn comparing_bound_signals_asks_for_identity_and_is_noted() {
    let spec = file("Mealy", "GUARANTEE { &&[0 <= i < 1] (r[i] == g[i] || x); }").unwrap();
    assert_eq!(shown(&spec), shown(&file("Mealy", "GUARANTEE { false || x; }").unwrap()));
    assert!(
        spec.notes().len() == 1 && spec.notes()[0].starts_with("line 7: `==`"),
        "{:?}",
        spec.notes
    );
}

#[test]
fn errors_name_the_cause() {
    for (sections, cause) in [
        ("GUARANTEE { r[n]; }", "index 3 is outside a bus of 3"),
        ("GUARANTEE { r; }", "this is a bus"),
        ("GUARANTEE { r[1 / 0]; }", "divides by zero"),
        ("GUARANTEE { r[count(-1)]; }", "deeper than the limit"),
        ("GUARANTEE { r[count(1, 2)]; }", "takes 1 arguments"),
        ("GUARANTEE { r == IDLE; }", "compares 3 signals with 2"),
        ("GUARANTEE { xx; }", "did you mean `x`"),
        ("GUARANTEE { GF a; }", "as in `G F`"),
        ("GUARANTEE { a = b; }", "`==`"),
        ("GUARANTEE { G (x == a); }", "write `a <-> b`"),
        ("GUARANTEE { G (x != true); }", "write `a <-> b`"),
        ("GUARANTEE { H F a; }", "inside one of the past"),
        ("GUARANTEE { (X a) S b; }", "inside one of the past"),
        ("GUARANTE { a; }", "did you mean `GUARANTEE`"),
        ("OUTPUTS { a; }", "both an input and an output"),
        ("INPUTS { r_1; }", "declared twice"),
        ("/* open", "never closed"),
    ] {
        let error = file("Mealy", sections).unwrap_err();
        assert!(
            error.to_string().contains(cause) && error.position().is_some(),
            "{sections}: {error}"
        );
    }
    assert!(file("Mealy, Finite", "").unwrap_err().message().contains("finite-word"));
}

#[test]
fn a_declared_letter_stays_a_name_wherever_it_is_declared() {
    let text = "GLOBAL { DEFINITIONS { f(S) = |S| == 0 : Z[0] S == {1} : O(T, H) otherwise : Y T; O(p, q) = p S q; } }
        MAIN { GUARANTEE { f({}); f({1}); f({2}); } INPUTS { Z[1]; T; } OUTPUTS { H; } }";
    let spec = super::read(Source { name: "the text", text }, &[], false, &Budget::new()).unwrap();
    assert_eq!(shown(&spec), r#""Z_0" & ("T" S "H") & Y "T""#);
}
