"""Signals with their types, and values as letters spell them."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import Error

Value = bool | int | str
Kind = type[bool] | range | Sequence[str]


@dataclass(frozen=True)
class Variable:
    """An input or an output. Its `kind` is `bool`, a `range`, or the names of an enumeration. The element `r[0]` is `r_0`."""

    name: str
    kind: Kind
    is_input: bool
    _is_valued: bool = field(default=False, repr=False, compare=False)

    def _value(self, text: str) -> Value:
        return int(text) if isinstance(self.kind, range) else text


def variables_of(text: str) -> list[Variable]:
    def kind(own: Mapping[str, Any]) -> Kind:
        return tuple(own["values"]) if own["values"] else range(own["range"][0], own["range"][1] + 1) if own["range"] else bool

    return [Variable(own["name"], kind(own), own["is_input"], own["is_valued"]) for own in json.loads(text)]


def letter_names(bits: Sequence[str], variables: Iterable[Variable], is_input: bool) -> list[str]:
    """The names of some bits, with that of a number or an enumeration in place of its own."""
    valued = [own for own in variables if own._is_valued and own.is_input == is_input]
    owners = {f"{own.name}_{place}": own.name for own in valued if not isinstance(own.kind, type) for place in range((len(own.kind) - 1).bit_length())}
    return list(dict.fromkeys([*(owners.get(bit, bit) for bit in bits), *(own.name for own in valued)]))


def values_of(letter: Iterable[str], names: Iterable[str]) -> dict[str, Value]:
    """The value of each of `names`, and of anything else in the letter."""
    values: dict[str, Value] = dict.fromkeys(names, False)
    for entry in letter:
        name, equals, text = entry.partition("=")
        values |= {entry: True} if entry in values or not equals else {name: int(text) if re.fullmatch(r"-?\d+", text) else text}
    return values


def flattened(values: Mapping[Any, object], known: frozenset[str]) -> Iterator[tuple[str, object]]:
    """Each list as its elements, with `r_0` for the first of `r`."""
    for name, value in values.items():
        if name not in known and isinstance(value, list | tuple):
            yield from flattened({f"{name}_{at}": element for at, element in enumerate(value)}, known)
        else:
            yield str(name), value


def declared(signals: Mapping[str, Kind]) -> list[tuple[str, tuple[int, int] | None, list[str] | None]]:
    """Each name with its range or its values, if it has either."""

    def one(name: str, kind: Kind) -> tuple[str, tuple[int, int] | None, list[str] | None]:
        if kind is bool:
            return name, None, None
        if isinstance(kind, range) and kind.step == 1 and max(abs(kind.start), abs(kind.stop)) < 2**63:
            return name, (kind.start, kind.stop - 1), None
        if isinstance(kind, list | tuple) and all(isinstance(value, str) for value in kind):
            return name, None, list(kind)
        raise Error(f"the type of `{name}` cannot be {kind!r}\nhelp: give bool, a range without a step, or a list of names")

    return [one(name, kind) for name, kind in signals.items()]
