"""Verdicts on SYNTCOMP's specifications beside the peer, their witnesses, and what each technique wins."""

import statistics
import tempfile
from dataclasses import dataclass
from pathlib import Path

import peer
from measure import Row, Run, expect, riata, rows, specification, table

VERDICTS = {"realizable", "unrealizable"}


@dataclass(frozen=True)
class Limits:
    seconds: float
    gigabytes: int


SAMPLE, LIBRARY = Limits(10, 6), Limits(17, 8)


def label(row: Row) -> str:
    return Path(row["spec"]).stem + "".join(f" {key}={value}" for key, value in row["params"].items())


def labels(some: list[Row]) -> str:
    return ", ".join(map(label, some)) or "none"


def synthesize(row: Row, limits: Limits, *flags: object) -> Run:
    run = riata("synth", *specification(row), "--unbounded", "--timeout", limits.seconds, "--memory-limit", f"{limits.gigabytes}G", *flags)
    expect(len({run.json["verdict"], row.get("ltlsynt"), row.get("riata")} & VERDICTS) <= 1, True, label(row))
    return run


def decide(row: Row, limits: Limits, threads: int = 1) -> peer.Answer:
    run = synthesize(row, limits, "--realizability", "--threads", threads)
    return peer.Answer(run.json["verdict"] if run.json["verdict"] in VERDICTS else None, run.seconds)


@dataclass(frozen=True)
class Result:
    row: Row
    ours: peer.Answer
    theirs: peer.Answer


def measure(chosen: list[Row], limits: Limits) -> list[Result]:
    """One after the other, so that both see the same load. The peer is spared the larger instances of a file once it has failed twice on that."""
    results: list[Result] = []
    for row in sorted(chosen, key=lambda row: (row["spec"], list(row["params"].values()))):
        failures = [not result.theirs.verdict for result in results if result.row["spec"] == row["spec"]]
        ours, theirs = decide(row, limits), peer.Answer(None, limits.seconds)
        if failures[-2:] != [True, True]:
            theirs = peer.solve(riata("export", "ltl", *specification(row)).json, None, limits.seconds, limits.gigabytes)
        expect(len({ours.verdict, theirs.verdict} & VERDICTS) <= 1, True, label(row))
        results.append(Result(row, ours, theirs))
    return results


def compare(results: list[Result]) -> None:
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
    print("Undecided:", labels([result.row for result in results if not result.ours.verdict]), "\n")
    print("Only the peer:", labels([result.row for result in results if result.theirs.verdict and not result.ours.verdict]), "\n")
    print("Against the file's own label:", labels([result.row for result in results if {result.ours.verdict, result.row["status"]} == VERDICTS]), "\n")


def unbounded() -> None:
    """Verdicts on a sample of all families beside the peer, one thread each. Takes about 10 minutes; needs the shared folder."""
    compare(measure(rows("unbounded"), SAMPLE))


def library() -> None:
    """The same on the hard rows of half the library, with the cactus plot. Takes about 25 minutes; needs Matplotlib too."""
    results = measure(rows("library"), LIBRARY)
    compare(results)
    peer.cactus([result.ours for result in results], [result.theirs for result in results], LIBRARY.seconds, "library")


def witnesses() -> None:
    """A checked controller or counter-strategy, on one thread, for the rows of `library` that have no recorded verdict."""
    decided = [row for row in rows("library") if not row["riata"] and decide(row, LIBRARY).verdict]
    with tempfile.TemporaryDirectory() as folder:
        flags = ("--threads", 1, "--format", "aag", "--counter-strategy", Path(folder) / "counter.aag")
        runs = [(row, synthesize(row, Limits(60, LIBRARY.gigabytes), *flags)) for row in decided]
    missing = [row for row, run in runs if not (run.json["machine"] or run.json["counter_strategy"])]
    seconds = [run.seconds for row, run in runs if row not in missing]
    table(["Decided in 17 s", "With a checked witness in 60 s", "In 10 s", "Median, s"], [
        [len(decided), len(seconds), sum(own <= 10 for own in seconds), statistics.median(seconds)],
    ])
    print("No witness:", labels(missing), "\n")


# About what one thread does in 17 s.
EFFORT = 6_000_000
NEVER = 1_000_000
# For each technique: the tunable that switches it off, and the methods whose answers may rest on it.
TECHNIQUES = {
    "no latch for a held request": (f"FEWEST_HELD={NEVER}", {"gr1"}),
    "hubs left out of the static order": (f"HUB={NEVER}", {"gr1"}),
    "dropping absent colours": (f"FEWEST_COLOURS_PRUNED={NEVER}", {"symbolic", "few-guarantees"}),
    "a latch for each link of a chain": (f"FEWEST_OWED_LATCHES={NEVER}", {"symbolic"}),
    "fitting to GR(1)": ("FITTED_TURN=0", {"fitted-gr1"}),
    "guessing a small machine": ("SEARCH_TURN=0", {"search"}),
    "fixed inputs": ("FIXED_INPUT_GAMES=0", {"few-inputs"}),
    "tied inputs": ("TIED_INPUT_GAMES=0", {"few-inputs"}),
    "few guarantees": ("MOST_GUARANTEE_SETS=0", {"few-guarantees"}),
}


def ablation() -> None:
    """The rows of `library` that are lost without each technique, within a fixed effort. Takes about 30 minutes."""
    def solve(row: Row, *tuned: str) -> Row:
        flags = (f"--tune={own}" for own in (f"WHOLE_GAME={EFFORT}", *tuned))
        return synthesize(row, Limits(600, LIBRARY.gigabytes), "--realizability", "--threads", 1, *flags).json

    def ticks(result: Row) -> int:
        return int(result["statistics"]["game"]["ticks"]) + 1 if result["verdict"] in VERDICTS else EFFORT

    def without(technique: str) -> list[object]:
        tuned, methods = TECHNIQUES[technique]
        pairs = [(row, result, solve(row, tuned)) for row, result in whole if result["answered_by"] in methods and result["verdict"] in VERDICTS]
        lost = [row for row, _, result in pairs if result["verdict"] not in VERDICTS]
        ratio = statistics.geometric_mean([ticks(less) / ticks(result) for _, result, less in pairs] or [1])
        return [technique, len(pairs), ratio, len(lost), labels(lost)]

    whole = [(row, solve(row)) for row in rows("library")]
    print(f"With all: {sum(result['verdict'] in VERDICTS for _, result in whole)} of {len(whole)} rows\n")
    table(["Without", "Rows that may rest on it", "Their effort, times", "Lost", "Which"], map(without, TECHNIQUES))
