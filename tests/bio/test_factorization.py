import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import nnls

import nx_motifs
from nx_motifs.bio.nmf import factorize, feature_matrix
from nx_motifs.graphs.network import as_network

PLANTED = feature_matrix(as_network(nx.planted_partition_graph(4, 25, 0.5, 0.01, seed=1)))


def objective(A, W, H, eta, beta):
    return (((A - W @ H) ** 2).sum() + eta * (W**2).sum() + beta * (H.sum(axis=0) ** 2).sum()) / 2


def alternate(A, W, eta, beta):
    """One round of Kim and Park's own method: two augmented least-squares problems."""
    rank = W.shape[1]
    left = np.vstack([W, np.full(rank, beta**0.5)])
    H = np.array([nnls(left, np.append(column, 0))[0] for column in A.T]).T
    right = np.vstack([H.T, eta**0.5 * np.eye(rank)])
    return np.array([nnls(right, np.append(row, np.zeros(rank)))[0] for row in A]), H


@settings(max_examples=25)
@given(
    shape=st.tuples(st.integers(6, 30), st.integers(6, 20)),
    rank=st.integers(1, 6),
    eta=st.sampled_from([0, 0.01, 1, 3]),
    beta=st.sampled_from([0, 0.01, 1]),
    seed=st.integers(0, 1000),
)
def test_the_objective_is_kim_and_parks_and_never_rises(shape, rank, eta, beta, seed):
    A = np.random.default_rng(seed).random(shape) ** 3 * 4
    rounds = list(factorize(A, rank, eta, beta, seed))
    plain = [objective(A, W, H, eta, beta) for _, W, H in rounds]
    assert [value for value, _, _ in rounds] == pytest.approx(plain, abs=1e-9)
    assert len(plain) > 1
    assert np.diff(plain).max() < 1e-9
    assert min(min(W.min(), H.min()) for _, W, H in rounds) >= 0


@pytest.mark.parametrize(("eta", "beta"), [(1, 0.01), (0.5, 10), (20, 0.5)])
def test_exact_alternation_cannot_improve_the_factors(eta, beta):
    A = np.vstack([PLANTED, np.eye(4).repeat(25, axis=1).repeat(10, axis=0)])  # with GO rows
    value, W, H = list(factorize(A, 4, eta, beta, 1))[-1]
    better_w, better_h = alternate(A, W, eta, beta)
    assert objective(A, better_w, better_h, eta, beta) == pytest.approx(value, rel=1e-5)
    np.testing.assert_allclose(better_h, H, atol=2e-3 * H.max())
    np.testing.assert_allclose(better_w, W, atol=2e-3 * W.max())


def test_beta_makes_h_sparser():
    zeros = [(list(factorize(PLANTED, 6, 0.5, b, 1))[-1][2] == 0).mean() for b in (0.001, 0.5, 10)]
    assert zeros[0] < zeros[1] < zeros[2]


def test_penalties_that_leave_nothing_are_reported():
    G = nx.karate_club_graph()
    with pytest.raises(ValueError, match="eta=1000 and beta=1000 shrink the factors"):
        nx_motifs.nmf_filter(G, 2, eta=1000, beta=1000, seed=1)
    with pytest.raises(ValueError, match="lower them"):
        nx_motifs.nmf_filter(G, 2, eta=1e300, beta=1e300, seed=1)
