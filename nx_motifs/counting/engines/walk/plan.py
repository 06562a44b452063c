"""Cutting a walk into parts that cost about the same."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import Share, count_branches, make_walk
from nx_motifs.runtime.control import Control

_ENOUGH_BRANCHES = 10_000
_MOST_PARTS = 2048
_INLINE = 3e6  # nanoseconds of work that are not worth a thread


class Partition(NamedTuple):
    """The level whose branches are dealt out, and into how many parts."""

    split: int
    parts: int

    def share(self, part: int) -> Share:
        """Return what one part walks."""
        return Share(self.split, self.parts, part)


def branches(
    graph: Graph,
    layout: Layout,
    size: int,
    control: Control,
    chances: Array | None = None,
    seed: int = 0,
) -> int:
    """Return how many prefixes of `size` nodes hang from those that a walk meets."""
    walk = make_walk(graph, layout, Share(), chances, seed)
    total = np.zeros(1, np.int64)
    while count_branches(graph, layout, walk, size - 1, total):
        control.check()
    return int(total[0])


def level_sizes(graph: Graph, layout: Layout, control: Control, pilot: int = 10_000) -> list[float]:
    """Estimate the number of occurrences of each size up to k, from `pilot` branches of each level.

    Small numbers are exact.
    """
    sizes = [1.0, len(graph.colors), len(graph.targets) / 2]
    chances = np.ones(layout.k)
    for size in range(3, layout.k + 1):
        if size > 3:
            chances[size - 2] = min(1, pilot / max(sizes[-1] * chances.prod(), 1))
        sizes.append(branches(graph, layout, size, control, chances) / chances.prod())
    return sizes


def plan_walk(
    graph: Graph, layout: Layout, workers: int, control: Control, tallied: int = 2
) -> Partition:
    """Deal out the first level that has many branches, above the nodes that are `tallied`.

    Every part walks the levels above it again, so there are only as many parts as keep that cheap.
    The costs are rough nanoseconds, and affect nothing but speed.
    """
    k = layout.k
    rows = degrees(graph).astype(float)
    sizes = [1.0, len(rows), len(graph.targets) / 2, rows @ (rows - 1) / 2]  # the last, nearly
    last = k - tallied - 1
    split = min(1, last)
    while split < last and sizes[split + 1] < _ENOUGH_BRANCHES:
        split += 1
        if len(sizes) == split + 1:
            sizes.append(branches(graph, layout, split + 1, control))
    growth = max(1.0, sizes[-1] / max(sizes[-2], 1))
    work = 40 * sizes[min(k - 1, len(sizes) - 1)] * growth ** max(k - len(sizes), 0)
    again = 3e4 + 10 * sizes[2] + 40 * sizes[split] + 4 * sizes[split + 1]
    if work < _INLINE:
        return Partition(0, 1)
    return Partition(
        split, int(min(max(work / (100 * again), workers), max(_MOST_PARTS, 4 * workers)))
    )
