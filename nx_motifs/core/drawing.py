"""Drawing a pattern that a user names."""

from typing import Any

from nx_motifs.core.docstrings import explained
from nx_motifs.core.motif import as_motif
from nx_motifs.core.queries.query import Query, sketch_of
from nx_motifs.core.selection import as_pattern
from nx_motifs.plot.drawing import draw_pattern


@explained
def draw_motif(motif: Any, ax: Any = None, *, legend: bool = True) -> Any:
    """Draw a pattern, with its nodes numbered as in `Motif.edges`, and return the matplotlib axes.

    A `Query` has its roles in place of numbers, and its conditions in the legend and the caption.

    Examples
    --------
    >>> nx_motifs.draw_motif("ffl").get_title()
    '030T'
    """
    pattern = as_pattern(motif)
    return draw_pattern(
        sketch_of(pattern if isinstance(pattern, Query) else as_motif(pattern)), ax, legend
    )
