import pickle
from collections import Counter
from itertools import combinations, islice

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, in_space
from hypothesis import given
from hypothesis import strategies as st
from realisations import as_key, colored_degrees, small_cases
from scipy.optimize import minimize
from scipy.spatial.distance import pdist, squareform
from scipy.special import logsumexp, softmax
from scipy.stats import chisquare

import nx_motifs
from nx_motifs.graphs.network import as_network
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance.null_models import spatial
from nx_motifs.significance.null_models.distances import Bands, Spacing
from nx_motifs.significance.null_models.fitting import fit
from nx_motifs.significance.null_models.models import NullOptions, Subject
from nx_motifs.significance.null_models.pools import Pools


def places_of(G):
    return np.array([place for _, place in G.nodes(data="pos")])


def apart(G):
    return squareform(pdist(places_of(G)))


def lengths(R, matrix, **data):
    return np.array([matrix[u, v] for u, v, d in R.edges(data=True) if data.items() <= d.items()])


def drawn(G, n=30, **options):
    return list(nx_motifs.random_graphs(G, n, seed=1, n_jobs=1, **options))


def mutual_degrees(G):
    return {u: len(G.succ[u].keys() & G.pred[u].keys()) for u in G}


@pytest.mark.bounds
@pytest.mark.parametrize("by_matrix", [False, True])
@pytest.mark.parametrize("kind", ["undirected", "mutual", "degree"])
def test_degrees_stay_and_lengths_stay_on_average(kind, by_matrix):
    G = in_space(directed=kind != "undirected")
    matrix = apart(G)
    model = "degree" if kind == "degree" else None
    graphs = drawn(G, distance=matrix if by_matrix else "pos", null_model=model)
    assert all(colored_degrees(R) == colored_degrees(G) for R in graphs)
    if kind != "undirected":
        assert (mutual_degrees(graphs[0]) == mutual_degrees(G)) == (kind == "mutual")
    own, others = lengths(G, matrix), np.concatenate([lengths(R, matrix) for R in graphs])
    limits = np.quantile(own, np.linspace(0, 1, 6))
    assert np.histogram(others, limits)[0] / 30 == pytest.approx(len(own) / 5, rel=0.08)
    assert own.min() * 0.999999 < others.min() and others.max() < own.max() * 1.000001

    def shared(A, B):
        return len(as_key(A) & as_key(B)) / len(as_key(A))

    among_them = np.mean(list(map(shared, graphs, graphs[1:])))
    assert np.mean([shared(G, R) for R in graphs]) == pytest.approx(among_them, abs=0.035)


def test_each_colour_keeps_its_own_lengths():
    G = in_space(150, False, reach=0.03)
    nx.set_edge_attributes(G, "short", "color")
    G.add_edges_from(nx.gnm_random_graph(150, 400, 1).edges, color="long")
    matrix, graphs = apart(G), drawn(G, 10, distance="pos", edge_color="color")
    for color in "short", "long":
        mean = np.mean([lengths(R, matrix, color=color).mean() for R in graphs])
        assert mean == pytest.approx(lengths(G, matrix, color=color).mean(), rel=0.07)


@pytest.mark.bounds
def test_groups_colours_and_coordinates_stay():
    G = in_space(reach=0.2)
    nx.set_node_attributes(G, {u: u % 2 for u in G}, "color")
    for option in "groups", "node_color":
        (R,) = drawn(G, 1, distance="pos", **{option: "color"})
        assert colored_degrees(R) == colored_degrees(G)
        assert dict(R.nodes(data=True)) == dict(G.nodes(data=True))
        assert as_key(R) != as_key(G)


def test_two_sides_stay_and_need_only_their_own_pairs():
    G = in_space(directed=False, reach=0.2)
    G.remove_edges_from([(u, v) for u, v in G.edges if u % 2 == v % 2])
    nx.set_node_attributes(G, {u: u % 2 for u in G}, "bipartite")
    for R in drawn(G, 3, distance=pd.DataFrame(apart(G)).iloc[::2, 1::2]):
        assert all(u % 2 != v % 2 for u, v in R.edges)
        assert dict(R.degree) == dict(G.degree)


def test_a_band_without_edges_gets_none():
    G = in_space(directed=False, reach=0.3)
    matrix = apart(G)
    G.remove_edges_from([edge for edge in G.edges if 0.25 < matrix[edge] < 0.45])
    for distance in "pos", np.digitize(matrix, [0.25, 0.45]):
        found = np.concatenate([lengths(R, matrix) for R in drawn(G, 10, distance=distance)])
        assert not ((found > 0.25) & (found < 0.45)).any()
        assert (found > 0.45).any()


