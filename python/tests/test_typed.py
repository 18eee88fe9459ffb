"""Typed specifications: values in steps, traces and recordings."""

import json
import pickle
import runpy

import pytest
import riata


def lift():
    return riata.Spec.build(
        "Lift",
        inputs={"call": range(-1, 2), "door[2]": bool},
        outputs={"motor": ["DOWN", "STOP", "UP"], "echo": range(-1, 2)},
        guarantees={"moves": "G ((motor = UP <-> call > 0 & !door.any) & motor != DOWN)", "echoes": "G echo = call"},
    )


def test_a_step_takes_and_gives_values():
    spec = lift()
    assert spec.variables[0] == riata.Variable("call", range(-1, 2), True)
    machine = riata.synth(spec, unbounded=True).machine
    stepper = pickle.loads(pickle.dumps(machine)).stepper()
    assert stepper.step(call=1, door=[False, False]) == {"motor": "UP", "echo": 1}
    assert stepper.step(call=-1) == {"motor": "STOP", "echo": -1}
    with pytest.raises(riata.Error, match="from -1 to 1"):
        stepper.step(call=2)
    assert riata.simulate(spec, machine, inputs=[{"call": -1, "door": [0, 1]}] * 3).verdict == "pass"


def test_results_keep_their_values_when_saved():
    spec = riata.Spec.build("Guess", inputs={"coin": ["HEADS", "TAILS", "EDGE"]}, outputs={"bet": bool}, guarantees={"wins": "G (bet <-> X coin = EDGE)"})
    best = riata.approx(spec, k=2)
    assert best.total == 15
    assert best.counterexample.values(0)["coin"] in ("HEADS", "TAILS", "EDGE")
    assert "<td" in best.counterexample._repr_html_()
    opponent = riata.loads(riata.explain(spec, unbounded=True).to_json()).counter_strategy
    assert opponent.stepper().step(bet=True)["coin"] in ("HEADS", "TAILS", "EDGE")


def test_a_formula_cannot_bring_a_requirement_of_its_own():
    with pytest.raises(riata.Error, match="end of the formula"):
        riata.Spec.build("A", inputs={"a": bool}, outputs={}, guarantees={"g": "G a; asm false"})


def test_files_of_spectra_and_fret(tmp_path):
    (tmp_path / "lib.spectra").write_text("predicate same(boolean a, boolean b): a <-> b;")
    (tmp_path / "a.spectra").write_text('import "lib.spectra"\nenv boolean a; sys boolean x; gar copies: alw same(a, x);')
    spec = riata.Spec.from_file(tmp_path / "a.spectra")
    assert ([own.name for own in spec.guarantees], riata.synth(spec).verdict) == (["copies"], "realizable")
    requirement = {"reqid": "R", "fulltext": "", "semantics": {"component_name": "c", "ptExpanded": "(H (n + n = 6))"}}
    variable = {"variable_name": "n", "dataType": "integer", "idType": "Output", "component_name": "c"}
    project = json.dumps({"requirements": [requirement], "variables": [variable]})
    outcome = riata.loads(riata.synth(riata.Spec.from_text(project, component="c", ranges={"n": range(5)})).to_json())
    assert outcome.machine.stepper().step() == {"n": 3}


def test_a_review_has_its_findings_as_objects():
    spec = riata.Spec.from_formula("G (a -> x) & G (b -> !x) & G (y -> a)", inputs=["a", "b", "spare"], outputs=["x", "y"])
    found = riata.review(spec)
    assert (found.verdict, found.not_checked, found.realizable) == ("fail", [], False)
    assert [(own.kind, own.signal) for own in found.findings] == [("conflict", None), ("unused", "spare")]
    assert [own.number for own in found.findings[0].requirements] == [1, 2] and found.findings[0].trace.trace.values(0)["a"]
    assert '"ruleId": "unused"' in found.sarif and repr(found).startswith("FAIL\nerror[conflict]")
    assert riata.review(spec, allow="conflict").verdict == "pass"
    assert riata.review(spec, allow="conflict", strict=True).verdict == "fail"


def test_a_controller_is_built_and_saved_as_code(tmp_path):
    spec = riata.Spec.from_formula("G (a -> F x) & G (b -> !x) & G F (y | !b)", inputs=["a", "b"], outputs=["x", "y", "brake"])
    refused = riata.build(spec)
    assert (refused.verdict, refused.machine, refused.all_options) == ("unrealizable", None, True)
    assert [[own.number for own in option.soft] for option in refused.options] == [[1], [2]]
    built = riata.build(spec, soft="#1", rest={"brake": True})
    assert built.verdict == "approximate" and built.qualities["quiet"] and riata.loads(built.to_json()) == built
    built.machine.save(tmp_path / "gate.c", name="gate", testbench=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["gate.c", "gate.h", "gate_test.c"]
    (tmp_path / "gate.py").write_text(built.machine.to_text("python"))
    scope = runpy.run_path(str(tmp_path / "gate.py"))
    assert scope["Controller"]().step(a=False, b=False) == {"x": False, "y": False, "brake": True}


def test_a_typed_specification_is_repaired_in_its_own_words():
    text = "spec Door env boolean push; env boolean lock; sys boolean open;\ngar shut: alw lock -> !open;\ngar opens: alw push -> open;\n"
    best = riata.repair(riata.Spec.from_text(text), only="guarantees", keep="shut", most=1).repairs[0]
    assert (best.source, best.degenerate) == ("gar opens: alw push & !lock -> open;", False)
    assert "+" + best.source in best.diff.splitlines()
    assert riata.synth(best.spec, unbounded=True).verdict == "realizable"


def test_a_repaired_parameter_replaces_the_one_that_was_given(example):
    best = riata.repair(example("compressor", n=4, slack=0), only="parameters").repairs[0]
    assert (best.kind, best.formula) == ("parameter", "slack = 1")
    assert riata.synth(best.spec, unbounded=True).verdict == "realizable"
