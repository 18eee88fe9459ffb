"""The one exception."""

from ._diagnostics import Diagnostic, diagnostics_of


class Error(Exception):
    """Bad input. Its text names the cause, marks the place in the source, and says what to do.

    `kind` is `input`, `unsupported`, `io`, `stopped` (a call without a verdict ran out of time or memory)
    or `internal` (a result failed Riata's own check). `line` and `column` count from 1, where there is a place.
    `diagnostic` has the cause, the place and the advice apart.
    """

    __module__ = "riata"

    def __init__(self, message: str, kind: str = "input", line: int | None = None, column: int | None = None, details: str | None = None) -> None:
        super().__init__(message)
        self.kind = kind
        self.line = line
        self.column = column
        cause, _, advice = message.partition("\nhelp: ")
        self.diagnostic = diagnostics_of(details)[0] if details else Diagnostic("error", cause, advice or None, None, line, column, None)
