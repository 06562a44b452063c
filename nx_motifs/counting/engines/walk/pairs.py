"""One thread's tables for a walk that tallies its last two nodes."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.engines.walk.tables import Tables
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.esu import Walk
from nx_motifs.kernels.walk.pairs import count_pairs, make_counting
from nx_motifs.kernels.walk.shortcuts import BLOCK_BYTES, make_shortcuts
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.memory import Budget

_MOST_BLOCKS = 4096


class PairTables(Tables):
    """Tables that count patterns."""

    def __init__(
        self,
        graph: Graph,
        layout: Layout,
        budget: Budget,
        workers: int,
        *,
        max_degree: int | None = None,
    ) -> None:
        super().__init__(layout, budget, workers)
        self.work = make_counting(self._tally(graph, max_degree))

    def use(self) -> None:
        """Prepare for the walks of another graph, which takes nothing here."""

    def _run(self, graph: Graph, walk: Walk) -> int:
        self._fit_shortcuts()
        if (room_needed := int(walk.state["room_needed"][0])) > len(self.work.queue):
            self._take(self.work.queue.itemsize * room_needed)
            self.work = self.work._replace(queue=np.zeros(2 * room_needed, self.work.queue.dtype))
        return count_pairs(graph, self.layout, walk, self.cache, self.work)

    def _fit_values(self) -> None:
        self.work = self.work._replace(counts=self._for_all_patterns(self.work.counts))

    def _fit_shortcuts(self) -> None:
        """Keep room for more blocks, within the budget."""
        old = self.work.shortcuts
        size = min(4 * max(len(old.labels), 16), _MOST_BLOCKS)
        wanted = 2 * old.used[0] > len(old.labels) < size
        if wanted and self.budget.allows(16 * BLOCK_BYTES * size * self.workers):
            self._take(BLOCK_BYTES * (size - len(old.labels)))
            self.work = self.work._replace(shortcuts=make_shortcuts(size, old))

    def take_counts(self, control: Control) -> Array:
        """Return the counts, and set them back to 0. The cache stays."""
        return self._taken_from(self.work.counts)

    def _values(self) -> Array:
        used = int(self.cache.patterns.used[0])
        old = self.work
        self.work = old._replace(shortcuts=make_shortcuts(1), counts=old.counts[:0])
        return old.counts[:used]
