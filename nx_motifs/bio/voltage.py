"""VOLTAGE: cluster by the voltages between random pairs of nodes (Wu and Huberman, 2004)."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import cg

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_int, check_seed
from nx_motifs.base.docstrings import explained_filter
from nx_motifs.bio.reduction import Filtering, Reduction
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.graphs.network import Network, components
from nx_motifs.runtime.runner import Runner
from nx_motifs.runtime.workers import Control

_MOST_STEPS = 300  # A bound on the steps of conjugate gradients keeps a solve linear in the edges.
# A cluster may have so many times an even share of the nodes that are left.
_LARGEST_CLUSTER = 1.75


def upper_group(values: Array) -> Array:
    """Split numbers in two with the least variance within, and mark the greater."""
    ordered = np.sort(values)
    n = len(values)
    if ordered[0] == ordered[-1]:
        return np.ones(n, bool)
    below = np.arange(1, n)
    sums = np.cumsum(ordered - ordered.mean())[:-1]
    separation = sums**2 / (below * (n - below)) * (ordered[1:] > ordered[:-1])
    return values > ordered[np.argmax(separation)]


class Circuit:
    """A network as unit resistors."""

    def __init__(self, network: Network) -> None:
        n = len(network.nodes)
        first, second = network.edges[:2]
        self.degrees = network.degrees()
        self.component = components(n, first, second)
        half = csr_array((np.ones(len(first)), (first, second)), (n, n))
        self._laplacian = (diags_array(self.degrees.astype(float)) - half - half.T).tocsr()

    def pick_pair(self, generator: np.random.Generator) -> tuple[int, int]:
        """Pick a source that has an edge, and a sink in its component."""
        source = generator.choice(np.flatnonzero(self.degrees))
        others = np.flatnonzero(self.component == self.component[source])
        return int(source), int(generator.choice(others[others != source]))

    def voltages(self, source: int, sink: int) -> Array:
        """Solve Kirchhoff's equations for a unit current."""
        current = np.zeros(len(self.degrees))
        current[[source, sink]] = 1, -1
        scaling = diags_array(1 / np.maximum(self.degrees, 1))
        return cg(self._laplacian, current, rtol=1e-6, maxiter=_MOST_STEPS, M=scaling)[0]

    def candidates(self, pair: tuple[int, int], control: Control) -> Array:
        """Return two candidate clusters as 1 for high voltage, -1 for low, and 0 for no current."""
        inside = self.component == self.component[pair[0]]
        values = self.voltages(*pair)[inside]
        sides = np.zeros(len(inside), np.int8)
        # The source and the sink lie so far out that each would be a group of its own.
        sides[inside] = 2 * upper_group(np.clip(values, *np.quantile(values, [0.1, 0.9]))) - 1
        return sides

    def cluster(self, sides: Array, n_clusters: int) -> Array:
        """Grow all clusters but the last from seeds; the nodes that are left over are the last."""
        labels = np.full(len(self.degrees), n_clusters - 1)
        free = self.degrees > 0
        priority = (sides != 0).sum(axis=0) + self.degrees / (self.degrees.max() + 1)
        for label in range(n_clusters - 1):
            if not free.any():
                break
            seed = np.argmax(priority * free)
            members = np.flatnonzero(free & (self.component == self.component[seed]))
            together = (sides[:, members] == sides[:, [seed]]).sum(axis=0)
            while len(members) > _LARGEST_CLUSTER * free.sum() / (n_clusters - label):
                often = upper_group(together)
                if often.all():
                    break
                members, together = members[often], together[often]
            labels[members], free[members] = label, False
        return labels


@dispatchable
@explained_filter(algorithm=4)
def voltage_filter(
    G: Any,
    n_clusters: int | None = None,
    *,
    keep: float | None = None,
    k: int = 4,
    n_pairs: int = 64,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Reduction:
    """Cluster the nodes by voltage, and remove the edges between clusters.

    Each random pair of a source and a sink splits its component into two candidates, of high and of
    low voltage. A cluster is a seed, the node that is in most candidates (ties go to the highest
    degree), with the nodes that are most often in the same candidate.

    Parameters
    ----------
    n_pairs : int
        How many pairs to draw. The paper takes ``n_clusters // 2 + 1``, which is too few to tell
        most clusters apart.

    Examples
    --------
    >>> nx_motifs.voltage_filter(nx.barbell_graph(5, 0), 2, seed=1).removed_edges
    [(4, 5)]
    """
    with Runner(n_jobs, progress) as runner:
        runner.notice.offer("take fewer n_pairs")
        job = Filtering(G, k, keep, runner, n_clusters=n_clusters)
        n_clusters = job.check_clusters(n_clusters)
        n_pairs = check_int("n_pairs", n_pairs, 1)
        circuit = Circuit(job.network)
        generator = np.random.default_rng(check_seed(seed))
        pairs = [circuit.pick_pair(generator) for _ in range(n_pairs if len(job.first) else 0)]
        sides = np.array(
            [*runner.map_with_bar("VOLTAGE", Circuit.candidates, circuit, pairs, local=True)]
        )
        return job.cut_clusters(
            lambda c: circuit.cluster(sides, c),
            n_clusters,
            "VOLTAGE",
            {"n_pairs": n_pairs},
            try_all=40,
        )
