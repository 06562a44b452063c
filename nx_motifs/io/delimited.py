"""Tables in text. `csv` splits the rows that are read one by one, and pandas whole columns."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, islice, tee
from statistics import median_low
from typing import Any

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.io import limits
from nx_motifs.io.columns import Column, Grid, Row
from nx_motifs.io.rows import MARK, MARKED_NAME, SAMPLE, Rows
from nx_motifs.io.sources import Source, numbered_lines, read_text, source_name

_BLOCK = 1 << 24  # characters
_THREADS = 2
_LEAST_MARKED = 3  # It takes so many marked rows to make a table of their own.
_WIDE = 12  # Downloads with so many tabs leave quotes open, and have no cell of several lines.
_DELIMITERS = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_HINT = re.compile(r'"?sep=(.)"?\s*')  # Excel's
_GUARDED = re.compile(r"'+(\s*[=+\-@]|[\t\r\n])")  # from being taken for a formula
_QUOTED_MARK = re.compile(r'(?m)^"((?:#|%|//)(?:[^"]|"")*+)"')
_OPEN_QUOTE = "a quote is not closed; mend it"
Parts = list[tuple[Array, Any]]  # Each has the codes of some cells, and an Index of their values.


def split(lines: Iterable[str], delimiter: str) -> list[list[str]]:
    """Split some lines, to have a look at them. A space stands for any run of spaces and tabs."""
    spaced = (line.replace("\t", " ") if delimiter == " " else line for line in lines)
    rows = csv.reader(spaced, delimiter=delimiter, skipinitialspace=True)
    return [Row.of(0, list(map(_cleaned, cells))).cells for cells in rows]


def _cleaned(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and _GUARDED.match(cell) else cell


def _unquoted(cell: str) -> str:
    """Clean a cell of a table whose quotes were not heeded in splitting it."""
    cell = cell.strip()
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return _cleaned(cell[1:-1].replace('""', '"') if is_quoted else cell)


def _detect_delimiter(lines: list[str]) -> str:
    """Return the first of tab, semicolon or comma, and space, that splits most lines."""
    is_plain_header = lines and re.fullmatch(r"\w+(,\w+)+\s*", lines[0])
    if is_plain_header and len(set(map(len, split(lines, ",")[:3]))) == 1:
        return ","  # Any other marks are within the cells.
    widths = {}
    for delimiter in "\t;,":
        rows = split(lines, delimiter)
        if delimiter == "\t":  # A word alone, such as a lone node, speaks for no delimiter.
            rows = [row for row in rows if len(row) != 1 or re.search("[ ,;]", row[0])] or rows
        wide = [row for row in rows if len(row) > 1]
        # A sparse matrix has rows of a label and empty cells.
        padded = sum(line.rstrip("\r\n").endswith(2 * delimiter) for line in lines)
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
    endings = {line.rstrip()[-1] for line in lines[-3:]}  # of one column with empty cells after it
    return endings.pop() if endings in ({","}, {";"}) else " "


class TextRows(Rows):
    """A table in text, whose delimiter is detected unless it is given."""

    def __init__(
        self, name: str, pieces: Iterable[str], delimiter: str | None, decimal: str | None = None
    ) -> None:
        self.name, self.decimal = name, decimal
        self._pieces = iter(pieces)
        self.first_lines: list[str] = []  # the sample as it was written
        marked, is_in_quotes = [], False
        for number, line in self.lines():
            is_odd = line.count('"') % 2 == 1
            if number == 1 and (hint := _HINT.fullmatch(line)):
                delimiter = delimiter or hint[1]
            elif is_in_quotes or (is_odd and not MARK.match(line)):
                self.first_lines.append(line)
                is_in_quotes = is_in_quotes != is_odd
            elif MARK.match(bare := line.lstrip().removeprefix('"')):
                marked += [line] if MARKED_NAME.match(bare) else []
            elif line.strip('\t ,;"\r\n'):
                self.first_lines.append(line)
            if max(len(self.first_lines), len(marked)) == SAMPLE:
                break
        self._ends_in_return = not any("\n" in line for line in self.first_lines)
        # Hashtags make a table in which all rows but a header begin like a comment.
        self._marks_are_names = len(self.first_lines) < 2 and len(marked) >= _LEAST_MARKED
        self.first_lines += marked if self._marks_are_names else []
        delimiter = _DELIMITERS.get(delimiter or "", delimiter)
        if delimiter is not None and (len(delimiter.encode()) != 1 or delimiter in '"\r\n'):
            raise ValueError(
                f"delimiter must be one ASCII character, 'tab' or 'space', not {delimiter!r}"
            )
        self.is_given = delimiter is not None
        try:
            self.split_by(delimiter or _detect_delimiter(self.first_lines))
        except csv.Error as error:
            raise ValueError(f"{name} is no table: it has a {error}") from None

    def is_marked(self, cell: str) -> bool:
        """Tell whether a row that begins with this cell looks like a comment."""
        return super().is_marked(cell) and not (self._marks_are_names and MARKED_NAME.match(cell))

    def split_by(self, delimiter: str) -> None:
        """Begin again at the top, with a delimiter."""
        self.delimiter = delimiter
        tabs = median_low([line.count("\t") for line in self.first_lines] or [0])
        is_download = delimiter == "\t" and tabs >= _WIDE
        self._quoting: Any = csv.QUOTE_NONE if is_download else csv.QUOTE_MINIMAL
        self._clean = _unquoted if is_download else _cleaned
        super().__init__(self.name, self._rows(self.lines()), self.decimal)

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yield all lines, and leave them to be read again."""
        self._pieces, pieces = tee(self._pieces)
        return numbered_lines(pieces, newline="")

    def _plain(self, text: str) -> str:
        """Make tabs spaces if those separate cells. pandas slips on the line ends of old Macs."""
        text = text.replace("\r", "\n") if self._ends_in_return else text
        return text.replace("\t", " ") if self.delimiter == " " and "\t" in text else text

    def _split(self, lines: Iterable[str], strict: bool) -> list[str]:
        dialect = {"delimiter": self.delimiter, "quoting": self._quoting, "strict": strict}
        return next(csv.reader(map(self._plain, lines), skipinitialspace=True, **dialect))

    def _rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[Row]:
        for number, line in lines:
            try:
                cells = self._split([line.rstrip("\r\n") + "\n"], strict=False)
                if cells and cells[-1].endswith("\n") and not MARK.match(line.lstrip()):
                    cells = self._split(chain([line], (more for _, more in lines)), strict=True)
            except csv.Error:
                raise self.error(number, _OPEN_QUOTE) from None
            if number > 1 or not _HINT.fullmatch(line):
                yield Row.of(number, list(map(self._clean, cells)))

    def _blocks(self, start: int) -> Iterator[str]:
        """Yield the text from a line on, in large blocks of whole lines."""
        above, block, size = start - 1, [], 0
        for piece in self._pieces:
            if above:
                lines = io.StringIO(piece, newline="")
                above -= len(list(islice(lines, above)))
                piece = lines.read()
            block.append(piece)
            if (size := size + len(piece)) >= _BLOCK:
                yield "".join(block)
                block, size = [], 0
        yield "".join(block)

    def _factorized(self, text: str, width: int) -> Parts:
        # A first row of words fixes the width, and keeps pandas from making a number of 007.
        words = self.delimiter.join(["xy" if self.delimiter not in "xy" else "z"] * width)
        frame = pd.read_csv(
            io.BytesIO(f"{words}\n{self._plain(text)}".encode()),
            sep=self.delimiter,
            quoting=self._quoting,
            header=None,
            skipinitialspace=True,
            na_filter=False,
            skip_blank_lines=False,
            low_memory=False,
        )
        coded = (column.iloc[1:].factorize() for _, column in frame.items())
        return [(codes.astype(np.min_scalar_type(len(one))), one) for codes, one in coded]

    def _split_block(self, text: str, width: int) -> Parts:
        """Return each column's codes and values, or no columns if the text ends within quotes."""
        with suppress(pd.errors.ParserError):
            return self._factorized(text, width)
        lines = io.StringIO(text, newline="")  # One of them may have more cells than the others.
        widths = [self._plain(line).count(self.delimiter) + 1 for line in lines]
        limits.check_cells(self.name, (len(widths), max(widths)))
        with suppress(pd.errors.ParserError):
            return self._factorized(text, max(width, *widths))
        return []

    def _split_blocks(self, start: int) -> Iterator[tuple[str, Parts]]:
        """Yield each block with its columns. pandas lets go of the interpreter as it splits."""
        width = max((row.written for row in self.sample), default=1)
        waiting: deque[tuple[str, Future[Parts]]] = deque()
        unfinished = ""  # A block may end within a cell of several lines.
        with ThreadPoolExecutor(_THREADS) as pool:
            for block in chain(self._blocks(start), [""] * _THREADS):
                waiting.append((block, pool.submit(self._split_block, block, width)))
                if len(waiting) > _THREADS:
                    text, splitting = waiting.popleft()
                    text = unfinished + text
                    parts = self._split_block(text, width) if unfinished else splitting.result()
                    unfinished = "" if parts else text
                    if parts or len(text) > 2 * _BLOCK + limits.LONGEST_LINE:
                        yield text, parts
        if unfinished:
            yield unfinished, []

    def _read_cells(self) -> Grid:
        first = self.sample[0] if self.sample else Row(max(self.comments, default=self.top) + 1, [])
        # Comments at the top may hold any quotes. So only those that may be rows are read again.
        alike = [
            row.line
            for row in self.comments.values()
            if row.line > self.top and len(first.cells) in (0, len(row.cells))
        ]
        start = end = min([first.line, *alike])
        self._rest = iter(())  # It would keep all text that is read from here on.
        blocks, continued = [], []
        for text, parts in self._split_blocks(start):
            lines = range(end, end + (len(parts[0][0]) if parts else 0))
            if '"' in text:
                self.quoted.update(one.replace('""', '"') for one in _QUOTED_MARK.findall(text))
                if len(written := list(io.StringIO(text, newline=""))) != len(lines):
                    # A cell has several lines, or a quote is left open, which pandas lets pass.
                    firsts = {row.line for row in self._rows(enumerate(written, end))}
                    if len(firsts) != len(lines):
                        raise ValueError(f"{self.name} has a comment in which {_OPEN_QUOTE}")
                    lines = range(end, end + len(written))
                    continued += [line - start for line in lines if line not in firsts]
            blocks.append(parts)
            end = lines.stop
        numbers = np.arange(start, end, dtype=np.int32)
        width = max(map(len, blocks))
        columns = [self._joined([_part(parts, i) for parts in blocks]) for i in range(width)]
        return Grid(np.delete(numbers, continued) if continued else numbers, columns)

    def _joined(self, parts: Parts) -> Column:
        """Return the column that some blocks have parts of."""
        each, written = parts[0][1].append([values for _, values in parts[1:]]).factorize()
        values, cleaned = Column.of(map(self._clean, written.tolist()))
        cleaned = cleaned.astype(np.min_scalar_type(-len(values)))[each]
        positions = np.split(cleaned, np.cumsum([len(own) for _, own in parts])[:-1])
        codes = [position[own] for position, (own, _) in zip(positions, parts, strict=True)]
        return Column(values, np.concatenate(codes))


def _part(parts: Parts, column: int) -> tuple[Array, Any]:
    """Return a column of a block, which is empty if only other blocks are so wide."""
    size = len(parts[0][0])
    blank = np.zeros(size, np.int8), pd.Index([""] if size else [], dtype=parts[0][1].dtype)
    return parts[column] if column < len(parts) else blank


def open_rows(path: Source, delimiter: str | None, encoding: str | None) -> TextRows:
    """Return the rows of a text file, of which there is at least one."""
    rows = TextRows(source_name(path), read_text(path, encoding), delimiter)
    if not rows.sample:
        raise ValueError(f"{rows.name} is empty")
    return rows
