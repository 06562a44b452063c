"""Where a matrix lies among a table's first rows, and whether it is one.

People put titles and banners around a matrix, give its labels again, or leave them out. To tell it
from a list of edges, we ask what it would be as a list: a matrix's cells make poor nodes, since
many are zero, fractions, or equal to their neighbour.
"""

import re
from collections.abc import Iterable
from itertools import chain, dropwhile
from statistics import median
from typing import NamedTuple

from nx_motifs.base.checks import option
from nx_motifs.graphs.matrices import as_r_spells
from nx_motifs.io.columns import MISSING, TRUTHS, Row, is_number, rough_value
from nx_motifs.io.formats.edge_attributes import SCORE_NAMES
from nx_motifs.io.formats.edge_ends import named_ends
from nx_motifs.io.rows import SEARCHED, Rows, simplified

_LOOKED_AT = 200  # cells of a row
_WIDEST_BANNER = 4  # columns before the labels
_WIDEST_LIST = 8  # columns of numbers
_MANY = 0.25  # So many zeros, or repeats, are usual in a matrix and not in a list of edges.


class MatrixLayout(NamedTuple):
    """Where the parts of a table would be, if it is a matrix."""

    head: Row | None  # with a cell above each column
    side: int  # the column of the rows' labels, or -1
    body: list[Row]

    def is_head_again(self, row: Row) -> bool:
        """Tell whether a row gives the columns' labels once more."""
        labels = self.head.cells[self.side + 1 :] if self.head else []
        pairs = zip(labels, row.cells[self.side + 1 :], strict=False)
        return 2 * sum(a == b and not _is_value(a) for a, b in pairs) > sum(map(bool, labels))

    def is_margin(self, column: int, is_filled: bool) -> bool:
        """Tell whether a column has no label, and is empty or gives the rows' labels once more."""
        if self.head is None or self.side < 0 or self.head.cell(column):
            return False
        labels_again = (row.cell(column) == row.cell(self.side) for row in self.body)
        return not is_filled or _share(labels_again) > 0.5


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in MISSING or cell.lower() in TRUTHS


def _share(flags: Iterable[object]) -> float:
    truths = list(map(bool, flags))
    return sum(truths) / max(1, len(truths))


def _run_on(cells: list[str]) -> bool:
    """Tell whether three or more cells are consecutive whole numbers."""
    sizes = list(map(rough_value, cells))
    return len(cells) > 2 and sizes == [sizes[0] + i for i in range(len(cells))]


def _n_shared(head: Row, body: list[Row], side: int) -> int:
    """Count the rows whose label is above some column too."""
    above = set(head.cells) - {""}
    labels = {row.cell(side) for row in body}
    return sum(label in above or as_r_spells(label) in above for label in labels - {""})


def _numbers_are_a_head(rows: Rows, first: Row, body: list[Row]) -> bool:
    """Tell whether a first row of numbers labels the columns."""
    corner, *labels = first.cells
    if not body or not all(map(str.isdecimal, labels)) or len(set(labels)) < len(labels):
        return False
    is_each_once = len({row.cells[0] for row in body}) == len(body)
    has_all = _n_shared(first, body, 0) == len(body) > 1
    highest = max(rough_value(cell) for row in body for cell in ["", *row.cells[1:_LOOKED_AT]])
    stand_out = len(labels) > 1 and min(map(rough_value, labels)) > 10 * highest
    if is_number(corner) and all(row.written == len(first.cells) + 1 for row in body):
        return len(labels) > 1 and is_each_once
    if is_number(corner):  # pandas numbers the columns, even if it leaves out the index.
        is_counted = len(labels) > 2 and _run_on(first.cells)
        if is_counted and has_all and len(body) == len(labels):
            problem = "the first row and column may be a matrix's labels, or its cells"
            raise rows.error(
                first.line, f"{problem}; set {option('header', True)} or {option('header', False)}"
            )
        height = len(body) + len(rows.empty_rows)
        is_square = height == len(first.cells) if rows.is_whole else len(body) <= len(labels)
        return (is_counted or stand_out) and (is_square or len(labels) > _WIDEST_LIST)
    diagonal = [row.cell(i) for i, row in enumerate([first, *body], bool(corner))]
    if not corner:
        return all(row.cells[0] for row in body) and (any(diagonal) or _run_on(labels) or has_all)
    if len(labels) == len(body) + 1 and not any(map(rough_value, diagonal)):
        return False  # With this row, the matrix is square and has an empty diagonal.
    return (
        (_run_on(labels) and is_each_once)
        or stand_out
        or all(is_number(row.cells[0]) for row in body)
    )


