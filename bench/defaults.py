"""The machines that `synth -k K` gives when no size is asked for."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import SHARED, example, expect, riata, rows, table

LATER = 12


def percent(rate: float) -> str:
    return "over 99.9%" if 0.999 < rate < 1 else f"{rate:.1%}"


def defaults() -> None:
    """The size of the default machine, and what it is worth past its bound."""
    problems = [
        *((f"arbiter, {clients} clients", example("greedy_arbiter", clients=clients), k) for clients, bounds in ((2, (3, 5, 8)), (3, (2, 4)), (5, (3,))) for k in bounds),
        ("watchdog", example("watchdog"), 8),
        ("watchdog", example("watchdog"), 16),
        ("predictor", example("predictor"), 5),
    ]

    def measured(machine: Path) -> Iterator[list[object]]:
        for name, spec, k in problems:
            run = riata("synth", *spec, "-k", k, "--timeout", 60, "-o", machine)
            result = run.json
            expect(result["verdict"], "realizable", name)
            later = riata("check", *spec, "-k", max(LATER, k + 4), "--machine", machine, "--timeout", 60).json
            rate = percent(later["rate"]) if later["rate"] is not None else f"an estimated {percent(later['estimate']['rate'])}"
            kept = len(result["kept"])
            yield [name, k, result["states"], f"{kept} of {kept + len(result['not_kept'])}", f"{rate} at k = {later['k']}", run.seconds]

    with tempfile.TemporaryDirectory() as folder:
        table(["Specification", "k", "States", "Guarantees kept", "Words won past the bound", "Seconds"], measured(Path(folder) / "machine.hoa"))


def small_jobs() -> None:
    """What `approx` takes beyond its count on small specifications with assumptions, and what that buys."""
    with tempfile.TemporaryDirectory() as folder:
        path, counts, runs = Path(folder) / "spec.tlsf", [], []
        for row in rows("requirements"):
            path.write_text(row["tlsf"])
            counts.append(riata("approx", path, "-k", row["k"], "--realizability"))
            runs.append(riata("approx", path, "-k", row["k"]))
            expect(int(runs[-1].json["satisfied"]), row["best"], row["tlsf"])
    alone, whole = (sum(run.seconds for run in own) for own in (counts, runs))
    table(["Rows", "The count alone, s", "`approx`, s", "Ratio", "Median, s", "States in all", "Guarantees kept"], [[
        len(runs), alone, whole, whole / alone, statistics.median(run.seconds for run in runs),
        sum(run.json["states"] for run in runs), sum(len(run.json["kept"]) for run in runs),
    ]])


def real() -> None:
    """Verdicts at a bound on specifications from the literature on repair. Needs the shared folder."""
    def line(k: int) -> list[object]:
        runs = [(row, riata("synth", SHARED / row["spec"], "-k", k, "--realizability", "--timeout", 10)) for row in rows("real")]
        for row, run in runs:
            expect((row["ltlsynt"], run.json["verdict"]) == ("realizable", "unrealizable"), False, row["spec"])
        decided = [run.seconds for _, run in runs if run.json["verdict"] != "unknown"]
        return [k, f"{len(decided)} of {len(runs)}", sum(seconds <= 0.1 for seconds in decided), max(decided)]

    table(["k", "Decided in 10 s", "In 0.1 s", "Slowest, s"], map(line, [1, 3]))
