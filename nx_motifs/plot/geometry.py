"""Where a pattern's nodes, edges and arrowheads go, and in which colours, for any renderer."""

import colorsys
from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_motifs.plot.sketch import Sketch

Points = NDArray[np.complex128]
INK, BLUE, RED, GREY = "#2b2b2b", "#0072b2", "#d55e00", "#9a9a9a"
SERIES = [BLUE, RED, "#009e73", "#e69f00", "#cc79a7", "#56b4e9", INK, GREY]  # of Okabe and Ito
_PALE = "#c8c8c8"
EXTENT = 1.25  # A drawing fits within this distance of the origin.
_SIGNS = {"+": BLUE, "-": RED, "?": GREY}
_HUES = ["#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#7b3294", "#8c510a", "#b8b800"]


class Key:
    """The paint of each colour in some patterns. Signs always get the same."""

    def __init__(self, patterns: Iterable[Sketch]) -> None:
        patterns = list(patterns)
        nodes = {color for pattern in patterns for color in pattern.node_colors}
        edges = {color for pattern in patterns for color in pattern.edge_colors}
        entries = [("node", text) for text in sorted(nodes)] + [
            ("edge", text) for text in sorted(edges)
        ]
        others = [entry for entry in entries if entry[1] not in _SIGNS]
        self.paints = {
            entry: _SIGNS.get(entry[1]) or _paint(others.index(entry)) for entry in entries
        }


def _paint(number: int) -> str:
    if number < len(_HUES):
        return _HUES[number]
    shade = colorsys.hsv_to_rgb(number * 0.618 % 1, 0.5 + number % 3 / 5, 0.55 + number % 2 * 0.35)
    return "#" + "".join(f"{round(255 * part):02x}" for part in shade)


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


def _centered(at: Points) -> Points:
    at = at - complex(at.real.max() + at.real.min(), at.imag.max() + at.imag.min()) / 2
    return at / max(abs(at.real).max(), abs(at.imag).max())


def figure_of(pattern: Sketch, key: Key, *, small_nodes: bool = False) -> Figure:
    """Lay a pattern out."""
    at = _positions(pattern.k, pattern.directed, pattern.edges).tolist()
    radius = min(0.22, 1.15 / pattern.k) * (0.7 if small_nodes else 1)
    node_paints = [key.paints["node", c] for c in pattern.node_colors] or [INK] * pattern.k
    edges = pattern.edges
    edge_paints = [key.paints["edge", c] for c in pattern.edge_colors] or [INK] * len(edges)
    if pattern.role:
        node_paints = [p if i in pattern.role else _PALE for i, p in enumerate(node_paints)]
    if pattern.role_edges:
        paired = zip(edges, edge_paints, strict=True)
        edge_paints = [p if edge in pattern.role_edges else _PALE for edge, p in paired]
    figure = Figure(radius, list(zip(at, node_paints, strict=True)), [], [])
    for (u, v), paint in zip(edges, edge_paints, strict=True):
        ahead = (at[v] - at[u]) / abs(at[v] - at[u]) * radius
        # The arcs of a mutual edge run side by side if their paints could differ.
        may_differ = pattern.edge_colors or pattern.role_edges
        aside = 0.55j * ahead if may_differ and (v, u) in edges else 0
        begin, end = at[u] + aside, at[v] + aside
        if pattern.directed:
            tip = end - ahead
            begin = begin + ahead * (2.4 if (v, u) in edges and not aside else 0.8)
            end = tip - 1.6 * ahead
            figure.heads.append(([tip, end + 0.75j * ahead, end - 0.75j * ahead], paint))
            end += 0.2 * ahead
        figure.lines.append((begin, end, paint))
    return figure
