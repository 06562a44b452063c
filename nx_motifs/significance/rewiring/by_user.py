"""Random graphs from a user's function."""

import random
from collections.abc import Callable
from copy import deepcopy
from typing import Any

import numpy as np

from nx_motifs.core.colors import Palette, positions
from nx_motifs.core.network import Network, as_network, pair_up
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.locks import RenewedLock
from nx_motifs.significance.rewiring.maker import Draw, Maker

# A function may seed global random state, which all threads of a process share.
_ONE_AT_A_TIME = RenewedLock()


def _copy_of(G: Any) -> Any:
    return G.copy() if hasattr(G, "copy") else deepcopy(G)


def uses_global_state(function: Callable[..., Any], G: Any) -> bool:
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
        self, function: Callable[..., Any], G: Any, network: Network, colors: tuple[Any, Any]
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

    def check(self, seed: int, control: Control) -> None:
        """Draw a graph, which may be of the wrong kind."""
        self.draw(seed, control)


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
