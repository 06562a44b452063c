"""Which nodes play a role in a pattern more often than the null model explains."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import hstack

from nx_motifs.core.checks import (
    Seed,
    check_int,
    check_k,
    check_k_or_motifs,
    check_seed,
    named_seed,
    some,
)
from nx_motifs.core.chosen import Chosen
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.network import Network, as_network
from nx_motifs.core.node_columns import node_index
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.queries.query import Pattern, Query
from nx_motifs.core.selection import Selection
from nx_motifs.counting.assembly import matrix_by_node
from nx_motifs.counting.chosen.choosing import Question, ask
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.choice import Counter
from nx_motifs.counting.engines.interface import Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.memory import show_bytes
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import provenance
from nx_motifs.significance.cells import CellTally, NodeCells, cells_of
from nx_motifs.significance.chosen import Marker, among_shapes, open_shapes, subject_of
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.family import digests_of
from nx_motifs.significance.fitted import fit_for_run
from nx_motifs.significance.null_models import (
    NullModel,
    NullOptions,
    Subject,
    explained_with_models,
)
from nx_motifs.significance.rewiring.maker import Draw, Maker
from nx_motifs.significance.tables import NodeScores, Testing
from nx_motifs.significance.verdicts import evidence_of

_BYTES_PER_CELL = 300  # This includes the copies that joining two tallies makes.


class _OrbitCounter:
    """Takes the orbit profile of one graph after another, on one thread.

    A column's label is its pattern's code, or its position among the chosen, and then its orbit.
    """

    def __init__(self, patterns: int | Chosen, many: bool = False, sharers: int = 1) -> None:
        self._patterns = patterns
        self._sharers = sharers
        self._counter: Any
        if isinstance(patterns, Chosen):
            self._counter = ChosenCounter(
                patterns.motifs(), By.NODE, orbits=True, many=many, sharers=sharers
            )
        else:
            self._counter = Counter(Request(patterns, By.NODE, orbits=True, many=many), sharers)

    def profile(self, network: Network, runner: Runner) -> tuple[Any, Array]:
        """Return a sparse matrix by node and orbit, and the labels of its columns."""
        if isinstance(self._patterns, Chosen):
            found = self._counter.profile(self._patterns, network, runner)
            words = found.pattern_of
        else:
            credits = self._counter.credits(Prepared(network), runner)
            found = matrix_by_node(credits, True, runner.budget(self._sharers))
            words = found.patterns.canonical().codes[found.pattern_of]
        return found.matrix, np.column_stack([words, found.orbit_of])


def _rows_of(nodes: Sequence[Hashable], drawn: Sequence[Hashable]) -> Array:
    """Return where each node of the graph is in a graph that a user's function has made."""
    number = {node: i for i, node in enumerate(drawn)}
    if differing := set(nodes) ^ number.keys():
        raise ValueError(
            f"null_model returned a graph whose nodes are not those of G, such as "
            f"{some(differing)}; each node is compared with itself, so keep all of them"
        )
    return np.array([number[node] for node in nodes], np.int64)


class _RowlessCounter:
    """Takes the orbit profile of the colourings that were asked for, and that the graph lacks.

    The table has no rows for them, but q must allow for them. Their columns' labels are negative.
    """

    def __init__(self, shapes: list[Selection], rows: Patterns, sharers: int) -> None:
        self._shapes, self._rows = shapes, rows
        self._counter = _OrbitCounter(rows.k, True, sharers)

    def profile(self, network: Network, runner: Runner) -> tuple[Any, Array]:
        """Return a sparse matrix by node and orbit, and the labels of its columns."""
        matrix, labels = self._counter.profile(network, runner)
        codes = np.ascontiguousarray(labels[:, :-1])
        patterns = Patterns(self._rows.k, self._rows.palette, codes, canonical=True)
        kept = (self._rows.positions(patterns) < 0) & among_shapes(self._shapes, patterns)
        labels = np.column_stack([digests_of(patterns) | np.int64(-(2**63)), labels[:, -1]])
        return matrix[:, kept], labels[kept]


class _OrbitEnsemble(Ensemble[CellTally]):
    """Takes the orbit profile of each random graph. `own` has that of the graph itself."""

    def __init__(
        self, maker: Maker, seed: int, runner: Runner, asked: int | Question, own: CellTally
    ) -> None:
        super().__init__(maker, seed, runner)
        self._start = own
        self._patterns = asked.chosen if isinstance(asked, Question) else asked
        self._marker = Marker(asked) if isinstance(asked, Question) else None
        self._open_shapes = open_shapes(asked) if isinstance(asked, Question) else []

    def _new_counter(self) -> tuple[_OrbitCounter, list[_RowlessCounter]]:
        rowless = [
            _RowlessCounter(one.shapes, one.patterns, self.sharers) for one in self._open_shapes
        ]
        return _OrbitCounter(self._patterns, True, self.sharers), rowless

    def _profile(self, drawn: Draw, counter: Any, runner: Runner) -> tuple[Any, Array]:
        of_rows, rowless = counter
        network = self._marker(drawn) if self._marker else drawn.network
        matrix, labels = of_rows.profile(network, runner)
        for each in rowless:
            assert self._marker is not None
            more, their_labels = each.profile(self._marker.in_colors(drawn), runner)
            matrix, labels = hstack([matrix, more], "csr"), np.concatenate([labels, their_labels])
        if drawn.graph is not None:
            matrix = matrix[_rows_of(self.maker.network.nodes, network.nodes)]
        return matrix, labels

    def _check_room(self, tally: CellTally, of_a_graph: int = 0) -> None:
        cells = max(len(tally.observed), of_a_graph)
        if not self._has_room(cells * _BYTES_PER_CELL):
            raise MemoryError(
                f"the table has over {cells:,} rows, which need "
                f"{show_bytes(cells * _BYTES_PER_CELL * self.sharers)}, more than is available; "
                "choose some patterns with motifs=, or take a smaller k, fewer n_jobs or a "
                "larger max_memory"
            )

    def _tally(self, draws: Draws, counter: Any, runner: Runner) -> CellTally:
        tally = self._start
        for _, drawn in draws:
            matrix, labels = self._profile(drawn, counter, runner)
            self._check_room(tally, matrix.nnz)
            tally = tally.add(*cells_of(matrix, labels))
        return tally

    def _set_scale(self, first_half: CellTally) -> None:
        self._start = first_half.with_scale()


