"""Every public name of the second release, with its parameters, or its attributes and their types.

This file is never edited to pass. If it fails, a user's program has broken: fix the code. A later release may
add names, attributes, and parameters that have defaults.
"""

import copy
import inspect
import operator
import types
import typing
from inspect import Parameter
from pathlib import Path

import pytest
import riata
from riata import Cell, Estimate, Failure, Guarantee, Lasso, Loss, Machine, Repair, RepairPart, Soft, Spec, Violations

CLASSES = [
    "Cell", "Error", "Estimate", "Explanation", "Failure", "Guarantee", "Lasso", "Loss", "Machine", "Outcome", "Repair",
    "RepairPart", "Repairs", "Simulation", "Soft", "Spec", "Stepper", "Sweep", "Transition", "Violations",
]  # fmt: skip
FUNCTIONS = ["approx", "check", "explain", "export", "repair", "report", "simulate", "sweep", "synth"]

# Each lambda has the released parameters.
SIGNATURES = {
    "synth": lambda spec, k=3, n=None, *, unbounded=False, smallest=False, realizability=False, counter_strategy=False, non_vacuous=False,
        env_states=None, engine="portfolio", qbf_solver=None, timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "approx": lambda spec, k=3, n=None, *, epsilon=None, unbounded=False, soft=(), probability=None, smallest=False, realizability=False,
        non_vacuous=False, confidence=0.99, engine="portfolio", timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "check": lambda spec, machine, k=3, *, unbounded=False, non_vacuous=False, method="auto", samples=None, confidence=0.99,
        timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "explain": lambda spec, k=3, n=None, *, unbounded=False, timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "repair": lambda spec, k=3, *, only=None, keep=(), most=5, timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "simulate": lambda spec, machine, steps=None, *, probability=None, inputs=None, clock=None, reset=None, confidence=0.99,
        timeout=None, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "export": lambda what, spec, k=3, n=None, *, format=None, timeout=None, memory_limit=None: ...,
    "sweep": lambda specs, k=3, n=None, *, results=None, shard=None, non_vacuous=False, engine="portfolio",
        timeout=60, memory_limit=None, threads=None, seed=0, progress=None: ...,
    "report": lambda *results: ...,
    "Error.__init__": lambda self, message, kind="input", line=None, column=None: ...,
    "Spec.from_file": lambda path, /, *, inputs=None, outputs=None, semantics=None, hard=(), keep=(), parameters=None, **values: ...,
    "Spec.from_text": lambda text, /, *, inputs=None, outputs=None, semantics=None, hard=(), keep=(), parameters=None, **values: ...,
    "Spec.from_formula": lambda formula, inputs=None, outputs=None, *, semantics=None, hard=(), keep=(): ...,
    "Spec.from_automaton": lambda automaton, inputs=None, outputs=None, *, semantics=None, hard=(): ...,
    "Machine.from_file": lambda path, spec: ...,
    "Machine.from_text": lambda text, spec: ...,
    "Machine.to_bytes": lambda self, format=None, *, monitor=False: ...,
    "Machine.to_text": lambda self, format=None, *, monitor=False: ...,
    "Machine.save": lambda self, path, format=None, *, monitor=False: ...,
    "Machine.to_spot": lambda self: ...,
    "Machine.transitions": lambda self, most=100_000: ...,
    "Machine.stepper": lambda self: ...,
    "Stepper.step": lambda self, inputs=(), /, **values: ...,
    "Stepper.reset": lambda self: ...,
    "Lasso.at": lambda self, step: ...,
    "Outcome.page": lambda self: ...,
    "Outcome.save_page": lambda self, path: ...,
    "Repair.save": lambda self, path: ...,
    "Simulation.save_vcd": lambda self, path: ...,
    "Sweep.page": lambda self: ...,
    "Sweep.save_page": lambda self, path: ...,
}  # fmt: skip

FIGURES = {
    "verdict": str, "k": int, "semantics": str | None, "states": int | None, "total": int | None, "satisfied": int | None,
    "rate": float | None, "upper_bound": int | None, "optimal": bool, "smallest": bool, "estimate": Estimate | None,
    "ceiling": int | None, "hopeful": int | None, "counterexample": Lasso | None, "losses": list[Loss] | None,
    "failures": list[Failure] | None, "core": list[Lasso] | None, "hard_unrealizable": bool, "breach": Loss | None,
    "meets_hard": bool | None, "unbounded": bool | None, "largest_bound": int | None, "realizable": bool | None,
    "plausible": int | None, "vacuous": int | None, "kept": list[Guarantee] | None, "not_kept": list[Guarantee] | None,
    "not_kept_on": Loss | None, "blocks_assumptions": bool | None, "well_separated": bool | None,
    "assumptions_satisfiable": bool | None, "violations": list[Violations] | None, "soft": list[Soft] | None,
    "least_violations": float | None, "has_least_violations": bool, "probabilities": dict[str, float] | None,
    "stopped": str | None, "notes": list[str] | None,
}  # fmt: skip

