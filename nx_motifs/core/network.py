"""Every kind of graph that users pass, turned into arrays once."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, compress
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.core.checks import some
from nx_motifs.core.colors import Palette, combine, number_colors
from nx_motifs.core.matrices import is_matrix, matrix_arcs
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.layout import Array

_MOST_EDGES = 1 << 30


@dataclass(frozen=True)
class Network:
    """A simple graph: nodes are numbered in the order of the user's graph."""

    nodes: Sequence[Hashable]
    edges: Edges
    palette: Palette

    def node_array(self) -> Array:
        """Return the nodes as an array of objects, for indexing by number."""
        return np.fromiter(self.nodes, object, len(self.nodes))

    def arcs(self) -> tuple[Array, Array, Array]:
        """Return tails, heads and colour numbers. An undirected edge appears once."""
        first, second, links, _ = self.edges
        if not self.palette.directed:
            return first, second, links - 1
        backward, forward = np.divmod(links, len(self.palette.edges or [0]) + 1)
        tails, heads = np.concatenate([first, second]), np.concatenate([second, first])
        colors = np.concatenate([forward, backward])
        return tails[colors > 0], heads[colors > 0], colors[colors > 0] - 1

    def undirected(self) -> "Network":
        """Return the network without direction or colours."""
        first, second, links, colors = self.edges
        plain = Edges(first, second, np.ones_like(links), np.zeros_like(colors))
        return Network(self.nodes, plain, Palette(False))

    def directed(self) -> "Network":
        """Return a plain network with each undirected edge as two arcs."""
        if self.palette.directed:
            return self
        return Network(self.nodes, self.edges._replace(links=self.edges.links * 3), Palette(True))

    def degrees(self) -> Array:
        """Return each node's number of neighbours."""
        return np.bincount(np.concatenate(self.edges[:2]), minlength=len(self.nodes))

    def with_edges(self, chosen: Array) -> "Network":
        """Return the network with only some of its linked pairs."""
        first, second, links, colors = self.edges
        kept = Edges(first[chosen], second[chosen], links[chosen], colors)
        return Network(self.nodes, kept, self.palette)

    def among(self, member: Array) -> "Network":
        """Return the network with only the edges whose ends are both marked. All nodes stay."""
        return self.with_edges(member[self.edges.first] & member[self.edges.second])


def pair_up(
    tails: Array, heads: Array, colors: Array, palette: Palette, node_colors: Array
) -> Edges:
    """Turn arcs into linked pairs, dropping self-loops and repeats. Colours count from 0."""
    if len(tails) > _MOST_EDGES:
        raise ValueError(f"G has {len(tails):,} edges, and the limit is {_MOST_EDGES:,}")
    proper = tails != heads
    tails, heads = tails[proper], heads[proper]
    links = colors[proper].astype(np.uint16) + 1
    if palette.directed:
        links *= np.where(tails < heads, 1, len(palette.edges or [0]) + 1).astype(np.uint16)
    pairs = np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)
    if palette.edges is None:  # Sorting is far quicker than ordering.
        keys = pairs << 2 | links
        if (keys[1:] < keys[:-1]).any():
            keys.sort()
        pairs = keys >> 2
        links = (keys & 3).astype(np.uint16)
    else:
        order = np.argsort(pairs)
        pairs, links = pairs[order], links[order]
    starts = np.flatnonzero(np.diff(pairs, prepend=-1))
    join = np.bitwise_or if palette.edges is None else np.add
    pairs = pairs[starts]
    links = join.reduceat(links, starts, dtype=np.uint16)
    return Edges((pairs >> 32).astype(np.uint32), pairs.astype(np.uint32), links, node_colors)


def plain_network(nodes: Sequence[Hashable], tails: Array, heads: Array, directed: bool) -> Network:
    """Return the network of some arcs, without colours."""
    palette = Palette(directed)
    no_colors = np.zeros(len(nodes), np.uint8)
    edges = pair_up(tails, heads, np.zeros(len(tails), np.uint8), palette, no_colors)
    return Network(nodes, edges, palette)


