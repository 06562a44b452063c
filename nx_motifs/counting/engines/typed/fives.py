"""The census of five nodes for directed graphs, and for undirected ones of few edge colours."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas.statistics import triangle_lists, visit
from nx_motifs.counting.engines.homomorphisms import Inversion, spelled, symmetries_of
from nx_motifs.counting.findings import By, Counts
from nx_motifs.kernels.formulas.wedges import Triangles
from nx_motifs.kernels.graph import Graph, build_graph, degrees
from nx_motifs.kernels.layout import Array, Layout, make_layout
from nx_motifs.kernels.typed import fives
from nx_motifs.kernels.typed.types import Types, make_alphabet, make_types
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

SETUP = 4e8  # nanoseconds, to derive the solver
_K = 5
_MOST_MAPS = 2.0**55  # so that no sum over all orders of the nodes passes 2**63
_PATHS_PER_PART = 50_000  # of two steps
_MOST_PARTS = 512
_WORTH_A_CLUSTER = 200  # parts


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


def fives_cost(network: Network, k: int, by: By) -> float:
    """Predict the nanoseconds. There are only totals, and only for few kinds of link."""
    palette = network.palette
    degree = network.degrees().astype(float)
    has_many_types = len(palette.layout(k).reverse) - 1 > fives.MOST_LINKS
    if (
        by is not By.GRAPH
        or has_many_types
        or len(palette.nodes or [0]) > 1
        or (degree**4).sum() > _MOST_MAPS
    ):
        return np.inf
    return 4e6 + 3000 * len(degree) + 200 * float(degree @ degree)


class _Job(NamedTuple):
    graph: Graph
    types: Types
    lists: Triangles
    starts: Array
    parts: int
    budget: Budget


def _count_parts(job: _Job, parts: Iterable[int], control: Control) -> Iterator[Array]:
    graph, types, lists, starts, stride, budget = job
    held = 8 * int(starts[-1]) + 250 * len(graph.colors)
    budget.take(held)
    work = fives.make_work(graph, types, starts)
    for part in parts:
        visit(fives.count_fives, graph, (types, lists, work), part, stride, control)
    yield work.counts
    budget.take(-held)


def count_fives(network: Network, k: int, runner: Runner, budget: Budget) -> Counts:
    """Return the patterns that occur, and their counts."""
    palette = network.palette
    reverse = palette.layout(k).reverse
    graph, _ = build_graph(network.edges, reverse)
    lists = triangle_lists(graph, runner, budget)
    solver = _solver(palette.directed, len(palette.edges or [0]))
    types = make_types(graph, make_alphabet(np.arange(1, len(reverse)), reverse, colors=1))
    degree = degrees(graph)
    parts = int(min(max(1, degree @ degree // _PATHS_PER_PART), _MOST_PARTS))
    sums = np.zeros(len(solver.times), np.int64)
    runner.begin(f"census, k = {k}", parts)
    runner.share(
        _count_parts,
        _Job(graph, types, lists, solver.starts, parts, budget),
        parts,
        lambda cells: np.add.at(sums, solver.shape_of, cells),
        local=parts < _WORTH_A_CLUSTER,
    )
    maps = solver.inversion.induced_maps(sums * solver.symmetries // solver.times)
    counts = maps // solver.symmetries[solver.inversion.largest]
    return Counts(Patterns(k, palette, solver.codes[counts > 0]), counts[counts > 0])
