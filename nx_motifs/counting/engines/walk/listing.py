"""Occurrences in batches of arrays, and as tuples of the user's nodes."""

from collections.abc import Hashable, Iterator

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import DONE, Walk
from nx_motifs.kernels.walk.listing import list_occurrences, make_listing
from nx_motifs.runtime.control import Control

_FIRST_BATCH = 1 << 10
_LARGEST_BATCH = 1 << 16


def list_batches(
    graph: Graph, layout: Layout, walk: Walk, control: Control
) -> Iterator[tuple[Array, Array, Array]]:
    """Yield the nodes, codes and sampling units of a walk's occurrences."""
    capacity, status = _FIRST_BATCH, -1
    while status != DONE:
        batch = make_listing(layout, capacity)
        status = list_occurrences(graph, layout, walk, batch)
        if used := int(batch.used[0]):
            yield batch.nodes[:used], batch.codes[:used], batch.units[:used]
        capacity = min(4 * capacity, _LARGEST_BATCH)
        control.check()


def nodes_by_number(network: Network, number: Array) -> Array:
    """Return the user's nodes in the order of an unmerged kernel graph."""
    return network.node_array()[np.argsort(number)]


def as_tuples(nodes: Array, numbers: Array) -> Iterator[tuple[Hashable, ...]]:
    """Turn rows of numbers into tuples of nodes."""
    return zip(*nodes[numbers.T].tolist(), strict=True)