# An object has the attributes of every class here of which it is an instance.
ATTRIBUTES = {
    riata.Outcome: {**FIGURES, "machine": Machine | None, "counter_strategy": Machine | None, "repairs": list[Repair] | None, "summary": str},
    riata.Explanation: {
        "cause": str | None, "step": int | None, "enough_states": int | None, "foreseeing": list[str] | None,
        "conflict": list[Guarantee] | None, "conflicts": list[list[Guarantee]] | None, "all_conflicts": bool,
        "common": list[Guarantee] | None, "story": list[Loss] | None, "idle_assumptions": list[Guarantee] | None,
        "idle_signals": list[str] | None,
    },
    riata.Repairs: {"repairs": list[Repair]},
    riata.Simulation: {"steps": int | None, "assumptions": list[Violations] | None, "unwatched": list[Guarantee] | None, "high": dict[str, int] | None},
    riata.Sweep: {"cells": list[Cell], "missing": list, "notes": list[str], "rows": list[dict], "summary": str},
    Cell: {**FIGURES, "spec": str, "title": str | None, "parameters": dict[str, int], "n": int | None, "machine": str | None},
    Guarantee: {"formula": str, "line": int | None, "column": int | None, "number": int | None},
    Failure: {"words": int},
    Soft: {"conflicts_with": list[Guarantee] | None, "minimal": bool},
    Violations: {
        "rate": float | None, "exact": bool, "estimate": Estimate | None, "probability": float | None, "longest_wait": int | None,
        "count": int | None, "first": int | None, "first_seen": int | None, "owed": int | None, "owed_since": int | None,
    },
    Estimate: {"rate": float, "low": float, "high": float, "confidence": float, "samples": int},
    Lasso: {"stem": list[list[str]], "loop": list[list[str]]},
    Loss: {"word": Lasso, "trace": Lasso, "violated": list[Guarantee] | None, "step": int | None, "broken": list[Guarantee] | None},
    RepairPart: {"kind": str, "formula": str | None, "line": int | None, "original": str | None, "words": int | None, "sentence": str},
    Repair: {
        "parts": list[RepairPart] | None, "caution": str | None, "ruled_out": Lasso | None, "allowed": Lasso | None,
        "text": str | None, "spec": Spec,
    },
    Spec: {"title": str | None, "inputs": list[str], "outputs": list[str], "semantics": str, "notes": list[str]},
    Machine: {"states": int | None, "inputs": list[str], "outputs": list[str], "notes": list[str]},
    riata.Transition: {"source": int, "guard": dict[str, bool], "outputs": list[str], "target": int},
    riata.Stepper: {"state": int | None},
    riata.Error: {"kind": str, "line": int | None, "column": int | None},
}  # fmt: skip

# Its guarantees, one on each line, conflict when both inputs are true.
DOOR = "G (a -> x) &\nG (b -> !x)"


@pytest.fixture
def door():
    return Spec.from_formula(DOOR, ["a", "b"])


@pytest.fixture
def copier(door):
    """The machine that sets `x` to `a`."""
    return Machine.from_text("aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 b\no0 x\n", door)


