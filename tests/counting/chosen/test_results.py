"""Results of chosen patterns: their rows, their names, and every view of them."""

import pickle

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import data_file
from sklearn.base import clone

import nx_motifs
from nx_motifs import MotifFeatures, NodeMotifFeatures, OrbitFeatures, Query, census
from nx_motifs.cli.main import main
from nx_motifs.counting.chosen import colorings

matplotlib.use("agg")
G = nx.karate_club_graph()
BRIDGE = Query(
    "hi -- via -- officer",
    where={"hi": {"club": "Mr. Hi"}, "officer": {"club": "Officer"}},
    name="<b>$bridge$",
)
CHOSEN = ["clique9", "square", BRIDGE, Query("triangle", induced=False), "u5_1083578"]
NAMES = ["clique9", "square", "<b>$bridge$", "triangle", "u5_1083578"]


def test_rows_are_in_the_order_and_under_the_names_given():
    counts = census(G, motifs=CHOSEN)
    table = counts.to_pandas()
    assert (table.index.tolist(), table.columns.tolist()) == (NAMES, ["id", "count", "induced"])
    assert table["count"].tolist()[:2] + table["count"].tolist()[3:] == [0, 36, 45, 3117]
    assert table["induced"].tolist() == [True, True, True, False, True]
    assert (counts.k, counts["cycle4"], counts.most_common(1)[0][1]) == (None, 36, 3117)
    hi, officers = (
        {node for node in G if G.nodes[node]["club"] == c} for c in ("Mr. Hi", "Officer")
    )
    assert counts[BRIDGE] == sum(len({*G[u]} & {*G[v]}) for u in hi for v in officers - {*G[u]})
    assert list(counts.select("square").values()) == [36]
    assert "some not induced" in repr(counts)
    for refused in (
        lambda: counts["paw"],
        lambda: counts.concentration("square"),
        counts.non_induced,
    ):
        with pytest.raises(ValueError, match=r"not counted|no concentrations|induced=False"):
            refused()


def test_bad_lists_of_patterns():
    with pytest.raises(TypeError, match="give k"):
        census(G)
    with pytest.raises(ValueError, match="motifs is empty"):
        census(G, motifs=[])
    with pytest.raises(ValueError, match="has 3 nodes, but here k is 4"):
        census(G, 4, motifs=BRIDGE)
    with pytest.warns(UserWarning, match="cycle4 is the same pattern as square"):
        assert len(census(G, motifs=["square", "cycle4"])) == 1
    both = census(G, motifs=[Query("a -- b -- c"), Query("a -- b -- c", induced=False)])
    assert both.to_pandas()["count"].to_dict() == {
        "a -- b, b -- c (induced)": 393,
        "a -- b, b -- c (not induced)": 528,
    }


@pytest.mark.parametrize("most", [1000, 1])
@pytest.mark.parametrize("shape", ["paw", "cycle5"])
def test_with_colors_a_plain_pattern_means_all_its_colorings(shape, most, monkeypatch):
    monkeypatch.setattr(colorings, "_MOST_COLORINGS", most)
    counts = census(G, motifs=shape, node_color="club")
    expected = dict(census(G, counts.k, node_color="club").select(shape))
    assert {motif: n for motif, n in counts.items() if n} == expected
    assert len(counts) == (len(expected) if most == 1 else {"paw": 12, "cycle5": 8}[shape])


@pytest.mark.parametrize(
    "ask",
    [
        census,
        nx_motifs.subgraph_profile,
        nx_motifs.orbit_profile,
        nx_motifs.edge_profile,
        nx_motifs.nemo_profile,
        lambda G, motifs: nx_motifs.motif_zscores(G, motifs=motifs, n_random=100, seed=1),
    ],
)
def test_every_result_prints_plots_and_pickles(ask):
    result = ask(G, motifs=CHOSEN)
    again = pickle.loads(pickle.dumps(result))
    assert again.to_pandas().equals(result.to_pandas())
    assert repr(again) == repr(result)
    assert "not induced" in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "<b>$" not in result._repr_html_()
    figure = result.plot().figure
    figure.canvas.draw()
    matplotlib.pyplot.close(figure)


def test_roles_have_the_users_names():
    query = Query("hub -- a, hub -- b")
    assert nx_motifs.orbit_profile(G, motifs=["wedge", query]).to_pandas().columns.tolist() == [
        "wedge:0",
        "wedge:1",
        "hub -- a, hub -- b:hub",
        "hub -- a, hub -- b:a",
    ]
    table = nx_motifs.occurrence_table(G, BRIDGE, weight="weight")
    assert table.columns.tolist()[2:5] == ["hi", "via", "officer"]
    assert {G.nodes[node]["club"] for node in table["officer"]} == {"Officer"}
    assert [text.get_text() for text in nx_motifs.draw_motif(BRIDGE).texts] == list(BRIDGE.roles)
    profile = nx_motifs.nemo_profile(G, motifs=BRIDGE)
    assert set(nx_motifs.nemo_collect(G, profile)[BRIDGE]) == set(nx_motifs.instances(G, BRIDGE))


