"""The two sides of a graph, such as plants and pollinators, where the graph states them."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.edge_table import EdgeTable
from nx_motifs.core.graph_kinds import attribute_names, is_igraph
from nx_motifs.core.matrices import matrix_sides
from nx_motifs.kernels.graph import Edges


def side_attribute(G: Any) -> str | None:
    """Return the attribute that may hold the sides: networkx's, or that of igraph."""
    if isinstance(G, nx.Graph):
        return "bipartite" if "bipartite" in next(iter(G.nodes.values()), ()) else None
    names = list(attribute_names(G, False))
    if "bipartite" in names:
        return "bipartite"
    is_igraphs = "type" in names and is_igraph(G) and set(map(type, G.vs["type"])) <= {bool}
    return "type" if is_igraphs else None


def stated_sides(G: Any, n_nodes: int) -> Array | None:
    """Tell for each node whether it is on another side than the first, if all have a side."""
    if (name := side_attribute(G)) is None:
        return None if isinstance(G, nx.Graph) else matrix_sides(G, n_nodes)
    if isinstance(G, EdgeTable):
        sides = G._values(name, False) or []
    else:
        sides = G.vs[name] if is_igraph(G) else [side for _, side in G.nodes(data=name)]
    if len(sides) != n_nodes or not all(isinstance(side, Hashable) for side in sides):
        return None
    numbers = {side: number for number, side in enumerate(dict.fromkeys(sides))}
    if None in numbers or len(numbers) > 2:
        return None
    return np.array([numbers[side] for side in sides], bool)


def lie_between(sides: Array, edges: Edges) -> bool:
    """Tell whether every edge has its ends on different sides."""
    return bool((sides[edges.first] != sides[edges.second]).all())


def is_two_sided(G: Any, edges: Edges) -> bool:
    """Tell whether a graph states two sides, and has edges, none of which lies within a side."""
    sides = stated_sides(G, len(edges.colors))
    return sides is not None and len(edges.links) > 0 and lie_between(sides, edges)
