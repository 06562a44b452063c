"""Choosing among the ways to search by probing each, and the tables with which a kernel follows it.

All ways give the same counts. The probes have a fixed seed, so that the order in which occurrences
are listed depends on the graph alone.
"""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.core.queries.template import Need, Template
from nx_motifs.counting.chosen.itineraries import (
    Itinerary,
    binomials,
    field_bits,
    fringe_factors,
    itineraries,
    ranked_itineraries,
)
from nx_motifs.counting.engines.interface import Prepared
from nx_motifs.graphs.network import Network
from nx_motifs.graphs.palette import spell
from nx_motifs.kernels.chosen.search import (
    CLASS_BITS,
    LEVEL,
    Route,
    Searcher,
    make_searcher,
    probe,
)
from nx_motifs.kernels.graph import Graph, degrees
from nx_motifs.runtime.workers import Control

NS_PER_STEP = 1.2
_SETUP = 300_000  # steps that it takes to make and probe a route, and some more for each node
_SETUP_BY_NODE = 20
_SHARE_TO_PLAN = 0.08  # Planning may cost this share of the best search so far.
_LEAST_PROBED, _MOST_PROBED = 100_000, 30_000_000  # steps
_LEAST_HUBS_PROBED = 150
_STEPS_PER_PROBE = 500  # A probe takes at least about so many steps.
_WAYS_OF_AN_ORBIT = 3  # So many itineraries of each orbit are probed for a ranked search.


class Start(NamedTuple):
    """All that a thread, or another process, needs to begin a search."""

    graph: Graph
    route: Route
    roots: Array
    marks: Array
    able: Array

    def searcher(self, split: int = 0, stride: int = 1, part: int = 0) -> Searcher:
        """Return one share of the search, with marks of its own."""
        share = split, stride, part
        return make_searcher(self.route, self.roots, self.marks.copy(), self.able, share)


def nodes_that_meet(network: Network, need: Need) -> Array:
    """Tell for each node whether it is what a role needs."""
    meets = np.ones(len(network.nodes), bool)
    if need.color is not None:
        is_it = np.array([spell(color) == need.color for color in network.palette.nodes or [0]])
        meets = is_it[network.edges.colors]
    for key in need.keys:
        assert network.marks is not None
        meets &= network.marks.nodes[key]
    return meets


def arc_positions(graph: Prepared) -> Array:
    """Return where each of a network's `arcs` is in its rows; if undirected, both ways."""

    def find() -> Array:
        rows, number = graph.rows()
        keys = np.arange(graph.n_nodes).repeat(degrees(rows)) << 32 | rows.targets
        tails, heads = (number[ends].astype(np.int64) for ends in graph.network.arcs()[:2])
        ways = [(tails, heads), (heads, tails)][: 2 - graph.palette.directed]
        return np.array([keys.searchsorted(u << 32 | v) for u, v in ways])

    return graph.once("arcs", find)


class ArcKinds(NamedTuple):
    """What each class of a network's arcs is. Networks that agree in it share their tables."""

    directed: bool
    colors: tuple[str, ...]
    conditions: tuple[tuple[Hashable, tuple[bool, ...]], ...]  # each key, and who meets it

    def that_meet(self, need: Need) -> Array:
        """Tell whether no arc will do, and then whether one of each class will."""
        meets = dict(self.conditions)
        suits = [
            need.is_present is not False
            and need.color in (None, color)
            and all(meets[key][i] for key in need.keys)
            for i, color in enumerate(self.colors)
        ]
        return np.array([not need.is_present, *suits])

    def links_that_meet(self, template: Template, u: int, v: int) -> Array:
        """Tell for each link whether it may lead from one role's node to another's."""
        forward = self.that_meet(template.arcs[u][v])
        if not self.directed:
            return forward
        joined = np.logical_and if template.has_direction(u, v) else np.logical_or
        return joined.outer(self.that_meet(template.arcs[v][u]), forward).ravel()


