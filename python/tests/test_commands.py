"""Each function against known values, and against the command that the package installs."""

import copy
import dataclasses
import doctest
import json
import pickle
import re
import subprocess
import sysconfig
from fractions import Fraction
from pathlib import Path

import pytest
import riata


def command(*arguments):
    return subprocess.run([Path(sysconfig.get_path("scripts")) / "riata", *map(str, arguments)], capture_output=True, text=True, check=False)


def agrees(value, printed):
    """Whether an attribute says what the JSON does."""
    if dataclasses.is_dataclass(value):
        return all(agrees(getattr(value, name), field) for name, field in printed.items())
    if isinstance(value, list):
        return len(value) == len(printed) and all(map(agrees, value, printed))
    if isinstance(value, riata.Machine):
        return printed is None or value.to_text() == printed
    return value == printed or type(value) is int and str(value) == printed


@pytest.mark.parametrize(
    ("name", "file", "options", "flags"),
    [
        ("synth", "greedy_arbiter", {"k": 2, "smallest": True}, "-k 2 --smallest"),
        ("synth", "mine_pump", {"unbounded": True}, "--unbounded"),
        ("approx", "greedy_arbiter", {"k": 3, "n": 3}, "-k 3 -n 3"),
        ("approx", "round_robin", {"epsilon": Fraction(2, 5), "smallest": True}, "--epsilon 0.4 --smallest"),
        ("approx", "mine_pump", {"unbounded": True, "soft": 22, "probability": {"stop": 0.1}}, "--unbounded --soft 22 --probability stop=0.1"),
        ("explain", "gated_arbiter", {"k": 2}, "-k 2"),
        ("explain", "mine_pump", {"unbounded": True}, "--unbounded"),
        ("repair", "mine_pump", {"most": 2, "keep": [22]}, "--most 2 --keep 22"),
    ],
)
def test_every_field_of_the_json_is_an_attribute(root, example, name, file, options, flags):
    result = getattr(riata, name)(example(file), threads=1, **options)
    printed = json.loads(command(name, root / "examples" / f"{file}.tlsf", *flags.split(), "--threads=1", "--json").stdout)
    assert printed.pop("seconds") > 0 and result.seconds > 0 and result.effort == pytest.approx(printed.pop("effort"), rel=0.01, abs=500)
    assert [field for field, value in printed.items() if not agrees(getattr(result, field), value)] == []


def test_the_known_optima(root, example):
    for row in map(json.loads, (root / "tests/data/optimum.jsonl").read_text().splitlines()[::10]):
        best = riata.approx(example(Path(row["spec"]).stem, **row["params"]), k=row["k"], n=row["states"])
        assert (best.satisfied, best.total, best.optimal) == (row["best"], row["total"], True)


def test_counts_are_exact_however_large():
    spec = riata.Spec.from_formula("G x", inputs=[f"a{at}" for at in range(8000)], outputs="x")
    assert riata.synth(spec, k=2, realizability=True).total == 2 * 4**8000 - 2**8000


def test_the_command_has_its_exit_codes(root):
    pump = root / "examples/mine_pump.tlsf"
    runs = [command("synth", pump, "--unbounded"), command("synth", "missing.tlsf"), command("--version")]
    assert [(run.returncode, run.stdout) for run in runs] == [(1, "UNREALIZABLE\n"), (2, ""), (0, f"riata {riata.__version__}\n")]


def test_a_suggested_command_runs(example):
    summary = riata.approx(example("greedy_arbiter", clients=2, hard="G !(g_0 & g_1)"), k=2, n=2).summary
    suggested = re.search("try: riata (.*)", summary)[1]
    assert subprocess.run(f"{Path(sysconfig.get_path('scripts'))}/riata {suggested}", shell=True, capture_output=True, check=False).returncode == 0


def test_a_repair_is_a_specification_and_a_file(example):
    repair = riata.repair(example("mine_pump"), most=1).repairs[0]
    repair.save("repaired.tlsf")
    for spec in (repair.spec, riata.Spec.from_file("repaired.tlsf"), pickle.loads(pickle.dumps(repair.spec))):
        assert riata.synth(spec, unbounded=True).verdict == "realizable"


@pytest.mark.parametrize("extension", ["hoa", "aag", "aig"])
def test_a_saved_machine_reads_back(example, extension):
    spec = example("greedy_arbiter")
    riata.approx(spec, n=4).machine.save(f"best.{extension}", monitor=extension == "aag")
    assert riata.check(spec, f"best.{extension}").satisfied == 161


