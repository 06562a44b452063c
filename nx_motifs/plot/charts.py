"""The charts of results. Each pattern is drawn at its bar or its column."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any

import numpy as np

from nx_motifs.plot.drawing import add_glyph, add_legend, axes, pyplot, shortened
from nx_motifs.plot.geometry import BLUE, RED, Key
from nx_motifs.plot.report import verdict_paints
from nx_motifs.plot.sketch import Sketch
from nx_motifs.plot.text import show_number

MOST_COLUMNS = 14
_GLYPH = 42  # points


def label_patterns(
    ax: Any,
    patterns: Sequence[Sketch],
    side: str,
    *,
    handles: list[Any] | None = None,
    legend_at: float = 1.0,
) -> Any:
    """Finish a chart: a legend, and along one axis the patterns, as large as there is room for."""
    key = Key(patterns)
    axis = ax.yaxis if side == "left" else ax.xaxis
    names = [shortened(pattern.name) for pattern in patterns]
    add_legend(ax, key, handles, legend_at)

    def room() -> float:
        if engine := ax.figure.get_layout_engine():
            engine.execute(ax.figure)
        box = ax.get_window_extent()
        return (
            (box.height if side == "left" else box.width)
            * 72
            / ax.figure.dpi
            / max(len(patterns), 1)
        )

    slanted = side == "bottom" and max(map(len, names), default=0) * 6 > room()
    turn = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(range(len(patterns)), names, parse_math=False, size=9, **turn)
    axis.set_tick_params(length=0, pad=_GLYPH + 10)
    size = min(0.9 * room(), _GLYPH)
    axis.set_tick_params(pad=size + 10)
    for position, pattern in enumerate(patterns):
        add_glyph(ax, pattern, key, size, position, side)
    return ax


def _bars(ax: Any, lengths: Any, paints: Any, errors: Any = None, larger: float = 0) -> Any:
    ax = axes(ax, 7.5 + larger, 1.0 + larger + 0.58 * max(len(lengths), 2))
    ax.barh(range(len(lengths)), lengths, 0.62, color=paints, xerr=errors)
    ax.set_ylim(max(len(lengths), 1) - 0.5, -0.5)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def part_shown(shown: int, count: int, what: str) -> str:
    """Say, for a title, that a chart shows only some."""
    return f" ({shown} of {count:,} {what})" if shown < count else ""


def plot_counts(ax: Any, title: str, patterns: list[Sketch], counts: Any, errors: Any) -> Any:
    """Draw falling counts, on a log scale if they differ much. `errors` may be None."""
    is_rough = np.zeros(len(counts), bool) if errors is None else np.isinf(errors)
    bars = None if errors is None else np.where(is_rough, 0, errors)
    ax = _bars(ax, counts.astype(float), BLUE, bars)
    labels = [
        (f"{n:,}" if isinstance(n, int) else show_number(n)) + ", error unknown" * rough
        for n, rough in zip(counts.tolist(), is_rough.tolist(), strict=True)
    ]
    ax.bar_label(ax.containers[-1], labels, padding=4, size=9)
    if len(counts) and counts[0] > 50 * counts[-1]:
        ax.set_xscale("log")
        low = 10 ** np.floor(np.log10(counts[-1] / 1.5))
        ax.set_xlim(low, counts[0] * (counts[0] / low) ** 0.2)
    else:
        ax.margins(x=0.2)
    ax.set_xlabel(
        "occurrences" if errors is None else "estimated occurrences, with one standard error"
    )
    ax.set_title(title, loc="left")
    return label_patterns(ax, patterns, "left")


def plot_verdicts(
    ax: Any,
    title: str,
    caption: list[str],
    patterns: list[Sketch],
    columns: dict[str, Any],
    labels: list[str],
) -> Any:
    """Draw each count as a bar in its verdict's paint, and across it the expected count."""
    pyplot()
    from matplotlib.patches import Patch

    verdicts = columns["verdict"].tolist()
    counts, expected, std = (columns[name].astype(float) for name in ("count", "expected", "std"))
    paint_of = verdict_paints(patterns)
    ax = _bars(ax, counts, [paint_of[verdict] for verdict in verdicts], larger=0.7)
    mark = ax.errorbar(
        expected,
        range(len(labels)),
        xerr=[np.minimum(std, expected), std],
        fmt="D",
        ms=5,
        color="black",
        mfc="white",
        label="expected \N{PLUS-MINUS SIGN} std",
    )
    ends = np.maximum(counts, expected + std)
    for row, (end, label) in enumerate(zip(ends, labels, strict=True)):
        ax.annotate(label, (end, row), (7, 0), textcoords="offset points", va="center", size=8.5)
    ax.set_xscale("symlog", linthresh=1, linscale=0.5)
    ax.set_xlim(0, (3 * ends.max(initial=3)) ** 1.7)
    lines = [caption[0], *wrap(" ".join(caption[1:]), 100)]
    ax.set_xlabel("\n".join(lines), size=8.5, parse_math=False)
    ax.set_title(title, loc="left")
    handles = [
        Patch(color=paint, label=verdict or "no verdict")
        for verdict, paint in paint_of.items()
        if verdict in verdicts
    ]
    return label_patterns(ax, patterns, "left", handles=[*handles, mark])


def plot_heat_map(
    ax: Any, title: str, label: str, what: str, rows: list[str], columns: list[Sketch], counts: Any
) -> Any:
    """Draw counts by row and column. `what` says whether a row is a node or an edge."""
    ax = axes(ax, max(5.0, 2.8 + 0.66 * len(columns)), 2.2 + 0.24 * len(rows))
    from matplotlib.colors import LogNorm

    ax.set_title(title, loc="left")
    if not counts.any():
        return ax
    image = ax.imshow(
        np.ma.masked_equal(counts, 0),
        "YlGnBu",
        norm=LogNorm(0.8, max(counts.max(), 10)),
        aspect="auto",
    )
    ax.set_yticks(range(len(rows)), list(map(shortened, rows)), parse_math=False, size=9)
    ax.set_xlabel(label)
    ax.figure.colorbar(
        image, ax.inset_axes((1.02, 0, 0.03, 1)), label=f"occurrences that hold the {what}"
    )
    return label_patterns(ax, columns, "bottom", legend_at=1.17)


def plot_shares(ax: Any, table: Any, patterns: list[Sketch]) -> Any:
    """Draw each pattern's column of a table, with a bar for each row."""
    names = [pattern.name for pattern in patterns[:MOST_COLUMNS]]
    ax = axes(ax, max(7.0, 3.4 + 0.8 * len(names)), 4.4)
    width = 0.82 / max(len(table), 1)
    paints = ["#2b2b2b", "#8a8a8a", "#c4c4c4", BLUE, RED, "#009e73", "#e69f00", "#cc79a7"]
    bars = [
        ax.bar(
            np.arange(len(names)) + (i + 0.5) * width - 0.41,
            table.loc[method, names].to_numpy(float),
            width,
            color=paints[i % len(paints)],
            label=method,
        )
        for i, method in enumerate(table.index)
    ]
    ax.spines[["top", "right"]].set_visible(False)
    ax.set(ylabel="share of the subgraphs", xlim=(-0.55, len(names) - 0.45))
    ax.set_title(
        f"Pattern shares by method{part_shown(len(names), len(patterns), 'patterns')}", loc="left"
    )
    return label_patterns(ax, patterns[:MOST_COLUMNS], "bottom", handles=bars)