def arc_kinds(network: Network) -> ArcKinds:
    """Return what each class of a network's arcs is."""
    marks = network.marks
    colors = list(map(spell, (marks.palette if marks else network.palette).edges or [0]))
    if marks is None:
        return ArcKinds(network.palette.directed, tuple(colors), ())
    return ArcKinds(
        network.palette.directed,
        tuple(colors[color] for color in marks.color_of),
        tuple((key, tuple(met.tolist())) for key, met in marks.edges.items()),
    )


def _fields(way: Itinerary) -> dict[int, int]:
    """Return the least bit of each role's field. One role stands for each class."""
    units = {roles[0]: 1 << CLASS_BITS * i for i, roles in enumerate(way.classes)}
    shift = CLASS_BITS * len(way.classes)
    for level, role in enumerate(way.core[1:], 1):
        units[role] = 1 << shift
        shift += field_bits(level)
    return units


@lru_cache(maxsize=1024)
def _tables(way: Itinerary, kinds: ArcKinds) -> tuple[Array, Array, Array]:
    """Return a route's levels but for their limits, its changes, and the classes that are kept."""
    template, core = way.template, way.core
    units = _fields(way)
    n_links = (len(kinds.colors) + 1) ** (1 + kinds.directed)
    levels = np.zeros(len(core), LEVEL)
    changes = np.zeros((len(core), n_links), np.int64)
    kept = np.zeros((len(core), n_links), np.uint8)
    offset = 0
    for level, role in enumerate(core):
        own = 0
        field = units.get(role, 0) * ((1 << field_bits(level)) - 1)
        anchors = sum(1 << i for i in range(level) if template.are_linked(role, core[i]))
        ordered = (way.after[level], -1) if way.is_rising else (-1, way.after[level])
        before = offset
        for i, later in enumerate([*(roles[0] for roles in way.classes), *core[level + 1 :]]):
            suits = kinds.links_that_meet(template, role, later)
            # A node that is no neighbour has the link 0. The others differ from it by `changes`.
            changes[level] += units[later] * (int(suits[0]) - suits.astype(np.int64))
            offset += 0 if suits[0] else units[later]
            own += units[later] if suits[0] else 0
            if i < len(way.classes):
                kept[level] |= suits.astype(np.uint8) << i
        levels[level] = field, before, own, anchors, *ordered, 0
    return levels, changes, kept


def able_nodes(graph: Prepared, template: Template, role: int) -> Array:
    """Tell for each row of a graph whether its node's attributes and degree suit a role."""
    need, least = template.nodes[role], len(template.neighbours(role))

    def find() -> Array:
        rows, number = graph.rows()
        able = np.empty(graph.n_nodes, bool)
        able[number] = nodes_that_meet(graph.network, need)
        return able & (degrees(rows) >= least)

    return graph.once((need, least), find)


def start_of(way: Itinerary, graph: Prepared) -> Start:
    """Return the search along an itinerary, at its start."""
    rows, _ = graph.rows()
    template = way.template
    levels, changes, kept = _tables(way, graph.once(ArcKinds, lambda: arc_kinds(graph.network)))
    falling = graph.once("falling degrees", lambda: -degrees(rows))
    levels = levels.copy()
    least_degrees = [-len(template.neighbours(role)) for role in way.core]
    levels["limit"] = falling.searchsorted(least_degrees, "right")
    marks = np.zeros(graph.n_nodes, np.int64)
    for role, unit in _fields(way).items():
        marks += unit * ~able_nodes(graph, template, role)
    classes = np.zeros(graph.n_nodes, np.uint8)
    for i, roles in enumerate(way.classes):
        classes |= able_nodes(graph, template, roles[0]).view(np.uint8) << i
    sizes = tuple(map(len, way.classes))
    extent = (-int(falling.min(initial=0)), max(sizes)) if sizes else (0, 0)
    route = Route(
        way.is_ranked,
        len(sizes),
        levels,
        changes,
        kept,
        np.array(sizes, np.int64),
        fringe_factors(sizes),
        binomials(*extent),
        binomials(*extent, float),
    )
    roots = np.flatnonzero(able_nodes(graph, template, way.core[0]))
    return Start(rows, route, roots, marks, np.bincount(classes, minlength=1 << len(sizes)))


