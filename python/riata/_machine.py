"""Machines: reading, writing, drawing and stepping them."""

from __future__ import annotations

import functools
import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from . import _files, _html, _native
from ._diagnostics import Diagnostic, diagnostics_of
from ._errors import Error
from ._numbers import whole
from ._spec import Spec, SpotObject, text_of
from ._variables import Variable, flattened, letter_names, variables_of

Format = Literal["hoa", "aag", "aig", "dot", "verilog", "c", "python", "rust", "systemverilog"]

_CODE = {"c": ".c", "python": ".py", "rust": ".rs", "systemverilog": ".sv"}

_BY_EXTENSION: dict[str, Format] = {
    ".hoa": "hoa", ".ehoa": "hoa", ".aag": "aag", ".aig": "aig", ".dot": "dot", ".gv": "dot", ".v": "verilog", ".sv": "verilog",
    ".c": "c", ".py": "python", ".rs": "rust",
}  # fmt: skip


@dataclass(frozen=True)
class Transition:
    """An edge. State 0 is initial, `guard` has the inputs that it tests, and `outputs` those that are true."""

    source: int
    guard: dict[str, bool]
    outputs: list[str]
    target: int


def truth(name: str, value: object) -> bool:
    """A signal's value. Python would take "0", NaN or a level of 0.3 as true."""
    try:
        return {0: False, 1: True}[value]  # type: ignore[index]
    except (KeyError, TypeError):
        raise Error(f"`{name}` is {value!r}, but a signal is True or False, or 1 or 0") from None


def with_reset(machine: _native.Machine, reset: str | None) -> _native.Machine:
    """The machine, unless it lacks a reset that nothing else could have."""
    if reset is not None and machine.reset() is None:
        raise Error(f"the machine has no reset `{reset}`\nhelp: `reset` names an input of an AIGER circuit that the specification does not have")
    return machine


class Machine:
    """A deterministic controller. `states` is `None` for a circuit with too many to list.

    Two machines are equal if they are written as the same text, which is stricter than behaving alike.
    """

    states: int | None
    inputs: list[str]
    outputs: list[str]
    variables: list[Variable]
    notes: list[str]
    diagnostics: list[Diagnostic]
    # What code opens with where there is no contract.
    _promise: str | None = None

    def __init__(self, native: _native.Machine, spec: Spec, bound: int | None = None, contract: str | None = None, is_opponent: bool = False) -> None:
        self._native, self._spec, self._bound, self._contract, self._is_opponent = native, spec, bound, contract, is_opponent
        self.states, self.inputs, self.outputs, self.notes = native.facts()
        self.diagnostics = diagnostics_of(native.diagnostics())
        self.variables = variables_of(native.variables())

    @classmethod
    def from_file(cls, path: _files.PathLike, spec: Spec, *, reset: str | None = None) -> Machine:
        """Reads any tool's controller for `spec`, in HOA or AIGER. Signals are matched by name.

        `reset` names an input of a circuit that `spec` does not have, with "!" before it if it is active low.
        """
        return cls(with_reset(_native.Machine(_files.read(path), spec._native, _files.name_of(path), reset), reset), spec)

    @classmethod
    def from_text(cls, text: str | bytes | SpotObject, spec: Spec, *, reset: str | None = None) -> Machine:
        """The same from a file's content, or from one of Spot's Mealy machines or circuits."""
        return cls(with_reset(_native.Machine(text_of(text), spec._native, "the machine", reset), reset), spec)

    def _monitored(self, monitor: bool) -> _native.Machine:
        if not monitor or self._bound is not None:
            return self._native
        if self._is_opponent:
            raise Error("the environment's machine has no monitor")
        return self._native.with_monitors(self._spec._native)

    def _code(self, format: str, part: str, monitor: bool, name: str | None, stem: str | None = None) -> bytes:
        settings = {"bound": self._bound if monitor else None, "comment": self._contract or self._promise, "name": name, "stem": stem}
        return self._monitored(monitor).code(self._spec._native, format, part, settings)

    def to_bytes(self, format: Format | None = None, *, monitor: bool = False, name: str | None = None) -> bytes:
        """The machine in a standard format or as code: by default HOA, or ASCII AIGER for a large circuit or with `monitor`.

        `monitor` adds `outside_bound` to a machine for a bound, and else `assumption_broken` and `guarantee_missed`.
        `name` is that of the controller in C and SystemVerilog.
        """
        if format in _CODE:
            return self._code(format, "code", monitor, name)
        default = "aag" if monitor or self.states is None else "hoa"
        return self._monitored(monitor).write(format or default, self._bound if monitor else None, self._contract)

    def to_text(self, format: Format | None = None, *, monitor: bool = False, name: str | None = None) -> str:
        """Like `to_bytes`, for every format but binary AIGER."""
        if format == "aig":
            raise Error("binary AIGER is no text\nhelp: use the format aag, or to_bytes")
        return self.to_bytes(format, monitor=monitor, name=name).decode()

    def save(self, path: _files.PathLike, format: Format | None = None, *, monitor: bool = False, name: str | None = None, testbench: bool = False) -> None:
        """Writes a file, whole or not at all. Its extension gives the format unless that is named.

        C gets its header beside it. With `testbench`, code gets a test beside it, with `_test` in its name.
        """
        own = Path(path)
        format = format or _BY_EXTENSION.get(own.suffix.lower())
        if format is None:
            raise Error(f"the name {_files.name_of(path)} gives no format\nhelp: pass one, or end it in {', '.join(_BY_EXTENSION)}")
        if format != "c" and not testbench:
            return _files.write(path, self.to_bytes(format, monitor=monitor, name=name))
        parts = {"header": own.with_suffix(".h")} if format == "c" else {}
        parts |= {"testbench": own.with_name(f"{own.stem}_test{_CODE.get(format, '')}")} if testbench else {}
        if own in parts.values():
            raise Error(f"{_files.name_of(path)} is where the header would go\nhelp: end the name in .c")
        for file, text in [(file, self._code(format, part, monitor, name, own.stem)) for part, file in (parts | {"code": own}).items()]:
            _files.write(file, text)

    def to_spot(self) -> Any:
        """The machine as one of Spot's automata, with its outputs marked. This needs Spot."""
        try:
            spot = importlib.import_module("spot")
        except ImportError as error:
            raise Error("Spot is not installed\nhelp: to_text() gives the same machine in HOA", "unsupported") from error
        return spot.automaton(self.to_text("hoa"))

    def transitions(self, most: int = 100_000) -> list[Transition]:
        """The edges. Those of a state cover all inputs, and overlap only where they act alike."""
        edges = self._native.transitions(max(most, 0))
        if edges is None:
            raise Error(f"the machine has more than {most} edges, or they take too long to list", "unsupported")
        return [Transition(source, dict(guard), outputs, target) for source, guard, outputs, target in edges]

    def stepper(self) -> Stepper:
        """A run from the initial state."""
        return Stepper(self._native.stepper(), self)

    @functools.cached_property
    def _text(self) -> bytes:
        return self.to_bytes()

    def __eq__(self, other: object) -> bool:
        return self._text == other._text if isinstance(other, Machine) else NotImplemented

    def __hash__(self) -> int:
        return hash((*self.inputs, *self.outputs))

    def __reduce__(self) -> tuple[Any, ...]:
        return restored, (self._text, self._spec, self._bound, self._contract, self._is_opponent)

    def __deepcopy__(self, memo: object) -> Machine:
        return self

    def __repr__(self) -> str:
        size = "too many states to list" if self.states is None else f"{self.states} state{'s' * (self.states != 1)}"
        return f"<riata.Machine: {size}, inputs {self.inputs}, outputs {self.outputs}>"

    def _repr_html_(self) -> str:
        return _html.framed(self._native.page())


