"""A directed or coloured graph as an undirected one whose arcs have types.

The links that occur are numbered from 0. An arc's *type* is ``link * colors + colour of its head``.
An *apex* is a node w that is linked to both ends of an arc (u, v). Its type is
``type of (u, w) * links + link of (v, w)``.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import kernel, step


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
