"""Specifications."""

from __future__ import annotations

import json
import re
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal, Protocol, runtime_checkable

from . import _files, _native
from ._diagnostics import Diagnostic, diagnostics_of
from ._errors import Error
from ._numbers import whole
from ._records import Guarantee, load
from ._variables import Kind, Variable, declared, letter_names, variables_of


@runtime_checkable
class SpotObject(Protocol):
    """One of Spot's formulas, automata or circuits."""

    def to_str(self) -> str: ...


Formula = str | SpotObject
Names = str | Iterable[str]
Lines = int | str | Guarantee | Iterable[int | str | Guarantee]
Semantics = Literal["moore", "mealy"]


def text_of(source: str | bytes | SpotObject) -> bytes:
    """The bytes of a text, or of what one of Spot's objects prints as: a formula, HOA or AIGER."""
    text = _formula_text(source) if hasattr(source, "ap_name") else source.to_str() if isinstance(source, SpotObject) else source
    if not isinstance(text, str | bytes):
        raise Error(f"expected a text or one of Spot's objects, not {type(source).__name__}")
    return text.encode(errors="replace") if isinstance(text, str) else text


def _formula_text(formula: Any) -> str:
    """Spot leaves names such as `ff` and `OR` unquoted, which would be no signals here. Its brackets show what is a name."""
    bracketed = f"({formula.to_str('spot', parenth=True)})"
    atom = re.compile(r'''"(?:[^"\\]|\\.)*"|\(([A-Za-z_][\w.]*)\)''')
    if all(name == name.lower() and name not in ("tt", "ff") for name in atom.findall(bracketed)):
        return str(formula.to_str())
    return atom.sub(lambda found: f' "{found[1]}"' if found[1] else found[0], bracketed)


def names_of(names: Names | None) -> list[str] | None:
    """A list of names, which may be given as one text with commas."""
    if isinstance(names, str):
        return [name.strip() for name in names.split(",") if name.strip()]
    return None if names is None else list(names)


def lines_of(lines: Lines) -> list[str]:
    """Guarantees, each by its line, as in "#2" by its number, or as a result names it."""
    each = lines.split(",") if isinstance(lines, str) else lines if isinstance(lines, Iterable) else [lines]
    names = ((f"#{line.number}" if line.number else str(line.line)) if isinstance(line, Guarantee) else str(whole(line)).strip() for line in each)
    return [name for name in names if name]


