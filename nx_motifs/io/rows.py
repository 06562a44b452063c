"""Lines split into cells, with the delimiter detected. Every table is read through here."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from statistics import median_low
from typing import Any, NamedTuple

from nx_motifs.io.long_cells import HIDDEN_BREAKS, with_breaks
from nx_motifs.io.text import Piece, numbered_lines

SAMPLE = 200
_MOST_COMMENTS = 1000
_MOST_DIGITS = 300  # A longer whole number is no float, and so no score.
_BLANK = re.compile(r'[\t ,;]*+(" *"[\t ,;]++)*+(" *"|")?')  # A row whose cells are all empty.
MISSING = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "."})
_COMMENT = re.compile(r'\s*"?(#(?!N/A|NAME\?|(?:REF|VALUE|NUM|DIV/0)!)|%|//)')
_NUMBER = re.compile(
    r"[-+\u2212]?(\d+([.,]\d*)?|[.,]\d+|\d+(,\d{3})+\.\d+|\d+(\.\d{3})+,\d+)([eE][-+]?\d+)?"
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:][\d:.+Z-]+)?")
_GUARDED = re.compile(rf"'+[\s{HIDDEN_BREAKS}]*[=+\-@]|'+[\t{HIDDEN_BREAKS}]")
_LIKE_A_NAME = re.compile(r'"?[#%][^\s#%]')
_LEAST_MARKED = 3  # It takes so many marked rows to make a table of their own.
_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


class Row(NamedTuple):
    """A line's number and its cells, without empty ones at the end."""

    line: int
    cells: list[str]

    def cell(self, column: int | None) -> str:
        """Return a cell, which is empty if the row is shorter or there is no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Tell whether a cell is a date, a time of day, or both."""
    return _DATE.fullmatch(cell) is not None


def simplified(name: str) -> str:
    """Return a column's name as it is compared: lower case, letters and digits only."""
    return re.sub(r"^\(?\d+\)|[^a-z0-9]", "", name.lower())


def _split_quoted(line: str, delimiter: str) -> list[str]:
    dialect: Any = {"delimiter": delimiter, "skipinitialspace": True, "strict": True}
    try:
        cells = next(csv.reader([line], **dialect))
    except csv.Error:  # The csv module allows no space after a closing quote.
        cells = next(csv.reader([re.sub(r'" +(?=[\t,;]|$)', '"', line)], **dialect))
    return [cell.strip() for cell in cells]


def split(line: str, delimiter: str) -> list[str]:
    """Split a line. A space stands for any run of white space."""
    if '"' not in line:
        cells = (
            line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
        )
    else:
        cells = _split_quoted(
            line.replace("\t", " ").strip() if delimiter == " " else line, delimiter
        )
    while cells and not cells[-1]:
        cells.pop()
    if "'" in line:  # The mark that keeps a spreadsheet from taking a name for a formula.
        cells = [cell[1:] if _GUARDED.match(cell) else cell for cell in cells]
    return cells if line.isascii() else list(map(with_breaks, cells))


def tolerant_split(line: str, delimiter: str) -> list[str]:
    """Split a line whose quotes may be wrong, to have a look at it."""
    try:
        return split(line, delimiter)
    except csv.Error:
        return line.split("\t") if delimiter == "\t" else [line]


def _detect_delimiter(lines: list[str]) -> str:
    """Return the first of tab, semicolon or comma, and space, that splits most lines."""
    is_plain_header = lines and re.fullmatch(r"\w+(,\w+)+", lines[0])
    if is_plain_header and len({len(tolerant_split(line, ",")) for line in lines}) == 1:
        return ","  # Any other marks are within the cells.
    widths = {}
    for delimiter in "\t;,":
        rows = [tolerant_split(line, delimiter) for line in lines]
        if delimiter == "\t":  # A word alone, such as a lone node, speaks for no delimiter.
            rows = [row for row in rows if len(row) != 1 or re.search("[ ,;]", row[0])] or rows
        wide = [row for row in rows if len(row) > 1]
        padded = sum(line.endswith(2 * delimiter) for line in lines)  # as in a sparse matrix
        is_rare = 2 * (len(wide) + padded * (len(wide) > 1)) <= len(rows)
        if not wide or (is_rare and (len(rows) > 6 or len(rows[-1]) < 2)):
            continue
        if delimiter == "\t":
            return delimiter
        # In "a b 0,5" and in "a b {'x': 1, 'y': 2}", the comma is inside the third cell.
        if not all(
            len(row[0].split()) > 2 and ("{" in row[0] or " " not in row[1]) for row in wide
        ):
            widths[delimiter] = median_low(map(len, wide))
    if widths:
        return max(widths, key=widths.__getitem__)
    # One column, with empty cells after it.
    return next(
        (
            mark
            for mark in ";,"
            if lines and all(line.rstrip().endswith(mark) for line in lines[-3:])
        ),
        " ",
    )


