//! Typed expressions against whole numbers, and typed specifications against brute force.

use crate::api::options::Options;
use crate::api::solving::{approx, synth};
use crate::findings::outcome::Verdict;
use crate::lasso::Word;
use crate::logic::bits::{Bits, Cube};
use crate::ltl::reference;
use crate::machine::graph::{Edge, Graph};
use crate::machine::Controller;
use crate::solvers::engine::Engine;
use crate::spec::Spec;
use crate::testing::{self, property, score, wins};
use fastrand::Rng;
use std::collections::BTreeSet;

fn read(text: &str) -> Spec {
    Spec::parse(text, &Default::default()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

type Term = (String, Box<dyn Fn([i64; 3]) -> i64>);

fn term(rng: &mut Rng, depth: usize) -> Term {
    if depth == 0 || rng.u8(..6) == 0 {
        let (at, constant) = (rng.usize(..4), rng.i64(-9..10));
        let text = ["x", "y", "z"].get(at).map_or(format!("({constant})"), ToString::to_string);
        return (text, Box::new(move |values| *values.get(at).unwrap_or(&constant)));
    }
    let ((a, f), (b, g), by) = (term(rng, depth - 1), term(rng, depth - 1), rng.i64(1..8));
    match rng.u8(..11) {
        0 | 1 => (format!("({a} + {b})"), Box::new(move |v| f(v) + g(v))),
        2 | 3 => (format!("({a} - {b})"), Box::new(move |v| f(v) - g(v))),
        4 => (format!("({a} * {b})"), Box::new(move |v| f(v) * g(v))),
        5 => (format!("({a} / {by})"), Box::new(move |v| f(v).div_euclid(by))),
        6 => (format!("({a} mod {by})"), Box::new(move |v| f(v).rem_euclid(by))),
        7 => (
            format!("(({a} % y) + {b} / y)"),
            Box::new(move |v| f(v).rem_euclid(v[1]) + g(v).div_euclid(v[1])),
        ),
        8 => (format!("(-{a})"), Box::new(move |v| -f(v))),
        9 => (
            format!("ite({a} < {b}, {b}, x)"),
            Box::new(move |v| if f(v) < g(v) { g(v) } else { v[0] }),
        ),
        _ => (format!("absInt({a})"), Box::new(move |v| f(v).abs())),
    }
}

#[test]
fn expressions_have_the_values_that_whole_numbers_give() {
    let (mut rng, mut verdicts) = (Rng::with_seed(51), [0; 2]);
    for _ in 0..600 {
        let ranges =
            [rng.i64(-9..3), rng.i64(1..4), rng.i64(-20..20)].map(|low| (low, low + rng.i64(0..7)));
        let ((a, f), (b, g)) = (term(&mut rng, 3), term(&mut rng, 1));
        type Test = fn(&i64, &i64) -> bool;
        let tests: [(&str, Test); 6] = [
            ("=", i64::eq),
            ("!=", i64::ne),
            ("<", i64::lt),
            ("<=", i64::le),
            (">", i64::gt),
            (">=", i64::ge),
        ];
        let (symbol, test) = rng.choice(tests).unwrap();
        let declared = ["x", "y", "z"]
            .iter()
            .zip(ranges)
            .map(|(name, (low, high))| format!("env Int({low}..{high}) {name};"));
        let text = format!("{} gar {a} {symbol} {b};", declared.collect::<String>());
        let spec = read(&text);
        for letter in spec.signals.alphabet().letters() {
            let values = [0, 1, 2].map(|at| spec.signals.typed[at].value(&letter).parse().unwrap());
            let holds = reference::holds(&spec.ltl, &[spec.guarantees()[0].shown], &[letter], 0)[0];
            assert_eq!(holds, test(&f(values), &g(values)), "{values:?} in {text}");
            verdicts[usize::from(holds)] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 10_000), "{verdicts:?}");
}

/// Every lasso over the values of the one input, whatever the product takes for its alphabet.
fn words(values: u64, bound: u32) -> Vec<Word> {
    let letters = |code: u64| {
        Vec::from_iter((0..bound).map(|at| Bits::from_word(code / values.pow(at) % values)))
    };
    let all = (0..values.pow(bound))
        .flat_map(|code| (0..bound as usize).map(move |stem| Word::new(letters(code), stem)));
    BTreeSet::from_iter(all).into_iter().collect()
}

/// Every Mealy machine from one input to one output, with these numbers of values.
fn machines(
    spec: &Spec,
    [values, answers]: [u64; 2],
    states: u64,
) -> impl Iterator<Item = Controller> {
    let (inputs, outputs, actions) = (spec.inputs().len(), spec.outputs().len(), answers * states);
    (0..actions.pow((values * states) as u32)).map(move |code| {
        let edge = |state: u64, value: u64| {
            let action = code / actions.pow((state * values + value % values) as u32) % actions;
            Edge {
                guard: Cube::exactly(&Bits::from_word(value), inputs),
                output: Bits::from_word(action % answers),
                target: (action / answers) as usize,
            }
        };
        let states = (0..states)
            .map(|state| (0..1 << inputs).map(|value| edge(state, value)).collect())
            .collect();
        Controller::Graph(Graph { inputs, outputs, states })
    })
}

#[test]
fn counts_and_optima_are_over_legal_values() {
    let (mut rng, mut partial) = (Rng::with_seed(52), 0);
    for case in 0..20 {
        let (values, answers, states, bound) =
            [(3, 2, 2, 2), (3, 3, 1, 3), (5, 3, 1, 2), (5, 2, 1, 2)][case % 4];
        let counter = format!(
            "counter c(0..2) {{ c = 0; inc: a = 1; overflow: {}; }}",
            rng.choice(["modulo", "keep", "false"]).unwrap()
        );
        let atoms = ["(a = 0)", "(a > 1)", "(x = 1)", "(x < a)", "(x = next(a))", "(c = x)"];
        let (assumed, promised) =
            (testing::formula(&mut rng, &atoms[..2], 1), testing::formula(&mut rng, &atoms, 2));
        let text = format!("env Int(0..{}) a; sys Int(0..{}) x; {counter} asm ltl G F ({assumed}); gar ltl G ({promised});", values - 1, answers - 1);
        let (spec, all) = (read(&text), words(values, bound));
        let (whole, admitted) = (property(&spec), spec.property_of(|ltl| spec.assumed(ltl)));
        let idle = machines(&spec, [values, answers], 1).next().unwrap();
        let plausible =
            Vec::from_iter(all.iter().filter(|word| wins(&admitted, &idle, word)).cloned());
        for (non_vacuous, words) in
            [(false, &all), (true, &plausible)].into_iter().filter(|own| !own.1.is_empty())
        {
            let best = machines(&spec, [values, answers], states)
                .map(|machine| score(&whole, &machine, words))
                .max();
            let options = |engine, states| Options {
                engine,
                states,
                non_vacuous,
                bound: bound as usize,
                threads: 1,
                ..Options::default()
            };
            for engine in [Engine::Portfolio, Engine::MaxSat, Engine::Branch, Engine::MaxCount] {
                let outcome = approx(&spec, &options(engine, Some(states as usize))).unwrap();
                let found = (
                    outcome.total.to_u64(),
                    outcome.satisfied.and_then(|count| count.to_u64()),
                    outcome.optimal,
                );
                assert_eq!(
                    found,
                    (Some(words.len() as u64), best, true),
                    "{engine}, {non_vacuous} on {text}"
                );
            }
            for engine in [Engine::Search, Engine::Qbf, Engine::CoBuchi] {
                let verdict =
                    synth(&spec, &options(engine, Some(states as usize))).unwrap().verdict;
                assert_eq!(
                    verdict == Verdict::Realizable,
                    best == Some(words.len() as u64),
                    "{engine} on {text}"
                );
            }
            let [tree, parity] = [Engine::Tree, Engine::Parity]
                .map(|engine| approx(&spec, &options(engine, None)).unwrap());
            let most = score(&whole, &tree.machine.unwrap().controller, words);
            assert!(
                Some(most) >= best
                    && tree.satisfied == Some(most.into())
                    && tree.satisfied == parity.satisfied,
                "{text}"
            );
            partial += usize::from(best < Some(words.len() as u64));
        }
    }
    assert!(partial > 6, "{partial}");
}

#[test]
fn a_monitor_as_a_circuit_wins_the_words_that_it_does_as_a_chosen_variable() {
    let (mut rng, mut circuits) = (Rng::with_seed(53), [0; 2]);
    for _ in 0..120 {
        let mut condition = || {
            format!(
                "{}{}",
                rng.choice(["", "!"]).unwrap(),
                rng.choice(["a", "x", "next(a)", "next(x)", "(m = 1)", "(a & PREV(x))"]).unwrap()
            )
        };
        let [first, second, third] = [(); 3].map(|()| condition());
        let (start, value) = (
            rng.choice(["m = 0", "m = 2", "m = ite(a, 1, 0)", "m < 2"]).unwrap(),
            rng.choice(["m + 1", "(m + 1) mod 3", "2 - m", "0"]).unwrap(),
        );
        let rest = rng.choice(["m", "1"]).unwrap();
        let constraints = [
            start.to_string(),
            format!("G {first} -> next(m) = {value}"),
            format!(
                "G !({first}) & ({second} | true xor {}) -> next(m) = {rest}",
                rng.u8(..4) == 0
            ),
        ];
        let (heading, duty) =
            ("env boolean a; sys boolean x;", format!("gar G m = 2 <-> {third}; gar GF x;"));
        let monitored = read(&format!(
            "{heading} monitor Int(0..2) m {{ {}; }} {duty}",
            constraints.join("; ")
        ));
        let chosen =
            read(&format!("{heading} aux Int(0..2) m; gar {}; {duty}", constraints.join("; gar ")));
        let [ours, theirs] = [&monitored, &chosen].map(|spec| {
            approx(spec, &Options { threads: 1, ..Options::default() }).unwrap().satisfied
        });
        assert_eq!(ours, theirs, "{constraints:?} {duty}");
        circuits[usize::from(monitored.signals.internal == 0)] += 1;
    }
    assert!(circuits.iter().all(|&count| count > 20), "{circuits:?}");
}
