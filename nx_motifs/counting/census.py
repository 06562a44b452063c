"""The census: how often each pattern occurs."""

from functools import cached_property
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.words import part_shown
from nx_motifs.core.checks import check_int, option
from nx_motifs.core.chosen import PatternList
from nx_motifs.core.dispatch import dispatchable
from nx_motifs.core.docstrings import explained
from nx_motifs.core.given_patterns import as_motif
from nx_motifs.core.graph_kinds import graph_in
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.results import PatternMap
from nx_motifs.core.selection import row_of, selected, warn_of_absent_colors
from nx_motifs.counting.adding import added
from nx_motifs.counting.findings import Counts
from nx_motifs.counting.non_induced import count_copies
from nx_motifs.counting.question import ask
from nx_motifs.plot.charts import plot_counts
from nx_motifs.runtime.runner import Runner

NO_CONCENTRATIONS = "chosen patterns have no concentrations, which need a whole census; use counts"


class Census(PatternMap[int]):
    """A mapping from each pattern that occurs to its count: commonest first, ties by id.

    A pattern may be given as a `Motif`, a name, a label, an id or a small networkx graph. One that
    does not occur reads 0; one of another size or direction is an error. An estimate holds floats.
    `to_pandas` has the columns ``id``, ``count``, ``concentration`` and, for an estimate,
    ``stderr``, which is infinite where a count rests on too few sightings to tell its error.

    Censuses of one kind can be added, with ``+`` or `sum`. Estimates then need different seeds,
    since their errors are taken to be independent.

    Examples
    --------
    >>> counts = nx_motifs.census(nx.karate_club_graph(), 4)
    >>> counts["paw"], counts.most_common(1)
    (452, [(Motif('star4'), 1098)])
    """

    def __init__(self, patterns: PatternList, counts: Array, stderr: Array | None = None) -> None:
        self._patterns, self._values, self._stderr = patterns, counts, stderr
        self._whole: Census | None = None  # what `select` took this from
        self._induced = True

    @property
    def _counts(self) -> Counts:
        return Counts(self._patterns, self._values, self._stderr)

    def __add__(self, other: "Census") -> "Census":
        if not isinstance(other, Census):
            return NotImplemented
        if self._whole is not None or other._whole is not None:
            raise ValueError("a selection lacks some counts; add the censuses, and then select()")
        if self._induced != other._induced:
            raise ValueError("only one census is of copies; add them, and then call non_induced()")
        both = Census(*added(self._counts, other._counts))
        both._induced = self._induced
        return both

    def __radd__(self, other: Any) -> "Census":
        return self if isinstance(other, int) and other == 0 else NotImplemented  # for `sum`

    @cached_property
    def total(self) -> int:
        """The number of all occurrences; after `select`, of those selected.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 3).total
        438
        """
        return self._counts.total

    def __getitem__(self, pattern: Any) -> int:
        row = row_of(self._patterns, pattern)
        if row < 0:
            self._patterns.check_counted(pattern)
        if row < 0 and isinstance(pattern, str):  # Its colour may be misspelt.
            warn_of_absent_colors(as_motif(pattern), self._patterns.palette)
        if row < 0 and self._whole is not None and pattern in self._whole:
            raise PatternError(f"pattern {pattern} was not selected; ask the whole census")
        return (self._values[row] if row >= 0 else self._values.dtype.type(0)).item()

    def concentration(self, motif: Any) -> float:
        """Return a pattern's share of all occurrences in the graph.

        Examples
        --------
        >>> round(nx_motifs.census(nx.karate_club_graph(), 3).concentration("triangle"), 3)
        0.103
        """
        if self._is_chosen:
            raise ValueError(NO_CONCENTRATIONS)
        return self[motif] / self._total_in_graph

    @property
    def _total_in_graph(self) -> int:
        return (self._whole or self).total or 1

    def select(self, shape: Any) -> "Census":
        """Return the counts of every colouring of a plain pattern, such as ``"ffl"``.

        Concentrations stay shares of all occurrences in the graph.

        Examples
        --------
        >>> counts = nx_motifs.census(nx.karate_club_graph(), 3, node_color="club")
        >>> len(counts.select("triangle")), counts.select("triangle").total
        (4, 45)
        """
        rows = selected(self._patterns, [shape])
        stderr = None if self._stderr is None else self._stderr[rows]
        part = Census(self._patterns.take(rows), self._values[rows], stderr)
        part._whole = self._whole or self
        part._induced = self._induced
        return part

    def non_induced(self) -> "Census":
        """Return the number of each pattern's copies, whose nodes may have further edges.

        A triangle is one occurrence of ``"triangle"``, and also holds three copies of ``"path3"``.
        It goes up to k = 6, or 4 if directed. For an estimate, ``stderr`` is an upper bound.

        Examples
        --------
        >>> dict(nx_motifs.census(nx.complete_graph(3), 3).non_induced())
        {Motif('path3'): 3, Motif('triangle'): 1}
        """
        if self._is_chosen:
            raise ValueError("copies lie in other patterns too; ask for Query(..., induced=False)")
        if not self._induced:
            return self
        if self._whole is not None:
            raise ValueError("copies lie in other shapes too; call non_induced() before select()")
        copies = Census(*count_copies(self._counts))
        copies._induced = False
        return copies

    def most_common(self, n: int | None = None) -> list[tuple[Motif, int]]:
        """Return the `n` commonest patterns, by default all, with their counts.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 3).most_common()
        [(Motif('path3'), 393), (Motif('triangle'), 45)]
        """
        n = None if n is None else check_int("n", n, 0)
        rows = self._patterns.order(-self._values)[:n] if self._is_chosen else self._first(n)
        return list(
            zip(self._patterns.take(rows).motifs(), self._values[rows].tolist(), strict=True)
        )

    @explained
    def plot(self, ax: Any = None, *, top: int = 15, legend: bool = True) -> Any:
        """Draw the `top` commonest patterns with their counts, and return the matplotlib axes.

        Examples
        --------
        >>> nx_motifs.census(nx.karate_club_graph(), 4).plot(top=3).get_xlabel()
        'occurrences'
        """
        rows = self._first(check_int("top", top, 1))
        what = "Census" if self._induced else "Copies, induced or not"
        title = f"{what}, {self._scope}{part_shown(len(rows), len(self), 'patterns')}"
        errors = None if self._stderr is None else self._stderr[rows]
        return plot_counts(ax, title, self._sketches(rows), self._values[rows], errors, legend)

    def _columns(self, rows: Array) -> dict[str, Array]:
        counts = self._values[rows]
        if self._is_chosen:
            return {"count": counts}
        columns = {"count": counts, "concentration": counts / float(self._total_in_graph)}
        return columns if self._stderr is None else {**columns, "stderr": self._stderr[rows]}

    def _notes(self) -> list[str]:
        rough = 0 if self._stderr is None else int(np.isinf(self._stderr).sum())
        if not rough:
            return []
        return [
            f"{rough:,} of the counts rest on too few sightings to tell their error, so their "
            "stderr is inf. A larger sample resolves more of them."
        ]

    def _title(self) -> str:
        kind = "directed" if self.directed else "undirected"
        total = f"{self.total:,}" if self._stderr is None else f"about {self.total:,.0f}"
        what = "occurrences" if self._induced else "copies, induced or not,"
        patterns = f"{len(self):,} {'chosen ' * self._is_chosen}pattern"
        patterns += "s" * (len(self) != 1 or not self._is_chosen)
        return f"Census, {self._scope}, {kind}: {total} {what} of {patterns}"


