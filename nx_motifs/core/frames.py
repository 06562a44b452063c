"""DataFrames that have a picture of their own. Import this late: it loads pandas."""

from typing import Any

import pandas as pd


class Pictured(pd.DataFrame):
    """A DataFrame whose ``plot(ax=None, legend=True)`` is its own picture."""

    def _draw(self, ax: Any, legend: bool) -> Any:
        raise NotImplementedError

    @property
    def plot(self) -> Any:
        """Draw the table, and return the matplotlib axes."""
        return Plotter(self)


class Plotter(pd.plotting.PlotAccessor):
    """pandas' ``plot``, with its methods such as ``plot.bar()``."""

    def __init__(self, table: Pictured) -> None:
        super().__init__(table)
        self._table = table

    def __call__(self, ax: Any = None, legend: bool = True, **options: Any) -> Any:
        """Draw the table's own picture, unless one of pandas' options is given."""
        if options:
            return super().__call__(ax=ax, legend=legend, **options)
        return self._table._draw(ax, legend)
