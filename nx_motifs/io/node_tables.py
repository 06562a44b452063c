"""A table of nodes, whose other columns become their attributes."""

import re
from typing import Any

from nx_motifs.core.checks import listed, some, warn
from nx_motifs.io.formats.arrow_tables import arrow_format, read_arrow_table
from nx_motifs.io.headers import drop_titles, usual_width
from nx_motifs.io.rows import MISSING, Row, Rows, is_number
from nx_motifs.io.sources import open_content
from nx_motifs.io.text import read_pieces
from nx_motifs.io.workbooks import is_workbook, read_sheet

Table = dict[str, list[Any]]  # by column. None is no value.


def _from_frame(frame: Any) -> Table:
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index()
    if not frame.columns.is_unique:
        raise ValueError("two columns of nodes= have the same name; rename one")
    return {
        str(name): [
            None if is_missing else value
            for value, is_missing in zip(cells.tolist(), cells.isna(), strict=True)
        ]
        for name, cells in frame.items()
    }


def _rows_of(source: Any, encoding: str | None) -> tuple[Rows, list[Row]]:
    with open_content(source) as content:
        if is_workbook(content):
            rows = Rows(content.name, [read_sheet(content, None, None).text], "\t")
        elif format := arrow_format(content):
            rows = Rows(content.name, read_arrow_table(content, format), "\t")
        else:
            rows = Rows(content.name, read_pieces(content, encoding, of_table=True))
        drop_titles(rows, 2)
        body = list(rows)
    # A name may begin with #, and so may the header. A true comment only names no node.
    width = usual_width(body)
    marked = [
        row
        for row, _ in rows.marked_rows()
        if body and row.line > body[0].line and len(row.cells) == width
    ]
    return rows, body + marked


def _typed(rows: Rows, body: list[Row], column: int) -> list[Any]:
    """Return a column's cells, as numbers if all are. An empty one is None."""
    cells = [row.cell(column) for row in body]
    filled = {cell for cell in cells if cell.lower() not in MISSING}
    if filled and all(is_number(cell) and not re.match(r"0\d", cell) for cell in filled):
        return [rows.number(row, column) for row in body]
    return [cell or None for cell in cells]


def _from_file(source: Any, encoding: str | None, nodes: set[str]) -> tuple[Table, Table]:
    """Return the columns as they are written, and as attributes. Without a header, they count."""
    rows, body = _rows_of(source, encoding)
    if not body:
        raise ValueError(f"{rows.name} is empty")
    width = max(len(row.cells) for row in body)
    commented = [row for row in rows.comment_rows()[:1] if len(row.cells) == width]
    is_node = not nodes.isdisjoint(body[0].cells)
    header = (commented[0] if commented else Row(0, [])) if is_node else body.pop(0)
    cells = [""] * (len(header.cells) == width - 1) + header.cells  # R's row names have none.
    names = [Row(0, cells).cell(i) or f"column {i + 1}" for i in range(width)]
    if len(set(names)) < width:
        raise rows.error(header.line, "two columns have the same name; rename one")
    written = {name: [row.cell(i) for row in body] for i, name in enumerate(names)}
    return written, {name: _typed(rows, body, i) for i, name in enumerate(names)}


def add_node_table(G: Any, table: Any, first_names: list[str], encoding: str | None) -> None:
    """Give nodes the attributes in their rows. The table may use the names that they first had."""
    namings = [dict(zip(names, G, strict=True)) for names in (G, first_names)]
    if hasattr(table, "columns"):
        written = attributes = _from_frame(table)
    else:
        written, attributes = _from_file(table, encoding, {*G, *first_names})
    keys = {name: list(map(str, cells)) for name, cells in written.items()}
    choices = [(name, naming) for naming in namings for name in keys]
    key, node_of = max(choices, key=lambda pair: len(pair[1].keys() & keys[pair[0]]))
    if not node_of.keys() & keys[key] or len(keys) < 2:
        raise ValueError(
            f"nodes= needs a column with the network's nodes, such as {some(G)}, and another "
            f"beside it; it has {listed(keys)}, of which the first begins with {some(keys[key])}"
        )
    found: dict[str, dict[str, Any]] = {}
    for row, name in enumerate(keys[key]):
        if name not in node_of:
            G.graph["dropped_node_rows"] += 1
            continue
        cells = ((column, values[row]) for column, values in attributes.items() if column != key)
        data = {column: value for column, value in cells if value is not None}
        if found.setdefault(node_of[name], data) != data:
            raise ValueError(f"nodes= has two rows for {name!r} that differ; keep one")
    G.add_nodes_from(found.items())
    if missing := [node for node in G if node not in found]:
        warn(
            f"{len(missing):,} nodes have no row in the column {key!r} of their table, such as "
            f"{some(missing)}"
        )
