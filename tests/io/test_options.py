"""Repeated rows, self-loops and tables of nodes."""

import io

import igraph
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges, read

NAMES = st.sampled_from("abcd")
ROWS = st.lists(st.tuples(NAMES, NAMES, st.integers(1, 9)), min_size=1, max_size=30)
MERGES = {"max": max, "sum": sum, "mean": lambda some: sum(some) / len(some), "count": len}


def as_text(rows):
    return "pre,post,score\n" + "".join(f"{u},{v},{score}\n" for u, v, score in rows)


@given(ROWS, st.sampled_from(list(MERGES)), st.booleans(), st.booleans(), st.integers(0, 9))
def test_repeated_rows_merge_as_a_plain_loop_does(rows, repeats, directed, self_loops, least):
    by_pair = {}
    for u, v, score in rows:
        if self_loops or u != v:
            by_pair.setdefault((u, v) if directed else tuple(sorted((u, v))), []).append(score)
    merged = [(*pair, MERGES[repeats](scores)) for pair, scores in by_pair.items()]
    expected = sorted(edge for edge in merged if edge[2] >= least)
    options = dict(directed=directed, repeats=repeats, self_loops=self_loops, min_score=least)
    if expected:
        assert edges(read(as_text(rows), **options), "score") == expected
    elif merged:
        with pytest.raises(ValueError, match=r"no edge.*reaches min_score"):
            read(as_text(rows), **options)


@pytest.mark.parametrize("repeats", ["sum", "mean", "max"])
def test_repeated_rows_merge_as_in_igraph(repeats):
    rows = [(i * i % 31, i * 7 % 29 + 31, i % 11 + 1) for i in range(3000)]
    judge = igraph.Graph.TupleList(rows, directed=True, weights=True)
    judge.simplify(combine_edges=repeats)
    names = list(map(str, judge.vs["name"]))
    expected = {(names[e.source], names[e.target]): e["weight"] for e in judge.es}
    G = read(as_text(rows), directed=True, repeats=repeats)
    assert {(u, v): score for u, v, score in G.edges(data="score")} == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "score", "is_weight"),
    [
        *((f"pre,post,{name}\n", 7, True) for name in ("weight", "synapses", "syn_count", "Freq")),
        *((f"pre,post,{name}\n", 4, False) for name in ("score", "confidence", "combined_score")),
        ("", 7, True),
    ],
)
def test_counts_add_up_and_confidences_give_their_highest(header, score, is_weight):
    G = read(header + "x,y,3\nx,y,4\ny,z,2\n", min_score=4)
    assert edges(G, "score") == [("x", "y", score)]
    assert G.edges["x", "y"].get("weight") == (score if is_weight else None)


def test_unnamed_fractions_may_be_confidences_and_so_do_not_add_up():
    assert edges(read("x y 0.5\nx y 0.75\n"), "weight") == [("x", "y", 0.75)]


def test_each_column_merges_by_its_own_kind():
    G = read("pre,post,confidence,synapses,note\nx,y,0.5,3,p\nx,y,0.75,4,q\nx,y,,,\n")
    expected = dict(confidence=0.75, score=0.75, synapses=7, weight=7, note=("p", "q"))
    assert G.edges["x", "y"] == expected


@given(ROWS)
def test_a_row_that_only_mirrors_another_counts_once(rows):
    rows = [("y", "z", 1), *rows]
    expected = {}
    for u, v, weight in {(*sorted((u, v)), weight) for u, v, weight in rows if u != v}:
        times = max(rows.count((u, v, weight)), rows.count((v, u, weight)))
        expected[u, v] = expected.get((u, v), 0) + times * weight
    G = read(as_text(rows).replace("score", "weight"), directed=False)
    assert edges(G, "weight") == sorted((*pair, weight) for pair, weight in expected.items())


def test_a_list_of_all_pairs_twice_may_describe_each_end():
    G = read("gene1,gene2,class1,class2,weight\nx,y,p,q,3\ny,x,q,p,3\n")
    assert edges(G, "weight") == [("x", "y", 3)]


@pytest.mark.parametrize(
    ("content", "options", "n_edges"),
    [
        ("from,to,weight\nx,y,2.5\ny,z,0\n", {}, 1),
        ("from,to,confidence\nx,y,0.5\ny,z,0\n", {}, 1),
        ("x y 1\ny z 0\n", {}, 1),
        ("x y 1\ny z 0\n", dict(min_score=0), 2),
        ("x y 2\ny z 0\n", {}, 2),
        ("from,to,stops\nx,y,1\ny,z,0\n", {}, 2),
    ],
)
def test_a_row_of_zero_is_no_edge_where_that_is_its_meaning(content, options, n_edges):
    G = read(content, **options)
    assert (len(G), len(G.edges), G.graph["dropped_zeros"]) == (3, n_edges, 2 - n_edges)
    assert ("0 was taken for no edge" in G.graph["how_read"]) == (n_edges == 1)


def test_repeats_is_refused_where_it_could_do_nothing():
    with pytest.raises(ValueError, match=r"repeats must be.*'sum'"):
        read("a b 1\n", repeats="total")
    with pytest.raises(ValueError, match="no scores"):
        read("a b\na b\n", repeats="sum")
    assert edges(read("a b\nb a\n", repeats="count"), "score") == [("a", "b", 2)]


def test_dropped_self_loops_counts_nodes():
    assert read("a a\na a\nb b\na b\n").graph["dropped_self_loops"] == 2
    assert edges(read("a a\na a\na b\n", self_loops=True)) == [("a", "a"), ("a", "b")]


WIRING = "007 8\n8 9\n"
CELLS = "kind,id,size\nmotor,007,1.5\nsensory,8,\n,9,3\nglia,10,4\n"
ATTRIBUTES = {"007": dict(kind="motor", size=1.5), "8": dict(kind="sensory"), "9": dict(size=3)}


def test_a_table_of_nodes_gives_their_attributes():
    frame = pd.read_csv(io.StringIO(CELLS), dtype={"id": str})
    for table in io.StringIO(CELLS), frame, frame.set_index("id"):
        G = read(WIRING, nodes=table)
        assert (dict(G.nodes(data=True)), G.graph["dropped_node_rows"]) == (ATTRIBUTES, 1)


def test_a_table_of_nodes_may_use_the_old_names_or_the_new():
    names = {"007": "AS7", "8": "AVA", "9": "VB9"}
    for key in "8", "AVA":
        with pytest.warns(UserWarning, match="2 nodes have no row in the column 'id'"):
            G = read(WIRING, names=names, nodes=io.StringIO(f"id,kind\n{key},inter\n"))
        assert G.nodes["AVA"] == {"kind": "inter"}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,kind\nx,motor\n", "needs a column with the network's nodes"),
        ("id,kind\n8,motor\n8,glia\n", "two rows for '8' that differ"),
        ("id,kind,kind\n8,a,b\n", "two columns have the same name"),
    ],
)
def test_a_table_of_nodes_that_does_not_fit_is_refused(table, message):
    with pytest.raises(ValueError, match=message):
        read(WIRING, nodes=io.StringIO(table))


def test_a_table_of_nodes_may_have_groups_above_its_header():
    nodes = io.StringIO("Details,,Values\nneuron,kind,size\na,motor,1.5\nb,inter,2.5\n")
    assert read("a b\n", nodes=nodes).nodes["a"] == {"kind": "motor", "size": 1.5}
