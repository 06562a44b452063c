"""A graph as a file lists it, by ids, and its way into the collector."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from nx_motifs.core.labels import distinct
from nx_motifs.io.collector import Collector, Data
from nx_motifs.io.direction import Evidence


@dataclass
class GraphListing:
    """Nodes and edges, with their attributes. A node without a label is named by its id."""

    directed: bool | None = False  # None if the file does not say
    nodes: dict[Hashable, Data] = field(default_factory=dict)
    labels: dict[Hashable, Any] = field(default_factory=dict)
    doubt: str = ""  # why not even its lack of a direction may be assumed
    # The ends, the attributes, and whether the edge goes both ways.
    edges: list[tuple[Hashable, Hashable, Data, bool]] = field(default_factory=list)

    @classmethod
    def of(cls, G: Any) -> "GraphListing":
        """Return the listing of a networkx graph."""
        mutual = not G.is_directed()
        edges = [(u, v, data, mutual) for u, v, data in G.edges(data=True)]
        return cls(G.is_directed(), dict(G.nodes.items()), edges=edges)

    def add_edge(self, u: Hashable, v: Hashable, data: Data, *, directed: bool) -> None:
        """Add an edge. One arc makes the graph directed."""
        self.directed = directed or self.directed
        self.edges.append((u, v, data, not directed))

    def weigh_the_rest(self) -> None:
        """Give edges without a weight the format's default of 1, if any edge has one."""
        if any("weight" in data for _, _, data, _ in self.edges):
            for _, _, data, _ in self.edges:
                data.setdefault("weight", 1.0)

    def pour(self, out: Collector) -> None:
        """Add the nodes and edges to a collector."""
        labels = [str(self.labels.get(node, node)) for node in self.nodes]
        names = dict(zip(self.nodes, distinct(labels, self.nodes), strict=True))
        out.evidence = Evidence(self.directed, heading="ends", doubt=self.doubt)
        out.nodes = {names[node]: data for node, data in self.nodes.items()}
        for u, v, data, mutual in self.edges:
            if u not in names or v not in names:
                raise ValueError(
                    f"{out.name} has an edge from {u!r} to {v!r}, but does not list both nodes; "
                    "mend it, or download it again"
                )
            kind = {"interaction_type": data["interaction"]} if "interaction" in data else {}
            out.add(names[u], names[v], kind | data, mutual=mutual)
