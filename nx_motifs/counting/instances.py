"""The occurrences of one pattern, with each node in its role."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

import numpy as np

from nx_motifs.core.docstrings import explained
from nx_motifs.core.motif import Motif, motif_edges
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.selection import one_pattern
from nx_motifs.counting.engines.walk.listing import as_tuples
from nx_motifs.counting.queries import matching_order
from nx_motifs.kernels.graph import Edges, Graph, build_graph, degrees
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.occurrences.match import (
    Query,
    Searcher,
    find_matches,
    make_searcher,
    probe_search,
)
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.forecast import SEARCH_CURES
from nx_motifs.runtime.runner import Runner

_SEARCHERS = 16  # Fixed, so that the order of the instances does not depend on n_jobs.
_PROBES = 20_000
_FIRST_BATCH = 1 << 10
_LARGEST_BATCH = 1 << 14


def _break_symmetry(links: Array, colors: Array) -> Array:
    """Return for each node the last earlier one in its orbit, with those before that fixed."""
    import igraph

    k = len(links)
    arcs = np.argwhere(links).tolist()
    # igraph's automorphisms know only vertex colours, so each link becomes a vertex.
    halves = [half for i, (u, v) in enumerate(arcs) for half in ((u, k + i), (k + i, v))]
    graph = igraph.Graph(k + len(arcs), halves, directed=True)
    marks = [*colors.tolist(), *(256 + k + int(links[u, v]) for u, v in arcs)]
    after = np.full(k, -1)
    for node in range(k):
        orbit = [node]
        generators = graph.automorphism_group(color=marks)
        for member in orbit:
            orbit += {generator[member] for generator in generators} - set(orbit)
        after[orbit[1:]], marks[node] = node, 256 + node
    return after


def _make_query(edges: Edges, reverse: Array) -> tuple[Query, Array]:
    """Return the query, and the position in it of each of the pattern's nodes."""
    links = np.zeros((len(edges.colors),) * 2, np.int64)
    links[edges.first, edges.second] = edges.links
    links[edges.second, edges.first] = reverse[edges.links]
    order = matching_order(links[None] > 0)[0]
    links = np.ascontiguousarray(links[np.ix_(order, order)])
    colors = edges.colors[order]
    return Query(
        links, colors, (links > 0).sum(axis=1), _break_symmetry(links, colors)
    ), np.argsort(order)


def _next_batch(
    search: tuple[Graph, Query, int, int], searcher: Searcher, control: Control
) -> Array:
    graph, query, base, capacity = search
    out = np.empty((capacity, len(query.colors)), np.uint32)
    found = find_matches(graph, query, base, searcher, out)
    control.spend(float(searcher.steps[0]))
    return out[:found]


def search_steps(graph: Graph, query: Query, base: int) -> float:
    """Estimate the steps of a whole search, from probes that begin mostly at hubs."""
    n = len(graph.colors)
    chances = degrees(graph) ** 2.0 + 1
    chances /= chances.sum()
    roots = np.random.default_rng(0).choice(n, _PROBES, p=chances)
    below = np.zeros(_PROBES)
    done = probe_search(graph, query, base, make_searcher(len(query.colors), n, 0, 1), roots, below)
    return n + float((below / chances[roots])[:done].mean())


def make_search(
    network: Network, motif: Motif, induced: bool
) -> tuple[tuple[Graph, Query, int], Array, Array]:
    """Return what the kernels take; each role's position in it; and each node's number."""
    layout = network.palette.layout(motif.k)
    edges = motif_edges(motif, network.palette)
    assert edges is not None
    graph, number = build_graph(network.edges, layout.reverse)
    query, roles = _make_query(edges, layout.reverse)
    return (graph, query, 0 if induced else layout.base), roles, number


def instance_batches(
    network: Network, motif: Motif, runner: Runner, induced: bool = True
) -> Iterator[Array]:
    """Yield rows of node numbers by role, from rounds in which every searcher fills one batch."""
    if motif_edges(motif, network.palette) is None:
        return
    search, roles, number = make_search(network, motif, induced)
    original = number.argsort().astype(np.int32)
    n = len(number)
    searchers = [make_searcher(motif.k, n, first, _SEARCHERS) for first in range(_SEARCHERS)]
    capacity = _FIRST_BATCH
    with runner:
        runner.begin(motif.name, _SEARCHERS, lambda: search_steps(*search))
        # The first round runs inline: it is often the last, and its first batch is awaited.
        batches: Iterable[Array] = (
            _next_batch((*search, capacity), searcher, runner) for searcher in searchers
        )
        while searchers:
            for batch in batches:
                yield original[batch[:, roles]]
            unfinished = [searcher for searcher in searchers if searcher.depth[0] >= 0]
            runner.advance(len(searchers) - len(unfinished))
            searchers = unfinished
            capacity = min(4 * capacity, _LARGEST_BATCH)
            batches = list(runner.map(_next_batch, (*search, capacity), searchers, local=True))


def find_instances(
    network: Network, motif: Motif, runner: Runner, induced: bool = True
) -> Iterator[tuple[Hashable, ...]]:
    """Yield each occurrence as a tuple of nodes."""
    nodes = network.node_array()
    for batch in instance_batches(network, motif, runner, induced):
        yield from as_tuples(nodes, batch)


@explained
def instances(
    G: Any,
    motif: Any,
    *,
    induced: bool = True,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Iterator[tuple[Hashable, ...]]:
    """Yield each occurrence of a pattern once, lazily and in bounded memory.

    Parameters
    ----------
    induced : bool
        If False, the nodes may have further edges among them. One set of nodes can then hold
        several copies of the pattern, and each is yielded once.

    Yields
    ------
    tuple
        Position ``i`` plays node ``i`` of ``motif.edges``.

    Examples
    --------
    >>> G = nx.DiGraph([("crp", "araC"), ("crp", "araB"), ("araC", "araB")])
    >>> list(nx_motifs.instances(G, "ffl"))  # target, intermediate, regulator
    [('araB', 'araC', 'crp')]
    >>> len(list(nx_motifs.instances(nx.complete_graph(3), "path3", induced=False)))
    3
    """
    network = as_network(G, node_color, edge_color)
    network, pattern = one_pattern(motif, network)
    network.palette.layout(pattern.k)
    runner = Runner(n_jobs, progress, SEARCH_CURES)
    runner.configure()
    return find_instances(network, pattern, runner, bool(induced))
