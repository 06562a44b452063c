"""Making one engine do a job, and comparing engines cell by cell."""

from contextlib import contextmanager

import nx_motifs
from nx_motifs.counting.counts import By
from nx_motifs.counting.engines.counter import Counter, credit, forced
from nx_motifs.counting.engines.interface import Prepared, Request
from nx_motifs.counting.engines.walk.engine import WalkByPairs
from nx_motifs.counting.profile_matrix import matrix_by_edge, matrix_by_node
from nx_motifs.graphs.arcs import Arcs
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control


@contextmanager
def using(engine):
    """Force an engine, and insist that it gets a job."""
    with forced(engine) as served:
        yield served
    assert served, f"{engine.__name__} was never used"


def chosen(G, k, by=By.GRAPH):
    """The engine that a job would go to."""
    return type(Counter(Request(k, by)).first_choice(Prepared(as_network(G)), Control()).engine)


def refusal(engine, G, k, by=By.GRAPH):
    return engine(Request(k, by)).refuses(Prepared(as_network(G)))


def census_by(engine, G, k, **options):
    with using(engine):
        return nx_motifs.census(G, k, **options)


def matrix_by(engine, arrays, k, by, orbits):
    """A profile's columns and matrix. By edge, it has a row for each arc."""
    with using(engine):
        credits = credit(Prepared(arrays), Request(k, by, orbits), Runner())
    if by is By.NODE:
        found = matrix_by_node(credits, orbits, Budget())
    else:
        arcs = Arcs(arrays.nodes, *arrays.arcs()[:2], arrays.palette.directed)
        found = matrix_by_edge(credits, orbits, arrays, arcs, Budget())
    return (found.patterns.names(), found.pattern_of.tolist()), found.matrix


def assert_credits_equal_the_walks(engine, arrays, k, by):
    for orbits in (False, True):
        walked, solved = (matrix_by(e, arrays, k, by, orbits) for e in (WalkByPairs, engine))
        assert walked[0] == solved[0]
        assert (walked[1] != solved[1]).nnz == 0


def assert_formulas_equal_the_walk(engine, arrays, k):
    assert census_by(engine, arrays, k) == census_by(WalkByPairs, arrays, k)
    for by in (By.NODE, By.EDGE):
        assert_credits_equal_the_walks(engine, arrays, k, by)
