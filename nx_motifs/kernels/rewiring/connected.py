"""Edge swaps that keep a graph connected.

After a - b and c - d have become a - d and c - b, the graph is still connected if a path leads from
a to b. The search for one grows from both ends, so it ends early both where paths are short and
where a small piece has come loose. A swap that is undone counts as a step, so the chain is
symmetric, and it reaches every connected graph with these degrees (Taylor, 1981).
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import SLICE, kernel, step
from nx_motifs.kernels.rewiring.stubs import Stubs, can_swap, draw_stubs, ends_of, swap


class TwoEndedSearch(NamedTuple):
    """Room for a search from two ends."""

    marks: Array  # node -> twice the number of the last search that reached it, plus the end
    queues: Array  # by end
    spans: Array  # by end: the first node of its queue that waits, and the queue's length
    tally: Array  # the searches so far, and those that found a path


def make_search(n: int) -> TwoEndedSearch:
    """Return the room for a graph of `n` nodes."""
    marks = np.zeros(n, np.int64)
    queues = np.zeros((2, n), np.uint32)
    return TwoEndedSearch(marks, queues, np.zeros((2, 2), np.int64), np.zeros(2, np.int64))


@step
def _has_path(graph: Stubs, search: TwoEndedSearch, ends: tuple[int, int]) -> tuple[bool, int]:
    """Tell whether a path joins two nodes, and how many stubs it took to find out."""
    search.tally[0] += 1
    mark = 2 * search.tally[0]
    spans = search.spans
    for end in range(2):
        search.marks[ends[end]] = mark + end
        search.queues[end, 0] = ends[end]
        spans[end, 0], spans[end, 1] = 0, 1
    work = 0
    while spans[0, 0] < spans[0, 1] and spans[1, 0] < spans[1, 1]:
        end = np.int64(spans[1, 1] < spans[0, 1])
        node = search.queues[end, spans[end, 0]]
        spans[end, 0] += 1
        for stub in range(graph.offsets[node], graph.offsets[node + 1]):
            work += 1
            neighbor = graph.stubs[np.uint64(stub)].neighbor
            if search.marks[neighbor] < mark:
                search.marks[neighbor] = mark + end
                search.queues[end, spans[end, 1]] = neighbor
                spans[end, 1] += 1
            elif search.marks[neighbor] != mark + end:
                return True, work
    return False, work


@kernel
def try_connected_swaps(graph: Stubs, search: TwoEndedSearch, trials: int) -> int:
    """Make trials for a while, and return how many are left."""
    work = 0
    while trials and work < SLICE:
        trials -= 1
        work += 8
        s, t = draw_stubs(graph)
        if not can_swap(graph, s, t):
            continue
        parted = ends_of(graph, s)
        swap(graph, s, t)
        connected, steps = _has_path(graph, search, parted)
        work += steps
        search.tally[1] += connected
        if not connected:
            swap(graph, s, t)
    return trials
