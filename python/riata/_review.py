"""What `review` gives."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from html import escape

from . import _native
from ._diagnostics import Diagnostic
from ._records import Guarantee, Loss, load
from ._spec import Spec


@dataclass(frozen=True)
class Finding:
    """One thing to look at, on some `requirements` or on a `signal`. `because` and `trace` show it, where they were found."""

    kind: str
    severity: str
    message: str
    requirements: list[Guarantee]
    signal: str | None
    values: list[str] | None
    file: str | None
    line: int | None
    column: int | None
    because: list[Guarantee] | None
    trace: Loss | None
    reason: str
    help: str

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.file else ""
        return f"{place}{self.severity}[{self.kind}]: {self.message}"


@dataclass(frozen=True, repr=False)
class Review:
    """The result of `review`: "pass", "fail" or "unknown", with the `findings`, errors first.

    There may be further findings of the kinds that are `not_checked`. `sarif` is the same as a log for code hosts and editors.
    """

    verdict: str
    findings: list[Finding]
    accepted: list[Finding]
    not_checked: list[str]
    stopped: str | None
    realizable: bool | None
    satisfiable: bool | None
    diagnostics: list[Diagnostic] | None
    seconds: float = field(compare=False)
    summary: str
    sarif: str

    def __bool__(self) -> bool:
        raise TypeError("a result is neither true nor false; look at its verdict")

    def __repr__(self) -> str:
        return f"{self.verdict.upper()}\n{self.summary}".rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"


def review_of(answer: _native.Answer, spec: Spec) -> Review:
    return load(Review, json.loads(answer.json), spec._signals, summary=answer.summary, sarif=answer.sarif())
