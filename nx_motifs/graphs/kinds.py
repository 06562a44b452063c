"""Telling which kind of graph a user has passed, alone or in a list, and reading its edges."""

import struct
import sys
from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, compress, count, zip_longest
from typing import Any, TypeAlias

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import SUBJECT
from nx_motifs.graphs.arcs import Arcs, Sizes, side_by_side
from nx_motifs.graphs.edge_index import (
    attribute_values,
    edge_index_arcs,
    has_edge_index,
    is_data_set,
)
from nx_motifs.graphs.edge_table import EdgeTable, records
from nx_motifs.graphs.matrices import is_matrix, lacks_attributes, matrix_arcs, matrix_sides
from nx_motifs.graphs.palette import attribute_list, joint_values
from nx_motifs.kernels.graph import Edges

# A graph of networkx or igraph, a matrix, an `EdgeTable`, an object with an ``edge_index``, or a
# result that holds a graph. Several of these come from libraries that we do not import.
GraphLike: TypeAlias = Any


def side_attribute(G: GraphLike) -> str | None:
    """Return the attribute that may hold the sides: networkx's, or that of igraph."""
    if isinstance(G, nx.Graph):
        return "bipartite" if "bipartite" in next(iter(G.nodes.values()), ()) else None
    names = list(attribute_names(G, False))
    if "bipartite" in names:
        return "bipartite"
    is_igraphs = "type" in names and is_igraph(G) and set(map(type, G.vs["type"])) <= {bool}
    return "type" if is_igraphs else None


def stated_sides(G: GraphLike, n_nodes: int) -> Array | None:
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


def is_two_sided(G: GraphLike, edges: Edges) -> bool:
    """Tell whether a graph states two sides, and has edges, none of which lies within a side."""
    sides = stated_sides(G, len(edges.colors))
    return sides is not None and len(edges.links) > 0 and lie_between(sides, edges)


class HoldsGraph:
    """A result that will do wherever a graph is expected."""

    graph: Any


def graph_in(G: GraphLike) -> Any:
    """Return a graph itself, or the one that a result holds. Each public function begins so."""
    return G.graph if isinstance(G, HoldsGraph) else G


def is_igraph(G: GraphLike) -> bool:
    """Tell whether a graph is igraph's."""
    return "igraph" in sys.modules and isinstance(G, sys.modules["igraph"].Graph)


def stated_direction(G: GraphLike) -> bool | None:
    """Tell whether a graph is directed, if it says. If not, a symmetric one may be either."""
    if isinstance(G, EdgeTable):
        return G.directed
    return bool(G.is_directed()) if isinstance(G, nx.Graph) or is_igraph(G) else None


def is_graph(G: GraphLike) -> bool:
    """Tell whether an object is of a kind that is taken as a graph."""
    return stated_direction(G) is not None or is_matrix(G) or has_edge_index(G)


def _one_of_each_type(graphs: Sequence[Any]) -> Iterable[Any]:
    """Return enough of many graphs to tell their kinds."""
    return dict(zip(map(type, graphs), graphs, strict=True)).values()


def node_count(G: GraphLike) -> int:
    """Return about how many nodes a graph has, without reading it."""
    if isinstance(G, nx.Graph):
        return len(G)
    if isinstance(G, EdgeTable):
        return len(G.nodes)
    return G.vcount() if is_igraph(G) else max(G.shape) if is_matrix(G) else G.num_nodes


def node_records(G: GraphLike, name: Any, argument: str, use: str) -> dict[Hashable, Any]:
    """Return each node's attributes, of which an `argument` names one for some `use`."""
    if isinstance(G, nx.Graph):
        return dict(G.nodes(data=True))
    if isinstance(G, EdgeTable):
        return dict(zip(G.nodes.index, records(G.nodes), strict=True))
    if is_igraph(G):
        return {vertex.index: vertex.attributes() for vertex in G.vs}
    if has_edge_index(G):
        values = attribute_values(G, argument, name, G.num_nodes, "node")
        return {node: {name: value} for node, value in enumerate(values)}
    raise lacks_attributes(use)


def attribute_names(G: GraphLike, of_edges: bool) -> Iterable[Hashable]:
    """Return the names of the attributes that a graph's nodes or edges have, for a message."""
    if isinstance(G, EdgeTable):
        return G._attribute_names(of_edges)
    if is_igraph(G):
        return G.edge_attributes() if of_edges else G.vertex_attributes()
    if not isinstance(G, nx.Graph):
        return ()
    records = G.edges(data=True) if of_edges else G.nodes(data=True)
    return dict.fromkeys(name for *_, data in records for name in data)


def _node_values(graphs: Sequence[Any], name: Any) -> list[Any] | None:
    if name is None:
        return None
    return [data.get(name) for G in graphs for _, data in G.nodes(data=True)]


def _as_numbers(numbers: Iterable[int]) -> Array:
    return np.fromiter(numbers, np.int32)


