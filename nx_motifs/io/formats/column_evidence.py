"""Which two columns of a table hold the nodes, where only their values can tell.

Two columns of nodes share names, and make few self-loops and repeats. The first two are read unless
they have a rival. A rival is read only if the first two cannot be right and no others can. In any
other case the user is asked.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, pairwise
from operator import eq

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import option
from nx_motifs.io.columns import MISSING, Column, is_date, is_number, rough_value
from nx_motifs.io.rows import Rows, simplified

_FIRST_ROWS = 500
_SPREAD_ROWS = 1500  # from all over the table, since a sorted one may begin with a single hub
_MOST_COLUMNS = 40  # that are compared
_FEW = 8  # A column of types has at most so many values.
_LARGE = 1000  # Numbers from here up are seldom weights or counts.
_MANY_ROWS = 25  # In fewer, small numbers make a clean network by chance.
# How surely two columns name the same things. Small numbers of one range meet by chance.
_UNLIKE, _SAME_KIND, _SAME_RANGE, _SAME_NUMBERS, _SAME_WORDS = range(5)


class _Sample:
    """A sample of one column."""

    def __init__(self, column: Column, sample: Array) -> None:
        self.cells: list[str] = column.take(sample).texts().cells().tolist()
        self.distinct = {cell for cell in self.cells if cell.lower() not in MISSING}
        self.has_gaps = bool(column.gaps().any())
        self.never_repeats = len(column.values) == len(column.codes)
        self.has_few_values = len(self.distinct) <= min(_FEW, len(self.cells) / 2)
        self.kind = "dates" if all(map(is_date, self.distinct)) else "text"
        if self.distinct and all(map(is_number, self.distinct)):
            self.kind = "whole" if "".join(self.distinct).isdecimal() else "measurements"
        self.numbers = [min(rough_value(cell), 1e300) for cell in self.cells]
        firsts = self.numbers[:_FIRST_ROWS] if self.kind == "whole" else ()
        steps = {int(b - a) for a, b in pairwise(firsts)}
        self.counts_the_rows = steps == {1}
        self.is_clock = len(set(firsts)) > 3 and min(steps) >= 0 and math.gcd(*steps) >= 5
        self.size = abs(sum(self.numbers)) / len(self.cells) + 1


class _Pair:
    """Two columns, taken as the ends of edges."""

    def __init__(self, at: tuple[int, int], first: _Sample, second: _Sample) -> None:
        self.at, self.columns = at, (first, second)
        self.cells = first.cells + second.cells
        self.n_rows, self.n_nodes = len(first.cells), len(set(self.cells))
        self.shared = first.distinct & second.distinct
        self.n_loops = sum(map(eq, first.cells, second.cells))
        n_edges = len(Counter(zip(first.cells, second.cells, strict=True)))
        self.n_flaws = self.n_loops + self.n_rows - n_edges
        self.n_counters = first.counts_the_rows + second.counts_the_rows
        self.kinship = self._kinship(first, second)
        fewest = min(len(first.distinct), len(second.distinct))
        is_alias = not self.shared and 1 < n_edges < self.n_rows - 1 and n_edges <= 1.02 * fewest
        is_measured = {first.kind, second.kind} & {"measurements", "dates"}
        is_unfit = is_alias or (is_measured and self.kinship < _SAME_NUMBERS)
        self.is_possible = not (first.has_gaps or second.has_gaps or is_unfit)

    def _kinship(self, first: _Sample, second: _Sample) -> int:
        if not all(map(is_number, self.shared)):
            are_flags = first.has_few_values and 5 * self.n_loops > self.n_rows
            return _SAME_KIND if are_flags or first.kind == "dates" else _SAME_WORDS
        if first.kind != second.kind or first.kind == "text":
            return _SAME_KIND if first.kind == second.kind else _UNLIKE
        least, low = sorted(min(one.numbers) for one in self.columns)
        high, most = sorted(max(one.numbers) for one in self.columns)
        within = (sum(low <= x <= high for x in set(one.numbers)) for one in self.columns)
        by_chance = math.prod(within) / max(high - low + 1, 1)
        if self.shared and (low >= _LARGE or len(self.shared) > 2 + 4 * by_chance):
            return _SAME_RANGE if first.is_clock != second.is_clock else _SAME_NUMBERS
        ratio = max(first.size, second.size) / min(first.size, second.size)
        if first.is_clock != second.is_clock or ratio > (30 if least >= _LARGE else 5):
            return _UNLIKE
        return _SAME_RANGE if self.shared and 4 * (high - low + 1) > most - least else _SAME_KIND

    def is_suspect(self) -> bool:
        """Tell whether the columns share no names, and would make a strange two-sided network."""
        is_odd = any(c.never_repeats or c.is_clock or len(c.distinct) == 1 for c in self.columns)
        is_strange = is_odd or 5 * self.n_flaws > self.n_rows
        return not self.is_possible or (self.kinship < _SAME_NUMBERS and is_strange)

    def is_firm(self) -> bool:
        """Tell whether the columns share names, and not by accident."""
        is_plain = not (self.n_flaws or self.n_counters) and self.n_rows >= _MANY_ROWS
        is_varied = not any(one.has_few_values or one.never_repeats for one in self.columns)
        return self.kinship >= (_SAME_RANGE if is_plain and is_varied else _SAME_NUMBERS)

    def describes(self, other: "_Pair") -> bool:
        """Tell whether the columns only give classes, or later names, to the nodes of others."""
        is_lesser = (self.n_nodes, other.at) < (other.n_nodes, self.at)
        is_telling = other.is_possible and other.shared and other.n_nodes <= 2 * self.n_rows - 3
        if not (is_lesser and is_telling) or set(self.at) & set(other.at):
            return False
        return len(set(zip(self.cells, other.cells, strict=True))) <= 1.02 * other.n_nodes

    def _outdoes(self, usual: "_Pair") -> bool:
        """Tell whether the column that the usual pair has in its place looks like no nodes."""
        (third,), (other,) = (
            {*a.columns} - {*b.columns} for a, b in ((self, usual), (usual, self))
        )
        is_count = min(other.numbers) == 1 and 1.5 * other.size < third.size and self.n_rows > 11
        is_parent = self.n_rows >= _MANY_ROWS and 3 * third.size > other.size
        is_counter = other.counts_the_rows and (not self.n_counters or is_parent)
        is_odd = (is_count or is_counter) and not third.counts_the_rows
        return 2 * usual.n_flaws >= self.n_rows or (is_odd and self.kinship == _SAME_RANGE)

    def rivals(self, usual: "_Pair", width: int) -> bool:
        """Tell whether the columns make as good a network as the usual ones."""
        if not usual.is_possible or self.kinship >= max(usual.kinship, _SAME_NUMBERS):
            return True
        if usual.kinship >= _SAME_NUMBERS or self.kinship == _UNLIKE:
            return False
        is_lost = usual.kinship == _UNLIKE or (usual.kinship < self.kinship and width > 3)
        if is_lost and usual.is_suspect() and self.kinship == _SAME_RANGE and not self.n_loops:
            return True  # Contacts repeat, and their times do not.
        if width > 3:
            is_equal = self.kinship >= usual.kinship or usual.n_counters or usual.n_flaws
            return bool(is_equal) and self.n_flaws <= usual.n_flaws
        # By custom, three columns are two nodes and a weight. So a rival must be better.
        if self.shared and not self.n_flaws and self.n_rows > 5 and self._outdoes(usual):
            return True
        is_better = (self.kinship, -self.n_flaws) > (usual.kinship, -usual.n_flaws)
        return is_better and 20 * self.n_flaws <= usual.n_flaws


def ends_by_values(rows: Rows, names: list[str], columns: Sequence[Column]) -> tuple[int, int]:
    """Return the columns of the source and the target, or ask."""
    has_row_numbers = len(names) > 2 and simplified(names[0]) in ("", "id", "index", "no", "row")
    at = (1, 2) if has_row_numbers else (0, 1)
    if len(columns) < 3 or (size := len(columns[0].codes)) < 2:
        return at
    spread = np.linspace(0, size - 1, min(size, _SPREAD_ROWS), dtype=int)
    sample = np.union1d(np.arange(min(size, _FIRST_ROWS)), spread)
    values = [_Sample(column, sample) for column in columns[:_MOST_COLUMNS]]
    pairs = [_Pair((i, j), values[i], values[j]) for i, j in combinations(range(len(values)), 2)]
    usual = next(pair for pair in pairs if pair.at == at)
    usual.is_possible = usual.is_possible and not any(map(usual.describes, pairs))
    rivals = [
        pair
        for pair in sorted(pairs, key=lambda pair: (-pair.kinship, pair.n_flaws))
        if pair is not usual and pair.is_possible and pair.rivals(usual, len(columns))
        if not any(map(pair.describes, pairs))
    ]
    if not rivals:
        return at
    best, *others = rivals
    is_alone = all(one.kinship < best.kinship for one in [*others, usual] if one.is_possible)
    if usual.is_suspect() and best.is_firm() and is_alone:
        return best.at
    choices = " or ".join(option("columns", pair.at) for pair in [*rivals, usual][:2])
    raise ValueError(
        f"the values of {rows.name} do not show which two columns hold the nodes; it begins with "
        f"{rows.beginning(names)}; set {choices}, or other columns"
    )
