"""Cytoscape's simple interaction format: a source, a type and its targets on each line."""

import re

from nx_motifs.io.collector import Collector
from nx_motifs.io.formats.edge_headers import named_ends
from nx_motifs.io.header_evidence import judge_first_row
from nx_motifs.io.headers import drop_titles, possible_headers, take_header
from nx_motifs.io.rows import Row, Rows, is_number, simplified, tolerant_split
from nx_motifs.io.text import Piece, joined

_USUAL_TYPES = {"pp", "pd", "pr", "gl"}
_MARKED_NAME = re.compile(r"[#%/]+[^\s#%/]")
_INNER_TAB = re.compile(r"\S *\t\s*\S")


def _is_wider_table(rows: Rows, linked: list[list[str]]) -> bool:
    """Tell whether rows of one width have a header, or further columns that are no targets."""
    width, *other_widths = set(map(len, linked))
    if other_widths or width < 3 or len(rows.sample) < 2:
        return False
    if width == 3:
        return (
            not _is_header([*map(simplified, rows.sample[0].cells)])
            and judge_first_row(rows, 3) is not False
        )
    sources, _, *others = map(set, zip(*linked, strict=True))
    nodes = sources | others[0]
    return len(rows.sample) > 4 or not all(targets & nodes for targets in others[1:])


def looks_like_sif(rows: Rows, body: list[Row]) -> bool:
    """Tell whether the second column holds a few words that are no nodes."""
    linked = [row.cells for row in body if len(row.cells) > 1]
    if linked and _is_wider_table(rows, linked):
        return False
    by_spaces = [cells for _, line in rows.first_lines if len(cells := line.split()) > 1]
    if by_spaces and all(len(cells) > 2 and cells[1] in _USUAL_TYPES for cells in by_spaces):
        return True
    full = [cells for cells in linked if len(cells) > 2]
    types = {cells[1] for cells in full}
    sources = {cells[0] for cells in full}
    targets = {cell for cells in full for cell in cells[2:]}
    if not full or 2 * len(full) < len(linked) or any(map(is_number, types)):
        return False
    for row, names in possible_headers(rows):
        if named_ends(names) and row.cell(1) not in types and not _is_header(names):
            return False
    return types <= _USUAL_TYPES or (
        not types & (sources | targets) and bool(sources & targets) and len(types) < len(targets)
    )


def _delimiter(rows: Rows, rest: list[Piece]) -> str:
    """Any tab means tabs, and none means spaces; unless a spreadsheet has saved it otherwise."""
    lines = [line for _, line in rows.first_lines]
    if any(map(_INNER_TAB.search, [*lines, *joined(rest).split("\n")])):
        return "\t"

    def fitting(delimiter: str) -> int:
        cells = (tolerant_split(line, delimiter) for line in lines)
        return sum(len(row) > 2 and not re.search("[,;]", row[1]) for row in cells)

    by_mark = rows.delimiter in ",;" and fitting(rows.delimiter) > fitting(" ")
    return rows.delimiter if by_mark else " "


def _is_header(names: list[str]) -> bool:
    return len(names) == 3 and names[1] in ("interaction", "interactiontype", "type")


def read_sif(rows: Rows, out: Collector) -> None:
    """Read a source, an interaction type and any number of targets; or a node alone."""
    if not rows.is_given:
        rest = list(rows.pieces)
        rows.pieces = iter(rest)
        rows.split_by(_delimiter(rows, rest))
    take_header(rows, _is_header)
    drop_titles(rows, ragged=True)
    body = list(rows)
    types = {row.cell(1) for row in body}
    # SIF has no comments of its own, so a marked line is one only if it does not look like an edge.
    marked = [
        row
        for row, _ in rows.marked_rows()
        if len(row.cells) > 2
        and (
            row.cells[1] in types
            or (rows.delimiter == "\t" and not _is_header([*map(simplified, row.cells)]))
        )
        and _MARKED_NAME.match(row.cells[0])
    ]
    rows.n_comments -= len(marked)
    for row in sorted(body + marked) if marked else body:
        source, *others = row.cells
        if len(others) == 1 or "" in row.cells:
            raise rows.error(
                row.line,
                f"expected a source, a type and targets, not {row.cells}; or set format='edgelist'",
            )
        if rows.delimiter == "\t" and not others and _USUAL_TYPES & set(source.split()[1:2]):
            raise rows.error(
                row.line, "spaces separate this line, and tabs others; set delimiter='space'"
            )
        if not others:
            out.graph.add_node(source)
        for target in others[1:]:
            out.add(source, target, {"interaction_type": others[0]})
