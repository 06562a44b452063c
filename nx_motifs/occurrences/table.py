"""A table of occurrences, with a column for each role, and how strong and even their edges are."""

import numbers
from collections.abc import Hashable, Sequence
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import listed
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import Selection, read_selections
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.walk.listing import Occurrences
from nx_motifs.graphs.kinds import GraphLike, attribute_names, graph_in, read_arcs
from nx_motifs.graphs.matrices import is_matrix, lacks_attributes
from nx_motifs.graphs.network import Network, pair_keys
from nx_motifs.occurrences.instances import CHUNK, caster_for, in_order, raw_chunks
from nx_motifs.results.exports import with_narrow_types
from nx_motifs.results.mappings import Columns
from nx_motifs.runtime.memory import Budget, show_bytes
from nx_motifs.runtime.runner import Runner

if TYPE_CHECKING:
    import pandas as pd

WEIGHT_COLUMNS = "intensity", "coherence"
_BYTES_PER_CELL = 40  # This includes the copies that building the table makes.
_OWN_COLUMNS = "motif", "description", *WEIGHT_COLUMNS


def _as_weights(values: list[Any]) -> Array | None:
    """Return some values as floats, or None unless each is a weight."""
    if not all(issubclass(kind, numbers.Real) for kind in set(map(type, values))):
        return None
    weights = np.array(values, float)
    return weights if ((weights >= 0) & (weights < np.inf)).all() else None


def check_weighable(pattern: Pattern) -> None:
    """Refuse a query in which an edge may be either of two arcs, and so has no one weight."""
    if isinstance(pattern, Query) and pattern._either_way:
        raise ValueError(
            f"{pattern._owner_text(pattern._either_way[0])} may be either of two arcs, so it has "
            "no one weight; write it with -> or <->"
        )


class Weights:
    """The weight of each edge of a graph, in `values`. Parallel edges add up."""

    def __init__(self, G: GraphLike, name: Any) -> None:
        if is_matrix(G):
            raise lacks_attributes("to weigh by")
        if name is None or isinstance(name, bool) or not isinstance(name, Hashable):
            raise TypeError(f"weight must be the name of one edge attribute, not {name!r}")
        arcs = read_arcs(G, None, name)
        self._directed = arcs.directed
        proper = arcs.proper()
        values = list(compress(arcs.edge_values or [], proper.tolist()))
        if (weights := _as_weights(values)) is None:
            wrong = next(i for i, value in enumerate(values) if _as_weights([value]) is None)
            problem = f"has the value {values[wrong]!r}"
            if values[wrong] is None:
                problem = (
                    f"has no such attribute (the edges have {listed(attribute_names(G, True))})"
                )
            raise ValueError(
                f"{option('weight', name)}: edge {arcs.ends()[np.flatnonzero(proper)[wrong]]!r} "
                f"{problem}; give each edge a finite number of at least 0, such as the size of a "
                "signed weight"
            )
        keys = self._key(arcs.tails[proper], arcs.heads[proper])
        self._keys, edge = np.unique(keys, return_inverse=True)
        self.values = np.bincount(edge, weights)

    def _key(self, tails: Array, heads: Array) -> Array:
        return tails.astype(np.int64) << 32 | heads if self._directed else pair_keys(tails, heads)

    def positions(self, tails: Array, heads: Array) -> Array:
        """Return where some edges are among the `values`."""
        return self._keys.searchsorted(self._key(tails, heads))

    def edges_of(self, shape: Pattern, nodes: Array) -> Array:
        """Return the `positions` of each occurrence's edges."""
        check_weighable(shape)
        tails, heads = np.array(shape.edges).T
        return self.positions(nodes[:, tails], nodes[:, heads])

    def columns(self, shape: Pattern, nodes: Array) -> dict[str, Array]:
        """Return the geometric mean of each occurrence's weights, and that over their mean."""
        weights = self.values[self.edges_of(shape, nodes)]
        with np.errstate(divide="ignore"):
            intensity = np.exp(np.log(weights).mean(axis=1))
        mean = weights.mean(axis=1)
        coherence = np.minimum(intensity / np.where(mean > 0, mean, 1), 1)  # not past 1 by rounding
        return dict(zip(WEIGHT_COLUMNS, (intensity, coherence), strict=True))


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
    G: GraphLike,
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
