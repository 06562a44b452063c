"""A pattern as pictures see it: its paints, where its nodes and arrows go, and its SVG."""

import colorsys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from html import escape
from itertools import combinations, count
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_motifs.base.words import legible

_LONGEST_LABEL = 40  # characters
INK, GREY, PALE = "#2b2b2b", "#9a9a9a", "#c8c8c8"
# Okabe and Ito's, without their yellow, which is too faint on white.
BLUE, RED, GREEN, ORANGE, PINK, SKY = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#e69f00",
    "#cc79a7",
    "#56b4e9",
)
SERIES = [BLUE, RED, GREEN, ORANGE, PINK, SKY, INK, GREY]
VERDICT_WORDS = "motif", "antimotif", "local"
_OF_SIGNS = {"+": BLUE, "-": RED, "?": GREY, "+|-": PINK, "+|?": SKY, "-|?": ORANGE, "+|-|?": INK}
_MEANINGS = {
    **dict.fromkeys(("+", "1"), "activation"),
    **dict.fromkeys(("-", "-1"), "repression"),
    "?": "unknown",
    "+|-": "dual",
}
_TOLS = ["#332288", "#882255", "#999933", "#44aa99"]
Points = NDArray[np.complex128]
EXTENT = 1.25  # A drawing fits within this distance of the origin.


@dataclass(frozen=True)
class Sketch:
    """What it takes to draw and label a pattern. Colours are given as their text."""

    name: str
    description: str
    k: int
    directed: bool
    edges: tuple[tuple[int, int], ...]
    node_colors: tuple[str, ...]  # empty if there are none
    edge_colors: tuple[str, ...]
    # All colours of the pattern's graph, so that each has one paint in every picture of a result:
    # "node" or "edge", the text, and the sign that it means or else "".
    palette: tuple[tuple[str, str, str], ...]
    role: tuple[int, ...] = ()  # If there is one, the other nodes are drawn pale.
    role_edges: tuple[tuple[int, int], ...] = ()  # And so are the other edges.
    labels: tuple[str, ...] = ()  # of the nodes, in place of their numbers
    is_of_two_sides: bool = False  # whether its graph is two-sided
    either_way: tuple[tuple[int, int], ...] = ()  # edges that get no arrowhead

    @property
    def brief(self) -> str:
        """The description as it fits beside a bar.

        A query keeps only whether it is induced, and a long list of colours is left out.
        """
        if self.labels:
            return self.description.rpartition("; ")[2]
        is_short = len(self.description) <= _LONGEST_LABEL
        return self.description if is_short else self.description.partition(": ")[0]

    def __str__(self) -> str:
        return self.name


def faded(paint: str) -> str:
    """Return a paint that is mixed with so much white that it recedes, and still can be told."""
    if paint == INK:
        return PALE
    return "#" + "".join(f"{(part + 2 * 255) // 3:02x}" for part in bytes.fromhex(paint[1:]))


def _free_paints(taken: set[str]) -> Iterator[str]:
    """Yield the safe paints, and then others that are at least distinct."""
    yield from (p for p in (GREEN, ORANGE, PINK, SKY, BLUE, RED, *_TOLS) if p not in taken)
    for i in count():
        shade = colorsys.hsv_to_rgb(i * 0.618 % 1, 0.5 + i % 3 / 5, 0.55 + i % 2 * 0.35)
        yield "#" + "".join(f"{round(255 * part):02x}" for part in shade)


class Key:
    """The paint of each colour that some patterns show. Signs always get the same.

    Attributes
    ----------
    paints, signs : dict
        By ``"node"`` or ``"edge"``, and the colour's text.
    """

    def __init__(self, patterns: Iterable[Sketch]) -> None:
        patterns = list(patterns)
        self._directed = any(pattern.directed for pattern in patterns)
        entries = {entry for pattern in patterns for entry in pattern.palette}
        ordered = sorted(entries, key=lambda entry: (entry[0] != "node", entry[1]))
        self.signs = {(part, text): sign for part, text, sign in ordered}
        free = _free_paints({_OF_SIGNS[sign] for sign in self.signs.values() if sign})
        paints = {entry: _OF_SIGNS.get(sign) or next(free) for entry, sign in self.signs.items()}
        shown = {("node", text) for pattern in patterns for text in pattern.node_colors}
        shown |= {("edge", text) for pattern in patterns for text in pattern.edge_colors}
        self.paints = {entry: paint for entry, paint in paints.items() if entry in shown}

    def label(self, part: str, text: str) -> str:
        """Return a colour's line in a legend."""
        words = _MEANINGS.get(text, "") if self._directed and self.signs[part, text] else ""
        return f"{part} {text}" + (f" ({words})" if words else "")


