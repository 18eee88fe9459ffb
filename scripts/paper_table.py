#!/usr/bin/env python3
"""Makes the paper's table with its two encodings. The argument is the time limit of a run, in seconds."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"
# The specification, its clients, the states and the bound.
ROWS = [("round_robin", 2, n, k) for n, k in [(2, 4), (3, 2), (4, 2)]]
ROWS += [("greedy_arbiter", *row) for row in [(1, 2, 2), (1, 2, 3), (1, 3, 3), (1, 4, 3), (1, 4, 4), (2, 4, 2), (2, 4, 3), (3, 2, 2)]]


def riata(command: str, engine: str, problem: list[str]) -> tuple[dict[str, Any], dict[str, int], str]:
    """The result, the engine's figures, and the time."""
    limits = ["--threads=1", f"--timeout={sys.argv[1] if sys.argv[1:] else 120}"]
    output = subprocess.run(["riata", command, *problem, f"--engine={engine}", *limits, "--json"], stdout=subprocess.PIPE, check=False).stdout
    result = json.loads(output)
    return result, result["statistics"].get(engine, {}), "time-out" if result["verdict"] == "unknown" else f"{result['seconds']:.3f} s"


print("| Specification | Clients | n | k | Result | Gates | ∀ | ∃ | Time | Max | Count | Rate | Time |\n" + "|---" * 13 + "|")
for name, clients, n, k in ROWS:
    problem = [str(EXAMPLES / f"{name}.tlsf"), f"-n{n}", f"-k{k}", *([f"-pclients={clients}"] if name == "greedy_arbiter" else [])]
    (decided, qbf, deciding), (best, maxcount, counting) = riata("synth", "qbf", problem), riata("approx", "maxcount", problem)
    cells = [name, clients, n, k, decided["verdict"], *map(qbf.get, ["gates", "universal", "existential"]), deciding]
    cells += [*map(maxcount.get, ["maximized", "counted"]), f"{best['satisfied']}/{best['total']}" if best["optimal"] else "?", counting]
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
