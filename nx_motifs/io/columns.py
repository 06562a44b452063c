"""Cells and what they mean, by columns, so that each distinct cell is handled once."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option

MISSING = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "null", "none", "."})
TRUTHS = {"true": 1, "false": 0}
_MOST_DIGITS = 19  # A longer whole number does not fit in 64 bits.
_NUMBER = re.compile(
    r"[-+\u2212]?(\d+([.,]\d*)?|[.,]\d+|\d+(,\d{3})+\.\d+|\d+(\.\d{3})+,\d+)([eE][-+]?\d+)?"
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")
_DATE = re.compile(r"(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:][\d:.+Z-]+)?")
_ID = re.compile(r"(?m)^0\d|^\d{16}")  # 007 is no 7, and a float would cut a long number short.


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number, with a decimal point or a decimal comma."""
    return _NUMBER.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Tell whether a cell is a date, a time of day, or both."""
    return _DATE.fullmatch(cell) is not None


def rough_value(cell: str) -> float:
    """Return a cell's value, roughly, and 0 for one that has none."""
    if not is_number(cell):
        return TRUTHS.get(cell.lower(), 0)
    try:
        return float(cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    except ValueError:  # It has marks between its thousands.
        return 1000


def parse_number(cell: str, decimal: str | None) -> float | None:
    """Return a cell as a number, or None if it is missing. The error has no place in it yet."""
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
            f"{cell!r} may have a decimal comma or thousands; set {option('decimal', ',')} or "
            f"{option('decimal', '.')}"
        )
    text = text.replace(",", ".").replace("\N{MINUS SIGN}", "-")
    if not is_number(text) or text.count(".") > 1:
        raise ValueError(f"{cell!r} is not a number; mend it, or set {option('decimal')}")
    return int(text) if text.lstrip("+-").isdigit() and len(text) < _MOST_DIGITS else float(text)


def as_text(value: Any) -> str:
    """Return a stored value as a cell shows it. The float 7.0 is 7, so both name one node."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return str(int(value))
    return "" if value is None or value != value else str(value).removesuffix(" 00:00:00")


def objects(values: Iterable[Any]) -> Array:
    """Return an array of any values. A tuple stays one of them."""
    return np.fromiter(values, object)


class Column(NamedTuple):
    """Some cells: their values, and each row's position among them.

    The values are numbers, with NaN where one is missing; or objects, with "" or None there.
    """

    values: Array
    codes: Array

    @classmethod
    def of(cls, cells: Iterable[Any]) -> "Column":
        """Return the column of some cells. Those that are equal and of one type share a value."""
        values = objects(cells)
        are_texts = set(map(type, values)) <= {str}
        codes = pd.factorize(values if are_texts else objects(map(repr, values)))[0]
        return cls(values[np.unique(codes, return_index=True)[1]], codes.astype(np.int32))

    @property
    def is_numeric(self) -> bool:
        """Whether the values are an array of numbers."""
        return self.values.dtype.kind in "iuf"

    def cells(self) -> Array:
        """Return each row's cell."""
        return self.values[self.codes]

    def take(self, rows: Array | slice) -> "Column":
        """Return the column of some rows, without the values that only other rows have."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        return Column(self.values[used], (used.cumsum(dtype=np.int32) - 1)[codes])

    def map(self, function: Callable[[Any], Any]) -> "Column":
        """Apply a function to the cells."""
        values, codes = Column.of(map(function, self.values.tolist()))
        return Column(values, codes[self.codes])

    def where(self, test: Callable[[Any], Any]) -> Array:
        """Mark the rows whose cell passes a test."""
        passes = np.fromiter(map(test, self.values.tolist()), bool, len(self.values))
        return passes[self.codes] if passes.any() else np.zeros(len(self.codes), bool)

    def gaps(self) -> Array:
        """Mark the rows whose cell is empty."""
        if self.values.dtype == object:
            return self.where(lambda cell: not cell)
        return (self.values != self.values)[self.codes]

    def texts(self) -> "Column":
        """Return the cells as text, though a file may hold them as numbers."""
        return self if self.values.dtype == object else self.map(as_text)

    def numbers(self, decimal: str | None) -> "Column":
        """Return the cells as numbers, or raise ValueError."""
        if self.values.dtype != object:
            return self if self.is_numeric else Column(self.values.astype(int), self.codes)
        if decimal != "," and re.fullmatch(r"[-+\d.eE]*", text := "".join(self.values)):
            with suppress(ValueError, OverflowError):
                kind = float if re.search("[.eE]", text) else np.int64
                return Column(self.values.astype(kind), self.codes)
        return Column(number_array([parse_number(one, decimal) for one in self.values]), self.codes)

    def typed(self, decimal: str | None) -> "Column":
        """Return the cells as an attribute: numbers if all are, and else text or None."""
        if self.values.dtype != object:
            return self
        with suppress(ValueError):
            numbers = self.numbers(decimal)
            if not np.isnan(numbers.values).all() and not _ID.search("\n".join(self.values)):
                return numbers
        return Column(objects(cell or None for cell in self.values), self.codes)

    def series(self) -> Any:
        """Return the cells for a DataFrame. Text is stored once, as a category."""
        if self.values.dtype == object and set(map(type, self.values)) <= {str, type(None)}:
            codes, categories = pd.factorize(self.values)
            return pd.Series(pd.Categorical.from_codes(codes[self.codes], categories))
        return pd.Series(self.cells(), dtype=self.values.dtype, copy=False).infer_objects()


def number_array(numbers: Sequence[float | None]) -> Array:
    """Return whole numbers as such, and others as floats, with NaN for None."""
    are_whole = all(isinstance(number, int) and abs(number) < 2**63 for number in numbers)
    return np.array(numbers, np.int64 if are_whole else float)


class Row(NamedTuple):
    """A line's number and its cells, without empty ones at the end."""

    line: int
    cells: list[str]
    written: int = 0  # cells, with those empty ones

    @classmethod
    def of(cls, line: int, cells: list[str]) -> "Row":
        """Return the row of all that a line holds."""
        filled = len(cells)
        while filled and not cells[filled - 1]:
            filled -= 1
        return cls(line, cells[:filled], len(cells))

    def cell(self, column: int | None) -> str:
        """Return a cell, which is empty if the row is shorter or there is no such column."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Grid(NamedTuple):
    """Rows by their columns. Short ones are padded with empty cells."""

    lines: Array
    columns: list[Column]

    def column(self, position: int) -> Column:
        """Return a column, which is empty if there is no such one."""
        if position < len(self.columns):
            return self.columns[position]
        return Column(objects([""]), np.zeros(len(self.lines), np.int32))

    def where(self, kept: Array) -> "Grid":
        """Return the rows that are marked."""
        if kept.all():
            return self
        return Grid(self.lines[kept], [column.take(kept) for column in self.columns])

    def row(self, index: int) -> Row:
        """Return one row."""
        cells = [as_text(column.values[column.codes[index]]) for column in self.columns]
        return Row.of(int(self.lines[index]), cells)

    def first(self, marked: Array) -> Row:
        """Return the first row that is marked, for a message."""
        return self.row(int(marked.argmax()))

    def widths(self) -> Array:
        """Return each row's number of cells, up to the last that is filled."""
        widths = np.zeros(len(self.lines), np.int32)
        for width, column in enumerate(self.columns, 1):
            widths[~column.gaps()] = width
        return widths
