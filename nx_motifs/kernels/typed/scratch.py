"""What a root notes as it scans: its neighbours, its paths of two steps, and an arc's apexes."""

from typing import NamedTuple

import numpy as np

from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.jit import record, step
from nx_motifs.kernels.layout import Array
from nx_motifs.kernels.machine import VECTOR
from nx_motifs.kernels.typed.cells import list_once
from nx_motifs.kernels.typed.types import Types

_NODE = record(
    "mark",  # for a neighbour of the root: its position in the root's row, plus one
    "apex_type",  # for an apex of the arc at hand, plus one
    "begin",  # for a neighbour that has had its turn: its rows in `Scratch.later`
    "end",
    kind=np.uint32,
)
_LATER = record("node", "link", kind=np.uint32)


class Scratch(NamedTuple):
    """One thread's space. Marks, types and counts are 0 between roots."""

    nodes: Array
    paths: Array  # of two steps, by their end, and the type that their middle has as an apex
    ends: Array  # of those paths
    is_end: Array  # by node
    apexes: Array  # of the arc at hand: the arcs that lead to them from its head
    later: Array  # for each neighbour of the root, its later neighbours among the root's
    tally: Array  # by the type of an apex
    present: Array  # the types whose tally is above 0
    paused: Array  # by edge: the arc at which a root's turn goes on, or 0; and its number of ends


def make_scratch(graph: Graph, types: Types, with_paths: bool) -> Scratch:
    """Return empty scratch space."""
    n = len(graph.colors)
    ends, apexes = np.zeros((2, n + 1), np.uint32)
    tally, present = np.zeros((2, types.of_apexes + 1), np.int64)
    paths = np.zeros((n * with_paths, -(-types.of_apexes // VECTOR) * VECTOR), np.uint32)
    later = np.empty(len(graph.targets) // 2 * with_paths + 1, _LATER)
    is_end = np.zeros(n, np.uint8)
    paused = np.zeros(2, np.int64)
    return Scratch(np.zeros(n, _NODE), paths, ends, is_end, apexes, later, tally, present, paused)


@step
def mark_neighbours(graph: Graph, scratch: Scratch, root: int, end: int, on: int) -> None:
    """Mark a root's neighbours before the arc `end`, or with `on` at 0 unmark them."""
    begin = np.int64(graph.offsets[root])
    for arc in range(begin, end):
        scratch.nodes[graph.targets[np.uint64(arc)]].mark = (arc - begin + 1) * on


@step
def note_path(scratch: Scratch, end: int, type: int, n_ends: int) -> int:
    """Tally one more path of two steps. Return the number of ends."""
    scratch.paths[end, np.uint64(type)] += 1
    return list_once(scratch.ends, scratch.is_end, n_ends, end)


@step
def forget_paths(scratch: Scratch, n_ends: int) -> None:
    """Set the paths to some ends back to 0."""
    for end in scratch.ends[:n_ends]:
        scratch.is_end[end] = 0
        for type in range(scratch.paths.shape[1]):
            scratch.paths[end, np.uint64(type)] = 0


@step
def _note(scratch: Scratch, n_present: int, type: int) -> int:
    """Tally one more of a type. Return the number of types that are present."""
    scratch.present[np.uint64(n_present)] = type
    scratch.tally[np.uint64(type)] += 1
    return n_present + (scratch.tally[np.uint64(type)] == 1)


@step
def tally_apexes(graph: Graph, types: Types, scratch: Scratch, root: int, n_apexes: int) -> int:
    """Give each apex its type. Return the number of types that are present."""
    n_present = 0
    for onward in scratch.apexes[:n_apexes]:
        w = graph.targets[onward]
        from_root = types.type[np.uint64(graph.offsets[root] + scratch.nodes[w].mark - 1)]
        type = np.int64(from_root) * types.links + types.link[onward]
        scratch.nodes[w].apex_type = type + 1
        n_present = _note(scratch, n_present, type)
    return n_present
