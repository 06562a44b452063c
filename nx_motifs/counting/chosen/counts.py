"""Counting chosen patterns in a graph or around pairs, each group by its cheapest engine."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, vstack

from nx_motifs.base.arrays import Array
from nx_motifs.core.motif import Motif
from nx_motifs.core.pattern_list import Chosen
from nx_motifs.core.queries.query import Pattern, Query, template_of
from nx_motifs.counting.chosen.engines import FromCensus, Pivoting, Search, Simplices, column_widths
from nx_motifs.counting.chosen.pivoting import is_uniform_clique
from nx_motifs.counting.chosen.shapes import FromShapes, ShapeSums, is_bare, is_sum_of_shapes
from nx_motifs.counting.chosen.simplices import is_simplex
from nx_motifs.counting.counts import By, Triples
from nx_motifs.counting.engines.counter import Counter
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.pairs import Proposals, profile_of_pairs
from nx_motifs.counting.profile_matrix import ProfileMatrix, columns_at
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.network import Network, pair_keys
from nx_motifs.kernels.graph import Edges
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.runtime.workers import Control

CHOSEN_ENGINES = FromShapes, Simplices, Pivoting, FromCensus, Search
# A clique of fewer nodes is cheap to count with the other patterns of its size.
_LEAST_CLIQUE_APART = 5
_LARGEST_WALKED = 5  # Past this size, a search for one pattern beats a walk over all.


def _groups(patterns: Sequence[Pattern]) -> list[list[int]]:
    """Return the positions of the patterns that one count could give. Other queries are alone."""
    groups: dict[Any, list[int]] = {}
    for i, pattern in enumerate(patterns):
        key: Any = i
        if isinstance(pattern, Query) and is_simplex(template_of(pattern)):
            key = is_simplex
        elif isinstance(pattern, Motif) or is_bare(pattern):
            is_apart = pattern.k >= _LEAST_CLIQUE_APART and is_uniform_clique(template_of(pattern))
            key = pattern.k, is_apart, pattern.induced if isinstance(pattern, Query) else None
        groups.setdefault(key, []).append(i)
    return list(groups.values())


class ChosenCounter:
    """Counts some patterns on one thread, in one graph or, if `many`, in one after another."""

    def __init__(
        self,
        patterns: Sequence[Pattern],
        by: By = By.GRAPH,
        orbits: bool = False,
        *,
        many: bool = False,
        sharers: int = 1,
    ) -> None:
        self._by, self._orbits = by, orbits
        self.widths = column_widths(patterns, by, orbits)
        self._counters = []
        starts = self.widths.cumsum() - self.widths
        for group in _groups(patterns):
            chosen = tuple(patterns[i] for i in group)
            request = Request(chosen[0].k, by, orbits, many=many, chosen=chosen)
            columns = np.concatenate([starts[i] + np.arange(self.widths[i]) for i in group])
            self._counters.append((Counter(request, sharers, CHOSEN_ENGINES), columns))

    def totals(self, networks: Sequence[Network], runner: Runner) -> Array:
        """Return the counts by graph and pattern."""
        graphs = list(map(Prepared, networks))
        counts = np.zeros((len(graphs), len(self.widths)), np.int64)
        for counter, columns in self._counters:
            if len(graphs) == 1:
                counts[:, columns] = counter.census(graphs[0], runner).counts
            else:
                found = counter.totals(graphs, runner)
                counts[:, columns] = np.concatenate([totals.counts for totals in found])
        return counts

    def credits(self, graph: Prepared, runner: Runner) -> Triples:
        """Return amounts by node, by component or by one of the network's `arcs`."""
        pieces = [(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.int64))]
        for counter, moved in self._counters:
            rows, columns, amounts = counter.credits(graph, runner).triples()
            pieces.append((rows, moved[columns].astype(np.int32), amounts))
        rows, columns, amounts = map(np.concatenate, zip(*pieces, strict=True))
        return rows, columns, amounts

    def columns(self) -> tuple[Array, Array]:
        """Return the pattern and the orbit of each column."""
        return _columns_of(self.widths)

    def matrix(self, network: Network, runner: Runner) -> Any:
        """Return a row for each node; or for each of the network's `arcs`, and one of zeros."""
        rows, columns, amounts = self.credits(Prepared(network), runner)
        n_rows = len(network.nodes) if self._by is By.NODE else network.n_arcs() + 1
        return coo_array((amounts, (rows, columns)), (n_rows, self.widths.sum())).tocsr()


def _columns_of(widths: Array) -> tuple[Array, Array]:
    pattern_of = np.arange(len(widths)).repeat(widths)
    return pattern_of, np.arange(len(pattern_of)) - (widths.cumsum() - widths)[pattern_of]


def chosen_columns(chosen: Chosen, by: By, orbits: bool) -> ProfileMatrix:
    """Return the columns of a profile of chosen patterns, without its matrix."""
    pattern_of, orbit_of = _columns_of(column_widths(chosen.motifs(), by, orbits))
    return ProfileMatrix(None, chosen, pattern_of, orbit_of if orbits else None)


