"""The past, and the files of Spectra and FRET."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import SHARED, expect, riata, rows, table


def past() -> None:
    """Specifications whose past takes many latches."""
    with tempfile.TemporaryDirectory() as name:
        spec, machine = Path(name) / "wide.ltl", Path(name) / "machine.aag"
        spec.write_text(" & ".join(f"G (x{at} <-> Y (a{at} S b{at}))" for at in range(40)))
        wide = [spec, "--outs=/^x/"]
        tasks: list[tuple[str, list[object], str]] = [
            ("40 of `G (x <-> Y (a S b))`: decide", ["synth", *wide, "--unbounded", "--realizability"], "realizable"),
            ("build", ["synth", *wide, "--unbounded", "-o", machine], "realizable"),
            ("check", ["check", *wide, "--unbounded", "--machine", machine], "pass"),
            ("simulate", ["simulate", *wide, "--machine", machine], "pass"),
            ("`G (x <-> Y[10] a)`, `-k 3 -n 4`", ["synth", "-f", "G (x <-> Y[10] a)", "--ins=a", "-k3", "-n4"], "unrealizable"),
            ("`G (a -> O[0:1000] b)`: decide", ["synth", "-f", "G (a -> O[0:1000] b)", "--ins=a", "--unbounded", "--realizability"], "realizable"),
        ]

        def lines() -> Iterator[list[object]]:
            for title, arguments, verdict in tasks:
                run = riata(*arguments, "--threads=1", repeats=3)
                expect(run.json["verdict"], verdict, title)
                yield [title, run.seconds, round(run.megabytes)]

        table(["Task", "Seconds", "Memory, MiB"], lines())


def fret() -> None:
    """The verdicts and all conflicts of FRET's case studies."""

    def lines() -> Iterator[list[object]]:
        for row in rows("fret"):
            run = riata("explain", SHARED / row["spec"], *row["args"], "--unbounded", "--threads=1", "--timeout", 60, repeats=3)
            expect(run.json["verdict"], "realizable" if row["realizable"] else "unrealizable", row["spec"])
            found = sorted(sorted(each["name"] for each in conflict) for conflict in run.json["conflicts"] or [])
            if row["conflicts"] is not None:
                expect(found, sorted(map(sorted, row["conflicts"])), row["spec"])
            omitted = "".join(f" without `{name}`" for flag, name in zip(row["args"], row["args"][1:]) if flag == "--without")
            yield [Path(row["spec"]).stem + omitted, run.json["verdict"], len(found), run.seconds, round(run.megabytes)]

    table(["Case study", "Verdict", "Conflicts", "Seconds", "Memory, MiB"], lines())
