"""Synthesis on all inputs: its machines, and its explanations."""

import statistics
import tempfile
from pathlib import Path

from competition import SAMPLE, Limits, decide, label, synthesize
from measure import SHARED, expect, riata, rows, table


def machines() -> None:
    """Checked machines for the realizable rows of `unbounded`, and their sizes. Needs the shared folder."""
    realizable = [row for row in rows("unbounded") if decide(row, SAMPLE, 2).verdict == "realizable"]
    runs = [(row, synthesize(row, Limits(60, SAMPLE.gigabytes), "--format", "aag")) for row in realizable]
    built = [(row, run) for row, run in runs if run.json["machine"]]
    sizes = [(run.circuit_size, row["ltlsynt_gates"]) for row, run in built if row["ltlsynt_gates"] is not None]
    table(["Figure", "Value"], [
        ["rows found realizable in 10 s", len(runs)],
        ["with a checked machine in 60 s", len(built)],
        ["in 1 s", sum(run.seconds <= 1 for _, run in built)],
        [f"size over ltlsynt's on the {len(sizes)} rows where both have one, geometric mean", statistics.geometric_mean((ours + 1) / (theirs + 1) for ours, theirs in sizes)],
        ["of those, smaller", sum(ours < theirs for ours, theirs in sizes)],
        ["larger", sum(ours > theirs for ours, theirs in sizes)],
    ])
    print("No machine:", ", ".join(label(row) for row, run in runs if not run.json["machine"]) or "none", "\n")


def requirements() -> None:
    """The time from process start to a verdict on all inputs, on small specifications with assumptions."""
    times: dict[str, list[float]] = {"the verdict": [], "with its checked witness and what it is worth": []}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spec.tlsf"
        for row in rows("requirements"):
            path.write_text(row["tlsf"])
            for measured, flags in zip(times.values(), (["--realizability"], [])):
                run = riata("synth", path, "--unbounded", *flags, repeats=3)
                expect(run.json["realizable"] or run.json["verdict"] == "realizable", row["realizable"], row["tlsf"])
                measured.append(1000 * run.seconds)
    table(["`synth --unbounded`", "Rows", "Median, ms", "Slowest, ms"], ([name, len(each), statistics.median(each), max(each)] for name, each in times.items()))


def conflicts() -> None:
    """Minimal conflicts in specifications from the literature on repair. Needs the shared folder."""
    runs = [(row, riata("explain", SHARED / row["spec"], "--unbounded", "--timeout", SAMPLE.seconds)) for row in rows("real")]
    for row, run in runs:
        expect(len({run.json["verdict"], row["ltlsynt"]} - {None, "unknown"}) <= 1, True, row["spec"])
    answered = [run for _, run in runs if run.json["verdict"] == "realizable" or run.json["conflict"]]
    table(["`explain --unbounded --timeout 10`", "Value"], [
        ["specifications", len(runs)],
        ["with a minimal conflict, or realizable", len(answered)],
        ["of those, finished in 0.1 s", sum(run.seconds <= 0.1 for run in answered)],
        ["with all conflicts listed", sum(bool(run.json["all_conflicts"]) for run in answered)],
        ["with a story", sum(bool(run.json["story"]) for run in answered)],
        ["median seconds", statistics.median(run.seconds for _, run in runs)],
    ])
    print("Slowest:", ", ".join(f"{Path(row['spec']).stem} {run.seconds:.2g} s" for row, run in sorted(runs, key=lambda pair: -pair[1].seconds)[:5]), "\n")
