"""Random graphs that keep no degree by type: colours dealt out anew, or Erdős and Rényi's edges."""

from collections.abc import Hashable
from dataclasses import replace

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.query import HAS_LOOP, HAS_NO_LOOP
from nx_motifs.graphs.network import Network, Wiring, pair_up
from nx_motifs.kernels.graph import Edges
from nx_motifs.kernels.rewiring.swaps import shuffle_runs
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.null_models.maker import Draw, Maker, graph_seeds
from nx_motifs.significance.null_models.pools import pairs_of_groups


class Dealer:
    """Deals out the values of some items anew, each to an item of the same stratum."""

    def __init__(self, strata: Array) -> None:
        self._members = strata.argsort(kind="stable").astype(np.uint32)
        self._ends = np.append(np.flatnonzero(np.diff(strata[self._members])) + 1, len(strata))

    def can_change(self, values: Array) -> bool:
        """Tell whether two items of some stratum differ in their values."""
        in_order = values[self._members]
        (changes,) = (in_order[1:] != in_order[:-1]).nonzero()
        return not np.isin(changes + 1, self._ends).all()

    def sources(self, seed: int) -> Array:
        """Return, for each item, the one whose value it gets."""
        dealt = self._members.copy()
        shuffle_runs(dealt, self._ends, seed)
        if len(self._ends) == 1:
            return dealt
        sources = np.empty_like(dealt)
        sources[self._members] = dealt
        return sources


def _is_of_loops(key: Hashable) -> bool:
    """Tell whether a node's mark is about an attribute of its self-loop."""
    return isinstance(key, tuple) and key[0] == HAS_LOOP


class Shuffler(Maker):
    """Deals out the nodes' colours and marks, and apart from them the classes of the edges.

    All that one node or edge carries moves together. Self-loops are wiring and stay, but they trade
    their attributes with each other.
    """

    def __init__(self, network: Network, groups: Array) -> None:
        self.network = network
        self._base = network.palette.n_edge_colors + 1
        backward, forward = np.divmod(network.edges.links, self._base)
        slots = np.concatenate([forward, backward])  # Each pair has two, and 0 is no arc.
        (self._slot_of_arc,) = slots.nonzero()
        self._arc_colors = slots[self._slot_of_arc]
        self._marks = network.marks.nodes if network.marks else {}
        self._of_nodes = Dealer(groups)
        self._of_loops = Dealer(2 * groups + self._marks.get(HAS_LOOP, 0))
        self._of_arcs = Dealer(pairs_of_groups(network, groups))
        self._moving = [key for key in self._marks if key not in (HAS_LOOP, HAS_NO_LOOP)]
        self._moves_nodes = self._of_nodes.can_change(network.edges.colors) or any(
            (self._of_loops if _is_of_loops(key) else self._of_nodes).can_change(self._marks[key])
            for key in self._moving
        )
        self._moves_arcs = self._of_arcs.can_change(self._arc_colors)
        self.wiring = None if self._moves_arcs else Wiring(network.edges)

    @property
    def can_change(self) -> bool:
        """Whether a random graph can differ from the graph."""
        return self._moves_nodes or self._moves_arcs

    def keeps(self, sides: Array, seed: int, control: Control) -> bool:
        """Tell whether the nodes keep what they carry. Otherwise it is dealt across the sides."""
        return not self._moves_nodes

    def _links(self, seed: int) -> Array:
        slots = np.zeros(2 * len(self.network.edges.links), np.uint16)
        slots[self._slot_of_arc] = self._arc_colors.take(self._of_arcs.sources(seed))
        forward, backward = slots.reshape(2, -1)
        return forward + np.uint16(self._base) * backward

    def draw(self, seed: int, control: Control) -> Draw:
        """Return one random graph."""
        for_arcs, for_nodes, for_loops = graph_seeds(seed, slice(0, 3))
        first, second, links, colors = self.network.edges
        marks = self.network.marks
        if self._moves_arcs:
            links = self._links(for_arcs)
        if self._moves_nodes:
            nodes = self._of_nodes.sources(for_nodes)
            loops = self._of_loops.sources(for_loops) if HAS_LOOP in self._marks else nodes
            colors = colors[nodes]
            moved = {k: self._marks[k][loops if _is_of_loops(k) else nodes] for k in self._moving}
            marks = marks and marks._replace(nodes=self._marks | moved)
        edges = Edges(first, second, links, colors)
        return Draw(replace(self.network, edges=edges, marks=marks, wiring=self.wiring))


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
