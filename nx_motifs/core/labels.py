"""Names for nodes, from labels that may be missing, repeated, or shared by rows and columns."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import some
from nx_motifs.core.checks import option

Labels = Sequence[Hashable] | None
_PLACEHOLDER = re.compile(
    r"(?i)[\W\d]*|(unidentified|unknown|others?|totals?|sum|na|sp+)\b\W*(\w+\W*){0,2}|sp\d+"
)
_FEW_SHARED = 0.05  # This is a share of the shorter side's labels.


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
            waiting[spelled(rows[row])] += [row] * (row not in taken)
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