class Spec:
    """What a controller must do. Make one with `from_file`, `from_formula`, `from_text`, `from_automaton` or `build`.

    They take these keywords, which are the command line's options of the same names:

    - `inputs`, `outputs`: the signals of a formula or an automaton. One list may follow from the other, and "/r.*/" is a pattern.
    - `semantics`: "moore" or "mealy", in place of what the file says. Where nothing says, it is Mealy.
    - `hard`: formulas that must hold on every input word.
    - `keep`: guarantees that must be kept on all inputs, by line, by name or as in "#2".
    - `without`: assumptions and guarantees to leave out, named likewise.

    `inputs` and `outputs` have the names of the bits, and `variables` the signals with their types.
    `notes` says what reading had to infer or found suspect, and `diagnostics` the same with places.
    Two specifications are equal if they have the same text and were read in the same way.
    """

    title: str | None
    inputs: list[str]
    outputs: list[str]
    variables: list[Variable]
    semantics: str
    notes: list[str]
    diagnostics: list[Diagnostic]

    def __init__(self, source: bytes, settings: dict[str, Any], naming: list[str] | None = None) -> None:
        self._source, self._settings, self._naming = source, settings, naming
        self._native = _native.Spec(source, settings)
        self.title, self.inputs, self.outputs, self.semantics, self.notes = self._native.facts()
        self.diagnostics = diagnostics_of(self._native.diagnostics())
        self.variables = variables_of(self._native.variables())
        self._signals = {"inputs": letter_names(self.inputs, self.variables, True), "outputs": letter_names(self.outputs, self.variables, False)}

    @classmethod
    def from_file(
        cls,
        path: _files.PathLike,
        /,
        *,
        inputs: Names | None = None,
        outputs: Names | None = None,
        semantics: Semantics | None = None,
        hard: Formula | Iterable[Formula] = (),
        keep: Lines = (),
        without: Lines = (),
        parameters: Mapping[str, int] | None = None,
        part_file: _files.PathLike | None = None,
        component: str | None = None,
        ranges: Mapping[str, range] | None = None,
        **values: int,
    ) -> Spec:
        """Reads TLSF, Spectra, FRET's JSON, an automaton in extended HOA, BoSy's JSON, or LTL.

        `part_file` lists the inputs and outputs. For NAME.ltl without any list, it is NAME.part if there is one.

        `component` picks one of a FRET project, and `ranges` gives its numbers their values, as in `{"speed": range(121)}`.

        Any other keyword overrides a TLSF parameter, as in `clients=3`. Those whose names are taken go in `parameters`.
        """
        name = _files.name_of(path)
        if part_file is None and inputs is None and outputs is None and Path(path).suffix.lower() == ".ltl":
            part_file = next(filter(Path.is_file, [Path(path).with_suffix(".part")]), None)
        if part_file is not None:
            lists = zip((names_of(inputs), names_of(outputs)), _native.partition(_files.name_of(part_file), _files.read(part_file)), strict=True)
            inputs, outputs = (given if listed is None else (given or []) + listed for given, listed in lists)
        source, settings = _files.read(path), _settings(name, inputs, outputs, semantics, hard, keep, without, {**(parameters or {}), **values})
        # Two copies of a file are one specification unless they import.
        folder = {"folder": str(Path(path).absolute().parent)} if re.search(rb'import\s*"', source.replace(b"\0", b"")) else {}
        return cls(source, _with_choices(settings | folder, component, ranges), [name])

    @classmethod
    def from_text(
        cls,
        text: str | bytes,
        /,
        *,
        inputs: Names | None = None,
        outputs: Names | None = None,
        semantics: Semantics | None = None,
        hard: Formula | Iterable[Formula] = (),
        keep: Lines = (),
        without: Lines = (),
        parameters: Mapping[str, int] | None = None,
        component: str | None = None,
        ranges: Mapping[str, range] | None = None,
        **values: int,
    ) -> Spec:
        """Like `from_file`, with the file's content. It cannot import."""
        settings = _settings("the text", inputs, outputs, semantics, hard, keep, without, {**(parameters or {}), **values})
        return cls(text_of(text), _with_choices(settings, component, ranges))

    @classmethod
    def build(
        cls,
        title: str,
        *,
        inputs: Mapping[str, Kind],
        outputs: Mapping[str, Kind],
        assumptions: Mapping[str, str] | None = None,
        guarantees: Mapping[str, str],
        semantics: Semantics | None = None,
        hard: str | Iterable[str] = (),
        keep: Lines = (),
        without: Lines = (),
    ) -> Spec:
        """A typed specification without a file. A type is `bool`, a `range` or a list of names, and "r[4]" names an array.

        A requirement is any formula of the future and the past over typed expressions, as in "G (mode = HEAT -> F[0:30] temp > 20)".
        """
        text = _native.built(title, [declared(inputs), declared(outputs)], [list((assumptions or {}).items()), list(guarantees.items())])
        return cls(text.encode(), _settings(title, None, None, semantics, hard, keep, without, {}))

    @classmethod
    def from_formula(
        cls,
        formula: Formula,
        inputs: Names | None = None,
        outputs: Names | None = None,
        *,
        semantics: Semantics | None = None,
        hard: Formula | Iterable[Formula] = (),
        keep: Lines = (),
        without: Lines = (),
    ) -> Spec:
        """Reads an LTL formula in Spot's syntax, or takes a `spot.formula`."""
        text = text_of(formula)
        return cls(text, _settings("the formula", inputs, outputs, semantics, hard, keep, without, {}), ["-f", text.decode(errors="replace")])

    @classmethod
    def from_automaton(
        cls,
        automaton: str | SpotObject,
        inputs: Names | None = None,
        outputs: Names | None = None,
        *,
        semantics: Semantics | None = None,
        hard: Formula | Iterable[Formula] = (),
    ) -> Spec:
        """Reads an automaton or a game in HOA, or takes one of Spot's. It may name its outputs itself."""
        return cls(text_of(automaton), _settings("the automaton", inputs, outputs, semantics, hard, (), (), {}))

    @property
    def assumptions(self) -> list[Guarantee]:
        """What the environment is taken to do, conjunct by conjunct."""
        return [own for own in self.requirements if own.number is None]

    @property
    def guarantees(self) -> list[Guarantee]:
        """What the controller must do, conjunct by conjunct. Each can be given as `soft`, `keep` or `without`."""
        return [own for own in self.requirements if own.number is not None]

    @property
    def requirements(self) -> list[Guarantee]:
        """The assumptions, and then the guarantees."""
        return [load(Guarantee, own, self._signals) for kind in json.loads(self._native.requirements()) for own in kind]

    def _with_text(self, source: bytes, settled: list[str]) -> Spec:
        """Another text, which gives the `settled` parameters their values. The lines to keep or to leave out would no longer be the same."""
        parameters = [own for own in self._settings["parameters"] if own[0] not in settled]
        return Spec(source, {**self._settings, "name": f"{self._settings['name']} (repaired)", "parameters": parameters, "keep": [], "without": []})

    def _arguments(self) -> str:
        """How the commands that a summary suggests name it."""
        own, words = self._settings, list(self._naming or ["SPEC"])
        words += [word for name, value in own["parameters"] for word in ("-p", f"{name}={value}")]
        for flag, names in (("--ins", own["inputs"]), ("--outs", own["outputs"]), ("--keep", own["keep"] or None), ("--without", own.get("without") or None)):
            words += [] if names is None else [flag, ",".join(f'"{name}"' if "," in name else name for name in names)]
        words += ["--component", own["component"]] if own.get("component") else []
        words += [word for name, low, high in own.get("ranges", []) for word in ("--range", f"{name}={low}..{high}")]
        words += ["--semantics", own["semantics"]] if own["semantics"] else []
        return shlex.join(words + [word for formula in own["hard"] for word in ("--hard", formula)])

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Spec) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._source)

    def _key(self) -> tuple[bytes, dict[str, Any]]:
        return self._source, {name: value for name, value in self._settings.items() if name != "name" and value}

    def __reduce__(self) -> tuple[type[Spec], tuple[bytes, dict[str, Any], list[str] | None]]:
        return Spec, (self._source, self._settings, self._naming)

    def __repr__(self) -> str:
        return f"<riata.Spec {self.title or self._settings['name']!r}: {self.semantics}, inputs {self.inputs}, outputs {self.outputs}>"


