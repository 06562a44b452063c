"""The results of counting by node and by edge."""

import hashlib
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_int
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import part_shown, some
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.column_names import column_name
from nx_motifs.core.motif import Motif
from nx_motifs.core.pattern_list import PATTERNS
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.queries.query import column_sketch
from nx_motifs.core.sketch import Sketch
from nx_motifs.counting.profile_matrix import ProfileMatrix, columns_at
from nx_motifs.graphs.network import Network, as_network
from nx_motifs.results.exports import SPARSE, node_index, pair_index, with_short_indices
from nx_motifs.results.mappings import OfPatterns
from nx_motifs.runtime.memory import Budget, show_bytes

if TYPE_CHECKING:
    import pandas as pd

_SHOWN_ROWS, _SHOWN_COLUMNS = 8, 6
_WORDS_PER_ITEM = 8  # An item of a dict takes about as much memory as so many cells of an array.


def fingerprint(network: Network, order: Array | None = None) -> str:
    """Return a digest of a network's arcs and colours, with node i numbered ``order[i]``."""
    order = np.arange(len(network.nodes)) if order is None else order
    tails, heads, colors = network.arcs()
    ends = np.array([order[tails], order[heads]], "<i8")
    tails, heads = ends if network.palette.directed else (ends.min(axis=0), ends.max(axis=0))
    keys = np.sort((tails << 29 | heads) << 6 | colors).astype("<i8")
    return hashlib.sha256(
        keys.tobytes() + network.edges.colors[np.argsort(order)].tobytes()
    ).hexdigest()


def check_dense(shape: tuple[int, int], cure: str) -> None:
    """Name a `cure` if an array of numbers would not fit in memory."""
    size = 8 * shape[0] * shape[1]
    if not Budget().allows(size):
        raise MemoryError(f"a dense table needs {show_bytes(size)}; {cure}")


def dense(matrix: Any, cure: str) -> Array:
    """Return a sparse matrix as an array, if that fits in memory."""
    check_dense(matrix.shape, cure)
    return matrix.toarray()


