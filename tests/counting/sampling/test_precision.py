"""Estimates to a stated error."""

from math import comb

import networkx as nx
import numpy as np
import pytest
from example_graphs import network

import nx_motifs
from nx_motifs.counting.sampling import pool, precision
from nx_motifs.counting.sampling.pool import Estimate, combine

PRICE_OF_CENSUS = "nx_motifs.counting.sampling.count.price_of_census"
COLORED = nx.barabasi_albert_graph(3000, 3, seed=1)
nx.set_node_attributes(COLORED, {v: v % 7 == 0 for v in COLORED}, "kind")
nx.set_edge_attributes(COLORED, {e: "+-"[sum(e) % 5 == 0] for e in COLORED.edges}, "sign")


@pytest.fixture
def sampling(monkeypatch):
    """Never count exactly."""
    monkeypatch.setattr(PRICE_OF_CENSUS, lambda *_: np.inf)


@pytest.mark.parametrize(
    ("make", "k", "colors"),
    [
        (lambda: network("dip_core"), 6, {}),
        (lambda: network("celegans"), 4, {}),
        (lambda: COLORED, 4, dict(node_color="kind", edge_color="sign")),
    ],
    ids=["undirected", "directed", "coloured"],
)
def test_the_error_is_kept_and_the_errors_cover_the_truth(sampling, make, k, colors):
    G = make()
    exact = nx_motifs.census(G, k, **colors).to_pandas()
    tables = [
        nx_motifs.estimate_census(G, k, error=0.1, seed=seed, **colors)
        .to_pandas()
        .reindex(exact.index)
        for seed in range(8)
    ]
    gaps = np.array([table["count"].fillna(0) - exact["count"] for table in tables])
    errors = np.array([table["stderr"] for table in tables])
    covered = (exact["concentration"] >= 1e-4).to_numpy()
    relative = gaps[:, covered] / exact["count"].to_numpy()[covered]
    assert 0 < np.sqrt((relative**2).mean(axis=0)).max() < 0.12
    assert np.isfinite(errors[:, covered]).all()
    assert (abs(gaps) <= 2 * errors)[np.isfinite(errors)].mean() > 0.93


def test_a_pattern_that_lies_in_one_knot_is_not_missed(sampling):
    G = nx.disjoint_union(nx.barabasi_albert_graph(1000, 2, seed=1), nx.complete_graph(20))
    exact = nx_motifs.census(G, 6)
    clique = nx.complete_graph(6)
    assert 1e-4 < exact.concentration(clique) < 1e-3
    for seed in range(3):
        found = nx_motifs.estimate_census(G, 6, error=0.1, seed=seed)[clique]
        assert found == pytest.approx(comb(20, 6), rel=0.3)


def test_a_method_that_missed_a_clump_loses_its_weight():
    listed = Estimate(*np.array([[1000.0], [100.0**2], [1000.0]]))
    tallied = Estimate(*np.array([[100.0], [2.0**2], [100.0]]))
    (count,), (stderr,) = combine(listed, 0.1, tallied)
    assert count > 990
    assert stderr > 100


def test_the_exact_census_is_taken_where_it_is_cheaper():
    G = nx.karate_club_graph()
    for k in (2, 4, 7):
        estimate = nx_motifs.estimate_census(G, k, error=0.01)
        assert estimate == nx_motifs.census(G, k)
        assert list(estimate.to_pandas().columns) == ["id", "count", "concentration", "stderr"]
        assert not estimate.to_pandas()["stderr"].any()


def test_sampling_gives_way_once_it_proves_the_dearer(monkeypatch):
    monkeypatch.setattr(PRICE_OF_CENSUS, lambda *_: 1e9)
    G = network("dip_core")
    assert nx_motifs.estimate_census(G, 6, error=0.2, seed=1).to_pandas()["stderr"].any()
    assert nx_motifs.estimate_census(G, 6, error=0.001, seed=1) == nx_motifs.census(G, 6)


def test_counts_past_64_bits_are_estimated():
    estimate = nx_motifs.estimate_census(nx.star_graph(3000), 10, error=0.1, seed=1)
    assert estimate.total == pytest.approx(comb(3000, 9), rel=0.3)
    assert estimate.total > 2**63


def test_where_no_pattern_is_common_a_first_sample_is_enough():
    G = nx.gnp_random_graph(300, 0.5, 1)
    estimate = nx_motifs.estimate_census(G, 12, error=0.1, seed=1)
    assert estimate.total == pytest.approx(comb(300, 12), rel=0.3)
    assert len(estimate) < 2 * precision.FIRST_LISTED
    assert np.isinf(estimate._stderr).all()


@pytest.mark.parametrize("G", [nx.Graph(), nx.empty_graph(9), nx.path_graph(5, nx.DiGraph)])
def test_a_graph_with_no_occurrence(sampling, G):
    assert len(nx_motifs.estimate_census(G, 7, error=0.1)) == 0


def test_the_seed_alone_fixes_the_estimate(sampling, monkeypatch):
    monkeypatch.setattr(pool, "_MOST_DRAWN", 4000)
    one, three, other = (
        nx_motifs.estimate_census(network("y2k"), 6, error=0.2, seed=seed, n_jobs=jobs)
        for seed, jobs in ((1, 1), (1, 3), (2, 1))
    )
    assert one.to_pandas().equals(three.to_pandas())
    assert one.total == three.total != other.total


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (dict(error=10), "0.1 is 10%"),
        (dict(error=0), "without it, a census is exact"),
        (dict(error=float("nan")), "finite"),
        (dict(error=0.1, fraction=0.1), "both error and fraction"),
        (dict(error=0.1, n_samples=10), "both error and n_samples"),
        (dict(error=0.1, method="edge"), "drop method"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(ValueError, match=message):
        nx_motifs.estimate_census(nx.path_graph(4), 3, **options)
