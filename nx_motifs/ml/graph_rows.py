"""Counts and z-scores of many graphs, in sparse blocks with a row for each graph.

An argument `features` is the `MotifFeatures` whose settings are used.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from scipy.sparse import coo_array

from nx_motifs.base.arrays import Array
from nx_motifs.core.chosen import PatternList
from nx_motifs.core.graph_lists import blamed_on
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import Triples, as_triples
from nx_motifs.counting.question import Question, ask_again
from nx_motifs.ml.collection import Collection
from nx_motifs.runtime.control import Control
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.significance.censuses import Censuses
from nx_motifs.significance.fitted import fit, subject_of
from nx_motifs.significance.null_models import NullOptions
from nx_motifs.significance.rewiring.maker import Maker, Remembering
from nx_motifs.significance.zscores import check_asked, measure

_MOST_REMEMBERED_EDGES = 1 << 23
Block = tuple[PatternList, Triples]  # some graphs' values for some patterns


class Values(NamedTuple):
    """All graphs' values for the patterns of one question. A pattern may have several columns."""

    motifs: list[Pattern]
    pieces: list[tuple[Array, Triples]]  # each block, with its patterns' positions in `motifs`


def _from_row(first: int, patterns: PatternList, triples: Triples) -> Block:
    """Move a block down to its first graph's row."""
    rows, columns, values = triples
    return patterns, (rows + first, columns, values)


def count_batch(batch: Collection, runner: Runner) -> list[Block]:
    """Return a block of counts for each question. The largest size serves the smaller ones."""
    reading = batch.read()
    union = Prepared(reading.network, reading.sizes.nodes)
    questions = ask_again(reading, batch.sizes[::-1], batch.chosen, union)
    return [_from_row(batch.first, *question.components(runner)) for question in questions]


def _maker(features: Any, questions: list[Question], runner: Runner) -> Maker:
    options = NullOptions(features.null_model, rewiring=features._rewiring)
    subject = subject_of(questions[0], options)
    # A graph that cannot be rewired has z-scores of 0, and needs no warning.
    maker = fit(subject._replace(is_one_of_many=True), options, runner).maker
    edges_in_all = len(subject.network.edges.links) * features.n_random
    if len(questions) > 1 and edges_in_all <= _MOST_REMEMBERED_EDGES and not maker.is_serial:
        return Remembering(maker)
    return maker


def score_graph(features: Any, one: Collection, control: Control) -> list[Block]:
    """Return a block of one graph's z-scores for each question."""
    asked = check_asked(features.n_random, features.statistic, features.seed_, None, None)
    if one.chosen is not None:  # Stored transformers must keep their random graphs.
        asked = asked._replace(seed=features.seed_)
    runner = InlineRunner(control, one.share)
    blocks = []
    with blamed_on("X", one.first):
        questions = ask_again(one.read(needs_arcs=False), one.sizes, one.chosen)
        maker = _maker(features, questions, runner)
        for question in questions:
            measured = measure(question, maker, asked, runner)
            rows = question.rows(measured.census)
            ensemble = Censuses(maker, asked.seed, runner, question, measured, rows)
            z = ensemble.compare(asked.n_random, runner, for_q=False)[0].finite_z(asked.statistic)
            blocks.append(_from_row(one.first, rows, as_triples(z[None])))
    return blocks


def _joined(blocks: Iterable[Block]) -> Values:
    """Join blocks of one question. Those with the same colours share their patterns' objects."""
    by_palette = defaultdict(list)
    for block in blocks:
        by_palette[repr(block[0].palette)].append(block)
    motifs: list[Pattern] = []
    pieces = []
    for alike in by_palette.values():
        patterns, numbers = alike[0][0].joined([patterns for patterns, _ in alike[1:]])
        for (_, triples), number in zip(alike, numbers, strict=True):
            pieces.append((len(motifs) + number, triples))
        motifs += patterns.motifs()
    return Values(motifs, pieces)


def as_shares(triples: Triples) -> Triples:
    """Divide each count by its graph's total."""
    rows, columns, counts = triples
    if not len(rows):
        return triples
    first = rows.min()
    block = coo_array((counts, (rows - first, columns)), dtype=float)
    block.sum_duplicates()
    return block.row + first, block.col, block.data / block.sum(axis=1)[block.row]


def joined(found: Iterable[list[Block]]) -> list[Values]:
    """Join all parts' blocks, of which each part has one for each question."""
    return list(map(_joined, zip(*found, strict=True)))