class ProfileBase(OfPatterns, Mapping[Any, dict[Any, int]]):
    """A sparse matrix whose columns are patterns or orbits. Its rows are nodes or edges."""

    _PACKINGS: ClassVar = {"_patterns": PATTERNS, "matrix": SPARSE}
    _ROW: ClassVar[str]
    _is_wide = True
    _is_selection = False  # whether patterns of its size may occur and yet have no column

    def __init__(self, found: ProfileMatrix) -> None:
        self.matrix, self._patterns, self._pattern_of, self._orbit_of = found
        with_short_indices(self.matrix)

    @property
    def _keys(self) -> list[Any]:
        """What each row is of."""
        raise NotImplementedError

    def _index(self) -> "pd.Index":
        raise NotImplementedError

    def _label(self, row: int) -> str:
        return str(self._keys[row])

    @cached_property
    def columns(self) -> list[Any]:
        """What each column counts: a pattern, or a pattern and the position of one of its orbits.

        Examples
        --------
        >>> nx_motifs.orbit_profile(nx.path_graph(3), 3).columns
        [(Motif('path3'), 0), (Motif('path3'), 1)]
        """
        return self._some_columns(slice(None))

    def _some_columns(self, chosen: slice) -> list[Any]:
        whole = ProfileMatrix(self.matrix, self._patterns, self._pattern_of, self._orbit_of)
        return whole.columns(chosen)

    def _names(self, chosen: slice = slice(None)) -> list[str]:
        """Return the names of some columns. Chosen patterns have those that the user gave."""
        columns = self._some_columns(chosen)
        if not self._is_chosen:
            return list(map(column_name, columns))
        given = np.array(self._patterns.names(), object)[self._pattern_of[chosen]]
        return [column_name(*pair, self._ROW) for pair in zip(columns, given, strict=True)]

    @cached_property
    def _row_of(self) -> dict[Hashable, int]:
        return {key: row for row, key in enumerate(self._keys)}

    def __len__(self) -> int:
        return len(self._keys)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._keys)

    def __getitem__(self, key: Any) -> dict[Any, int]:
        if key not in self._row_of:
            raise KeyError(
                f"{key!r} is no {self._ROW} of this profile; its {self._ROW}s include {some(self)}"
            )
        row = self._row_of[key]
        cells = slice(*self.matrix.indptr[row : row + 2])
        columns = self.matrix.indices[cells].tolist()
        counts = self.matrix.data[cells].tolist()
        items = zip(map(self.columns.__getitem__, columns), counts, strict=True)
        return ByPattern(items, self._chosen_columns, self._ROW)

    @cached_property
    def _chosen_columns(self) -> dict[str, Any] | None:
        is_partial = self._is_chosen or self._is_selection
        return dict(zip(self._names(), self.columns, strict=True)) if is_partial else None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        """Give numpy the dense `matrix`, and not the keys as any other mapping would."""
        if copy is False:
            raise ValueError("a profile is sparse, so an array of it is a copy; use .matrix")
        return dense(self.matrix, "use the sparse .matrix").astype(dtype or np.int64, copy=False)

    def to_dict(self) -> dict[Any, dict[str, int]]:
        """Return each row as a dict from the columns' names to counts, the zeros too.

        It suits ``nx.set_node_attributes``, or for edges ``nx.set_edge_attributes``.

        Examples
        --------
        >>> nx_motifs.subgraph_profile(nx.lollipop_graph(3, 1), 3).to_dict()[3]
        {'path3': 2, 'triangle': 0}
        """
        names = self._names()
        check_dense((len(self), _WORDS_PER_ITEM * len(names)), "use the sparse .matrix")
        keys = (key.item() if isinstance(key, np.generic) else key for key in self._keys)
        rows = zip(keys, np.asarray(self), strict=True)
        return {key: dict(zip(names, row.tolist(), strict=True)) for key, row in rows}

    def to_pandas(self) -> "pd.DataFrame":
        """Return a dense table with columns named ``"paw"``, or ``"paw:2"`` for an orbit.

        Examples
        --------
        >>> nx_motifs.subgraph_profile(nx.lollipop_graph(3, 1), 3).to_pandas().loc[2].to_dict()
        {'path3': 2, 'triangle': 1}
        """
        import pandas as pd

        names = pd.Index(self._names(), dtype=str)
        return pd.DataFrame(np.asarray(self), self._index(), names, copy=False)

    @explained
    def plot(self, ax: Any = None, *, top: int = 20, legend: bool = True) -> Any:
        """Draw a heat map of the `top` busiest rows, and return the matplotlib axes.

        Examples
        --------
        >>> len(nx_motifs.orbit_profile(nx.karate_club_graph(), 4).plot(top=5).get_yticks())
        5
        """
        from nx_motifs.plot.charts import MOST_COLUMNS, plot_heat_map

        part = self.matrix[:, :MOST_COLUMNS]
        busiest_first = np.argsort(-part.astype(float).sum(axis=1), kind="stable")
        rows = busiest_first[: check_int("top", top, 1)]
        columns = self._sketches(slice(MOST_COLUMNS))
        title = f"Profile, {self._scope}{part_shown(len(rows), len(self), self._ROW + 's')}"
        label = part_shown(len(columns), self.matrix.shape[1], "columns")
        names = list(map(self._label, rows))
        counts = part[rows].toarray()
        return plot_heat_map(ax, title, label, self._ROW, names, columns, counts, legend)

    def _sketches(self, chosen: slice) -> list[Sketch]:
        pictures = []
        for column, name in zip(self._some_columns(chosen), self._names(chosen), strict=True):
            picture = column_sketch(column, self._ROW, self._patterns.palette)
            pictures.append(replace(picture, name=name))
        return pictures

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        what = "patterns" if self._orbit_of is None else "orbits"
        shape = f"{len(self):,} {self._ROW}s by {self.matrix.shape[1]:,} {what}"
        corner = self.matrix[:_SHOWN_ROWS, :_SHOWN_COLUMNS].toarray().tolist()
        rows = [[self._label(row), *counts] for row, counts in enumerate(corner)]
        header = self._sketches(slice(_SHOWN_COLUMNS))
        return f"Profile, {self._scope}: {shape}", [self._ROW, *header], rows, len(self)


