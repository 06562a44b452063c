"""networkx's own functions, with its signatures and its results, on our kernels."""

from collections.abc import Hashable
from math import comb
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.counter import count
from nx_motifs.counting.graphlets import node_orbits
from nx_motifs.graphs.network import as_network, to_igraph
from nx_motifs.runtime.runner import Runner


def triadic_census(G: Any, nodelist: None = None) -> dict[str, int]:
    """Count the connected triads. Each dyad is in n - 2 triads, which gives the others."""
    network = as_network(G)
    with Runner(progress=False) as runner:
        found = {motif.name: n for motif, n in Census(*count(network, 3, runner)).items()}
    counts = {name: found.get(name, 0) for name in nx.algorithms.triads.TRIAD_NAMES}
    mutual = int((network.edges.links == 3).sum())
    # A triad's name begins with its numbers of mutual and of one-way dyads.
    for name, digit, dyads in (("102", 0, mutual), ("012", 1, len(network.edges.links) - mutual)):
        counts[name] = dyads * (len(G) - 2) - sum(
            int(other[digit]) * n for other, n in found.items()
        )
    counts["003"] = comb(len(G), 3) - sum(counts.values())
    return counts


def _by_node(G: Any) -> dict[Hashable, tuple[int, int]]:
    """Return each node's degree and triangles."""
    network = as_network(G)
    with Runner(progress=False) as runner:
        orbits = node_orbits(network, 3, runner)
    return dict(zip(network.nodes, map(tuple, orbits[:, [0, 3]].tolist()), strict=True))


def _select(G: Any, nodes: Any, values: dict[Hashable, Any]) -> Any:
    if nodes is None:
        return values
    return values[nodes] if nodes in G else {node: values[node] for node in G.nbunch_iter(nodes)}


def triangles(G: Any, nodes: Any = None) -> Any:
    """Count each node's triangles."""
    return _select(G, nodes, {node: t for node, (_, t) in _by_node(G).items()})


def clustering(G: Any, nodes: Any = None, weight: None = None) -> Any:
    """Return the share of each node's pairs of neighbours that are linked."""
    return _select(
        G, nodes, {node: t and 2 * t / (d * (d - 1)) for node, (d, t) in _by_node(G).items()}
    )


def transitivity(G: Any) -> float:
    """Return the share of all pairs of neighbours that are linked."""
    with Runner(progress=False) as runner:
        counts = Census(*count(as_network(G), 3, runner))
    closed = 3 * counts["triangle"]
    return closed and closed / (closed + counts["path3"])


def edge_betweenness_centrality(
    G: Any, k: None = None, normalized: bool = True, weight: None = None, seed: Any = None
) -> dict[tuple[Hashable, Hashable], float]:
    """Return igraph's edge betweenness, scaled as networkx scales it."""
    network = as_network(G)
    n = len(G)
    scores = np.array(to_igraph(network).edge_betweenness(directed=G.is_directed()))
    if normalized and n > 1:
        scores *= (1 if G.is_directed() else 2) / (n * (n - 1))
    nodes = network.node_array()
    tails, heads, _ = network.arcs()
    found = dict(zip(zip(nodes[tails], nodes[heads], strict=True), scores.tolist(), strict=True))
    return {(u, v): found.get((u, v), found.get((v, u), 0.0)) for u, v in G.edges}
