"""A matrix in text or in a sheet: with or without labels, with zeros or blanks for no edge."""

from bisect import bisect
from collections import Counter
from typing import Any

from nx_motifs.io import limits
from nx_motifs.io.collector import Collector
from nx_motifs.io.formats.matrices import Entries, Matrix, add_matrix
from nx_motifs.io.formats.matrix_evidence import take_off_frame
from nx_motifs.io.formats.matrix_frames import TOTAL, adds_up
from nx_motifs.io.formats.matrix_layout import TRUTHS, MatrixLayout, find_layout
from nx_motifs.io.rows import Row, Rows, is_number, parse_number

_ZEROS = frozenset({"0", "", "0.0", "0.000000000000000000e+00"})  # the commonest, to save time


def _value(rows: Rows, row: Row, cell: str) -> float:
    if cell.lower() in TRUTHS:
        return TRUTHS[cell.lower()]
    try:
        return parse_number(cell, rows.decimal) or 0
    except ValueError as problem:
        plain = f"{cell!r} is not a number, as a matrix's cells must be; mend it, or set decimal="
        raise rows.error(row.line, str(problem) if is_number(cell) else plain) from None


class _Body:
    """The rows below the head: their entries, and what is needed to check their shape."""

    def __init__(self, rows: Rows, layout: MatrixLayout, out: Collector) -> None:
        self.entries = Entries(out)
        self.labels: list[str] = []
        self.lines: list[int] = []
        self.widths: list[int] = []
        self.has_blanks = False
        self.has_zeros = False
        self.n_totals = 0  # rows that only add up those above them
        self._sums: Counter[int] = Counter()  # by column
        # Without labels, a row of blanks is one of the matrix. With zeros in use, it is a gap.
        cells = [cell for row in layout.values() for cell in row]
        self.counts_blank_rows = not layout.labelled and "" in cells and "0" not in cells
        self._top = layout.head.line if layout.head else 0
        widest = 0
        for row in rows:
            self._add(rows, row, layout.labelled)
            widest = max(widest, self.widths[-1])
            limits.check_cells(rows.name, (len(self.lines), widest))
        self.height = len(self.lines) + self._blank_rows(rows, self.lines[-1])

    def _blank_rows(self, rows: Rows, above: int) -> int:
        if not self.counts_blank_rows:
            return 0
        return bisect(rows.empty_rows, above) - bisect(rows.empty_rows, self._top)

    def _is_total(self, label: str, values: dict[int, Any]) -> bool:
        """Tell whether a row holds the columns' totals. If not, add it to them."""
        if len(self.lines) > 1 and (not label or TOTAL.fullmatch(label)):
            columns = values.keys() | self._sums.keys()
            if all(adds_up(values.get(i, 0), self._sums[i]) for i in columns):
                return True
        self._sums.update(values)
        return False

    def _add(self, rows: Rows, row: Row, labelled: bool) -> None:
        cells = row.cells[labelled:]
        filled = [i for i, cell in enumerate(cells) if cell not in _ZEROS]
        values = [_value(rows, row, cells[i]) for i in filled]
        if labelled and self._is_total(row.cells[0], dict(zip(filled, values, strict=True))):
            self.n_totals += 1
            return
        if labelled and not row.cells[0]:
            raise rows.error(row.line, "this row of the matrix has no label; give it one")
        self.entries.add(len(self.lines) + self._blank_rows(rows, row.line), filled, values)
        self.labels += row.cells[:labelled]
        self.lines.append(row.line)
        self.widths.append(len(cells))
        self.has_blanks = self.has_blanks or "" in cells
        self.has_zeros = self.has_zeros or len(filled) + cells.count("") < len(cells)

    def check_widths(self, rows: Rows, width: int) -> None:
        """Refuse a long row, and a short one unless blanks may have been left off its end."""
        short = [i for i, found in enumerate(self.widths) if found < width]
        is_cut = len(short) == 1 and self.has_zeros and not self.has_blanks
        odd = [i for i, found in enumerate(self.widths) if found > width]
        for i in odd + (short if is_cut or rows.delimiter == " " else []):
            raise rows.error(
                self.lines[i],
                f"{self.widths[i]} cells in a matrix of {width} columns; mend the line, "
                "quote labels that hold the delimiter, or set delimiter= or header=",
            )


def _column_labels(rows: Rows, layout: MatrixLayout, body: _Body) -> list[str] | None:
    if layout.head is None:
        return None
    cells = layout.head.cells
    lacks_corner = max(body.widths) == len(cells) or set(cells) == set(body.labels)
    labels = cells[1:] if layout.labelled and not (cells[0] and lacks_corner) else cells
    if "" in labels:
        raise rows.error(
            layout.head.line, f"column {cells.index('', 1) + 1} has no label; give it one"
        )
    return labels


def _bare_shape(rows: Rows, body: _Body, two_sided: bool) -> tuple[int, int]:
    """Return the shape of a matrix without labels, whose last rows or columns may be blank."""
    width = max(body.widths)
    if two_sided or body.has_zeros or not body.has_blanks or width == body.height:
        return body.height, width
    side = rows.first_lines[-1][1].count(rows.delimiter) + 1
    if max(body.height, width) <= side <= len(body.lines) + len(rows.empty_rows):
        return side, side
    raise ValueError(
        f"{rows.name} has no labels, and blanks hide its shape, which seems to be {body.height} by "
        f"{width}; fill the blanks with 0, or set format='biadjacency' if it has two sides"
    )


def read_matrix(rows: Rows, out: Collector, header: bool | None, two_sided: bool | None) -> bool:
    """Read a matrix, and return whether it has two sides."""
    frame = take_off_frame(rows, header)
    layout = find_layout(rows, header)
    if not layout.body:
        raise ValueError(f"{rows.name} has no rows below its labels; check header= and format=")
    rows.skip(layout.titles, title=True)
    rows.sample = layout.body
    body = _Body(rows, layout, out)
    labels = _column_labels(rows, layout, body)
    if labels is not None:
        width = len(labels)
        is_blank_below = body.height < width <= len(body.lines) + len(rows.empty_rows)
        shape = width if is_blank_below and body.counts_blank_rows else body.height, width
    elif layout.labelled:
        written = {line.count(rows.delimiter) for _, line in rows.first_lines[layout.titles :]}
        # Blanks at the end of a row are either all written, or left off a square matrix.
        padded = written.pop() if len(written) == 1 else body.height
        shape = (
            body.height,
            max(*body.widths, 0 if body.has_zeros or rows.delimiter == " " else padded),
        )
    else:
        shape = _bare_shape(rows, body, bool(two_sided))
    body.check_widths(rows, shape[1])
    out.dropped["margins"] += body.n_totals + (frame.n_margins if frame else 0)
    out.dropped["title_lines"] += frame.n_above if frame else 0
    is_turned = bool(frame and frame.is_turned)
    matrix = Matrix(shape, body.entries, body.labels or None, labels, 0, two_sided, is_turned)
    return add_matrix(matrix, out)
