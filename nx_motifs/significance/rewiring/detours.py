"""Mixing a graph of a few nodes, where swaps alone can leave graphs out of reach."""

import math

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.rewiring.detours import make_detours, try_detours
from nx_motifs.kernels.rewiring.swaps import EDGE
from nx_motifs.significance.rewiring.pools import Pools

# These are chances of accepting a flaw. The highest that will do is used.
_CHANCES = 0.7 ** np.arange(2, 14)
_LEAST_FLAWLESS = 0.1  # At least this share of the trials must end without a flaw.
_PILOT_VISITS = 500
_TRIALS_PER_SWAP = 4000  # The number of trials is this times `swaps_per_edge`.
_MOST_TRIALS = 1_000_000  # Ctrl-C waits for them.


class Detourer:
    """Runs the chain that may pass through loops and doubled edges."""

    def __init__(self, pools: Pools, swaps_per_edge: float) -> None:
        self._pools = pools
        self._linked = np.flatnonzero(pools.network.degrees())
        n = len(self._linked)
        u, v = np.indices((n, n))
        pairs = u * n + v if pools.by_arc else np.minimum(u, v) * n + np.maximum(u, v)
        self._cells = np.where(u == v, 0, pairs)
        for chance in _CHANCES:
            flawless = _PILOT_VISITS / self._run(pools.edges, chance, _PILOT_VISITS, 0)[1]
            if flawless >= _LEAST_FLAWLESS:
                break
        self._chance = chance
        self._visits = math.ceil(flawless * min(_TRIALS_PER_SWAP * swaps_per_edge, _MOST_TRIALS))

    def _run(self, edges: Array, chance: float, visits: int, seed: int) -> tuple[Array, int]:
        """Return the new edges and the number of trials. The chain numbers only linked nodes."""
        pools = self._pools
        ends = self._linked.searchsorted(edges.view(np.uint32)).astype(np.uint32)
        chain = make_detours(ends.view(EDGE), pools.table, pools.pool_of, self._cells, chance, seed)
        trials = try_detours(chain, visits)
        return self._linked[ends].astype(np.uint32).view(EDGE), trials

    def __call__(self, edges: Array, seed: int) -> Array:
        """Return the edges of one random graph."""
        return self._run(edges, self._chance, self._visits, seed)[0]
