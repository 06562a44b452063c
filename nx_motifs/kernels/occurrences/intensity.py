"""The total intensity of some occurrences, under each of several sets of weights."""

from nx_motifs.base.arrays import Array
from nx_motifs.kernels.jit import kernel


@kernel
def add_products(factors: Array, edges: Array, totals: Array) -> None:
    """Add to each total the sum, over the rows of `edges`, of the product of their factors.

    `factors` has a row for each total, and a column for each edge of the graph.
    """
    for which in range(len(totals)):
        of_edge = factors[which]
        total = 0.0
        for row in range(len(edges)):
            product = 1.0
            for column in range(edges.shape[1]):
                product *= of_edge[edges[row, column]]
            total += product
        totals[which] += total
