"""Blocks that pandas splits, and columns that the collector takes, against one row at a time."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges, read

from nx_motifs.io import columns, rows, sources
from nx_motifs.io.collector import Collector
from nx_motifs.io.text import Piece

CELLS = st.sampled_from(
    ["a", "007", "7", "7.0", "NA", "True", "nan", "x", "é"] * 4
    + ["", " b", "c d", "#e", "'=f", "g\x0bh", "i\u2003j", "\\", ";", "-"]
)


def rows_of(block):
    return [block.row(i) for i in range(len(block.lines))]


@given(st.lists(st.lists(CELLS, min_size=1, max_size=4), min_size=1), st.sampled_from("\t, |"))
def test_pandas_splits_a_block_as_we_do_or_leaves_it(table, delimiter):
    piece = Piece(5, "\n".join(map(delimiter.join, table)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(columns, "_WORTH_PANDAS", 0)
        block = columns._split_by_pandas([piece], delimiter, 3)
    if block is not None:
        slowly = rows.Rows("twin", [], delimiter).parse(piece.numbered_lines())
        assert rows_of(block) == list(slowly)


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(sources, "_CHUNK", 500)
    monkeypatch.setattr(columns, "_BLOCK", 1500)
    monkeypatch.setattr(columns, "_WORTH_PANDAS", 0)


def test_numbers_that_are_names_stay_as_written_in_plain_blocks(small_blocks):
    block = columns._split_by_pandas([Piece(1, "007 1.0\n7 1")], " ", 2)
    assert rows_of(block) == [(1, ["007", "1.0"]), (2, ["7", "1"])]


@pytest.mark.parametrize("header", ["protein1 protein2 combined_score", "from to score"])
def test_a_long_file_gives_its_edges_and_the_lines_of_its_faults(small_blocks, header):
    expected = [(f"p{i:04}", f"q{i % 7}", i + 1) for i in range(2000)]
    lines = [header, *(f"{u} {v} {score}" for u, v, score in expected)]
    lines[900:900] = ["# a comment", ""]
    assert edges(read("\n".join(lines), min_score=701), "score") == expected[700:]
    for fault, message in (("a b many", "'many' is not a number"), ("a", "")):
        with pytest.raises(ValueError, match=f"line 1501: {message}"):
            read("\n".join([*lines[:1500], fault, *lines[1500:]]))


RECORDS = st.lists(
    st.tuples(
        st.sampled_from("abc"),
        st.sampled_from("abcd"),
        st.sampled_from([None, 1, 2.5, 4]),
        st.sampled_from([None, "pp", "pd"]),
        st.sampled_from([None, "x", "y", "z"]),
    ),
    min_size=1,
)


@given(RECORDS, st.booleans(), st.sampled_from([None, 2]), st.sampled_from([None, "pp"]))
def test_columns_give_the_graph_that_their_rows_give(records, directed, min_score, kind):
    names = "score", "interaction_type", "note"
    records = [("y", "z", 9, "pp", None), *records]
    by_rows, by_columns = (Collector("twin", directed, min_score, kind) for _ in range(2))
    for u, v, *values in records:
        by_rows.add(u, v, {k: x for k, x in zip(names, values, strict=True) if x is not None})
    sources, targets, *others = map(columns.Column.of, zip(*records, strict=True))
    by_columns.add_columns(sources, targets, dict(zip(names, others, strict=True)))
    G, H = by_rows.finish("twin"), by_columns.finish("twin")
    assert (list(G), list(G.edges(data=True)), G.graph) == (
        list(H),
        list(H.edges(data=True)),
        H.graph,
    )