def test_a_band_whose_pairs_are_all_linked_does_not_upset_the_fit(monkeypatch):
    monkeypatch.setattr(spatial, "_FIT_STEPS", (2000, 2000))
    G = in_space(60, directed=False, reach=0.2)
    matrix = apart(G)
    G.add_edges_from(np.argwhere(np.triu(matrix < 0.06, 1)).tolist())
    mean = np.mean([lengths(R, matrix).mean() for R in drawn(G, distance="pos")])
    assert mean == pytest.approx(lengths(G, matrix).mean(), rel=0.03)


def test_a_measure_may_differ_by_direction():
    G = nx.gnp_random_graph(60, 0.2, 1, directed=True)
    reaches = np.random.default_rng(1).random((60, 60)) < 0.6
    G.remove_edges_from([arc for arc in G.edges if not reaches[arc]])
    for R in drawn(G, 5, distance=reaches):
        assert all(reaches[arc] for arc in R.edges)
        assert not all(reaches.T[arc] for arc in R.edges)
        assert len(as_key(R) & as_key(G)) < 0.6 * len(G.edges)


def exact_chances(G, every, matrix):
    """Return the chances of greatest entropy at which each value has G's arcs on average."""
    own, *tallies = (
        np.bincount([matrix[u, v] for u, v, _ in key], minlength=3) for key in [as_key(G), *every]
    )
    gaps = np.array(tallies) - own
    is_allowed = ~gaps[:, own == 0].any(axis=1)
    logs = minimize(lambda logs: logsumexp(gaps[is_allowed] @ logs), np.zeros(3)).x
    return softmax(np.where(is_allowed, gaps @ logs, -np.inf)), abs(logs).max()


