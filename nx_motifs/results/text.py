"""Numbers and tables as plain text."""

from typing import Any

from nx_motifs.base.words import counted
from nx_motifs.core.sketch import Sketch

_GAP = "  "


class Bound(str):
    """A number of which only a limit is known, such as ``< 0.001``."""


def show_number(value: Any) -> str:
    """Write a table's cell: integers in full, and other numbers to four digits."""
    if isinstance(value, float):
        return f"{value:.0f}" if 1e4 <= abs(value) < 1e12 else f"{value:.4g}"
    return str(value)


def _with_descriptions(header: list[Any], rows: list[list[Any]]) -> tuple[list[Any], list[Any]]:
    """Add a last column of plain words, if the rows are of patterns and it says anything."""
    words = [
        first.description if isinstance(first, Sketch) and first.description != first.name else ""
        for first, *_ in rows
    ]
    if "description" in header or not any(words):
        return header, rows
    return [*header, "description"], [[*row, w] for row, w in zip(rows, words, strict=True)]


def text_table(header: list[Any], rows: list[list[Any]], width: int | None = None) -> str:
    """Align a table: the first column and those of words left, and the others right.

    With a `width`, the columns that do not fit are left out, and a last line says so.
    """
    header, rows = _with_descriptions(header, rows)
    columns: list[list[str]] = []
    used = -len(_GAP)
    for i, (name, *values) in enumerate(zip(header, *rows, strict=True)):
        cells = [show_number(value) for value in (name, *values)]
        align = str.ljust if i == 0 or all(type(value) is str for value in values) else str.rjust
        longest = max(map(len, cells))
        used += len(_GAP) + longest
        if width is not None and used > width and i > 1:
            break
        columns.append([align(cell, longest) for cell in cells])
    lines = [_GAP.join(row).rstrip() for row in zip(*columns, strict=True)]
    if left_out := len(header) - len(columns):
        lines.append(f"... and {counted(left_out, 'more column')}")
    return "\n".join(lines)