def components(n: int, first: Array, second: Array) -> Array:
    """Return the number of each node's connected component."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    matrix = csr_array(
        (np.ones(len(first)), (first.astype(np.int32), second.astype(np.int32))), (n, n)
    )
    return connected_components(matrix, directed=False)[1]


def networkx_arcs(G: Any) -> tuple[list[Hashable], Array, Array]:
    """Return the nodes, and the tails and heads of all arcs: two for an undirected edge."""
    nodes = list(G)
    # The length of a view's row can count neighbours that the view hides, so list what it shows.
    rows = {node: row if type(row) is dict else list(iter(row)) for node, row in G.adjacency()}
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    sizes = np.fromiter(map(len, rows.values()), np.int64, len(rows))
    owners = np.fromiter(map(number.__getitem__, rows), np.int32, len(rows))
    heads = np.fromiter(map(number.__getitem__, chain.from_iterable(rows.values())), np.int32)
    return nodes, np.repeat(owners, sizes), heads


def igraph_arcs(G: Any) -> Array:
    """Return a row of tail and head for each edge."""
    return np.fromiter(chain.from_iterable(G.get_edgelist()), np.int32).reshape(-1, 2)


def _igraph_nodes(G: Any) -> list[Hashable]:
    nodes = G.vs["name"] if "name" in G.vs.attributes() else list(range(G.vcount()))
    if len(set(nodes)) < len(nodes):
        raise ValueError("two vertices of the igraph.Graph share a name; make the names unique")
    return nodes


def _attribute_names(G: Any, of_edges: bool) -> Iterable[Hashable]:
    if is_igraph(G):
        return G.edge_attributes() if of_edges else G.vertex_attributes()
    records = G.edges(data=True) if of_edges else G.nodes(data=True)
    return dict.fromkeys(name for *_, data in records for name in data)


def _merge_parallel(
    nodes: list[Hashable], directed: bool, arcs: Iterable[tuple[int, int, Any]], edge_color: Any
) -> tuple[Array, list[Any]]:
    """Return the ends of each edge once, without self-loops, and the value of all its copies."""
    parallel: dict[tuple[int, int], list[Any]] = {}
    for u, v, value in arcs:
        if u != v:
            parallel.setdefault((u, v) if directed or u < v else (v, u), []).append(value)
    merged = []
    for (u, v), values in parallel.items():
        merged.append(values[0] if len(values) == 1 else combine(values))
        if merged[-1] is None and len(values) > 1 and edge_color is not None:
            raise ValueError(
                f"edge_color={edge_color!r}: parallel copies of edge {(nodes[u], nodes[v])!r} have "
                f"the values {some(values)}, which do not combine; "
                "give each one a string, number or boolean"
            )
    return np.array(list(parallel), np.int32).reshape(-1, 2), merged


def _colored(
    G: Any,
    nodes: list[Hashable],
    node_values: list[Any],
    edges: tuple[Array, list[Any]],
    node_color: Any,
    edge_color: Any,
) -> Network:
    ends, edge_values = edges
    node_palette = edge_palette = None
    node_colors = np.zeros(len(nodes), np.uint8)
    colors = np.zeros(len(ends), np.uint8)
    if node_color is not None:
        node_palette, node_colors = number_colors(
            node_values,
            f"node_color={node_color!r}",
            lambda i: f"node {nodes[i]!r}",
            partial(_attribute_names, G, False),
        )
    if edge_color is not None:
        edge_palette, colors = number_colors(
            edge_values,
            f"edge_color={edge_color!r}",
            lambda i: f"edge {(nodes[ends[i, 0]], nodes[ends[i, 1]])!r}",
            partial(_attribute_names, G, True),
            of_edges=True,
        )
    palette = Palette(G.is_directed(), node_palette, edge_palette)
    return Network(nodes, pair_up(ends[:, 0], ends[:, 1], colors, palette, node_colors), palette)


def _from_networkx(G: Any, node_color: Any, edge_color: Any) -> Network:
    nodes, tails, heads = networkx_arcs(G)
    if node_color is None and edge_color is None:
        return plain_network(nodes, tails, heads, G.is_directed())
    if G.is_multigraph():
        number = {node: i for i, node in enumerate(nodes)}
        arcs = ((number[u], number[v], data.get(edge_color)) for u, v, data in G.edges(data=True))
        edges = _merge_parallel(nodes, G.is_directed(), arcs, edge_color)
    else:
        once = tails != heads if G.is_directed() else tails < heads
        values = (data.get(edge_color) for _, row in G.adjacency() for data in row.values())
        edges = np.column_stack([tails, heads])[once], list(compress(values, once.tolist()))
    node_values = [data.get(node_color) for _, data in G.nodes(data=True)]
    return _colored(G, nodes, node_values, edges, node_color, edge_color)


def _from_igraph(G: Any, node_color: Any, edge_color: Any) -> Network:
    nodes = _igraph_nodes(G)
    if node_color is None and edge_color is None:
        ends = igraph_arcs(G)
        return plain_network(nodes, ends[:, 0], ends[:, 1], G.is_directed())
    arcs = ((e.source, e.target, e.attributes().get(edge_color)) for e in G.es)
    edges = _merge_parallel(nodes, G.is_directed(), arcs, edge_color)
    node_values = [vertex.attributes().get(node_color) for vertex in G.vs]
    return _colored(G, nodes, node_values, edges, node_color, edge_color)


def is_igraph(G: Any) -> bool:
    """Tell whether a graph is igraph's."""
    return "igraph" in sys.modules and isinstance(G, sys.modules["igraph"].Graph)


