"""NMF and NMF-GO: cluster by sparse non-negative matrix factorisation, and cut between clusters.

The factorisation is Kim and Park's, by scikit-learn's coordinate descent. Its objective is half of
|A - WH|² + eta |W|² + beta times the sum of H's squared column sums. eta is scikit-learn's own L2
penalty. beta is the misfit of one more row, of zeros in A and of sqrt(beta) in W. scikit-learn
moves that row of W like the others, but nothing depends on it until H is next updated, so we ask
for one sweep at a time and put the row back.

Solving for H and W in turn with ``update_H=False`` descends the same objective, but scikit-learn
then starts each solve from zero, which takes many times as long.
"""

import warnings
from collections.abc import Iterator
from math import prod
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import Seed, check_int, check_number, check_seed, option, warn
from nx_motifs.base.docstrings import explained_filter
from nx_motifs.bio.ontology import GeneOntology, term_matrix
from nx_motifs.bio.reduction import Filtering, Reduction
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.graphs.network import Network, to_igraph
from nx_motifs.runtime.memory import Budget, show_bytes
from nx_motifs.runtime.runner import Runner

MOST_ROUNDS = 60
_SWEEPS = 10  # A round has so many sweeps.
_TOLERANCE = 1e-4  # the least relative gain of a round that is worth another
_COPIES = 3  # Memory must hold the matrix, its padded form, and the factors.
# Each cell of the matrix takes so long for each cluster, and for five more.
_SECONDS_PER_CELL = 2e-8
_CLUSTERS_OF_A_SEARCH = 300  # The numbers of clusters that a search tries add up to about this.


def _descend(padded: Array, start: Array, beta: float, **options: Any) -> tuple[Array, Array]:
    """Update H and then W. scikit-learn updates its left factor first, so it gets transposes."""
    from sklearn import config_context
    from sklearn.decomposition import non_negative_factorization
    from sklearn.exceptions import ConvergenceWarning

    rank = start.shape[1]
    right = np.vstack([start, np.full(rank, beta**0.5)]).T
    with warnings.catch_warnings(), config_context(assume_finite=True):
        warnings.simplefilter("ignore", ConvergenceWarning)  # The caller checks the objective.
        left, right, _ = non_negative_factorization(padded.T, H=right, n_components=rank, **options)
    return right.T[:-1], left.T


def _balance(W: Array, H: Array, eta: float, beta: float) -> tuple[Array, Array]:
    """Move weight between each column of W and its row of H, to lower the penalties.

    That leaves WH as it is, and is the direction in which sweeps are slowest. The scales minimise
    a bound on the penalties that is tight at 1, so the objective cannot rise.
    """
    on_w = (eta * (W**2).sum(axis=0)) ** 0.25
    on_h = (beta * (H @ H.sum(axis=0))) ** 0.25
    scales = np.divide(on_h, on_w, out=np.ones_like(on_w), where=(on_w > 0) & (on_h > 0))
    return W * scales, H / scales[:, None]


def factorize(
    A: Array, rank: int, eta: float, beta: float, seed: int
) -> Iterator[tuple[float, Array, Array]]:
    """Yield the objective, W and H after each round, until the objective hardly falls."""
    from sklearn.cluster import kmeans_plusplus

    padded = np.pad(A, ((0, 1), (0, 0)))
    norm = float(np.vdot(A, A))
    last = np.inf
    W = kmeans_plusplus(A.T, rank, random_state=seed % 2**32)[0].T
    W, H = _descend(padded, W, beta, update_H=False, max_iter=_SWEEPS)
    sweep = {"init": "custom", "max_iter": 1, "alpha_H": eta / A.shape[1]}
    penalties = f"{option('eta', eta)} and {option('beta', beta)}"
    too_strong = f"{penalties} shrink the factors to nothing; lower them"
    for _ in range(MOST_ROUNDS):
        for _ in range(_SWEEPS):
            if not (W.any() and H.any()):
                raise ValueError(too_strong)
            W, H = _balance(*_descend(padded, W, beta, W=H.T.copy(), **sweep), eta, beta)
        misfit = norm - 2 * np.vdot(W, A @ H.T) + np.vdot(W.T @ W, H @ H.T)
        objective = float(misfit + eta * np.vdot(W, W) + beta * (H.sum(axis=0) ** 2).sum()) / 2
        yield objective, W, H
        if last - objective <= _TOLERANCE * abs(objective):
            break
        last = objective
    if objective >= norm / 2 * (1 - 1e-9):  # what W = H = 0 gives
        raise ValueError(too_strong)


