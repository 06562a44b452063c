"""What a user gives as `distance`, and the bands into which it sorts the pairs of nodes.

A band is a closed range of the lengths of G's edges, so a pair that lies between two bands, or
beyond them, gets no edge. Bands are narrow at both ends, where the odds of an edge change most.
"""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import issparse
from scipy.spatial import KDTree

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import option
from nx_motifs.base.words import counted, listed, some
from nx_motifs.graphs.kinds import GraphLike, node_records, stated_sides
from nx_motifs.graphs.network import Network
from nx_motifs.kernels.rewiring.spatial import CELL_SHIFT, Ruler, find_bands

_MOST_AXES = 3  # A table with so few columns holds coordinates.
_MIDDLE_BANDS = 24
_LEAST_PER_BAND = 8  # edges; the outermost bands may have half as many
_MOST_HALVINGS = 8  # of the two outer bands
_COMMON_SHARE = 0.02  # A value that so many pairs share, such as no contact, is a band by itself.
_SAMPLED_NODES = 400
_WIDE_GAP = 16  # times the gaps around it
_AROUND = 8  # gaps on each side
_MOST_GAPS = 16
_ROWS_AT_ONCE = 256
_BITS_OF_INFINITY = 0x7F800000


def names_of(distance: Any) -> list[str] | None:
    """Return the attributes that `distance` names, or None if it is a table."""
    if isinstance(distance, str):
        return [distance]
    is_list = isinstance(distance, list | tuple) and len(distance)
    return list(distance) if is_list and all(isinstance(one, str) for one in distance) else None


def described(distance: Any) -> str:
    """Return `distance` in a few words."""
    if names_of(distance):
        return repr(distance)
    return "a table of {:,} by {:,}".format(*np.shape(distance))


def _numbers(values: Any) -> Array | None:
    try:
        return np.array(values, float)
    except (TypeError, ValueError):
        return None


def _coordinates(G: GraphLike, name: str) -> Array:
    """Return the values of an attribute, by node and axis."""
    records = node_records(G, name, "distance", "to take coordinates from")
    places = _numbers([data.get(name) for data in records.values()])
    if places is not None and places.size and places.ndim <= 2 and np.isfinite(places).all():
        return places.reshape(len(places), -1)
    shape = None
    for node, data in records.items():
        place = _numbers(data.get(name))
        if data.get(name) is None:
            fault = f"has no such attribute (it has {listed(data)})"
        elif place is None or place.ndim > 1 or not (place.size and np.isfinite(place).all()):
            fault = f"has the value {data[name]!r}"
        elif (shape := shape or (place.size,)) != (place.size,):
            fault = f"has {counted(place.size, 'coordinate')}, where others have {shape[0]}"
        else:
            continue
        raise ValueError(
            f"{option('distance', name)}: node {node!r} {fault}; give every node a place in "
            "numbers, or leave those without one out of G"
        )
    return np.array([np.ravel(data[name]) for data in records.values()], float).reshape(
        len(records), -1 if records else 1
    )


def _by_node(table: pd.DataFrame, nodes: pd.Index, are_pairs: bool) -> pd.DataFrame:
    """Return a DataFrame's rows, and for pairs its columns too, in the order of the nodes."""
    sides = [table.index, table.columns] if are_pairs else [table.index]
    for labels in sides:
        if labels.has_duplicates:
            raise ValueError(
                f"{option('distance')} has {some(labels[labels.duplicated()])} twice; give each "
                "node once"
            )
    if missing := [node for node in nodes if not any(node in labels for labels in sides)]:
        raise ValueError(
            f"{option('distance')} lacks {len(missing):,} of the {len(nodes):,} nodes, such as "
            f"{some(missing)}; add them, spell them alike (it names {some(table.index)}), or "
            "leave them out of G"
        )
    return table.reindex(index=nodes, columns=nodes if are_pairs else None)


