"""A table of occurrences, with a column for each role."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.docstrings import explained
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network
from nx_motifs.core.node_columns import with_narrow_types
from nx_motifs.core.queries.query import Pattern
from nx_motifs.core.results import Columns
from nx_motifs.core.selection import Selection, read_selections
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.roles import Occurrences
from nx_motifs.occurrences.finding import CHUNK, caster_for, in_order, raw_chunks
from nx_motifs.occurrences.weights import WEIGHT_COLUMNS, Weights
from nx_motifs.runtime.memory import Budget, show_bytes
from nx_motifs.runtime.runner import Runner

if TYPE_CHECKING:
    import pandas as pd

_BYTES_PER_CELL = 40  # This includes the copies that building the table makes.
_OWN_COLUMNS = "motif", "description", *WEIGHT_COLUMNS


def check_rows(rows: float, columns: int, cure: str) -> None:
    """Refuse a table of occurrences that would not fit in memory."""
    size = rows * columns * _BYTES_PER_CELL
    if not Budget().allows(int(size)):
        raise MemoryError(
            f"a table of {rows:,.0f} occurrences needs {show_bytes(size)}, more than is "
            f"available; {cure}"
        )


def _all_rows(network: Network, selection: Selection, runner: Runner) -> Array:
    """Return every occurrence. If there prove to be many, they are counted before they are held."""
    k = selection.motif.k
    cure = "instances and the command collect stream them, and motif_subgraph sums them up"
    chunks = [np.zeros((0, k), np.int32)]
    rows = 0
    for chunk in raw_chunks(network, selection, runner):
        if not rows and len(chunk) >= CHUNK:
            sought = selection.where_to_seek(network)
            count = ChosenCounter([selection.motif]).totals([sought], runner.quiet())[0, 0]
            check_rows(int(count), k + 4, cure)
        chunks.append(chunk)
        rows += len(chunk)
        check_rows(rows, k + 4, cure)
    return np.concatenate(chunks)


def check_roles(roles: Sequence[Any]) -> None:
    """Refuse a role that would take the place of another column."""
    if taken := [role for role in roles if role in _OWN_COLUMNS]:
        raise ValueError(f"the table has its own column {taken[0]!r}; give that role another name")


def table_columns(
    network: Network,
    found: Occurrences,
    shape: Pattern,
    roles: Sequence[str],
    weights: Weights | None,
) -> Columns:
    """Return the columns of some occurrences of one shape."""
    motifs = found.patterns.motifs()
    columns = {
        "motif": np.array([motif.name for motif in motifs], object)[found.which],
        "description": np.array([motif.description for motif in motifs], object)[found.which],
        **dict(zip(roles, network.node_array()[found.nodes.T], strict=True)),
    }
    return columns if weights is None else columns | weights.columns(shape, found.nodes)


@explained
def occurrence_table(
    G: Any,
    motif: Any,
    *,
    weight: Any = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """List every occurrence of a pattern, with each node under the name of its role.

    Parameters
    ----------
    weight : str, optional
        An attribute with a number of at least 0 on each edge, such as a count of synapses.

    Returns
    -------
    pandas.DataFrame
        With ``motif`` (the name), ``description``, and a column for each of `Motif.roles`. The
        commonest colouring comes first. With `weight` there are also ``intensity``, the geometric
        mean of the occurrence's weights, and ``coherence``, that over their arithmetic mean: 1 if
        all are equal, and near 0 if one is far weaker than the rest.

    Raises
    ------
    MemoryError
        Within seconds, if the table would not fit. `instances` yields any number of occurrences.

    References
    ----------
    Onnela et al., "Intensity and coherence of motifs in weighted complex networks", Physical Review
    E 71:065103 (2005).

    Examples
    --------
    >>> G = nx.DiGraph([("crp", "galS", {"sign": "+"}), ("galS", "galE", {"sign": "-"})])
    >>> G.add_edge("crp", "galE", sign="+")
    >>> nx_motifs.occurrence_table(G, "ffl", edge_color="sign").loc[0].tolist()
    ['030T[e=-,+,+]', 'incoherent feed-forward loop, type 1', 'galE', 'galS', 'crp']
    """
    import pandas as pd

    G = graph_in(G)
    network, (selection,) = read_selections(G, (node_color, edge_color), [motif])
    shape = selection.motif
    check_roles(shape.roles)
    cast = caster_for(network, selection)
    weights = None if weight is None else Weights(G, weight)
    with Runner(n_jobs, progress) as runner:
        found = in_order(cast(_all_rows(network, selection, runner)))
    columns = table_columns(network, found, shape, shape.roles, weights)
    return with_narrow_types(pd.DataFrame(columns))