def parse_number(cell: str, decimal: str | None) -> float | None:
    """Return a cell as a number, or None if it is missing. The error has no place in it yet."""
    if cell.isascii() and cell.isdigit() and len(cell) < _MOST_DIGITS:
        return int(cell)
    if cell.lower() in MISSING:
        return None
    text = cell
    if decimal is None and "," in text and "." in text:
        decimal = max(",.", key=text.rfind)
    if decimal == ",":
        text = text.replace(".", "")
    elif decimal == ".":
        text = text.replace(",", "") if _GROUPED.match(text) else text
    elif "," in text and _GROUPED.fullmatch(text):
        raise ValueError(
            f"{cell!r} may have a decimal comma or thousands; set decimal=',' or decimal='.'"
        )
    text = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    if not is_number(text) or text.count(".") > 1:
        raise ValueError(
            f"{cell!r} is not a number; mend it, set decimal=, or choose other columns="
        )
    return int(text) if text.lstrip("+-").isdigit() and len(text) < _MOST_DIGITS else float(text)


def is_comment(line: str) -> bool:
    """Tell whether a line is a comment."""
    return _COMMENT.match(line) is not None


class Rows:
    """The rows of a file, without blank ones and comments. They can be iterated once.

    The first rows are at hand as `sample`, from which a reader takes off any title and header.
    """

    def __init__(
        self,
        name: str,
        pieces: Iterable[Piece],
        delimiter: str | None = None,
        decimal: str | None = None,
    ) -> None:
        if decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {decimal!r}")
        self.name = name
        self.decimal = decimal
        self.comments: dict[int, str] = {}  # by line: those at the top
        self.n_comments = 0  # of all lines so far
        self.top = 0  # the line of the header, or else the one above the first row
        self._marked: dict[int, str] = {}  # by line: the comments that may be rows
        self._marks_are_names = False
        self.trim: Any = None  # if set, its method `inside` gives what is to be read of each row
        self.skipped: list[Row] = []  # titles
        self.empty_rows: list[int] = []  # the lines that hold only delimiters
        self.pieces = iter(pieces)  # what follows the sample
        self.first_lines: list[tuple[int, str]] = []  # the sample as it was written
        hint = self._take_first_lines()
        delimiter = _DELIMITERS.get(delimiter or "", delimiter or hint)
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
            raise ValueError(
                f"delimiter must be one character, 'tab' or 'space', not {delimiter!r}"
            )
        self._take_table_of_marks(delimiter)
        self.top = self.first_lines[0][0] - 1 if self.first_lines else 0
        self.is_given = delimiter is not None
        self.is_whole = len(self.first_lines) < SAMPLE  # whether the sample is all there is
        self.split_by(delimiter or _detect_delimiter([line for _, line in self.first_lines]))

    def _take_first_lines(self) -> str | None:
        """Read the lines of the sample, and return the delimiter that Excel's hint names."""
        first = self.first_lines
        hinted = None
        for piece in self.pieces:
            lines = piece.numbered_lines()
            for number, line in lines:
                if not first and (hint := re.fullmatch(r'"?sep=(.)"?', line.strip(" "))):
                    hinted = hint[1]
                elif is_comment(line):
                    self._note_comment(number, line)
                    if len(first) < 4 and len(self.comments) < _MOST_COMMENTS:
                        self.comments[number] = line
                elif not _BLANK.fullmatch(line):
                    first.append((number, line))
                elif line.strip(" "):
                    self.empty_rows.append(number)
                if len(first) == SAMPLE:
                    if rest := [line for _, line in lines]:
                        self.pieces = chain([Piece(number + 1, "\n".join(rest))], self.pieces)
                    return hinted
        return hinted

    def _note_comment(self, number: int, line: str) -> None:
        self.n_comments += 1
        if not line.startswith(("# ", "% ")):
            self._marked[number] = line

    def _take_table_of_marks(self, delimiter: str | None) -> None:
        """Take the comments as rows if they are a table, with at most a header beside them."""
        lines = [pair for pair in self._marked.items() if _LIKE_A_NAME.match(pair[1])]
        if len(self.first_lines) > 1 or len(lines) < _LEAST_MARKED:
            return
        texts = [line for _, line in [*self.first_lines, *lines][:SAMPLE]]
        delimiter = delimiter or _detect_delimiter(texts)
        is_below = all(number < lines[0][0] for number, _ in self.first_lines)
        if is_below and len({len(tolerant_split(text, delimiter)) for text in texts}) == 1:
            self._marks_are_names = True
            self.first_lines += lines
            for number, _ in lines:
                self.take_comment(number)

    def take_comment(self, line: int) -> None:
        """Note that a comment at the top is a part of the table."""
        self.n_comments -= 1
        self._marked.pop(line, None)

    def marked_rows(self) -> Iterator[tuple[Row, bool]]:
        """Yield the comments so far as rows, and whether each is quoted, and below the top."""
        for number, line in self._marked.items():
            cells = tolerant_split(line, self.delimiter)
            yield Row(number, cells), line.startswith('"') and number > self.top

    def split_by(self, delimiter: str) -> None:
        """Split the sample, and from now on all rows, at a delimiter."""
        self.delimiter = delimiter
        self.sample = list(self.parse(self.first_lines))

    def parse(self, lines: Iterable[tuple[int, str]]) -> Iterator[Row]:
        """Yield the rows of some numbered lines."""
        for number, line in lines:
            if not line[:1].isalnum():
                if is_comment(line) and not self._marks_are_names:
                    self._note_comment(number, line)
                    continue
                if _BLANK.fullmatch(line):
                    self.empty_rows += [number] * bool(line.strip(" "))
                    continue
            try:
                cells = split(line, self.delimiter)
            except csv.Error:
                if self.delimiter != "\t" or line.count('"') % 2:
                    raise self.error(
                        number, "a quote is not closed, or has text after it; mend it"
                    ) from None
                cells = [cell.strip() for cell in line.split("\t")]  # Databases do not quote.
            if cells:
                yield Row(number, cells)

    def __iter__(self) -> Iterator[Row]:
        rest = self.parse(numbered_lines(self.pieces))
        return chain(self.sample, filter(None, map(self.trim.inside, rest)) if self.trim else rest)

    def complete(self, needed: Collection[int]) -> Iterator[Row]:
        """Yield the rows of a download, in which some columns are never empty."""
        for row in self:
            if not all(map(row.cell, needed)):
                raise self.incomplete(row)
            yield row

    def incomplete(self, row: Row) -> ValueError:
        """Return the error for a row of a download that lacks a cell."""
        return self.error(row.line, "the line is incomplete; mend it, or download the file again")

    def read_all(self) -> list[Row]:
        """Make the sample all rows, and return it."""
        self.sample = list(self)
        self.is_whole = True
        return self.sample

    def skip(self, count: int, *, title: bool = False) -> None:
        """Drop the first rows."""
        self.skipped += self.sample[:count] if title else []
        del self.sample[:count]

    def comment_rows(self) -> list[Row]:
        """Return the comments as rows, last first: a header may be among them."""
        bare = {n: re.sub(r'^(\s*"?)#+ *', r"\1", line) for n, line in self.comments.items()}
        return [Row(n, tolerant_split(bare[n], self.delimiter)) for n in reversed(bare)]

    def error(self, line: int, problem: str) -> ValueError:
        """Return an error that names a line."""
        return ValueError(f"{self.name}, line {line}: {problem}")

    def number(self, row: Row, column: int | None) -> float | None:
        """Return a cell as a number, or None if it is missing."""
        try:
            return parse_number(row.cell(column), self.decimal)
        except ValueError as problem:
            raise self.error(row.line, str(problem)) from None
