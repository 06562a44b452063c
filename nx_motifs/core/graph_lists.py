"""Checks of several graphs that are passed together, with errors that name the one at fault."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nx_motifs.core.graph_kinds import is_graph, read_arcs, states_direction


@contextmanager
def blamed_on(argument: str, key: Hashable) -> Iterator[None]:
    """Begin the message of an error with the graph that it is about, as in ``X[3]``."""
    try:
        yield
    except (ValueError, TypeError, OverflowError, MemoryError) as error:
        error.args = (f"{argument}[{key!r}]: {error}",)
        raise


def common_direction(
    graphs: Sequence[Any], argument: str, keys: Sequence[Hashable], fitted: bool | None = None
) -> bool:
    """Return whether graphs are directed. A symmetric one that does not say so goes with both."""
    first: dict[bool, str] = {} if fitted is None else {fitted: "what fit saw"}
    for key, G in zip(keys, graphs, strict=True):
        if states_direction(G):
            directed = G.is_directed()
        elif not is_graph(G):
            raise TypeError(
                f"{argument} must hold graphs, but {argument}[{key!r}] is a {type(G).__name__}"
            )
        else:
            with blamed_on(argument, key):
                directed = read_arcs(G).directed or None
        if directed is not None and directed not in first:
            first[directed] = f"{argument}[{key!r}]"
    if len(first) > 1:
        raise ValueError(
            f"directed and undirected graphs are mixed: {first[True]} is directed, and "
            f"{first[False]} is not; convert them with to_undirected() or to_directed()"
        )
    return True in first
