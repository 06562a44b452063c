"""Comparing some formulas with the walk, cell by cell."""

from nx_motifs.core.arcs import Arcs
from nx_motifs.counting.assembly import matrix_by_edge, matrix_by_node
from nx_motifs.counting.census import Census
from nx_motifs.counting.engines.walk.count import count_by_walking
from nx_motifs.counting.engines.walk.credit import credits_by_walking
from nx_motifs.counting.findings import By
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def census_by(method, arrays, k):
    return Census(*method(arrays, k, Runner(), Budget()))


def matrix_by(method, arrays, k, by, orbits):
    """A profile's columns and matrix. By edge, it has a row for each arc."""
    credits = method(arrays, k, by, orbits, Runner(), Budget())
    if by is By.NODE:
        found = matrix_by_node(credits, orbits)
    else:
        arcs = Arcs(arrays.nodes, *arrays.arcs()[:2], arrays.palette.directed)
        found = matrix_by_edge(credits, orbits, arrays, arcs)
    return (found.patterns.names(), found.pattern_of.tolist()), found.matrix


def assert_credits_equal_the_walks(credit, arrays, k, by):
    for orbits in (False, True):
        walked, solved = (matrix_by(m, arrays, k, by, orbits) for m in (credits_by_walking, credit))
        assert walked[0] == solved[0]
        assert (walked[1] != solved[1]).nnz == 0


def assert_formulas_equal_the_walk(count, credit, arrays, k):
    assert census_by(count, arrays, k) == census_by(count_by_walking, arrays, k)
    for by in (By.NODE, By.EDGE):
        assert_credits_equal_the_walks(credit, arrays, k, by)
