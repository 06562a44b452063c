"""EDGE GO: keep the edges whose ends share a specific GO term."""

from typing import Any

import numpy as np

from nx_motifs.base.arrays import batches
from nx_motifs.base.checks import check_int
from nx_motifs.base.docstrings import explained_filter
from nx_motifs.bio.ontology import GeneOntology, term_matrix
from nx_motifs.bio.reduction import Filtering, Reduction
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.runtime.runner import Runner


@dispatchable
@explained_filter(algorithm=1)
def edge_go_filter(
    G: Any,
    ontology: GeneOntology,
    depth: int | None = None,
    *,
    keep: float | None = None,
    k: int = 4,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Reduction:
    """Remove an edge unless its two proteins share a GO term at least `depth` below the root.

    Parameters
    ----------
    depth : int, optional
        How many levels below the root the shared term must lie. Two proteins that share no term
        count as depth 0.

    Examples
    --------
    >>> # a small ontology
    >>> nx_motifs.edge_go_filter(nx.lollipop_graph(3, 1), ontology, 1, k=3).removed_edges
    [(2, 3)]
    """
    with Runner(n_jobs, progress) as runner:
        job = Filtering(G, k, keep, runner, depth=depth)
        depth = None if depth is None else check_int("depth", depth, 0)
        has, terms = term_matrix(job.network.nodes, ontology)
        deep = has.astype(np.int16)
        deep.data = np.array([ontology.depth(term) for term in terms], np.int16)[deep.indices]
        shared = np.zeros(len(job.first), np.int64)
        runner.begin("EDGE GO", len(shared))
        for part in batches(len(shared), 1 << 14):
            both = deep[job.first[part]].multiply(has[job.second[part]])
            shared[part] = both.max(axis=1).toarray().ravel()
            runner.advance(part.stop - part.start)
        if depth is None:
            depth = job.nearest(
                lambda d: np.flatnonzero(shared < d), 0, int(shared.max(initial=0)) + 1
            )
        return job.result(np.flatnonzero(shared < depth), {"filter": "EDGE GO", "depth": depth})
