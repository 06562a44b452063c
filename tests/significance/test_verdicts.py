import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from graphs import data_file, network
from scipy.stats import false_discovery_control

import nx_motifs
from nx_motifs import motif_zscores
from nx_motifs.significance.verdicts import attained_level, judge

COLUMNS = ["id", "verdict", "count", "expected", "std", "fold", "z", "p", "q", "disjoint"]
ORDER = ["motif", "antimotif", "local", ""]


def planted(pattern, copies, seed=1, n=120, m=120):
    """A random graph, with copies of a pattern on separate nodes."""
    motif = nx_motifs.Motif.from_name(pattern)
    G = nx.gnm_random_graph(n, m, seed, motif.directed)
    for copy in range(copies):
        nodes = range(copy * motif.k, (copy + 1) * motif.k)
        G.remove_edges_from(list(G.subgraph(nodes).edges))
        G.add_edges_from((nodes[u], nodes[v]) for u, v in motif.edges)
    return G


def signed():
    G = planted("ffl", 30)
    nx.set_edge_attributes(G, {(u, v): "+-"[(u * v) % 5 == 1] for u, v in G.edges}, "sign")
    return G


def ids(motifs):
    return {motif.id for motif in motifs}


@pytest.mark.parametrize("k", [4, 5])
def test_the_summary_is_that_computed_plainly(k):
    G, n = nx.compose(planted("bifan", 12, n=60, m=30), nx.complete_graph(3, nx.DiGraph)), 150
    scores = motif_zscores(G, k, n_random=n, seed=2)
    table = scores.summary()
    graphs = [G, *nx_motifs.random_graphs(G, n, seed=2)]
    counts = pd.concat([nx_motifs.census(g, k).to_pandas()["count"] for g in graphs], axis=1)
    own, *random = counts.fillna(0).loc[table.index].to_numpy().T
    random = np.array(random)
    above, below = ((1 + hits.sum(axis=0)) / (n + 1) for hits in (random >= own, random <= own))
    q_above, q_below = (
        false_discovery_control([*p, *np.ones(len(counts) - len(p))])[: len(p)]
        for p in (above, below)
    )
    expected = random.mean(axis=0)
    with np.errstate(divide="ignore"):
        fold = own / expected
    p = np.where(own >= expected, above, below)
    q = np.where(own >= expected, q_above, q_below)
    plain = np.column_stack([own, expected, random.std(axis=0, ddof=1), fold, p, q])
    np.testing.assert_allclose(table[["count", "expected", "std", "fold", "p", "q"]], plain)
    assert (list(table.columns), table.index.name) == (COLUMNS, "name")
    assert table.z.to_dict() == {motif.name: z for motif, z in scores.by("count").items()}
    assert table.equals(scores.by("count").summary())
    keys = [(ORDER.index(row.verdict), -abs(row.z)) for row in table.itertuples()]
    assert keys == sorted(keys)
    for method, verdict in (scores.motifs, "motif"), (scores.antimotifs, "antimotif"):
        assert list(map(str, method(strict=True))) == list(table.index[table.verdict == verdict])
    assert {"motif", ""} <= set(table.verdict)


@pytest.mark.parametrize(
    ("p", "fold", "expected", "disjoint", "verdict"),
    [
        (0.009, 1.1, 10, 4, "motif"),
        (0.009, np.inf, 0, 4, "motif"),
        (0.01, 9, 10, 4, ""),
        (0.009, 1.09, 10, 4, ""),
        (0.009, 1.1, 10, 3, "local"),
        (0.009, 1 / 1.1, 4, 0, "antimotif"),
        (0.009, 0.91, 4, 4, ""),
        (0.009, 0, 3.9, 0, ""),
        (0.01, 0, 9, 0, ""),
    ],
)
def test_each_threshold(p, fold, expected, disjoint, verdict):
    assert ORDER[judge(*map(np.array, (p, fold, expected, disjoint)))] == verdict


