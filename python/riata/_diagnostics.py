"""Errors, warnings and notes on the input."""

from __future__ import annotations

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """`severity` is "error", "warning" or "note". The place, if there is one, counts from 1 and ends before `end_column`."""

    severity: str
    message: str
    help: str | None
    file: str | None
    line: int | None
    column: int | None
    end_column: int | None

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}:{self.column}: " if self.file else ""
        return f"{place}{self.severity}: {self.message}" + (f"\nhelp: {self.help}" if self.help else "")


def diagnostics_of(text: str) -> list[Diagnostic]:
    return [Diagnostic(**fields) for fields in json.loads(text)]
