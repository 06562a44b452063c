"""From a matrix to a graph, whatever kind of file held it; and reading one from a table."""

import re
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import some
from nx_motifs.graphs.matrices import Labels, matrix_nodes
from nx_motifs.io import limits
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import TRUTHS, Column, Grid, objects
from nx_motifs.io.formats.edge_ends import named_ends
from nx_motifs.io.formats.matrix_layout import MatrixLayout, find_layout
from nx_motifs.io.rows import Rows, simplified

_TOTAL = re.compile(r"(?i)(grand |row |column )?(totals?|sum|abundance)\W*|num\W+of hosts sampled")
SIDES: dict[str | None, bool] = {"matrix": False, "biadjacency": True}  # by format: two or not
_SURELY_HALF = 10  # With so many nodes, an empty triangle is seldom chance.
_CELLS_AT_ONCE = 1 << 20


class Entries:
    """The cells that are edges: not zero, not missing, and not below the minimum score."""

    def __init__(self, out: Collector) -> None:
        self._out = out
        self._parts: list[tuple[Array, Array, Array]] = []
        self._count = 0

    def add(self, rows: Any, columns: Any, values: Any) -> None:
        """Add some cells. One row may stand for all."""
        values = np.asarray(values, np.float64)
        if np.isinf(values).any():
            raise ValueError(f"{self._out.name} has an infinite cell; write 0 for no edge")
        kept = np.flatnonzero((values != 0) & ~np.isnan(values))
        kept = kept[self._out.high_enough(Column(values[kept], np.arange(len(kept))))]
        self._count += len(kept)
        limits.check_entries(self._out.name, self._count)
        rows = np.broadcast_to(rows, values.shape)[kept].astype(np.int32)
        self._parts.append((rows, np.asarray(columns)[kept].astype(np.int32), values[kept]))

    def add_dense(self, array: Array) -> None:
        """Add all cells of an array, a few rows at a time to spare memory."""
        step = max(1, _CELLS_AT_ONCE // max(1, array.shape[1]))
        for first in range(0, len(array), step):
            part = array[first : first + step]
            rows, columns = np.nonzero(part)
            self.add(first + rows, columns, part[rows, columns])

    def arrays(self) -> tuple[Array, Array, Array]:
        """Return the rows, the columns and the values."""
        nothing = np.zeros(0, np.int32)
        rows, columns, values = map(np.concatenate, zip((nothing,) * 3, *self._parts, strict=True))
        return rows, columns, values


class Matrix(NamedTuple):
    """A matrix as a file gives it."""

    shape: tuple[int, int]
    entries: Entries
    row_labels: Labels = None
    column_labels: Labels = None
    first: int = 0  # the number of the first row, where there are no labels
    two_sided: bool | None = None  # if the user or the file says which it is
    is_turned: bool = False  # whether its arcs run from the columns to the rows


def _is_symmetric(tails: Array, heads: Array, values: Array) -> bool:
    """Tell whether each entry has its mirror image, with the same value."""
    keys, mirrored = (u.astype(np.int64) << 32 | v for u, v in ((tails, heads), (heads, tails)))
    order, mirrored_order = np.argsort(keys), np.argsort(mirrored)
    is_mutual = np.array_equal(keys[order], mirrored[mirrored_order])
    return is_mutual and np.allclose(values[order], values[mirrored_order], atol=0)


def _settle_direction(out: Collector, size: int, tails: Array, heads: Array, values: Array) -> Any:
    """Call a matrix directed unless it is symmetric. Return which entries to add."""
    if _is_symmetric(tails, heads, values):
        out.evidence.stated = False
        return slice(None) if out.asked_direction else tails <= heads
    is_half = size >= _SURELY_HALF and ((tails <= heads).all() or (tails >= heads).all())
    if is_half and out.asked_direction is None and not out.evidence.stated:
        raise ValueError(
            f"{out.name} fills only one triangle; set {option('directed', False)} if it is half of "
            f"a symmetric matrix, or {option('directed', True)} if each cell is an arc from its "
            "row to its column"
        )
    out.evidence.stated = True
    return slice(None)


def _scores(values: Array) -> Column:
    numbers, codes = np.unique(values, return_inverse=True)
    are_whole = (numbers == numbers.round()).all() and (abs(numbers) < 2**53).all()
    return Column(numbers.astype(np.int64) if are_whole else numbers, codes)


def add_matrix(matrix: Matrix, out: Collector) -> bool:
    """Add an edge from each entry's row to its column. Return whether there are two sides."""
    shape, entries, row_labels, column_labels, first, two_sided, is_turned = matrix
    tails, columns, values = entries.arrays()
    limits.check_nodes(out.name, max(shape), 2 * len(values) + len(row_labels or ()))
    nodes = matrix_nodes(
        out.name, shape, row_labels, column_labels, first=first, two_sided=two_sided
    )
    names = list(map(str, nodes.names))
    if two_sided is None and (totals := [label for label in names if _TOTAL.fullmatch(label)]):
        raise ValueError(
            f"{out.name} has {some(totals)}, which is not the sum of the others; delete it there, "
            f"or set {option('format', 'biadjacency' if nodes.two_sided else 'matrix')} if it is a "
            "node"
        )
    heads = nodes.of_column[columns]
    if nodes.two_sided:
        kept = slice(None)
        out.evidence.stated = False
        out.nodes = {name: {"bipartite": int(i >= shape[0])} for i, name in enumerate(names)}
    else:
        # A food web whose rows and columns differ often fills only one triangle.
        size = len(names) * (shape == (len(names), len(names)))
        kept = _settle_direction(out, size, tails, heads, values)
        out.nodes = {name: {} for name in names}
    scores = _scores(values[kept])
    ends = Column(objects(names), tails[kept]), Column(objects(names), heads[kept])
    sources, targets = reversed(ends) if is_turned else ends
    out.rules["score"] = "sum"
    out.add_columns(sources, targets, {"weight": scores, "score": scores})
    return nodes.two_sided


def _dense(rows: Rows, cells: Grid, columns: list[int]) -> Array:
    """Return some columns as an array, with 0 where a cell is missing."""
    limits.check_cells(rows.name, (len(cells.lines), len(columns)))
    dense = np.zeros((len(cells.lines), len(columns)), order="F")
    for at, column in enumerate(map(cells.column, columns)):
        if column.values.dtype == object:
            spelled = objects(str(TRUTHS.get(cell.lower(), cell)) for cell in column.values)
            column = Column(spelled, column.codes)
        dense[:, at] = rows.numbers(
            Grid(cells.lines, [column]), 0, ", as a matrix's cells must be"
        ).cells()
    return np.where(np.isnan(dense), 0, dense)


def _are_parts(labels: list[str], dense: Array) -> Array:
    """Mark all rows but a last one that holds the totals, as nearly as a sheet shows them."""
    kept = np.ones(len(dense), bool)
    if len(labels) > 2 and (not labels[-1] or _TOTAL.fullmatch(labels[-1])):
        kept[-1] = not np.allclose(dense[-1], dense[:-1].sum(axis=0), rtol=0.005, atol=0.011)
    return kept


def _body(rows: Rows, layout: MatrixLayout) -> tuple[Grid, bool]:
    """Return the rows of cells, and whether blanks stand for their zeros."""
    head, side, body = layout
    rows.n_titles += sum(row.line < (head or body[0]).line for row in rows.sample)
    rows.skip(rows.sample.index(body[0]))
    cells = rows.cells()
    widths = cells.widths()
    is_row = (widths > 0) & ~cells.column(0).texts().where(rows.is_marked)
    inner = [cell for row in body for cell in row.cells[side + 1 :]]
    has_zeros = any(re.fullmatch(r"0([.,]0*)?(e.00)?", cell) for cell in inner)
    if head is not None and side >= 0:
        labels = cells.column(side).texts()
        is_label = labels.where(set(head.cells).__contains__) & ~labels.gaps()
        # Where zeros are written, a label alone is a note, unless a column has it too.
        is_note = (widths <= side + 1) & ~is_label & (has_zeros | labels.gaps())
        for at in np.flatnonzero(is_row & ~is_label).tolist():
            is_note[at] |= layout.is_head_again(cells.row(at))
        rows.n_titles += int((is_row & is_note).sum())
        is_row &= ~is_note
    return cells.where(is_row), not has_zeros or "" in inner


def _check_widths(rows: Rows, layout: MatrixLayout, cells: Grid, has_blanks: bool) -> int:
    """Return the table's width. Refuse one long row, and a short one unless blanks are left off."""
    widths, labels = cells.widths(), layout.side + 1
    width = len(layout.head.cells) if layout.head else int(widths.max(initial=0))
    is_long, is_short = widths > width, widths < width
    is_cut = rows.delimiter == " " or (is_short.sum() == 1 and not has_blanks)
    if (is_odd := (is_long & (is_long.sum() == 1)) | (is_short & is_cut)).any():
        row = cells.first(is_odd)
        raise rows.error(
            row.line,
            f"{len(row.cells) - labels} cells in a matrix of {width - labels} columns; mend the "
            f"line, quote labels that hold the delimiter, or set {option('delimiter')} or "
            f"{option('header')}",
        )
    return int(widths.max(initial=width))


def _with_blank_rows(rows: Rows, layout: MatrixLayout, cells: Grid, dense: Array) -> Array:
    """Return a square matrix without labels or zeros, some of whose rows may be all blank."""
    top = layout.head.line if layout.head else 0
    at = cells.lines - min(line for line in [*rows.empty_rows, cells.lines[0]] if line > top)
    side = max(layout.body[0].written, dense.shape[1])
    if at[-1] >= side or (rows.is_whole and len(at) + len(rows.empty_rows) < side):
        raise ValueError(
            f"{rows.name} has no labels, and blanks hide its shape, which seems to be {at[-1] + 1} "
            f"by {side}; fill the blanks with 0, or set {option('format', 'biadjacency')} if it "
            "has two sides"
        )
    square = np.zeros((side, side))
    square[at, : dense.shape[1]] = dense
    return square


def _is_turned(rows: Rows, layout: MatrixLayout, head_line: int) -> bool:
    """Tell whether a banner above says "pre" or "source", and one beside "post" or "target"."""
    over = [cell for row in rows.sample if row.line < head_line for cell in row.cells]
    beside = [cell for row in layout.body for cell in row.cells[: max(layout.side, 0)]]
    ends = named_ends(list(map(simplified, over + beside)))
    return ends is not None and ends.kind != "alike" and ends.tail < len(over) <= ends.head


def read_matrix(rows: Rows, out: Collector, header: bool | None, two_sided: bool | None) -> bool:
    """Read a matrix in text or in a sheet, and return whether it has two sides."""
    head, side, body = layout = find_layout(rows, header)
    if not body:
        raise ValueError(
            f"{rows.name} has no rows below its labels; check {option('header')} and "
            f"{option('format')}"
        )
    is_turned = _is_turned(rows, layout, head.line if head else 0)
    cells, has_blanks = _body(rows, layout)
    width = _check_widths(rows, layout, cells, has_blanks)
    if head is None and side == 0 and has_blanks and rows.delimiter != " ":
        # Blanks at the end of a row are either all written, or left off a square matrix.
        written = {row.written for row in body}
        width = max(width, written.pop() if len(written) == 1 else len(cells.lines) + 1)
    is_filled = [not cells.column(i).gaps().all() for i in range(width)]
    columns = [i for i in range(side + 1, width) if not layout.is_margin(i, is_filled[i])]
    dense = _dense(rows, cells, columns)
    down = cells.column(side).texts().cells().tolist() if side >= 0 else []
    across = [head.cell(i) for i in columns] if head else []
    may_be_square = not two_sided and (head is None or len(dense) + len(rows.empty_rows) == width)
    if side < 0 and has_blanks and may_be_square and len(dense) != body[0].written:
        dense = dense if dense.all() else _with_blank_rows(rows, layout, cells, dense)
    in_rows, in_columns = _are_parts(down, dense), _are_parts(across, dense.T)
    down, across = list(compress(down, in_rows)), list(compress(across, in_columns))
    if "" in down or "" in across:
        line = cells.lines[down.index("")] if "" in down else (head or body[0]).line
        which = "this row" if "" in down else f"column {columns[across.index('')] + 1}"
        raise rows.error(line, f"{which} has no label; give it one, or delete it")
    n_totals = int((~in_rows).sum() + (~in_columns).sum())
    out.dropped["margins"] += n_totals + width - len(columns) - (side >= 0)
    entries = Entries(out)
    entries.add_dense(dense := dense[np.ix_(in_rows, in_columns)])
    matrix = Matrix(dense.shape, entries, down or None, across or None, 0, two_sided, is_turned)
    return add_matrix(matrix, out)
