"""Tables within Parquet, Feather and zip files."""

import io
import sys
import zipfile

import pandas as pd
import pytest
from network_files import edges, read, written

pytestmark = pytest.mark.versions
BIG = 720575940600000001  # as FlyWire's ids are, which a float cannot hold
SYNAPSES = pd.DataFrame(
    {
        "id": [1, 2, 3],
        "pre_root_id": [BIG, BIG, BIG + 1],
        "post_root_id": [BIG + 1, BIG + 1, BIG + 2],
        "neuropil": ['a\t"b"', "#c\nd", None],
        "syn_count": [3, 4, 5],
    }
)


def saved(frame, format):
    pytest.importorskip("pyarrow")
    return written(getattr(frame, f"to_{format}"))


@pytest.mark.parametrize("format", ["parquet", "feather"])
def test_a_binary_table_keeps_its_ids_and_its_text(format):
    content = saved(SYNAPSES, format)
    G = read(content)
    first, second, third = (str(BIG + i) for i in range(3))
    assert edges(G, "score") == [(first, second, 7), (second, third, 5)]
    assert set(G.edges[first, second]["neuropil"]) == {'a\t"b"', "#c\nd"}
    with pytest.raises(ValueError, match=format):
        read(content[:-40])


def test_columns_that_are_numbered_lose_no_edge():
    frame = pd.DataFrame([[0, 1], [1, 2]], columns=["0", "1"])
    assert edges(read(saved(frame, "parquet"))) == [("0", "1"), ("1", "2")]
    assert edges(read(frame.to_csv(index=False), header=True)) == [("0", "1"), ("1", "2")]


def test_an_id_is_one_node_as_a_float_and_as_an_integer_unless_it_has_lost_digits():
    frame = pd.DataFrame({"pre": [10**15, 10**15 + 1], "post": [1e15 + 1, 5.0]})
    for content in saved(frame, "parquet"), written(frame.to_excel, index=False):
        assert list(read(content)) == [str(10**15), str(10**15 + 1), "5"]
    with pytest.raises(ValueError, match="saved as floats"):
        read(saved(SYNAPSES.astype({"post_root_id": float}), "feather"))


def test_stored_types_stay_and_a_missing_node_is_named():
    frame = SYNAPSES.assign(is_sure=[True, True, False], gaba=[0.25, 0.5, None])
    G = read(saved(frame.assign(place=[[1, 2], [1, 2], [3, 4]]), "feather"))
    first, second = (data for *_, data in G.edges(data=True))
    assert (first["gaba"], second["place"]) == ((0.25, 0.5), "[3, 4]")
    assert second["is_sure"] is False
    assert "gaba" not in second
    with pytest.raises(ValueError, match="line 3: expected two nodes"):
        read(saved(frame.assign(pre_root_id=pd.array([BIG, None, BIG])), "parquet"))


def test_a_matrix_keeps_the_labels_in_its_index():
    matrix = pd.DataFrame([[0, 2], [0, 0]], ["a", "b"], ["a", "b"])
    assert edges(read(saved(matrix, "parquet"), directed=True), "score") == [("a", "b", 2)]


def test_a_table_of_nodes_may_be_binary():
    table = saved(pd.DataFrame({"id": ["a", "b"], "kind": ["x", "y"]}), "parquet")
    assert dict(read("a b\n", nodes=io.BytesIO(table)).nodes("kind")) == {"a": "x", "b": "y"}


def test_without_pyarrow_the_error_says_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ImportError, match="Parquet, which needs pyarrow"):
        read(b"PAR1\x15\0\0")


def test_the_table_of_edges_is_found_among_an_archives_files():
    files = {
        "web/README.md": "About us",
        "web/nodes.csv": "id,mass\na,1\n",
        "web/gprops.csv": "name,value\n",
        "web/edges.csv": "# source, target\na,b\n",
        "web/prey.csv": "x,y\n",
    }
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    G = read(buffer.getvalue())
    assert edges(G) == [("a", "b")]
    assert "edges.csv" in G.graph["how_read"]
    assert len(read(buffer.getvalue(), network="prey", header=False)) == 2
