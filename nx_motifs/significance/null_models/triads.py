"""Random graphs that also keep the count of every pattern of three nodes (Milo et al., 2002).

A graph is rewired freely, and then annealed in sweeps until its triangles are the original's again.
Rare kinds of triangle are the hard ones. So after each sweep a kind that is still off weighs more,
and its edges get more of the trials.
"""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.core.codes import link_matrices
from nx_motifs.counting.engines.counter import count
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.hashing import ENTRY
from nx_motifs.kernels.rewiring import triads
from nx_motifs.kernels.rewiring.stubs import Stubs
from nx_motifs.runtime.runner import InlineRunner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.maker import Draw, Maker
from nx_motifs.significance.null_models.swaps import Rewirer

_LEAST_SWEEP = 500  # A sweep has a trial for each edge, but at least so many.
_BLIND_SWEEPS = 3  # So many sweeps pass before any trial aims at a triangle.
_COLD = 0.1
_WARM = 0.15  # To leave a dead end, the temperature rises to this share of the greatest weight.
_WARM_EVERY = 5  # That happens after so many sweeps without a gain.
_PATIENCE = 120  # Annealing gives up after so many sweeps without a gain.
_EDGES_TO_ATTEMPT = 2000
_MOST_ATTEMPTS = 12
_FOCUS = 0.75  # the share of the trials that goes to the edges of kinds that are off


class _Kinds(NamedTuple):
    """The kinds of triangle in a graph, numbered from 1."""

    table: Array  # from each spelling to its kind
    counts: Array
    links: Array  # of the three edges, each in the direction that gives the smaller number


def _triangle_kinds(network: Network, control: Control) -> _Kinds:
    census = count(network, 3, InlineRunner(control))
    colors, links = link_matrices(census.patterns.layout, census.patterns.codes)
    closed = np.count_nonzero(links, axis=(1, 2)) == 6
    colors, links = colors[closed], links[closed]
    kinds = np.arange(1, closed.sum() + 1)
    table = np.zeros(24 * len(kinds) + 1, ENTRY)
    for u, v, w in permutations(range(3)):
        keys = np.zeros(len(kinds), np.int64)
        for node in u, v, w:
            keys = keys << triads.COLOR_BITS | colors[:, node]
        for tail, head in (u, v), (u, w), (v, w):
            keys = keys << triads.LINK_BITS | links[:, tail, head]
        triads.list_spellings(keys, kinds, table)
    sides = np.minimum(links, links.swapaxes(1, 2))[:, [0, 0, 1], [1, 2, 2]]
    return _Kinds(table, np.append(0, census.values[closed]), sides)


class TriadRewirer(Maker):
    """Draws the nearest graph that it met if it cannot reach the counts."""

    def __init__(self, swaps: Rewirer, control: Control) -> None:
        self.network = swaps.network
        self._swaps = swaps
        self._kinds = _triangle_kinds(self.network, control)
        self._link_of_pool = swaps.pools.links[swaps.table["begin"]]
        # A small graph has dead ends, and is quick to begin again.
        self._attempts = int(
            np.clip(_EDGES_TO_ATTEMPT // len(swaps.pools.edges), 1, _MOST_ATTEMPTS)
        )

    def _triangles(self, graph: Stubs, control: Control) -> triads.KeptTriangles:
        targets = self._kinds.counts
        triangles = triads.KeptTriangles(
            kinds=self._kinds.table,
            gaps=np.zeros_like(targets),
            weights=np.ones_like(targets),
            colors=self.network.edges.colors,
            reverse=self.network.palette.layout(2).reverse,
            journal=np.empty(4 * int(np.diff(graph.offsets).max()), np.int32),
            progress=np.zeros(1, triads.PROGRESS),
        )
        done = 0
        while (done := triads.add_triangles(graph, triangles, done)) < len(graph.stubs):
            control.check()
        triangles.gaps[:] = triangles.gaps // 3 - targets  # Each was met on three edges.
        return triangles

    def _focus(self, graph: Stubs, triangles: triads.KeptTriangles) -> None:
        """Turn to the kinds that are off."""
        off = triangles.gaps != 0
        triangles.weights[off] += 1
        links = self._link_of_pool
        members = graph.pools["members"]
        wanted = np.bincount(self._kinds.links[off[1:]].ravel(), minlength=links.max() + 1)
        focused = wanted[links] * members / np.bincount(links, members)[links]
        shares = _FOCUS * focused / (focused.sum() or 1) + (1 - _FOCUS) * members / members.sum()
        graph.tickets[:] = np.cumsum(np.ceil(shares * 2.0**40))

    def _anneal(self, graph: Stubs, control: Control) -> tuple[int, Stubs]:
        """Return the least gap that a graph reaches, and the graph as it was then."""
        triangles = self._triangles(graph, control)
        least_gap = int(abs(triangles.gaps).sum())
        nearest = graph._replace(stubs=graph.stubs.copy())
        sweep = stalled = 0
        while least_gap and stalled < _PATIENCE:
            if sweep:
                self._focus(graph, triangles)
            triangles.progress["energy"] = abs(triangles.gaps) @ triangles.weights
            warm = stalled % _WARM_EVERY == _WARM_EVERY - 1
            heat = _WARM * float(triangles.weights.max()) if warm else _COLD
            trials = max(len(graph.ends), _LEAST_SWEEP)
            while trials:
                trials = triads.anneal(graph, triangles, trials, heat, sweep >= _BLIND_SWEEPS)
                control.check()
            sweep += 1
            stalled += 1
            if (gap := int(abs(triangles.gaps).sum())) < least_gap:
                least_gap = gap
                nearest.stubs[:] = graph.stubs
                stalled = 0
        return least_gap, nearest

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        swaps = self._swaps
        edges = swaps.pools.edges
        outcomes = []
        for _ in range(self._attempts):
            edges = swaps.shuffle(edges, seed, control)
            graph = swaps.stubs(edges, ~seed)
            outcomes.append(self._anneal(graph, control))
            if not outcomes[-1][0]:
                return Draw(swaps.pools.network_of_stubs(graph))
            seed = int(np.random.default_rng(seed).integers(1 << 63))
        gap, nearest = min(outcomes, key=lambda outcome: outcome[0])
        share = gap / max(int(self._kinds.counts.sum()), 1)
        return Draw(swaps.pools.network_of_stubs(nearest), share)

    def miss_report(self, misses: list[float], n: int) -> str:
        """Say that some of `n` graphs have too many or too few triangles."""
        return (
            f"{option('null_model', 'triads')} could not reach the triad counts of G in "
            f"{len(misses):,} of {n:,} random graphs, whose triangles are off by up to "
            f"{100 * max(misses):.2g}%; fewer colours or groups make it easier"
        )
