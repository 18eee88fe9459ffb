"""The parts of results, and how they are read from the JSON."""

from __future__ import annotations

import dataclasses
import functools
import types
import typing
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeVar

from . import _html
from ._variables import Value, values_of

T = TypeVar("T")


def load(kind: type[T], data: Mapping[str, Any], signals: Mapping[str, list[str]], **given: object) -> T:
    """The dataclass `kind` with its fields from `given` or else from `data`. `signals` has the inputs and the outputs."""
    own: dict[str, Any] = {**data, "_inputs": signals["inputs"], "_outputs": signals["outputs"]}
    return kind(**{name: given[name] if name in given else _convert(hint, own.get(name), signals) for name, hint in _fields(typing.cast(Hashable, kind))})


@functools.cache
def _fields(kind: Any) -> list[tuple[str, Any]]:
    hints = typing.get_type_hints(kind)
    return [(own.name, hints[own.name]) for own in dataclasses.fields(kind)]


def _convert(hint: Any, value: Any, signals: Mapping[str, list[str]]) -> Any:
    if value is None:
        return None
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (types.UnionType, typing.Union):
        return _convert(arguments[0], value, signals)
    if origin is list:
        return [_convert(arguments[0], item, signals) for item in value]
    if isinstance(hint, type) and dataclasses.is_dataclass(hint):
        return load(hint, value, signals)
    # Counts come as text, and `int` refuses a text of more than a few thousand digits.
    return int(Decimal(value)) if hint is int else value


@dataclass(frozen=True)
class Guarantee:
    """A guarantee or an assumption, with its place in the source. `number` counts the guarantees from 1.

    `source` is its author's text and `formula` the expansion. `instance` tells apart those with one text, as in "i = 0".
    """

    formula: str
    line: int | None
    column: int | None
    number: int | None
    name: str | None = field(default=None, kw_only=True, compare=False)
    source: str | None = field(default=None, kw_only=True, compare=False)
    instance: str | None = field(default=None, kw_only=True, compare=False)

    def __str__(self) -> str:
        text = (self.source or self.formula) + (f"  ({self.instance})" if self.instance else "")
        return f"line {self.line}: {text}" if self.line else text


@dataclass(frozen=True)
class Failure(Guarantee):
    """A guarantee that fails on this many `words`: of the bound, or with an estimate of its sample."""

    words: int


@dataclass(frozen=True)
class Soft(Guarantee):
    """A guarantee that a controller gives way on, with kept ones that it conflicts with."""

    conflicts_with: list[Guarantee] | None
    minimal: bool


@dataclass(frozen=True)
class Estimate:
    """A rate from a sample, with its interval."""

    rate: float
    low: float
    high: float
    confidence: float
    samples: int


@dataclass(frozen=True)
class Violations(Guarantee):
    """How often a formula fails in a long run. Only `simulate` gives the fields from `count` on."""

    rate: float | None
    exact: bool
    estimate: Estimate | None
    probability: float | None
    longest_wait: int | None
    count: int | None
    first: int | None
    first_seen: int | None
    owed: int | None
    owed_since: int | None


@dataclass(frozen=True)
class Lasso:
    """An infinite word: the `stem` once, and then the `loop` for ever. A letter lists its true Booleans, and other values as in "floor=3"."""

    stem: list[list[str]]
    loop: list[list[str]]
    _inputs: list[str] = field(default_factory=list, repr=False, compare=False)

    def at(self, step: int) -> list[str]:
        """The letter of a step, counted from 0."""
        return self.stem[step] if step < len(self.stem) else self.loop[(step - len(self.stem)) % len(self.loop)]

    def values(self, step: int) -> dict[str, Value]:
        """The value in a step of each input, and of each other signal that any letter has."""
        return values_of(self.at(step), self._names())

    def _names(self) -> list[str]:
        return list(values_of((entry for letter in self.stem + self.loop for entry in letter), self._inputs))

    def _repr_html_(self) -> str:
        return _html.steps(self.stem, self.loop, self._names())


@dataclass(frozen=True)
class Loss:
    """An input `word` that a machine loses, its `trace` with the outputs, and what is `violated` from which `step`."""

    word: Lasso
    trace: Lasso
    violated: list[Guarantee] | None
    step: int | None
    broken: list[Guarantee] | None
    _inputs: list[str] = field(repr=False, compare=False)
    _outputs: list[str] = field(repr=False, compare=False)

    def _repr_html_(self) -> str:
        faults = [("Violates", self.violated), ("Breaks the assumption", self.broken)]
        lines = "".join(f"<div>{verb} {_html.code(str(part))}</div>" for verb, parts in faults for part in parts or [])
        return _html.steps(self.trace.stem, self.trace.loop, self._inputs + self._outputs, self.step) + lines


@dataclass(frozen=True)
class RepairPart:
    """One change: a new `assumption`, or a weaker `guarantee` in place of the `original` on a `line`, or a `parameter`'s new value.

    In Spectra and FRET, `source` is the whole requirement.
    """

    kind: str
    formula: str | None
    line: int | None
    original: str | None
    words: int | None
    sentence: str
    source: str | None = field(default=None, kw_only=True)
