"""Showing that a chain has not mixed. No test can show that it has."""

import math

import numpy as np

from nx_motifs.core.checks import option
from nx_motifs.runtime.control import Control
from nx_motifs.significance.rewiring.swaps import Rewirer

_ENOUGH_SWAPS = 3  # The chain that ours is compared with makes at least so many more for each edge.
_EDGES_TO_WATCH = 2000  # A smaller graph is rewired several times.
_MOST_RUNS = 10
_STANDARD_ERRORS = 4
_NOTABLE_SHARE = 0.02


def _leftover_share(swaps: Rewirer, control: Control) -> float:
    """Return the share of edges that stay in place only because the chain is short, or 0.

    Once a chain has mixed, running on brings back as many of the graph's own edges as it removes.
    The share is that of the worst pool, or of the whole graph.
    """
    pools = swaps.pools
    runs = min(math.ceil(_EDGES_TO_WATCH / len(pools.edges)), _MOST_RUNS)
    longer = math.ceil(min(_ENOUGH_SWAPS / swaps.swaps_per_edge, 1e6))
    sizes = pools.table["members"]
    removed, returned = np.zeros((2, len(pools.table)))
    for run in range(runs):
        edges = swaps.shuffle(pools.edges, 2 * run + 1, control)
        early = pools.in_place(edges)
        if (
            runs == 1
            and (
                np.bincount(pools.pool_of[early], minlength=len(sizes)) <= _NOTABLE_SHARE * sizes
            ).all()
        ):
            return 0  # No longer chain could remove enough.
        late = pools.in_place(swaps.shuffle(edges, 2 * run + 2, control, longer))
        removed += np.bincount(pools.pool_of, early & ~late)
        returned += np.bincount(pools.pool_of, late & ~early)
    removed, returned, members = (
        np.append(column, column.sum()) for column in (removed, returned, sizes)
    )
    noise = np.sqrt(2 * (removed + returned))  # Edges move in twos.
    shares = (removed - returned) / (runs * members)
    return float(shares[removed - returned > _STANDARD_ERRORS * noise].max(initial=0))


def mixing_fault(swaps: Rewirer, model: str, control: Control) -> str | None:
    """Return what is demonstrably wrong with a chain, if anything is."""
    if not len(swaps.pools.edges):
        return None
    if swaps.is_stuck:
        return (
            f"G can barely be rewired under {option('null_model', model)} ({swaps.acceptance:.1%} "
            "of swaps succeed), so the random graphs are nearly G itself and z-scores say nothing"
        )
    if (share := _leftover_share(swaps, control)) > _NOTABLE_SHARE:
        return (
            f"the random graphs have not mixed: more swaps would move up to {share:.0%} of G's "
            "edges of some kind, so motifs look weaker than they are; try "
            f"{option('swaps_per_edge', max(3 * swaps.swaps_per_edge, _ENOUGH_SWAPS))}"
        )
    return None
