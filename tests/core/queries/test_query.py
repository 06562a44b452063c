"""Reading a query, and saying what is wrong with one."""

import pickle

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_motifs
from nx_motifs import Query, census


def regulation():
    G = nx.DiGraph()
    G.add_nodes_from(["crp", "fnr", "galS"], kind="factor")
    G.add_nodes_from(["galE", "mglA"], kind="enzyme")
    G.add_edges_from([("crp", "galS"), ("crp", "galE"), ("crp", "crp")], sign="+", score=7)
    G.add_edges_from([("galS", "galE"), ("galS", "mglA")], sign="-", score=2)
    G.add_edge("fnr", "galS", sign=("+", "-"), score=5)
    return G


def total(pattern, **options):
    return census(regulation(), motifs=pattern, **options).total


def test_roles_come_in_the_order_of_the_text():
    query = Query("z <- y -> x; y <-> w\nx !-- z, x -> x")
    assert (query.roles, query.directed) == (("z", "y", "x", "w"), True)
    assert query.edges == ((1, 0), (1, 2), (1, 3), (3, 1))
    assert query.name == "y -> z, y -> x, y <-> w, x -> x, x !-- z"
    assert Query(query.name).name == query.name
    assert Query("ffl").roles == ("target", "intermediate", "regulator")


@pytest.mark.parametrize(
    ("text", "place", "expected"),
    [
        ("a -> ", 5, "a role"),
        ("a -> b c", 8, "an arrow or a comma"),
        ("a => b", 3, "an arrow"),
        ("a - b", 3, "an arrow"),
        ("a -> b, c", 10, "an arrow"),
        ("-> b", 1, "a role"),
        ("a -> __import__('os').remove('x')", 16, "an arrow or a comma"),
    ],
)
def test_text_that_does_not_parse_gets_the_place_and_an_example(text, place, expected):
    with pytest.raises(ValueError, match=f"expected {expected} at character {place},.*'a -> b, "):
        Query(text)


@given(st.text("ab1 ,;!<->\n[(é", max_size=14))
def test_any_text_is_a_query_that_reads_back_or_a_clear_error(text):
    try:
        query = Query(text)
    except ValueError as error:
        assert "pattern" in str(error)
    else:
        assert Query(query.name).name == query.name


@pytest.mark.parametrize(
    ("pattern", "where", "message"),
    [
        ("a -> b, c -> d", None, "no edges lead from 'a' to 'c', 'd'"),
        ("a -> b, b !-> c", None, "must be connected"),
        ("a -> b, a !-> b", None, "both has and lacks a -> b"),
        ("a -> b, b !-- a", None, "both has and lacks a -> b"),
        ("a -> b, b -- a", None, "has both a -- b, which is an arc either way"),
        ("a -> b, b -- c, c !-- b", None, "both has and lacks b -- c"),
        (nx.Graph([("a", "b")]), None, "is undirected, but the graph is directed"),
        ("a -> a", None, "2 to 16 nodes"),
        (nx.path_graph(17, nx.DiGraph), None, "2 to 16 nodes"),
        (nx.MultiDiGraph(["ab", "ab"]), None, "twice"),
        ("a -> b", {"c": {}}, "'c' is no role; the roles are 'a', 'b'"),
        ("a -> b", {("b", "a"): {"sign": "+"}}, "b -> a, which is no edge.*are a -> b"),
        ("a -> b", {"a": {"knd": "x"}}, "no node has the attribute 'knd'; the nodes have 'kind'"),
        ("a -> b", {("a", "b"): {"w": 1}}, "the edges have 'sign', 'score'"),
        ("a -> b", {"a": {"kind": set()}}, "at least one"),
        ("a -> b", {"a": "factor"}, "must be a dict"),
        ("C1-FFL", None, "pass edge_color="),
    ],
)
def test_a_query_that_cannot_be_asked_says_why(pattern, where, message):
    with pytest.raises((ValueError, TypeError), match=message):
        total(Query(pattern, where=where))


def test_conditions_that_exclude_each_other_are_refused():
    H = nx.DiGraph(["ab"])
    H.nodes["a"]["kind"] = "factor"
    with pytest.raises(ValueError, match=r"no value meets all conditions on a\.kind"):
        Query(H, where={"a": {"kind": "enzyme"}})


