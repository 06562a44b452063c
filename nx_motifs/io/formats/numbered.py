"""The lists of numbered nodes that Kavosh, ORCA and FANMOD read."""

from collections.abc import Sequence

from nx_motifs.io.collector import Collector
from nx_motifs.io.headers import usual_width
from nx_motifs.io.limits import check_nodes
from nx_motifs.io.rows import Row, Rows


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
    if len(first.cells) != count or not all(cell.isdecimal() for cell in first.cells):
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


def looks_like_orca(rows: Rows) -> bool:
    """Tell whether a first pair of numbers counts the nodes and edges that follow."""
    first, *body = rows.read_all()
    if (
        len(first.cells) != 2
        or not body
        or not all(len(r.cells) == 2 and "".join(r.cells).isdecimal() for r in rows.sample)
    ):
        return False
    n, m = map(int, first.cells)
    used = {int(cell) for row in body for cell in row.cells}
    return max(used) < n and (m == len(body) or (m > n > 9 and 2 * len(used) > n and 0 in used))


def fanmod_colors(body: Sequence[Row]) -> dict[str, int] | None:
    """Return the node colours of FANMOD's columns 3 and 4, or None if they are no such thing."""
    colors: dict[str, int] = {}
    for row in body:
        if len(row.cells) not in (4, 5) or not "".join(row.cells).isdecimal() or "" in row.cells:
            return None
        for node, color in zip(row.cells[:2], map(int, row.cells[2:4]), strict=True):
            if colors.setdefault(node, color) != color:
                return None
    return colors


def read_fanmod(rows: Rows, out: Collector) -> None:
    """Read two nodes, perhaps their two colours, and perhaps the edge's colour."""
    body = list(rows)
    width = usual_width(body)
    colors = dict[str, int]()
    for row in body:
        if len(row.cells) != width or not 2 <= width <= 5 or not all(map(str.isdecimal, row.cells)):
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
