"""Making one edge of all the rows of a pair of nodes, a whole column at a time."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array, sorted_with_positions
from nx_motifs.graphs.palette import combine, spell
from nx_motifs.io.columns import Column, objects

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
            codes = column.codes[rows]
            if column.is_numeric:  # Equal numbers may have different codes.
                codes = pd.factorize(column.values[codes], use_na_sentinel=False)[0]
            kinds = pd.factorize(kinds * len(column.values) + codes)[0]
        surplus = np.bincount(kinds, np.where(tails < heads, 1, -1))[kinds]
        marked[marked] = np.where(tails < heads, surplus < 0, surplus >= 0)  # the rarer way
        return marked


def _sets_of(column: Column, groups: Array, n_groups: int) -> Iterator[Any]:
    """Yield each group's known value, or the colour that its several values make together."""
    values = column.values.tolist()
    is_known = np.array([one is not None and one == one for one in values])
    # Of text and of numbers, `combine` would only sort the spellings, which is done here at once.
    is_simple = column.is_numeric or set(map(type, values)) <= {str, type(None)}
    firsts = ranks = np.arange(len(values))
    if is_simple:
        spelled = np.where(is_known, objects(map(spell, values)), "")
        _, firsts, ranks = np.unique(spelled, return_index=True, return_inverse=True)
    keys = np.sort((groups << 32 | ranks[column.codes])[is_known[column.codes]])
    keys = keys[np.diff(keys, prepend=-1) > 0]
    members = tuple(objects(values)[firsts[keys & 0xFFFFFFFF]])
    for first, end in pairwise((keys >> 32).searchsorted(np.arange(n_groups + 1)).tolist()):
        known = members[first:end]
        color = None if len(known) < 2 else known if is_simple else combine(known)
        yield next(iter(known), None) if color is None else color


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
        return function.reduceat(values.take(self._order), self._starts).take(self._turns)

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

    def _averaged(self, column: Column, weights: Column, counted: Array) -> Column:
        """Return each pair's mean of its rows' means, each of which is over its row's weight."""
        means, each = column.cells(), np.arange(len(column.codes), dtype=np.int32)
        sizes = np.where(means == means, abs(weights.cells()), np.nan)
        total, size = (
            self.numbers(Column(part, each), "sum", counted) for part in (means * sizes, sizes)
        )
        plain = self.numbers(column, "mean", counted).values
        is_merged = (self.sizes(counted) > 1) & (size.values > 0)
        return Column(
            np.divide(total.values, size.values, 1.0 * plain, where=is_merged), size.codes
        )

    def combined(self, column: Column) -> Column:
        """Return each pair's value or, if it has several, the sorted tuple that is their colour."""
        if not self.has_repeats:
            return column.take(self._records.rows)
        codes = column.codes[self._records.rows].astype(np.int32)
        merged = self._reduced(np.minimum, codes)
        (mixed,) = (merged < self._reduced(np.maximum, codes)).nonzero()
        if not len(mixed):
            return Column(column.values, merged)
        place = np.full(len(merged), -1)
        place[self._turns[mixed]] = np.arange(len(mixed))
        places = place.repeat(np.diff(self._starts, append=len(codes)))
        theirs = Column(column.values, codes[self._order]).take(places >= 0)
        merged[mixed] = len(column.values) + np.arange(len(mixed))
        sets = _sets_of(theirs, places[places >= 0], len(mixed))
        return Column(np.append(column.values, objects(sets)), merged)

    def merge(
        self, attributes: Mapping[str, Column], rules: Mapping[str, str], counted: Array
    ) -> dict[str, Column]:
        """Merge numbers by their `rules`, and combine the rest. A column of two names stays one."""
        done: dict[tuple[int, str | None], Column] = {}
        merged = {}
        for name, column in attributes.items():
            rule = rules.get(name) if column.is_numeric else None
            key, weights = (id(column), rule), attributes.get("weight")
            if rule == "average" and weights and weights.is_numeric:
                done[key] = self._averaged(column, weights, counted)
            elif key not in done:
                rule = None if rule == "average" else rule
                done[key] = self.numbers(column, rule, counted) if rule else self.combined(column)
            merged[name] = done[key]
        return merged
