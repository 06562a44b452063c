"""The charts of one network's results. Each pattern is drawn at its bar or its column."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_motifs.plot.drawing import Chart
from nx_motifs.plot.paints import BLUE, VERDICT_WORDS, verdict_paints
from nx_motifs.plot.sketch import Sketch
from nx_motifs.plot.text import show_number

MOST_COLUMNS = 14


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
    chart.ax.set_xticks([0.0] * has_room_for_zero + (10 ** powers[::stride]).tolist())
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
    chart.caption(caption[0] + f"\n{' '.join(caption[1:])}" * (not chart.is_narrow))
    chart.add_patterns(patterns, "left")
    from matplotlib.patches import Patch

    handles = [
        Patch(color=paint, label=verdict or "no verdict")
        for verdict, paint in paint_of.items()
        if verdict in verdicts
    ]
    return chart.finish(title, legend, [*handles, mark])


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
    from matplotlib.colors import LogNorm

    if counts.any():
        scale = LogNorm(0.8, max(counts.max(), 10))
        places = chart.place(rows, "left"), chart.place([one.name for one in columns], "bottom")
        cells = np.zeros((chart.n_places("left"), chart.n_places("bottom")))
        cells[np.ix_(*places)] = counts
        image = chart.ax.imshow(np.ma.masked_equal(cells, 0), "YlGnBu", norm=scale, aspect="auto")
        chart.name_rows(rows)
        chart.caption(caption)
        chart.add_color_bar(image, "occurrences" + f" that hold the {what}" * (not chart.is_narrow))
        chart.add_patterns(columns, "bottom")
    return chart.finish(title, legend)
