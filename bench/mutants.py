"""Whether `repair` gives back what an author had written, and whether it mends the files that were unrealizable."""

import re
import shutil
import statistics
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import SHARED, Row, expect, riata, rows, table

SECONDS, PATIENCE = 10, 30
# The weights of the search are judged on these collections alone.
TUNING = ("SYNTECH15", "SYNTECH19", "tutorial")
COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*|--[^\n]*", re.DOTALL)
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
    if repair["degenerate"] or any(part["kind"] == "parameter" for part in parts):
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


def mend(row: Row, root: Path) -> Result:
    folder, original = beside_imports(row, root), (SHARED / row["spec"]).read_bytes()
    (folder / "mutant.spectra").write_bytes(original[: row["start"]] + original[row["end"] :])
    run = riata("repair", folder / "mutant.spectra", "--timeout", SECONDS)
    expect(run.json["verdict"] != "realizable", True, row)
    repairs, author = run.json["repairs"] or [], plain(original.decode("utf-8-sig", errors="replace"))
    return Result(row, run.seconds, repairs, [is_faithful(folder, author, repair) for repair in repairs])


def figures(results: list[Result]) -> Iterator[list[object]]:
    def line(title: str, chosen: list[Result]) -> list[object]:
        counts = [sum(any(own.faithful[:most]) for own in chosen) for most in (1, 5)]
        return [title, len(chosen), *(f"{count} ({count / len(chosen):.0%})" for count in counts), statistics.median(own.seconds for own in chosen)]

    yield line("all", results)
    for is_tuning, title in ((True, "tuned on"), (False, "held out")):
        half = [own for own in results if (Path(own.row["spec"]).parts[1] in TUNING) == is_tuning]
        yield line(title, half)
        yield from (line(f"{title}: {kind}s", [own for own in half if own.row["kind"] == kind]) for kind in ("assumption", "exception"))


def mutants() -> None:
    """Real files with one assumption or exception deleted. Needs the shared folder."""
    with tempfile.TemporaryDirectory() as folder:
        results = [mend(row, Path(folder)) for row in rows("mutants")]
    table(["Rows", "Count", "First is faithful", "One of five is", "Median, s"], figures(results))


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
