"""What every maker of random graphs offers, a run's seeds, and the maker of a user's function."""

import random
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.graphs.kinds import GraphLike, lie_between
from nx_motifs.graphs.matrices import is_matrix
from nx_motifs.graphs.network import Network, Wiring, as_network, pair_keys, pair_up
from nx_motifs.graphs.palette import Palette, positions
from nx_motifs.runtime.locks import RenewedLock
from nx_motifs.runtime.workers import Control

_WATCHED_GRAPHS = 3
_LEAST_EDGES = 10  # Of fewer, most may stay in place by chance.
# A function may seed global random state, which all threads of a process share.
_ONE_AT_A_TIME = RenewedLock()


class Draw(NamedTuple):
    """One random graph."""

    network: Network
    miss: float = 0  # how far it is from what the null model should keep, as a share
    graph: Any = None  # as a user's function returned it
    sources: Array | None = None  # if only weights were dealt: for each edge, whose weight it has


class Maker:
    """Turns a seed into a random graph like `network`."""

    network: Network
    is_serial = False  # whether only one thread of a process can draw at a time
    holds_gil = False  # whether a draw stops all other threads
    wiring: Wiring | None = None  # if all graphs have the same edges, and so may be far quicker

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        raise NotImplementedError

    def lengths(self) -> list[list[Any]]:
        """Return the bands of distance that it keeps: their limits, edges, and expected edges."""
        return []

    def keeps(self, sides: Array, seed: int, control: Control) -> bool:
        """Tell whether a random graph keeps the two `sides` of the nodes apart."""
        return lie_between(sides, self.draw(seed, control).network.edges)

    def miss_report(self, misses: list[float], n: int) -> str:
        """Say that some of `n` graphs have a `Draw.miss`."""
        raise NotImplementedError


class Remembering(Maker):
    """A maker that draws each graph once, however many sizes of pattern it is counted for."""

    def __init__(self, maker: Maker) -> None:
        self.network = maker.network
        self._maker = maker
        self._drawn: dict[int, Draw] = {}

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        if seed not in self._drawn:
            self._drawn[seed] = self._maker.draw(seed, control)
        return self._drawn[seed]

    def miss_report(self, misses: list[float], n: int) -> str:
        """Say what the maker would."""
        return self._maker.miss_report(misses, n)


def graph_seeds(seed: int, numbers: slice) -> list[int]:
    """Return the seeds of a batch of random graphs: SplitMix64's outputs at their positions."""
    positions = np.arange(numbers.start + 1, numbers.stop + 1, dtype=np.uint64)
    words = np.uint64(seed) + positions * 0x9E3779B97F4A7C15
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        words = (words ^ words >> shift) * factor
    return ((words ^ words >> 31) >> 1).tolist()


def graph_seed(seed: int, number: int) -> int:
    """Return the seed of one random graph."""
    return graph_seeds(seed, slice(number, number + 1))[0]


def _copy_of(G: GraphLike) -> Any:
    return G.copy() if hasattr(G, "copy") else deepcopy(G)


def uses_global_state(function: Callable[..., Any], G: GraphLike) -> bool:
    """Tell whether a user's function uses the global state of `random`.

    Dask's workers draw from that state themselves, on a thread that no lock of ours holds back.
    """
    with _ONE_AT_A_TIME.lock:
        saved = random.getstate()
        random.random()  # The function may have run last, and would then end where it began.
        before = random.getstate()
        try:
            function(_copy_of(G), 0)
            return random.getstate() != before
        finally:
            random.setstate(saved)


class UserMaker(Maker):
    """A user's function ``(G, seed) -> graph``."""

    is_serial = True

    def __init__(
        self, function: Callable[..., Any], G: GraphLike, network: Network, colors: tuple[Any, Any]
    ) -> None:
        self.network, self._function, self._G, self._colors = network, function, G, colors

    def draw(self, seed: int, control: Control) -> Draw:
        """Return the function's graph, as it came and checked."""
        # It gets a copy, since functions such as nx.double_edge_swap work in place.
        copy = _copy_of(self._G)
        with _ONE_AT_A_TIME.lock:
            made = self._function(copy, seed % (1 << 32))
        palette = self.network.palette
        try:
            network = as_network(made, *self._colors, directed=palette.directed)
        except TypeError:
            kind = type(made).__name__
            raise TypeError(f"null_model must return a graph, but it returned {kind}") from None
        if network.palette.directed != palette.directed:
            kinds = "an undirected", "a directed"
            raise ValueError(
                f"null_model returned {kinds[not palette.directed]} graph, "
                f"but G is {kinds[palette.directed]} one; return the same kind"
            )
        return Draw(_recolored(network, palette) if palette.colored else network, graph=made)

    def fault(self, control: Control) -> str | None:
        """Say so if the graphs keep most edges that could move. One of a wrong kind raises now."""
        network = self.network
        tails, heads = network.arcs()[:2]
        if not network.palette.directed:
            tails, heads = np.append(tails, heads), np.append(heads, tails)
        chances = np.bincount(tails)[tails] * (np.bincount(heads)[heads] / max(len(tails), 1))
        by_chance = chances.clip(max=1).sum() / max(len(tails), 1)  # if only the degrees stay
        shares = []
        for number in range(_WATCHED_GRAPHS):
            drawn = self.draw(graph_seed(0, number), control)
            shares.append(_share_in_place(network, drawn.network))
            deals_attributes = shares[-1] == 1 and not _is_same(self._G, drawn.graph)
            is_mixed = shares[-1] <= (1 + by_chance) / 2
            if is_mixed or deals_attributes or network.n_arcs() < _LEAST_EDGES:
                return None
        return (
            f"null_model leaves {np.mean(shares):.0%} of G's edges in place, so its graphs have "
            "not mixed and motifs look weaker than they are; let it move more edges"
        )


def _share_in_place(network: Network, drawn: Network) -> float:
    """Return the share of a network's `arcs` that another has between the nodes of those names."""
    number = {node: i for i, node in enumerate(network.nodes)}
    numbers = np.array([number.get(node, len(number)) for node in drawn.nodes], np.int64)
    own, others = (
        tails.astype(np.int64) << 32 | heads
        if network.palette.directed
        else pair_keys(tails, heads)
        for tails, heads in (network.arcs()[:2], numbers[np.array(drawn.arcs()[:2])])
    )
    return float(np.isin(own, others).sum() / max(len(own), 1))


def _is_same(G: GraphLike, other: GraphLike) -> bool:
    """Tell whether a graph is known to be a plain copy of another, attributes and all."""
    if isinstance(G, nx.Graph) and isinstance(other, nx.Graph):
        with suppress(ValueError):  # Arrays among the attributes do not compare.
            return bool(G.nodes == other.nodes and G.adj == other.adj)
    return is_matrix(G)  # It has no attributes.


def _recolored(network: Network, palette: Palette) -> Network:
    """Return a network with its colours numbered as in another palette."""
    drawn = network.palette
    nodes = positions(drawn.nodes or [], palette.nodes or [])
    edges = positions(drawn.edges or [], palette.edges or [])
    if nodes is None or edges is None:
        raise ValueError("null_model returned a graph with a colour that G does not have")
    tails, heads, colors = network.arcs()
    node_colors = np.array(nodes or [0], np.uint8)[network.edges.colors]
    paired = pair_up(tails, heads, np.array(edges or [0])[colors], palette, node_colors)
    return Network(network.nodes, paired, palette)
