"""Where a pattern's nodes, edges and arrowheads go, and in which colours, for any renderer."""

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_motifs.plot.paints import INK, Key, faded
from nx_motifs.plot.sketch import Sketch

Points = NDArray[np.complex128]
EXTENT = 1.25  # A drawing fits within this distance of the origin.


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
        if pattern.directed:
            tip = end - ahead
            begin = begin + ahead * (2.4 if (v, u) in edges and not aside else 0.8)
            corners, end = _bar(tip, ahead) if is_barred else _arrowhead(tip, ahead)
            figure.heads.append((corners, paint))
        figure.lines.append((begin, end, paint))
    return figure
