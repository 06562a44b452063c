"""Drawing a pattern that a user names."""

from typing import Any

from nx_motifs.core.docstrings import explained
from nx_motifs.core.motif import as_motif, sketch
from nx_motifs.plot.drawing import draw_pattern


@explained
def draw_motif(motif: Any, ax: Any = None, *, legend: bool = True) -> Any:
    """Draw a pattern, with its nodes numbered as in `Motif.edges`, and return the matplotlib axes.

    Examples
    --------
    >>> nx_motifs.draw_motif("ffl").get_title()
    '030T'
    """
    return draw_pattern(sketch(as_motif(motif)), ax, legend)
