"""Random graphs from igraph."""

import math
import random
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from nx_motifs.core.graph_kinds import igraph_ends
from nx_motifs.core.network import Network, plain_network, to_igraph
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.locks import wait_before_forks
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.rewiring.swaps import LOWEST_RATE, Rewirer

_SLICE = 200_000
_GENERATOR = wait_before_forks(threading.RLock())  # igraph has one for the whole process.


class IgraphRewirer(Maker):
    """igraph's `rewire` for so many trials; with None, Viger and Latapy's connected graphs."""

    holds_gil = True

    def __init__(self, network: Network, trials: int | None) -> None:
        self.network = network
        self._trials = trials
        self._graph = to_igraph(network)

    def _seeded(self, generator: random.Random, action: Callable[[], Any]) -> Any:
        import igraph

        with _GENERATOR:
            igraph.set_random_number_generator(generator)
            try:
                return action()
            finally:  # igraph cannot say which generator it had, so it gets its default.
                igraph.set_random_number_generator(random)

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        generator = random.Random(seed)
        graph = self._graph.copy()
        network = self.network
        if self._trials is None:
            degrees = graph.degree()
            graph = self._seeded(generator, partial(graph.Degree_Sequence, degrees, method="vl"))
        size = _SLICE + graph.ecount()  # igraph holds the GIL, so it goes in slices.
        for done in range(0, self._trials or 0, size):
            trials = min(size, (self._trials or 0) - done)
            self._seeded(generator, partial(graph.rewire, trials))
            control.check()
        tails, heads = igraph_ends(graph).T
        return Draw(plain_network(network.nodes, tails, heads, network.palette.directed))


def igraph_maker(swaps: Rewirer) -> Maker:
    """Return igraph's rewiring in place of our swaps, where it can serve."""
    network = swaps.network
    if len(network.nodes) >= 4 and swaps.acceptance >= LOWEST_RATE:
        swaps_wanted = swaps.swaps_per_edge * len(swaps.pools.edges)
        return IgraphRewirer(network, math.ceil(swaps_wanted / swaps.acceptance))
    return swaps
