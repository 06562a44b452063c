"""mfinder's sampling, which grows each occurrence from a random edge."""

from collections.abc import Iterator

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import components
from nx_motifs.counting.engines.walk.classify import codes_of_sets, sum_by_pattern
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.kernels.graph import Graph, linked_pairs
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.sampling.edges import sample_by_edges
from nx_motifs.runtime.control import Control


class EdgeSampler:
    """mfinder's sampling (Kashtan et al., 2004): draws with replacement, each weighed by 1 / P."""

    def __init__(self, graph: Graph, layout: Layout, n_samples: int, seed: int) -> None:
        edges = linked_pairs(graph)
        component = components(len(graph.colors), *edges.T)
        self.starts = edges[np.bincount(component)[component[edges[:, 0]]] >= layout.k]
        self.graph, self.layout, self.size, self.seed = graph, layout, n_samples, seed
        self._batch = min(1 << 15, 1 << 21 - layout.k)
        self.parts = -(-n_samples // self._batch) if len(self.starts) else 0

    def _draw(self, part: int) -> tuple[Array, Array]:
        k, first = self.layout.k, part * self._batch
        size = min(self._batch, self.size - first)
        nodes, weights = np.empty((size, k), np.uint32), np.empty(size)
        scratch = np.zeros(k, np.int64), np.zeros(1 << k)
        sample_by_edges(self.graph, self.starts, (self.seed >> 1) + first, nodes, weights, *scratch)
        return nodes, weights

    def sets(self, part: int, control: Control) -> Iterator[tuple[Array, Array]]:
        """Yield the node sets of one part, and their codes."""
        nodes = self._draw(part)[0]
        control.spend(len(nodes))
        yield nodes, codes_of_sets(self.graph, self.layout, nodes)

    def sums(self, part: int, control: Control) -> list[Found]:
        """Return each pattern's sum of weights, and of their squares."""
        nodes, weights = self._draw(part)
        control.spend(len(nodes))
        codes = codes_of_sets(self.graph, self.layout, nodes)
        return [sum_by_pattern(self.layout, codes, weights, weights**2)]

    def estimate(self, weights: Array, squares: Array) -> tuple[Array, Array]:
        """Return the mean weights, and their standard errors."""
        n = self.size
        mean = weights / n
        return mean, np.sqrt(np.maximum(squares / n - mean**2, 0) / max(n - 1, 1))
