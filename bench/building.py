"""Controllers to ship: how soon they are built, whether they are right, and what their C costs."""

import itertools
import json
import runpy
import statistics
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, SHARED, Row, expect, riata, rows, table

SECONDS, STEPS = 10, 20_000_000
# Each byte of the inputs gets a random bit, which is a legal value of a Boolean and near one of a number.
DRIVER = f"""#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include "unit.h"
static unit_inputs inputs[4096];
int main(void) {{
    unit_state state; unit_outputs outputs;
    for (size_t at = 0; at < sizeof inputs; at++) ((unsigned char *)inputs)[at] = rand() >> 8 & 1;
    unit_init(&state);
    clock_t start = clock();
    for (long step = 0; step < {STEPS}; step++) unit_step(&state, &inputs[step % 4096], &outputs);
    printf("%f %zu", (double)(clock() - start) / CLOCKS_PER_SEC * 1e9 / {STEPS}, sizeof state);
}}"""


def code(folder: Path) -> Iterator[list[object]]:
    def tool(*command: str) -> str:
        return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout

    (folder / "driver.c").write_text(DRIVER)
    for name, *flags in (["washer.spectra"], ["railway.spectra"], ["battery.tlsf"], ["compressor.tlsf", "-pn=1000"]):
        run = riata("build", ROOT / "examples" / name, *flags, "--name", "unit", "-o", folder / "unit.c")
        tool("gcc", "-Os", "-c", "unit.c")
        tool("gcc", "-O2", "driver.c", "unit.o", "-o", "driver")
        nanoseconds, state = tool("./driver").split()
        yield [" ".join([name, *flags]), run.seconds, tool("size", "unit.o").split()[9], state, float(nanoseconds)]


def games(folder: Path, name: str) -> list[object]:
    play = runpy.run_path(str(SHARED / "tools" / "play.py"))
    # The copies of rows among the tests leave the games out.
    listed = map(json.loads, (SHARED / "answers" / f"{name}.jsonl").read_text().splitlines())
    chosen, times = [row for row in listed if row.get("game")], []
    for row in chosen:
        (folder / "row.spectra").write_text(row.get("text", ""))
        run = riata("build", SHARED / row["spec"] if "spec" in row else folder / "row.spectra", "-o", folder / "unit.py", "--timeout", SECONDS)
        if run.json["verdict"] != "unknown":
            expect(run.json["verdict"], "realizable", row["game"])
            make = runpy.run_path(str(folder / "unit.py"))["Controller"]
            expect(play["play"](play["Game"](SHARED / row["game"]), lambda make=make: make().step, 2000), None, row["game"])
            times.append(run.seconds)
    return [f"`{name}`", len(chosen), len(times), statistics.median(times), max(times)]


def hitting_sets(conflicts: list[list[int]]) -> list[list[int]]:
    lines, found = sorted({line for conflict in conflicts for line in conflict}), list[set[int]]()
    for size in range(len(lines) + 1):
        subsets = map(set, itertools.combinations(lines, size))
        found += [own for own in subsets if all(own & set(conflict) for conflict in conflicts) and not any(own > old for old in found)]
    return sorted(map(sorted, found))


def options(folder: Path, row: Row) -> float:
    (folder / "row.tlsf").write_text(row["tlsf"])
    run = riata("build", folder / "row.tlsf")
    expect(sorted(sorted(own["line"] for own in option["soft"]) for option in run.json["options"]), hitting_sets(row["cores"]), row["tlsf"])
    return run.seconds


def build() -> None:
    """Code size and speed, Spectra's own games on the generated Python, and options. Needs gcc, `dd` and the shared folder."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        table(["Specification", "Built in, s", "Object code, bytes", "State, bytes", "ns a step"], code(folder))
        times = [options(folder, row) for row in rows("requirements") if not row["realizable"]]
        table(["Unrealizable files with exactly their options", "Median, s", "Slowest, s"], [[len(times), statistics.median(times), max(times)]])
        table(["Rows of", "With a game", "Built in 10 s, without fault", "Median, s", "Slowest, s"], (games(folder, own) for own in ("spectra_random", "spectra")))
