"""What all pictures in matplotlib share, and the picture of a pattern, orbit or occurrence."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence, Set
from contextlib import suppress
from dataclasses import replace
from textwrap import fill
from typing import Any

from nx_motifs.base.checks import check_choice
from nx_motifs.base.docstrings import explained
from nx_motifs.base.words import legible, listed, shortened
from nx_motifs.core.column_names import column_name
from nx_motifs.core.queries.query import Pattern, column_sketch
from nx_motifs.core.selection import as_column
from nx_motifs.core.sketch import EXTENT, Key, Sketch, figure_of

_NARROW = 440  # A chart that is narrower, in points, has fewer words.


def pyplot() -> Any:
    """Import matplotlib, or say how to get it."""
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("pictures need matplotlib: pip install matplotlib") from error
    return plt


def axes(ax: Any, width: float, height: float) -> Any:
    """Return new axes in a figure of so many inches, or the user's with room made for labels."""
    if ax is None:
        return pyplot().subplots(figsize=(width, height), layout="constrained")[1]
    whole = ax.figure.figure  # That of a subfigure.
    if whole.get_layout_engine() is None:
        with suppress(RuntimeError):  # A colour bar was made for another layout.
            whole.set_layout_engine("constrained")
    return ax


def _color_handles(key: Key) -> list[Any]:
    from matplotlib.lines import Line2D

    styles: dict[str, dict[str, Any]] = {"node": {"marker": "o", "ls": ""}, "edge": {"lw": 2.5}}
    return [
        Line2D([], [], color=paint, label=shortened(key.label(part, text)), **styles[part])
        for (part, text), paint in key.paints.items()
    ]


