use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::ltl::print;
use crate::spec::{Body, Spec};

fn spec(text: &str, inputs: Option<&str>, outputs: Option<&str>) -> Result<Spec> {
    let [inputs, outputs] = [inputs, outputs].map(|list| list.map(|list| vec![list.to_string()]));
    let source = Source { name: "the formula", text };
    super::read(source, inputs.as_deref(), outputs.as_deref(), &Budget::new())
}

fn read(text: &str) -> Result<String> {
    let spec = spec(text, None, Some("Go"))?;
    let Body::Formula(root, _) = spec.body else { unreachable!() };
    Ok(print::text(&spec.ltl, root, &spec.signals.names, usize::MAX).unwrap())
}

#[test]
fn every_spelling_gives_the_same_formula() {
    for (text, expected) in [
        ("GFa", "G F a"),
        ("[]<>a", "G F a"),
        ("□◇¬a", "G F !a"),
        ("()~a", "X !a"),
        ("XXa & X0", "X X a & \"X0\""),
        ("Go & Gone", "\"Go\" & G one"),
        ("a && b /\\ c * d ∧ e", "a & b & c & d & e"),
        ("a || b \\/ c + d ∨ e", "a | b | c | d | e"),
        ("a => b --> c → d", "a -> (b -> (c -> d))"),
        ("a <=> b <--> c ↔ d", "a <-> (b <-> (c <-> d))"),
        ("a xor b ^ c", "!(!(a <-> b) <-> c)"),
        ("a U b & c", "(a U b) & c"),
        ("a | b & c -> d", "(a | (b & c)) -> d"),
        ("a xor b | c", "!(a <-> b) | c"),
        ("a | b xor c & d", "a | !(b <-> (c & d))"),
        ("a ==> b <==> c", "a -> (b <-> c)"),
        ("False | FALSE | GFalse | XtRUE", "false | false | G false | X true"),
        ("O & H U Y -> Z", "(\"O\" & (\"H\" U \"Y\")) -> \"Z\""),
        ("O =0 & H[1] & TT & NOT", "!\"O\" & \"H[1]\" & \"TT\" & \"NOT\""),
        ("Y a & Z!b & O(c) & GH d", "Y a & Z !b & O c & G H d"),
        ("Y[2] a S O[1:3] b T H[2..] c & d", "(Y[2] a S (O[1:3] b T H[2:] c)) & d"),
        ("Y S & (O S T) & Ya", "Y \"S\" & (\"O\" S \"T\") & \"Ya\""),
        ("FALSEUa", "false U a"),
        ("NOT Ready AND NOT a", "!\"Ready\" & !a"),
        ("1U a & 0R Ⓧb", "(true U a) & (false R X b)"),
        ("'a b' U G'c'", "\"a b\" U G c"),
        ("X [2] a & X [!] a & X [] a", "X X a & X a & X G a"),
        ("F[1 to 2] a & G [ 2 , 1 !] a", "X (a | X a) & X (a & X a)"),
        ("F[1:inf] a & G[1..$] a", "X F a & X G a"),
        ("a U b W c R d V e M f", "a U (b W (c R (d R (e M f))))"),
        ("(a)Ub", "a U b"),
        ("F a U !b", "F a U !b"),
        ("1 | 0 | TRUE | ff | ⊤", "true | false | true | false | true"),
        ("\"a b\" & \"q\\\"\" & “c”", "\"a b\" & \"q\\\"\" & c"),
        ("X[2] a", "X X a"),
        ("F[1:2] a", "X (a | X a)"),
        ("G[1..] a", "X G a"),
        ("a=0 & b=1 & r[3]", "!a & b & \"r[3]\""),
        ("# why\n a /* and */ &\n\tb // end", "a & b"),
    ] {
        assert_eq!(read(text).unwrap(), expected, "{text}");
        assert_eq!(read(expected).unwrap(), expected);
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    for (text, cause, place) in [
        ("G(a &)", "expected a formula", (1, 6)),
        ("a\n  & (b", "never closed", (2, 5)),
        ("a b", "expected an operator", (1, 3)),
        ("G(a -> Y X b)", "inside one of the past", (1, 8)),
        ("b & F a S b", "inside one of the past", (1, 5)),
        ("Y[1:2] a", "steps", (1, 2)),
        ("a –> b", "U+2013", (1, 3)),
        ("‘a’", "curly single quote", (1, 1)),
        ("F[1 2:13] a", "steps", (1, 2)),
        ("X[1:2] a", "steps", (1, 2)),
        ("G False_alarm", "`False_alarm`", (1, 3)),
        ("a & 'b", "never closed", (1, 5)),
        ("{a;b}", "PSL", (1, 1)),
        ("\"a\nb\"", "control character", (1, 1)),
    ] {
        let error = read(text).unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
        assert_eq!(error.position(), Some(place), "{text}");
    }
}

#[test]
fn an_undeclared_signal_is_marked_with_a_suggestion() {
    let error = spec("G(req -> F grant)", Some("req"), Some("grnt")).unwrap_err().to_string();
    assert!(error.starts_with("`grant` is neither an input nor an output\n --> the formula:1:12\n  G(req -> F grant)\n             ^^^^^\nhelp: did you mean `grnt`?"), "{error}");
}

#[test]
fn inferred_signals_and_likely_slips_are_noted() {
    for (text, inputs, expected) in [
        ("G(i -> o)", "i", &["`o` is in no list, and is taken as an output"][..]),
        ("G(r0 -> Fg0) & GFa", "r0", &["`g0`, `a` are in no list"]),
        ("G(req -> F rqe)", "req", &["no list", "`rqe` looks like the listed `req`"]),
        ("req U reqs", "req", &["no list", "`reqs` looks like"]),
        ("a U A", "a", &["no list", "`A` looks like"]),
        ("r_0 U r_1", "r[0]", &["no list", "`r_0` looks like", "`r_1` looks like"]),
        ("open' & !open", "open", &["no list", "next value of `open`"]),
        ("G(req -> F Grant)", "req", &["no list", "`Grant` is read as `G rant`"]),
        ("Fack & G !ack & Greq", "req", &["no list"]),
        ("a U tt", "a", &["`tt` is read as true"]),
        ("a U tt", "a tt", &[]),
        ("Grant[0] U Full[1]", "Grant_0 Full[1]", &[]),
        ("F[3:1] a", "a", &["`[3:1]` is read as `[1:3]`"]),
    ] {
        let notes = spec(text, Some(inputs), None).unwrap().notes().to_vec();
        let all_there = notes.iter().zip(expected).all(|(note, words)| note.contains(words));
        assert!(all_there && notes.len() == expected.len(), "{text}: {notes:?}");
    }
}

#[test]
fn slips_that_cannot_be_read_are_explained() {
    let primed = spec("a -> x'", Some("a"), Some("x")).unwrap_err();
    assert!(primed.to_string().contains("write `X x`"), "{primed}");
    let pattern = spec("i1 -> o1", Some("/(i/"), None).unwrap_err();
    assert!(pattern.message().contains("regular expression"), "{pattern}");
}
