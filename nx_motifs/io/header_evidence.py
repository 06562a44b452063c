"""Whether a table's first row is a header, where we do not know its words.

A header shares no name with the rows below it. That is not enough, since an edge between two rare
nodes does not either. So each further way in which the row stands out counts a point.
"""

import re
from collections.abc import Callable, Sequence

from nx_motifs.io.rows import MISSING, Row, Rows, is_date, is_number

_SURE, _DOUBTFUL = 3, 2  # points
_LEAST_ROWS = 3  # It takes so many rows below a first one to show what a column is like.
_NOUNS = re.compile(
    r"(name|id|type|class|kind|label|group|species|taxon|taxa|taxonomy|gene|protein|node|neuron"
    r"|predator|prey|consumer|resource|host|parasite|plant|pollinator|parent|child|user|item)s?"
)
_OF_TAILS = {"source", "src", "from", "pre", "presynaptic", "sender", "regulator", "upstream"}
_OF_HEADS = {"target", "tgt", "dst", "to", "post", "postsynaptic", "receiver", "downstream"}
_MARKS: list[Callable[[str], object]] = [
    re.compile(mark).search for mark in (r"\d", "[a-z]", "[A-Z]", "[A-Za-z][._][A-Za-z]", " ")
]


def _words(cell: str) -> list[str]:
    """Split a cell at its marks, its digits and its capitals."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def are_twins(first: str, second: str) -> bool:
    """Tell whether two names differ in one of several words, as ``pre_id`` and ``post_id`` do."""
    one, other = _words(first), _words(second)
    return 1 < len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def are_reversed(first: str, second: str) -> bool:
    """Tell whether two names put an arc's head before its tail, as ``post_id, pre_id`` do."""
    one, other = set(_words(first)), set(_words(second))
    return bool((one - other) & _OF_HEADS and (other - one) & _OF_TAILS)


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
    known_words = set(_words(" ".join(cells)))
    own_words = [set(_words(cell)) - known_words for cell in first.cells]
    points = 0.0
    for column, cell in enumerate(first.cells):
        below = {row.cell(column) for row in body}
        is_odd = any(all(bool(has(other)) != bool(has(cell)) for other in below) for has in _MARKS)
        points += is_odd * (0.7 if len(body) > 4 else 0.5)
        points += len(below) <= len(body) / 3 and len(below) <= 3
        points += 1.5 * any(map(_NOUNS.fullmatch, own_words[column]))
        twins = (i for i in range(column) if are_twins(first.cells[i], cell))
        points += any(own_words[i] & own_words[column] for i in twins)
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
            f"{first.cells[:6]} may be a header or data; set header=True or header=False",
        )
    return verdict