def _settings(
    name: str,
    inputs: Names | None,
    outputs: Names | None,
    semantics: str | None,
    hard: Formula | Iterable[Formula],
    keep: Lines,
    without: Lines,
    parameters: Mapping[str, int],
) -> dict[str, Any]:
    formulas = [hard] if isinstance(hard, str | SpotObject) else hard
    return {
        "name": name,
        "inputs": names_of(inputs),
        "outputs": names_of(outputs),
        "semantics": semantics,
        "hard": [text_of(formula).decode(errors="replace") for formula in formulas],
        "keep": lines_of(keep),
        "without": lines_of(without),
        "parameters": [(name, whole(value)) for name, value in parameters.items()],
    }


def _with_choices(settings: dict[str, Any], component: object, ranges: object) -> dict[str, Any]:
    """The settings with those for FRET. A whole number under either name overrides a TLSF parameter, as any other keyword does."""
    numbers = {name: whole(value) for name, value in (("component", component), ("ranges", ranges)) if isinstance(whole(value), int)}
    chosen: dict[str, Any] = {"parameters": [*settings["parameters"], *numbers.items()]}
    if component is not None and "component" not in numbers:
        chosen["component"] = component
    if ranges is not None and "ranges" not in numbers:
        if not isinstance(ranges, Mapping) or not all(isinstance(own, range) and own.step == 1 and own for own in ranges.values()):
            raise Error(f"`ranges` cannot be {ranges!r}\nhelp: give each name a range, as in {{'speed': range(121)}}")
        chosen["ranges"] = [(name, own[0], own[-1]) for name, own in ranges.items()]
    return settings | chosen
