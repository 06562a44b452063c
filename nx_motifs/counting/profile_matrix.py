"""From an engine's credits to a profile's matrix: columns in order, and a row for each twin."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array, hstack, vstack

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical, link_matrices, pair_orbits
from nx_motifs.core.motif import Motif
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.counts import By, Credits, RandomGraph, Triples
from nx_motifs.counting.engines.counter import Counter
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.matrices import sort_rows
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner

_LEAST_FULL = 1 / 256  # A scan of all cells' bits pays only if this share of a matrix is filled.
_BYTES_PER_ENTRY = 16
Column = tuple[Motif, int]  # a pattern, and the position of one of its orbits


class ProfileMatrix(NamedTuple):
    """A sparse matrix, and what its columns count."""

    matrix: Any
    patterns: PatternList
    pattern_of: Array  # by column
    orbit_of: Array | None

    def columns(self, chosen: slice = slice(None)) -> list[Any]:
        """Return what some columns count: a pattern, or a pattern and one of its orbits."""
        needed, which = np.unique(self.pattern_of[chosen], return_inverse=True)
        distinct = self.patterns.take(needed).motifs()
        motifs = [distinct[i] for i in which.tolist()]
        if self.orbit_of is None:
            return motifs
        return list(zip(motifs, self.orbit_of[chosen].tolist(), strict=True))


def _ranks(least: Array, standard: Array, is_place: Array) -> Array:
    """Rank each code's orbits by their first places in standard order. What is no place gets -1."""
    each = np.arange(len(least))[:, None]
    beyond = least.shape[1]
    first = np.full(least.shape, beyond, np.int16)
    np.minimum.at(first, (each, least), np.where(is_place, standard, beyond).astype(np.int16))
    first = first[each, least]
    leads = np.zeros((len(least), beyond + 1), np.int16)
    leads[each, first] = 1
    return np.where(is_place, leads.cumsum(axis=1)[each, first] - 1, -1)


def orbit_numbers(patterns: Patterns, by: By) -> Array:
    """Return, for each place of each code, its position in `Motif.orbits` or `Motif.edge_orbits`.

    A pair of nodes that is no edge has -1.
    """
    k, layout = patterns.k, patterns.layout
    places = patterns.standard.places.astype(np.int16)
    if by is By.NODE:
        return _ranks(canonical(layout, patterns.codes, True)[2], places, np.ones(k, bool))
    least = pair_orbits(layout, patterns.codes).reshape(-1, k, k)
    if not patterns.palette.directed:
        least = np.minimum(least, least.transpose(0, 2, 1))
    is_arc = link_matrices(layout, patterns.codes)[1] % layout.base > 0
    standard = places[:, :, None] * k + places[:, None]
    return _ranks(*(square.reshape(-1, k * k) for square in (least, standard, is_arc)))


def _in_census_order(credits: Credits, triples: Triples, width: int) -> Array:
    """Return the patterns that occur, the commonest first."""
    patterns = credits.patterns
    _, columns, amounts = triples
    totals = np.zeros(len(patterns) * width, np.int64)
    np.add.at(totals, columns, amounts)
    totals = totals.reshape(-1, width).sum(axis=1)
    if credits.by is By.EDGE:
        links = link_matrices(patterns.layout, patterns.codes)[1]
        totals //= np.count_nonzero(links, axis=(1, 2)) // 2
    return patterns.order(-totals)[: np.count_nonzero(totals)]