class SearchPlan(NamedTuple):
    """Itineraries that between them find every occurrence, and their predicted steps."""

    ways: tuple[Itinerary, ...]
    steps: float


def predicted_steps(way: Itinerary, graph: Prepared, effort: float) -> float:
    """Estimate a search from probes of about so many steps, half of which begin at hubs."""
    start = start_of(way, graph)
    if not len(start.roots):
        return 0
    degree = degrees(start.graph)[start.roots].astype(float)
    weights = degree / degree.sum() + degree**2 / (degree @ degree)
    size = int(effort // _STEPS_PER_PROBE)
    # Multiples of the golden ratio spread evenly, however few of them there is time for.
    lots = np.arange(1, size + 1) * 0.6180339887498949 % 1 * weights.sum()
    drawn = weights.cumsum().searchsorted(lots).clip(max=len(weights) - 1)
    below = np.zeros(size)
    searcher = start._replace(roots=start.roots[drawn]).searcher()
    done = probe(start.graph, start.route, searcher, int(effort), below)
    return float((below / weights[drawn])[:done].mean() * weights.sum())


def _roots_by_promise(template: Template, graph: Prepared) -> list[int]:
    """Return the roles, first those that few nodes can play and that have many edges."""

    def candidates(role: int) -> float:
        return able_nodes(graph, template, role).sum() / len(template.neighbours(role))

    return sorted(range(template.k), key=candidates)


class _Planner:
    """Probes one way after another, while that is a small share of the search."""

    def __init__(self, graph: Prepared, times: float, control: Control) -> None:
        self._graph = graph
        self._times = times
        self._control = control
        self._spent = 0.0
        self.longest_row = int(degrees(graph.rows()[0]).max(initial=0))
        # The probes that meet a hub must leave time for the others.
        self.least_effort = max(_LEAST_PROBED, _LEAST_HUBS_PROBED * self.longest_row)
        self.best = SearchPlan((), np.inf)

    @property
    def may_go_on(self) -> bool:
        return self._spent < _SHARE_TO_PLAN * self._times * self.best.steps

    def probe(self, way: Itinerary) -> SearchPlan:
        self._control.check()
        known = self._times * self.best.steps if self.best.ways else 0
        effort = min(max(known / 500, self.least_effort), _MOST_PROBED)
        self._spent += effort + _SETUP + _SETUP_BY_NODE * self._graph.n_nodes
        return SearchPlan((way,), predicted_steps(way, self._graph, effort))

    def consider(self, plan: SearchPlan) -> None:
        self.best = plan if plan.steps < self.best.steps else self.best

    def consider_ranked(self, by_orbit: list[Iterator[Itinerary]]) -> None:
        plan = SearchPlan((), 0)
        for ways in by_orbit:
            tried = []
            for way in ways:
                tried.append(self.probe(way))
                if len(tried) == _WAYS_OF_AN_ORBIT or not self.may_go_on:
                    break
            best = min(tried, key=lambda one: one.steps)
            plan = SearchPlan(plan.ways + best.ways, plan.steps + best.steps + _SETUP / 3)
            if plan.steps > self.best.steps:
                return
        self.consider(plan)


def plan_search(
    template: Template, graph: Prepared, needed: frozenset[int], control: Control, times: float = 1
) -> SearchPlan:
    """Return a quick plan whose cores hold the `needed` roles. It will be run so many `times`."""
    planner = _Planner(graph, times, control)
    ways = itineraries(template, needed, _roots_by_promise(template, graph))
    first = next(ways)
    most = graph.n_nodes * planner.longest_row ** (template.k - 1)
    if most < _SETUP / times:  # A probe would take longer than the search.
        return SearchPlan((first,), most)
    planner.consider(planner.probe(first))
    if planner.best.steps * times > 1000 * planner.least_effort:  # Look more closely.
        planner.best = planner.probe(first)
    if planner.may_go_on:
        planner.consider_ranked(ranked_itineraries(template, is_whole=bool(needed)))
    while planner.may_go_on and (way := next(ways, None)):
        planner.consider(planner.probe(way))
    return planner.best
