"""Controllers to deploy, and the speed of simulation."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, SHARED, Row, example, expect, riata, rows, table


def violations(result: Row) -> object:
    soft = {part["number"] for part in result["soft"] or []}
    rates = [part["rate"] for part in result["violations"] or [] if part["number"] in soft]
    return "not measured" if None in rates else float(sum(rates))


def deploy() -> None:
    """`approx --unbounded` on the plants and on specifications from the literature, and `simulate`."""

    def plants() -> Iterator[list[object]]:
        for row in rows("plants"):
            odds = [f"--probability={name}={p}" for name, p in row["probability"].items()]
            run = riata("approx", ROOT / "examples" / Path(row["spec"]).name, "--unbounded", *odds)
            expect([part["line"] for part in run.json["kept"]], row["kept"], row["spec"])
            yield [Path(row["spec"]).stem, run.json["states"], violations(run.json), run.json["least_violations"], row["violations"], run.seconds]

    def real() -> Iterator[list[object]]:
        finished = 0
        for row in rows("real"):
            run = riata("approx", SHARED / row["spec"], "--unbounded", "--timeout", 30, "--format=aag")
            result = run.json
            if result["verdict"] != "unknown":
                finished += 1
                expect(row["ltlsynt"] in (None, "realizable" if result["verdict"] == "realizable" else "unrealizable"), True, row["spec"])
            yield [Path(row["spec"]).stem, result["verdict"], len(result["kept"] or []), len(result["soft"] or []), result["states"], violations(result), run.seconds]
        yield ["all", f"{finished} finished", *[""] * 5]

    def simulated() -> Iterator[list[object]]:
        with tempfile.TemporaryDirectory() as folder:
            machine = Path(folder) / "pump.aag"
            riata("approx", *example("mine_pump"), "--unbounded", "-o", machine)
            for steps in (10**6, 10**8):
                run = riata("simulate", *example("mine_pump"), "--machine", machine, "--steps", steps)
                expect(run.json["steps"], steps, "the pump")
                yield [steps, run.seconds, steps / run.seconds / 1e6, run.megabytes]

    table(["Plant", "States", "Violations a step", "Lower bound", "Reference", "Seconds"], plants())
    table(["Specification", "Verdict", "Kept", "Soft", "States", "Violations a step", "Seconds"], real())
    table(["Steps", "Seconds", "Million steps a second", "MiB"], simulated())


def sizes() -> None:
    """The violations a step of `approx --unbounded -n`, at growing sizes."""
    plants: dict[str, list[object]] = {"snoop": [ROOT / "tests" / "data" / "cases" / "snoop.tlsf"]}
    for row in rows("plants"):
        plants[Path(row["spec"]).stem] = [*example(Path(row["spec"]).stem), *(f"--probability={name}={p}" for name, p in row["probability"].items())]
    caps = (1, 2, 3, 4, 8, 16)

    def line(name: str) -> list[object]:
        runs = [riata("approx", *plants[name], "--unbounded", "-n", states) for states in caps]
        cells = [f"{len(run.json['kept'])}: {violations(run.json):.3}" for run in runs]
        return [name, *cells, max(run.seconds for run in runs)]

    table(["Guarantees kept: violations a step", *(f"n = {states}" for states in caps), "Slowest, s"], map(line, plants))
