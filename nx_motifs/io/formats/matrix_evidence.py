"""Telling a matrix from a list of edges, by a table's first rows.

The question is always what the table would be as a list. A matrix's cells make poor nodes: many are
zero, fractions, or equal to their neighbour. A verdict of None says that it may be either.
"""

import re
from itertools import chain, combinations

from nx_motifs.core.checks import listed
from nx_motifs.io.formats.edge_headers import SCORE_NAMES, named_ends
from nx_motifs.io.formats.matrix_frames import Frame, find_frame
from nx_motifs.io.formats.matrix_layout import (
    LOOKED_AT,
    MatrixLayout,
    find_layout,
    has_numbered_columns,
    is_value,
    rough_value,
    share,
)
from nx_motifs.io.rows import Row, Rows, is_number, simplified

_MANY = 0.25  # So many zeros, or repeats, are usual in a matrix and not in a list of edges.
_WIDEST_LIST = 8  # columns of numbers without a header


def _names_edges(head: Row) -> bool:
    """Tell whether a head has the words of a table of edges, and no series as in V1, V2, V3."""
    names = [simplified(cell) for cell in head.cells]
    ends = named_ends(names)
    if ends is None:
        return not set(names).isdisjoint(SCORE_NAMES)
    stem = names[ends[0]][:-1]
    return not ({f"{stem}3", f"{stem}4"} <= set(names) or {f"{stem}c", f"{stem}d"} <= set(names))


def _heads_edges(titles: list[Row], head: Row, body: list[Row]) -> bool:
    """Tell whether the words above some numbers belong to a table of edges."""
    alike = [row for row in titles if len(row.cells) == len(head.cells)]
    return (bool(alike) and len(alike) + 1 >= len(body)) or any(map(_names_edges, [*alike, head]))


def _shares_labels(layout: MatrixLayout) -> bool:
    """Tell whether many columns have the names of rows, or some do and all else fits a matrix."""
    labels = {row.cells[0] for row in layout.body if not is_value(row.cells[0])}
    columns = set(layout.head.cells[1:] if layout.head else ())
    if len(labels & columns) > max(_WIDEST_LIST, len(columns) / 2):
        return True
    is_each_once = len(labels) > max(1, 0.9 * len(layout.body))
    return is_each_once and bool(labels & columns) and all(map(is_value, chain(*layout.values())))


def _may_follow_ids(layout: MatrixLayout, values: list[list[str]]) -> bool:
    """Tell whether two columns may be the ends of edges, after each edge's id or date."""
    are_ids = all(re.search(r"\d{4}", row.cells[0]) for row in layout.body)
    return (
        are_ids
        and any(
            all(a != b and (a + b).isdecimal() for a, b in zip(first, second, strict=True))
            for first, second in combinations(
                zip(*(row[:_WIDEST_LIST] for row in values), strict=True), 2
            )
        )
        and len(values[0]) <= _WIDEST_LIST
    )


def _judge_labelled(layout: MatrixLayout, values: list[list[str]]) -> bool | None:
    """Judge rows of a label and numbers. As edges, they would link each label to a number."""
    if len(values[0]) < 2:
        return False
    second = [rough_value(row[0]) for row in values]
    zeros = share([rough_value(cell) == 0 for row in values for cell in row])
    is_sparse = zeros >= _MANY and (len(values[0]) > 2 or second.count(0) > 1)
    has_fractions = any(size % 1 or size < 0 for size in second)
    if all(is_number(row.cells[0]) for row in layout.body):
        if layout.head and has_numbered_columns(layout.head) and len(values[0]) > 3:
            return True
        # The labels may be an index that pandas wrote, before the two ends.
        return _judge_bare(values, is_square=False) or (
            None if is_sparse and zeros > 0.5 else False
        )
    if layout.has_corner() or (layout.head and layout.width() > len(layout.head.cells)):
        return True
    if len({row.cells[0] for row in layout.body}) < 0.9 * len(values):
        return None if has_fractions and len(values[0]) > 2 else False
    if is_sparse and _may_follow_ids(layout, values):
        return None
    is_square = len(values) == len(values[0]) > 2
    if is_sparse or (is_square and not any(rough_value(row[i]) for i, row in enumerate(values))):
        return True
    return None if has_fractions or len(values[0]) > 2 or set(second) <= {0, 1} else False


def _are_alike(sizes: list[list[float]]) -> bool:
    """Tell whether the other columns hold the kind of number that the first two do."""
    sources, targets, *others = zip(*sizes, strict=True)
    highest = max(sources + targets)
    return not any(
        max(column) > 1000 * highest
        or min(column) < 0 <= min(sources + targets)
        or all(size % 1 for size in column)
        or (set(column) <= {0, 1} and len(column) > 20 and min(max(sources), max(targets)) > 20)
        for column in others
    )


