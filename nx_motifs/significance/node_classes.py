"""The classes of nodes that a null model keeps apart: colours, sides and groups."""

from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import listed
from nx_motifs.core.checks import option
from nx_motifs.core.colors import attribute_list
from nx_motifs.core.edge_index import attribute_values, has_edge_index
from nx_motifs.core.edge_table import EdgeTable, records
from nx_motifs.core.graph_kinds import is_igraph
from nx_motifs.core.matrices import lacks_attributes
from nx_motifs.core.network import Network, to_networkx
from nx_motifs.core.sides import lie_between, side_attribute, stated_sides


def _sides(G: Any, network: Network) -> Array:
    """Return each node's side: as the graph states it, else by a two-colouring."""
    if (stated := stated_sides(G, len(network.nodes))) is not None:
        if lie_between(stated, network.edges):
            return stated
        raise ValueError(
            f"{option('null_model', 'bipartite')}: an edge joins two nodes with the same "
            f"{side_attribute(G)!r} attribute"
        )
    tails, heads, _ = network.arcs()
    sides = np.bincount(heads, minlength=len(network.nodes)) > 0
    if network.palette.directed and not sides[tails].any():
        return sides
    try:
        color = nx.bipartite.color(to_networkx(network.undirected()))
    except nx.NetworkXError:
        raise ValueError(
            f"{option('null_model', 'bipartite')} needs a graph with no odd cycle; use 'degree'"
        ) from None
    return np.array([color[node] for node in network.nodes], bool)


def _is_group(value: Any) -> bool:
    """Tell whether a value can be compared. NaN and pandas's NA cannot."""
    try:
        hash(value)
        return bool(value == value)
    except TypeError:
        return False


def group_values(G: Any, groups: Any) -> list[Any]:
    """Return each node's value of one attribute that `groups` names."""
    if isinstance(G, nx.Graph):
        attributes = dict(G.nodes(data=True))
    elif isinstance(G, EdgeTable):
        attributes = dict(zip(G.nodes.index, records(G.nodes), strict=True))
    elif is_igraph(G):
        attributes = {vertex.index: vertex.attributes() for vertex in G.vs}
    elif has_edge_index(G):
        values = attribute_values(G, "groups", groups, G.num_nodes, "node")
        attributes = {node: {groups: value} for node, value in enumerate(values)}
    else:
        raise lacks_attributes("to group by")
    for node, data in attributes.items():
        value = data.get(groups)
        if value is None:
            raise ValueError(
                f"{option('groups', groups)}: node {node!r} has no such attribute (it has "
                f"{listed(data)}); give every node a group"
            )
        if not _is_group(value):
            raise ValueError(
                f"{option('groups', groups)}: node {node!r} has the value {value!r}; give every "
                "node one group, such as a string or a number"
            )
    return [data[groups] for data in attributes.values()]


def group_numbers(G: Any, groups: Any, n_nodes: int) -> Array:
    """Return the number of each node's group. Without `groups`, all are in one."""
    columns = [group_values(G, name) for name in attribute_list(groups, "groups")]
    numbers: dict[Any, int] = {}
    found = [numbers.setdefault(values, len(numbers)) for values in zip(*columns, strict=True)]
    return np.array(found, np.int64) if columns else np.zeros(n_nodes, np.int64)


def pairs_of_groups(network: Network, groups: Array) -> Array:
    """Return a number for each of a network's `arcs`, from the groups at its two ends."""
    of_tail, of_head = (groups[ends] for ends in network.arcs()[:2])
    if not network.palette.directed:
        of_tail, of_head = np.minimum(of_tail, of_head), np.maximum(of_tail, of_head)
    return of_tail * (groups.max(initial=0) + 1) + of_head


def node_classes(G: Any, network: Network, two_sided: bool, groups: Any) -> Array:
    """Return a number for each node. Each keeps its degree towards every class."""
    classes = network.edges.colors.astype(np.int64)
    if two_sided:
        classes = classes * 2 + _sides(G, network)
    numbers = group_numbers(G, groups, len(classes))
    return classes * (numbers.max(initial=0) + 1) + numbers
