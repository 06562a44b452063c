"""How hard a run searches `G` for disjoint occurrences.

A harder search finds more of them, and so turns some "local" patterns into motifs. The effort is
therefore part of the result. It depends on the graph and the user's arguments alone: not on a
clock, on free memory, on the engine that counts, or on what an engine is predicted to cost. The
constants here are its own, and changing one changes a seed's verdicts. They keep the search a small
part of a run.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.engines.walk.plan import level_sizes
from nx_motifs.runtime.control import Control

# Each random graph of a run earns the search some steps, for each of these things.
_AT_ALL = 250
_BY_EDGE = 1 / 6
_BY_PATTERN = 3
_BY_PREFIX = 1 / 8  # That is an occurrence of k - 1 nodes, of which twins make one.
_MOST_BY_STAR = 1 / 2  # Around hubs, counting grows far more slowly than the prefixes do.
_BY_SAMPLED_NANOSECOND = 1 / 400

# Beside fewer random graphs than this, a profile would add over a tenth to the time.
_LEAST_TO_PROFILE = 50
_FEW_PREFIXES = 2e6  # A profile of so few takes no time to speak of.
_STEPS_TO_PROFILE_A_PREFIX = 4
_CELLS = 1e8  # A profile that may fill more cells than these takes gigabytes.


class Effort(NamedTuple):
    """The steps of the search, and whether a profile may first tell it where to look."""

    steps: float
    may_profile: bool


def search_effort(
    network: Network,
    rows: Patterns,
    counts: Array,
    n_random: int,
    sample_cost: float | None,
    control: Control,
) -> Effort:
    """Return the effort for a run of so many random graphs, each sampled at some cost or not."""
    k = rows.k
    earned = _AT_ALL + _BY_EDGE * len(network.edges.links) + _BY_PATTERN * len(rows)
    earned += _BY_SAMPLED_NANOSECOND * (sample_cost or 0)
    may_profile = sample_cost is None and n_random >= _LEAST_TO_PROFILE
    may_profile &= bool(np.minimum(k * counts.astype(float), len(network.nodes)).sum() <= _CELLS)
    if sample_cost is None and k > 4:
        graph = Prepared(network)
        prefixes = level_sizes(graph.rows(merged=True)[0], rows.layout, control)[k - 1]
        earned += min(_BY_PREFIX * prefixes, _MOST_BY_STAR * graph.stars(k - 3))
        if rows.palette.typed:  # Only there can a profile take far longer than a few censuses.
            affordable = n_random * earned / _STEPS_TO_PROFILE_A_PREFIX
            may_profile &= bool(prefixes <= max(affordable, _FEW_PREFIXES))
    return Effort(n_random * earned, may_profile)