def test_results_pass_between_processes(example):
    pump = example("mine_pump")
    why = riata.explain(pump, unbounded=True)
    best = riata.approx(pump, unbounded=True, soft=why.conflict[0])
    results = [why, best, riata.repair(pump, most=1), riata.simulate(pump, best.machine, 100), riata.sweep(pump, 1, 1)]
    copies = pickle.loads(pickle.dumps(copy.deepcopy(results)))
    assert [(str(own), own.page()) for own in copies] == [(str(own), own.page()) for own in results]
    assert [soft.line for soft in copies[1].soft] == [22] and "line 22" in copies[1].machine.to_text("verilog")
    assert riata.check(pump, copies[1].machine).satisfied == best.satisfied
    assert copies[0].counter_strategy.stepper().step() == why.counter_strategy.stepper().step()


def test_a_failed_save_leaves_the_old_file(example):
    machine = riata.approx(example("mine_pump"), unbounded=True).machine
    machine.save("pump.v", monitor=True)
    with pytest.raises(riata.Error, match="none of the formats"):
        machine.save("pump.v", "vhdl")
    assert [path.name for path in Path().iterdir()] == ["pump.v"]
    assert "assumption_broken" in Path("pump.v").read_text() and "line 27" in Path("pump.v").read_text()


def test_stepping_follows_the_specification_and_the_transitions():
    machine = riata.synth(riata.Spec.from_formula("!x & G (a <-> X x)", "a,b", "x"), unbounded=True).machine
    run, before = machine.stepper(), False
    for now in [True, True, False, True, False, False]:
        edge = next(edge for edge in machine.transitions() if edge.source == run.state and edge.guard.get("a", now) == now)
        forms = [copy.copy(run).step({"a": now}), copy.copy(run).step(["a"] * now), run.step(a=now, b=1)]
        assert (forms, run.state) == ([{"x": before}] * 3, edge.target)
        before = now
    with pytest.raises(riata.Error, match="`c` is not an input"):
        run.step(c=False)


def test_recorded_inputs_give_what_a_file_gives():
    spec = riata.Spec.from_formula("G (a -> X x)", "a", "x")
    off = riata.Machine.from_text("aag 1 1 0 1 0\n2\n0\ni0 a\no0 x\n", spec)
    Path("log.csv").write_text("a\n0\n1\n0\n1\n0\n")
    for inputs in ("log.csv", [{"a": step % 2} for step in range(5)], [{"a": text} for text in ("0", "on", "off", "1", "false")]):
        run = riata.simulate(spec, off, inputs=inputs)
        assert (run.verdict, run.steps, run.violations[0].count, run.high["a"]) == ("fail", 5, 2, 2)
    run.save_vcd("run.vcd")
    assert riata.simulate(spec, off, 1e3, probability={"a": 0}).verdict == "pass" and "$enddefinitions" in Path("run.vcd").read_text()


def test_a_sweep_has_rows_and_resumes(example):
    specs = [example("greedy_arbiter", clients=clients) for clients in (1, 2)]
    for shard in (1, 2):
        riata.sweep(specs, k=range(1, 3), n=[1, 2], results=f"{shard}.jsonl", shard=(shard, 2))
    whole, merged = riata.sweep(specs, k=range(1, 3), n=[1, 2]), riata.report("1.jsonl", "2.jsonl")
    counts = [{(row["clients"], row["k"], row["n"]): row["satisfied"] for row in sweep} for sweep in (whole, merged)]
    assert counts[0] == counts[1] and len(counts[0]) == 12 and counts[0][2, 2, None] == 28
    assert len(riata.report("1.jsonl").missing) == 6


def test_an_export_is_the_commands(root, example):
    assert riata.export("qcir", example("watchdog"), k=2, n=2) == command("export", "qcir", root / "examples/watchdog.tlsf", "-k2", "-n2").stdout


