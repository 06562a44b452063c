"""Which nodes play a role in a pattern more often than the null model explains.

The table by node and orbit is sparse: only the *cells* that some graph has filled are held. Every
other has been 0 in all graphs so far, so its moments are known when it first appears.
"""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import Seed, check_int, check_seed
from nx_motifs.base.words import some
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.counting.question import OrbitSeries, Question, ask
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.results.exports import node_index
from nx_motifs.runtime.memory import show_bytes
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import report
from nx_motifs.significance.checkpoints import Arrays, Checkpoint, CheckpointPath
from nx_motifs.significance.ensemble import Draws, Ensemble, Moments
from nx_motifs.significance.fdr import Scale
from nx_motifs.significance.null_models.fitting import fit_for_run
from nx_motifs.significance.null_models.maker import Draw, Maker
from nx_motifs.significance.null_models.models import NullModel, NullOptions, explained_with_models
from nx_motifs.significance.tables import NodeScores, Testing
from nx_motifs.significance.verdicts import evidence_of

_NODE_BITS = 32
_BYTES_PER_CELL = 300  # This includes the copies that joining two tallies makes.


class NodeCells(NamedTuple):
    """Some cells of a table that has a row for each node."""

    labels: Array  # A row of words tells each column from the others. They are in sorted order.
    keys: Array  # These rise, and hold a column's position above a node's number.

    @property
    def columns(self) -> Array:
        """The column of each cell."""
        return self.keys >> _NODE_BITS

    @property
    def nodes(self) -> Array:
        """The node of each cell."""
        return self.keys & (1 << _NODE_BITS) - 1

    def _keys_among(self, positions: Array) -> Array:
        """Return the keys once the columns have moved to some positions, which rise."""
        return positions[self.columns] << _NODE_BITS | self.nodes

    def union(self, other: "NodeCells") -> tuple["NodeCells", Array, Array]:
        """Return the cells of both, and where those of each are among them."""
        labels, mine, theirs = self.labels, self.keys, other.keys
        if not np.array_equal(labels, other.labels):
            both = np.concatenate([labels, other.labels])
            labels, positions = np.unique(both, axis=0, return_inverse=True)
            mine = self._keys_among(positions.ravel())
            theirs = other._keys_among(positions.ravel()[len(self.labels) :])
        keys = np.concatenate([mine, theirs])
        order = keys.argsort(kind="stable")  # It finds the two runs, and merges them.
        is_first = np.diff(keys[order], prepend=-1) > 0
        places = np.empty(len(keys), np.int64)
        places[order] = is_first.cumsum() - 1
        return NodeCells(labels, keys[order[is_first]]), places[: len(mine)], places[len(mine) :]


def cells_of(matrix: Any, labels: Array) -> tuple[NodeCells, Array]:
    """Return the filled cells of a sparse matrix whose columns have labels, and their values."""
    order = np.lexsort(labels.T[::-1])
    by_column = matrix.tocsc()[:, order].sorted_indices()
    columns = np.arange(len(order)).repeat(np.diff(by_column.indptr))
    return NodeCells(labels[order], columns << _NODE_BITS | by_column.indices), by_column.data


def _spread(values: Array, places: Array, size: int, others: float = 0) -> Array:
    """Return an array with some values at their places, which rise."""
    if len(values) == size:
        return values
    spread = np.full(size, others, values.dtype)
    spread[places] = values
    return spread


