"""Z-scores of the patterns that a user has chosen, which are all that a run then tests."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.core.queries.marks import Reading
from nx_motifs.counting.census import Census
from nx_motifs.counting.chosen.apart import disjoint_occurrences
from nx_motifs.counting.chosen.choosing import Question
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.ensemble import Ensemble, Moments, both_statistics
from nx_motifs.significance.family import Family, Sightings
from nx_motifs.significance.fitted import Fitted
from nx_motifs.significance.null_models import NullOptions, Subject
from nx_motifs.significance.result import Significance
from nx_motifs.significance.rewiring.maker import Draw

_EDGES_AT_ONCE = 200_000  # of the random graphs that a thread holds


def subject_of(G: Any, question: Question, options: NullOptions) -> Subject:
    """Return what a null model is fitted to. A user's function knows nothing of classes."""
    network = question.reading.network if callable(options.null_model) else question.network
    return Subject(G, network, question.reading.colors)


class _ChosenEnsemble(Ensemble):
    """Counts only the rows. Nodes keep what they meet, unless a user's function made the graph."""

    def __init__(self, fitted: Fitted, question: Question, counts: Array, *others: Any) -> None:
        observed = both_statistics(np.array([counts, counts]), np.ones(2))
        rows: Any = question.chosen
        super().__init__(fitted.maker, rows, observed, None, *others)
        self._marks = question.network.marks
        self._colors = question.reading.colors

    def _marked(self, drawn: Draw) -> Network:
        if drawn.graph is None:
            return replace(drawn.network, marks=drawn.network.marks or self._marks)
        patterns = self.rows.motifs()
        reading = Reading([drawn.graph], self._colors, patterns, self.rows.palette.directed)
        reading.check_attributes(patterns, " in a graph that null_model returned")
        return reading.marked(patterns)

    def _counts(
        self, draws: Iterable[tuple[int, Draw]], others: Sightings, noise: Array, runner: Runner
    ) -> Iterator[tuple[Array, Array]]:
        if not hasattr(self._threads, "counter"):
            self._threads.counter = ChosenCounter(
                self.rows.motifs(), many=True, sharers=self.workers
            )
        for networks in _in_runs(draws, self._marked):
            yield self._threads.counter.totals(networks, runner), np.ones(len(networks))


def _in_runs(draws: Iterable[tuple[int, Draw]], mark: Any) -> Iterator[Sequence[Network]]:
    """Yield small graphs several at a time. Each of a user's graphs may have classes of its own."""
    run: list[Network] = []
    for _, drawn in draws:
        run.append(mark(drawn))
        if drawn.graph is not None or len(run) * len(run[0].edges.links) >= _EDGES_AT_ONCE:
            yield run
            run = []
    if run:
        yield run


def _family(n_asked: int, counts: Array, moments: Moments) -> Family:
    def by_share(graphs: Array) -> dict[float, float]:
        return dict(Counter((graphs[graphs > 0] / (moments.n + 1)).tolist()))

    occurring = moments.occurring + (counts > 0)
    frequent = moments.frequent + (counts >= MOST_DISJOINT)
    return Family(n_asked, n_asked > len(counts), by_share(occurring), by_share(frequent))


def score_chosen(
    fitted: Fitted,
    question: Question,
    n_random: int,
    seed: int,
    runner: Runner,
    *,
    verdicts: bool = True,
) -> Significance:
    """Do as `motif_zscores` does for chosen patterns. Without `verdicts`, only z is of use."""
    chosen, _, network = question
    patterns = chosen.motifs()
    with runner.repeating(n_random + 1):
        counts = ChosenCounter(patterns).totals([network], runner)[0]
    workers = 1 if runner.remote else runner.workers
    ensemble = _ChosenEnsemble(fitted, question, counts, seed, workers)
    outcome = ensemble.run(n_random, runner, is_light=False)
    result = Significance(
        Census(chosen, counts),
        chosen,
        counts,
        outcome.moments.columns(),
        "count",
        fitted.model.name,
        n_random,
        _family(chosen.n_asked, counts, outcome.moments),
        fitted.options.groups,
        fitted.faults(outcome.misses, n_random),
        None,
    )
    if verdicts:
        none = np.zeros((1, 0), np.int32)  # A lone occurrence needs no search, and is no example.
        found = [
            disjoint_occurrences(network, pattern, runner) if count > 1 else none[:count]
            for pattern, count in zip(patterns, counts.tolist(), strict=True)
        ]
        result._add_disjoint(np.array(list(map(len, found)), np.int8))
        result._add_examples(network, lambda rows: [found[row] for row in rows])
    return result
