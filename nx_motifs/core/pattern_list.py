"""The patterns that a user has chosen, as the rows or columns of a result."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import some
from nx_motifs.core.motif import Motif, PatternError, in_palette
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.queries.query import Pattern, Query, sketch_of
from nx_motifs.core.sketch import Sketch
from nx_motifs.graphs.palette import Palette
from nx_motifs.storage.states import Packing, State


def shape_of(pattern: Pattern) -> Motif:
    """Return a pattern itself, or the plain one that a query's edges make."""
    return pattern._shape if isinstance(pattern, Query) else pattern


class Chosen:
    """Patterns and queries of any sizes, each under a name. Results use it like `Patterns`."""

    def __init__(self, patterns: Sequence[Pattern], names: Sequence[str], palette: Palette) -> None:
        self._patterns = [
            in_palette(one, palette) if isinstance(one, Motif) else one for one in patterns
        ]
        self._names = list(names)
        self.palette = palette
        self.sizes = sorted({pattern.k for pattern in patterns})
        self.k: Any = self.sizes[0] if len(self.sizes) == 1 else None

    def __len__(self) -> int:
        return len(self._patterns)

    def take(self, chosen: Any) -> "Chosen":
        """Return some of the patterns."""
        rows = np.arange(len(self))[chosen].tolist()
        patterns, names = ([each[row] for row in rows] for each in (self._patterns, self._names))
        return Chosen(patterns, names, self.palette)

    def motifs(self) -> list[Any]:
        """Return the patterns."""
        return self._patterns.copy()

    def names(self) -> list[str]:
        """Return the names that the user gave."""
        return self._names.copy()

    def by_name(self) -> dict[str, Pattern]:
        """Return the patterns under those names."""
        return dict(zip(self._names, self._patterns, strict=True))

    def row_keys(self) -> list[bytes]:
        """Return what tells each pattern from the others."""
        return [name.encode() for name in self._names]

    def ids(self) -> Array:
        """Return the ids of the patterns' shapes."""
        ids = [shape_of(pattern).id for pattern in self._patterns]
        return np.array(ids, np.int64 if max(self.sizes, default=0) <= 8 else object)

    def are_induced(self) -> Array:
        """Tell for each pattern whether its occurrences are induced."""
        return np.array([getattr(pattern, "induced", True) for pattern in self._patterns], bool)

    def columns(self) -> dict[str, Array]:
        """Return what a table says of the patterns, beside their names and ids."""
        return {"induced": self.are_induced()}

    def sketches(self) -> list[Sketch]:
        """Return the patterns in the form that `plot` draws."""
        named = zip(self._patterns, self._names, strict=True)
        return [replace(sketch_of(pattern, self.palette), name=name) for pattern, name in named]

    def order(self, *keys: Array) -> Array:
        """Return the positions sorted by some keys, first key first, and then as given."""
        return np.lexsort([np.arange(len(self)), *keys[::-1]])

    def listing(self, *keys: Array) -> Array:
        """Return the order of a table, which is the user's whatever its numbers are."""
        return np.arange(len(self))

    def queries(self) -> dict[str, Query]:
        """Return those that are queries, by name."""
        return {name: one for name, one in self.by_name().items() if isinstance(one, Query)}

    def scope_words(self) -> str:
        """Say for a title how many nodes the patterns have, and whether they are induced."""
        induced = self.are_induced()
        kind = (
            "induced" if induced.all() else "some not induced" if induced.any() else "not induced"
        )
        return f"k = {', '.join(map(str, self.sizes)) or 'none'}, {kind}"

    def joined(self, others: Sequence[Any]) -> tuple["Chosen", list[Array]]:
        """Return this list, and the positions in it of itself and of others of the same choice."""
        return self, list(map(self.positions, [self, *others]))

    def positions(self, other: Any) -> Array:
        """Return where each pattern of another list is in this one, or -1."""
        position = {name: i for i, name in enumerate(self._names)}
        return np.array([position.get(name, -1) for name in other._names], np.int64)

    def find(self, thing: Pattern) -> int:
        """Return the position of a pattern or a query, or -1."""
        with suppress(ValueError):
            return self._patterns.index(thing)
        if not isinstance(thing, Query):
            return -1
        # A function of the same name stands for one that a stored result no longer has.
        stored = [repr(one) if _has_lost_functions(one) else "" for one in self._patterns]
        return stored.index(repr(thing)) if repr(thing) in stored else -1

    def check_counted(self, thing: Any) -> None:
        """Refuse a pattern that has no row, since it may occur all the same."""
        raise PatternError(f"{thing} was not counted; the chosen are {some(self._names)}")


PatternList = Patterns | Chosen  # the rows or the columns of a result


def _has_lost_functions(pattern: Pattern) -> bool:
    conditions = pattern._conditions.values() if isinstance(pattern, Query) else ()
    return any(one.values is one.function is None for each in conditions for one in each)


def _pack(rows: PatternList) -> State:
    palette = asdict(rows.palette)
    if isinstance(rows, Patterns):
        # Any order of a pattern's nodes will do here, so the canonical form is free to change.
        return {"k": rows.k, "palette": palette, "codes": rows.codes}
    kept = [one._without_functions() if isinstance(one, Query) else one for one in rows.motifs()]
    return {"chosen": kept, "names": rows.names(), "palette": palette}


def _unpack(packed: State) -> PatternList:
    palette = Palette(**packed["palette"])
    if "chosen" in packed:
        return Chosen(packed["chosen"], packed["names"], palette)
    return Patterns(packed["k"], palette, packed["codes"])


PATTERNS = Packing(_pack, _unpack)
