"""The z-scores of single nodes."""

import pickle
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from example_graphs import network, small_graphs
from hypothesis import given, settings
from hypothesis import strategies as st
from naive import pooled_q

import nx_motifs
from nx_motifs import Query, node_zscores
from nx_motifs.cli.main import main
from nx_motifs.runtime import memory

pytestmark = pytest.mark.filterwarnings("ignore:G can barely", "ignore:the random graphs have not")
COLUMNS = ["node", "motif", "orbit", "role", "count", "expected", "std", "fold", "z", "p", "q"]
NOVEL = nx.les_miserables_graph()


def by_a_loop(G, graphs, **options):
    """Return each cell's counts in `G` and then in each random graph."""
    cells = defaultdict(lambda: np.zeros(len(graphs) + 1))
    for i, H in enumerate([G, *graphs]):
        for node, row in nx_motifs.orbit_profile(H, **options).items():
            for (motif, orbit), count in row.items():
                cells[node, motif.name, orbit][i] = count
    return cells


def assert_agrees(table, cells):
    assert list(table.columns) == COLUMNS
    keys = list(zip(table.node, table.motif, table.orbit, strict=True))
    assert len(keys) == len(cells) and set(keys) == set(cells)
    if not keys:
        return
    own, random = np.hsplit(np.array([cells[key] for key in keys]), [1])
    assert table["count"].tolist() == own.ravel().tolist()
    assert np.allclose(table.expected, random.mean(axis=1))
    assert np.allclose(table["std"], random.std(axis=1, ddof=1))
    above, below = (
        (hits.sum(axis=1) + 1) / (hits.shape[1] + 1) for hits in (random >= own, random <= own)
    )
    is_upper = table["count"] >= table.expected
    assert np.allclose(table.p, np.where(is_upper, above, below))
    assert np.allclose(table.q, np.maximum(pooled_q(own.ravel(), random.T), table.p))
    assert (table.z.to_numpy()[1:] <= table.z.to_numpy()[:-1]).all()


@settings(max_examples=40)
@given(
    small_graphs(most=10, node_colors="ab", edge_colors="+-"),
    st.integers(2, 5),
    st.sampled_from([{}, {}, dict(node_color="color"), dict(edge_color="color")]),
    st.sampled_from([None, "erdos_renyi"]),
)
def test_it_equals_a_loop_over_random_graphs(G, k, colors, null_model):
    options = dict(colors, null_model=null_model, seed=1)
    graphs = list(nx_motifs.random_graphs(G, 5, **options))
    assert_agrees(node_zscores(G, k, n_random=5, **options), by_a_loop(G, graphs, k=k, **colors))


@pytest.mark.parametrize("null_model", [None, "shuffle"])
def test_chosen_patterns_of_several_sizes_and_a_query(null_model):
    G = nx.karate_club_graph()
    bridge = Query("a -- b -- c", where={"a": {"club": "Officer"}}, name="bridge")
    motifs = [bridge, "triangle", "paw"]
    options = dict(null_model=null_model, rewiring=None if null_model else "compiled", seed=2)
    colors = dict(node_color="club") if null_model else {}
    graphs = list(nx_motifs.random_graphs(G, 60, **options, **colors))
    for R in graphs if not null_model else ():
        nx.set_node_attributes(R, dict(G.nodes))
    table = node_zscores(G, motifs=motifs, n_random=60, **options)
    assert_agrees(table, by_a_loop(G, graphs, motifs=motifs))
    assert set(table[table.motif == "bridge"].role) == {"a", "b", "c"}
    assert table.equals(node_zscores(G, motifs=motifs, n_random=60, n_jobs=1, **options))


