"""A pattern as the pictures see it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sketch:
    """What it takes to draw and label a pattern. Colours are given as their text."""

    name: str
    description: str
    k: int
    directed: bool
    edges: tuple[tuple[int, int], ...]
    node_colors: tuple[str, ...]  # empty if there are none
    edge_colors: tuple[str, ...]
    # All colours of the pattern's graph, so that each has one paint in every picture of a result:
    # "node" or "edge", the text, and the sign that it means or else "".
    palette: tuple[tuple[str, str, str], ...]
    role: tuple[int, ...] = ()  # If there is one, the other nodes are drawn pale.
    role_edges: tuple[tuple[int, int], ...] = ()  # And so are the other edges.
    labels: tuple[str, ...] = ()  # of the nodes, in place of their numbers
    is_of_two_sides: bool = False  # whether its graph is two-sided

    @property
    def brief(self) -> str:
        """The description, or of a query just its last part, which says whether it is induced."""
        return self.description.rpartition("; ")[2] if self.labels else self.description

    def __str__(self) -> str:
        return self.name
