//! The controllers of `build` against the model checker, and their qualities against other checks.

use crate::budget::Budget;
use crate::check::{blocking, model};
use crate::logic::Algebra;
use crate::ltl::Op;
use crate::spec::tree::Section;
use crate::testing::{property, reactivity};
use crate::{build, synth, BuildOptions, Options, Semantics};
use fastrand::Rng;

#[test]
fn controllers_are_correct_and_have_the_qualities_that_are_claimed() {
    let (mut rng, mut fair, mut safe) = (Rng::with_seed(71), [0; 2], 0);
    let (options, budget) = (
        Options { unbounded: true, verdict_only: true, threads: 1, ..Options::default() },
        Budget::new(),
    );
    for _ in 0..500 {
        let (spec, text) = reactivity(&mut rng);
        if synth(&spec, &options).unwrap().realizable != Some(true) {
            continue;
        }
        let built = build(&spec, &options, &BuildOptions::default())
            .unwrap_or_else(|error| panic!("{error} on {text}"));
        let machine = built.outcome.machine.expect(&text).controller;
        assert!(
            model::is_winning(
                &property(&spec),
                &machine,
                spec.semantics == Semantics::Moore,
                &budget
            )
            .unwrap(),
            "{text}"
        );
        let assumed = spec.property_of(|ltl| spec.assumed(ltl));
        let blocks =
            blocking::blocks(&assumed, &machine.circuit(&budget).unwrap(), &budget).unwrap();
        assert_eq!(built.qualities.fair, Some(!blocks), "{text}");
        fair[usize::from(!blocks)] += 1;
        if built.qualities.safe == Some(true)
            && spec
                .assumptions()
                .iter()
                .all(|own| matches!(own.section, Section::Initially | Section::Require))
        {
            // With no assumption but invariants and initial values, none of its own invariants fails first.
            let strict = spec.property_of(|ltl| {
                let of = |section: Section| {
                    spec.assumptions().iter().filter(move |own| own.section == section)
                };
                let (initially, required) = (
                    ltl.and(of(Section::Initially).map(|own| own.body)),
                    ltl.and(of(Section::Require).map(|own| own.body)),
                );
                // One that looks ahead fails only in the next step, which may be the one in which the other does.
                let broken = ltl.not(&required);
                let soon = ltl.next(broken);
                let asserted =
                    spec.guarantees().iter().filter(|own| own.section == Section::Assert);
                let asserted = asserted.map(|own| {
                    if ltl.looks_ahead(own.body) {
                        ltl.or(&own.body, &soon)
                    } else {
                        own.body
                    }
                });
                let asserted = Vec::from_iter(asserted);
                let asserted = ltl.and(asserted);
                let lasts = ltl.add(Op::WeakUntil(asserted, broken));
                ltl.implies(&initially, &lasts)
            });
            assert_eq!(model::violation(&strict, &machine, &budget).unwrap(), None, "{text}");
            safe += 1;
        }
    }
    assert!(fair[0] > 2 && fair[1] > 100 && safe > 30, "{fair:?} {safe}");
}
