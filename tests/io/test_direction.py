"""Whether a file is read as directed."""

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges, read, written

import nx_motifs

ONE_WAY, SOME_BACK, ALL_BACK = "x,y,1\ny,z,2\n", "x,y,1\ny,z,2\ny,x,3\n", "x,y,1\ny,x,1\n"
ASKS = None


@pytest.mark.parametrize(
    ("header", "readings"),
    [
        ("pre,post,n\n", (True, True, True)),
        ("TF,target,n\n", (True, True, True)),
        ("protein1,protein2,n\n", (False, False, False)),
        ("bait,prey,n\n", (False, False, False)),
        ("source,target,n\n", (False, True, False)),
        ("from,to,n\n", (False, True, False)),
        ("V1,V2,V3\n", (False, ASKS, False)),
        ("left,right,n\n", (False, ASKS, False)),
        ("", (False, ASKS, False)),
    ],
)
def test_the_header_comes_before_the_pairs(header, readings):
    for body, directed in zip((ONE_WAY, SOME_BACK, ALL_BACK), readings, strict=True):
        if directed is ASKS:
            with pytest.raises(ValueError, match=r"2 of its 3 rows.*'x', 'y', '1'.*directed=True"):
                read(header + body)
        else:
            assert read(header + body).is_directed() == directed
        for asked in True, False:
            assert read(header + body, directed=asked).is_directed() == asked


def test_only_an_assumption_is_called_one():
    assert "assumed" in read(ONE_WAY).graph["how_read"]
    for G in read(ALL_BACK), read(ONE_WAY, directed=False), read("pre,post,n\n" + ONE_WAY):
        assert "assumed" not in G.graph["how_read"]


def test_pairs_both_ways_with_other_values_are_no_mirror_images():
    assert read("from,to,flow\nx,y,1\ny,x,2\n").is_directed()
    assert not read(",from,to\n0,x,y\n1,y,x\n").is_directed()


@pytest.mark.parametrize(
    ("format", "content"), [("mfinder", "1 2 1\n"), ("kavosh", "2\n1 2\n"), ("fanmod", "0 1\n")]
)
def test_a_programs_format_is_directed_only_if_it_is_named(format, content):
    assert read(content, format=format).is_directed()
    assert not read(content).is_directed()


def test_a_zero_for_the_way_back_gives_a_direction():
    assert edges(read("x y 0\ny x 1\ny z 1\nz y 1\n")) == [("y", "x"), ("y", "z"), ("z", "y")]


TYPED = st.lists(
    st.tuples(
        st.sampled_from("uvw"),
        st.sampled_from("uvwxy"),
        st.sampled_from(["chemical", "electrical"]),
        st.integers(1, 3),
    )
)


@given(TYPED, st.sampled_from([None, True, {"Chemical"}]))
def test_two_way_types_are_mutual_arcs_however_often_they_are_listed(rows, directed):
    rows = [("y", "z", "chemical", 9), *(row for row in rows if row[0] != row[1])]
    expected = {}
    for u, v, kind, n in {*rows, *((v, u, k, n) for u, v, k, n in rows if k == "electrical")}:
        back = rows.count((v, u, kind, n)) if kind == "electrical" else 0
        expected[u, v] = expected.get((u, v), 0) + n * max(rows.count((u, v, kind, n)), back)
    text = "pre,post,type,synapses\n" + "".join("{},{},{},{}\n".format(*row) for row in rows)
    assert edges(read(text, directed=directed), "weight") == sorted(
        (*a, n) for a, n in expected.items()
    )


def test_types_that_we_do_not_know_beside_one_way_ones_are_asked_about():
    sif = "x pd y\ny sticks z\nz pp x\n"
    with pytest.raises(ValueError, match=r"beside 'sticks'.*directed=\{'pd'\}"):
        read(sif, format="sif")
    assert len(read(sif, format="sif", directed={"pd"}).edges) == 5
    assert len(read(sif, format="sif", directed={"pd", "sticks", "pp"}).edges) == 3
    with pytest.raises(ValueError, match=r"types 'dp', which.*lacks.*'pd', 'pp', 'sticks'"):
        read(sif, format="sif", directed={"dp"})
    with pytest.raises(TypeError, match="set of the interaction types"):
        read(sif, directed="pd")


def test_types_speak_for_cytoscapes_graphml_and_not_for_a_format_that_states_more():
    G = nx.DiGraph([("1", "2", {"interaction": "pp"}), ("2", "3", {"interaction": "pd"})])
    assert len(read(written(lambda file: nx.write_graphml(G, file))).edges) == 2
    nx.set_node_attributes(G, {node: int(node) for node in G}, "SUID")
    assert len(read(written(lambda file: nx.write_graphml(G, file))).edges) == 3


def test_means_of_a_pairs_rows_are_weighted_by_their_counts():
    rows = ["a,b,left,3,0.2", "a,b,right,1,0.6", "a,b,top,9,", "b,c,left,3,0.1"]
    G = read("\n".join(["pre,post,neuropil,syn_count,gaba_avg", *rows]))
    assert G["a"]["b"]["gaba_avg"] == pytest.approx(0.3)
    assert G["b"]["c"]["gaba_avg"] == 0.1
    assert G["a"]["b"]["neuropil"] == ("left", "right", "top")


def test_stored_measurements_that_stand_both_ways_are_undirected(tmp_path):
    pytest.importorskip("pyarrow")
    once = pd.DataFrame({"source": range(300), "target": range(1, 301)})
    once["weight"] = 1 + once["target"] / 307
    back = once.rename(columns={"source": "target", "target": "source"})
    pd.concat([once, back], ignore_index=True).to_feather(path := tmp_path / "edges.feather")
    table = nx_motifs.read_edges(path)
    assert (table.directed, table.edges["weight"].tolist()) == (False, once["weight"].tolist())


def test_one_misspelt_type_does_not_hide_the_column_of_types():
    with pytest.raises(ValueError, match=r"one-way types beside 'chemical\.'"):
        read("source,target,kind\na,b,chemical.\nb,c,chemical\nc,d,chemical\n")
