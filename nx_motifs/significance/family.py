"""The family of patterns that a run tests: all that occur in the graph or in any random graph.

The graph's own patterns are a biased choice, since each is there because it occurred. A correction
over those alone finds motifs in random graphs. The whole family can have many millions of patterns,
so it is known by a sample: those with the least digests, each with the graphs that it occurs in.
Such samples join to the same one in any order.
"""

import math
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np

from nx_motifs.counting.disjoint import MOST_DISJOINT
from nx_motifs.kernels.hashing import digest_rows
from nx_motifs.kernels.layout import Array
from nx_motifs.storage.states import Packing

_KEPT = 1 << 18  # Past so many patterns their number is estimated, with a standard error of 0.2%.


def _digests(codes: Array) -> Array:
    digests = np.empty(len(codes), np.int64)
    digest_rows(np.array(codes, order="C"), digests)
    return digests.view(np.uint64)


@dataclass(frozen=True)
class Family:
    """What a result keeps of its family.

    Attributes
    ----------
    size : int
    estimated : bool
        Whether the size is.
    occurring, frequent : dict
        From a share of all graphs to the number of patterns that occur in that share, at all and
        often enough to be a motif.
    """

    size: int
    estimated: bool
    occurring: dict[float, float]
    frequent: dict[float, float]

    def chance_of_verdicts(self, level: float) -> float:
        """Return a bound on the mean number of frequent patterns with p at most `level`."""
        return sum(n * min(share, level) for share, n in self.frequent.items())

    def chance_of_thresholds(self, sign: int, z: float, p: float, min_count: float) -> float:
        """Estimate how many patterns of a random graph pass a z-score or a p-value in one tail."""
        usual = max(math.erfc(z / math.sqrt(2)) / 2, p)
        shares = self.frequent if min_count >= MOST_DISJOINT and sign > 0 else self.occurring
        rare = 1 / (1 + z * z)  # A pattern rarer than this passes z by occurring once.
        if sign < 0:
            return usual * sum(n for share, n in shares.items() if 1 - share < rare)
        return sum(
            n * (share if share < rare else min(share, usual)) for share, n in shares.items()
        )


FAMILY = Packing(asdict, lambda packed: Family(**packed))


class Sample(NamedTuple):
    """The patterns with the least digests, of some graphs. One more than `_KEPT` means a cut."""

    digests: Array  # rising
    graphs: Array  # that have each

    def join(self, other: "Sample") -> "Sample":
        """Return the sample of both sets of graphs."""
        if not len(other.digests):
            return self
        digests = np.concatenate([self.digests, other.digests])
        order = np.argsort(digests, kind="stable")
        digests = digests[order]
        starts = np.flatnonzero(np.append(True, digests[1:] != digests[:-1]))
        graphs = np.add.reduceat(np.concatenate([self.graphs, other.graphs])[order], starts)
        return Sample(digests[starts[: _KEPT + 1]], graphs[: _KEPT + 1])

    def by_share(self, n_graphs: int) -> dict[float, float]:
        """Return how many of all patterns occur in each share of the graphs."""
        scale = 2.0**64 / float(self.digests[-1]) if len(self.digests) > _KEPT else 1.0
        graphs, patterns = np.unique(self.graphs[:_KEPT], return_counts=True)
        return dict(zip((graphs / n_graphs).tolist(), (patterns * scale).tolist(), strict=True))


class Sightings:
    """Samples of the patterns that occur in some graphs, and of those that are frequent there."""

    def __init__(self) -> None:
        self._samples = [Sample(np.zeros(0, np.uint64), np.zeros(0, np.int64))] * 2
        self._waiting: list[tuple[Array, Array]] = []  # the digests of each graph, for each sample
        self._queued = 0

    def add_graph(self, codes: Array, counts: Array) -> None:
        """Note the canonical codes of one graph's patterns, and their counts, which are above 0."""
        digests = _digests(codes)
        self._queue([(digests, digests[counts >= MOST_DISJOINT])])

    def _queue(self, graphs: list[tuple[Array, Array]]) -> None:
        """Let graphs wait, since one sort of many is far quicker than a join for each."""
        self._waiting += graphs
        self._queued += sum(len(digests) for digests, _ in graphs)
        if self._queued > 2 * _KEPT:
            self._settle()

    def add_rows(self, codes: Array, occurring: Array, frequent: Array) -> None:
        """Note other patterns than those of `add_graph`, with their numbers of graphs."""
        digests = _digests(codes)
        for i, graphs in enumerate((occurring, frequent)):
            self._samples[i] = self._samples[i].join(
                Sample(digests[graphs > 0], graphs[graphs > 0])
            )

    def _settle(self) -> None:
        """Take the waiting graphs into the samples."""
        for i, digests in enumerate(zip(*self._waiting, strict=True)):
            found, graphs = np.unique(np.concatenate(digests), return_counts=True)
            self._samples[i] = self._samples[i].join(
                Sample(found[: _KEPT + 1], graphs[: _KEPT + 1])
            )
        self._waiting = []
        self._queued = 0

    def update(self, other: "Sightings") -> None:
        """Note the graphs of another."""
        self._samples = list(map(Sample.join, self._samples, other._samples))
        self._queue(other._waiting)

    def family(self, n_graphs: int) -> Family:
        """Return the family, once all its graphs are noted."""
        self._settle()
        occurring, frequent = (sample.by_share(n_graphs) for sample in self._samples)
        estimated = len(self._samples[0].digests) > _KEPT
        return Family(round(sum(occurring.values())), estimated, occurring, frequent)
