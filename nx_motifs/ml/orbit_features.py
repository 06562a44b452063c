"""A transformer from graphs to a matrix each, with a row for every node or edge."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from scipy.sparse import coo_array
from sklearn.utils.validation import check_is_fitted

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice
from nx_motifs.base.docstrings import explained
from nx_motifs.core.column_names import column_name, safe_names
from nx_motifs.core.motif import columns_in_one_palette
from nx_motifs.core.patterns import Patterns
from nx_motifs.counting.chosen.engines import column_widths
from nx_motifs.counting.counts import ROWS, By, Triples
from nx_motifs.counting.engines.formulas.graphlets import LARGEST_GRAPHLET
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.counting.graphlets import orbit_table
from nx_motifs.counting.profile import check_dense
from nx_motifs.counting.profile_matrix import Column, orbit_numbers
from nx_motifs.counting.question import ask_again
from nx_motifs.ml.transformer import (
    USUAL_SIZES,
    Collection,
    ObjectTransformer,
    as_collection,
    check_sizes,
    in_batches,
)
from nx_motifs.results.exports import with_short_indices
from nx_motifs.runtime.runner import Runner


class _Counted(NamedTuple):
    """One batch's counts."""

    rows: Array  # by graph: how many it has
    blocks: list[tuple[list[Column], Any]]  # columns, and their matrix: dense or sparse


def _count(by: By, whole: list[Column], batch: Collection, runner: Runner) -> _Counted:
    """Count a batch. For the least sizes, `whole` may have all orbits of plain patterns."""
    reading = batch.read()
    blocks = []
    if whole:
        arcs = reading.arcs if by is By.EDGE else None
        blocks.append((whole, orbit_table(reading.network, whole, runner, arcs)))
    sizes = [k for k in batch.sizes if not whole or k > whole[-1][0].k]
    for question in ask_again(reading, sizes, batch.chosen, Prepared(reading.network)):
        found = question.credits(by, True, runner)
        blocks.append((found.columns(), found.matrix))
    return _Counted(reading.sizes.nodes if by is By.NODE else reading.sizes.edges, blocks)


def _cells(counted: _Counted, column_of: dict[Column, int]) -> Iterator[Triples]:
    """Yield a batch's counts in the fitted columns, block by block."""
    for columns, matrix in counted.blocks:
        moved = np.array([column_of.get(column, -1) for column in columns], np.int64)
        cells = coo_array(matrix)
        kept = moved[cells.col] >= 0
        yield cells.row[kept], moved[cells.col[kept]], cells.data[kept]


def _dense_arrays(counted: _Counted, column_of: dict[Column, int]) -> list[Array]:
    """Return an array for each graph of a batch."""
    columns, matrix = counted.blocks[0]
    if not (isinstance(matrix, np.ndarray) and columns == list(column_of)):
        matrix = np.zeros((counted.rows.sum(), len(column_of)), np.int64)
        for rows, places, amounts in _cells(counted, column_of):
            matrix[rows, places] = amounts
    return np.split(matrix, counted.rows.cumsum()[:-1])


def _sparse_arrays(counted: _Counted, column_of: dict[Column, int]) -> list[Any]:
    """Return a CSR array for each graph of a batch."""
    rows, columns, amounts = map(np.concatenate, zip(*_cells(counted, column_of), strict=True))
    matrix = coo_array((amounts, (rows, columns)), (counted.rows.sum(), len(column_of))).tocsr()
    bounds = pairwise([0, *counted.rows.cumsum().tolist()])
    return [with_short_indices(matrix[first:stop]) for first, stop in bounds]


def _all_orbits(patterns: Patterns, by: By) -> list[Column]:
    """Return each orbit of some patterns, in the order of the features."""
    sizes = (orbit_numbers(patterns, by).max(axis=1) + 1).tolist()
    motifs = patterns.motifs()
    return _sorted((motif, i) for motif, n in zip(motifs, sizes, strict=True) for i in range(n))


