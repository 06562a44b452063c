"""Counting many small graphs at once, as the components of one graph: their *union*.

A call of any method has a fixed cost, which is many times that of counting a graph of thirty nodes.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.formulas.count import count_union_by_formulas, formula_patterns
from nx_motifs.counting.engines.formulas.graphlets import LARGEST_GRAPHLET
from nx_motifs.counting.engines.typed.count import count_union_by_types
from nx_motifs.counting.engines.typed.terms import FEW_CELLS, Space
from nx_motifs.counting.engines.walk.credit import count_union_by_walking
from nx_motifs.counting.findings import (
    By,
    Triples,
    add_triples,
    as_triples,
    may_wrap,
    overflow_error,
)
from nx_motifs.counting.methods import count, prefers_formulas
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

MOST_JOINED = 512  # nodes. A larger graph is counted alone, by the method that is best for it.
_NODES_PER_UNION = 8192
_MOST_CELLS_PER_NODE = 1000  # Each graph has its own cells, and all of them are read.


class Union(NamedTuple):
    """Graphs side by side, and the number of nodes of each."""

    network: Network
    sizes: Array


def runs(sizes: Sequence[int]) -> Iterator[slice]:
    """Cut graphs of some numbers of nodes into runs, each of which makes one union."""
    first = nodes = 0
    for i, size in enumerate(sizes):
        weight = _NODES_PER_UNION if size > MOST_JOINED else size
        if nodes + weight > _NODES_PER_UNION:
            yield slice(first, i)
            first, nodes = i, 0
        nodes += weight + 1
    if sizes:
        yield slice(first, len(sizes))


def _union_of(networks: Sequence[Network]) -> Union:
    """Return the union of some networks of one palette."""
    sizes = np.array([len(network.nodes) for network in networks])
    parts = zip(*(network.edges for network in networks), strict=True)
    first, second, links, colors = map(np.concatenate, parts)
    starts = (sizes.cumsum() - sizes).astype(np.uint32)
    shift = starts.repeat([len(network.edges.links) for network in networks])
    edges = Edges(first + shift, second + shift, links, colors)
    return Union(Network(range(len(colors)), edges, networks[0].palette), sizes)


def _suits_types(union: Union, k: int) -> bool:
    if k not in (3, 4):
        return False
    network = union.network
    space = Space.of(network, k, By.GRAPH)
    if space.size() * len(union.sizes) > _MOST_CELLS_PER_NODE * len(network.nodes):
        return False
    return space.size() <= FEW_CELLS or prefers_formulas(network, k, many=True)


def _by_formulas(
    union: Union, ks: Sequence[int], runner: Runner
) -> dict[int, tuple[Patterns, Triples]]:
    """Count those sizes that suit formulas, which share much of their work."""
    network, sizes = union
    if network.palette.typed:
        suited = [k for k in ks if _suits_types(union, k)]
        return count_union_by_types(network, suited, sizes, runner) if suited else {}
    if not (suited := [k for k in ks if k <= LARGEST_GRAPHLET]):
        return {}
    by_size = count_union_by_formulas(network, max(*suited, 3), sizes, runner)
    return {k: (formula_patterns(k), as_triples(by_size[k])) for k in suited}


def _by_walking(union: Union, k: int, runner: Runner) -> tuple[Patterns, Triples]:
    patterns, triples = count_union_by_walking(union.network, k, union.sizes, runner, Budget())
    if may_wrap(triples[2]):
        raise overflow_error()
    return patterns, triples


def count_union(union: Union, ks: Sequence[int], runner: Runner) -> list[tuple[Patterns, Triples]]:
    """Return for each k some patterns, and their counts by graph. An entry may repeat."""
    if len(union.sizes) == 1:
        censuses = (count(union.network, k, runner) for k in ks)
        return [(census.patterns, as_triples(census.values[None])) for census in censuses]
    found = _by_formulas(union, ks, runner)
    return [found.get(k) or _by_walking(union, k, runner) for k in ks]


def suits_unions(network: Network, k: int) -> bool:
    """Tell whether a graph is so small that formulas should count many like it together."""
    is_small = len(network.nodes) <= MOST_JOINED and len(network.edges.links) <= MOST_JOINED
    return is_small and k <= (4 if network.palette.typed else LARGEST_GRAPHLET)


def count_in_unions(
    networks: Iterable[Network], like: Patterns, runner: Runner
) -> Iterator[tuple[Patterns, Array]]:
    """Count patterns like some. Yield those and their counts by graph, for runs of graphs."""
    networks = list(networks)
    for run in runs([len(network.nodes) for network in networks]):
        union = _union_of(networks[run])
        ((patterns, triples),) = count_union(union, [like.k], runner)
        counts = np.zeros((len(union.sizes), len(patterns)), np.int64)
        add_triples(counts, triples)
        yield patterns, counts
