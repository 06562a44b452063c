"""The lists of numbered nodes that Kavosh, ORCA and FANMOD read, and those of KONECT."""

import re
from collections.abc import Sequence

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.io.collector import Collector, taken
from nx_motifs.io.columns import Grid, Row
from nx_motifs.io.delimited import TextRows
from nx_motifs.io.foreign import refusal
from nx_motifs.io.formats.edge_attributes import other_columns
from nx_motifs.io.formats.edge_lists import add_rows, data_rows
from nx_motifs.io.limits import check_nodes
from nx_motifs.io.rows import Rows, usual_width

_KONECT = re.compile(r"(?m)^% *(sym|asym|bip)\b[ ,;]*([a-z_-]*)[ ,;]*$")
_MOST_DIGITS = 20
# A file with more colours of node is not taken for FANMOD's, unless the user says so.
_MOST_COLORS = 16


def are_counts(body: Sequence[Row]) -> bool:
    """Tell whether all cells are whole numbers."""
    return all(cell.isdecimal() and len(cell) < _MOST_DIGITS for row in body for cell in row.cells)


def _below_sizes(rows: Rows, count: int, what: str) -> tuple[list[int], Grid]:
    """Return the numbers of a first line, and the edges below it."""
    first = rows.sample[0]
    if len(first.cells) != count or not are_counts([first]):
        raise rows.error(
            first.line, f"expected {what}, not {first.cells}; check {option('format')}"
        )
    rows.skip(1)
    return list(map(int, first.cells)), data_rows(rows, [], lambda _: [0, 1])[0]


def _add_numbered(rows: Rows, cells: Grid, out: Collector, first: int, count: int) -> None:
    """Add edges on the nodes that a first line declares."""
    check_nodes(f"{rows.name}, line {rows.top},", count, 2 * len(cells.lines))
    out.nodes = {str(node): {} for node in range(first, first + count)}
    for end in 0, 1:
        if (is_odd := ~cells.column(end).where(out.nodes.__contains__)).any():
            row = cells.first(is_odd)
            raise rows.error(
                row.line,
                f"expected two nodes from {first} to {first + count - 1}, as line {rows.top} "
                f"says, not {row.cells}; mend it, or set {option('format', 'edgelist')} and "
                f"{option('header')}",
            )
    add_rows(rows, cells, [], [0, 1], out)


def read_kavosh(rows: Rows, out: Collector) -> None:
    """Read the number of nodes, and then edges on nodes from 1 (or from 0, if 0 appears)."""
    (n,), cells = _below_sizes(rows, 1, "the number of nodes")
    _add_numbered(rows, cells, out, int(not any("0" in cells.column(i).values for i in (0, 1))), n)


def read_orca(rows: Rows, out: Collector) -> None:
    """Read the numbers of nodes and edges, and then edges on nodes from 0."""
    (n, m), cells = _below_sizes(rows, 2, "the numbers of nodes and edges")
    if len(cells.lines) != m:
        raise rows.error(
            rows.top,
            f"this may declare {m} edges, but {len(cells.lines)} follow; mend it, or set "
            f"{option('format', 'edgelist')} if it is an edge",
        )
    out.evidence.stated = False
    _add_numbered(rows, cells, out, 0, n)


def read_bare_mtx(rows: Rows, out: Collector) -> None:
    """Read Matrix Market's sizes and entries, as the Network Repository has them: no banner."""
    (height, width, _), cells = _below_sizes(rows, 3, "the sizes of a matrix")
    if height != width:
        raise rows.error(
            rows.top,
            "these are the sizes of a two-sided matrix; put its banner above them, such as "
            "'%%MatrixMarket matrix coordinate pattern general', or else set "
            f"{option('format', 'edgelist')}",
        )
    _add_numbered(rows, cells, out, 1, height)


def _count_below(rows: Rows) -> int:
    """Return the number of rows below the first."""
    cells = rows.cells()
    is_row = cells.columns[0].texts().where(str.isdecimal)
    return int((is_row & (cells.lines > rows.sample[0].line)).sum())


