"""A graph as its user lists it: the first form that every kind of graph takes."""

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array


class Arcs(NamedTuple):
    """The edges in the graph's own order, with their self-loops and repeats."""

    nodes: Sequence[Hashable]
    tails: Array
    heads: Array
    directed: bool
    node_values: list[Any] | None = None  # of the attribute that colours them, if one does
    edge_values: list[Any] | None = None
    mirrored: Array | None = None  # by edge: whether it only repeats another from its far end

    def proper(self) -> Array:
        """Tell for each edge whether it is no self-loop, and no mirror image of another."""
        apart = self.tails != self.heads
        return apart if self.mirrored is None else apart & ~self.mirrored

    def take(self, rows: Array) -> "Arcs":
        """Return some of the edges, without any attribute."""
        mirrored = None if self.mirrored is None else self.mirrored[rows]
        return Arcs(
            self.nodes, self.tails[rows], self.heads[rows], self.directed, mirrored=mirrored
        )

    def ends(self) -> list[tuple[Hashable, Hashable]]:
        """Return each edge as a pair of nodes."""
        nodes = np.fromiter(self.nodes, object, len(self.nodes))
        return list(zip(nodes[self.tails], nodes[self.heads], strict=True))


class Attribute(NamedTuple):
    """The values of all nodes or of all edges. With `codes`, those that recur may stand once."""

    values: list[Any]
    codes: Array | None = None  # by node or edge: the position of its value

    def spread(self, by_value: Array) -> Array:
        """Return for each node or edge what is known of its value."""
        return by_value if self.codes is None else by_value.take(self.codes)


class Sizes(NamedTuple):
    """How many nodes and edges each of some graphs has."""

    nodes: Array
    edges: Array


def _chained(lists: Sequence[list[Any] | None]) -> list[Any] | None:
    return None if lists[0] is None else list(chain.from_iterable(filter(None, lists)))


def side_by_side(graphs: Sequence[Arcs]) -> tuple[Arcs, Sizes]:
    """Return some graphs of one direction as one, whose nodes are numbers."""
    sizes = Sizes(*np.array([(len(graph.nodes), len(graph.tails)) for graph in graphs]).T)
    shift = (sizes.nodes.cumsum() - sizes.nodes).repeat(sizes.edges)
    mirrored = [
        np.zeros(len(graph.tails), bool) if graph.mirrored is None else graph.mirrored
        for graph in graphs
    ]
    union = Arcs(
        nodes=range(sizes.nodes.sum()),
        tails=np.concatenate([graph.tails for graph in graphs]) + shift,
        heads=np.concatenate([graph.heads for graph in graphs]) + shift,
        directed=graphs[0].directed,
        node_values=_chained([graph.node_values for graph in graphs]),
        edge_values=_chained([graph.edge_values for graph in graphs]),
        mirrored=np.concatenate(mirrored),
    )
    return union, sizes
