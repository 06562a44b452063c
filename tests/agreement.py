"""Comparing some formulas with the walk, cell by cell."""

from nx_motifs.counting.by_node import assemble
from nx_motifs.counting.census import Census
from nx_motifs.counting.walk.count import count_by_walking
from nx_motifs.counting.walk.credit import credits_by_walking
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def census_by(method, arrays, k):
    return Census(*method(arrays, k, Runner(), Budget()))


def assert_formulas_equal_the_walk(count, credit, arrays, k):
    assert census_by(count, arrays, k) == census_by(count_by_walking, arrays, k)
    for orbits in (False, True):
        walked, solved = (
            assemble(arrays, method(arrays, k, orbits, Runner(), Budget()), orbits)
            for method in (credits_by_walking, credit)
        )
        assert walked.columns == solved.columns
        assert (walked.matrix != solved.matrix).nnz == 0
