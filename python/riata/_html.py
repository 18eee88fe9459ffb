"""HTML for notebooks. Users' text is escaped wherever it goes in."""

from collections.abc import Sequence
from html import escape

from ._variables import Value, values_of

_CELL = "padding:2px 8px;text-align:center;font-family:monospace;"
_LOOP = "background:rgba(200,150,40,.18);"
_MARK = "outline:2px dashed #b4480f;outline-offset:-2px;"


def framed(page: str) -> str:
    """A whole page in a frame of its own, which keeps its style and script apart. The page sets the height."""
    return f'<div><iframe title="Riata" style="width:100%;height:640px;border:0" srcdoc="{escape(page)}"></iframe></div>'


def steps(stem: Sequence[Sequence[str]], loop: Sequence[Sequence[str]], signals: Sequence[str], marked: int | None = None) -> str:
    """A lasso as a table with a row for each signal, and its loop shaded."""
    letters = [values_of(letter, signals) for letter in [*stem, *loop]]

    def cell(value: Value) -> str:
        return "<b>1</b>" if value is True else "·" if value is False else escape(str(value))

    def row(tag: str, name: str, texts: Sequence[str]) -> str:
        styles = (_CELL + _LOOP * (step >= len(stem)) + _MARK * (step == marked) for step in range(len(letters)))
        cells = "".join(f'<{tag} style="{style}">{text}</{tag}>' for style, text in zip(styles, texts))
        return f'<tr><th style="{_CELL}text-align:left">{escape(name)}</th>{cells}</tr>'

    rows = [row("td", name, [cell(letter[name]) for letter in letters]) for name in signals]
    caption = '<caption style="caption-side:bottom;text-align:left;white-space:nowrap">The shaded steps repeat for ever.</caption>'
    return f"<table>{caption}{row('th', 'step', [str(step) for step in range(len(letters))])}{''.join(rows)}</table>"


def code(text: str) -> str:
    return f"<code>{escape(text)}</code>"
