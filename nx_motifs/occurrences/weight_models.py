"""The null models of weights. Each keeps the wiring, and deals out a part of every edge's weight.

A weight is its *trend*, which stays with the edge, times the rest, which moves to another edge of
the same *block*. A plain shuffle has no trend, and so finds every pattern strong that gathers at
hubs, if those have strong edges.

To allow for degrees, a block is a few edges whose ends have like degrees. Hubs are too few for that
to suffice, so the trend takes up the differences that are left. It is a power law that holds only
in a small *region* of blocks. One curve for the whole graph does not fit weights such as the sum of
two degrees, and what it misses would be found.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.occurrences.weights import Weights
from nx_motifs.significance.node_classes import pairs_of_groups

MODELS = {"degree": "weights shuffled among like degrees", "shuffle": "shuffled weights"}
# These are of edges. Those whose degrees are equal all stay together.
_LARGEST_BLOCK, _LARGEST_REGION = 5, 22
_LARGEST_LOG = 30  # of a trend, so that no weight overflows
_APART = 1000  # No logarithms of degrees differ by so much.


class WeightModel(NamedTuple):
    """What a null model makes of each of the `Weights.values`."""

    trend: Array | None
    blocks: Array


def _log_degrees(network: Network) -> Array:
    """Return a row for each of the `arcs`, with the degrees of its ends on which it may depend."""
    tails, heads, _ = network.arcs()
    sent, received = (np.bincount(ends, minlength=len(network.nodes)) for ends in (tails, heads))
    in_all = sent + received
    if network.palette.directed:
        return np.log([sent[tails], received[heads], in_all[tails], in_all[heads]]).T
    return np.log(np.sort([in_all[tails], in_all[heads]], axis=0)).T


def _partition(degrees: Array, strata: Array) -> tuple[Array, Array]:
    """Return each edge's block and region. Both come from halving the edges again and again."""
    tree = cKDTree(np.column_stack([_APART * strata, degrees]), _LARGEST_BLOCK)
    begins = np.zeros((2, len(strata)), bool)  # in the tree's order: a block, and a region
    waiting = [(tree.tree, True)]
    while waiting:
        node, begins_a_region = waiting.pop()
        begins[0, node.start_idx] = True
        begins[1, node.start_idx] |= begins_a_region
        if node.lesser is not None:
            waiting += [
                (half, node.children > _LARGEST_REGION) for half in (node.lesser, node.greater)
            ]
    blocks, regions = begins.cumsum(axis=1)[:, tree.indices.argsort()]
    return np.unique(blocks * len(strata) + strata, return_inverse=True)[1], regions - 1


def _trend(values: Array, degrees: Array, blocks: Array, regions: Array) -> Array:
    """Fit the logarithms of the weights above 0, with slopes by region and a level by block."""
    is_counted = values > 0
    sizes = np.bincount(blocks, is_counted).clip(1)

    def centred(column: Array) -> Array:
        return is_counted * (column - (np.bincount(blocks, is_counted * column) / sizes)[blocks])

    terms = np.array([centred(column) for column in degrees.T])
    logs = centred(np.log(np.where(is_counted, values, 1)))
    sums = np.array([[np.bincount(regions, a * b) for a in (*terms, logs)] for b in terms]).T
    inverse = np.linalg.pinv(sums[:, :-1], rtol=1e-10, hermitian=True)
    slopes = np.einsum("rij,rj->ri", inverse, sums[:, -1])
    return np.exp((slopes[regions] * terms.T).sum(axis=1).clip(-_LARGEST_LOG, _LARGEST_LOG))


def strata_of(network: Network, weights: Weights, groups: Array, kept: list[Array]) -> Array:
    """Return a number for each weight, from its pair of groups and its classes in `kept`."""
    tails, heads, classes = network.arcs()
    by_arc = np.unique(pairs_of_groups(network, groups), return_inverse=True)[1]
    for is_met in kept:
        by_arc = np.unique(2 * by_arc + is_met[classes], return_inverse=True)[1]
    return by_arc[weights.positions(tails, heads).argsort()]


def fit_weights(name: str, network: Network, weights: Weights, strata: Array) -> WeightModel:
    """Fit one of the `MODELS`, under which no weight leaves its stratum."""
    if name == "shuffle":
        return WeightModel(None, strata)
    degrees = _log_degrees(network)[weights.positions(*network.arcs()[:2]).argsort()]
    blocks, regions = _partition(degrees, strata)
    return WeightModel(_trend(weights.values, degrees, blocks, regions), blocks)
