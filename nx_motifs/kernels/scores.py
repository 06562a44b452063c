"""The scores of `significance/fdr.py`, each of which is known only by its rank on a fine grid."""

import math

from nx_motifs.kernels.jit import kernel
from nx_motifs.kernels.layout import Array

RANKS = 2048
_LEAST_SCORE = 0.004  # That is a z-score under 0.1.
_RANKS_BY_LOG = 128  # A rank spans under 1% of a score.
# Degrees of freedom: these, and a share of the graphs that the scale rests on. Both were chosen for
# their power on real networks, and the rate holds with any others.
_LEAST_FREEDOM, _FREEDOM_BY_GRAPH = 4, 0.1
_WIDEST_RATIO = 1e100  # It keeps a logarithm and a product finite.


@kernel
def pool_scores(
    values: Array, mean: Array, steadiness: Array, n: int, pool: Array, ranks: Array
) -> None:
    """Count the rank of each value in its statistic's `pool`. `ranks` gets those of the last graph.

    The values are by graph, statistic and test. The scale, of `n` graphs, is by statistic and test.
    """
    for of_graph in values:
        for statistic in range(mean.shape[0]):
            for test in range(mean.shape[1]):
                ratio = of_graph[statistic, test] / mean[statistic, test]
                ratio = min(max(ratio, 1 / _WIDEST_RATIO), _WIDEST_RATIO)
                steady = steadiness[statistic, test]
                deviance = (ratio * math.log(ratio) - (ratio - 1)) * steady
                freedom = _LEAST_FREEDOM + _FREEDOM_BY_GRAPH * n * steady / (1 + steady)
                score = freedom * math.log1p(deviance / freedom)
                rank = 0
                if score > _LEAST_SCORE:
                    rank = int(min(_RANKS_BY_LOG * math.log(score / _LEAST_SCORE), RANKS - 1))
                pool[statistic, rank] += 1
                ranks[statistic, test] = rank
