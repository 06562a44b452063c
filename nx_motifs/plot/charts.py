"""The charts of results. Each pattern is drawn at its bar or its column."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from nx_motifs.core.checks import check_int
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.results import show_number
from nx_motifs.counting.profile import column_name
from nx_motifs.plot.drawing import add_glyph, add_legend, axes, pyplot, shortened
from nx_motifs.plot.geometry import BLUE, RED, Key
from nx_motifs.plot.report import extremes, verdict_paints, verdicts

_MOST_COLUMNS = 14
_GLYPH = 42  # points


def _label_patterns(
    ax: Any,
    motifs: Sequence[Motif],
    side: str,
    *,
    handles: list[Any] | None = None,
    columns: Sequence[Any] = (),
    legend_at: float = 1.0,
) -> Any:
    """Finish a chart: a legend, and along one axis the patterns, as large as there is room for."""
    key, axis = Key(motifs), ax.yaxis if side == "left" else ax.xaxis
    names = [shortened(column_name(column)) for column in columns or motifs]
    roles = [c[0].orbits[c[1]] if isinstance(c, tuple) else () for c in columns or motifs]
    add_legend(ax, key, handles, legend_at)

    def room() -> float:
        if engine := ax.figure.get_layout_engine():
            engine.execute(ax.figure)
        box = ax.get_window_extent()
        return (
            (box.height if side == "left" else box.width) * 72 / ax.figure.dpi / max(len(motifs), 1)
        )

    slanted = side == "bottom" and max(map(len, names), default=0) * 6 > room()
    turn = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"} if slanted else {}
    axis.set_ticks(range(len(motifs)), names, parse_math=False, size=9, **turn)
    axis.set_tick_params(length=0, pad=_GLYPH + 10)
    size = min(0.9 * room(), _GLYPH)
    axis.set_tick_params(pad=size + 10)
    for position, motif in enumerate(motifs):
        add_glyph(ax, motif, key, size, position, side, roles[position])
    return ax


def _bars(ax: Any, lengths: Any, values: Any, paints: Any, errors: Any = None) -> Any:
    ax = axes(ax, 7.5, 1.0 + 0.58 * max(len(lengths), 2))
    bars = ax.barh(range(len(lengths)), lengths, 0.62, color=paints, xerr=errors)
    ax.bar_label(
        bars,
        [f"{v:,}" if isinstance(v, int) else show_number(v) for v in values],
        padding=4,
        size=9,
    )
    ax.set_ylim(max(len(lengths), 1) - 0.5, -0.5)
    ax.spines[["top", "right", "left"]].set_visible(False)
    return ax


def _of(shown: int, count: int, what: str) -> str:
    return f" ({shown} of {count:,} {what})" if shown < count else ""


def plot_census(census: Any, ax: Any, top: int) -> Any:
    """Draw the commonest patterns' counts, on a log scale if they differ much."""
    rows = census._first(check_int("top", top, 1))
    counts, errors = census._values[rows], census._columns(rows).get("stderr")
    ax = _bars(
        ax,
        counts.astype(float),
        counts.tolist(),
        BLUE,
        errors,
    )
    if len(rows) and counts[0] > 50 * counts[-1]:
        ax.set_xscale("log")
        low = 10 ** np.floor(np.log10(counts[-1] / 1.5))
        ax.set_xlim(low, counts[0] * (counts[0] / low) ** 0.2)
    else:
        ax.margins(x=0.2)
    ax.set_xlabel(
        "occurrences" if errors is None else "estimated occurrences, with one standard error"
    )
    ax.set_title(f"Census, k = {census.k}{_of(len(rows), len(census), 'patterns')}", loc="left")
    return _label_patterns(ax, census._patterns.take(rows).motifs(), "left")


def plot_significance(scores: Any, ax: Any, top: int) -> Any:
    """Draw the z-scores of greatest size. An infinite one is drawn a little past the others."""
    pyplot()
    from matplotlib.patches import Patch

    rows = extremes(scores, check_int("top", top, 1))
    motifs, z = scores._patterns.take(rows).motifs(), scores._values[rows]
    longest = abs(z[np.isfinite(z)]).max(initial=2.5)
    kinds, paint_of = verdicts(motifs, scores.motifs(), scores.antimotifs()), verdict_paints(scores)
    paints = [paint_of[kind] for kind in kinds]
    lengths = np.clip(z, -1.1 * longest, 1.1 * longest)
    ax = _bars(ax, lengths, [float(f"{value:.3g}") for value in z], paints)
    if longest > 100:
        ax.set_xscale("symlog", linthresh=10)
    ax.axvline(0, color="#444444", lw=0.8)
    ax.use_sticky_edges = False
    ax.margins(x=0.16)
    ax.set_xlabel(f"z-score of the {scores.statistic}, against {scores.n_random:,} random graphs")
    ax.set_title(f"Motifs, k = {scores.k}{_of(len(rows), len(scores), 'patterns')}", loc="left")
    handles = [Patch(color=paint, label=kind) for kind, paint in paint_of.items() if kind in kinds]
    return _label_patterns(ax, motifs, "left", handles=handles)


def plot_profile(profile: Any, ax: Any, top: int) -> Any:
    """Draw the first columns of the nodes that have most in them."""
    part = profile.matrix[:, :_MOST_COLUMNS]
    rows = np.argsort(-part.astype(float).sum(axis=1), kind="stable")[: check_int("top", top, 1)]
    columns, counts = profile._some_columns(slice(_MOST_COLUMNS)), part[rows].toarray()
    ax = axes(ax, max(5.0, 2.8 + 0.66 * len(columns)), 2.2 + 0.24 * len(rows))
    from matplotlib.colors import LogNorm

    ax.set_title(f"Profile, k = {profile.k}{_of(len(rows), len(profile), 'nodes')}", loc="left")
    if not counts.any():
        return ax
    image = ax.imshow(
        np.ma.masked_equal(counts, 0),
        "YlGnBu",
        norm=LogNorm(0.8, max(counts.max(), 10)),
        aspect="auto",
    )
    ax.set_yticks(
        range(len(rows)),
        [shortened(str(profile.nodes[row])) for row in rows],
        parse_math=False,
        size=9,
    )
    ax.set_xlabel(_of(len(columns), profile.matrix.shape[1], "columns"))
    motifs = [column[0] if isinstance(column, tuple) else column for column in columns]
    ax.figure.colorbar(
        image, ax.inset_axes((1.02, 0, 0.03, 1)), label="occurrences that hold the node"
    )
    return _label_patterns(ax, motifs, "bottom", columns=columns, legend_at=1.17)


def plot_comparison(table: Any, ax: Any) -> Any:
    """Draw each pattern's share of the subgraphs, with a bar for each method."""
    motifs = []
    for name in table.columns:
        with suppress(PatternError):
            motifs.append(Motif.from_name(name))
    names = [motif.name for motif in motifs[:_MOST_COLUMNS]]
    ax, width = axes(ax, max(7.0, 3.4 + 0.8 * len(names)), 4.4), 0.82 / max(len(table), 1)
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
    ax.set_title(f"Pattern shares by method{_of(len(names), len(motifs), 'patterns')}", loc="left")
    return _label_patterns(ax, motifs[:_MOST_COLUMNS], "bottom", handles=bars)
