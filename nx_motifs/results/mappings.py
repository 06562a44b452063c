"""What all results share: a table for people, in a terminal and in a notebook."""

import shutil
import sys
from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from contextlib import suppress
from functools import cached_property
from textwrap import fill
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.by_pattern import warn_of_default
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.pattern_list import PATTERNS, Chosen, PatternList
from nx_motifs.core.selection import row_of
from nx_motifs.core.sketch import Sketch
from nx_motifs.results.html import preview_html
from nx_motifs.results.migrations import Migrated
from nx_motifs.results.text import text_table

if TYPE_CHECKING:
    import pandas as pd

Value = TypeVar("Value")
Columns = dict[str, Array]
SHOWN_ROWS = 15


def as_frame(table: Columns) -> "pd.DataFrame":
    """Return a table of patterns as a DataFrame, indexed by their names."""
    import pandas as pd

    columns = dict(table)
    index = pd.Index(columns.pop("name"), name="name", dtype=str)
    # Unless it is told, pandas tries to convert ids that outgrow 64 bits.
    columns["id"] = pd.Series(table["id"], index, table["id"].dtype)
    return pd.DataFrame(columns, index)


class Shown(Migrated):
    """A result with a title and a few rows, each about a pattern or a node."""

    _is_wide = False  # whether its table is cut to fit a terminal

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        """Return the title, the header, the first rows, and the number of all rows."""
        raise NotImplementedError

    def _notes(self) -> list[str]:
        """Return what a reader should know beside the table."""
        return []

    def __repr__(self) -> str:
        title, header, rows, count = self._preview()
        more = [f"... and {count - len(rows):,} more"] if count > len(rows) else []
        width = shutil.get_terminal_size().columns if self._is_wide else None
        table = [text_table(header, rows, width)] if rows else []
        return "\n".join([title, *table, *more, *(fill(note, 100) for note in self._notes())])

    def _repr_html_(self) -> str:
        return preview_html(*self._preview(), self._notes())


class OfPatterns(Shown):
    """A result about all patterns of one size, or about chosen ones."""

    _PACKINGS: ClassVar = {"_patterns": PATTERNS}
    _patterns: PatternList

    @property
    def k(self) -> int:
        """The number of nodes of each pattern, or None if chosen patterns differ in it.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 3).k
        3
        """
        return self._patterns.k

    @property
    def _is_chosen(self) -> bool:
        return isinstance(self._patterns, Chosen)

    @property
    def _scope(self) -> str:
        """The patterns' sizes for a title and, if they were chosen, whether they are induced."""
        return self._patterns.scope_words()

    @property
    def directed(self) -> bool:
        """Whether the patterns are directed.

        Examples
        --------
        >>> nx_motifs.census(nx.path_graph(4, nx.DiGraph), 3).directed
        True
        """
        return self._patterns.palette.directed


class _Items(ItemsView[Motif, Any]):
    _mapping: "PatternMap[Any]"

    def __iter__(self) -> Iterator[tuple[Motif, Any]]:
        return zip(self._mapping, self._mapping.values(), strict=True)


class _Values(ValuesView[Any]):
    _mapping: "PatternMap[Any]"

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping._values[self._mapping._order].tolist())


class PatternMap(OfPatterns, Mapping[Motif, Value]):
    """A mapping from patterns to numbers, greatest first and ties by id, that is kept in arrays."""

    _values: Array

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """Pass for a dict, but only to pandas.

        In ``DataFrame({"a": mapping})`` it takes any other mapping for a list of its keys. A real
        dict would need an object for each of millions of patterns.
        """
        is_pandas = sys._getframe(1).f_globals.get("__name__", "").startswith("pandas.core.")
        return dict if is_pandas else type(self)

    def _columns(self, rows: Array) -> dict[str, Array]:
        """Return the columns of the table, but for the id, at some rows."""
        raise NotImplementedError

    def _title(self) -> str:
        raise NotImplementedError

    @cached_property
    def _order(self) -> Array:
        return self._patterns.listing(-self._values)

    def _first(self, n: int | None) -> Array:
        """Return the first rows, without finding the ids of those that cannot be among them."""
        if n is None or n >= len(self) or self._is_chosen or "_order" in self.__dict__:
            return self._order[:n]
        rows = np.flatnonzero(self._values >= np.partition(self._values, -max(n, 1))[-max(n, 1)])
        return rows[self._patterns.take(rows).order(-self._values[rows])[:n]]

    def _in_order(self, by_row: Array) -> Array:
        """Put one value for each pattern into the order in which the patterns are listed."""
        return by_row[self._order]

    def _sketches(self, rows: Array) -> list[Sketch]:
        return self._patterns.take(rows).sketches()

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Motif]:
        for begin in range(0, len(self), 4096):
            yield from self._patterns.take(self._order[begin : begin + 4096]).motifs()

    def __contains__(self, pattern: object) -> bool:
        with suppress(PatternError, TypeError):
            return row_of(self._patterns, pattern) >= 0
        return False

    def get(self, pattern: Any, default: Any = None) -> Any:
        """Return a pattern's value, or `default` if it has no row.

        It warns of a pattern that could have none: a misspelt one, or one of another size.

        Examples
        --------
        >>> counts = nx_motifs.census(nx.path_graph(4), 3)
        >>> counts.get("path3"), counts.get("triangle", "absent")
        (2, 'absent')
        """
        try:
            if row_of(self._patterns, pattern) >= 0:
                return self[pattern]
            self._patterns.check_counted(pattern)
        except PatternError as reason:
            warn_of_default(pattern, default, reason)
        except TypeError:  # It is no pattern at all.
            pass
        return default

    def items(self) -> ItemsView[Motif, Value]:
        """Return the patterns with their values, the greatest first.

        Examples
        --------
        >>> list(nx_motifs.census(nx.karate_club_graph(), 3).items())
        [(Motif('path3'), 393), (Motif('triangle'), 45)]
        """
        return _Items(self)

    def values(self) -> ValuesView[Value]:
        """Return the patterns' values, the greatest first.

        Examples
        --------
        >>> list(nx_motifs.census(nx.karate_club_graph(), 3).values())
        [393, 45]
        """
        return _Values(self)

    def to_dict(self) -> dict[str, Value]:
        """Return the mapping with names for keys and plain numbers, ready for JSON.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 3).to_dict()
        {'path3': 393, 'triangle': 45}
        """
        return dict(zip(self._patterns.take(self._order).names(), self.values(), strict=True))

    def _named(self, rows: Array, columns: dict[str, Array]) -> Columns:
        """Return some rows' columns, after the names and ids of their patterns."""
        patterns = self._patterns.take(rows)
        table = {"name": np.array(patterns.names(), object), "id": patterns.ids(), **columns}
        return table | patterns.columns()

    def _table(self) -> Columns:
        """Return the table of `to_pandas`, without the time that importing pandas takes."""
        return self._named(self._order, self._columns(self._order))

    def to_pandas(self) -> "pd.DataFrame":
        """Return a table with a row for each pattern, indexed by its name.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 3).to_pandas().round(2)
                   id  count  concentration
        name
        path3      78    393            0.9
        triangle  238     45            0.1
        """
        return as_frame(self._table())

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        first = self._first(SHOWN_ROWS)
        columns = self._columns(first)
        cells = zip(
            self._sketches(first),
            *(c.tolist() for c in columns.values()),
            strict=True,
        )
        return self._title(), ["pattern", *columns], [list(row) for row in cells], len(self)
