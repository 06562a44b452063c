"""Counting by node, by solving the orbits' equations."""

import numpy as np

from nx_motifs.core.network import Network
from nx_motifs.counting.engines.formulas.count import formula_patterns, orbits_by_formulas
from nx_motifs.counting.engines.formulas.graphlets import of_size
from nx_motifs.counting.findings import By, Credits
from nx_motifs.runtime.memory import Budget
from nx_motifs.runtime.runner import Runner


def orca_columns(k: int, by: By) -> list[tuple[int, int, int]]:
    """Return ORCA's orbits of `k` nodes: each one's number, formula pattern, and first place."""
    columns = []
    for pattern, graphlet in enumerate(of_size(k)):
        orbits = graphlet.orbits if by is By.NODE else graphlet.edge_orbits
        places = range(k) if by is By.NODE else [u * k + v for u, v in graphlet.edges]
        columns += [(orbit, pattern, places[orbits.index(orbit)]) for orbit in sorted(set(orbits))]
    return columns


def credits_by_formulas(
    network: Network, k: int, by: By, orbits: bool, runner: Runner, budget: Budget
) -> Credits:
    """Solve the equations of the nodes' orbits."""
    numbers, patterns, nodes = np.array(orca_columns(k, by)).T
    counts = orbits_by_formulas(network, k, runner, budget)[:, numbers]
    rows, which = np.nonzero(counts)
    columns = patterns * k + nodes if orbits else patterns
    triples = (rows, columns[which], counts[rows, which])
    n = len(counts)
    return Credits(formula_patterns(k), triples, np.arange(n), np.ones(n, np.uint32), by)
