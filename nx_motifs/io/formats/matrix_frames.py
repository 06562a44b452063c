"""What people put around a matrix: banners over groups of labels, the labels again, and totals."""

import math
import re
from operator import eq
from typing import NamedTuple

from nx_motifs.io.formats.edge_headers import named_ends
from nx_motifs.io.formats.matrix_layout import is_value, rough_value, share
from nx_motifs.io.headers import SEARCHED
from nx_motifs.io.rows import Row, Rows, is_number, simplified

TOTAL = re.compile(r"(?i)(grand |row |column )?(totals?|sum|abundance)\W*|num\W+of hosts sampled")
_WIDEST_BANNER = 4  # columns before the labels


def _are_labels_again(cells: list[str], labels: list[str]) -> bool:
    """Tell whether some cells repeat labels, perhaps with slips, and hold no value of their own."""
    n_same = sum(map(eq, cells, labels))
    return 2 * n_same > len(labels) and not any(
        is_number(cell) and cell != label for cell, label in zip(cells, labels, strict=True)
    )


class Frame(NamedTuple):
    """Where a matrix lies among a table's cells."""

    head: Row
    side: int  # the column of the rows' labels
    columns: list[int]  # of the values
    n_margins: int  # the other columns
    n_above: int  # rows of titles and banners
    is_turned: bool  # whether its banners say that the columns are the sources

    def inside(self, row: Row) -> Row | None:
        """Return a row's label and values, or None if it is a banner, or the head again."""
        if row.line < self.head.line:
            return None
        cells = [row.cell(i) for i in (self.side, *self.columns)]
        labels = [self.head.cell(i) for i in self.columns]
        if row.line > self.head.line and _are_labels_again(cells[1:], labels):
            return None
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            return None
        width = self.n_margins + len(self.columns) + 1
        beyond = row.cells[width:]  # The reader will refuse those.
        return Row(row.line, cells + beyond * any(map(rough_value, beyond)))


def adds_up(total: float, parts: float) -> bool:
    """Tell whether a cell is the sum of some others, as nearly as a sheet shows it."""
    return math.isclose(total, parts, rel_tol=0.005, abs_tol=0.011)


def _n_words(row: Row) -> int:
    return sum(not is_value(cell) for cell in row.cells)


def _is_total(column: int, others: list[int], head: Row, body: list[Row]) -> bool:
    if head.cell(column) and not TOTAL.fullmatch(head.cell(column)):
        return False
    return any(rough_value(row.cell(column)) for row in body) and all(
        adds_up(rough_value(row.cell(column)), sum(rough_value(row.cell(i)) for i in others))
        for row in body
    )


def _is_turned(above: list[Row], body: list[Row], side: int) -> bool:
    """Tell whether a banner above says "pre" or "source", and one beside "post" or "target"."""
    over = [simplified(cell) for row in above for cell in row.cells if cell]
    beside = [simplified(cell) for row in body for cell in row.cells[:side] if cell]
    ends = named_ends(over + beside)
    return ends is not None and ends[0] < len(over) <= ends[1]


def _column_of_labels(head: Row, below: list[Row]) -> int | None:
    """Return the column of words with the most of the head's labels, or else the first one."""
    first = {i: [row.cell(i) for row in below] for i in range(_WIDEST_BANNER + 1)}
    worded = [i for i, cells in first.items() if share([not is_value(one) for one in cells]) > 0.5]
    labels = set(head.cells) - {""}
    return max(worded, key=lambda i: len(labels.intersection(first[i])), default=None)


def _holds_ids(rows: list[Row], column: int) -> bool:
    """Tell whether a column has numbers or dates in most rows. A banner has a few at most."""
    return share([row.cell(column)[:1].isdigit() for row in rows]) > 0.5


def find_frame(rows: Rows) -> Frame | None:
    """Return the frame of a table's first rows, if they would be a labelled matrix within one."""
    top = rows.sample[:SEARCHED]
    head = max(top, key=_n_words)
    below = [row for row in rows.sample if row.line > head.line and row.cells[1:] != head.cells[1:]]
    if _n_words(head) < 2 or len(below) < 2:
        return None
    side = _column_of_labels(head, below)
    if side is None or any(_holds_ids(below, column) for column in range(side)):
        return None
    body = [row for row in below if row.cell(side)]
    width = max(len(row.cells) for row in [head, *body])

    def is_margin(column: int) -> bool:
        cells = [row.cell(column) for row in body]
        repeats_labels = _are_labels_again(cells, [row.cell(side) for row in body])
        return not head.cell(column) and (repeats_labels or not any(cells))

    columns = [i for i in range(side + 1, width) if not is_margin(i)]
    if len(columns) > 2 and _is_total(columns[-1], columns[:-1], head, body):
        columns.pop()
    if len(columns) < 2 or width == len(columns) + 1 or not all(map(head.cell, columns)):
        return None
    has_words = share([not is_value(head.cell(i)) for i in columns]) > 0.5
    if not has_words or share([is_value(row.cell(i)) for row in body for i in columns]) < 0.9:
        return None
    above = [row for row in top if row.line < head.line]
    n_margins = width - len(columns) - 1
    return Frame(head, side, columns, n_margins, len(above), _is_turned(above, body, side))