def test_the_level_that_so_many_graphs_attain():
    for n in range(2, 1200):
        possible = np.arange(n + 2) / (n + 1)
        assert attained_level(n) == possible[possible < 0.01].max()


@pytest.mark.parametrize(
    ("k", "model", "rows", "near_threshold"),
    [
        (3, "mutual", {38: (42, 7.7, 3.1)}, set()),
        (4, "mutual", {78: (1334, 322, 188), 204: (209, 63, 15), 206: (51, 2.3, 3.1)}, {92, 2186}),
        (4, "triads", {204: (209, 48, 12), 2184: (100, 80, 6)}, set()),
    ],
)
def test_mfinders_motifs_of_e_coli(k, model, rows, near_threshold):
    scores = motif_zscores(network("ecoli_transcription"), k, null_model=model, seed=1)
    assert ids(scores.motifs(strict=True)) - near_threshold == set(rows)
    table = scores.summary().set_index("id")
    for number, (count, mean, std) in rows.items():
        assert table["count"][number] == count
        assert table["expected"][number] == pytest.approx(mean, abs=0.2 * std)
        assert table["std"][number] == pytest.approx(std, rel=0.2)


def test_e_coli_leads_with_its_loop_and_not_with_its_commonest_triad():
    scores = motif_zscores(network("ecoli_transcription"), 3, seed=1)
    lines = repr(scores).splitlines()
    assert lines[0].startswith("Significance, k = 3: 1 motif, ")
    assert re.match(r"030T +motif +42 +7\.\d+ +5\.\d+ +< 0\.001 ", lines[2])
    assert re.search(r"\n021D +4777 +481\d +0\.99", repr(scores))
    assert "Chance alone would give about 0.04 motifs or fewer" in repr(scores)
    assert "false discovery rate" not in repr(scores)  # The one motif meets it.


def test_a_result_says_how_many_graphs_would_settle_its_motifs():
    scores = motif_zscores(network("electronic"), 4, n_random=100, seed=1)
    needed = 20 * scores._family.size
    assert (
        f"5% leaves 0 of 5 motifs. Run {needed} random graphs (n_random={needed}) to settle that."
    ) in " ".join(repr(scores).split())


def test_what_every_random_graph_has_as_often_gets_no_verdict():
    G = nx_motifs.read_network(data_file("formats/network_tf_gene.txt"))
    table = motif_zscores(G, 3, edge_color="sign", n_random=100, seed=1).summary()
    steady = table[table["count"] == table["expected"]]
    assert (len(steady) > 0, set(steady.verdict), set(steady.z)) == (True, {""}, {0})


def test_infinite_scores_leave_the_bifan_its_share_of_yeasts_profile():
    scores = motif_zscores(network("yeast"), 4, seed=1)
    assert np.inf in scores.values()
    assert max(scores.profile().items(), key=lambda item: item[1])[0].name in ("bifan", "d4_206")
    assert scores.profile()[nx_motifs.Motif.from_name("bifan")] > 0.3


@pytest.mark.parametrize("pattern", ["triangle", "cycle4", "030T", "bifan", "clique4"])
def test_a_planted_pattern_is_a_motif(pattern):
    k = nx_motifs.Motif.from_name(pattern).k
    assert (
        motif_zscores(planted(pattern, 25), k, n_random=200, seed=1).summary().verdict[pattern]
        == "motif"
    )


def test_one_knot_is_local():
    G = nx.compose(nx.gnm_random_graph(200, 300, 1), nx.complete_graph(7))
    row = motif_zscores(G, 4, n_random=200, seed=1).summary().loc["clique4"]
    assert (row.verdict, row["count"], row.disjoint) == ("local", 35, 1)


