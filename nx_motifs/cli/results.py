"""What a command returns: a table, and the other forms that it can take."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple


class Rows:
    """Rows that are made as they are read, and anew for each file."""

    def __init__(self, make: Callable[[], Iterable[Iterable[Any]]]) -> None:
        self._make = make

    def __iter__(self) -> Iterator[Iterable[Any]]:
        return iter(self._make())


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
    unbounded: bool = False  # whether there can be billions of rows
    wide: bool = False  # whether there can be more columns than a terminal holds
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
    return Output(title, header, Rows(lambda: frame.itertuples(name=None)), **extras)


def from_columns(title: str, columns: dict[str, Any], **extras: Any) -> Output:
    """Return a table of named arrays."""
    return Output(title, list(columns), Rows(lambda: rows_of(columns)), **extras)
