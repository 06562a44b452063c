"""Totals and credits by typed formulas: the graph's copies are counted, and then solved."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from math import inf
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas.statistics import spread, visit
from nx_motifs.counting.engines.typed.terms import (
    FEW_CELLS,
    Space,
    alphabet_of,
    joined,
    solve,
    starts_of,
)
from nx_motifs.counting.findings import By, Counts, Credits, Triples, credits_of_graph
from nx_motifs.kernels.graph import Graph, build_graph, graphs_of_nodes, pair_numbers
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.typed.beyond import Beyond, fill_beyond, make_beyond
from nx_motifs.kernels.typed.cells import ENTRY, make_cells
from nx_motifs.kernels.typed.copies import count_fours, count_threes
from nx_motifs.kernels.typed.edge_copies import count_by_edge
from nx_motifs.kernels.typed.scratch import make_scratch
from nx_motifs.kernels.typed.types import Types, make_types
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_LISTED_AT_ONCE = 1 << 16
_MOST_CELLS = 20_000_000
_MOST_COPIES = 2.0**55  # so that the sum of all terms stays below 2**63
_STEPS_PER_PART = 300_000
_MOST_PARTS = 256
_WORTH_A_CLUSTER = 1e9  # steps


class _Job(NamedTuple):
    graph: Graph
    types: Types
    beyond: Beyond
    space: Space
    parts: int
    budget: Budget


def _scan_steps(network: Network, k: int, by: By) -> float:
    """Return about how many arcs the roots scan."""
    if k == 3 and by is not By.EDGE:
        return float(len(network.edges.links)) * (8 if by is By.NODE else 2)
    degree = network.degrees()
    ends = degree[network.edges.first], degree[network.edges.second]
    return float((np.minimum if by is By.GRAPH or k == 3 else np.add)(*ends).sum())


def typed_cost(network: Network, k: int, by: By) -> float:
    """Predict the nanoseconds, which are infinite if there are too many cells or a sum may wrap."""
    space = Space.of(network, k, by)
    size = space.size()
    stars = (network.degrees().astype(float) ** (k - 1)).sum()  # No skeleton has more copies.
    if size > _MOST_CELLS or stars >= _MOST_COPIES:
        return inf
    edges = len(network.edges.links)
    arc_types = len(space.links) * space.node_colors
    apex_types = arc_types * len(space.links)
    steps = _scan_steps(network, k, by)
    cost = steps * (14 + apex_types / 4) + edges * (40 + 3 * arc_types ** (k - 2))
    if by is not By.GRAPH:
        cost += (len(network.nodes) if by is By.NODE else edges) * size / space.blocks() / 30
        cost += edges * arc_types * apex_types * (k == 4)
    if size > FEW_CELLS:
        cost += 3e6 + 10 * size + min(size, steps / 10) * (300 if by is By.GRAPH else 1800)
    return cost


class _Counter:
    """One thread's scratch space and cells, for graphs of one space and size."""

    def __init__(
        self, graph: Graph, types: Types, space: Space, graph_of: Array | None = None
    ) -> None:
        self._k = space.k
        self._by = space.by
        self._size = space.size()
        self._scratch = make_scratch(graph, types, with_paths=space.k == 4)
        room = min(_LISTED_AT_ONCE, 64 * len(graph.colors))
        graphs = 1 if graph_of is None else int(graph_of.max(initial=0)) + 1
        self._first_blocks = np.uint32(0) if graph_of is None else graph_of * space.blocks()
        self._cells = make_cells(starts_of(space, graphs), space.by is not By.GRAPH, room)

    def fits(self, graph: Graph) -> bool:
        """Tell whether there is room for a graph that may have more edges."""
        return self._k == 3 or len(self._scratch.later) > len(graph.targets) // 2

    def visit(
        self,
        graph: Graph,
        types: Types,
        beyond: Beyond,
        part: int,
        stride: int,
        control: Control,
    ) -> list[Array]:
        """Count from every `stride`-th root. Return the entries that were listed by root."""
        cells = self._cells._replace(block=graph.colors.astype(np.uint32) + self._first_blocks)
        found = []
        cursor = np.array([part])
        while cursor[0] < len(graph.colors):
            if self._by is By.EDGE:
                count_by_edge(graph, types, beyond, self._scratch, cells, cursor, stride)
            elif self._k == 3:
                count_threes(graph, types, self._scratch, cells, cursor, stride)
            else:
                count_fours(graph, types, beyond, self._scratch, cells, cursor, stride)
            if used := int(cells.used[0]):
                found.append(joined([cells.listed[:used]]))
                cells.used[0] = 0
            control.check()
        return found

    def take_totals(self, first_owner: int) -> Array:
        """Return the entries of what was not listed, by graph, and set the cells back to 0."""
        counts = self._cells.counts
        (found,) = (counts != 0).nonzero()  # numpy searches booleans much faster.
        entries = np.empty(len(found), ENTRY)
        graphs, entries["key"] = np.divmod(found, self._size)
        entries["owner"] = first_owner + graphs
        entries["amount"] = counts[found]
        counts[found] = 0
        return entries


