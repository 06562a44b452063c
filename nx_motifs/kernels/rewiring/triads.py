"""Edge swaps that steer a graph towards given counts of each kind of triangle, by annealing.

Swaps keep the number of two-step paths of every kind. So once the triangles are right, so is the
count of every pattern of three nodes. The *energy* is a weighted sum of the gaps between the counts
and their targets, and a swap changes it only through the triangles on its four edges.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import degree
from nx_motifs.kernels.hashing import home, probe
from nx_motifs.kernels.jit import SLICE, kernel, record, step
from nx_motifs.kernels.machine import scale, shift_down
from nx_motifs.kernels.rewiring.pairs import is_taken
from nx_motifs.kernels.rewiring.stubs import (
    Stubs,
    can_swap,
    draw_stubs,
    ends_of,
    next_word,
    stub_towards,
    swap,
)

LINK_BITS = 12
COLOR_BITS = 6
PROGRESS = record(
    "energy",
    "noted",  # the length of the journal
    "work",  # since the kernel was called
)


class KeptTriangles(NamedTuple):
    """The triangles of a graph that is being rewired."""

    kinds: Array  # a hash table from spellings to kinds. Kind 0 is every one that has no target.
    gaps: Array  # by kind: the count less the target
    weights: Array  # by kind
    colors: Array  # by node
    reverse: Array  # by link
    journal: Array  # the kinds that one trial took (as ~kind) or made
    progress: Array  # one record


@kernel
def list_spellings(keys: Array, kinds: Array, table: Array) -> None:
    """Fill the table of kinds."""
    for i in range(len(keys)):
        entry = table[probe(table, keys[i], home(table, keys[i]))]
        entry.key = keys[i]
        entry.value = kinds[i]


@step
def _tally(
    graph: Stubs,
    triangles: KeptTriangles,
    edge: tuple[int, int, int],
    gone: tuple[int, int],
    sign: int,
) -> int:
    """Add or take the triangles on an edge, but for those with two nodes. Return the energy's rise.

    A triangle u, v, w is spelled by its three colours, and then its links uv, uw and vw.
    """
    u, v, link = edge
    if degree(graph, u) > degree(graph, v):
        u, v, link = v, u, np.int64(triangles.reverse[link])
    progress = triangles.progress[0]
    progress.work += degree(graph, u)
    rise = 0
    for number in range(graph.offsets[u], graph.offsets[u + 1]):
        stub = graph.stubs[np.uint64(number)]
        w = np.int64(stub.neighbor)
        if w == v or not is_taken(graph.pairs, v, w) or w == gone[0] or w == gone[1]:
            continue
        key = np.int64(triangles.colors[u]) << COLOR_BITS | triangles.colors[v]
        key = (key << COLOR_BITS | triangles.colors[w]) << LINK_BITS | link
        key = (key << LINK_BITS | stub.link) << LINK_BITS
        key |= graph.stubs[np.uint64(stub_towards(graph, v, w))].link
        kind = triangles.kinds[probe(triangles.kinds, key, home(triangles.kinds, key))].value
        gap = triangles.gaps[kind]
        triangles.gaps[kind] = gap + sign
        rise += triangles.weights[kind] * (abs(gap + sign) - abs(gap))
        triangles.journal[progress.noted] = kind if sign > 0 else ~kind
        progress.noted += 1
    return rise


@kernel
def add_triangles(graph: Stubs, triangles: KeptTriangles, first: int) -> int:
    """Add the triangles on the edges of the stubs from `first` on, for a while. Return the next."""
    progress = triangles.progress[0]
    progress.work = 0
    while first < len(graph.stubs) and progress.work < SLICE:
        u, v = ends_of(graph, first)
        if u < v:
            progress.noted = 0
            _tally(graph, triangles, (u, v, np.int64(graph.stubs[first].link)), (u, v), 1)
        first += 1
    return first


@step
def _any_stub(graph: Stubs, node: int) -> int:
    return graph.offsets[np.uint64(node)] + scale(next_word(graph), degree(graph, node))


@step
def _closing_stubs(graph: Stubs, drawn: int, moves: bool) -> tuple[int, int]:
    """Return two stubs whose swap makes a triangle, or else one stub twice.

    The triangle holds the new edge of the stub that was drawn if it `moves`, and else its old one.
    """
    node = ends_of(graph, drawn)[0]
    other = _any_stub(graph, node)
    s, stays = (drawn, other) if moves else (other, drawn)
    far = ends_of(graph, _any_stub(graph, ends_of(graph, stays)[1]))[1]
    for _ in range(8):
        t = np.int64(graph.stubs[np.uint64(_any_stub(graph, far))].mate)
        if graph.stubs[np.uint64(t)].kind == graph.stubs[np.uint64(s)].kind:
            return s, t
    return s, s


@kernel
def anneal(graph: Stubs, triangles: KeptTriangles, trials: int, heat: float, closing: bool) -> int:
    """Make trials for a while, or until the energy is 0. Return how many are left.

    With `closing`, every other trial aims at a new triangle, which chance alone seldom makes.
    """
    progress = triangles.progress[0]
    progress.work = 0
    while trials and progress.energy and progress.work < SLICE:
        trials -= 1
        progress.work += 8
        s, t = draw_stubs(graph)
        if closing and trials & 1:
            s, t = _closing_stubs(graph, s, trials & 2 > 0)
        if not can_swap(graph, s, t):
            continue
        a, b = ends_of(graph, s)
        c, d = ends_of(graph, t)
        link = np.int64(graph.stubs[np.uint64(s)].link)
        progress.noted = rise = 0
        for change in ((a, b, a, b, -1), (c, d, c, d, -1), (a, d, b, c, 1), (c, b, a, d, 1)):
            rise += _tally(graph, triangles, (*change[:2], link), change[2:4], change[4])
        if rise <= 0 or shift_down(next_word(graph), 11) < np.exp(-rise / heat) * 2.0**53:
            swap(graph, s, t)
            progress.energy += rise
        else:
            for kind in triangles.journal[: progress.noted]:
                triangles.gaps[max(kind, ~kind)] -= 1 if kind >= 0 else -1
    return trials if progress.energy else 0
