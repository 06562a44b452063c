"""EDGE BETWEENNESS: remove the edges that most shortest paths cross, as Girvan and Newman do."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int, option
from nx_motifs.base.docstrings import explained_filter
from nx_motifs.bio.reduction import Filtering, Reduction
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.graphs.network import Network, components, plain_network, to_igraph
from nx_motifs.runtime.runner import Runner

_TIE = 1e-9  # Sums that differ by less, relatively, differ only in rounding.
_CHECKS = 200
# A pass takes about so many seconds for each node and edge of a component, as that falls apart.
_SECONDS_PER_STEP = 8e-9
_USUALLY_REMOVED = 0.3  # Losing a share s of the occurrences takes about this times s of the edges.


def _betweenness(first: Array, second: Array) -> Array:
    """Return the betweenness of some edges, which are sorted, in the graph that they alone make."""
    nodes, ends = np.unique(np.array([first, second]), return_inverse=True)
    part = plain_network(range(len(nodes)), ends[0], ends[1], directed=False)
    return np.array(to_igraph(part).edge_betweenness(directed=False))


def _forecast(job: Filtering, most: int, batch: int) -> float:
    """Predict the seconds of all passes. The first alone may take too long to wait for its pace."""
    component = components(len(job.network.nodes), job.first, job.second)
    steps = np.bincount(component) * np.bincount(
        component[job.first], minlength=component.max() + 1
    )
    removed = most if job.keep is None else most * _USUALLY_REMOVED * (1 - job.keep)
    return float(_SECONDS_PER_STEP * steps.max() * np.ceil(removed / batch))


def removal_order(network: Network, batch: int) -> Iterator[int]:
    """Yield edges' positions, highest betweenness first. Of tied edges, the first goes first."""
    first, second = network.edges[:2]
    scores = np.zeros(len(first))
    stale = np.ones(len(first), bool)
    while (alive := scores >= 0).any():
        component = components(len(network.nodes), first[alive], second[alive])
        stale &= alive
        scores[stale] = _betweenness(first[stale], second[stale])
        chosen = []
        for _ in range(min(batch, int(alive.sum()))):
            chosen.append(int(np.argmax(scores >= scores.max() * (1 - _TIE))))
            scores[chosen[-1]] = -1
            yield chosen[-1]
        stale = np.isin(component[first], component[first[chosen]])


@dispatchable
@explained_filter(algorithm=2)
def edge_betweenness_filter(
    G: Any,
    n_remove: int | None = None,
    *,
    keep: float | None = None,
    k: int = 4,
    batch: int = 1,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Reduction:
    """Remove the edge of highest betweenness, again and again.

    Betweenness is computed anew after each removal, in the component that changed. Ties go to the
    edge whose ends come first in the graph's order of nodes. An edge's betweenness is the number
    of shortest paths that cross it, so those between modules go first.

    Parameters
    ----------
    n_remove : int, optional
        The number of edges to remove; a mutual edge counts once.
    batch : int
        How many edges to remove before betweenness is computed again. It is that many times faster,
        but only 1 is the published method.

    Examples
    --------
    >>> nx_motifs.edge_betweenness_filter(nx.barbell_graph(4, 0), 1).removed_edges
    [(3, 4)]
    """
    with Runner(n_jobs, progress) as runner:
        runner.notice.offer(f"remove more edges at a time, with {option('batch')}")
        job = Filtering(G, k, keep, runner, n_remove=n_remove)
        batch = check_int("batch", batch, 1)
        edges = len(job.first)
        most = edges if n_remove is None else check_int("n_remove", n_remove, 0, edges)
        if most:
            runner.notice.consider(_forecast(job, most, batch))
        order = removal_order(job.network, batch)
        removed = np.zeros(0, np.int64)
        stride = max(batch, edges // _CHECKS)
        done = 0.0
        runner.begin("EDGE BETWEENNESS", 1)
        while len(removed) < most and done < 1:
            removed = np.append(
                removed, [next(order) for _ in range(min(stride, most - len(removed)))]
            )
            before = done
            done = len(removed) / most
            if job.keep is not None:
                done = (1 - job.share(removed)) / (1 - job.keep) if job.keep < 1 else 1
            runner.advance(done - before)
        if n_remove is None:
            most = job.nearest(lambda n: removed[:n], max(len(removed) - stride, 0), len(removed))
        parameters = {"filter": "EDGE BETWEENNESS", "n_remove": most, "batch": batch}
        return job.result(removed[:most], parameters)
