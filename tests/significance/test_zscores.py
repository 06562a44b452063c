import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import network
from naive import pooled_q

import nx_motifs
from nx_motifs import motif_zscores
from nx_motifs.counting import disjoint
from nx_motifs.counting.engines.walk import engine, tables

KARATE = nx.karate_club_graph()
DIRECTED = nx.gnp_random_graph(25, 0.12, 1, directed=True)
SIGNED = DIRECTED.copy()
nx.set_edge_attributes(SIGNED, {(u, v): "+-"[(u + v) % 2] for u, v in SIGNED.edges}, "sign")


def erdos_renyi(G, seed):
    return nx.gnm_random_graph(len(G), len(G.edges), seed)


def names(motifs):
    return {motif.name for motif in motifs}


@pytest.mark.parametrize("statistic", ["count", "concentration"])
@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (KARATE, 4, {}),
        (KARATE, 5, dict(null_model="connected")),
        (KARATE, 6, dict(rewiring="igraph")),
        (KARATE, 4, dict(null_model=erdos_renyi)),
        (DIRECTED, 2, dict(null_model="degree")),
        (DIRECTED, 3, {}),
        (DIRECTED, 4, dict(null_model="degree")),
        (DIRECTED, 5, {}),
        (DIRECTED, 5, dict(null_model=lambda G, seed: nx.gnm_random_graph(25, 70, seed, True))),
        (SIGNED, 3, dict(edge_color="sign")),
    ],
)
def test_scores_are_those_computed_plainly(G, k, options, statistic):
    n, colors = 50, {key: value for key, value in options.items() if key == "edge_color"}
    scores = motif_zscores(G, k, n_random=n, seed=4, statistic=statistic, **options)
    graphs = [G, *nx_motifs.random_graphs(G, n, seed=4, **options)]
    columns = [nx_motifs.census(g, k, **colors).to_pandas()[statistic] for g in graphs]
    table = scores.to_pandas()
    small_catalogue = not (G.is_directed() and k == 5)
    assert set(table.index) == set().union(
        *(c.index for c in columns[: None if small_catalogue else 1])
    )
    own, *random = (column.reindex(table.index, fill_value=0).to_numpy() for column in columns)
    random = np.array(random)
    steady = np.ptp(random, axis=0) == 0
    gap, spread = (
        own - np.where(steady, random[0], random.mean(axis=0)),
        random.std(axis=0, ddof=1) * ~steady,
    )
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(table["z"], np.where(gap == 0, 0, gap / spread), atol=1e-9)
    hits = np.where(gap >= 0, (random >= own).sum(axis=0), (random <= own).sum(axis=0))
    has_a_tail = steady | (abs(gap) > 1e-12)
    np.testing.assert_array_equal(table["p"][has_a_tail], (hits[has_a_tail] + 1) / (n + 1))
    unit = 1 if statistic == "count" else 1 / scores.census.total
    np.testing.assert_allclose(table["expected"], random.mean(axis=0) / unit)
    everything = pd.concat(columns, axis=1).fillna(0)
    is_row = everything.index.isin(table.index)
    own, *random = everything.to_numpy().T
    q = pd.Series(pooled_q(own, random, is_row, unit), everything.index[is_row])
    np.testing.assert_allclose(table["q"], np.maximum(q[table.index], table["p"]))
    assert list(scores.values()) == sorted(scores.values(), reverse=True)


@pytest.mark.parametrize(
    ("G", "k", "options"), [(KARATE, 4, {}), (DIRECTED, 5, {}), (KARATE, 4, dict(fraction=0.5))]
)
def test_threads_change_nothing_to_the_bit(G, k, options):
    one, three = (
        motif_zscores(G, k, n_random=101, seed=1, n_jobs=jobs, **options) for jobs in (1, 3)
    )
    assert one.to_pandas().equals(three.to_pandas())
    assert one.summary().equals(three.summary())
    assert repr(one) == repr(three)


@pytest.mark.parametrize(
    "limit", [(tables, "_MOST_ENTRIES", 2048), (engine, "_SPARE_PATTERNS", -(10**9))]
)
def test_emptying_the_shared_cache_changes_nothing(monkeypatch, limit):
    expected = motif_zscores(DIRECTED, 6, n_random=10, seed=1)
    monkeypatch.setattr(*limit)
    scores = motif_zscores(DIRECTED, 6, n_random=10, seed=1)
    assert scores.to_pandas().equals(expected.to_pandas())


def test_feed_forward_loop_and_bifan_in_e_coli():
    for k, name, count, mean, std in ((3, "030T", 42, 7.7, 3.1), (4, "bifan", 209, 63, 15)):
        scores = motif_zscores(
            network("ecoli_transcription"), k, null_model="degree", statistic="count", seed=1
        )
        row = scores.to_pandas().loc[name]
        assert row["count"] == count
        assert [row["expected"], row["std"]] == pytest.approx([mean, std], rel=0.12)


