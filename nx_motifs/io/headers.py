"""Telling a table's title and header from its data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import dropwhile

from nx_motifs.core.checks import listed
from nx_motifs.io.rows import MISSING, Row, Rows, is_number, simplified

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
            rows.skip(rows.sample[:1] == [row])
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


def is_stranger(row: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a row shares no name with others, in the first columns."""
    names = {cell for other in body for cell in other.cells[:columns]}
    return not names & set(row.cells[:columns])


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


def _shape(cell: str) -> tuple[bool, bool]:
    return bool(re.search(r"\d", cell)), bool(re.search("[a-z]", cell))


def first_row_is_header(rows: Rows, columns: int, header: bool | None) -> bool:
    """Judge a first row whose words we do not know, or ask the user to."""
    if header is not None or len(rows.sample) < 2:
        return bool(header and rows.sample)
    first, *body = rows.sample
    could_be = is_stranger(first, body, columns)
    for column, cell in enumerate(first.cells if could_be else ()):
        below = [row.cell(column) for row in body if row.cell(column).lower() not in MISSING]
        is_word = cell.lower() not in MISSING and not is_number(cell)
        # Among names, a word above numbers is a header only if it is no exception in its row.
        telling = column >= columns or (
            len(below) > 4 and not any(map(is_number, first.cells[:columns]))
        )
        if is_word and telling and below and all(map(is_number, below)):
            return True
    shapes = {_shape(cell) for row in body for cell in row.cells[:columns]}
    if (
        len(body) >= 5
        and not shapes & set(map(_shape, first.cells[:columns]))
        and all(_shape(c)[1] for c in first.cells[:columns])
    ):
        raise rows.error(
            first.line,
            f"{first.cells[:columns]} may be a header or data; set header=True or header=False",
        )
    return False
