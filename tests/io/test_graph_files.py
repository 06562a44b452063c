"""The formats that list nodes and edges, at the corners of their specifications."""

import json

import pytest
from network_files import edges, read, sides

from nx_motifs import Motif

PAJEK = {
    "unlisted vertices": ('*Vertices 3\n2 "b"\n*Edges\n1 2\n3 2\n', [("1", "b"), ("3", "b")]),
    "repeated labels": ("*Vertices 2\n1 a\n2 a\n*Edges\n1 2\n", [("a (1)", "a (2)")]),
    "quotes": ('*vertices 2\n1 "5"disk" 0.1 0.2\n2 it\'s\n*edges\n1 2\n', [('5"disk', "it's")]),
    "from zero": ("*Vertices 2\n0 a\n1 b\n*Arcs\n1 0\n", [("b", "a")]),
    "ends by label": ('*Vertices 2\n1 a\n2 "b c"\n*Arcs\n"b c" a\n', [("b c", "a")]),
    "times": ("*Vertices 2\n1 a [1-3, 7]\n2 b [2-*]\n*Arcs\n1 2 1 [2, 3]\n", [("a", "b")]),
    "lists": (
        "*Vertices 3\n*Arcslist\n1 2 3\n3\n*Edgeslist\n2 3\n",
        [("1", "2"), ("1", "3"), ("2", "3"), ("3", "2")],
    ),
    "wrapped matrix": ("*Vertices 2\n*Matrix\n0.0\n0.5 0.0\n0.0\n", [("1", "2")]),
    "vector after": (
        "*Vertices 2\n*Arcs\n*Edges\n2 1\n*Vector v\n*Vertices 2\n9\n9\n",
        [("1", "2")],
    ),
}
DL = {
    "labels": ("dl n=2\nlabels:\nx,y\ndata:\n0 1\n0 0\n", [("x", "y")]),
    "labels by line": ("DL N = 2\nLABELS:\nx x\ny\nDATA:\n0 0 1 0\n", [("y", "x x")]),
    "embedded": ("dl n=2 labels embedded data:\ny x\nx 1 0\ny 0 0\n", [("x", "y")]),
    "lower half": ("dl n=3 format=lowerhalf diagonal=absent\ndata:\n0\n1 0\n", [("1", "3")]),
    "upper half": ("dl n=2 format=uh\ndata:\n0 1\n0\n", [("1", "2")]),
    "edge list": ("dl\nformat = edgelist1\nn = 3\nlabels embedded:\ndata:\ny x 2\n", [("y", "x")]),
    "node list": ("dl n=3 format=nodelist1\ndata:\n1 2 3\n2\n", [("1", "2"), ("1", "3")]),
    "two modes": ("dl nr=2 nc=2 format=edgelist2\ndata:\n1 1\n", [("column 1", "row 1")]),
}


@pytest.mark.parametrize(
    ("content", "expected"), [*PAJEK.values(), *DL.values()], ids=[*PAJEK, *DL]
)
def test_pajek_and_dl_as_they_are_written(content, expected):
    assert edges(read(content)) == expected


def test_pajek_relations_weights_and_modes():
    G = read('*Vertices 3 1\n*Arcs :1 "eats"\n*Arcs\n1: 1 2 0.5 c Red\n7: 1 3\n')
    assert edges(G, "interaction_type") == [("1", "2", "eats"), ("1", "3", "7")]
    assert edges(G, "score") == [("1", "2", 0.5), ("1", "3", 1)]
    assert (G.edges["1", "2"]["c"], sides(G)) == ("Red", [["1"], ["2", "3"]])


def test_one_of_the_matrices_of_dl():
    content = "dl n=2 nm=2\nlevel labels:\nlove\nhate\ndata:\n0 1 0 0\n0 0 3 0\n"
    assert edges(read(content, network="hate"), "score") == [("2", "1", 3)]
    with pytest.raises(ValueError, match="'love', 'hate'"):
        read(content)


def graphml(body, keys=""):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


def test_graphml_may_mix_directions_nest_and_leave_values_to_defaults():
    keys = (
        '<key id="kind" for="node"><default>gene</default></key>'
        '<key id="w" attr.name="weight" attr.type="int" for="edge"><default>5</default></key>'
    )
    body = (
        '<node id="a"><port name="p"/><data key="kind">tf</data></node><node id="b">'
        '<graph edgedefault="directed"><node id="c"/><edge source="c" target="b"/></graph></node>'
        '<edge source="a" target="b"><data key="w">2</data></edge>'
        '<edge source="a" target="c" directed="true"/>'
    )
    G = read(graphml(body, keys))
    assert edges(G, "score") == [("a", "b", 2), ("a", "c", 5), ("b", "a", 2), ("c", "b", 5)]
    assert dict(G.nodes("kind")) == {"a": "tf", "b": "gene", "c": "gene"}


