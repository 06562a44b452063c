"""Occurrences of a chosen pattern that share no node, up to the number that a verdict needs.

Some occurrences are listed, and a packing is sought among them. If they were not all, they may have
been one hub's: so their commonest node is taken out of the graph, and more are listed. The limits
here are part of the result, as those of `counting/disjoint.py` are.
"""

from collections.abc import Sequence
from contextlib import closing

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.query import Pattern, template_of
from nx_motifs.counting.chosen.planning import nodes_that_meet
from nx_motifs.counting.chosen.search import instance_batches
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.graphs.network import Network
from nx_motifs.runtime.runner import Runner

_LISTED = 8000  # One round lists at least so many occurrences.
_ROUNDS = 24
_MOST_COMPARED = 20_000_000  # The search for a packing compares at most so many nodes.
_OVERHEAD = 2000  # A comparison of few nodes is taken to cost as much as one of so many.


def _packing(rows: Array, n_nodes: int) -> Array:
    """Return as many of some occurrences as were found to share no node."""
    best = rows[:0]
    effort = 0

    def extend(taken: Array, rest: Array) -> None:
        nonlocal best, effort
        best = max(best, taken, key=len)
        for i, row in enumerate(rest):
            if len(best) == MOST_DISJOINT or effort > _MOST_COMPARED:
                return
            later = rest[i + 1 :]
            effort += later.size + _OVERHEAD
            is_used[row] = True
            apart = later[~is_used[later].any(axis=1)]
            is_used[row] = False
            if len(taken) + 1 + len(apart) > len(best):
                extend(np.vstack([taken, row]), apart)

    is_used = np.zeros(n_nodes, bool)
    crowding = np.bincount(rows.ravel(), minlength=n_nodes)[rows].sum(axis=1)
    extend(best, rows[crowding.argsort(kind="stable")])  # Those in nobody's way come first.
    return best


def disjoint_occurrences(network: Network, pattern: Pattern, runner: Runner) -> Array:
    """Return up to `MOST_DISJOINT` rows of node numbers, by role."""
    n = len(network.nodes)
    pool = best = np.zeros((0, pattern.k), np.int32)
    is_left = np.any(
        [nodes_that_meet(network, need) for need in template_of(pattern).nodes], axis=0
    )
    for _ in range(_ROUNDS):
        found = pool[:0]
        with closing(instance_batches(network.among(is_left), pattern, runner.quiet())) as batches:
            for batch in batches:
                if len(found := np.concatenate([found, batch])) >= _LISTED:
                    break
        pool = np.concatenate([pool, found])
        best = max(best, _packing(pool, n), key=len)
        if len(best) == MOST_DISJOINT or len(found) < _LISTED:
            break
        is_left[np.bincount(found.ravel()).argmax()] = False
    return best


class ChosenSearch:
    """The search for each of some chosen patterns, as `DisjointSearch` is for a whole census."""

    def __init__(self, network: Network, patterns: Sequence[Pattern], counts: Array) -> None:
        self._network, self._patterns, self._counts = network, patterns, counts

    def run(self, urgent: Array, runner: Runner) -> None:
        """Search for all patterns alike."""
        none = np.zeros((1, 0), np.int32)  # A lone occurrence needs no search, and is no example.
        self._found = [
            disjoint_occurrences(self._network, pattern, runner) if count > 1 else none[:count]
            for pattern, count in zip(self._patterns, self._counts.tolist(), strict=True)
        ]

    def found(self) -> Array:
        """Return how many were found of each pattern."""
        return np.array(list(map(len, self._found)), np.int8)

    def occurrences(self, rows: Array) -> list[Array]:
        """Return nodes by pattern, occurrence and role."""
        return [self._found[row] for row in rows]
