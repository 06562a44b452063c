import pickle
import re
from functools import reduce
from itertools import chain, product
from operator import and_

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file, network

import nx_motifs
from nx_motifs import motif_zscores
from nx_motifs.significance.verdicts import judge

COLUMNS = [
    "id",
    "verdict",
    "count",
    "concentration",
    "expected",
    "std",
    "fold",
    "z",
    "p",
    "q",
    "disjoint",
]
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
    expected = random.mean(axis=0)
    with np.errstate(divide="ignore"):
        fold = own / expected
    p = np.where(own >= expected, above, below)
    plain = np.column_stack([own, expected, random.std(axis=0, ddof=1), fold, p])
    np.testing.assert_allclose(table[["count", "expected", "std", "fold", "p"]], plain)
    assert (list(table.columns), table.index.name) == (COLUMNS, "name")
    assert table.z.to_dict() == {motif.name: z for motif, z in scores.by("count").items()}
    assert table.equals(scores.by("count").summary())
    keys = [(ORDER.index(row.verdict), -abs(row.z)) for row in table.itertuples()]
    assert keys == sorted(keys)
    for method, verdict in (scores.motifs, "motif"), (scores.antimotifs, "antimotif"):
        assert list(map(str, method())) == list(table.index[table.verdict == verdict])
    assert scores.motifs(fdr=None) and "" in set(table.verdict)
    assert (table.verdict[table.q >= 0.05] == "").all()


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
    evidence = dict(p=np.array(p), fold=fold, expected=expected)
    assert ORDER[judge(evidence | {"q": 0.049}, disjoint, 0.05)] == verdict
    assert ORDER[judge(evidence | {"q": 0.05}, disjoint, 0.05)] == ""
    assert ORDER[judge(evidence | {"q": 1}, disjoint, None)] == verdict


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
    assert ids(scores.motifs(fdr=None)) - near_threshold == set(rows)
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
    assert (free.summary().verdict["triangle"], grouped.motifs()) == ("motif", [])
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
    assert scores.motifs() == []
    assert all(
        "0 motifs" in view for view in (repr(scores), scores._repr_html_(), scores.to_html())
    )


def test_too_few_random_graphs_give_no_verdict_and_no_empty_list():
    G = planted("ffl", 30)
    scores = motif_zscores(G, 3, n_random=99, seed=1)
    assert set(scores.summary().verdict) == {""}
    assert "100 random graphs or more" in repr(scores)
    for ask in (
        scores.motifs,
        scores.antimotifs,
        lambda: scores.motifs(p=0.01, fdr=None, strict=False),
        lambda: nx_motifs.nemo_profile(G, 16, n_random=99),
        nx_motifs.NodeMotifFeatures(G, 16, n_random=99).fit,
    ):
        with pytest.raises(ValueError, match=r"99 random graphs are too few.* n_random=100$"):
            ask()
    with pytest.raises(ValueError, match=r"q < 0\.01; run at least n_random=199"):
        scores.motifs(fdr=0.01, strict=False)
    assert ids(scores.motifs(strict=False)) == {38}
    assert ids(motif_zscores(G, 3, n_random=100, seed=1).motifs()) == {38}


@pytest.mark.parametrize("sign", [1, -1])
def test_each_argument_is_a_filter_of_its_own(sign):
    scores = motif_zscores(network("social"), 4, n_random=200, seed=1)
    table = scores.summary()
    choose, z = scores.motifs if sign > 0 else scores.antimotifs, sign * table.z
    by_milo = (table.p < 0.01) & (table.fold**sign >= 1.1)
    by_milo &= table.disjoint == 4 if sign > 0 else table.expected >= 4
    filters = [
        {(): True, (("z", 3),): z > 3, (("p", 0.03),): table.p < 0.03}
        | {(("z", 3), ("p", 0.03)): (z > 3) | (table.p < 0.03)},
        {(("min_count", 0),): True, (("min_count", 9),): table["count"] >= 9},
        {(("fdr", None),): True, (): table.q < 0.05, (("fdr", 0.3),): table.q < 0.3},
        {(("strict", False),): True, (): by_milo},
    ]
    lists = set()
    for chosen in product(*(one.items() for one in filters)):
        passes = reduce(and_, (mask for _, mask in chosen), z > 0)
        found = tuple(map(str, choose(**dict(chain.from_iterable(given for given, _ in chosen)))))
        assert set(found) == set(table.index[passes])
        assert z[list(found)].is_monotonic_decreasing
        lists.add(found)
    assert len(lists) > 10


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
