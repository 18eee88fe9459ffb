"""Games of the shape GR(1): Spectra's collection, and timers."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import SHARED, Row, Run, example, expect, riata, rows, table

SECONDS = 10
# Below this, Spectra's time is mostly that of its parser.
SLOW = 0.2


def decided() -> list[Row]:
    return [row for row in rows("spectra") if row["verdict"]]


def names(runs: list[tuple[Row, Run]]) -> str:
    return ", ".join(Path(row["spec"]).stem for row, _ in runs) or "none"


def synthesize(row: Row, seconds: int, *flags: object) -> tuple[Row, Run]:
    run = riata("synth", SHARED / row["spec"], "--unbounded", "--timeout", seconds, *flags)
    expect(len({run.json["verdict"], row["verdict"]} - {None, "unknown"}) <= 1, True, row["spec"])
    return row, run


def spectra() -> None:
    """Verdicts on Spectra's collection, beside Spectra's recorded times. Needs the shared folder."""
    all_rows = [row for row in rows("spectra") if row["verdict"] or row["failure"] == "timeout"]

    def figures(threads: int) -> list[object]:
        runs = [synthesize(row, SECONDS, "--realizability", "--threads", threads) for row in all_rows]
        known = [bool(row["verdict"]) for row, run in runs if run.json["verdict"] != "unknown"]
        ratios = [row["seconds"] / run.seconds for row, run in runs if row["verdict"] and row["seconds"] > SLOW]
        slowest = max(run.seconds for row, run in runs if row["verdict"])
        return [threads, sum(known), slowest, len(known) - sum(known), len(ratios), statistics.geometric_mean(ratios), min(ratios)]

    count = len(decided())
    head = ["Threads", f"Decided, of Spectra's {count}", "Slowest, s", f"Of its {len(all_rows) - count} time-outs", "Rows compared", "Speed-up", "Least"]
    table(head, map(figures, (1, 2)))


def spectra_machines() -> None:
    """Checked circuits for the realizable files of Spectra's collection. Needs the shared folder."""
    runs = [synthesize(row, 60, "--format", "aag") for row in decided() if row["verdict"] == "realizable"]
    built = [run for _, run in runs if run.json["machine"]]
    quick = [sum(run.seconds <= limit for run in built) for limit in (SECONDS, 1)]
    table(["Realizable", "Checked circuit in 60 s", "In 10 s", "In 1 s", "Median latches and gates"], [
        [len(runs), len(built), *quick, round(statistics.median(run.circuit_size for run in built))],
    ])
    print("No machine:", names([pair for pair in runs if not pair[1].json["machine"]]), "\n")


def spectra_conflicts() -> None:
    """All minimal conflicts of the files for which Spectra found them all. Needs the shared folder."""
    runs = [(row, riata("explain", SHARED / row["spec"], "--unbounded", "--timeout", SECONDS)) for row in decided() if row.get("complete")]
    whole = [(row, run) for row, run in runs if run.json["all_conflicts"]]
    for row, run in whole:
        expect(sorted(sorted(each["line"] for each in conflict) for conflict in run.json["conflicts"]), sorted(map(sorted, row["conflicts"])), row["spec"])
    times = [run.seconds for _, run in whole]
    table(["Files", "With all conflicts in 10 s", "With a story", "Median, s", "Slowest, s"], [
        [len(runs), len(whole), sum(bool(run.json["story"]) for _, run in runs), statistics.median(times), max(times)],
    ])
    print("Incomplete:", names([pair for pair in runs if not pair[1].json["all_conflicts"]]), "\n")


def timers() -> None:
    """Deadlines and holding times of up to ten thousand steps."""
    lengths = (10, 100, 1_000, 10_000)

    def lines(machine: Path) -> Iterator[list[object]]:
        def cells(command: str, name: str, verdict: str, *flags: object, **parameters: int) -> Iterator[str]:
            for n in lengths:
                run = riata(command, *example(name, n=n, **parameters), "--unbounded", "--timeout", 60, *flags)
                if run.json["verdict"] == "unknown":
                    yield "over 60 s"
                    continue
                expect(run.json["verdict"], verdict, f"{name} at {n}")
                yield f"{run.seconds:.2g} s" + (f", {machine.read_text().split()[3]} latches" if flags else "")

        for name in ("stair_light", "compressor"):
            yield [f"`synth` {name}", *cells("synth", name, "realizable", "-o", machine)]
        yield ["`explain` compressor, `slack=0`", *cells("explain", "compressor", "unrealizable", slack=0)]

    with tempfile.TemporaryDirectory() as folder:
        table(["", *(f"n = {n:,}" for n in lengths)], lines(Path(folder) / "machine.aag"))
