"""Z-scores of the patterns that a user has chosen, which are all that a run then tests."""

from collections import Counter
from collections.abc import Iterator, Sequence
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
from nx_motifs.significance.censuses import Censuses, PatternTally, both_statistics
from nx_motifs.significance.ensemble import Draws
from nx_motifs.significance.family import Family, Sightings
from nx_motifs.significance.fitted import Fitted
from nx_motifs.significance.null_models import NullOptions, Subject
from nx_motifs.significance.result import Significance
from nx_motifs.significance.rewiring.maker import Draw, Maker

_EDGES_AT_ONCE = 200_000  # A thread holds random graphs of about so many edges in all.


def subject_of(G: Any, question: Question, options: NullOptions) -> Subject:
    """Return what a null model is fitted to. A user's function knows nothing of classes."""
    network = question.reading.network if callable(options.null_model) else question.network
    return Subject(G, network, question.reading.colors)


class Marker:
    """Gives a random graph what it meets of a question's conditions.

    Nodes keep what they meet, unless it was shuffled or a user's function made the graph.
    """

    def __init__(self, question: Question) -> None:
        self._patterns = question.chosen.motifs()
        self._marks = question.network.marks
        self._colors = question.reading.colors

    def __call__(self, drawn: Draw) -> Network:
        """Return the network in which the patterns are to be counted."""
        if drawn.graph is None:
            return replace(drawn.network, marks=drawn.network.marks or self._marks)
        directed = drawn.network.palette.directed
        reading = Reading([drawn.graph], self._colors, self._patterns, directed)
        reading.check_attributes(self._patterns, " in a graph that null_model returned")
        return reading.marked(self._patterns)


class _ChosenCounts(Censuses):
    """Counts only the rows."""

    def __init__(
        self, maker: Maker, seed: int, runner: Runner, question: Question, counts: Array
    ) -> None:
        rows: Any = question.chosen
        observed = both_statistics(np.array([counts, counts]), np.ones(2))
        super().__init__(maker, seed, runner, rows, observed)
        self._marker = Marker(question)

    def _counts(
        self, draws: Draws, others: Sightings, noise: Array, runner: Runner
    ) -> Iterator[tuple[Array, Array]]:
        counter = self._of_thread(
            lambda: ChosenCounter(self.rows.motifs(), many=True, sharers=self.sharers)
        )
        for networks in _in_runs(draws, self._marker):
            yield counter.totals(networks, runner), np.ones(len(networks))


def _in_runs(draws: Draws, marker: Marker) -> Iterator[Sequence[Network]]:
    """Yield small graphs several at a time. Each of a user's graphs may have classes of its own."""
    run: list[Network] = []
    for _, drawn in draws:
        run.append(marker(drawn))
        if drawn.graph is not None or len(run) * len(run[0].edges.links) >= _EDGES_AT_ONCE:
            yield run
            run = []
    if run:
        yield run


def _family(n_asked: int, counts: Array, tally: PatternTally) -> Family:
    def by_share(graphs: Array) -> dict[float, float]:
        return dict(Counter((graphs[graphs > 0] / (tally.moments.n + 1)).tolist()))

    occurring = tally.occurring + (counts > 0)
    frequent = tally.frequent + (counts >= MOST_DISJOINT)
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
    """Score chosen patterns. Without `verdicts`, only the z-scores are of use."""
    chosen, _, network = question
    patterns = chosen.motifs()
    with runner.repeating(n_random + 1):
        counts = ChosenCounter(patterns).totals([network], runner)[0]
    tally, misses = _ChosenCounts(fitted.maker, seed, runner, question, counts).run(
        n_random, runner
    )
    result = Significance(
        Census(chosen, counts),
        chosen,
        counts,
        tally.moments.columns(),
        "count",
        fitted.model.name,
        n_random,
        _family(chosen.n_asked, counts, tally),
        fitted.options.groups,
        fitted.faults(misses, n_random),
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
