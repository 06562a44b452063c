"""Choosing among the ways to search, by probing each in the graph.

All ways give the same counts. The probes have a fixed seed, so that the order in which occurrences
are listed depends on the graph alone.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nx_motifs.core.queries.template import Template
from nx_motifs.counting.chosen.itineraries import Itinerary, itineraries, ranked_itineraries
from nx_motifs.counting.chosen.routes import able_nodes, start_of
from nx_motifs.counting.engines.prepared import Prepared
from nx_motifs.kernels.chosen.search import probe
from nx_motifs.kernels.graph import degrees
from nx_motifs.runtime.control import Control

NS_PER_STEP = 1.2
_SETUP = 300_000  # steps that it takes to make and probe a route, and some more for each node
_SETUP_BY_NODE = 20
_SHARE_TO_PLAN = 0.08  # Planning may cost this share of the best search so far.
_LEAST_PROBED, _MOST_PROBED = 100_000, 30_000_000  # steps
_LEAST_HUBS_PROBED = 150
_STEPS_PER_PROBE = 500  # A probe takes at least about so many steps.
_WAYS_OF_AN_ORBIT = 3  # So many itineraries of each orbit are probed for a ranked search.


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
        # The probes that meet a hub must leave time for the others.
        longest_row = int(degrees(graph.rows()[0]).max(initial=0))
        self.least_effort = max(_LEAST_PROBED, _LEAST_HUBS_PROBED * longest_row)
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
    planner.consider(planner.probe(first))
    if planner.best.steps * times > 1000 * planner.least_effort:  # Look more closely.
        planner.best = planner.probe(first)
    if planner.may_go_on:
        planner.consider_ranked(ranked_itineraries(template, is_whole=bool(needed)))
    while planner.may_go_on and (way := next(ways, None)):
        planner.consider(planner.probe(way))
    return planner.best
