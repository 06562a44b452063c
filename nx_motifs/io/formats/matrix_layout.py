"""Telling a matrix from a list of edges, and finding its labels, by a table's first rows."""

from typing import NamedTuple

from nx_motifs.core.labels import as_r_spells
from nx_motifs.io.formats.edge_headers import SCORE_NAMES, named_ends
from nx_motifs.io.headers import SEARCHED
from nx_motifs.io.rows import MISSING, Row, Rows, is_number, simplified

TRUTHS = {"true": 1, "false": 0}
_LOOKED_AT = 200  # cells of a row
_MANY = 0.25  # So many zeros, or repeats, are usual in a matrix and not in a list of edges.
_WIDEST_LIST = 8  # columns of numbers without a header


class Layout(NamedTuple):
    """Where the parts of a table would be, if it is a matrix."""

    titles: int  # rows at the top
    head: Row | None  # with the columns' labels
    body: list[Row]
    labelled: bool  # whether the first column holds the rows' labels
    labels_match: bool = False  # whether the head has the rows' labels

    def width(self) -> int:
        """Return the number of cells in the longest row of the body."""
        return max((len(row.cells) for row in self.body), default=0)

    def has_corner(self) -> bool:
        """Tell whether the head has a blank above the rows' labels."""
        return self.head is not None and not self.head.cells[0]

    def values(self) -> list[list[str]]:
        """Return the cells of each row after its label, all to one length."""
        end = min(max(self.width(), len(self.head.cells) if self.head else 0), _LOOKED_AT)
        return [[row.cell(i) for i in range(self.labelled, end)] for row in self.body]


def _is_value(cell: str) -> bool:
    return is_number(cell) or cell.lower() in MISSING or cell.lower() in TRUTHS


def _size(cell: str) -> float:
    """Return a cell's value, roughly, and 0 for one that has none."""
    if not is_number(cell):
        return TRUTHS.get(cell.lower(), 0)
    try:
        return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:  # It has marks between its thousands.
        return 1000


def _share(flags: list[bool]) -> float:
    return sum(flags) / max(1, len(flags))


def _has_words(row: Row) -> bool:
    return _share([not _is_value(cell) for cell in row.cells[1:_LOOKED_AT] if cell]) > 0.5


def _run_on(cells: list[str]) -> bool:
    """Tell whether three or more cells are consecutive whole numbers."""
    sizes = list(map(_size, cells))
    return len(cells) > 2 and sizes == [sizes[0] + i for i in range(len(cells))]


def _labels_match(head: Row, body: list[Row], is_whole: bool) -> bool:
    """Tell whether the rows begin with the labels that a head has, in any order."""
    firsts = {row.cells[0] for row in body}
    if len(firsts) < max(2, 0.9 * len(body)):
        return False
    for labels in (head.cells[1:], head.cells):
        has_all = firsts <= set(labels) or set(map(as_r_spells, firsts)) <= set(labels)
        if has_all and (len(labels) == len(body) or not is_whole):
            return True
    return False


def _counts_are_a_head(rows: Rows, first: Row, body: list[Row]) -> bool:
    """Tell whether a first row of whole numbers, with no corner, labels the columns."""
    if all(len(row.cells) == len(first.cells) + 1 for row in body):
        return len(first.cells) > 2 and _labels_match(first, body, rows.is_whole)
    if first.cells[0] != "0" or len(first.cells) < 4 or not _run_on(first.cells):
        return False
    if all(row.cells[0] == str(i) for i, row in enumerate(body, 1)) and _labels_match(
        first, body, rows.is_whole
    ):
        raise rows.error(
            first.line,
            "the first row and column may be a matrix's labels, or its cells; "
            "set header=True or header=False",
        )
    # What pandas writes for a matrix without labels, if it is told to leave out the index.
    return len(body) == len(first.cells) or (not rows.is_whole and len(first.cells) > len(body))


def _numbers_are_a_head(rows: Rows, first: Row, body: list[Row]) -> bool:
    """Tell whether a first row of numbers labels the columns."""
    corner, *labels = first.cells
    if not body or "" in labels or len(set(labels)) < len(labels):
        return False
    if is_number(corner):
        return all(map(str.isdecimal, first.cells)) and _counts_are_a_head(rows, first, body)
    if not corner:
        is_blank_diagonal = not any(row.cell(i) for i, row in enumerate(body, 1))
        return all(row.cells[0] for row in body) and (
            not is_blank_diagonal or _labels_match(first, body, rows.is_whole)
        )
    if len(labels) == len(body) + 1 and not any(
        _size(row.cell(i)) for i, row in enumerate([first, *body], 1)
    ):
        return False  # With this row, the matrix is square and has an empty diagonal.
    highest = max((_size(cell) for row in body for cell in row.cells[1:_LOOKED_AT]), default=0)
    stand_out = len(labels) > 2 and min(map(_size, labels)) > 10 * highest
    return _run_on(labels) or stand_out or all(is_number(row.cells[0]) for row in body)


def _split_off_head(rows: Rows, header: bool | None) -> tuple[int, Row | None, list[Row]]:
    sample = rows.sample
    top = 0  # rows of words, and rows of one cell that is a word
    for row in sample[: min(SEARCHED, len(sample) - 1)]:
        if not _has_words(row) and (len(row.cells) > 1 or _is_value(row.cells[0])):
            break
        top += 1
    worded = [i for i in range(top) if _has_words(sample[i])]
    if worded and header is not False:
        i = max(reversed(worded), key=lambda i: len(sample[i].cells) >= len(sample[top].cells) - 1)
        return i, sample[i], sample[i + 1 :]
    first, *body = sample[top:]
    if header or (header is None and _numbers_are_a_head(rows, first, body)):
        return top, first, body
    for comment in rows.comment_rows()[:1]:
        if _labels_match(comment, sample, rows.is_whole):
            return 0, comment, sample
    # A word alone is a title, unless it may be the label of a row of blanks.
    top = top if len({len(row.cells) for row in sample[top:]}) == 1 else 0
    return top, None, sample[top:]


