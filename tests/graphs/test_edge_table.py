"""An EdgeTable gives what the same graph gives in networkx."""

import io
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import EdgeTable, Query, census
from nx_motifs.cli.main import main

pytestmark = pytest.mark.versions
NODES = st.sampled_from(["a", "b", 3, 4, (5, 6), "f"])
ROWS = st.lists(st.tuples(NODES, NODES, st.sampled_from("+-"), st.integers(1, 9)), max_size=25)


def both_kinds(G):
    nodes = pd.DataFrame.from_dict(dict(G.nodes), orient="index")
    return G, EdgeTable(nx.to_pandas_edgelist(G), directed=G.is_directed(), nodes=nodes)


@given(ROWS, st.booleans(), st.booleans())
def test_rows_are_the_edges_of_a_multigraph(rows, directed, as_categories):
    rows = [("a", "b", "+", 1), *rows]
    frame = pd.DataFrame(rows, columns=["u", "v", "sign", "weight"])
    frame = frame.astype({"sign": "category"}) if as_categories else frame
    table = EdgeTable(frame, directed=directed, source="u", target="v")
    kind = nx.MultiDiGraph if directed else nx.MultiGraph
    G = nx.from_pandas_edgelist(frame, "u", "v", True, kind)
    assert list(table.nodes.index) == list(G)
    assert nx.utils.graphs_equal(kind(table.to_networkx()), G)
    assert table.to_networkx().is_multigraph() == (len(set(G.edges())) < len(rows))
    assert census(table, 3, edge_color="sign") == census(G, 3, edge_color="sign")


KARATE = nx.karate_club_graph()
STRONG = Query(
    "a -- b -- c", where={("a", "b"): {"weight": lambda w: w > 3}, "c": {"club": "Officer"}}
)
OPTIONS = dict(n_random=5, seed=1)
CALLS = {
    "colours": lambda G: census(G, 3, node_color=["club"]).to_dict(),
    "conditions": lambda G: census(G, motifs=STRONG).to_dict(),
    "groups": lambda G: nx_motifs.motif_zscores(G, 3, groups="club", **OPTIONS).to_dict(),
    "weights": lambda G: nx_motifs.weight_zscores(G, 3, **OPTIONS).to_dict(),
    "nodes": lambda G: nx_motifs.orbit_profile(G, 3).to_pandas().to_dict(),
    "edges": lambda G: nx_motifs.edge_profile(G, 3).to_pandas().to_dict(),
    "occurrences": lambda G: nx_motifs.occurrence_table(G, "triangle", weight="weight").to_dict(),
    "subgraph": lambda G: list(nx_motifs.motif_subgraph(G, "triangle").edges(data=True)),
    "filter": lambda G: nx.to_dict_of_dicts(nx_motifs.edge_betweenness_filter(G, 5).graph),
    "random": lambda G: list(next(iter(nx_motifs.random_graphs(G, 1, seed=1))).edges),
    "features": lambda G: nx_motifs.MotifFeatures(3).fit_transform([G, G]).tolist(),
    "node features": lambda G: (
        nx_motifs.NodeMotifFeatures(G, 3, "orbit").fit().transform([0]).tolist()
    ),
    "distances": lambda G: nx_motifs.graphlet_distances([G, nx.wheel_graph(9)]).to_dict(),
}


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_table_goes_wherever_a_graph_does(call):
    expected, found = map(call, both_kinds(KARATE))
    np.testing.assert_equal(found, expected)


def test_a_column_of_sides_is_kept_by_the_null_model():
    G, table = both_kinds(nx.davis_southern_women_graph())
    (H,) = nx_motifs.random_graphs(table, 1, seed=1)
    assert all(G.nodes[u]["bipartite"] != G.nodes[v]["bipartite"] for u, v in H.edges)


def test_a_conditions_function_sees_each_distinct_value_once():
    _, table = both_kinds(KARATE)
    table.edges.loc[0, "weight"] = None
    seen = []
    census(table, motifs=Query("a -- b", where={("a", "b"): {"weight": seen.append}}))
    assert sorted(seen) == [1, 2, 3, 4, 5, 6, 7]


def test_the_frames_may_be_changed():
    _, table = both_kinds(KARATE)
    table.edges = table.edges[table.edges.weight > 3]
    strong = nx.Graph((u, v) for u, v, weight in KARATE.edges(data="weight") if weight > 3)
    assert census(table, 3) == census(strong, 3)


PAIR = pd.DataFrame({"source": ["a"], "target": ["b"]})


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        (PAIR, dict(source="pre"), "no column 'pre'; set source= to one of 'source', 'target'"),
        (PAIR, dict(source="target"), "both 'target'"),
        (PAIR.assign(target=None), {}, "no node in the column 'target' of 1 rows"),
        (PAIR.assign(source=7.2e17), {}, "lost their last digits"),
        (PAIR.set_axis(["source"] * 2, axis=1), {}, "two columns named 'source'"),
        (PAIR, dict(nodes=pd.DataFrame(index=["a"])), "1 nodes that have no row.*'b'.*set_index"),
        (PAIR, dict(nodes=pd.DataFrame(index=[*"abb"])), "several rows for 'b'"),
        (PAIR, dict(nodes=pd.DataFrame(index=["a", "b", None])), "no name in the index"),
        (PAIR, dict(directed=None), "directed must be True or False"),
        ([("a", "b")], {}, "edges must be a pandas DataFrame"),
    ],
)
def test_tables_that_are_no_graph_are_refused(edges, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        EdgeTable(edges, **{"directed": True, **options})


@pytest.mark.parametrize("argument", ["edge_color", "node_color", "groups"])
def test_a_column_that_is_not_there_is_named_beside_those_that_are(argument):
    with pytest.raises(ValueError, match=r"'clan'.*no such attribute.*'(club|weight)'"):
        nx_motifs.motif_zscores(both_kinds(KARATE)[1], 3, **{argument: "clan"})


def test_a_pickle_keeps_the_types_of_the_columns():
    _, table = both_kinds(KARATE)
    n = pd.array([1, None] * 39)
    table.edges = table.edges.assign(n=n, kind=pd.Categorical([*"xy"] * 39), pair=[(1, 2)] * 78)[5:]
    again = pickle.loads(pickle.dumps(table))
    pd.testing.assert_frame_equal(again.edges, table.edges)
    pd.testing.assert_frame_equal(again.nodes, table.nodes)


@pytest.mark.parametrize(
    "command",
    [
        "census --edge-color type --nodes n.csv --node-color kind",
        "census --motif a->b --where a->b.type=chemical --where a.kind=x --nodes n.csv",
        "zscores --groups n.csv --n-random 3 --seed 1",
        "weight-zscores --n-random 3 --seed 1",
    ],
)
def test_the_command_builds_no_networkx_graph_of_a_file(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr(EdgeTable, "to_networkx")
    (tmp_path / "e.csv").write_text("pre,post,type,n\na,b,chemical,2\nb,c,electrical,1\n")
    (tmp_path / "n.csv").write_text("node,kind\na,x\nb,x\nc,y\n")
    name, *options = command.split()
    assert main([name, "e.csv", *options]) == 0


def test_read_network_is_the_table_as_a_graph():
    text = "pre,post,n\na,b,2\nb,c,1\n"
    G = nx_motifs.read_network(io.StringIO(text))
    assert nx.utils.graphs_equal(G, nx_motifs.read_edges(io.StringIO(text)).to_networkx())
    assert len(nx_motifs.weight_zscores(G, 3, **OPTIONS)) == 1
