"""The patterns of occurrences that are listed one by one."""

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.codes import canonical
from nx_motifs.core.patterns import row_numbers
from nx_motifs.counting.engines.walk.tables import Found
from nx_motifs.kernels.graph import Graph
from nx_motifs.kernels.layout import Layout, code_words
from nx_motifs.kernels.table import Table, filled, make_table
from nx_motifs.kernels.walk.listing import spell_sets


def codes_of_sets(graph: Graph, layout: Layout, nodes: Array) -> Array:
    """Return the code of the subgraph that each row of node numbers induces."""
    codes = np.empty((len(nodes), code_words(layout)), np.int64)
    spell_sets(
        graph, layout, np.ascontiguousarray(nodes, np.uint32), np.zeros(layout.k, np.int64), codes
    )
    return codes


def classify(layout: Layout, codes: Array) -> tuple[Table, Array]:
    """Return a table of the patterns among some codes, and each code's row in it."""
    distinct, numbers = row_numbers(make_table(codes.shape[1], 0, 0), codes)
    patterns, rows = row_numbers(
        make_table(codes.shape[1], 0, 0), canonical(layout, filled(distinct))[0]
    )
    return patterns, rows[numbers]


def sum_by_pattern(layout: Layout, codes: Array, *columns: Array) -> Found:
    """Return each pattern's sums of some values of its occurrences."""
    patterns, rows = classify(layout, codes)
    sums = [np.bincount(rows, column, int(patterns.used[0])) for column in columns]
    return Found(patterns, np.column_stack(sums))
