"""DataFrames that have a picture and notes of their own. Import this late: it loads pandas.

All that they know beyond their cells is in `attrs`, as plain values that pandas can copy and store.
"""

from dataclasses import asdict, replace
from textwrap import fill
from typing import Any, ClassVar

import pandas as pd

from nx_motifs.core.motif import as_motif, sketch
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.queries.query import sketch_of
from nx_motifs.core.sketch import Sketch
from nx_motifs.graphs.palette import Palette
from nx_motifs.results.html import text


def sketchbook(patterns: PatternList) -> dict[str, Any]:
    """Return what it takes, beside their names, to draw some patterns of a graph."""
    palette = patterns.palette
    queries = {
        name: {"sketch": asdict(sketch_of(query, palette)), "orbits": query.orbits}
        for name, query in patterns.queries().items()
    }
    return {"palette": asdict(palette), "queries": queries}


class Pictured(pd.DataFrame):
    """A DataFrame whose ``plot(ax=None, legend=True)`` is its own picture."""

    _OPTIONS: ClassVar[tuple[str, ...]] = ()  # the further arguments of its picture

    def _can_draw(self) -> bool:
        """Tell whether it still has all that its picture needs."""
        return True

    def _draw(self, ax: Any, legend: bool) -> Any:
        raise NotImplementedError

    def _sketch(self, name: str) -> Sketch:
        """Return the picture of a pattern that the table names."""
        book = self.attrs.get("sketchbook")
        if book and name in book["queries"]:
            return replace(Sketch(**book["queries"][name]["sketch"]), name=name)
        return replace(sketch(as_motif(name), book and Palette(**book["palette"])), name=name)

    def _orbits(self, name: str) -> Any:
        """Return the orbits of such a pattern."""
        query = self.attrs["sketchbook"]["queries"].get(name)
        return query["orbits"] if query else as_motif(name).orbits

    def _notes(self) -> list[str]:
        return self.attrs.get("notes", []) if self._can_draw() else []

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *(fill(note, 100) for note in self._notes())])

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and table + "".join(f"<p>{text(note)}</p>" for note in self._notes())

    @property
    def plot(self) -> Any:
        """Draw the table, and return the matplotlib axes."""
        return Plotter(self)


class Plotter(pd.plotting.PlotAccessor):
    """pandas' ``plot``, with its methods such as ``plot.bar()``."""

    def __init__(self, table: Any) -> None:
        super().__init__(table)
        self._table = table

    def __call__(self, ax: Any = None, legend: bool = True, **options: Any) -> Any:
        """Draw the table's own picture, unless one of pandas' options is given."""
        if options.keys() - self._table._OPTIONS or not self._table._can_draw():
            return super().__call__(ax=ax, legend=legend, **options)
        return self._table._draw(ax, legend, **options)
