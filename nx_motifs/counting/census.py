"""The census: how often each pattern occurs, induced or as a copy, in one graph or in a sum."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array, batches
from nx_motifs.base.checks import check_int, option
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import counted, part_shown, some
from nx_motifs.core.codes import are_connected, link_matrices
from nx_motifs.core.motif import Motif, PatternError, as_motif
from nx_motifs.core.pattern_list import Chosen, PatternList
from nx_motifs.core.patterns import Patterns, distinct_patterns, from_motifs
from nx_motifs.core.selection import row_of, selected, warn_of_absent_colors
from nx_motifs.counting.counts import Counts, overflow_error
from nx_motifs.counting.engines.walk.listing import classify
from nx_motifs.counting.question import ask
from nx_motifs.graphs.dispatch import dispatchable
from nx_motifs.graphs.kinds import GraphLike, graph_in
from nx_motifs.graphs.palette import Palette, all_colors
from nx_motifs.kernels.layout import pack_all
from nx_motifs.kernels.table import filled
from nx_motifs.results.mappings import PatternMap
from nx_motifs.runtime.runner import Runner

# The key is the direction. The next sizes have a million subsets of edges.
_LARGEST = {False: 6, True: 4}
_SUBSETS_AT_ONCE = 1 << 20
NO_CONCENTRATIONS = "chosen patterns have no concentrations, which need a whole census; use counts"


def _kind(patterns: PatternList) -> str:
    """Say in words all that two lists of patterns must share, to be added."""
    palette = patterns.palette
    words = ["chosen patterns" if isinstance(patterns, Chosen) else patterns.scope_words()]
    words.append("directed" if palette.directed else "undirected")
    for part, colors in ("node", palette.nodes), ("edge", palette.edges):
        if colors is not None:
            words.append(f"{part} colours")
    return ", ".join(words)


def _joint_palette(first: Palette, second: Palette) -> Palette:
    return Palette(
        first.directed,
        None if first.nodes is None else all_colors([first.nodes, second.nodes]),
        None if first.edges is None else all_colors([first.edges, second.edges]),
        first.two_sided and second.two_sided,
    )


def _respelled(patterns: Patterns, palette: Palette) -> Patterns:
    """Return some patterns in canonical form, in a palette that has all their colours."""
    old = patterns.palette
    if repr((old.nodes, old.edges)) == repr((palette.nodes, palette.edges)):  # 1 is not True.
        return Patterns(patterns.k, palette, patterns.canonical().codes, canonical=True)
    return from_motifs(patterns.k, palette, patterns.motifs()).canonical()


def _same_choice(first: Chosen, second: Chosen, palette: Palette) -> tuple[Chosen, list[Array]]:
    """Return the patterns that two lists must share, and each list's positions among those."""
    for one, other in (first, second), (second, first):
        if alone := [name for name, pattern in one.by_name().items() if other.find(pattern) < 0]:
            raise ValueError(
                f"only one of the two censuses has counted {some(alone)}; choose the same patterns "
                "for both, or count all graphs at once with MotifFeatures"
            )
    places = [np.array([*map(first.find, one.motifs())], np.int64) for one in (first, second)]
    return Chosen(first.motifs(), first.names(), palette), places


def added(first: Counts, second: Counts) -> Counts:
    """Add two censuses. The errors of two estimates are taken to be independent."""
    lists: list[Any] = [first.patterns, second.patterns]
    if _kind(lists[0]) != _kind(lists[1]):
        raise ValueError(
            f"a census ({_kind(lists[0])}) cannot be added to one of another kind "
            f"({_kind(lists[1])}); count both graphs alike"
        )
    palette = _joint_palette(lists[0].palette, lists[1].palette)
    patterns: Any
    if isinstance(lists[0], Chosen):
        patterns, places = _same_choice(lists[0], lists[1], palette)
    else:
        patterns, places = distinct_patterns([_respelled(one, palette) for one in lists])
    is_exact = first.stderr is None and second.stderr is None
    values = np.zeros(len(patterns), np.int64 if is_exact else float)
    variances = np.zeros(len(patterns))
    for counts, rows in zip((first, second), places, strict=True):
        values[rows] += counts.values
        if counts.stderr is not None:
            variances[rows] += counts.stderr**2
    if (values < 0).any():
        raise overflow_error()
    return Counts(patterns, values, None if is_exact else np.sqrt(variances))


