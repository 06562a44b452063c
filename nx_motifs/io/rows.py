"""A table in any kind of file: its first rows to judge it by, and then all rows or columns."""

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from itertools import chain

import numpy as np

from nx_motifs.base.words import listed, shortened
from nx_motifs.core.checks import option
from nx_motifs.io.columns import Column, Grid, Row, is_number, parse_number

SAMPLE = 200  # rows
MARK = re.compile(r"#+(?!N/A|NAME\?|(?:REF|VALUE|NUM|DIV/0)!)|%+|//")  # that begins a comment
MARKED_NAME = re.compile(r"[#%/]+[^\s#%/]")
_POINTED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_SHOWN_ROWS, _SHOWN_COLUMNS = 3, 10


def simplified(name: str) -> str:
    """Return a column's name as it is compared: lower case, letters and digits only."""
    return re.sub(r"^\(?\d+\)|[^a-z0-9]", "", name.lower())


class Rows:
    """The rows of a table, without blank ones and comments. They can be read once.

    The first rows are at hand as `sample`, from which a reader takes off any title and header.
    """

    delimiter = "\t"
    is_given = True  # whether the delimiter is sure
    first_lines: Sequence[str] = ()  # the sample as it was written, if it is text
    dates: Set[str] = frozenset()  # the cells that Excel holds as dates

    def __init__(self, name: str, rows: Iterable[Row], decimal: str | None = None) -> None:
        self.name = name
        self.decimal = decimal
        self.comments: dict[int, Row] = {}  # by line, as far as the rows have been read
        self.comment_lines: set[int] = set()  # of those that no reader has taken after all
        self.quoted: set[str] = set()  # cells that begin like a comment, but within quotes
        self.empty_rows: list[int] = []  # the lines that hold only delimiters
        self.n_titles = 0
        self.top = 0  # the line of the header, or of the last title
        self.sample: list[Row] = []
        self._cells: Grid | None = None
        self._rest = self._sorted_out(rows)
        for row in self._rest:
            self.sample.append(row)
            if len(self.sample) == SAMPLE:
                break
        self.is_whole = len(self.sample) < SAMPLE  # whether the sample is all there is

    def is_marked(self, cell: str) -> bool:
        """Tell whether a row that begins with this cell looks like a comment."""
        return MARK.match(cell) is not None

    def _sorted_out(self, rows: Iterable[Row]) -> Iterator[Row]:
        for row in rows:
            if not row.cells:
                self.empty_rows += [row.line] * (row.written > 1)
            elif self.is_marked(row.cells[0]):
                self.comments[row.line] = row
                self.comment_lines.add(row.line)
            else:
                yield row

    def __iter__(self) -> Iterator[Row]:
        return chain(self.sample, self._rest)

    def read_all(self) -> list[Row]:
        """Make the sample all rows, and return it."""
        self.sample = list(self)
        self.is_whole = True
        return self.sample

    def _read_cells(self) -> Grid:
        rows = sorted([*self, *self.comments.values()])
        width = max((len(row.cells) for row in rows), default=1)
        columns = [Column.of(row.cell(i) for row in rows) for i in range(width)]
        return Grid(np.array([row.line for row in rows], int), columns)

    def cells(self) -> Grid:
        """Return all rows below the top by their columns, with those that look like comments."""
        self._cells = self._cells or self._read_cells()
        return self._cells.where(self._cells.lines > self.top)

    def skip(self, count: int, *, title: bool = False) -> None:
        """Drop the first rows."""
        if skipped := self.sample[:count]:
            self.top = skipped[-1].line
            self.n_titles += len(skipped) if title else 0
        del self.sample[:count]

    def top_comments(self) -> list[Row]:
        """Return the comments at the top, last first and bare: a header may be among them."""
        end = self.sample[3].line if len(self.sample) > 3 else np.inf
        found = []
        for line, (first, *others), _ in reversed(self.comments.values()):
            bare = first.lstrip("# ")
            cells = [bare, *others] if bare or self.delimiter != " " else others
            found += [Row(line, cells)] if line < end and cells else []
        return found

    def comments_text(self) -> str:
        """Return what the comments at the top say, in lower case."""
        return "\n".join(" ".join(row.cells) for row in self.top_comments()).lower()

    def beginning(self, names: Iterable[str] = ()) -> str:
        """Show the header and the first rows in one line, for a question."""
        shown = filter(None, [list(names), *(row.cells for row in self.sample[:_SHOWN_ROWS])])
        return " / ".join(listed(map(shortened, cells[:_SHOWN_COLUMNS])) for cells in shown)

    def error(self, line: int, problem: str) -> ValueError:
        """Return an error that names a line."""
        return ValueError(f"{self.name}, line {line}: {problem}")

    def numbers(self, cells: Grid, position: int, why: str = "") -> Column:
        """Return a column as numbers, or name the first line that has none."""
        column = cells.column(position)
        firsts = (cell for row in self.sample for cell in row.cells)
        has_commas = self.decimal is None and any("," in one and is_number(one) for one in firsts)
        if has_commas and (is_odd := column.texts().where(_POINTED.fullmatch)).any():
            row = cells.first(is_odd)
            problem = f"{row.cell(position)!r} may have a decimal point or thousands"
            raise self.error(
                row.line, f"{problem}; set {option('decimal', ',')} or {option('decimal', '.')}"
            )
        try:
            return column.numbers(self.decimal)
        except ValueError:
            for line, cell in zip(cells.lines, column.cells(), strict=True):
                try:
                    parse_number(cell, self.decimal)
                except ValueError as problem:
                    cure = (
                        f"mend it, or set {option('decimal')}"
                        if why
                        else f"mend it, or set {option('decimal')} or {option('columns')}"
                    )
                    plain = f"{cell!r} is not a number{why}; {cure}"
                    raise self.error(line, str(problem) if is_number(cell) else plain) from None
            raise
