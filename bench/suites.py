"""The benchmarks that need nothing outside this repository."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import (
    RIATA,
    ROOT,
    Row,
    Run,
    example,
    expect,
    name_of,
    question,
    riata,
    rows,
    table,
    timed,
)

# The rows of the paper's table: the specification, its clients, n, k, and the best count.
PAPER = [
    ("round_robin", 0, 2, 4, 9), ("round_robin", 0, 3, 2, 4), ("round_robin", 0, 4, 2, 6),
    ("greedy_arbiter", 1, 2, 2, 6), ("greedy_arbiter", 1, 2, 3, 18), ("greedy_arbiter", 1, 3, 3, 18),
    ("greedy_arbiter", 1, 4, 3, 18), ("greedy_arbiter", 1, 4, 4, 48), ("greedy_arbiter", 2, 4, 2, 28),
    ("greedy_arbiter", 2, 4, 3, 161), ("greedy_arbiter", 3, 2, 2, 23),
]


def paper() -> None:
    """The paper's table with each engine."""
    engines = [("synth", "portfolio"), ("synth", "qbf"), ("synth", "cobuchi"), ("approx", "portfolio"), ("approx", "maxcount")]

    def measured() -> Iterator[list[object]]:
        totals = [0.0] * len(engines)
        for name, clients, n, k, best in PAPER:
            problem = [*(example(name, clients=clients) if clients else example(name)), "-k", k, "-n", n]
            runs = [riata(command, *problem, "--engine", engine, "--timeout", 60) for command, engine in engines]
            total = runs[0].json["total"]
            for (command, _), run in zip(engines, runs):
                expect(run.json["verdict"] == "realizable", str(best) == total, problem)
                expect(run.json["verdict"] == "unknown" or command == "approx" and run.json["satisfied"] != str(best), False, problem)
            totals = [so_far + run.seconds for so_far, run in zip(totals, runs)]
            yield [f"greedy, {clients}" if clients else "round robin", n, k, f"{best}/{total}", *(run.seconds for run in runs)]
        yield ["all", *[""] * 3, *totals]

    table(["Specification", "n", "k", "Best", *(f"`{command}` {engine}" for command, engine in engines)], measured())


def environments() -> None:
    """Synthesis against bounded environments, where the paper's two bounds leave the answer open."""

    def measured() -> Iterator[list[object]]:
        grids = [("watchdog", range(1, 4), range(1, 5)), ("greedy_arbiter", range(2, 3), range(4, 5)), ("greedy_arbiter", range(2, 3), range(8, 9))]
        for name, environments, sizes in grids:
            runs = [riata("synth", *example(name), "--env-states", states, "-n", n, "--timeout", 60) for states in environments for n in sizes]
            verdicts = [run.json["verdict"] for run in runs]
            spans = [f"{span[0]} to {span[-1]}" if len(span) > 1 else span[0] for span in (environments, sizes)]
            yield [name, *spans, *map(verdicts.count, ["realizable", "unrealizable", "unknown"]), max(run.seconds for run in runs)]

    table(["Specification", "E", "n", "Realizable", "Unrealizable", "Unknown", "Slowest, seconds"], measured())


def slowest(label: str, runs: list[tuple[Row, Run]]) -> list[object]:
    row, run = max(runs, key=lambda pair: pair[1].seconds)
    return [label, len(runs), sum(run.seconds for _, run in runs), run.seconds, name_of(row)]


def known() -> None:
    """The rows of `tests/data`, whose answers are known."""
    verdicts = [(row, riata("synth", *question(row))) for row in rows("verdicts")]
    optima = [(row, riata("approx", *question(row))) for row in rows("optimum")]
    for row, run in verdicts:
        expect(run.json["verdict"], "realizable" if row["realizable"] else "unrealizable", name_of(row))
    for row, run in optima:
        expect((run.json["satisfied"], run.json["optimal"]), (str(row["best"]), True), name_of(row))
    table(["Task", "Rows", "Seconds in all", "Slowest", "That row"], [
        slowest("verdict, bounded size", verdicts),
        slowest("optimum, bounded size", [pair for pair in optima if pair[0]["states"]]),
        slowest("optimum, any size", [pair for pair in optima if not pair[0]["states"]]),
    ])