def _packed(numbers: list[Any]) -> Array:
    """Return a list as an array. `struct` is twice as quick as numpy, but takes only integers."""
    with suppress(struct.error):
        return np.frombuffer(struct.pack(f"{len(numbers)}i", *numbers), np.int32)
    return _as_numbers(numbers)


def _numbered(nodes: list[Hashable], some: Iterable[Hashable]) -> Iterable[Any]:
    """Return the positions of some nodes in a list."""
    if nodes[:1] == [0] and nodes == list(range(len(nodes))):
        return some
    return map(dict(zip(nodes, count(), strict=False)).__getitem__, some)


def _simple_arcs(graphs: Sequence[Any], node_color: Any, edge_color: Any) -> tuple[Arcs, Sizes]:
    """List the edges of networkx graphs side by side, in few calls however many they are."""
    sizes = []
    reordered = {}  # A view may have its rows in another order than its nodes: by first row.
    degrees: list[int] = []
    neighbours: list[int] = []
    values: list[Any] = []
    for G in graphs:
        nodes = list(G)
        adjacency = dict(G.adjacency())
        rows: Any = adjacency.values()
        if edge_color is not None:
            values += [data.get(edge_color) for row in rows for data in row.values()]
        if type(next(iter(rows), {})) is not dict:
            rows = [list(iter(row)) for row in rows]  # A view's length can count what it hides.
        sizes.append(len(nodes))
        if list(adjacency) != nodes:
            reordered[len(degrees)] = _as_numbers(_numbered(nodes, adjacency))
        degrees += map(len, rows)
        neighbours += _numbered(nodes, chain.from_iterable(rows))
    n_nodes, degree, heads = map(_packed, (sizes, degrees, neighbours))
    starts = np.concatenate([[0], n_nodes.cumsum()]).astype(np.int32)
    heads = heads + starts[:-1].repeat(n_nodes).repeat(degree)
    owner = np.arange(len(degree), dtype=np.int32)
    for start, order in reordered.items():
        owner[start : start + len(order)] = start + order
    tails = owner.repeat(degree)
    directed = graphs[0].is_directed()
    if not directed:  # An edge is listed in the first of its two rows.
        turn = np.empty_like(owner)
        turn[owner] = np.arange(len(owner))
        first = turn[tails] <= turn[heads]
        tails, heads = tails[first], heads[first]
        values = list(compress(values, first.tolist())) if values else []
    edges_before = np.concatenate([[0], np.bincount(tails, minlength=len(owner)).cumsum()])
    colors = _node_values(graphs, node_color), None if edge_color is None else values
    arcs = Arcs(range(len(owner)), tails, heads, directed, *colors)
    return arcs, Sizes(n_nodes, np.diff(edges_before[starts]))


def _multigraph_arcs(G: GraphLike, node_color: Any, edge_color: Any) -> Arcs:
    ends = _as_numbers(_numbered(list(G), chain.from_iterable(G.edges())))
    values = None
    if edge_color is not None:
        values = [data.get(edge_color) for *_, data in G.edges(data=True)]
    return Arcs(
        list(G), ends[::2], ends[1::2], G.is_directed(), _node_values([G], node_color), values
    )


def igraph_ends(G: GraphLike) -> Array:
    """Return a row of tail and head for each edge."""
    return _as_numbers(chain.from_iterable(G.get_edgelist())).reshape(-1, 2)


def _igraph_values(items: Any, name: Any) -> list[Any] | None:
    if name is None:
        return None
    return items[name] if name in items.attributes() else [None] * len(items)


def _igraph_arcs(G: GraphLike, node_color: Any, edge_color: Any) -> Arcs:
    nodes = G.vs["name"] if "name" in G.vs.attributes() else list(range(G.vcount()))
    if len(set(nodes)) < len(nodes):
        raise ValueError("two vertices of the igraph.Graph share a name; make the names unique")
    tails, heads = igraph_ends(G).T
    values = _igraph_values(G.vs, node_color), _igraph_values(G.es, edge_color)
    return Arcs(nodes, tails, heads, G.is_directed(), *values)


def is_simple(G: GraphLike) -> bool:
    """Tell whether a graph is networkx's, and no multigraph."""
    return isinstance(G, nx.Graph) and not G.is_multigraph()


def read_arcs(
    G: GraphLike, node_color: Any = None, edge_color: Any = None, directed: bool = False
) -> Arcs:
    """List a graph's edges. With `directed`, a graph that may be either kind is taken as that."""
    names = attribute_list(node_color, "node_color"), attribute_list(edge_color, "edge_color")
    if not (isinstance(node_color, list) or isinstance(edge_color, list)):
        return _read_one_of_each(G, node_color, edge_color, directed)
    of_nodes: dict[Any, Any] = {}
    of_edges: dict[Any, Any] = {}
    for node_name, edge_name in zip_longest(*names):
        arcs = _read_one_of_each(G, node_name, edge_name, directed)
        of_nodes[node_name], of_edges[edge_name] = arcs.node_values, arcs.edge_values
    return arcs._replace(
        node_values=joint_values(node_color, of_nodes),
        edge_values=joint_values(edge_color, of_edges),
    )


