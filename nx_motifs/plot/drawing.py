"""Patterns in matplotlib: alone, and as small pictures beside an axis."""

from typing import Any

from nx_motifs.plot.geometry import EXTENT, Figure, Key, figure_of
from nx_motifs.plot.sketch import Sketch


def pyplot() -> Any:
    """Import matplotlib, or say how to get it."""
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("pictures need matplotlib: pip install matplotlib") from error
    return plt


def axes(ax: Any, width: float, height: float) -> Any:
    """Return the user's axes, or new ones in a figure of so many inches."""
    return pyplot().subplots(figsize=(width, height), layout="constrained")[1] if ax is None else ax


def _patches(figure: Figure, scale: float, center: complex) -> list[Any]:
    """Return the shapes as filled patches, so that they scale as one."""
    from matplotlib.patches import Circle, Polygon

    def point(z: complex) -> tuple[float, float]:
        return (center + scale * z).real, (center + scale * z).imag

    outlines = []
    for a, b, paint in figure.lines:
        side = 0.21j * figure.radius * (b - a) / abs(b - a)
        outlines.append(([a + side, b + side, b - side, a - side], paint))
    polygons = [
        Polygon([*map(point, corners)], fc=paint, lw=0)
        for corners, paint in outlines + figure.heads
    ]
    return polygons + [
        Circle(point(z), scale * figure.radius, fc=paint, lw=0) for z, paint in figure.nodes
    ]


def add_glyph(ax: Any, pattern: Sketch, key: Key, size: float, position: float, side: str) -> None:
    """Draw a pattern of `size` points outside the axes, on the left or at the bottom."""
    from matplotlib.offsetbox import AnnotationBbox, DrawingArea

    area = DrawingArea(size, size)
    figure = figure_of(pattern, key)
    for patch in _patches(figure, size / 2 / EXTENT, size * (0.5 + 0.5j)):
        area.add_artist(patch)
    away = -size / 2 - 5
    xy, offset, system = (
        ((0, position), (away, 0), ("axes fraction", "data"))
        if side == "left"
        else ((position, 0), (0, away), ("data", "axes fraction"))
    )
    ax.add_artist(
        AnnotationBbox(
            area,
            xy,
            offset,
            xycoords=system,
            boxcoords="offset points",
            frameon=False,
            pad=0,
            annotation_clip=False,
        )
    )


def add_legend(ax: Any, key: Key, others: list[Any] | None = None, anchor: float = 1.0) -> None:
    """Put a legend of the colours, and of any other handles, to the right of the axes."""
    from matplotlib.lines import Line2D

    styles: dict[str, dict[str, Any]] = {"node": {"marker": "o", "ls": ""}, "edge": {"lw": 2.5}}
    handles = [
        *(others or []),
        *(
            Line2D([], [], color=paint, label=f"{part} {name}", **styles[part])
            for (part, name), paint in key.paints.items()
        ),
    ]
    if handles:
        legend = ax.legend(
            handles=handles,
            loc="upper left",
            bbox_to_anchor=(anchor, 1),
            frameon=False,
            ncols=1 + len(handles) // 18,
        )
        for label in legend.get_texts():
            label.set_parse_math(False)


def draw_pattern(pattern: Sketch, ax: Any) -> Any:
    """Draw one pattern with its nodes numbered, and return the axes."""
    key = Key([pattern])
    ax = axes(ax, 4.2 if key.paints else 2.6, 2.8)
    figure = figure_of(pattern, key, small_nodes=pattern.k < 8)
    for patch in _patches(figure, 1, 0):
        ax.add_patch(patch)
    for number, (z, _) in enumerate(figure.nodes):
        ax.text(
            z.real,
            z.imag,
            str(number),
            color="white",
            ha="center",
            va="center_baseline",
            size=min(9, 75 / pattern.k),
        )
    ax.set(xlim=(-EXTENT, EXTENT), ylim=(-EXTENT, EXTENT), aspect="equal")
    ax.set_axis_off()
    ax.set_title(shortened(pattern.name, 30 if key.paints else 20), parse_math=False, size=10)
    add_legend(ax, key)
    return ax


def shortened(name: str, most: int = 28) -> str:
    """Cut the middle out of a label that is too long."""
    return (
        name
        if len(name) <= most
        else f"{name[: most // 2]}\N{HORIZONTAL ELLIPSIS}{name[1 - most // 2 :]}"
    )
