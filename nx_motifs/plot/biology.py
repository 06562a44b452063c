"""Pictures of the biological filters, and the ROC curves of essential proteins."""

from collections.abc import Collection
from typing import Any

import numpy as np

from nx_motifs.base.words import part_shown
from nx_motifs.core.sketch import BLUE, GREEN, GREY, INK, ORANGE, PALE, PINK, RED, Sketch
from nx_motifs.plot.charts import MOST_COLUMNS
from nx_motifs.plot.patterns import Chart

MEASURES = {
    "in_complex": "in one\ncomplex",
    "in_module": "in one\nmodule",
    "go_BP": "GO\nprocess",
    "go_MF": "GO\nfunction",
    "go_CC": "GO\ncomponent",
}
_OF_METHODS = [INK, GREY, PALE, BLUE, RED, GREEN, ORANGE, PINK]


def _score_chart(ax: Any, table: Any, row_height: float, is_candidate: Any) -> Chart:
    """Draw rows by measures, darker where better, and frame each measure's best candidate."""
    names = [name for name in MEASURES if name in table]
    scores = table[names].to_numpy(float)
    chart = Chart(ax, max(5.0, 3.2 + 0.95 * len(names)), 1.8 + row_height * len(table))
    from matplotlib.patches import Rectangle

    chart.place_in_order(list(table.index), "left")
    chart.place_in_order(names, "bottom")
    known = np.ma.masked_invalid(scores)
    shades = (known - known.min(axis=0)) / np.ma.maximum(np.ma.ptp(known, axis=0), 1e-12)
    chart.ax.imshow(shades, "Blues", vmin=0, vmax=1.15, aspect="auto")
    of_candidates = np.ma.masked_where(~is_candidate[:, None] | known.mask, known)
    is_best = (of_candidates == of_candidates.max(axis=0)).filled(False)
    for (row, column), score in np.ndenumerate(scores):
        weight = "bold" if is_best[row, column] else "normal"
        is_dark = shades.filled(0)[row, column] > 0.65
        chart.write_cell(row, column, f"{score:.3f}", is_dark, weight=weight)
        if is_best[row, column]:
            frame = Rectangle(
                (column - 0.46, row - 0.44), 0.92, 0.88, fill=False, ec=ORANGE, lw=2.5
            )
            chart.ax.add_patch(frame)
    chart.label_columns([MEASURES[name] for name in names])
    return chart


def plot_scores(ax: Any, table: Any, unfiltered: Collection[str]) -> Any:
    """Draw methods by measures, and frame each measure's best filter."""
    chart = _score_chart(ax, table, 0.4, ~table.index.isin(unfiltered))
    chart.name_rows(list(table.index))
    chart.annotate_rows([f"keeps {share:.0%}" for share in table["kept"]])
    chart.caption("Higher is better. The best filter in each column is framed.")
    return chart.finish("Scores of the occurrences that each method keeps", False)


def plot_pattern_scores(ax: Any, title: str, table: Any, patterns: list[Sketch]) -> Any:
    """Draw patterns by measures, each with its number of occurrences."""
    chart = _score_chart(ax, table, 0.55, np.zeros(len(table), bool))
    chart.annotate_rows([f"{count:,}" for count in table["count"]])
    chart.caption("Higher is better. The occurrences are counted on the right.")
    chart.add_patterns(patterns, "left")
    return chart.finish(title, False)


def plot_kept(
    ax: Any, title: str, patterns: list[Sketch], before: Any, after: Any, legend: bool
) -> Any:
    """Draw each pattern's count after a filter over its count before."""
    chart = Chart(ax, 7.5, 1.4 + 0.58 * max(len(patterns), 2))
    places = np.array(chart.place([pattern.name for pattern in patterns], "left"))
    bars = [
        chart.ax.barh(places + shift, counts.astype(float), 0.36, color=paint, label=label)
        for counts, shift, paint, label in (
            (before, -0.18, GREY, "before"),
            (after, 0.18, BLUE, "after"),
        )
    ]
    chart.ax.set_ylim(max(chart.n_places("left"), 1) - 0.5, -0.5)
    chart.ax.spines[["top", "right", "left"]].set_visible(False)
    chart.ax.tick_params(axis="x", labelsize=chart.size)
    chart.ax.locator_params("x", nbins=2 if chart.is_narrow else 5)
    counts = zip(before.tolist(), after.tolist(), strict=True)
    chart.annotate_rows([f"{new / old:.0%}" if old else "new" for old, new in counts])
    chart.caption("occurrences")
    chart.add_patterns(patterns, "left")
    return chart.finish(title, legend, bars)


def plot_shares(ax: Any, table: Any, patterns: list[Sketch], legend: bool) -> Any:
    """Draw each pattern's column of a table, with a bar for each row."""
    names = [pattern.name for pattern in patterns[:MOST_COLUMNS]]
    chart = Chart(ax, max(7.0, 1.6 + 0.8 * len(names)), 4.8)
    places = np.array(chart.place(names, "bottom"))
    width = 0.82 / max(len(table), 1)
    bars = [
        chart.ax.bar(
            places + (i + 0.5) * width - 0.41,
            table.loc[method, names].to_numpy(float),
            width,
            color=_OF_METHODS[i % len(_OF_METHODS)],
            label=method,
        )
        for i, method in enumerate(table.index)
    ]
    chart.ax.set_xlim(-0.55, chart.n_places("bottom") - 0.45)
    chart.label_values("share of the occurrences")
    chart.add_patterns(patterns[:MOST_COLUMNS], "bottom")
    title = f"Pattern shares by method{part_shown(len(names), len(patterns), 'patterns')}"
    return chart.finish(title, legend, bars)


def plot_roc(ax: Any, title: str, curves: dict[str, Any], legend: bool) -> Any:
    """Draw two curves, each given by its false and true positive rates, and that of chance."""
    chart = Chart(ax, 4.4, 4.6)
    for (label, rates), paint in zip(curves.items(), (BLUE, ORANGE), strict=True):
        chart.ax.plot(*rates, color=paint, label=label, clip_on=False)
    chart.ax.plot([0, 1], [0, 1], color=GREY, ls=":", label="chance")
    chart.ax.set(xlim=(0, 1), ylim=(0, 1))
    chart.ax.tick_params(axis="x", labelsize=chart.size)
    chart.label_values("true positive rate")
    chart.caption("false positive rate")
    return chart.finish(title, legend, list(chart.ax.lines[-3:]))
