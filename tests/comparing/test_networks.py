"""Significance profiles and graphlet distances."""

import pickle
from itertools import combinations

import matplotlib
import networkx as nx
import numpy as np
import pytest
from example_graphs import network
from naive import orca
from scipy.stats import spearmanr

import nx_motifs
from nx_motifs import compare_networks, graphlet_distances

matplotlib.use("agg")
KARATE = nx.karate_club_graph()
GRAPHS = {"club": KARATE, "novel": nx.les_miserables_graph(), "tree": nx.balanced_tree(2, 4)}


def unit(values):
    return values / np.linalg.norm(values)


def test_profiles_are_those_of_each_networks_own_run():
    graphs = {"club": KARATE, "random": nx.gnm_random_graph(30, 120, 1)}
    options = dict(n_random=100, seed=1)
    by_z, by_ratio = (compare_networks(graphs, 4, measure=m, **options) for m in ("z", "ratio"))
    for name, G in graphs.items():
        table = nx_motifs.motif_zscores(G, 4, **options).summary().loc[by_z.columns]
        count, expected = table["count"], table["expected"]
        np.testing.assert_allclose(by_z.loc[name], unit(table["z"]))
        np.testing.assert_allclose(
            by_ratio.loc[name], unit((count - expected) / (count + expected + 4))
        )


def test_the_transcription_networks_are_one_family_and_the_triads_are_in_milos_order():
    names = "ecoli_transcription", "yeast", "celegans", "social", "electronic"
    table = compare_networks({name: network(name) for name in names}, seed=1)
    order = "021D 021U 021C 111D 111U 201 030T 030C 120D 120U 120C 210 300"
    assert " ".join(table.columns) == order
    likeness = table.T.corr()
    assert likeness.loc["yeast", "ecoli_transcription"] > 0.95
    assert likeness.iloc[:2, 2:].max(axis=None) < 0.7


def test_graphs_with_nothing_to_find_are_no_family():
    graphs = [nx.gnm_random_graph(60, 400, seed, directed=True) for seed in range(12)]
    likeness = compare_networks(graphs, n_random=100, seed=1).T.corr().to_numpy()
    assert abs(likeness[np.triu_indices(12, 1)].mean()) < 0.15


def test_an_infinite_z_score_leaves_room_for_the_others():
    G = nx.disjoint_union(nx.gnm_random_graph(300, 400, 1), nx.ring_of_cliques(30, 5))
    scores = nx_motifs.motif_zscores(G, 5, n_random=20, seed=1, statistic="count")
    assert np.isinf(scores["u5_16510910"])
    row = compare_networks([G], 5, n_random=20, seed=1).loc[0]
    assert np.linalg.norm(row) == pytest.approx(1)
    assert 0 < row["u5_16510910"] < 0.5


def test_a_pattern_that_only_another_network_has_is_scored():
    rings = [nx.cycle_graph(40), nx.path_graph(40)]
    for G, kinds in zip(rings, ("a" * 20 + "b" * 20, "ab" * 20), strict=True):
        nx.set_node_attributes(G, dict(enumerate(kinds)), "kind")

    def shuffled(G, seed):
        order = np.random.default_rng(seed).permutation(40).tolist()
        H = nx.create_empty_copy(G)
        nx.add_path(H, order)
        return H

    table = compare_networks(rings, 6, node_color="kind", null_model=shuffled, n_random=50, seed=1)
    assert not table.isna().any(axis=None)
    alternating = next(iter(nx_motifs.census(rings[1], 6, node_color="kind"))).name
    assert table.loc[0, alternating] < 0 < table.loc[1, alternating]


def test_a_warning_names_its_network_and_an_empty_row_is_zeros():
    with pytest.warns(UserWarning, match=r"^graphs\['star'\]: "):
        table = compare_networks({"club": KARATE, "star": nx.star_graph(20)}, n_random=20)
    assert table.loc["star"].tolist() == [0, 0]


@pytest.mark.parametrize("k", [4, 5])
def test_distances_equal_a_plain_computation_from_orcas_orbits(k):
    def correlations(G):
        orbits = orca().node_orbit_counts(G, k)
        orbits = np.delete(orbits, [3, 12, 13, 14], axis=1) if k == 4 else orbits
        matrix = spearmanr([*orbits, [1] * orbits.shape[1]]).statistic
        return [matrix[pair] for pair in combinations(range(len(matrix)), 2)]

    table = graphlet_distances(GRAPHS, k)
    for a, b in combinations(GRAPHS, 2):
        expected = np.linalg.norm(np.subtract(correlations(GRAPHS[a]), correlations(GRAPHS[b])))
        assert table.loc[a, b] == table.loc[b, a] == pytest.approx(expected)
    assert not np.diag(table).any()


def test_an_orbit_that_never_varies_gives_no_nan():
    assert np.isfinite(graphlet_distances([nx.path_graph(2), nx.cycle_graph(4)])).all(axis=None)


def test_the_heat_map_puts_like_networks_side_by_side():
    graphs = {
        f"{kind} {seed}": make(seed)
        for seed in range(3)
        for kind, make in [
            ("hubs", lambda seed: nx.barabasi_albert_graph(300, 3, seed)),
            ("$ring^$", lambda seed: nx.watts_strogatz_graph(300, 6, 0.05, seed)),
        ]
    }
    table = pickle.loads(pickle.dumps(graphlet_distances(graphs)))
    ax = table.plot()
    ax.figure.canvas.draw()
    names = [label.get_text() for label in ax.get_yticklabels()]
    assert len({name.split()[0] for name in names[:3]}) == 1
    np.testing.assert_array_equal(ax.images[0].get_array(), table.loc[names, names])
    assert graphlet_distances([KARATE]).plot().images


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: compare_networks([]), ValueError, "graphs is empty"),
        (lambda: graphlet_distances({}), ValueError, "graphs is empty"),
        (lambda: compare_networks(KARATE), TypeError, "not one Graph"),
        (lambda: compare_networks({"a": KARATE, "b": nx.DiGraph()}), ValueError, r"\['b'\] is dir"),
        (lambda: compare_networks(["a.tsv"]), TypeError, r"graphs\[0\] is a str"),
        (lambda: compare_networks(GRAPHS, measure="gcd"), ValueError, "'z', 'ratio'"),
        (lambda: compare_networks(GRAPHS, statistic="mean"), ValueError, "statistic must be"),
        (lambda: compare_networks(GRAPHS, n=5), TypeError, "no argument 'n'"),
        (lambda: graphlet_distances(GRAPHS, 3), ValueError, "from 4 to 5"),
        (lambda: graphlet_distances([KARATE, nx.DiGraph()]), ValueError, r"\[1\]: .*undirected"),
        (lambda: graphlet_distances([nx.empty_graph(3)]), ValueError, "without edges"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()
