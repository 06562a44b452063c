"""Pictures that compare whole networks: their profiles, and their distances."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nx_motifs.plot.charts import label_patterns, part_shown
from nx_motifs.plot.drawing import axes, shortened
from nx_motifs.plot.geometry import GREY, INK, SERIES
from nx_motifs.plot.sketch import Sketch

_MOST_PATTERNS = 21
_MARKERS = "os^Dv"
_MOST_NAMED = 60  # networks, in a heat map
_MOST_WITH_NUMBERS = 12


def plot_profiles(
    ax: Any, names: list[str], values: Any, pattern_at: Callable[[int], Sketch], label: str
) -> Any:
    """Draw a line for each row. Of many columns, only those with the largest values are shown."""
    largest_first = np.argsort(-abs(values).max(axis=0), kind="stable")
    shown = np.sort(largest_first[:_MOST_PATTERNS])
    ax = axes(ax, max(6.0, 3.0 + 0.62 * len(shown)), 4.4)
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
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(ylabel=label, xlim=(-0.5, max(len(shown), 1) - 0.5))
    part = part_shown(len(shown), values.shape[1], "patterns: those with the largest values")
    ax.set_title(f"Significance profiles{part}", loc="left")
    return label_patterns(ax, list(map(pattern_at, shown)), "bottom", handles=lines)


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
    ax = axes(ax, side + 0.8, side + 0.4)
    order = _draw_tree(ax, distances)
    ordered = distances[np.ix_(order, order)]
    image = ax.imshow(ordered, "viridis_r", vmin=0, aspect="auto")
    named = [shortened(names[i]) for i in order] if len(names) <= _MOST_NAMED else []
    style = {"parse_math": False, "size": 9}
    ax.set_yticks(range(len(named)), named, **style)
    ax.set_xticks(
        range(len(named)), named, rotation=40, ha="right", rotation_mode="anchor", **style
    )
    for (row, column), value in np.ndenumerate(ordered if len(names) <= _MOST_WITH_NUMBERS else []):
        paint = "white" if image.norm(value) > 0.5 else "black"
        ax.text(column, row, f"{value:.1f}", ha="center", va="center", size=8, color=paint)
    ax.figure.colorbar(image, ax.inset_axes((1.03, 0, 0.04, 1)), label=label)
    return ax
