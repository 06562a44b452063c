"""Telling a table's title and header from its data.

A header whose words we do not know shares no name with the rows below it. That is not enough, since
an edge between two rare nodes does not either. So each further way in which it stands out counts.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import dropwhile

from nx_motifs.base.words import listed
from nx_motifs.core.checks import option
from nx_motifs.io.columns import MISSING, Row, is_date, is_number
from nx_motifs.io.rows import Rows, simplified

SEARCHED = 12  # rows in which a header may stand
_SURE, _DOUBTFUL = 3, 2  # points for being a header
_LEAST_ROWS = 3  # It takes so many rows below a first one to show what a column is like.
_NOUNS = re.compile(
    r"(name|id|type|class|kind|label|group|species|taxon|taxa|taxonomy|gene|protein|node|neuron"
    r"|predator|prey|consumer|resource|host|parasite|plant|pollinator|parent|child|user|item"
    r"|left|right|first|second|partner)s?"
)
_MARKS: list[Callable[[str], object]] = [
    re.compile(mark).search for mark in (r"\d", "[a-z]", "[A-Z]", "[A-Za-z][._][A-Za-z]", " ")
]


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def find_name(names: list[str], pattern: re.Pattern[str]) -> int | None:
    """Return the first column whose simplified name matches."""
    return next((i for i, name in enumerate(names) if pattern.fullmatch(name)), None)


def possible_headers(rows: Rows) -> Iterator[tuple[Row, list[str]]]:
    """Yield each row and comment that may be the header, with its simplified names."""
    for row in [*rows.sample[:SEARCHED], *rows.top_comments()]:
        yield row, [simplified(cell) for cell in row.cells]


def take_header(rows: Rows, fits: Callable[[list[str]], bool]) -> list[str] | None:
    """Return the first row or comment whose simplified names fit, and drop it with any title."""
    for row, names in possible_headers(rows):
        if fits(names):
            rows.skip(sum(above.line < row.line for above in rows.sample[:SEARCHED]), title=True)
            if rows.sample[:1] == [row]:
                rows.skip(1)
            else:
                rows.comment_lines.discard(row.line)
            rows.top = row.line
            return row.cells
    return None


def take_columns(
    rows: Rows, fits: Callable[[list[str]], bool], maker: str
) -> tuple[list[str], dict[str, int]]:
    """Drop a header that a format must have, and return it, and its columns by simplified name."""
    names = take_header(rows, fits)
    if names is None:
        first = rows.sample[0].cells if rows.sample else []
        raise ValueError(
            f"{rows.name} does not have {maker}'s header: it begins with {listed(first)}; check "
            f"{option('format')}"
        )
    return names, {simplified(name): i for i, name in enumerate(names)}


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
    while len(rows.sample) > 1 and rows.n_titles < SEARCHED:
        if not _is_title(rows, columns, ragged):
            return
        rows.skip(1, title=True)


def words(cell: str) -> list[str]:
    """Split a cell at its marks, its digits and its capitals."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def _are_twins(first: str, second: str) -> bool:
    """Tell whether two names differ in one of several words, as ``pre_id`` and ``post_id`` do."""
    one, other = words(first), words(second)
    return 1 < len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def is_stranger(row: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a row shares no name with others, in the first columns."""
    names = {cell for other in body for cell in other.cells[:columns]}
    return not names & set(row.cells[:columns])


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell) and not is_date(cell)


def _heads_numbers(first: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a word stands above a column of numbers or of dates."""
    for column, cell in enumerate(first.cells):
        below = [row.cell(column) for row in body if row.cell(column).lower() not in MISSING]
        # Among names, a word above numbers is a header only if it is no exception in its row.
        telling = column >= columns or (
            (len(below) > 4 or len(first.cells) > columns)
            and not any(map(is_number, first.cells[:columns]))
        )
        if _is_word(cell) and telling and below and not any(map(_is_word, below)):
            return True
    return False


def _points(first: Row, body: Sequence[Row]) -> float:
    """Count the ways in which a row of words, none of which comes again, stands out."""
    cells = {cell for row in body for cell in row.cells}
    filled = [cell for cell in first.cells if cell]
    if len(body) < _LEAST_ROWS or not all(map(_is_word, filled)) or not cells.isdisjoint(filled):
        return 0
    known = set(words(" ".join(cells)))
    own = [set(words(cell)) - known for cell in first.cells]
    points = 0.0
    for column, cell in enumerate(first.cells):
        below = {row.cell(column) for row in body}
        is_odd = any(all(bool(has(other)) != bool(has(cell)) for other in below) for has in _MARKS)
        points += is_odd * (0.7 if len(body) > 4 else 0.5)
        points += len(below) <= len(body) / 3 and len(below) <= 3
        points += 1.5 * any(map(_NOUNS.fullmatch, own[column]))
        twins = (i for i in range(column) if _are_twins(first.cells[i], cell))
        points += any(own[i] & own[column] for i in twins)
    return points


def _shape(cell: str) -> tuple[bool, bool]:
    return bool(re.search(r"\d", cell)), bool(re.search("[a-z]", cell))


def _has_other_shapes(first: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a row has plain words where all others have ids, such as ``YAL001C``."""
    shapes = {_shape(cell) for row in body for cell in row.cells[:columns]}
    own = set(map(_shape, first.cells[:columns]))
    return len(body) >= 5 and not shapes & own and all(has_letters for _, has_letters in own)


def judge_first_row(rows: Rows, columns: int) -> bool | None:
    """Tell whether the first of several rows is a header. Return None if it may be either."""
    first, *body = rows.sample
    if is_stranger(first, body, columns) and _heads_numbers(first, body, columns):
        return True
    points = _points(first, body)
    if points >= _SURE:
        return True
    return None if points >= _DOUBTFUL or _has_other_shapes(first, body, columns) else False


def first_row_is_header(rows: Rows, columns: int, header: bool | None) -> bool:
    """Obey `header`, or judge the first row, or else ask the user to."""
    if header is not None or len(rows.sample) < 2:
        return bool(header and rows.sample)
    verdict = judge_first_row(rows, columns)
    if verdict is None:
        first = rows.sample[0]
        raise rows.error(
            first.line,
            f"{first.cells[:6]} may be a header or data; set {option('header', True)} or "
            f"{option('header', False)}",
        )
    return verdict