def looks_like_bare_mtx(rows: Rows) -> bool:
    """Tell whether three first numbers count the rows, the columns and the entries that follow."""
    first, *body = rows.sample
    ends = [Row(0, row.cells[:2]) for row in body if len(row.cells) > 1]
    if len(first.cells) != 3 or len(ends) < max(len(body), 2) or not are_counts([first, *ends]):
        return False
    height, width, count = map(int, first.cells)
    fits = all(0 < int(u) <= height and 0 < int(v) <= width for _, (u, v), _ in ends)
    is_odd = height == width or usual_width(body) == 2  # As an edge, it is a loop or too long.
    return fits and is_odd and count == _count_below(rows)


def looks_like_orca(rows: Rows) -> bool:
    """Tell whether a first pair of numbers counts the nodes and edges that follow."""
    first, *body = rows.sample
    if not body or any(len(row.cells) != 2 for row in rows.sample):
        return False
    n, m = map(int, first.cells)
    if max(int(cell) for row in body for cell in row.cells) >= n:
        return False
    cells = rows.cells()
    names = (cells.column(end).take(cells.lines > first.line).texts().values for end in (0, 1))
    used = {
        int(name) for name in np.append(*names) if name.isdecimal() and len(name) < _MOST_DIGITS
    }
    is_cut_short = m > n > 9 and 2 * len(used) > n and 0 in used
    return max(used) < n and (m == _count_below(rows) or is_cut_short)


def refuse_adjacency_lists(rows: Rows) -> None:
    """Refuse rows of whole numbers that list each node's neighbours, as METIS has them."""
    first, *body = rows.sample
    if 2 <= len(first.cells) <= 4 and rows.delimiter == " " and _is_metis(rows):
        raise refusal(
            rows.name,
            "in the format of METIS",
            "load it with networkit.readGraph, and write a list of edges; or set "
            f"{option('format', 'edgelist')} if it is one",
        )
    widths = {len(row.cells) for row in body}
    if len(widths) > 2 and max(widths) > 4:
        raise refusal(
            rows.name,
            "a list of each node's neighbours, as in METIS, or edges with more numbers after some",
            f"load the one with nx.read_adjlist, or set {option('columns', (0, 1))} for the other",
        )


def _is_metis(rows: Rows) -> bool:
    """Tell whether line i lists the neighbours of node i, below the numbers of nodes and edges."""
    first, *body = rows.sample
    n, m = map(int, first.cells[:2])
    flags = first.cell(2).zfill(3)  # whether there are sizes and weights of nodes, and of edges
    if not set(flags) <= set("01") or len(flags) > 3 or not 0 < len(body) <= n:
        return False
    before = int(flags[0]) + int(flags[1]) * int(first.cell(3) or 1)
    lists = [list(map(int, row.cells[before :: 1 + int(flags[2])])) for row in body]
    if not all(1 <= other <= n for others in lists for other in others):
        return False
    if rows.is_whole and sum(map(len, lists)) != 2 * m:
        return False
    arcs = {
        (row.line - first.line, other)
        for row, others in zip(body, lists, strict=True)
        for other in others
    }
    seen = [(u, v) for u, v in arcs if v <= body[-1].line - first.line]
    return len(seen) > 2 and all((v, u) in arcs for u, v in seen)


def fanmod_colors(body: Sequence[Row]) -> dict[str, int] | None:
    """Return the node colours of FANMOD's columns 3 and 4, or None if they are no such thing."""
    colors: dict[str, int] = {}
    for row in body:
        if len(row.cells) not in (4, 5) or not are_counts([row]):
            return None
        for node, color in zip(row.cells[:2], map(int, row.cells[2:4]), strict=True):
            if colors.setdefault(node, color) != color:
                return None
    return colors


