"""Kim and Park's sparse non-negative matrix factorisation, by scikit-learn's coordinate descent.

The objective is half of |A - WH|² + eta |W|² + beta times the sum of H's squared column sums. eta
is scikit-learn's own L2 penalty. beta is the misfit of one more row, of zeros in A and of
sqrt(beta) in W. scikit-learn moves that row of W like the others, but nothing depends on it until
H is next updated, so we ask for one sweep at a time and put the row back.

Solving for H and W in turn with ``update_H=False`` descends the same objective, but scikit-learn
then starts each solve from zero, which takes many times as long.
"""

import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.checks import option, warn

MOST_ROUNDS = 60
_SWEEPS = 10  # A round has so many sweeps.
_TOLERANCE = 1e-4  # the least relative gain of a round that is worth another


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
    too_strong = f"{option('eta', eta)} and {option('beta', beta)} shrink the factors to nothing"
    for _ in range(MOST_ROUNDS):
        for _ in range(_SWEEPS):
            if not (W.any() and H.any()):
                raise ValueError(f"{too_strong}; lower them")
            W, H = _balance(*_descend(padded, W, beta, W=H.T.copy(), **sweep), eta, beta)
        misfit = norm - 2 * np.vdot(W, A @ H.T) + np.vdot(W.T @ W, H @ H.T)
        objective = float(misfit + eta * np.vdot(W, W) + beta * (H.sum(axis=0) ** 2).sum()) / 2
        yield objective, W, H
        if last - objective <= _TOLERANCE * abs(objective):
            break
        last = objective
    if objective >= norm / 2 * (1 - 1e-9):  # what W = H = 0 gives
        warn(f"{too_strong}, so the clusters mean little; lower them")
