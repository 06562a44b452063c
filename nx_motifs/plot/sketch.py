"""A pattern as the pictures see it."""

from dataclasses import dataclass

_LONGEST_LABEL = 40  # characters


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
        """The description as it fits beside a bar.

        A query keeps only whether it is induced, and a long list of colours is left out.
        """
        if self.labels:
            return self.description.rpartition("; ")[2]
        is_short = len(self.description) <= _LONGEST_LABEL
        return self.description if is_short else self.description.partition(": ")[0]

    def __str__(self) -> str:
        return self.name
