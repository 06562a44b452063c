"""A directed or coloured graph as one whose arcs have types, and what a root notes as it scans.

The links that occur are numbered from 0. An arc's *type* is ``link * colors + colour of its head``.
An *apex* is a node w that is linked to both ends of an arc (u, v). Its type is
``type of (u, w) * links + link of (v, w)``.

Each node that the root meets gets the next *slot*, from 1, and its neighbours come first. All notes
are kept by slot, so that they lie close together however large the graph is.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import kernel, record, step
from nx_motifs.kernels.machine import VECTOR, clear, prefetch

FOUND_AT_ONCE = 1024
_NEIGHBOUR = record(
    "apex_type",  # for an apex of the arc at hand, plus one
    "begin",  # once it has had its turn: its rows in `Scratch.links`
    "end",
    kind=np.uint32,
)
_LINK = record("slot", "link", kind=np.uint32)


class Types(NamedTuple):
    """The types of one graph's arcs."""

    links: int  # how many there are
    colors: int
    of_arcs: int
    of_apexes: int
    reverse: Array  # link of (u, v) -> link of (v, u)
    from_tail: Array  # type of an apex w -> type of (u, w)
    from_head: Array  # and of (v, w)
    link_of: Array  # type of an arc -> its link
    link: Array  # by arc
    type: Array
    degrees: Array  # by node and type
    lower: Array  # by node: its first arc to a later node, whose degree is no greater


class Alphabet(NamedTuple):
    """The first fields of `Types`, which many graphs share, and each link's number."""

    shared: tuple[int, int, int, int, Array, Array, Array, Array]
    number: Array


def make_alphabet(links: Array, reverse: Array, colors: int) -> Alphabet:
    """Give numbers to some of a layout's links."""
    number = np.zeros(len(reverse), np.uint16)
    number[links] = np.arange(len(links))
    of_arcs = len(links) * colors
    from_tail, link_from_head = np.divmod(np.arange(of_arcs * len(links)), len(links))
    from_head = link_from_head * colors + from_tail % colors
    link_of = np.arange(of_arcs) // colors
    sizes = len(links), colors, of_arcs, len(from_tail)
    return Alphabet((*sizes, number[reverse[links]], from_tail, from_head, link_of), number)


def make_types(graph: Graph, alphabet: Alphabet) -> Types:
    """Return a graph's types."""
    n = len(graph.colors)
    _, _, of_arcs, *_ = alphabet.shared
    types = Types(
        *alphabet.shared,
        link=np.empty_like(graph.links),
        type=np.empty_like(graph.links),
        degrees=np.zeros((n, of_arcs), np.uint32),
        lower=np.empty(n, np.uint32),
    )
    _type_arcs(graph, alphabet.number, types)
    return types


@kernel
def _type_arcs(graph: Graph, number: Array, types: Types) -> None:
    for node in range(len(graph.colors)):
        lower = np.int64(graph.offsets[node])
        for arc in range(graph.offsets[node], graph.offsets[node + 1]):
            head = graph.targets[arc]
            types.link[arc] = link = number[graph.links[arc]]
            types.type[arc] = link * types.colors + graph.colors[head]
            types.degrees[node, types.type[arc]] += 1
            lower += head < node
        types.lower[node] = lower


@step
def turned(types: Types, link: int, color: int) -> int:
    """Return the type of (v, u), from the link of (u, v) and the colour of u."""
    return np.int64(types.reverse[np.uint64(link)]) * types.colors + color


@step
def degree_of(types: Types, node: int, type: int) -> int:
    """Return the number of a node's arcs of one type."""
    return np.int64(types.degrees[np.uint64(node), np.uint64(type)])


class Scratch(NamedTuple):
    """One thread's space. Slots, types and counts are 0 between roots."""

    slot: Array  # by node
    ends: Array  # by slot: the node, if it is no neighbour
    neighbours: Array  # by slot
    paths: Array  # of two steps, by the slot of their end, and their middle's type as an apex
    # For totals, by node: `stamp` plus the type of the first path to it. An end gets its slot only
    # with a second path, which most never have.
    first_path: Array
    stamp: Array  # one number, which rises from root to root
    met: Array  # the arcs that end the further paths through the arc at hand
    apexes: Array  # of the arc at hand: the arcs that lead to them from its head
    links: Array  # of each neighbour that has had its turn, to those that had theirs before it
    found: Array  # the cells of cliques, which wait so that the search needs no branch
    tally: Array  # by the type of an apex
    present: Array  # the types whose tally is above 0
    paused: Array  # one number. By edge, the arc at which a root's turn goes on, or 0.


