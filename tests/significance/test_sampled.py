"""Verdicts from estimates."""

import pickle

import networkx as nx
import numpy as np
import pytest
from example_graphs import network

from nx_motifs import motif_zscores
from nx_motifs.counting.sampling import precision
from nx_motifs.significance import sampled


@pytest.fixture
def sampling(monkeypatch):
    """Never count exactly, and begin with small samples."""
    monkeypatch.setattr(sampled, "price_of_census", lambda *_: np.inf)
    monkeypatch.setattr(precision, "FIRST_LISTED", 10_000)
    monkeypatch.setattr(precision, "LEAST_CONCENTRATION", 1e-3)


def test_the_verdicts_are_the_exact_ones(sampling):
    G = network("celegans")
    exact = motif_zscores(G, 4, n_random=100, seed=1).summary()
    scores = motif_zscores(G, 4, n_random=100, seed=1, error=0.1)
    found = scores.summary().reindex(exact.index)
    covered = exact["count"] >= 1e-3 * exact["count"].sum()
    assert scores.census.to_pandas()["stderr"].any()
    assert (exact["verdict"][covered] != "").sum() > 20
    assert (found["verdict"] == exact["verdict"])[covered].mean() >= 0.9
    assert (exact["fold"][found["verdict"] == "motif"] > 1.05).all()
    assert list(found.columns) == list(exact.columns)


@pytest.mark.parametrize("exact_census", [False, True])
def test_noise_makes_no_motifs(sampling, monkeypatch, exact_census):
    """Every random graph is the graph itself, so any verdict would come from the noise."""
    G = network("yeast")
    monkeypatch.setattr(precision, "LEAST_CONCENTRATION", 1e-2)
    if exact_census:  # It is then cheaper than the graph's own sample, but not than the others'.
        monkeypatch.setattr(sampled, "price_of_census", lambda *_: 5e7)
        monkeypatch.setattr(sampled, "_WORTH", 1e-6)
    with pytest.warns(UserWarning, match="100% of G's edges in place"):
        scores = motif_zscores(G, 6, n_random=100, seed=1, error=0.3, null_model=lambda G, seed: G)
    table = scores.summary()
    assert scores.census.to_pandas()["stderr"].any() != exact_census
    assert (abs(table["fold"] - 1) > 0.1).sum() > 5
    assert set(table["verdict"]) == {""}


def test_a_shrunk_z_score_is_shown_as_a_bound(sampling):
    G = network("yeastppi")
    exact = motif_zscores(G, 4, n_random=100, seed=1)
    scores = motif_zscores(G, 4, n_random=100, seed=1, error=0.2)
    assert exact.summary()["z"]["path4"] < 1.1 * scores.summary()["z"]["path4"] < -1
    for shown in (scores, scores.select("path4"), pickle.loads(pickle.dumps(scores))):
        (line,) = [line for line in repr(shown).splitlines() if line.startswith("path4")]
        assert " < -" in line
        assert "were sampled" in repr(shown)
    assert "&lt; -" in scores.to_html()
    assert "< -" not in repr(exact)


def test_cheap_counts_stay_exact():
    G = nx.les_miserables_graph()
    exact = motif_zscores(G, 4, n_random=100, seed=1)
    scores = motif_zscores(G, 4, n_random=100, seed=1, error=0.1)
    assert scores.summary().astype({"count": int}).equals(exact.summary())
    assert "sampled" not in repr(scores)


def test_the_seed_alone_fixes_the_result(sampling):
    one, three = (
        motif_zscores(network("yeast"), 5, n_random=6, seed=1, error=0.3, n_jobs=jobs).to_pandas()
        for jobs in (1, 3)
    )
    assert one.equals(three)


def test_error_and_fraction_exclude_each_other():
    with pytest.raises(ValueError, match="drop one"):
        motif_zscores(nx.karate_club_graph(), 3, error=0.1, fraction=0.5)
