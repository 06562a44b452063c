"""The census of five nodes for directed graphs, and for undirected ones of few edge colours."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Totals
from nx_motifs.counting.engines.cliques import triangle_lists
from nx_motifs.counting.engines.homomorphisms import Inversion, spelled, symmetries_of
from nx_motifs.counting.engines.interface import Engine, Prepared, Run, Sweep
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout, make_layout
from nx_motifs.kernels.typed import fives
from nx_motifs.kernels.typed.types import Types, make_alphabet, make_types
from nx_motifs.runtime.workers import Control

_SETUP = 4e8  # Deriving the solver takes so many nanoseconds.
_K = 5
_MOST_MAPS = 2.0**55  # Below this, no sum over all orders of the nodes passes 2**63.
_PATHS_PER_PART = 50_000  # The work is measured in paths of two steps.
_MOST_PARTS = 512
_WORTH_A_CLUSTER = 200  # A job of fewer parts stays on the caller's threads.


def _joined(first: str, second: str) -> str:
    """Return the digits of two pieces that share only the root."""
    shift = max(map(int, first.replace(" ", "")))
    moved = (str(int(digit) + shift) if digit not in " 0" else digit for digit in second)
    return f"{first} {''.join(moved)}"


class _Solver(NamedTuple):
    """The way from the kernel's cells to patterns. Cells that spell one shape are summed."""

    starts: Array  # of each skeleton's cells
    shape_of: Array  # by cell
    symmetries: Array  # by shape
    times: Array  # that the cells count each of its copies
    inversion: Inversion
    codes: Array  # of the patterns


def _shapes(layout: Layout, digits: str) -> Array:
    """Return the shape of each of a skeleton's cells."""
    pairs = [(int(pair[0]), int(pair[1])) for pair in digits.split()]
    links = 1 + np.indices([len(layout.reverse) - 1] * len(pairs)).reshape(len(pairs), -1)
    shapes = np.zeros((links.shape[1], _K, _K), np.uint8)
    for (u, v), values in zip(pairs, links, strict=True):
        shapes[:, u, v] = values
        shapes[:, v, u] = layout.reverse[values]
    return shapes


@cache
def _solver(directed: bool, edge_colors: int) -> _Solver:
    layout = make_layout(_K, directed, 1, edge_colors)
    products = [(_joined(fives.PIECES[a], fives.PIECES[b]), 1) for a, b in fives.PRODUCTS]
    digits, shares = zip(*fives.WHOLES, *products, strict=True)
    by_skeleton = [_shapes(layout, spelling) for spelling in digits]
    sizes = list(map(len, by_skeleton))
    times = symmetries_of(np.array([shapes[0] > 0 for shapes in by_skeleton])) // shares
    cells = np.concatenate(by_skeleton)
    codes, examples, shape_of = np.unique(
        spelled(layout, cells), return_index=True, return_inverse=True
    )
    inversion = Inversion(layout, cells[examples])
    return _Solver(
        np.cumsum([0, *sizes]),
        shape_of,
        symmetries_of(cells[examples]),
        times.repeat(sizes)[examples],
        inversion,
        codes[inversion.largest, None],
    )


def _start(graph: Graph, types: Types, lists: ArcTriangles, starts: Array) -> Sweep:
    work = fives.make_work(graph, types, starts)
    return Sweep(fives.count_fives, graph, types, lists, work, result=work.counts)


def _census(graph: Prepared, run: Run) -> Totals:
    palette = graph.palette
    reverse = palette.layout(_K).reverse
    rows, _ = graph.rows()
    lists = triangle_lists(graph, run)
    solver = _solver(palette.directed, len(palette.edges or [0]))
    types = make_types(rows, make_alphabet(np.arange(1, len(reverse)), reverse, colors=1))
    parts = int(min(max(1, graph.stars(2) // _PATHS_PER_PART), _MOST_PARTS))
    sums = np.zeros(len(solver.times), np.int64)
    run.runner.begin(f"census, k = {_K}", parts)
    run.share(
        partial(_start, rows, types, lists, solver.starts),
        parts,
        lambda cells: np.add.at(sums, solver.shape_of, cells),
        held=8 * int(solver.starts[-1]) + 250 * graph.n_nodes,
        local=parts < _WORTH_A_CLUSTER,
    )
    maps = solver.inversion.induced_maps(sums * solver.symmetries // solver.times)
    counts = maps // solver.symmetries[solver.inversion.largest]
    return Totals(Patterns(_K, palette, solver.codes, canonical=True), counts[None])


class TypedFives(Engine):
    """Counts each skeleton's homomorphisms by the links on it."""

    def refuses(self, graph: Prepared) -> str | None:
        """Refuse all but totals with few kinds of link, and numbers that could wrap."""
        palette = graph.palette
        if self.request[:2] != (_K, By.GRAPH):
            return "there are only totals of five nodes"
        if len(palette.layout(_K).reverse) - 1 > fives.MOST_LINKS or len(palette.nodes or [0]) > 1:
            return "there are too many types"
        return "a sum could wrap" if graph.has_more_stars(_K - 1, _MOST_MAPS) else None

    def costs(self, graph: Prepared, control: Control) -> Iterator[float]:
        """Predict from the nodes, and then from the paths of two steps."""
        cost = 4e6 + 3000 * graph.n_nodes + (0 if self.request.many else _SETUP)
        yield cost
        yield cost + 200 * graph.stars(2)

    def totals(self, graphs: Sequence[Prepared], run: Run) -> list[Totals]:
        """Count each graph in turn."""
        return [_census(graph, run.afresh()) for graph in graphs]
