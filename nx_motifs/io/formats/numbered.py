"""The lists of numbered nodes that Kavosh, ORCA and FANMOD read."""

from collections.abc import Sequence

from nx_motifs.io.collector import Collector
from nx_motifs.io.foreign import refusal
from nx_motifs.io.headers import usual_width
from nx_motifs.io.limits import check_nodes
from nx_motifs.io.rows import Row, Rows

_MOST_DIGITS = 20
# A file with more colours of node is not taken for FANMOD's, unless the user says so.
_MOST_COLORS = 16


def are_counts(body: Sequence[Row]) -> bool:
    """Tell whether all cells are whole numbers."""
    return all(cell.isdecimal() and len(cell) < _MOST_DIGITS for row in body for cell in row.cells)


def _numbered_edges(rows: Rows, out: Collector, first: int, count: int) -> int:
    """Read edges on the nodes that a first line declares. Return the number of lines."""
    line = rows.sample[0].line
    rows.skip(1)
    body = list(rows)
    check_nodes(f"{rows.name}, line {line},", count, 2 * len(body))
    out.graph.add_nodes_from(map(str, range(first, first + count)))
    for row in body:
        if not all(row.cell(i) in out.graph for i in (0, 1)):
            raise rows.error(
                row.line,
                f"expected two nodes from {first} to {first + count - 1}, as line {line} says, "
                f"not {row.cells}; mend it, or set format='edgelist' and header=",
            )
        out.add(row.cells[0], row.cells[1], {})
    return len(body)


def _declared(rows: Rows, count: int, what: str) -> list[int]:
    first = rows.sample[0]
    if len(first.cells) != count or not are_counts([first]):
        raise rows.error(first.line, f"expected {what}, not {first.cells}; check format=")
    return [int(cell) for cell in first.cells]


def read_kavosh(rows: Rows, out: Collector) -> None:
    """Read the number of nodes, and then edges on nodes from 1 (or from 0, if 0 appears)."""
    (n,) = _declared(rows, 1, "the number of nodes")
    rows.read_all()
    _numbered_edges(rows, out, int(not any("0" in row.cells[:2] for row in rows.sample[1:])), n)


def read_orca(rows: Rows, out: Collector) -> None:
    """Read the numbers of nodes and edges, and then edges on nodes from 0."""
    line = rows.sample[0].line
    n, m = _declared(rows, 2, "the numbers of nodes and edges")
    if (found := _numbered_edges(rows, out, 0, n)) != m:
        raise rows.error(
            line,
            f"this may declare {m} edges, but {found} follow; mend it, "
            "or set format='edgelist' if it is an edge",
        )


def _are_pairs(body: Sequence[Row]) -> bool:
    return all(len(row.cells) == 2 for row in body) and are_counts(body)


def looks_like_orca(rows: Rows) -> bool:
    """Tell whether a first pair of numbers counts the nodes and edges that follow."""
    if len(rows.sample) < 2 or not _are_pairs(rows.sample):
        return False
    n, m = map(int, rows.sample[0].cells)

    def nodes() -> set[int]:
        return {int(cell) for row in rows.sample[1:] for cell in row.cells}

    # The sample is tried first, since most lists fail there, and need not be read row by row.
    if max(nodes()) >= n or not _are_pairs(rows.read_all()):
        return False
    used = nodes()
    is_cut_short = m > n > 9 and 2 * len(used) > n and 0 in used
    return max(used) < n and (m == len(rows.sample) - 1 or is_cut_short)


def refuse_adjacency_lists(rows: Rows) -> None:
    """Refuse rows of whole numbers that list each node's neighbours, as METIS has them."""
    first, *body = rows.sample
    if 2 <= len(first.cells) <= 4 and rows.delimiter == " " and _is_metis(rows):
        raise refusal(
            rows.name,
            "in the format of METIS",
            "load it with networkit.readGraph, and write a list of edges; "
            "or set format='edgelist' if it is one",
        )
    widths = {len(row.cells) for row in body}
    if len(widths) > 2 and max(widths) > 4:
        raise refusal(
            rows.name,
            "a list of each node's neighbours, as in METIS, or edges with more numbers after some",
            "load the one with nx.read_adjlist, or set columns=(0, 1) for the other",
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
                f"expected {width} whole numbers, not {row.cells}; or set format='edgelist'",
            )
        for node, color in (fanmod_colors([row]) or {}).items():
            if colors.setdefault(node, color) != color:
                raise rows.error(
                    row.line, f"node {node} changes colour; mend it, or set format='edgelist'"
                )
        out.add(row.cells[0], row.cells[1], {"color": int(row.cells[-1])} if width % 2 else {})
    for node, color in colors.items():
        out.graph.add_node(node, color=color)
