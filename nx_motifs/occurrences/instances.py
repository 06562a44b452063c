"""The occurrences of patterns, with each node in its role: one by one, or in sorted chunks."""

from collections.abc import Callable, Hashable, Iterator
from copy import copy
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.docstrings import explained
from nx_motifs.core.motif import PatternError
from nx_motifs.core.pattern_list import Chosen
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import Selection, as_pattern, one_pattern
from nx_motifs.counting.chosen.search import instance_batches
from nx_motifs.counting.engines.walk.listing import Caster, Occurrences, as_tuples
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.runner import Runner

CHUNK = 1 << 18  # occurrences


def find_instances(
    network: Network, motif: Pattern, runner: Runner, induced: bool = True
) -> Iterator[tuple[Hashable, ...]]:
    """Yield each occurrence as a tuple of nodes."""
    nodes = network.node_array()
    for batch in instance_batches(network, motif, runner, induced):
        yield from as_tuples(nodes, batch)


@explained
def instances(
    G: GraphLike,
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
        several copies of the pattern, and each is yielded once. A `Query` says this itself.

    Yields
    ------
    tuple
        Position ``i`` plays node ``i`` of ``motif.edges``, which is ``motif.roles[i]``.

    Examples
    --------
    >>> G = nx.DiGraph([("crp", "araC"), ("crp", "araB"), ("araC", "araB")])
    >>> list(nx_motifs.instances(G, "ffl"))  # target, intermediate, regulator
    [('araB', 'araC', 'crp')]
    >>> len(list(nx_motifs.instances(nx.complete_graph(3), "path3", induced=False)))
    3
    """
    G = graph_in(G)
    colors = node_color, edge_color
    if not induced and isinstance(motif, Query) and motif.induced:
        raise PatternError(f"the query {motif} is induced; give induced=False to Query instead")
    pattern = as_pattern(motif, colors)
    if not induced and isinstance(pattern, Query):
        pattern = pattern._not_induced()
    network, pattern = one_pattern(G, colors, pattern)
    runner = Runner(n_jobs, progress)
    runner.configure()
    return find_instances(network, pattern, runner, bool(induced))


def in_order(found: Occurrences) -> Occurrences:
    """Sort by pattern, the commonest first, and then by the nodes from the last role back."""
    counts = np.bincount(found.which, minlength=len(found.patterns))
    rank = found.patterns.order(-counts).argsort()
    return found.take(np.lexsort([*found.nodes.T, rank[found.which]]))


def raw_chunks(network: Network, selection: Selection, runner: Runner) -> Iterator[Array]:
    """Yield rows of node numbers: at least `CHUNK` at a time, but for the last."""
    waiting: list[Array] = []
    rows = 0
    for batch in instance_batches(selection.where_to_seek(network), selection.motif, copy(runner)):
        waiting.append(batch)
        rows += len(batch)
        if rows >= CHUNK:
            yield np.concatenate(waiting)
            waiting, rows = [], 0
    if rows:
        yield np.concatenate(waiting)


def caster_for(network: Network, selection: Selection) -> Callable[[Array], Occurrences]:
    """Return what gives rows of nodes their patterns, and drops the colourings not meant."""
    if isinstance(query := selection.motif, Query):
        patterns: Any = Chosen([query], [query.name], network.palette)
        return lambda nodes: Occurrences(patterns, np.zeros(len(nodes), np.int64), nodes)
    caster = Caster(network, selection.motif.k)

    def cast(nodes: Array) -> Occurrences:
        found = caster.cast(nodes)
        return found.take(selection.among(found.patterns)[found.which])

    return cast


def find_chunks(network: Network, selection: Selection, runner: Runner) -> Iterator[Occurrences]:
    """Yield the occurrences, with each chunk `in_order`."""
    cast = caster_for(network, selection)
    for nodes in raw_chunks(network, selection, runner):
        yield in_order(cast(nodes))
