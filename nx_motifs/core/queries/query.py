"""A pattern with roles and conditions, from text such as ``"a -> b, a !-> c"`` or from a graph."""

import re
from collections.abc import Hashable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import combinations, islice
from typing import Any, ClassVar, NamedTuple, NoReturn, Self

import networkx as nx

from nx_motifs.base.checks import MAX_K
from nx_motifs.base.words import listed
from nx_motifs.core.colors import sign_of_color
from nx_motifs.core.motif import Motif, PatternError, as_motif, sketch
from nx_motifs.core.names import numbered_roles, simplex_size
from nx_motifs.core.queries import template
from nx_motifs.core.queries.conditions import Condition, make_conditions
from nx_motifs.core.queries.template import ABSENT, Need, Pair, Template, make_template
from nx_motifs.core.sketch import Sketch, pattern_svg
from nx_motifs.graphs.palette import Color, Palette, spell
from nx_motifs.storage.states import Packing, State, Stored

_TOKEN = re.compile(
    r"[ \t]*(?:(?P<role>\w+)|(?P<arrow><->|!?(?:->|<-|--))|(?P<comma>[,;\r\n])|(?P<other>.))"
)
_HELP = (
    "Write edges with commas between them, as in 'a -> b, b -> c, a !-> c'. The arrows are ->, <-> "
    "and --; those of edges that must be absent are !-> and !--"
)
Conditions = dict[int | Pair, tuple[Condition, ...]]  # by role, and by each edge that must be there
HAS_LOOP, HAS_NO_LOOP = "has a self-loop", "has no self-loop"


class Link(NamedTuple):
    """One arrow between two roles."""

    first: str
    arrow: str
    second: str


def is_query_text(text: Any) -> bool:
    """Tell whether some text means a query, and no `Motif`."""
    return isinstance(text, str) and (is_written_out(text) or simplex_size(text) is not None)


def is_written_out(text: str) -> bool:
    """Tell a list of edges, even a faulty one, from the name or the label of a pattern."""
    before_colors = text.partition("[")[0].removeprefix(">>")
    return bool(re.search(r"--|[-=]>|<-|[,!\N{RIGHTWARDS ARROW}]|\w\s+[-<>]\s+\w", before_colors))


def _fail(text: str, place: int, expected: str) -> NoReturn:
    rest = text[place:].strip()
    found = f"before {rest[:20]!r}" if rest else "at its end"
    raise PatternError(
        f"cannot read the pattern {text!r}: expected {expected} at character {place + 1}, "
        f"{found}. {_HELP}"
    )


def read_links(text: str) -> list[Link]:
    """Return the arrows of a text, in order. A chain such as ``a -> b -> c`` has two."""
    links = []
    role = arrow = None
    is_complete = True  # whether an edge may end here
    for token in _TOKEN.finditer(text.rstrip()):
        kind = token.lastgroup or ""
        if kind == "role" and (role is None or arrow is not None):
            if role is not None and arrow is not None:
                links.append(Link(role, arrow, token[kind]))
            role, arrow, is_complete = token[kind], None, role is not None
        elif kind == "arrow" and role is not None and arrow is None:
            arrow, is_complete = token[kind], False
        elif kind == "comma" and is_complete:
            role = None
        else:
            wanted = "an arrow or a comma" if is_complete else "an arrow"
            _fail(text, token.start(kind), "a role" if role is None or arrow else wanted)
    if not is_complete or not links:
        _fail(text, len(text.rstrip()), "a role" if role is None or arrow else "an arrow")
    return links


