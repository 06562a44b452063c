"""The ROC curves of classifiers."""

from typing import Any

from nx_motifs.plot.drawing import Chart
from nx_motifs.plot.paints import BLUE, GREY, ORANGE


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