@dispatchable
@explained
def motif_census(
    G: Any,
    k: int | None = None,
    *,
    motifs: Any = None,
    max_memory: int | None = None,
    node_color: Any = None,
    edge_color: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
) -> Census:
    """Count the connected induced subgraphs of `k` nodes by pattern, exactly.

    Each set of `k` nodes that is connected is one occurrence. Its pattern is the shape of all the
    edges among those nodes, which is what "induced" means.

    Returns
    -------
    Census
        A mapping from each pattern that occurs to its count.

    Raises
    ------
    OverflowError
        If a count is past 2**63 - 1.
    MemoryError
        If the patterns do not fit in `max_memory`.

    References
    ----------
    Khakabimamaghani et al., "QuateXelero: an accelerated exact network motif detection algorithm",
    PLoS ONE 8(7):e68073 (2013).

    Examples
    --------
    >>> counts = nx_motifs.census(nx.karate_club_graph(), 3)
    >>> counts["triangle"], counts.total
    (45, 438)
    """
    with Runner(n_jobs, progress, max_memory) as runner:
        question = ask([graph_in(G)], k, motifs, (node_color, edge_color), runner)
        if question.is_whole:
            runner.notice.offer(f"estimate it with {option('error', 0.1)}, as estimate_census does")
        return Census(*question.totals(runner))


census = motif_census