def looks_like_fanmod(body: Sequence[Row]) -> bool:
    """Tell whether columns 3 and 4 give a few colours to the nodes, many of which come again."""
    colors = fanmod_colors(body) or {}
    is_linked = not {row.cells[0] for row in body}.isdisjoint(row.cell(1) for row in body)
    most_colors = min(0.75 * len(colors), _MOST_COLORS) if is_linked else 2  # one for each side
    return 0 < len(colors) <= 1.5 * len(body) and len(set(colors.values())) <= most_colors


def read_fanmod(rows: Rows, out: Collector) -> None:
    """Read two nodes, perhaps their two colours, and perhaps the edge's colour."""
    body = list(rows)
    width = usual_width(body)
    colors = dict[str, int]()
    for row in body:
        if len(row.cells) != width or not 2 <= width <= 5 or not are_counts([row]):
            raise rows.error(
                row.line,
                f"expected {width} whole numbers, not {row.cells}; or set "
                f"{option('format', 'edgelist')}",
            )
        for node, color in (fanmod_colors([row]) or {}).items():
            if colors.setdefault(node, color) != color:
                raise rows.error(
                    row.line,
                    f"node {node} changes colour; mend it, or set {option('format', 'edgelist')}",
                )
        out.add(row.cells[0], row.cells[1], {"color": int(row.cells[-1])} if width % 2 else {})
    out.nodes = {node: {"color": color} for node, color in colors.items()}


def konect_kind(rows: Rows) -> tuple[str, str] | None:
    """Return ``"sym"``, ``"asym"`` or ``"bip"``, and the kind of weights, from a comment."""
    found = _KONECT.search(rows.comments_text())
    return found and (found[1], found[2])


def _final_state(rows: Rows, cells: Grid, is_symmetric: bool, out: Collector) -> Array:
    """Return the rows of a dynamic network whose edges are there in the end.

    The third column is +1 where an edge is added and -1 where it is removed; the fourth is a time.
    """
    pairs = list(zip(cells.column(0).cells(), cells.column(1).cells(), strict=True))
    changes, times = (rows.numbers(cells, i).cells() for i in (2, 3))
    if (is_odd := np.abs(changes) != 1).any():
        raise rows.error(
            cells.first(is_odd).line, "expected +1 or -1 in a dynamic network; mend it"
        )
    in_turn = np.nan_to_num(times).argsort(kind="stable")
    latest = {frozenset(pairs[row]) if is_symmetric else pairs[row]: row for row in in_turn}
    kept = sorted(row for row in latest.values() if changes[row] > 0)
    out.dropped["removed_edges"] = len(latest) - len(kept)
    return np.array(kept, np.int64)


def read_konect(rows: Rows, out: Collector) -> None:
    """Read two numbered nodes, and perhaps a weight. Each of two sides has numbers of its own."""
    if (stated := konect_kind(rows)) is None:
        raise ValueError(
            f"{rows.name} does not begin with % sym, % asym or % bip; check {option('format')}"
        )
    kind, weights = stated
    if isinstance(rows, TextRows) and rows.delimiter == "\t" and not rows.is_given:
        rows.split_by(" ")  # Any white space separates the numbers.
    cells, _ = data_rows(rows, [], lambda _: [0, 1])
    sources, targets = cells.column(0).texts(), cells.column(1).texts()
    found = other_columns(rows, cells, [], (0, 1, 2))
    if kind == "bip":
        sources, targets = sources.map("row {}".format), targets.map("column {}".format)
    if kind == "bip" or weights == "dynamic":
        for node in dict.fromkeys(np.column_stack([sources.cells(), targets.cells()]).ravel()):
            out.nodes[node] = {"bipartite": int(node[0] == "c")} if kind == "bip" else {}
    if weights == "dynamic":
        kept = _final_state(rows, cells, kind == "sym", out)
        sources, targets, found = sources.take(kept), targets.take(kept), taken(found, kept)
    elif not cells.column(2).gaps().all():
        found["score"] = found["weight"] = rows.numbers(cells, 2)
        out.rules["score"] = "sum"
    out.evidence.stated, out.evidence.mutual = kind == "asym", kind == "sym"
    out.add_columns(sources, targets, found)
