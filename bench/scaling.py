"""How time and memory grow with the size of the input, and how closely a time limit is kept."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import ROOT, expect, riata, table

WIDE = [ROOT / "tests" / "data" / "cases" / "wide_conflict.tlsf", "--param=n=8000"]
WIRES = 200


def write_waveform(path: Path, changes: int) -> int:
    """A clock, a request, and many wires that nothing asks for. Gives the number of rising edges."""
    rng, steps = random.Random(1), changes // 10
    with path.open("w") as file:
        others = "".join(f"$var wire 8 w{at} bus{at} [7:0] $end\n" for at in range(WIRES))
        file.write(f"$timescale 1ns $end\n$scope module tb $end\n$var wire 1 c clk $end\n$var wire 1 r req $end\n{others}$upscope $end\n$enddefinitions $end\n")
        for step in range(steps):
            noise = "".join(f"b{rng.getrandbits(8):b} w{rng.randrange(WIRES)}\n" for _ in range(7))
            file.write(f"#{step * 10}\n0c\n{rng.getrandbits(1)}r\n{noise}#{step * 10 + 5}\n1c\n")
    return steps


def waveforms() -> None:
    """`simulate` on waveforms of one and of ten million changes, of which three in ten are asked for."""
    with tempfile.TemporaryDirectory() as name:
        waveform, machine = Path(name) / "run.vcd", ROOT / "tests" / "data" / "cases" / "copy.aag"

        def line(changes: int) -> list[object]:
            steps = write_waveform(waveform, changes)
            run = riata("simulate", "-f", "G (req <-> gnt)", "--ins=req", "--machine", machine, "--inputs", waveform, repeats=3)
            expect((run.json["verdict"], run.json["steps"]), ("pass", steps), "the waveform")
            return [changes, waveform.stat().st_size >> 20, run.seconds, round(1e9 * run.seconds / changes), round(run.megabytes)]

        table(["Changes", "File, MiB", "Seconds", "ns a change", "Memory, MiB"], map(line, [10**6, 10**7]))


def scaling() -> None:
    """`synth`, `simulate` and `check` at two sizes, and every command under a time limit on 8,000 outputs."""
    with tempfile.TemporaryDirectory() as name:
        spec, machine = Path(name) / "spec.tlsf", Path(name) / "machine.hoa"

        def synthesized(count: int) -> float:
            outputs = min(count, 4000)
            items = "".join(f"G (r[{at // outputs}] -> X g[{at % outputs}]);\n" for at in range(count))
            spec.write_text(f"MAIN {{ INPUTS {{ r[25]; }} OUTPUTS {{ g[{outputs}]; }} GUARANTEE {{\n{items}}} }}")
            run = riata("synth", spec, "--unbounded", "-o", machine, repeats=3)
            expect(run.json["verdict"], "realizable", count)
            return run.seconds

        def simulated(count: int) -> float:
            synthesized(count)
            run = riata("simulate", spec, "--machine", machine, "--steps=10000", repeats=3)
            expect(run.json["verdict"], "pass", count)
            return run.seconds

        def checked(states: int) -> float:
            body = "".join(f"State: {state} [{'!' * bool(state)}0] {(state + 1) % states}\n" for state in range(states))
            machine.write_text(f'HOA: v1 Start: 0 AP: 1 "x" controllable-AP: 0 Acceptance: 0 t --BODY--\n{body}--END--')
            run = riata("check", "-f", "G (a -> F x)", "--ins=a", "--machine", machine, repeats=3)
            expect(run.json["satisfied"], "18", states)
            return run.seconds

        def growth() -> Iterator[list[object]]:
            for task, measure, size in (("`synth --unbounded`, guarantees", synthesized, 10_000), ("`simulate`, guarantees", simulated, 400), ("`check` of a counter, states", checked, 10_000)):
                small, large = measure(size), measure(10 * size)
                yield [task, size, small, large, large / small]

        def overruns() -> Iterator[list[object]]:
            riata("approx", *WIDE, "--unbounded", "-o", machine)
            commands = ["synth", "synth --unbounded", "approx", "approx --unbounded", "explain", "explain --unbounded", "repair", "export qdimacs -n 2"]
            for command in [*(text.split() for text in commands), ["check", "--unbounded", f"-m{machine}"], ["simulate", "--steps=1e9", f"-m{machine}"]]:
                late = max(riata(*command, *WIDE, "--timeout", limit).seconds - limit for limit in (0.5, 2, 6))
                yield ["`" + " ".join(word for word in command if not word.startswith("-m")) + "`", max(late, 0.0)]

        table(["Task", "Size", "Seconds", "At ten times the size", "Ratio"], growth())
        table(["Command", "Most seconds past `--timeout`"], overruns())
