//! The lowering against the reference evaluator.

use fastrand::Rng;

use super::{Body, Spec};
use crate::budget::Budget;
use crate::check::reference::trace;
use crate::logic::bits::Bits;
use crate::ltl::reference::{holds, values};
use crate::machine::Controller;
use crate::testing::{self, property};

#[test]
fn the_lowered_formula_holds_where_the_written_one_does() {
    let (mut rng, mut verdicts) = (Rng::with_seed(50), [0; 2]);
    for _ in 0..600 {
        let names = testing::with_past(&mut rng, &["a", "b", "x"], 3);
        let text = testing::formula(&mut rng, &Vec::from_iter(names.iter().map(String::as_str)), 3);
        let spec = Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap();
        let (property, machine) =
            (property(&spec), Controller::Graph(testing::machine(&mut rng, &spec, 3)));
        for word in rng.choose_multiple(testing::words(&spec, 3), 12) {
            let (letters, stem) = trace(&property, &machine, &word, &Budget::new()).unwrap();
            let written = values(&property.ltl, &property.roots, &letters, stem).remove(0);
            let lowered =
                values(&property.lowered.ltl, &property.lowered.roots, &letters, stem).remove(0);
            assert_eq!(written[..lowered.len()], lowered, "{text} on {word:?}");
            // Searches count on this bound on the trace.
            let longest = 3 * word.shape().period;
            let rounds =
                (longest + property.lowered.settling.steps(longest)).div_ceil(word.shape().period);
            assert!(letters.len() <= word.shape().stem + rounds * word.shape().period, "{text}");
            verdicts[usize::from(written[0])] += 1;
        }
    }
    assert!(verdicts.iter().all(|&count| count > 2000), "{verdicts:?}");
}

#[test]
fn the_reference_evaluator_has_the_textbook_values() {
    // a is 1 0 0 1 and then 0 1 for ever; b is true in step 1 alone.
    let letters = [1, 2, 0, 1, 0, 1].map(Bits::from_word);
    for (text, expected) in [
        ("Y a", "010010101"),
        ("Z a", "110010101"),
        ("Y[3] a", "000100101"),
        ("O b", "011111111"),
        ("H !b", "100000000"),
        ("O[2:4] b", "000111000"),
        ("H[1:2] !a", "100100000"),
        ("O[3:] b", "000011111"),
        ("!a S b", "011000000"),
        ("b T !a", "011000000"),
        ("G[1:2] !a", "100000000"),
        ("F[0:1] Y b", "011000000"),
    ] {
        let at = |step: usize| {
            let spec =
                Spec::from_formula(&format!("X[{step}] ({text})"), &["a", "b"], &[]).unwrap();
            let Body::Formula(root, _) = spec.body else { unreachable!() };
            if holds(&spec.ltl, &[root], &letters, 4)[0] {
                '1'
            } else {
                '0'
            }
        };
        assert_eq!(String::from_iter((0..9).map(at)), expected, "{text}");
    }
}

#[test]
fn a_window_of_the_past_is_a_counter_and_equal_parts_share_their_latches() {
    for (text, latches) in [
        ("G (a -> O[0:1000] b)", 10),
        ("G (a -> H[1000:] b)", 11),
        ("G (a <-> Y (a S b))", 1),
        ("G (Y[3] a | Y[2] a | Z !a)", 3),
    ] {
        let spec = Spec::from_formula(text, &["a"], &["b"]).unwrap();
        assert_eq!(property(&spec).observer.circuit.latches(), latches, "{text}");
    }
}

#[test]
fn counters_hold_where_the_unrolled_windows_do() {
    let (mut rng, mut verdicts, mut counted) = (Rng::with_seed(51), [0; 2], 0);
    for _ in 0..800 {
        let [a, b] = [(); 2].map(|()| testing::duty(&mut rng, &["a", "b", "x"], 9));
        let text = rng.choice([format!("({a}) -> ({b})"), format!("({a}) && ({b})"), a]).unwrap();
        let property = property(&Spec::from_formula(&text, &["a", "b"], &["x"]).unwrap());
        let (timed, unrolled) = (property.timed(), &property.lowered);
        counted += usize::from(timed.observer.circuit.latches() > 0);
        for _ in 0..20 {
            // Letters are held for a while, or no long window would ever be filled.
            let stretches = (0..rng.usize(1..5))
                .flat_map(|_| vec![Bits::from_word(rng.u64(..8)); rng.usize(1..12)]);
            let letters = Vec::from_iter(stretches);
            let stem = rng.usize(..letters.len());
            let expected = holds(&unrolled.ltl, &unrolled.roots, &letters, stem);
            assert_eq!(
                holds(&timed.ltl, &timed.roots, &letters, stem),
                expected,
                "{text} on {letters:?} from {stem}"
            );
            verdicts[usize::from(expected[0])] += 1;
        }
    }
    assert!(counted > 200 && verdicts.iter().all(|&count| count > 4000), "{counted} {verdicts:?}");
}
