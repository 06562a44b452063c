"""Finding a matrix's titles and labels, by a table's first rows."""

from typing import NamedTuple

from nx_motifs.core.labels import as_r_spells
from nx_motifs.io.headers import SEARCHED
from nx_motifs.io.rows import MISSING, Row, Rows, is_number

TRUTHS = {"true": 1, "false": 0}
LOOKED_AT = 200  # cells of a row


class MatrixLayout(NamedTuple):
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
        end = min(max(self.width(), len(self.head.cells) if self.head else 0), LOOKED_AT)
        return [[row.cell(i) for i in range(self.labelled, end)] for row in self.body]


def is_value(cell: str) -> bool:
    """Tell whether a cell may stand in a matrix."""
    return is_number(cell) or cell.lower() in MISSING or cell.lower() in TRUTHS


def rough_value(cell: str) -> float:
    """Return a cell's value, roughly, and 0 for one that has none."""
    if not is_number(cell):
        return TRUTHS.get(cell.lower(), 0)
    try:
        return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:  # It has marks between its thousands.
        return 1000


def share(flags: list[bool]) -> float:
    """Return the share of some flags that are set."""
    return sum(flags) / max(1, len(flags))


def _has_words(row: Row) -> bool:
    return share([not is_value(cell) for cell in row.cells[1:LOOKED_AT] if cell]) > 0.5


def _run_on(cells: list[str]) -> bool:
    """Tell whether three or more cells are consecutive whole numbers."""
    sizes = list(map(rough_value, cells))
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
            not is_blank_diagonal or _run_on(labels) or _labels_match(first, body, rows.is_whole)
        )
    if len(labels) == len(body) + 1 and not any(
        rough_value(row.cell(i)) for i, row in enumerate([first, *body], 1)
    ):
        return False  # With this row, the matrix is square and has an empty diagonal.
    highest = max((rough_value(cell) for row in body for cell in row.cells[1:LOOKED_AT]), default=0)
    stand_out = len(labels) > 2 and min(map(rough_value, labels)) > 10 * highest
    return _run_on(labels) or stand_out or all(is_number(row.cells[0]) for row in body)


def _split_off_head(rows: Rows, header: bool | None) -> tuple[int, Row | None, list[Row]]:
    sample = rows.sample
    top = 0  # rows of words, and rows of one cell that is a word
    for row in sample[: min(SEARCHED, len(sample) - 1)]:
        if not _has_words(row) and (len(row.cells) > 1 or is_value(row.cells[0])):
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


def has_numbered_columns(head: Row) -> bool:
    """Tell whether a head has a corner, and then numbers for labels."""
    return not is_number(head.cells[0]) and all(map(is_number, head.cells[1:]))


def find_layout(rows: Rows, header: bool | None) -> MatrixLayout:
    """Return how a table that has rows is laid out, on the assumption that it is a matrix."""
    titles, head, body = _split_off_head(rows, header)
    firsts = [row.cells[0] for row in body]
    if head is None:
        are_words = share([not is_value(cell) for cell in firsts]) > 0.5
        return MatrixLayout(titles, head, body, labelled=are_words)
    match = _labels_match(head, body, rows.is_whole)
    width = max((len(row.cells) for row in body), default=0)
    is_square = rows.is_whole and len(head.cells) == len(body) == width
    labelled = (
        not all(map(is_value, firsts))
        or not head.cells[0]
        or has_numbered_columns(head)
        or width == len(head.cells) + 1
        or ((match or _run_on(firsts)) and not is_square)
    )
    return MatrixLayout(titles, head, body, labelled, match and labelled)