def test_the_papers_motifs_in_yeast():
    order = ["star4", "path4", "paw", "cycle4", "diamond", "clique4"]
    dip, y2k = (
        motif_zscores(network(name), 4, statistic="concentration", seed=1)
        for name in ("dip_core", "y2k")
    )
    assert [dip.census[name] for name in order] == [170159, 131842, 34482, 1568, 4869, 1591]
    assert [dip[name] for name in order] == pytest.approx([15, -46, 77, 48, 530, 6000], rel=0.25)
    papers = dict(z=2, p=0.01, fdr=None, strict=False)
    assert names(dip.motifs(**papers)) == set(order) - {"path4"}
    assert names(dip.antimotifs(**papers)) == {"path4"}
    assert dip.by("count")["star4"] == pytest.approx(-71, rel=0.15)
    assert [y2k.census[name] for name in order] == [76891, 131154, 129144, 2145, 34991, 18314]
    assert [y2k[name] for name in order] == pytest.approx([-45, -84, 112, 1.3, 430, 4200], rel=0.25)
    assert names(y2k.motifs(**papers)) == {"paw", "diamond", "clique4"}


def test_without_spread_a_score_is_zero_or_infinite():
    scores = motif_zscores(
        nx.cycle_graph(3), 3, n_random=5, null_model=lambda G, seed: nx.path_graph(3)
    )
    assert {motif.name: z for motif, z in scores.items()} == {"triangle": np.inf, "path3": -np.inf}
    assert sum(z * z for z in scores.profile().values()) == pytest.approx(1)
    assert list(scores.profile().values()) == pytest.approx([0.5**0.5, -(0.5**0.5)])
    assert len(motif_zscores(nx.empty_graph(4), 3, n_random=5)) == 0


@pytest.mark.parametrize(
    "G", [nx.star_graph(300), nx.complete_graph(30), nx.complete_graph(9, nx.DiGraph)]
)
def test_a_rigid_graph_gets_a_warning(G):
    with pytest.warns(UserWarning, match="z-scores say nothing"):
        assert list(motif_zscores(G, 3, seed=1).values()) == [0]


def test_a_callable_cannot_change_the_graph():
    G = nx.karate_club_graph()
    motif_zscores(
        G, 3, n_random=3, null_model=lambda H, seed: nx.double_edge_swap(H, 20, 999, seed)
    )
    assert list(G.edges) == list(KARATE.edges)


@pytest.mark.parametrize(
    ("G", "options", "error", "message"),
    [
        (KARATE, dict(n_random=1), ValueError, "at least 2"),
        (KARATE, dict(null_model="gnp"), ValueError, "'degree', 'mutual'"),
        (KARATE, dict(statistic="mean"), ValueError, "'count', 'concentration'"),
        (KARATE, dict(rewiring="fast"), ValueError, "'compiled'"),
        (KARATE, dict(swaps_per_edge=0), ValueError, "above 0"),
        (KARATE, dict(swaps_per_edge=1e19), ValueError, "from 0 to 1e"),
        (KARATE, dict(seed="x"), TypeError, "seed"),
        (KARATE, dict(null_model="mutual"), ValueError, "needs a directed"),
        (KARATE, dict(null_model="bipartite"), ValueError, "odd cycle"),
        (DIRECTED, dict(null_model="connected"), ValueError, "undirected"),
        (DIRECTED, dict(rewiring="igraph"), ValueError, "cannot keep"),
        (nx.Graph([(0, 1), (2, 3)]), dict(null_model="connected"), ValueError, "largest component"),
        (DIRECTED, dict(null_model=erdos_renyi), ValueError, "returned an undirected"),
        (KARATE, dict(null_model=lambda G, seed: None), TypeError, "returned NoneType"),
    ],
)
def test_errors_come_before_the_long_work(G, options, error, message):
    with pytest.raises(error, match=message):
        motif_zscores(G, 16, **options)


def test_no_profile_is_walked_where_it_would_dwarf_the_formulas(monkeypatch):
    monkeypatch.setattr(disjoint, "credit", None)
    G = nx.gnp_random_graph(150, 0.3, 1, directed=True)
    scores = motif_zscores(G, 5, n_random=50, seed=1)
    assert scores.summary()["disjoint"].iloc[scores.summary()["count"].argmax()] == 4


def test_swaps_that_a_function_cannot_use_get_a_warning():
    with pytest.warns(UserWarning, match="swaps_per_edge has no effect"):
        motif_zscores(KARATE, 3, n_random=2, null_model=erdos_renyi, swaps_per_edge=10)
