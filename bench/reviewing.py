"""How long a review takes, and what it finds."""

import statistics
import tempfile
from collections import Counter
from pathlib import Path

from measure import SHARED, riata, rows, table
from reactivity import SECONDS, decided


def review() -> None:
    """Reviews of small specifications, and of Spectra's collection. Needs the shared folder."""
    with tempfile.TemporaryDirectory() as folder:
        path, times = Path(folder) / "spec.tlsf", []
        for row in rows("requirements"):
            path.write_text(row["tlsf"])
            times.append(1000 * riata("review", path, repeats=3).seconds)
    table(["Small files", "Median, ms", "Slowest, ms"], [[len(times), statistics.median(times), max(times)]])

    runs = [riata("review", SHARED / row["spec"], "--timeout", SECONDS) for row in decided()]
    whole = sum(not run.json["not_checked"] for run in runs)
    table(["Spectra's files", "Reviewed whole in 10 s", "Median, s", "Slowest, s"], [
        [len(runs), whole, statistics.median(run.seconds for run in runs), max(run.seconds for run in runs)],
    ])
    kinds = [Counter(finding["kind"] for finding in run.json["findings"]) for run in runs]
    table(["Kind", "Findings", "Files", "Files where it is not checked to the end"], (
        [f"`{kind}`", count, sum(kind in own for own in kinds), sum(kind in run.json["not_checked"] for run in runs)]
        for kind, count in sum(kinds, Counter()).most_common()
    ))
