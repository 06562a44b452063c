"""DataFrames that have a picture of their own. Import this late: it loads pandas."""

from typing import Any

import pandas as pd


class Pictured(pd.DataFrame):
    """A DataFrame whose ``plot(ax=None)`` is its picture. With other arguments it is pandas'."""

    def _draw(self, ax: Any) -> Any:
        raise NotImplementedError

    @property
    def plot(self) -> Any:
        """Draw the table, and return the matplotlib axes."""
        return _Plotter(self)


class _Plotter(pd.plotting.PlotAccessor):
    def __call__(self, ax: Any = None, **options: Any) -> Any:
        return super().__call__(ax=ax, **options) if options else self._parent._draw(ax)