def test_bad_input_marks_its_place():
    with pytest.raises(riata.Error) as caught:
        riata.Spec.from_formula("G (req -> F grant)", ["req"], ["grnt"])
    assert "G (req -> F grant)" in str(caught.value) and "^^^^^" in str(caught.value)
    copied = pickle.loads(pickle.dumps(caught.value))
    assert (copied.kind, copied.line, copied.column, str(copied)) == ("input", 1, 13, str(caught.value))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda spec: riata.synth(spec, k=0), "the bound k must be at least 1"),
        (lambda spec: riata.synth(spec, n=-1), "`n` cannot be -1"),
        (lambda spec: riata.synth(spec, timeout=-1), "`timeout` is -1"),
        (lambda spec: riata.synth(spec, engine="fast"), "they are portfolio"),
        (lambda spec: riata.approx(spec, epsilon=2), "not a share"),
        (lambda spec: riata.synth("watchdog.tlsf"), "expected a riata.Spec"),
        (lambda spec: riata.approx(spec, soft=13), "give unbounded=True"),
        (lambda spec: riata.approx(spec, unbounded=True, probability=0.1), "`probability` cannot be 0.1"),
        (lambda spec: riata.synth(spec, progress=True), "must be a function"),
        (lambda spec: riata.sweep(spec, k="1..3"), "a list or a range"),
        (lambda spec: riata.report(["cells.jsonl"]), "not list"),
        (lambda spec: riata.synth(spec).machine.stepper().step(r="0"), "`r` is '0'"),
        (lambda spec: riata.simulate(spec, riata.synth(spec).machine, inputs=[{"r": float("nan")}]), "`r` is nan"),
        (lambda spec: riata.simulate(spec, riata.synth(spec).machine, inputs=[{"r": 1}, {"r": ""}]), "''"),
        (lambda spec: riata.check(spec, None), "not NoneType"),
        (lambda spec: riata.Spec.from_file("missing.tlsf"), "cannot read missing.tlsf"),
        (lambda spec: riata.synth(spec).machine.save("no/such/folder.hoa"), "cannot write"),
    ],
)
def test_bad_arguments_name_their_cause(example, call, message):
    with pytest.raises(riata.Error, match=message):
        call(example("watchdog"))


def test_everything_draws_itself_and_names_stay_text():
    name = "<img src=x onerror=x>"
    spec = riata.Spec.from_formula(f'G (a -> x) & G ("{name}" -> !x)', outputs="x")
    best, repairs = riata.approx(spec, n=1), riata.repair(spec)
    drawn = [best, best.machine, best.counterexample, best.losses[0], repairs, repairs.repairs[0]]
    drawn += [riata.explain(spec, unbounded=True), riata.sweep(spec, 1, 1), riata.simulate(spec, best.machine, 50)]
    for text in (value._repr_html_() for value in drawn):
        assert "img src" in text and "<img" not in text and "://" not in text


def test_the_examples_in_the_docs_run(root):
    Path("examples").symlink_to(root / "examples")
    pages = [doctest.testfile(str(root / name), module_relative=False, optionflags=doctest.ELLIPSIS) for name in ("README.md", "docs/python.md")]
    assert all(own.attempted and not own.failed for own in [doctest.testmod(riata), *pages])


def test_recordings_resets_and_part_files(tmp_path):
    (tmp_path / "echo.ltl").write_text("assume G(F(req=1));\nG(req=1 -> X(gnt=1));\n")
    (tmp_path / "echo.part").write_text(".inputs req\n.outputs gnt\n")
    spec = riata.Spec.from_file(tmp_path / "echo.ltl")
    assert (spec.inputs, spec.outputs) == (["req"], ["gnt"])
    circuit = tmp_path / "echo.aag"
    circuit.write_text("aag 4 2 1 1 1\n2\n4\n6 8 6\n6\n8 3 4\ni0 rst\ni1 req\no0 gnt\n")
    assert riata.check(spec, circuit, unbounded=True, reset="rst").verdict == "pass"
    (tmp_path / "log.csv").write_text("time [ms],req\n0,0\n1,1\n5,0\n")
    assert riata.simulate(spec, circuit, inputs=tmp_path / "log.csv", period="1ms", reset="rst").steps == 6
    with pytest.raises(riata.Error, match="--period"):
        riata.simulate(spec, circuit, inputs=tmp_path / "log.csv", reset="rst")


def test_requirements_have_their_text_and_diagnostics_their_place():
    spec = riata.Spec.from_formula("G (a -> x <-> x) &\nG (a -> G[0:2] !x) &\nG x", "a", "x")
    assert [(note.severity, note.line, note.column) for note in spec.diagnostics] == [("note", 1, 4)]
    found = riata.explain(spec, unbounded=True)
    assert [str(part) for part in found.conflict] == ["line 2: G (a -> G[0:2] !x)", "line 3: G x"]
    assert found.diagnostics == spec.diagnostics
    assert riata.synth(riata.Spec.from_formula("G x &\nG !x", [], "x", without=2), unbounded=True).verdict == "realizable"
    with pytest.raises(riata.Error) as caught:
        riata.Spec.from_formula("G (a -> y)", "a", "x")
    assert (caught.value.diagnostic.severity, caught.value.diagnostic.column) == ("error", 9)
