"""The type of a pattern with roles and conditions."""

from collections.abc import Hashable, Iterator, Mapping
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import Any, ClassVar, Self

import networkx as nx

from nx_motifs.core.colors import Color, Palette, spell
from nx_motifs.core.given_patterns import as_motif
from nx_motifs.core.motif import Motif, sketch
from nx_motifs.core.queries import draft, template
from nx_motifs.core.queries.conditions import Condition
from nx_motifs.core.queries.template import ABSENT, Need, Pair, Template, make_template
from nx_motifs.core.queries.text import is_written_out
from nx_motifs.core.signs import sign_of_color
from nx_motifs.plot.sketch import Sketch
from nx_motifs.plot.svg import pattern_svg
from nx_motifs.storage.states import Packing, Stored

Conditions = dict[int | Pair, tuple[Condition, ...]]  # by role, and by each edge that must be there
HAS_LOOP, HAS_NO_LOOP = "has a self-loop", "has no self-loop"


def _pack(conditions: Conditions) -> dict[Any, list[tuple[Any, ...]]]:
    return {owner: list(map(tuple, each)) for owner, each in conditions.items()}


def _unpack(packed: dict[Any, list[tuple[Any, ...]]]) -> Conditions:
    return {owner: tuple(map(Condition._make, each)) for owner, each in packed.items()}


