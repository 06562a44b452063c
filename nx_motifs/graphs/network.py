"""A simple graph in arrays, which every kind of graph that users pass is turned into once."""

import operator
import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import some
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.kinds import GraphLike, attribute_names, is_two_sided, read_arcs
from nx_motifs.graphs.palette import Palette, as_attributes, combine, number_colors
from nx_motifs.kernels.graph import Edges, sorted_pairs

_MOST_EDGES = 1 << 30
_MOST_TINY_NODES = 32
_PLAIN = {directed: Palette(directed) for directed in (False, True)}


class Marks(NamedTuple):
    """What a network meets of some queries' conditions, by their keys. See `queries/classes.py`."""

    nodes: dict[Hashable, Array]  # by node
    edges: dict[Hashable, Array]  # by class
    color_of: Array  # by class
    palette: Palette  # of the user's own colours


class Wiring:
    """Edges that recur in graph after graph, and what has been found out about them."""

    def __init__(self, edges: Edges) -> None:
        self._edges = edges
        self._kept: dict[Hashable, Any] = {}
        self._lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Wiring, (self._edges,)  # Another process finds out for itself.

    def is_of(self, edges: Edges) -> bool:
        """Tell whether some edges are the very same, whatever their nodes' colours."""
        return all(map(operator.is_, edges[:3], self._edges[:3]))

    def once(self, key: Hashable, compute: Callable[[], Any]) -> Any:
        """Return what is kept under a key. If nothing is, one thread computes it for all."""
        with self._lock:
            if key not in self._kept:
                self._kept[key] = compute()
            return self._kept[key]


@dataclass(frozen=True)
class Network:
    """A simple graph: nodes are numbered in the order of the user's graph."""

    nodes: Sequence[Hashable]
    edges: Edges
    palette: Palette
    marks: Marks | None = None
    wiring: Wiring | None = None

    def unmarked(self) -> "Network":
        """Return the network with the user's own colours in place of classes."""
        if self.marks is None or not self.marks.edges:
            return self
        palette = self.marks.palette
        color = np.append(0, self.marks.color_of + 1).astype(np.uint16)
        backward, forward = np.divmod(self.edges.links, len(color))
        links = color[forward] + (palette.n_edge_colors + 1) * color[backward]
        return Network(self.nodes, self.edges._replace(links=links), palette)

    def node_array(self) -> Array:
        """Return the nodes as an array of objects, for indexing by number."""
        return np.fromiter(self.nodes, object, len(self.nodes))

    def arcs(self) -> tuple[Array, Array, Array]:
        """Return tails, heads and colour numbers. An undirected edge appears once."""
        first, second, links, _ = self.edges
        if not self.palette.directed:
            return first, second, links - 1
        backward, forward = np.divmod(links, self.palette.n_edge_colors + 1)
        tails, heads = np.concatenate([first, second]), np.concatenate([second, first])
        colors = np.concatenate([forward, backward])
        return tails[colors > 0], heads[colors > 0], colors[colors > 0] - 1

    def n_arcs(self) -> int:
        """Return the number of `arcs`."""
        links = self.edges.links
        base = self.palette.n_edge_colors + 1
        return len(links) + int(np.count_nonzero((links > base) & (links % base > 0)))

    def undirected(self) -> "Network":
        """Return the network without direction or colours."""
        first, second, links, colors = self.edges
        plain = Edges(first, second, np.ones_like(links), np.zeros_like(colors))
        return Network(self.nodes, plain, Palette(False))

    def without_colors(self) -> "Network":
        """Return the network with its directions, but no colours."""
        if not self.palette.directed:
            return self.undirected()
        first, second, links, colors = self.edges
        backward, forward = np.divmod(links, self.palette.n_edge_colors + 1)
        plain = ((forward > 0) + 2 * (backward > 0)).astype(np.uint16)
        return Network(
            self.nodes, Edges(first, second, plain, np.zeros_like(colors)), Palette(True)
        )

    def degrees(self) -> Array:
        """Return each node's number of neighbours."""
        first, second = (np.bincount(ends, minlength=len(self.nodes)) for ends in self.edges[:2])
        return first + second

    def pair_positions(self, tails: Array, heads: Array) -> Array:
        """Return where the edges between some nodes are, given that `pair_up` has sorted them."""
        return pair_keys(*self.edges[:2]).searchsorted(pair_keys(tails, heads))

    def with_edges(self, chosen: Array) -> "Network":
        """Return the network with only some of its linked pairs."""
        first, second, links, colors = self.edges
        kept = Edges(first[chosen], second[chosen], links[chosen], colors)
        return replace(self, edges=kept)

    def among(self, member: Array) -> "Network":
        """Return the network with only the edges whose ends are both marked. All nodes stay."""
        return self.with_edges(member[self.edges.first] & member[self.edges.second])


def pair_keys(tails: Array, heads: Array) -> Array:
    """Return a number for each pair of nodes, whichever end comes first."""
    return np.minimum(tails, heads).astype(np.int64) << 32 | np.maximum(tails, heads)


def pair_up(
    tails: Array, heads: Array, colors: Array, palette: Palette, node_colors: Array
) -> Edges:
    """Turn arcs into linked pairs, dropping self-loops and repeats. Colours count from 0."""
    if len(tails) > _MOST_EDGES:
        raise ValueError(f"G has {len(tails):,} edges, and the limit is {_MOST_EDGES:,}")
    links = colors.astype(np.uint16) + 1
    if palette.directed:
        links *= 1 + (tails > heads) * np.uint16(palette.n_edge_colors)
    return sorted_pairs(tails, heads, links, node_colors, adds=palette.edges is not None)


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