class CellTally(NamedTuple):
    """The graph's own value in each cell, and the moments of the random graphs so far."""

    cells: NodeCells
    observed: Array
    moments: Moments | None = None
    scale: Scale | None = None  # of the first half; its last place is for any cell that is new
    pool: Any = 0

    def _among(self, cells: NodeCells, places: Array) -> "CellTally":
        """Return the tally among more cells. In the new ones, every graph ties at 0."""
        size = len(cells.keys)
        observed = _spread(self.observed, places, size)
        moments, scale = self.moments, self.scale
        if moments is not None:
            n, *values, above, below = moments
            hits = (_spread(each, places, size, n) for each in (above, below))
            moments = Moments(n, *(_spread(each, places, size) for each in values), *hits)
        if scale is not None and len(places) < size:
            places = np.append(places, size)
            mean, steadiness = (_spread(one, places, size + 1, one[-1]) for one in scale[:2])
            scale = Scale(mean, steadiness, scale.n)
        return CellTally(cells, observed, moments, scale, self.pool)

    def with_scale(self) -> "CellTally":
        """Return what the second half begins with, given the tally of the first."""
        assert self.moments is not None
        n, *values = self.moments
        scale = Moments(n, *(np.append(each, 0) for each in values)).scale(1)
        return CellTally(self.cells, self.observed, None, scale)

    def add(self, cells: NodeCells, values: Array) -> "CellTally":
        """Return the tally with one more graph."""
        cells, mine, theirs = self.cells.union(cells)
        tally = self._among(cells, mine)
        values = _spread(values, theirs, len(cells.keys))
        moments = Moments.of(values[None], tally.observed, tally.observed)
        if tally.scale is not None:
            # The last place counts for nothing.
            pool = tally.scale.pool(np.append(values, 0)[None])
            tally = tally._replace(pool=tally.pool + pool)
        return tally._replace(moments=tally.moments.join(moments) if tally.moments else moments)

    def join(self, other: "CellTally") -> "CellTally":
        """Return the tally of both sets of graphs, of which the other is the later."""
        cells, mine, theirs = self.cells.union(other.cells)
        earlier, later = self._among(cells, mine), other._among(cells, theirs)
        assert earlier.moments is not None and later.moments is not None
        moments = earlier.moments.join(later.moments)
        return later._replace(moments=moments, pool=earlier.pool + later.pool)


def _rows_of(nodes: Sequence[Hashable], drawn: Sequence[Hashable]) -> Array:
    """Return where each node of the graph is in a graph that a user's function has made."""
    number = {node: i for i, node in enumerate(drawn)}
    if differing := set(nodes) ^ number.keys():
        raise ValueError(
            f"null_model returned a graph whose nodes are not those of G, such as "
            f"{some(differing)}; each node is compared with itself, so keep all of them"
        )
    return np.array([number[node] for node in nodes], np.int64)


class _OrbitEnsemble(Ensemble[CellTally]):
    """Takes the orbit profile of the graph itself, and then of each random graph."""

    def __init__(self, maker: Maker, seed: int, runner: Runner, question: Question) -> None:
        super().__init__(maker, seed, runner)
        self._series = question.orbit_series()
        own = self._series(1, False).profile(Draw(question.network), runner)
        self._start = CellTally(*cells_of(*own))
        self.keep_batches_short(self._start.observed.sum(dtype=float))

    def _new_counter(self) -> OrbitSeries:
        return self._series(self.sharers, True)

    def _check_room(self, tally: CellTally, of_a_graph: int = 0) -> None:
        cells = max(len(tally.observed), of_a_graph)
        if not self._has_room(cells * _BYTES_PER_CELL):
            raise MemoryError(
                f"the table has over {cells:,} rows, which need "
                f"{show_bytes(cells * _BYTES_PER_CELL * self.sharers)}, more than is available; "
                "choose some patterns with motifs=, or take a smaller k, fewer n_jobs or a "
                "larger max_memory"
            )

    def _tally(self, draws: Draws, counter: OrbitSeries, runner: Runner) -> CellTally:
        tally = self._start
        for _, drawn in draws:
            matrix, labels = counter.profile(drawn, runner)
            if drawn.graph is not None:
                matrix = matrix[_rows_of(self.maker.network.nodes, drawn.network.nodes)]
            self._check_room(tally, matrix.nnz)
            tally = tally.add(*cells_of(matrix, labels))
        return tally

    def _set_scale(self, first_half: CellTally) -> None:
        self._start = first_half.with_scale()

    def _packed(self, tally: CellTally) -> Arrays:
        assert tally.moments is not None
        scale = tally.scale._asdict() if tally.scale else {}
        return {
            **tally.cells._asdict(),
            **tally.moments._asdict(),
            **{f"scale.{name}": values for name, values in scale.items()},
            "observed": tally.observed,
            "pool": tally.pool,
        }

    def _unpacked(self, arrays: Arrays) -> CellTally:
        scale = None
        if "scale.n" in arrays:
            scale = Scale(arrays["scale.mean"], arrays["scale.steadiness"], int(arrays["scale.n"]))
        cells, moments = NodeCells(arrays["labels"], arrays["keys"]), Moments.from_arrays(arrays)
        return CellTally(cells, arrays["observed"], moments, scale, arrays["pool"])


