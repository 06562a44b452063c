"""Matrices that are passed as graphs, and names for their nodes."""

import re
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.words import listed, some
from nx_motifs.graphs.arcs import Arcs

Labels = Sequence[Hashable] | None
_PLACEHOLDER = re.compile(
    r"(?i)[\W\d]*|(unidentified|unknown|others?|totals?|sum|na|sp+)\b\W*(\w+\W*){0,2}|sp\d+"
)
_FEW_SHARED = 0.05  # This is a share of the shorter side's labels.
_NAMES_OF_ENDS = {"source", "target", "from", "to", "pre", "post", "src", "dst"}


def distinct(labels: Sequence[Any], tags: Iterable[Any]) -> list[Any]:
    """Return the labels, each repeated one with its tag: ``twin (1)`` and ``twin (2)``."""
    uses = Counter(labels)
    taken = set(labels)
    names = []
    for label, tag in zip(labels, tags, strict=False):
        name = label
        while uses[label] > 1 and name in taken:
            name = f"{name} ({tag})"
        taken.add(name)
        names.append(name)
    return names


class MatrixNodes(NamedTuple):
    """The nodes of a matrix. Those of its rows come first, in their order."""

    names: list[Any]
    of_column: Array  # each column's position in `names`
    two_sided: bool


def only_counts(labels: Labels, prefix: str = "") -> bool:
    """Tell whether labels are missing, or are the numbers that pandas and R put in their place."""
    texts = [str(label) for label in labels or ()]
    return any(texts == [f"{prefix}{i + first}" for i in range(len(texts))] for first in (0, 1))


def as_r_spells(label: Hashable) -> str:
    """Return a label as R leaves it in a header: ``HLA-A`` as ``HLA.A``, and ``7`` as ``X7``."""
    text = re.sub(r"[^\w.]", ".", str(label))
    return text if text[:1].isalpha() else f"X{text}"


_SPELLINGS: tuple[Callable[[Any], str], ...] = str, as_r_spells, lambda label: str(label).casefold()


