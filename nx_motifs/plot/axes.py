"""Keeping a chart within its own place in a figure, with small pictures of patterns at an axis.

This module imports matplotlib, and so is itself imported late.

matplotlib's constrained layout makes room for what lies around the axes. But it neither shrinks
labels that crowd each other, nor looks at the width of a title. `Fitter` does both, as the figure
is drawn: only then is the size of the axes known. Nothing grows, so the layout's room still holds.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from textwrap import fill
from typing import Any

from matplotlib.artist import Artist
from matplotlib.offsetbox import AnnotationBbox, DrawingArea
from matplotlib.patches import Circle, Polygon

from nx_motifs.core.sketch import EXTENT, Figure

GAP = 5  # points between a glyph and the axes
_THINNEST = 0.5  # Journals ask for no line under half a point.
LARGEST_GLYPH = 42  # All sizes here are in points.
_LINE = 1.3  # A line of text is so many times as high as its font.
_LETTER = 0.58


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


def width_of_place(ax: Any) -> float:
    """Return about how wide the axes may be, with all their labels."""
    place = ax.get_subplotspec()
    share = ax.get_position().width
    if place is not None:
        share = min(1, place.get_position(ax.figure).width * 1.25)
    return float(share * ax.figure.bbox.width * 72 / ax.figure.dpi)


def wrapped(text: str, width: float, size: float) -> str:
    """Break the lines of a text to fit a width."""
    letters = max(12, int(width / (_LETTER * size)))
    return "\n".join(fill(line, letters) for line in text.split("\n"))


@dataclass
class SharedAxis:
    """What our charts have put on an axis that their panels share."""

    positions: dict[Hashable, int] = field(default_factory=dict)  # of its rows or columns
    labels: dict[int, str] = field(default_factory=dict)  # by position
    ends: list[float] = field(default_factory=list)  # of the ranges of values that it must show


class Fitter(Artist):
    """An invisible artist that is drawn first, and shrinks what does not fit."""

    zorder = -1e9

    def __init__(self, ax: Any) -> None:
        super().__init__()
        self.set_in_layout(False)
        ax.add_artist(self)
        self.glyphs: list[Glyph] = []
        self.glyph_side = "left"
        self.glyph_size = 0.0
        self.rows: list[Any] = []  # axes whose ticks, one at each whole number, have our labels
        self.columns: list[Any] = []
        self.cells: list[Any] = []  # the texts within a heat map
        self.title: Any = None
        self._shared: dict[str, SharedAxis] = {}

    def _panels(self, side: str) -> list[Any]:
        """Return all axes that share the vertical axis, for the side "left", or else the other."""
        ax: Any = self.axes
        groups = ax.get_shared_y_axes() if side == "left" else ax.get_shared_x_axes()
        return groups.get_siblings(ax)

    def sharing_axes(self, side: str) -> list[Any]:
        """Return the axis on one side of each panel that shares it."""
        return [ax.yaxis if side == "left" else ax.xaxis for ax in self._panels(side)]

    def shared(self, side: str) -> SharedAxis:
        """Return the record of an axis, which all charts that share the axis have in common."""
        if side not in self._shared:
            charts = (
                one for ax in self._panels(side) for one in ax.artists if isinstance(one, Fitter)
            )
            earlier = (chart._shared[side] for chart in charts if side in chart._shared)
            self._shared[side] = next(earlier, None) or SharedAxis()
        return self._shared[side]

    def pitch(self, side: str) -> float:
        """Return the height of a row, for the side "left", or else the width of a column."""
        ax: Any = self.axes
        length, (low, high) = (
            (ax.bbox.height, ax.get_ylim()) if side == "left" else (ax.bbox.width, ax.get_xlim())
        )
        return float(length * 72 / ax.figure.dpi / abs(high - low))

    def add_glyphs(self, glyphs: list[Glyph], side: str) -> None:
        """Put patterns along one axis, and move its labels out of their way."""
        ax: Any = self.axes
        self.glyphs = [ax.add_artist(glyph) for glyph in glyphs]
        self.glyph_side = side
        self._size_glyphs(min(LARGEST_GLYPH, 1.1 * self.pitch(side)))

    def _size_glyphs(self, size: float) -> None:
        ax: Any = self.axes
        self.glyph_size = size
        for glyph in self.glyphs:
            glyph.resize(size)
        axis = ax.yaxis if self.glyph_side == "left" else ax.xaxis
        axis.set_tick_params(length=0, pad=size + 2 * GAP)

    def _scale(self, texts: list[Any], extent: Any, room: float) -> None:
        """Shrink texts if their `extent` in pixels passes the room."""
        for _ in range(3):  # Spaces around a text do not shrink with it.
            if not texts or extent() <= room:
                return
            factor = 0.97 * room / extent()
            for text in texts:
                text.set_size(text.get_size() * factor)

    def _fit_ticks(self, axis: Any, side: str, renderer: Any) -> None:
        labels = axis.get_ticklabels()

        def extent() -> float:
            if side == "bottom" and labels[0].get_rotation() % 90:  # Slanted ones lie closer.
                return 1.7 * renderer.points_to_pixels(labels[0].get_size())
            boxes = (label.get_window_extent(renderer) for label in labels)
            return max(box.height if side == "left" else box.width for box in boxes)

        self._scale(labels, extent, 0.95 * renderer.points_to_pixels(self.pitch(side)))

    def _fit_cells(self, renderer: Any) -> None:
        width, height = (renderer.points_to_pixels(self.pitch(s)) for s in ("bottom", "left"))

        def extent() -> float:
            boxes = (text.get_window_extent(renderer) for text in self.cells)
            return max(max(box.width / width, box.height / height) for box in boxes)

        self._scale(self.cells, extent, 0.9)

    def _fit_across(self, renderer: Any) -> None:
        """Keep the title, the legend and the caption between the ends of the labels."""
        ax: Any = self.axes
        beside = [ax.yaxis, *ax.child_axes]
        boxes = [ax.bbox, *filter(None, (part.get_tightbbox(renderer) for part in beside))]
        left = min(box.x0 for box in boxes)
        room = max(box.x1 for box in boxes) - left
        start = (left - ax.bbox.x0) / ax.bbox.width
        for text in filter(None, [self.title, ax.xaxis.label]):
            self._scale([text], lambda text=text: text.get_window_extent(renderer).width, room)
        if self.title and self.title.get_horizontalalignment() == "left":
            self.title.set_x(start)
        half = ax.xaxis.label.get_window_extent(renderer).width / 2 / ax.bbox.width
        ax.xaxis.label.set_x(min(max(0.5, start + half), start + room / ax.bbox.width - half))
        if (legend := ax.get_legend()) and not legend.get_in_layout():
            legend.set_bbox_to_anchor((start, 1), ax.transAxes)
            self._scale(legend.get_texts(), lambda: legend.get_window_extent(renderer).width, room)

    def draw(self, renderer: Any) -> None:
        """Fit all to the size that the layout has given the axes."""
        if self.glyphs:
            self._size_glyphs(min(self.glyph_size, 0.9 * self.pitch(self.glyph_side)))
        for side, axes in ("left", self.rows), ("bottom", self.columns):
            for axis in axes:
                self._fit_ticks(axis, side, renderer)
        self._fit_cells(renderer)
        self._fit_across(renderer)

    def add_heading(self, title: str, handles: list[Any]) -> None:
        """Put a title above the axes, and under it a legend of as many columns as fit."""
        ax: Any = self.axes
        width = width_of_place(ax)
        size = 11 if width > 360 else 9
        pad = 6.0
        if handles:
            entry = 24 + _LETTER * (size - 2) * max(len(handle.get_label()) for handle in handles)
            columns = max(1, min(len(handles), int(0.95 * width / entry)))
            legend = ax.legend(
                handles=handles,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=columns,
                fontsize=size - 2,
                frameon=False,
                borderaxespad=0.2,
                handlelength=1.4,
                handletextpad=0.5,
                columnspacing=1.2,
                labelspacing=0.3,
            )
            legend.set_in_layout(False)
            for label in legend.get_texts():
                label.set_parse_math(False)
            pad += (-(-len(handles) // columns) * _LINE + 0.8) * (size - 2)
        text = wrapped(title, 0.95 * width, size)
        self.title = ax.set_title(text, loc="left", size=size, pad=pad, parse_math=False)
