"""What each node and each pair of an occurrence must be, and the symmetries that keep all that."""

from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar

Member = TypeVar("Member", bound=Hashable)
Pair = tuple[int, int]


class Need(NamedTuple):
    """What is asked of a node, or of the arc from one node to another."""

    is_present: bool | None = True  # None if it does not matter
    color: str | None = None  # as `spell` gives it
    keys: frozenset[Hashable] = frozenset()  # of its conditions in a network's `Marks`
    either_way: bool = False  # If so, the arc back has the same need, and one of the two will do.


FREE, ABSENT = Need(None), Need(False)


class Template(NamedTuple):
    """A pattern or a query in plain values. An undirected edge is an arc each way."""

    directed: bool
    nodes: tuple[Need, ...]
    arcs: tuple[tuple[Need, ...], ...]

    @property
    def k(self) -> int:
        """The number of roles."""
        return len(self.nodes)

    def are_linked(self, u: int, v: int) -> bool:
        """Tell whether two roles must have an arc, either way."""
        return bool(self.arcs[u][v].is_present or self.arcs[v][u].is_present)

    def neighbours(self, role: int) -> set[int]:
        """Return the roles that one must be linked to."""
        return {other for other in range(self.k) if self.are_linked(role, other)}

    def edges(self) -> list[Pair]:
        """Return the arcs that must be there. An edge without direction has rising ends."""
        pairs = ((u, v) for u in range(self.k) for v in range(self.k) if self.arcs[u][v].is_present)
        return [(u, v) for u, v in pairs if u < v or self.has_direction(u, v)]

    def has_direction(self, u: int, v: int) -> bool:
        """Tell whether an edge is asked for in one direction."""
        return self.directed and not self.arcs[u][v].either_way


def make_template(
    directed: bool, nodes: Sequence[Need], arcs: dict[Pair, Need], induced: bool
) -> Template:
    """Return a template. The pairs that are not named are absent if it is `induced`, or free."""
    arcs = arcs | {(v, u): need for (u, v), need in arcs.items() if need.either_way or not directed}
    other = ABSENT if induced else FREE
    roles = range(len(nodes))
    rows = (tuple(FREE if u == v else arcs.get((u, v), other) for v in roles) for u in roles)
    return Template(directed, tuple(nodes), tuple(rows))


@lru_cache(maxsize=256)
def _as_colored_graph(template: Template) -> tuple[Any, list[int]]:
    """Return a graph with the same symmetries. Arcs become vertices, which igraph can colour."""
    import igraph

    k = template.k
    pairs = [(u, v) for u in range(k) for v in range(k) if template.are_linked(u, v)]
    others = [(u, v) for u in range(k) for v in range(k) if u != v and (u, v) not in pairs]
    if len({template.arcs[u][v] for u, v in others}) > 1:
        pairs += others
    halves = [half for i, (u, v) in enumerate(pairs) for half in ((u, k + i), (k + i, v))]
    needs = [*(("node", need) for need in template.nodes), *(template.arcs[u][v] for u, v in pairs)]
    numbers: dict[Any, int] = {}
    colors = [numbers.setdefault(need, len(numbers)) for need in needs]
    return igraph.Graph(k + len(pairs), halves, directed=True), colors


class Group(NamedTuple):
    """Some of a template's symmetries."""

    size: int
    generators: list[list[int]]

    def orbit(self, role: int) -> list[int]:
        """Return the roles that one can be taken to, itself first."""
        found = [role]
        for member in found:
            found += sorted({generator[member] for generator in self.generators} - set(found))
        return found

    def edge_orbit(self, edge: Pair, directed: bool) -> list[Pair]:
        """Return the same for an edge, whose ends are in rising order unless it is directed."""
        found = [edge]
        for u, v in found:
            images = {(generator[u], generator[v]) for generator in self.generators}
            found += sorted({(a, b) if directed or a < b else (b, a) for a, b in images} - {*found})
        return found


@lru_cache(maxsize=1 << 14)
def symmetries(
    template: Template, fixed: frozenset[int] = frozenset(), kept: frozenset[int] = frozenset()
) -> Group:
    """Return the symmetries that move no `fixed` role, and take the `kept` ones to each other."""
    graph, colors = _as_colored_graph(template)
    k = template.k
    marks = [2 + role if role in fixed else role in kept for role in range(k)]
    colors = [color * (k + 2) + (marks[i] if i < k else 0) for i, color in enumerate(colors)]
    generators = [generator[:k] for generator in graph.automorphism_group(color=colors)]
    return Group(int(graph.count_automorphisms(color=colors)) if generators else 1, generators)


def _distinct(orbits: Iterable[list[Member]]) -> tuple[tuple[Member, ...], ...]:
    return tuple(dict.fromkeys(tuple(sorted(orbit)) for orbit in orbits))  # type: ignore[type-var]


@lru_cache(maxsize=4096)
def node_orbits(template: Template) -> tuple[tuple[int, ...], ...]:
    """Return the sets of roles that are alike, in the order of their least members."""
    return _distinct(map(symmetries(template).orbit, range(template.k)))


@lru_cache(maxsize=4096)
def edge_orbits(template: Template) -> tuple[tuple[Pair, ...], ...]:
    """Return the sets of edges that are alike, in the order of their first members."""
    group = symmetries(template)
    return _distinct(
        group.edge_orbit(edge, template.has_direction(*edge)) for edge in template.edges()
    )
