"""A false discovery rate over any number of tests, from a fixed number of random graphs.

A correction of p-values needs about twenty random graphs for each test. Here each value becomes a
score that is comparable between tests, and the scores of all tests in the random graphs are pooled.
They say how many tests would pass any threshold by chance, in either direction.

The first half of the random graphs sets the `Scale`, and the second half gives the pool. Under the
null model, the graph and the second half are alike. So the rate holds whatever the scale is, and a
good one only gives more power.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.scores import RANKS, pool_scores

FDR = 0.05
METHOD = (
    "q is a false discovery rate for both directions together. Each pattern was scored by its "
    "quasi-Poisson deviance from its values in the first half of the random graphs, damped where "
    "few of those had it. "
    "The scores of all patterns in the second half were pooled, to estimate how many patterns "
    "reach a score by chance. No q was reported below the pattern's own p."
)


class Scale(NamedTuple):
    """What some tests' values are like by chance, by test or by statistic and test.

    The score is the deviance of a count whose variance is a multiple of its mean. For a common
    pattern that is half of z squared. A rare one comes in clumps, and by z the clumps of the random
    graphs would outscore all else. Its scale also rests on few graphs, so its deviance is damped as
    Student's t damps a z. Kish's effective sample size says on how many.
    """

    mean: Array
    steadiness: Array  # the squared mean over the variance
    n: int  # of the graphs

    @classmethod
    def of(cls, mean: Array, variance: Array, n: int, unit: Any) -> "Scale":
        """Take the moments of `n` graphs, and the least value above 0 that a graph can show.

        They are taken as if one graph had shown that much more, so that each test has a spread.
        """
        mean = mean + unit / n
        return cls(mean, mean**2 / (variance + unit**2 / n), n)

    def _scored(self, values: Array) -> tuple[Array, Array]:
        mean, steadiness = (np.ascontiguousarray(np.atleast_2d(part)) for part in self[:2])
        pool, ranks = np.zeros((len(mean), RANKS), np.int64), np.empty(mean.shape, np.int16)
        by_graph = np.ascontiguousarray(values, float).reshape(len(values), *mean.shape)
        pool_scores(by_graph, mean, steadiness, self.n, pool, ranks)
        return pool, ranks

    def pool(self, values: Array) -> Array:
        """Return how often some graphs' values have each score. Such pools can be added."""
        return self._scored(values)[0]

    def q_values(self, values: Array, pool: Array, n_random: int) -> Array:
        """Return the least rate at which each of a graph's values is reported.

        The graph counts among the pooled ones, as it does in a p-value.
        """
        own, ranks = self._scored(values[None])
        passing, by_chance = (each[:, ::-1].cumsum(axis=1)[:, ::-1] for each in (own, pool))
        rates = (by_chance / np.maximum(passing, 1) + 1) / (n_pooled(n_random) + 1)
        # A test is in no pool until some graph has shown it, so the pools lack such low scores.
        unseen = Scale.of(np.zeros(1), np.zeros(1), self.n, 1)._scored(np.zeros(1))[1].item()
        rates[:, : unseen + 2] = 1  # Rounding may add a rank.
        least = np.minimum.accumulate(rates, axis=1)
        return np.take_along_axis(least, ranks, axis=1).reshape(values.shape)

    def take(self, tests: Array) -> "Scale":
        """Return the scale of the tests at some positions."""
        return Scale(self.mean.take(tests, -1), self.steadiness.take(tests, -1), self.n)


def n_pooled(n_random: int) -> int:
    """Return how many of the random graphs are in the second half."""
    return n_random - n_random // 2


def graphs_needed(rate: float) -> int:
    """Return the fewest random graphs that can give a q below a rate."""
    return 2 * math.floor(1 / rate) - 1
