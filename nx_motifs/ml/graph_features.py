"""A transformer from graphs to rows of motif features: counts or z-scores, in sparse blocks.

An argument `features` is the `MotifFeatures` whose settings are used.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array
from sklearn.utils.validation import check_is_fitted

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import Seed, check_choice, check_int, check_seed
from nx_motifs.core.column_names import safe_names
from nx_motifs.core.motif import Motif, in_one_palette
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.queries.query import Pattern
from nx_motifs.counting.counts import Triples, add_triples, as_triples
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.profile import check_dense
from nx_motifs.counting.question import Question, ask_again
from nx_motifs.graphs.kinds import blamed_on
from nx_motifs.ml.transformer import (
    USUAL_SIZES,
    Collection,
    ObjectTransformer,
    as_collection,
    check_sizes,
    in_batches,
    in_parts,
)
from nx_motifs.results.exports import with_short_indices
from nx_motifs.runtime.runner import InlineRunner, Runner
from nx_motifs.runtime.workers import Control
from nx_motifs.significance.censuses import Censuses
from nx_motifs.significance.null_models.fitting import fit, subject_of
from nx_motifs.significance.null_models.maker import Maker, Remembering
from nx_motifs.significance.null_models.models import NullOptions, as_model, explained_with_models
from nx_motifs.significance.verdicts import STATISTICS
from nx_motifs.significance.zscores import check_asked, check_for_chosen, measure
from nx_motifs.storage.sealed import sealing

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
            ensemble = Censuses(maker, asked.seed, runner, question, measured, rows, for_q=False)
            z = ensemble.compare(asked.n_random, runner)[0].finite_z(asked.statistic)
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


@sealing("null_model")
@explained_with_models
class MotifFeatures(ObjectTransformer):
    """Turn each graph into a row of pattern counts, concentrations or z-scores.

    `fit` fixes the columns: all patterns of a size if there are under 1,000 of them and no colours,
    and else those that occur in the graphs. `transform` ignores any other pattern.

    Parameters
    ----------
    kind : {"count", "concentration", "zscore"}
        Concentrations are shares of all occurrences of the same size. An infinite z-score becomes
        plus or minus the square root of `n_random`.
    statistic : {"count", "concentration"}
        What z-scores are of. By concentration, a pattern can score high from the total alone.
    k : int or sequence of int
        The number of nodes in a pattern. Several sizes give their columns one after another.
        Size 1 counts the nodes of each colour, and size 2 the edges.

    Attributes
    ----------
    motifs_ : list of Motif
        The columns.
    directed_ : bool

    Examples
    --------
    >>> features = nx_motifs.MotifFeatures(k=3)
    >>> features.fit_transform([nx.path_graph(4), nx.complete_graph(4)]).tolist()
    [[2, 0], [0, 4]]
    >>> features.get_feature_names_out().tolist()
    ['path3', 'triangle']
    """

    def __init__(
        self,
        k: int | Iterable[int] = USUAL_SIZES,
        kind: str = "count",
        *,
        motifs: Any = None,
        node_color: Any = None,
        edge_color: Any = None,
        n_random: int = 100,
        null_model: Any = None,
        statistic: str = "count",
        sparse_output: bool = False,
        safe_names: bool = False,
        seed: Seed = None,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.k = k
        self.kind = kind
        self.motifs = motifs
        self.node_color = node_color
        self.edge_color = edge_color
        self.n_random = n_random
        self.null_model = null_model
        self.statistic = statistic
        self.sparse_output = sparse_output
        self.safe_names = safe_names
        self.seed = seed
        self.n_jobs = n_jobs
        self.progress = progress

    def _counts(self, collection: Collection) -> list[Values]:
        if not collection.sizes and collection.chosen is None:
            return []
        with self._runner() as runner:
            return joined(in_batches(count_batch, collection, runner))

    def _scores(self, collection: Collection) -> list[Values]:
        graphs = collection.graphs
        with self._runner() as runner:
            model = as_model(self.null_model, collection.directed)
            if runner.remote and graphs and model.must_stay_local(graphs[0]):
                runner.alone()
            return joined(
                in_parts(
                    score_graph, self, collection, lambda sizes: batches(len(sizes), 1), runner
                )
            )

    def _fit(self, X: Any) -> tuple[Collection, list[Values]]:
        """Fix the columns. Return the graphs with the sizes that this counted, and the counts."""
        check_choice("kind", self.kind, ("count", "concentration", "zscore"))
        check_choice("statistic", self.statistic, STATISTICS)
        check_int("n_random", self.n_random, 2)
        collection = as_collection(X, self._colors)
        seed = check_seed(self.seed)
        self._rewiring: str | None = None  # One that a release stored keeps that of its features.
        if self.motifs is not None:
            check_for_chosen(self.statistic if self.kind == "zscore" else self.kind)
            chosen = self._choose(collection, self.k, colors_matter=self.kind == "zscore")
            self.motifs_ = chosen.motifs()
            self._names: list[str] | None = chosen.names()
            self.directed_, self.seed_ = collection.directed, seed
            return collection, []
        sizes = check_sizes(self.k, least=1)
        if self.kind == "zscore" and 1 in sizes:
            raise ValueError(
                "single nodes have no z-scores, since random graphs keep them; drop k=1"
            )
        catalogues = {k: self._catalogue(k, collection.directed) for k in sizes}
        collection = collection._replace(sizes=[k for k in sizes if catalogues[k] is None])
        counts = self._counts(collection)
        motifs: list[Any] = [
            motif for whole in filter(None, catalogues.values()) for motif in whole.motifs()
        ]
        motifs += [motif for found in counts for motif in found.motifs]
        self.motifs_ = in_one_palette(sorted(set(motifs), key=Motif._key))
        self._names = None
        self.directed_, self.seed_ = collection.directed, seed
        return collection, counts

    def _cells(self, values: Iterable[Values]) -> Iterator[Triples]:
        """Yield the values of the fitted columns, block by block. A cell may repeat."""
        column_of = {motif: i for i, motif in enumerate(self.motifs_)}
        for motifs, pieces in values:
            fitted = np.array([column_of.get(motif, -1) for motif in motifs], np.int32)
            for positions, triples in pieces:
                is_share = self.kind == "concentration"
                rows, columns, amounts = as_shares(triples) if is_share else triples
                columns = fitted[positions][columns]
                kept = columns >= 0 if columns.min(initial=0) < 0 else slice(None)
                yield rows[kept], columns[kept], amounts[kept]

    def _transform(self, counted: Collection, counts: list[Values]) -> Any:
        """Return the features, given the `counts` of any sizes that have been `counted`."""
        chosen = None if self._names is None else self.motifs_
        sizes = check_sizes(self.k, least=1) if chosen is None else []
        collection = counted._replace(sizes=sizes, chosen=chosen)
        if self.kind == "zscore":
            cells = self._cells(self._scores(collection))
        else:
            rest = [k for k in sizes if k not in counted.sizes]
            cells = self._cells(counts + self._counts(collection._replace(sizes=rest)))
        shape = len(collection.graphs), len(self.motifs_)
        dtype = np.int64 if self.kind == "count" else float
        if self.sparse_output:
            none = as_triples(np.zeros((0, 0), dtype))
            rows, columns, amounts = map(np.concatenate, zip(none, *cells, strict=True))
            return with_short_indices(coo_array((amounts, (rows, columns)), shape).tocsr())
        check_dense(shape, "set sparse_output=True")
        matrix = np.zeros(shape, dtype)
        for triples in cells:
            add_triples(matrix, triples)
        return matrix

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fix the columns from `X`, a list of graphs, and return the transformer. `y` is ignored.

        Examples
        --------
        >>> nx_motifs.MotifFeatures(k=3).fit([nx.path_graph(3)]).motifs_
        [Motif('path3'), Motif('triangle')]
        """
        self._fit(X)
        return self

    def transform(self, X: Any) -> Any:
        """Return a row of features for each graph of the list `X`, in the fitted columns.

        Examples
        --------
        >>> features = nx_motifs.MotifFeatures(k=3).fit([nx.path_graph(3)])
        >>> features.transform([nx.lollipop_graph(3, 1)]).tolist()
        [[2, 1]]
        """
        check_is_fitted(self)
        return self._transform(as_collection(X, self._colors, self.directed_), [])

    def fit_transform(self, X: Any, y: Any = None, **unused: Any) -> Any:
        """Do `fit` and `transform` on the list of graphs `X`, but count each graph only once.

        Examples
        --------
        >>> nx_motifs.MotifFeatures(k=3).fit_transform([nx.lollipop_graph(3, 1)]).tolist()
        [[2, 1]]
        """
        return self._transform(*self._fit(X))

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return the columns' names, which are those of their patterns.

        Examples
        --------
        >>> features = nx_motifs.MotifFeatures(k=3).fit([nx.path_graph(3)])
        >>> features.get_feature_names_out().tolist()
        ['path3', 'triangle']
        """
        check_is_fitted(self)
        names = self._names or [motif.name for motif in self.motifs_]
        return np.array(safe_names(names, self.motifs_) if self.safe_names else names, object)
