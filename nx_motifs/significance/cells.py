"""The moments of a sparse table by node and orbit, whose cells differ from graph to graph.

Only the cells that some graph has filled are held. Every other has been 0 in all graphs so far, so
its moments are known when it first appears.
"""

from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.moments import Moments

_NODE_BITS = 32


class NodeCells(NamedTuple):
    """Some cells of a table that has a row for each node."""

    labels: Array  # A row of words tells each column from the others. They are in sorted order.
    keys: Array  # These rise, and hold a column's position above a node's number.

    @property
    def columns(self) -> Array:
        """The column of each cell."""
        return self.keys >> _NODE_BITS

    @property
    def nodes(self) -> Array:
        """The node of each cell."""
        return self.keys & (1 << _NODE_BITS) - 1

    def _keys_among(self, positions: Array) -> Array:
        """Return the keys once the columns have moved to some positions, which rise."""
        return positions[self.columns] << _NODE_BITS | self.nodes

    def union(self, other: "NodeCells") -> tuple["NodeCells", Array, Array]:
        """Return the cells of both, and where those of each are among them."""
        labels, mine, theirs = self.labels, self.keys, other.keys
        if not np.array_equal(labels, other.labels):
            both = np.concatenate([labels, other.labels])
            labels, positions = np.unique(both, axis=0, return_inverse=True)
            mine = self._keys_among(positions.ravel())
            theirs = other._keys_among(positions.ravel()[len(self.labels) :])
        keys = np.concatenate([mine, theirs])
        order = keys.argsort(kind="stable")  # It finds the two runs, and merges them.
        is_first = np.diff(keys[order], prepend=-1) > 0
        places = np.empty(len(keys), np.int64)
        places[order] = is_first.cumsum() - 1
        return NodeCells(labels, keys[order[is_first]]), places[: len(mine)], places[len(mine) :]


def cells_of(matrix: Any, labels: Array) -> tuple[NodeCells, Array]:
    """Return the filled cells of a sparse matrix whose columns have labels, and their values."""
    order = np.lexsort(labels.T[::-1])
    by_column = matrix.tocsc()[:, order].sorted_indices()
    columns = np.arange(len(order)).repeat(np.diff(by_column.indptr))
    return NodeCells(labels[order], columns << _NODE_BITS | by_column.indices), by_column.data


def _spread(values: Array, places: Array, size: int, others: float = 0) -> Array:
    """Return an array with some values at their places, which rise."""
    if len(values) == size:
        return values
    spread = np.full(size, others, values.dtype)
    spread[places] = values
    return spread


class CellTally(NamedTuple):
    """The graph's own value in each cell, and the moments of the random graphs so far."""

    cells: NodeCells
    observed: Array
    moments: Moments | None = None
    scale: Scale | None = None  # of the first half; its last place is for any cell that is new
    pool: Any = 0

    def _among(self, cells: NodeCells, places: Array) -> "CellTally":
        """Return the tally among more cells. In the new ones, every graph ties at 0."""
        size = len(cells.keys)
        observed = _spread(self.observed, places, size)
        moments, scale = self.moments, self.scale
        if moments is not None:
            n, *values, above, below = moments
            hits = (_spread(each, places, size, n) for each in (above, below))
            moments = Moments(n, *(_spread(each, places, size) for each in values), *hits)
        if scale is not None and len(places) < size:
            places = np.append(places, size)
            mean, steadiness = (_spread(one, places, size + 1, one[-1]) for one in scale[:2])
            scale = Scale(mean, steadiness, scale.n)
        return CellTally(cells, observed, moments, scale, self.pool)

    def with_scale(self) -> "CellTally":
        """Return what the second half begins with, given the tally of the first."""
        assert self.moments is not None
        n, *values = self.moments
        scale = Moments(n, *(np.append(each, 0) for each in values)).scale(1)
        return CellTally(self.cells, self.observed, None, scale)

    def add(self, cells: NodeCells, values: Array) -> "CellTally":
        """Return the tally with one more graph."""
        cells, mine, theirs = self.cells.union(cells)
        tally = self._among(cells, mine)
        values = _spread(values, theirs, len(cells.keys))
        moments = Moments.of(values[None], tally.observed, tally.observed)
        if tally.scale is not None:
            # The last place counts for nothing.
            pool = tally.scale.pool(np.append(values, 0)[None])
            tally = tally._replace(pool=tally.pool + pool)
        return tally._replace(moments=tally.moments.join(moments) if tally.moments else moments)

    def join(self, other: "CellTally") -> "CellTally":
        """Return the tally of both sets of graphs, of which the other is the later."""
        cells, mine, theirs = self.cells.union(other.cells)
        earlier, later = self._among(cells, mine), other._among(cells, theirs)
        assert earlier.moments is not None and later.moments is not None
        moments = earlier.moments.join(later.moments)
        return later._replace(moments=moments, pool=earlier.pool + later.pool)
