"""The result of comparing a census with those of random graphs."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import check_choice, check_int, check_number, check_share, warn
from nx_motifs.base.docstrings import explained
from nx_motifs.base.files import whole_file
from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.motif import Motif, PatternError, as_motif
from nx_motifs.core.pattern_list import PatternList
from nx_motifs.core.selection import row_of, selected
from nx_motifs.counting.census import NO_CONCENTRATIONS, Census
from nx_motifs.graphs.network import Network
from nx_motifs.results.html import MOST_ROWS
from nx_motifs.results.mappings import SHOWN_ROWS, Columns, PatternMap
from nx_motifs.significance.fdr import FDR, graphs_needed
from nx_motifs.significance.null_models.fitting import Fitted
from nx_motifs.significance.report import View
from nx_motifs.significance.verdicts import (
    STATISTICS,
    VERDICTS,
    Compared,
    check_enough_graphs,
    judge,
)

if TYPE_CHECKING:
    import pandas as pd

_EXAMPLES = 3
Examples = dict[bytes, list[list[str]]]  # by a row's key: nodes by role


def examples_of(
    network: Network,
    patterns: PatternList,
    evidences: Sequence[Columns],
    disjoint: Array,
    occurrences: Callable[[Array], Any],
) -> Examples:
    """Return the nodes of some `occurrences` of each motif that a report may show."""
    shown = []
    for evidence in evidences:
        motifs = np.flatnonzero(judge(evidence, disjoint, FDR) == VERDICTS.index("motif"))
        shown.append(motifs[patterns.take(motifs).order(-evidence["z"][motifs])[:MOST_ROWS]])
    if not len(rows := np.unique(np.concatenate(shown))):
        return {}
    return {
        key: [[str(network.nodes[i]) for i in nodes] for nodes in found[:_EXAMPLES].tolist()]
        for key, found in zip(patterns.take(rows).row_keys(), occurrences(rows), strict=True)
    }


class Significance(PatternMap[float]):
    """A mapping from patterns to z-scores, highest first, that also gives each one a verdict.

    `summary` is its table, whose numbers are also those that printing, `plot` and `to_html` show.

    Attributes
    ----------
    census : Census
        That of the graph itself, whole even after `select`.
    statistic : str
    null_model : str
    n_random : int

    Examples
    --------
    >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
    >>> scores["triangle"] > 10, scores.summary()["verdict"].tolist()
    (True, ['motif', 'antimotif'])
    """

    def __init__(
        self,
        census: Census,
        patterns: PatternList,
        compared: Compared,
        statistic: str,
        fitted: Fitted,
        run: dict[str, Any],
        faults: Sequence[str],
        disjoint: Array,
        examples: Examples,
        is_shrunk: Array | None = None,
    ) -> None:
        self.census = census
        self.statistic = statistic
        self.null_model = fitted.model.name
        self._patterns = patterns
        self._counts, _, self._random, self.n_random = compared
        self._groups = fitted.options.groups
        self._run = run  # what `record_run` gave
        self._faults = faults  # of the random graphs
        self._disjoint: Array | None = disjoint
        self._examples = examples
        self._is_shrunk = is_shrunk  # by row, if sampled: whether noise has lowered its z-score
        self._is_selection = False
        self._caveats: dict[str, str] = {}  # "strict" or "fdr" -> why it cannot be trusted here

    @property
    def _compared(self) -> Compared:
        return Compared(self._counts, self.census.total, self._random, self.n_random)

    @cached_property
    def _evidence(self) -> Columns:
        """The columns from "expected" to "q", by row."""
        return self._compared.evidence(self.statistic)

    @property
    def _values(self) -> Array:  # type: ignore[override]
        return self._evidence["z"]

    def __getitem__(self, pattern: Any) -> float:
        row = row_of(self._patterns, pattern)
        if row < 0:
            self._patterns.check_counted(pattern)
            name = as_motif(pattern, self.k, self._patterns.palette).name
            reason = "was not selected" if pattern in self.census else "does not occur in the graph"
            raise PatternError(f"pattern {name} has no z-score, since it {reason}")
        return self._values[row].item()

    def by(self, statistic: str) -> "Significance":
        """Return the same run, with its whole table by ``"count"`` or by ``"concentration"``.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.by("concentration").statistic
        'concentration'
        """
        if self._is_chosen and statistic == "concentration":
            raise ValueError(NO_CONCENTRATIONS)
        other = copy(self)
        other.statistic = check_choice("statistic", statistic, STATISTICS)
        return other

    def _only(self, rows: Array) -> "Significance":
        other = copy(self)
        other._is_selection = True
        other._patterns = self._patterns.take(rows)
        other._counts, _, other._random, _ = self._compared.take(rows)
        other._disjoint = None if self._disjoint is None else self._disjoint[rows]
        other._is_shrunk = None if self._is_shrunk is None else self._is_shrunk[rows]
        return other

    def select(self, shape: Any) -> "Significance":
        """Return the rows of every colouring of a plain pattern, such as ``"ffl"``.

        No number changes: q-values stay those among all patterns.

        Examples
        --------
        >>> G = nx.karate_club_graph()
        >>> scores = nx_motifs.motif_zscores(G, 3, n_random=100, node_color="club", seed=1)
        >>> len(scores), len(scores.select("triangle"))
        (10, 4)
        """
        return self._of_shapes([shape])

    def _of_shapes(self, shapes: Sequence[Any]) -> "Significance":
        return self._only(selected(self._patterns, shapes))

    def _judged(self, fdr: float | None) -> Array:
        """Return each row's position in `VERDICTS`."""
        disjoint = self._counts if self._disjoint is None else self._disjoint
        return judge(self._evidence, disjoint, fdr)

    @cached_property
    def _verdicts(self) -> Array:
        return self._judged(self._run["fdr"])

    @cached_property
    def _by_verdict(self) -> Array:
        """The rows in the order of the table."""
        return self._patterns.listing(self._verdicts, -abs(self._values), -self._counts)

    def _columns(self, rows: Array) -> Columns:
        unknown = np.full(len(self), np.nan)
        columns = {
            "verdict": np.array(VERDICTS, object)[self._verdicts],
            "count": self._counts,
            "concentration": self._counts / float(self.census.total or 1),
            **self._evidence,
            "disjoint": unknown if self._disjoint is None else self._disjoint.astype(int),
        }
        if self._is_chosen:
            del columns["concentration"]
        return {name: column[rows] for name, column in columns.items()}

    def _table(self) -> Columns:
        return self._named(self._by_verdict, self._columns(self._by_verdict))

    def summary(self) -> "pd.DataFrame":
        """Return each pattern's verdict and its evidence. `to_pandas` is the same table.

        A verdict needs p < 0.01 and q < 0.05. Chosen patterns keep your order. Other rows come in
        this order of verdicts, and within each by the size of z:

        - ``"motif"``: `fold` at least 1.1, and 4 occurrences that share no node.
        - ``"antimotif"``: `fold` at most 1 / 1.1, and `expected` at least 4.
        - ``"local"``: as a motif, but with under 4 disjoint occurrences: one knot of nodes.
        - ``""``: none of these.

        Returns
        -------
        pandas.DataFrame
            By name: ``id``, ``verdict``, ``count``, ``concentration``, ``expected`` and ``std`` (of
            the count in the random graphs), ``fold`` (count / expected), ``z``, ``p``, ``q`` and
            ``disjoint``. ``p`` is (hits + 1) / (n + 1) in the tail where the count lies. ``q`` is
            the false discovery rate over all patterns and both directions. ``disjoint`` is the
            number of occurrences found that share no node, counted up to 4. By concentration,
            ``expected`` and ``std`` are those of the random graphs' concentrations, times the
            total of the graph.

        References
        ----------
        Milo et al., "Network motifs: simple building blocks of complex networks", Science
        298:824 (2002).

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.summary().loc["triangle", "verdict"]
        'motif'
        """
        return self.to_pandas()

    def _passing(
        self,
        sign: int,
        z: Any = None,
        p: Any = None,
        min_count: Any = 1,
        fdr: Any = FDR,
        strict: bool = True,
    ) -> Array:
        """Return the rows that pass the filters of `motifs` in one direction, strongest first."""
        evidence, outward = self._evidence, sign * self._values
        passes = (outward > 0) & (self._counts >= check_number("min_count", min_count, 0))
        if z is not None or p is not None:
            z = np.inf if z is None else check_number("z", z)
            p = 0 if p is None else check_number("p", p, 0, 1)
            passes &= (outward > (z if sign > 0 else abs(z))) | (evidence["p"] < p)
        if fdr is not None:
            passes &= evidence["q"] < check_share("fdr", fdr)
        if strict:
            passes &= self._judged(None) == VERDICTS.index("motif" if sign > 0 else "antimotif")
        if not passes.any():
            self._check_could_pass(p if z == np.inf else None, fdr, strict)
        for name, is_asked in ("strict", strict and sign > 0), ("fdr", fdr is not None):
            if is_asked and name in self._caveats:
                warn(self._caveats[name])
        (rows,) = passes.nonzero()
        return rows[self._patterns.take(rows).order(-outward[rows], -self._counts[rows])]

    def _check_could_pass(self, p: float | None, fdr: float | None, strict: bool) -> None:
        """Refuse filters that no pattern of any graph could pass, with these random graphs."""
        if fdr is not None and self._run.get("withheld"):
            raise ValueError(f"this run has no verdicts, since {self._run['withheld']}")
        if strict:
            check_enough_graphs(self.n_random)
        if fdr is not None:
            check_enough_graphs(self.n_random, graphs_needed(fdr), f"q < {fdr:g}")
        if p:
            check_enough_graphs(self.n_random, int(1 / p), f"p < {p:g}")

    def motifs(
        self,
        z: float | None = None,
        p: float | None = None,
        min_count: float = 1,
        fdr: float | None = FDR,
        *,
        strict: bool = True,
    ) -> list[Motif]:
        """Return the patterns whose verdict is ``"motif"``, the strongest first.

        Each argument is a filter of its own, on the patterns that are commoner than expected. So
        mfinder's list is ``fdr=None``, and that of FANMOD, QuateXelero and NemoProfile is
        ``z=2, p=0.01, fdr=None, strict=False``. Neither allows for the number of patterns.

        Parameters
        ----------
        z, p : float, optional
            If either is given, a pattern needs a z-score above `z` or a p-value below `p`.
        min_count : float
            It must occur so often.
        fdr : float or None
            Its q must be below this false discovery rate.
        strict : bool
            It must pass the tests of Milo et al.: p < 0.01, a fold of at least 1.1, and 4
            occurrences that share no node.

        Raises
        ------
        ValueError
            If the random graphs were too few for any pattern to pass, or too faulty for verdicts.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.motifs()
        [Motif('triangle')]
        """
        return self._patterns.take(self._passing(1, z, p, min_count, fdr, strict)).motifs()

    def antimotifs(
        self,
        z: float | None = None,
        p: float | None = None,
        min_count: float = 0,
        fdr: float | None = FDR,
        *,
        strict: bool = True,
    ) -> list[Motif]:
        """Return the patterns whose verdict is ``"antimotif"``, the strongest first.

        The arguments are those of `motifs`, for the patterns that are rarer than expected. A
        z-score must lie below ``-z``. `strict` asks for p < 0.01, a fold of at most 1 / 1.1, and 4
        expected occurrences.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.antimotifs()
        [Motif('path3')]
        """
        return self._patterns.take(self._passing(-1, z, p, min_count, fdr, strict)).motifs()

    def profile(self) -> dict[Motif, float]:
        """Return the z-scores scaled to unit length.

        An infinite one counts as the square root of `n_random`, which is about what it would be if
        one random graph had been like the graph.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> {motif.name: round(z, 2) for motif, z in scores.profile().items()}
        {'triangle': 0.71, 'path3': -0.71}
        """
        z = self._compared.finite_z(self.statistic)[self._order]
        scaled = (z / (np.linalg.norm(z) or 1)).tolist()
        return ByPattern(zip(self, scaled, strict=True), self._patterns.by_name())

    @cached_property
    def _view(self) -> View:
        return View(
            patterns=self._patterns.take(self._by_verdict),
            columns=self._columns(self._by_verdict),
            n_random=self.n_random,
            null_model=self.null_model,
            groups=self._groups,
            faults=self._faults,
            caveats=list(self._caveats.values()),
            statistic=self.statistic,
            is_selection=self._is_selection,
            is_shrunk=None if self._is_shrunk is None else self._is_shrunk[self._by_verdict],
            run=self._run,
            examples=self._examples,
        )

    @explained
    def plot(self, ax: Any = None, *, top: int = 15, legend: bool = True) -> Any:
        """Draw the `top` rows of `summary`, counted beside expected, and return the axes.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> [int(bar.get_width()) for bar in scores.plot().patches]
        [467, 1407]
        """
        return self._view.plot(ax, check_int("top", top, 1), legend)

    def to_html(
        self, path: str | PathLike[str] | None = None, *, title: str = "Network motifs"
    ) -> str:
        """Return a report that needs no other file and no network, and write it to `path`.

        It lists the motifs with example occurrences, then the other patterns, the run's input and
        options, and a paragraph for a paper's methods.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> "Milo et al." in scores.to_html()
        True
        """
        html = self._view.report(title)
        if path is not None:
            with whole_file(path) as file:
                file.write(html)
        return html

    def _notes(self) -> list[str]:
        return self._view.notes()

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        return self._view.title(), *self._view.table(SHOWN_ROWS), len(self)
