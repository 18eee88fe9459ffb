//! Restrictions against the reference evaluator, on random traces.

use super::{choice, Binding, Restriction};
use crate::logic::bits::Bits;
use crate::ltl::reference;
use crate::spec::property::Property;
use crate::spec::Spec;
use crate::testing::{self, property};
use fastrand::Rng;
use std::collections::BTreeMap;

fn holds(property: &Property, letters: &[Bits], stem: usize) -> bool {
    reference::holds(&property.ltl, &property.roots[..1], letters, stem)[0]
}

fn trace(rng: &mut Rng, signals: usize) -> (Vec<Bits>, usize) {
    let letters = Vec::from_iter(
        (0..rng.usize(1..5)).map(|_| Bits::from_bools((0..signals).map(|_| rng.bool()))),
    );
    let stem = rng.usize(..letters.len());
    (letters, stem)
}

#[test]
fn a_fitted_formula_is_stronger_and_one_with_few_guarantees_weaker() {
    let (mut rng, mut differences) = (Rng::with_seed(51), [0; 2]);
    for case in 0..1_500 {
        let (spec, text) = if case % 2 == 0 {
            testing::fairness(&mut rng)
        } else {
            testing::spec(&mut rng, 3, 2, &[])
        };
        let whole = property(&spec);
        let dropped = whole.ltl.formulas().into_iter().filter(|_| rng.u8(..4) == 0).collect();
        let [stronger, weaker] = [Restriction::Fitted, Restriction::FewGuarantees(dropped)]
            .map(|own| own.apply(&whole).unwrap());
        for _ in 0..30 {
            let (letters, stem) = trace(&mut rng, 6);
            let values = [&stronger, &whole, &weaker].map(|own| holds(own, &letters, stem));
            assert!(values.is_sorted(), "{values:?} for {text} on {letters:?} from {stem}");
            (0..2).for_each(|at| differences[at] += usize::from(values[at] != values[at + 1]));
        }
    }
    assert!(differences.iter().all(|&count| count > 500), "{differences:?}");
}

#[test]
fn bound_inputs_leave_the_value_on_traces_that_keep_to_them() {
    let mut rng = Rng::with_seed(52);
    for _ in 0..1_500 {
        let ((spec, text), value) = (testing::spec(&mut rng, 3, 2, &[]), rng.bool());
        let bindings = BTreeMap::from([(0, Binding::Fixed(value)), (2, Binding::Tied(1))]);
        let whole = property(&spec);
        let restricted = Restriction::FewInputs(bindings).apply(&whole).unwrap();
        for _ in 0..10 {
            let (free, stem) = trace(&mut rng, 5);
            let mut bound = free.clone();
            for letter in &mut bound {
                letter.set(0, value);
                letter.set(2, letter.get(1));
            }
            assert_eq!(holds(&restricted, &free, stem), holds(&whole, &bound, stem), "{text}");
        }
    }
}

#[test]
fn only_free_inputs_are_bound() {
    let whole =
        property(&Spec::from_formula("G (a & b & c -> x)", &["a", "b", "c"], &["x"]).unwrap());
    let applies = |bindings: &[(usize, Binding)]| {
        Restriction::FewInputs(bindings.iter().copied().collect()).apply(&whole).is_some()
    };
    assert!(applies(&[(0, Binding::Tied(1)), (2, Binding::Fixed(true))]));
    assert!(!applies(&[(3, Binding::Fixed(true))]) && !applies(&[(0, Binding::Tied(3))]));
    assert!(!applies(&[(0, Binding::Tied(1)), (1, Binding::Tied(2))]));
}

#[test]
fn clients_that_look_alike_are_tied_and_a_lone_input_stays() {
    let text = "G (stop -> X !g) & G (a -> F g) & G (b -> F g) & G (c -> F g)";
    let whole = property(&Spec::from_formula(text, &["stop", "a", "b", "c"], &["g"]).unwrap());
    let tied =
        Restriction::FewInputs(BTreeMap::from([2, 3].map(|input| (input, Binding::Tied(1)))));
    assert!(choice::few_inputs(&whole).contains(&tied));
}