def optimizers() -> None:
    """Each method of `approx -n` alone, on the rows of `tests/data/optimum.jsonl`."""
    bounded = [row for row in rows("optimum") if row["states"]]

    def alone(engine: str, seconds: int) -> list[object]:
        # Local search proves nothing, so it is told the optimum and stops when it gets there.
        aims = [["--epsilon", f"{row['total'] - row['best']}/{row['total']}"] if engine == "local" else [] for row in bounded]
        runs = [riata("approx", *question(row), *aim, "--engine", engine, "--timeout", seconds) for row, aim in zip(bounded, aims)]
        done = sum(run.json["verdict"] != "unknown" and run.json["satisfied"] == str(row["best"]) for row, run in zip(bounded, runs))
        return [f"`{engine}`", seconds, f"{done} of {len(bounded)}", sum(run.seconds for run in runs)]

    table(["Engine", "Limit, s", "Optimum reached (`local`) or proved", "Seconds in all"], (alone(*pair) for pair in [("local", 1), ("maxsat", 3), ("branch", 3), ("portfolio", 3)]))


def hard() -> None:
    """Single large problems."""
    arbiter = example("greedy_arbiter")
    problems: list[tuple[str, list[object]]] = [
        ("greedy arbiter, k = 8, verdict", ["synth", *arbiter, "-k8", "--realizability"]),
        ("greedy arbiter, k = 8, machine", ["synth", *arbiter, "-k8"]),
        ("watchdog, k = 16, verdict", ["synth", *example("watchdog"), "-k16", "--realizability"]),
        ("watchdog, k = 16, machine", ["synth", *example("watchdog"), "-k16"]),
        ("greedy arbiter, k = 4, best of 4 states", ["approx", *arbiter, "-k4", "-n4"]),
        ("greedy arbiter, k = 4, `--smallest`", ["synth", *arbiter, "-k4", "--smallest"]),
        ("four-client arbiter, k = 2, `--smallest`", ["synth", *example("greedy_arbiter", clients=4), "-k2", "--smallest"]),
        ("predictor, k = 4, `--smallest`", ["synth", *example("predictor"), "-k4", "--smallest"]),
        ("200 outputs with one conflict, k = 2, best", ["approx", ROOT / "tests" / "data" / "cases" / "wide_conflict.tlsf", "-k2"]),
        ("watchdog, k = 12, `--smallest`", ["synth", *example("watchdog"), "-k12", "--smallest"]),
    ]

    def line(label: str, run: Run) -> list[object]:
        result = run.json
        return [label, result["verdict"], f"{result['satisfied']} of {result['total']}", result["states"] or "", run.seconds, round(run.megabytes)]

    table(["Problem", "Verdict", "Words won", "States", "Seconds", "MB"], (line(label, riata(*command, "--timeout", 300)) for label, command in problems))


def checker() -> None:
    """The checker against the reference evaluator, exact counts past listing, and the monitor."""
    with tempfile.TemporaryDirectory() as name:
        six, two, many = (Path(name) / f"{label}.hoa" for label in ("six", "two", "many"))
        arbiter, twelve = example("greedy_arbiter"), example("greedy_arbiter", clients=12)
        riata("synth", *arbiter, "-k3", "-n6", "--threads=1", "-o", six)
        riata("approx", *arbiter, "-k2", "-n2", "--threads=1", "-o", two)
        riata("approx", *twelve, "-k1", "-n2", "--engine=local", "--threads=1", "-o", many)
        check = ["check", *arbiter, "-k10", "--machine", six]
        plain = riata(*check, "--method=reference", "--threads=1")
        one, both = (riata(*check, "--method=vector", f"--threads={threads}", repeats=15) for threads in (1, 2))
        expect([one.json["satisfied"], both.json["satisfied"]], [plain.json["satisfied"]] * 2, "the checker")
        long, wide = riata("check", *arbiter, "-k16", "--machine", two), riata("check", *twelve, "-k3", "--machine", many)
        expect([long.json["estimate"], wide.json["estimate"]], [None, None], "exact counts")
        monitor = riata("export", "monitor", *example("predictor", width=16), "-k8")
        table(["Task", "Words", "Seconds", "Ratio"], [
            ["6 states, k = 10, reference evaluator", plain.json["total"], plain.seconds, ""],
            ["the same in vector lanes, one thread", one.json["total"], one.seconds, f"{plain.seconds / one.seconds:.0f} times the reference"],
            ["the same on two threads", both.json["total"], both.seconds, f"{one.seconds / both.seconds:.2f} times one thread"],
            ["2 states, k = 16, exact", long.json["total"], long.seconds, ""],
            ["2 states, 12 clients, k = 3, exact", wide.json["total"], wide.seconds, ""],
            ["writing the monitor for 16 inputs, k = 8", "", monitor.seconds, ""],
        ])


