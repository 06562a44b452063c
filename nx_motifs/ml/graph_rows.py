"""Counts and z-scores of many graphs, in sparse blocks with a row for each graph.

An argument `features` is the `MotifFeatures` whose settings are used.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from nx_motifs.core.chosen import Chosen
from nx_motifs.core.graph_lists import blamed_on
from nx_motifs.core.motif import Motif
from nx_motifs.core.network import as_network
from nx_motifs.core.patterns import Patterns, distinct_patterns
from nx_motifs.core.queries.marks import Reading
from nx_motifs.counting.chosen.choosing import Question
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.choice import count, credit
from nx_motifs.counting.engines.interface import Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By, Triples, as_triples
from nx_motifs.kernels.layout import Array
from nx_motifs.ml.collection import Batch, Collection
from nx_motifs.ml.transformer import check_sizes
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.chosen import compare_chosen, subject_of
from nx_motifs.significance.fitted import fit
from nx_motifs.significance.null_models import NullOptions, Subject
from nx_motifs.significance.rewiring.maker import Maker, Remembering
from nx_motifs.significance.zscores import check_asked, compare, measure, usual_rows

_MOST_REMEMBERED_EDGES = 1 << 23
Block = tuple[Patterns, Triples]  # some graphs' values for some patterns


class OfOneSize(NamedTuple):
    """All graphs' values for the patterns of one size. A pattern may have several columns."""

    motifs: list[Motif]
    pieces: list[tuple[Array, Triples]]  # each block, with its patterns' positions in `motifs`


def _from_row(first: int, block: Block) -> Block:
    """Move a block down to its first graph's row, and drop the patterns that have no value."""
    patterns, (rows, columns, values) = block
    occurs = np.bincount(columns, minlength=len(patterns)) > 0
    kept = (occurs.cumsum() - 1).astype(np.int32)
    return patterns.take(occurs), (rows + first, kept[columns], values)


def _count_nodes(batch: Batch) -> Block:
    """Count each graph's nodes by their colours."""
    palette, sizes = batch.network.palette, batch.sizes.nodes
    counts = np.zeros((len(sizes), len(palette.nodes or [0])), np.int64)
    np.add.at(counts, (np.arange(len(sizes)).repeat(sizes), batch.network.edges.colors), 1)
    return Patterns(1, palette, np.arange(counts.shape[1])[:, None]), as_triples(counts)


def count_batch(sizes: list[int], batch: Batch, runner: Runner) -> list[Block]:
    """Return a block of counts for each size."""
    blocks = {}
    union = Prepared(batch.network, batch.sizes.nodes)
    for k in reversed(sizes):
        if k == 1:
            blocks[k] = _count_nodes(batch)
        elif union.n_graphs == 1:  # It may be large, and has more engines to choose from.
            census = count(batch.network, k, runner)
            blocks[k] = census.patterns, as_triples(census.values[None])
        else:
            credits = credit(union, Request(k, By.COMPONENT), runner)
            blocks[k] = credits.patterns, credits.triples()
    return [_from_row(batch.first, blocks[k]) for k in sizes]


def _maker(features: Any, subject: Subject, n_sizes: int, runner: Runner) -> Maker:
    options = NullOptions(features.null_model, rewiring=features._rewiring)
    # A graph that cannot be rewired has z-scores of 0, and needs no warning.
    maker = fit(subject._replace(is_one_of_many=True), options, runner).maker
    edges_in_all = len(subject.network.edges.links) * features.n_random
    if n_sizes > 1 and edges_in_all <= _MOST_REMEMBERED_EDGES and not maker.is_serial:
        return Remembering(maker)
    return maker


def score_graph(features: Any, one: Collection, control: Control) -> list[Block]:
    """Return a block of one graph's z-scores for each size."""
    asked = check_asked(features.n_random, features.statistic, features.seed_, None, None)
    (G,) = one.graphs
    runner = InlineRunner(control, one.share)
    sizes = check_sizes(features.k)
    blocks = []
    with blamed_on("X", one.first):
        network = as_network(G, *one.colors, directed=one.directed)
        maker = _maker(features, Subject(G, network, one.colors), len(sizes), runner)
        for k in sizes:
            measured = measure(maker, k, asked, runner)
            rows = usual_rows(measured.census)
            compared, *_ = compare(maker, measured, rows, asked, runner, for_q=False)
            z = compared.finite_z(asked.statistic)
            blocks.append(_from_row(one.first, (rows, as_triples(z[None]))))
    return blocks


def count_chosen_in_batch(patterns: list[Any], batch: Batch, runner: Runner) -> Triples:
    """Return the counts of chosen patterns, by graph and pattern."""
    if len(batch.sizes.nodes) == 1:
        found = as_triples(ChosenCounter(patterns).totals([batch.network], runner))
    else:
        union = Prepared(batch.network, batch.sizes.nodes)
        found = ChosenCounter(patterns, By.COMPONENT).credits(union, runner)
    return found[0] + batch.first, found[1], found[2]


def score_chosen_in_graph(features: Any, one: Collection, control: Control) -> Triples:
    """Return one graph's z-scores of the chosen patterns."""
    (G,) = one.graphs
    runner = InlineRunner(control, one.share)
    patterns = features.motifs_
    with blamed_on("X", one.first):
        reading = Reading([G], one.colors, patterns, one.directed)
        chosen = Chosen(patterns, features._names or [], reading.network.palette)
        question = Question(chosen, reading, reading.marked(patterns))
        subject = subject_of(G, question, NullOptions(features.null_model))
        maker = _maker(features, subject, 1, runner)
        asked = features.n_random, features.seed_
        compared, _ = compare_chosen(maker, question, *asked, runner, for_q=False)
    rows, columns, z = as_triples(compared.finite_z("count")[None])
    return rows + one.first, columns, z


def _joined(blocks: Iterable[Block]) -> OfOneSize:
    """Join blocks of one size. Those with the same colours share their patterns' objects."""
    by_palette = defaultdict(list)
    for block in blocks:
        by_palette[repr(block[0].palette)].append(block)
    motifs: list[Motif] = []
    pieces = []
    for alike in by_palette.values():
        patterns, numbers = distinct_patterns([patterns for patterns, _ in alike])
        for (_, triples), number in zip(alike, numbers, strict=True):
            pieces.append((len(motifs) + number, triples))
        motifs += patterns.motifs()
    return OfOneSize(motifs, pieces)


def as_shares(triples: Triples) -> Triples:
    """Divide each count by its graph's total."""
    rows, columns, counts = triples
    if not len(rows):
        return triples
    first = rows.min()
    block = coo_array((counts, (rows - first, columns)), dtype=float)
    block.sum_duplicates()
    return block.row + first, block.col, block.data / block.sum(axis=1)[block.row]


def joined_by_size(sizes: list[int], found: Iterable[list[Block]]) -> dict[int, OfOneSize]:
    """Join all parts' blocks, of which each part has one for each size."""
    parts = list(found)
    return {k: _joined(part[i] for part in parts) for i, k in enumerate(sizes)}
