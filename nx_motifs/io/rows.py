"""A table in any kind of file: its first rows, its title and header, and then all its cells.

A header whose words we do not know shares no name with the rows below it. That is not enough, since
an edge between two rare nodes does not either. So each further way in which it stands out counts.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from itertools import chain, dropwhile

import numpy as np

from nx_motifs.base.checks import option
from nx_motifs.base.words import listed, shortened
from nx_motifs.io.columns import MISSING, Column, Grid, Row, is_date, is_number, parse_number

SAMPLE = 200  # rows
MARK = re.compile(r"#+(?!N/A|NAME\?|(?:REF|VALUE|NUM|DIV/0)!)|%+|//")  # that begins a comment
MARKED_NAME = re.compile(r"[#%/]+[^\s#%/]")
_POINTED = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")
_SHOWN_ROWS, _SHOWN_COLUMNS = 3, 10
SEARCHED = 12  # rows in which a header may stand
_SURE, _DOUBTFUL = 3, 2  # points for being a header
_LEAST_ROWS = 3  # It takes so many rows below a first one to show what a column is like.
_NOUNS = re.compile(
    r"(name|id|type|class|kind|label|group|species|taxon|taxa|taxonomy|gene|protein|node|neuron"
    r"|predator|prey|consumer|resource|host|parasite|plant|pollinator|parent|child|user|item"
    r"|left|right|first|second|partner)s?"
)
_MARKS: list[Callable[[str], object]] = [
    re.compile(mark).search for mark in (r"\d", "[a-z]", "[A-Z]", "[A-Za-z][._][A-Za-z]", " ")
]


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
                if row.written > 1:
                    self.empty_rows.append(row.line)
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
                    cure = f"mend it, or set {option('decimal')}"
                    cure += "" if why else f" or {option('columns')}"
                    plain = f"{cell!r} is not a number{why}; {cure}"
                    raise self.error(line, str(problem) if is_number(cell) else plain) from None
            raise


def usual_width(rows: Sequence[Row]) -> int:
    """Return the commonest number of cells; in a tie, that of the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0] if rows else 0


def find_name(names: list[str], pattern: re.Pattern[str]) -> int | None:
    """Return the first column whose simplified name matches."""
    return next((i for i, name in enumerate(names) if pattern.fullmatch(name)), None)


def possible_headers(rows: Rows) -> Iterator[tuple[Row, list[str]]]:
    """Yield each row and comment that may be the header, with its simplified names."""
    for row in [*rows.sample[:SEARCHED], *rows.top_comments()]:
        yield row, [simplified(cell) for cell in row.cells]


def take_header(rows: Rows, fits: Callable[[list[str]], bool]) -> list[str] | None:
    """Return the first row or comment whose simplified names fit, and drop it with any title."""
    for row, names in possible_headers(rows):
        if fits(names):
            rows.skip(sum(above.line < row.line for above in rows.sample[:SEARCHED]), title=True)
            if rows.sample[:1] == [row]:
                rows.skip(1)
            else:
                rows.comment_lines.discard(row.line)
            rows.top = row.line
            return row.cells
    return None


def take_columns(
    rows: Rows, fits: Callable[[list[str]], bool], maker: str
) -> tuple[list[str], dict[str, int]]:
    """Drop a header that a format must have, and return it, and its columns by simplified name."""
    names = take_header(rows, fits)
    if names is None:
        first = rows.sample[0].cells if rows.sample else []
        raise ValueError(
            f"{rows.name} does not have {maker}'s header: it begins with {listed(first)}; check "
            f"{option('format')}"
        )
    return names, {simplified(name): i for i, name in enumerate(names)}


def _is_phrase(row: Row) -> bool:
    return len(row.cells) == 1 and " " in row.cells[0]


def _is_title(rows: Rows, columns: int, ragged: bool) -> bool:
    first, *body = rows.sample
    if ragged:
        below = list(dropwhile(_is_phrase, body))
        return _is_phrase(first) and bool(below) and not any(map(_is_phrase, below))
    width = usual_width(rows.sample)
    if sum(map(bool, first.cells)) < min(columns, width) and not first.cells[0].isdigit():
        return True
    has_words = any(" " in cell for cell in first.cells) or (
        rows.delimiter == " " and len(first.cells) > 2
    )
    return has_words and len(first.cells) != width and is_stranger(first, body, columns)


