"""A graph that stays in two tables, one of edges and one of nodes."""

from collections.abc import Hashable
from typing import Any, ClassVar

import networkx as nx
import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.words import listed, some
from nx_motifs.graphs.arcs import Arcs, Attribute
from nx_motifs.kernels.interrupts import collector_paused
from nx_motifs.storage.states import Packing, Stored

_AT_ONCE = 1 << 16  # edges, on their way into a networkx graph


def _check_frame(frame: Any, argument: str) -> None:
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"{argument} must be a pandas DataFrame, not {type(frame).__name__}")
    if len(repeated := frame.columns[frame.columns.duplicated()]):
        raise ValueError(f"{argument} has two columns named {repeated[0]!r}; rename one")


def _coded(column: Any) -> tuple[Array, Any]:
    """Return each cell's position among some distinct values, or -1, and those values.

    Some of the values may be unused.
    """
    import pandas as pd

    if column.dtype == "category":
        return column.array.codes, column.array.categories
    if isinstance(column.dtype, np.dtype) and column.dtype.kind == "i" and len(column):
        numbers = column.to_numpy()
        if 0 <= numbers.min() <= numbers.max() < len(numbers):  # They are their own positions.
            return numbers, pd.RangeIndex(numbers.max() + 1)
    return column.factorize()


def _positions(names: Any, index: Any) -> Array:
    """Return where each of some names is in an index, or -1."""
    if names.dtype != index.dtype:  # pandas would take the text of a date for that date.
        names, index = names.astype(object), index.astype(object)
    return index.get_indexer(names).astype(np.int32)


def _cells(column: Any) -> list[Any]:
    """Return a column in Python's own types, with None where a value is missing."""
    if column.dtype == "category":
        codes, values = _coded(column)
        return np.fromiter([*values.tolist(), None], object)[codes].tolist()
    cells = column.tolist()
    for row in np.flatnonzero(column.isna()).tolist():
        cells[row] = None
    return cells


def records(frame: Any) -> list[dict[Hashable, Any]]:
    """Return the attributes in each row. A missing value is none."""
    found: list[dict[Hashable, Any]] = [{} for _ in range(len(frame))]
    for name, column in frame.items():
        for record, value in zip(found, _cells(column), strict=True):
            if value is not None:
                record[name] = value
    return found


def _packed(column: Any) -> tuple[str, Any, Any]:
    """Return a Series or an Index in plain types, which any later pandas can take."""
    if column.dtype == "category":
        return "category", column.array.codes, _packed(column.array.categories)
    is_plain = isinstance(column.dtype, np.dtype)
    return str(column.dtype), column.to_numpy() if is_plain else _cells(column), None


def _unpacked(kind: str, values: Any, categories: Any) -> Any:
    import pandas as pd

    if kind == "category":
        return pd.Categorical.from_codes(values, pd.Index(_unpacked(*categories)))
    return pd.Series(values, dtype=None if kind == "str" else kind).array


def _pack_frame(frame: Any) -> tuple[Any, ...]:
    columns = {name: _packed(column) for name, column in frame.items()}
    return columns, _packed(frame.index.to_flat_index()), frame.index.name


def _unpack_frame(packed: tuple[Any, ...]) -> Any:
    import pandas as pd

    columns, index, title = packed
    frame = pd.DataFrame(index=pd.Index(_unpacked(*index), name=title, tupleize_cols=False))
    for name, column in columns.items():
        frame[name] = _unpacked(*column)
    return frame


