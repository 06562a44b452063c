"""Columns' names, usual and safe, lead back to what they count."""

import re

import networkx as nx
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from nx_motifs import Motif, MotifFeatures, OrbitFeatures, Query
from nx_motifs.core.column_names import column_name, safe_names
from nx_motifs.core.selection import read_column

SAFE = re.compile("[A-Za-z0-9_]+")
PIECES = st.sampled_from([*"+-._:],|xX0a?\n é😀", "plus", "dot", "and", "x00", "__e_", "__2"])
COLORS = st.lists(PIECES, max_size=4).map("".join) | st.sampled_from([1, -1, 1.5, True, ("a", 2)])


@settings(max_examples=400)
@given(colors=st.tuples(COLORS, COLORS, COLORS), orbit=st.sampled_from([None, 0, 1]))
@example(colors=("x000.", "minu", "x002b"), orbit=1)
def test_both_names_of_a_column_lead_back_to_it(colors, orbit):
    H = nx.DiGraph([(0, 1, {"color": colors[2]})])
    nx.set_node_attributes(H, dict(enumerate(colors)), "color")
    motif = Motif.from_graph(H, node_color="color", edge_color="color")
    column = motif if orbit is None else (motif, orbit)
    (safe,) = safe_names([column_name(column)], [column])
    assert SAFE.fullmatch(safe)
    assert read_column(safe) == read_column(column_name(column)) == column


def test_safe_names_can_be_read_by_people():
    G = nx.DiGraph([(0, 1, {"sign": "+"}), (1, 2, {"sign": "-"}), (0, 2, {"sign": "+"})])
    asked = dict(edge_color="sign", safe_names=True)
    assert MotifFeatures(3, **asked).fit([G]).get_feature_names_out().tolist() == [
        "030T__e_minus_plus_plus"
    ]
    table = MotifFeatures(3, **asked).set_output(transform="pandas").fit_transform([G])
    assert table.columns.tolist() == ["030T__e_minus_plus_plus"]
    names = OrbitFeatures(3, safe_names=True).fit([nx.path_graph(3)]).get_feature_names_out()
    assert names.tolist() == ["path3__0", "path3__1", "triangle__0"]


@pytest.mark.parametrize("by", ["node", "edge"])
def test_the_users_own_names_become_safe_and_stay_distinct(by):
    motifs = [Query("a -> b", name=name, induced=name == "x y") for name in ("x y", "x:y")]
    motifs += ["a -> b -> c, a !-> c", "Feed-Forward", Query("a <-> b", name="é")]
    G = nx.DiGraph([(0, 1)])
    for features in MotifFeatures(motifs=motifs), OrbitFeatures(by=by, motifs=motifs):
        names = features.set_params(safe_names=True).fit([G]).get_feature_names_out()
        assert all(map(SAFE.fullmatch, names)) and len(set(names)) == len(names)