def _shape(network: Network, annotations: Any) -> tuple[int, int]:
    """Return the shape of the matrix, if that fits in memory."""
    n = len(network.nodes)
    rows = n + (0 if annotations is None else annotations.shape[1])
    if not Budget().allows(_COPIES * 8 * rows * n):
        raise MemoryError(
            f"NMF needs a dense matrix of {rows:,} by {n:,}, "
            f"about {show_bytes(_COPIES * 8 * rows * n)} in all, "
            "which does not fit; use voltage_filter, edge_go_filter or "
            "edge_betweenness_filter(batch=...)"
        )
    return rows, n


def feature_matrix(network: Network, annotations: Any = None) -> Array:
    """Return 1 / distance², with 1 on the diagonal and 0 between components, above any GO rows."""
    A = np.empty(_shape(network, annotations))
    n = len(network.nodes)
    graph = to_igraph(network)
    for part in batches(n, 1 + (1 << 20) // (n + 1)):
        A[part] = np.maximum(graph.distances(range(part.start, part.stop)), 1.0) ** -2
    if annotations is not None:
        A[n:] = annotations.T.toarray()
    return A


def _filter(
    job: Filtering, name: str, annotations: Any, n_clusters: Any, seed: Seed, **settings: Any
) -> Reduction:
    n_clusters = job.check_clusters(n_clusters)
    stream = check_seed(seed)
    eta, beta = (check_number(key, settings[key], 0) for key in ("eta", "beta"))
    clusters = _CLUSTERS_OF_A_SEARCH if n_clusters is None else n_clusters + 5
    job.runner.notice.offer("use voltage_filter or edge_go_filter", "ask for fewer clusters")
    job.runner.notice.consider(
        _SECONDS_PER_CELL * prod(_shape(job.network, annotations)) * clusters
    )
    A = feature_matrix(job.network, annotations)

    def cluster(rank: int) -> Array:
        # A search has one bar for all that it tries, and steps of 0 keep its clock moving.
        step = 0 if n_clusters is None else 1
        if step:
            job.runner.begin(name, MOST_ROUNDS)
        for _, _, H in factorize(A, rank, eta, beta, stream):
            labels = H.argmax(axis=0)
            job.runner.advance(step)
        job.runner.advance(step * MOST_ROUNDS)
        return labels

    return job.cut_clusters(cluster, n_clusters, name, settings)


@dispatchable
@explained_filter(algorithm=3)
def nmf_filter(
    G: Any,
    n_clusters: int | None = None,
    *,
    keep: float | None = None,
    k: int = 4,
    eta: float = 1.0,
    beta: float = 0.01,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Reduction:
    """Cluster the nodes by their distances, and remove the edges between clusters.

    The matrix of 1 / distance² is factorised as WH with no negative entry (NMF), and a node joins
    the cluster that is greatest in its column of H. The matrix is dense, so a graph that is too
    large gets a `MemoryError`. Its products run on numpy's own threads, whatever `n_jobs` is.

    Examples
    --------
    >>> nx_motifs.nmf_filter(nx.barbell_graph(5, 0), 2, seed=1).removed_edges
    [(4, 5)]
    """
    with Runner(n_jobs, progress) as runner:
        job = Filtering(G, k, keep, runner, n_clusters=n_clusters)
        return _filter(job, "NMF", None, n_clusters, seed, eta=eta, beta=beta)


@dispatchable
@explained_filter(algorithm=3)
def nmf_go_filter(
    G: Any,
    ontology: GeneOntology,
    n_clusters: int | None = None,
    *,
    depth: int = 5,
    keep: float | None = None,
    k: int = 4,
    eta: float = 1.0,
    beta: float = 0.01,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Reduction:
    """Cluster the nodes by distances and GO terms, and remove the edges between clusters.

    The matrix of 1 / distance² gets one more row for each specific GO term, which marks the nodes
    that have it. The whole is factorised as WH with no negative entry (NMF), and a node joins the
    cluster that is greatest in its column of H.

    Parameters
    ----------
    depth : int
        Only terms that lie more than so many levels below the root are used.

    Examples
    --------
    >>> # a small ontology
    >>> nx_motifs.nmf_go_filter(nx.barbell_graph(3, 0), ontology, 2, depth=0, seed=1).removed_edges
    [(2, 3)]
    """
    with Runner(n_jobs, progress) as runner:
        job = Filtering(G, k, keep, runner, n_clusters=n_clusters)
        depth = check_int("depth", depth, 0)
        has, terms = term_matrix(job.network.nodes, ontology)
        deep = np.array([ontology.depth(term) > depth for term in terms], bool)
        if terms and not deep.any():
            warn(
                f"no term of the nodes is deeper than {option('depth', depth)}, so NMF-GO is plain "
                "NMF; lower it"
            )
        return _filter(
            job, "NMF-GO", has[:, deep], n_clusters, seed, depth=depth, eta=eta, beta=beta
        )
