"""Occurrences one by one: all of them, or RAND-ESU's sample."""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.graph import Graph, link_between
from nx_motifs.kernels.jit import SLICE, kernel
from nx_motifs.kernels.layout import Layout, code_words, offset, pack
from nx_motifs.kernels.walk.esu import (
    DONE,
    FULL,
    PAUSED,
    Walk,
    advance,
    begin_unit,
    effort,
    skip_ahead,
)


class Listing(NamedTuple):
    """A batch of occurrences."""

    nodes: Array
    codes: Array  # with the nodes in the order of `nodes`
    units: Array  # equal for occurrences that were not sampled independently
    masks: Array  # scratch
    used: Array  # one number


def make_listing(layout: Layout, capacity: int) -> Listing:
    """Return an empty batch."""
    nodes = np.empty((capacity, layout.k), np.uint32)
    codes = np.empty((capacity, code_words(layout)), np.int64)
    units = np.empty(capacity, np.int64)
    masks = np.zeros(layout.k, np.int64)
    return Listing(nodes, codes, units, masks, np.zeros(1, np.int64))


@kernel
def list_occurrences(graph: Graph, layout: Layout, walk: Walk, out: Listing) -> int:
    """Add the walk's next occurrences to a batch. Twins must not be merged."""
    done, last = 0, layout.k - 1
    level = walk.levels[last]
    while done < SLICE:
        if walk.state[0].depth < last or level.at >= level.end:
            depth = advance(graph, layout, walk, last)
            if depth == 0:
                return DONE
            done += effort(graph, walk, depth)
            continue
        row = out.used[0]
        if row == len(out.nodes):
            return FULL
        level.node = walk.candidates[level.at]
        level.mask = walk.masks[level.node]
        for position in range(layout.k):
            out.nodes[row, position] = walk.levels[position].node
            out.masks[position] = walk.levels[position].mask
        pack(layout, out.masks, layout.k, out.codes[row])
        begin_unit(walk, last)
        out.units[row], out.used[0] = walk.state[0].unit, row + 1
        level.at += 1
        skip_ahead(walk, last)
    return PAUSED


@kernel
def spell_sets(graph: Graph, layout: Layout, nodes: Array, masks: Array, codes: Array) -> None:
    """Write the code of the subgraph that each row of nodes induces."""
    for row in range(len(nodes)):
        for v in range(layout.k):
            masks[v] = graph.colors[nodes[row, v]]
            for u in range(v):
                link = link_between(graph, np.int64(nodes[row, u]), np.int64(nodes[row, v]))
                masks[v] |= link << offset(layout, u)
        pack(layout, masks, layout.k, codes[row])
