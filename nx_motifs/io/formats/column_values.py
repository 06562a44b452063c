"""What a sample of a table's rows shows of one column, and of two as the ends of edges."""

import math
from collections import Counter
from functools import cached_property
from itertools import pairwise
from operator import eq

import numpy as np

from nx_motifs.io.columns import Block
from nx_motifs.io.formats.matrix_layout import rough_value
from nx_motifs.io.rows import MISSING, is_date, is_number

_FIRST_ROWS = 500
# These come from all over the table, since a sorted one may begin with a single hub.
_SPREAD_ROWS = 1500
_FEW = 8  # A column of types has at most so many values.
_LEAST_TICKS = 4
_LEAST_STEP = 5
_LARGE = 1000  # Numbers from here up are seldom weights or counts.


class Values:
    """One column. `cells` are those of the sample, and the other arguments are of the whole."""

    def __init__(self, cells: list[str], has_gaps: bool, never_repeats: bool) -> None:
        self.cells = cells
        self.has_gaps = has_gaps
        self.never_repeats = never_repeats and len(cells) > 2
        self.counts = Counter(cells)

    @cached_property
    def kind(self) -> str:
        """What nearly all cells hold: "whole" numbers, "measurements", "dates" or "text"."""
        if "".join(self.counts).isdecimal():
            return "whole"
        filled = [cell for cell in self.counts if cell.lower() not in MISSING]
        if filled and all(map(is_number, filled)):
            return "whole" if "".join(filled).isdecimal() else "measurements"
        return "dates" if filled and all(map(is_date, filled)) else "text"

    @cached_property
    def numbers(self) -> list[float]:
        """The cells' values, if they are numbers."""
        return [
            int(cell) if cell.isdecimal() and len(cell) < 40 else rough_value(cell)
            for cell in self.cells
        ]

    @property
    def is_constant(self) -> bool:
        """Whether several rows all have the same value."""
        return len(self.counts) == 1 < len(self.cells)

    @property
    def has_few_values(self) -> bool:
        """Whether it may hold types."""
        return len(self.counts) <= min(_FEW, len(self.cells) / 2)

    @cached_property
    def rises(self) -> bool:
        """Whether it never falls, like a time, or like the sources of a sorted list."""
        is_varied = self.kind == "whole" and len(self.counts) > 2
        return is_varied and all(a <= b for a, b in pairwise(self.numbers))

    @cached_property
    def ticks(self) -> bool:
        """Whether it rises by multiples of one long step, as the times of a sensor do."""
        if not self.rises or len(self.counts) < _LEAST_TICKS:
            return False
        return math.gcd(*(int(b - a) for a, b in pairwise(self.numbers))) >= _LEAST_STEP

    @cached_property
    def counts_the_rows(self) -> bool:
        """Whether it goes up by one in each row."""
        return self.rises and all(a + 1 == b for a, b in pairwise(self.numbers[:_FIRST_ROWS]))


def sample_columns(blocks: list[Block]) -> list[Values]:
    """Return each column of some blocks, by a sample whose size does not grow with theirs."""
    sizes = np.array([len(block.lines) for block in blocks])
    total = int(sizes.sum())
    spread = np.linspace(0, total - 1, min(total, _SPREAD_ROWS), dtype=int)
    rows = np.union1d(np.arange(min(total, _FIRST_ROWS)), spread)
    each = np.split(rows, rows.searchsorted(sizes.cumsum()[:-1]))
    places = [some - start for some, start in zip(each, sizes.cumsum() - sizes, strict=True)]
    found = []
    for parts in zip(*(block.columns for block in blocks), strict=True):
        cells = [
            part.values[code]
            for part, some in zip(parts, places, strict=True)
            for code in part.codes[some].tolist()
        ]
        has_gaps = any("" in part.values for part in parts)
        is_unique = all(len(part.values) == len(part.codes) for part in parts)
        found.append(Values(cells, has_gaps, is_unique and len(set(cells)) == len(cells)))
    return found


class Ends:
    """Two columns, taken as the ends of edges."""

    def __init__(self, first: Values, second: Values) -> None:
        self.first, self.second = first, second
        self.n_rows = len(first.cells)
        self.shared = {
            name for name in first.counts.keys() & second.counts if name.lower() not in MISSING
        }
        self.n_nodes = len(first.counts.keys() | second.counts)

    @cached_property
    def n_loops(self) -> int:
        """The rows whose two cells are the same."""
        return sum(map(eq, self.first.cells, self.second.cells))

    @property
    def loops_by_chance(self) -> float:
        """How many rows would be such if the columns had nothing to do with each other."""
        both = (self.first.counts[name] * self.second.counts[name] for name in self.shared)
        return sum(both) / self.n_rows

    @cached_property
    def n_pairs(self) -> int:
        """The number of distinct edges."""
        return len(set(zip(self.first.cells, self.second.cells, strict=True)))

    @property
    def has_clock(self) -> bool:
        """Whether one column ticks like a clock, and the other has none of its values."""
        return not self.shared and self.first.ticks != self.second.ticks

    @property
    def name_the_same(self) -> bool:
        """Whether one column is a copy of the other, or another name for it."""
        is_one_to_one = self.n_pairs <= 1.02 * min(len(self.first.counts), len(self.second.counts))
        has_repeats = 1 < self.n_pairs < self.n_rows - 1
        return (
            is_one_to_one and has_repeats and not self.shared
        ) or self.n_loops > 0.8 * self.n_rows

    @cached_property
    def _common_range(self) -> tuple[float, float, float]:
        """The ends of the range of numbers that both columns cover, and its share of the whole."""
        columns = self.first.numbers, self.second.numbers
        (least, low), (high, most) = sorted(map(min, columns)), sorted(map(max, columns))
        return low, high, (high - low + 1) / (most - least + 1)

    @property
    def _are_numbers(self) -> bool:
        return {self.first.kind, self.second.kind} <= {"whole", "measurements"}

    @cached_property
    def is_firm(self) -> bool:
        """Whether the columns share names, and not by accident, as small numbers may."""
        if not self.shared or not self._are_numbers:
            return not all(map(is_number, self.shared))
        low, high, share = self._common_range
        first, second = (
            sum(low <= x <= high for x in set(one.numbers)) for one in (self.first, self.second)
        )
        by_chance = first * second / (high - low + 1)
        return len(self.shared) > 1 + 4 * by_chance or (low >= _LARGE and share > 0.25)

    @cached_property
    def likeness(self) -> float:
        """How surely the columns name the same things, from 0 to 1."""
        if self.is_firm or not self.shared:
            return float(self.is_firm)
        if self._are_numbers:
            return self._common_range[2]
        return len(self.shared) / max(len(self.first.counts), len(self.second.counts))

    @cached_property
    def is_tree(self) -> bool:
        """Whether the first rows form a tree, as those of children and their parents do."""
        pieces: dict[str, set[str]] = {}
        for u, v in zip(self.first.cells[:_FIRST_ROWS], self.second.cells, strict=False):
            smaller, larger = sorted((pieces.setdefault(end, {end}) for end in (u, v)), key=len)
            if smaller is larger:
                return False
            larger |= smaller
            pieces.update(dict.fromkeys(smaller, larger))
        return all(len(piece) == len(pieces) for piece in pieces.values())

    def n_matches(self, other: "Ends") -> int:
        """Count the distinct pairs of a node here and what the other columns say at its place."""
        mine, theirs = ([*ends.first.cells, *ends.second.cells] for ends in (self, other))
        return len(set(zip(mine, theirs, strict=True)))