def test_modules_explain_the_triangles_of_a_planted_partition():
    G = nx.planted_partition_graph(6, 25, 0.3, 0.01, seed=1)
    free, grouped = (
        motif_zscores(G, 3, n_random=300, groups=groups, seed=1) for groups in (None, "block")
    )
    assert (free.summary().verdict["triangle"], grouped.motifs(strict=True)) == ("motif", [])
    assert grouped.summary().fold["triangle"] == pytest.approx(1, abs=0.1)
    assert grouped.census == free.census
    assert "(degree, by block)" in repr(grouped)


def test_a_sample_gets_verdicts_too():
    table = motif_zscores(planted("ffl", 30), 3, n_random=100, fraction=0.5, seed=1).summary()
    assert (table.index[0], table.verdict.iloc[0]) == ("030T", "motif")


@pytest.mark.parametrize(
    ("G", "k", "options"),
    [
        (nx.empty_graph(0), 3, {}),
        (nx.empty_graph(5, nx.DiGraph), 3, dict(null_model="triads", groups=None)),
        (nx.cycle_graph(5), 7, {}),
        (nx.gnm_random_graph(20, 60, 1, directed=True), 2, dict(null_model="degree")),
        (nx.cycle_graph(70), 16, {}),
        (nx.cycle_graph(60, nx.DiGraph), 12, {}),
    ],
    ids=["no nodes", "no edges", "k too large", "edges", "k = 16", "long codes"],
)
def test_every_view_of_the_edge_cases(G, k, options):
    scores = motif_zscores(G, k, n_random=100, seed=1, **options)
    table = scores.summary()
    assert (list(table.columns), len(table)) == (COLUMNS, len(scores))
    assert table.disjoint[table["count"] >= 40].tolist() == [4] * (table["count"] >= 40).sum()
    assert scores.motifs(strict=True) == []
    assert all(
        "0 motifs" in view for view in (repr(scores), scores._repr_html_(), scores.to_html())
    )


def test_too_few_random_graphs_give_no_verdict_and_say_so():
    scores = motif_zscores(planted("ffl", 30), 3, n_random=99, seed=1)
    assert set(scores.summary().verdict) == {""}
    assert "100 random graphs or more" in repr(scores)


def test_strict_takes_a_rate_and_a_count_but_no_thresholds():
    scores = motif_zscores(planted("ffl", 30), 3, n_random=300, seed=1)
    assert ids(scores.motifs(strict=True, fdr=0.05)) == {38}
    assert scores.motifs(strict=True, fdr=0.001) == scores.motifs(strict=True, min_count=99) == []
    with pytest.raises(ValueError, match="leave z and p unset"):
        scores.motifs(z=5, strict=True)


@pytest.mark.parametrize("shape", ["ffl", 38, nx.DiGraph([(0, 1), (1, 2), (0, 2)])])
def test_select_takes_every_coloring_and_changes_no_number(shape):
    scores = motif_zscores(signed(), 3, edge_color="sign", n_random=100, seed=1)
    for whole, tables in (scores, ["summary", "to_pandas"]), (scores.census, ["to_pandas"]):
        part = pickle.loads(pickle.dumps(whole.select(shape)))
        assert (type(part), len(part) > 1) == (type(whole), True)
        for table in tables:
            rows = getattr(whole, table)()
            assert getattr(part, table)().equals(rows[rows["id"] == 38])
        with pytest.raises(KeyError, match="was not selected"):
            part["021C[e=+,+]"]
    assert scores.census.select(shape).total == nx_motifs.census(signed(), 3)["ffl"]
    assert scores.select(shape).by("count") == scores.by("count").select(shape)


def test_select_on_other_patterns():
    counts = nx_motifs.census(signed(), 3, edge_color="sign")
    assert list(map(str, counts.select("030T[e=+,+,+]"))) == ["030T[e=+,+,+]"]
    assert (len(counts.select("300")), counts.select("300").total) == (0, 0)
    assert nx_motifs.census(nx.karate_club_graph(), 3).select("triangle").total == 45
    for shape, message in ("bifan", "k is 3"), ("triangle", "undirected"):
        with pytest.raises(ValueError, match=message):
            counts.select(shape)
