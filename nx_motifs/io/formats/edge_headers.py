"""Which columns of a table hold the ends of its edges."""

import re
from collections.abc import Sequence

from nx_motifs.core.checks import check_int, listed, some, warn
from nx_motifs.io.formats.column_evidence import Pair, Verdict, weigh_columns
from nx_motifs.io.formats.column_values import Values
from nx_motifs.io.header_evidence import are_reversed, first_row_is_header
from nx_motifs.io.headers import (
    drop_titles,
    find_name,
    take_header,
    usual_width,
)
from nx_motifs.io.rows import Rows, simplified
from nx_motifs.plot.drawing import shortened

Columns = Sequence[int | str] | None
SCORE_NAMES = "score", "combinedscore", "confidence", "weight"
_THING = r"(node|vertex|gene|protein|prot|interactor|orf|name|symbol|id|item|column|col|v|x)"
_AFTER = rf"{_THING}{{0,2}}"
_SOURCE = re.compile(
    rf"(source|src|from|tail|regulator|tf|bait|sender|pre|start|origin){_AFTER}"
    rf"|{_THING}{{1,2}}(1|a|from)"
)
_TARGET = re.compile(
    rf"(target|tgt|dst|to|head|regulated|prey|receiver|post|end|destination){_AFTER}"
    rf"|{_THING}{{1,2}}(2|b|to)|gene"
)
_LIKE_A_NODE = re.compile(rf"{_THING}[12ab]")  # "node1 node2" is a header, unless node3 follows
_SHOWN_ROWS, _SHOWN_COLUMNS = 3, 10
_ROW_NUMBERS = "", "id", "index", "no"
_NODE_TABLES = {"Gephi": {"id", "label"}, "Cytoscape": {"name", "sharedname", "selected"}}


def named_ends(names: list[str]) -> list[int] | None:
    """Return the columns whose simplified names mean source and target, if there are both."""
    source = find_name(names, _SOURCE)
    target = find_name(names, _TARGET)
    return None if source is None or target is None else [source, target]


def take_names(rows: Rows, columns: Columns, header: bool | None) -> list[str]:
    """Drop the title and the header, and return the columns' names, if they have any."""
    wanted = {simplified(column) for column in columns or () if isinstance(column, str)}
    stems = [re.sub(r"(\d+|[a-z])$", "", simplified(row.cell(0))) for row in rows.sample[1:]]

    def fits(names: list[str]) -> bool:
        if wanted:
            return wanted <= set(names)
        ends = named_ends(names)
        is_prose = rows.delimiter == " " and len(names) > usual_width(rows.sample) + 2
        if ends is None or is_prose:
            return False
        source = names[ends[0]]
        return not _LIKE_A_NODE.fullmatch(source) or source[:-1] not in stems[-2:]

    names = take_header(rows, fits) if header is not False else None
    if names is None:
        drop_titles(rows, 2)
        first = rows.sample[0].cells if rows.sample else []
        if wanted:
            raise ValueError(
                f"{rows.name} has no header with the columns {some(columns or ())}; "
                f"its first row has {listed(first)}"
            )
        if columns is None:
            _refuse_nodes(rows, first)
        has_corner = header is None and len(first) > 2 and not first[0]
        if not has_corner and not first_row_is_header(rows, 2, header):
            return []
        names, rows.top = first, rows.sample[0].line
        rows.skip(1)
    numbered = all(
        row.cells[0] == str(i) and len(row.cells) == len(names) + 1
        for i, row in enumerate(rows.sample, 1)
    )
    return ["", *names] if numbered and len(rows.sample) > 1 else names  # R's row names have none.


def _refuse_nodes(rows: Rows, first: list[str]) -> None:
    names = [simplified(cell) for cell in first]
    for maker, marks in _NODE_TABLES.items():
        if marks <= set(names if maker == "Cytoscape" else names[:2]):
            raise ValueError(
                f"{rows.name} looks like {maker}'s table of nodes, with {listed(first)}; "
                "export the table of edges, or set columns="
            )


def _is_series(names: list[str], ends: list[int]) -> bool:
    """Tell whether two names only begin a series, as V1 and V2 do before V3."""
    return names[ends[0]].endswith("1") and f"{names[ends[0]][:-1]}3" in names


def _beginning(rows: Rows, names: list[str]) -> str:
    """Show a table's first rows in one line."""
    shown = [names] * bool(names) + [row.cells for row in rows.sample[:_SHOWN_ROWS]]
    return " / ".join(listed(map(shortened, cells[:_SHOWN_COLUMNS])) for cells in shown)


def _question(rows: Rows, names: list[str], pairs: Sequence[Pair]) -> ValueError:
    choices = " or ".join(f"columns={pair}" for pair in pairs)
    return ValueError(
        f"the values of {rows.name} do not show which two columns hold the nodes; it begins with "
        f"{_beginning(rows, names)}; set {choices}, or other columns"
    )


def judge_columns(
    rows: Rows, names: list[str], columns: list[Values], is_settled: bool
) -> list[int]:
    """Return the columns of the source and the target: as a header or the values say, or ask."""
    simple = [simplified(name) for name in names]
    named = named_ends(simple)
    is_named = named is not None and not _is_series(simple, named)
    usual = (1, 2) if len(simple) > 2 and simple[0] in _ROW_NUMBERS else (0, 1)
    if named and is_named:
        usual = named[0], named[1]
    ends, rivals = Verdict(usual)
    if not is_settled and columns and len(columns[0].cells) > 1:
        ends, rivals = weigh_columns(columns, names, usual, is_named)
    if ends is None:
        raise _question(rows, names, rivals)
    if not is_named and {simple[i] for i in ends if i < len(simple)} & set(SCORE_NAMES):
        raise ValueError(
            f"{rows.name} begins with a column of scores: it has {listed(names)}; set columns="
        )
    if max(ends) < len(names) and are_reversed(names[ends[0]], names[ends[1]]):
        ends = ends[1], ends[0]
    if rivals:
        warn(
            f"two other columns of {rows.name} could hold the nodes as well; it begins with "
            f"{_beginning(rows, names)}; set columns={ends} to confirm the ones that were read, "
            f"or else columns={rivals[0]}"
        )
    return list(ends)


def given_columns(rows: Rows, names: list[str], columns: Sequence[int | str]) -> list[int]:
    """Return the positions of the source, the target and perhaps the score that the user names."""
    simple = [simplified(name) for name in names]
    width = max((len(row.cells) for row in rows.sample), default=1)
    chosen = [
        simple.index(simplified(c)) if isinstance(c, str) else check_int("a column", c, 0)
        for c in columns
    ]
    if max(chosen) >= max(width, len(names)):
        first = names or (rows.sample[0].cells if rows.sample else [])
        raise ValueError(f"{rows.name} has only {width} columns, {listed(first)}; mend columns=")
    if len(set(chosen)) < len(chosen):
        raise ValueError(f"columns must differ, unlike {columns!r}")
    return chosen
