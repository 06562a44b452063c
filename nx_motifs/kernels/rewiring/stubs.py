"""A graph whose edges can be swapped while each node's neighbours stay at hand.

Each edge is two *stubs*, one in the row of each of its nodes. A swap only changes which stubs are
mates, so a stub keeps its place, its link and its pool.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.hashing import draw
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.machine import scale
from nx_motifs.kernels.rewiring.pairs import Pairs, is_taken, make_pairs, release, take, value_of

STUB = record(
    "node",
    "neighbor",  # the node of its mate
    "mate",
    "link",  # from its node to the neighbour
    "kind",  # Stubs of one kind may trade mates.
    kind=np.uint32,
)


class Stubs(NamedTuple):
    """A graph that is being rewired."""

    offsets: Array  # node -> its first stub
    stubs: Array
    ends: Array  # the stubs that were at each edge's tail and head, with edges sorted by pool
    pools: Array
    tickets: Array  # the running sum of the pools' trials
    pairs: Pairs  # A pair's value is the stub at its smaller node.
    state: Array  # the random stream


def make_stubs(
    edges: Array, links: Array, reverse: Array, pools: Array, n: int, seed: int
) -> Stubs:
    """Return the stubs of some edges that are sorted by pool."""
    nodes = np.stack([edges["tail"], edges["head"]], axis=1)
    pool_of = np.repeat(np.arange(len(pools)), pools["members"])
    order = np.argsort(nodes.ravel(), kind="stable")
    ends = np.empty(nodes.shape, np.uint32)
    ends.ravel()[order] = np.arange(len(order))
    stubs = np.empty(len(order), STUB)
    stubs["node"][ends] = nodes
    stubs["neighbor"][ends] = nodes[:, ::-1]
    stubs["mate"][ends] = ends[:, ::-1]
    stubs["link"][ends] = np.stack([links, reverse[links]], axis=1)
    stubs["kind"][ends] = 2 * pool_of[:, None] + np.outer(1 - pools["symmetric"][pool_of], [0, 1])
    offsets = np.searchsorted(nodes.ravel()[order], np.arange(n + 1))
    pairs = make_pairs(n, len(edges), False, True)
    graph = Stubs(offsets, stubs, ends, pools, np.cumsum(pools["trials"]), pairs, np.array([seed]))
    _take_all(graph)
    return graph


@kernel
def _take_all(graph: Stubs) -> None:
    for number, stub in enumerate(graph.stubs):
        if stub.node < stub.neighbor:
            take(graph.pairs, np.int64(stub.node), np.int64(stub.neighbor), number)


@step
def ends_of(graph: Stubs, stub: int) -> tuple[int, int]:
    """Return a stub's node and its neighbour."""
    found = graph.stubs[np.uint64(stub)]
    return np.int64(found.node), np.int64(found.neighbor)


@step
def stub_towards(graph: Stubs, u: int, v: int) -> int:
    """Return the stub of u whose neighbour is v, which must exist."""
    stub = value_of(graph.pairs, u, v)
    return stub if u < v else np.int64(graph.stubs[np.uint64(stub)].mate)


@step
def next_word(graph: Stubs) -> int:
    """Return a uniform word."""
    graph.state[0], word = draw(graph.state[0])
    return word


@step
def draw_stubs(graph: Stubs) -> tuple[int, int]:
    """Draw a pool in proportion to its trials, and then two of its stubs of one kind."""
    ticket = scale(next_word(graph), graph.tickets[-1])
    low = 0
    high = len(graph.tickets) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if graph.tickets[middle] <= ticket else (low, middle)
    pool = graph.pools[low]
    first = next_word(graph)
    second = next_word(graph)
    side = first & 1
    other_side = side ^ (second & pool.symmetric)
    return (
        np.int64(graph.ends[pool.begin + scale(first, pool.members), side]),
        np.int64(graph.ends[pool.begin + scale(second, pool.members), other_side]),
    )


@step
def can_swap(graph: Stubs, s: int, t: int) -> bool:
    """Tell whether the graph stays simple if two stubs trade mates."""
    a, b = ends_of(graph, s)
    c, d = ends_of(graph, t)
    return a != d and b != c and not (is_taken(graph.pairs, a, d) or is_taken(graph.pairs, c, b))


@step
def _join(graph: Stubs, s: int, t: int) -> None:
    first = graph.stubs[np.uint64(s)]
    second = graph.stubs[np.uint64(t)]
    first.mate, first.neighbor = t, second.node
    second.mate, second.neighbor = s, first.node
    lower = s if first.node < second.node else t
    take(graph.pairs, np.int64(first.node), np.int64(second.node), lower)


@step
def swap(graph: Stubs, s: int, t: int) -> None:
    """Let two stubs trade mates. Doing it again undoes it."""
    for stub in (s, t):
        u, v = ends_of(graph, stub)
        release(graph.pairs, u, v)
    mate_of_s = np.int64(graph.stubs[np.uint64(s)].mate)
    _join(graph, s, np.int64(graph.stubs[np.uint64(t)].mate))
    _join(graph, t, mate_of_s)