def test_features_of_many_graphs_are_those_of_each():
    graphs = [G.subgraph(range(first, first + 22)).copy() for first in range(0, 13, 3)]
    patterns = [*CHOSEN[1:], "clique4", Query("a -- b", where={("a", "b"): {"weight": {2, 3}}})]
    features = clone(MotifFeatures(motifs=patterns)).fit(graphs)
    expected = [list(census(H, motifs=patterns).values()) for H in graphs]
    assert pickle.loads(pickle.dumps(features)).transform(graphs).tolist() == expected
    assert features.transform(graphs[:1]).tolist() == expected[:1]
    assert features.get_feature_names_out().tolist()[:4] == NAMES[1:]
    for by, profile in ("node", nx_motifs.orbit_profile), ("edge", nx_motifs.edge_profile):
        orbits = OrbitFeatures(by=by, motifs=patterns)
        options = {"orbits": True} if by == "edge" else {}
        for H, rows in zip(graphs, orbits.fit(graphs).transform(graphs), strict=True):
            table = profile(H, motifs=patterns, **options).to_pandas()
            assert np.array_equal(rows, table)
        assert orbits.get_feature_names_out().tolist() == table.columns.tolist()
    by_node = NodeMotifFeatures(G, motifs=patterns).fit()
    assert np.array_equal(by_node.transform(list(G)), by_node.transform(G))
    scores = MotifFeatures(kind="zscore", motifs=patterns, seed=1).fit_transform([G])[0]
    alone = nx_motifs.motif_zscores(G, motifs=patterns, n_random=100, seed=1, rewiring="compiled")
    assert scores.tolist() == pytest.approx(list(alone.values()))
    for bad in MotifFeatures(5, motifs="paw"), MotifFeatures(kind="concentration", motifs="paw"):
        with pytest.raises(ValueError, match=r"k is 5|no concentrations"):
            bad.fit(graphs)


def test_rings_are_networkxs_chordless_cycles():
    graphs = [nx.gnm_random_graph(25, 38, seed) for seed in range(20)]
    rings = [f"cycle{k}" for k in range(3, 9)]
    sizes = ([len(ring) for ring in nx.chordless_cycles(H, 8)] for H in graphs)
    expected = [np.bincount(each, minlength=9)[3:].tolist() for each in sizes]
    assert MotifFeatures(motifs=rings).fit_transform(graphs).tolist() == expected


def test_the_circuit_of_the_larva():
    larva = nx_motifs.read_network(data_file("recent/larva.csv.gz"), directed=True)
    neurons = pd.read_csv(data_file("recent/larva_neurons.csv"), dtype=str).set_index("neuron")
    nx.set_node_attributes(larva, neurons["cell_type"].to_dict(), "cell_type")
    strong = {"score": lambda synapses: synapses >= 5}
    where = {"s": {"cell_type": "sensories"}, "d": {"cell_type": {"dVNCs", "dSEZs"}}}
    where |= {tuple(edge): strong for edge in ("sa", "sb", "ad", "bd")}
    query = Query("s -> a, s -> b, a -> d, b -> d", where=where, induced=False)
    assert census(larva, motifs=query)[query] == 346


@pytest.mark.parametrize(
    "command", ["census", "zscores -n 9", "collect", "profile --kind subgraph"]
)
def test_the_shell_asks_the_same(command, capsys, tmp_path):
    where = {"a": {"club": "Mr. Hi"}, ("a", "b"): {"weight": {3, 4}}}
    expected = census(G, motifs=Query("a -- b -- c", where=where, induced=False)).total
    arguments = [*command.split(), "--example", "karate", "--motif", "a--b--c", "--not-induced"]
    for condition in "a.club=Mr. Hi", "a--b.weight>=3", "a--b.weight<5":
        arguments += ["--where", condition]
    assert main([*arguments, "-o", str(tmp_path / "a.csv"), "-o", str(tmp_path / "a.html")]) == 0
    table = pd.read_csv(tmp_path / "a.csv")
    found = {"collect": len(table), "profile": table.iloc[:, -1].sum()}.get(arguments[0])
    assert (table["count"][0] if found is None else found) == expected * (
        1 + 2 * ("--kind" in command)
    )
    assert arguments[0] != "collect" or table.columns.tolist() == ["motif", "a", "b", "c"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("census --where a.club=x", "name one with --motif"),
        ("zscores --only", "--only tests the patterns of --motif"),
        ("census --motif a--b --where club=x", "cannot read --where"),
        ("census --motif a--b --where a.club>x", "no number"),
        ("census --motif a--b --where c.club=Officer", "the roles are 'a', 'b'"),
        ("census --motif paw --error 0.1", "counted exactly"),
        ("zscores --motif paw --only --statistic concentration", "no concentrations"),
    ],
)
def test_the_shells_errors(options, message, capsys):
    assert main([*options.split(), "--example", "karate"]) == 2
    assert message in capsys.readouterr().err
