"""A table by its columns, in blocks of many rows, so that each distinct cell is handled once."""

import io
import sys
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.io.rows import Row, Rows, is_comment, parse_number, split
from nx_motifs.io.text import Piece, joined
from nx_motifs.kernels.layout import Array

_BLOCK = 1 << 24  # characters
_AHEAD = 2  # blocks
_WORTH_PANDAS = 1 << 21  # Less text than this is split before pandas is imported.


class Column(NamedTuple):
    """Some cells: the distinct values, and each row's position among them."""

    values: list[Any]
    codes: Array

    @classmethod
    def of(cls, cells: Iterable[Hashable]) -> "Column":
        """Return the column of some cells."""
        position: dict[Hashable, int] = {}
        codes = [position.setdefault(cell, len(position)) for cell in cells]
        return cls(list(position), np.array(codes, np.int32))

    def take(self, rows: Array | slice) -> "Column":
        """Return the column of some rows, without the values that only other rows have."""
        codes = self.codes[rows]
        used = np.zeros(len(self.values), bool)
        used[codes] = True
        values = [self.values[code] for code in np.flatnonzero(used).tolist()]
        return Column(values, (used.cumsum(dtype=np.int32) - 1)[codes])

    def map(self, function: Callable[[Any], Any]) -> "Column":
        """Apply a function to the cells."""
        return Column(list(map(function, self.values)), self.codes)

    def where(self, test: Callable[[Any], bool]) -> Array:
        """Mark the rows whose cell passes a test."""
        return np.fromiter(map(test, self.values), bool, len(self.values))[self.codes]

    def objects(self) -> Array:
        """Return each row's cell, in an array."""
        return np.fromiter(self.values, object, len(self.values))[self.codes]

    def cells(self) -> list[Any]:
        """Return each row's cell."""
        return self.objects().tolist()


def concatenated(columns: Sequence[Column]) -> Column:
    """Return some columns one below the other. A value may then have several positions."""
    starts = np.cumsum([0, *(len(column.values) for column in columns)], dtype=np.int32)
    codes = [column.codes + start for column, start in zip(columns, starts, strict=False)]
    return Column([value for column in columns for value in column.values], np.concatenate(codes))


class Block(NamedTuple):
    """Consecutive rows. Short ones are padded with empty cells."""

    lines: Array
    columns: list[Column]
    wider: list[Row]  # the rows with more cells than there are columns

    def row(self, index: int) -> Row:
        """Return one row, for a message."""
        cells = [column.values[column.codes[index]] for column in self.columns]
        return Row(int(self.lines[index]), cells[: self.widths()[index]])

    def widths(self) -> Array:
        """Return each row's number of cells, up to the last that is filled."""
        widths = np.zeros(len(self.lines), np.int32)
        for width, column in enumerate(self.columns, 1):
            widths[column.where(bool)] = width
        return widths

    def first_gap(self, needed: Iterable[int]) -> Row | None:
        """Return the first row in which one of some columns is empty."""
        gaps = [~self.columns[i].where(bool) for i in needed if "" in self.columns[i].values]
        return self.row(int(np.any(gaps, axis=0).argmax())) if gaps else None

    def without(self, cells: Sequence[str]) -> "Block":
        """Drop the rows that begin with these cells, as a header does in files that were joined."""
        pairs = list(zip(cells, self.columns, strict=False))
        if not cells or not all(cell in column.values for cell, column in pairs):
            return self
        kept = ~np.all([column.where(cell.__eq__) for cell, column in pairs], axis=0)
        return Block(self.lines[kept], [column.take(kept) for column in self.columns], self.wider)

    def numbers(self, column: int, rows: Rows) -> Column:
        """Return a column as numbers, with None where one is missing."""
        cells = self.columns[column]
        try:
            return cells.map(lambda cell: parse_number(cell, rows.decimal))
        except ValueError:
            for line, cell in zip(self.lines.tolist(), cells.cells(), strict=True):
                rows.number(Row(line, [cell]), 0)  # This raises the error again, with its line.
            raise