def padded(types: Types) -> int:
    """Return the number of apex types, in whole vectors."""
    return -(-types.of_apexes // VECTOR) * VECTOR


def make_scratch(graph: Graph, types: Types, paths: int = 0, with_links: bool = False) -> Scratch:
    """Return empty scratch space, in which each end has so many rows of paths."""
    n = len(graph.colors)
    slot, ends, met, apexes = np.zeros((4, n + 2), np.uint32)
    tally, present = np.zeros((2, types.of_apexes + 1), np.int64)
    return Scratch(
        slot,
        ends,
        np.zeros(n + 1, _NEIGHBOUR),
        np.zeros((n + 1, paths * padded(types)), np.uint32),
        np.zeros(n * (paths == 1), np.uint32),
        np.zeros(1, np.int64),
        met,
        apexes,
        np.empty(len(graph.targets) // 2 * with_links + 1, _LINK),
        np.empty(n + FOUND_AT_ONCE + 1, np.uint32),
        tally,
        present,
        np.zeros(1, np.int64),
    )


@step
def mark_neighbours(graph: Graph, scratch: Scratch, root: int, end: int, on: int) -> None:
    """Give a root's neighbours before the arc `end` their slots; with `on` at 0, take them back."""
    begin = np.int64(graph.offsets[root])
    for arc in range(begin, end):
        scratch.slot[graph.targets[np.uint64(arc)]] = (arc - begin + 1) * on


@step
def expect_row(graph: Graph, arc: int) -> None:
    """Start loading the row of an arc's head. Any number will do."""
    head = graph.targets[min(np.uint64(arc), np.uint64(len(graph.targets) - 1))]
    first = np.int64(graph.offsets[head])
    prefetch(graph.targets, first)
    prefetch(graph.targets, first + 16)


@step
def slot_of(scratch: Scratch, node: int, n_slots: int) -> tuple[int, int]:
    """Return a node's slot, which is the next one if it has none, and the number of slots."""
    slot = np.int64(scratch.slot[node])
    scratch.ends[np.uint64(n_slots + 1)] = node
    n_slots += slot == 0
    scratch.slot[node] = slot = slot if slot else n_slots
    return slot, n_slots


@step
def forget_paths(scratch: Scratch, n_neighbours: int, n_slots: int) -> None:
    """Set all paths back to 0, and take back the slots of the ends that are no neighbours."""
    for end in scratch.ends[n_neighbours + 1 : n_slots + 1]:
        scratch.slot[end] = 0
    clear(scratch.paths, (n_slots + 1) * scratch.paths.shape[1])


@step
def list_apexes(graph: Graph, scratch: Scratch, begin: int, end: int) -> int:
    """List those of some arcs that lead to a marked node. Return how many there are."""
    n_apexes = 0
    for onward in range(np.uint64(begin), np.uint64(end)):
        scratch.apexes[np.uint64(n_apexes)] = onward
        n_apexes += scratch.slot[graph.targets[onward]] != 0
    return n_apexes


@step
def list_earlier_apexes(graph: Graph, scratch: Scratch, v: int) -> tuple[int, int]:
    """List the arcs from a node to earlier marked ones. Return their number, and the steps."""
    n_apexes = 0
    onward = begin = np.uint64(graph.offsets[v])
    end = np.uint64(graph.offsets[np.uint64(v) + np.uint64(1)])
    while onward < end and graph.targets[onward] < v:
        scratch.apexes[np.uint64(n_apexes)] = onward
        n_apexes += scratch.slot[graph.targets[onward]] != 0
        onward += np.uint64(1)
    return n_apexes, np.int64(onward - begin)


@step
def arc_to(graph: Graph, scratch: Scratch, root: int, onward: int) -> int:
    """Return the root's arc to the neighbour that another arc leads to."""
    return np.int64(graph.offsets[root]) + np.int64(scratch.slot[graph.targets[onward]]) - 1


@step
def tally_apexes(graph: Graph, types: Types, scratch: Scratch, root: int, n_apexes: int) -> int:
    """Give each apex its type. Return the number of types that are present."""
    n_present = 0
    for onward in scratch.apexes[:n_apexes]:
        from_root = types.type[np.uint64(arc_to(graph, scratch, root, onward))]
        type = np.uint64(np.int64(from_root) * types.links + types.link[onward])
        scratch.neighbours[scratch.slot[graph.targets[onward]]].apex_type = type + np.uint64(1)
        scratch.present[np.uint64(n_present)] = type
        scratch.tally[type] += 1
        n_present += scratch.tally[type] == 1
    return n_present


@step
def forget_apexes(graph: Graph, scratch: Scratch, n_apexes: int) -> None:
    """Take back the apexes' types."""
    for onward in scratch.apexes[:n_apexes]:
        scratch.neighbours[scratch.slot[graph.targets[onward]]].apex_type = 0
