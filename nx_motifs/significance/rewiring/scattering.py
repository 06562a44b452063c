"""Erdős and Rényi's random graphs, in which every placing of the edges is equally likely."""

from dataclasses import replace

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.network import Network, pair_up
from nx_motifs.runtime.control import Control
from nx_motifs.significance.node_classes import pairs_of_groups
from nx_motifs.significance.rewiring.maker import Draw, Maker


class Scatterer(Maker):
    """Puts each edge, with its colour, on a random free pair of nodes of the same two groups.

    The edges between two groups form a *block*, whose pairs of nodes are numbered from 0.
    """

    def __init__(self, network: Network, groups: Array) -> None:
        self.network = network
        blocks = pairs_of_groups(network, groups)
        order = blocks.argsort(kind="stable")
        self._colors = network.arcs()[2][order]
        distinct, self._n_edges = np.unique(blocks, return_counts=True)
        sizes = np.bincount(groups, minlength=1)
        self._members = groups.argsort(kind="stable")
        self._sizes, self._starts = sizes, sizes.cumsum() - sizes
        self._groups = np.divmod(blocks[order], len(sizes))  # of each edge's tail, and of its head
        tail, head = np.divmod(distinct, len(sizes))
        within = sizes[tail] * (sizes[tail] - 1) // (1 if network.palette.directed else 2)
        self._n_pairs = np.where(tail == head, within, sizes[tail] * sizes[head])

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        generator = np.random.default_rng(seed)
        each = zip(self._n_pairs.tolist(), self._n_edges.tolist(), strict=True)
        drawn = [generator.choice(n_pairs, n_edges, replace=False) for n_pairs, n_edges in each]
        of_tail, of_head = self._groups
        size = self._sizes[of_tail]
        head, tail = np.divmod(np.concatenate([np.zeros(0, np.int64), *drawn]), size)
        # Within a group, pairs are numbered round a ring: neighbours first, then those two apart.
        head = np.where(of_tail == of_head, (tail + 1 + head) % size, head)
        tails = self._members[self._starts[of_tail] + tail]
        heads = self._members[self._starts[of_head] + head]
        network = self.network
        edges = pair_up(tails, heads, self._colors, network.palette, network.edges.colors)
        return Draw(replace(network, edges=edges))