def block_of(rows: Sequence[Row], width: int) -> Block:
    """Return some rows by their first columns."""
    columns = [Column.of(row.cell(i) for row in rows).map(sys.intern) for i in range(width)]
    lines = np.array([row.line for row in rows], np.int64)
    return Block(lines, columns, [row for row in rows if len(row.cells) > width])


def joined_block(blocks: Sequence[Block]) -> Block:
    """Return some blocks as one, with the rows in the order of their lines."""
    lines = np.concatenate([block.lines for block in blocks])
    order = lines.argsort(kind="stable")
    columns = []
    for parts in zip(*(block.columns for block in blocks), strict=True):
        whole = concatenated(parts)
        distinct = Column.of(whole.values)
        columns.append(Column(distinct.values, distinct.codes[whole.codes[order]]))
    return Block(lines[order], columns, [row for block in blocks for row in block.wider])


def cells_in(blocks: Iterable[Block], column: int) -> Iterator[str]:
    """Yield the filled cells of a column, without most repeats."""
    return (cell for block in blocks for cell in block.columns[column].values if cell)


def _length(pieces: list[Piece]) -> int:
    return sum(len(piece.text) for piece in pieces)


def _split_by_pandas(pieces: list[Piece], delimiter: str, width: int) -> Block | None:
    """Split plain text with pandas' parser. Return None wherever `Rows` might see it otherwise."""
    if _length(pieces) < _WORTH_PANDAS or delimiter.isalnum() or not delimiter.isascii():
        return None
    if any('"' in piece.text for piece in pieces):
        return None
    import pandas as pd

    # A first row of words fixes the width, and keeps pandas from making a number of 007.
    words = Piece(0, delimiter.join("x" * width))
    try:
        frame = pd.read_csv(
            io.BytesIO(joined([words, *pieces]).encode()),
            sep=r"\s+" if delimiter == " " else delimiter,
            header=None,
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            low_memory=False,
        )
    except ValueError:
        return None
    arrays = [cells.array for _, cells in frame.items()]
    if any(array.codes.min() < 0 for array in arrays):
        return None
    columns = [
        Column(list(map(sys.intern, array.categories.tolist())), array.codes).take(slice(1, None))
        for array in arrays
    ]
    if not all(_is_plain(column, delimiter) for column in columns):
        return None
    if any(is_comment(cell) or not cell.strip("\t ,;") for cell in columns[0].values):
        return None
    return Block(pieces[0].first_line + np.arange(len(frame) - 1), columns, [])


def _is_plain(column: Column, delimiter: str) -> bool:
    """Tell whether splitting leaves every cell as it is, with nothing to strip."""
    cells = [cell for cell in column.values if cell]
    return split(delimiter.join(cells), delimiter) == cells


def _groups(pieces: Iterable[Piece]) -> Iterator[list[Piece]]:
    """Yield the pieces of each block."""
    group: list[Piece] = []
    for piece in pieces:
        group.append(piece)
        if _length(group) >= _BLOCK:
            yield group
            group = []
    yield group


def read_blocks(rows: Rows, width: int) -> Iterator[Block]:
    """Yield all rows that are left, in blocks of `width` columns."""

    def blocks_of(group: list[Piece], splitting: Future[Block | None]) -> Iterator[Block]:
        if (block := splitting.result()) is not None:
            yield block
        else:
            for piece in group:
                yield block_of(list(rows.parse(piece.numbered_lines())), width)

    yield block_of(rows.sample, width)
    waiting: deque[Iterator[Block]] = deque()
    # pandas lets go of the interpreter, so it splits the next blocks while this one is used.
    with ThreadPoolExecutor(_AHEAD) as pool:
        for group in _groups(rows.pieces):
            splitting = pool.submit(_split_by_pandas, group, rows.delimiter, width)
            waiting.append(blocks_of(group, splitting))
            if len(waiting) > _AHEAD:
                yield from waiting.popleft()
        yield from chain.from_iterable(waiting)
