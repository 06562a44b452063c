"""draw_motif takes our own columns, and writes roles or an occurrence at the nodes."""

import io
from xml.etree import ElementTree

import matplotlib
import networkx as nx
import pytest
from matplotlib.colors import same_color
from matplotlib.patches import Circle, Polygon

import nx_motifs
from nx_motifs import Motif, MotifFeatures, OrbitFeatures, draw_motif
from nx_motifs.core.sketch import PALE

matplotlib.use("agg")
KARATE = nx.karate_club_graph()


def brought_out(ax, kind):
    shapes = [patch for patch in ax.patches if isinstance(patch, kind)]
    return tuple(i for i, one in enumerate(shapes) if not same_color(one.get_facecolor(), PALE))


@pytest.mark.parametrize("column", ["paw:1", "paw__1", ("paw", 1), (Motif("paw"), 1)])
def test_an_orbit_is_brought_out(column):
    assert brought_out(draw_motif(column), Circle) == Motif("paw").orbits[1] == (1, 2)
    of_edges = draw_motif(column, by="edge")
    assert [Motif("paw").edges[i] for i in brought_out(of_edges, Polygon)] == [(1, 2)]
    assert "of edges" in of_edges.get_xlabel().replace("\n", " ")


@pytest.mark.parametrize(
    "features",
    [
        MotifFeatures((1, 2), node_color="club"),
        OrbitFeatures(2, node_color="club"),
        OrbitFeatures(motifs="a -- b -- c"),
    ],
)
def test_each_column_of_a_transformer_can_be_drawn_by_its_name(features):
    for name in features.fit([KARATE]).get_feature_names_out():
        ax = draw_motif(name)
        ax.figure.canvas.draw()
        assert ax.get_title()[-4:] == name[-4:]


def test_labels_are_the_roles_or_an_occurrence():
    G = nx.DiGraph([("crp", "$gal"), ("$gal", "galE"), ("crp", "galE")])
    row = nx_motifs.occurrence_table(G, "ffl").iloc[0]
    for labels in next(nx_motifs.instances(G, "ffl")), row, row.to_dict():
        ax = draw_motif("ffl", labels=labels)
        assert [text.get_text() for text in ax.texts] == ["galE", "$gal", "crp"]
    roles = [text.get_text() for text in draw_motif("ffl", labels=True).texts]
    assert roles == ["target", "intermediate", "regulator"]


@pytest.mark.parametrize(
    ("motif", "labels", "message"),
    [
        ("paw:3", None, "no orbit 3 of nodes; it has 0, 1, 2"),
        (("paw", -1), None, "from 0 to 2"),
        ("ffl", "abc", "in the order of the roles"),
        ("ffl", {"a", "b", "c"}, "in the order of the roles"),
        ("ffl", ("a", "b"), "has 2 nodes, but the pattern has 3"),
        ("ffl", {"target": 1}, "no node for the roles 'intermediate'"),
    ],
)
def test_what_cannot_be_drawn_is_refused(motif, labels, message):
    with pytest.raises((TypeError, ValueError), match=message):
        draw_motif(motif, labels=labels)


def test_control_characters_in_names_leave_every_svg_well_formed():
    G = nx.relabel_nodes(nx.complete_graph(4), lambda node: f"a\x01{node}")
    nx.set_node_attributes(G, "b\x1b", "kind\x02")
    query = nx_motifs.Query("a -- b -- c", where={"a": {"kind\x02": "b\x1b"}}, name="bell\x07")
    assert "bell\\x07" in "".join(ElementTree.fromstring(query._repr_svg_()).itertext())
    for ax in (
        nx_motifs.draw_motif(query, labels=list(G)[:3]),
        nx_motifs.census(G, motifs=query).plot(),
        nx_motifs.orbit_profile(G, 3, node_color="kind\x02").plot(),
        nx_motifs.compare_networks({"c\x03": nx.karate_club_graph()}, n_random=2).plot(),
    ):
        ax.figure.savefig(file := io.StringIO(), format="svg")
        assert ElementTree.fromstring(file.getvalue()).tag.endswith("svg")
