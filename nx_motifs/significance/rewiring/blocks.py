"""Rewiring a large graph block by block. The limits here decide which graphs a seed gives."""

import math

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.rewiring.blocks import make_dealing, sort_into_blocks, swap_in_blocks
from nx_motifs.kernels.rewiring.pairs import make_pairs
from nx_motifs.kernels.rewiring.swaps import EDGE, POOL, Chain
from nx_motifs.runtime.control import Control
from nx_motifs.significance.rewiring.pools import Pools

_LEAST_EDGES = 500_000  # The pairs of a smaller graph stay in the cache anyway.
_EDGES_PER_BLOCK = 1024
_LEAST_GROUPS = 8
_LEAST_PER_SEGMENT = 16  # With so many edges in a segment, each finds others to swap with.
# If a hub had a greater share of its group's edges, they would mostly meet each other.
_HUBS_SHARE = 1 / 16
_LEAST_ROUNDS = 3
# One trial in so many is a rotation. Those are slow, and seldom needed in so large a graph.
_ROTATIONS = 64


def groups_for(pools: Pools) -> int:
    """Return how many groups to deal the nodes into, or 0 if blocks would not serve."""
    if len(pools.edges) < _LEAST_EDGES:
        return 0
    groups = math.isqrt(2 * len(pools.edges) // _EDGES_PER_BLOCK)
    for begin, members in pools.table[["begin", "members"]].tolist():
        groups = min(groups, math.isqrt(members // _LEAST_PER_SEGMENT))
        if groups < _LEAST_GROUPS:
            return 0
        ends = pools.edges[begin : begin + members].view(np.uint32)
        groups = min(groups, int(_HUBS_SHARE * len(ends) / np.bincount(ends).max()))
    return groups * (groups >= _LEAST_GROUPS)


def _segments(table: Array, groups: int, ends: Array, rounds: int) -> Array:
    """Return the segments that end at some places as pools, each with its share of the trials."""
    segments = np.zeros((groups, groups, len(table), 2), POOL)
    segments["members"] = np.diff(ends, prepend=0).reshape(segments.shape)
    segments["begin"] = ends.reshape(segments.shape) - segments["members"]
    each = np.arange(groups)
    segments["symmetric"][each, each] = table["symmetric"][:, None]
    rates = table["trials"] / table["members"] / rounds
    segments["trials"] = np.ceil(segments["members"] * rates[:, None])
    return segments


def shuffle_in_blocks(
    pools: Pools, edges: Array, table: Array, groups: int, seed: int, control: Control
) -> Array:
    """Return what becomes of some edges in the trials of a table of pools."""
    generator = np.random.default_rng(seed % 2**64)
    rounds = max(round(table["trials"].sum() / len(edges)), _LEAST_ROUNDS)
    by_block, rewired = np.empty(len(edges), EDGE), np.empty(len(edges), EDGE)
    state = generator.integers(1 << 63, size=1)
    for _ in range(rounds):
        dealing = make_dealing(generator.permutation(len(pools.network.nodes)), groups)
        ends = np.zeros(groups * groups * len(table) * 2, np.int64)
        sort_into_blocks(edges, table, dealing, ends, by_block)
        segments = _segments(table, groups, ends, rounds)
        largest = int(segments["members"].sum(axis=(2, 3)).max())
        pairs = make_pairs(2 * dealing.size, largest, pools.by_arc, with_values=False)
        changes = np.zeros((segments.size, 2), np.int64)
        chain = Chain(
            by_block, segments.ravel(), pools.pool_of, pairs, False, changes, state, _ROTATIONS
        )
        filled = table["begin"].copy()
        block = 0
        while (block := swap_in_blocks(chain, dealing, block, rewired, filled)) < groups * groups:
            control.check()
        edges = rewired
    return edges
