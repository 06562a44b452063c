"""Checks of several graphs that are passed together, with errors that name the one at fault."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from nx_motifs.core.checks import SUBJECT
from nx_motifs.core.graph_kinds import graph_in, is_graph, read_arcs, stated_direction


def is_collection(things: Any) -> bool:
    """Tell whether an object holds several. PyTorch's data sets have only a length and items."""
    is_indexed = hasattr(things, "__len__") and hasattr(things, "__getitem__")
    return not isinstance(things, str) and (
        isinstance(things, Iterable) or is_indexed or is_batch(things)
    )


def is_batch(graphs: Any) -> bool:
    """Tell whether an object is a ``Batch`` of PyTorch Geometric: many graphs, held as one."""
    return callable(getattr(graphs, "to_data_list", None))


def graphs_in(graphs: Any) -> list[Any]:
    """Return the graphs of any collection."""
    if is_batch(graphs):
        return graphs.to_data_list()
    each = graphs if isinstance(graphs, Iterable) else map(graphs.__getitem__, range(len(graphs)))
    return list(map(graph_in, each))


def named_graphs(graphs: Any) -> dict[Hashable, Any]:
    """Return the graphs of a mapping by name, and those of a list by position."""
    if (is_graph(graphs) and not is_batch(graphs)) or not is_collection(graphs):
        raise TypeError(
            "graphs must be a list of graphs or a mapping from name to graph, not one "
            f"{type(graphs).__name__}"
        )
    if hasattr(graphs, "n_random"):
        raise TypeError("graphs must be a list or a mapping, not one result; pass [scores]")
    if hasattr(graphs, "items") and not is_batch(graphs):
        named = {name: graph_in(G) for name, G in graphs.items()}
    else:
        named = dict(enumerate(graphs_in(graphs)))
    if not named:
        raise ValueError("graphs is empty; give the networks that are to be compared")
    return named


@contextmanager
def blamed_on(argument: str, key: Hashable) -> Iterator[None]:
    """Begin the messages of errors and warnings with the graph that they are about: ``X[3]``."""
    subject = f"{argument}[{key!r}]: "
    token = SUBJECT.set(subject)
    try:
        yield
    except (ValueError, TypeError, OverflowError, MemoryError) as error:
        error.args = (f"{subject}{error}",)
        raise
    finally:
        SUBJECT.reset(token)


def common_direction(
    graphs: Sequence[Any], argument: str, keys: Sequence[Hashable], fitted: bool | None = None
) -> bool:
    """Return whether graphs are directed. A symmetric one that does not say so goes with both."""
    first: dict[bool, str] = {} if fitted is None else {fitted: "what fit saw"}
    for key, G in zip(keys, graphs, strict=True):
        if not is_graph(G):
            raise TypeError(
                f"{argument} must hold graphs, but {argument}[{key!r}] is a {type(G).__name__}"
            )
        if (directed := stated_direction(G)) is None:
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
