use super::{machine, specification};
use crate::budget::Budget;
use crate::error::{Result, Source};
use crate::spec::signals::Signals;
use crate::spec::{Body, Semantics, Spec};

fn file(header: &str, body: &str) -> String {
    format!(
        "HOA: v1 Start: 0 AP: 2 \"i\" \"o\" controllable-AP: 1 {header} --BODY-- {body} --END--"
    )
}

fn spec(text: &str) -> Result<Spec> {
    specification::read(Source { name: "it", text }, None, None, &Budget::new())
}

fn game(players: &str, body: &str) -> Result<Spec> {
    spec(&file(&format!("Acceptance: 0 t spot-state-player: {players}"), body))
}

#[test]
fn only_unknown_header_items_are_noted() {
    let header =
        "Acceptance: 0 t tool: \"x\" spot.highlight.edges: 1 2 rewards: 1 @a properties: complete";
    let notes = spec(&file(header, "State: 0 [t] 0")).unwrap().notes().to_vec();
    assert_eq!(notes, ["ignored header items that may change what the file means: `rewards`"]);
}

#[test]
fn aborted_automata_are_skipped() {
    let whole = file("name: \"--ABORT--\" /* --ABORT-- */ Acceptance: 0 t", "State: 0 [t] 0");
    let cut = "HOA: v1 name: \"--END--\" Acceptance: 0 t --BODY-- State: 0 [0 & --ABORT--\n";
    for text in [whole.clone(), format!("{cut}{cut}{whole}"), format!("{whole} {cut}")] {
        assert_eq!(spec(&text).unwrap().title(), Some("--ABORT--"), "{text}");
    }
    assert!(spec(cut).unwrap_err().message().contains("aborted"));
    assert!(spec(&format!("{whole}{cut}{whole}")).unwrap_err().message().contains("the end"));
}

#[test]
fn the_player_who_starts_decides_the_semantics() {
    let semantics = |players, body| game(players, body).unwrap().semantics;
    assert_eq!(semantics("0 1", "State: 0 [t] 1 State: 1 [1] 0"), Semantics::Mealy);
    assert_eq!(semantics("1 0", "State: 0 [1] 1 State: 1 [t] 0"), Semantics::Moore);
}

#[test]
fn a_step_lacks_a_mark_if_either_half_does() {
    for (second, accepts) in [("", true), ("{0}", false)] {
        let body = format!("State: 0 [t] 1 {{0}} State: 1 [t] 0 {second}");
        let text = file("Acceptance: 1 Inf(0) & Inf(!0) spot.state-player: 0 1", &body);
        let Body::Automaton(stored) = spec(&text).unwrap().body else { unreachable!() };
        let step = &stored.automaton.states[0][0].moves[0];
        assert_eq!(
            (step.target, stored.automaton.acceptance.accepts_loop(&step.marks)),
            (0, accepts)
        );
    }
}

#[test]
fn a_game_that_is_not_about_traces_is_refused_or_noted() {
    for (players, body, cause) in [
        ("0", "State: 0 [t] 1", "state 1 has no entry"),
        ("0 2", "State: 0 [t] 1", "0 or 1"),
        ("0 0", "State: 0 [t] 1", "the same player"),
        ("0 1", "State: 0 [1] 1", "test the output `o`"),
        ("0 1", "State: 0 [t] 1 State: 1 [0] 0", "test the input `i`"),
        ("0 1 1", "State: 0 [t] 1 [0] 2", "two moves for one input"),
        ("0 1 1", "State: 0 [t] 1&2", "one target"),
    ] {
        let error = game(players, body).unwrap_err();
        assert!(error.message().contains(cause) && error.position().is_some(), "{error}");
    }
    let notes = game("0 1 0", "State: 0 [0] 1 State: 1 [t] 0 [1] 2").unwrap().notes().to_vec();
    assert!(notes[0].starts_with("state 0 has no edge") && notes[1].starts_with("state 1 has two"));
}

#[test]
fn choosing_a_successor_keeps_a_moore_machine_one() {
    let body = "State: 0 [0&1 | !0&!1] 0 [0&!1 | !0&1] 1 State: 1 [1] 0";
    let (text, mut notes) = (file("Acceptance: 0 t", body), crate::diagnostic::Notes::default());
    let signals = Signals::boolean(vec!["I".to_string(), "O".to_string()], 1);
    let source = Source { name: "it", text: &text };
    let graph = machine::read(source, 0, &signals, |_| true, &mut notes, &Budget::new()).unwrap();
    assert_eq!((graph.states.len(), graph.states[0].len(), graph.mealy_state()), (2, 2, None));
    assert!(
        notes.sentences()[0].contains("letter case")
            && notes.sentences()[1].contains("several successors")
    );
}
