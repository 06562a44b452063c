"""Telling a table's title and header from its data."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from nx_motifs.io.rows import MISSING, Row, Rows, is_number, simplified

_SEARCHED = 12  # rows in which a header may stand


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def find_name(names: list[str], pattern: re.Pattern[str]) -> int | None:
    """Return the first column whose simplified name matches."""
    return next((i for i, name in enumerate(names) if pattern.fullmatch(name)), None)


def possible_headers(rows: Rows) -> Iterator[tuple[Row, list[str]]]:
    """Yield each row and comment that may be the header, with its simplified names."""
    for row in [*rows.sample[:_SEARCHED], *rows.comment_rows()]:
        yield row, [simplified(cell) for cell in row.cells]


def take_header(rows: Rows, fits: Callable[[list[str]], bool]) -> list[str] | None:
    """Return the first row or comment whose simplified names fit, and drop it with any title."""
    for row, names in possible_headers(rows):
        if fits(names):
            rows.skip(sum(above.line < row.line for above in rows.sample[:_SEARCHED]), title=True)
            rows.skip(rows.sample[:1] == [row])
            return row.cells
    return None


def _is_stranger(row: Row, body: Sequence[Row], columns: int) -> bool:
    names = {cell for other in body for cell in other.cells[:columns]}
    return not names & set(row.cells[:columns])


def drop_titles(rows: Rows, columns: int) -> None:
    """Drop first rows that differ from the others in width, and share no name with them."""
    width = usual_width(rows.sample)
    while len(rows.sample) > 1 and len(rows.skipped) < _SEARCHED:
        first, *body = rows.sample
        filled = sum(map(bool, first.cells))
        has_words = any(" " in cell for cell in first.cells) or (
            rows.delimiter == " " and len(first.cells) > 2
        )
        odd = len(first.cells) != width and has_words and _is_stranger(first, body, columns)
        if not odd and (filled >= min(columns, width) or first.cells[0].isdigit()):
            return
        rows.skip(1, title=True)


def _shape(cell: str) -> tuple[bool, bool]:
    return bool(re.search(r"\d", cell)), bool(re.search("[a-z]", cell))


def first_row_is_header(rows: Rows, columns: int, header: bool | None) -> bool:
    """Judge a first row whose words we do not know, or ask the user to."""
    if header is not None or len(rows.sample) < 2:
        return bool(header and rows.sample)
    first, *body = rows.sample
    could_be = _is_stranger(first, body, columns)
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