def verdict_paints(patterns: list[Sketch], words: Sequence[str] = VERDICT_WORDS) -> dict[str, str]:
    """Return the paints of bars. Where patterns have colours, bars leave the hues to them."""
    colored = any(pattern.node_colors or pattern.edge_colors for pattern in patterns)
    paints = (
        ("#4a4a4a", "#808080", "#b0b0b0", "#e0e0e0") if colored else (BLUE, RED, "#a3cbe5", GREY)
    )
    return dict(zip(words, paints, strict=False)) | {"": paints[-1]}


class Figure(NamedTuple):
    """Shapes, each with its paint. Points are complex numbers."""

    radius: float
    nodes: list[tuple[complex, str]]
    lines: list[tuple[complex, complex, str]]
    heads: list[tuple[list[complex], str]]


def _cross(a: complex, b: complex) -> float:
    return (a.conjugate() * b).imag


def _crossings(at: Points, edges: list[tuple[int, int]]) -> int:
    def separates(u: int, v: int, x: int, y: int) -> bool:
        return _cross(at[v] - at[u], at[x] - at[u]) * _cross(at[v] - at[u], at[y] - at[u]) < -1e-9

    return sum(separates(*e, *f) and separates(*f, *e) for e, f in combinations(edges, 2))


def _clearance(at: Points, edges: list[tuple[int, int]]) -> float:
    """Return the least distance from a node to an edge that is not its own."""
    gaps = [np.inf]
    for u, v in edges:
        others = np.delete(at, [u, v])
        along = np.clip(((others - at[u]) / (at[v] - at[u] + 1e-12)).real, 0, 1)
        gaps += list(abs(others - at[u] - along * (at[v] - at[u])))
    return float(min(gaps))


@lru_cache(maxsize=4096)
def _positions(k: int, directed: bool, arcs: tuple[tuple[int, int], ...]) -> Points:
    """Use springs where they leave room, and else a circle in the order that crosses least."""
    if k == 1:
        return np.zeros(1, complex)
    H = nx.empty_graph(k)
    H.add_edges_from(arcs)
    edges = list(H.edges)
    ring = np.exp(2j * np.pi * (np.arange(k) / k + (0.375 if k == 4 else 0.5 if k == 2 else 0.25)))
    orders = [list(nx.dfs_preorder_nodes(H, start)) for start in reversed(range(k))]

    def ugliness(at: Points) -> tuple[int, float]:
        return _crossings(at, edges), round(sum(abs(at[u] - at[v]) for u, v in edges), 6)

    best = min((ring[np.argsort(order)] for order in orders), key=ugliness)
    room = min(1.0, 4.2 / k) if directed else min(0.62, 3.4 / k)  # Arrowheads need more.
    if k > 3:
        start = {node: (z.real + 0.01 * node, z.imag) for node, z in enumerate(best)}
        sprung = np.array([complex(*xy) for xy in nx.kamada_kawai_layout(H, pos=start).values()])
        sprung = sprung / np.exp(0.5j * np.angle((sprung**2).sum() + 1e-3))  # the long way across
        sprung = _centered(sprung)
        if _clearance(sprung, edges) > room and _crossings(sprung, edges) <= _crossings(
            best, edges
        ):
            best = sprung
    return _centered(best)


def _top_row(pattern: Sketch) -> tuple[int, ...] | None:
    """Return the upper side of a two-sided pattern, or None for any other.

    A pattern is two-sided if its graph is, or if it has two colours of node and no edge within one.
    Of the two sides, the upper has the first colour, or else the arcs' tails, or else fewer nodes.
    """
    colors = pattern.node_colors
    alternates = len(set(colors)) == 2 and all(colors[u] != colors[v] for u, v in pattern.edges)
    if alternates:
        return tuple(node for node, color in enumerate(colors) if color == min(colors))
    if not pattern.is_of_two_sides or not nx.is_bipartite(H := nx.Graph(pattern.edges)):
        return None
    tails = [u for u, _ in pattern.edges] if pattern.directed else []
    sides = (tuple(sorted(side)) for side in nx.bipartite.sets(H))
    return min(sides, key=lambda side: (-sum(u in side for u in tails), len(side), side))


@lru_cache(maxsize=4096)
def _in_two_rows(k: int, top: tuple[int, ...], arcs: tuple[tuple[int, int], ...]) -> Points:
    """Lay each side out in a row, in an order with few crossings."""
    H = nx.Graph(arcs)
    edges = list(H.edges)

    def layout(start: int) -> Points:
        order = list(nx.dfs_preorder_nodes(H, start))
        at = np.zeros(k, complex)
        pitch = min(2 / max(len(top) - 1, k - len(top) - 1, 1), 1.5)
        for is_top, height in (True, 0.8j), (False, -0.8j):
            row = [node for node in order if (node in top) == is_top]
            at[row] = pitch * (np.arange(len(row)) - (len(row) - 1) / 2) + height
        return at

    return min(map(layout, range(k)), key=lambda at: _crossings(at, edges))


