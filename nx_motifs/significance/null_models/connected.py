"""Random connected graphs with given degrees, and the random graphs of igraph."""

import math
import random
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np

from nx_motifs.graphs.kinds import igraph_ends
from nx_motifs.graphs.network import Network, plain_network, to_igraph
from nx_motifs.kernels.rewiring.connected import TwoEndedSearch, make_search, try_connected_swaps
from nx_motifs.kernels.rewiring.stubs import Stubs
from nx_motifs.runtime.locks import wait_before_forks
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.maker import Draw, Maker
from nx_motifs.significance.null_models.swaps import LOWEST_RATE, Rewirer

_SLICE = 200_000
_GENERATOR = wait_before_forks(threading.RLock())  # igraph has one for the whole process.
_PILOT_TRIALS = 2000
_LOWEST_SHARE = 0.05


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


def suits_igraph(swaps: Rewirer) -> bool:
    """Tell whether igraph's generator of connected graphs is safe, and ends within a second.

    Ctrl-C cannot stop it. Near a tree it can exhaust the memory or crash, and on a dense graph it
    takes long.
    """
    network = swaps.network
    return (
        1.25 * len(network.nodes) <= len(network.edges.links) <= 50_000 and swaps.acceptance > 0.2
    )


class TreeShuffler(Maker):
    """Uniform trees: a node's degree is one more than its appearances in the Prüfer sequence."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._sequence = np.repeat(np.arange(len(network.nodes)), network.degrees() - 1)

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random tree."""
        sequence = np.random.default_rng(seed).permutation(self._sequence)
        tails, heads = np.array(nx.from_prufer_sequence(sequence.tolist()).edges).T
        control.check()
        return Draw(plain_network(self.network.nodes, tails, heads, directed=False))


class ConnectedRewirer(Maker):
    """Swaps that keep the graph connected, with more trials to make up for those undone."""

    def __init__(self, swaps: Rewirer) -> None:
        self.network = swaps.network
        self._swaps = swaps
        searches, kept = self._run(_PILOT_TRIALS, 0, Control())[1].tally.tolist()
        share = max(kept / max(searches, 1), _LOWEST_SHARE)
        self._trials = math.ceil(swaps.table["trials"].sum() / share)

    def _run(self, trials: int, seed: int, control: Control) -> tuple[Stubs, TwoEndedSearch]:
        graph = self._swaps.stubs(self._swaps.pools.edges, seed)
        search = make_search(len(self.network.nodes))
        while trials := try_connected_swaps(graph, search, trials):
            control.check()
        return graph, search

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        return Draw(self._swaps.pools.network_of_stubs(self._run(self._trials, seed, control)[0]))


def connected_maker(swaps: Rewirer, rewiring: str | None, has_groups: bool) -> Maker:
    """Return the maker that suits a connected graph."""
    network = swaps.network
    if not swaps.acceptance:
        return swaps
    if has_groups:
        return ConnectedRewirer(swaps)
    if rewiring == "igraph" and suits_igraph(swaps):
        return IgraphRewirer(network, None)
    is_tree = len(network.edges.links) < len(network.nodes)
    return TreeShuffler(network) if is_tree else ConnectedRewirer(swaps)