@dataclass
class Draft:
    """A query in the making. Its pairs are of roles' positions, and may be self-loops."""

    roles: list[Hashable]
    directed: bool
    present: dict[Pair, list[Condition]] = field(default_factory=dict)
    absent: dict[Pair, None] = field(default_factory=dict)
    of_roles: dict[int, list[Condition]] = field(default_factory=dict)
    either_way: set[Pair] = field(default_factory=set)  # the edges of a directed query written --

    def pair(self, first: Hashable, second: Hashable) -> Pair:
        """Return the positions of two roles, in rising order unless their edge has a direction."""
        u, v = self.roles.index(first), self.roles.index(second)
        has_direction = self.directed and (v, u) not in self.either_way
        return (u, v) if has_direction or u < v else (v, u)

    def words(self, pair: Pair) -> str:
        """Write an edge."""
        arrow = "->" if self.directed and pair not in self.either_way else "--"
        return f"{self.roles[pair[0]]} {arrow} {self.roles[pair[1]]}"

    def add_where(self, where: Any) -> None:
        """Take the conditions of the argument ``where``."""
        if not isinstance(where, Mapping):
            raise TypeError(
                "where must be a dict from roles, or pairs of roles, to conditions, such as "
                f"{{'a': {{'cell_type': 'KCs'}}}}, not {where!r}"
            )
        for owner, given in where.items():
            is_pair = owner not in self.roles and isinstance(owner, tuple) and len(owner) == 2
            for role in owner if is_pair else [owner]:
                if role not in self.roles:
                    raise PatternError(f"{role!r} is no role; the roles are {listed(self.roles)}")
            conditions = make_conditions(repr(owner), given)
            if not is_pair:
                self.of_roles.setdefault(self.roles.index(owner), []).extend(conditions)
            elif (pair := self.pair(*owner)) in self.present:
                self.present[pair] += conditions
            else:
                raise PatternError(
                    f"there is a condition on {self.words(pair)}, which is no edge of the pattern; "
                    f"its edges are {', '.join(map(self.words, self.present))}"
                )

    def check(self) -> None:
        """Say why no graph could hold the query, if none could."""
        if not 2 <= len(self.roles) <= MAX_K:
            raise PatternError(f"a pattern has 2 to {MAX_K} nodes, and this has {len(self.roles)}")
        for pair in self.absent.keys() & self.present.keys():
            raise PatternError(f"the pattern both has and lacks {self.words(pair)}; drop one")
        skeleton = nx.empty_graph(len(self.roles))
        skeleton.add_edges_from(self.present)
        if apart := sorted(set(skeleton) - nx.node_connected_component(skeleton, 0)):
            raise PatternError(
                f"a pattern must be connected, but no edges lead from {self.roles[0]!r} to "
                f"{listed(self.roles[role] for role in apart)}"
            )
        for role, conditions in self.of_roles.items():
            allowed: dict[Hashable, frozenset[Hashable]] = {}
            for attribute, values, *_ in conditions:
                if isinstance(values, frozenset):
                    allowed[attribute] = allowed.get(attribute, values) & values
                    if not allowed[attribute]:
                        raise PatternError(
                            f"no value meets all conditions on {self.roles[role]}.{attribute}; to "
                            "allow any of several values, give them as one set"
                        )


def from_text(text: str) -> Draft:
    """Return the draft of a pattern that is written out."""
    links = read_links(text)
    arrows = {link.arrow for link in links}
    directed = bool(arrows - {"--", "!--"})
    roles: list[Hashable] = list(dict.fromkeys(role for link in links for role in link[::2]))
    draft = Draft(roles, directed)
    loose = [{first, second} for first, arrow, second in links if arrow == "--" and first != second]
    for first, arrow, second in links if directed else ():
        if {first, second} in loose and arrow not in ("--", "!--"):
            raise PatternError(
                f"the pattern {text!r} has both {first} -- {second}, which is an arc either way, "
                f"and {first} {arrow} {second}; drop one"
            )
        if {first, second} in loose:
            draft.either_way.add(min(draft.pair(first, second), draft.pair(second, first)))
    for first, arrow, second in links:
        pairs = [] if arrow.endswith("<-") else [draft.pair(first, second)]
        if arrow not in ("->", "!->"):
            pairs.append(draft.pair(second, first))
        for pair in pairs:
            if arrow.startswith("!"):
                draft.absent[pair] = None
            else:
                draft.present[pair] = []
    return draft


def from_graph(H: Any) -> Draft:
    """Return the draft of a small networkx graph, whose attributes are conditions."""
    draft = Draft(list(H), H.is_directed())
    if len(H) > MAX_K:
        draft.check()
    for role, (node, data) in enumerate(H.nodes(data=True)):
        draft.of_roles[role] = make_conditions(repr(node), data)
    for u, v, data in H.edges(data=True):
        if (pair := draft.pair(u, v)) in draft.present:
            raise PatternError(
                f"the pattern has {draft.words(pair)} twice, but parallel edges count as one; "
                "keep one of them"
            )
        draft.present[pair] = make_conditions(repr((u, v)), data)
    return draft


def from_motif(motif: Motif) -> Draft:
    """Return the draft of a pattern's shape, with its roles."""
    return Draft(list(motif.roles), motif.directed, {edge: [] for edge in motif.edges})


