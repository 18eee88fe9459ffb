"""The package as an experimenter uses it."""

import copy
import csv
import itertools
import json
import pickle
import subprocess
import sys
from fractions import Fraction

import pytest
import riata
from riata._numbers import epsilon_text


@pytest.fixture
def results(example):
    arbiter, pump = example("greedy_arbiter"), example("mine_pump")
    deployed = riata.approx(pump, unbounded=True)
    return [
        riata.approx(arbiter, 3, 2), riata.synth(pump, unbounded=True, counter_strategy=True), deployed, riata.explain(pump),
        riata.repair(pump, most=1), riata.simulate(pump, deployed.machine, 50), riata.check(pump, deployed.machine, word="cycle{high}"),
    ]  # fmt: skip


def test_what_is_pickled_or_saved_comes_back_equal(example, results):
    spec = example("greedy_arbiter", clients=3)
    for thing in [spec, results[0].machine, results[1].counter_strategy, riata.sweep(spec, 1, 1), *results]:
        again = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(thing))))
        assert again == thing and hash(again) == hash(thing)
    for result in results:
        result.save("result.json")
        loaded = riata.load("result.json")
        assert (loaded, type(loaded), loaded.seconds, repr(loaded), loaded.page()) == (result, type(result), result.seconds, repr(result), result.page())
        assert json.loads(loaded.to_json()) == json.loads(result.to_json())
    assert spec != example("greedy_arbiter") and results[0] != results[2] and results[0].machine != results[2].machine
    assert riata.synth(riata.loads(results[4].to_json()).repairs[0].spec, unbounded=True).verdict == "realizable"


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"saved": {"format": 1}}', '{"saved": {"format": 2}}'])
def test_what_is_no_saved_result_is_refused(text):
    with pytest.raises(riata.Error, match="not a result|newer"):
        riata.loads(text)


def test_a_rate_can_be_asked_for_again(example):
    for total in [*range(1, 200), 4732, 2**25 + 1]:
        for lost in {0, 1, total // 3, total - 1, total}:
            assert Fraction(epsilon_text(1 - (total - lost) / total)) == Fraction(epsilon_text(lost / total)) == Fraction(lost, total)
    assert epsilon_text(0.05) == "0.05" and float(Fraction(epsilon_text(1e-30))) == 1e-30
    spec = example("round_robin")
    for k, n in itertools.product([2, 3, 4], [1, 2, 3]):
        best = riata.approx(spec, k, n)
        assert riata.approx(spec, k, n, epsilon=1 - best.rate).satisfied == best.satisfied


def test_rows_have_the_columns_of_the_csv_and_variants_differ(example, root):
    variants = [example("watchdog"), example("watchdog", semantics="mealy"), example("watchdog", hard="G F !g")]
    rows = riata.sweep(variants, 1, results="r.jsonl").rows
    printed = subprocess.check_output([sys.executable, "-m", "riata", "report", "r.jsonl", "--csv"], text=True)
    header = next(csv.reader(printed.splitlines()))
    assert set(rows[0]) == set(header) and len({(row["spec"], row["semantics"], row["hard"]) for row in rows}) == 3
    assert riata.sweep(variants, 1, results="r.jsonl").reused == 3
    text = riata.Spec.from_text((root / "examples" / "watchdog.tlsf").read_text())
    assert riata.sweep(text, 1).rows[0]["spec"] == text.title
    guess = riata.Spec.from_formula("G (x <-> X a)", "a")
    assert [row["violations"] for row in riata.sweep(guess, n=1, unbounded=True, probability={"a": 0.125})] == pytest.approx([0.125] * 2)


def test_words_come_as_they_are_asked_for(example):
    spec = example("greedy_arbiter")
    machine = riata.approx(spec, 3, 4).machine
    lost = list(riata.words(spec, machine))
    assert (len(lost), sum(1 for _ in riata.words(spec, machine, won=True))) == (11, 161)
    assert riata.check(spec, machine, word=lost[0]).run.word == lost[0]
    assert riata.check(spec, machine, word=lost[0]).verdict == riata.simulate(spec, machine, word=lost[0]).verdict == "fail"
    assert len(list(itertools.islice(riata.words(spec, machine, 60), 5000))) == 5000
    beaten = riata.check(spec, machine, env_states=2)
    assert (beaten.verdict, beaten.counter_strategy.inputs) == ("fail", spec.outputs)


def test_an_assignment_is_read_back():
    spec = riata.Spec.from_formula("G (a <-> x)", "a")
    assert "c var 4 output(0, {a}, x)" in riata.export("qdimacs", spec, 1, 1)
    assert riata.import_assignment(spec, b"v 1 2 -3 4 0", 1, 1).machine.stepper().step(a=True) == {"x": True}


def test_a_specification_lists_its_requirements(example):
    pump = example("mine_pump")
    assert [own.line for own in pump.assumptions] == [*range(13, 19)] and pump.requirements == pump.assumptions + pump.guarantees
    conflicting = next(own for own in pump.guarantees if own.line == 27)
    assert riata.synth(example("mine_pump", without=conflicting), unbounded=True).verdict == "realizable"


def test_a_stepper_is_copied_and_set():
    spec = riata.Spec.from_formula("G (a <-> X x)", "a")
    built = riata.synth(spec, unbounded=True).machine
    for machine in (built, riata.Machine.from_text(built.to_text("aag"), spec)):
        stepper = machine.stepper()
        for edge in machine.transitions():
            stepper.state = edge.source
            assert [twin.step(edge.guard) for twin in (stepper.copy(), copy.deepcopy(stepper), stepper)] == [{"x": "x" in edge.outputs}] * 3
            assert stepper.state == edge.target
        for state in (-1, machine.states, 0.5):
            with pytest.raises(riata.Error, match="no state"):
                stepper.state = state


@pytest.mark.outside
def test_numbers_come_back_from_pandas(example):
    import numpy
    import pandas

    spec = example("greedy_arbiter", clients=numpy.int64(2))
    for row in pandas.DataFrame(riata.sweep(spec, numpy.arange(1, 3), pandas.Series([1.0, 2.0]))).itertuples():
        result = riata.approx(spec, numpy.int32(row.k), row.n, epsilon=1 - numpy.float64(row.rate), seed=numpy.uint8(1))
        assert riata.loads(result.to_json()).satisfied == row.satisfied
