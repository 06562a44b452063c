"""The object that networkx's dispatcher talks to."""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

from nx_motifs.backend import algorithms
from nx_motifs.backend.info import OWN_FUNCTIONS
from nx_motifs.graphs.dispatch import plain

# networkx's function -> its arguments after G, and those that must be None for us to be exact.
_FASTER = {
    "triadic_census": (("nodelist",), ("nodelist",)),
    "triangles": (("nodes",), ()),
    "transitivity": ((), ()),
    "clustering": (("nodes", "weight"), ("weight",)),
    "edge_betweenness_centrality": (("k", "normalized", "weight"), ("k", "weight")),
}
_FEW_EDGES = 1000  # Below this, networkx is done before our kernels have loaded.


class Wrapped:
    """The user's graph itself, not a copy of it, so that no answer can be stale."""

    __networkx_backend__ = "motifs"

    def __init__(self, graph: Any) -> None:
        self.graph = graph

    def is_directed(self) -> bool:
        """Tell whether the graph is directed."""
        return bool(self.graph.is_directed())

    def is_multigraph(self) -> bool:
        """Tell whether the graph may have parallel edges."""
        return bool(self.graph.is_multigraph())


def _unwrapped(G: Any) -> Any:
    if not isinstance(G, Wrapped):
        return G
    # networkx warns that a cached graph may be stale. Ours cannot be, and is not worth caching.
    (getattr(G.graph, "__networkx_cache__", None) or {}).get("backends", {}).pop("motifs", None)
    return G.graph


def _given(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> dict[str, Any]:
    return dict(zip(("G", *_FASTER[name][0]), args, strict=False)) | kwargs


class Backend:
    """The functions, the conversions, and what the backend can and should run."""

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in _FASTER and name not in OWN_FUNCTIONS:
            raise AttributeError(name)
        function = (
            getattr(algorithms, name)
            if name in _FASTER
            else plain(getattr(import_module("nx_motifs"), name))
        )

        @wraps(function)
        def run(G: Any, *args: Any, **kwargs: Any) -> Any:
            return function(_unwrapped(G), *args, **kwargs)

        return run

    @staticmethod
    def convert_from_nx(G: Any, *args: Any, **kwargs: Any) -> Wrapped:
        """Wrap a graph."""
        return G if isinstance(G, Wrapped) else Wrapped(G)

    @staticmethod
    def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
        """Unwrap a graph. Any other result is as networkx would give it."""
        return _unwrapped(result)

    @staticmethod
    def can_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        """Return True, or why the answer would not be exactly networkx's."""
        if name not in _FASTER:
            return name in OWN_FUNCTIONS
        given = _given(name, args, kwargs)
        for argument in _FASTER[name][1]:
            if given.get(argument) is not None:
                return f"{argument} is not supported"
        if given["G"].is_multigraph() and name != "triadic_census":
            return "multigraphs are not supported"
        if given["G"].is_directed() and name in ("transitivity", "clustering"):
            return "directed graphs are not supported"
        return True

    @staticmethod
    def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        """Return True, or why networkx would be quicker."""
        if name not in _FASTER:
            return True
        given = _given(name, args, kwargs)
        if given.get("nodes") is not None:
            return "we would count at every node"
        return _unwrapped(given["G"]).number_of_edges() >= _FEW_EDGES or "the graph is small"


backend = Backend()