def _judge_bare(values: list[list[str]], is_square: bool) -> bool | None:
    """Judge rows of numbers. As edges, they would have their ends in the first two."""
    width = len(values[0])
    sizes = [list(map(rough_value, row)) for row in values]
    empty_ends = sum(not any(row[:2]) for row in sizes)
    if width < 3 or len(values) < 2:
        return None if width == 2 and empty_ends > 1 else False
    if {size for row in sizes for size in row} <= {0, 1} and (len(values) > 2 or width > 3):
        return True
    if is_square and not any(row[i] for i, row in enumerate(sizes)):
        return True
    if empty_ends >= _MANY * len(values) and len(values) > 2:
        return True
    if empty_ends > 1 and min(share([not row[i] for row in sizes]) for i in range(3)) > _MANY / 2:
        return None
    if width == 3:
        return None if is_square and any(size % 1 for row in sizes for size in row[:2]) else False
    if is_square and sizes == [list(column) for column in zip(*sizes, strict=True)]:
        return True
    are_no_ends = share([row[0] == row[1] or bool(row[0] % 1 or row[1] % 1) for row in sizes])
    if are_no_ends >= _MANY:
        return True if is_square or width > _WIDEST_LIST else None
    return None if (is_square or width > _WIDEST_LIST) and _are_alike(sizes) else False


def _refuse_text_columns(rows: Rows, layout: MatrixLayout) -> None:
    """Refuse a sparse matrix with columns of text other than a first one of labels."""
    width = min(layout.width(), LOOKED_AT)
    columns = [[row.cell(i) for row in layout.body] for i in range(width)]
    zeros = {
        i: share([rough_value(cell) == 0 for cell in column if cell])
        for i, column in enumerate(columns)
        if any(column) and all(map(is_value, column))
    }
    texts = [i + 1 for i, column in enumerate(columns) if any(column) and i not in zeros]
    if len(zeros) < 3 or not texts or len(layout.body) < 3:
        return
    sparseness = sum(zeros.values()) / len(zeros)
    sources, targets = (1, 2) if layout.has_corner() else (0, 1)  # as a list of edges has them
    if in_ends := [zeros[i] for i in (sources, targets) if i in zeros]:
        are_loops = any(map(str.__eq__, columns[sources], columns[targets]))
        is_likely = sparseness >= _MANY and min(in_ends) > 0.1 and (len(in_ends) == 1 or are_loops)
    else:  # Two labels, such as genus and species, have no name in common.
        names = set(columns[sources])
        are_labels = len(names) > _MANY * len(layout.body) and names.isdisjoint(columns[targets])
        is_likely = are_labels and sparseness > 0.6 and len(zeros) > _WIDEST_LIST
    if is_likely:
        raise ValueError(
            f"{rows.name} may be a matrix, with text in the columns {listed(texts)}, or a list of "
            "edges; for the one keep only a first column of labels, and for the other set columns="
        )


def take_off_frame(rows: Rows, header: bool | None) -> Frame | None:
    """If a table is a matrix within a frame, make its rows those of the matrix, and return that."""
    if rows.trim is None and header is not False and (frame := find_frame(rows)):
        whole = rows.sample
        rows.trim, rows.sample = frame, list(filter(None, map(frame.inside, whole)))
        labels = {row.cells[0] for row in rows.sample if row.line > frame.head.line}
        if not (frame.side and labels & set(frame.head.cells)) and not is_matrix(rows, header):
            rows.trim, rows.sample = None, whole
    return rows.trim


def is_matrix(rows: Rows, header: bool | None) -> bool | None:
    """Tell whether a table is a matrix. Return None if it may as well be a list of edges."""
    layout = find_layout(rows, header)
    if not layout.body:
        return False
    values = layout.values()
    filled = [cell for row in values for cell in row if cell]
    words = sum(not is_value(cell) for cell in filled)
    if layout.labels_match or _shares_labels(layout):
        labels = {row.cells[0] for row in layout.body}
        return 2 * words < len(filled) or (len(labels) > 3 and labels.isdisjoint(filled))
    if not filled:
        return False
    if layout.head and _heads_edges(rows.sample[: layout.titles], layout.head, layout.body):
        return False
    if words > len(filled) // 20:  # A few are typing errors, at which the reader will point.
        _refuse_text_columns(rows, layout)
        return False
    if rows.delimiter == " " and len({len(row.cells) for row in layout.body[:-1]}) > 1:
        return False
    if layout.labelled:
        return _judge_labelled(layout, values)
    height = len(layout.body) + (0 if rows.delimiter == " " else len(rows.empty_rows))
    is_square = rows.is_whole and len(values[0]) in (len(layout.body), height)
    if layout.width() > LOOKED_AT // 2:
        return True
    return _judge_bare(values, is_square)
