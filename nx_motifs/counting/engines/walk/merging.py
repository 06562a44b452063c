"""Joining what threads and workers found into one table of patterns."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import row_numbers
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.counting.findings import overflow_error
from nx_motifs.kernels.layout import Layout, code_words
from nx_motifs.kernels.table import Table, filled, make_table, table_bytes
from nx_motifs.runtime.memory import Budget


class Numbering:
    """Gives each pattern one number, whichever thread found it."""

    def __init__(self, layout: Layout, budget: Budget) -> None:
        self.table = make_table(code_words(layout), 0, 0)
        self._budget = budget
        self._held = 0

    def codes(self) -> Array:
        """Return the canonical codes, by number."""
        return filled(self.table)

    def number(self, patterns: Table) -> Array:
        """Return the numbers of a thread's patterns. The first thread's table is simply kept."""
        room_needed = int(self.table.used[0] + patterns.used[0])
        size = (
            table_bytes(patterns, room_needed * 2) + 16 * room_needed
        )  # while growing; and the values
        self._budget.take(max(size - self._held, 0))
        self._held = max(size, self._held)
        if not self.table.used[0] and patterns.slots.flags.writeable:
            self.table = patterns
            return np.arange(patterns.used[0])
        self.table, numbers = row_numbers(self.table, filled(patterns))
        return numbers


class PatternSums(Numbering):
    """The sum of each pattern's values."""

    def __init__(self, layout: Layout, budget: Budget, columns: int = 0) -> None:
        super().__init__(layout, budget)
        self._values = np.zeros((0, columns)) if columns else np.zeros(0, np.int64)

    def add(self, found: Found) -> None:
        """Add one thread's findings."""
        numbers = self.number(found.patterns)
        old = self._values
        if len(old) < self.table.used[0]:
            self._values = np.zeros((len(self.table.rows), *old.shape[1:]), old.dtype)
            self._values[: len(old)] = old
        self._values[numbers] = sums = self._values[numbers] + found.values
        if sums.min(initial=0) < 0:
            raise overflow_error()

    def result(self) -> tuple[Array, Array]:
        """Return the codes and their sums."""
        return self.codes(), self._values[: self.table.used[0]]