class Query(Stored):
    """A pattern with roles of your own, conditions on them, and edges that must be absent.

    It goes wherever one pattern does. An occurrence is an assignment of nodes to the roles, up to
    the symmetries that keep edges and conditions. Two conditions are the same if they have equal
    values, or the very same function.

    Parameters
    ----------
    pattern : str, Motif or networkx graph
        Text with ``->``, ``<->`` or ``--`` for edges, and ``!->`` or ``!--`` for edges that must be
        absent; ``a -> a`` asks for a self-loop. Or a small graph, whose attributes are conditions.
        Or anything that names a `Motif`, whose roles it then has.
    where : dict, optional
        From a role, or a pair of roles, to a dict of conditions on attributes. Each is a value, a
        set of values, or a function of the value. A role without conditions matches any node. An
        edge that was merged from several meets a condition if any of its values does.
    induced : bool
        If False, the nodes may have further edges among them. If True they may have none, whatever
        its attributes.
    name : str, optional
        For tables and figures. By default it is the pattern.

    Attributes
    ----------
    roles : tuple
        The nodes, in the order in which they first appear.
    name : str
    directed : bool
    induced : bool

    Examples
    --------
    >>> bridge = nx_motifs.Query(
    ...     "a -- b, b -- c", where={"a": {"club": "Mr. Hi"}, "c": {"club": "Officer"}}
    ... )
    >>> nx_motifs.census(nx.karate_club_graph(), motifs=bridge)[bridge]
    128
    """

    _PACKINGS: ClassVar = {"_conditions": Packing(_pack, _unpack)}

    def __init__(
        self,
        pattern: Any,
        *,
        where: Mapping[Any, Mapping[Any, Any]] | None = None,
        induced: bool = True,
        name: str | None = None,
    ) -> None:
        if induced not in (True, False):
            raise TypeError(f"induced must be True or False, not {induced!r}")
        if name is not None and not (isinstance(name, str) and name):
            raise TypeError(f"name must be some text, not {name!r}")
        self._motif = None  # It has the colours, if there are any.
        if isinstance(pattern, nx.Graph):
            parts = draft.from_graph(pattern)
        elif isinstance(pattern, str) and is_written_out(pattern):
            parts = draft.from_text(pattern)
        else:
            self._motif = as_motif(pattern)
            parts = draft.from_motif(self._motif)
        parts.add_where({} if where is None else where)
        parts.check()
        self.roles = tuple(parts.roles)
        self.directed = parts.directed
        self.induced = bool(induced)
        self._absent = tuple(parts.absent)
        self._conditions: Conditions = {role: () for role in range(self.k)}
        owned: list[tuple[Any, Any]] = [*parts.of_roles.items(), *parts.present.items()]
        for owner, conditions in owned:
            self._conditions[owner] = tuple({one.key: one for one in conditions}.values())
        self.name = name or (str(pattern) if self._motif else self._text)

    @property
    def k(self) -> int:
        """The number of roles.

        Examples
        --------
        >>> nx_motifs.Query("a -> b -> c").k
        3
        """
        return len(self.roles)

    @property
    def edges(self) -> tuple[Pair, ...]:
        """The edges that must be there, by the positions of their `roles`, without self-loops.

        Examples
        --------
        >>> nx_motifs.Query("a -> b -> c, c !-> a").edges
        ((0, 1), (1, 2))
        """
        return tuple((u, v) for u, v in self._present if u != v)

    @property
    def orbits(self) -> tuple[tuple[int, ...], ...]:
        """The sets of `roles` that are alike, by position.

        Examples
        --------
        >>> nx_motifs.Query("s -> a, s -> b").orbits
        ((0,), (1, 2))
        """
        return template.node_orbits(self._template)

    @property
    def edge_orbits(self) -> tuple[tuple[Pair, ...], ...]:
        """The sets of `edges` that are alike.

        Examples
        --------
        >>> nx_motifs.Query("s -> a, s -> b").edge_orbits
        (((0, 1), (0, 2)),)
        """
        return template.edge_orbits(self._template)

    @property
    def description(self) -> str:
        """All that the query asks for, but for what its name says.

        Examples
        --------
        >>> nx_motifs.Query("a -> b", where={("a", "b"): {"sign": "-"}}, induced=False).description
        'a->b.sign = -; not induced'
        """
        shape = self._motif.description if self._motif else self._text
        conditions = [
            f"{self._owner_text(owner)}.{condition.text}"
            for owner, each in self._conditions.items()
            for condition in each
        ]
        parts = [shape] * (shape != self.name) + conditions
        return "; ".join([*parts, "induced" if self.induced else "not induced"])

    @property
    def _present(self) -> list[Pair]:
        return [owner for owner in self._conditions if isinstance(owner, tuple)]

    def _owner_text(self, owner: int | Pair) -> str:
        if isinstance(owner, int):
            return str(self.roles[owner])
        return ("->" if self.directed else "--").join(str(self.roles[role]) for role in owner)

    @property
    def _text(self) -> str:
        def edges(pairs: Any, mark: str, both_ways: str) -> Iterator[str]:
            for i, (u, v) in enumerate(pairs):
                is_mutual = u != v and (v, u) in pairs
                arrow = both_ways if is_mutual else "->" if self.directed else "--"
                if (v, u) not in pairs[:i]:
                    yield f"{self.roles[u]} {mark}{arrow} {self.roles[v]}"

        return ", ".join([*edges(self._present, "", "<->"), *edges(self._absent, "!", "--")])

    @cached_property
    def _shape(self) -> Motif:
        return Motif.from_graph((nx.DiGraph if self.directed else nx.Graph)(self.edges))

    @cached_property
    def _template(self) -> Template:
        def keys(owner: int | Pair) -> set[Hashable]:
            return {condition.key for condition in self._conditions[owner]}

        node_colors, edge_colors = _spelled_colors(self._motif, self.k, len(self.edges))
        nodes = []
        for role, color in enumerate(node_colors):
            needed = keys(role) | ({HAS_NO_LOOP} if (role, role) in self._absent else set())
            if (role, role) in self._conditions:
                needed |= {HAS_LOOP, *((HAS_LOOP, key) for key in keys((role, role)))}
            nodes.append(Need(True, color, frozenset(needed)))
        arcs = dict.fromkeys(self._absent, ABSENT)
        for edge, color in zip(self.edges, edge_colors, strict=True):
            arcs[edge] = Need(True, color, frozenset(keys(edge)))
        return make_template(self.directed, nodes, arcs, self.induced)

    def _not_induced(self) -> "Query":
        other = copy(self)
        other.induced = False
        return other

    def _without_functions(self) -> "Query":
        """Return the query as a stored result keeps it."""
        other = copy(self)
        other._conditions = {
            owner: tuple(condition._replace(function=None) for condition in each)
            for owner, each in self._conditions.items()
        }
        return other

    def _sketch(self) -> Sketch:
        """Return it as `plot` draws it, with a paint for each set of conditions."""
        entries = {}

        def paint(part: str, owner: int | Pair, color: str | None) -> str:
            conditions = self._conditions[owner]
            text = ", ".join([*filter(None, [color]), *(one.text for one in conditions)])
            firsts = (value for one in conditions for value in islice(one.values or (), 2))
            values = [*filter(None, [color]), *firsts]
            is_sign = part == "edge" and len(values) == 1 and isinstance(values[0], str)
            entries[part, text] = sign_of_color(values[0]) if is_sign else ""
            return text

        nodes = tuple(paint("node", i, need.color) for i, need in enumerate(self._template.nodes))
        edges = tuple(paint("edge", (u, v), self._template.arcs[u][v].color) for u, v in self.edges)
        return Sketch(
            self.name,
            self.description,
            self.k,
            self.directed,
            self.edges,
            nodes if any(nodes) else (),
            edges if any(edges) else (),
            tuple((part, text, sign) for (part, text), sign in entries.items() if text),
            labels=tuple(map(str, self.roles)),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Query):
            return NotImplemented
        return (self.name, self.roles, self._template) == (other.name, other.roles, other._template)

    def __hash__(self) -> int:
        return hash((self.name, self.roles))

    def __deepcopy__(self, memo: Any) -> Self:
        return self  # It never changes, and a copy of a function would be another condition.

    def __repr__(self) -> str:
        return f"Query({self.name!r}: {self.description})"

    def __str__(self) -> str:
        return self.name

    def _repr_svg_(self) -> str:
        return pattern_svg(self._sketch(), 120)


