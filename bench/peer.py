"""The peer: classical synthesis with ltlsynt 2.16 or later, or else Spot's game solver, at a bound on `lasso assumption -> formula`.

As a script it solves one problem, given as a JSON file, so that it can be stopped and measured.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache

from measure import ROOT, Row

OPERATORS = {"X", "F", "G", "U", "R", "W", "M", "xor", "true", "false"}


@dataclass(frozen=True)
class Answer:
    verdict: str | None
    seconds: float


@cache
def ltlsynt() -> str | None:
    """The one on the PATH, or else conda-forge's if micromamba can install that."""
    own = ROOT / "target" / "spot" / "bin" / "ltlsynt"
    if not shutil.which("ltlsynt") and not own.exists() and shutil.which("micromamba"):
        subprocess.run(["micromamba", "create", "-y", "-q", "-p", str(own.parents[1]), "-c", "conda-forge", "spot=2.16"], stdout=sys.stderr, check=True)
    return shutil.which("ltlsynt") or shutil.which(own)


@cache
def name() -> str:
    if program := ltlsynt():
        return "ltlsynt " + subprocess.run([program, "--version"], capture_output=True, text=True, check=True).stdout.splitlines()[0].split()[-1]
    import spot

    return f"Spot {spot.version()}'s game solver"


def relaxed(exported: Row, k: int | None) -> str:
    """`exported` is the JSON of `riata export ltl`. With no bound it is the formula itself."""
    if k is None:
        return str(exported["text"]).strip()

    def repeats(period: int) -> str:
        return " & ".join(f'("{signal}" <-> {"X " * period}"{signal}")' for signal in exported["inputs"]) or "true"

    assumption = " | ".join(f"{'X ' * stem}G({repeats(k - stem)})" for stem in range(k))
    return f"({assumption}) -> ({exported['text'].strip()})"


def for_ltlsynt(exported: Row, k: int | None) -> tuple[str, list[str]]:
    """The formula and the outputs as ltlsynt needs them.

    It takes an output with a capital for an input, so outputs are lower-cased, and kept apart from
    other signals.
    """
    names = {name: f'"{name}"' for name in exported["inputs"]}
    outputs: list[str] = []
    for name in exported["outputs"]:
        lower = name.lower()
        while lower in outputs or lower in exported["inputs"]:
            lower += "_"
        outputs.append(lower)
        names[name] = f'"{lower}"'

    def rename(token: re.Match[str]) -> str:
        if token[1] is not None:
            return names[re.sub(r"\\(.)", r"\1", token[1])]
        return token[0] if token[0] in OPERATORS else names.get(token[0], token[0])

    return re.sub(r'"((?:[^"\\]|\\.)*)"|[\w.]+', rename, relaxed(exported, k)), outputs


def solve(exported: Row, k: int | None, timeout: float, gigabytes: int = 4) -> Answer:
    """Python's start-up and Spot's import are not counted against the peer."""
    with tempfile.NamedTemporaryFile("w") as file:
        if program := ltlsynt():
            formula, outputs = for_ltlsynt(exported, k)
            file.write(formula + "\n")
            command = [program, "--realizability", f"--semantics={exported['semantics'].title()}", "-F", file.name, "--outs=" + ",".join(outputs)]
        else:
            json.dump({**exported, "text": relaxed(exported, k)}, file)
            command = [sys.executable, __file__, file.name]
        file.flush()
        start = time.perf_counter()
        try:
            words = subprocess.run(["prlimit", f"--as={gigabytes << 30}", *command], capture_output=True, text=True, timeout=timeout + 0.3, check=False).stdout.split()
        except subprocess.TimeoutExpired:
            words = []
    seconds = float(words[1]) if len(words) > 1 else time.perf_counter() - start
    return Answer(words[0].lower(), seconds) if words and seconds <= timeout else Answer(None, timeout)


def cactus(ours: list[Answer], theirs: list[Answer], limit: float, suite: str) -> None:
    """Draws the rows decided against the time allowed, as the suite's figure in the docs."""
    import matplotlib

    matplotlib.use("svg")
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "riata"})
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7, 3.6), layout="constrained")
    for label, answers in (("Riata", ours), (name(), theirs)):
        times = sorted(answer.seconds for answer in answers if answer.verdict)
        axes.step([*times, limit], [*range(1, len(times) + 1), len(times)], where="post", label=label)
    axes.set(xscale="log", xlabel="seconds for a row", ylabel=f"rows decided, of {len(ours)}", ylim=(0, len(ours)), xlim=(1e-3, limit))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
    figure.savefig(ROOT / "docs" / f"{suite}.svg", metadata={"Date": None, "Creator": None})


def with_spot(problem: Row) -> None:
    """The steps that ltlsynt takes by default: simplify, try known patterns, translate to a parity game, solve it.

    ltlsynt also splits a formula into independent parts, which Spot's Python interface does not offer.
    """
    import spot

    start = time.perf_counter()
    formula, outputs = spot.formula(problem["text"]), problem["outputs"]
    if problem["semantics"] == "moore":
        # The assumption is delayed along with the formula, so the words of the bound stay the same.
        def delay(part: spot.formula) -> spot.formula:
            if part._is(spot.op_ap):
                return part if part.ap_name() in outputs else spot.formula.X(part)
            return part.map(delay)

        formula = delay(formula)
    formula = spot.realizability_simplifier(formula, problem["inputs"], spot.realizability_simplifier.polarity | spot.realizability_simplifier.global_equiv).simplified_formula()
    settings = spot.synthesis_info()
    settings.s = spot.synthesis_info.algo_LAR
    direct = spot.try_create_direct_strategy(formula, outputs, settings).success
    if direct == spot.mealy_like.realizability_code_UNKNOWN:
        realizable = spot.solve_game(spot.ltl_to_game(formula, outputs, settings), settings)
    else:
        realizable = direct != spot.mealy_like.realizability_code_UNREALIZABLE
    print("REALIZABLE" if realizable else "UNREALIZABLE", time.perf_counter() - start)


if __name__ == "__main__":
    with open(sys.argv[1]) as stream:
        with_spot(json.load(stream))