def _parts(patterns: Patterns) -> Iterator[tuple[Array, Array]]:
    """Yield the codes of all that is left of patterns without some arcs, and each one's pattern."""
    layout = patterns.layout
    colors, links = link_matrices(layout, patterns.codes)
    # A code is the sum of its nodes' colours and of its arcs, each of which is a digit of a link.
    earlier, later = np.triu_indices(layout.k, 1)
    forward = links[:, earlier, later] % layout.base
    arcs = np.hstack([forward, links[:, earlier, later] - forward]).astype(np.int64)
    arcs <<= np.tile(layout.color_bits + earlier * layout.link_bits, 2)
    owner = np.tile(later, 2)
    n_arcs = np.count_nonzero(arcs, axis=1)
    for size in np.unique(n_arcs).tolist():
        subsets = np.arange(1 << size)[:, None] >> np.arange(size) & 1
        subsets = subsets[subsets.sum(axis=1) >= layout.k - 1]
        alike = np.flatnonzero(n_arcs == size)
        for part in batches(len(alike), _SUBSETS_AT_ONCE // len(subsets)):
            rows = alike[part]
            which, arc = arcs[rows].nonzero()
            masks = np.zeros((len(arc), layout.k), np.int64)
            masks[np.arange(len(arc)), owner[arc]] = arcs[rows[which], arc]
            of_arcs = pack_all(layout, masks).reshape(len(rows), size, -1)
            codes = subsets @ of_arcs + pack_all(layout, colors[rows].astype(np.int64))[:, None]
            yield codes.reshape(-1, codes.shape[-1]), rows.repeat(len(subsets))


def count_copies(census: Counts) -> Counts:
    """Return the patterns that have a copy, induced or not, and how many they have."""
    from scipy.sparse import coo_array

    patterns = census.patterns
    k, palette = patterns.k, patterns.palette
    if k > _LARGEST[palette.directed]:
        raise ValueError(
            f"non_induced() goes up to k = {_LARGEST[False]}, or {_LARGEST[True]} if directed, and "
            f"here k is {k}; for one pattern, count instances(G, motif, induced=False)"
        )
    if not len(patterns):
        return census
    pieces = []
    for codes, wholes in _parts(patterns):
        table, parts = classify(patterns.layout, codes)
        held = coo_array((np.ones(len(parts), np.int64), (parts, wholes))).tocsr().tocoo()
        pieces.append((filled(table)[held.row], held.col, held.data))
    codes, wholes, times = map(np.concatenate, zip(*pieces, strict=True))
    table, parts = classify(patterns.layout, codes)
    found = Patterns(k, palette, filled(table))
    connected = are_connected(found.layout, found.codes)
    copies = coo_array((times, (parts, wholes)), (len(found), len(patterns))).tocsr()[connected]
    values = copies @ census.values
    if census.stderr is not None:  # The errors' sum is a bound, however they are correlated.
        return Counts(found.take(connected), values, copies @ census.stderr)
    if values.min() < 0 or (copies @ census.values.astype(float)).max() >= 2.0**63:
        raise overflow_error()
    return Counts(found.take(connected), values)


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
        from nx_motifs.plot.charts import plot_counts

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
        patterns = counted(len(self), "chosen pattern" if self._is_chosen else "pattern")
        return f"Census, {self._scope}, {kind}: {total} {what} of {patterns}"


@dispatchable
@explained
def motif_census(
    G: GraphLike,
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
