"""What a command returns: a table, and the other forms that it can take."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

_MOST_KEPT_ROWS = 100_000


class RemadeRows:
    """Rows that are made as they are read, and anew for each file."""

    def __init__(self, make: Callable[[], Iterable[Iterable[Any]]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[Iterable[Any]]:
        return iter(self._make())


class FoundRows:
    """Rows that take a search. They stream, and a short table is kept for the next file."""

    def __init__(self, search: Callable[[], Iterable[tuple[Any, ...]]]) -> None:
        self._search = search
        self._kept: list[tuple[Any, ...]] | None = None

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        if self._kept is not None:
            yield from self._kept
            return
        rows = iter(self._search())
        first = []
        for row in islice(rows, _MOST_KEPT_ROWS + 1):
            first.append(row)
            yield row
        if len(first) <= _MOST_KEPT_ROWS:
            self._kept = first
        else:
            yield from rows


class Output(NamedTuple):
    """A table, and the ways that it can draw itself."""

    title: str
    header: list[str]
    rows: Iterable[Iterable[Any]]
    plot: Callable[..., Any] | None = None
    html: Callable[[str], str] | None = None  # from the command line to a report
    graph: Callable[[], Any] | None = None
    brief: Callable[[int], tuple[list[Any], list[list[Any]]]] | None = None  # a terminal's table
    palette: Any = None  # of the patterns that the first column names
    sketches: Sequence[Any] = ()  # of those of them whose names alone do not say what they are
    unbounded: bool = False  # whether there can be billions of rows
    wide: bool = False  # whether there can be more columns than a terminal holds
    is_interrupted: bool = False  # whether these are the rows that were done before Ctrl-C
    # What the command was asked, which `main` adds.
    command: str = ""
    edge_color: Any = None
    legend: bool = True


def rows_of(columns: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    """Return the rows of some named arrays."""
    return zip(*(column.tolist() for column in columns.values()), strict=True)


def from_frame(title: str, frame: Any, **extras: Any) -> Output:
    """Return a DataFrame, with its index for a first column."""
    header = [frame.index.name, *map(str, frame.columns)]
    return Output(title, header, RemadeRows(lambda: frame.itertuples(name=None)), **extras)


def from_columns(title: str, columns: dict[str, Any], **extras: Any) -> Output:
    """Return a table of named arrays."""
    return Output(title, list(columns), RemadeRows(lambda: rows_of(columns)), **extras)
