"""The scores of `significance/fdr.py`, each of which is known only by its rank on a fine grid."""

import math

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel, step

RANKS = 2048
_LEAST_SCORE = 0.004  # That is a z-score under 0.1.
_RANKS_BY_LOG = 128  # A rank spans under 1% of a score.
# Degrees of freedom: these, and a share of the graphs that the scale rests on. Both were chosen for
# their power on real networks, and the rate holds with any others.
_LEAST_FREEDOM, _FREEDOM_BY_GRAPH = 4, 0.1
_WIDEST_RATIO = 1e100  # It keeps a logarithm and a product finite.


@step
def _rank(ratio: float, steadiness: float, n: int) -> int:
    """Return the rank of a value that is so many times the mean."""
    ratio = min(max(ratio, 1 / _WIDEST_RATIO), _WIDEST_RATIO)
    deviance = (ratio * math.log(ratio) - (ratio - 1)) * steadiness
    freedom = _LEAST_FREEDOM + _FREEDOM_BY_GRAPH * n * steadiness / (1 + steadiness)
    score = max(freedom * math.log1p(deviance / freedom), _LEAST_SCORE)
    return int(min(_RANKS_BY_LOG * math.log(score / _LEAST_SCORE), RANKS - 1))


@kernel
def pool_scores(
    values: Array, mean: Array, steadiness: Array, n: int, pool: Array, ranks: Array
) -> None:
    """Count the rank of each value in its statistic's `pool`. `ranks` gets those of the last graph.

    The values are by graph, statistic and test. The scale, of `n` graphs, is by statistic and test.
    """
    for graph in range(len(values)):
        for statistic in range(mean.shape[0]):
            for test in range(mean.shape[1]):
                value = values[graph, statistic, test]
                # Most patterns are absent from one graph after another, and keep their rank.
                if graph == 0 or value != values[graph - 1, statistic, test]:
                    ratio = value / mean[statistic, test]
                    ranks[statistic, test] = _rank(ratio, steadiness[statistic, test], n)
                pool[statistic, ranks[statistic, test]] += 1
