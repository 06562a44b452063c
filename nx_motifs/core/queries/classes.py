"""Reading a graph with what its nodes and edges meet of some queries' conditions.

Edges that have the same colour and meet the same conditions form a *class*, which takes the place
of the colour in the network's links. So kernels see no conditions, and in a random graph an edge
trades ends only within its class.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

import numpy as np

from nx_motifs.base.arrays import Array
from nx_motifs.base.checks import option, warn
from nx_motifs.base.words import listed
from nx_motifs.core.motif import PatternError
from nx_motifs.core.queries.conditions import Condition, is_missing
from nx_motifs.core.queries.query import HAS_LOOP, HAS_NO_LOOP, Query
from nx_motifs.graphs.arcs import Arcs, Sizes
from nx_motifs.graphs.kinds import attribute_names, read_arcs, read_many
from nx_motifs.graphs.matrices import is_matrix, lacks_attributes
from nx_motifs.graphs.network import Marks, Network, as_network, network_of
from nx_motifs.graphs.palette import MAX_COLORS, attribute_list, joint_values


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
        if not needs_arcs:
            self.network = as_network(graphs[0], *colors, directed=directed)
            return
        self._directed = directed
        self._values: tuple[dict[Any, Any], dict[Any, Any]] = {}, {}  # of nodes, and of edges
        wanted = (
            [*attribute_list(colors[0], "node_color")],
            [*attribute_list(colors[1], "edge_color")],
        )
        self._coloring = [*wanted[0], *wanted[1]]
        for owner, condition in _conditions_of(patterns):
            wanted[owner != "node"].append(condition.attribute)
        names = ([name for name in dict.fromkeys(each) if name is not None] for each in wanted)
        for pair in list(zip_longest(*names)) or [(None, None)]:
            arcs = self._read(*pair)
        node_values, edge_values = map(joint_values, colors, self._values)
        self.arcs = arcs._replace(node_values=node_values, edge_values=edge_values)
        self.network = network_of(self.arcs, graphs[0], *colors)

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
            self._values, (node_attribute, edge_attribute), arcs[4:6], strict=True
        ):
            if name is not None:
                known[name] = values
        return arcs

    @property
    def edge_attributes(self) -> list[Any]:
        """The attributes of the edges that have been read, for colours or conditions."""
        return list(self._values[True])

    def _values_of(self, attribute: Any, of_edges: bool) -> list[Any]:
        if attribute not in self._values[of_edges]:
            self._read(*((None, attribute) if of_edges else (attribute, None)))
        return self._values[of_edges][attribute]

    def check_attributes(self, patterns: Iterable[Any], where: str = "") -> None:
        """Refuse a condition on an attribute that nothing has."""
        for owner, condition in _conditions_of(patterns):
            of_edges = owner != "node"
            values = self._values_of(condition.attribute, of_edges)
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
            values = self._values_of(condition.attribute, owner != "node")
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

    def marked(self, patterns: Iterable[Any]) -> Network:
        """Return the network with what it meets of the conditions of some patterns."""
        patterns = list(patterns)
        nodes: dict[Hashable, Array] = {}
        edges: dict[Hashable, Array] = {}
        for owner, condition in _conditions_of(patterns):
            values = self._values_of(condition.attribute, owner != "node")
            met = condition.met_by(values, owner != "node")
            if owner == "self-loop":
                nodes[HAS_LOOP, condition.key] = self._with_loop(met)
            else:
                (nodes if owner == "node" else edges)[condition.key] = met
        if any({HAS_LOOP, HAS_NO_LOOP} & keys for keys in _keys_of_roles(patterns)):
            nodes[HAS_LOOP] = self._with_loop(True)
            nodes[HAS_NO_LOOP] = ~nodes[HAS_LOOP]
        if edges:
            return _in_classes(self.network, self.arcs, nodes, edges)
        palette = self.network.palette
        return replace(
            self.network, marks=Marks(nodes, {}, np.arange(palette.n_edge_colors), palette)
        )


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
