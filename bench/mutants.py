"""Whether `repair` gives back what an author had written, and whether it mends the files that were unrealizable."""

import itertools
import re
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import SHARED, Row, expect, riata, rows, table

SECONDS, PATIENCE = 10, 30
# The weights of the search were set on the rows of `mutants`. The files of these families have no row there.
OTHERS = re.compile(r"Elevator(?!_realizable)|moveAndScan|ExitMo|Pcar|SelfParking|V\d|cinder|amba|gen_buf|Blink|Docking|NonWell|SmartN|GROUP[24]")
MOST_PER_FILE = 3
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*|--[^\n]*", re.DOTALL)
ASSUMPTION = re.compile(r"\b(?:asm|assumption)\b[^;]*;")
EXCEPTION = re.compile(r"(?:&|\band\b)[^&|()<>;-]+(?=\)*\s*(?:->|implies))")
GUARANTEE = re.compile(r"\b(?:gar|guarantee)\b[^;]*;")


@dataclass(frozen=True)
class Result:
    row: Row
    seconds: float
    repairs: list[Row]
    faithful: list[bool]


def plain(text: str) -> str:
    """A file without comments, in which all else has its place."""
    return COMMENT.sub(lambda found: re.sub(r"[^\n]", " ", found[0]), text.replace("\r\n", "\n").replace("\r", "\n"))


def follows(folder: Path, text: str, requirement: str) -> bool:
    """Whether `review` proves that a requirement follows from the assumptions of a file, or a guarantee from all of it."""
    (folder / "judged.spectra").write_text(f"{text}\n{' '.join(requirement.split())}", encoding="utf-8")
    findings = riata("review", folder / "judged.spectra", "--timeout", PATIENCE).json["findings"]
    return any(own["kind"] == "implied" and own["requirements"][0]["line"] == text.count("\n") + 2 for own in findings)


def is_faithful(folder: Path, author: str, repair: Row) -> bool:
    """Each new assumption must follow from the author's. Each guarantee that differs must imply the author's, given
    those assumptions and no other guarantee."""
    assumptions = GUARANTEE.sub("", author)
    parts = repair["parts"] or [repair]
    if any(part["kind"] == "parameter" for part in parts):
        return False
    pairs = zip(GUARANTEE.findall(author), GUARANTEE.findall(plain(repair["text"])), strict=True)
    return all(follows(folder, assumptions, part["source"]) for part in parts if part["kind"] == "assumption") and all(
        follows(folder, f"{assumptions}\n{new}", old) for old, new in pairs if old.split() != new.split()
    )


def beside_imports(row: Row, folder: Path) -> Path:
    """A copy of the row's collection."""
    collection = Path(*Path(row["spec"]).parts[:2])
    if not (folder / collection).exists():
        shutil.copytree(SHARED / collection, folder / collection, copy_function=shutil.copyfile)
    own: Path = (folder / row["spec"]).parent
    return own


def mutant(row: Row, root: Path) -> Path:
    path, original = beside_imports(row, root) / "mutant.spectra", (SHARED / row["spec"]).read_bytes()
    path.write_bytes(original[: row["start"]] + original[row["end"] :])
    return path


def other_mutants(root: Path) -> Iterator[Row]:
    """The first few deletions of each kind that make a quickly solved file of another family unrealizable."""
    for row in rows("spectra"):
        if row["verdict"] == "realizable" and row["seconds"] <= 0.5 and OTHERS.match(Path(row["spec"]).name):
            text = COMMENT.sub(lambda found: " " * len(found[0]), (SHARED / row["spec"]).read_bytes().decode("latin-1"))
            exceptions = (found for own in GUARANTEE.finditer(text) for found in EXCEPTION.finditer(text, *own.span()))
            for kind, places in (("assumption", ASSUMPTION.finditer(text)), ("exception", exceptions)):
                cuts = ({"spec": row["spec"], "kind": kind, "start": own.start(), "end": own.end(), "author": own[0]} for own in places)
                verdicts = ((cut, riata("synth", mutant(cut, root), "--unbounded", "--realizability", "--timeout", SECONDS)) for cut in cuts)
                yield from itertools.islice((cut for cut, run in verdicts if '"verdict":"unrealizable"' in run.output), MOST_PER_FILE)


def mend(row: Row, root: Path) -> Result:
    folder, original = beside_imports(row, root), (SHARED / row["spec"]).read_bytes()
    run = riata("repair", mutant(row, root), "--timeout", SECONDS)
    expect(run.json["verdict"] != "realizable", True, row)
    repairs, author = run.json["repairs"] or [], plain(original.decode("utf-8-sig", errors="replace"))
    return Result(row, run.seconds, repairs, [is_faithful(folder, author, repair) for repair in repairs])


def figures(title: str, results: list[Result]) -> Iterator[list[object]]:
    for kind in ("", "assumption", "exception"):
        chosen = [own for own in results if kind in own.row["kind"]]
        counts = [sum(any(own.faithful[:most]) for own in chosen) for most in (1, 5)]
        shares = (f"{count} ({count / len(chosen):.0%})" for count in counts)
        yield [f"of those, {kind}s" if kind else title, len(chosen), *shares, statistics.median(own.seconds for own in chosen)]


def mutants() -> None:
    """Real files with one assumption or exception deleted. Needs the shared folder."""
    with tempfile.TemporaryDirectory() as name:
        sets = {"`mutants`, tuned on": rows("mutants"), "other families": list(other_mutants(Path(name)))}
        lines = (line for title, chosen in sets.items() for line in figures(title, [mend(row, Path(name)) for row in chosen]))
        table(["Mutants", "Count", "First is faithful", "One of five is", "Median, s"], lines)


def unrealizable() -> None:
    """The unrealizable files that Spectra decides in a second. Needs the shared folder."""
    chosen = [row for row in rows("spectra") if row["verdict"] == "unrealizable" and row["seconds"] <= 1]
    runs = [riata("repair", SHARED / row["spec"], "--timeout", PATIENCE) for row in chosen]
    firsts = [(run.json["repairs"] or [None])[0] for run in runs]
    sound = [first for first in firsts if first and not first["degenerate"]]
    table(["Files", "With a repair that is not degenerate", "Of those, in several parts", "Median, s", "Slowest, s"], [
        [len(runs), len(sound), sum(first["kind"] == "several" for first in sound), statistics.median(run.seconds for run in runs), max(run.seconds for run in runs)],
    ])
    print("Without one:", ", ".join(Path(row["spec"]).stem for row, first in zip(chosen, firsts) if first not in sound) or "none", "\n")
