"""Making one edge of all the records of a pair of nodes, a whole column at a time."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.codes import sorted_with_positions
from nx_motifs.core.colors import clean, combine, spell
from nx_motifs.io.columns import Column, concatenated
from nx_motifs.kernels.layout import Array

REPEATS = "max", "sum", "mean", "count"


def is_numeric(value: Any) -> bool:
    """Tell whether a value is a number. NaN, which is not equal to itself, is none."""
    return isinstance(value, int | float) and value == value


class Records(NamedTuple):
    """Rows of two nodes' numbers and some attributes. A value of None is no attribute."""

    tails: Array
    heads: Array
    attributes: dict[str, Column]

    def take(self, rows: Array) -> "Records":
        """Return some of the rows."""
        attributes = {name: column.take(rows) for name, column in self.attributes.items()}
        return Records(self.tails[rows], self.heads[rows], attributes)


def joined_records(parts: Sequence[Records]) -> Records:
    """Return the rows of several parts, which need not have the same attributes."""

    def column(part: Records, name: str) -> Column:
        return part.attributes.get(name) or Column([None], np.zeros(len(part.tails), np.int32))

    names = dict.fromkeys(name for part in parts for name in part.attributes)
    return Records(
        np.concatenate([part.tails for part in parts]),
        np.concatenate([part.heads for part in parts]),
        {name: concatenated([column(part, name) for part in parts]) for name in names},
    )


class MergedEdges(NamedTuple):
    """Distinct pairs in the order of their first records, each with a value for each attribute."""

    tails: Array
    heads: Array
    cells: dict[str, Array]  # of objects
    n_records: Array
    is_opposed: Array  # whether its records have weights of both signs

    def take(self, rows: Array) -> "MergedEdges":
        """Return some of the edges."""
        cells = {name: values[rows] for name, values in self.cells.items()}
        return MergedEdges(
            self.tails[rows], self.heads[rows], cells, self.n_records[rows], self.is_opposed[rows]
        )


class _Runs(NamedTuple):
    """The filled cells of one attribute, of the edges that have several records, edge by edge."""

    column: Column
    starts: Array
    edges: Array  # that each run is of

    @property
    def sizes(self) -> Array:
        return np.diff(self.starts, append=len(self.column.codes))

    def objects(self, codes: Array) -> Array:
        return Column(self.column.values, codes).objects()


def _runs(column: Column, rows: Array, edge_of: Array) -> _Runs:
    is_filled = Column(column.values, column.codes[rows]).where(lambda value: value is not None)
    edge_of = edge_of[is_filled]
    (starts,) = np.diff(edge_of, prepend=-1).nonzero()
    return _Runs(column.take(rows[is_filled]), starts, edge_of[starts])


def _extremes(runs: _Runs) -> tuple[Array, Array]:
    """Return the least and the greatest number of each run, exactly as they were given."""
    values = runs.column.values
    rising = np.array(sorted(range(len(values)), key=values.__getitem__), np.int32)
    ranks = rising.argsort().astype(np.int32)[runs.column.codes]
    least, most = (pick.reduceat(ranks, runs.starts) for pick in (np.minimum, np.maximum))
    return runs.objects(rising[least]), runs.objects(rising[most])


def _one_by_one(runs: _Runs) -> Array:
    """Combine each run's values of any kind. A run that does not combine keeps its first."""
    merged = np.empty(len(runs.starts), object)
    for i, values in enumerate(np.split(runs.column.objects(), runs.starts[1:])):
        first, *others = values
        together = combine(values) if any(other != first for other in others) else None
        merged[i] = first if together is None else together
    return merged


def _shared_tuples(values: Array, by_place: Array) -> Array:
    """Return a tuple of values for each column of positions. Equal ones are one object."""
    order = np.lexsort(by_place)
    is_new = np.diff(by_place[:, order], prepend=-1).any(axis=0)
    distinct = zip(*values[by_place[:, order[is_new]]].tolist(), strict=True)
    tuples = np.empty(len(order), object)
    tuples[order] = np.fromiter(distinct, object)[is_new.cumsum() - 1]
    return tuples


def _combined(runs: _Runs) -> Array:
    """Return each run's value or, if it has several, the sorted tuple that is their colour."""
    cleaned = list(map(clean, runs.column.values))
    if any(value is None or isinstance(value, tuple) for value in cleaned):
        return _one_by_one(runs)
    texts = list(map(spell, cleaned))
    by_text = dict(sorted(zip(texts, cleaned, strict=True), key=lambda pair: pair[0]))
    rank = {text: i for i, text in enumerate(by_text)}
    ranks = np.array([rank[text] for text in texts])[runs.column.codes]
    keys = np.sort(np.arange(len(runs.starts)).repeat(runs.sizes) * len(rank) + ranks)
    run_of, members = np.divmod(keys[np.diff(keys, prepend=-1) > 0], len(rank))
    values = np.fromiter(by_text.values(), object, len(by_text))
    sizes = np.bincount(run_of)
    starts = sizes.cumsum() - sizes
    merged = runs.objects(runs.column.codes[runs.starts])
    for size in np.flatnonzero(np.bincount(sizes)[2:]) + 2:
        (alike,) = (sizes == size).nonzero()
        merged[alike] = _shared_tuples(values, members[starts[alike] + np.arange(size)[:, None]])
    return merged


def _group(records: Records, directed: bool) -> tuple[Array, Array, Array, Array]:
    """Return each edge's first row and its number of rows; and all rows that repeat, with edges."""
    tails, heads = records[:2]
    if not directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    keys, order = sorted_with_positions(tails * (np.int64(heads.max(initial=0)) + 1) + heads)
    (starts,) = np.diff(keys, prepend=-1).nonzero()
    sizes = np.diff(starts, append=len(keys)).astype(np.int32)
    firsts, by_first = sorted_with_positions(order[starts])
    edge_of = np.empty(len(starts), np.int32)
    edge_of[by_first] = np.arange(len(starts), dtype=np.int32)
    is_repeated = sizes > 1
    rows = order[is_repeated.repeat(sizes)].astype(np.int32)
    return firsts, sizes[by_first], rows, edge_of[is_repeated].repeat(sizes[is_repeated])


def merge(records: Records, directed: bool, repeats: str, scores: Collection[str]) -> MergedEdges:
    """Merge each pair's records. The attributes `scores` follow `repeats`, and others combine."""
    firsts, n_records, rows, edge_of = _group(records, directed)
    is_opposed = np.zeros(len(firsts), bool)
    cells = {}
    for name, column in records.attributes.items():
        cells[name] = merged = Column(column.values, column.codes[firsts]).objects()
        if not len(rows) or not len((runs := _runs(column, rows, edge_of)).edges):
            continue
        if name not in scores or not all(map(is_numeric, runs.column.values)):
            merged[runs.edges] = _combined(runs)
        elif repeats in ("sum", "mean"):
            sums = np.add.reduceat(runs.column.objects(), runs.starts)
            merged[runs.edges] = sums if repeats == "sum" else sums / runs.sizes
        else:
            least, merged[runs.edges] = _extremes(runs)
            if name == "weight":
                is_opposed[runs.edges] = (least < 0) & (merged[runs.edges] > 0)
    if repeats == "count":
        cells["score"] = n_records.astype(object)
    return MergedEdges(records.tails[firsts], records.heads[firsts], cells, n_records, is_opposed)