class Chart:
    """Axes, with the labels that our charts share. All are fitted as the figure is drawn."""

    def __init__(self, ax: Any, width: float, height: float) -> None:
        self.ax = axes(ax, width, height)
        from nx_motifs.plot.axes import Fitter, width_of_place

        self.fitter: Fitter = Fitter(self.ax)
        self.width = width_of_place(self.ax)
        self.is_narrow = ax is not None and self.width < _NARROW
        self.size = 7 if self.is_narrow else 9  # of the fonts
        self._key = Key([])
        self.places: dict[str, list[int]] = {}  # of its rows ("left") and columns ("bottom")

    def place(self, keys: Sequence[Hashable], side: str) -> list[int]:
        """Give each row, for the side "left", or else each column its position on the axis.

        Panels that share the axis share its labels. So a key keeps the position that an earlier
        panel gave it, and new keys come after those.
        """
        known = self.fitter.shared(side).positions
        repeats: Counter[Hashable] = Counter()
        self.places[side] = []
        for key in keys:
            repeats[key] += 1
            self.places[side].append(known.setdefault((key, repeats[key]), len(known)))
        return self.places[side]

    def place_in_order(self, keys: Sequence[Hashable], side: str) -> None:
        """Give rows or columns their positions, in a chart whose own order cannot change."""
        if self.place(keys, side) != list(range(len(keys))):
            raise ValueError(
                "this picture cannot share an axis with a panel that has other labels; make the "
                f"axes with share{'y' if side == 'left' else 'x'}=False"
            )

    def n_places(self, side: str) -> int:
        """Return the number of rows or columns, with those of the panels that share the axis."""
        return len(self.fitter.shared(side).positions)

    def span(self, start: float, end: float) -> tuple[float, float]:
        """Show a range of values across, and those of the panels that share the axis."""
        ends = self.fitter.shared("bottom").ends
        ends += [start, end]
        start = min(value for value in ends if value > 0 or self.ax.get_xscale() != "log")
        return self.ax.set_xlim(start, max(ends))

    def _label(self, names: Sequence[str], side: str, **style: Any) -> None:
        shared = self.fitter.shared(side)
        labels = dict(zip(self.places[side], map(legible, names), strict=True)) | shared.labels
        shared.labels = dict(sorted(labels.items()))
        for axis in self.fitter.sharing_axes(side):
            axis.set_ticks(
                list(shared.labels),
                list(shared.labels.values()),
                parse_math=False,
                size=self.size,
                **style,
            )

    def _short(self, name: str) -> str:
        return shortened(name, 16 if self.is_narrow else 28)

    def label_rows(self, names: Sequence[str]) -> None:
        """Label the rows, which have their places."""
        self._label(names, "left")
        self.fitter.rows.append(self.ax.yaxis)

    def name_rows(self, names: Sequence[str]) -> None:
        """Label the rows with names that may be long."""
        self.label_rows(list(map(self._short, names)))

    def annotate_rows(self, texts: Sequence[str]) -> None:
        """Write a text to the right of each row."""
        right = self.ax.secondary_yaxis("right")
        right.spines["right"].set_visible(False)
        right.tick_params(length=0)
        right.yaxis.set_ticks(self.places["left"], texts, parse_math=False, size=self.size)
        self.fitter.rows.append(right.yaxis)

    def label_columns(self, names: Sequence[str], **turn: Any) -> None:
        """Label the columns, which have their places."""
        self._label(names, "bottom", **turn)
        self.fitter.columns.append(self.ax.xaxis)

    def label_values(self, label: str) -> None:
        """Say what the heights mean, and take away the frame."""
        self.ax.spines[["top", "right"]].set_visible(False)
        self.ax.tick_params(axis="y", labelsize=self.size)
        self.ax.set_ylabel(fill(label, 18) if self.is_narrow else label, size=self.size)

    def name_columns(self, names: Sequence[str]) -> None:
        """Label the columns, on a slant or upright if the names are too long to lie flat."""
        names = list(map(self._short, names))
        turn: dict[str, Any] = {}
        if max(map(len, names), default=0) * 0.68 * self.size > self.fitter.pitch("bottom"):
            slanted = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
            turn = {"rotation": 90} if self.is_narrow else slanted
        self.label_columns(names, **turn)

    def add_patterns(self, patterns: Sequence[Sketch], side: str) -> None:
        """Draw and name a pattern at each row, for the side "left", or else at each column."""
        from nx_motifs.plot.axes import Glyph

        self._key = Key(patterns)
        if side == "bottom":
            self.name_columns([pattern.name for pattern in patterns])
        elif self.is_narrow or self.fitter.pitch(side) < 20:
            self.name_rows([pattern.name for pattern in patterns])
        else:
            lines = (dict.fromkeys([p.brief, shortened(p.name)]) for p in patterns)
            self.label_rows(list(map("\n".join, lines)))
        placed = zip(patterns, self.places[side], strict=True)
        glyphs = [Glyph(figure_of(pattern, self._key), i, side) for pattern, i in placed]
        self.fitter.add_glyphs(glyphs, side)

    def write_cell(self, row: int, column: int, text: str, is_dark: bool, **style: Any) -> None:
        """Write in a cell of a heat map."""
        style |= {"color": "white" if is_dark else "black", "ha": "center", "va": "center"}
        self.fitter.cells.append(self.ax.text(column, row, text, size=9, **style))

    def add_color_bar(self, image: Any, label: str) -> None:
        """Put a heat map's scale on the right."""
        bar = self.ax.figure.colorbar(image, self.ax.inset_axes((1.03, 0, 0.04, 1)))
        bar.set_label(label, size=self.size)
        bar.ax.tick_params(labelsize=self.size)

    def caption(self, text: str) -> None:
        """Write under the axes."""
        from nx_motifs.plot.axes import wrapped

        self.ax.set_xlabel(
            wrapped(legible(text), 0.95 * self.width, self.size), size=self.size, parse_math=False
        )

    def finish(self, title: str, legend: bool, handles: Sequence[Any] = ()) -> Any:
        """Add the title, and a legend of some handles and of the colours. Return the axes."""
        self.fitter.add_heading(
            legible(title), [*handles, *_color_handles(self._key)] if legend else []
        )
        return self.ax


