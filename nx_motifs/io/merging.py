"""Making one edge of all the rows of a pair of nodes, a whole column at a time."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nx_motifs.core.codes import sorted_with_positions
from nx_motifs.core.colors import combine
from nx_motifs.io.columns import Column, objects
from nx_motifs.kernels.layout import Array

REPEATS = "max", "sum", "mean", "count"


class Records(NamedTuple):
    """Some rows: the numbers of their two nodes, and their positions in the table's columns."""

    tails: Array
    heads: Array
    rows: Array

    def where(self, kept: Array) -> "Records":
        """Return the records that are marked."""
        return self if kept.all() else Records(*(part[kept] for part in self))

    def pairs(self, directed: bool) -> Array:
        """Return a number for each record's pair of nodes."""
        tails, heads = self.tails, self.heads
        if not directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        return tails * (np.int64(heads.max(initial=0)) + 1) + heads

    def both_ways(self) -> Array:
        """Mark the records whose pair also stands the other way round."""
        keys, order = sorted_with_positions(self.pairs(False) * 2 + (self.tails < self.heads))
        is_new = np.diff(keys >> 1, prepend=-1) > 0
        starts = np.flatnonzero(is_new)
        has_both = np.minimum.reduceat(keys, starts) < np.maximum.reduceat(keys, starts)
        marked = np.empty(len(keys), bool)
        marked[order] = has_both[is_new.cumsum() - 1]
        return marked

    def echoes(self, columns: Iterable[Column]) -> Array:
        """Mark the records that only mirror others, with the same values in some columns."""
        marked = self.both_ways()
        tails, heads, rows = mirrored = self.where(marked)
        kinds = pd.factorize(mirrored.pairs(False))[0]
        for column in columns:
            kinds = pd.factorize(kinds * len(column.values) + column.codes[rows])[0]
        surplus = np.bincount(kinds, np.where(tails < heads, 1, -1))[kinds]
        marked[marked] = np.where(tails < heads, surplus < 0, surplus >= 0)  # the rarer way
        return marked


class Runs:
    """Records grouped by their pair, with the pairs in the order of their first records."""

    def __init__(self, records: Records, directed: bool) -> None:
        keys, self._order = sorted_with_positions(records.pairs(directed))
        self._starts = np.flatnonzero(np.diff(keys, prepend=-1))
        self._records = records
        self.has_repeats = len(self._starts) < len(keys)
        self.firsts = records
        if self.has_repeats:
            firsts, self._turns = sorted_with_positions(self._order[self._starts])
            self.firsts = Records(*(part[firsts] for part in records))

    def _reduced(self, function: Any, values: Array) -> Array:
        """Reduce a value for each record to one for each pair."""
        if not self.has_repeats:
            return values
        return function.reduceat(values[self._order], self._starts)[self._turns]

    def sizes(self, counted: Array) -> Array:
        """Return each pair's number of records that are marked."""
        return self._reduced(np.add, counted.astype(np.int64))

    def numbers(self, column: Column, rule: str, counted: Array) -> Column:
        """Return each pair's highest number, or the sum or mean of those that are `counted`."""
        values = column.values[column.codes[self._records.rows]]
        if rule == "max":
            merged = self._reduced(np.fmax, values)
        elif self.has_repeats:
            is_known = (values == values) & counted
            merged = self._reduced(np.add, np.where(is_known, values, np.int64(0)))
            if rule == "mean" or not (values == values).all():
                known = self.sizes(is_known)
                merged = merged / np.where(known, known if rule == "mean" else 1, np.nan)
        else:
            merged = values
        return Column(merged, np.arange(len(merged), dtype=np.int32))

    def combined(self, column: Column) -> Column:
        """Return each pair's value or, if it has several, the sorted tuple that is their colour."""
        if not self.has_repeats:
            return column.take(self._records.rows)
        codes = column.codes[self._records.rows].astype(np.int32)
        merged = self._reduced(np.minimum, codes)
        (mixed,) = (merged < self._reduced(np.maximum, codes)).nonzero()
        if not len(mixed):
            return Column(column.values, merged)
        in_order = codes[self._order]
        bounds = np.append(self._starts, len(codes))[self._turns[mixed] + np.c_[0, 1].T]
        values = column.values.tolist()

        @cache
        def together(members: frozenset[int]) -> Any:
            known = [
                one for code in sorted(members) if (one := values[code]) is not None and one == one
            ]
            if column.is_numeric and len(known) > 1:
                return tuple(sorted(known, key=repr))
            color = combine(known) if len(known) > 1 else None
            return next(iter(known), None) if color is None else color

        sets = [together(frozenset(in_order[a:b].tolist())) for a, b in bounds.T.tolist()]
        merged[mixed] = len(values) + np.arange(len(mixed))
        return Column(objects(values + sets), merged)

    def merge(
        self, attributes: Mapping[str, Column], rules: Mapping[str, str], counted: Array
    ) -> dict[str, Column]:
        """Merge numbers by their `rules`, and combine the rest. A column of two names stays one."""
        done: dict[tuple[int, str | None], Column] = {}
        merged = {}
        for name, column in attributes.items():
            rule = rules.get(name) if column.is_numeric else None
            if (key := (id(column), rule)) not in done:
                done[key] = self.numbers(column, rule, counted) if rule else self.combined(column)
            merged[name] = done[key]
        return merged