def _whole_matrix(values: Array, G: GraphLike, network: Network) -> Array:
    """Return a value for each pair that could have an edge. A missing one may stand mirrored."""
    values = np.where(np.isnan(values), values.T, values)
    is_unknown = np.isnan(values)
    np.fill_diagonal(is_unknown, False)
    if network.palette.two_sided:
        sides = stated_sides(G, len(values))
        assert sides is not None
        is_unknown &= sides[:, None] != sides
    if is_unknown.any():
        u, v = network.node_array()[list(divmod(is_unknown.argmax(), len(values)))]
        raise ValueError(
            f"{option('distance')} has no value for {counted(is_unknown.sum() // 2, 'pair')}, such "
            f"as {(u, v)!r}; give each one a number, such as 0 for no contact"
        )
    values = np.nan_to_num(values, nan=np.inf, posinf=np.inf, neginf=-np.inf, copy=False)
    if not np.tril(values, -1).any() or not np.triu(values, 1).any():  # One half stands for both.
        np.fill_diagonal(values, 0)
        return values + values.T
    if network.palette.directed:
        return values
    if (is_odd := ~np.isclose(values, values.T, rtol=1e-6, atol=0)).any():
        u, v = network.node_array()[list(divmod(is_odd.argmax(), len(values)))]
        raise ValueError(
            f"G is undirected, but {option('distance')} differs for {(u, v)!r} and {(v, u)!r}; "
            "give both the same value, such as their mean"
        )
    return np.minimum(values, values.T)


class Spacing(NamedTuple):
    """The nodes' places or, if it `is_matrix`, a value for each pair. Nodes are in G's order."""

    values: Array
    is_matrix: bool

    @classmethod
    def of(cls, distance: Any, G: GraphLike, network: Network) -> "Spacing":
        """Read and check what the user gave."""
        if names := names_of(distance):
            return cls(np.hstack([_coordinates(G, name) for name in names]), False)
        n = len(network.nodes)
        table = distance.toarray() if issparse(distance) else distance
        if np.ndim(table) != 2:
            raise TypeError(
                "distance must name the nodes' coordinates, as in 'pos' or ['x', 'y'], or be a "
                f"DataFrame or array with a number for each pair, not {type(table).__name__}"
            )
        is_matrix = np.shape(table)[1] > min(_MOST_AXES, n - 1)
        if isinstance(table, pd.DataFrame):
            nodes = pd.Index(network.node_array(), tupleize_cols=False)
            is_matrix |= table.columns.isin(nodes).all() and len(table) < n
            table = _by_node(table, nodes, is_matrix)
        if (values := _numbers(table)) is None:
            raise ValueError(f"{option('distance')} has cells that are not numbers; drop its text")
        if len(values) != n or (is_matrix and values.shape != (n, n)):
            raise ValueError(
                f"distance has the shape {values.shape}, but G has {n:,} nodes; give an array a "
                "row and a column for each, in the order of G, or name them in a DataFrame"
            )
        if not is_matrix and len(lost := np.flatnonzero(~np.isfinite(values).all(axis=1))):
            raise ValueError(
                f"{option('distance')} has no place for {some(network.node_array()[lost])}; give "
                "every node one, or leave those without one out of G"
            )
        return cls(_whole_matrix(values, G, network) if is_matrix else values, is_matrix)

    @property
    def _unit(self) -> float:
        """A power of 2, by which no squared length overflows."""
        return float(2.0 ** np.frexp(np.ptp(self.values, axis=0).max())[1])

    def between(self, tails: Array, heads: Array) -> Array:
        """Return what sorts some pairs into bands, to the last bit as the kernels find it."""
        if self.is_matrix:
            return self.values[tails, heads]
        axes = (self.values / self._unit).T
        return np.asarray(sum((axis[tails] - axis[heads]) ** 2 for axis in axes), np.float32)

    def in_own_units(self, values: Array) -> Array:
        """Return the lengths that some values of `between` stand for."""
        return values if self.is_matrix else np.sqrt(values, dtype=float) * self._unit


def _wide_gaps(lengths: Array) -> Array:
    """Return the positions of sorted lengths that lie far above the one before."""
    lengths = lengths.clip(-1e300, 1e300) if lengths.dtype == float else lengths.astype(float)
    padded = np.pad(lengths, _AROUND, "edge")
    gaps = np.diff(lengths)
    below, above = lengths[:-1] - padded[: len(gaps)], padded[-len(gaps) :] - lengths[1:]
    (wide,) = (gaps > _WIDE_GAP / _AROUND * np.maximum(below, above)).nonzero()
    return wide[np.argsort(-gaps[wide], kind="stable")[:_MOST_GAPS]] + 1