def test_gexf_has_labels_defaults_and_a_type_for_each_edge():
    G = read(
        '<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">'
        '<attributes class="node"><attribute id="0" title="layer" type="integer">'
        "<default>1</default></attribute></attributes>"
        '<nodes><node id="0" label="a"><attvalues><attvalue for="0" value="4"/></attvalues></node>'
        '<node id="1" label="b"/><node id="2"/></nodes><edges><edge source="0" target="1"/>'
        '<edge source="1" target="2" type="mutual" weight="3"/></edges></graph></gexf>'
    )
    assert edges(G, "score") == [("2", "b", 3), ("a", "b", 1), ("b", "2", 3)]
    assert dict(G.nodes("layer")) == {"a": 4, "b": 1, "2": 1}


@pytest.mark.parametrize(
    "document",
    [
        {"nodes": [{"name": "b"}, {"name": "a"}], "links": [{"source": 1, "target": 0}]},
        {"nodes": [{"id": "b"}, {"id": "a"}], "links": [{"source": 1, "target": 0}]},
        {"nodes": ["a", "b"], "edges": [{"source": {"id": "a"}, "target": "b"}]},
        [
            {"data": {"id": "a"}},
            {"data": {"id": 7, "name": "b"}},
            {"data": dict(source="a", target=7)},
        ],
    ],
)
def test_the_layouts_of_json(document):
    assert edges(read(json.dumps(document))) == [("a", "b")]


def test_leda_labels_may_have_spaces_or_be_missing():
    head = "# made by hand\nLEDA.GRAPH\nstring\nstring\n"
    body = "2\n|{heat shock}|\n|{}|\n1\n1 2 0 |{turns on}|\n"
    assert edges(read(head + body), "label") == [("heat shock", "2", "turns on")]
    assert not read(head + "-2\n" + body).is_directed()


def test_graph6_may_have_its_header():
    assert edges(read(">>digraph6<<&BP?\n")) == [("0", "1"), ("1", "2")]
    assert len(read("Bw\nBg\n", network=2).edges) == 2
    assert Motif.from_label(">>graph6<<Bw\n") == Motif.from_label("Bw")
    assert Motif.from_label(">>digraph6<<&BP?").name == "021C"


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("*Vertices 2\n*Arcs\n1 3\n", {}, "line 3: '3' is none of the 2 vertices"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", {}, "3 cells follow, and not 2 by 2"),
        ("*Vertices 2\n*Arcs\n1 2\n*Events\nAA 1 2\n", {}, r"line 4: \*events"),
        ("*Vertices 2000000000\n*Arcs\n1 2\n", {}, "too many nodes"),
        ("dl n=3\ndata:\n0 1 0\n", {}, "fewer cells"),
        ("dl n=2 format=blockmatrix\ndata:\n", {}, "blockmatrix"),
        ("LEDA.GRAPH\nvoid\nvoid\n2\n|{a}|\n|{b}|\n2\n1 2 0 |{}|\n", {}, "number of edges"),
        (graphml("<hyperedge/>"), {}, "hyperedges"),
        (graphml('<edge source="a"/>'), {}, "not valid graphml"),
        ('<graphml><graph id="x"/><graph id="y"/></graphml>', {}, "'x', 'y'; pick one"),
        ('{"nodes": ["a"], "links": [{"source": "a", "target": "z"}]}', {}, "not list both"),
        ('{"graph": 1}', {}, "JSON with the keys 'graph'"),
        (
            "graph [ node [ id 1 ] edge [ source 1 target 1 value 2 ] ]",
            dict(min_score=1),
            "'value'",
        ),
        ("a b\n", dict(network="x"), "only one network"),
        ("a b\n", dict(format="npy"), "no binary file"),
        ('<?xml version="1.0"?>\n<graph label="x"/>', {}, "XGMML; open it in Cytoscape"),
        ('[{"numberVerification": []}]', {}, "CX; open it in Cytoscape"),
        ("digraph G {\na -> b;\n}\n", {}, "DOT"),
        ("<!DOCTYPE html>\n<html lang='en'>", {}, "a web page"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_cannot_be_read_is_named(content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)