def _role_of(pattern: Pattern, orbit: int) -> str:
    """Name an orbit by its nodes' roles. Those of "leaf1" to "leaf3" are one word."""
    orbits = pattern.orbits
    roles = [str(pattern.roles[node]) for node in orbits[orbit]]
    if isinstance(pattern, Query) or len(roles) == 1:
        return ", ".join(roles)
    stem, *others = {role.rstrip("0123456789") for role in roles}
    return "any" if len(orbits) == 1 else ", ".join(roles) if others or stem == "node" else stem


def _table(tally: CellTally, question: Question) -> pd.DataFrame:
    """Return the rows by falling z."""
    assert tally.moments is not None and tally.scale is not None
    labels, n = tally.cells.labels, tally.moments.n
    has_row, patterns = question.labelled(labels[:, :-1])
    orbits = labels[has_row, -1]
    roles = list(map(_role_of, patterns.motifs(), orbits.tolist()))
    (kept,) = has_row[tally.cells.columns].nonzero()
    nodes, columns = tally.cells.nodes[kept], (has_row.cumsum() - 1)[tally.cells.columns[kept]]
    counts = tally.observed[kept]
    random = {name: column[kept] for name, column in tally.moments.columns().items()}
    random["q"] = tally.scale.take(kept).q_values(counts, tally.pool, n)
    evidence = evidence_of(counts, random, n)
    about = {
        "node": node_index(question.network.nodes).take(nodes),
        "motif": np.array(patterns.names(), object)[columns],
        "orbit": orbits[columns],
        "role": np.array(roles, object)[columns],
    }
    table = pd.DataFrame({**about, "count": counts, **evidence})
    return table.iloc[np.lexsort([nodes, -counts, -evidence["z"]])].reset_index(drop=True)


@explained_with_models
def node_zscores(
    G: GraphLike,
    k: int | None = None,
    *,
    motifs: Any = None,
    n_random: int = 1000,
    null_model: NullModel = None,
    groups: Any = None,
    distance: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    seed: Seed = None,
    checkpoint: CheckpointPath = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Find the nodes that play a role in a pattern more often, or less, than in random graphs.

    With the default null model, this asks which nodes are in more occurrences than their degree
    explains. Each node is compared with itself in the graphs that `random_graphs` yields.

    Parameters
    ----------
    motifs : pattern or list of patterns, optional
        Test only these, in place of all patterns of `k` nodes. Each is a `Motif`, a name, a
        `Query`, its text or a small graph. A node stands out sooner among fewer rows.
    n_random : int
        How many random graphs to compare with.

    Returns
    -------
    pandas.DataFrame
        With a row for each node and orbit that are seen together in `G` or in a random graph, by
        falling ``z``. ``node``, ``motif`` (its name), ``orbit`` (a position in `Motif.orbits`) and
        ``role`` say what is counted. ``count``, ``expected``, ``std``, ``fold``, ``z``, ``p`` and
        ``q`` are as in `Significance.summary`, and ``q`` is over all rows. ``plot(ax=None,
        top=15)`` draws the first rows, also of a part such as ``table[table.q < 0.05]``.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> table = nx_motifs.node_zscores(G, motifs="triangle", seed=1)
    >>> table[["node", "count", "expected", "q"]].head(2).round(3)
          node  count  expected      q
    0     Joly     57    15.476  0.002
    1  Bahorel     57    15.642  0.002
    """
    n_random = check_int("n_random", n_random, 2)
    kept = Checkpoint(checkpoint, seed)
    stream = check_seed(kept.seed)
    colors = node_color, edge_color
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring, distance)
    with Runner(n_jobs, progress, max_memory) as runner:
        matter = options.keeps_colors
        question = ask([graph_in(G)], k, motifs, colors, runner, colors_matter=matter)
        fitted = fit_for_run(question, options, stream, runner)
        kept.claim(question, fitted, runner, stream, function="node_zscores", n_random=n_random)
        with runner.repeating(n_random + 1):
            ensemble = _OrbitEnsemble(fitted.maker, stream, runner, question)
        tally, misses = ensemble.run(n_random, runner, kept)
    named = fitted.model.name, callable(null_model)
    notes = [
        *(f"Warning: {fault}." for fault in fitted.faults(misses, n_random)),
        *report.question_notes(fitted.remark, *named, question.patterns),
    ]
    model = report.model_words(*named, fitted.options.groups, distance is not None)
    run = Testing(model, n_random, report.seed_number(kept.seed))
    table = NodeScores(_table(tally, question))
    if fitted.withheld(misses, n_random):
        table["q"] = np.nan
    return table._describing(run, notes, question.patterns)
