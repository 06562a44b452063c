"""Pictures that compare whole networks: their profiles, and their distances."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nx_motifs.plot.drawing import Chart, part_shown, shortened
from nx_motifs.plot.paints import GREY, INK, SERIES
from nx_motifs.plot.sketch import Sketch

_MOST_PATTERNS = 21
_MARKERS = "os^Dv"
_MOST_NAMED = 60  # networks, in a heat map
_MOST_WITH_NUMBERS = 12


def plot_profiles(
    ax: Any,
    names: list[str],
    values: Any,
    pattern_at: Callable[[int], Sketch],
    label: str,
    legend: bool,
) -> Any:
    """Draw a line for each row. Of many columns, only those with the largest values are shown."""
    largest_first = np.argsort(-abs(values).max(axis=0), kind="stable")
    shown = np.sort(largest_first[:_MOST_PATTERNS])
    chart = Chart(ax, max(6.0, 1.2 + 0.62 * len(shown)), 4.6)
    ax = chart.ax
    ax.axhline(0, color=GREY, lw=0.8)
    lines = [
        ax.plot(
            row[shown],
            color=SERIES[i % len(SERIES)],
            marker=_MARKERS[i % len(_MARKERS)],
            ms=5,
            lw=1.4,
            label=shortened(name),
        )[0]
        for i, (name, row) in enumerate(zip(names, values, strict=True))
    ]
    ax.set_xlim(-0.5, max(len(shown), 1) - 0.5)
    chart.label_values(label)
    chart.add_patterns(list(map(pattern_at, shown)), "bottom")
    part = part_shown(len(shown), values.shape[1], "patterns: those with the largest values")
    return chart.finish(f"Significance profiles{part}", legend, lines)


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
    chart.name_rows(named)
    chart.name_columns(named)
    for (row, column), value in np.ndenumerate(ordered if len(names) <= _MOST_WITH_NUMBERS else []):
        chart.write_cell(row, column, f"{value:.1f}", image.norm(value) > 0.5)
    chart.add_color_bar(image, label)
    return chart.ax
