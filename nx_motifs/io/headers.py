"""Telling a table's title and header from its data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import dropwhile

from nx_motifs.core.checks import listed
from nx_motifs.io.header_evidence import is_stranger
from nx_motifs.io.rows import Row, Rows, simplified

SEARCHED = 12  # rows in which a header may stand


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def find_name(names: list[str], pattern: re.Pattern[str]) -> int | None:
    """Return the first column whose simplified name matches."""
    return next((i for i, name in enumerate(names) if pattern.fullmatch(name)), None)


def possible_headers(rows: Rows) -> Iterator[tuple[Row, list[str]]]:
    """Yield each row and comment that may be the header, with its simplified names."""
    for row in [*rows.sample[:SEARCHED], *rows.comment_rows()]:
        yield row, [simplified(cell) for cell in row.cells]


def take_header(rows: Rows, fits: Callable[[list[str]], bool]) -> list[str] | None:
    """Return the first row or comment whose simplified names fit, and drop it with any title."""
    for row, names in possible_headers(rows):
        if fits(names):
            rows.skip(sum(above.line < row.line for above in rows.sample[:SEARCHED]), title=True)
            if rows.sample[:1] == [row]:
                rows.skip(1)
            else:
                rows.take_comment(row.line)
            rows.top = row.line
            return row.cells
    return None


def take_columns(rows: Rows, fits: Callable[[list[str]], bool], maker: str) -> dict[str, int]:
    """Drop a header that a format must have, and return its columns by simplified name."""
    names = take_header(rows, fits)
    if names is None:
        first = rows.sample[0].cells if rows.sample else []
        raise ValueError(
            f"{rows.name} does not have {maker}'s header: it begins with {listed(first)}; "
            "check format="
        )
    return {simplified(name): i for i, name in enumerate(names)}


def _is_phrase(row: Row) -> bool:
    return len(row.cells) == 1 and " " in row.cells[0]


def _is_title(rows: Rows, columns: int, ragged: bool) -> bool:
    first, *body = rows.sample
    if ragged:
        below = list(dropwhile(_is_phrase, body))
        return _is_phrase(first) and bool(below) and not any(map(_is_phrase, below))
    width = usual_width(rows.sample)
    if sum(map(bool, first.cells)) < min(columns, width) and not first.cells[0].isdigit():
        return True
    has_words = any(" " in cell for cell in first.cells) or (
        rows.delimiter == " " and len(first.cells) > 2
    )
    return has_words and len(first.cells) != width and is_stranger(first, body, columns)


def drop_titles(rows: Rows, columns: int = 1, *, ragged: bool = False) -> None:
    """Drop titles: first rows of text in a shape that the rows below them do not have.

    In a table, such a row lacks one of the first `columns` cells, or has another width and shares
    no name with the rest. Where rows are `ragged`, it is one cell of several words.
    """
    while len(rows.sample) > 1 and len(rows.skipped) < SEARCHED:
        if not _is_title(rows, columns, ragged):
            return
        rows.skip(1, title=True)
