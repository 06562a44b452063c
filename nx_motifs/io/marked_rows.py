"""Rows that begin like a comment, with ``#``, ``%`` or ``//``, and may be data all the same.

Hashtags are names, and so is ``%20``. But people also switch a row off by putting a mark before it.
"""

import re
from collections.abc import Callable, Collection, Iterable

from nx_motifs.core.checks import warn
from nx_motifs.io.rows import Row, Rows

_MARK = re.compile(r"#+|%+|//")


def _mark_of(cell: str) -> str | None:
    found = _MARK.match(cell)
    return found and found[0]


def take_marked_rows(
    rows: Rows, fits: Callable[[Row], bool], ends: Collection[int], nodes: Callable[[], set[str]]
) -> list[Row]:
    """Return those that are data, once all other rows are read. The rest stay comments.

    `fits` tells whether a row has the table's own shape, and `ends` are the columns of the `nodes`.
    """
    shaped = [(row, quoted) for row, quoted in rows.marked_rows() if fits(row)]
    if not shaped:
        return []
    known = nodes() | {row.cell(i) for row, _ in shaped for i in ends if i}
    marks_in_names = set(map(_mark_of, known)) - {None}
    taken: list[Row] = []
    doubtful: list[Row] = []
    for row, is_quoted in shaped:
        name = row.cells[0]
        bare = _MARK.sub("", name, count=1)
        is_prose = not bare or bare[0].isspace() or 0 not in ends
        if is_quoted or (name in known and bare):
            taken.append(row)
        elif not is_prose and bare not in known:
            is_like_others = _mark_of(name) in marks_in_names
            (taken if is_like_others else doubtful).append(row)
    rows.n_comments -= len(taken)
    _warn_of(rows, (row for row in doubtful if row.line > rows.top or known & set(row.cells[1:])))
    return taken


def _warn_of(rows: Rows, doubtful: Iterable[Row]) -> None:
    if skipped := list(doubtful):
        first = skipped[0]
        warn(
            f"{rows.name} has {len(skipped):,} lines that look like edges but are skipped as "
            f"comments, first line {first.line}: {first.cells[:6]}; if {first.cells[0]!r} is a "
            "name, put it in double quotes"
        )