class EdgeTable(Stored):
    """A graph as two DataFrames, which goes wherever a networkx graph does.

    It takes a fraction of the time and the memory of a networkx graph. Its columns are the
    attributes that colours, groups, weights and conditions name. Several rows of one pair are
    parallel edges. The frames are not copied, and are read anew in each call.

    Parameters
    ----------
    edges : pandas.DataFrame
        A row for each edge.
    directed : bool
        Whether an edge runs from its source to its target only.
    source, target : hashable
        The columns of ``edges`` that hold the two nodes.
    nodes : pandas.DataFrame, optional
        A row for each node, with its name in the index. It may have nodes without an edge. By
        default the nodes are those of the edges, in the order in which they first appear.

    Attributes
    ----------
    edges : pandas.DataFrame
    nodes : pandas.DataFrame
    directed : bool
    source : hashable
    target : hashable
    graph : dict
        Attributes of the whole graph, as in networkx. `read_edges` puts ``how_read`` there.

    Examples
    --------
    >>> import pandas as pd
    >>> rows = pd.DataFrame({"pre": ["a", "a", "b"], "post": ["b", "c", "c"], "sign": list("++-")})
    >>> table = nx_motifs.EdgeTable(rows, directed=True, source="pre", target="post")
    >>> table
    <EdgeTable: 3 nodes and 3 arcs; the edges have 'sign'>
    >>> nx_motifs.census(table, 3, edge_color="sign")["I1-FFL"]
    1
    """

    _PACKINGS: ClassVar = dict.fromkeys(("edges", "nodes"), Packing(_pack_frame, _unpack_frame))

    def __init__(
        self,
        edges: Any,
        *,
        directed: bool,
        source: Hashable = "source",
        target: Hashable = "target",
        nodes: Any = None,
    ) -> None:
        if not isinstance(directed, bool | np.bool_):
            raise TypeError(f"directed must be True or False, not {directed!r}")
        self.edges = edges
        self.directed = bool(directed)
        self.source = source
        self.target = target
        self.nodes = self._nodes_of_edges() if nodes is None else nodes
        self.graph: dict[str, Any] = {}
        self._ends()

    def __repr__(self) -> str:
        parts = [
            f"{len(self.nodes):,} nodes and {len(self.edges):,} "
            + ("arcs" if self.directed else "edges")
        ]
        for owners, of_edges in ("edges", True), ("nodes", False):
            if names := self._attribute_names(of_edges):
                parts.append(f"the {owners} have {listed(names)}")
        return f"<EdgeTable: {'; '.join(parts)}>"

    def _coded_ends(self) -> list[tuple[Array, Any]]:
        """Return the `_coded` sources and targets, once it is sure that they name nodes."""
        _check_frame(self.edges, "edges")
        if self.source == self.target:
            raise ValueError(f"source and target are both {self.source!r}; name two columns")
        found = []
        for argument, name in ("source", self.source), ("target", self.target):
            if name not in self.edges.columns:
                raise ValueError(
                    f"edges has no column {name!r}; set {argument}= to one of "
                    f"{listed(self.edges.columns)}"
                )
            codes, values = _coded(self.edges[name])
            if codes.min(initial=0) < 0:
                (gaps,) = (codes < 0).nonzero()
                raise ValueError(
                    f"edges has no node in the column {name!r} of {len(gaps):,} rows, such as "
                    f"{some(self.edges.index[gaps[:4]].tolist())}; fill them in, or drop them"
                )
            if values.dtype.kind == "f" and (np.abs(values) >= 2**53).any():
                raise ValueError(
                    f"the column {name!r} of edges holds ids as floats, which have lost their "
                    "last digits; read it again as integers or as text"
                )
            found.append((codes, values))
        return found

    def _nodes_of_edges(self) -> Any:
        import pandas as pd

        (tails, sources), (heads, targets) = self._coded_ends()
        names = np.fromiter([*sources.tolist(), *targets.tolist()], object)
        in_turn = np.column_stack([tails, heads.astype(np.int64) + len(sources)]).ravel()
        nodes = dict.fromkeys(names[pd.unique(in_turn)])
        return pd.DataFrame(index=pd.Index(list(nodes), dtype=object, tupleize_cols=False))

    def _ends(self) -> tuple[list[Hashable], Array, Array]:
        """Return the nodes, and the positions of each edge's ends among them."""
        _check_frame(self.nodes, "nodes")
        index = self.nodes.index.to_flat_index()
        if index.hasnans:
            raise ValueError("a row of nodes has no name in the index; name it, or drop it")
        if len(repeated := index[index.duplicated()]):
            raise ValueError(f"nodes has several rows for {some(repeated.unique())}; keep one each")
        nodes = index.tolist()
        ends = []
        for codes, values in self._coded_ends():
            positions = _positions(values, index)
            ends.append(positions.take(codes))
            if (positions < 0).any() and len(unknown := np.unique(codes[ends[-1] < 0])):
                raise ValueError(
                    f"edges names {len(unknown):,} nodes that have no row in nodes, such as "
                    f"{some(values[unknown].tolist())}; the index of nodes has "
                    f"{some(nodes)}. Add their rows, or put the names there with set_index"
                )
        return nodes, ends[0], ends[1]

    def _attribute_names(self, of_edges: bool) -> list[Hashable]:
        if not of_edges:
            return list(self.nodes.columns)
        return [name for name in self.edges.columns if name not in (self.source, self.target)]

    def _values(self, name: Hashable, of_edges: bool) -> list[Any] | None:
        """Return an attribute of the edges or the nodes. As in networkx, all may lack it."""
        if name is None:
            return None
        frame = self.edges if of_edges else self.nodes
        return _cells(frame[name]) if name in frame.columns else [None] * len(frame)

    def _attribute(self, name: Hashable, of_edges: bool) -> Attribute:
        """Return the same with each value once, unless they are objects, which may be lists."""
        frame = self.edges if of_edges else self.nodes
        if name not in frame.columns or frame[name].dtype == object:
            return Attribute(self._values(name, of_edges) or [])
        codes, values = _coded(frame[name])
        is_used = np.zeros(len(values) + 1, bool)  # The code of a missing value is the last place.
        is_used[codes] = True
        cells = np.fromiter([*values.tolist(), None], object)
        return Attribute(cells[is_used].tolist(), (is_used.cumsum(dtype=np.int32) - 1).take(codes))

    def _arcs(self, node_attribute: Hashable, edge_attribute: Hashable) -> Arcs:
        values = self._values(node_attribute, False), self._values(edge_attribute, True)
        return Arcs(*self._ends(), self.directed, *values)

    def to_networkx(self) -> Any:
        """Return the same graph in networkx. It is a multigraph only if a pair has several rows.

        Examples
        --------
        >>> import pandas as pd
        >>> rows = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [2, None]})
        >>> list(nx_motifs.EdgeTable(rows, directed=False).to_networkx().edges(data=True))
        [('a', 'b', {'weight': 2.0}), ('b', 'c', {})]
        """
        nodes, tails, heads = self._ends()
        first, second = (tails, heads) if self.directed else np.sort([tails, heads], axis=0)
        if np.diff(np.sort(first.astype(np.int64) << 32 | second)).all():
            G = nx.DiGraph() if self.directed else nx.Graph()
        else:
            G = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        G.graph.update(self.graph)
        G.add_nodes_from(zip(nodes, records(self.nodes), strict=True))
        names = np.fromiter(nodes, object, len(nodes))
        attributes = self.edges[self._attribute_names(True)]
        with collector_paused():
            for part in batches(len(tails), _AT_ONCE):
                data = records(attributes.iloc[part])
                G.add_edges_from(zip(names[tails[part]], names[heads[part]], data, strict=True))
        return G