def restored(text: bytes, spec: Spec, bound: int | None, contract: str | None, is_opponent: bool) -> Machine:
    native = _native.Machine.counter_strategy(text, spec._native) if is_opponent else Machine.from_text(text, spec)._native
    machine = Machine(native, spec, bound, contract, is_opponent)
    machine._text = text
    return machine


# Stored pickles call it by this name.
_restored = restored


class Stepper:
    """A machine in the middle of a run."""

    def __init__(self, native: _native.Stepper, machine: Machine) -> None:
        self._native, self._machine = native, machine
        self._known, self._outputs = frozenset(letter_names(machine.inputs, machine.variables, True)), letter_names(machine.outputs, machine.variables, False)
        self._valued = {own.name: own for own in machine.variables if own._is_valued}

    def step(self, inputs: Mapping[str, object] | Iterable[str] = (), /, **values: object) -> dict[str, Any]:
        """Takes one step, and gives the value of each output in it.

        Give the inputs as keywords, as a mapping, or as the names of the true ones. Booleans that are left out are false.
        A number or an enumeration has its value, as in `floor=3` or `mode="HEAT"`, and an array may be a list.
        A name that is no input, or a value that is not of its type, raises `Error`, and no step is taken.
        """
        names: Any = [inputs] if isinstance(inputs, str) else inputs
        given = dict(flattened({**(names if hasattr(names, "keys") else dict.fromkeys(names, True)), **values}, self._known))
        entries = [f"{name}={whole(value)}" for name, value in given.items() if name in self._valued]
        # An unknown name is passed on whatever its value, so that it is refused.
        entries += [name for name, value in given.items() if name not in self._valued and (name not in self._known or truth(name, value))]
        letter = self._native.step(entries)
        texts = dict(entry.split("=", 1) for entry in letter if "=" in entry)
        return {name: self._valued[name]._value(texts[name]) if name in self._valued else name in letter for name in self._outputs}

    @property
    def state(self) -> int | None:
        """The current state as `Machine.transitions` numbers it, or `None` in a circuit whose states are not listed. It can be set."""
        return self._native.state()

    @state.setter
    def state(self, state: int) -> None:
        number = whole(state)
        if not isinstance(number, int) or not 0 <= number < 2**63:
            raise Error(f"the machine has no state {state!r}")
        self._native.set_state(number)

    def reset(self) -> None:
        """Goes back to the initial state."""
        self._native.reset()

    def copy(self) -> Stepper:
        """One that goes on from the same point."""
        return Stepper(self._native.copy(), self._machine)

    def __copy__(self) -> Stepper:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Stepper:
        return self.copy()
