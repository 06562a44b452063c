"""Drawing a pattern, an orbit or an occurrence that a user names."""

from collections.abc import Iterable, Set
from dataclasses import replace
from typing import Any

from nx_motifs.base.words import listed
from nx_motifs.core.checks import check_choice
from nx_motifs.core.column_names import column_name
from nx_motifs.core.docstrings import explained
from nx_motifs.core.queries.query import Pattern, column_sketch
from nx_motifs.core.selection import as_column
from nx_motifs.plot.drawing import draw_pattern


def _node_labels(pattern: Pattern, labels: Any) -> tuple[str, ...]:
    """Return the text of each node, from True, an occurrence, or a row of a table of those."""
    if labels is True:
        return tuple(map(str, pattern.roles))
    if hasattr(labels, "keys"):
        if missing := [role for role in pattern.roles if role not in labels]:
            raise ValueError(f"labels has no node for the roles {listed(missing)}")
        return tuple(str(labels[role]) for role in pattern.roles)
    if isinstance(labels, str | Set) or not isinstance(labels, Iterable):
        raise TypeError(
            f"labels must be True, or some nodes in the order of the roles, not {labels!r}"
        )
    if len(texts := tuple(map(str, labels))) != pattern.k:
        raise ValueError(f"labels has {len(texts)} nodes, but the pattern has {pattern.k}")
    return texts


@explained
def draw_motif(
    motif: Any, ax: Any = None, *, labels: Any = None, by: str = "node", legend: bool = True
) -> Any:
    """Draw a pattern, with its nodes numbered as in `Motif.edges`, and return the matplotlib axes.

    A `Query` has its roles in place of numbers, and its conditions in the legend and the caption.

    Parameters
    ----------
    motif : pattern, or a column of a profile or a transformer
        A `Motif`, a `Query`, a name or a small graph. For an orbit, such as ``"paw:2"``, the rest
        of the pattern is drawn pale.
    labels : True or an occurrence, optional
        True writes each node's role. An occurrence writes its nodes: it is a tuple from
        `instances`, or a row of `occurrence_table`.
    by : {"node", "edge"}
        Whether an orbit is one of nodes or of edges. The columns of both have the same names.

    Examples
    --------
    >>> nx_motifs.draw_motif("ffl", labels=("galE", "galS", "crp")).get_title()
    '030T'
    >>> nx_motifs.draw_motif("paw:2").get_title()
    'paw:2'
    """
    column = as_column(motif, check_choice("by", by, ("node", "edge")))
    pattern = column[0] if isinstance(column, tuple) else column
    picture = column_sketch(column, by)
    if isinstance(column, tuple):
        description = f"{picture.description}; an orbit of {by}s"
        picture = replace(picture, name=column_name(column, by=by), description=description)
    if labels is not None and labels is not False:
        picture = replace(picture, labels=_node_labels(pattern, labels))
    return draw_pattern(picture, ax, legend)