def sweep() -> None:
    """A sweep against its cells run one by one."""
    def line(name: str) -> list[object]:
        together = riata("sweep", *example(name), "-k1..4", "-n1..5").seconds
        apart = sum(riata("approx", *example(name), "-k", k, *size).seconds for k in range(1, 5) for size in [[], *(["-n", n] for n in range(1, 6))])
        return [name, together, apart, apart / together]

    table(["`-k 1..4 -n 1..5`", "Sweep, s", "One by one, s", "Ratio"], map(line, ["round_robin", "watchdog", "gated_arbiter"]))


def growth() -> None:
    """How time and memory grow with k, n and the number of inputs."""
    series: list[tuple[str, list[int], list[list[object]]]] = [
        ("k: any-size verdict, two-client arbiter", [4, 5, 6, 7, 8, 9], [[*example("greedy_arbiter"), "-k", k] for k in range(4, 10)]),
        ("n: refuting n states, watchdog at k = n", [6, 8, 10, 12, 13, 14], [[*example("watchdog"), "-k", n, "-n", n] for n in (6, 8, 10, 12, 13, 14)]),
        ("inputs: any-size verdict, arbiter at k = 2", [2, 3, 4, 5, 6, 7], [[*example("greedy_arbiter", clients=c), "-k2"] for c in range(2, 8)]),
    ]
    for label, values, problems in series:
        runs = [riata("synth", *problem, "--realizability", "--timeout", 30) for problem in problems]
        table([label, *values], [
            ["seconds", *(run.seconds if run.json["verdict"] != "unknown" else "over 30" for run in runs)],
            ["MB", *(round(run.megabytes) for run in runs)],
        ])


def reading() -> None:
    """Reading and checking at growing sizes. Size 1 is at least that of the largest SYNTCOMP file used in the tests."""
    with tempfile.TemporaryDirectory() as name:
        def line(size: int) -> list[object]:
            spec, machine, states = Path(name) / "spec.tlsf", Path(name) / "machine.hoa", 1000 * size
            items = "\n".join(f"G (r[{i % 500}] && X !r[{i // 500}] -> g[{i * 7 % 48}] U g[{i % 47}]);" for i in range(500 * size))
            spec.write_text(f"INFO {{ }} MAIN {{ INPUTS {{ r[500]; }} OUTPUTS {{ g[48]; }} GUARANTEE {{ {items} }} }}")
            body = "\n".join(f"State: {s} [0&{'!' * (s % 2)}1] {(2 * s + 1) % states} [!0&{'!' * (s % 2)}1] {2 * s % states}" for s in range(states))
            machine.write_text(f'HOA: v1 Start: 0 AP: 2 "r" "g" Acceptance: 0 t --BODY--\n{body}\n--END--')
            read = min(timed([RIATA, "export", "ltl", spec]).seconds for _ in range(3))
            checked = riata("check", *example("watchdog"), "-k6", "--machine", machine, repeats=3)
            return [size, spec.stat().st_size // 1000, read, machine.stat().st_size // 1000, checked.seconds]

        table(["Size", "TLSF, kB", "Reading, s", "Machine, kB", "Checking, s"], map(line, [1, 10, 100]))
