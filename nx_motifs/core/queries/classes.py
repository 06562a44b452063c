"""Reading a graph with what its nodes and edges meet of some queries' conditions.

Edges that have the same colour and meet the same conditions form a *class*, which takes the place
of the colour in the network's links. So kernels see no conditions, and in a random graph an edge
trades ends only within its class.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import permutations, zip_longest
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option, warn
from nx_motifs.base.words import listed
from nx_motifs.core.motif import PatternError
from nx_motifs.core.queries.conditions import Condition, is_missing
from nx_motifs.core.queries.query import HAS_LOOP, HAS_NO_LOOP, Query, template_of
from nx_motifs.core.queries.template import ABSENT, Template
from nx_motifs.graphs.arcs import Arcs, Attribute, Sizes
from nx_motifs.graphs.edge_table import EdgeTable
from nx_motifs.graphs.kinds import attribute_names, read_arcs, read_many, stated_sides
from nx_motifs.graphs.matrices import is_matrix, lacks_attributes
from nx_motifs.graphs.network import Marks, Network, as_network, network_of
from nx_motifs.graphs.palette import MAX_COLORS, Palette, attribute_list, joint_values


class Reading:
    """One graph, or several side by side, of which each attribute is read only once.

    `patterns` may hold queries, whose attributes are then read in the same passes as the colours.
    A caller that needs only the `network` of one graph says that it needs no `arcs`.
    """

    def __init__(
        self,
        graphs: Sequence[Any],
        colors: tuple[Any, Any],
        patterns: Iterable[Any] = (),
        directed: bool = False,
        needs_arcs: bool = True,
    ) -> None:
        self.colors = colors
        self.graphs = graphs
        self._network: Network | None = None
        if not needs_arcs:
            self._network = as_network(graphs[0], *colors, directed=directed)
            return
        self._directed = directed
        self._attributes: tuple[dict[Any, Attribute], ...] = {}, {}  # of nodes, and of edges
        self._met: dict[Hashable, Array] = {}
        self._table = graphs[0] if len(graphs) == 1 and isinstance(graphs[0], EdgeTable) else None
        wanted = (
            [*attribute_list(colors[0], "node_color")],
            [*attribute_list(colors[1], "edge_color")],
        )
        self._coloring = [*wanted[0], *wanted[1]]
        for owner, condition in [] if self._table else _conditions_of(patterns):
            wanted[owner != "node"].append(condition.attribute)
        names = ([name for name in dict.fromkeys(each) if name is not None] for each in wanted)
        for pair in list(zip_longest(*names)) or [(None, None)]:
            arcs = self._read(*pair)
        lists = ({name: one.values for name, one in each.items()} for each in self._attributes)
        node_values, edge_values = map(joint_values, colors, lists)
        self.arcs = arcs._replace(node_values=node_values, edge_values=edge_values)

    @property
    def network(self) -> Network:
        """The graph with all its edges. A selective query may never need it."""
        self._network = self._network or network_of(self.arcs, self.graphs[0], *self.colors)
        return self._network

    @property
    def _is_plain(self) -> bool:
        """Whether the palette depends on no edge."""
        has_sides = stated_sides(self.graphs[0], len(self.arcs.nodes)) is not None
        return self.colors == (None, None) and not has_sides

    @property
    def palette(self) -> Palette:
        """That of the `network`."""
        is_needless = self._network is None and self._is_plain
        return Palette(self.arcs.directed) if is_needless else self.network.palette

    def _read(self, node_attribute: Any, edge_attribute: Any) -> Arcs:
        graphs = self.graphs
        asked = [name for name in (node_attribute, edge_attribute) if name not in self._coloring]
        if is_matrix(graphs[0]) and any(name is not None for name in asked):
            raise lacks_attributes("for conditions")
        if len(graphs) == 1:  # Its nodes keep their names.
            arcs = read_arcs(graphs[0], node_attribute, edge_attribute, self._directed)
            self.sizes = Sizes(np.array([len(arcs.nodes)]), np.array([len(arcs.tails)]))
        else:
            arcs, self.sizes = read_many(graphs, node_attribute, edge_attribute, self._directed)
        for known, name, values in zip(
            self._attributes, (node_attribute, edge_attribute), arcs[4:6], strict=True
        ):
            if name is not None:
                known[name] = Attribute(values or [])
        return arcs

    @property
    def edge_attributes(self) -> list[Any]:
        """The attributes of the edges that have been read, for colours or conditions."""
        return list(self._attributes[True])

    def _attribute(self, name: Any, of_edges: bool) -> Attribute:
        known = self._attributes[of_edges]
        if name not in known and self._table:
            known[name] = self._table._attribute(name, of_edges)
        elif name not in known:
            self._read(*((None, name) if of_edges else (name, None)))
        return known[name]

    def check_attributes(self, patterns: Iterable[Any], where: str = "") -> None:
        """Refuse a condition on an attribute that nothing has."""
        for owner, condition in _conditions_of(patterns):
            of_edges = owner != "node"
            values = self._attribute(condition.attribute, of_edges).values
            if values and all(map(is_missing, values)):
                names = (name for G in self.graphs for name in attribute_names(G, of_edges))
                owners = "edge" if of_edges else "node"
                raise PatternError(
                    f"no {owners}{where} has the attribute {condition.attribute!r}; the {owners}s "
                    f"have {listed(dict.fromkeys(names))}"
                )

    def check(self, patterns: Sequence[Any]) -> None:
        """Refuse what cannot be asked of the graphs, and warn of a value that nothing has."""
        self.check_attributes(patterns)
        if is_matrix(self.graphs[0]) and any(_keys_of_roles(patterns)):
            raise ValueError("the self-loops of a matrix are not read; use a networkx graph")
        remarks: dict[str, None] = {}
        for owner, condition in _conditions_of(patterns):
            values = self._attribute(condition.attribute, owner != "node").values
            if remark := condition.remark_on(values, owner != "node"):
                remarks[remark] = None
        if any(HAS_LOOP in keys for keys in _keys_of_roles(patterns)) and not self._loops().any():
            dropped = getattr(self.graphs[0], "graph", {}).get("dropped_self_loops")
            why = (
                f", since reading has dropped them; keep them with {option('self_loops', True)}"
                if dropped
                else ""
            )
            remarks[f"the pattern asks for a self-loop, and the graph has none{why}"] = None
        for remark in remarks:
            warn(remark)

    def _loops(self) -> Array:
        return self.arcs.tails == self.arcs.heads

    def _with_loop(self, chosen: Array | bool) -> Array:
        """Tell which nodes have a self-loop that is one of some chosen edges."""
        looped = self.arcs.tails[self._loops() & chosen]
        return np.bincount(looped, minlength=len(self.arcs.nodes)) > 0

    def _meeting(self, condition: Condition, of_edges: bool) -> Array:
        """Tell which nodes or edges meet a condition."""
        if (key := (of_edges, condition.key)) not in self._met:
            attribute = self._attribute(condition.attribute, of_edges)
            self._met[key] = attribute.spread(condition.met_by(attribute.values, of_edges))
        return self._met[key]

    def marked(self, patterns: Iterable[Any], only_useful: bool = False) -> Network:
        """Return the network with what it meets of the conditions of some patterns.

        With `only_useful`, it may lack edges that matter to none of their occurrences.
        """
        patterns = list(patterns)
        nodes: dict[Hashable, Array] = {}
        edges: dict[Hashable, Array] = {}
        for owner, condition in _conditions_of(patterns):
            met = self._meeting(condition, owner != "node")
            if owner == "self-loop":
                nodes[HAS_LOOP, condition.key] = self._with_loop(met)
            else:
                (nodes if owner == "node" else edges)[condition.key] = met
        if any({HAS_LOOP, HAS_NO_LOOP} & keys for keys in _keys_of_roles(patterns)):
            nodes[HAS_LOOP] = self._with_loop(True)
            nodes[HAS_NO_LOOP] = ~nodes[HAS_LOOP]
        arcs = self.arcs
        if only_useful and (nodes or edges) and self._is_plain:
            rows = _useful_rows(arcs, list(map(template_of, patterns)), nodes, edges)
            arcs, edges = arcs.take(rows), {key: met[rows] for key, met in edges.items()}
            network = network_of(arcs, self.graphs[0], None, None)
        else:
            network = self.network
        if edges:
            return _in_classes(network, arcs, nodes, edges)
        palette = network.palette
        return replace(network, marks=Marks(nodes, {}, np.arange(palette.n_edge_colors), palette))


def _useful_rows(
    arcs: Arcs,
    templates: list[Template],
    nodes: dict[Hashable, Array],
    edges: dict[Hashable, Array],
) -> Array:
    """Return the arcs that may be in an occurrence, or may spoil one.

    Parallel arcs may each meet another of an edge's conditions, so one condition is enough.
    """
    wanted = {
        (template.nodes[u].keys, template.arcs[u][v].keys, template.nodes[v].keys)
        for template in templates
        for u, v in permutations(range(template.k), 2)
        if template.arcs[u][v].is_present
    }
    is_useful = np.zeros(len(arcs.tails), bool)
    for of_tail, of_arc, of_head in wanted:
        meets = [edges[key] for key in of_arc] or [np.ones_like(is_useful)]
        rows = np.flatnonzero(np.any(meets, axis=0))
        for keys, ends in (of_tail, arcs.tails), (of_head, arcs.heads):
            for key in keys:
                rows = rows[nodes[key].take(ends.take(rows))]
        is_useful[rows] = True
    if any(ABSENT in row for template in templates for row in template.arcs):
        is_end = np.zeros(len(arcs.nodes), bool)
        is_end[arcs.tails[is_useful]] = is_end[arcs.heads[is_useful]] = True
        is_useful = is_end[arcs.tails] & is_end[arcs.heads]
    return np.flatnonzero(is_useful)


def _keys_of_roles(patterns: Iterable[Any]) -> Iterator[frozenset[Hashable]]:
    queries = (pattern for pattern in patterns if isinstance(pattern, Query))
    return (need.keys for query in queries for need in query._template.nodes)


def _conditions_of(patterns: Iterable[Any]) -> list[tuple[str, Condition]]:
    """Return each condition once, with what it is about: a "node", an "edge" or a "self-loop"."""
    found: dict[Any, tuple[str, Condition]] = {}
    for query in (pattern for pattern in patterns if isinstance(pattern, Query)):
        for owner, conditions in query._conditions.items():
            kind = (
                "node" if isinstance(owner, int) else "edge" if len({*owner}) > 1 else "self-loop"
            )
            found |= {(kind, condition.key): (kind, condition) for condition in conditions}
    return list(found.values())


def meeting(network: Network, attribute: Any, patterns: Iterable[Any]) -> list[Array]:
    """Tell for each condition on one attribute of the edges which classes meet it."""
    about = (one for owner, one in _conditions_of(patterns) if owner == "edge")
    marks = network.marks.edges if network.marks else {}
    return [marks[condition.key] for condition in about if condition.attribute == attribute]


def _numbered(keys: Array) -> tuple[Array, Array]:
    """Return the distinct values of some small numbers, and the position of each among them."""
    is_used = np.bincount(keys) > 0
    return np.flatnonzero(is_used), (is_used.cumsum() - 1)[keys]


def _in_classes(
    network: Network, arcs: Arcs, nodes: dict[Hashable, Array], edges: dict[Hashable, Array]
) -> Network:
    """Give a network classes for colours. `edges` tells which of the `arcs` meet each condition."""
    palette = network.palette
    backward, forward = np.divmod(network.edges.links, palette.n_edge_colors + 1)
    colors = np.concatenate([forward, backward])  # Each pair has two slots, and 0 is no arc.
    is_arc = colors > 0
    color_of, classes = _numbered(colors[is_arc] - 1)
    meets: dict[Hashable, Array] = {}
    proper = arcs.proper()
    for key, met in edges.items():
        tails, heads = (ends[met & proper] for ends in (arcs.tails, arcs.heads))
        is_met = np.zeros(len(colors), bool)
        is_backward = (tails > heads) & palette.directed
        is_met[network.pair_positions(tails, heads) + is_backward * len(forward)] = True
        split, classes = _numbered(2 * classes + is_met[is_arc])
        if len(split) > MAX_COLORS:
            raise ValueError(
                f"the edges meet the conditions in over {MAX_COLORS} different ways, which is the "
                "limit; ask for fewer patterns in one call"
            )
        color_of = color_of[split // 2]
        meets = {earlier: by_class[split // 2] for earlier, by_class in meets.items()}
        meets[key] = split % 2 > 0
    colors[is_arc] = classes + 1
    if not len(color_of):  # A palette has at least one colour.
        color_of, meets = np.zeros(1, np.int64), dict.fromkeys(meets, np.zeros(1, bool))
    links = colors[: len(forward)] + (len(color_of) + 1) * colors[len(forward) :]
    classed = replace(palette, edges=tuple(range(len(color_of))))
    marks = Marks(nodes, meets, color_of, palette)
    return Network(network.nodes, network.edges._replace(links=links), classed, marks)
