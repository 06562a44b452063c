"""The z-scores of patterns' weights."""

from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, small_graphs
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Query, weight_zscores
from nx_motifs.cli.main import main
from nx_motifs.runtime import progress

NOVEL = nx.les_miserables_graph()


@pytest.mark.bounds
@settings(max_examples=30)
@given(
    small_graphs(node_colors="ab", edge_colors=[0, 1, 2.5, 7]),
    st.integers(2, 4),
    st.sampled_from([{}, dict(node_color="color")]),
)
def test_the_intensity_is_the_mean_over_the_table_of_occurrences(G, k, colors):
    assume(len({weight for *_, weight in G.edges(data="color")}) > 1)
    table = weight_zscores(G, k, weight="color", n_random=2, **colors)
    assert table["count"].to_dict() == {
        m.name: n for m, n in nx_motifs.census(G, k, **colors).items()
    }
    for name in table.index[:4]:
        listed = nx_motifs.occurrence_table(G, name, weight="color", **colors)
        assert table.intensity[name] == pytest.approx(listed.intensity.mean())


def test_it_agrees_with_all_dealings_and_with_networkxs_weighted_clustering():
    G = nx.Graph([(0, 1), (1, 2), (0, 2), (2, 3), (1, 3), (3, 4)])
    weights = [8, 5, 7, 3, 2, 1]

    def intensity(dealt):
        nx.set_edge_attributes(G, dict(zip(G.edges, dealt, strict=True)), "weight")
        by_node = (
            c * G.degree[v] * (G.degree[v] - 1) / 2
            for v, c in nx.clustering(G, weight="weight").items()
        )
        return sum(by_node) * max(weights) / 3 / 2

    everything = np.array(list(map(intensity, permutations(weights))))
    own = intensity(weights)
    row = weight_zscores(G, motifs="triangle", null_model="shuffle", n_random=20_000, seed=1).loc[
        "triangle"
    ]
    assert row.intensity == pytest.approx(own)
    assert (row.expected, row["std"]) == pytest.approx((everything.mean(), everything.std()), 0.02)
    assert row.p == pytest.approx((everything >= own - 1e-9).mean(), abs=0.01)
    assert row.fold == pytest.approx(own / row.expected)
    assert row.z == pytest.approx((own - row.expected) / row["std"])


def test_rounding_makes_no_finding_of_a_mean_that_cannot_change():
    G = nx.gnm_random_graph(200, 2000, 1)
    nx.set_edge_attributes(G, {(u, v): (u + v) ** 0.5 for u, v in G.edges}, "weight")
    assert weight_zscores(G, 2, null_model="shuffle", n_random=200).loc[
        "edge", ["std", "z", "p"]
    ].tolist() == [0, 0, 1]


def test_occurrences_that_are_not_kept_give_the_same_on_any_number_of_threads(monkeypatch):
    kept = weight_zscores(NOVEL, 4, n_random=60, seed=1, n_jobs=1)
    monkeypatch.setattr("nx_motifs.significance.weights._MOST_KEPT", 0)
    pd.testing.assert_frame_equal(weight_zscores(NOVEL, 4, n_random=60, seed=1, n_jobs=2), kept)
    assert kept.z.is_monotonic_decreasing


def weighted(G, weight_of):
    G = G.copy()
    for u, v, data in G.edges(data=True):
        data["weight"] = weight_of(u, v, data.get("weight"))
    return G


@pytest.mark.parametrize("null_model", ["degree", "shuffle"])
@pytest.mark.parametrize("unit", [1e-310, 1e-200, 1e160, 1e306])
def test_the_unit_of_the_weights_does_not_matter(unit, null_model):
    options = dict(null_model=null_model, n_random=50, seed=1)
    expected = weight_zscores(NOVEL, 3, **options)
    expected[["intensity", "expected", "std"]] *= unit
    table = weight_zscores(weighted(NOVEL, lambda u, v, w: w * unit), 3, **options)
    np.testing.assert_allclose(table, expected, rtol=1e-6)


@pytest.mark.parametrize("null_model", ["degree", "shuffle"])
def test_tiny_and_huge_weights_can_share_a_graph(null_model):
    def table(tiny, huge):
        parts = [weighted(NOVEL, lambda u, v, w, unit=unit: w * unit) for unit in (tiny, huge)]
        for part, name in zip(parts, "ab", strict=True):
            nx.set_node_attributes(part, name, "part")
        options = dict(node_color="part", groups="part", null_model=null_model, n_random=50, seed=1)
        return weight_zscores(nx.disjoint_union(*parts), 3, **options).sort_index()

    columns = ["fold", "z", "p", "q"]
    np.testing.assert_allclose(table(1e-200, 1e120)[columns], table(1, 1)[columns], rtol=1e-6)


