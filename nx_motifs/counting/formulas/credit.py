"""Counting by node, by solving the orbits' equations."""

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.counting.findings import Credits
from nx_motifs.counting.formulas.count import formula_patterns, orbits_by_formulas
from nx_motifs.counting.formulas.graphlets import of_size
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def orca_columns(k: int) -> list[tuple[int, int, int]]:
    """Return ORCA's orbits of `k` nodes: each one's number, formula pattern, and first node."""
    each_graphlet = [graphlet.orbits for graphlet in of_size(k)]
    return [
        (o, p, orbits.index(o))
        for p, orbits in enumerate(each_graphlet)
        for o in sorted(set(orbits))
    ]


def credits_by_formulas(
    network: Network, k: int, orbits: bool, runner: Runner, budget: Budget
) -> Credits:
    """Solve the orbits' equations."""
    numbers, patterns, nodes = np.array(orca_columns(k)).T
    counts = orbits_by_formulas(network, k, runner, budget)[:, numbers]
    rows, which = np.nonzero(counts)
    columns = patterns * k + nodes if orbits else patterns
    triples = (rows, columns[which], counts[rows, which])
    n = len(counts)
    return Credits(formula_patterns(k), triples, np.arange(n), np.ones(n, np.uint32), k)