def draw_pattern(pattern: Sketch, ax: Any, legend: bool) -> Any:
    """Draw one pattern with its nodes numbered, and return the axes."""
    key = Key([pattern])
    handles_wanted = legend and bool(key.paints)
    ax = axes(ax, 4.6 if handles_wanted else 2.6, 3.3)
    from nx_motifs.plot.axes import Fitter, patches

    figure = figure_of(pattern, key, small_nodes=pattern.k < 8)
    for patch in patches(figure, 1, 0):
        ax.add_patch(patch)
    style = {"ha": "center", "va": "center_baseline"}
    for number, (z, _) in enumerate(figure.nodes):
        label = legible(pattern.labels[number]) if pattern.labels else str(number)
        style["color"] = "black" if pattern.role and number not in pattern.role else "white"
        if len(label) <= 2:
            ax.text(z.real, z.imag, label, size=min(9, 75 / pattern.k), parse_math=False, **style)
        else:  # It would not fit inside its node.
            y = z.imag + 1.9 * figure.radius * (1 if z.imag >= 0 else -1)
            beside = {"ha": "center", "va": "center"}
            ax.text(z.real, y, shortened(label, 14), size=8, parse_math=False, **beside)
    ax.set(xlim=(-EXTENT, EXTENT), ylim=(-EXTENT, EXTENT), aspect="equal")
    ax.set(frame_on=False, xticks=[], yticks=[])
    title = ax.set_title(shortened(pattern.name, 30), parse_math=False, size=10)
    if pattern.description != pattern.name:
        ax.set_xlabel(
            fill(legible(pattern.description), 40 if pattern.labels else 24),
            size=9,
            parse_math=False,
        )
    Fitter(ax).title = title
    if handles_wanted:
        handles = _color_handles(key)
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1), "ncols": 1 + len(handles) // 18}
        for label in ax.legend(handles=handles, frameon=False, fontsize=9, **place).get_texts():
            label.set_parse_math(False)
    return ax


def _node_labels(pattern: Pattern, labels: Any) -> tuple[str, ...]:
    """Return the text of each node, from True, an occurrence, or a row of a table of those."""
    if labels is True:
        return tuple(map(str, pattern.roles))
    if hasattr(labels, "keys"):
        if missing := [role for role in pattern.roles if role not in labels]:
            raise ValueError(f"labels has no node for the roles {listed(missing)}")
        return tuple(str(labels[role]) for role in pattern.roles)
    if isinstance(labels, str | Set) or not isinstance(labels, Iterable):
        raise TypeError(
            f"labels must be True, or some nodes in the order of the roles, not {labels!r}"
        )
    if len(texts := tuple(map(str, labels))) != pattern.k:
        raise ValueError(f"labels has {len(texts)} nodes, but the pattern has {pattern.k}")
    return texts


@explained
def draw_motif(
    motif: Any, ax: Any = None, *, labels: Any = None, by: str = "node", legend: bool = True
) -> Any:
    """Draw a pattern, with its nodes numbered as in `Motif.edges`, and return the matplotlib axes.

    A `Query` has its roles in place of numbers, and its conditions in the legend and the caption.

    Parameters
    ----------
    motif : pattern, or a column of a profile or a transformer
        A `Motif`, a `Query`, a name or a small graph. For an orbit, such as ``"paw:2"``, the rest
        of the pattern is drawn pale.
    labels : True or an occurrence, optional
        True writes each node's role. An occurrence writes its nodes: it is a tuple from
        `instances`, or a row of `occurrence_table`.
    by : {"node", "edge"}
        Whether an orbit is one of nodes or of edges. The columns of both have the same names.

    Examples
    --------
    >>> nx_motifs.draw_motif("ffl", labels=("galE", "galS", "crp")).get_title()
    '030T'
    >>> nx_motifs.draw_motif("paw:2").get_title()
    'paw:2'
    """
    column = as_column(motif, check_choice("by", by, ("node", "edge")))
    pattern = column[0] if isinstance(column, tuple) else column
    picture = column_sketch(column, by)
    if isinstance(column, tuple):
        description = f"{picture.description}; an orbit of {by}s"
        picture = replace(picture, name=column_name(column, by=by), description=description)
    if labels is not None and labels is not False:
        picture = replace(picture, labels=_node_labels(pattern, labels))
    return draw_pattern(picture, ax, legend)