@given(st.sampled_from([NOVEL, nx.gn_graph(80, seed=1)]), st.floats(-2, 2))
@settings(max_examples=10)
def test_weights_that_are_a_power_of_the_degrees_are_just_as_expected(G, power):
    assume(abs(power) > 0.01)
    G = weighted(G, lambda u, v, w: (G.degree[u] * G.degree[v]) ** power)
    table = weight_zscores(G, 3, n_random=20, seed=1)
    assert (table.z == 0).all() and (table.q == 1).all()


def test_among_equal_degrees_it_is_the_plain_shuffle():
    G = weighted(nx.circulant_graph(40, [1, 2]), lambda u, v, w: u * v % 7)
    ours, plain = (
        weight_zscores(G, 3, null_model=model, n_random=4000, seed=1).sort_index()
        for model in ("degree", "shuffle")
    )
    np.testing.assert_allclose(ours[["expected", "std"]], plain[["expected", "std"]], rtol=0.05)


def test_groups_explain_what_lies_between_them():
    G = nx.planted_partition_graph(4, 20, 0.5, 0.05, seed=1)
    generator = np.random.default_rng(1)
    for u, v, data in G.edges(data=True):
        data["weight"] = generator.random() + 3 * (u // 20 == v // 20)
    assert weight_zscores(G, motifs="triangle", seed=1).z["triangle"] > 5
    assert abs(weight_zscores(G, motifs="triangle", groups="block", seed=1).z["triangle"]) < 3


def test_a_condition_on_the_weight_does_not_make_its_own_finding():
    G = nx.gnm_random_graph(60, 500, 1, directed=True)
    weights = np.random.default_rng(1).random(500)
    nx.set_edge_attributes(G, dict(zip(G.edges, weights, strict=True)), "weight")
    strong = Query("a -> b -> c", where={("a", "b"): {"weight": lambda w: w > 0.5}}, name="strong")
    table = weight_zscores(G, motifs=strong, seed=1)
    assert abs(table.z["strong"]) < 3 and "condition on the weight" in table.attrs["notes"][1]


def test_chosen_patterns_keep_their_order_and_one_that_is_absent_is_not_tested():
    table = weight_zscores(
        NOVEL, motifs=["clique12", "wedge", "clique4"], null_model="shuffle", seed=1
    )
    assert list(table.index) == ["clique12", "wedge", "clique4"]
    assert table["count"].tolist() == [0, 1407, 639]
    assert table.loc["clique12"].iloc[1:].isna().all()
    assert table.q["clique4"] == pytest.approx(1 / 501)
    assert "false discovery rate" in table.attrs["notes"][0]
    assert weight_zscores(NOVEL, motifs="clique12", n_random=2)["count"].tolist() == [0]


@pytest.mark.parametrize(
    ("value", "words"),
    [(None, "has no such attribute"), (-1, "value -1"), (np.nan, "value nan"), ("3", "value '3'")],
)
def test_a_bad_weight_is_named(value, words):
    G = NOVEL.copy()
    G.edges["Javert", "Valjean"]["weight"] = value
    with pytest.raises(ValueError, match=f"edge .'Valjean', 'Javert'. .*{words}.* at least 0"):
        weight_zscores(G, 3)


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        (dict(weight="one"), ValueError, "nothing to shuffle"),
        (dict(null_model="mutual"), ValueError, "one of 'degree', 'shuffle'"),
        (dict(weight=None), TypeError, "name of one edge attribute"),
        (dict(edge_color="weight"), ValueError, "cannot both be shuffled and colour"),
    ],
)
def test_what_cannot_be_tested_is_refused(options, error, words):
    G = NOVEL.copy()
    nx.set_edge_attributes(G, 1, "one")
    with pytest.raises(error, match=words):
        weight_zscores(G, 3, **options)


def test_a_long_run_says_so_before_it_lists_anything(monkeypatch):
    class Said(Exception):
        pass

    def say(notice, seconds):
        raise Said

    monkeypatch.setattr(progress.Notice, "_say", say)
    G = nx.star_graph(5000)
    nx.set_edge_attributes(G, {edge: edge[1] for edge in G.edges}, "weight")
    with pytest.raises(Said):
        weight_zscores(G, 4)


def test_the_larvas_loops_are_stronger_than_chance(capsys):
    path = str(data_file("recent/larva.csv.gz"))
    assert (
        main(
            [
                "weight-zscores",
                path,
                "--directed",
                "--motif",
                "ffl",
                "-n300",
                "--seed=1",
                "--null-model=shuffle",
            ]
        )
        == 0
    )
    row = dict(
        zip(*(line.split("\t") for line in capsys.readouterr().out.splitlines()), strict=True)
    )
    assert (row["name"], row["count"]) == ("ffl", "288444")
    found = [float(row[name]) for name in ("intensity", "expected", "std")]
    assert found == pytest.approx([2.526, 2.326, 0.008], abs=0.0015)