Pattern = Motif | Query


def _spelled_colors(motif: Motif | None, k: int, n_edges: int) -> list[list[str | None]]:
    """Return the text of each node's colour and of each edge's, or None where there is none."""
    colors: list[tuple[Color, ...] | None] = (
        [motif.node_colors, motif.edge_colors] if motif else [None, None]
    )
    return [
        list(map(spell, each)) if each else [None] * size
        for each, size in zip(colors, (k, n_edges), strict=True)
    ]


@lru_cache(maxsize=4096)
def _template_of_motif(motif: Motif, induced: bool) -> Template:
    nodes, edges = _spelled_colors(motif, motif.k, len(motif.edges))
    arcs = {edge: Need(True, color) for edge, color in zip(motif.edges, edges, strict=True)}
    return make_template(motif.directed, [Need(True, color) for color in nodes], arcs, induced)


def template_of(pattern: Pattern, induced: bool = True) -> Template:
    """Return what the occurrences of a pattern must be. A query says itself if it is `induced`."""
    return pattern._template if isinstance(pattern, Query) else _template_of_motif(pattern, induced)


def sketch_of(pattern: Pattern, palette: Palette | None = None) -> Sketch:
    """Return either kind of pattern in the form that `plot` draws."""
    if isinstance(pattern, Query):
        return replace(pattern._sketch(), is_of_two_sides=bool(palette and palette.two_sided))
    return sketch(pattern, palette)


def column_sketch(column: Any, by: str, palette: Palette | None = None) -> Sketch:
    """Return the picture of a pattern, or of a pattern with one orbit of nodes or edges marked."""
    if not isinstance(column, tuple):
        return sketch_of(column, palette)
    pattern, orbit = column
    if by == "node":
        return replace(sketch_of(pattern, palette), role=pattern.orbits[orbit])
    return replace(sketch_of(pattern, palette), role_edges=pattern.edge_orbits[orbit])
