"""Whole columns, which pandas splits in blocks, against one row at a time."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from network_files import edges, read

from nx_motifs.io import delimited, sources

CELLS = st.sampled_from(
    ["a", "007", "7", "7.0", "NA", "True", "nan", "x", "é"] * 3
    + ["", " b", "c d", "#e", "'=f", "g\x0bh", "\\", ";", "-", 'i"j', "k\nl", "m\r\n#n", "o\tp"]
)


@given(
    st.lists(st.lists(CELLS, min_size=1, max_size=4)),
    st.sampled_from("\t, |"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([30, 9999]),
)
def test_pandas_splits_a_table_as_csv_does(table, delimiter, ending, block):
    csv.writer(file := io.StringIO(newline=""), delimiter=delimiter).writerows([["x"], *table])
    pieces = [line.removesuffix("\r\n") + ending for line in io.StringIO(file.getvalue(), "")]
    by_rows, by_columns = (delimited.TextRows("twin", pieces, delimiter) for _ in range(2))
    expected = sorted(row[:2] for row in [*by_rows, *by_rows.comments.values()])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "_BLOCK", block)
        cells = by_columns.cells()
    rows = map(cells.row, range(len(cells.lines)))
    assert [row[:2] for row in rows if row.cells] == expected


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(sources, "_CHUNK", 500)
    monkeypatch.setattr(delimited, "_BLOCK", 1500)


@pytest.mark.parametrize("header", ["protein1 protein2 combined_score", "from to score"])
def test_a_long_file_gives_its_edges_and_the_lines_of_its_faults(small_blocks, header):
    expected = [(f"p{i:04}", f"q{i % 7}", i + 1) for i in range(2000)]
    lines = [header, *(f"{u} {v} {score}" for u, v, score in expected)]
    lines[900:900] = ["# a comment of more words than a row has", "", header]
    G = read("\n".join(lines), min_score=701)
    assert (edges(G, "score"), G.graph["dropped_comments"]) == (expected[700:], 1)
    for fault, message in ("a b many", "'many' is not a number"), ("a", ""), ('a "b 1', "a quote"):
        with pytest.raises(ValueError, match=f"line 1501: {message}"):
            read("\n".join([*lines[:1500], fault, *lines[1500:]]))


def test_cells_of_several_lines_may_lie_across_blocks(small_blocks):
    rows = [(f"p{i:03}", "q", "one\ntwo\nthree") for i in range(300)]
    csv.writer(file := io.StringIO()).writerows([("pre", "post", "note"), *rows])
    assert edges(read(file.getvalue()), "note") == rows
    with pytest.raises(ValueError, match="line 902: expected two nodes"):
        read(file.getvalue() + "alone\n")