def _limits(lengths: Array, of_any_pairs: Array) -> tuple[Array, Array]:
    """Return the bands' least and greatest lengths, given the sorted ones of the edges."""
    m = len(lengths)
    middle = max(min(m // _LEAST_PER_BAND, _MIDDLE_BANDS), 1)
    outer = m // middle >> np.arange(1, _MOST_HALVINGS + 1)
    outer = outer[(outer >= _LEAST_PER_BAND // 2) & (middle > 1)]
    cuts = np.concatenate([np.arange(middle) * m // middle, outer, m - outer])
    if m > _AROUND:
        cuts = np.append(cuts, _wide_gaps(lengths))
    values, times = np.unique(of_any_pairs, return_counts=True)
    common = values[times >= max(_COMMON_SHARE * len(of_any_pairs), 2)]
    before = lengths.searchsorted(np.append(lengths[cuts], common))  # Equal lengths stay together.
    cuts = np.unique(np.concatenate([before, lengths.searchsorted(common, "right"), [m]]))
    return lengths[cuts[:-1]], lengths[cuts[1:] - 1]


def _tailored_places(bands: Array, of_edges: Array) -> Array:
    """Return places at which nodes lie near if an edge between them is likely."""
    blocks = list(batches(len(bands), _ROWS_AT_ONCE))
    of_pairs = sum(np.bincount(bands[rows].ravel(), minlength=len(of_edges)) for rows in blocks)
    likely = of_edges / np.maximum(of_pairs, 1)
    places = np.random.default_rng(0).normal(size=(len(bands), 8))
    for _ in range(4):  # Each node moves to the mean of its likely partners.
        places[:, 0] = 1
        places = np.vstack([likely[bands[rows]] @ places for rows in blocks])
        places /= np.maximum(places[:, :1], 1e-300)
    return places.astype(np.float32)


def _by_matrix(
    values: Array, lows: Array, highs: Array, tails: Array, heads: Array
) -> tuple[Array, Ruler]:
    """Return an order of the nodes, and a ruler that holds each pair's band."""
    bands = np.empty(values.shape, np.uint8)
    for rows in batches(len(values), _ROWS_AT_ONCE):
        first = highs.searchsorted(values[rows])
        bands[rows] = (first + 1) * (values[rows] >= lows[first])
    bands[bands == len(highs)] = 0
    of_edges = np.bincount(bands[tails, heads], minlength=len(highs))
    order = KDTree(_tailored_places(bands, of_edges), leafsize=1).indices
    bands, unused = np.ascontiguousarray(bands[order][:, order]), np.zeros(0, np.float32)
    return order, Ruler(np.zeros((0, 0)), unused, unused, np.zeros(0, np.uint8), bands)


def _by_places(places: Array, lows: Array, highs: Array) -> tuple[Array, Ruler]:
    """Return an order of the nodes, and a ruler that measures each pair when it is asked."""
    order = KDTree(places, leafsize=1).indices
    cells = np.arange(0, _BITS_OF_INFINITY + 1, 1 << CELL_SHIFT, dtype=np.int32)
    first_of = highs.searchsorted(cells.view(np.float32)).astype(np.uint8)
    places = np.ascontiguousarray(places[order])
    return order, Ruler(places, lows, highs, first_of, np.zeros((0, 0), np.uint8))


class Bands:
    """The bands of a graph's edges, with its nodes numbered anew along a curve through space.

    Attributes
    ----------
    lows, highs : array
        Of the bands from 1 up, in the user's units.
    order : array
        The nodes along the curve.
    ruler : Ruler
        For the nodes' new numbers.
    """

    def __init__(self, spacing: Spacing, network: Network) -> None:
        n = len(network.nodes)
        is_lopsided = spacing.is_matrix and not np.array_equal(spacing.values, spacing.values.T)
        tails, heads = network.arcs()[:2] if is_lopsided else network.edges[:2]
        lengths = np.sort(spacing.between(tails, heads))
        sample = np.random.default_rng(0).permutation(n)[:_SAMPLED_NODES]
        u, v = sample[np.array(np.triu_indices(len(sample), 1))]
        lows, highs = _limits(lengths, spacing.between(u, v))
        self.lows, self.highs = map(spacing.in_own_units, (lows, highs))
        lows, highs = (np.append(limits, np.inf).astype(limits.dtype) for limits in (lows, highs))
        if spacing.is_matrix:
            self.order, self.ruler = _by_matrix(spacing.values, lows, highs, tails, heads)
        else:
            self.order, self.ruler = _by_places(spacing.values / spacing._unit, lows, highs)

    def __len__(self) -> int:
        return len(self.lows) + 1  # Band 0 has the pairs that get no edge.

    def of(self, tails: Array, heads: Array) -> Array:
        """Return the bands of some pairs, by the nodes' new numbers."""
        bands = np.empty(len(tails), np.uint8)
        find_bands(self.ruler, tails.astype(np.uint32), heads.astype(np.uint32), bands)
        return bands