def typed(value, hint, place="result"):
    """Asserts that a value has this type and all that it holds the released ones, and gives it back."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        return None if value is None else typed(value, arguments[0], place)
    assert isinstance(value, origin or hint) and (hint is bool or not isinstance(value, bool)), place
    if origin is list:
        for item in value:
            typed(item, arguments[0], place)
    if origin is dict:
        for name, item in value.items():
            typed(name, arguments[0], place)
            typed(item, arguments[1], place)
    for kind, attributes in ATTRIBUTES.items():
        if isinstance(value, kind):
            for name, own in attributes.items():
                typed(getattr(value, name), own, f"{place}.{name}")
    return value


def test_the_names():
    assert set(CLASSES + FUNCTIONS) <= set(riata.__all__)
    assert all(isinstance(getattr(riata, name), type) for name in CLASSES)
    assert isinstance(riata.__version__, str)
    assert all(issubclass(kind, riata.Outcome) for kind in (riata.Explanation, riata.Repairs, riata.Simulation))
    assert all(issubclass(kind, Guarantee) for kind in (Failure, Soft, Violations))
    assert issubclass(Repair, RepairPart) and issubclass(riata.Error, Exception)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_parameters(name):
    released = inspect.signature(SIGNATURES[name]).parameters
    given = list(inspect.signature(operator.attrgetter(name)(riata)).parameters.values())
    assert [own.replace(annotation=Parameter.empty) for own in given if own.name in released] == list(released.values())
    assert all(own.default is not Parameter.empty for own in given if own.name not in released)
    positional = [own.name for own in released.values() if own.kind < Parameter.KEYWORD_ONLY]
    assert [own.name for own in given[: len(positional)]] == positional


def test_synth_and_explain(door):
    assert typed(door, Spec).notes
    refuted = typed(riata.synth(door, unbounded=True, counter_strategy=True), riata.Outcome)
    assert (refuted.verdict, refuted.realizable, refuted.counter_strategy.outputs) == ("unrealizable", False, ["a", "b"])
    assert refuted.notes
    explained = typed(riata.explain(door, unbounded=True), riata.Explanation)
    assert (explained.cause, [own.formula for own in explained.conflict]) == ("conflict", ["G (a -> x)", "G (b -> !x)"])
    assert typed(riata.explain(Spec.from_formula("G (x <-> X a)", "a")), riata.Explanation).foreseeing == ["x"]


@pytest.mark.parametrize(("first", "second"), [(1, 2), ("#1", "#2"), ([1], ["#2"])])
def test_approx_with_guarantees_by_line_or_by_number(door, first, second):
    best = typed(riata.approx(door, unbounded=True, soft=first, probability={"a": 0.25}), riata.Outcome)
    assert (best.verdict, [own.line for own in best.soft]) == ("approximate", [1])
    assert best.violations[0].rate == pytest.approx(0.125)
    kept = typed(riata.approx(Spec.from_formula(DOOR, "a,b", keep=second), k=1), riata.Outcome)
    assert (kept.satisfied, kept.total, [own.line for own in kept.kept]) == (3, 4, [2])


def test_check(door, copier):
    checked = typed(riata.check(door, copier, k=1), riata.Outcome)
    assert (checked.verdict, checked.failures[0].words, checked.losses[0].word.at(5)) == ("fail", 1, ["a", "b"])
    assert typed(riata.check(door, copier, samples=100), riata.Outcome).estimate.samples == 100
    checked.save_page("page.html")
    assert "<html" in checked.page() and "<html" in Path("page.html").read_text(encoding="utf-8")


def test_repair(door):
    assert typed(riata.repair(door), riata.Repairs).verdict == "repaired"
    best = typed(riata.repair(door, only="guarantees", keep="#1", most=1), riata.Repairs).repairs[0]
    assert (best.kind, best.line, riata.synth(best.spec, unbounded=True).verdict) == ("guarantee", 2, "realizable")
    best.save("repaired.ltl")
    assert Path("repaired.ltl").read_text() == best.text


def test_simulate(door, copier):
    run = typed(riata.simulate(door, copier, inputs=[{"a": 0, "b": 0}, {"a": True, "b": True}]), riata.Simulation)
    assert (run.verdict, run.steps, run.high, run.violations[1].count) == ("fail", 2, {"a": 1, "b": 1, "x": 1}, 1)
    run.save_vcd("run.vcd")
    assert "$enddefinitions" in Path("run.vcd").read_text()
    assert typed(riata.simulate(door, copier, 1000), riata.Simulation).steps == 1000


def test_sweep_report_and_export(door):
    swept = typed(riata.sweep(door, k=1, n=[1], results="cells.jsonl"), riata.Sweep)
    assert (len(swept), list(swept), swept.missing) == (2, swept.rows, [])
    columns = {"spec", "k", "n", "verdict", "states", "total", "satisfied", "rate", "upper_bound", "optimal", "estimate_low", "estimate_high"}
    assert columns <= swept.rows[0].keys()
    assert [cell.satisfied for cell in typed(riata.report("cells.jsonl"), riata.Sweep).cells] == [3, 3]
    assert typed(riata.export("ltl", door), str)


def test_steps_and_guards_are_boolean():
    machine = riata.synth(Spec.from_formula("G (x <-> a)", "a", "x"), unbounded=True).machine
    stepper = typed(typed(machine, Machine).stepper(), riata.Stepper)
    steps = [stepper.step(a=True), stepper.step({"a": 0}), stepper.step(["a"]), copy.copy(stepper).step()]
    assert typed(steps, list[dict[str, bool]]) == [{"x": True}, {"x": False}, {"x": True}, {"x": False}]
    stepper.reset()
    assert stepper.state in (0, None)
    assert {(edge.guard["a"], "x" in edge.outputs) for edge in typed(machine.transitions(), list[riata.Transition])} == {(True, True), (False, False)}


def test_an_extension_names_the_format(copier):
    marks = {"hoa": b"HOA:", "ehoa": b"HOA:", "aag": b"aag ", "aig": b"aig ", "dot": b"digraph", "gv": b"digraph", "v": b"endmodule", "sv": b"endmodule"}
    for extension, mark in marks.items():
        copier.save(f"machine.{extension}")
        assert mark in Path(f"machine.{extension}").read_bytes()
    assert copier.to_text().startswith("HOA:") and copier.to_bytes("aig").startswith(b"aig ")


def test_bad_input_is_an_error():
    with pytest.raises(riata.Error) as raised:
        Spec.from_formula("G (a ->", ["a"])
    assert (typed(raised.value, riata.Error).kind, raised.value.line) == ("input", 1)
    with pytest.raises(riata.Error) as raised:
        Spec.from_file("missing.tlsf")
    assert raised.value.kind == "io"
