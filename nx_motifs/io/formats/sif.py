"""Cytoscape's simple interaction format: a source, a type and its targets on each line."""

import re
from collections.abc import Iterable

from nx_motifs.base.checks import option
from nx_motifs.core.colors import sign_of
from nx_motifs.io.collector import Collector
from nx_motifs.io.columns import is_number
from nx_motifs.io.delimited import TextRows, split
from nx_motifs.io.formats.edge_ends import named_ends
from nx_motifs.io.rows import (
    MARKED_NAME,
    Rows,
    drop_titles,
    judge_first_row,
    possible_headers,
    simplified,
    take_header,
)

_USUAL_TYPES = {"pp", "pd", "pr", "gl"}
_NUMBERS = {"1": "+", "-1": "-"}  # as types, in the SIF of logical models
_INNER_TAB = re.compile(r"\S *\t\s*\S")


def _delimiter(rows: TextRows, lines: Iterable[str]) -> str:
    """Any tab means tabs, and none means spaces; unless a spreadsheet has saved it otherwise."""
    if rows.is_given or any(map(_INNER_TAB.search, lines)):
        return rows.delimiter if rows.is_given else "\t"

    def fitting(delimiter: str) -> int:
        cells = split(rows.first_lines, delimiter)
        return sum(len(row) > 2 and not re.search("[,;]", row[1]) for row in cells)

    by_mark = rows.delimiter in ",;" and fitting(rows.delimiter) > fitting(" ")
    return rows.delimiter if by_mark else " "


def looks_like_sif(rows: Rows) -> bool:
    """Tell whether the second cells are types: a few words that are no nodes."""
    if not isinstance(rows, TextRows):
        return False
    is_named = re.search(r"\.sif(\.\w+)?$", rows.name.lower()) is not None
    delimiter = _delimiter(rows, rows.first_lines)
    lines = split(rows.first_lines, delimiter)
    linked = [cells for cells in lines if len(cells) > 2]
    if not linked:
        return is_named and len(rows.sample[-1].cells) == 1
    for _, names in possible_headers(rows):
        if _is_header(names) or named_ends(names):
            return _is_header(names) and is_named
    linked = linked[len(linked) > 3 :]  # The first may be a title.
    types, sources = ({cells[i] for cells in linked} for i in (1, 0))
    targets = {cell for cells in linked for cell in cells[2:]}
    if is_named:  # But not if they are nodes, or weights follow them.
        are_weights = all(map(is_number, targets)) and not any(map(is_number, sources))
        return not are_weights and (types.isdisjoint(sources) or types <= _NUMBERS.keys())
    widths = set(map(len, lines))
    is_table = len(widths) == 1 and (max(widths) > 3 or judge_first_row(rows, 3) is not False)
    are_words = not any(map(is_number, types)) and types.isdisjoint(sources | targets)
    is_linked = not sources.isdisjoint(targets) and len(types) < len(targets)
    return not is_table and (types <= _USUAL_TYPES or (are_words and is_linked))


def _is_header(names: list[str]) -> bool:
    return len(names) == 3 and names[1] in ("interaction", "interactiontype", "type")


def read_sif(rows: Rows, out: Collector) -> None:
    """Read a source, an interaction type and any number of targets; or a node alone."""
    if isinstance(rows, TextRows):
        rows.split_by(_delimiter(rows, (line for _, line in rows.lines())))
    take_header(rows, _is_header)
    drop_titles(rows, ragged=True)
    body = list(rows)
    types = {row.cell(1) for row in body}
    # SIF has no comments of its own, so a marked line is one only if it does not look like an edge.
    marked = [
        row
        for row in rows.comments.values()
        if len(row.cells) > 2
        and (
            row.cells[1] in types
            or (rows.delimiter == "\t" and not _is_header([*map(simplified, row.cells)]))
        )
        and MARKED_NAME.match(row.cells[0])
    ]
    rows.comment_lines.difference_update(row.line for row in marked)
    signs = {
        row.cell(1): _NUMBERS.get(row.cell(1)) or sign_of(row.cell(1) or "?")
        for row in body + marked
    }
    for row in sorted(body + marked) if marked else body:
        source, *others = row.cells
        if len(others) == 1 or "" in row.cells:
            raise rows.error(
                row.line,
                f"expected a source, a type and targets, not {row.cells}; or set "
                f"{option('format', 'edgelist')}",
            )
        if rows.delimiter == "\t" and not others and _USUAL_TYPES & set(source.split()[1:2]):
            raise rows.error(
                row.line,
                f"spaces separate this line, and tabs others; set {option('delimiter', 'space')}",
            )
        if not others:
            out.nodes[source] = {}
        for target in others[1:]:
            sign = {"sign": signs[others[0]]} if all(signs.values()) else {}
            out.add(source, target, {"interaction_type": others[0], **sign})
