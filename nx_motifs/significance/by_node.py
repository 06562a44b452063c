"""Which nodes play a role in a pattern more often than the null model explains."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd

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
from nx_motifs.counting.assembly import matrix_by_node
from nx_motifs.counting.chosen.choosing import ask
from nx_motifs.counting.chosen.counts import ChosenCounter
from nx_motifs.counting.engines.choice import Counter
from nx_motifs.counting.engines.interface import Request
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.counting.findings import By
from nx_motifs.kernels.layout import Array
from nx_motifs.runtime.forecast import CHOSEN_CURES, FEWER_GRAPHS, PROFILE_CURES
from nx_motifs.runtime.memory import Budget, show_bytes
from nx_motifs.runtime.runner import Runner
from nx_motifs.significance import provenance
from nx_motifs.significance.cells import CellTally, NodeCells, cells_of
from nx_motifs.significance.chosen import Marker, subject_of
from nx_motifs.significance.ensemble import Draws, Ensemble
from nx_motifs.significance.fitted import fit_for_run
from nx_motifs.significance.null_models import (
    NullModel,
    NullOptions,
    Subject,
    explained_with_models,
)
from nx_motifs.significance.rewiring.maker import Maker
from nx_motifs.significance.tables import NodeScores, Testing
from nx_motifs.significance.verdicts import evidence_of, q_values

_BYTES_PER_CELL = 250  # This includes the copies that joining two tallies makes.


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


class _OrbitEnsemble(Ensemble[CellTally]):
    """Takes the orbit profile of each random graph. `own` has that of the graph itself."""

    def __init__(
        self,
        maker: Maker,
        seed: int,
        runner: Runner,
        patterns: int | Chosen,
        marker: Marker | None,
        own: CellTally,
    ) -> None:
        super().__init__(maker, seed, runner)
        self._patterns, self._marker, self._own = patterns, marker, own

    def _tally(self, draws: Draws, runner: Runner) -> CellTally:
        counter = self._of_thread(lambda: _OrbitCounter(self._patterns, True, self.sharers))
        tally = self._own
        for _, drawn in draws:
            network = self._marker(drawn) if self._marker else drawn.network
            matrix, labels = counter.profile(network, runner)
            if drawn.graph is not None:
                matrix = matrix[_rows_of(self.maker.network.nodes, network.nodes)]
            _check_room(max(len(tally.observed), matrix.nnz), self.sharers)
            tally = tally.add(*cells_of(matrix, labels))
        return tally


def _check_room(cells: int, sharers: int) -> None:
    if not Budget(sharers=sharers).allows(cells * _BYTES_PER_CELL):
        raise MemoryError(
            f"the table has over {cells:,} rows, which need "
            f"{show_bytes(cells * _BYTES_PER_CELL * sharers)}, more than is available; choose some "
            "patterns with motifs=, or take a smaller k or fewer n_jobs"
        )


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


def _n_tests(cells: NodeCells, patterns: int | Chosen, n_nodes: int) -> int:
    """Return the rows, and a bound on those of colourings that were asked for and not counted."""
    if not isinstance(patterns, Chosen):
        return len(cells.keys)
    uncounted = (patterns.n_asked - len(patterns)) * max(patterns.sizes, default=0)
    return len(cells.keys) + uncounted * n_nodes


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
        `Query`, its text or a small graph. Fewer patterns need fewer random graphs.
    n_random : int
        How many random graphs to compare with. The printed table says if they were too few.

    Returns
    -------
    pandas.DataFrame
        With a row for each node and orbit that are seen together in `G` or in a random graph, by
        falling ``z``. ``node``, ``motif`` (its name), ``orbit`` (a position in `Motif.orbits`) and
        ``role`` say what is counted. ``count``, ``expected``, ``std``, ``fold``, ``z``, ``p`` and
        ``q`` are as in `Significance.summary`, and ``q`` corrects over all rows. ``plot(ax=None,
        top=15)`` draws the first rows, also of a part such as ``table[table.q < 0.05]``.

    Examples
    --------
    >>> G = nx.les_miserables_graph()
    >>> table = nx_motifs.node_zscores(G, motifs="triangle", seed=1)
    >>> table[["node", "count", "expected", "q"]].head(2).round(3)
          node  count  expected      q
    0  Feuilly     51    13.629  0.002
    1     Joly     57    15.503  0.002
    """
    G = graph_in(G)
    check_k_or_motifs(k, motifs)
    n_random = check_int("n_random", n_random, 2)
    seed = named_seed(seed)
    stream = check_seed(seed)
    colors = node_color, edge_color
    options = NullOptions(null_model, groups, swaps_per_edge, rewiring)
    cures = PROFILE_CURES if motifs is None else CHOSEN_CURES
    patterns: int | Chosen
    with Runner(n_jobs, progress, (FEWER_GRAPHS, *cures)) as runner:
        if motifs is None:
            patterns, marker = check_k(k), None
            network = counted = as_network(G, *colors)
            subject = Subject(G, network, colors)
        else:
            question = ask([G], colors, motifs, k, runner, colors_matter=null_model != "shuffle")
            patterns, marker = question.chosen, Marker(question)
            network, counted = question.reading.network, question.network
            subject = subject_of(G, question, options)
        fitted = fit_for_run(subject, options, stream, runner)
        with runner.repeating(n_random + 1):
            own = CellTally(*cells_of(*_OrbitCounter(patterns).profile(counted, runner)))
        ensemble = _OrbitEnsemble(fitted.maker, stream, runner, patterns, marker, own)
        (cells, counts, moments), misses = ensemble.run(n_random, runner)
    assert moments is not None
    n_tests = _n_tests(cells, patterns, len(network.nodes))
    random = moments.columns()
    evidence = evidence_of(counts, random | q_values(random, n_random, n_tests), n_random)
    table = pd.DataFrame({**_describe(cells, patterns, network), "count": counts, **evidence})
    order = np.lexsort([cells.nodes, -counts, -evidence["z"]])
    chosen = patterns if isinstance(patterns, Chosen) else None
    notes = [
        *(f"Warning: {fault}." for fault in fitted.faults(misses, n_random)),
        *provenance.question_notes(
            fitted.remark, fitted.model.name, callable(null_model), network.palette, chosen
        ),
    ]
    model = provenance.model_words(fitted.model.name, callable(null_model), fitted.options.groups)
    run = Testing(model, n_random, n_tests, provenance.seed_number(seed))
    return NodeScores(table.iloc[order].reset_index(drop=True))._describing(
        run, notes, network.palette, chosen
    )
