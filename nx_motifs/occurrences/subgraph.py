"""The part of a graph that lies in occurrences, with each node's and edge's counts."""

from collections.abc import Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.core.arcs import Arcs
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import is_simple
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import Network, as_network, to_networkx
from nx_motifs.core.selection import Selection, as_selections, selected_motifs
from nx_motifs.counting.assembly import ProfileMatrix, matrix_by_edge, matrix_by_node
from nx_motifs.counting.engines.choice import credit
from nx_motifs.counting.engines.interface import Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By
from nx_motifs.counting.profile import check_dense
from nx_motifs.counting.roles import Caster
from nx_motifs.io.writing import writable
from nx_motifs.kernels.layout import Array
from nx_motifs.occurrences.finding import CHUNK, raw_chunks
from nx_motifs.runtime.forecast import PROFILE_CURES
from nx_motifs.runtime.runner import Runner

_TOTAL = "occurrences"
_MOST_LISTED = 8 * CHUNK  # occurrences of one selection. Past that, profiles are quicker.


class _Counts(NamedTuple):
    """One pattern's occurrences that hold each node, and each linked pair."""

    by_node: Array
    by_pair: Array


def _none(network: Network) -> _Counts:
    return _Counts(
        *(np.zeros(len(part), np.int64) for part in (network.nodes, network.edges.links))
    )


def _by_listing(
    network: Network, selection: Selection, runner: Runner
) -> dict[Motif, _Counts] | None:
    """Add up the occurrences one by one, unless there prove to be too many."""
    chunks = [np.zeros((0, selection.motif.k), np.int32)]
    for chunk in raw_chunks(network, selection, runner):
        chunks.append(chunk)
        if sum(map(len, chunks)) > _MOST_LISTED:
            return None
    found = Caster(network, selection.motif.k).cast(np.concatenate(chunks))
    tails, heads = np.array(list({tuple(sorted(edge)) for edge in selection.motif.edges})).T
    counts = {}
    for motif in sorted(selected_motifs(found.patterns, [selection])):
        nodes = found.nodes[found.which == found.patterns.find(motif)]
        pairs = network.pair_positions(nodes[:, tails].ravel(), nodes[:, heads].ravel())
        counts[motif] = mine = _none(network)
        np.add.at(mine.by_node, nodes.ravel(), 1)
        np.add.at(mine.by_pair, pairs, 1)
    return counts


def _profiles(network: Network, runner: Runner, k: int) -> tuple[ProfileMatrix, ProfileMatrix]:
    """Count every pattern of one size, by node and by linked pair."""
    pairs = Arcs(network.nodes, *network.edges[:2], directed=False)
    graph = Prepared(network)
    return (
        matrix_by_node(credit(graph, Request(k, By.NODE), runner), False, runner.budget()),
        matrix_by_edge(
            credit(graph, Request(k, By.EDGE), runner), False, network, pairs, runner.budget()
        ),
    )


def _by_profiles(
    nodes: ProfileMatrix, edges: ProfileMatrix, selection: Selection
) -> dict[Motif, _Counts]:
    counts = {}
    for motif in sorted(selected_motifs(nodes.patterns, [selection])):
        column = nodes.patterns.find(motif)  # Both are in the census's order.
        counts[motif] = _Counts(
            *(part.matrix[:, [column]].toarray()[:, 0] for part in (nodes, edges))
        )
    return counts


def _attributes(own: dict[Any, Any], names: Sequence[str], counts: Array) -> dict[str, Any]:
    """Join the user's attributes, which give way if they have one of our names, and ours."""
    ours = {_TOTAL: int(counts.sum()), **dict(zip(names, counts.tolist(), strict=True))}
    theirs = writable(own).items()
    return {f"{name} (input)" if name in ours else name: value for name, value in theirs} | ours


def subgraph_of(
    G: Any, network: Network, colors: tuple[Any, Any], selections: list[Selection], runner: Runner
) -> Any:
    """Do as `motif_subgraph` does, for a graph that is converted already."""
    counts: dict[Motif, _Counts] = {}
    profiles = cache(partial(_profiles, network, runner))
    for selection in selections:
        found = _by_listing(network, selection, runner)
        counts |= _by_profiles(*profiles(selection.motif.k), selection) if found is None else found
        check_dense((len(counts), 20 * len(network.edges.links)), "choose fewer motifs")
    names = [motif.name for motif in counts]
    # A column of zeros gives the matrices their shape even if there is no motif.
    by_node, by_pair = (
        np.column_stack(parts)[:, 1:]
        for parts in zip(_none(network), *counts.values(), strict=True)
    )
    source = G if is_simple(G) else to_networkx(network, *colors)
    H = nx.DiGraph() if network.palette.directed else nx.Graph()
    for number in np.flatnonzero(by_node.any(axis=1)).tolist():
        node = network.nodes[number]
        H.add_nodes_from([(node, _attributes(source.nodes[node], names, by_node[number]))])
    tails, heads, _ = network.with_edges(by_pair.sum(axis=1) > 0).arcs()
    nodes = network.node_array()
    rows = by_pair[network.pair_positions(tails, heads)]
    H.add_edges_from(
        (u, v, _attributes(source.edges[u, v], names, row))
        for u, v, row in zip(nodes[tails], nodes[heads], rows, strict=True)
    )
    return H


@explained
def motif_subgraph(
    G: Any,
    motifs: Any,
    *,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Any:
    """Return the nodes and edges that lie in an occurrence of some patterns, as for Cytoscape.

    Parameters
    ----------
    motifs : pattern, or list of patterns
        Each a `Motif`, a name or a small networkx graph, and of any size. With colours, a plain
        pattern means all its colourings.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Each node and edge has an attribute for every pattern, by its name, with the number of
        occurrences that hold it; and their sum, ``"occurrences"``. It keeps its own attributes, as
        text if they are no numbers, so ``nx.write_graphml`` can write all of them.

    Examples
    --------
    >>> H = nx_motifs.motif_subgraph(nx.lollipop_graph(4, 2), "triangle")
    >>> list(H), H.nodes[0], H.edges[0, 1]
    ([0, 1, 2, 3], {'occurrences': 3, 'triangle': 3}, {'occurrences': 2, 'triangle': 2})
    """
    colors = node_color, edge_color
    network = as_network(G, *colors)
    selections = as_selections(motifs, None, network.palette)
    with Runner(n_jobs, progress, PROFILE_CURES) as runner:
        return subgraph_of(G, network, colors, selections, runner)
