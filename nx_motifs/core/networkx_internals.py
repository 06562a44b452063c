"""All that we use of networkx's private parts, each with a public way to fall back on.

Those are its dispatcher, which gives our algorithms ``backend=``, and a graph's own dicts, which
can be read in a fraction of the time that its methods take.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import cache, wraps
from typing import Any, TypeVar, cast

import networkx as nx

from nx_motifs.core.checks import warn

Function = TypeVar("Function", bound=Callable[..., Any])
_PLAIN: dict[str, Any] = {}  # each dispatchable function without the dispatcher, by name


@cache
def _warn_once(what: str, effect: str) -> None:
    warn(f"networkx {nx.__version__} has changed {what}, so {effect}; upgrade nx-motifs")


def _without_dispatcher(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def call(*args: Any, backend: str | None = None, **kwargs: Any) -> Any:
        if backend not in (None, "networkx", "motifs"):
            raise ImportError(f"backend={backend!r} needs networkx's dispatcher; upgrade nx-motifs")
        return function(*args, **kwargs)

    return call


def dispatchable(function: Function) -> Function:
    """Register a function whose first argument is the graph `G`."""
    _PLAIN[function.__name__] = function
    try:
        # networkx refuses a second registration, which reloading a module would be.
        nx.utils.backends._registered_algorithms.pop(function.__name__, None)
        return cast(Function, nx._dispatchable(function, preserve_all_attrs=True))
    except (AttributeError, TypeError):
        _warn_once("its dispatcher", "no other backend can take over our functions")
        return cast(Function, _without_dispatcher(function))


def plain(function: Function) -> Function:
    """Return a registered function without the dispatcher."""
    return cast(Function, _PLAIN[function.__name__])


def _dicts_work_for(kind: Any) -> bool:
    """Tell whether a graph's own dicts hold what its methods show."""
    G = kind([("x", "y", {"weight": 2})])
    return bool(getattr(G, "_adj", None) == dict(G.adjacency()))


@cache
def _dicts_work() -> bool:
    if not (works := _dicts_work_for(nx.Graph) and _dicts_work_for(nx.DiGraph)):
        _warn_once("how it stores a graph", "graphs are read more slowly")
    return works


def rows_to_read(G: Any) -> Mapping[Hashable, Any]:
    """Return each node's neighbours. ``G.adj`` wraps each row, which costs more than all else."""
    return G._adj if _dicts_work() else dict(G.adjacency())
