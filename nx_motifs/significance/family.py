"""The patterns that only random graphs have, whose scores belong in the pool of `fdr.py`.

The graph's own patterns are a biased choice, since each is there because it occurred. A rate over
those alone finds motifs in random graphs. The others can be many millions, so only the commonest
are kept. The rest are scored as if they had never been seen, which errs on the safe side.
"""

from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.patterns import row_numbers
from nx_motifs.kernels.table import Table, filled, make_table, table_bytes
from nx_motifs.significance.fdr import Scale

# So many patterns are kept at least, and so many for each row. A change here changes a seed's q.
_LEAST_KEPT, _KEPT_BY_ROW = 1 << 18, 8


class Family:
    """Results that release 0.2.0 stored name this class, and `migrations` reads what they hold."""


class FamilyScale(NamedTuple):
    """The scale of each pattern that was kept, and in the last place that of any other."""

    table: Table
    scale: Scale  # by statistic and pattern

    def pool(self, digests: Array, values: Array) -> Array:
        """Return the pool of some values, which are by statistic and pattern."""
        rows = row_numbers(self.table, digests[:, None], add=False)[1]
        return self.scale.take(rows).pool(values[None])


class FamilySums:
    """The sums of some patterns' values in some graphs, and the sums of their squares."""

    def __init__(self, n_rows: int) -> None:
        self._kept = max(_LEAST_KEPT, int(_KEPT_BY_ROW * n_rows))  # Twice as many are cut to these.
        self._table = make_table(1, 0, 0)
        self._sums = np.zeros((4, 0))  # of both statistics, and then of their squares

    @property
    def nbytes(self) -> int:
        """The memory that it takes."""
        return table_bytes(self._table) + self._sums.nbytes

    def add_sums(self, digests: Array, sums: Array) -> None:
        """Take a column of sums for each digest."""
        self._table, rows = row_numbers(self._table, digests[:, None])
        grown = np.array([np.bincount(rows, each, self._table.used[0]) for each in sums], float)
        grown[:, : self._sums.shape[1]] += self._sums
        self._sums = grown
        if grown.shape[1] > 2 * self._kept:
            # Ties go together, since the order of patterns depends on the engine.
            is_kept = grown[2] > np.partition(grown[2], -self._kept)[-self._kept]
            self._table = row_numbers(make_table(1, 0, 0), filled(self._table)[is_kept])[0]
            self._sums = grown[:, is_kept]

    def add(self, digests: Array, values: Array) -> None:
        """Take values by statistic and pattern, of one graph after another."""
        self.add_sums(digests, np.concatenate([values, values**2]))

    def arrays(self) -> dict[str, Array]:
        """Return the patterns' digests, and their sums."""
        return {"digests": filled(self._table)[:, 0], "sums": self._sums}

    def update(self, other: "FamilySums") -> None:
        """Take the graphs of another."""
        if other._sums.size:
            self.add_sums(**other.arrays())

    def scale(self, n: int, unit: Array) -> FamilyScale:
        """Return the scale, once all `n` graphs have been taken."""
        mean, squares = np.split(np.pad(self._sums, ((0, 0), (0, 1))) / n, 2)
        return FamilyScale(self._table, Scale.of(mean, (squares - mean**2).clip(0), n, unit))