def _centered(at: Points) -> Points:
    at = at - complex(at.real.max() + at.real.min(), at.imag.max() + at.imag.min()) / 2
    return at / max(abs(at.real).max(), abs(at.imag).max())


def _arrowhead(tip: complex, ahead: complex) -> tuple[list[complex], complex]:
    """Return the corners of a head, and where its line ends. `ahead` is as long as a radius."""
    base = tip - 1.6 * ahead
    return [tip, base + 0.75j * ahead, base - 0.75j * ahead], base + 0.2 * ahead


def _bar(tip: complex, ahead: complex) -> tuple[list[complex], complex]:
    """Return the same for repression, whose head is a bar that stops short of the node."""
    front, back = tip - 0.55 * ahead, tip - 1.05 * ahead
    across = 1j * ahead
    return [front + across, front - across, back - across, back + across], front - 0.1 * ahead


def figure_of(pattern: Sketch, key: Key, *, small_nodes: bool = False) -> Figure:
    """Lay a pattern out."""
    radius = min(0.22, 1.15 / pattern.k)
    if (top := _top_row(pattern)) is None:
        at = _positions(pattern.k, pattern.directed, pattern.edges).tolist()
    else:
        at = _in_two_rows(pattern.k, top, pattern.edges).tolist()
        radius = min(radius, 0.85 / max(len(top) - 1, pattern.k - len(top) - 1, 1))
    radius *= 0.7 if small_nodes else 1
    node_paints = [key.paints.get(("node", c), INK) for c in pattern.node_colors] or [
        INK
    ] * pattern.k
    edges = pattern.edges
    edge_paints = [key.paints.get(("edge", c), INK) for c in pattern.edge_colors] or [INK] * len(
        edges
    )
    if pattern.role:
        node_paints = [p if i in pattern.role else faded(p) for i, p in enumerate(node_paints)]
    if pattern.role_edges:
        paired = zip(edges, edge_paints, strict=True)
        edge_paints = [p if edge in pattern.role_edges else faded(p) for edge, p in paired]
    figure = Figure(radius, list(zip(at, node_paints, strict=True)), [], [])
    represses = [key.signs.get(("edge", c)) == "-" for c in pattern.edge_colors] or [False] * len(
        edges
    )
    for (u, v), paint, is_barred in zip(edges, edge_paints, represses, strict=True):
        ahead = (at[v] - at[u]) / abs(at[v] - at[u]) * radius
        # The arcs of a mutual edge run side by side if their paints could differ.
        may_differ = pattern.edge_colors or pattern.role_edges
        aside = 0.55j * ahead if may_differ and (v, u) in edges else 0
        begin, end = at[u] + aside, at[v] + aside
        if pattern.directed and (u, v) not in pattern.either_way:
            tip = end - ahead
            begin = begin + ahead * (2.4 if (v, u) in edges and not aside else 0.8)
            corners, end = _bar(tip, ahead) if is_barred else _arrowhead(tip, ahead)
            figure.heads.append((corners, paint))
        figure.lines.append((begin, end, paint))
    return figure


def _point(z: complex) -> str:
    return f"{z.real:.2f},{-z.imag:.2f}"


def pattern_svg(pattern: Sketch, size: int, key: Key | None = None) -> str:
    """Return a square drawing, `size` pixels wide."""
    figure = figure_of(pattern, key or Key([pattern]))
    width = figure.radius * 0.42
    shapes = [
        *(
            f'<path d="M{_point(a)} {_point(b)}" stroke="{paint}" stroke-width="{width:.3f}"/>'
            for a, b, paint in figure.lines
        ),
        *(
            f'<polygon points="{" ".join(map(_point, corners))}" fill="{paint}"/>'
            for corners, paint in figure.heads
        ),
        *(
            f'<circle cx="{z.real:.2f}" cy="{-z.imag:.2f}" r="{figure.radius:.3f}" fill="{paint}"/>'
            for z, paint in figure.nodes
        ),
    ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{size}" height="{size}" role="img" '
        f'viewBox="{-EXTENT} {-EXTENT} {2 * EXTENT} {2 * EXTENT}" '
        'style="vertical-align:middle;flex:none;background:#fff;border-radius:4px">'
        f"<title>{escape(legible(pattern.name))}</title>{''.join(shapes)}</svg>"
    )
