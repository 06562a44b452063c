"""Patterns as matplotlib's shapes: alone, or as small pictures beside an axis.

This module and `fitting` import matplotlib, and so are themselves imported late.
"""

from typing import Any

from matplotlib.offsetbox import AnnotationBbox, DrawingArea
from matplotlib.patches import Circle, Polygon

from nx_motifs.plot.geometry import EXTENT, Figure

GAP = 5  # points between a glyph and the axes
_THINNEST = 0.5  # Journals ask for no line under half a point.


def patches(figure: Figure, scale: float, center: complex, thinnest: float = 0) -> list[Any]:
    """Return the shapes as filled patches, so that they scale as one.

    None is snapped to pixels, which would leave nothing of a thin line that is level or upright.
    """

    def point(z: complex) -> tuple[float, float]:
        return (center + scale * z).real, (center + scale * z).imag

    width = max(0.42 * figure.radius, thinnest / scale)
    outlines = []
    for a, b, paint in figure.lines:
        side = 0.5j * width * (b - a) / abs(b - a)
        outlines.append(([a + side, b + side, b - side, a - side], paint))
    polygons = [
        Polygon([*map(point, corners)], fc=paint, lw=0, snap=False)
        for corners, paint in outlines + figure.heads
    ]
    return polygons + [
        Circle(point(z), scale * figure.radius, fc=paint, lw=0) for z, paint in figure.nodes
    ]


class Glyph(AnnotationBbox):
    """A pattern outside the axes, at one position on the left or at the bottom."""

    def __init__(self, shapes: Figure, position: float, side: str) -> None:
        self._shapes = shapes
        self._is_left = side == "left"
        super().__init__(
            DrawingArea(1, 1),
            (0, position) if self._is_left else (position, 0),
            xycoords=("axes fraction", "data") if self._is_left else ("data", "axes fraction"),
            boxcoords="offset points",
            frameon=False,
            pad=0,
            annotation_clip=False,
        )

    def resize(self, size: float) -> None:
        """Draw it so many points wide."""
        self.offsetbox = DrawingArea(size, size)
        for patch in patches(self._shapes, size / 2 / EXTENT, size * (0.5 + 0.5j), _THINNEST):
            self.offsetbox.add_artist(patch)
        self.offsetbox.set_figure(self.figure)
        away = -size / 2 - GAP
        self.xybox = (away, 0) if self._is_left else (0, away)