def _sorted(columns: Iterable[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: (column[0]._key(), column[1]))


@explained
class OrbitFeatures(ObjectTransformer, auto_wrap_output_keys=None):  # type: ignore[call-arg]
    """Turn each graph into an array of orbit counts, with a row for each node or each edge.

    `fit` fixes the columns, so that they are the same for every graph: the orbits of all patterns
    of a size if there are under 1,000 of them and no colours, and else of those that occur in the
    graphs. `transform` ignores any other pattern.

    Parameters
    ----------
    by : {"node", "edge"}
        The rows come in each graph's own order. For a graph that is given by ``edge_index``, there
        is a row for each of its columns.
    k : int or sequence of int
        The number of nodes in a pattern. Size 2 gives the degrees.

    Attributes
    ----------
    columns_ : list of pairs
        A `Motif`, and a position in its `orbits` or `edge_orbits`; sorted by size and id.
    directed_ : bool

    Examples
    --------
    >>> features = nx_motifs.OrbitFeatures(k=3)
    >>> path, triangle = features.fit_transform([nx.path_graph(3), nx.complete_graph(3)])
    >>> features.get_feature_names_out().tolist()
    ['path3:0', 'path3:1', 'triangle:0']
    >>> path.tolist()
    [[1, 0, 0], [0, 1, 0], [1, 0, 0]]
    """

    def __init__(
        self,
        k: int | Iterable[int] = USUAL_SIZES,
        by: str = "node",
        *,
        motifs: Any = None,
        node_color: Any = None,
        edge_color: Any = None,
        sparse_output: bool = False,
        safe_names: bool = False,
        n_jobs: int | None = None,
        progress: bool | None = None,
    ) -> None:
        self.k = k
        self.by = by
        self.motifs = motifs
        self.node_color = node_color
        self.edge_color = edge_color
        self.sparse_output = sparse_output
        self.safe_names = safe_names
        self.n_jobs = n_jobs
        self.progress = progress

    def _counts(self, collection: Collection) -> list[_Counted]:
        by = ROWS[self.by]
        small = [k for k in collection.sizes if k <= LARGEST_GRAPHLET and not collection.directed]
        catalogues = filter(None, (self._catalogue(k, False) for k in small))
        whole = [column for patterns in catalogues for column in _all_orbits(patterns, by)]
        with self._runner() as runner:
            return list(in_batches(partial(_count, by, whole), collection, runner))

    def _all_counts(self, collection: Collection) -> list[_Counted]:
        if self._names is None:
            return self._counts(collection._replace(sizes=check_sizes(self.k)))
        chosen = list(dict.fromkeys(pattern for pattern, _ in self.columns_))
        return self._counts(collection._replace(chosen=chosen))

    def _fit_chosen(self, collection: Collection) -> None:
        chosen = self._choose(collection, self.k)
        widths = column_widths(chosen.motifs(), ROWS[self.by], orbits=True).tolist()
        each = zip(chosen.motifs(), chosen.names(), widths, strict=True)
        names = {(pattern, i): name for pattern, name, width in each for i in range(width)}
        self.columns_: list[Column] = list(names)
        self._names: list[str] | None = [column_name(*item, self.by) for item in names.items()]
        self.directed_ = collection.directed

    def _fit(self, X: Any, count_all: bool) -> list[_Counted]:
        """Fix the columns, and return the counts that this took, or with `count_all` all counts."""
        check_choice("by", self.by, ROWS)
        collection = as_collection(X, self._colors)
        if self.motifs is not None:
            self._fit_chosen(collection)
            return self._all_counts(collection) if count_all else []
        sizes = check_sizes(self.k)
        catalogues = {k: self._catalogue(k, collection.directed) for k in sizes}
        unknown = [k for k in sizes if catalogues[k] is None]
        needed = sizes if count_all else unknown
        counts = self._counts(collection._replace(sizes=needed)) if needed else []
        blocks = (block for counted in counts for block in counted.blocks)
        columns = {column for seen, _ in blocks for column in seen if column[0].k in unknown}
        for whole in filter(None, catalogues.values()):
            columns.update(_all_orbits(whole, ROWS[self.by]))
        self.columns_ = columns_in_one_palette(_sorted(columns))
        self._names = None
        self.directed_ = collection.directed
        return counts

    def _arrays(self, counts: list[_Counted]) -> list[Array]:
        rows = sum(int(counted.rows.sum()) for counted in counts)
        if not self.sparse_output:
            check_dense((rows, len(self.columns_)), "set sparse_output=True")
        split = _sparse_arrays if self.sparse_output else _dense_arrays
        column_of = {column: i for i, column in enumerate(self.columns_)}
        return [array for counted in counts for array in split(counted, column_of)]

    def fit(self, X: Any, y: Any = None) -> Self:
        """Fix the columns from `X`, a list of graphs, and return the transformer. `y` is ignored.

        Examples
        --------
        >>> nx_motifs.OrbitFeatures(k=3).fit([nx.path_graph(3)]).columns_
        [(Motif('path3'), 0), (Motif('path3'), 1), (Motif('triangle'), 0)]
        """
        self._fit(X, count_all=False)
        return self

    def transform(self, X: Any) -> list[Array]:
        """Return an array of int64 for each graph of the list `X`, in the fitted columns.

        Examples
        --------
        >>> features = nx_motifs.OrbitFeatures(k=3).fit([nx.path_graph(3)])
        >>> features.transform([nx.lollipop_graph(3, 1)])[0].tolist()
        [[1, 0, 1], [1, 0, 1], [0, 2, 1], [2, 0, 0]]
        """
        check_is_fitted(self)
        return self._arrays(self._all_counts(as_collection(X, self._colors, self.directed_)))

    def fit_transform(self, X: Any, y: Any = None, **unused: Any) -> list[Array]:
        """Do `fit` and `transform` on the list of graphs `X`, but count each graph only once.

        Examples
        --------
        >>> nx_motifs.OrbitFeatures(k=3).fit_transform([nx.lollipop_graph(3, 1)])[0].tolist()
        [[1, 0, 1], [1, 0, 1], [0, 2, 1], [2, 0, 0]]
        """
        return self._arrays(self._fit(X, count_all=True))

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Return the columns' names: a pattern's, and the position of one of its orbits.

        Examples
        --------
        >>> features = nx_motifs.OrbitFeatures(k=3).fit([nx.path_graph(3)])
        >>> features.get_feature_names_out().tolist()
        ['path3:0', 'path3:1', 'triangle:0']
        """
        check_is_fitted(self)
        names = self._names or list(map(column_name, self.columns_))
        return np.array(safe_names(names, self.columns_) if self.safe_names else names, object)
