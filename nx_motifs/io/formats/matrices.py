"""From a matrix to a graph, whatever kind of file held it."""

from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import some, warn
from nx_motifs.core.labels import Labels, matrix_nodes
from nx_motifs.io import limits
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import Column
from nx_motifs.io.formats.matrix_frames import TOTAL
from nx_motifs.kernels.layout import Array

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
        kept = kept[self._out.high_enough(values[kept])]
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


def _symmetry(tails: Array, heads: Array, values: Array) -> tuple[bool, bool]:
    """Tell whether each entry has its mirror image, and whether that has the same value too."""
    keys = tails.astype(np.int64) << 32 | heads
    mirrored = heads.astype(np.int64) << 32 | tails
    order = np.argsort(keys)
    mirrored_order = np.argsort(mirrored)
    is_mutual = np.array_equal(keys[order], mirrored[mirrored_order])
    return is_mutual, is_mutual and np.allclose(values[order], values[mirrored_order], atol=0)


def _settle_direction(out: Collector, size: int, tails: Array, heads: Array, values: Array) -> Any:
    """Make the graph directed unless the matrix is symmetric. Return which entries to add."""
    is_mutual, is_equal = _symmetry(tails, heads, values)
    if not is_mutual:
        out.format_is_directed()
    if out.asked_direction is None:
        is_half = (tails <= heads).all() or (tails >= heads).all()
        if not is_mutual and is_half and size >= _SURELY_HALF:
            warn(
                f"{out.name} fills only one triangle, and is read as directed; set directed=False "
                "if it is half of a symmetric matrix, or else directed=True"
            )
        if is_mutual and not is_equal:
            warn(
                f"{out.name} links every pair both ways, with unequal values, and is read as "
                "undirected; set directed=True to keep both values, or else directed=False"
            )
    return tails <= heads if is_equal and not out.graph.is_directed() else slice(None)


def _scores(values: Array) -> Column:
    numbers, codes = np.unique(values, return_inverse=True)
    are_whole = (numbers == numbers.round()).all() and (abs(numbers) < 2**53).all()
    return Column((numbers.astype(np.int64) if are_whole else numbers).tolist(), codes)


def add_matrix(matrix: Matrix, out: Collector) -> bool:
    """Add an edge from each entry's row to its column. Return whether there are two sides."""
    shape, entries, row_labels, column_labels, first, two_sided, is_turned = matrix
    tails, columns, values = entries.arrays()
    if not len(values) and out.dropped["low_scores"]:
        return bool(two_sided)  # The collector will say that no score is high enough.
    limits.check_nodes(out.name, max(shape), 2 * len(values) + len(row_labels or ()))
    nodes = matrix_nodes(
        out.name, shape, row_labels, column_labels, first=first, two_sided=two_sided
    )
    names = list(map(str, nodes.names))
    if totals := [label for label in names if TOTAL.fullmatch(label)]:
        warn(f"{out.name} has {some(totals)} as a node; if it only holds totals, delete it there")
    heads = nodes.of_column[columns]
    if nodes.two_sided:
        kept = slice(None)
        out.graph.add_nodes_from(names[: shape[0]], bipartite=0)
        out.graph.add_nodes_from(names[shape[0] :], bipartite=1)
    else:
        # A food web whose rows and columns differ often fills only one triangle.
        size = len(names) * (shape == (len(names), len(names)))
        kept = _settle_direction(out, size, tails, heads, values)
        out.graph.add_nodes_from(names)
    scores = _scores(values[kept])
    ends = Column(names, tails[kept]), Column(names, heads[kept])
    sources, targets = reversed(ends) if is_turned else ends
    out.add_columns(sources, targets, {"weight": scores, "score": scores})
    return nodes.two_sided
