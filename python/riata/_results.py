"""What the commands give. The attributes are the fields of `--json`, with counts as `int`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from html import escape
from pathlib import Path
from typing import Any, TypeVar

from . import _files, _html, _native
from ._diagnostics import Diagnostic
from ._errors import Error
from ._machine import Machine
from ._records import Estimate, Failure, Guarantee, Lasso, Loss, RepairPart, Soft, Violations, load
from ._spec import Spec

# The version of what `Outcome.to_json` writes. It rises only with a change that earlier readers would misread.
SAVED_FORMAT = 1


@dataclass(frozen=True, repr=False, eq=False)
class _Figures:
    verdict: str
    k: int
    semantics: str | None
    states: int | None
    total: int | None
    satisfied: int | None
    rate: float | None
    upper_bound: int | None
    optimal: bool
    smallest: bool
    estimate: Estimate | None
    ceiling: int | None
    hopeful: int | None
    counterexample: Lasso | None
    losses: list[Loss] | None
    failures: list[Failure] | None
    core: list[Lasso] | None
    hard_unrealizable: bool
    breach: Loss | None
    meets_hard: bool | None
    unbounded: bool | None
    largest_bound: int | None
    realizable: bool | None
    plausible: int | None
    vacuous: int | None
    kept: list[Guarantee] | None
    not_kept: list[Guarantee] | None
    not_kept_on: Loss | None
    blocks_assumptions: bool | None
    well_separated: bool | None
    assumptions_satisfiable: bool | None
    violations: list[Violations] | None
    soft: list[Soft] | None
    least_violations: float | None
    has_least_violations: bool
    probabilities: dict[str, float] | None
    effort: int | None = field(default=None, kw_only=True)
    stopped: str | None
    notes: list[str] | None
    diagnostics: list[Diagnostic] | None = field(default=None, kw_only=True)
    run: Loss | None = field(default=None, kw_only=True)
    seconds: float | None = field(default=None, kw_only=True, compare=False)
    engine: str | None = field(default=None, kw_only=True)
    answered_by: str | None = field(default=None, kw_only=True, compare=False)
    seed: int | None = field(default=None, kw_only=True)
    threads: int | None = field(default=None, kw_only=True)
    version: str | None = field(default=None, kw_only=True)
    statistics: dict[str, dict[str, int]] | None = field(default=None, kw_only=True, compare=False)

    def __eq__(self, other: object) -> bool:
        """Equal in all but how long the work took and which methods shared it."""
        if type(other) is not type(self):
            return NotImplemented
        return all(getattr(self, own.name) == getattr(other, own.name) for own in fields(self) if own.compare and own.name != "_report")

    def __hash__(self) -> int:
        return hash((self.verdict, self.k, self.states, self.satisfied))


class Report:
    """What a result says and draws. Pickled, it takes its page along, since nothing else can draw that again."""

    def __init__(self, summary: str, source: _native.Answer | str, text: str | None = None, spec: Spec | None = None) -> None:
        self.summary, self._source, self._text, self._spec = summary, source, text, spec

    def origin(self) -> tuple[dict[str, Any], Spec]:
        """The object of `--json`, and the specification."""
        if self._text is None or self._spec is None:
            raise Error("this result was pickled without its JSON\nhelp: compute it again, or keep it as a pickle", "unsupported")
        return json.loads(self._text), self._spec

    def page(self) -> str:
        return self._source if isinstance(self._source, str) else self._source.page()

    def write_vcd(self, path: Path) -> None:
        if isinstance(self._source, str):
            raise Error("a pickled or loaded simulation no longer has its run\nhelp: save the waveform first, or simulate again", "unsupported")
        self._source.write_vcd(path)

    def __reduce__(self) -> tuple[type[Report], tuple[str, str, str | None, Spec | None]]:
        return Report, (self.summary, self.page(), self._text, self._spec)

    def __deepcopy__(self, memo: object) -> Report:
        return self


# Stored pickles call it by this name.
_Report = Report


class _Shown:
    """Prints as its summary, and draws itself as its page."""

    _report: Report

    @property
    def summary(self) -> str:
        """What the command says in words."""
        return self._report.summary

    def page(self) -> str:
        """One HTML page that needs no network."""
        return self._report.page()

    def save_page(self, path: _files.PathLike) -> None:
        """Writes that page, whole or not at all."""
        _files.write(path, self.page().encode())

    def _repr_html_(self) -> str:
        return _html.framed(page) if (page := self.page()) else f"<pre>{escape(self.summary)}</pre>"


@dataclass(frozen=True, repr=False, eq=False)
class Outcome(_Figures, _Shown):
    """The result of `synth`, `approx` or `check`. What does not apply or is not known is `None`.

    - `verdict`: "realizable", "approximate", "unrealizable", "pass", "fail", or "unknown" with the reason in `stopped`.
    - `machine`, `states`: the controller. After "unknown" it is the best so far.
    - `satisfied` of `total` words are won, exactly; a sampled rate is in `estimate`. `optimal` and `smallest` are proved.
    - `losses` has the shortest lost words, and `failures` the guarantees that fail.
    - `vacuous` wins break the assumptions. `kept` and `not_kept` are about all inputs, as is `realizable`.
    - `seconds`, `engine`, `answered_by`, `seed`, `threads`, `version` and each method's `statistics` say how it came about.
    """

    machine: Machine | None
    counter_strategy: Machine | None
    repairs: list[Repair] | None
    _report: Report

    def to_json(self) -> str:
        """The object of `--json` with the machines, and under "saved" all else that `riata.loads` needs."""
        (data, spec), machine = self._report.origin(), self.machine
        for name, own in (("machine", machine), ("counter_strategy", self.counter_strategy)):
            data[name] = own and own._text.decode()
        data["saved"] = {
            "format": SAVED_FORMAT,
            "kind": type(self).__name__,
            "source": spec._source.decode(errors="surrogateescape"),
            "settings": spec._settings,
            "naming": spec._naming,
            "bound": machine and machine._bound,
            "contract": machine and machine._contract,
            "files": [repair._file.decode(errors="surrogateescape") for repair in self.repairs or []],
            "summary": self.summary,
            "page": self.page(),
        }
        return json.dumps(data)

    def save(self, path: _files.PathLike) -> None:
        """Writes that JSON for `riata.load`, whole or not at all."""
        _files.write(path, self.to_json().encode() + b"\n")

    def __bool__(self) -> bool:
        raise TypeError("a result is neither true nor false; look at its verdict")

    def __repr__(self) -> str:
        return f"{self.verdict.upper()}\n{self.summary}".rstrip()


@dataclass(frozen=True, repr=False, eq=False)
class Explanation(Outcome):
    """The result of `explain`. The `cause` is "hopeless", "foresight", "states", "hard" or "conflict".

    `conflict` is a minimal set of guarantees to blame, and `story` shows how the environment wins.
    """

    cause: str | None
    step: int | None
    enough_states: int | None
    foreseeing: list[str] | None
    conflict: list[Guarantee] | None
    conflicts: list[list[Guarantee]] | None
    all_conflicts: bool
    common: list[Guarantee] | None
    story: list[Loss] | None
    idle_assumptions: list[Guarantee] | None
    idle_signals: list[str] | None


@dataclass(frozen=True)
class Concession:
    """A minimal set of guarantees that could be given up, with the `violations` that would follow if they were measured."""

    soft: list[Guarantee]
    violations: list[Violations] | None


@dataclass(frozen=True, repr=False, eq=False)
class Build(Outcome):
    """The result of `build`: a `machine` with its `qualities` and its run `at_rest`, or after "unrealizable" the `options`."""

    qualities: dict[str, bool | None] | None
    at_rest: Loss | None
    options: list[Concession]
    all_options: bool


@dataclass(frozen=True)
class Repair(RepairPart):
    """A change that makes the specification realizable. One of the `kind` "several" lists its `parts`."""

    parts: list[RepairPart] | None
    caution: str | None
    ruled_out: Lasso | None
    allowed: Lasso | None
    text: str | None = field(repr=False)
    _file: bytes = field(repr=False)
    _original: Spec = field(repr=False, compare=False)
    degenerate: bool | None = field(default=None, kw_only=True)
    diff: str | None = field(default=None, kw_only=True, repr=False)

    @property
    def spec(self) -> Spec:
        """The repaired specification, with the hard formulas of the original, and the parameters that the repair does not set."""
        settled = [str(part.formula).split(" = ")[0] for part in self.parts or [self] if part.kind == "parameter"]
        return self._original._with_text(self._whole_file(), settled)

    def _whole_file(self) -> bytes:
        if not self._file:
            raise Error("a FRET project is not written\nhelp: `source` has the requirement to enter in FRET")
        return self._file

    def save(self, path: _files.PathLike) -> None:
        """Writes the repaired file in the original's encoding, whole or not at all."""
        _files.write(path, self._whole_file())

    def _repr_html_(self) -> str:
        changes = [(sign, text) for part in self.parts or [self] for sign, text in (("−", part.original), ("+", part.source or part.formula)) if text]
        lines = [escape(self.sentence), *(_html.code(f"{sign} {text}") for sign, text in changes), escape(self.caution or "")]
        examples = [("It rules out:", self.ruled_out), ("It newly allows:", self.allowed)]
        return "".join(f"<div>{line}</div>" for line in lines + [title + word._repr_html_() for title, word in examples if word] if line)


