"""A pattern as the pictures see it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sketch:
    """What it takes to draw and label a pattern. Colours are given as their text."""

    name: str
    k: int
    directed: bool
    edges: tuple[tuple[int, int], ...]
    node_colors: tuple[str, ...]  # empty if there are none
    edge_colors: tuple[str, ...]
    role: tuple[int, ...] = ()  # If there is one, the other nodes are drawn pale.
    role_edges: tuple[tuple[int, int], ...] = ()  # And so are the other edges.

    def __str__(self) -> str:
        return self.name
