"""The charts of one network's results, and those that compare networks.

Each pattern is drawn at its bar or its column.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.base.words import part_shown, shortened
from nx_motifs.core.sketch import BLUE, GREY, INK, SERIES, VERDICT_WORDS, Sketch, verdict_paints
from nx_motifs.plot.patterns import Chart
from nx_motifs.results.text import show_number

MOST_COLUMNS = 14
_MOST_PATTERNS = 21
_MARKERS = "os^Dv"
_MOST_NAMED = 60  # A heat map names at most so many networks.
_MOST_WITH_NUMBERS = 12


class Bars(NamedTuple):
    """The rows of a chart of verdicts."""

    patterns: list[Sketch]
    keys: list[Hashable]  # what tells each from the others, also from those of another panel
    columns: dict[str, Any]  # "verdict", "count", "expected" and "std"
    labels: list[str]


def _bars(
    ax: Any,
    keys: Sequence[Hashable],
    lengths: Any,
    paints: Any,
    errors: Any = None,
    larger: float = 0,
) -> Chart:
    chart = Chart(ax, 7.5 + larger, 1.2 + larger + 0.58 * max(len(lengths), 2))
    ax = chart.ax
    ax.barh(chart.place(keys, "left"), lengths, 0.62, color=paints, xerr=errors)
    ax.set_ylim(max(chart.n_places("left"), 1) - 0.5, -0.5)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.tick_params(axis="x", labelsize=chart.size)
    return chart


def _mark_powers(chart: Chart, least: int, greatest: float, zero: bool = False) -> None:
    """Put ticks at as many powers of ten as there is room for."""
    powers = np.arange(least, np.log10(greatest) + 1e-9)
    stride = max(1, -(-len(powers) // (3 if chart.is_narrow else 7)))
    has_room_for_zero = zero and not chart.is_narrow and stride == 1
    ticks = (10 ** powers[::stride]).tolist()
    chart.ax.set_xticks([0.0, *ticks] if has_room_for_zero else ticks)
    chart.ax.set_xticks([], minor=True)


def plot_counts(
    ax: Any, title: str, patterns: list[Sketch], counts: Any, errors: Any, legend: bool
) -> Any:
    """Draw counts, on a log scale if they differ much and none is 0. `errors` may be None."""
    is_rough = np.zeros(len(counts), bool) if errors is None else np.isinf(errors)
    bars = None if errors is None else np.where(is_rough, 0, errors)
    chart = _bars(ax, [pattern.name for pattern in patterns], counts.astype(float), BLUE, bars)
    if len(counts) and counts.max() / 50 > counts.min() > 0:
        least = int(np.floor(np.log10(counts.min() / 1.5)))
        chart.ax.set_xscale("log")
        start, end = chart.span(10.0**least, 1.5 * counts.max())
        _mark_powers(chart, round(np.log10(start)), end)
    elif chart.is_narrow:
        chart.ax.locator_params("x", nbins=2)
    rough = " ± ?" if chart.is_narrow else ", error unknown"
    chart.annotate_rows(
        [
            (f"{n:,}" if isinstance(n, int) else show_number(n)) + rough * unknown
            for n, unknown in zip(counts.tolist(), is_rough.tolist(), strict=True)
        ]
    )
    chart.caption(
        "occurrences" if errors is None else "estimated occurrences, with one standard error"
    )
    chart.add_patterns(patterns, "left")
    return chart.finish(title, legend)


def plot_verdicts(
    ax: Any,
    title: str,
    caption: list[str],
    bars: Bars,
    legend: bool,
    words: Sequence[str] = VERDICT_WORDS,
    is_log: bool = True,
) -> Any:
    """Draw each count as a bar in its verdict's paint, and across it the expected count.

    A narrow chart has only the first line of the `caption`.
    """
    patterns, keys, columns, labels = bars
    verdicts = columns["verdict"].tolist()
    counts, expected, std = (columns[name].astype(float) for name in ("count", "expected", "std"))
    paint_of = verdict_paints(patterns, words)
    chart = _bars(ax, keys, counts, [paint_of[verdict] for verdict in verdicts], larger=1.0)
    mark = chart.ax.errorbar(
        expected,
        chart.places["left"],
        xerr=[np.minimum(std, expected), std],
        fmt="D",
        ms=3 if chart.is_narrow else 5,
        color="black",
        mfc="white",
        label="expected ± std",
    )
    longest = np.nanmax([0, *counts, *(expected + std)])
    if is_log:
        chart.ax.set_xscale("symlog", linthresh=1, linscale=0.5)
        _mark_powers(chart, 0, chart.span(0, 1.5 * max(longest, 7))[1], zero=True)
    else:
        chart.span(0, 1.05 * longest or 1)
    chart.annotate_rows(verdicts if chart.is_narrow else labels)
    chart.caption(caption[0] if chart.is_narrow else f"{caption[0]}\n{' '.join(caption[1:])}")
    chart.add_patterns(patterns, "left")
    from matplotlib.patches import Patch

    handles = [
        Patch(color=paint, label=verdict or "no verdict")
        for verdict, paint in paint_of.items()
        if verdict in verdicts
    ]
    return chart.finish(title, legend, [*handles, mark])


def _paint_counts(
    chart: Chart, rows: list[str], columns: Sequence[Hashable], counts: Any, label: str
) -> None:
    """Paint a cell for each count. A narrow chart has only the first word of the `label`."""
    from matplotlib.colors import LogNorm

    scale = LogNorm(0.8, max(counts.max(), 10))
    places = chart.place(rows, "left"), chart.place(columns, "bottom")
    cells = np.zeros((chart.n_places("left"), chart.n_places("bottom")))
    cells[np.ix_(*places)] = counts
    image = chart.ax.imshow(np.ma.masked_equal(cells, 0), "YlGnBu", norm=scale, aspect="auto")
    chart.name_rows(rows)
    chart.add_color_bar(image, label.split()[0] if chart.is_narrow else label)


def plot_heat_map(
    ax: Any,
    title: str,
    caption: str,
    what: str,
    rows: list[str],
    columns: list[Sketch],
    counts: Any,
    legend: bool,
) -> Any:
    """Draw counts by row and column. `what` says whether a row is a node or an edge."""
    chart = Chart(ax, max(5.0, 2.8 + 0.66 * len(columns)), 2.6 + 0.24 * len(rows))
    if counts.any():
        names = [one.name for one in columns]
        _paint_counts(chart, rows, names, counts, f"occurrences that hold the {what}")
        chart.caption(caption)
        chart.add_patterns(columns, "bottom")
    return chart.finish(title, legend)


def plot_simplices(ax: Any, dimensions: Any, counts: Any) -> Any:
    """Draw the number of simplices in each dimension, on a log scale."""
    chart = Chart(ax, 6.0, 4.0)
    chart.ax.plot(dimensions, np.where(counts > 0, counts, np.nan), "o-", color=BLUE, ms=5)
    chart.ax.set_yscale("log" if counts.any() else "linear")
    chart.ax.locator_params("x", integer=True)
    chart.label_values("simplices")
    chart.caption("dimension")
    return chart.finish("Simplices by dimension", False)


def plot_simplices_of(
    ax: Any, what: str, rows: list[str], n_rows: int, dimensions: list[int], counts: Any
) -> Any:
    """Draw the simplices that hold some of `n_rows` nodes or edges, as `what` says."""
    chart = Chart(ax, max(5.0, 2.8 + 0.3 * len(dimensions)), 2.2 + 0.24 * len(rows))
    if counts.any():
        _paint_counts(chart, rows, dimensions, counts, f"simplices that hold the {what}")
        chart.label_columns(list(map(str, dimensions)))
        chart.caption("dimension")
    part = part_shown(len(rows), n_rows, f"{what}s: those in the most")
    return chart.finish(f"Simplices by {what}{part}", False)


def _marks(any_is_filled: bool) -> list[Any]:
    """Return the entries of a legend for the two kinds of marker."""
    from matplotlib.lines import Line2D

    faces = {"motif or antimotif": INK} if any_is_filled else {}
    return [
        Line2D([], [], color=INK, marker="o", ms=5, ls="", mfc=face, label=label)
        for label, face in (faces | {"no verdict": "white"}).items()
    ]


def plot_profiles(
    ax: Any,
    names: list[str],
    values: Any,
    has_verdict: Any,
    pattern_at: Callable[[int], Sketch],
    label: str,
    caption: str,
    legend: bool,
) -> Any:
    """Draw a line for each row. Of many columns, only those with the largest values are shown.

    Where `has_verdict` is known, a marker is filled just if its cell has one.
    """
    largest_first = np.argsort(-abs(np.nan_to_num(values)).max(axis=0), kind="stable")
    shown = np.sort(largest_first[:_MOST_PATTERNS])
    patterns = list(map(pattern_at, shown))
    chart = Chart(ax, max(6.0, 1.2 + 0.62 * len(shown)), 4.6)
    ax = chart.ax
    places = np.array(chart.place([pattern.name for pattern in patterns], "bottom"), int)
    across, shown = np.sort(places), shown[places.argsort()]
    ax.axhline(0, color=GREY, lw=0.8)
    lines = []
    for i, (name, row) in enumerate(zip(names, values[:, shown], strict=True)):
        style = {"color": SERIES[i % len(SERIES)], "marker": _MARKERS[i % len(_MARKERS)], "ms": 5}
        lines += ax.plot(across, row, lw=1.4, label=name, **style)
        if has_verdict is not None:
            hollow = ~has_verdict[i, shown]
            rim = {"marker": style["marker"], "edgecolors": style["color"], "linewidths": 1}
            ax.scatter(across[hollow], row[hollow], s=25, c="white", zorder=2.5, **rim)
    ax.set_xlim(-0.5, max(chart.n_places("bottom"), 1) - 0.5)
    chart.label_values(label)
    chart.add_patterns(patterns, "bottom")
    chart.caption(caption)
    part = part_shown(len(shown), values.shape[1], "patterns: those with the largest values")
    marks = [] if has_verdict is None else _marks(has_verdict[:, shown].any())
    return chart.finish(f"Significance profiles{part}", legend, [*lines, *marks])


def plot_groups(
    ax: Any,
    title: str,
    caption: str,
    patterns: list[Sketch],
    by_group: dict[str, Any],
    texts: list[str],
    legend: bool,
) -> Any:
    """Draw a row for each pattern. In it each group has a lane, of its networks and their mean."""
    chart = Chart(ax, 8.0, 1.8 + max(0.6, 0.17 * len(by_group)) * max(len(patterns), 2))
    ax, lane = chart.ax, 0.8 / len(by_group)
    rows = np.array(chart.place([pattern.name for pattern in patterns], "left"), float)
    handles = []
    for i, (group, values) in enumerate(by_group.items()):
        middles, n = rows - 0.4 + lane * (i + 0.5), values.shape[1]
        heights = middles[:, None] + 0.6 * lane * (np.arange(n) * 0.618 % 1 - 0.5)
        style = {"color": SERIES[i % len(SERIES)], "ms": 4 if n < 50 else 2.5, "alpha": 0.7}
        style |= {"marker": _MARKERS[i % len(_MARKERS)], "mew": 0, "ls": ""}
        handles += ax.plot(
            values.ravel(), heights.ravel(), label=f"{shortened(group)} ({n:,})", **style
        )
        ax.vlines(values.mean(axis=1), middles - lane / 2, middles + lane / 2, "black", zorder=3)
    ax.set_ylim(max(chart.n_places("left"), 1) - 0.5, -0.5)
    ax.spines[["top", "right", "left"]].set_visible(False)
    ax.tick_params(axis="x", labelsize=chart.size)
    chart.annotate_rows([text.rpartition(": ")[2] for text in texts] if chart.is_narrow else texts)
    chart.caption(caption)
    chart.add_patterns(patterns, "left")
    return chart.finish(title, legend, handles)


def _draw_tree(ax: Any, distances: Any) -> list[int]:
    """Draw the tree of average linkage above some axes, and return the order of its leaves."""
    from scipy.cluster.hierarchy import dendrogram, linkage
    from scipy.spatial.distance import squareform

    if len(distances) < 2:
        return list(range(len(distances)))
    joins = linkage(squareform(distances, checks=False), "average", optimal_ordering=True)
    tree = dendrogram(joins, no_plot=True)
    top = ax.inset_axes((0, 1.01, 1, 0.18))
    for across, heights in zip(tree["icoord"], tree["dcoord"], strict=True):
        top.plot(across, heights, color=INK, lw=1)
    top.set_xlim(0, 10 * len(distances))  # scipy gives each leaf a width of 10.
    top.set_ylim(bottom=0)
    top.set_axis_off()
    return tree["leaves"]


def plot_distances(ax: Any, names: list[str], distances: Any, label: str) -> Any:
    """Draw a heat map of distances, in the order of a tree that joins the nearest first."""
    side = 3.6 + 0.3 * min(len(names), 30)
    chart = Chart(ax, side + 0.8, side + 0.4)
    order = _draw_tree(chart.ax, distances)
    ordered = distances[np.ix_(order, order)]
    image = chart.ax.imshow(ordered, "viridis_r", vmin=0, aspect="auto")
    named = [names[i] for i in order] if len(names) <= _MOST_NAMED else []
    for side_of_axes in "left", "bottom":
        chart.place_in_order(named, side_of_axes)
    chart.name_rows(named)
    chart.name_columns(named)
    for (row, column), value in np.ndenumerate(ordered if len(names) <= _MOST_WITH_NUMBERS else []):
        chart.write_cell(row, column, f"{value:.1f}", image.norm(value) > 0.5)
    chart.add_color_bar(image, label)
    return chart.ax
