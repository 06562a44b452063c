"""A graph with what the engines ask of it, each part of which is computed once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network
from nx_motifs.kernels.graph import Graph, build_graph, degrees, graphs_of_nodes, with_twins_merged

Kept = TypeVar("Kept")


class Prepared:
    """A network. In a *union*, graphs of some `sizes`, in nodes, lie side by side."""

    def __init__(self, network: Network, sizes: Array | None = None) -> None:
        self.network = network
        self.palette = network.palette
        self.sizes = sizes
        self.n_nodes = len(network.nodes)
        self.n_edges = len(network.edges.links)
        self.kept: dict[Hashable, Any] = {}

    def once(self, key: Hashable, compute: Callable[[], Kept]) -> Kept:
        """Return what is kept under a key, and compute it if nothing is.

        `functools.cached_property` would make the threads of Python 3.11 wait for each other.
        """
        if key not in self.kept:
            self.kept[key] = compute()
        return self.kept[key]

    def stars(self, rays: int) -> float:
        """Return the homomorphisms of a star. No other pattern of its size has more."""
        return self.once(rays, lambda: float((degrees(self.rows()[0]) ** float(rays)).sum()))

    def has_more_stars(self, rays: int, most: float) -> bool:
        """Tell whether `stars` passes a limit, which a small graph's size alone rules out."""
        return 2 * self.n_edges * self.n_nodes ** (rays - 1) > most and self.stars(rays) > most

    def shorter_rows(self) -> float:
        """Return the sum over the edges of the smaller degree of their ends."""

        def add_up() -> float:
            degree = self.network.degrees().astype(np.uint32)
            return float(np.minimum(*(degree.take(ends) for ends in self.network.edges[:2])).sum())

        return self.once("shorter rows", add_up)

    def rows(self, merged: bool = False) -> tuple[Graph, Array]:
        """Return the graph as kernels see it, with twins `merged` or not, and the nodes' rows."""
        if merged:
            return self.once("merged", lambda: with_twins_merged(*self.rows()))
        reverse = self.palette.layout(2).reverse
        return self.once("rows", lambda: build_graph(self.network.edges, reverse))

    def components(self, merged: bool = False) -> Array:
        """Return, for each of the `rows` of a union, the graph that it belongs to."""
        assert self.sizes is not None
        graph, number = self.rows(merged)
        return graphs_of_nodes(self.sizes, number, len(graph.colors))

    @property
    def n_graphs(self) -> int:
        """The number of graphs that lie side by side."""
        return 1 if self.sizes is None else len(self.sizes)