def test_a_value_that_nothing_has_gets_the_nearest():
    with pytest.warns(UserWarning, match="kind = 'Factors'; the nearest is 'factor'"):
        assert total(Query("a -> b", where={"a": {"kind": {"Factors", "enzyme"}}})) == 0
    with pytest.warns(UserWarning, match="score = '5'; the nearest is 5"):
        total(Query("a -> b", where={("a", "b"): {"score": "5"}}))
    misspelt = "021C[n=enzyme,factor,factr]"
    for ask in (
        lambda: total(misspelt, node_color="kind"),
        lambda: list(nx_motifs.instances(regulation(), misspelt, node_color="kind")),
        lambda: census(regulation(), 3, node_color="kind")[misspelt],
    ):
        with pytest.warns(UserWarning, match="colour 'factr'.*the nearest is 'factor'"):
            assert not ask()


def test_a_merged_edge_meets_a_condition_by_any_of_its_values():
    def arcs(wanted):
        return set(nx_motifs.instances(regulation(), Query("a -> b", where={("a", "b"): wanted})))

    assert arcs({"sign": "-"}) == {("galS", "galE"), ("galS", "mglA"), ("fnr", "galS")}
    assert arcs({"sign": lambda sign: sign == "-", "score": range(5, 6)}) == {("fnr", "galS")}


def test_a_failing_function_is_reported_with_its_value():
    with pytest.raises(TypeError) as error:
        total(Query("a -> b", where={"a": {"kind": lambda kind: kind > 3}}))
    assert "meets 'kind meets <lambda>'" in error.value.__notes__[0]


def test_a_small_graphs_attributes_and_self_loops_are_never_dropped():
    G, H = regulation(), nx.DiGraph(["ab"])
    H.nodes["b"]["kind"] = "enzyme"
    assert len(list(nx_motifs.instances(G, H))) == 3
    H.add_edge("a", "a")
    assert list(nx_motifs.instances(G, H)) == [("crp", "galE")]
    assert len(nx_motifs.occurrence_table(G, H)) == nx_motifs.motif_adjacency(G, H).sum() / 2 == 1
    assert list(nx_motifs.motif_subgraph(G, H).edges) == [("crp", "galE")]
    with pytest.warns(UserWarning, match="without its attributes 'kind' and self-loops"):
        census(G, 2)[H]
    H.remove_edge("a", "a")
    H.nodes["a"]["kind"] = "factor"
    assert census(G, motifs=H, node_color="kind").to_pandas()["count"].to_dict() == {
        "d2_2[n=enzyme,factor]": 3
    }


def test_what_cannot_be_used_is_said():
    G = regulation()
    with pytest.warns(UserWarning, match="edge_color='sign' has no effect on a query"):
        total("a -> b", edge_color="sign")
    with pytest.raises(ValueError, match="give induced=False to Query"):
        nx_motifs.instances(G, Query("a -> b -> c"), induced=False)
    assert len(list(nx_motifs.instances(G, "a -> b -> c", induced=False))) == 4
    G.remove_edge("crp", "crp")
    G.graph["dropped_self_loops"] = 1
    with pytest.warns(UserWarning, match="has none, since reading has dropped them"):
        census(G, motifs="a -> a -> b")
    with pytest.raises(ValueError, match="self-loops of a matrix"):
        census(nx.to_scipy_sparse_array(G), motifs="a -> a -> b")
    with pytest.raises(ValueError, match="its own column 'motif'"):
        nx_motifs.occurrence_table(G, "motif -> b")


def test_a_stored_result_keeps_a_functions_name_and_cannot_run_it():
    def strong():
        return Query("a -> b", where={("a", "b"): {"score": lambda score: score >= 5}})

    stored = pickle.loads(pickle.dumps(census(regulation(), motifs=strong())))
    assert stored[strong()] == stored["a -> b"] == 3
    assert "a->b.score meets <lambda>" in repr(stored)
    with pytest.raises(ValueError, match="keeps only the name of the function"):
        total(list(stored))