def _count_parts(job: _Job, parts: Iterable[int], control: Control) -> Iterator[Array]:
    """Yield entries of a root, a cell and its count. For totals, the root is 0."""
    graph, types, beyond, space, stride, budget = job
    of_a_node = 40 + 4 * types.of_apexes * (space.k == 4)
    held = of_a_node * len(graph.colors) + 4 * len(graph.targets) + 25 * space.size()
    budget.take(held)
    counter = _Counter(graph, types, space)
    for part in parts:
        for entries in counter.visit(graph, types, beyond, part, stride, control):
            budget.take(2 * entries.nbytes)
            yield entries
    yield counter.take_totals(0)
    budget.take(-held)


def _beyond(graph: Graph, types: Types, runner: Runner, budget: Budget) -> Beyond:
    n = len(graph.colors)
    arcs = len(graph.targets)
    budget.take(4 * types.of_apexes * (arcs + 2 * types.of_arcs * n))
    beyond = make_beyond(types, arcs, n)

    def work(stride: int, parts: Iterable[int], control: Control) -> Iterator[None]:
        scratch = make_scratch(graph, types, with_paths=False)
        for part in parts:
            visit(fill_beyond, graph, (types, scratch, beyond), part, stride, control)
        yield None

    spread(graph, work, lambda _: None, runner, "triangles by type")
    return beyond


def _count_copies(
    network: Network, space: Space, runner: Runner, budget: Budget
) -> tuple[Array, Graph, Array]:
    """Return entries of a root, a cell and its count; and what `build_graph` gave."""
    graph, number = build_graph(network.edges, space.layout().reverse)
    budget.take(4 * len(graph.targets) + 4 * len(number) * len(space.links) * space.node_colors)
    types = make_types(graph, alphabet_of(space))
    if space.by is not By.GRAPH and space.k == 4:
        beyond = _beyond(graph, types, runner, budget)
    else:
        beyond = make_beyond(types, 0, 0)
    steps = _scan_steps(network, space.k, space.by)
    parts = int(min(max(1, steps // _STEPS_PER_PART), _MOST_PARTS))
    found: list[Array] = []
    runner.begin(f"{'census' if space.by is By.GRAPH else 'profile'}, k = {space.k}", parts)
    job = _Job(graph, types, beyond, space, parts, budget)
    runner.share(_count_parts, job, parts, found.append, local=steps < _WORTH_A_CLUSTER)
    return joined(found), graph, number


def count_by_types(network: Network, k: int, runner: Runner, budget: Budget) -> Counts:
    """Return the patterns that occur, and their counts."""
    space = Space.of(network, k, By.GRAPH)
    listed, _, _ = _count_copies(network, space, runner, budget)
    codes, solved = solve(space, listed, False, runner, budget)
    solved = solved[solved["key"].argsort()]  # The threads' turns must not show in the order.
    return Counts(Patterns(k, network.palette, codes[solved["key"]]), solved["amount"].copy())


def count_many(
    networks: Iterable[Network], k: int, runner: Runner
) -> Iterator[tuple[Patterns, Array]]:
    """Count graphs of one palette. Yield patterns, and their counts by graph, for each run of them.

    Graphs with the same links share the work of solving.
    """
    for space, alike in groupby(networks, lambda network: Space.of(network, k, By.GRAPH)):
        reverse = space.layout().reverse
        pieces: list[Array] = []
        counter = None
        for network in alike:
            graph, _ = build_graph(network.edges, reverse)
            types = make_types(graph, alphabet_of(space))
            if counter is None or not counter.fits(graph):
                counter = _Counter(graph, types, space)
                nothing = make_beyond(types, 0, 0)
            counter.visit(graph, types, nothing, 0, 1, runner)
            pieces.append(counter.take_totals(len(pieces)))
        codes, solved = solve(space, joined(pieces), False, runner, Budget())
        counts = np.zeros((len(pieces), len(codes)), np.int64)
        counts[solved["owner"], solved["key"]] = solved["amount"]
        yield Patterns(k, network.palette, codes), counts


def _as_triples(entries: Array) -> Triples:
    rows, columns = (entries[field].astype(np.int32) for field in ("owner", "key"))
    return rows, columns, entries["amount"].copy()


def count_union_by_types(
    union: Network, ks: Sequence[int], sizes: Array, runner: Runner
) -> dict[int, tuple[Patterns, Triples]]:
    """Count small graphs of some numbers of nodes, which lie side by side. They are the rows."""
    spaces = [Space.of(union, k, By.GRAPH) for k in ks]
    graph, number = build_graph(union.edges, spaces[0].layout().reverse)
    types = make_types(graph, alphabet_of(spaces[0]))
    graph_of = graphs_of_nodes(sizes, number, len(number))
    found = {}
    for space in spaces:
        counter = _Counter(graph, types, space, graph_of)
        counter.visit(graph, types, make_beyond(types, 0, 0), 0, 1, runner)
        codes, solved = solve(space, counter.take_totals(0), False, runner, Budget())
        found[space.k] = Patterns(space.k, union.palette, codes), _as_triples(solved)
    return found


def credits_by_types(
    network: Network, k: int, by: By, orbits: bool, runner: Runner, budget: Budget
) -> Credits:
    """Count by node or by edge."""
    space = Space.of(network, k, by)
    listed, graph, number = _count_copies(network, space, runner, budget)
    codes, solved = solve(space, listed, orbits, runner, budget)
    if by is By.EDGE:
        solved["owner"] = pair_numbers(graph)[solved["owner"]]
    patterns = Patterns(k, network.palette, codes)
    return credits_of_graph(patterns, _as_triples(solved), network, graph, number, by)
