//! Each method alone against the reference evaluator, and against the tree game's tableau.

use super::*;
use crate::automata::fair::Encoded;
use crate::automata::symbolic::Symbolic;
use crate::logic::aig::Lit;
use crate::logic::bdd::Room;
use crate::testing::{self, property, wins};
use crate::{Machine, ReadOptions, Spec};
use fastrand::Rng;

const NAMES: [&str; 4] = ["a", "b", "x", "y"];

/// The verdict by other code. The machine is the tableau's observer, so its outputs are marks.
fn is_violated(property: &Property, circuit: &Circuit) -> bool {
    let negated = property.signed(false);
    let tableau = Symbolic::new(&negated, property.inputs, circuit, 0);
    let encoded = Encoded::new(tableau, Room::All, &Budget::new()).unwrap();
    let step = encoded.free_step().unwrap();
    let live = encoded.fair_states(&[&step], &encoded.reachable(&step).unwrap()).unwrap();
    encoded.bdds.meets(&encoded.initial, &live[0]).unwrap()
}

/// Holds each method, and all together, to the verdict. Turns are short, to interrupt them often.
fn assert_verdict(property: &Property, controller: &Controller, violated: bool, text: &str) {
    let problem = Problem::new(property, controller, &Budget::new()).unwrap();
    let assert_right = |verdict: Option<Word>, by: &str| {
        assert_eq!(verdict.is_some(), violated, "{by} on {text}");
        assert!(verdict.is_none_or(|word| !wins(property, controller, &word)), "{by} on {text}");
    };
    assert_right(violation(property, controller, &Budget::new()).unwrap(), "all");
    for (method, _) in SHARES {
        let cannot_tell = if violated { Method::Induction } else { Method::Unrolling };
        let budget = Budget::new().with_effort(if method == cannot_tell { 1_500 } else { 1 << 26 });
        match take_turns(&problem, &[(method, 1)], 1, &budget) {
            Ok(verdict) => assert_right(verdict, &format!("{method:?}")),
            Err(Halt::Full) if method == Method::Listing => {}
            Err(halt) => assert_eq!(method, cannot_tell, "{halt:?} on {text}"),
        }
    }
}

/// Formulas in the shapes that the checker splits.
fn formula(rng: &mut Rng) -> String {
    let [shape, depth] = [rng.u8(..8), rng.u8(1..=2)];
    let [a, b, c, d] = [(); 4].map(|()| testing::formula(rng, &NAMES, depth.into()));
    let text = match shape {
        0 => testing::formula(rng, &NAMES, 4),
        1 => format!("G({a}) & GF({b}) -> G(({c}) & ({d}))"),
        2 => format!("({a}) -> (G({b}) -> G({c}) & ({d}))"),
        3 => format!("GF x <-> ({a}) & ({b}) | ({c})"),
        4 => format!("(({a}) & ({b})) W !({c}) | ({d})"),
        5 => format!("G(({a}) & X({b}) -> XX({c}) & X({d}))"),
        6 => format!("F(({a}) & F(({b}) & F({c}))) | XX(({d}) <-> XX x)"),
        _ => format!("G({a}) & G({b}) & G(({c}) -> F({d}))"),
    };
    format!("{}({text})", if rng.u8(..3) == 0 { "!" } else { "" })
}

fn random_circuit(rng: &mut Rng) -> Circuit {
    let (mut gates, latches) = (Aig::default(), rng.usize(..5));
    let mut lits = gates.fresh(2 + latches);
    let mut pick = |lits: &[Lit]| lits[rng.usize(..lits.len())].signed(rng.bool());
    for _ in 0..8 {
        let [test, then, other] = [(); 3].map(|()| pick(&lits));
        lits.extend([gates.ite(&test, &then, &other), gates.and(&test, &then)]);
    }
    let next: Vec<Lit> = (0..latches).map(|_| pick(&lits)).collect();
    Circuit::new(&gates, 2, &next, &[pick(&lits), pick(&lits)])
}

#[test]
fn every_method_gives_the_right_verdict() {
    let (mut rng, mut verdicts) = (Rng::with_seed(1), [0; 2]);
    for case in 0..300 {
        let text = formula(&mut rng);
        let spec = Spec::from_formula(&text, &NAMES[..2], &NAMES[2..]).unwrap();
        let property = property(&spec);
        let mut draw = || {
            let controller = match case % 6 {
                states @ 1..=3 => Controller::Graph(testing::machine(&mut rng, &spec, states)),
                _ => Controller::Circuit(random_circuit(&mut rng)),
            };
            (is_violated(&property, &controller.circuit(&Budget::new()).unwrap()), controller)
        };
        // Few random machines are correct, so the best of three is taken.
        let (violated, controller) = (0..3).map(|_| draw()).min_by_key(|drawn| drawn.0).unwrap();
        assert_verdict(&property, &controller, violated, &text);
        verdicts[usize::from(violated)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 40), "{verdicts:?}");
}

#[test]
fn an_automaton_gets_the_verdict_of_its_formula() {
    let automaton = "HOA: v1 States: 2 Start: 0 AP: 2 \"a\" \"x\" controllable-AP: 1
        Acceptance: 1 Inf(0) --BODY--
        State: 0 [!0 | 1] 0 {0} [0 & !1] 1 State: 1 [1] 0 {0} [!1] 1 --END--";
    let observed = property(&Spec::parse(automaton, &ReadOptions::default()).unwrap());
    let (spec, mut rng) =
        (Spec::from_formula("G(a -> F x)", &["a"], &["x"]).unwrap(), Rng::with_seed(2));
    for states in (1..=5).cycle().take(40) {
        let controller = Controller::Graph(testing::machine(&mut rng, &spec, states));
        let violated = is_violated(&property(&spec), &controller.circuit(&Budget::new()).unwrap());
        assert_verdict(&observed, &controller, violated, "the automaton");
    }
}

fn all_ready() -> (Property, Circuit) {
    let options = ReadOptions::default();
    let spec = Spec::parse(include_str!("../../../tests/data/all_ready.tlsf"), &options).unwrap();
    let machine =
        Machine::parse(include_str!("../../../tests/data/all_ready.aag"), &spec, &options);
    (property(&spec), machine.unwrap().controller.circuit(&Budget::new()).unwrap().into_owned())
}

#[test]
fn twelve_latches_that_each_wait_for_an_input_take_little_effort() {
    let (property, mut circuit) = all_ready();
    let check = |circuit: &Circuit| {
        let controller = Controller::Circuit(circuit.clone());
        let word = violation(&property, &controller, &Budget::new().with_effort(100_000)).unwrap();
        word.map(|word| wins(&property, &controller, &word))
    };
    assert_eq!(check(&circuit), None);
    circuit.next[7] = Lit::TRUE;
    assert_eq!(check(&circuit), Some(false));
}

#[test]
fn too_little_effort_gives_no_verdict() {
    let (property, circuit) = all_ready();
    for ticks in [0, 100, 1_000] {
        let budget = Budget::new().with_effort(ticks);
        let verdict = violation(&property, &Controller::Circuit(circuit.clone()), &budget);
        assert_eq!(verdict, Err(Halt::TurnOver));
    }
}

#[test]
fn only_reachable_states_make_a_circuit_react_at_once() {
    let mut gates = Aig::default();
    let [input, latch] = [(); 2].map(|()| gates.variable());
    let output = gates.and(&input, &latch);
    for (next, reacts) in [(output, false), (input, true)] {
        let circuit = Circuit::new(&gates, 1, &[next], &[output]);
        assert_eq!(reacts_at_once(&circuit, &Budget::new()), Ok(reacts));
    }
}