class Profile(ProfileBase):
    """For each node, how many occurrences of each pattern, or of each orbit, hold it.

    ``profile[node]`` is a dict from column to count, without the zeros. A name or an alias is a key
    too, as in ``profile[node].get("paw", 0)``. ``np.asarray(profile)`` is the dense `matrix`.

    Attributes
    ----------
    nodes : list
        All nodes, in the graph's order.
    columns : list
        A `Motif` each; for orbits a pair of a `Motif` and a position in its `orbits`.
    matrix : scipy.sparse.csr_array of int64
        Nodes by columns.
    significance : Significance or None
        The z-scores by which `nemo_profile` chose the columns.

    Examples
    --------
    >>> profile = nx_motifs.subgraph_profile(nx.lollipop_graph(3, 1), 3)
    >>> profile[2], profile.matrix.shape
    ({Motif('path3'): 2, Motif('triangle'): 1}, (4, 2))
    """

    _ROW = "node"

    def __init__(
        self, nodes: Sequence[Hashable], found: ProfileMatrix, source: tuple[str, Any, Any]
    ) -> None:
        super().__init__(found)
        self.nodes = list(nodes)
        self.significance: Any = None
        self._is_selection = False
        self._source = source  # the graph's fingerprint, and the attributes of its colours

    @property
    def _keys(self) -> list[Any]:
        return self.nodes

    def _index(self) -> "pd.Index":
        return node_index(self.nodes)

    @cached_property
    def _pattern_numbers(self) -> dict[Motif, int]:
        return {motif: number for number, motif in enumerate(self._patterns.motifs())}

    @cached_property
    def _by_column(self) -> Any:
        return self.matrix.tocsc()

    def _takes_part(self, motif: Motif) -> Array:
        """Tell for each row whether its node lies in an occurrence of a pattern."""
        columns = np.flatnonzero(self._pattern_of == self._pattern_numbers[motif])
        return self._by_column[:, columns].sum(axis=1) > 0

    def _with_columns(self, patterns: Patterns) -> "Profile":
        """Return the profile of some patterns alone. One that does not occur gets zeros."""
        matrix = columns_at(
            [(self.matrix, range(len(self._patterns)))], self._patterns.positions(patterns)
        )
        found = ProfileMatrix(matrix, patterns, np.arange(len(patterns)), None)
        part = Profile(self.nodes, found, self._source)
        part._is_selection = True
        return part

    def _without_rows(self) -> "Profile":
        """Return all that it takes to count the same columns in another graph."""
        found = ProfileMatrix(self.matrix[:0], self._patterns, self._pattern_of, self._orbit_of)
        return Profile([], found, self._source)

    def _match_graph(self, G: Any) -> tuple[Network, Array]:
        """Return a graph as arrays and each of its nodes' row, if this is its profile."""
        digest, *colors = self._source
        network = as_network(G, *colors)
        rows = np.array([self._row_of.get(node, -1) for node in network.nodes], np.int64)
        if len(rows) != len(self) or (rows < 0).any():
            differ = "nodes"
        elif network.palette.directed != self.directed or fingerprint(network, rows) != digest:
            differ = "edges or colours" if network.palette.colored else "edges"
        else:
            return network, rows
        raise ValueError(
            f"the profile is of another graph: their {differ} differ; compute it again from G"
        )

    def _dense_rows(self, nodes: Sequence[Hashable]) -> Array:
        """Return some nodes' rows."""
        if unknown := [node for node in nodes if node not in self._row_of]:
            raise ValueError(
                f"not nodes of the graph: {some(unknown)}; its nodes include {some(self)}"
            )
        return self.matrix[np.array([self._row_of[node] for node in nodes], np.int64)].toarray()


class EdgeProfile(ProfileBase):
    """For each edge, how many occurrences of each pattern, or of each edge orbit, hold it.

    ``profile[u, v]`` is a dict from column to count, without the zeros; in an undirected graph the
    ends may come in either order. ``np.asarray(profile)`` is the dense `matrix`.

    Attributes
    ----------
    edges : list of pairs
        All edges in the graph's order: that of ``G.edges()``, or the columns of ``edge_index``.
        A self-loop has a row of zeros, and parallel edges have equal rows. With ``pairs=``, these
        are the pairs.
    columns : list
        A `Motif` each; for orbits a pair of a `Motif` and a position in its `edge_orbits`.
    matrix : scipy.sparse.csr_array of int64
        Edges by columns.

    Examples
    --------
    >>> profile = nx_motifs.edge_profile(nx.lollipop_graph(3, 1), 3)
    >>> profile[2, 3], profile.matrix.shape
    ({Motif('path3'): 2}, (4, 2))
    """

    _ROW = "edge"

    def __init__(self, edges: list[tuple[Hashable, Hashable]], found: ProfileMatrix) -> None:
        super().__init__(found)
        self.edges = edges

    @property
    def _keys(self) -> list[Any]:
        return self.edges

    @cached_property
    def _row_of(self) -> dict[Hashable, int]:
        rows: dict[Hashable, int] = {edge: row for row, edge in enumerate(self.edges)}
        if not self.directed:
            rows |= {(v, u): row for row, (u, v) in enumerate(self.edges)}
        return rows

    def _index(self) -> "pd.Index":
        number: dict[Hashable, int] = {}
        ends = [number.setdefault(node, len(number)) for node in chain.from_iterable(self.edges)]
        return pair_index(list(number), np.array(ends, np.int64))

    def _label(self, row: int) -> str:
        return (" -> " if self.directed else " -- ").join(map(str, self.edges[row]))