@dataclass(frozen=True, repr=False, eq=False)
class Repairs(Outcome):
    """The result of `repair`: "repaired" with `repairs`, best first, or "realizable" or "unknown" with none."""

    repairs: list[Repair]


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(Outcome):
    """The result of `simulate`: the `violations` of each guarantee in so many `steps`, and how often each signal is `high`."""

    steps: int | None
    assumptions: list[Violations] | None
    unwatched: list[Guarantee] | None
    high: dict[str, int] | None

    def save_vcd(self, path: _files.PathLike) -> None:
        """Writes the whole run for a waveform viewer, whole or not at all."""
        _files.replace(path, self._report.write_vcd)


@dataclass(frozen=True, repr=False, eq=False)
class Cell(_Figures):
    """The best machine for one `spec`, `k` and `n`, as the text that `Machine.from_text` reads. `n` is `None` for any size."""

    spec: str
    title: str | None
    parameters: dict[str, int]
    n: int | None
    machine: str | None

    def __repr__(self) -> str:
        return f"<riata.Cell {self.spec!r} k={self.k} n={self.n}: {self.verdict}, rate {self.rate}>"


class Sweep(_Shown):
    """The result of `sweep` or `report`. It iterates over its `rows`, so `pandas.DataFrame(sweep)` works.

    `missing` names the cells that were not computed, and `notes` the stored results that were not used.
    `reused` is the number of cells that were taken from a results file.
    """

    reused: int = 0
    _columns: list[dict[str, Any]] | None = None

    def __init__(self, answer: _native.Answer) -> None:
        data, self._report = json.loads(answer.json), Report(answer.summary, answer)
        self.cells: list[Cell] = [load(Cell, cell, cell) for cell in data["cells"]]
        self.missing: list[dict[str, Any]] = data["missing"]
        self.notes: list[str] = answer.notes()
        self.reused, self._columns = data["reused"], data["rows"]

    @property
    def rows(self) -> list[dict[str, Any]]:
        """One flat row for each cell, with the columns of the CSV and one for each TLSF parameter that was set.

        `problem`, `k` and `n` are a key: `problem` differs wherever the text or the way of reading it does.
        """

        def row(cell: Cell, columns: dict[str, Any]) -> dict[str, Any]:
            names = ("spec", "k", "n", "verdict", "states", "total", "satisfied", "rate", "upper_bound", "optimal")
            own = {name: getattr(cell, name) for name in names}
            own |= {f"estimate_{end}": getattr(cell.estimate, end, None) for end in ("low", "high")}
            own |= {name: value for name, value in columns.items() if name not in own}
            return own | {f"parameter_{name}" if name in own else name: value for name, value in cell.parameters.items()}

        return [row(cell, columns) for cell, columns in zip(self.cells, self._columns or [{}] * len(self.cells))]

    def __eq__(self, other: object) -> bool:
        return (self.cells, self.missing) == (other.cells, other.missing) if isinstance(other, Sweep) else NotImplemented

    def __hash__(self) -> int:
        return hash(tuple(self.cells))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.cells)

    def __repr__(self) -> str:
        return self.summary.rstrip()


Result = TypeVar("Result", bound=Outcome)


def result(kind: type[Result], answer: _native.Answer, spec: Spec, is_unbounded: bool) -> Result:
    native, opponent = answer.machine(), answer.counter_strategy()
    machine = native and Machine(native, spec, None if is_unbounded else json.loads(answer.json)["k"], answer.contract())
    if machine:
        machine._promise = answer.code_comment()
    return assemble(
        kind,
        Report(answer.summary, answer, answer.json, spec),
        machine,
        opponent and Machine(opponent, spec, is_opponent=True),
        answer.files(),
    )


def assemble(kind: type[Result], report: Report, machine: Machine | None, opponent: Machine | None, files: list[bytes]) -> Result:
    data, spec = report.origin()
    signals = spec._signals
    repairs = [load(Repair, own, signals, _file=file, _original=spec) for own, file in zip(data["repairs"] or [], files)]
    return load(kind, data, signals, machine=machine, counter_strategy=opponent, repairs=repairs if kind is Repairs else None, _report=report)
