"""Synthesis on all inputs beside the peer, its machines, and its explanations."""

import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

import peer
from measure import SHARED, Row, Run, expect, riata, rows, specification, table

SECONDS, GIGABYTES = 10.0, 6


def label(row: Row) -> str:
    return Path(row["spec"]).stem + "".join(f" {key}={value}" for key, value in row["params"].items())


def synthesize(row: Row, seconds: float, *flags: object) -> Run:
    return riata("synth", *specification(row), "--unbounded", "--timeout", seconds, "--memory-limit", f"{GIGABYTES}G", *flags)


def decide(row: Row, threads: int) -> peer.Answer:
    run = synthesize(row, SECONDS, "--realizability", "--threads", threads)
    return peer.Answer(None if run.json["verdict"] == "unknown" else run.json["verdict"], run.seconds)


@dataclass(frozen=True)
class Result:
    row: Row
    ours: peer.Answer
    theirs: peer.Answer


def measure(row: Row) -> Result:
    """One after the other, so that both see the same load."""
    result = Result(row, decide(row, 1), peer.solve(riata("export", "ltl", *specification(row)).json, None, SECONDS, GIGABYTES))
    expect(len({result.ours.verdict, result.theirs.verdict, row["ltlsynt"]} - {None}) <= 1, True, label(row))
    return result


def unbounded() -> None:
    """Verdicts on all inputs for SYNTCOMP beside the peer, one thread each. Takes about 15 minutes; needs the shared folder."""
    results = [measure(row) for row in rows("unbounded")]

    def figures(name: str, answers: list[peer.Answer]) -> list[object]:
        decided = [(result, answer) for result, answer in zip(results, answers) if answer.verdict]
        ratios = [result.theirs.seconds / answer.seconds for result, answer in decided if result.theirs.verdict and result.theirs.seconds > 0.1]
        missed = sum(bool(result.theirs.verdict) and not answer.verdict for result, answer in zip(results, answers))
        quick = [sum(answer.seconds <= limit for _, answer in decided) for limit in (0.1, 1)]
        return [name, len(decided), *quick, missed, len(ratios), statistics.geometric_mean(ratios), min(ratios)]

    table(["", f"Decided, of {len(results)}", "In 0.1 s", "In 1 s", "Missed of the peer's", "Rows compared", "Speed-up", "Least"], [
        figures("Riata", [result.ours for result in results]),
        figures(peer.name(), [result.theirs for result in results]),
    ])
    print("Undecided:", ", ".join(label(result.row) for result in results if not result.ours.verdict), "\n")
    print("Only the peer:", ", ".join(label(result.row) for result in results if result.theirs.verdict and not result.ours.verdict) or "none", "\n")
    disputed = [result for result in results if len({result.ours.verdict, result.row["status"]} & {"realizable", "unrealizable"}) == 2]
    print("Against the file's own label:", ", ".join(label(result.row) for result in disputed) or "none", "\n")


def machines() -> None:
    """Checked machines for the realizable rows of `unbounded`, and their sizes. Needs the shared folder."""
    realizable = [row for row in rows("unbounded") if decide(row, 2).verdict == "realizable"]
    runs = [(row, synthesize(row, 60, "--format", "aag")) for row in realizable]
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
    runs = [(row, riata("explain", SHARED / row["spec"], "--unbounded", "--timeout", SECONDS)) for row in rows("real")]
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
