"""All patterns of one size around each of some pairs: by a walk from the pair, or by formulas."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from nx_motifs.base.arrays import Array, batches
from nx_motifs.core.codes import canonical
from nx_motifs.core.patterns import Patterns, distinct_patterns, row_numbers, small_catalogue
from nx_motifs.counting.counts import By, Triples, as_triples
from nx_motifs.counting.engines.cliques import triangle_lists
from nx_motifs.counting.engines.formulas.pairs import MOST_NEIGHBOURS, count_by_formulas
from nx_motifs.counting.engines.interface import Prepared, Run
from nx_motifs.counting.profile_matrix import ProfileMatrix, place_columns
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.formulas.wedges import ArcTriangles
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.kernels.layout import Layout, code_words, make_layout, pack_all
from nx_motifs.kernels.table import filled, make_table
from nx_motifs.kernels.walk.around import count_around, make_surroundings
from nx_motifs.kernels.walk.esu import DONE, PAUSED
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

_PAIRS_PER_TASK = {3: 4096, 4: 256, 5: 16}  # The key is k. At a larger one, each pair is a task.
_PAIRS_SOLVED_AT_ONCE = 256
_STEPS_TO_LIST = 1e6  # A walk of fewer steps is over before the formulas have begun.
# A task's table has so many rows beyond those that one step of the kernel may need.
_SPARE_ROWS = 1 << 15
_BYTES_PER_AMOUNT = 48  # This includes the copies that building the matrix makes.


class Proposals(NamedTuple):
    """Edges that might be added to a network, each alone."""

    network: Network  # in a palette that has their colours too
    arcs: Arcs
    links: Array  # from tail to head, with the arc added


class _Piece(NamedTuple):
    """Amounts by pair and column. A column is the number of a code, and the pair's two places."""

    codes: Array  # canonical. Another piece may have some of them too.
    amounts: Triples


def _classified(layout: Layout, rows: Array, codes: Array, amounts: Array) -> _Piece:
    """Take amounts by codes in which the pair's nodes come first."""
    k = layout.k
    spellings, spelling = row_numbers(make_table(codes.shape[1], 0, 0), codes)
    forms, places, _ = canonical(layout, filled(spellings), True)
    patterns, pattern = row_numbers(make_table(codes.shape[1], 0, 0), forms)
    columns = ((pattern * k + places[:, 0]) * k + places[:, 1])[spelling]
    shape = rows.max(initial=0) + 1, columns.max(initial=0) + 1
    sums = coo_array((amounts, (rows, columns)), shape)
    sums.sum_duplicates()
    return _Piece(filled(patterns).copy(), (sums.row, sums.col, sums.data))


def _walk(shared: tuple[Graph, Layout, Array], some: slice, control: Control) -> list[_Piece]:
    graph, layout, pairs = shared
    n, words = len(graph.colors), code_words(layout)
    near = make_surroundings(layout, n)
    pieces: list[_Piece] = []
    status = PAUSED
    while status != DONE:
        table, status = make_table(words + 1, 1, 3 * n + _SPARE_ROWS), PAUSED
        while status == PAUSED:
            status = count_around(graph, layout, pairs[some], near, table)
            control.check()
        found = filled(table)[filled(table)[:, -1] != 0]
        rows = found[:, words] + some.start
        pieces.append(_classified(layout, rows, found[:, :words], found[:, -1]))
    return pieces


def _solve(
    shared: tuple[Graph, ArcTriangles, Array], some: slice, control: Control
) -> list[_Piece]:
    graph, lists, pairs = shared
    codes, counts = count_by_formulas(graph, lists, pairs[some], control)
    rows, columns, amounts = as_triples(counts)
    return [_classified(make_layout(5, False), rows + some.start, codes[columns], amounts)]


def _lists_for_formulas(
    graph: Prepared, k: int, pairs: Array, runner: Runner
) -> ArcTriangles | None:
    """Return the graph's triangles, if there are formulas and those would beat the walk."""
    rows, _ = graph.rows()
    degree = degrees(rows)
    if k != 5 or graph.palette.typed or degree.max(initial=0) > MOST_NEIGHBOURS:
        return None
    two_steps = np.diff(np.append(0, degree[rows.targets].cumsum())[rows.offsets])
    walked = degree[pairs[:, :2]].sum(axis=1) @ two_steps[pairs[:, :2]].sum(axis=1, dtype=float)
    if walked > _STEPS_TO_LIST + graph.shorter_rows():
        with suppress(MemoryError):
            return triangle_lists(graph, Run(runner, runner.budget()))
    return None


def _pieces(proposals: Proposals, k: int, proper: Array, runner: Runner) -> list[_Piece]:
    """Count around the `proper` pairs, which are numbered from 0 in the result."""
    network, arcs, links = proposals
    layout = network.palette.layout(k)
    tails, heads, links = arcs.tails[proper], arcs.heads[proper], links[proper]
    if k == 2:
        colors = network.edges.colors.astype(np.int64)
        masks = np.column_stack([colors[tails], colors[heads] | links << layout.color_bits])
        rows = np.arange(len(proper))
        return [_classified(layout, rows, pack_all(layout, masks), np.ones_like(rows))]
    graph = Prepared(network)
    rows_of_graph, number = graph.rows()
    pairs = np.column_stack([number[tails], number[heads], links]).astype(np.int64)
    work: Callable[..., list[_Piece]]
    shared: tuple[Any, ...]
    if lists := _lists_for_formulas(graph, k, pairs, runner):
        work, shared, size = _solve, (rows_of_graph, lists, pairs), _PAIRS_SOLVED_AT_ONCE
    else:
        work, shared, size = _walk, (rows_of_graph, layout, pairs), _PAIRS_PER_TASK.get(k, 1)
    budget, pieces = runner.budget(), []
    tasks = list(batches(len(pairs), size))
    for found in runner.map_with_bar(f"pairs, k = {k}", work, shared, tasks):
        budget.take(_BYTES_PER_AMOUNT * sum(len(piece.amounts[0]) for piece in found))
        pieces += found
    return pieces


def profile_of_pairs(proposals: Proposals, k: int, orbits: bool, runner: Runner) -> ProfileMatrix:
    """Return a row for each pair. The columns are in order of id, and all there are if few."""
    palette = proposals.network.palette
    proper = np.flatnonzero(proposals.arcs.proper())
    pieces = _pieces(proposals, k, proper, runner)
    whole = None if palette.colored else small_catalogue(k, palette)
    lists = [Patterns(k, palette, piece.codes) for piece in pieces]
    patterns, numbers = distinct_patterns([*lists, (whole or Patterns(k, palette)).canonical()])
    moved, found = place_columns(patterns, patterns.order(), By.EDGE, orbits)
    cells = [(np.zeros(0, np.int64),) * 3]
    for (_, (rows, columns, amounts)), number in zip(pieces, numbers, strict=False):
        code, place = np.divmod(columns, k * k)
        cells.append((proper[rows], moved[number[code], place * orbits], amounts))
    rows, columns, amounts = map(np.concatenate, zip(*cells, strict=True))
    shape = len(proposals.links), len(found.pattern_of)
    return found._replace(matrix=coo_array((amounts, (rows, columns)), shape).tocsr())