def test_colourings_that_only_random_graphs_have_are_pooled_and_have_no_rows():
    G = nx.karate_club_graph()
    nx.set_node_attributes(G, {node: node % 7 for node in G}, "kind")
    options = dict(node_color="kind", null_model="shuffle", seed=1)
    table = node_zscores(G, motifs="cycle4", n_random=8, **options)
    graphs = list(nx_motifs.random_graphs(G, 8, **options))
    cells = by_a_loop(G, graphs, motifs="cycle4", node_color="kind")
    named = nx_motifs.census(G, motifs="cycle4", node_color="kind").to_dict()
    rows = list(zip(table.node, table.motif, table.orbit, strict=True))
    assert set(rows) == {key for key in cells if key[1] in named} and len(rows) < len(cells) / 2
    own, *random = np.array([cells[key] for key in [*rows, *(cells.keys() - set(rows))]]).T
    q = pooled_q(own, random, np.arange(len(own)) < len(rows))
    assert (table.q >= np.maximum(q, table.p) - 1e-9).all()
    assert np.allclose(table.q[table["count"] > 0], np.maximum(q, table.p)[table["count"] > 0], 0.2)


def test_triangles_are_those_of_networkx_also_if_a_function_reorders_the_nodes():
    made = []

    def rewired(G, seed):
        R = nx.empty_graph(sorted(G))
        R.add_edges_from(nx.double_edge_swap(G, 300, 10**5, seed).edges)
        made.append(nx.triangles(R))
        return R

    table = node_zscores(NOVEL, motifs="triangle", null_model=rewired, n_random=9).set_index("node")
    assert table["count"].to_dict().items() <= nx.triangles(NOVEL).items()
    assert np.allclose(table.expected, pd.DataFrame(made[-9:]).mean()[table.index])
    with pytest.raises(ValueError, match="nodes are not those of G"):
        node_zscores(NOVEL, 3, null_model=lambda G, seed: nx.convert_node_labels_to_integers(G))


def test_roles_have_the_fields_words():
    table = node_zscores(nx.gnm_random_graph(20, 80, 1, True), 3, n_random=3, seed=1)
    roles = table.groupby("motif").role.agg(set)
    assert roles["030T"] == {"regulator", "intermediate", "target"}
    assert (roles["021D"], roles["030C"]) == ({"regulator", "target"}, {"any"})


def test_nodes_keep_their_values():
    nodes = [2**60 + 1, 0.5, (1, 2), "a"]
    table = node_zscores(nx.complete_graph(nodes), 3, n_random=2)
    assert table.node.tolist() == nodes


def test_in_e_coli_the_regulators_of_loops_lead():
    G = network("ecoli_transcription")
    table = node_zscores(G, motifs="ffl", seed=1)
    assert table["count"].sum() == 3 * 42
    assert table.expected.sum() == pytest.approx(3 * 7.7, rel=0.05)
    assert (table["count"].head(20) > 0).all()


def test_the_table_says_what_was_found_and_if_the_graphs_were_too_few():
    table = node_zscores(NOVEL, motifs="triangle", seed=1)
    found, rare = (((table.q < 0.05) & (sign * table.z > 0)).sum() for sign in (1, -1))
    for part in table, table.head(3), pickle.loads(pickle.dumps(table)):
        assert f"{found} enriched and {rare} depleted" in " ".join(repr(part).split())
        assert f"{found} enriched" in part._repr_html_()
    few = node_zscores(nx.karate_club_graph(), 4, n_random=38, seed=1)
    assert "needs 39 random graphs" in few.attrs["notes"][0]


def test_a_table_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "_ALWAYS_THERE", 0)
    monkeypatch.setattr(memory, "available_memory", lambda: 8_000_000)
    with pytest.raises(MemoryError, match="choose some patterns with motifs="):
        node_zscores(nx.barabasi_albert_graph(3000, 2, 1), 5, n_random=2, n_jobs=1)


def test_the_command(tmp_path, capsys):
    picture = tmp_path / "nodes.png"
    command = ["node-zscores", "--example", "les_miserables", "--motif", "triangle", "--seed", "1"]
    assert main([*command, "-o", str(tmp_path / "nodes.csv"), "-o", str(picture)]) == 0
    expected = node_zscores(NOVEL, motifs="triangle", seed=1)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "nodes.csv"), pd.DataFrame(expected))
    assert "enriched" in capsys.readouterr().err and picture.stat().st_size
