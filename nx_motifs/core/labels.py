"""Names for nodes, from labels that may be missing, repeated, or shared by rows and columns."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.core.checks import some, warn
from nx_motifs.kernels.layout import Array

Labels = Sequence[Hashable] | None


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


def _rows_of_columns(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> Array | None:
    """Return the row with each column's label, or None unless they pair up."""
    for spelled in (str, as_r_spells, lambda label: str(label).casefold()):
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


def _two_sides(
    name: str, shape: tuple[int, int], rows: Labels, columns: Labels, first: int
) -> MatrixNodes:
    sides = []
    for side, size, labels in (("row", shape[0], rows), ("column", shape[1], columns)):
        if labels is None or only_counts(labels):
            labels = [f"{side} {number}" for number in labels or range(first, first + size)]
        sides.append(_numbered(labels, first))
    in_rows = set(sides[0])
    if shared := [label for label in sides[1] if label in in_rows]:
        warn(
            f"{name} is read as two-sided, so each label of both a row and a column gives two "
            f"nodes: {some(shared)}; for one kind of node, give rows and columns the same labels"
        )
    names = distinct(sides[0] + sides[1], ["row"] * shape[0] + ["column"] * shape[1])
    return MatrixNodes(names, shape[0] + np.arange(shape[1]), True)


def matrix_nodes(
    name: str,
    shape: tuple[int, int],
    rows: Labels,
    columns: Labels,
    *,
    first: int = 0,
    two_sided: bool = False,
) -> MatrixNodes:
    """Name the nodes of a matrix by its labels, or else by numbers from `first`.

    A matrix is two-sided if it is said to be, is rectangular, or no row has a column's label.
    """
    if two_sided or shape[0] != shape[1]:
        return _two_sides(name, shape, rows, columns, first)
    if rows and columns:
        if (order := _rows_of_columns(rows, columns)) is not None:
            return MatrixNodes(_numbered(rows, first), order, False)
        if not only_counts(rows) and not only_counts(columns):
            row_texts = set(map(str, rows))
            column_texts = set(map(str, columns))
            if {*map(str.casefold, row_texts)}.isdisjoint(map(str.casefold, column_texts)):
                return _two_sides(name, shape, rows, columns, first)
            raise ValueError(
                f"the rows and columns of {name} share some labels, but do not pair up: only rows "
                f"have {some(sorted(row_texts - column_texts))}, and only columns have "
                f"{some(sorted(column_texts - row_texts))}; spell them alike and each once, "
                "or, if they are two kinds of node, read their file with format='biadjacency'"
            )
    by_columns = only_counts(rows) and not only_counts(columns, "V" if rows else "")
    labels = (columns if by_columns else rows or columns) or range(first, first + shape[0])
    return MatrixNodes(_numbered(labels, first), np.arange(shape[0]), False)
