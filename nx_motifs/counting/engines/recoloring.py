"""The engine for one wiring whose nodes get ever new colours, as when cell types are shuffled.

The occurrences of the wiring are listed once. Each census then only looks up their nodes' colours.
"""

from collections.abc import Iterator, Sequence
from math import comb, factorial
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.core.codes import canonical
from nx_motifs.core.patterns import Patterns, row_numbers
from nx_motifs.counting.counts import By, Totals
from nx_motifs.counting.engines.interface import Engine, Prepared, Run, Unfit
from nx_motifs.counting.engines.walk.listing import classify, list_batches
from nx_motifs.counting.engines.walk.workers import level_sizes
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import SLICE
from nx_motifs.kernels.layout import code_words, pack_all, unpack_all
from nx_motifs.kernels.occurrences import BLOCK, tally_colorings
from nx_motifs.kernels.table import filled, make_table
from nx_motifs.kernels.walk.esu import Share, make_walk
from nx_motifs.runtime.workers import Control

_MOST_CELLS = 1 << 24  # colourings of all shapes
_MOST_OCCURRENCES = 1 << 28
_MOST_AT_ONCE, _CELLS_AT_ONCE = 64, 1 << 22  # graphs that are counted together, and their cells
_BYTES_PER_CELL = 64  # while their patterns are found
_AT_ALL = 5e5  # nanoseconds. Small graphs are counted sooner as unions, which need no list.
_NS_PER_NODE, _NS_PER_CELL = 1, 15  # Each has a share of what the list took.


class _Listed(NamedTuple):
    """A wiring's occurrences. A *cell* of a shape has a digit for each node's colour."""

    nodes: list[Array]  # by shape: a row for each place in it, and a column for each occurrence
    pattern_of: Array  # by shape and cell
    patterns: Patterns


def _colorless(graph: Prepared) -> Graph:
    rows, _ = graph.rows()
    return rows._replace(colors=np.zeros_like(rows.colors))


def _by_shape(graph: Prepared, k: int, run: Run) -> tuple[Array, list[Array]]:
    """Return the codes of the shapes that occur, and each one's `_Listed.nodes`."""
    rows, layout = _colorless(graph), graph.palette.layout(k)
    original = graph.rows()[1].argsort().astype(np.uint32)
    shapes = make_table(code_words(layout), 0, 0)
    pieces: dict[int, list[Array]] = {}
    walk = make_walk(rows, layout, Share())
    for nodes, codes, _ in list_batches(rows, layout, walk, run.runner):
        run.budget.take(2 * nodes.nbytes)
        spellings, spelling = row_numbers(make_table(codes.shape[1], 0, 0), codes)
        forms, places, _ = canonical(layout, filled(spellings), True)
        shapes, shape_of = row_numbers(shapes, forms)
        order = spelling.astype(np.uint32).argsort(kind="stable")
        groups = np.split(original.take(nodes.take(order, 0)), np.bincount(spelling).cumsum()[:-1])
        for shape, place, group in zip(shape_of.tolist(), places, groups, strict=True):
            pieces.setdefault(shape, []).append(group.T[place.argsort()])
    return filled(shapes), [np.hstack(pieces.pop(shape)) for shape in range(len(pieces))]


def _list(graph: Prepared, k: int, run: Run) -> _Listed:
    layout = graph.palette.layout(k)
    shapes, nodes = _by_shape(graph, k, run)
    run.budget.take(_BYTES_PER_CELL * len(shapes) * layout.n_colors**k)
    colorings = np.indices([layout.n_colors] * k).reshape(k, -1).T
    masks = (unpack_all(layout, shapes)[:, None] + colorings).reshape(-1, k)
    patterns, pattern_of = classify(layout, pack_all(layout, masks))
    found = Patterns(k, graph.palette, filled(patterns), canonical=True)
    return _Listed(nodes, pattern_of.reshape(-1, len(colorings)), found)


class Recoloring(Engine):
    """Wins on sparse graphs with many colours, where formulas have many cells to fill."""

    def _occurrences(self, graph: Prepared, control: Control) -> float:
        """Estimate how many there are."""
        assert graph.wiring is not None
        layout = graph.palette.layout(self.request.k)
        return graph.wiring.once(
            (level_sizes, layout.k), lambda: level_sizes(_colorless(graph), layout, control)[-1]
        )

    def _cells(self, graph: Prepared) -> int:
        """Return about the most cells that there can be, if every shape occurs."""
        k, layout = self.request.k, graph.palette.layout(self.request.k)
        shapes = 2 + len(layout.reverse) ** comb(k, 2) // factorial(k)
        return shapes * layout.n_colors**k

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but the totals of a wiring that recurs, if its list could be held."""
        k, by = self.request[:2]
        if by is not By.GRAPH or k < 3 or graph.wiring is None:
            return "there are only the totals of a wiring that recurs"
        if self._cells(graph) > _MOST_CELLS:
            return "there are too many colourings"
        is_long = self._occurrences(graph, Control()) > _MOST_OCCURRENCES
        return "the list would be too long" if is_long else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the edges, and then from the cells and a sample of the occurrences."""
        yield (least := _AT_ALL + _NS_PER_NODE * graph.n_edges)
        if not self.refuses(graph):
            nodes = self.request.k * self._occurrences(graph, control)
            yield least + _NS_PER_NODE * nodes + _NS_PER_CELL * self._cells(graph)

    def company(self, graph: Prepared) -> int:
        """Ask for several graphs, whose patterns the caller then sorts only once."""
        return (graph.n_edges + 1) * min(_CELLS_AT_ONCE // self._cells(graph), _MOST_AT_ONCE)

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count graphs that share their wiring. The first call of any thread makes the list."""
        k, wiring = self.request.k, graphs[0].wiring
        if wiring is None or any(graph.wiring is not wiring for graph in graphs):
            raise Unfit
        listed = wiring.once((Recoloring, k), lambda: _list(graphs[0], k, run))
        n_colors = listed.patterns.layout.n_colors
        run.budget.take(8 * len(graphs) * len(listed.patterns))
        counts = np.zeros((len(graphs), len(listed.patterns)), np.int64)
        cells, digits = np.zeros(n_colors**k, np.uint32), np.empty(BLOCK, np.uint32)
        for graph, row in zip(graphs, counts, strict=True):
            coloring = graph.network.edges.colors, n_colors
            for nodes, pattern_of in zip(listed.nodes, listed.pattern_of, strict=True):
                for part in batches(nodes.shape[1], SLICE):
                    span = part.start, part.stop
                    tally_colorings(nodes, span, *coloring, digits, cells, pattern_of, row)
                    run.runner.check()
        return [Totals(listed.patterns, counts)]
