"""Counting many graphs: a user's collection, or a series of random ones.

A call of any engine has a fixed cost, which is many times that of counting a graph of thirty nodes.
So small graphs are counted together, as the components of one graph: their *union*.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.counting.engines.choice import Counter
from nx_motifs.counting.engines.interface import Engine, Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, Totals, add_triples
from nx_motifs.kernels.graph import Edges
from nx_motifs.runtime.runner import Runner

MOST_JOINED = 512  # A graph of more nodes is counted alone, by the engine that is best for it.
_NODES_PER_UNION = 8192
# A series has one engine, so it joins graphs of up to so many nodes and twice as many edges.
_MOST_JOINED_OF_A_SERIES = 2048
_MOST_WAITING_COST = 1e9  # predicted nanoseconds of the graphs that are counted together


def runs(sizes: Sequence[int], most_joined: int = MOST_JOINED) -> Iterator[slice]:
    """Cut graphs of some numbers of nodes into runs, each of which makes one union."""
    first = nodes = 0
    for i, size in enumerate(sizes):
        weight = _NODES_PER_UNION if size > most_joined else size
        if nodes + weight > _NODES_PER_UNION:
            yield slice(first, i)
            first, nodes = i, 0
        nodes += weight + 1
    if sizes:
        yield slice(first, len(sizes))


def union_of(networks: Sequence[Network]) -> Prepared:
    """Return the union of some networks of one palette."""
    sizes = np.array([len(network.nodes) for network in networks])
    parts = zip(*(network.edges for network in networks), strict=True)
    first, second, links, colors = map(np.concatenate, parts)
    starts = (sizes.cumsum() - sizes).astype(np.uint32)
    shift = starts.repeat([len(network.edges.links) for network in networks])
    edges = Edges(first + shift, second + shift, links, colors)
    return Prepared(Network(range(len(colors)), edges, networks[0].palette), sizes)


def _is_small(network: Network) -> bool:
    return max(len(network.nodes), len(network.edges.links) / 2) <= _MOST_JOINED_OF_A_SERIES


class Series:
    """One of so many threads that count graph after graph, all of one palette."""

    def __init__(self, k: int, threads: int) -> None:
        self._each = Counter(Request(k, many=True), threads)
        self._joined = Counter(Request(k, By.COMPONENT, many=True), threads)

    def _together(
        self, networks: Sequence[Network], engine: Engine, runner: Runner
    ) -> Iterable[Totals]:
        """Count graphs as one union, if that fits and their engine suits it. Else count each."""
        union = union_of(networks)
        if type(self._joined.first_choice(union, runner).engine) is type(engine):
            with suppress(MemoryError, OverflowError):
                credits = self._joined.credits(union, runner)
                counts = np.zeros((union.n_graphs, len(credits.patterns)), np.int64)
                add_triples(counts, credits.triples())
                return [Totals(credits.patterns, counts)]
        return self._each.totals(list(map(Prepared, networks)), runner)

    def count(self, networks: Iterable[Network], runner: Runner) -> Iterator[Totals]:
        """Yield the censuses in order, those of a few graphs at a time."""
        networks = iter(networks)
        for network in networks:
            first = Prepared(network)
            engine, cost = self._each.first_choice(first, runner)
            room = min(engine.company(first) / (first.n_edges + 1), _MOST_WAITING_COST / (cost + 1))
            others = list(islice(networks, int(room)))
            if not others:
                yield self._each.census(first, runner)
            elif all(map(_is_small, company := [network, *others])):
                for run in runs([len(one.nodes) for one in company], _MOST_JOINED_OF_A_SERIES):
                    yield from self._together(company[run], engine, runner)
            else:
                yield from self._each.totals([first, *map(Prepared, others)], runner)
