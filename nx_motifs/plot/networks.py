"""Pictures that compare whole networks: their profiles, and their distances."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nx_motifs.base.words import part_shown
from nx_motifs.plot.drawing import Chart
from nx_motifs.plot.paints import GREY, INK, SERIES
from nx_motifs.plot.sketch import Sketch

_MOST_PATTERNS = 21
_MARKERS = "os^Dv"
_MOST_NAMED = 60  # A heat map names at most so many networks.
_MOST_WITH_NUMBERS = 12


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