def drop_titles(rows: Rows, columns: int = 1, *, ragged: bool = False) -> None:
    """Drop titles: first rows of text in a shape that the rows below them do not have.

    In a table, such a row lacks one of the first `columns` cells, or has another width and shares
    no name with the rest. Where rows are `ragged`, it is one cell of several words.
    """
    while len(rows.sample) > 1 and rows.n_titles < SEARCHED:
        if not _is_title(rows, columns, ragged):
            return
        rows.skip(1, title=True)


def words(cell: str) -> list[str]:
    """Split a cell at its marks, its digits and its capitals."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def _are_twins(first: str, second: str) -> bool:
    """Tell whether two names differ in one of several words, as ``pre_id`` and ``post_id`` do."""
    one, other = words(first), words(second)
    return 1 < len(one) == len(other) and sum(a != b for a, b in zip(one, other, strict=True)) == 1


def is_stranger(row: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a row shares no name with others, in the first columns."""
    names = {cell for other in body for cell in other.cells[:columns]}
    return not names & set(row.cells[:columns])


def _is_word(cell: str) -> bool:
    return cell.lower() not in MISSING and not is_number(cell) and not is_date(cell)


def _heads_numbers(first: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a word stands above a column of numbers or of dates."""
    for column, cell in enumerate(first.cells):
        below = [row.cell(column) for row in body if row.cell(column).lower() not in MISSING]
        # Among names, a word above numbers is a header only if it is no exception in its row.
        telling = column >= columns or (
            (len(below) > 4 or len(first.cells) > columns)
            and not any(map(is_number, first.cells[:columns]))
        )
        if _is_word(cell) and telling and below and not any(map(_is_word, below)):
            return True
    return False


def _points(first: Row, body: Sequence[Row]) -> float:
    """Count the ways in which a row of words, none of which comes again, stands out."""
    cells = {cell for row in body for cell in row.cells}
    filled = [cell for cell in first.cells if cell]
    if len(body) < _LEAST_ROWS or not all(map(_is_word, filled)) or not cells.isdisjoint(filled):
        return 0
    known = set(words(" ".join(cells)))
    own = [set(words(cell)) - known for cell in first.cells]
    points = 0.0
    for column, cell in enumerate(first.cells):
        below = {row.cell(column) for row in body}
        is_odd = any(all(bool(has(other)) != bool(has(cell)) for other in below) for has in _MARKS)
        points += is_odd * (0.7 if len(body) > 4 else 0.5)
        points += len(below) <= len(body) / 3 and len(below) <= 3
        points += 1.5 * any(map(_NOUNS.fullmatch, own[column]))
        twins = (i for i in range(column) if _are_twins(first.cells[i], cell))
        points += any(own[i] & own[column] for i in twins)
    return points


def _shape(cell: str) -> tuple[bool, bool]:
    return bool(re.search(r"\d", cell)), bool(re.search("[a-z]", cell))


def _has_other_shapes(first: Row, body: Sequence[Row], columns: int) -> bool:
    """Tell whether a row has plain words where all others have ids, such as ``YAL001C``."""
    shapes = {_shape(cell) for row in body for cell in row.cells[:columns]}
    own = set(map(_shape, first.cells[:columns]))
    return len(body) >= 5 and not shapes & own and all(has_letters for _, has_letters in own)


def judge_first_row(rows: Rows, columns: int) -> bool | None:
    """Tell whether the first of several rows is a header. Return None if it may be either."""
    first, *body = rows.sample
    if is_stranger(first, body, columns) and _heads_numbers(first, body, columns):
        return True
    points = _points(first, body)
    if points >= _SURE:
        return True
    return None if points >= _DOUBTFUL or _has_other_shapes(first, body, columns) else False


def first_row_is_header(rows: Rows, columns: int, header: bool | None) -> bool:
    """Obey `header`, or judge the first row, or else ask the user to."""
    if header is not None or len(rows.sample) < 2:
        return bool(header and rows.sample)
    verdict = judge_first_row(rows, columns)
    if verdict is None:
        first = rows.sample[0]
        raise rows.error(
            first.line,
            f"{first.cells[:6]} may be a header or data; set {option('header', True)} or "
            f"{option('header', False)}",
        )
    return verdict
