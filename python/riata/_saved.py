"""A result as a JSON file: the object of `--json`, and under "saved" what else it takes to load it whole."""

from __future__ import annotations

import json
from typing import Any

from . import _files
from ._errors import Error
from ._machine import restored
from ._results import SAVED_FORMAT, Build, Explanation, Outcome, Repairs, Report, Simulation, assemble
from ._spec import Spec

_KINDS = {kind.__name__: kind for kind in (Outcome, Build, Explanation, Repairs, Simulation)}


def load(path: _files.PathLike) -> Outcome:
    """The result that `Outcome.save` has written to a file."""
    return _read(_files.read(path), _files.name_of(path))


def loads(text: str | bytes) -> Outcome:
    """The result that `Outcome.to_json` has given as text."""
    return _read(text, "the text")


def _read(text: str | bytes, name: str) -> Outcome:
    try:
        data = json.loads(text)
        saved = data.pop("saved")
        if saved["format"] > SAVED_FORMAT:
            raise Error(f"{name}: format version {saved['format']} is newer than this Riata reads\nhelp: upgrade Riata")
        return _result(data, saved)
    except Error:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError) as error:
        cause = f"it has no {error}" if isinstance(error, KeyError) else str(error)
        raise Error(f"{name} is not a result that `save` has written: {cause}") from None


def _result(data: dict[str, Any], saved: dict[str, Any]) -> Outcome:
    settings = saved["settings"] | {key: [tuple(own) for own in saved["settings"][key]] for key in ("parameters", "ranges") if key in saved["settings"]}
    spec = Spec(_bytes(saved["source"]), settings, saved["naming"])
    machine, opponent = data["machine"], data["counter_strategy"]
    return assemble(
        _KINDS[saved["kind"]],
        Report(saved["summary"], saved["page"], json.dumps(data), spec),
        machine and restored(machine.encode(), spec, saved["bound"], saved["contract"], False),
        opponent and restored(opponent.encode(), spec, None, None, True),
        [_bytes(file) for file in saved["files"]],
    )


def _bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
