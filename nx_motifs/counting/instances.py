"""The occurrences of one pattern, with each node in its role."""

from collections.abc import Hashable, Iterator
from typing import Any

from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.motif import PatternError
from nx_motifs.core.network import Network
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import as_pattern, one_pattern
from nx_motifs.counting.chosen.listing import instance_batches
from nx_motifs.counting.engines.walk.listing import as_tuples
from nx_motifs.runtime.runner import Runner


def find_instances(
    network: Network, motif: Pattern, runner: Runner, induced: bool = True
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
