"""Gathering the parts of a query from what the user gave, and finding its contradictions."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import networkx as nx

from nx_motifs.base.words import listed
from nx_motifs.core.checks import MAX_K
from nx_motifs.core.motif import Motif, PatternError
from nx_motifs.core.queries.conditions import Condition, make_conditions
from nx_motifs.core.queries.template import Pair
from nx_motifs.core.queries.text import read_links


@dataclass
class Draft:
    """A query in the making. Its pairs are of roles' positions, and may be self-loops."""

    roles: list[Hashable]
    directed: bool
    present: dict[Pair, list[Condition]] = field(default_factory=dict)
    absent: dict[Pair, None] = field(default_factory=dict)
    of_roles: dict[int, list[Condition]] = field(default_factory=dict)

    def pair(self, first: Hashable, second: Hashable) -> Pair:
        """Return the positions of two roles, in rising order unless the query is directed."""
        u, v = self.roles.index(first), self.roles.index(second)
        return (u, v) if self.directed or u < v else (v, u)

    def words(self, pair: Pair) -> str:
        """Write an edge."""
        return f"{self.roles[pair[0]]} {'->' if self.directed else '--'} {self.roles[pair[1]]}"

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
    if directed and "--" in arrows:
        raise PatternError(
            f"the pattern {text!r} has both directed and undirected edges; write arcs with ->, "
            "and a mutual pair with <->"
        )
    roles: list[Hashable] = list(dict.fromkeys(role for link in links for role in link[::2]))
    draft = Draft(roles, directed)
    for first, arrow, second in links:
        pairs = [draft.pair(first, second)] * (not arrow.endswith("<-"))
        pairs += [draft.pair(second, first)] * (arrow not in ("->", "!->"))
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
