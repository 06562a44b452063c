"""The motif adjacency matrix: how many occurrences of one pattern each two nodes share."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array

from nx_motifs.base.arrays import Array
from nx_motifs.base.docstrings import explained
from nx_motifs.core.patterns import Patterns, from_motifs
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import one_pattern
from nx_motifs.counting.chosen.search import instance_batches
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.counter import Counter, credit
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.memory import Budget, show_bytes
from nx_motifs.runtime.runner import Runner

_LARGEST_WALKED = 4  # Larger patterns are so many that a search for one beats a walk through all.
_NS_PER_CANDIDATE = 100  # A search takes so long for each candidate.
_BYTES_PER_CELL = 64  # This includes the copies that building the matrix makes.
_LEAST_WAITING = 1 << 22  # Pairs of nodes are added to the matrix once so many wait.
_FIRST_SAMPLE, _LAST_SAMPLE = 32, 4096  # The samples have about so many nodes.
_MOST_SAMPLED = 1 << 20  # occurrences
_ENOUGH_CELLS = 4000  # A sample is trusted once it is worth so many cells of equal weight.


def _check_cells(cells: float) -> None:
    if not Budget().allows(size := int(_BYTES_PER_CELL * cells)):
        raise MemoryError(
            f"the matrix would have {cells:,.0f} entries or more, and needs {show_bytes(size)}, "
            "more than is available; leave out the largest hubs, whose neighbours all share "
            "occurrences, or count by edge with edge_profile"
        )


def _square(n: int, rows: Array, columns: Array, amounts: Array) -> Any:
    """Return a matrix with 32-bit indices, since scikit-learn takes no others."""
    return coo_array((amounts, (rows.astype(np.int32), columns.astype(np.int32))), (n, n)).tocsr()


def _by_edges(graph: Prepared, pattern: Patterns, runner: Runner) -> Any:
    """Take one column of the edge profile, for a pattern in which every pair is linked."""
    credits = credit(graph, Request(pattern.k, By.EDGE), runner)
    rows, columns, amounts = credits.triples()
    mine = columns == credits.patterns.positions(pattern)[0]
    sums = np.zeros(len(credits.copies), np.int64)
    np.add.at(sums, rows[mine], amounts[mine])
    counts = (sums // credits.copies)[credits.row_of // 2]
    half = _square(graph.n_nodes, *graph.network.edges[:2], counts)
    return half + half.T


def _by_pairs(network: Network, pattern: Patterns, runner: Runner) -> Any:
    """Let an engine count by pair of nodes, where twins share their rows and columns."""
    try:
        credits = credit(Prepared(network), Request(pattern.k, By.PAIR, pattern=pattern), runner)
    except MemoryError:  # A search needs no tables beside the matrix.
        return _by_search(network, pattern.motifs()[0], runner)
    half = _square(len(credits.copies), *credits.triples())
    merged = (half + half.T).tocoo()
    mine, theirs = (credits.copies[ends].astype(np.int64) for ends in merged.coords)
    pairs = mine * (theirs - (merged.row == merged.col))  # of the twins that a cell stands for
    _check_cells(pairs.sum(dtype=float))
    merged.data //= pairs
    whole = merged.tocsr()[credits.row_of][:, credits.row_of].tocoo()
    apart = whole.row != whole.col
    return _square(len(network.nodes), whole.row[apart], whole.col[apart], whole.data[apart])


def _pairs_in(batches: Iterable[Array], n: int, k: int) -> Any:
    """Return the matrix of some occurrences."""
    first, second = np.array(list(combinations(range(k), 2))).T
    half = csr_array((n, n), dtype=np.int64)
    waiting = [np.zeros((0, k), np.int32)]

    def with_waiting() -> Any:
        found = np.concatenate(waiting)
        del waiting[1:]
        _check_cells(2 * half.nnz)
        ends = found[:, first].ravel(), found[:, second].ravel()
        return half + _square(n, *ends, np.ones(len(ends[0]), np.int64))

    pairs = 0
    for batch in batches:
        waiting.append(batch)
        pairs += len(batch) * len(first)
        if pairs > max(_LEAST_WAITING, half.nnz):
            half, pairs = with_waiting(), 0
    half = with_waiting()
    return half + half.T


def _by_search(network: Network, motif: Pattern, runner: Runner) -> Any:
    return _pairs_in(instance_batches(network, motif, runner), len(network.nodes), motif.k)


def _check_by_sample(network: Network, motif: Pattern, runner: Runner) -> None:
    """Refuse at once a matrix that is far too large.

    The occurrences among some of the nodes are occurrences of the graph too. So the entries that
    they give, each weighed by the chance of its two nodes, estimate a lower bound.
    """
    n = len(network.nodes)
    if Budget().allows(_BYTES_PER_CELL * n * n) or not len(network.edges.links):
        return
    shares = np.maximum(network.degrees() / (2 * len(network.edges.links)), 1 / n)
    lots = np.random.default_rng(0).random(n)
    size = _FIRST_SAMPLE
    while size <= min(_LAST_SAMPLE, n / 4):
        chances = np.minimum(size * shares, 1)
        found = []
        listed = 0
        for batch in instance_batches(network.among(lots < chances), motif, runner.quiet()):
            found.append(batch)
            if (listed := listed + len(batch)) > _MOST_SAMPLED:
                break
        rows, columns = _pairs_in(found, n, motif.k).nonzero()
        weights = 1 / (chances[rows] * chances[columns])
        if weights.sum() ** 2 > _ENOUGH_CELLS * (weights @ weights):
            _check_cells(weights.sum() / 3)  # Chance does not make it three times too high.
        if listed > _MOST_SAMPLED:
            return
        size *= 2


def _beats_a_search_for_triangles(graph: Prepared, runner: Runner) -> bool:
    by_edges = Counter(Request(3, By.EDGE)).first_choice(graph, runner)
    return by_edges.cost <= _NS_PER_CANDIDATE * (graph.n_edges + graph.shorter_rows())


def _adjacency(network: Network, motif: Pattern, runner: Runner) -> Any:
    k = motif.k
    is_complete = len(set(map(frozenset, motif.edges))) == k * (k - 1) // 2
    if not is_complete:  # Otherwise only edges get entries.
        _check_by_sample(network, motif, runner)
    if isinstance(motif, Query):
        return _by_search(network, motif, runner)
    pattern = from_motifs(k, network.palette, [motif])
    if len(pattern) and k <= _LARGEST_WALKED:
        graph = Prepared(network)
        if k == 2 or not is_complete:
            return _by_pairs(network, pattern, runner)
        if k == 3 and _beats_a_search_for_triangles(graph, runner):
            return _by_edges(graph, pattern, runner)
    return _by_search(network, motif, runner)


@explained
def motif_adjacency(
    G: GraphLike,
    motif: Any,
    *,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Count, for each two nodes, the occurrences of a pattern that hold both.

    Clustering this matrix, in place of the graph's own, keeps occurrences together.

    Returns
    -------
    scipy.sparse.csr_array of int64
        With the nodes in the order of `G`. It is symmetric, and its diagonal is 0. Two nodes count
        whether or not the pattern links them.

    Raises
    ------
    MemoryError
        If the matrix does not fit, as where a hub puts all its neighbours into one another's rows.

    References
    ----------
    Benson, Gleich and Leskovec, "Higher-order organization of complex networks", Science 353:163
    (2016).

    Examples
    --------
    >>> nx_motifs.motif_adjacency(nx.diamond_graph(), "triangle").toarray().tolist()
    [[0, 1, 1, 0], [1, 0, 2, 1], [1, 2, 0, 1], [0, 1, 1, 0]]
    """
    G = graph_in(G)
    network, pattern = one_pattern(G, (node_color, edge_color), motif)
    with Runner(n_jobs, progress) as runner:
        matrix = _adjacency(network, pattern, runner)
    matrix.sort_indices()
    return matrix