def _merge_parallel(
    arcs: Arcs, ends: Array, values: list[Any], edge_color: Any
) -> tuple[Array, list[Any]]:
    """Return the ends of each edge once, and the value of all its copies."""
    ordered = ends if arcs.directed else np.sort(ends, axis=1)
    if np.diff(np.sort(ordered[:, 0].astype(np.int64) << 32 | ordered[:, 1])).all():
        return ends, values
    parallel: dict[tuple[int, int], list[Any]] = {}
    for (u, v), value in zip(ordered.tolist(), values, strict=True):
        parallel.setdefault((u, v), []).append(value)
    merged = []
    for (u, v), copies in parallel.items():
        merged.append(copies[0] if len(copies) == 1 else combine(copies))
        if merged[-1] is None and len(copies) > 1:
            raise ValueError(
                f"{option('edge_color', edge_color)}: parallel copies of edge "
                f"{(arcs.nodes[u], arcs.nodes[v])!r} have the values {some(copies)}, which do not "
                "combine; give each one a string, number or boolean"
            )
    return np.array(list(parallel), np.int32).reshape(-1, 2), merged


def network_of(arcs: Arcs, G: GraphLike, node_color: Any, edge_color: Any) -> Network:
    """Return the simple graph of some arcs. The other arguments are for errors about colours."""
    nodes, tails, heads = arcs[:3]
    node_palette = edge_palette = None
    node_colors = np.zeros(len(nodes), np.uint8)
    colors = np.zeros(len(tails), np.uint8)
    if arcs.node_values is not None:
        node_palette, node_colors = number_colors(
            arcs.node_values,
            option("node_color", node_color),
            lambda i: f"node {nodes[i]!r}",
            partial(attribute_names, G, False),
        )
    if arcs.edge_values is not None:
        proper = arcs.proper()
        values = list(compress(arcs.edge_values, proper.tolist()))
        ends, values = _merge_parallel(
            arcs, np.column_stack([tails, heads])[proper], values, edge_color
        )
        tails, heads = ends.T
        edge_palette, colors = number_colors(
            values,
            option("edge_color", edge_color),
            lambda i: f"edge {(nodes[tails[i]], nodes[heads[i]])!r}",
            partial(attribute_names, G, True),
            of_edges=True,
        )
    palette = Palette(arcs.directed, node_palette, edge_palette)
    return _with_sides(G, nodes, pair_up(tails, heads, colors, palette, node_colors), palette)


def _with_sides(G: GraphLike, nodes: Sequence[Hashable], edges: Edges, palette: Palette) -> Network:
    """Return a network whose palette says whether the user's graph is two-sided."""
    return Network(
        nodes, edges, replace(palette, two_sided=True) if is_two_sided(G, edges) else palette
    )


def _tiny_network(G: GraphLike) -> Network:
    """Convert a networkx graph without colours by plain loops, which beat numpy on so few nodes."""
    directed = G.is_directed()
    number = {node: i for i, node in enumerate(G)}
    links: dict[int, int] = {}  # by pair of nodes, a byte each
    for node, row in G.adjacency():
        u = number[node]
        for other in row:
            if (v := number[other]) > u:
                links[u << 8 | v] = links.get(u << 8 | v, 0) | 1
            elif directed and v < u:
                links[v << 8 | u] = links.get(v << 8 | u, 0) | 2
    pairs = sorted(links)
    edges = Edges(
        np.array([pair >> 8 for pair in pairs], np.uint32),
        np.array([pair & 255 for pair in pairs], np.uint32),
        np.array([links[pair] for pair in pairs], np.uint16),
        np.zeros(len(number), np.uint8),
    )
    return _with_sides(G, list(number), edges, _PLAIN[directed])


def as_network(
    G: GraphLike, node_color: Any = None, edge_color: Any = None, *, directed: bool = False
) -> Network:
    """Convert any kind of graph. With `directed`, one that may be either kind is taken as that."""
    if isinstance(G, Network):
        return G
    if node_color is edge_color is None and isinstance(G, nx.Graph) and len(G) <= _MOST_TINY_NODES:
        return _tiny_network(G)
    return network_of(read_arcs(G, node_color, edge_color, directed), G, node_color, edge_color)


def to_igraph(network: Network) -> Any:
    """Return a new igraph graph, with edges in the order of `Network.arcs`."""
    import igraph

    arcs = np.column_stack(network.arcs()[:2]).tolist()
    return igraph.Graph(len(network.nodes), arcs, network.palette.directed)


def to_networkx(network: Network, node_color: Any = None, edge_color: Any = None) -> Any:
    """Return a new simple networkx graph, with the colours under these attribute names."""
    palette = network.palette
    nodes = network.node_array()
    G = nx.DiGraph() if palette.directed else nx.Graph()
    G.add_nodes_from(network.nodes)
    if palette.nodes is not None:
        for node, color in zip(network.nodes, network.edges.colors.tolist(), strict=True):
            G.nodes[node].update(as_attributes(node_color, palette.nodes[color]))
    tails, heads, colors = network.arcs()
    columns: list[Iterable[Any]] = [nodes[tails], nodes[heads]]
    if palette.edges is not None:
        records = [as_attributes(edge_color, color) for color in palette.edges]
        columns.append([records[color] for color in colors.tolist()])
    G.add_edges_from(zip(*columns, strict=True))
    return G
