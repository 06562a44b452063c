"""A dict whose keys are patterns or orbits, and in which a name or an alias will do for a key."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from nx_motifs.base.checks import warn
from nx_motifs.base.words import some
from nx_motifs.core.column_names import column_name
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.queries.query import Query
from nx_motifs.core.selection import read_column


def _form(key: Any) -> tuple[Any, ...]:
    """Return what all keys of one census or profile have in common."""
    pattern = key[0] if isinstance(key, tuple) else key
    if isinstance(pattern, Query):
        return ()
    colors = bool(pattern.node_colors), bool(pattern.edge_colors)
    return isinstance(key, tuple), pattern.k, pattern.directed, *colors


def warn_of_default(key: Any, default: Any, reason: Any) -> None:
    """Say that ``get`` gives its default for a pattern that could never have been there."""
    warn(f"get({key!r}) gives {default!r}, but not as a count: {reason}")


class ByPattern(dict[Any, Any]):
    """A dict by pattern, or by pattern and orbit. A name, an alias or a column's name is a key too.

    `chosen` has all possible keys under their names, if only some patterns were counted. `by` says
    whether orbits are of nodes or of edges.
    """

    def __init__(
        self, items: Any = (), chosen: Mapping[str, Any] | None = None, by: str = "node"
    ) -> None:
        super().__init__(items)
        self._chosen = chosen
        self._by = by

    def _key(self, thing: Any) -> Any:
        """Return the key that some text stands for. Anything else stands for itself."""
        if isinstance(thing, tuple) and len(thing) == 2 and isinstance(thing[0], str):
            thing = f"{thing[0]}:{thing[1]}"
        if not isinstance(thing, str) or super().__contains__(thing):
            return thing
        return (self._chosen or {}).get(thing) or read_column(thing, self._by)

    def _check_could_be_here(self, key: Any) -> None:
        """Tell a pattern that was not counted from one that was counted and does not occur."""
        pattern = key[0] if isinstance(key, tuple) and len(key) == 2 else key
        if not isinstance(pattern, Motif | Query):
            return
        if self._chosen is not None:
            if key not in self._chosen.values():
                raise PatternError(f"it was not counted; the columns are {some(self._chosen)}")
        elif self and _form(key) != _form(example := next(iter(self))):
            raise PatternError(f"the keys here are like {column_name(example)!r}")

    def __missing__(self, thing: Any) -> Any:
        key = self._key(thing)
        if not super().__contains__(key):
            raise KeyError(thing)
        return self[key]

    def __contains__(self, thing: object) -> bool:
        with suppress(PatternError):
            return super().__contains__(self._key(thing))
        return False

    def get(self, thing: Any, default: Any = None) -> Any:
        """Return a pattern's value, or `default`. Warn if it could never have been a key."""
        try:
            key = self._key(thing)
            if super().__contains__(key):
                return self[key]
            self._check_could_be_here(key)
        except PatternError as reason:
            warn_of_default(thing, default, reason)
        return default

    def pop(self, thing: Any, *default: Any) -> Any:
        """Remove a pattern, and return its value."""
        return super().pop(self._key(thing) if thing in self else thing, *default)

    def copy(self) -> "ByPattern":
        """Return a copy in which names are keys too."""
        return ByPattern(self, self._chosen, self._by)