def _from_rows(triples: Triples, moved: Array, shape: tuple[int, int]) -> Any:
    """Sum entries that come row by row into the columns of `moved`. That is twice as quick."""
    rows, columns = (part.astype(np.int32, copy=False) for part in triples[:2])
    values, indices = np.empty(len(rows), np.int64), np.empty(len(rows), np.int32)
    ends = np.zeros(shape[0] + 1, np.int32)
    scratch = np.zeros(shape[1], np.int64), np.zeros(shape[1] // 64 + 1, np.int64)
    sort_rows((rows, columns, triples[2]), moved, *scratch, (values, indices, ends))
    ends = np.maximum.accumulate(ends)
    return csr_array((values[: ends[-1]], indices[: ends[-1]], ends), shape)


def _from_any(triples: Triples, moved: Array, shape: tuple[int, int]) -> Any:
    """Return the sums of some entries, in the columns that `moved` gives. -1 is none."""
    rows, columns, amounts = triples
    columns = moved[columns]
    if columns.min(initial=0) < 0:
        rows, amounts, columns = (part[columns >= 0] for part in (rows, amounts, columns))
    # Going by way of columns sorts the rows without comparing: few entries share a column.
    return coo_array((amounts, (rows, columns)), shape).tocsc().tocsr()


def _matrix(credits: Credits, triples: Triples, moved: Array, n_columns: int) -> Any:
    """Return what one of each row's twins gets."""
    rows = triples[0]
    shape = len(credits.copies), n_columns
    is_full = shape[0] * shape[1] * _LEAST_FULL <= len(rows) < 2**31
    build = _from_rows if is_full and (rows[1:] >= rows[:-1]).all() else _from_any
    matrix = build(triples, moved.ravel(), shape)
    if credits.copies.max(initial=1) > 1:
        matrix.data //= credits.copies.repeat(np.diff(matrix.indptr))
    return matrix


def place_columns(
    patterns: Patterns, order: Array, by: By, orbits: bool
) -> tuple[Array, ProfileMatrix]:
    """Return the column of each pattern and place, and those columns, for patterns in an order."""
    moved = np.zeros((len(patterns), patterns.k**by.roots if orbits else 1), np.int32)
    patterns = patterns.take(order)
    orbit = orbit_numbers(patterns, by) if orbits else np.zeros((len(order), 1), np.int64)
    sizes = orbit.max(axis=1) + 1
    starts = sizes.cumsum() - sizes
    moved[order] = np.where(orbit < 0, -1, starts[:, None] + orbit)
    pattern_of = np.arange(len(order)).repeat(sizes)
    orbit_of = np.arange(len(pattern_of)) - starts[pattern_of] if orbits else None
    return moved, ProfileMatrix(None, patterns, pattern_of, orbit_of)


def _columns(credits: Credits, triples: Triples, orbits: bool) -> tuple[Array, ProfileMatrix]:
    """Place the columns of the patterns that occur, the commonest first."""
    order = _in_census_order(
        credits, triples, credits.patterns.k**credits.by.roots if orbits else 1
    )
    return place_columns(credits.patterns, order, credits.by, orbits)


def columns_at(parts: Sequence[tuple[Any, Iterable[Any]]], wanted: Iterable[Any]) -> Any:
    """Return some columns from matrices of the same rows. One that no matrix has gets zeros.

    Each part is a matrix, and what its columns count.
    """
    matrices, keys = zip(*parts, strict=True)
    position = {column: i for i, column in enumerate(chain.from_iterable(keys))}
    zeros = csr_array((matrices[0].shape[0], 1), dtype=np.int64)
    padded = hstack([*matrices, zeros], format="csr")
    return padded[:, [position.get(column, -1) for column in wanted]].sorted_indices()


def _with_twins(matrix: Any, rows: Array, budget: Budget) -> Any:
    """Return some rows of a matrix, which may be far more than it has."""
    budget.take(_BYTES_PER_ENTRY * int(np.diff(matrix.indptr)[rows].sum(dtype=np.int64)))
    return matrix[rows]


def matrix_by_node(credits: Credits, orbits: bool, budget: Budget) -> ProfileMatrix:
    """Return a row for each node."""
    triples = credits.triples()
    moved, found = _columns(credits, triples, orbits)
    matrix = _matrix(credits, triples, moved, len(found.pattern_of))
    return found._replace(matrix=_with_twins(matrix, credits.row_of, budget))


def matrix_by_edge(
    credits: Credits, orbits: bool, network: Network, arcs: Arcs, budget: Budget
) -> ProfileMatrix:
    """Return a row for each of the arcs that a network was made of."""
    triples = credits.triples()
    moved, found = _columns(credits, triples, orbits)
    k = credits.patterns.k
    n_columns = len(found.pattern_of)
    blocks = [_matrix(credits, triples, moved, n_columns)]
    proper = arcs.tails != arcs.heads
    tails, heads = arcs.tails[proper], arcs.heads[proper]
    rows, swapped = np.divmod(credits.row_of[network.pair_positions(tails, heads)], 2)
    if orbits and arcs.directed:  # An arc that runs against its row has the places swapped.
        blocks.append(
            _matrix(credits, triples, moved.reshape(-1, k, k).transpose(0, 2, 1), n_columns)
        )
        rows += (swapped ^ (tails > heads)) * len(credits.copies)
    stacked = blocks[0] if len(blocks) == 1 else vstack(blocks, format="csr")
    matrix = _with_twins(stacked, rows, budget)
    ends = matrix.indptr[np.concatenate([[0], proper.cumsum()])]  # Self-loops get empty rows.
    shape = len(proper), n_columns
    return found._replace(matrix=csr_array((matrix.data, matrix.indices, ends), shape))


class WholeOrbits:
    """Takes the orbit profile of one graph after another, on one of so many threads.

    A column's label is its pattern's canonical code, and then its orbit.
    """

    def __init__(self, k: int, sharers: int, many: bool = True) -> None:
        self._counter = Counter(Request(k, By.NODE, orbits=True, many=many), sharers)
        self._sharers = sharers

    def of(self, network: Network, runner: Runner) -> ProfileMatrix:
        """Return a graph's profile."""
        credits = self._counter.credits(Prepared(network), runner)
        return matrix_by_node(credits, True, runner.budget(self._sharers))

    def profile(self, drawn: RandomGraph, runner: Runner) -> tuple[Any, Array]:
        """Return a sparse matrix by node and orbit, and the labels of its columns."""
        matrix, patterns, pattern_of, orbit_of = self.of(drawn.network, runner)
        assert isinstance(patterns, Patterns) and orbit_of is not None
        return matrix, np.column_stack([patterns.canonical().codes[pattern_of], orbit_of])