def rows_of_arcs(network: Network, arcs: Arcs) -> Array:
    """Return which of a network's own `arcs` each of the user's is. A self-loop gets the next."""
    tails, heads, _ = network.arcs()
    n_pairs = len(network.edges.links)

    def slots(tails: Array, heads: Array) -> Array:
        return network.pair_positions(tails, heads) + n_pairs * ((tails > heads) & arcs.directed)

    row_of = np.zeros(2 * n_pairs + 1, np.int64)
    row_of[slots(tails, heads)] = np.arange(len(tails))
    return np.where(arcs.tails == arcs.heads, len(tails), row_of[slots(arcs.tails, arcs.heads)])


def chosen_profile(
    chosen: Chosen, network: Network, orbits: bool, runner: Runner, arcs: Arcs | None = None
) -> ProfileMatrix:
    """Return a row for each node or, if they are given, for each of the user's `arcs`."""
    counter = ChosenCounter(chosen.motifs(), By.NODE if arcs is None else By.EDGE, orbits)
    matrix, (pattern_of, orbit_of) = counter.matrix(network, runner), counter.columns()
    if arcs is not None:
        matrix = matrix[rows_of_arcs(network, arcs)]
    return ProfileMatrix(matrix, chosen, pattern_of, orbit_of if orbits else None)


def _ball_with_edge(network: Network, u: int, v: int, link: int, radius: int) -> Network:
    """Return the edges among the nodes near a pair, with that pair's own link replaced."""
    first, second = network.edges[:2]
    is_near = np.isin(np.arange(len(network.nodes)), [u, v])
    for _ in range(radius):
        touches = is_near[first] | is_near[second]
        is_near[first[touches]] = is_near[second[touches]] = True
    if u > v:
        u, v, link = v, u, network.palette.layout(2).reverse[link]
    is_kept = is_near[first] & is_near[second] & ((first != u) | (second != v))
    first, second, links, colors = network.with_edges(is_kept).edges
    at = pair_keys(first, second).searchsorted(u << 32 | v)
    longer = np.insert(first, at, u), np.insert(second, at, v), np.insert(links, at, link)
    return replace(network, edges=Edges(*longer, colors))


def _search_around(shared: tuple[Proposals, Chosen, bool], row: int, control: Control) -> Any:
    (network, arcs, links), chosen, orbits = shared
    one = arcs._replace(tails=arcs.tails[row : row + 1], heads=arcs.heads[row : row + 1])
    u, v = int(one.tails[0]), int(one.heads[0])
    if u == v:
        return csr_array((1, len(chosen_columns(chosen, By.EDGE, orbits).pattern_of)), dtype=int)
    ball = _ball_with_edge(network, u, v, int(links[row]), chosen.sizes[-1] - 2)
    return chosen_profile(chosen, ball, orbits, InlineRunner(control, 1 / len(links)), one).matrix


def _from_all_patterns(
    proposals: Proposals, patterns: Sequence[Pattern], orbits: bool, runner: Runner
) -> Any:
    """Take each pattern's columns from the pairs' profile of all patterns of its size."""

    @cache
    def whole(k: int, with_orbits: bool) -> tuple[Any, list[Any]]:
        found = profile_of_pairs(proposals, k, with_orbits, runner)
        return found.matrix, found.columns()

    def columns(motifs: Sequence[Motif], with_orbits: bool) -> Any:
        listed = Chosen(motifs, [motif.name for motif in motifs], proposals.network.palette)
        parts = [whole(k, with_orbits) for k in listed.sizes]
        return columns_at(parts, chosen_columns(listed, By.EDGE, with_orbits).columns())

    blocks = []
    for is_query, alike in groupby(patterns, lambda one: isinstance(one, Query)):
        some: list[Any] = list(alike)
        for query in some if is_query else ():
            sums = ShapeSums(Request(query.k, By.EDGE, orbits, chosen=(query,)))
            blocks.append(csr_array(sums.of(columns(sums.request.chosen, sums.request.orbits))))
        if not is_query:
            blocks.append(columns(some, orbits))
    return hstack(blocks, "csr")


def profile_of_chosen(
    proposals: Proposals, chosen: Chosen, orbits: bool, runner: Runner
) -> ProfileMatrix:
    """Return a row for each pair."""
    wanted = chosen_columns(chosen, By.EDGE, orbits)
    patterns, is_plain = chosen.motifs(), not proposals.network.palette.colored
    if chosen.sizes[-1] <= _LARGEST_WALKED and all(
        isinstance(one, Motif) or (is_plain and is_sum_of_shapes(one)) for one in patterns
    ):
        return wanted._replace(matrix=_from_all_patterns(proposals, patterns, orbits, runner))
    tasks = range(len(proposals.links))
    rows = runner.map_with_bar("pairs", _search_around, (proposals, chosen, orbits), tasks)
    none = csr_array((0, len(wanted.pattern_of)), dtype=np.int64)
    return wanted._replace(matrix=vstack([none, *rows], format="csr"))