@pytest.mark.bounds
@pytest.mark.parametrize("kind", ["undirected", "directed", "mutual"])
def test_a_tiny_graph_has_the_exact_distribution(kind):
    def cases():
        for G, options, every in small_cases(kind, seed=2, most=24):
            matrix = squareform(
                np.random.default_rng(len(every)).integers(3, size=len(G) * (len(G) - 1) // 2)
            )
            chances, greatest = exact_chances(G, every, matrix)
            if (chances > 0.01).sum() >= 5 and 0.1 < greatest < 1:
                yield G, options | {"distance": matrix}, every, chances

    for G, options, every, chances in islice(cases(), 2):
        seen = Counter(map(as_key, drawn(G, 800, **options)))
        counts = np.array([seen[key] for key in every])
        assert counts[chances > 0].sum() == 800
        assert chisquare(counts[chances > 0], 800 * chances[chances > 0]).pvalue > 1e-3


def test_swaps_alone_have_the_exact_distribution(monkeypatch):
    """Larger graphs take no detours, so the swaps must be right by themselves."""
    monkeypatch.setattr(Pools, "is_small", False)
    G, _, every = next(case for case in small_cases("undirected", 5, 40) if len(case[2]) > 15)
    matrix = squareform(np.arange(len(G) * (len(G) - 1) // 2) % 3 % 2)
    chances, greatest = exact_chances(G, every, matrix)
    assert 0.1 < greatest < 2
    seen = Counter(map(as_key, drawn(G, 1500, distance=matrix, swaps_per_edge=6)))
    counts = np.array([seen[key] for key in every])
    assert chisquare(counts, 1500 * chances).pvalue > 1e-3
    assert chisquare(counts).pvalue < 1e-6


@pytest.mark.bounds
@given(st.integers(0, 99), st.integers(1, 4), st.sampled_from([1e-30, 1, 1e30]), st.booleans())
def test_a_pairs_band_is_the_one_that_holds_its_length(seed, axes, unit, on_a_grid):
    G = nx.gnm_random_graph(30, 2 * seed + 1, seed)
    places = np.random.default_rng(seed).random((30, axes))
    places = (places.round(1) if on_a_grid else places) * unit
    matrix = squareform(pdist(places))
    for spacing in Spacing(places, False), Spacing(matrix, True):
        bands = Bands(spacing, as_network(G))
        u, v = np.triu_indices(30, 1)
        length = spacing.in_own_units(spacing.between(bands.order[u], bands.order[v]))
        assert length == pytest.approx(matrix[bands.order[u], bands.order[v]], rel=1e-6, abs=0)
        holds = (bands.lows <= length[:, None]) & (length[:, None] <= bands.highs)
        assert (bands.of(u, v) == holds @ np.arange(1, len(bands))).all()
        assert bands.of(*bands.order.argsort()[np.array(G.edges).T]).all()


def test_distance_alone_makes_motifs_only_against_degrees():
    G = in_space(300, reach=0.05)
    assert "030T" in [m.name for m in nx_motifs.motif_zscores(G, 3, n_random=100, seed=1).motifs()]
    scores = nx_motifs.motif_zscores(G, 3, distance="pos", n_random=100, seed=1)
    assert not scores.summary()["verdict"].any()
    assert scores.summary()["fold"]["030T"] == pytest.approx(1, abs=0.1)
    page = pickle.loads(pickle.dumps(scores)).to_html()
    assert "Edges by distance" in page and "each band of distance" in page
    _, _, own, expected = np.transpose(scores._run["lengths"])
    assert own.sum() == pytest.approx(expected.sum()) == len(G.edges)


def test_planted_loops_are_found_also_by_a_query_and_by_node():
    G = in_space(200, reach=0.1)
    paths = [(u, w) for u in G for v in G[u] for w in G[v] if u != w]
    G.add_edges_from(paths[::20])
    options = {"distance": "pos", "n_random": 100, "seed": 1}
    loop = nx_motifs.Query("a -> b -> c, a -> c", induced=False)
    assert nx_motifs.motif_zscores(G, motifs=loop, **options).motifs() == [loop]
    hub = max(G, key=G.out_degree)
    G.add_edges_from(combinations(G[hub], 2))
    table = nx_motifs.node_zscores(G, motifs=loop, **options)
    assert hub in table.query("q < 0.05 and z > 0")["node"].tolist()


def test_every_spelling_gives_the_same_graphs_on_any_number_of_cores():
    G = in_space(60, reach=0.2)
    places = pd.DataFrame(places_of(G), columns=["x", "y"])
    nx.set_node_attributes(G, places.to_dict("index"))
    table = nx_motifs.EdgeTable(nx.to_pandas_edgelist(G), directed=True, nodes=places)

    def z(graph, distance, n_jobs=1):
        scores = nx_motifs.motif_zscores(
            graph, 3, distance=distance, n_random=9, seed=1, n_jobs=n_jobs
        )
        return scores.to_dict()

    expected = z(G, "pos", 2)
    assert z(G, ["x", "y"]) == z(table, ["x", "y"]) == z(G, places[::-1]) == expected
    assert z(nx.to_scipy_sparse_array(G), places.to_numpy()) == expected
    assert z(G, apart(G)) == z(G, pd.DataFrame(apart(G)).iloc[::-1]) == z(G, np.tril(apart(G)))


def assert_no_verdicts(G, said, **options):
    with pytest.warns(UserWarning, match=said):
        scores = nx_motifs.motif_zscores(G, 3, distance="pos", n_random=100, seed=1, **options)
    assert not scores.summary()["verdict"].any() and scores.summary()["q"].isna().all()
    assert "no verdicts" in str(scores) and "This run has no verdicts" in scores.to_html()
    assert "no verdicts" in scores.plot().get_title(loc="left") + scores.plot().get_title()
    for listed in scores.motifs, scores.by("concentration").antimotifs:
        with pytest.raises(ValueError, match=said):
            listed()
    assert "no verdicts, since" in str(nx_motifs.compare_networks([scores]))


def test_a_chain_that_has_not_mixed_gives_no_verdicts():
    assert_no_verdicts(in_space(), "have not mixed", swaps_per_edge=0.1)
    with pytest.warns(UserWarning, match="have not mixed"):
        table = nx_motifs.node_zscores(
            in_space(), 3, distance="pos", n_random=2, swaps_per_edge=0.1
        )
    assert table["q"].isna().all() and "no q" in table.attrs["notes"][0]


def test_a_graph_that_its_distances_fix_gives_no_verdicts():
    assert_no_verdicts(nx.random_geometric_graph(60, 0.2, seed=1), "at its own distances")


def test_a_poor_fit_gives_no_verdicts(monkeypatch):
    monkeypatch.setattr(spatial.Odds, "correct", lambda odds, *_: odds.logs[:, :9].fill(-3))
    monkeypatch.setattr(spatial, "_FIT_ROUNDS", 1)
    assert_no_verdicts(in_space(), "miss the number of G's edges")


def test_so_does_a_fit_that_gives_one_colour_the_lengths_of_another(monkeypatch):
    G = in_space(150, False, reach=0.03)
    nx.set_edge_attributes(G, "short", "color")
    G.add_edges_from(nx.gnm_random_graph(150, 400, 1).edges, color="long")
    correct = spatial.Odds.correct

    def correct_all_alike(odds, *arguments):
        correct(odds, *arguments)
        odds.logs[1:] = odds.logs[1:].mean(axis=0)

    monkeypatch.setattr(spatial.Odds, "correct", correct_all_alike)
    monkeypatch.setattr(spatial, "_FIT_ROUNDS", 1)
    with pytest.warns(UserWarning, match="miss the number of G's edges"):
        drawn(G, 1, distance="pos", edge_color="color")


def with_place(value):
    G = nx.path_graph(5)
    nx.set_node_attributes(G, {u: value if u == 3 else (u, 0) for u in G}, "pos")
    return G


LINE = squareform(pdist(np.arange(5)[:, None]))


@pytest.mark.parametrize(
    ("place", "options", "said"),
    [
        (None, {}, "node 3 has no such attribute"),
        ((1, np.nan), {}, r"node 3 has the value \(1, nan\)"),
        ("left", {}, "node 3 has the value 'left'"),
        ((1, 2, 3), {}, "node 3 has 3 coordinates, where others have 2"),
        (0, {"distance": pd.DataFrame(LINE[:4, :4])}, "lacks 1 of the 5 nodes, such as 4"),
        (0, {"distance": pd.DataFrame(LINE[:2, :2])}, "lacks 3 of the 5 nodes"),
        (0, {"distance": pd.DataFrame(LINE, [0, 1, 2, 3, 3])}, "has 3 twice"),
        (0, {"distance": LINE[:4, :4]}, r"shape \(4, 4\), but G has 5 nodes"),
        (
            0,
            {"distance": np.where(LINE == 4, np.nan, LINE)},
            r"no value for 1 pair, such as \(0, 4",
        ),
        (0, {"distance": LINE + np.tri(5)}, "G is undirected, but distance= differs"),
        (0, {"distance": np.full((5, 2), np.nan)}, "no place for 0"),
        (0, {"distance": np.full((5, 5), "near")}, "not numbers"),
        (0, {"distance": {0: (0, 0)}}, "must name the nodes' coordinates"),
        *(
            ((3, 0), {"null_model": model}, "cannot keep a distance.*'degree', 'mutual'")
            for model in ("triads", "connected", "shuffle", "erdos_renyi", lambda G, seed: G)
        ),
        ((3, 0), {"rewiring": "igraph"}, "igraph's rewiring cannot keep distance"),
    ],
)
def test_bad_input_is_named(place, options, said):
    with pytest.raises((ValueError, TypeError), match=said):
        nx_motifs.motif_zscores(with_place(place), 3, **{"distance": "pos"} | options)


def test_a_graph_without_edges_stays_so():
    assert not drawn(nx.empty_graph(5), 1, distance=LINE)[0].edges


def test_a_checkpoint_knows_its_distance(tmp_path):
    G = in_space(50, reach=0.2)
    options = {"n_random": 9, "seed": 1, "checkpoint": tmp_path / "run"}
    first, again = (nx_motifs.motif_zscores(G, 3, distance="pos", **options) for _ in range(2))
    assert first.to_dict() == again.to_dict()
    for other in None, places_of(G)[:, :1]:
        with pytest.raises(ValueError, match="differs in distance"):
            nx_motifs.motif_zscores(G, 3, distance=other, **options)


def test_a_graph_of_many_parts_mixes_as_one(monkeypatch):
    monkeypatch.setattr(spatial, "_STUBS_PER_PART", 100)
    G = in_space(200)
    subject = Subject(G, as_network(G), (None, None))
    fitted = fit(subject, NullOptions(None, distance="pos"), runner := Runner(1, False))
    pools = fitted.maker.pools
    assert pools.in_place(fitted.maker.shuffle(pools.edges, 1, runner)).mean() < 0.35


def test_the_worms_contacts_lack_nine_cells():
    G = nx_motifs.read_network(data_file("spatial/worm_adult.csv"))
    contact = pd.read_csv(data_file("spatial/worm_contact.csv"), index_col=0)
    with pytest.raises(ValueError, match="lacks 9 of the 221 nodes"):
        nx_motifs.motif_zscores(G, 3, distance=contact)