def _find_head(rows: Rows, header: bool | None) -> tuple[Row | None, list[Row]]:
    """Return the row of the columns' labels, if there is one, and the rows of cells."""
    sample = rows.sample
    width = max(len(row.cells) for row in sample[len(sample) // 2 :])

    def merit(at: int) -> tuple[int, bool, int, int]:
        row, below = sample[at], sample[at + 1 :]
        shared = max(_n_shared(row, below, side) for side in range(_WIDEST_BANNER + 1))
        n_words = sum(not _is_value(cell) for cell in row.cells)
        has_labels = len({one.cells[0] for one in below}) == len(below)
        is_top = rows.delimiter != " " or len(row.cells) >= width - has_labels  # and no title
        return shared, is_top, min(n_words, width - 1), at * (rows.delimiter == " ")

    worded = [
        at
        for at, row in enumerate(sample[:-1][:SEARCHED])
        if _share(not _is_value(cell) for cell in row.cells[1:_LOOKED_AT] if cell) > 0.5
    ]
    at = max(worded, key=merit, default=-1)
    if worded and header is not False and any(merit(at)[:2]):
        return sample[at], sample[at + 1 :]
    # A word alone is a title, unless it may be the label of a row of blanks.
    body = list(dropwhile(lambda row: row.written < 2 and not _is_value(row.cells[0]), sample))
    body = body[at + 1 :] if header is not False else body
    if body and (header or (header is None and _numbers_are_a_head(rows, body[0], body[1:]))):
        return body[0], body[1:]
    comments = [row for row in rows.top_comments()[:1] if _n_shared(row, body, 0) == len(body)]
    return (comments[0] if comments and len(body) > 1 else None), body


def find_layout(rows: Rows, header: bool | None) -> MatrixLayout:
    """Return how a table that has rows is laid out, on the assumption that it is a matrix."""
    head, body = _find_head(rows, header)
    firsts = [row.cells[0] for row in body]
    has_words = _share(not _is_value(cell) for cell in firsts) > 0.5
    if head is None or not body:
        are_ids = _run_on(firsts) or all(re.fullmatch(r"\d{5,}", cell) for cell in firsts)
        is_wide = all(row.written > _WIDEST_LIST for row in body)
        is_odd = len(set(firsts)) == len(body) != len(body[0].cells) if body else False
        return MatrixLayout(head, 0 if has_words or (are_ids and is_wide and is_odd) else -1, body)
    for side in range(1, _WIDEST_BANNER + 1):  # A banner has its words in few rows, and no ids.
        if _share(row.cell(side - 1)[:1].isdigit() for row in body) > 0.5:
            break
        is_banner = _share(row.cell(i) for row in body for i in range(side)) <= 0.5
        has_labels = _share(not _is_value(row.cell(side)) for row in body) > 0.5
        if has_labels and (is_banner or _n_shared(head, body, side) > _n_shared(head, body, 0)):
            return MatrixLayout(head, side, body)
    corner, width = head.cells[0], max(len(row.cells) for row in body)
    lacks_corner = len(head.cells) + 1 in (width, max(row.written for row in body))
    if corner and (
        (lacks_corner and head.written == len(head.cells)) or set(head.cells) == set(firsts)
    ):
        is_bare = not has_words and width == len(head.cells) == len(body)
        if not is_bare:  # R writes no corner.
            return MatrixLayout(Row(head.line, ["", *head.cells]), 0, body)
    is_square = rows.is_whole and len(head.cells) == len(body) == width
    has_numbers = not is_number(corner) and all(map(is_number, head.cells[1:]))
    are_labels = _run_on(firsts) or _n_shared(head, body, 0) == len(body)
    is_labelled = has_words or not corner or has_numbers or (are_labels and not is_square)
    return MatrixLayout(head, 0 if is_labelled else -1, body)


def _judge_bare(sizes: list[list[float]], is_square: bool) -> bool | None:
    """Judge rows of numbers. As edges, they would have their ends in the first two."""
    width = len(sizes[0])
    empty_ends = sum(not any(row[:2]) for row in sizes)
    if width < 3 or len(sizes) < 2:
        return None if width == 2 and empty_ends > 1 else False
    are_flags = set(chain(*sizes)) <= {0, 1} and (len(sizes) > 2 or width > 3)
    if are_flags or width > _LOOKED_AT // 2 or empty_ends >= max(2, _MANY * len(sizes)):
        return True
    if is_square and not any(row[i] for i, row in enumerate(sizes)):
        return True
    if width == 3:
        return None if any(size % 1 and size < 100 for row in sizes for size in row[:2]) else False
    if is_square and sizes == [list(column) for column in zip(*sizes, strict=True)]:
        return True
    are_no_ends = _share(row[0] == row[1] or row[0] % 1 or row[1] % 1 for row in sizes) >= _MANY
    highest = [max(map(abs, column)) for column in zip(*sizes, strict=True)]
    are_alike = max(highest) <= 10 * median(highest) and (is_square or width > _WIDEST_LIST)
    if are_no_ends or are_alike:
        return (are_no_ends and are_alike) or None
    is_sparse = _share(not size for row in sizes for size in row[1:]) >= _MANY
    has_ids = len({row[0] for row in sizes}) == len(sizes) > 3
    is_labelled = has_ids and (is_sparse or width == len(sizes) + 1)
    return None if width > _WIDEST_LIST or is_labelled else False


def _judge_labelled(labels: list[str], sizes: list[list[float]], has_corner: bool) -> bool | None:
    """Judge rows of a label and numbers. As edges, they would link each label to a number."""
    width, second = len(sizes[0]), [row[0] for row in sizes]
    zeros = _share(not size for size in chain(*sizes))
    has_fractions = any(size % 1 or size < 0 for size in second)
    if all(map(is_number, labels)):  # They may be an index that pandas wrote, before the two ends.
        return _judge_bare(sizes, is_square=False) or (None if zeros > 0.5 else False)
    if has_corner or len(set(labels)) < 0.9 * len(labels):
        return has_corner or (None if has_fractions and width > 2 else False)
    is_sparse = zeros >= _MANY and (width > 2 or second.count(0) > 1)
    are_ids = width <= _WIDEST_LIST and all(re.search(r"\d{4}", label) for label in labels)
    is_hollow = len(sizes) == width > 2 and not any(row[i] for i, row in enumerate(sizes))
    if is_hollow or (is_sparse and not are_ids):
        return True
    return None if is_sparse or has_fractions or width > 2 or set(second) <= {0, 1} else False


def _may_have_notes(columns: list[list[str]]) -> bool:
    """Tell whether a table is a sparse matrix, but for some columns of text."""
    numbers = [cells for cells in columns if any(cells) and all(map(_is_value, cells))]
    zeros = _share(not rough_value(cell) for cell in chain(*numbers) if cell)
    has_names = columns[0] not in numbers and columns[1] not in numbers
    if has_names:  # Two labels, such as genus and species, have no name in common.
        return len(numbers) > _WIDEST_LIST and zeros > 0.6 and not {*columns[0]} & {*columns[1]}
    are_loops = any(map(str.__eq__, *columns[:2])) or not all(one in numbers for one in columns[:2])
    return len(numbers) > 2 and len(columns[0]) > 2 and zeros >= _MANY and are_loops


def is_matrix(rows: Rows, header: bool | None) -> bool | None:
    """Tell whether a table is a matrix. Return None if it may as well be a list of edges."""
    head, side, body = layout = find_layout(rows, header)
    body = [row for row in body if not layout.is_head_again(row)]
    width = min(max((len(row.cells) for row in [*body, head] if row), default=0), _LOOKED_AT)
    columns = [
        i
        for i in range(side + 1, width)
        if not layout.is_margin(i, any(row.cell(i) for row in body))
    ]
    values = [[row.cell(i) for i in columns] for row in body]
    filled = list(filter(None, chain(*values)))
    labels = [row.cell(side) for row in body] if side >= 0 else []
    if not filled or len(columns) < 2:
        return False
    wordiness = _share(not _is_value(cell) for cell in filled)
    shared = _n_shared(head, body, side) if head and labels else 0
    if shared > max(1, len(columns) / 2) and len(set(labels)) >= 0.9 * len(labels):
        return wordiness < 0.5 or (shared > 3 and set(labels).isdisjoint(filled))
    if head:
        names = list(map(simplified, head.cells))
        above = [row for row in rows.sample if row.line < head.line and row.written == head.written]
        if (
            named_ends(names)
            or set(names) & set(SCORE_NAMES)
            or len(above) + 1 >= max(len(body), 2)
        ):
            return False
    if wordiness > 0.05:  # A few words are typing errors, at which the reader will point.
        first = int(head is not None and not head.cells[0] and width > 2)
        table = [[row.cell(i) for row in body] for i in range(first, width)]
        return None if _may_have_notes(table) else False
    if rows.delimiter == " " and len({len(row.cells) for row in body[:-1]}) > 1:
        return False
    sizes = [[min(rough_value(cell), 1e300) for cell in row] for row in values]
    if labels and head:
        is_numbered = len(columns) > 2 and all(map(is_number, head.cells[1:]))
        is_shared = shared and len(set(labels)) == len(labels) and not all(map(is_number, labels))
        return bool(is_numbered or is_shared) or _judge_labelled(labels, sizes, not head.cell(side))
    if labels:
        return _judge_labelled(labels, sizes, has_corner=False)
    heights = len(body), len(body) + len(rows.empty_rows)
    return _judge_bare(sizes, is_square=rows.is_whole and len(columns) in heights)