def _read_one_of_each(G: GraphLike, node_color: Any, edge_color: Any, directed: bool) -> Arcs:
    """List a graph's edges, with at most one attribute of the nodes and one of the edges."""
    if is_simple(G):
        return _simple_arcs([G], node_color, edge_color)[0]._replace(nodes=list(G))
    if isinstance(G, nx.Graph):
        return _multigraph_arcs(G, node_color, edge_color)
    if isinstance(G, EdgeTable):
        return G._arcs(node_color, edge_color)
    if is_igraph(G):
        return _igraph_arcs(G, node_color, edge_color)
    if is_matrix(G):
        if node_color is not None or edge_color is not None:
            raise lacks_attributes("to colour by")
        return matrix_arcs(G, directed)
    if has_edge_index(G):
        return edge_index_arcs(G, node_color, edge_color, directed)
    if is_data_set(G):
        raise TypeError(
            f"G is a {type(G).__name__}, which holds many graphs; pass one, such as G[0], or "
            "use MotifFeatures or OrbitFeatures"
        )
    raise TypeError(
        "G must be a networkx graph, an EdgeTable, an igraph.Graph, an adjacency matrix or an "
        f"object with edge_index and num_nodes, not {type(G).__name__}; use nx.Graph(edges) for "
        "edges, or nx_motifs.read_network for a file"
    )


def read_many(
    graphs: Sequence[Any], node_color: Any, edge_color: Any, directed: bool
) -> tuple[Arcs, Sizes]:
    """List the edges of some graphs side by side. They must all suit the direction.

    Each colour is one attribute, and no list.
    """
    if all(map(is_simple, _one_of_each_type(graphs))):
        return _simple_arcs(graphs, node_color, edge_color)
    return side_by_side([read_arcs(G, node_color, edge_color, directed) for G in graphs])


def is_collection(things: Any) -> bool:
    """Tell whether an object holds several. PyTorch's data sets have only a length and items."""
    is_indexed = hasattr(things, "__len__") and hasattr(things, "__getitem__")
    return not isinstance(things, str) and (
        isinstance(things, Iterable) or is_indexed or is_batch(things)
    )


def is_batch(graphs: Any) -> bool:
    """Tell whether an object is a ``Batch`` of PyTorch Geometric: many graphs, held as one."""
    return callable(getattr(graphs, "to_data_list", None))


def graphs_in(graphs: Any) -> list[Any]:
    """Return the graphs of any collection."""
    if is_batch(graphs):
        return graphs.to_data_list()
    each = graphs if isinstance(graphs, Iterable) else map(graphs.__getitem__, range(len(graphs)))
    return list(map(graph_in, each))


def named_graphs(graphs: Any) -> dict[Hashable, Any]:
    """Return the graphs of a mapping by name, and those of a list by position."""
    if (is_graph(graphs) and not is_batch(graphs)) or not is_collection(graphs):
        raise TypeError(
            "graphs must be a list of graphs or a mapping from name to graph, not one "
            f"{type(graphs).__name__}"
        )
    if hasattr(graphs, "n_random"):
        raise TypeError("graphs must be a list or a mapping, not one result; pass [scores]")
    if hasattr(graphs, "items") and not is_batch(graphs):
        named = {name: graph_in(G) for name, G in graphs.items()}
    else:
        named = dict(enumerate(graphs_in(graphs)))
    if not named:
        raise ValueError("graphs is empty; give the networks that are to be compared")
    return named


@contextmanager
def blamed_on(argument: str, key: Hashable) -> Iterator[None]:
    """Begin the messages of errors and warnings with the graph that they are about: ``X[3]``."""
    subject = f"{argument}[{key!r}]: "
    token = SUBJECT.set(subject)
    try:
        yield
    except (ValueError, TypeError, OverflowError, MemoryError) as error:
        error.args = (f"{subject}{error}",)
        raise
    finally:
        SUBJECT.reset(token)


def common_direction(
    graphs: Sequence[Any], argument: str, keys: Sequence[Hashable], fitted: bool | None = None
) -> bool:
    """Return whether graphs are directed. A symmetric one that does not say so goes with both."""
    first: dict[bool, str] = {} if fitted is None else {fitted: "what fit saw"}
    for key, G in zip(keys, graphs, strict=True):
        if (directed := stated_direction(G)) is None:
            if not is_graph(G):
                raise TypeError(
                    f"{argument} must hold graphs, but {argument}[{key!r}] is a {type(G).__name__}"
                )
            with blamed_on(argument, key):
                directed = read_arcs(G).directed or None
        if directed is not None and directed not in first:
            first[directed] = f"{argument}[{key!r}]"
    if len(first) > 1:
        raise ValueError(
            f"directed and undirected graphs are mixed: {first[True]} is directed, and "
            f"{first[False]} is not; convert them with to_undirected() or to_directed()"
        )
    return True in first