def find_layout(rows: Rows, header: bool | None) -> Layout:
    """Return how a table that has rows is laid out, on the assumption that it is a matrix."""
    titles, head, body = _split_off_head(rows, header)
    firsts = [row.cells[0] for row in body]
    if _share([not _is_value(cell) for cell in firsts]) > 0.5 and head is None:
        return Layout(titles, head, body, labelled=True)
    if head is None:
        return Layout(titles, head, body, labelled=False)
    match = _labels_match(head, body, rows.is_whole)
    width = max((len(row.cells) for row in body), default=0)
    is_square = rows.is_whole and len(head.cells) == len(body) == width
    labelled = (
        not all(map(_is_value, firsts))
        or not head.cells[0]
        or width == len(head.cells) + 1
        or ((match or _run_on(firsts)) and not is_square)
    )
    return Layout(titles, head, body, labelled, match and labelled)


def _names_edges(head: Row) -> bool:
    """Tell whether a head has the words of a table of edges, and no series as in V1, V2, V3."""
    names = [simplified(cell) for cell in head.cells]
    ends = named_ends(names)
    if ends is None:
        return not set(names).isdisjoint(SCORE_NAMES)
    stem = names[ends[0]][:-1]
    return not ({f"{stem}3", f"{stem}4"} <= set(names) or {f"{stem}c", f"{stem}d"} <= set(names))


def _judge_labelled(layout: Layout, values: list[list[str]]) -> bool | None:
    """Judge rows of a label and numbers. As edges, they would link each label to a number."""
    if len(values[0]) < 2:
        return False
    second = [_size(row[0]) for row in values]
    zeros = _share([_size(cell) == 0 for row in values for cell in row])
    is_sparse = zeros >= _MANY and (len(values[0]) > 2 or second.count(0) > 1)
    has_fractions = any(size % 1 or size < 0 for size in second)
    if all(is_number(row.cells[0]) for row in layout.body):
        # The labels may be an index that pandas wrote, before the two ends.
        return _judge_bare(values, is_square=False) or (
            None if is_sparse and zeros > 0.5 else False
        )
    if layout.has_corner() or (layout.head and layout.width() > len(layout.head.cells)):
        return True
    if len({row.cells[0] for row in layout.body}) < 0.9 * len(values):
        return None if has_fractions and len(values[0]) > 2 else False
    is_square = len(values) == len(values[0]) > 2
    if is_sparse or (is_square and not any(_size(row[i]) for i, row in enumerate(values))):
        return True
    return None if has_fractions or len(values[0]) > 2 else False


def _judge_bare(values: list[list[str]], is_square: bool) -> bool | None:
    """Judge rows of numbers. As edges, they would have their ends in the first two."""
    width = len(values[0])
    sizes = [list(map(_size, row)) for row in values]
    if width < 3 or len(values) < 2:
        return False
    if {size for row in sizes for size in row} <= {0, 1} and (len(values) > 2 or width > 3):
        return True
    if is_square and not any(row[i] for i, row in enumerate(sizes)):
        return True
    if _share([not any(row[:2]) for row in sizes]) >= _MANY and len(values) > 2:
        return True
    if width == 3:
        return None if is_square and any(size % 1 for row in sizes for size in row[:2]) else False
    if is_square and sizes == [list(column) for column in zip(*sizes, strict=True)]:
        return True
    are_no_ends = _share([row[0] == row[1] or bool(row[0] % 1 or row[1] % 1) for row in sizes])
    if are_no_ends >= _MANY:
        return True if is_square or width > _WIDEST_LIST else None
    return None if is_square or width > _WIDEST_LIST else False


def _has_two_labels(layout: Layout) -> bool:
    """Tell whether rows have two labels, such as genus and species, and then a sparse matrix."""
    cells = [cell for row in layout.values() for cell in row[1:] if cell]
    return (
        layout.width() > _WIDEST_LIST
        and len({row.cells[0] for row in layout.body}) > _MANY * len(layout.body)
        and _share(list(map(_is_value, cells))) > 0.9
        and _share([_size(cell) == 0 for cell in cells]) > 0.6
        and {row.cells[0] for row in layout.body}.isdisjoint(row.cell(1) for row in layout.body)
    )


def is_matrix(rows: Rows, header: bool | None) -> bool | None:
    """Tell whether a table is a matrix. Return None if it may as well be a list of edges."""
    layout = find_layout(rows, header)
    if not layout.body:
        return False
    values = layout.values()
    filled = [cell for row in values for cell in row if cell]
    words = sum(not _is_value(cell) for cell in filled)
    if layout.labels_match:
        labels = {row.cells[0] for row in layout.body}
        return 2 * words < len(filled) or (len(labels) > 3 and labels.isdisjoint(filled))
    if layout.head and _names_edges(layout.head):
        return False
    if words > len(filled) // 20:  # A few are typing errors, at which the reader will point.
        return None if layout.labelled and _has_two_labels(layout) else False
    if rows.delimiter == " " and len({len(row.cells) for row in layout.body[:-1]}) > 1:
        return False
    if layout.labelled:
        return _judge_labelled(layout, values)
    height = len(layout.body) + (0 if rows.delimiter == " " else len(rows.empty_rows))
    is_square = rows.is_whole and len(values[0]) in (len(layout.body), height)
    if layout.width() > _LOOKED_AT // 2:
        return True
    return _judge_bare(values, is_square)