def to_igraph(network: Network) -> Any:
    """Return a new igraph graph, with edges in the order of `Network.arcs`."""
    import igraph

    arcs = np.column_stack(network.arcs()[:2]).tolist()
    return igraph.Graph(len(network.nodes), arcs, network.palette.directed)


def as_network(G: Any, node_color: Any = None, edge_color: Any = None) -> Network:
    """Convert a networkx graph, an igraph graph or a matrix."""
    if isinstance(G, Network):
        return G
    for name, attribute in (("node_color", node_color), ("edge_color", edge_color)):
        if isinstance(attribute, bool) or not isinstance(attribute, Hashable):
            kind = type(attribute).__name__
            raise TypeError(f"{name} must be the name of an attribute, not a {kind}")
    if isinstance(G, nx.Graph):
        return _from_networkx(G, node_color, edge_color)
    if is_igraph(G):
        return _from_igraph(G, node_color, edge_color)
    if is_matrix(G):
        if node_color is not None or edge_color is not None:
            raise ValueError("a matrix has no attributes to colour by; use a networkx graph")
        return plain_network(*matrix_arcs(G))
    raise TypeError(
        "G must be a networkx graph, an igraph.Graph or an adjacency matrix, not "
        f"{type(G).__name__}; use nx.Graph(edges) for edges, or nx_motifs.read_network for a file"
    )


def to_networkx(network: Network, node_color: Any = None, edge_color: Any = None) -> Any:
    """Return a new simple networkx graph, with the colours under these attribute names."""
    palette = network.palette
    nodes = network.node_array()
    G = nx.DiGraph() if palette.directed else nx.Graph()
    G.add_nodes_from(network.nodes)
    if palette.nodes is not None:
        for node, color in zip(network.nodes, network.edges.colors.tolist(), strict=True):
            G.nodes[node][node_color] = palette.nodes[color]
    tails, heads, colors = network.arcs()
    columns: list[Iterable[Any]] = [nodes[tails], nodes[heads]]
    if palette.edges is not None:
        columns.append([{edge_color: palette.edges[color]} for color in colors.tolist()])
    G.add_edges_from(zip(*columns, strict=True))
    return G
