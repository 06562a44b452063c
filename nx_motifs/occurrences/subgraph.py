"""The part of a graph that lies in occurrences, with each node's and edge's counts."""

from collections import defaultdict
from collections.abc import Sequence
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.docstrings import explained
from nx_motifs.core.pattern_list import Chosen
from nx_motifs.core.selection import Selection, read_selections
from nx_motifs.counting.chosen.colorings import colorings, distinct_names
from nx_motifs.counting.chosen.counts import chosen_profile
from nx_motifs.counting.profile import check_dense
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.graphs.kinds import GraphLike, graph_in, is_igraph, is_simple
from nx_motifs.graphs.network import Network, to_networkx
from nx_motifs.graphs.palette import combine
from nx_motifs.io.writing import with_one_type_each, writable
from nx_motifs.runtime.runner import Runner

_TOTAL = "occurrences"


def _credits(
    network: Network, selections: list[Selection], runner: Runner
) -> tuple[list[str], Array, Array]:
    """Return the patterns' names, and their counts by node and by each of the network's `arcs`."""
    arcs = Arcs(network.nodes, *network.arcs()[:2], network.palette.directed)
    columns: dict[Any, tuple[Array, Array]] = {}
    for selection in selections:
        is_many = selection.is_shape and network.palette.colored
        motifs = sorted(colorings(selection, network, runner)) if is_many else [selection.motif]
        chosen = Chosen(motifs, [motif.name for motif in motifs], network.palette)
        by_node, by_arc = (
            chosen_profile(chosen, selection.marked or network, False, runner, rows).matrix.tocsc()
            for rows in (None, arcs)
        )
        for i, motif in enumerate(motifs):
            if not is_many or by_node.indptr[i] < by_node.indptr[i + 1]:
                check_dense((len(columns) + 1, 20 * len(arcs.tails)), "choose fewer motifs")
                columns[motif] = by_node[:, [i]].toarray(), by_arc[:, [i]].toarray()
    none = np.zeros((len(network.nodes), 0), np.int64), np.zeros((len(arcs.tails), 0), np.int64)
    by_node, by_arc = map(np.hstack, zip(none, *columns.values(), strict=True))
    return distinct_names({motif: motif.name for motif in columns}), by_node, by_arc


def _attributes(own: dict[Any, Any], names: Sequence[str], counts: Array) -> dict[str, Any]:
    """Join the user's attributes, which give way if they have one of our names, and ours."""
    ours = {_TOTAL: int(counts.sum()), **dict(zip(names, counts.tolist(), strict=True))}
    theirs = writable(own).items()
    return {f"{name} (input)" if name in ours else name: value for name, value in theirs} | ours


def _merged(name: Any, values: list[Any]) -> Any:
    """Return one value for parallel edges. Weights add up, and other values are all kept."""
    if name == "weight" and all(isinstance(value, Real) for value in values):
        return sum(values)
    distinct = list({repr(value): value for value in values}.values())
    together = combine(distinct) if len(distinct) > 1 else distinct[0]
    return "|".join(map(str, distinct)) if together is None else together


def _with_attributes(G: GraphLike, network: Network, colors: tuple[Any, Any]) -> Any:
    """Return a simple networkx graph with all attributes that the user's graph has."""
    if isinstance(G, EdgeTable):
        G = G.to_networkx()
    if is_simple(G):
        return G
    H = to_networkx(network, *colors)
    nodes = network.nodes
    if is_igraph(G):
        H.add_nodes_from(zip(nodes, (vertex.attributes() for vertex in G.vs), strict=True))
        records = [(nodes[edge.source], nodes[edge.target], edge.attributes()) for edge in G.es]
    elif isinstance(G, nx.Graph):
        H.add_nodes_from(G.nodes(data=True))
        records = G.edges(data=True)
    else:
        return H
    parallel: dict[int, tuple[Any, Any]] = {}  # by edge: its attributes, and those of its copies
    for u, v, data in records:
        if u != v:
            _, values = parallel.setdefault(id(H.edges[u, v]), (H.edges[u, v], defaultdict(list)))
            for name, value in data.items():
                if value is not None:
                    values[name].append(value)
    for data, values in parallel.values():
        data.update({name: _merged(name, each) for name, each in values.items()})
    return H


def subgraph_of(
    G: GraphLike,
    network: Network,
    colors: tuple[Any, Any],
    selections: list[Selection],
    runner: Runner,
) -> Any:
    """Return the nodes and edges that lie in an occurrence, of a graph that is converted."""
    names, by_node, by_arc = _credits(network, selections, runner)
    source = _with_attributes(G, network, colors)
    H = nx.DiGraph() if network.palette.directed else nx.Graph()
    for number in np.flatnonzero(by_node.any(axis=1)).tolist():
        node = network.nodes[number]
        H.add_nodes_from([(node, _attributes(source.nodes[node], names, by_node[number]))])
    is_held = by_arc.any(axis=1)
    tails, heads = (ends[is_held] for ends in network.arcs()[:2])
    nodes = network.node_array()
    rows = by_arc[is_held]
    H.add_edges_from(
        (u, v, _attributes(source.edges[u, v], names, row))
        for u, v, row in zip(nodes[tails], nodes[heads], rows, strict=True)
    )
    with_one_type_each(H.nodes.values())
    with_one_type_each(H.edges.values())
    return H


@explained
def motif_subgraph(
    G: GraphLike,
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
        Each a `Motif`, a name, a `Query` or a small networkx graph, and of any size. With colours,
        a plain pattern means all its colourings.

    Returns
    -------
    networkx.Graph or networkx.DiGraph
        Each node and edge has an attribute for every pattern, by its name, with the number of
        occurrences that hold it; and their sum, ``"occurrences"``. It keeps its own attributes, as
        text if they are no numbers, so ``nx.write_graphml`` can write all of them. Parallel
        edges add up their ``weight``, and join whatever else differs, as in ``"+|-"``.

    Examples
    --------
    >>> H = nx_motifs.motif_subgraph(nx.lollipop_graph(4, 2), "triangle")
    >>> list(H), H.nodes[0], H.edges[0, 1]
    ([0, 1, 2, 3], {'occurrences': 3, 'triangle': 3}, {'occurrences': 2, 'triangle': 2})
    """
    G = graph_in(G)
    colors = node_color, edge_color
    network, selections = read_selections(G, colors, motifs)
    with Runner(n_jobs, progress) as runner:
        return subgraph_of(G, network, colors, selections, runner)