def _role_of(pattern: Pattern, orbit: int) -> str:
    """Name an orbit by its nodes' roles. Those of "leaf1" to "leaf3" are one word."""
    orbits = pattern.orbits
    roles = [str(pattern.roles[node]) for node in orbits[orbit]]
    if isinstance(pattern, Query) or len(roles) == 1:
        return ", ".join(roles)
    stem, *others = {role.rstrip("0123456789") for role in roles}
    return "any" if len(orbits) == 1 else ", ".join(roles) if others or stem == "node" else stem


def _describe(cells: NodeCells, patterns: int | Chosen, network: Network) -> dict[str, Any]:
    """Return the columns that say what each cell counts."""
    words, orbits = cells.labels[:, :-1], cells.labels[:, -1]
    rows: Patterns | Chosen
    if isinstance(patterns, Chosen):
        rows = patterns.take(words[:, 0])
    else:
        rows = Patterns(patterns, network.palette, np.ascontiguousarray(words))
    roles = list(map(_role_of, rows.motifs(), orbits.tolist()))
    return {
        "node": node_index(network.nodes).take(cells.nodes),
        "motif": np.array(rows.names(), object)[cells.columns],
        "orbit": orbits[cells.columns],
        "role": np.array(roles, object)[cells.columns],
    }


def _table(tally: CellTally, patterns: int | Chosen, network: Network) -> pd.DataFrame:
    """Return the rows by falling z."""
    assert tally.moments is not None and tally.scale is not None
    labels, keys = tally.cells
    has_row = np.ones(len(keys), bool)
    if isinstance(patterns, Chosen):
        has_row = labels[tally.cells.columns, 0] >= 0
    cells, counts, n = tally.cells.take(has_row), tally.observed[has_row], tally.moments.n
    random = {name: column[has_row] for name, column in tally.moments.columns().items()}
    random["q"] = tally.scale.take(has_row.nonzero()[0]).q_values(counts, tally.pool, n)
    evidence = evidence_of(counts, random, n)
    table = pd.DataFrame({**_describe(cells, patterns, network), "count": counts, **evidence})
    return table.iloc[np.lexsort([cells.nodes, -counts, -evidence["z"]])].reset_index(drop=True)


@explained_with_models
def node_zscores(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    n_random: int = 1000,
    null_model: NullModel = None,
    groups: Any = None,
    swaps_per_edge: float = 3,
    rewiring: str | None = None,
    seed: Seed = None,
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
    G = graph_in(G)
    check_k_or_motifs(k, motifs)
    n_random = check_int("n_random", n_random, 2)
    seed = named_seed(seed)
    stream = check_seed(seed)
    colors = node_color, edge_color
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring)
    patterns: int | Chosen
    asked: int | Question
    with Runner(n_jobs, progress, max_memory) as runner:
        if motifs is None:
            patterns = asked = check_k(k)
            network = counted = as_network(G, *colors)
            subject = Subject(G, network, colors)
        else:
            question = ask([G], colors, motifs, k, runner, colors_matter=null_model != "shuffle")
            patterns, asked = question.chosen, question
            network, counted = question.reading.network, question.network
            subject = subject_of(G, question, options)
        fitted = fit_for_run(subject, options, stream, runner)
        with runner.repeating(n_random + 1):
            own = CellTally(*cells_of(*_OrbitCounter(patterns).profile(counted, runner)))
        ensemble = _OrbitEnsemble(fitted.maker, stream, runner, asked, own)
        tally, misses = ensemble.run(n_random, runner)
    chosen = patterns if isinstance(patterns, Chosen) else None
    notes = [
        *(f"Warning: {fault}." for fault in fitted.faults(misses, n_random)),
        *provenance.question_notes(
            fitted.remark, fitted.model.name, callable(null_model), network.palette, chosen
        ),
    ]
    model = provenance.model_words(fitted.model.name, callable(null_model), fitted.options.groups)
    run = Testing(model, n_random, provenance.seed_number(seed))
    return NodeScores(_table(tally, patterns, network))._describing(
        run, notes, network.palette, chosen
    )
