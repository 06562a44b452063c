"""The classes of nodes that a null model keeps apart, and the pools in which edges trade ends."""

from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array, sorted_with_positions
from nx_motifs.base.checks import option
from nx_motifs.base.words import listed
from nx_motifs.graphs.kinds import (
    GraphLike,
    lie_between,
    node_records,
    side_attribute,
    stated_sides,
)
from nx_motifs.graphs.network import Network, pair_up, to_networkx
from nx_motifs.graphs.palette import attribute_list
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.rewiring.stubs import Stubs
from nx_motifs.kernels.rewiring.swaps import EDGE, POOL

_MOST_SMALL_NODES = 12


def _sides(G: GraphLike, network: Network) -> Array:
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


def group_values(G: GraphLike, groups: Any) -> list[Any]:
    """Return each node's value of one attribute that `groups` names."""
    attributes = node_records(G, groups, "groups", "to group by")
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


def group_numbers(G: GraphLike, groups: Any, n_nodes: int) -> Array:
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


def node_classes(G: GraphLike, network: Network, two_sided: bool, groups: Any) -> Array:
    """Return a number for each node. Each keeps its degree towards every class."""
    classes = network.edges.colors.astype(np.int64)
    if two_sided:
        classes = classes * 2 + _sides(G, network)
    numbers = group_numbers(G, groups, len(classes))
    return classes * (numbers.max(initial=0) + 1) + numbers


class Pools:
    """The edges of a graph, by their link and the classes of the nodes at their ends.

    With `by_arc`, the two arcs of a mutual edge move apart; otherwise no mutual edge is made or
    broken.

    Attributes
    ----------
    edges, links, pool_of : array
        By edge, in the order of the pools.
    table : array
        By pool, with no trials yet.
    interlocked : bool
        Whether an edge can be in the way of one that it cannot swap with. If not, swaps and the
        reversal of 3-cycles provably reach every graph.
    """

    def __init__(self, network: Network, classes: Array, by_arc: bool) -> None:
        self.network = network
        self.by_arc = by_arc
        distinct, classes = np.unique(classes, return_inverse=True)
        if by_arc:
            tails, heads, links = network.arcs()
            back = np.full(len(links), -1)
        else:
            tails, heads, links, _ = network.edges
            back = network.palette.layout(2).reverse[links]
            turn = (links > back) | ((links == back) & (classes[tails] > classes[heads]))
            tails, heads = np.where(turn, heads, tails), np.where(turn, tails, heads)
            links, back = np.minimum(links, back), np.maximum(links, back)
        n_classes = len(distinct)
        kinds = (links.astype(np.int64) * n_classes + classes[tails]) * n_classes + classes[heads]
        # numpy sorts narrow numbers by counting, which is far quicker.
        order = kinds.astype(np.min_scalar_type(kinds.max(initial=0))).argsort(kind="stable")
        self.links = links[order]
        self.edges = np.zeros(len(order), EDGE)
        self.edges["tail"] = tails[order]
        self.edges["head"] = heads[order]

        starts = np.diff(kinds[order], prepend=-1) != 0
        self.pool_of = starts.cumsum(dtype=np.uint32) - np.uint32(1)
        leaders = order[starts]
        ends = np.stack([classes[tails[leaders]], classes[heads[leaders]]])
        within_class = ends[0] == ends[1]
        self.table = np.zeros(len(leaders), POOL)
        self.table["begin"] = np.flatnonzero(starts)
        self.table["members"] = np.diff(self.table["begin"], append=len(order))
        self.table["symmetric"] = within_class & (links[leaders] == back[leaders])

        blocks = ends if by_arc else np.sort(ends, axis=0)
        shares_a_block = len(set(zip(*blocks.tolist(), strict=True))) < len(leaders)
        blocks_its_reverse = not by_arc and (within_class & (links[leaders] != back[leaders])).any()
        self.interlocked = bool(shares_a_block or blocks_its_reverse)

    @property
    def is_small(self) -> bool:
        """Whether so few nodes have an edge that a short chain would favour some graphs."""
        return int(np.count_nonzero(self.network.degrees())) <= _MOST_SMALL_NODES

    def in_place(self, edges: Array) -> Array:
        """Tell for each of the graph's own edges whether its pool has it among other `edges`."""
        (own, own_at), (others, others_at) = (
            sorted_with_positions(self._keys(e)) for e in (self.edges, edges)
        )
        nearest = others.searchsorted(own).clip(max=len(others) - 1)
        (same,) = (others[nearest] == own).nonzero()
        here, there = own_at[same], others_at[nearest[same]]
        is_in_place = np.zeros(len(own), bool)
        is_in_place[here] = self.pool_of[here] == self.pool_of[there]
        return is_in_place

    def _keys(self, edges: Array) -> Array:
        """Return a number for each edge, which ignores its direction if it has none."""
        n = len(self.network.nodes)
        is_symmetric = (self.table["symmetric"] > 0).repeat(self.table["members"])
        tails, heads = edges["tail"].astype(np.int64), edges["head"].astype(np.int64)
        return np.where(is_symmetric & (tails > heads), heads * n + tails, tails * n + heads)

    def network_of(self, edges: Array) -> Network:
        """Return the graph that has these edges in place of `edges`."""
        network = self.network
        tails = edges["tail"].copy()
        heads = edges["head"].copy()
        if self.by_arc:
            paired = pair_up(tails, heads, self.links, network.palette, network.edges.colors)
        else:
            paired = Edges(tails, heads, self.links, network.edges.colors)
        return Network(network.nodes, paired, network.palette)

    def network_of_stubs(self, graph: Stubs) -> Network:
        """Return the graph of some stubs."""
        network = self.network
        once = graph.stubs[graph.stubs["node"] < graph.stubs["neighbor"]]
        links = once["link"].astype(np.uint16)
        edges = Edges(once["node"].copy(), once["neighbor"].copy(), links, network.edges.colors)
        return Network(network.nodes, edges, network.palette)
