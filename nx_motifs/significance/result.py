"""The result of comparing a census with those of random graphs."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from nx_motifs.core.by_pattern import ByPattern
from nx_motifs.core.checks import check_choice, check_int, check_number, check_share, warn
from nx_motifs.core.chosen import PATTERNS, Chosen
from nx_motifs.core.docstrings import explained
from nx_motifs.core.given_patterns import as_motif
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.network import Network
from nx_motifs.core.patterns import Patterns
from nx_motifs.core.results import SHOWN_ROWS, Columns, PatternMap, as_frame
from nx_motifs.core.selection import selected
from nx_motifs.counting.census import NO_CONCENTRATIONS, Census
from nx_motifs.io.files import whole_file
from nx_motifs.kernels.layout import Array
from nx_motifs.plot.report import MOST_ROWS
from nx_motifs.significance.family import FAMILY, Family
from nx_motifs.significance.verdicts import (
    LEVEL,
    PAPERS_Z,
    VERDICTS,
    evidence_of,
    is_enriched,
    judge,
    motifs_by_chance,
    q_values,
    z_scores,
)
from nx_motifs.significance.view import View
from nx_motifs.significance.wording import contrary_warning

if TYPE_CHECKING:
    import pandas as pd

STATISTICS = "count", "concentration"
_EXAMPLES = 3
_TAILS = {1: "above", -1: "below"}
# `motifs` warns if chance would pass so many patterns, and they are this share of those that pass.
_MANY_BY_CHANCE = 5
_SHARE_BY_CHANCE = 0.2


class Significance(PatternMap[float]):
    """A mapping from patterns to z-scores, highest first, that also gives each one a verdict.

    `summary` has the verdicts, which are what printing and plotting show. The mapping, `motifs`
    and `to_pandas` follow the motif papers instead, and printing names the patterns on which the
    two disagree.

    `to_pandas` is the table of the motif papers, with the columns ``id``, ``count``,
    ``concentration``, ``mean``, ``std``, ``z``, ``p`` and ``q``. ``mean`` and ``std`` (of the
    sample: n - 1) are those of `statistic` in the random graphs, and ``p`` is the share of them
    with a value at least that of the graph. ``q`` is Benjamini and Hochberg's correction of
    (hits + 1) / (n + 1), over every pattern seen in the graph or in a random one.

    Attributes
    ----------
    census : Census
        That of the graph itself, whole even after `select`.
    statistic, null_model : str
    n_random : int

    Examples
    --------
    >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
    >>> scores["triangle"] > 10, scores.summary()["verdict"].tolist()
    (True, ['motif', 'antimotif'])
    """

    _PACKINGS: ClassVar = {"_patterns": PATTERNS, "_family": FAMILY}

    def __init__(
        self,
        census: Census,
        patterns: Patterns | Chosen,
        counts: Array,
        random: dict[str, Array],
        statistic: str,
        null_model: str,
        n_random: int,
        family: Family,
        groups: Any,
        faults: Sequence[str],
        is_shrunk: Array | None,
    ) -> None:
        self.census = census
        self.statistic = statistic
        self.null_model = null_model
        self.n_random = n_random
        self._patterns = patterns
        self._counts = counts
        # It has mean, std, above, below and the q-values, each by statistic and row.
        self._random = random | q_values(random, n_random, family.size)
        self._family: Family | None = family
        self._groups = groups
        self._faults = faults  # of the random graphs
        self._is_shrunk = is_shrunk  # by row, if sampled: whether noise has lowered its z-score
        self._is_selection = False
        self._is_statistic_named = False  # If the user chose it, its answers need no warning.
        self._disjoint: Array | None = None
        self._chance = np.nan  # the motifs that a random graph would have
        self._examples: dict[bytes, list[list[str]]] = {}  # by code: nodes by role
        self._run: dict[str, Any] = {}  # what `record_run` gave
        self._caveats: dict[str, str] = {}  # "strict" or "fdr" -> why it cannot be trusted here

    def _of(self, name: str, statistic: str | None = None) -> Array:
        return self._random[name][STATISTICS.index(statistic or self.statistic)]

    @property
    def _concentrations(self) -> Array:
        return self._counts / float(self.census.total or 1)

    @cached_property
    def _values(self) -> Array:  # type: ignore[override]
        observed = self._counts if self.statistic == "count" else self._concentrations
        return z_scores(observed, self._of("mean"), self._of("std"))

    def __getitem__(self, pattern: Any) -> float:
        row = self._patterns.find(pattern)
        if row < 0 and self._is_chosen:
            raise self._patterns.not_chosen(pattern)
        if row < 0:
            name = as_motif(pattern, self.k, self._patterns.palette).name
            reason = "was not selected" if pattern in self.census else "does not occur in the graph"
            raise PatternError(f"pattern {name} has no z-score, since it {reason}")
        return self._values[row].item()

    def by(self, statistic: str) -> "Significance":
        """Return the same run, scored by ``"count"`` or by ``"concentration"``.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.by("count").statistic
        'count'
        """
        if self._is_chosen and statistic == "concentration":
            raise ValueError(NO_CONCENTRATIONS)
        other = copy(self)
        other.statistic = check_choice("statistic", statistic, STATISTICS)
        other._is_statistic_named = True
        return other

    def _only(self, rows: Array) -> "Significance":
        other = copy(self)
        other._is_selection = True
        other._patterns = self._patterns.take(rows)
        other._counts = self._counts[rows]
        other._random = {name: values[:, rows] for name, values in self._random.items()}
        other._disjoint = None if self._disjoint is None else self._disjoint[rows]
        other._is_shrunk = None if self._is_shrunk is None else self._is_shrunk[rows]
        return other

    def select(self, shape: Any) -> "Significance":
        """Return the rows of every colouring of a plain pattern, such as ``"ffl"``.

        No number changes: q-values stay corrected for all patterns.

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

    def _only_motifs(self) -> "Significance":
        return self._only(self._verdicts == VERDICTS.index("motif"))

    @cached_property
    def _evidence(self) -> Columns:
        """The columns of the summary that come from the random graphs, by row."""
        random = {name: self._of(name, "count") for name in self._random}
        return {"count": self._counts, **evidence_of(self._counts, random, self.n_random)}

    @property
    def _enriched(self) -> Array:
        return is_enriched(self._evidence["p"], self._evidence["fold"])

    def _add_disjoint(self, disjoint: Array) -> None:
        """Complete a new result. The search needs `_enriched`, and so comes after the rest."""
        assert self._family is not None
        self._disjoint = disjoint
        self._chance = motifs_by_chance(self._family, self.n_random, self._counts, disjoint)

    def _add_examples(self, network: Network, disjoint: Callable[[Array], Any]) -> None:
        """Keep the names of some of each motif's `disjoint` occurrences, for the report."""
        rows = np.flatnonzero(self._verdicts == VERDICTS.index("motif"))
        rows = rows[np.argsort(-self._evidence["z"][rows], kind="stable")[:MOST_ROWS]]
        if len(rows):
            self._examples = {
                key: [
                    [str(network.nodes[i]) for i in nodes] for nodes in found[:_EXAMPLES].tolist()
                ]
                for key, found in zip(
                    self._patterns.take(rows).row_keys(), disjoint(rows), strict=True
                )
            }

    @cached_property
    def _verdicts(self) -> Array:
        """Each row's position in `VERDICTS`."""
        disjoint = self._counts if self._disjoint is None else self._disjoint
        p, fold, expected = (self._evidence[name] for name in ("p", "fold", "expected"))
        return judge(p, fold, expected, disjoint)

    @cached_property
    def _by_verdict(self) -> Array:
        """The rows in the order of the summary."""
        return self._patterns.listing(self._verdicts, -abs(self._evidence["z"]), -self._counts)

    @cached_property
    def _summary_columns(self) -> Columns:
        rows = self._by_verdict
        unknown = np.full(len(rows), np.nan)
        return {
            "verdict": np.array(VERDICTS, object)[self._verdicts[rows]],
            **{name: column[rows] for name, column in self._evidence.items()},
            "disjoint": unknown if self._disjoint is None else self._disjoint[rows].astype(int),
        }

    def _summary(self) -> Columns:
        return self._named(self._by_verdict, self._summary_columns)

    def summary(self) -> "pd.DataFrame":
        """Return each pattern's verdict and its evidence, by count whatever `statistic` is.

        Chosen patterns keep your order. Other rows come in this order of verdicts, and within each
        by the size of z:

        - ``"motif"``: p < 0.01, `fold` at least 1.1, and 4 occurrences that share no node.
        - ``"antimotif"``: p < 0.01, `fold` at most 1 / 1.1, and `expected` at least 4.
        - ``"local"``: as a motif, but with under 4 disjoint occurrences: one knot of nodes.
        - ``""``: none of these.

        Returns
        -------
        pandas.DataFrame
            By name: ``id``, ``verdict``, ``count``, ``expected`` and ``std`` (of the count in the
            random graphs), ``fold`` (count / expected), ``z``, ``p``, ``q`` and ``disjoint``. ``p``
            is (hits + 1) / (n + 1) in the tail where the count lies, and ``q`` corrects that tail's
            over every pattern seen in any of the graphs. ``disjoint`` is the number of occurrences
            found that share no node, counted up to 4.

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
        return as_frame(self._summary())

    def _with_verdict(self, sign: int, z: Any, p: Any, fdr: float | None) -> Array:
        if (z, p) != (PAPERS_Z, LEVEL):
            raise ValueError("strict=True has its own thresholds; leave z and p unset")
        if "strict" in self._caveats and sign > 0:
            warn(self._caveats["strict"])
        chosen = self._verdicts == VERDICTS.index("motif" if sign > 0 else "antimotif")
        if fdr is not None:
            chosen &= self._evidence["q"] < fdr
        strongest_first = self._patterns.order(-abs(self._evidence["z"]), -self._counts)
        return strongest_first[chosen[strongest_first]]

    def _in_tail_order(self, sign: int, chosen: Array) -> Array:
        rows = self._patterns.order(-sign * self._values)
        return rows[chosen[rows]]

    def _passes(self, sign: int, z: float = PAPERS_Z, p: float = LEVEL) -> Array:
        """Tell which rows pass the papers' rule in one tail."""
        return (sign * self._values > z) | (self._of(_TAILS[sign]) / self.n_random < p)

    @property
    def _papers_verdicts(self) -> Array:
        """What `motifs` and `antimotifs` make of each row by default."""
        chosen = [self._passes(1) & (self._counts > 0), self._passes(-1)]
        return np.select(chosen, ["motif", "antimotif"], "").astype(object)

    def _past_thresholds(self, sign: int, z: Any, p: Any, min_count: float) -> Array:
        """Apply the papers' rule, and warn if chance fills it."""
        z = np.inf if z is None else check_number("z", z)
        z = z if sign > 0 else abs(z)
        p = 0 if p is None else check_number("p", p, 0, 1)
        chosen = self._passes(sign, z, p)
        passed = int((chosen & (self._counts >= min_count)).sum())
        if passed and self._family is not None and not self._is_selection:
            chance = self._family.chance_of_thresholds(sign, z, p, min_count)
            if chance >= max(_MANY_BY_CHANCE, _SHARE_BY_CHANCE * passed):
                warn(
                    f"{passed:,} patterns pass these thresholds, but about {chance:,.0f} of the "
                    f"{self._family.size:,} tested would by chance alone; use strict=True"
                )
        return self._in_tail_order(sign, chosen)

    def _choose(
        self, sign: int, z: Any, p: Any, min_count: Any, fdr: Any, strict: bool
    ) -> list[Motif]:
        min_count = check_number("min_count", min_count, 0)
        fdr = None if fdr is None else check_share("fdr", fdr)
        if fdr is not None and "fdr" in self._caveats:
            warn(self._caveats["fdr"])
        if strict:
            rows = self._with_verdict(sign, z, p, fdr)
        elif fdr is not None:
            rows = self._in_tail_order(sign, self._of(f"q {_TAILS[sign]}") < fdr)
        else:
            rows = self._past_thresholds(sign, z, p, min_count)
        rows = rows[self._counts[rows] >= min_count]
        excess = sign * (self._counts - self._evidence["expected"])[rows]
        if self.statistic != "count" and not self._is_statistic_named and (excess <= 0).any():
            warn(contrary_warning(self._patterns.take(rows[excess <= 0]), sign, 0 in excess))
        return self._patterns.take(rows).motifs()

    def motifs(
        self,
        z: float | None = 2,
        p: float | None = 0.01,
        min_count: float = 1,
        fdr: float | None = None,
        *,
        strict: bool = False,
    ) -> list[Motif]:
        """Return the patterns that are commoner than in the random graphs, the strongest first.

        By default this is the rule of the motif papers, on `statistic`. It makes no allowance for
        the number of patterns, and warns where chance alone would pass many. Unless you named the
        statistic, it also warns if it returns a pattern that is no commoner than expected.

        Parameters
        ----------
        z, p : float or None
            A pattern needs a z-score above `z` or a p-value below `p`. None switches a test off.
        min_count : float
            It must also occur so often.
        fdr : float, optional
            A false discovery rate. A q-value below it then takes the place of both tests.
        strict : bool
            Return the patterns whose verdict in `summary` is ``"motif"``; with `fdr`, those of them
            whose q-value is below it.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.motifs(strict=True)
        [Motif('triangle')]
        """
        return self._choose(1, z, p, min_count, fdr, strict)

    def antimotifs(
        self,
        z: float | None = 2,
        p: float | None = 0.01,
        min_count: float = 0,
        fdr: float | None = None,
        *,
        strict: bool = False,
    ) -> list[Motif]:
        """Return the patterns that are rarer than in the random graphs, the strongest first.

        A pattern needs a z-score below ``-z`` or a p-value below `p`, and at least `min_count`
        occurrences. With `fdr`, its q-value must be below that rate instead. With `strict`, its
        verdict in `summary` must be ``"antimotif"``.

        Examples
        --------
        >>> scores = nx_motifs.motif_zscores(nx.les_miserables_graph(), 3, n_random=100, seed=1)
        >>> scores.antimotifs(strict=True)
        [Motif('path3')]
        """
        return self._choose(-1, z, p, min_count, fdr, strict)

    def _finite(self) -> tuple[Patterns, Array]:
        """Return the patterns, and z-scores as `profile` takes them."""
        z = self._values
        return self._patterns, np.where(np.isinf(z), np.sign(z) * self.n_random**0.5, z)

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
        z = self._finite()[1][self._order]
        scaled = (z / (np.linalg.norm(z) or 1)).tolist()
        return ByPattern(zip(self, scaled, strict=True), self._chosen_by_name)

    @cached_property
    def _view(self) -> View:
        return View(
            patterns=self._patterns.take(self._by_verdict),
            columns=self._summary_columns,
            n_random=self.n_random,
            null_model=self.null_model,
            groups=self._groups,
            family=self._family,
            chance=self._chance,
            faults=self._faults,
            caveats=list(self._caveats.values()),
            statistic=self.statistic,
            by_the_papers=self._papers_verdicts[self._by_verdict],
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

    def _columns(self, rows: Array) -> Columns:
        columns = {
            "count": self._counts,
            "concentration": self._concentrations,
            "mean": self._of("mean"),
            "std": self._of("std"),
            "z": self._values,
            "p": self._of("above") / self.n_random,
            "q": self._of("q above"),
        }
        if self._is_chosen:
            del columns["concentration"]
        return {name: column[rows] for name, column in columns.items()}

    def _notes(self) -> list[str]:
        return self._view.notes()

    def _preview(self) -> tuple[str, list[Any], list[list[Any]], int]:
        return self._view.title(), *self._view.table(SHOWN_ROWS), len(self)