def _rows_of_columns(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> Array | None:
    """Return the row with each column's label, or None unless they pair up."""
    for spelled in _SPELLINGS:
        row_texts = list(map(spelled, rows))
        column_texts = list(map(spelled, columns))
        if row_texts == column_texts:
            return np.arange(len(rows))
        position = {text: i for i, text in enumerate(row_texts)}
        if len(position) == len(columns) and position.keys() == set(column_texts):
            return np.array([position[text] for text in column_texts])
    return None


def _numbered(labels: Sequence[Hashable], first: int) -> list[Any]:
    return distinct(labels, range(first, first + len(labels)))


def _shared_labels(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> dict[int, int]:
    """Return, by column, the row that has its label. Repeated labels pair up in their order."""
    found: dict[int, int] = {}
    for spelled in _SPELLINGS:
        if not found and spelled is _SPELLINGS[-1]:
            break  # Case alone may be what tells a protein from its gene.
        taken = set(found.values())
        waiting: dict[str, list[int]] = defaultdict(list)
        for row in reversed(range(len(rows))):
            if row not in taken:
                waiting[spelled(rows[row])].append(row)
        for column, label in enumerate(columns):
            if column not in found and waiting[spelled(label)]:
                found[column] = waiting[spelled(label)].pop()
    return found


def _one_kind(
    name: str, rows: Sequence[Hashable], columns: Sequence[Hashable], first: int, is_asked: bool
) -> MatrixNodes:
    """Return the nodes of the rows, and after them those that only columns have."""
    of_column = _shared_labels(rows, columns)
    labels = list(rows)
    for column, label in enumerate(columns):
        if column not in of_column:
            of_column[column] = len(labels)
            labels.append(label)
    repeated = [label for label, uses in Counter(labels).items() if uses > 1]
    if repeated and not is_asked:
        raise ValueError(
            f"{name} repeats the labels {some(repeated)}; give each node its own, or read their "
            f"file with {option('format', 'matrix')} if such rows and columns pair up in their "
            "order"
        )
    positions = np.array([of_column[column] for column in range(len(columns))], np.int64)
    return MatrixNodes(_numbered(labels, first), positions, False)


def _are_of_one_kind(name: str, rows: Sequence[Hashable], columns: Sequence[Hashable]) -> bool:
    """Tell whether rows and columns share a name. A number, or "unidentified", is none."""
    shared = [str(rows[row]) for row in _shared_labels(rows, columns).values()]
    names = [label for label in shared if not _PLACEHOLDER.fullmatch(label)]
    is_square = len(rows) == len(columns)
    if (
        shared
        and (len(names) < _FEW_SHARED * min(len(rows), len(columns)))
        and (names or is_square)
    ):
        raise ValueError(
            f"the rows and columns of {name} share only the labels {some(shared)}; read their file "
            f"with {option('format', 'matrix')} for one kind of node, or "
            f"{option('format', 'biadjacency')} for two"
        )
    return bool(names)


def _two_sides(shape: tuple[int, int], rows: Labels, columns: Labels, first: int) -> MatrixNodes:
    sides = []
    for side, size, labels in (("row", shape[0], rows), ("column", shape[1], columns)):
        if labels is None or only_counts(labels):
            labels = [f"{side} {number}" for number in labels or range(first, first + size)]
        sides.append(_numbered(labels, first))
    names = distinct(sides[0] + sides[1], ["row"] * shape[0] + ["column"] * shape[1])
    return MatrixNodes(names, shape[0] + np.arange(shape[1]), True)


def matrix_nodes(
    name: str,
    shape: tuple[int, int],
    rows: Labels,
    columns: Labels,
    *,
    first: int = 0,
    two_sided: bool | None = None,
) -> MatrixNodes:
    """Name the nodes of a matrix by its labels, or else by numbers from `first`.

    Unless `two_sided` says which it is, a matrix has one kind of node if some rows and columns have
    the same names, or if it is square and only one of the two has names.
    """
    is_square = shape[0] == shape[1]
    if two_sided:
        return _two_sides(shape, rows, columns, first)
    if rows and columns:
        if is_square and (order := _rows_of_columns(rows, columns)) is not None:
            return MatrixNodes(_numbered(rows, first), order, False)
        if not (is_square and (only_counts(rows) or only_counts(columns))):
            if two_sided is False or _are_of_one_kind(name, rows, columns):
                return _one_kind(name, rows, columns, first, two_sided is False)
            return _two_sides(shape, rows, columns, first)
    if not is_square and two_sided is None:
        return _two_sides(shape, rows, columns, first)
    by_columns = only_counts(rows) and not only_counts(columns, "V" if rows else "")
    labels = (columns if by_columns else rows or columns) or range(first, first + max(shape))
    if len(labels) < max(shape):
        raise ValueError(
            f"{name} has {shape[0]} rows and {shape[1]} columns, and labels for only {len(labels)} "
            f"nodes; label both, or set {option('format', 'biadjacency')}"
        )
    return MatrixNodes(_numbered(labels, first), np.arange(shape[1]), False)


def _is_frame(G: Any) -> bool:
    return "pandas" in sys.modules and isinstance(G, sys.modules["pandas"].DataFrame)


def _is_sparse(G: Any) -> bool:
    return "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(G)


def is_matrix(G: Any) -> bool:
    """Tell whether a graph is a matrix, without importing scipy or pandas."""
    return isinstance(G, np.ndarray) or _is_frame(G) or _is_sparse(G)


def lacks_attributes(purpose: str) -> ValueError:
    """Return the error for asking a matrix for an attribute."""
    return ValueError(
        f"a matrix has no attributes {purpose}; use a networkx graph, or list its cells and their "
        "signs or weights in an EdgeTable, as read_edges does for a matrix in a file"
    )


def _not_square(shape: tuple[int, ...]) -> ValueError:
    return ValueError(
        f"an adjacency matrix must be square, not of shape {shape}; for rows of edges use "
        "nx.DiGraph(rows.tolist()), or nx.Graph if they have no direction; for two sides, "
        "pass a DataFrame whose rows and columns have labels"
    )


def _frame_of_edges(frame: Any) -> TypeError:
    columns = list(frame.columns)
    named = [column for column in columns if str(column).lower() in _NAMES_OF_ENDS]
    source, target, *_ = *(named if len(named) == 2 else columns), "source", "target"
    return TypeError(
        f"G is a DataFrame with the columns {listed(columns)}, and no adjacency matrix; if its "
        f"rows are edges, use EdgeTable(G, {option('directed', True)}, source={source!r}, "
        f"target={target!r}), or {option('directed', False)}; if a column has the rows' labels, "
        "use set_index"
    )


def _is_linked(values: Array) -> Array:
    """Mark the cells that are neither zero nor missing."""
    if values.dtype.kind not in "biuf":
        raise TypeError(f"an adjacency matrix must hold real numbers, not {values.dtype}")
    return (values != 0) & (values == values)


def _from_square(nodes: Sequence[Hashable], linked: Array) -> Arcs:
    directed = not np.array_equal(linked, linked.T)
    tails, heads = np.nonzero(linked if directed else np.triu(linked, 1))
    return Arcs(nodes, tails, heads, directed)


def _from_frame(frame: Any) -> Arcs:
    rows = frame.index.tolist()
    columns = frame.columns.tolist()
    names_ends = len(_NAMES_OF_ENDS & {str(column).lower() for column in columns}) > 1
    # Rows of edges keep the numbers that pandas gave them, even after some are dropped.
    are_numbered = frame.index.dtype.kind in "iu" and frame.index.name is None
    if (names_ends and set(rows) != set(columns)) or (are_numbered and len(rows) != len(columns)):
        raise _frame_of_edges(frame)
    try:
        values = frame.astype(float).to_numpy()
    except (TypeError, ValueError):
        raise _frame_of_edges(frame) from None
    nodes = matrix_nodes("G", frame.shape, rows, columns)
    linked = _is_linked(values)
    if not nodes.two_sided:
        square = np.zeros((len(nodes.names),) * 2, bool)
        square[: len(rows), nodes.of_column] = linked
        return _from_square(nodes.names, square)
    tails, positions = np.nonzero(linked)
    return Arcs(nodes.names, tails, nodes.of_column[positions], False)


def _from_sparse(matrix: Any) -> Arcs:
    rows = matrix.tocsr()
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()
    pattern = rows if rows.data.all() else rows != 0
    nodes = range(matrix.shape[0])
    heads = pattern.indices
    tails = np.repeat(np.arange(len(nodes), dtype=heads.dtype), np.diff(pattern.indptr))
    mirrored = pattern.tocsc()
    if not (
        np.array_equal(pattern.indptr, mirrored.indptr) and np.array_equal(heads, mirrored.indices)
    ):
        return Arcs(nodes, tails, heads, True)
    upper = tails < heads
    return Arcs(nodes, tails[upper], heads[upper], False)


def _from_any(G: Any) -> Arcs:
    if _is_frame(G):
        return _from_frame(G)
    if G.ndim != 2 or G.shape[0] != G.shape[1]:
        raise _not_square(G.shape)
    if _is_sparse(G):
        return _from_sparse(G)
    return _from_square(range(len(G)), _is_linked(np.asarray(np.ma.filled(G, 0))))


def matrix_arcs(G: Any, directed: bool) -> Arcs:
    """Return a matrix's edges row by row, without its diagonal.

    Symmetric non-zeros mean an undirected graph, unless it is said to be `directed`.
    """
    nodes, tails, heads, is_asymmetric = _from_any(G)[:4]
    if directed and not is_asymmetric:
        tails, heads = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        order = np.lexsort((heads, tails))
        tails, heads = tails[order], heads[order]
    proper = tails != heads
    return Arcs(nodes, tails[proper], heads[proper], directed or is_asymmetric)


def matrix_sides(G: Any, count: int) -> Array | None:
    """Return the side of each of `count` nodes, if `G` is a DataFrame with two sides."""
    return np.arange(count) >= len(G) if _is_frame(G) and count == sum(G.shape) else None
