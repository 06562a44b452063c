"""One thread's tables: growing them within a budget, and driving a kernel that pauses."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.counting.counts import overflow_error
from nx_motifs.kernels import table as tables
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.kernels.hashing import ENTRY, move_entries
from nx_motifs.kernels.layout import Layout
from nx_motifs.kernels.walk.cache import (
    BLOCK_BYTES,
    make_cache,
    make_shortcuts,
    most_labels,
    most_shapes,
)
from nx_motifs.kernels.walk.esu import DONE, FULL, OVERFLOW, Walk
from nx_motifs.kernels.walk.pairs import count_pairs, make_counting
from nx_motifs.kernels.walk.tally import Tally, make_tally
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.workers import Control

_MOST_ENTRIES = 1 << 24
_BYTES_PER_ENTRY = 160  # This covers the entry, its pattern, their growth, and the merged result.
_MOST_BLOCKS = 4096


def grown(size: int, room_needed: int) -> int:
    """Return a size that has the room. Small tables grow faster, to be copied less often."""
    return max(room_needed, size * (4 if size < 1 << 20 else 2))


def report(walk: Walk, control: Control) -> None:
    """Pass on the steps that a walk has taken, and stop it if it is no longer wanted."""
    control.spend(float(walk.state["steps"][0]))
    walk.state["steps"] = 0
    control.check()


class Found(NamedTuple):
    """What a thread hands over: canonical codes, and its values for each."""

    patterns: tables.Table
    values: Any


class Tables:
    """The cache of one thread. Subclasses add the kernel and what it accumulates."""

    work: Any
    _known: tables.Table | None = None

    def __init__(
        self,
        layout: Layout,
        budget: Budget,
        workers: int,
        with_places: bool = False,
        *,
        tallied: int = 2,
    ) -> None:
        self.layout, self.budget, self.workers = layout, budget, workers
        self.tallied = tallied
        self._with_places, self._held = with_places, 0
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.cache = make_cache(self.layout, self.tallied, self._with_places)
        if self._known is not None:
            room = len(self._known.rows) + len(self.cache.patterns.rows)
            self.cache = self.cache._replace(patterns=tables.resized(self._known, room))

    def begin_with(self, known: tables.Table) -> None:
        """Give some patterns the first numbers, now and after each `hand_over`."""
        self._known = known
        self._start_afresh()

    def _tally(self, graph: Graph, max_degree: int | None = None) -> Tally:
        if max_degree is None:
            max_degree = int(degrees(graph).max(initial=0))
        return make_tally(self.layout, len(graph.colors), max_degree)

    def _run(self, graph: Graph, walk: Walk) -> int:
        raise NotImplementedError

    def _fit_values(self) -> None:
        """Make room in what the subclass accumulates."""
        raise NotImplementedError

    def _values(self) -> Any:
        """Return what the subclass has accumulated, and begin it anew."""
        raise NotImplementedError

    def _take(self, size: int) -> None:
        self.budget.take(size)
        self._held += size

    def _for_all_patterns(self, counts: Array) -> Array:
        """Return counts by pattern, with room for as many patterns as the cache has."""
        size = len(self.cache.patterns.rows)
        if size <= len(counts):
            return counts
        self._take(8 * (size - len(counts)))
        longer = np.zeros(size, np.int64)
        longer[: len(counts)] = counts
        return longer

    def _taken_from(self, counts: Array) -> Array:
        """Return a copy of the counts of the cache's patterns, and set them back to 0."""
        in_use = counts[: self.cache.patterns.used[0]]
        taken, in_use[:] = in_use.copy(), 0
        return taken

    def _larger_entries(
        self, entries: Array, places: Array, room_needed: int
    ) -> tuple[Array, Array]:
        size = grown(len(entries), 2 * room_needed)
        width = 16 + 8 * (len(places) > 0)
        self._take(width * size)
        larger = np.zeros(size, ENTRY), np.zeros(size * (len(places) > 0), np.int64)
        move_entries(entries, places, *larger)
        self._take(-width * len(entries))
        return larger

    def _larger_table(
        self, table: tables.Table, room_needed: int, most: int = 1 << 31
    ) -> tables.Table:
        room_needed += int(table.used[0])
        if room_needed <= len(table.rows):
            return table
        size = min(grown(len(table.rows), room_needed), most)
        if size < room_needed:
            raise MemoryError(
                "one neighbourhood holds too many patterns; use fewer colours or a smaller k"
            )
        self._take(tables.table_bytes(table, size))
        larger = tables.resized(table, size)
        self._take(-tables.table_bytes(table))
        return larger

    def is_spent(self, keys: int, labels: int) -> bool:
        """Tell whether the cache should be emptied, and not grow, to take more keys and labels."""
        cache = self.cache
        used = int(self.cache.state["used"][0])
        if cache.shapes.used[0] + 2 > most_shapes(cache):
            return True
        if cache.labels.used[0] and cache.labels.used[0] + labels > most_labels(cache):
            return True
        if not used or 2 * (used + keys) <= len(cache.entries):
            return False
        size = grown(len(cache.entries), 0)
        return size > _MOST_ENTRIES or not self.budget.allows(
            _BYTES_PER_ENTRY * size * self.workers
        )

    def _make_room(self, keys: int, labels: int) -> None:
        cache = self.cache
        all_keys = int(cache.state["used"][0]) + keys
        if 2 * all_keys > len(cache.entries):
            entries, places = self._larger_entries(cache.entries, cache.places, all_keys)
            cache = cache._replace(entries=entries, places=places)
        self.cache = cache._replace(
            shapes=self._larger_table(cache.shapes, 2, most_shapes(cache)),
            labels=self._larger_table(cache.labels, labels * cache.wide, most_labels(cache)),
            patterns=self._larger_table(cache.patterns, keys),
        )
        self._fit_values()

    def _settle(self, control: Control) -> None:
        """Finish what the subclass has put off."""

    def hand_over(self, control: Control) -> Found:
        """Return all that was found, and start again with empty tables."""
        self._settle(control)
        found = Found(self.cache.patterns, self._values())
        self._take(-self._held)
        self._start_afresh()
        return found

    def walk(self, graph: Graph, walk: Walk, control: Control) -> Iterator[Found]:
        """Finish a walk. Whenever the cache is as large as it may get, hand over its patterns."""
        self._fit_values()
        while (status := self._run(graph, walk)) != DONE:
            if status == OVERFLOW:
                raise overflow_error()
            if status == FULL:
                room_needed = int(walk.state["room_needed"][0])
                if self.is_spent(room_needed, room_needed):
                    yield self.hand_over(control)
                self._make_room(room_needed, room_needed)
            report(walk, control)
        report(walk, control)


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
