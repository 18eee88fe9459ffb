"""Any-size verdicts on unrealizable SYNTCOMP specifications at bounds 2, 3 and 4, beside the peer."""

import json
import statistics
from dataclasses import dataclass

import cores
import peer
from measure import (
    Row,
    Run,
    expect,
    name_of,
    question,
    riata,
    rows,
    specification,
    table,
)

SECONDS = 10.0
SECONDS_FOR_MACHINE = 60
MEMORY = ["--memory-limit", "4G"]


@dataclass(frozen=True)
class Result:
    row: Row
    ours: peer.Answer
    theirs: peer.Answer
    core: str | None
    built: Run | None


def check_core(row: Row, exported: Row, core: list[Row], checked: dict[str, bool | None]) -> str:
    """Has Spot check a refutation, and says how that went."""
    key = json.dumps([specification(row), core], default=str)
    if key not in checked:
        checked[key] = cores.is_confirmed(exported, core, SECONDS / 2)
    expect(checked[key] is False, False, name_of(row))
    return "core checked by Riata and by Spot" if checked[key] else "core checked by Riata; Spot did not finish"


def build(row: Row) -> Run:
    run = riata("synth", *question(row), "--format", "aag", "--timeout", SECONDS_FOR_MACHINE, *MEMORY)
    expect(run.json["verdict"] in ("realizable", "unknown"), True, name_of(row))
    return run


def measure() -> list[Result]:
    results: list[Result] = []
    checked: dict[str, bool | None] = {}
    for row in sorted(rows("frontier"), key=lambda row: (row["spec"], str(row["params"]), row["k"])):
        exported = riata("export", "ltl", *specification(row)).json
        run = riata("synth", *question(row), "--realizability", "--threads=1", "--timeout", SECONDS, *MEMORY)
        ours = peer.Answer(None if run.json["verdict"] == "unknown" else run.json["verdict"], run.seconds)
        # The peer's formula only grows with k, so it is not tried again once it has failed.
        gave_up = bool(results) and specification(results[-1].row) == specification(row) and not results[-1].theirs.verdict
        theirs = peer.Answer(None, SECONDS) if gave_up else peer.solve(exported, row["k"], SECONDS)
        expect(len({ours.verdict, theirs.verdict, row["ltlsynt"]} - {None}) <= 1, True, name_of(row))
        core = check_core(row, exported, run.json["core"], checked) if ours.verdict == "unrealizable" else None
        results.append(Result(row, ours, theirs, core, build(row) if ours.verdict == "realizable" else None))
    return results


def verdicts() -> None:
    """Any-size verdicts on SYNTCOMP beside the peer. Takes about 20 minutes; needs Spot and the shared folder."""
    results = measure()

    def decided(k: int | None, side: str) -> int:
        return sum(1 for result in results if k in (None, result.row["k"]) and getattr(result, side).verdict)

    sides = (("Riata", "ours"), (peer.name(), "theirs"))
    table(["Rows decided", "k = 2", "k = 3", "k = 4", "all"], ([label, *(decided(k, side) for k in (2, 3, 4, None))] for label, side in sides))
    both = [result for result in results if result.theirs.verdict and result.ours.verdict]
    slow = [result.theirs.seconds / result.ours.seconds for result in both if result.theirs.seconds > 0.1]
    behind = max(both, key=lambda result: result.ours.seconds - result.theirs.seconds)
    table(["Figure", "Value"], [
        ["rows that only the peer decides", decided(None, "theirs") - len(both)],
        [f"speed-up on the {len(slow)} rows where the peer needs over 0.1 s, geometric mean", statistics.geometric_mean(slow)],
        ["least speed-up on those rows", min(slow)],
        ["rows where Riata takes longer", sum(result.ours.seconds > result.theirs.seconds for result in both)],
        [f"the most milliseconds longer ({name_of(behind.row)})", 1000 * (behind.ours.seconds - behind.theirs.seconds)],
        *([kind, sum(result.core == kind for result in results)] for kind in sorted({result.core for result in results if result.core})),
    ])
    runs = [result.built for result in results if result.built]
    built = [run for run in runs if run.json["verdict"] == "realizable"]
    sizes = [run.circuit_size for run in built]
    table(["Realizable rows", f"With a checked machine in {SECONDS_FOR_MACHINE} s", "In 1 s", "Slowest, s", "Latches and gates, median", "Most"], [
        [len(runs), len(built), sum(run.seconds <= 1 for run in built), max(run.seconds for run in built), statistics.median_low(sizes), max(sizes)],
    ])
    print("Undecided:", ", ".join(name_of(result.row) for result in results if not result.ours.verdict), "\n")
    peer.cactus([result.ours for result in results], [result.theirs for result in results], SECONDS, "frontier")


def is_close(result: Row) -> bool:
    total = int(result["total"])
    return bool(result["satisfied"]) and 2 * (total - int(result["upper_bound"])) >= total - int(result["satisfied"])


def approximations() -> None:
    """A machine and a rate for every SYNTCOMP specification of the frontier. Needs the shared folder."""
    chosen = [row for row in rows("frontier") if row["k"] == 3]
    runs = [riata("approx", *question(row), "-n", 4, "--timeout", SECONDS) for row in chosen]
    results = [run.json for run in runs]
    others = [result for result in results if not result["optimal"]]
    table(["`approx -k 3 -n 4 --timeout 10`", "Value"], [
        ["specifications", len(runs)],
        ["with a machine and a rate", sum(bool(r["machine"] and (r["satisfied"] or r["estimate"])) for r in results)],
        ["rate counted exactly", sum(bool(r["satisfied"]) for r in results)],
        ["proved optimal", sum(r["optimal"] for r in results)],
        ["of the others, with a least loss of at least half the machine's", f"{sum(map(is_close, others))} of {len(others)}"],
        ["most seconds", max(run.seconds for run in runs)],
        ["most megabytes", round(max(run.megabytes for run in runs))],
    ])
    print("Further apart:", ", ".join(name_of(row) for row, result in zip(chosen, results) if not is_close(result)) or "none", "\n")