def from_simplex(k: int) -> Draft:
    """Return the draft of a directed simplex, whose roles are in its order."""
    if k > MAX_K:
        raise PatternError(f"a pattern has at most {MAX_K} nodes; simplex_counts has no such limit")
    return Draft(list(numbered_roles(k)), True, {arc: [] for arc in combinations(range(k), 2)})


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
        absent; ``a -> a`` asks for a self-loop, and in a directed graph ``a -- b`` is an arc either
        way, or both. Or a small graph, whose attributes are conditions. Or anything that names a
        `Motif`, whose roles it then has. Or a name such as ``"simplex4"``: four nodes, with an arc
        from each to all later ones.
    where : dict, optional
        From a role, or a pair of roles, to a dict of conditions on attributes. Each is a value, a
        set of values, or a function of the value. A role without conditions matches any node. An
        edge that was merged from several meets a condition if any of its values does.
    induced : bool, optional
        If False, the nodes may have further edges among them. If True they may have none, whatever
        its attributes. That is the default for all but a simplex.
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
        induced: bool | None = None,
        name: str | None = None,
    ) -> None:
        if induced not in (True, False, None):
            raise TypeError(f"induced must be True or False, not {induced!r}")
        if name is not None and not (isinstance(name, str) and name):
            raise TypeError(f"name must be some text, not {name!r}")
        self._motif = None  # It has the colours, if there are any.
        self._is_text = isinstance(pattern, str) and is_written_out(pattern)
        if self._is_text:
            parts = from_text(pattern)
        elif isinstance(pattern, nx.Graph):
            parts = from_graph(pattern)
        elif (k := simplex_size(pattern)) is not None:
            parts = from_simplex(k)
            name, induced = name or f"simplex{k}", bool(induced)
        else:
            self._motif = as_motif(pattern)
            parts = from_motif(self._motif)
        parts.add_where({} if where is None else where)
        parts.check()
        self.roles = tuple(parts.roles)
        self.directed = parts.directed
        self.induced = induced is None or bool(induced)
        self._absent = tuple(parts.absent)
        self._either_way = tuple(sorted(parts.either_way))
        self._conditions: Conditions = {role: () for role in range(self.k)}
        owned: list[tuple[Any, Any]] = [*parts.of_roles.items(), *parts.present.items()]
        for owner, conditions in owned:
            self._conditions[owner] = tuple({one.key: one for one in conditions}.values())
        self.name = name or (str(pattern) if self._motif else self._text)

    def _migrated(self, stored_format: int, state: Any) -> State:
        return state | {"_either_way": (), "_is_text": False}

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
        if simplex_size(self.name) == self.k and 2 * len(self.edges) == self.k * (self.k - 1):
            shape = f"simplex of dimension {self.k - 1}"
        conditions = [
            f"{self._owner_text(owner)}.{condition.text}"
            for owner, each in self._conditions.items()
            for condition in each
        ]
        parts = conditions if shape == self.name else [shape, *conditions]
        return "; ".join([*parts, "induced" if self.induced else "not induced"])

    @property
    def _present(self) -> list[Pair]:
        return [owner for owner in self._conditions if isinstance(owner, tuple)]

    def _arrow(self, pair: Pair) -> str:
        return "->" if self.directed and pair not in self._either_way else "--"

    def _owner_text(self, owner: int | Pair) -> str:
        if isinstance(owner, int):
            return str(self.roles[owner])
        return self._arrow(owner).join(str(self.roles[role]) for role in owner)

    @property
    def _text(self) -> str:
        def edges(pairs: Any, mark: str, both_ways: str) -> Iterator[str]:
            for i, (u, v) in enumerate(pairs):
                is_mutual = u != v and (v, u) in pairs
                arrow = both_ways if is_mutual else self._arrow((u, v))
                if (v, u) not in pairs[:i]:
                    yield f"{self.roles[u]} {mark}{arrow} {self.roles[v]}"

        return ", ".join([*edges(self._present, "", "<->"), *edges(self._absent, "!", "--")])

    @cached_property
    def _shape(self) -> Motif:
        edges = [*self.edges, *((v, u) for u, v in self._either_way)]
        return Motif.from_graph((nx.DiGraph if self.directed else nx.Graph)(edges))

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
            arcs[edge] = Need(True, color, frozenset(keys(edge)), edge in self._either_way)
        return make_template(self.directed, nodes, arcs, self.induced)

    def _among_arcs(self) -> "Query":
        """Return the query for a directed graph, in which each of its edges may go either way."""
        if self.directed:
            return self
        other = copy(self)
        other.directed, other._either_way = True, tuple(sorted(self.edges))
        other._absent = tuple(
            dict.fromkeys(way for u, v in self._absent for way in ((u, v), (v, u)))
        )
        return other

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
            either_way=self._either_way,
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Query):
            return NotImplemented
        if (self.name, self.roles) != (other.name, other.roles):
            return False
        if self.directed == other.directed:
            return self._template == other._template
        return self._among_arcs() == other._among_arcs()  # It stays a key of a directed result.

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
